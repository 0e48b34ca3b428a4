"""A pedal pulls a disc by a wire or pipe. Its eye moves 60 mm: 5 of slack, 40 for the disc and 15 of stretch."""

import math

import pytest
from effects import shows
from rigs import OVER_CROWN, PEDAL, about, from_crown, trial, trodden

from helpers import times

PISTON, BORE, WIRE = (math.pi * diameter**2 / 4 for diameter in (0.04, 0.016, 0.004))
# All in metres a newton. The flange's contact gives too, magnified twice by the crank's ratio of 4.
FITTINGS = 1e-5 + 4**2 / 40e6
COMPLIANCE = {"pull-wire": 2 / (200e9 * WIRE) + FITTINGS, "hydraulic-link": 0.1 * BORE / (2.2e9 * PISTON**2) + FITTINGS}
LENGTH = {"pull-wire": "2 m", "hydraulic-link": "0.1 m"}
"""So short that their inertia does not count: the liquid weighs on the piston like 8 kg a metre."""
RAISED = math.radians(70)


def linked(kind, **settings):
    return {
        "pedal": PEDAL,
        "disc": {"type": "disc", "at": "60 m", "offset": "3 m", "inertia": "1 kg", "damper": "none"},
        "part": {"type": kind, "pulled_by": "pedal", "pulls": "disc", "length": LENGTH[kind], **settings},
    }


@shows(COMPLIANCE, measures=["peak_force"])
def test_it_raises_the_disc_and_then_stretches_by_hookes_law(kind):
    result = trodden(linked(kind), duration=f"{OVER_CROWN} s")
    assert result.measures["disc.angle"] == about(RAISED)
    assert result.measures["part.peak_force"] == pytest.approx(0.015 / COMPLIANCE[kind], rel=0.01)


@shows(COMPLIANCE, events=["snapped"])
def test_it_snaps_at_its_strength(kind):
    result = trodden(linked(kind, strength="900 N"), duration=f"{OVER_CROWN} s")
    travel = (0.045 + 900 * COMPLIANCE[kind]) / 4
    assert times(result, "part snapped")[:1] == about([OVER_CROWN - from_crown(travel)], 0.015)
    assert result.measures["disc.angle"] < RAISED / 2


def test_a_wire_snaps_once():
    result = trodden(linked("pull-wire", strength="900 N"), duration=f"{OVER_CROWN} s")
    assert len(times(result, "part snapped")) == 1


@shows(COMPLIANCE, faults=["open"])
def test_a_broken_one_carries_no_pull(kind):
    result = trodden(linked(kind), duration="0.3 s", faults=["part:open"])
    assert result.measures["disc.top_angle"] == 0
    assert result.measures["pedal.strokes"] == 1


@shows(COMPLIANCE, faults=["jammed"])
def test_one_that_jams_while_pulled_keeps_the_disc_up(kind):
    result = trodden(linked(kind), faults=[f"part:jammed@{OVER_CROWN} s"])
    assert times(result, "pedal released")
    assert result.measures["disc.angle"] == about(RAISED)


@shows(COMPLIANCE, measures=["slack"])
def test_slack_is_as_adjusted(kind):
    assert trial(linked(kind, slack="7 mm"), duration="0.01 s").measures["part.slack"] == pytest.approx(0.007)


@shows("pull-wire", measures=["slack"])
def test_a_warm_wire_is_slacker():
    result = trial(linked("pull-wire", length="100 m", temperature="35 °C"), duration="0.01 s")
    assert result.measures["part.slack"] == pytest.approx(0.005 + 12.5e-6 * 20 * 100)
