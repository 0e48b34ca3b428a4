"""Contacts that switch more than they are made for."""

import math

import pytest
from effects import shows
from rigs import BRANCH, CONTACT, IDEAL_SUPPLY, ON_TRACK, PEDAL, QUICK_COIL, about, coasting, script

import lineside
from helpers import details, line, run, times, wired
from lineside.devices.base.rating import RatingSettings
from lineside.devices.registry import PARTS

RATED = {"rating": "0.5 A"}
_KEY = {"type": "switch"}
_COIL_FEED = ["control.plus key.com", "key.no part.a", "part.b control.minus"]
_RELAY = {"devices": {"control": IDEAL_SUPPLY, "key": _KEY}, "nets": _COIL_FEED, "actions": script({0.1: "key close"})}
_ROLLING = {"trains": coasting(10)}
_LENGTH = {"at": "49.5 m", "length": "3 m"}
RIGS = {
    "switch": ({}, "part.com part.no", {"actions": script({0.1: "part close"})}),
    "button": ({}, "part.com part.no", {"actions": script({0.1: "part press 0.1 s"})}),
    "relay": (QUICK_COIL, "part.com1 part.no1", _RELAY),
    "timed-relay": (QUICK_COIL, "part.com2 part.no2", _RELAY),
    "impulse-relay": (QUICK_COIL, "part.com1 part.no1", _RELAY),
    "bimetal": ({"cooling": "0.1 s", "resistance": "1 ohm"}, "part.make_a part.make_b", _RELAY),
    "points": (
        {**ON_TRACK, "throw_time": "0.1 s"},
        "part.com part.reverse",
        {"tracks": line() | {"branch": BRANCH["branch"] | {"leaves": "part"}}, "actions": script({0.1: "part throw"})},
    ),
    "reed": (
        {**ON_TRACK, "height": "30 mm", "blades": "0 mm"},
        "part.a part.b",
        {"devices": {"magnet": {"type": "magnet", **ON_TRACK}}, "faults": ["magnet:missing@0.1 s"]},
    ),
    "polarised-receiver": (
        {**ON_TRACK, "height": "50 mm", "pole": "north"},
        "part.a part.b",
        {"devices": {"magnet": {"type": "magnet", "axis": "upright", **ON_TRACK}}, "faults": ["magnet:missing@0.1 s"]},
    ),
    "limit-switch": (
        {"worked_by": "pedal"},
        "part.a part.b",
        {"devices": {"pedal": PEDAL}, "trains": coasting(1.5)},
    ),
    "shoe": (
        {"train": "train", "at": "2 m", "offset": "1.3 m"},
        "rail.a part.a",
        {"devices": {"rail": {"type": "conductor-rail", "offset": "1.3 m", **_LENGTH}}, **_ROLLING},
    ),
    "wheel-pickup": (
        {"train": "train"},
        "rail.a part.a",
        {"devices": {"rail": {"type": "fed-rail", **_LENGTH}}, **_ROLLING},
    ),
    "hanging-contact": (
        {"at": "50.2 m", "offset": "0.55 m", "height": "4.48 m"},
        "part.a bar.a",
        {
            "devices": {
                "bar": {
                    "type": "roof-bar",
                    "train": "train",
                    "at": "1 m",
                    "offset": "0.55 m",
                    "height": "4.5 m",
                    "length": "1 m",
                }
            },
            "trains": coasting(4),
        },
    ),
}


def switching(kind, load, supply=IDEAL_SUPPLY, rig=None, **settings):
    """The part's contact switches a load, given as a resistance in ohms or as a part."""
    own, ends, blocks = RIGS[kind]
    blocks = {"tracks": line(), "duration": "0.3 s", **blocks, **(rig or {})}
    if not isinstance(load, dict):
        load = {"type": "resistor", "resistance": f"{load - CONTACT} ohm"}
    devices = {"part": {"type": kind, **own, **settings}, "supply": supply, "load": load, **blocks.pop("devices", {})}
    first, second = ends.split()
    nets = [f"supply.plus {first}", f"{second} load.a", "load.b supply.minus", *blocks.pop("nets", [])]
    return run(devices=devices, wires=wired(*nets), **blocks)


def failures(result):
    return [check.name for check in result.checks if not check.passed]


def test_every_part_with_a_rating_is_tried():
    assert {kind for kind, part in PARTS.items() if issubclass(part.settings_model, RatingSettings)} == set(RIGS)


@shows(RIGS, events=["overloaded", "welded"])
def test_switching_eight_times_the_rating_fails_the_case_and_welds_the_contact(kind):
    result = switching(kind, 6, **RATED)
    assert times(result, "part overloaded")
    assert times(result, "part welded")
    assert failures(result) == ["no contact is overloaded"]
    assert result.measures["load.current"] == about(4, 0.1)


@pytest.mark.parametrize("kind", RIGS)
def test_switching_less_than_the_rating_passes(kind):
    result = switching(kind, 24 / 0.49, **RATED)
    assert (result.passed, result.warnings, times(result, "part overloaded")) == (True, [], [])


def test_making_and_breaking_are_each_reported_and_a_small_overload_does_not_weld():
    result = switching("button", 20, **RATED)
    assert times(result, "part overloaded") == about([0.1, 0.2])
    assert details(result, "overloaded") == [
        f"as contact no {act} 1.2 A, with a rating of 500 mA" for act in ("made", "broke")
    ]
    assert times(result, "part released") == about([0.2])
    assert times(switching("button", 24, **RATED, welds_at="0.9 A"), "part released") == []


def test_a_slow_coil_is_made_gently_but_broken_at_its_full_current():
    coil = {"type": "coil", "resistance": "23.98 ohm", "inductance": "0.24 H"}
    assert times(switching("button", coil, **RATED), "part overloaded") == about([0.2])


def test_a_quick_coil_s_current_counts_while_the_contact_is_settling():
    coil = {"type": "coil", "resistance": "23.98 ohm", "inductance": "48 mH", "loss_resistance": "1 Mohm"}
    assert times(switching("switch", coil, **RATED), "part overloaded") == about([0.1 + 0.002 * math.log(2)], 2e-5)


def test_a_capacitor_s_inrush_counts_though_it_is_gone_at_once():
    capacitor = {"type": "capacitor", "capacitance": "1 uF", "resistance": "11.98 ohm"}
    (detail,) = details(switching("button", capacitor, **RATED), "overloaded")
    assert "made 2 A" in detail


@pytest.mark.parametrize("phase", [0, 0.0025, 0.005])
@pytest.mark.parametrize(("amperes", "overloads"), [(0.49, 0), (0.51, 2)])
@pytest.mark.parametrize("henries", [0, 1e-3])
def test_on_alternating_current_the_rating_is_a_root_mean_square_at_any_phase(phase, amperes, overloads, henries):
    load = 24 / amperes
    if henries:
        load = {"type": "coil", "resistance": f"{load - CONTACT} ohm", "inductance": f"{henries} H"}
    pressing = {"actions": script({0.1 + phase: "part press 0.1 s"})}
    result = switching("button", load, IDEAL_SUPPLY | {"alternating": True}, pressing, **RATED)
    assert len(times(result, "part overloaded")) == overloads


@pytest.mark.parametrize(("amperes", "warned"), [(1.4, False), (1.6, True)])
def test_a_closed_contact_carries_more_than_it_switches(amperes, warned):
    result = switching("switch", 24 / amperes, rig={"actions": []}, closed=True, **RATED)
    assert result.passed
    assert any("carried 1.6 A" in warning for warning in result.warnings) == bool(result.warnings) == warned


@pytest.mark.parametrize(
    ("kind", "amperes", "warned"), [("reed", 4, True), ("reed", 0.9, False), ("switch", 4, False), ("switch", 40, True)]
)
def test_with_no_rating_an_implausible_current_gets_a_warning(kind, amperes, warned):
    result = switching(kind, 24 / amperes)
    assert result.passed
    assert any(f" {amperes} A, which few" in warning for warning in result.warnings) == bool(result.warnings) == warned


def test_with_no_rating_a_small_capacitor_s_inrush_is_let_pass():
    assert switching("switch", {"type": "capacitor", "capacitance": "100 nF"}).warnings == []


def test_a_case_may_expect_one_part_s_overload_but_is_not_excused_another_s():
    expecting = {"expect": [{"event": "part overloaded", "tag": "service"}]}
    assert switching("relay", 6, rig=expecting, **RATED).passed
    weak_key = {"devices": _RELAY["devices"] | {"key": _KEY | {"rating": "50 mA"}}}
    assert failures(switching("relay", 6, rig=expecting | weak_key, **RATED)) == ["no other contact is overloaded"]


def test_a_fault_that_parts_a_contact_is_no_switching():
    rig = {"actions": [], "faults": ["part:stuck-open@0.1 s"]}
    assert switching("switch", 24, rig=rig, closed=True, **RATED).passed


@pytest.mark.parametrize("settings", [{"welds_at": "1 A"}, {"welds_at": "0.1 A", **RATED}])
def test_a_welding_current_needs_a_lower_rating(settings):
    with pytest.raises(lineside.InputError, match="rating"):
        switching("switch", 24, **settings)
