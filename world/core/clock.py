"""Simulated time for everything that happens between physics steps."""

import math
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count


class Timer:
    """An action that is waiting on the clock, and can be cancelled."""

    __slots__ = ("action", "is_poll")

    def __init__(self, action: Callable[[], object] | None = None) -> None:
        self.action = action
        self.is_poll = False
        """True for a periodic check, which changes nothing unless some other event has happened."""

    def cancel(self) -> None:
        self.action = None


class Clock:
    """Runs actions in time order, and those at the same time in the order they were set."""

    def __init__(self) -> None:
        self.now = 0.0
        self._queue: list[tuple[float, int, Timer]] = []
        self._order = count()

    def at(self, time: float, action: Callable[[], object]) -> Timer:
        timer = Timer(action)
        heappush(self._queue, (max(time, self.now), next(self._order), timer))
        return timer

    def after(self, delay: float, action: Callable[[], object]) -> Timer:
        return self.at(self.now + delay, action)

    def next_event_time(self) -> float:
        """When the next action is due, leaving out polls."""
        return min((time for time, _, timer in self._queue if timer.action and not timer.is_poll), default=math.inf)

    def run_until(self, time: float) -> None:
        queue = self._queue
        while queue and queue[0][0] <= time:
            self.now, _, timer = heappop(queue)
            if timer.action:
                timer.action()
        self.now = time
