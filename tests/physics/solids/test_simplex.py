import numpy as np
import pytest
from scipy.optimize import nnls

from lineside.assets.mesh import CUBE
from lineside.physics.solids.convex import separation
from lineside.world.core.pose import rotation

ANGLES = np.linspace(0, 2 * np.pi, 12, endpoint=False)
ROD = np.array([(np.cos(angle) / 2, y, np.sin(angle) / 2) for angle in ANGLES for y in (-0.5, 0.5)])


def least_squares_distance(a, b):
    """Least |Σ w d|² + (Σ w − 1)² over w ≥ 0 has weights in the same ratio as those of the nearest point."""
    differences = (a[:, None] - b).reshape(-1, 3)
    system = np.vstack((differences.T / np.abs(differences).max(), np.ones(len(differences))))
    weights = nnls(system, np.array([0.0, 0.0, 0.0, 1.0]), maxiter=5000)[0]
    return np.linalg.norm(weights @ differences / weights.sum())


def solid(draw):
    """From a millimetre to 20 m each way. It may be flat, and square to the axes or within a hair of it."""
    points = [CUBE, ROD, draw.normal(size=(3, 3)), CUBE * (1, 1, 0)][draw.integers(4)] * 10 ** draw.uniform(-3, 1.3, 3)
    return points @ rotation(*draw.normal(size=3) * draw.choice([0, 1e-7, 1])).T


@pytest.mark.parametrize("seed", range(5))
def test_separations_are_those_of_least_squares_down_to_a_graze(seed):
    draw = np.random.default_rng(seed)
    for _ in range(60):
        a, b = solid(draw), solid(draw) + draw.normal(size=3) * 10 ** draw.uniform(-2, 1)
        found = separation(a, b)
        assert found.distance == pytest.approx(least_squares_distance(a, b), rel=1e-6, abs=2e-8)
        grazing = b - found.direction * (found.distance - draw.choice([-1, 1]) * 10 ** draw.uniform(-7, -3))
        assert separation(a, grazing).distance == pytest.approx(least_squares_distance(a, grazing), rel=1e-6, abs=2e-8)
