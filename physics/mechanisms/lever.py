"""A mechanical part that is driven between two ends in a set time: a signal's arm, a knife's links."""

import numpy as np

from lineside.physics.ramp import Ramp
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.results.traces import Trace


class Lever:
    """Its position runs from 0, at rest, to 1, pulled."""

    def __init__(self, clock: Clock, trace: Trace, pull_time: float, return_time: float) -> None:
        self._clock, self._trace = clock, trace
        self._times = return_time, pull_time
        self._ramp = Ramp()
        trace.jump_to(0.0, 0.0)

    def pull(self, pulled: bool, at_once: bool = False) -> None:
        now, duration = self._clock.now, 0.0 if at_once else self._times[pulled]
        start = self._ramp.at(now)
        self._ramp.aim(now, float(pulled), 1 / duration if duration else np.inf)
        self._trace.extend(np.array([now, now + abs(pulled - start) * duration]), np.array([start, pulled]))

    def positions(self, times: Array) -> Array:
        return np.array([self._ramp.at(time) for time in times.tolist()])
