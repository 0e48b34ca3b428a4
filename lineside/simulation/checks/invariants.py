"""Expectations that must hold throughout: `never` and `always`, with `while` and `delay`."""

import math

from lineside.simulation.checks.events import count_of_times
from lineside.simulation.checks.presumed import presumed_periods
from lineside.simulation.checks.watch import AN_INSTANT, Evidence, Watch, Watched, at_time
from lineside.simulation.resolver import Resolver
from lineside.world.core.units import format_quantity
from lineside.world.results.events import Event, EventPattern
from lineside.world.results.states import BEFORE_THE_RUN, Period, gaps, overlaps
from lineside.world.results.verdicts import Check
from lineside.world.schema.scenario import Expectation

_ARRIVALS = {"stopped": "started", "started": "stopped", "vacated": "occupied"}
"""States that name an act, each with its opposite. A train that is about to set off has not `stopped`, one that rolls
in has not `started`, and a rail that awaits its first train has not been `vacated`."""
_LATEST_REPORT = 0.5
"""Seconds. A train's stop is reported when its step ends, which may be this long afterwards."""


class InvariantCheck:
    """`never` forbids an event, and the state that it begins. `always` requires a state."""

    def __init__(self, expectation: Expectation, resolver: Resolver) -> None:
        self._tag = expectation.tag
        self._delay = expectation.delay
        self._required = bool(expectation.always)
        # A count of nought is another way to write `never`.
        text = expectation.always or expectation.never or expectation.event
        assert text
        self._subject = resolver.state(text) if self._required else resolver.event_or_state(text)
        self._conditions = [resolver.state(text) for text in expectation.conditions]
        self._watch = Watch(expectation, resolver)
        self._actors = {each.source: resolver.actor(each.source, text) for each in (self._subject, *self._conditions)}
        self._plain_never = not (self._required or self._conditions or self._delay)
        """Only that form may be meant of an event alone, and so only it excuses a state that already holds."""
        self.patterns = [self._subject, *self._conditions, *self._watch.patterns]
        self._while = " and ".join(map(str, self._conditions))
        name = f"{'always' if self._required else 'never'} {self._subject}"
        if self._conditions:
            name += f" while {self._while}"
        name += str(self._watch)
        if self._delay:
            name += f", allowing {format_quantity(self._delay, 's')}"
        self.name = expectation.name or name

    def judge(self, run: Evidence) -> Check:
        watched = self._watch.select(run)
        if watched is None:
            return Check(self.name, self._tag, passed=False, detail=self._watch.why_nothing(run))
        events, breaches = self._forbidden_events(run, watched), self._breaches(run, watched)
        if breaches and (not events or breaches[0].start < events[0].t):
            detail = self._describe(breaches[0], run.now)
        elif events:
            detail = f"{count_of_times(len(events))}, first {at_time(events[0].t)}"
        else:
            return Check(self.name, self._tag, passed=True)
        return Check(self.name, self._tag, passed=False, detail=detail)

    def failed_for_good(self, run: Evidence) -> bool:
        """Whether it has failed in a way that nothing later can mend."""
        watched = self._watch.select(run)
        if watched is None:
            return False
        certain_until = run.now - _LATEST_REPORT
        if any(event.t < certain_until or not self._conditions for event in self._forbidden_events(run, watched)):
            return True
        periods = _periods_of(self._subject, run)
        # A state that has held since watching began may yet be excused, by the way that it ends.
        unended = any(period.start < watched.period.start < period.end == math.inf for period in periods)
        if unended and self._plain_never:
            return False
        return any(breach.start < certain_until for breach in self._breaches(run, watched))

    def warnings(self, run: Evidence) -> list[str]:
        """Each follows the name of an expectation that held."""
        watched = self._watch.select(run)
        if watched is None:
            return []
        found = self._watch.warnings(run)
        if not any(period.start < run.now - AN_INSTANT for period in self._enforced(run, watched)):
            found.append(f"was never put to the test, because {self._why_untested()}")
        elif self._ends_within_delay(run, watched):
            found.append("had yet to follow as the case ended, within its delay. Give the case more time")
        if excused := self._before_arrival(run, watched):
            arrival = f"{self._subject.source} {_ARRIVALS[self._subject.kind]}"
            remedy = f"If you mean that, add 'since: {arrival}'"
            found.append(f"leaves out the time until '{arrival}' {at_time(excused.end)}. {remedy}")
        if departure := self._departure(run, watched):
            lag = format_quantity(departure.end - watched.period.start, "s", 3)
            found.append(f"leaves out its first {lag}, in which the part was on its way. Give a 'delay' to limit that")
        guessed = [(condition, run.now) for condition in self._conditions]
        if not self._required:
            guessed.append((self._subject, watched.period.start))
        doubts = (self._actors[state.source].doubt_about(state.kind, time) for state, time in guessed)
        return [*found, *filter(None, doubts)]

    def _ends_within_delay(self, run: Evidence, watched: Watched) -> bool:
        """Whether only the delay excuses how things stand as the run ends."""
        unexcused = overlaps(self._applicable(run, watched), self._forbidden_periods(run, watched))
        return bool(self._delay) and any(start <= run.now < end for start, end in unexcused)

    def _why_untested(self) -> str:
        if not self._conditions:
            return "no time was left to watch"
        return f"'{self._while}' never held" + (" for longer than the delay" if self._delay else "")

    def _applicable(self, run: Evidence, watched: Watched) -> list[Period]:
        """The watched periods in which every condition holds."""
        periods = [watched.period]
        for condition in self._conditions:
            periods = overlaps(periods, presumed_periods(condition, self._actors[condition.source], run))
        return periods

    def _enforced(self, run: Evidence, watched: Watched) -> list[Period]:
        """The applicable periods, each less the delay."""
        delayed = [Period(start + self._delay, end) for start, end in self._applicable(run, watched)]
        return [period for period in delayed if period.end > period.start]

    def _forbidden_events(self, run: Evidence, watched: Watched) -> list[Event]:
        if self._required:
            return []
        events = [event for event in watched.events if self._subject.matches(event)]
        if self._plain_never:
            return events
        periods = self._enforced(run, watched)
        return [event for event in events if any(start <= event.t < end for start, end in periods)]

    def _forbidden_periods(self, run: Evidence, watched: Watched) -> list[Period]:
        if self._required:
            return gaps(presumed_periods(self._subject, self._actors[self._subject.source], run))
        periods = _periods_of(self._subject, run)
        if self._plain_never and watched.opened_by and self._subject.matches(watched.opened_by):
            # 'never X since X' forbids a second time.
            return [period for period in periods if period.start > watched.period.start]
        if self._before_arrival(run, watched):
            return periods[1:]
        if departure := self._departure(run, watched):
            return [period for period in periods if period.end > departure.end]
        return periods

    def _breaches(self, run: Evidence, watched: Watched) -> list[Period]:
        return [
            breach
            for breach in overlaps(self._forbidden_periods(run, watched), self._enforced(run, watched))
            if breach.end > breach.start + AN_INSTANT and breach.start <= run.now + AN_INSTANT
        ]

    def _before_arrival(self, run: Evidence, watched: Watched) -> Period | None:
        """The time from the start in which a train has yet to set off, stop or reach a rail, if it then does."""
        periods = _periods_of(self._subject, run)
        if not self._plain_never or self._subject.kind not in _ARRIVALS or not periods:
            return None
        first = periods[0]
        arrives = watched.period.start < first.end <= watched.period.end and first.end < math.inf
        return first if first.start == BEFORE_THE_RUN and arrives else None

    def _departure(self, run: Evidence, watched: Watched) -> Period | None:
        """The swing that was already taking the part out of the state as a plain `never` began to watch."""
        if not self._plain_never:
            return None
        departures = run.states.departures(self._subject.source, self._subject.state)
        return next((each for each in departures if each.start < watched.period.start < each.end), None)

    def _describe(self, breach: Period, now: float) -> str:
        end = "the end" if breach.end > now else f"{breach.end:.4f} s"
        return f"'{self._subject}' was {'not ' if self._required else ''}so from {breach.start:.4f} s to {end}"


def _periods_of(pattern: EventPattern, run: Evidence) -> list[Period]:
    return run.states.periods(pattern.source, pattern.state)
