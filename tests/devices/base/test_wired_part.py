"""Parts whose main branch is a plain resistance once the current is steady: Ohm's law, sound and faulty."""

import pytest
from effects import ACTORS, shows
from rigs import CONTACT, ON_TRACK, ON_TRAIN, VOLTS, trial_of

# Each kind's resistance in ohms, and its settings.
RESISTIVE = {
    "beam": (
        10,
        {**ON_TRACK, "height": "1 m", "daylight": "0 %", "dark_resistance": "10 ohm", "lit_resistance": "1 ohm"},
    ),
    "bimetal": (72, {}),
    "brake-valve": (275, ON_TRAIN),
    "coil": (275, {}),
    "conductor-rail": (3, {**ON_TRACK, "length": "9 m", "resistance": "3 ohm"}),
    "counter": (275, {}),
    "electromagnet": (24 / 1.6, ON_TRACK),
    "fed-rail": (3, {**ON_TRACK, "resistance": "3 ohm"}),
    "hanging-contact": (CONTACT, ON_TRACK),
    "horn": (275, {}),
    "impulse-relay": (275, {}),
    "knife": (275, ON_TRACK),
    "trip-arm": (275, ON_TRACK),
    "lamp": (24**2 / 3, {}),
    "motor": (18, {**ON_TRAIN, "starting_current": "5 A"}),
    "points-lock": (275, {"locks": "points"}),
    "puller": (275, {"pulls": "disc"}),
    "relay": (275, {}),
    "resistor": (47, {"resistance": "47 ohm"}),
    "roof-bar": (CONTACT, {**ON_TRAIN, "height": "4.3 m"}),
    "shoe": (CONTACT, ON_TRAIN),
    "signal": (275, ON_TRACK),
    "timed-relay": (275, {}),
    "traction-control": (275, ON_TRAIN),
}
METERED = [kind for kind in RESISTIVE if "current" in ACTORS[kind].measures]


def through_one_ohm(kind, *faults):
    part = {"type": kind, **RESISTIVE[kind][1]}
    return trial_of(part, fed=[0], load=1, faults=faults, duration="0.02 s").measures


@shows(RESISTIVE, measures={kind: ["current"] if kind in METERED else [] for kind in RESISTIVE})
def test_the_current_follows_ohms_law(kind):
    measures = through_one_ohm(kind)
    current = measures["part.current" if kind in METERED else "load.current"]
    assert current == pytest.approx(VOLTS / (1 + RESISTIVE[kind][0]), rel=1e-3)


@shows(RESISTIVE, faults=["open"])
def test_an_open_part_conducts_nothing(kind):
    assert through_one_ohm(kind, "part:open")["load.current"] == pytest.approx(0, abs=1e-6)


@shows(RESISTIVE, faults=["short"])
def test_a_short_stands_in_parallel_with_the_part(kind):
    both = 1 / (1 / RESISTIVE[kind][0] + 1 / CONTACT)
    assert through_one_ohm(kind, "part:short")["load.current"] == pytest.approx(VOLTS / (1 + both), rel=1e-3)
