"""The signed distance between the convex hulls of two sets of points.

It is the distance from the origin to the hull of their differences a − b. SciPy's non-negative least squares finds the
nearest point of that hull, and Qhull the nearest face when the origin is inside. Bullet's own query rounds a hull's
corners to a ten-thousandth of its size, which is 0.7 mm on a car.
"""

import math
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array

TOUCHING = 1e-8
"""Metres. Nearer than this is rounding error."""
_FEW_PAIRS = 128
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
    """With many points, it starts from a few pairs and adds whichever reaches furthest towards the origin."""
    from scipy.optimize import nnls

    if len(a) * len(b) <= _FEW_PAIRS:
        from_a, from_b = np.divmod(np.arange(len(a) * len(b)), len(b))
    else:
        from_a, from_b = (a @ _DIRECTIONS.T).argmin(axis=0), (b @ _DIRECTIONS.T).argmax(axis=0)
    for rounds in range(1, _MOST_ROUNDS + 1):
        differences = a[from_a] - b[from_b]
        # Least |Σ w d|² + (Σ w − 1)² over w ≥ 0 has weights in the same ratio as those of the nearest point.
        system = np.ones((4, len(differences)))
        system[:3] = differences.T / (np.abs(differences).max() or 1.0)
        weights = nnls(system, np.array([0.0, 0.0, 0.0, 1.0]), maxiter=1000)[0]
        weights /= weights.sum()
        nearest = weights @ differences
        distance = math.hypot(*nearest.tolist())
        if distance < TOUCHING or rounds == _MOST_ROUNDS:
            break
        new_a, new_b = (a @ nearest).argmin(), (b @ nearest).argmax()
        if (a[new_a] - b[new_b]) @ nearest >= distance * (distance * (1 - 1e-6) - TOUCHING):
            break
        if ((from_a == new_a) & (from_b == new_b)).any():
            # Among many pairs in one plane the solver can stop short, so it is given only those that count.
            from_a, from_b = from_a[weights > 0], from_b[weights > 0]
        from_a, from_b = np.append(from_a, new_a), np.append(from_b, new_b)
    later = float(weights @ (from_b >= len(b) // 2))
    if distance < TOUCHING:
        return Separation(0.0, weights @ a[from_a], later, direction=np.zeros(3))
    return Separation(distance, weights @ a[from_a], later, direction=nearest / -distance)


def depth(a: Array, b: Array) -> float:
    """The shortest move, in m, that would part two hulls that overlap."""
    from scipy.spatial import ConvexHull, QhullError

    directions = np.vstack((_DIRECTIONS, np.eye(3), -np.eye(3), _DIRECTIONS * (1.0, 0.3, 0.1)))
    points = a[(a @ directions.T).argmax(axis=0)] - b[(b @ directions.T).argmin(axis=0)]
    if len(a) * len(b) <= 4 * _FEW_PAIRS:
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
