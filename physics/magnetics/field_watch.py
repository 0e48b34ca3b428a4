"""Tells a part, to the instant, when the field along one axis crosses any of some levels."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lineside.physics.magnetics.field_probe import FieldProbe
from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.sensing.mounts import Mount
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock, Timer
from lineside.world.core.pose import Vector
from lineside.world.results.traces import Trace

_FAINTEST = 0.005
"""Of the greatest level. Sources weaker than this at the part are left out."""


class FieldWatch:
    """A sensor. `levels` are in tesla, rising. `entered` is told each new band: how many levels the field is above."""

    def __init__(
        self,
        clock: Clock,
        trace: Trace,
        mount: Mount,
        axis: Vector,
        sources: Sequence[FieldSource],
        levels: Sequence[float],
        entered: Callable[[int], object],
        blades: float = 0.0,
        traced: Callable[[Array], Array] = lambda field: field,
    ) -> None:
        """`blades` is the length in m of any iron along the axis that gathers the field.

        `traced` turns the field into what the trace is to show.
        """
        self._traced = traced
        self._extremes = 0.0, 0.0
        self._strongest = -1.0
        self.at_strongest: Callable[[float], float] = lambda blades: 0.0
        """Gives the field that blades of any length would have gathered, when it felt its own strongest."""
        self._times = self._field = np.zeros(1)
        """What was last foreseen. A switching may yet take back the part that lies ahead."""
        faintest = _FAINTEST * max(map(abs, levels))
        self.probe = FieldProbe(mount, axis, sources, faintest=faintest, changed=self._plan, blades=blades)
        self._clock = clock
        self._trace = trace
        self._levels = np.array(levels)
        self._entered = entered
        self._band = 0
        self._crossings: list[Timer] = []

    @property
    def peak(self) -> float:
        """The greatest size of the field so far, in tesla."""
        return max(map(abs, self.extremes))

    @property
    def extremes(self) -> tuple[float, float]:
        """The furthest that the field has been below zero and above it, in tesla and with their signs."""
        now = self._clock.now
        field = self._field
        if now < self._times[-1]:
            field = np.append(field[self._times <= now], np.interp(now, self._times, field))
        return min(self._extremes[0], float(field.min())), max(self._extremes[1], float(field.max()))

    def settle(self) -> None:
        """Reads the field as the run starts."""
        self.probe.sweep(0.0, 0.0)
        self._times, self._field = self.probe.field(0.0)
        self._extremes, self._strongest = (0.0, 0.0), -1.0
        self._note_strongest()
        field = float(self._field[0])
        self._trace.jump_to(0.0, float(self._traced(self._field)[0]))
        self._enter(int(self._levels.searchsorted(field, "right")))

    def __call__(self, start: float, end: float) -> float:
        if self.probe.sweep(start, end):
            self._plan()
        return self.probe.gap

    def _plan(self) -> None:
        """Sets a timer for each level that the field crosses in what is left of the step."""
        for timer in self._crossings:
            timer.cancel()
        self._extremes = self.extremes
        self._times, self._field = times, field = self.probe.field(self._clock.now)
        self._trace.extend(times, self._traced(field))
        self._note_strongest()
        self._crossings = [
            self._clock.at(time, partial(self._enter, band)) for time, band in self._find_crossings(times, field)
        ]

    def _note_strongest(self) -> None:
        index = int(np.abs(self._field).argmax())
        if (size := abs(float(self._field[index]))) > self._strongest:
            self._strongest = size
            self.at_strongest = self.probe.frozen(float(self._times[index]))

    def _find_crossings(self, times: Array, field: Array) -> list[tuple[float, int]]:
        bands = self._levels.searchsorted(field, "right")
        found = [] if bands[0] == self._band else [(float(times[0]), int(bands[0]))]
        for index in (bands[1:] != bands[:-1]).nonzero()[0]:
            old, new = int(bands[index]), int(bands[index + 1])
            way = 1 if new > old else -1
            for band in range(old + way, new + way, way):
                fraction = (self._levels[min(band, band - way)] - field[index]) / (field[index + 1] - field[index])
                found.append((float(times[index] + fraction * (times[index + 1] - times[index])), band))
        return found

    def _enter(self, band: int) -> None:
        self._band = band
        self._entered(band)
