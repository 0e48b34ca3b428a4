"""Where a member of a car is in the world. For instruments: no device may use it."""

import math
from dataclasses import dataclass
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np

from lineside.physics.vehicle.car import Car
from lineside.world.core.pose import Pose, Quaternion, Vector, transform
from lineside.world.schema.members import Member, members


class Support(Protocol):
    """The axes of a body, a bogie or an axlebox, as the last step ended. A `Car` stands for its own body.

    Two that are the same member of one car are equal.
    """

    @property
    def position(self) -> Vector: ...

    @property
    def orientation(self) -> Quaternion: ...

    @property
    def previous_pose(self) -> tuple[Vector, Quaternion]:
        """As the last step began."""

    @property
    def run(self) -> float:
        """The distance that it moved in the last step, in m."""

    def point(self, local: Vector) -> Vector:
        """One of its own points, in the world."""


_Poses = list[tuple[Vector, Quaternion]]
_KNOWN: WeakKeyDictionary[Car, tuple[object, object, tuple[_Poses, _Poses]]] = WeakKeyDictionary()
"""For each car: the states of its bogies, and the axles' poses that were worked out from them."""


def _axle_poses(car: Car) -> tuple[_Poses, _Poses]:
    """As the last step began and as it ended. Many sensors ask in each step, so the answer is kept."""
    before, after = car.previous_bogie_states, car.bogie_states
    known = _KNOWN.get(car)
    if known is None or known[0] is not before or known[1] is not after:
        known = _KNOWN[car] = before, after, (car.previous_axle_poses, car.axle_poses)
    return known[2]


@dataclass(frozen=True)
class _BogieOrAxlebox:
    """A bogie's frame, or an axlebox, which goes with its wheelset but does not spin."""

    car: Car
    member: Member

    @property
    def _pose(self) -> tuple[Vector, Quaternion]:
        kind, number = self.member
        return self.car.bogie_states[number][:2] if kind == "bogie" else _axle_poses(self.car)[1][number]

    @property
    def previous_pose(self) -> tuple[Vector, Quaternion]:
        kind, number = self.member
        return self.car.previous_bogie_states[number][:2] if kind == "bogie" else _axle_poses(self.car)[0][number]

    @property
    def position(self) -> Vector:
        return self._pose[0]

    @property
    def orientation(self) -> Quaternion:
        return self._pose[1]

    @property
    def run(self) -> float:
        return math.dist(self.position, self.previous_pose[0])

    def point(self, local: Vector) -> Vector:
        return transform(*self._pose, local)


def support(car: Car, member: Member) -> Support:
    """Follows one member of a car."""
    return car if member.kind == "body" else _BogieOrAxlebox(car, member)


def has_free_axles(car: Car) -> bool:
    """Whether its wheelsets can move against their bogies' frames, other than by spinning."""
    return car.coned


def axle_seats(car: Car) -> list[tuple[Member, Pose]]:
    """For each wheelset from the front: the member that it goes with, and its middle in that member's axes.

    One that is rigid in its bogie is given with that, so that the bogie and its wheels can be followed as one.
    """
    vehicle = car.vehicle
    if has_free_axles(car):
        return [(axle, Pose()) for axle in members("axlebox", vehicle)]
    return [
        (bogie, Pose(np.array([offset, 0.0, 0.0])))
        for bogie in members("bogie", vehicle)
        for offset in vehicle.axle_offsets
    ]
