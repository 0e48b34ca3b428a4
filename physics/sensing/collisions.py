"""Reports trains that run into each other or into something fixed."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from lineside.physics.engine import Body
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import Vector
from lineside.world.core.units import format_quantity


class Obstacle(NamedTuple):
    """A body that a train could hit, with a sphere that bounds it. `body` makes it when it is first needed."""

    name: str
    body: Callable[[], Body]
    centre: Vector
    radius: float


class CollisionWatch:
    """A sensor for one train and one other train or obstacle. Bullet finds the contact."""

    def __init__(self, train: Train, other: Train | Obstacle, report: Callable[[str, str, str, float], object]) -> None:
        self._train = train
        self._other = other
        self._trains = [train, other] if isinstance(other, Train) else [train]
        self._report = report
        self._velocities: dict[str, Vector] = {}
        self._close: list[tuple[Obstacle, Obstacle]] = []
        """The pairs that were within reach of each other as the last step ended."""

    def __call__(self, start: float, end: float) -> float:
        other = self._other
        least = math.inf
        self._close = []
        others = [_as_obstacle(car) for car in other.cars] if isinstance(other, Train) else [other]
        ours = [_as_obstacle(car) for car in self._train.cars]
        for car in ours:
            for target in others:
                gap = math.dist(car.centre, target.centre) - car.radius - target.radius
                least = min(least, gap)
                if gap > 0:
                    continue
                depth = car.body().overlap(target.body())
                if depth is not None:
                    self._leave_to_engine()
                    self._collide(car, target, depth, start)
                    self._close = []
                    return math.inf
                self._close.append((car, target))
        margin = max(car.radius for car in ours) / 2 + 2 * self._train.cars[0].run
        if least > margin:
            return least - margin
        trains = self._trains
        for train in trains:
            train.require_engine()
        if any(train.moving for train in trains) or (least <= 0 and len(trains) > 1):
            for train in trains:
                train.keep_awake()
        if least > 0:
            self._velocities = {}
            return least / 100
        self._velocities = {body.name: body.body().state()[2] for body in (*ours, *others)}
        return 0.0

    def _leave_to_engine(self) -> None:
        """Its watch ends at the first collision, and from then on only Bullet keeps the two out of each other."""
        for train in self._trains:
            train.require_engine()
            if train.kinematic_run:
                train.kinematic_run.keep_in_engine(math.inf)

    @property
    def within_reach(self) -> bool:
        """Whether the two may have met in the last step."""
        return bool(self._close)

    def finish(self, end: float) -> None:
        """Reports a collision in the run's last step. Bullet shows it only once it has been stepped again."""
        for car, target in self._close:
            depth = car.body().overlap(target.body())
            if depth is not None and depth >= 0:
                self._collide(car, target, depth, end)
                return

    def _collide(self, car: Obstacle, target: Obstacle, depth: float, time: float) -> None:
        # The velocities are from the step before, which the impact had not yet changed.
        still = (0.0, 0.0, 0.0)
        closing = math.dist(self._velocities.get(car.name, still), self._velocities.get(target.name, still))
        if closing > 0.01:
            time = max(time - depth / closing, 0.0)
        speed = format_quantity(closing, "m/s", 3)
        self._report(self._train.name, "collision", f"with {self._other.name} at {speed}", time)
        if isinstance(self._other, Train):
            self._report(self._other.name, "collision", f"with {self._train.name} at {speed}", time)


def _as_obstacle(car: Car) -> Obstacle:
    vehicle = car.vehicle
    return Obstacle(
        car.name, lambda: car.body, car.position, math.hypot(vehicle.length / 2, vehicle.width / 2, vehicle.height)
    )


def collision_watches(
    trains: Sequence[Train], obstacles: Sequence[Obstacle], report: Callable[[str, str, str, float], object]
) -> list[CollisionWatch]:
    """One for each pair of trains, and for each train with each obstacle."""
    pairs: list[tuple[Train, Train | Obstacle]] = [
        *combinations(trains, 2),
        *((train, obstacle) for train in trains for obstacle in obstacles),
    ]
    return [CollisionWatch(train, other, report) for train, other in pairs]
