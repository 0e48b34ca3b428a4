"""Notes when a train's ends go by a point of the track. For scripts and checks: no device may use it."""

import math
from collections.abc import Callable
from functools import partial

from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import Vector, quaternion_of, untransform, vector
from lineside.world.track.network import Place


class PassingDetector:
    """A sensor. `passed` is told the time, and whether it was the leading end."""

    def __init__(self, train: Train, place: Place, passed: Callable[[float, bool], object]) -> None:
        self.place = place
        self._train = train
        pose = place.station().pose()
        self._local = partial(untransform, vector(pose.position), quaternion_of(pose.rotation))
        self._gauge = place.track.gauge
        self._passed = passed
        self._beyond = {direction: self._offset(direction, 0.0)[0] >= 0 for direction in (1, -1)}

    def _offset(self, direction: int, time: float) -> Vector:
        return self._local(self._train.end(direction, time).station()[:3])

    def __call__(self, start: float, end: float) -> float:
        nearest = math.inf
        speed = self._train.speed
        for direction in (1, -1):
            ahead, *aside = self._offset(direction, end)
            nearest = min(nearest, math.hypot(ahead, *aside))
            crossed = self._beyond[direction] != (ahead >= 0)
            self._beyond[direction] = ahead >= 0
            # Far along a curve, an end can change sides without having come by.
            if crossed and math.hypot(*aside) < self._gauge / 2 and abs(ahead) < 2 * abs(speed) * (end - start):
                self._passed(end - abs(ahead / speed), speed * direction > 0)
        return nearest
