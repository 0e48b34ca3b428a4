"""The recorded poses of a run's cars."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, Vector, matrices
from lineside.world.schema.members import BODY, Member

POSE_COLUMNS = 7
"""A position and a quaternion."""
CAR_COLUMNS = 22
"""Position and quaternion of the body's centre of mass, the front bogie and the rear bogie; then the wheels' angle."""


class CarPose(NamedTuple):
    """A car's body and bogies in the world, and the angle in radians that its wheels have turned."""

    body: Pose
    bogies: tuple[Pose, Pose]
    wheel_angle: float
    axles: tuple[Pose, ...] = ()
    """From the front, without their spin. Left out if they are rigid in their bogies and carry no part."""

    def of(self, member: Member) -> Pose:
        """The pose of one of its members."""
        if member.kind == "body":
            return self.body
        return self.bogies[member.number] if member.kind == "bogie" else self.axles[member.number]


def _blended(start: Array, end: Array, fraction: float) -> list[Pose]:
    """Rows of a position and a quaternion, at a fraction of the way from one frame to the next."""
    # A quaternion and its negative are one rotation; blend with the nearer of the two.
    signs = np.where((start[:, 3:] * end[:, 3:]).sum(axis=-1, keepdims=True) < 0, -1, 1)
    blend = start + fraction * (np.hstack((end[:, :3], signs * end[:, 3:])) - start)
    return list(map(Pose, blend[:, :3], matrices(blend[:, 3:])))


class Motion:
    """Frames of every car's pose: for each time, `CAR_COLUMNS` values for each car."""

    def __init__(
        self,
        cars: Sequence[str],
        times: Iterable[float] = (),
        values: Iterable[float] = (),
        axles: Mapping[str, int] | None = None,
    ) -> None:
        self.cars = list(cars)
        self.times = array("d", times)
        self.values = array("d", values)
        self.axles = dict(axles or {})
        """The cars whose axles' poses are kept too, each with its number of axles."""
        self.axle_values = array("d")
        """For each time, `POSE_COLUMNS` values for each of those axles."""

    def add(self, time: float, values: Iterable[float], axle_values: Iterable[float] = ()) -> None:
        self.times.append(time)
        self.values.extend(values)
        self.axle_values.extend(axle_values)

    def has(self, car: str, member: Member) -> bool:
        """Whether it holds the poses of that member of that car."""
        count = {"body": 1, "bogie": 2, "axlebox": self.axles.get(car, 0)}[member.kind]
        return car in self.cars and 0 <= member.number < count

    def at(self, time: float) -> dict[str, CarPose]:
        """Between two frames, poses are blended as the sensors blend them."""
        if not self.cars:
            return {}
        last = len(self.times) - 1
        low = min(max(bisect_right(self.times, time) - 1, 0), max(last - 1, 0))
        high = min(low + 1, last)
        span = self.times[high] - self.times[low]
        fraction = min(max((time - self.times[low]) / span, 0.0), 1.0) if span else 0.0
        width = len(self.cars) * CAR_COLUMNS
        before, after = (np.reshape(self.values[i * width : (i + 1) * width], (-1, CAR_COLUMNS)) for i in (low, high))
        angles = before[:, -1] + fraction * (after[:, -1] - before[:, -1])
        start, end = (frame[:, :-1].reshape(-1, POSE_COLUMNS) for frame in (before, after))
        blended = _blended(start, end, fraction)
        axles = self._axles_between(low, high, fraction)
        poses = {}
        for index, name in enumerate(self.cars):
            body, front, rear = blended[3 * index : 3 * index + 3]
            poses[name] = CarPose(body, (front, rear), float(angles[index]), axles.get(name, ()))
        return poses

    def _axles_between(self, low: int, high: int, fraction: float) -> dict[str, tuple[Pose, ...]]:
        if not self.axles:
            return {}
        width = sum(self.axles.values()) * POSE_COLUMNS
        start, end = (
            np.reshape(self.axle_values[i * width : (i + 1) * width], (-1, POSE_COLUMNS)) for i in (low, high)
        )
        poses = iter(_blended(start, end, fraction))
        return {car: tuple(islice(poses, count)) for car, count in self.axles.items()}

    def path(self, car: str, point: Vector, member: Member = BODY) -> Array:
        """Where a point of one of a car's members is in every frame."""
        if member.kind == "axlebox":
            first = sum(islice(self.axles.values(), list(self.axles).index(car)))
            frames = np.array(self.axle_values).reshape(len(self.times), -1, POSE_COLUMNS)[:, first + member.number]
        else:
            column = 0 if member.kind == "body" else POSE_COLUMNS * (1 + member.number)
            cars = np.array(self.values).reshape(len(self.times), -1, CAR_COLUMNS)
            frames = cars[:, self.cars.index(car), column : column + POSE_COLUMNS]
        return np.asarray(frames[:, :3] + matrices(frames[:, 3:]) @ point)
