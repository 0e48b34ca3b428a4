"""Expectations that events happen: `event`, with or without `count`, and `order`."""

from lineside.simulation.checks.watch import Evidence, Watch, Watched, at_time, first_index
from lineside.simulation.resolver import Resolver
from lineside.world.results.verdicts import Check
from lineside.world.schema.scenario import Expectation


def count_of_times(count: int) -> str:
    return "1 time" if count == 1 else f"{count} times"


class EventCheck:
    """Only a change is an event, so a state that held all along does not satisfy it."""

    def __init__(self, expectation: Expectation, resolver: Resolver) -> None:
        self._tag = expectation.tag
        self._count = expectation.count
        texts = [expectation.event] if expectation.event else expectation.order
        self.expected = [resolver.pattern(text) for text in texts]
        self._watch = Watch(expectation, resolver)
        self.patterns = [*self.expected, *self._watch.patterns]
        times = "" if self._count is None else f" {count_of_times(self._count)}"
        self.name = expectation.name or f"{', then '.join(map(str, self.expected))}{times}{self._watch}"

    def judge(self, run: Evidence) -> Check:
        watched = self._watch.select(run)
        if watched is None:
            return Check(self.name, self._tag, passed=False, detail=self._watch.why_nothing(run))
        passed, detail = self._in_order(watched) if self._count is None else self._counted(watched)
        return Check(self.name, self._tag, passed=passed, detail=detail)

    def failed_for_good(self, run: Evidence) -> bool:
        """Whether it has failed in a way that nothing later can mend."""
        watched = self._watch.select(run)
        if watched is None:
            return False
        if self._count is not None and sum(map(self.expected[0].matches, watched.events)) > self._count:
            return True
        return watched.period.end < run.now and not self.judge(run).passed

    def warnings(self, run: Evidence) -> list[str]:
        # An event that has come cannot be undone by watching for longer, but a count can.
        return [] if self._count is None else self._watch.warnings(run)

    def _counted(self, watched: Watched) -> tuple[bool, str]:
        found = [event for event in watched.events if self.expected[0].matches(event)]
        if not found:
            return False, "it did not happen"
        return len(found) == self._count, f"{count_of_times(len(found))}, first {at_time(found[0].t)}"

    def _in_order(self, watched: Watched) -> tuple[bool, str]:
        events, last = watched.events, None
        for pattern in self.expected:
            index = first_index(pattern, events)
            if index is None:
                missed = f"follow '{last.source} {last.kind}'" if last else "happen"
                return False, f"'{pattern}' did not {missed}"
            last, events = events[index], events[index + 1 :]
        return True, at_time(last.t) if last else ""
