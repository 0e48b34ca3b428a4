import math

import numpy as np
import pytest

from lineside.physics.solids.frames import Fixed, Frame
from lineside.physics.solids.solid import Geometry, Solid, distance, gap, least_distance, touching
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape

UPRIGHT = (0.0, 0.0, 0.0, 1.0)


class Flying(Frame):
    def __init__(self, start, end, last_turn=UPRIGHT):
        self._ends = (start, UPRIGHT), (end, last_turn)

    def ends(self):
        return self._ends


def solid(frame, form="box", size=(1, 1, 1), **more):
    return Solid("it", "it", Geometry([Shape(form, size, (0, 0, 0), "#000000", **more)]), frame)


BLOCK = solid(Fixed(Pose()))


def test_a_cube_that_flies_through_another_in_one_step_touches_it_for_the_right_spell():
    ((first, last),) = touching(BLOCK, solid(Flying((-10, 0.2, 0), (10, 0.2, 0))))
    assert (first, last) == pytest.approx((0.45, 0.55), abs=1e-6)


def test_a_turned_cube_passes_nearest_by_its_edge():
    passing = solid(Flying((-10, 2, 0), (10, 2, 0)), turn=(math.pi / 4, 0, 0))
    least, fraction = least_distance(BLOCK, passing)
    assert least == pytest.approx(1.5 - math.sqrt(0.5), abs=1e-6)
    assert 0.4749 < fraction < 0.5251
    assert gap(BLOCK, passing) <= least + 1e-9
    assert touching(BLOCK, passing) == []
    assert touching(BLOCK, passing, within=0.8)


def test_a_rod_is_round():
    rod = solid(Fixed(Pose(np.array([1.5, 0, 1.5]))), "rod-y")
    assert distance(BLOCK, rod) == pytest.approx(math.sqrt(2) - 0.5, abs=1e-4)


@pytest.mark.parametrize("form", ["box", "rod-x", "ball"])
def test_an_overlap_is_negative_by_its_depth(form):
    assert least_distance(BLOCK, solid(Flying((-3, 0.9, 0), (4, 0.9, 0)), form))[0] == pytest.approx(-0.1, abs=1e-4)


def test_a_thing_wholly_inside_another_overlaps_it():
    assert distance(BLOCK, solid(Fixed(Pose()), size=(0.1, 0.1, 0.1))) == pytest.approx(-0.55)
