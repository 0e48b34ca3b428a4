"""One wire joins a 24 V supply of 10 ohm to loads of 20 and 60 ohm."""

from effects import shows
from rigs import CONTACT, about

from helpers import run


def currents(*faults):
    devices = {
        "supply": {"type": "supply", "resistance": "10 ohm"},
        "near": {"type": "resistor", "resistance": "20 ohm"},
        "far": {"type": "resistor", "resistance": "60 ohm"},
    }
    wires = {"feed": ["supply.plus", "near.a", "far.a"], "back": ["supply.minus", "near.b", "far.b"]}
    measures = run(duration="0.01 s", devices=devices, wires=wires, faults=faults).measures
    return [measures[f"{name}.current"] for name in devices]


@shows("wire")
def test_a_sound_wire_feeds_both_loads():
    assert currents() == about([24 / 25, 0.72, 0.24])


@shows("wire", faults=["open", "open-1", "open-2", "open-3"])
def test_a_wire_comes_off_every_end_or_only_one():
    assert currents("feed:open") == about([0, 0, 0])
    assert currents("feed:open-1") == about([0, 0, 0])
    assert currents("feed:open-2") == about([24 / 70, 0, 24 / 70])
    assert currents("feed:open-3") == about([24 / 30, 24 / 30, 0])


@shows("wire", faults=["short"])
def test_a_shorted_wire_touches_the_negative_pole():
    drawn = 24 / (10 + CONTACT)
    assert currents("feed:short") == about([drawn, drawn * CONTACT / 20, drawn * CONTACT / 60])
