from itertools import product

import magpylib
import numpy as np
import pytest

from lineside.physics.magnetics.cuboid import cuboid_field


@pytest.mark.parametrize("seed", range(10))
def test_the_field_is_magpylibs_inside_near_and_far(seed):
    draw = np.random.default_rng(seed)
    size, polarisation = 10 ** draw.uniform(-3, 0, 3), draw.normal(size=3)
    points = draw.normal(size=(400, 3)) * size * 10 ** draw.uniform(-1, 2, (400, 1))
    expected = magpylib.magnet.Cuboid(dimension=size, polarization=polarisation).getB(points)
    assert cuboid_field(size, polarisation, points) == pytest.approx(expected, rel=1e-7, abs=1e-11)


def test_it_holds_on_the_axes_and_in_line_with_the_faces_and_edges():
    size, polarisation = np.array([1.0, 2.0, 4.0]), np.array([0.3, -0.5, 0.8])
    places = np.array(list(product([-3, -1, 0, 1, 3], repeat=3)))
    points = places[np.abs(places).max(axis=1) != 1] * size / 2
    expected = magpylib.magnet.Cuboid(dimension=size, polarization=polarisation).getB(points)
    assert cuboid_field(size, polarisation, points) == pytest.approx(expected, abs=1e-12)


def test_it_is_finite_on_an_edge_and_at_a_corner():
    points = np.array([[0.5, 0.5, 0.0], [0.5, -0.5, 0.5]])
    assert np.isfinite(cuboid_field(np.ones(3), np.ones(3), points)).all()
