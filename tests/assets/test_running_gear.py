import math

import numpy as np
import pytest

from lineside.assets.mesh import shape_vertices
from lineside.assets.running_gear import frame_shapes, rod_poses, rod_shapes
from lineside.scenario.loader import Scenario
from lineside.world.core.pose import rotation


@pytest.fixture(params=[{}, {"axles": "1"}, {"axles": "3", "axle_spacing": "1.4 m"}])
def engine(request):
    train = {"vehicles": ["tender-engine"], "at": "20 m", **request.param}
    return Scenario({"format": 1, "trains": {"train": train}}).plan().trains["train"].vehicles[0]


def test_rods_stay_on_their_pins_and_the_cranks_are_a_quarter_turn_apart(engine):
    rods = rod_shapes(engine, 1.435)
    axle, length = np.array([engine.axle_offsets[-1], 0, 0]), rods["left connecting rod"][0].size[0]
    for angle in np.linspace(0, 7, 30):
        poses = dict(zip(rods, rod_poses(engine, angle), strict=True))
        cranks = [poses[f"{side} coupling rod"].position - axle for side in ("left", "right")]
        assert cranks[0] == pytest.approx(rotation(pitch=-angle) @ (0.22 * engine.wheel_diameter, 0, 0))
        assert cranks[0] @ cranks[1] == pytest.approx(0)
        for side in ("left", "right"):
            small_end = poses[f"{side} connecting rod"].apply(np.array([length, 0, 0]))
            assert small_end == pytest.approx(poses[f"{side} piston rod"].position)
            assert small_end[2] == pytest.approx(0)


def test_wherever_a_rod_is_drawn_there_is_a_solid(engine):
    solids, rods = frame_shapes(engine, 1.435), rod_shapes(engine, 1.435)
    for angle in np.linspace(0, math.tau, 24):
        for shapes, pose in zip(rods.values(), rod_poses(engine, angle), strict=True):
            points = pose.apply(np.vstack([shape_vertices(shape) for shape in shapes]))
            inside = [(np.abs(points - solid.at) <= np.divide(solid.size, 2) + 1e-9).all(axis=1) for solid in solids]
            assert np.any(inside, axis=0).all()
