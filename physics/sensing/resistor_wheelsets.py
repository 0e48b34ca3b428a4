"""Which pairs of running rails are joined by wheelsets that have a resistor between their wheels."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread, TreadWatch
from lineside.physics.vehicle.car import Car
from lineside.world.core.clock import Clock


class Bridge(NamedTuple):
    """A wheelset of `resistance` ohms with a wheel on each of two rails. Their sides are as the track is measured."""

    left: Conductor
    right: Conductor
    resistance: float


def resistors_of(car: Car) -> dict[int, float]:
    """The ohms of each of a car's axles that is neither solid nor insulated."""
    resistances = {axle: car.vehicle.resistance_of_axle(axle) for axle in range(len(car.wheelsets))}
    return {axle: ohms for axle, ohms in resistances.items() if 0 < ohms < math.inf}


def watch_bridges(
    cars: Iterable[Car], rails: Sequence[Conductor], clock: Clock, changed: Callable[[list[Bridge]], object]
) -> list[Sensor]:
    """Returns a sensor for each car. `changed` is given every `Bridge`, at first and as wheels come and go."""
    bridges: dict[Car, list[Bridge]] = {}

    def touched(car: Car, treads: frozenset[Tread]) -> None:
        under = {(tread.axle, tread.conductor.rail): tread.conductor for tread in treads}
        bridges[car] = [
            Bridge(under[axle, 1], under[axle, -1], ohms)
            for axle, ohms in resistors_of(car).items()
            if (axle, 1) in under and (axle, -1) in under
        ]
        changed([bridge for own in bridges.values() for bridge in own])

    return [TreadWatch(car, rails, clock, partial(touched, car)) for car in cars]
