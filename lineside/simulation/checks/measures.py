"""A scenario's own measures between two events, and expectations that a measure lies within limits."""

import math
from collections.abc import Sequence

from lineside.simulation.checks.watch import Evidence, at_time, first_index
from lineside.simulation.resolver import Resolver
from lineside.world.core.units import dimension_of, format_quantity
from lineside.world.results.events import Event, EventPattern, Reading
from lineside.world.results.verdicts import Check
from lineside.world.schema.scenario import Expectation, Interval


class IntervalMeasure:
    """The time, or a train's run, from one event to another."""

    def __init__(self, interval: Interval, resolver: Resolver) -> None:
        self._start, self._end = resolver.pattern(interval.start), resolver.pattern(interval.end)
        self._after_start = interval.after_start
        self._train = resolver.train(interval.run_by) if interval.run_by else None
        self.patterns = [self._start, self._end]
        self.unit = "m" if self._train else "s"

    def _ends(self, events: Sequence[Event]) -> tuple[Event | None, Event | None]:
        first = first_index(self._start, events)
        if first is None:
            return None, None
        candidates = events[first + 1 :] if self._after_start else events
        return events[first], next(filter(self._end.matches, candidates), None)

    def read(self, events: Sequence[Event]) -> Reading | None:
        start, end = self._ends(events)
        if start is None or end is None:
            return None
        if self._train:
            return Reading(end.trains[self._train].distance - start.trains[self._train].distance, self.unit)
        return Reading(end.t - start.t, self.unit)

    def why_missing(self, events: Sequence[Event]) -> str:
        if self._ends(events)[0] is None:
            return f"'{self._start}' did not happen"
        return f"'{self._end}' did not " + (f"follow '{self._start}'" if self._after_start else "happen")

    def why_backwards(self, events: Sequence[Event]) -> str | None:
        """None unless its end came before its start."""
        start, end = self._ends(events)
        if start is None or end is None or end.t >= start.t:
            return None
        return (
            f"its end, '{self._end}' {at_time(end.t)}, came before its start, '{self._start}' {at_time(start.t)}. "
            "To end on the first one after the start, give the measure 'after_start: true'"
        )


class MeasureCheck:
    """A measure must lie between `min` and `max`."""

    def __init__(self, expectation: Expectation, unit: str, interval: IntervalMeasure | None) -> None:
        self._tag = expectation.tag
        self._measure = str(expectation.measure)
        self._interval = interval
        dimension = dimension_of(unit)
        self._min = dimension.read(expectation.min, expectation.min.where) if expectation.min else -math.inf
        self._max = dimension.read(expectation.max, expectation.max.where) if expectation.max else math.inf
        if self._min > self._max:
            raise expectation.refuse("min", "min is above max", "Swap them.")
        limits = {"at least": expectation.min, "at most": expectation.max}
        stated = " and ".join(f"{words} {text}" for words, text in limits.items() if text)
        self.name = expectation.name or f"{self._measure} is {stated}"
        self.patterns = interval.patterns if interval else [EventPattern(self._measure.rpartition(".")[0], "")]

    def judge(self, run: Evidence) -> Check:
        if self._measure not in run.readings:
            reason = f": {self._interval.why_missing(run.events)}" if self._interval else ""
            return Check(self.name, self._tag, passed=False, detail=f"the run gave no such measure{reason}")
        value, unit, _ = run.readings[self._measure]
        shown = format_quantity(value, unit)
        # A `min`, or a `max` that is not above zero, shows that the user has allowed for either order.
        bare_max = self._min == -math.inf and self._max > 0
        if bare_max and self._interval and (why := self._interval.why_backwards(run.events)):
            return Check(self.name, self._tag, passed=False, detail=f"it is {shown}, because {why}")
        margin = min(value - self._min, self._max - value)
        amount = format_quantity(abs(margin), unit)
        verdict = f"with {amount} to spare" if margin >= 0 else f"which is {amount} out"
        return Check(self.name, self._tag, passed=margin >= 0, detail=f"it is {shown}, {verdict}", margin=margin)

    def failed_for_good(self, run: Evidence) -> bool:
        """A measure is known only when the run ends."""
        return False

    def warnings(self, run: Evidence) -> list[str]:
        margin, uncertainty = self.judge(run).margin, run.uncertainties.get(self._measure, 0.0)
        if margin is None or margin >= uncertainty:
            return []
        unit = run.readings[self._measure].unit
        return [
            f"holds by {format_quantity(margin, unit)}, but at this step {self._measure} may be out by "
            f"{format_quantity(uncertainty, unit)}. Shorten simulation.step"
        ]
