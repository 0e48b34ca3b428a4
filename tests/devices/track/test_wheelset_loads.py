"""Resistor wheelsets on a powered layout, as a modeller's current detector finds them."""

import pytest
from rigs import FIRST_AXLE, about, coasting

from helpers import line, run, times, wired

ONE_AXLE = 12 / 10_000


def layout(trains, duration="0.02 s", faults=(), **block):
    """12 V across the rails, with a detector in the feed of the right-hand one from 100 m to 120 m."""
    devices = {
        "supply": {"type": "supply", "voltage": "12 V"},
        "common": {"type": "fed-rail", "conductor": "left", "at": "0 m"},
        "rest": {"type": "fed-rail", "at": "0 m"},
        "block": {"type": "fed-rail", "at": "100 m", "length": "20 m", **block},
        "detector": {"type": "resistor", "resistance": "1 ohm"},
    }
    wires = wired("supply.plus detector.a rest.a", "detector.b block.a", "supply.minus common.a")
    return run(tracks=line(), trains=trains, devices=devices, wires=wires, duration=duration, faults=faults)


@pytest.mark.parametrize(
    ("front", "vehicle", "in_block", "in_all"),
    [
        (118, {"resistor_axles": [1, 4]}, 2, 2),
        (105, {"resistor_axles": [1, 4]}, 1, 2),
        (105, {"resistor_axles": [3]}, 0, 1),
        (118, {"axle_resistance": "20 kohm"}, 2, 2),
        (118, {"resistor_axles": []}, 0, 0),
        (118, {}, 0, 0),
    ],
)
def test_each_draws_its_current_from_the_rails_that_it_stands_on(front, vehicle, in_block, in_all):
    measures = layout(coasting(0, at=f"{front} m", **vehicle)).measures
    assert measures["detector.current"] == pytest.approx(in_block * ONE_AXLE, rel=1e-3, abs=1e-9)
    assert measures["supply.current"] == pytest.approx(in_all * ONE_AXLE, rel=1e-3, abs=1e-9)


def test_a_train_that_faces_the_other_way_draws_the_same():
    trains = coasting(0, at="115 m", resistor_axles=[1])
    trains["train"]["facing"] = "backward"
    assert layout(trains).measures["detector.current"] == pytest.approx(ONE_AXLE, rel=1e-3)


@pytest.mark.parametrize("speed", [10, 70])
def test_the_length_is_occupied_for_just_as_long_as_the_wheelset_is_on_it(speed):
    result = layout(coasting(speed, at="99 m", resistor_axles=[1]), duration=f"{30 / speed} s", length="5 m")
    assert times(result, "block occupied") == [about((1 + FIRST_AXLE) / speed, 1e-3)]
    assert times(result, "block vacated") == [about((6 + FIRST_AXLE) / speed, 1e-3)]
    assert result.measures["detector.current"] == about(0, 1e-9)


def test_a_cut_feed_gives_it_nothing():
    result = layout(coasting(0, at="118 m", resistor_axles=[1]), faults=["common:open"])
    assert result.measures["detector.current"] == about(0, 1e-9)
