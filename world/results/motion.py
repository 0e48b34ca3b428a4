"""The recorded poses of a run's cars."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, Vector, matrices

CAR_COLUMNS = 22
"""Position and quaternion of the body's centre of mass, the front bogie and the rear bogie; then the wheels' angle."""


class CarPose(NamedTuple):
    """A car's body and bogies in the world, and the angle in radians that its wheels have turned."""

    body: Pose
    bogies: tuple[Pose, Pose]
    wheel_angle: float


class Motion:
    """Frames of every car's pose: for each time, `CAR_COLUMNS` values for each car."""

    def __init__(self, cars: Sequence[str], times: Iterable[float] = (), values: Iterable[float] = ()) -> None:
        self.cars = list(cars)
        self.times = array("d", times)
        self.values = array("d", values)

    def add(self, time: float, values: Iterable[float]) -> None:
        self.times.append(time)
        self.values.extend(values)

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
        start, end = (frame[:, :-1].reshape(-1, 3, 7) for frame in (before, after))
        # A quaternion and its negative are one rotation; blend with the nearer of the two.
        end[..., 3:] *= np.where((start[..., 3:] * end[..., 3:]).sum(axis=-1, keepdims=True) < 0, -1, 1)
        blend = start + fraction * (end - start)
        poses = {}
        for name, positions, rotations, angle in zip(
            self.cars, blend[..., :3], matrices(blend[..., 3:]), angles, strict=True
        ):
            body, front, rear = map(Pose, positions, rotations)
            poses[name] = CarPose(body, (front, rear), float(angle))
        return poses

    def path(self, car: str, point: Vector) -> Array:
        """Where a point of a car's body is in every frame."""
        frames = np.array(self.values).reshape(len(self.times), -1, CAR_COLUMNS)[:, self.cars.index(car)]
        return np.asarray(frames[:, :3] + matrices(frames[:, 3:7]) @ point)
