"""What carries a device, and where that took it in the last step."""

from functools import cached_property

from lineside.physics.car import Car
from lineside.world.pose import Pose, Vector, transform, untransform, vector

_NOWHERE: Vector = (0.0, 0.0, 0.0)


class Mount:
    def __init__(self, pose: Pose, car: Car | None = None) -> None:
        self.pose = pose
        """In the world or, on a car, from the body's centre of mass."""
        self.car = car

    @cached_property
    def _point(self) -> Vector:
        return vector(self.pose.position)

    def position(self) -> Vector:
        return self.car.point(self._point) if self.car else self._point

    def seen_from(self, other: Car | None, axis: Vector, earlier: bool = False) -> tuple[Vector, Vector]:
        """Its position, and a direction given in its carrier's axes, in another car's axes or the world's.

        They are for the end of the last step, or its start if `earlier`.
        """
        point = self._point
        if other is self.car:
            return point, axis
        if self.car:
            position, turn = self.car.was if earlier else (self.car.position, self.car.orientation)
            point, axis = transform(position, turn, point), transform(_NOWHERE, turn, axis)
        if other:
            position, turn = other.was if earlier else (other.position, other.orientation)
            point, axis = untransform(position, turn, point), untransform(_NOWHERE, turn, axis)
        return point, axis
