"""What a run gives its checks to judge, and the part of it that one expectation watches."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lineside.simulation.resolver import Resolver
from lineside.world.results.events import Event, EventPattern, Reading
from lineside.world.results.states import Period, StateLog
from lineside.world.schema.scenario import Expectation

AN_INSTANT = 1e-9
"""Seconds. Times closer than this are one."""


class Evidence(NamedTuple):
    """A run up to the time `now`."""

    events: Sequence[Event]
    states: StateLog
    readings: Mapping[str, Reading]
    now: float
    uncertainties: Mapping[str, float] = {}
    """How far out a measure may be, where that is known to be more than usual."""


class Watched(NamedTuple):
    """The part of a run between `since` and `before`."""

    period: Period
    events: Sequence[Event]
    opened_by: Event | None


def first_index(pattern: EventPattern, events: Sequence[Event]) -> int | None:
    return next((index for index, event in enumerate(events) if pattern.matches(event)), None)


def at_time(time: float) -> str:
    return f"at {time:.4f} s"


class Watch:
    """An expectation's `since` and `before`."""

    def __init__(self, expectation: Expectation, resolver: Resolver) -> None:
        self._expectation = expectation
        self._since = resolver.time_or_event(expectation.since) if expectation.since else 0.0
        self._before = resolver.time_or_event(expectation.before) if expectation.before else math.inf
        self.patterns = [end for end in (self._since, self._before) if isinstance(end, EventPattern)]

    def __str__(self) -> str:
        """As it follows the rest of an expectation's name."""
        ends = {"since": self._expectation.since, "before": self._expectation.before}
        return "".join(f" {word} {text}" for word, text in ends.items() if text)

    def select(self, run: Evidence) -> Watched | None:
        """None if there was nothing to watch; `why_nothing` then gives the reason."""
        if isinstance(self._since, EventPattern):
            index = first_index(self._since, run.events)
            if index is None:
                return None
            opened_by, events = run.events[index], run.events[index + 1 :]
            start = opened_by.t
        else:
            opened_by, events = None, [event for event in run.events if event.t >= self._since]
            start = self._since
        if isinstance(self._before, EventPattern):
            index = first_index(self._before, events)
            end = math.inf if index is None else events[index].t
            events = events[:index]
        else:
            end = self._before
            events = [event for event in events if event.t <= end]
        if start > min(run.now, end) + AN_INSTANT:
            return None
        return Watched(Period(start, end), events, opened_by)

    def why_nothing(self, run: Evidence) -> str:
        if isinstance(self._since, EventPattern):
            if first_index(self._since, run.events) is None:
                return f"'{self._since}' never happened"
        elif self._since > run.now:
            return f"the case ended at {run.now:.6g} s, before watching was to begin at {self._expectation.since}"
        return f"watching was to end at {self._expectation.before}, before it began"

    def warnings(self, run: Evidence) -> list[str]:
        """Each follows the name of an expectation that held."""
        watched = self.select(run)
        if watched is None:
            return []
        if isinstance(self._before, float) and run.now + AN_INSTANT < self._before < math.inf:
            return [f"was to be watched until {self._expectation.before}, but the case ended at {run.now:.6g} s"]
        return []
