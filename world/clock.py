"""Simulated time for everything that happens between physics steps."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count


class Timer:
    __slots__ = ("action",)

    def __init__(self, action: Callable[[], object] | None = None) -> None:
        self.action = action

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

    def pending(self) -> int:
        return sum(timer.action is not None for _, _, timer in self._queue)

    def run_until(self, time: float) -> None:
        queue = self._queue
        while queue and queue[0][0] <= time:
            self.now, _, timer = heappop(queue)
            if timer.action:
                timer.action()
        self.now = time
