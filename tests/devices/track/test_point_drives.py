"""Points moved from a circuit. With no inductance to speak of, each time can be worked out by hand."""

import math

import pytest
from effects import shows
from rigs import BRANCH, ON_TRACK, QUICK_COIL, about, closed, coasting, script, trial

import lineside
from helpers import details, times

DRIVES = ("point-motor", "point-solenoid")
DRIVE = {"drives": "points", "resistance": "11 ohm", "inductance": "1 uH", "current": "2 A"}
DRIVE |= {"starting_current": "1 A", "throw_time": "0.1 s"}
"""With a load of 1 ohm, 24 V gives it its 2 A."""
TO_REVERSE = {"point-motor": "part.a part.b", "point-solenoid": "part.reverse part.com"}
TO_NORMAL = {"point-motor": "part.b part.a", "point-solenoid": "part.normal part.com"}


def driven(kind, fed, *faults, lie="normal", load=1, others=None, settings=None, **options):
    devices = {"points": {"type": "points", **ON_TRACK, "lie": lie}, **(others or {})}
    devices["part"] = {"type": kind, **DRIVE, **(settings or {})}
    options.setdefault("feeds", (TO_REVERSE if lie == "normal" else TO_NORMAL)[kind])
    contacts = ["points.com points.normal", "points.com points.reverse"]
    return trial(devices, tracks=BRANCH, fed=fed, load=load, contacts=contacts, faults=faults, **options)


@shows(DRIVES, measures=["peak_current"])
def test_its_current_throws_the_points_either_way(kind):
    result = driven(kind, [0.1, 0.3])
    assert (closed(result, "points.normal"), closed(result, "points.reverse")) == (
        about([0, 0.1]),
        about([0.2, 0.5], 3e-4),
    )
    assert result.measures["part.peak_current"] == about(2, 1e-3)
    assert times(result, "part stalled") == []
    assert times(driven(kind, [0.1], lie="reverse"), "points normal") == about([0.2], 3e-4)


@pytest.mark.parametrize("kind", DRIVES)
def test_pushing_them_the_way_that_they_lie_does_nothing(kind):
    assert closed(driven(kind, [0.1], feeds=TO_NORMAL[kind]), "points.normal") == about([0, 0.5])


@pytest.mark.parametrize(("kind", "speed"), [("point-motor", 0.5), ("point-solenoid", math.sqrt(1.25 / 3))])
def test_less_current_is_slower_and_too_little_moves_nothing(kind, speed):
    assert times(driven(kind, [0.1], load=5), "points reverse") == about([0.1 + 0.1 / speed], 1e-3)
    starved = driven(kind, [0.1], load=14)
    assert times(starved, "points moving") == []
    assert "part got only 960 mA, and starts at 1 A" in starved.remarks


def test_a_winding_s_inductance_delays_the_throw():
    """The speed is 1 − 2 exp(−t / τ) once that is positive, so the blades lose τ (1 + ln 2) in all.

    The current is followed to 0.2 %, which is 0.4 % of the speed.
    """
    result = driven("point-motor", [0.1], settings={"inductance": "0.12 H"})
    assert times(result, "points reverse") == about([0.2 + 0.01 * (1 + math.log(2))], 0.004 * 0.117)


@shows("point-motor", events=["stalled"])
def test_a_motor_that_loses_its_power_leaves_them_in_mid_throw_until_it_comes_back():
    result = driven("point-motor", [0.1, 0.17, 0.3])
    assert times(result, "part stalled") == about([0.17])
    assert details(result, "stalled") == ["with points 70 % of the way from normal to reverse"]
    assert closed(result, "points.reverse") == about([0.33, 0.5], 3e-4)


def test_a_train_derails_on_points_that_were_left_in_mid_throw():
    trains = coasting(10, track="line", at="98 m")
    assert details(driven("point-motor", [0.1, 0.17], trains=trains), "derailed") == ["met points in mid-throw"]
    assert details(driven("point-motor", [0.1, 0.21], trains=trains), "derailed") == []


@shows("point-solenoid", events=["stalled"])
def test_too_short_a_pulse_lets_the_spring_take_them_back():
    short, enough = (driven("point-solenoid", [0.1, end]) for end in (0.145, 0.155))
    assert times(short, "part stalled") == about([0.145])
    assert closed(short, "points.normal") == about([0, 0.1, 0.19, 0.5], 3e-4)
    assert (times(enough, "part stalled"), times(enough, "points reverse")) == ([], about([0.2], 3e-4))
    unsprung = driven("point-solenoid", [0.1, 0.19], settings={"over_centre": False})
    assert (closed(unsprung, "points.normal"), closed(unsprung, "points.reverse")) == (about([0, 0.1]), [])


def test_a_solenoid_s_two_windings_pull_against_each_other():
    result = driven("point-solenoid", [0.1], nets=["part.normal part.reverse"])
    assert result.measures["part.peak_current"] > 1.8
    assert times(result, "points moving") == []


@pytest.mark.parametrize(("farads", "throws"), [(2.2e-3, True), (0.47e-3, False)])
def test_a_capacitor_must_be_large_enough_to_throw_a_solenoid(farads, throws):
    store = {"store": {"type": "capacitor", "capacitance": f"{farads} F"}, "fire": {"type": "switch"}}
    result = driven(
        "point-solenoid",
        [0],
        load=1000,
        feeds="store.a store.b",
        others=store,
        settings={"resistance": "4 ohm", "inductance": "5 mH", "current": "4 A", "throw_time": "10 ms"},
        nets=["store.a fire.com", "fire.no part.reverse", "part.com store.b"],
        actions=script({0.1: "fire close"}),
    )
    assert times(result, "points moving")
    assert bool(times(result, "points reverse")) == throws


@pytest.mark.parametrize(
    ("kind", "diode", "throws"), [(DRIVES[0], False, False), (DRIVES[0], True, True), (DRIVES[1], False, True)]
)
def test_alternating_current_works_a_solenoid_but_a_motor_only_through_a_diode(kind, diode, throws):
    devices = {"mains": {"type": "supply", "voltage": "48 V", "alternating": True}, "key": {"type": "switch"}}
    devices["way"] = {"type": "diode"} if diode else {"type": "resistor", "resistance": "1 ohm"}
    first, second = TO_REVERSE[kind].split()
    nets = ["mains.plus key.com", "key.no way.a", f"way.b {first}", f"{second} mains.minus"]
    result = driven(kind, None, others=devices, nets=nets, actions=script({0.1: "key close"}))
    assert bool(times(result, "points moving")) == bool(times(result, "points reverse")) == throws


def test_a_solenoid_that_is_left_on_gets_a_warning():
    assert driven("point-solenoid", [0.1, 0.25], settings={"longest_feed": "0.2 s"}).warnings == []
    (warning,) = driven("point-solenoid", [0.1], settings={"longest_feed": "0.2 s"}).warnings
    assert "was fed for 400 ms on end" in warning


@shows(DRIVES, faults=["open", "short", "rod-broken"])
def test_a_faulty_drive_moves_nothing(kind):
    for mode in ("open", "short", "rod-broken"):
        assert times(driven(kind, [0.1], f"part:{mode}"), "points moving") == []


@pytest.mark.parametrize("fault", ["points:jammed@0.15 s", "part:rod-broken@0.18 s"])
@pytest.mark.parametrize("kind", DRIVES)
def test_a_fault_in_mid_throw_leaves_them_there(kind, fault):
    result = driven(kind, [0.1], fault)
    assert (closed(result, "points.normal"), closed(result, "points.reverse")) == (about([0, 0.1]), [])


@pytest.mark.parametrize("kind", DRIVES)
def test_a_lock_holds_them_against_their_drive_until_it_lets_go(kind):
    lock = {"lock": {"type": "points-lock", "locks": "points", **QUICK_COIL}, "free": {"type": "switch"}}
    nets = ["supply.plus free.com", "free.no lock.a", "lock.b supply.minus"]
    result = driven(kind, [0.1], others=lock, nets=nets, actions=script({0.3: "free close", 0.32: "free open"}))
    assert times(result, "points refused") == about([0.1])
    assert times(result, "points reverse") == about([0.4], 3e-4)


def test_a_command_moves_them_unless_their_drive_is_pushing_the_other_way():
    result = driven("point-motor", [0.1, 0.3], actions=script({0.25: "points normal", 0.35: "points normal"}))
    assert details(result, "refused") == ["to move against part"]
    assert times(result, "points moving") == about([0.1, 0.35])


@pytest.mark.parametrize("side", ["normal", "reverse"])
def test_a_command_takes_stranded_blades_to_either_side(side):
    result = driven("point-motor", [0.1, 0.17], actions=script({0.2: f"points {side}"}), duration="2.5 s")
    assert times(result, f"points {side}") == about([2.2])


def test_points_take_one_drive():
    with pytest.raises(lineside.InputError, match="'other' already drives these points"):
        driven("point-motor", [0.1], others={"other": {"type": "point-solenoid", "drives": "points"}})
