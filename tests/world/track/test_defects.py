import math

import numpy as np
import pytest
from laying import deviations, laid, network

from lineside.world.core.errors import InputError

WAVE = {"shape": "wave", "of": "level", "at": "60 m", "length": "400 m", "wavelength": "12 m", "size": "4 mm"}


def defect(shape, **settings):
    return {"shape": shape, "at": "50 m", "size": "6 mm", **settings}


def millimetres(distances, *defects):
    """Level, line, the left rail's height over the right one's, and gauge."""
    return deviations(laid(defects=list(defects)), distances) * [[1000], [1000], [1500], [1000]]


@pytest.mark.parametrize(("of", "row"), [("level", 0), ("line", 1), ("cross level", 2), ("gauge", 3)])
def test_a_wave_is_a_sine_of_its_amplitude_in_one_channel(of, row):
    within = np.arange(63, 457, 0.7)
    expected = np.zeros((4, len(within)))
    expected[row] = 4 * np.sin(math.tau * (within - 60) / 12)
    assert millimetres(within, WAVE | {"of": of}) == pytest.approx(expected)
    assert not millimetres([0, 60, 460, 999], WAVE | {"of": of}).any()


@pytest.mark.parametrize("shape", [WAVE | {"length": "40 m"}, defect("dip"), defect("bump"), defect("twist")])
def test_only_kinks_and_joints_have_corners(shape):
    assert np.abs(np.diff(millimetres(np.arange(40, 105, 0.01), shape), 2)).max() < 0.002


def test_each_shape_has_its_size_at_its_middle():
    places = [48.5, 49.25, 50, 50.75, 51.5]
    assert millimetres(places, defect("dip"))[0] == pytest.approx([0, -3, -6, -3, 0])
    assert millimetres(places, defect("bump", of="gauge"))[3] == pytest.approx([0, 3, 6, 3, 0])
    assert millimetres(places, defect("dipped joint"))[0] == pytest.approx([0, -1.5, -6, -1.5, 0])
    assert millimetres(places, defect("kink"))[1] == pytest.approx([0, 3, 6, 3, 0])


def test_a_twist_changes_cross_level_by_its_size_over_its_base_and_by_no_more_elsewhere():
    cross_level = millimetres(np.arange(400, 600) / 10, defect("twist", size="8 mm", length="3 m"))[2]
    over_the_base = cross_level[30:] - cross_level[:-30]
    assert (over_the_base.max(), over_the_base.argmax()) == (pytest.approx(8), 85)
    assert over_the_base.min() > -4


def test_a_defect_of_one_rail_leaves_the_other_where_it_was():
    level, _, cross_level, _ = millimetres([50], defect("dip", rail="right"))[:, 0]
    assert (level + cross_level / 2, level - cross_level / 2) == pytest.approx((0, -6))
    _, line, _, gauge = millimetres([50], defect("kink", rail="left"))[:, 0]
    assert (line + gauge / 2, line - gauge / 2) == pytest.approx((6, 0))


def test_joints_repeat_and_defects_add_to_each_other_and_to_roughness():
    joints = defect("dipped-joint", every="18 m")
    assert millimetres([32, 50, 59, 68, 986], joints)[0] == pytest.approx([0, -6, 0, -6, -6])
    assert millimetres([68, 86], joints | {"count": 2})[0] == pytest.approx([-6, 0])
    places = np.arange(40, 90, 0.5)
    apart = [
        deviations(laid(**each), places) for each in ({"defects": joints}, {"defects": WAVE}, {"quality": "fra-6"})
    ]
    assert deviations(laid(defects=[joints, WAVE], quality="fra-6"), places) == pytest.approx(sum(apart))


def test_the_sharpest_defect_says_what_a_wheel_must_resolve():
    assert laid(defects=[WAVE]).shortest_wave == 12
    assert laid(defects=[WAVE, defect("dipped-joint", length="2 m")]).shortest_wave == 1


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        (defect("wave"), "needs a wavelength"),
        (defect("dip", wavelength="3 m"), "has no wavelength"),
        (defect("dent"), "not a choice"),
        (defect("twist", of="line"), "a twist is a change of cross level"),
        (defect("dipped-joint", of="gauge"), "dips in level"),
        (defect("twist", rail="left"), "one rail moves in level or line"),
        (defect("dip", at="2 km"), "off the end of the track"),
        (defect("dip", size="6 m"), "no train could run over a defect of 6 m"),
        (defect("dip", size="60 mm", length="1 m"), "a step in the rail"),
        (defect("dip", length="3 mm"), "too short for a rigid wheel"),
        (defect("dip", every="2 m"), "overlap"),
        (defect("dip", count=3), "count goes with every"),
        (defect("dip", every="100 m", count=11), "at most 10"),
        (WAVE | {"length": "2 m"}, "less than half a wave"),
        (WAVE | {"every": "500 m"}, "repeats by itself"),
    ],
)
def test_a_senseless_defect_is_refused(wrong, said):
    with pytest.raises(InputError, match=said):
        laid(defects=[wrong])


def test_a_branchs_defect_may_not_reach_past_its_points():
    def branching(at):
        branch = {"leaves": "west", "segments": [{"shift": "4 m", "over": "90 m"}], "defects": defect("dip", at=at)}
        tracks = {"main": {"segments": [{"straight": "99 m"}]}, "branch": branch}
        return network(tracks, west={"track": "main", "at": "9 m"}).tracks

    with pytest.raises(InputError, match="reaches past 'west'"):
        branching("1 m")
    assert deviations(branching("1.5 m")["branch"], [0, 1.5])[0] == pytest.approx([0, -0.006])
    assert branching("1.5 m")["main"].plain
