"""A beam 90 mm up on a car meets a 600 mm knife at 10 m/s, from 0.07 s to 0.13 s."""

import math

import pytest
from effects import shows
from rigs import about, coasting, trial

from helpers import details, times
from lineside.devices.optical.beam import Beam

BEAM = {"type": "beam", "train": "train", "at": "1 m", "height": "90 mm", "aperture": "1 mm", "daylight": "0 %"}
KNIFE = {"type": "knife", "at": "50 m", "height": "130 mm"}


def passed(obstacle, *faults):
    blocks = {"trains": coasting(10), "duration": "0.15 s", "faults": faults}
    return trial({"beam": BEAM, "part": obstacle}, fed=[0], feeds="beam.lamp_a beam.lamp_b", load=0.021, **blocks)


@shows("beam", events=["blocked", "cleared"], measures=["blockings", "shortest_blocking", "least_response"])
def test_a_beam_is_blocked_for_a_knifes_length_and_its_cell_lags():
    result = passed(KNIFE | {"length": "200 mm"})
    assert times(result, "beam blocked") == about([0.09])
    assert times(result, "beam cleared") == about([0.11])
    assert result.measures["beam.blockings"] == 1
    assert result.measures["beam.shortest_blocking"] == about(0.02)
    assert result.measures["beam.least_response"] == pytest.approx(math.exp(-20 / 10), rel=0.01)


@shows("beam", measures=["least_light"])
def test_an_edge_through_the_middle_of_a_beam_takes_half_its_light():
    devices = {"beam": {"type": "beam", "at": "50 m", "height": "131 mm", "aperture": "50 mm"}, "knife": KNIFE}
    # The middle ray just gets over the edge, and so does one of each of the nine opposite pairs round it.
    assert trial(devices, duration="0.01 s").measures["beam.least_light"] == about(10 / 19)


@shows("beam", faults=["lamp-out"])
def test_a_beam_whose_lamp_fails_is_blocked_for_good():
    result = passed(KNIFE, "beam:lamp-out@0.02 s")
    assert times(result, "beam blocked") == about([0.02])
    assert not times(result, "beam cleared")
    assert result.measures["load.current"] == about(0)


@shows("knife", measures=["clearance", "reach"])
def test_a_knife_passes_midway_between_the_tubes():
    result = passed(KNIFE)
    assert times(result, "beam blocked") == about([0.07])
    assert result.measures["part.clearance"] == about((0.2 - 0.004) / 2, 2e-4)
    assert result.measures["part.reach"] == about(0.13 - 0.09, 2e-4)


@shows("knife", faults=["stuck-closed"])
def test_a_knife_stuck_down_lets_the_beam_by():
    result = passed(KNIFE, "part:stuck-closed")
    assert not times(result, "beam blocked")
    assert result.measures["part.reach"] == about(0.04 - 0.15 * (1 - math.cos(math.radians(80))), 2e-4)


@shows("knife", events=["strike"])
def test_a_knife_in_line_with_a_tube_strikes_it():
    result = passed(KNIFE | {"offset": "140 mm"})
    assert times(result, "part strike") == about([0.07 - 0.015 / 10], 0.01)
    assert not result.passed


def test_a_knife_that_sticks_where_it_is_reports_no_movement():
    assert details(passed(KNIFE, "part:stuck-open@0.02 s"), "rising") == []


@shows("casing")
def test_a_casing_shades_a_beam_only_if_it_is_opaque():
    box = KNIFE | {"type": "casing", "length": "600 mm", "width": "50 mm", "thickness": "90 mm"}
    assert passed(box).measures["beam.shortest_blocking"] == about(0.06)
    assert passed(box | {"opacity": "50 %"}).measures["beam.blockings"] == 0


@shows("mesh")
def test_a_triangle_shades_a_beam_for_its_width_at_that_height(tmp_path):
    (path := tmp_path / "triangle.obj").write_text("v -3 0 0\nv 3 0 0\nv 0 0 1\nf 1 2 3\n")
    result = passed({"type": "mesh", "file": str(path), "unit": "100 mm", "at": "50 m", "height": "40 mm"})
    assert result.measures["beam.shortest_blocking"] == about(0.3 / 10)


def test_a_beam_sleeps_beside_a_knife_at_rest_and_wakes_as_it_moves(monkeypatch):
    sensed, sense = [], Beam._sense
    monkeypatch.setattr(Beam, "_sense", lambda beam, start, end: sensed.append(end) or sense(beam, start, end))
    lamp = {"beam": {"type": "beam", "at": "500 m", "height": "100 mm"}, "battery": {"type": "supply"}}
    result = trial(
        lamp | {"part": KNIFE | {"at": "500 m", "fall_time": "0.1 s"}},
        fed=[0.5],
        load=0.021,
        nets=["battery.plus beam.lamp_a", "beam.lamp_b battery.minus"],
        trains=coasting(1),
        duration="1 s",
    )
    (falling,), (cleared,) = times(result, "part falling"), times(result, "beam cleared")
    # Its top edge has 30 mm to fall, on links of 150 mm that turn 80 degrees.
    assert cleared - falling == about(0.1 * math.acos(1 - 30 / 150) / math.radians(80), 0.002)
    assert [end for end in sensed if 0.02 < end < 0.5 or end > 0.7] == []
