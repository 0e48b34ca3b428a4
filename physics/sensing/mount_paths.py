"""Where a mount was taken in the last step. For instruments: no device may use it."""

from functools import cached_property
from typing import cast

import numpy as np

from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.supports import Support, support
from lineside.physics.vehicle.car import Car
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Quaternion, Vector, matrices, transform, untransform, vector

_ORIGIN: Vector = (0.0, 0.0, 0.0)


def blend(before: tuple[Vector, Quaternion], after: tuple[Vector, Quaternion], fractions: Array) -> tuple[Array, Array]:
    """Positions and rotations at fractions of the way from one pose to another."""
    start, start_turn = before
    end, end_turn = after
    column = fractions[:, None]
    # A quaternion and its negative are one rotation; blend with the nearer of the two.
    nearer = np.multiply(end_turn, 1 if np.dot(end_turn, start_turn) >= 0 else -1)
    return start + column * np.subtract(end, start), matrices(start_turn + column * (nearer - start_turn))


def car_of(mount: Mount) -> Car | None:
    """The car that carries a mount."""
    return cast(Car | None, mount._car)


def support_of(mount: Mount) -> Support | None:
    """The body, bogie or axlebox that a mount is fixed to, and in whose axes its pose is."""
    car = car_of(mount)
    return support(car, mount.member) if car else None


class MountPath:
    """A mount, followed through the world."""

    def __init__(self, mount: Mount) -> None:
        self.pose = mount.pose
        self.support = support_of(mount)

    @cached_property
    def _point(self) -> Vector:
        return vector(self.pose.position)

    def position(self) -> Vector:
        """In the world, at the end of the last step."""
        return self.support.point(self._point) if self.support else self._point

    @property
    def run(self) -> float:
        """About how far it went in the last step."""
        return self.support.run if self.support else 0.0

    def sweep(self, fractions: Array) -> tuple[Array, Array]:
        """Positions and rotations at these fractions of the last step; just one of each if it is fixed."""
        own = self.support
        if own is None:
            return self.pose.position[None], self.pose.rotation[None]
        positions, rotations = blend(own.previous_pose, (own.position, own.orientation), fractions)
        return positions + rotations @ self.pose.position, rotations @ self.pose.rotation

    def seen_from(self, other: Support | None, axis: Vector, earlier: bool = False) -> tuple[Vector, Vector]:
        """Its position, and a direction given in its support's axes, in another support's axes or the world's.

        They are for the end of the last step, or its start if `earlier`.
        """
        point, own = self._point, self.support
        if other == own:
            return point, axis
        if own:
            position, turn = own.previous_pose if earlier else (own.position, own.orientation)
            point, axis = transform(position, turn, point), transform(_ORIGIN, turn, axis)
        if other:
            position, turn = other.previous_pose if earlier else (other.position, other.orientation)
            point, axis = untransform(position, turn, point), untransform(_ORIGIN, turn, axis)
        return point, axis
