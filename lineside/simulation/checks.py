"""Judges a finished run against the scenario's expectations."""

from collections.abc import Collection, Mapping, Sequence

from lineside.simulation.resolver import Resolver
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.units import dimension_of, format_quantity
from lineside.world.results.events import Event, EventPattern, Reading
from lineside.world.results.verdicts import Check
from lineside.world.schema.document import Text
from lineside.world.schema.scenario import Expectation, Interval

_ACCIDENTS = ("collision", "derailed", "strike", "bottomed")


def _first(pattern: EventPattern, events: Sequence[Event]) -> int | None:
    return next((index for index, event in enumerate(events) if pattern.matches(event)), None)


def _when(event: Event) -> str:
    return f"at {event.t:.4f} s"


def _times(count: int) -> str:
    return "1 time" if count == 1 else f"{count} times"


class _IntervalMeasure:
    def __init__(self, interval: Interval, resolver: Resolver) -> None:
        self._patterns = resolver.pattern(interval.start), resolver.pattern(interval.end)
        self._train = resolver.train(interval.run_by) if interval.run_by else None
        self.unit = "m" if self._train else "s"

    def read(self, events: Sequence[Event]) -> Reading | None:
        first, second = (_first(pattern, events) for pattern in self._patterns)
        if first is None or second is None:
            return None
        start, end = events[first], events[second]
        if self._train:
            return Reading(end.trains[self._train].distance - start.trains[self._train].distance, self.unit)
        return Reading(end.t - start.t, self.unit)


class _MeasureCheck:
    def __init__(self, expectation: Expectation, measure: Text, unit: str) -> None:
        self._expectation = expectation
        self._measure = measure
        self._min = dimension_of(unit).read(expectation.min, expectation.min.where) if expectation.min else None
        self._max = dimension_of(unit).read(expectation.max, expectation.max.where) if expectation.max else None
        if self._min is not None and self._max is not None and self._min > self._max:
            raise expectation.refuse("min", "min is above max", "Swap them.")

    def judge(self, events: Sequence[Event], readings: Mapping[str, Reading]) -> Check:
        expectation = self._expectation
        limits = [
            f"{word} {text}" for word, text in (("at least", expectation.min), ("at most", expectation.max)) if text
        ]
        name = expectation.name or f"{self._measure} is {' and '.join(limits)}"
        if self._measure not in readings:
            return Check(name, expectation.tag, passed=False, detail="the run gave no such measure")
        value, unit, _ = readings[self._measure]
        margins = []
        if self._min is not None:
            margins.append(value - self._min)
        if self._max is not None:
            margins.append(-(value - self._max))
        margin = min(margins)
        amount = format_quantity(abs(margin), unit)
        verdict = f"with {amount} to spare" if margin >= 0 else f"which is {amount} out"
        detail = f"it is {format_quantity(value, unit)}, {verdict}"
        return Check(name, expectation.tag, passed=margin >= 0, detail=detail, margin=margin)


class _EventCheck:
    def __init__(self, expectation: Expectation, resolver: Resolver) -> None:
        self._expectation = expectation
        texts = expectation.order or [text for text in (expectation.event, expectation.never) if text]
        self.patterns = [resolver.pattern(text) for text in texts]
        self._count = 0 if expectation.never else expectation.count
        self.expects_events = self._count != 0
        self._since = resolver.time_or_event(expectation.since) if expectation.since else None
        self._before = resolver.time_or_event(expectation.before) if expectation.before else None

    def judge(self, events: Sequence[Event], readings: Mapping[str, Reading]) -> Check:
        expectation = self._expectation
        name = ", then ".join(map(str, self.patterns))
        if self._count == 0:
            name = f"never {name}"
        elif self._count is not None:
            name += f" {_times(self._count)}"
        if expectation.since:
            name += f" since {expectation.since}"
        if expectation.before:
            name += f" before {expectation.before}"
        passed, detail = self._outcome(events)
        return Check(expectation.name or name, expectation.tag, passed=passed, detail=detail)

    def failed_for_good(self, events: Sequence[Event], now: float) -> bool:
        """Whether it has failed in a way that nothing later can mend."""
        seen = self._watched(events)
        if seen is None:
            return False
        if self._count is not None and sum(map(self.patterns[0].matches, seen)) > self._count:
            return True
        if isinstance(self._before, EventPattern):
            closed = len(seen) < len(self._watched(events, to_the_end=True) or ())
        else:
            closed = self._before is not None and now > self._before
        return closed and not self._outcome(events)[0]

    def _watched(self, events: Sequence[Event], to_the_end: bool = False) -> Sequence[Event] | None:
        """Those between `since` and `before`; None if the first never came."""
        if isinstance(self._since, EventPattern):
            index = _first(self._since, events)
            if index is None:
                return None
            events = events[index + 1 :]
        elif self._since is not None:
            events = [event for event in events if event.t >= self._since]
        if to_the_end:
            return events
        if isinstance(self._before, EventPattern):
            events = events[: _first(self._before, events)]
        elif self._before is not None:
            events = [event for event in events if event.t <= self._before]
        return events

    def _outcome(self, everything: Sequence[Event]) -> tuple[bool, str]:
        events = self._watched(everything)
        if events is None:
            return False, f"'{self._since}' never happened"
        if self._count is not None:
            found = [event for event in events if self.patterns[0].matches(event)]
            passed = len(found) == self._count
            if found:
                return passed, f"{_times(len(found))}, first {_when(found[0])}"
            return passed, "" if passed else "it did not happen"
        last = None
        for pattern in self.patterns:
            index = _first(pattern, events)
            if index is None:
                if last:
                    return False, f"'{pattern}' did not follow '{last.source} {last.kind}'"
                return False, f"'{pattern}' did not happen"
            last = events[index]
            events = events[index + 1 :]
        return True, _when(last) if last else ""


class Judge:
    """Reads the expectations before the run, so that a mistake in one costs no waiting."""

    def __init__(
        self,
        resolver: Resolver,
        expectations: Sequence[Expectation],
        intervals: Mapping[Text, Interval],
        reported: Sequence[Text],
        has_trains: bool,
    ) -> None:
        units = resolver.measure_units()
        self._intervals = {str(name): _IntervalMeasure(interval, resolver) for name, interval in intervals.items()}
        for name, interval in intervals.items():
            if name in units:
                raise interval.refuse("", f"a part already has the measure '{name}'", "Choose another name.")
        units |= {name: interval.unit for name, interval in self._intervals.items()}
        for name in (*reported, *(entry.measure for entry in expectations if entry.measure)):
            if name not in units:
                raise InputError(name.where, f"there is no measure '{name}'", suggest(name, units))
        self._checks = [
            _MeasureCheck(entry, entry.measure, units[entry.measure]) if entry.measure else _EventCheck(entry, resolver)
            for entry in expectations
        ]
        self._has_trains = has_trains
        self.units = units

    def intervals(self, events: Sequence[Event]) -> dict[str, Reading]:
        """Returns the scenario's own measures, leaving out any whose events did not both happen."""
        readings = {name: interval.read(events) for name, interval in self._intervals.items()}
        return {name: reading for name, reading in readings.items() if reading}

    def verdicts(self, events: Sequence[Event], readings: Mapping[str, Reading]) -> list[Check]:
        """Judges every expectation, and adds the check for accidents if there are trains."""
        checks = [check.judge(events, readings) for check in self._checks]
        return [*checks, self._no_accident(events)] if self._has_trains else checks

    def failed_for_good(self, events: Sequence[Event], now: float, tags: Collection[str]) -> list[Check]:
        """The checks with these tags that have failed for good."""
        watched = [
            check for check in self._checks if isinstance(check, _EventCheck) and check.failed_for_good(events, now)
        ]
        checks = [check.judge(events, {}) for check in watched]
        if self._has_trains:
            checks.append(self._no_accident(events))
        return [check for check in checks if not check.passed and check.tag in tags]

    def _no_accident(self, events: Sequence[Event]) -> Check:
        """Every case gets this check. A case that expects an accident is excused that kind."""
        wanted = [check for check in self._checks if isinstance(check, _EventCheck) and check.expects_events]
        excused = {pattern.kind for check in wanted for pattern in check.patterns}.intersection(_ACCIDENTS)
        accidents = [event for event in events if event.kind in _ACCIDENTS and event.kind not in excused]
        detail = "; ".join(f"{e.source} {e.kind} {_when(e)} ({e.detail})" for e in accidents[:3])
        name = "no other accident" if excused else "no collision, derailment or strike"
        return Check(name, "safety", passed=not accidents, detail=detail)
