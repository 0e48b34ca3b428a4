"""The base of sensors that work out a whole step at once, and then tell each change at its own instant."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from lineside.physics.sensing.neighbours import Neighbours
from lineside.physics.sensing.sensors import Sensors
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock, Timer

T = TypeVar("T")


class SweptWatch(Generic[T]):
    """A sensor. A subclass gives `_look`, and lists the `_neighbours` that could affect it."""

    def __init__(self, clock: Clock, sensors: Sensors, changed: Callable[[T], object]) -> None:
        self._clock = clock
        self._sensors = sensors
        self._changed = changed
        self._neighbours: list[Neighbours] = []
        self._told: T | None = None
        self._changes: list[Timer] = []

    def _look(self, since: float) -> float:
        """Senses from a fraction of the last step to its end, and calls `_announce`. Returns the sensor's gap."""
        raise NotImplementedError

    def settle(self) -> None:
        """Senses things as they stand before the run."""
        self._look(1.0)
        self._set_alarm()

    def _set_alarm(self) -> None:
        if any(each.has_mechanisms for each in self._neighbours):
            self._sensors.alarms[self] = lambda: any(each.stirred() for each in self._neighbours)

    def __call__(self, start: float, end: float) -> float:
        return self._look(0.0)

    def look_again(self) -> None:
        """Senses the rest of the step afresh, because a mechanism has set off in the middle of it."""
        if any(each.has_mechanisms for each in self._neighbours):
            self._look_on()

    def _look_on(self) -> None:
        start, end = self._sensors.step
        self._look(min((self._clock.now - start) / (end - start), 1.0) if end > start else 1.0)

    def _times(self, moments: Array) -> Array:
        """Of shares of what is left of the step. The first is the present, and the last the step's end."""
        now, end = self._clock.now, self._sensors.step[1]
        times = np.minimum(now + moments * (end - now), end)
        times[0], times[-1] = now, end
        return times

    def _announce(self, changes: Iterable[tuple[float, T]]) -> None:
        """Takes what is so from each of some times on, in place of all that it had yet to tell."""
        for timer in self._changes:
            timer.cancel()
        self._changes = []
        for time, value in changes:
            if time > self._clock.now:
                self._changes.append(self._clock.at(time, partial(self._tell, value)))
            else:
                self._tell(value)

    def _tell(self, value: T) -> None:
        if value != self._told:
            self._told = value
            self._changed(value)


def corners(times: Array, values: Array) -> tuple[Array, Array]:
    """The same line, without the points inside its level stretches."""
    moves = np.diff(values) != 0
    kept = np.concatenate(([True], moves[:-1] | moves[1:], [True]))
    return times[kept], values[kept]
