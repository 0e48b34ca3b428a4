"""The signed distance between the convex hulls of two sets of points.

It is the distance from the origin to the hull of their differences a − b. Gilbert, Johnson and Keerthi's method finds
the nearest point of that hull, and Qhull the nearest face when the origin is inside. Bullet's own query rounds a hull's
corners to a ten-thousandth of its size, which is 0.7 mm on a car, and SciPy's solvers take longer to load than a short
case takes to run.
"""

import math
from typing import NamedTuple

import numpy as np

from lineside.physics.solids.simplex import nearest_point
from lineside.world.core.arrays import Array
from lineside.world.core.pose import vector

TOUCHING = 1e-8
"""Metres. Nearer than this is rounding error."""
_EXACT = 1e-9
"""The share of itself to which a distance is found."""
_FEW_PAIRS = 512
_MOST_ROUNDS = 60
_DIRECTIONS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], dtype=float)


class Separation(NamedTuple):
    """How far apart two hulls are, in m: zero if they touch or overlap."""

    distance: float
    point: Array
    """The first hull's point that is nearest to the second."""
    later: float
    """The share of the second hull's nearest point that comes from the second half of its points."""
    direction: Array
    """A unit vector from the first hull towards the second; nil if they touch."""


def separation(a: Array, b: Array) -> Separation:
    """Keeps up to four differences, and adds whichever reaches furthest towards the origin until none gets nearer."""
    first = vector(a[0] - b[0])
    pairs = {first: (0, 0)}
    best = foot = nearest_point([first])
    for _ in range(_MOST_ROUNDS):
        if foot.distance < TOUCHING:
            break
        direction = np.array(foot.point)
        along_a, along_b = a.dot(direction), b.dot(direction)
        from_a, from_b = int(along_a.argmin()), int(along_b.argmax())
        if along_a[from_a] - along_b[from_b] >= foot.distance * (foot.distance * (1 - _EXACT) - TOUCHING / 10):
            break
        difference = vector(a[from_a] - b[from_b])
        if difference in foot.corners:
            break
        pairs[difference] = from_a, from_b
        foot = nearest_point([*foot.corners, difference])
        best = min(best, foot)
    shares = [(weight, *pairs[corner]) for weight, corner in zip(best.weights, best.corners, strict=True)]
    point = np.dot(best.weights, a[[from_a for _, from_a, _ in shares]])
    later = sum(weight for weight, _, from_b in shares if from_b >= len(b) // 2)
    if best.distance < TOUCHING:
        return Separation(0.0, point, later, direction=np.zeros(3))
    return Separation(best.distance, point, later, direction=np.divide(best.point, -best.distance))


def depth(a: Array, b: Array) -> float:
    """The shortest move, in m, that would part two hulls that overlap."""
    from scipy.spatial import ConvexHull, QhullError

    directions = np.vstack((_DIRECTIONS, np.eye(3), -np.eye(3), _DIRECTIONS * (1.0, 0.3, 0.1)))
    points = a[(a @ directions.T).argmax(axis=0)] - b[(b @ directions.T).argmin(axis=0)]
    if len(a) * len(b) <= _FEW_PAIRS:
        points = (a[:, None] - b).reshape(-1, 3)
    reach = math.inf
    for _ in range(_MOST_ROUNDS):
        try:
            faces = ConvexHull(points).equations
        except QhullError:
            # They are flat, and in one plane.
            return 0.0
        faces = faces[np.argsort(-faces[:, 3])[:8]]
        normals = faces[:, :3]
        furthest = a[(a @ normals.T).argmax(axis=0)] - b[(b @ normals.T).argmin(axis=0)]
        reach = min(reach, float((furthest * normals).sum(axis=1).min()))
        if reach + faces[0, 3] < 1e-4 * abs(reach) + TOUCHING:
            break
        points = np.vstack((points, furthest))
    return max(reach, 0.0)
