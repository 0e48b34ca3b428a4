"""The least distance between what a train carries and what it passes, and the strikes where that is nil.

A strike must be known in the step that it happens, but the least distance only when the run is read. So each step only
proves that nothing can have touched, and notes the pose. The noted paths are searched later, nearest first.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Path
from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import Vector, transform, vector

HORIZON = 20.0
"""Metres at full size. What stays further off than this is not measured."""
TOLERANCE = 5e-5
"""Metres at full size, to which a least distance is found."""
MOST_NOTED = 2000
"""Poses that may wait to be searched."""
NEXT_STEP = 1e-12
"""As a sensor's gap: due again once anything has moved, without asking for short steps."""

Strike = Callable[[Solid, Solid, float], object]
"""Takes the solid on the train, the one that it met, and the time."""


class Nearest(NamedTuple):
    """Two solids at their nearest: their distance in m, their names, the time, and the point in the world."""

    distance: float
    solids: tuple[str, str]
    time: float
    point: Vector


class Clearance:
    """One measure of a least distance."""

    def __init__(self, scale: float) -> None:
        self.limit = HORIZON / scale
        """Only a distance under this would be news."""
        self.tolerance = TOLERANCE / scale
        self.expected = math.inf
        """The least gap that anything in its way has seemed likely to pass at."""
        self.complete = True
        """False if a shortcut has left out motion on which it depends."""
        self.gatherers: list[Callable[[], object]] = []
        """Each hands in, by `defer`, whatever it has noted so far."""
        self._nearest: Nearest | None = None
        self._searches: list[tuple[float, Callable[[], object]]] = []
        self._noted = 0

    def forgo(self) -> None:
        """Gives up the measure, so that only strikes are looked for."""
        self.limit = self.expected = 0.0
        self.complete = False

    def note(self, nearest: Nearest) -> None:
        if nearest.distance < self.limit:
            self.limit = nearest.distance
            self._nearest = nearest

    def defer(self, bound: float, poses: int, search: Callable[[], object]) -> None:
        """Keeps a search that can find nothing nearer than `bound`, until it is needed or many poses are waiting."""
        if self.complete and bound < self.limit - self.tolerance:
            self._searches.append((bound, search))
            self._noted += poses
            if self._noted > MOST_NOTED:
                self.search()

    def search(self) -> None:
        """Makes the searches that are waiting."""
        searches, self._searches, self._noted = self._searches, [], 0
        for bound, search in sorted(searches, key=lambda entry: entry[0]):
            if bound < self.limit - self.tolerance:
                search()

    def nearest(self) -> Nearest | None:
        """So far in the run."""
        if not self.complete:
            return None
        for gather in self.gatherers:
            gather()
        self.search()
        return self._nearest


def dive_allowance(train: Train, scale: float) -> float:
    """More than its cars' ends can sink as it changes speed, in m: three times the steady m a h L / (k b²), or 30 mm.

    The acceleration a is the hardest that either of its brakes, or its motors, can give.
    """
    vehicles = [car.vehicle for car in train.cars]
    under_power = sum(vehicle.greatest_effort for vehicle in vehicles) / train.inertia
    dives = []
    for vehicle in vehicles:
        force = vehicle.laden_mass * max(vehicle.emergency_brake, vehicle.service_brake, under_power)
        pitch_rate = vehicle.spring_rate * vehicle.bogie_spacing**2
        dives.append(force * vehicle.centre_of_mass * vehicle.length / pitch_rate)
    return max(3 * max(dives), 0.03 / scale)


class PoseLog:
    """The poses of consecutive steps, and a distance that nothing came within."""

    def __init__(self) -> None:
        self.times: list[float] = []
        self.poses: list[FramePose] = []
        self.world: list[FramePose] = []
        """Of the still cluster."""
        self.bound = math.inf

    def add(self, time: float, pose: FramePose, world: FramePose) -> None:
        self.times.append(time)
        self.poses.append(pose)
        self.world.append(world)

    @cached_property
    def path(self) -> Path:
        return Path.through(self.times, self.poses)

    def in_the_world(self, point: Vector, time: float) -> Vector:
        """Where a point of the still cluster was."""
        after = min(max(bisect_left(self.times, time), 1), len(self.times) - 1)
        early, late = (np.array(transform(*self.world[index], point)) for index in (after - 1, after))
        step = self.times[after] - self.times[after - 1]
        return vector(early + (late - early) * (time - self.times[after - 1]) / (step or 1.0))
