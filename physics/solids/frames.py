"""What carries a solid, and where that was at any moment of the last step."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from lineside.physics.sensing.mount_paths import blend, car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.sensing.supports import support
from lineside.physics.vehicle.car import Car
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, Quaternion, Vector, matrices, product, quaternion_of, transform, vector
from lineside.world.results.appearance import Movement
from lineside.world.schema.members import BODY, Member

FramePose = tuple[Vector, Quaternion]
"""A position and an orientation, in plain floats."""


def plain(pose: Pose) -> FramePose:
    return vector(pose.position), quaternion_of(pose.rotation)


def _within(outer: FramePose, inner: FramePose) -> FramePose:
    return transform(*outer, inner[0]), product(outer[1], inner[1])


class Frame:
    """A set of axes in the world. A subclass gives `ends`, and `at` too if it does not move evenly between them."""

    car: Car | None = None
    """The car that carries it."""
    member = BODY
    """Which member of that car."""
    mechanism = False
    """Whether it can move while every train stands still."""

    ground_origin: Vector | None = None
    """If it is on the ground: where its origin is, with any mechanism at nought."""

    def setting(self) -> float:
        """Where its mechanism stood as the last step ended. It is quick, for telling whether that has moved."""
        return 0.0

    def note_setting(self) -> float:
        """Returns its `setting`, which is about to be relied on, and so counts towards its `lag`."""
        return self.setting()

    def ends(self) -> tuple[FramePose, FramePose]:
        """Its pose as the last step began, and as it ended."""
        raise NotImplementedError

    def at(self, fraction: float) -> FramePose:
        """Its pose at a fraction of the last step."""
        before, after = self.ends()
        if fraction == 0:
            return before
        if fraction == 1 or before == after:
            return after
        positions, rotations = blend(before, after, np.array([fraction]))
        return vector(positions[0]), quaternion_of(rotations[0])

    def sweep(self, fractions: Array) -> tuple[Array, Array]:
        """Positions and rotation matrices at these fractions of the last step; just one of each if it is fixed."""
        return blend(*self.ends(), fractions)

    def legs(self) -> int:
        """How many straight legs its path in the last step must be cut into."""
        return 1

    def lag(self, points: Array) -> float:
        """The furthest, in m, that any of these points in its axes has truly been from where it was taken to be."""
        return 0.0

    def enclosing(self, middle: Vector, radius: float) -> tuple[Vector, float]:
        """A sphere in its axes that, wherever it now is, holds the given one however its mechanism moves."""
        return middle, radius

    def gearing(self, middle: Vector, radius: float) -> float:
        """The furthest, in m, that a point of a sphere in its axes moves for each unit of its `setting`."""
        return 0.0

    def slides(self) -> Array | None:
        """How far its mechanism can move it along each of its axes, in m; None if that turns it."""
        return np.zeros(3)


class Fixed(Frame):
    """Axes on the ground."""

    ground_origin: Vector

    def __init__(self, pose: Pose) -> None:
        self.pose = pose
        self.ground_origin = vector(pose.position)

    @cached_property
    def inverse(self) -> Pose:
        return self.pose.inverse()

    @cached_property
    def _ends(self) -> tuple[FramePose, FramePose]:
        pose = plain(self.pose)
        return pose, pose

    def ends(self) -> tuple[FramePose, FramePose]:
        return self._ends

    def sweep(self, fractions: Array) -> tuple[Array, Array]:
        return self.pose.position[None], self.pose.rotation[None]


class Carried(Frame):
    """The axes of a car's body, or of one of its bogies or axleboxes."""

    car: Car

    def __init__(self, car: Car, member: Member = BODY) -> None:
        self.car = car
        self.member = member
        self._support = support(car, member)

    def ends(self) -> tuple[FramePose, FramePose]:
        own = self._support
        return own.previous_pose, (own.position, own.orientation)


class Moved(Frame):
    """A part's own axes, taken along by one of its movements. `amount` gives the movement's value at a time."""

    mechanism = True
    _LEGS = 8
    _MOST_LEGS = 1024
    _TURN_IN_A_LEG = 0.015
    """Radians. The chord of so short an arc is within 0.03 mm of it, for each metre of radius."""
    _LONGEST_SLIDE = 0.5
    """Of a movement's trace."""

    def __init__(self, mount: Mount, movement: Movement, amount: Callable[[float], float], sensors: Sensors) -> None:
        self.car = car_of(mount)
        self.member = mount.member
        self._carrier = Carried(self.car, mount.member) if self.car else None
        self._mounting = mount.pose
        self._movement = movement
        self._amount = amount
        self._sensors = sensors
        self._last_amount = math.nan
        self._last_pose = plain(mount.pose)
        self.ground_origin = None if self.car else self._last_pose[0]
        self._foreseen: tuple[float, float] | None = None
        """The end of the step in which it was last placed, and the amount that was taken for then."""
        self._worst_miss = 0.0

    def setting(self) -> float:
        return self._amount(self._sensors.step[1])

    def note_setting(self) -> float:
        end = self._sensors.step[1]
        amount = self._amount(end)
        if not self._foreseen or self._foreseen[0] != end:
            self._note_miss()
            self._foreseen = end, amount
        return amount

    def ends(self) -> tuple[FramePose, FramePose]:
        return self.at(0.0), self.at(1.0)

    def at(self, fraction: float) -> FramePose:
        start, end = self._sensors.step
        amount = self._amount(start + fraction * (end - start))
        self.note_setting()
        if amount != self._last_amount:
            self._last_amount = amount
            self._last_pose = plain(self._mounting @ self._movement.pose(amount))
        return _within(self._carrier.at(fraction), self._last_pose) if self._carrier else self._last_pose

    def _note_miss(self) -> None:
        """A linkage moves after the sensors have looked, so they see it where it stood as the step began."""
        if self._foreseen:
            time, amount = self._foreseen
            self._worst_miss = max(self._worst_miss, abs(self._amount(time) - amount))

    def lag(self, points: Array) -> float:
        self._note_miss()
        shift = self._movement.pose(self._worst_miss)
        return float(np.linalg.norm(points @ shift.rotation.T + shift.position - points, axis=-1).max())

    def sweep(self, fractions: Array) -> tuple[Array, Array]:
        if self.legs() == 1:
            return super().sweep(fractions)
        unique, inverse = np.unique(fractions, return_inverse=True)
        positions, turns = zip(*map(self.at, unique.tolist()), strict=True)
        return np.array(positions)[inverse], matrices(turns)[inverse]

    def legs(self) -> int:
        start, end = self._sensors.step
        change = self._amount(end) - self._amount(start)
        if not change:
            return 1
        turn = math.hypot(*self._movement.turn)
        legs = self._LEGS
        # A stride can hold a whole swing, and the swing need not fill it.
        while turn * abs(change) > self._TURN_IN_A_LEG and legs < self._MOST_LEGS:
            amounts = [self._amount(start + (end - start) * leg / legs) for leg in range(legs + 1)]
            change = max(abs(after - before) for before, after in pairwise(amounts))
            if turn * change > self._TURN_IN_A_LEG:
                legs *= 2
        return legs

    def gearing(self, middle: Vector, radius: float) -> float:
        movement = self._movement
        arm = math.hypot(*movement.pivot) if movement.level else math.dist(middle, movement.pivot) + radius
        return math.hypot(*movement.slide) + arm * sum(map(abs, movement.turn))

    def slides(self) -> Array | None:
        return None if any(self._movement.turn) else self._LONGEST_SLIDE * np.abs(self._movement.slide)

    def enclosing(self, middle: Vector, radius: float) -> tuple[Vector, float]:
        movement = self._movement
        radius += self._LONGEST_SLIDE * math.hypot(*movement.slide)
        if movement.level:
            return middle, radius + 2 * math.hypot(*movement.pivot)
        if any(movement.turn):
            return movement.pivot, radius + math.dist(middle, movement.pivot)
        return middle, radius
