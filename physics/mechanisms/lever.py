"""A mechanical part that is driven between two ends in a set time, such as a signal's arm."""

import numpy as np

from lineside.physics.ramp import Ramp
from lineside.world.core.clock import Clock
from lineside.world.results.traces import Trace


class Lever:
    """Moves at a steady rate between 0, at rest, and 1, pulled. A full stroke's times are in s."""

    def __init__(self, clock: Clock, trace: Trace, pull_time: float, return_time: float) -> None:
        self._clock = clock
        self._trace = trace
        self._pull_time = pull_time
        self._return_time = return_time
        self._ramp = Ramp()
        trace.jump_to(0.0, 0.0)

    def pull(self, pulled: bool, at_once: bool = False) -> None:
        """Starts it towards one end, from wherever it is."""
        now = self._clock.now
        if at_once:
            duration = 0.0
        elif pulled:
            duration = self._pull_time
        else:
            duration = self._return_time
        start = self._ramp.at(now)
        target = 1.0 if pulled else 0.0
        self._ramp.aim(now, target, 1 / duration if duration else np.inf)
        arrival = now + abs(target - start) * duration
        self._trace.extend(np.array([now, arrival]), np.array([start, target]))
