"""A pedal, and the parts that it works, under one slow wheel."""

import math

import pytest
from effects import shows
from rigs import (
    BOW_AND_FLANGE,
    OVER_CROWN,
    PEDAL,
    PEDAL_SPEED,
    PEDAL_TRAVEL,
    QUICK_COIL,
    about,
    closed,
    coasting,
    from_crown,
    trial,
    trodden,
)

from helpers import times

WITHIN = 0.01
"""Seconds, in which the wheel rolls 5 mm."""


@shows("pedal", events=["pressed", "released"], measures=["max_travel", "strokes"])
def test_a_pedal_follows_the_flange():
    result = trodden({"pedal": PEDAL})
    assert times(result, "pedal pressed") == about([OVER_CROWN - from_crown(0.003)], WITHIN)
    assert times(result, "pedal released") == about([OVER_CROWN + from_crown(0.0015)], WITHIN)
    assert result.measures["pedal.max_travel"] == about(PEDAL_TRAVEL, 2e-4)
    assert result.measures["pedal.strokes"] == 1


@shows("pedal", measures=["impact_speed", "peak_force"])
def test_a_slow_flange_meets_the_slope_of_the_bow_and_feels_the_spring():
    result = trodden({"pedal": PEDAL | {"spring": "5 kN"}}, duration="0.3 s")
    slope = math.tan(math.acos(1 - PEDAL_TRAVEL / BOW_AND_FLANGE))
    assert result.measures["pedal.impact_speed"] == pytest.approx(PEDAL_SPEED * slope, rel=0.03)
    assert result.measures["pedal.peak_force"] == pytest.approx(5000 + (8 / 2 - 1.5) * 9.81, rel=0.05)


@shows("pedal", events=["bottomed"])
def test_a_pedal_with_too_short_a_stroke_is_bottomed():
    result = trodden({"pedal": PEDAL | {"stroke": "5 mm"}}, duration="0.3 s")
    assert times(result, "pedal bottomed") == about([OVER_CROWN - from_crown(0.005)], 3 * WITHIN)
    assert not result.passed


@shows("pedal", faults=["missing"])
def test_a_missing_pedal_is_not_pressed():
    assert trodden({"pedal": PEDAL}, faults=["pedal:missing"]).measures["pedal.max_travel"] == 0


@shows("pedal", faults=["stuck-down"])
def test_a_sticking_pedal_goes_down_and_stays():
    result = trodden({"pedal": PEDAL}, faults=["pedal:stuck-down"])
    assert times(result, "pedal pressed") == about([OVER_CROWN - from_crown(0.003)], WITHIN)
    assert not times(result, "pedal released")


def switched(*faults):
    devices = {"pedal": PEDAL, "part": {"type": "limit-switch", "worked_by": "pedal"}}
    return trodden(devices, contacts=["part.a part.b"], faults=faults, duration="1 s")


@shows("limit-switch", events=["closed", "opened"])
def test_a_limit_switch_closes_at_its_travel_and_opens_a_tenth_short():
    result = switched()
    closes, opens = OVER_CROWN - from_crown(0.008), OVER_CROWN + from_crown(0.0072)
    assert times(result, "part closed") == about([closes], WITHIN)
    assert times(result, "part opened") == about([opens], WITHIN)
    assert closed(result, "part.b") == about([closes, opens], WITHIN)


@shows("limit-switch", faults=["open", "short"])
def test_a_faulty_limit_switch_takes_no_notice_of_the_pedal():
    assert closed(switched("part:open"), "part.b") == []
    assert closed(switched("part:short"), "part.b") == about([0, 1])


def latched(*faults):
    """The puller draws the bolt at 1.2 s, when the wheel has gone."""
    devices = {
        "pedal": PEDAL,
        "latch": {"type": "latch", "holds": "pedal", "at": PEDAL["at"]},
        "part": {"type": "puller", "pulls": "latch", "force": "400 N", **QUICK_COIL},
    }
    return trodden(devices, fed=[1.2], faults=faults, duration="1.3 s")


@shows("latch", events=["latched", "unlatched"], measures=["max_travel"])
def test_a_latch_holds_the_pedal_until_it_is_drawn():
    result = latched()
    # 400 N less the spring's 150 N takes 0.15 kg through 6 mm. The pedal, 3.5 kg, then rises 8.5 mm by 2.5 kg's weight.
    freed = 1.2 + math.sqrt(2 * 0.006 * 0.15 / 250)
    assert times(result, "latch latched") == about([OVER_CROWN - from_crown(0.01)], WITHIN)
    assert times(result, "latch unlatched") == about([freed], 0.002)
    assert times(result, "pedal released") == about([freed + math.sqrt(2 * 0.0085 * 3.5 / (2.5 * 9.81))], 0.003)
    assert result.measures["latch.max_travel"] == about(0.07)


@shows("latch", faults=["stuck-open"])
def test_a_latch_stuck_open_catches_nothing():
    result = latched("latch:stuck-open")
    assert times(result, "pedal released") == about([OVER_CROWN + from_crown(0.0015)], WITHIN)


@shows("latch", faults=["stuck-closed"])
def test_a_latch_stuck_closed_never_lets_go():
    result = latched("latch:stuck-closed")
    assert times(result, "latch latched")
    assert not times(result, "pedal released")


def coupled(*faults):
    """The crank's eye moves 15 mm further than the wire's slack and the disc's travel allow."""
    devices = {
        "pedal": PEDAL,
        "part": {"type": "elastic-coupling", "pulled_by": "pedal", "at": "49 m"},
        "wire": {"type": "pull-wire", "pulled_by": "part", "pulls": "disc", "length": "2 m"},
        "disc": {"type": "disc", "at": "60 m", "offset": "3 m", "inertia": "1 kg", "damper": "none"},
    }
    return trodden(devices, faults=faults, duration=f"{OVER_CROWN} s").measures


WIRE = 2 / (200e9 * math.pi * 0.002**2) + 1e-5
"""Metres a newton, with its fittings."""


@shows("elastic-coupling", measures=["peak_force"])
def test_a_couplings_spring_takes_up_the_spare_travel():
    assert coupled()["part.peak_force"] == pytest.approx((160 + 1500 * 0.015) / (1 + 1500 * WIRE), rel=0.03)


@shows("elastic-coupling", faults=["seized"])
def test_a_seized_coupling_is_a_stiff_rod():
    assert coupled("part:seized")["part.peak_force"] == pytest.approx(0.015 / (WIRE + 1 / 1e5), rel=0.03)


@shows("elastic-coupling", faults=["open"])
def test_a_broken_coupling_leaves_the_disc_down():
    assert coupled("part:open")["disc.top_angle"] == 0


@pytest.mark.parametrize("speed", [2, 5])
def test_with_a_dashpot_it_stays_down_between_axles(speed):
    def strokes(dashpot):
        # The first bogie's axles are 0.3 m and 2.5 m short of the crown.
        blocks = {"trains": coasting(speed), "duration": f"{2.5 / speed + 0.2} s"}
        return trial({"pedal": PEDAL | {"dashpot": dashpot}}, **blocks).measures["pedal.strokes"]

    assert strokes("0 s") == 2
    assert strokes("5 s") == 1


def test_a_dashpot_lets_it_rise_through_its_stroke_in_the_time_set():
    result = trodden({"pedal": PEDAL | {"dashpot": "4 s"}}, duration="3.2 s")
    # It follows the flange only while that leaves more slowly than it can rise, which is for 3 cm past the crown.
    rising = 4 * (PEDAL_TRAVEL - 0.0015) / 0.025
    assert times(result, "pedal released") == about([OVER_CROWN + rising], 0.08)


@pytest.mark.parametrize("speed", [0.9, 5.4, 15.3])
def test_an_impact_speed_is_within_its_stated_error_of_the_closed_form(speed):
    result = trial({"pedal": PEDAL}, trains=coasting(speed), duration=f"{0.1 / speed + 0.01} s")
    exact = speed * math.tan(math.acos(1 - PEDAL_TRAVEL / BOW_AND_FLANGE))
    error = result.uncertainties["pedal.impact_speed"]
    assert result.measures["pedal.impact_speed"] == about(exact, error)
    assert error < 0.05 * exact


def pulled_by_a_blow(speed, step, expect=()):
    devices = {
        "pedal": PEDAL,
        "coupling": {"type": "elastic-coupling", "at": "48.65 m", "height": "-0.6 m", "pulled_by": "pedal"},
        "disc": {"type": "disc", "at": "108 m", "offset": "2.3 m", "stops_trains": False},
        "wire": {"type": "pull-wire", "pulled_by": "coupling", "pulls": "disc"},
    }
    timing = {"duration": "0.27 s", "simulation": {"step": step}}
    return trial(devices, trains=coasting(speed), expect=list(expect), **timing)


@pytest.mark.parametrize(("measure", "reads_low_by"), [("coupling.peak_force", 0.2), ("wire.peak_force", 0.01)])
def test_a_pull_that_passes_only_by_the_length_of_the_step_is_warned_of(measure, reads_low_by):
    true_peak = pulled_by_a_blow(23.96, "0.5 ms").measures[measure]
    limit = {"tag": "safety", "measure": measure, "max": f"{true_peak / (1 + reads_low_by)} N"}
    result = pulled_by_a_blow(23.96, "10 ms", [limit])
    assert result.passed
    assert [text for text in result.warnings if f"{measure} may be out by" in text]
    assert result.measures[measure] == about(true_peak, result.uncertainties[measure])


def test_a_throw_is_within_its_stated_error_of_a_finer_step():
    def thrown(speed, step):
        return trial({"pedal": PEDAL}, trains=coasting(speed), duration="0.2 s", simulation={"step": step})

    coarse, fine = thrown(4.3, "10 ms"), thrown(4.3, "1 ms")
    error = coarse.uncertainties["pedal.max_travel"]
    assert coarse.measures["pedal.max_travel"] > PEDAL_TRAVEL + 0.001
    assert coarse.measures["pedal.max_travel"] == about(fine.measures["pedal.max_travel"], error)
    assert error < 2 * (fine.measures["pedal.max_travel"] - coarse.measures["pedal.max_travel"])
    assert thrown(0.9, "10 ms").uncertainties["pedal.max_travel"] < 0.0002
