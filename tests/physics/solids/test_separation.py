"""The gap between two convex hulls."""

import math

import numpy as np
import pytest

from lineside.physics.solids.convex import separation

# A tilted cock above an arm of the same width. Every digit counts: with these, least squares stops short of the answer.
COCK = np.array(
    [
        [-0.015288071926654243, -0.02, 0.00019828090030437937],
        [-0.010713039753781059, -0.02, 0.30016339400617403],
        [-0.015288071926654243, 0.02, 0.00019828090030437937],
        [-0.010713039753781059, 0.02, 0.30016339400617403],
        [0.006138007580907875, -0.02, -0.00012850711204370521],
        [0.010713039753781059, -0.02, 0.29983660599382594],
        [0.006138007580907875, 0.02, -0.00012850711204370521],
        [0.010713039753781059, 0.02, 0.29983660599382594],
    ]
)
ARM = np.array(
    [
        [0.0066245079468713955, -0.02, -0.14434744200000005],
        [0.0066245079468713955, -0.02, -0.004347442000000062],
        [0.0066245079468713955, 0.02, -0.14434744200000005],
        [0.0066245079468713955, 0.02, -0.004347442000000062],
        [0.0316245079468714, -0.02, -0.14434744200000005],
        [0.0316245079468714, -0.02, -0.004347442000000062],
        [0.0316245079468714, 0.02, -0.14434744200000005],
        [0.0316245079468714, 0.02, -0.004347442000000062],
    ]
)


def test_boxes_whose_sides_lie_in_one_plane_are_parted_square_to_their_nearest_edges():
    along, _, up = ARM[1] - COCK[4]
    gap = math.hypot(along, up)
    found = separation(COCK, ARM)
    assert found.distance == pytest.approx(gap, rel=1e-6)
    assert found.direction == pytest.approx([along / gap, 0, up / gap], abs=1e-6)
