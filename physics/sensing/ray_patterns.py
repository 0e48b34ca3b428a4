"""Where the rays of a round window start, and which ways they go.

Every pattern has a mirror image of itself about both of the window's axes, so a mirrored scenario gets the same answer.
"""

import math
from typing import NamedTuple

import numpy as np

from lineside.physics.sensing.mount_paths import MountPath
from lineside.physics.sensing.mounts import Mount
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector

_SPREADS = (0.6180339887, 0.7548776662, 0.5698402910)
"""Irrational strides, whose multiples fill the unit interval evenly and out of step with one another."""
_MIRRORS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_PROUD = 1e-6
"""Metres. Rays start this far out, so that a surface that is flush with the window does not cut them."""


class Window(NamedTuple):
    """A round opening at a mount, `diameter` metres across, that looks along one of the mount's own axes."""

    mount: Mount
    aim: Vector
    diameter: float

    def points(self, count: int) -> Array:
        """Points in the mount's axes, each standing for an equal area. `count` is a multiple of four."""
        order: Array = np.arange(count // 4, dtype=float) + 0.5
        radii = self.diameter / 2 * np.sqrt(order / len(order))
        return self._placed(radii, math.pi / 2 * (order * _SPREADS[0] % 1), np.full(len(order), _PROUD))

    def fan(self, count: int, view: float, length: float) -> Array:
        """Both ends of rays `length` metres long, in the mount's axes. Each stands for an equal share of its view.

        It weighs a direction at θ from its aim by `acceptance`, so a share u of the whole lies beyond
        cos θ = cos view + (1 − cos view) √u.
        """
        order: Array = np.arange(count // 4, dtype=float) + 0.5
        turns, areas, bearings = (order * spread % 1 for spread in _SPREADS)
        cosines = math.cos(view) + (1 - math.cos(view)) * np.sqrt(order / len(order))
        directions = self._placed(np.sqrt(1 - cosines**2), math.pi / 2 * turns, cosines)
        starts = self._placed(self.diameter / 2 * np.sqrt(areas), math.tau * bearings, np.full(len(order), _PROUD))
        return np.stack((starts, starts + length * directions), axis=1)

    def _placed(self, radii: Array, angles: Array, ahead: Array) -> Array:
        quarter = np.column_stack((radii * np.cos(angles), radii * np.sin(angles)))
        sideways = np.eye(3)[np.equal(self.aim, 0)]
        return np.asarray((_MIRRORS[:, None] * quarter @ sideways + ahead[:, None] * self.aim).reshape(-1, 3))

    def in_the_world(self, points: Array, fractions: Array) -> Array:
        """Points given in the mount's axes, at each of some fractions of the last step."""
        positions, rotations = MountPath(self.mount).sweep(fractions)
        placed = points.reshape(-1, 3) @ rotations.transpose(0, 2, 1) + positions[:, None]
        return np.broadcast_to(placed.reshape(-1, *points.shape), (len(fractions), *points.shape))

    def axis(self, fractions: Array) -> tuple[Array, Array]:
        """Its middle and its aim, in the world, at each of some fractions of the last step."""
        middle, ahead = self.in_the_world(np.array([(0.0, 0.0, 0.0), self.aim]), fractions).transpose(1, 0, 2)
        return middle, ahead - middle


def acceptance(cosines: Array, view: float) -> Array:
    """The share of light from θ off its aim that a window lets in: (cos θ − cos view) / (1 − cos view), or none.

    With a `view` of a right angle that is the cosine law of a bare, flat face.
    """
    return np.maximum(cosines - math.cos(view), 0.0) / (1 - math.cos(view))
