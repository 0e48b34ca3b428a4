import math

import pytest
from effects import shows
from rigs import about, closed, trial

from helpers import first, run, times, wired

# Fed through 1 ohm from 1 s to 9 s, its tip heads for this travel with a time constant of 14 s.
FINAL = (24 / 73) ** 2 * 72 * 14 / (7700 * 460 * 0.06 * 0.008 * 0.0005) * 0.53 * 39e-6 * 0.06**2 / 0.0005
HOTTEST = FINAL * (1 - math.exp(-8 / 14))
MADE, BROKE = (1 - 14 * math.log(1 - gap / FINAL) for gap in (0.004, 0.007))
UNMADE, RESTORED = (9 + 14 * math.log(HOTTEST / gap) for gap in (0.0039, 0.0069))


def heated(*faults):
    contacts = ["part.make_a part.make_b", "part.break_a part.break_b"]
    blocks = {"duration": "25 s", "faults": faults}
    return trial({"part": {"type": "bimetal"}}, fed=[1, 9], load=1, contacts=contacts, **blocks)


@shows("bimetal", events=["made", "broke", "restored", "unmade"], measures=["delay"])
def test_it_makes_and_then_breaks_as_it_heats_and_goes_back_as_it_cools():
    result = heated()
    for event, time in {"made": MADE, "broke": BROKE, "restored": RESTORED, "unmade": UNMADE}.items():
        assert times(result, f"part {event}") == about([time], 0.002)
    assert result.measures["part.delay"] == about(MADE - 1, 0.002)
    assert closed(result, "part.make_b") == about([MADE, UNMADE], 0.002)


@shows("bimetal", faults=["stuck-open", "stuck-closed"])
def test_only_the_make_contact_sticks():
    for mode, made in (("stuck-open", []), ("stuck-closed", [0, 25])):
        result = heated(f"part:{mode}")
        assert closed(result, "part.make_b") == about(made)
        assert closed(result, "part.break_b") == about([0, BROKE, RESTORED, 25], 0.002)


@pytest.mark.parametrize(("cooling", "voltage"), [(14, 24), (40, 18)])
def test_a_bimetal_strip_follows_its_heat_balance(cooling, voltage):
    devices = {
        "supply": {"type": "supply", "voltage": f"{voltage} V", "resistance": "0 ohm"},
        "key": {"type": "switch"},
        "strip": {"type": "bimetal", "cooling": f"{cooling} s"},
    }
    result = run(
        duration="90 s",
        devices=devices,
        wires=wired("supply.plus key.com", "key.no strip.a", "strip.b supply.minus"),
        actions=[{"at": "1 s", "do": ["key close", "wait strip broke", "key open"]}],
    )
    final = voltage**2 / 72 * cooling / (7700 * 460 * 0.06 * 0.008 * 0.0005) * 0.53 * 39e-6 * 0.06**2 / 0.0005
    assert result.measures["strip.delay"] == pytest.approx(-cooling * math.log(1 - 0.004 / final), rel=2e-3)
    assert times(result, "strip unmade")[0] - first(result, "strip broke").t == pytest.approx(
        cooling * math.log(7 / 3.9), rel=2e-3
    )


def test_a_coil_that_it_switches_on_takes_its_share_of_the_supply():
    """The coil's current rises only after the contact has closed, and the heater's voltage sinks with it."""
    devices = {
        "supply": {"type": "supply", "resistance": "1 ohm"},
        "strip": {"type": "bimetal"},
        "coil": {"type": "coil", "resistance": "275 ohm", "inductance": "0.1 H"},
    }
    wires = wired("supply.plus strip.a strip.make_a", "strip.make_b coil.a", "strip.b coil.b supply.minus")
    result = run(duration="8 s", devices=devices, wires=wires)
    loaded = FINAL * ((1 + 1 / 72) / (1 + 1 / 72 + 1 / 275)) ** 2
    between = first(result, "strip broke").t - first(result, "strip made").t
    assert between == about(14 * math.log((loaded - 0.004) / (loaded - 0.007)), 2e-4)
