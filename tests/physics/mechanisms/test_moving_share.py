"""A mechanism that leaves out sliders, timers and points of traces gives the run that leaves out none."""

import random
from itertools import pairwise

import pytest

from lineside.physics.mechanisms.linkage import Linkage, Mechanism
from lineside.physics.mechanisms.sliders import Attachment, Slider, Tie
from lineside.world.core.clock import Clock
from lineside.world.results.traces import Trace


def tugged(seed):
    """A random tree of sliders that will be tugged three times: its linkage, its sliders and its ties."""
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
    for start in (0.0, 0.3, 0.6):
        slider, force = draw.choice(sliders), draw.uniform(60, 400)
        clock.at(start, lambda s=slider, f=force: linkage.add_pull(s, f))
        clock.at(start + 0.15, lambda s=slider, f=force: linkage.add_pull(s, -f))
    return linkage, sliders, ties


def history(seed):
    """Each slider's places as its own watcher saw them, and the peaks of the ties."""
    linkage, sliders, ties = tugged(seed)
    clock = linkage.clock
    seen = [{} for _ in sliders]
    for slider, own in zip(sliders, seen, strict=True):
        linkage.mechanism(slider).watch(lambda s=slider, own=own: own.update({clock.now: s.position}), [slider])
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


@pytest.mark.parametrize("seed", range(4))
def test_steps_that_follow_on_without_a_timer_are_the_same(seed, monkeypatch):
    following_on = history(seed)
    monkeypatch.setattr(Clock, "pass_to", lambda *_: False)
    assert following_on == history(seed)


def sensed(seed, recording):
    """What a sensor could read of each slider's trace: its latest value, and that at the end of each earlier step."""
    linkage, sliders, _ = tugged(seed)
    clock, traces = linkage.clock, [Trace() for _ in sliders]
    for slider, trace in zip(sliders, traces, strict=True):
        trace.line_to(0.0, slider.position)
        linkage.mechanism(slider).trace(lambda s=slider, t=trace: t.line_to(clock.now, s.position), slider, recording)
    ends, latest = [step * 0.01 for step in range(1, 120)], []
    for end in ends:
        clock.run_until(end)
        latest += [trace.at(end) for trace in traces]
    return [*latest, *(trace.at(end) for end in ends for trace in traces)], sum(len(trace.times) for trace in traces)


@pytest.mark.parametrize("seed", range(4))
def test_sensors_read_the_same_from_traces_that_are_not_recorded(seed):
    (sparse, few), (whole, many) = sensed(seed, recording=False), sensed(seed, recording=True)
    assert sparse == pytest.approx(whole, abs=1e-12)
    assert few < many / 2
