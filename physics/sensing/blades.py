"""The blades of a set of points, which derail any wheel that is on them while they move."""

from collections.abc import Iterable
from functools import partial

from lineside.physics.sensing.conductors import Conductor, spans_within
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread, TreadWatch
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.train import Train
from lineside.world.core.clock import Clock
from lineside.world.track.network import Turnout


class Blades:
    """They run for `length` metres from the toe, along both routes. `watches` are their sensors."""

    def __init__(self, turnout: Turnout, length: float, trains: Iterable[Train], clock: Clock) -> None:
        self._turnout = turnout
        self._carrying: dict[Car, Train] = {}
        rails = [
            Conductor(track, spans_within(track, *sorted((at, at + direction * length))), rail=side)
            for track, at, direction in (turnout.toe, turnout.branch)
            for side in (1, -1)
        ]
        self.watches: list[Sensor] = [
            TreadWatch(car, rails, clock, partial(self._touched, train, car)) for train in trains for car in train.cars
        ]

    def _touched(self, train: Train, car: Car, treads: frozenset[Tread]) -> None:
        if not treads:
            self._carrying.pop(car, None)
            return
        self._carrying[car] = train
        if self._turnout.lie == "moving":
            train.derail(car, f"met {self._turnout.name} in mid-throw")

    def start_moving(self) -> None:
        """Derails what is on them at the present time."""
        for car, train in list(self._carrying.items()):
            train.derail(car, f"had {self._turnout.name} thrown under it")
