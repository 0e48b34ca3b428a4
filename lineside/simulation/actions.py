"""Carries out a scenario's timed and triggered actions."""

from collections.abc import Callable, Sequence
from functools import partial

from lineside.devices.base.site import Site
from lineside.simulation.resolver import Resolver
from lineside.world.results.events import Event, EventPattern
from lineside.world.schema.document import Text
from lineside.world.schema.scenario import Action, Trigger

Step = Callable[[], object] | float | EventPattern
"""Something to do, a time to wait, or an event to wait for."""
_LEAST_REPEAT = 1e-4
"""Seconds before a repeating action listens again, so that one which causes its trigger cannot stop the clock."""


class ActionRunner:
    """Runs each action's steps in order, pausing wherever one waits for a time or an event."""

    def __init__(self, site: Site, resolver: Resolver) -> None:
        self._clock = site.clock
        self._resolver = resolver
        self._waiting: list[tuple[EventPattern, Callable[[float], None]]] = []
        site.listeners.append(self._on_event)

    def add_action(self, action: Action) -> None:
        """Schedules one of the scenario's actions."""
        self.add(action, [self._step(text) for text in action.do], action.repeat)

    def add(self, trigger: Trigger, steps: Sequence[Step], repeat: bool = False) -> None:
        """Schedules steps to follow a trigger: once, or every time if `repeat`."""
        patterns = [self._resolver.pattern(text) for text in trigger.when]
        sequence: list[Step] = [*patterns, (trigger.at or 0.0) + trigger.after, *steps]
        if repeat:
            sequence += [_LEAST_REPEAT, lambda: self._run(sequence, 0, self._clock.now)]
        self._run(sequence, 0, 0.0)

    def _step(self, text: Text) -> Step:
        verb, _, rest = text.partition(" ")
        if verb == "wait":
            return self._resolver.time_or_event(Text(rest.strip(), text.where))
        return self._resolver.command(text)

    def _run(self, steps: Sequence[Step], index: int, time: float) -> None:
        for position in range(index, len(steps)):
            step = steps[position]
            if isinstance(step, EventPattern):
                self._waiting.append((step, partial(self._resume, steps, position + 1)))
                return
            if isinstance(step, float):
                self._resume(steps, position + 1, time + step)
                return
            step()

    def _resume(self, steps: Sequence[Step], index: int, time: float) -> None:
        self._clock.at(time, partial(self._run, steps, index, time))

    def _on_event(self, event: Event) -> None:
        due = [(pattern, resume) for pattern, resume in self._waiting if pattern.matches(event)]
        for pattern, resume in due:
            self._waiting.remove((pattern, resume))
            resume(event.t)
