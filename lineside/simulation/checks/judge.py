"""Gives the verdict on each of a case's expectations, and on accidents."""

from collections.abc import Collection, Mapping, Sequence

from lineside.devices.base.rating import RATING_EVENTS
from lineside.simulation.checks.events import EventCheck
from lineside.simulation.checks.invariants import InvariantCheck
from lineside.simulation.checks.measures import IntervalMeasure, MeasureCheck
from lineside.simulation.checks.watch import AN_INSTANT, Evidence, at_time
from lineside.simulation.resolver import Resolver
from lineside.world.core.errors import InputError, suggest
from lineside.world.results.events import Event, Reading
from lineside.world.results.verdicts import Check
from lineside.world.schema.document import Text
from lineside.world.schema.scenario import Expectation, Interval

_ACCIDENTS = ("collision", "derailed", "strike", "bottomed")
NO_OTHER_ACCIDENT = "no other accident"
_MOST_LISTED = 3


class Judge:
    """Reads the expectations before the run, so that a mistake in one costs no waiting."""

    def __init__(
        self,
        resolver: Resolver,
        expectations: Sequence[Expectation],
        intervals: Mapping[Text, Interval],
        reported: Sequence[Text],
        has_trains: bool,
        optional: Mapping[str, str],
        rated: Collection[str],
    ) -> None:
        """`optional` gives the units of the measures that a run works out only when they are named.

        `rated` has the id of each part whose contacts are given a rating.
        """
        self.units = resolver.measure_units()
        self._intervals = {str(name): IntervalMeasure(interval, resolver) for name, interval in intervals.items()}
        for name, interval in intervals.items():
            if name in self.units:
                raise interval.refuse("", f"a part already has the measure '{name}'", "Choose another name.")
        self.units |= {name: interval.unit for name, interval in self._intervals.items()}
        self.optional = {name: unit for name, unit in optional.items() if name not in self.units}
        """Those of them whose names no part's measure, and none of the scenario's own, has taken."""
        self.units |= self.optional
        for name in (*reported, *(entry.measure for entry in expectations if entry.measure)):
            if name not in self.units:
                raise InputError(name.where, f"there is no measure '{name}'", suggest(name, self.units))
        self._checks = [self._check_for(expectation, resolver) for expectation in expectations]
        self._has_trains = has_trains
        expected = [pattern for check in self._checks if isinstance(check, EventCheck) for pattern in check.expected]
        self._rated = rated
        self._expected_overloads = {pattern.source for pattern in expected if pattern.kind in RATING_EVENTS}
        self._expected_accidents = [pattern for pattern in expected if pattern.kind in _ACCIDENTS]

    def _check_for(self, expectation: Expectation, resolver: Resolver) -> EventCheck | InvariantCheck | MeasureCheck:
        if measure := expectation.measure:
            return MeasureCheck(expectation, self.units[measure], self._intervals.get(measure))
        if expectation.never or expectation.always or expectation.count == 0:
            return InvariantCheck(expectation, resolver)
        return EventCheck(expectation, resolver)

    def named_ids(self) -> set[str]:
        """Returns the id of everything that an expectation speaks of."""
        return {name for check in self._checks for pattern in check.patterns for name in pattern.ids}

    def intervals(self, events: Sequence[Event]) -> dict[str, Reading]:
        """Returns the scenario's own measures, leaving out any whose events did not both happen."""
        readings = {name: interval.read(events) for name, interval in self._intervals.items()}
        return {name: reading for name, reading in readings.items() if reading}

    def verdicts(self, run: Evidence) -> list[Check]:
        """Judges every expectation, and adds the checks for overloads and accidents if there can be any."""
        checks = [check.judge(run) for check in self._checks]
        if self._rated:
            checks.append(self._no_overload(run.events))
        return [*checks, self._no_accident(run.events)] if self._has_trains else checks

    def failed_for_good(self, run: Evidence, tags: Collection[str]) -> list[Check]:
        """The checks with these tags that have failed in a way that nothing later can mend."""
        checks = [check.judge(run) for check in self._checks if check.failed_for_good(run)]
        if self._rated:
            checks.append(self._no_overload(run.events))
        if self._has_trains:
            checks.append(self._no_accident(run.events))
        return [check for check in checks if not check.passed and check.tag in tags]

    def warnings(self, run: Evidence) -> list[str]:
        """Says where an expectation that holds has shown less than it seems to."""
        held = [check for check in self._checks if check.judge(run).passed]
        found = [f"'{check.name}' {warning}" for check in held for warning in check.warnings(run)]
        if unforeseen := self._excused_but_not_expected(run.events):
            found.append(f"an accident of a kind that the case expects also befell others: {_list(unforeseen)}")
        return found

    def _no_overload(self, events: Sequence[Event]) -> Check:
        """A part that the case expects to be overloaded or welded is excused."""
        watched = set(self._rated) - self._expected_overloads
        overloads = [event for event in events if event.kind == "overloaded" and event.source in watched]
        name = "no other contact is overloaded" if self._expected_overloads else "no contact is overloaded"
        return Check(name, "safety", passed=not overloads, detail=_list(overloads))

    def _no_accident(self, events: Sequence[Event]) -> Check:
        """Every case gets this check. A case that expects an accident is excused that kind."""
        excused = {pattern.kind for pattern in self._expected_accidents}
        accidents = [event for event in events if event.kind in _ACCIDENTS and event.kind not in excused]
        name = NO_OTHER_ACCIDENT if excused else "no collision, derailment or strike"
        return Check(name, "safety", passed=not accidents, detail=_list(accidents))

    def _excused_but_not_expected(self, events: Sequence[Event]) -> list[Event]:
        """The other train in an expected collision reports it at the same instant, and is not listed."""
        kinds = {pattern.kind for pattern in self._expected_accidents}
        excused = [event for event in events if event.kind in kinds]
        times = [event.t for event in excused if any(pattern.matches(event) for pattern in self._expected_accidents)]
        return [event for event in excused if all(abs(event.t - time) > AN_INSTANT for time in times)]


def _list(accidents: Sequence[Event]) -> str:
    return "; ".join(f"{e.source} {e.kind} {at_time(e.t)} ({e.detail})" for e in accidents[:_MOST_LISTED])
