"""Stepping only the sliders that can move gives the run in which all of them are stepped."""

import random
from itertools import pairwise

import pytest

from lineside.physics.mechanisms.linkage import Attachment, Linkage, Mechanism, Slider, Tie
from lineside.world.core.clock import Clock


def history(seed):
    """Of a random tree of sliders that is tugged three times: each one's places as its own watcher saw them."""
    draw, clock = random.Random(seed), Clock()
    linkage = Linkage(clock, 0.01)
    sliders, ties = [], []
    for _ in range(12):
        slider = Slider(
            draw.uniform(0.5, 3), low=0.0, high=0.05, load=-draw.uniform(0, 20), friction=draw.uniform(0, 30)
        )
        if sliders:
            ends = Attachment(draw.choice(sliders[-2:]), 1.0), Attachment(slider, -1.0)
            ties.append(linkage.tie(Tie(*ends, rate=2e4, slack=draw.uniform(0, 0.004))))
        sliders.append(linkage.add(slider))
    linkage.connect()
    seen = [{} for _ in sliders]
    for slider, own in zip(sliders, seen, strict=True):
        linkage.mechanism(slider).watch(lambda s=slider, own=own: own.update({clock.now: s.position}), [slider])
    for start in (0.0, 0.3, 0.6):
        slider, force = draw.choice(sliders), draw.uniform(60, 400)
        clock.at(start, lambda s=slider, f=force: linkage.add_pull(s, f))
        clock.at(start + 0.15, lambda s=slider, f=force: linkage.add_pull(s, -f))
    clock.run_until(1.2)
    return seen, [(tie.peak, tie.peak_bound) for tie in ties]


@pytest.mark.parametrize("seed", range(8))
def test_every_movement_is_the_same_to_the_last_bit_and_is_watched_from_its_start(seed, monkeypatch):
    spared, peaks = history(seed)
    monkeypatch.setattr(Mechanism, "_review", lambda self: None)
    whole, expected_peaks = history(seed)
    assert peaks == expected_peaks
    assert sum(map(len, spared)) < sum(map(len, whole))
    for some, every in zip(spared, whole, strict=True):
        assert some.items() <= every.items()
        for before, after in pairwise(every):
            assert every[before] == every[after] or {before, after} <= some.keys()
