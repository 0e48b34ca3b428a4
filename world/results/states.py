"""When each state of each part held: `lamp lit` from the event of that name until `lamp dark`."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

BEFORE_THE_RUN = -math.inf


class Period(NamedTuple):
    """A stretch of time, in seconds. One that has not ended has an infinite end."""

    start: float
    end: float = math.inf


class StateLog:
    """The periods of every state, by the id of its part and its own name."""

    def __init__(self) -> None:
        self._periods: dict[tuple[str, str], list[Period]] = defaultdict(list)
        self._departures: dict[tuple[str, str], list[Period]] = defaultdict(list)
        self._exclusive: dict[tuple[str, str], tuple[str, ...]] = {}

    def declare(self, source: str, groups: Iterable[tuple[str, ...]]) -> None:
        """Names a part's states, in groups of which no two hold at once."""
        for group in groups:
            for state in group:
                self._exclusive[source, state] = group

    def is_state(self, source: str, name: str) -> bool:
        return (source, name) in self._exclusive

    def holds(self, source: str, state: str) -> bool:
        periods = self._periods[source, state]
        return bool(periods) and periods[-1].end == math.inf

    def enter(self, source: str, state: str, time: float) -> None:
        """Begins a state and ends the others of its group. An event that names no state is passed over."""
        if not self.is_state(source, state) or self.holds(source, state):
            return
        for other in self._exclusive[source, state]:
            self.leave(source, other, time)
        self._periods[source, state].append(Period(time))

    def leave(self, source: str, state: str, time: float, on_its_way_since: float | None = None) -> None:
        """Ends a state. A part that moves slowly may say since when it had been on its way out of it."""
        if self.holds(source, state):
            if on_its_way_since is not None:
                self._departures[source, state].append(Period(on_its_way_since, time))
            periods = self._periods[source, state]
            ended = periods.pop()._replace(end=time)
            if ended.end > ended.start:
                periods.append(ended)

    def departures(self, source: str, state: str) -> list[Period]:
        """The periods in which the state still held, but the part was on its way out of it."""
        return list(self._departures[source, state])

    def periods(self, source: str, state: str) -> list[Period]:
        """Earliest first."""
        return list(self._periods[source, state])


def overlaps(ours: Iterable[Period], theirs: Iterable[Period]) -> list[Period]:
    """The periods in which both hold. Each list is in order, and so is the result."""
    found = []
    others = iter(theirs)
    other = next(others, None)
    for one in ours:
        while other:
            start, end = max(one.start, other.start), min(one.end, other.end)
            if end > start:
                found.append(Period(start, end))
            if other.end > one.end:
                break
            other = next(others, None)
    return found


def gaps(periods: Iterable[Period]) -> list[Period]:
    """The periods in which none of these holds."""
    found = []
    start = BEFORE_THE_RUN
    for period in [*periods, Period(math.inf)]:
        if period.start > start:
            found.append(Period(start, period.start))
        start = period.end
    return found
