"""A tripcock at a car's front meets a trip arm after 0.3 m. They overlap by 60 mm."""

import math

import pytest
from effects import shows
from rigs import about, coasting, script, trial

from helpers import details, line, simulate, times

COCK = {"type": "tripcock", "train": "train", "at": "0 m", "offset": "-1.05 m", "height": "50 mm"}
HALF_THICKNESSES = (0.3 / 14 + 0.2 / 8) / 2
ARM = {"type": "trip-arm", "at": f"{50.3 + HALF_THICKNESSES} m", "offset": "-1.05 m", "height": "110 mm"}
INERTIA = 1.5 * 0.3**2 / 3
REACH = 0.3 - 0.06
"""From the lever's pivot to the arm's top edge."""
PEAK = 0.8124
"""Of a damped spring's force, times speed × √(stiffness × mass); test_knife.py works it out."""


def met(speed, cock=None, arm=None, **blocks):
    devices = {"cock": COCK | (cock or {}), "arm": ARM | (arm or {})}
    return trial(devices, **{"trains": coasting(speed), "duration": f"{0.5 / speed + 0.1} s", **blocks})


@shows("tripcock", events=["hit", "vented"], measures=["impact_speed", "peak_force", "max_turn"])
def test_a_raised_arm_turns_it_and_trips_the_train():
    result = met(10)
    assert times(result, "cock hit") == about([0.03])
    # The lever leaves at 1.51 times the train's speed, after a blow that lasts under a millisecond.
    assert times(result, "cock vented") == about([0.03 + math.radians(20) * REACH / 15.1], 6e-4)
    assert times(result, "train tripped") == times(result, "cock vented")
    assert result.measures["cock.impact_speed"] == pytest.approx(10, rel=0.01)
    assert result.measures["cock.peak_force"] == pytest.approx(PEAK * 10 * math.sqrt(1e7 * INERTIA) / REACH, rel=0.05)
    assert result.measures["cock.max_turn"] == about(math.radians(80))
    assert result.passed


@shows("trip-arm", measures=["impact_speed", "peak_force"])
def test_the_arm_takes_the_same_blow():
    result = met(5)
    assert result.measures["arm.impact_speed"] == pytest.approx(5, rel=0.01)
    assert result.measures["arm.peak_force"] == pytest.approx(PEAK * 5 * math.sqrt(1e7 * INERTIA) / REACH, rel=0.05)


@pytest.mark.parametrize(("overlap", "opens"), [(0.01, False), (0.03, True)])
def test_at_a_crawl_it_turns_only_until_its_tip_clears_the_arm(overlap, opens):
    result = met(0.25, arm={"height": f"{0.05 + overlap} m", "at": "50.05 m"}, duration="0.9 s")
    # The leading corner of its tip, half its thickness ahead, rides higher than the trailing one.
    half = 0.3 / 28
    expected = math.acos((0.3 - overlap) / math.hypot(0.3, half)) + math.atan2(half, 0.3)
    assert result.measures["cock.max_turn"] == pytest.approx(expected, rel=0.03)
    assert bool(times(result, "cock vented")) == opens


@pytest.mark.parametrize("arm", [{"height": "49 mm"}, {"offset": "-1.131 m"}])
def test_an_arm_that_just_misses_it_does_nothing(arm):
    result = met(10, arm=arm)
    assert result.measures["cock.peak_force"] == 0
    assert "cock was never touched" in result.remarks
    assert not times(result, "train tripped")


@shows("tripcock", events=["shut"], commands=["reset"])
def test_it_stays_open_until_it_is_reset():
    result = met(10, actions=script({0.5: "cock reset"}), duration="1.2 s")
    # The cord takes 0.45 s over the whole 80 degrees.
    assert times(result, "cock shut") == about([0.5 + 0.45 * 60 / 80], 2e-3)
    assert times(result, "train released") == times(result, "cock shut")


@shows("tripcock", events=["broken", "strike"])
def test_too_hard_a_blow_shears_its_lever_and_nothing_is_vented():
    limit = 45e3 * REACH / (PEAK * math.sqrt(1e7 * INERTIA))
    whole, sheared = met(0.94 * limit), met(1.06 * limit)
    assert whole.passed
    assert times(whole, "train tripped")
    assert details(sheared, "broken") == ["by arm"]
    assert details(sheared, "strike") == ["on arm"]
    assert not times(sheared, "train tripped")


@shows("trip-arm", events=["broken", "strike"])
def test_a_weak_arm_breaks_and_stays_down():
    devices = {"cock": COCK, "arm": ARM | {"breaking_force": "15 kN"}}
    with simulate(recording=True, tracks=line(), trains=coasting(10), devices=devices) as simulation:
        simulation.run()
        result = simulation.result()
        assert abs(simulation.site.traces["arm.lowered"].at(1)) == 1
    assert details(result, "broken") == ["by cock"]
    assert details(result, "strike") == ["on cock"]
    assert not result.passed


def test_an_arm_that_is_met_from_behind_gives_way_and_shares_the_blow():
    result = met(10, arm={"yaw": "180 deg", "height": "60 mm", "drive_force": "0 N"})
    # Both are met within 10 mm of their tips, where each has a third of its mass.
    reduced = 1 / (0.295**2 / INERTIA + 0.195**2 / (3 * 0.2**2 / 3))
    assert result.measures["cock.peak_force"] == pytest.approx(PEAK * 10 * math.sqrt(1e7 * reduced), rel=0.05)


def test_anything_else_that_turns_it_trips_the_train_and_is_a_strike():
    block = ARM | {"type": "casing", "length": "50 mm", "width": "100 mm", "thickness": "100 mm"}
    result = trial({"cock": COCK, "block": block}, trains=coasting(10), duration="0.1 s")
    assert details(result, "strike") == ["on block"]
    assert times(result, "train tripped")


@shows("tripcock", faults=["stuck-closed"])
def test_blocked_it_vents_nothing():
    assert not times(met(10, faults=["cock:stuck-closed"]), "train tripped")


@shows("tripcock", faults=["stuck-open"])
def test_stuck_open_it_trips_the_train_with_no_blow():
    for fault, time in (("cock:stuck-open@0.01 s", 0.01), ("cock:stuck-open", 0)):
        assert times(met(10, faults=[fault]), "train tripped") == about([time])


@shows("trip-arm", faults=["obstructed", "rod-broken"])
def test_an_arm_that_is_held_low_or_has_fallen_lets_the_train_by():
    assert not times(met(10, faults=["arm:obstructed"]), "train tripped")
    assert not times(met(10, faults=["arm:rod-broken"]), "train tripped")
