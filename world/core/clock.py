"""Simulated time for everything that happens between physics steps."""

import math
from collections.abc import Callable
from heapq import heapify, heappop, heappush
from itertools import count


class Timer:
    """An action that is waiting on the clock, and can be cancelled."""

    __slots__ = ("action", "poll_interval")

    def __init__(self, action: Callable[[], object] | None = None) -> None:
        self.action = action
        self.poll_interval = 0.0
        """The seconds between polls, if it is one: a periodic check that changes nothing unless something else has."""

    def cancel(self) -> None:
        self.action = None


class Clock:
    """Runs actions in time order, and those at the same time in the order they were set."""

    def __init__(self) -> None:
        self.now = 0.0
        self.last_event_time = 0.0
        """When the latest action was run, leaving out polls."""
        self.horizon = 0.0
        """The time that it is running until, at which the trains and the sensors next have their turn."""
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
        return min(
            (time for time, _, timer in self._queue if timer.action and not timer.poll_interval), default=math.inf
        )

    def skip_polls(self, until: float) -> None:
        """Puts each poll off by a whole number of its intervals, to the last that is due by this time."""
        for index, (time, order, timer) in enumerate(self._queue):
            if timer.poll_interval and time < until:
                skipped = (until - time) // timer.poll_interval
                self._queue[index] = time + skipped * timer.poll_interval, order, timer
        heapify(self._queue)

    def pass_to(self, time: float) -> bool:
        """Lets the running action carry on at a later time without a timer, unless something else comes first."""
        if time > self.horizon or (self._queue and self._queue[0][0] <= time):
            return False
        self.now = self.last_event_time = time
        return True

    def run_until(self, time: float) -> None:
        self.horizon = time
        queue = self._queue
        while queue and queue[0][0] <= time:
            self.now, _, timer = heappop(queue)
            if timer.action:
                if not timer.poll_interval:
                    self.last_event_time = self.now
                timer.action()
        self.now = time
