"""The field of a uniformly magnetised cuboid, from the magnetic charge on its faces.

With X, Y and Z from each of the eight corners to the point, R their length, and s = ±1 alternating from corner to
corner, a polarisation J along z gives

    Bx = J / 4π Σ s ln(Y + R),   By = J / 4π Σ s ln(X + R),   Bz = −J / 4π Σ s atan2(X Y, Z R).

The other polarisations follow by turning the axes round. The tests hold it to magpylib, which is slow to load.
"""

import math

import numpy as np

from lineside.world.core.arrays import Array

_SIDES = np.array([1.0, -1.0])
_CORNERS = np.array([(x, y, z) for x in _SIDES for y in _SIDES for z in _SIDES])
_CORNERS = _CORNERS[np.argsort(-_CORNERS.prod(axis=1), kind="stable")].T[:, :, None]
"""By axis. The four corners with s = 1 come first."""


def cuboid_field(size: Array, polarisation: Array, points: Array) -> Array:
    """B in tesla at each point, in m from the cuboid's centre. On an edge, where it is infinite, it is given as nil."""
    # Folding into the first octant keeps ln(X + R) from losing its digits far out along −x.
    signs = np.where(points.T < 0, -1.0, 1.0)
    reach = np.abs(points.T)[:, None] + _CORNERS * size[:, None, None] / 2
    distance = np.sqrt((reach * reach).sum(axis=0))
    field = np.zeros(signs.shape)
    with np.errstate(divide="ignore", invalid="ignore"):
        for along in np.flatnonzero(polarisation).tolist():
            strength = polarisation[along] / (4 * math.pi)
            first, second = (along + 1) % 3, (along + 2) % 3
            angles = np.arctan2(reach[first] * reach[second], reach[along] * distance)
            field[along] -= strength * (angles[:4] - angles[4:]).sum(axis=0)
            for axis, third in ((first, second), (second, first)):
                sums = reach[third] + distance
                field[axis] += strength * signs[axis] * signs[along] * np.log((sums[:4] / sums[4:]).prod(axis=0))
    return np.where(np.isfinite(field), field, 0.0).T
