"""Runs each sensor only in the steps where it could notice something."""

import math
from collections.abc import Callable, Sequence
from heapq import heappop, heappush

Sensor = Callable[[float, float], float]
"""Senses along the path swept between two times. Returns its distance from the nearest thing that could
affect it, or zero while something can."""


class Sensors:
    """Position is used here only to skip work: a sensor sleeps until trains may have closed that distance."""

    def __init__(self) -> None:
        self.step = 0.0, 0.0
        """The start and end of the step being sensed."""
        self.alarms: dict[Sensor, Callable[[], bool]] = {}
        """For a sensor that something besides trains can concern: asked in every step whether to wake it."""
        self._travel = 0.0
        self._gaps: list[float] = []
        """What each physical sensor last returned."""
        self._queue: list[tuple[float, int, Sensor]] = []

    @property
    def travel(self) -> float:
        """The most that any two things can have closed on each other since the run began, in m."""
        return self._travel

    @property
    def all(self) -> list[Sensor]:
        """Every sensor of the run, in no order."""
        return [sensor for _, _, sensor in self._queue]

    @property
    def clear_run(self) -> float:
        """About how far the trains can run, in m, before a part may sense them or they may collide."""
        # One is called again before its gap has closed by half, unless two trains are closing on each other.
        return min(self._gaps, default=math.inf) / 2

    def register(self, sensors: Sequence[Sensor], physical: int = 0) -> None:
        """Takes all of a run's sensors. Those that are due in one step are called in this order.

        The first so many are `physical`: they are the parts' own, or watch for collisions.
        """
        self._gaps = [0.0] * physical
        self._queue = [(0.0, order, sensor) for order, sensor in enumerate(sensors)]

    def add(self, sensor: Sensor) -> None:
        """Takes one more, which is called after those that it already has."""
        heappush(self._queue, (self._travel, len(self._queue), sensor))

    def quiet_for(self, fastest: float) -> float:
        """The time before any sensor is due, if no car goes faster than this."""
        return (self._queue[0][0] - self._travel) / (2.5 * fastest) if self._queue and fastest else math.inf

    def wake_all(self) -> None:
        """Makes every sensor due, after something that distance did not foretell. One that has finished stays so."""
        self._queue = sorted((due if due == math.inf else 0.0, order, sensor) for due, order, sensor in self._queue)

    def sense(self, start: float, end: float, fastest: float) -> bool:
        """`fastest` is the highest speed of any car in the step. True if a sensor is within range."""
        # Two trains may close on each other, and a part on a swinging car outruns the car's middle.
        self._travel += 2.5 * fastest * (end - start)
        self.step = start, end
        if self.alarms and (woken := [sensor for sensor, alarm in self.alarms.items() if alarm()]):
            self._queue = sorted((0.0 if sensor in woken else due, order, sensor) for due, order, sensor in self._queue)
        queue = self._queue
        due = []
        busy = False
        while queue and queue[0][0] <= self._travel:
            due.append(heappop(queue))
        for _, order, sensor in due:
            gap = sensor(start, end)
            if order < len(self._gaps):
                self._gaps[order] = gap
            if gap <= 0:
                busy = True
            heappush(queue, (self._travel + gap, order, sensor))
        return busy
