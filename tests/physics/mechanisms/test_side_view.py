"""Leaving Bullet out while a striker is clear, or while a shoe rides on a flat, gives the run that asks it always."""

import random
from collections import Counter

import pytest

from helpers import car, line, run
from lineside.physics.mechanisms.impact_world import ImpactPair
from lineside.physics.mechanisms.side_view import SideView


@pytest.fixture
def both_ways(monkeypatch):
    """Runs a scenario with the shortcuts and then without. Gives both results, and the share of steps spared."""

    def running(**blocks):
        steps, real, way = Counter(), ImpactPair.step, "short"

        def counted(*arguments, **more):
            steps[way] += 1
            return real(*arguments, **more)

        monkeypatch.setattr(ImpactPair, "step", counted)
        short = run(**blocks)
        way = "long"
        monkeypatch.setattr(SideView, "clear_for", lambda *_: 0.0)
        monkeypatch.setattr(SideView, "rides_for", lambda *_: 0.0)
        long = run(**blocks)
        return short, long, 1 - steps["short"] / steps["long"]

    return running


def names(result):
    return [(event.source, event.kind) for event in result.events]


@pytest.mark.parametrize("seed", range(6))
def test_a_pedal_takes_the_same_blows(seed, both_ways):
    draw = random.Random(seed)
    speed = draw.uniform(3, 25)
    pedal = {
        "type": "pedal",
        "at": "48.6 m",
        "rail": draw.choice(["left", "right"]),
        "height": f"{-draw.uniform(8, 27)} mm",
        "dashpot": draw.choice(["0 s", "1 s"]),
        "roll": f"{draw.uniform(-2, 2)} deg",
    }
    pedal["offset"] = "-21 mm" if pedal["rail"] == "left" else "21 mm"
    short, long, spared = both_ways(
        duration=f"{4 / speed} s", tracks=line(), trains={"train": car(speed=f"{speed} m/s")}, devices={"pedal": pedal}
    )
    assert long.measures["pedal.max_travel"] > 0
    assert names(short) == names(long)
    assert [event.t for event in short.events] == pytest.approx([event.t for event in long.events], abs=1e-9)
    assert short.measures == pytest.approx(long.measures, rel=1e-6)
    assert spared > 0.05


@pytest.mark.parametrize("seed", range(10))
def test_a_hanging_contact_gives_the_same_pulse(seed, both_ways):
    """Some hang clear, some catch only the edge of a bar on a curve, and some meet a car that is braking."""
    draw = random.Random(seed)
    speed = draw.uniform(5, 35)
    lift = -0.003 if seed == 0 else draw.uniform(0.002, 0.05)
    bar = {"type": "roof-bar", "train": "train", "at": "3 m", "height": "4.3 m"}
    contact = {"type": "hanging-contact", "at": "49 m", "height": f"{4.3 - lift} m"}
    if seed % 3 == 1:
        bar["offset"] = "105 mm"
    short, long, spared = both_ways(
        duration=f"{4 / speed + 0.05} s",
        tracks=line({"straight": "30 m"}, {"arc": "200 m", "radius": "800 m"}) if seed % 3 == 1 else line(),
        trains={"train": car(speed=f"{speed} m/s")},
        devices={"bar": bar, "contact": contact},
        actions=[{"at": "0 s", "do": "train emergency"}] if seed % 3 == 2 else [],
    )
    assert (long.measures["contact.pulses"] > 0) == (lift > 0)
    assert names(short) == names(long)
    assert [event.t for event in short.events] == pytest.approx([event.t for event in long.events], abs=1e-6)
    # Bullet places a contact to some hundredths of a millimetre, differently in every step.
    assert short.measures["contact.max_travel"] == pytest.approx(long.measures["contact.max_travel"], abs=3e-5)
    assert spared > (0 if seed % 3 == 1 else 0.3)
