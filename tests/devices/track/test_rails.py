"""A metro car's leading bogie, with axles 2.2 m apart, runs at 10 m/s over 3 m of rail that begins 1 m ahead of it."""

import pytest
from effects import shows
from rigs import FIRST_AXLE, about, closed, coasting, trial

from helpers import car, line, run, times, wired

LENGTH = {"at": f"{50 - FIRST_AXLE + 1} m", "length": "3 m"}
ENTERS, LEAVES, END = 0.1, (1 + 3 + 2.2) / 10, 0.7


def crossed(devices, contacts, faults):
    return trial(devices, trains=coasting(10), contacts=contacts, faults=faults, duration=f"{END} s")


def shunted(*faults):
    return crossed({"part": {"type": "rail-section", **LENGTH}}, ["part.a part.b"], faults)


@shows("rail-section", events=["occupied", "vacated"])
def test_a_section_is_joined_while_any_axle_is_on_it():
    result = shunted()
    assert times(result, "part occupied") == about([ENTERS])
    assert times(result, "part vacated") == about([LEAVES])
    assert closed(result, "part.b") == about([ENTERS, LEAVES])


@shows("rail-section", faults=["open", "short"])
def test_rusty_rails_are_never_joined_and_shorted_ones_always():
    assert closed(shunted("part:open"), "part.b") == []
    assert closed(shunted("part:short"), "part.b") == about([0, END])


def collected(*faults):
    devices = {"rail": {"type": "fed-rail", **LENGTH}, "wipers": {"type": "wheel-pickup", "train": "train"}}
    return crossed(devices, ["rail.a wipers.a", "rail.a wipers.b"], faults)


@shows("fed-rail", events=["occupied", "vacated"])
def test_a_right_hand_rail_feeds_the_right_hand_wheels_that_are_on_it():
    result = collected()
    assert times(result, "rail occupied") == about([ENTERS])
    assert times(result, "rail vacated") == about([LEAVES])
    assert closed(result, "wipers.a") == about([ENTERS, LEAVES])
    assert closed(result, "wipers.b") == []


@shows("wheel-pickup", faults=["open", "short"])
def test_a_dirty_pickup_collects_nothing_and_a_shorted_one_feeds_both_sides():
    assert closed(collected("wipers:open"), "wipers.a") == []
    assert closed(collected("wipers:short"), "wipers.b") == about([ENTERS, LEAVES])


@shows("shoe")
def test_a_shoe_collects_while_it_rides_on_the_conductor_rail():
    def touches(offset):
        devices = {
            "rail": {"type": "conductor-rail", "offset": "1.3 m", **LENGTH},
            "shoe": {"type": "shoe", "train": "train", "at": f"{FIRST_AXLE} m", "offset": offset},
        }
        return closed(crossed(devices, ["rail.a shoe.a"], ()), "shoe.a")

    assert touches("1.3 m") == about([ENTERS, ENTERS + 0.3])
    assert touches("-1.3 m") == []


@pytest.mark.parametrize(("facing", "at", "enters"), [("forward", 60, 60), ("backward", 65, 60)])
def test_wheels_shunt_a_track_circuit(facing, at, enters):
    devices = {
        "supply": {"type": "supply"},
        "feed": {"type": "resistor", "resistance": "47 ohm"},
        "rails": {"type": "rail-section", "at": f"{at} m", "length": "5 m", "facing": facing},
        "relay": {"type": "relay"},
    }
    wires = wired("supply.plus feed.a", "feed.b rails.a relay.a", "supply.minus rails.b relay.b")
    result = run(duration="4 s", tracks=line(), trains={"train": car(speed="10 m/s")}, devices=devices, wires=wires)
    first_axle, last_axle = 50 - 1.65, 50 - 14.85
    # The section is shorter than the gap between the bogies, so it clears under the train, as a real one would.
    assert len(times(result, "relay dropped")) == 2
    assert times(result, "rails occupied")[0] == pytest.approx((enters - first_axle) / 10, abs=2e-5)
    assert times(result, "rails vacated")[-1] == pytest.approx((enters + 5 - last_axle) / 10, abs=2e-5)
