"""The receiver rides at 1 m/s, 50 mm over two 10 mm cubes of magnet. So far off each is a dipole."""

import math

import numpy as np
import pytest
from effects import shows
from rigs import about, closed, coasting, trial

from helpers import demo, times

MOMENT, HEIGHT, PULL_IN = 1.2 * 0.01**3 / (4 * math.pi), 0.05, 0.5e-3
FIRST, SECOND = 0.1, 0.4
"""When it is over each."""


def reach(field):
    """How far along the track from a magnet the upright field is this strong."""
    along = np.linspace(0.07, 0, 7001)
    return float(np.interp(field, MOMENT * (2 * HEIGHT**2 - along**2) / (HEIGHT**2 + along**2) ** 2.5, along))


def passed(*faults, **settings):
    """The first magnet has its south pole up, and the second its north pole."""
    cube = dict.fromkeys(("length", "width", "thickness"), "10 mm") | {"type": "magnet", "axis": "upright"}
    devices = {
        "south": cube | {"at": f"{49 + FIRST} m", "remanence": "-1.2 T"},
        "north": cube | {"at": f"{49 + SECOND} m", "remanence": settings.pop("north", "1.2 T")},
        "part": {
            "type": "polarised-receiver",
            "train": "train",
            "at": "1 m",
            "height": "45 mm",
            "pull_in": f"{PULL_IN} T",
        },
    }
    devices["part"] |= settings
    return trial(devices, trains=coasting(1), contacts=["part.a part.b"], faults=faults)


def pulse(over):
    return about([over - reach(PULL_IN) + 0.001, over + reach(PULL_IN / 2) + 0.0001], 4e-4)


@shows("polarised-receiver", events=["closed", "opened"], measures=["span", "peak_field", "closures", "shortest_pulse"])
def test_it_closes_over_its_own_pole_and_not_over_a_stronger_one_of_the_other_kind():
    assert len(times(passed(north="2 T"), "part closed")) == 1
    result = passed()
    assert closed(result, "part.b") == times(result, "part closed") + times(result, "part opened") == pulse(FIRST)
    assert result.measures["part.span"] == about(2 * reach(PULL_IN), 4e-4)
    assert result.measures["part.peak_field"] == pytest.approx(2 * MOMENT / HEIGHT**3, rel=0.01)
    assert result.measures["part.closures"] == 1
    assert result.measures["part.shortest_pulse"] == about(reach(PULL_IN) + reach(PULL_IN / 2) - 0.0009, 4e-4)


def test_it_can_be_made_for_the_north_pole():
    assert closed(passed(pole="north"), "part.b") == pulse(SECOND)


def test_it_says_when_it_met_only_the_wrong_pole():
    (remark,) = passed("south:missing").remarks
    assert "the other pole gave it 1.5" in remark


def test_a_latching_one_stays_as_the_last_pole_left_it():
    closes, opens = FIRST - reach(PULL_IN) + 0.001, SECOND - reach(PULL_IN) + 0.0001
    assert closed(passed(latching=True), "part.b") == about([closes, opens], 4e-4)
    assert closed(passed("north:missing", latching=True), "part.b") == about([closes, 0.5], 4e-4)
    assert closed(passed(latching=True, held=True), "part.b") == about([0, opens], 4e-4)


@shows("polarised-receiver", faults=["open", "stuck-open", "short", "stuck-closed"])
def test_a_faulty_one_never_conducts_or_always_does():
    def standing(pole, mode):
        magnet = {"type": "magnet", "at": "10 m", "axis": "upright"}
        part = {"type": "polarised-receiver", "at": "10 m", "height": "40 mm", "pole": pole}
        faults = [f"part:{mode}@0.2 s"]
        return closed(trial({"magnet": magnet, "part": part}, contacts=["part.a part.b"], faults=faults), "part.b")

    assert standing("north", "open") == standing("north", "stuck-open") == about([0, 0.2])
    assert standing("south", "short") == standing("south", "stuck-closed") == about([0.2, 0.5])


def test_aws_gives_no_warning_if_its_permanent_magnet_is_laid_upside_down():
    result = demo("aws", "acknowledged", permanent__remanence="Y30", simulation__duration="3 s")
    assert times(result, "bell sounding")
    assert not times(result, "train alarm")
    assert not result.passed


def test_a_latch_warns_that_it_has_no_use_for_a_drop_out():
    (warning,) = passed(latching=True, drop_out="80 %").warnings
    assert "drop_out does nothing" in warning
    assert passed(drop_out="80 %").warnings == []
