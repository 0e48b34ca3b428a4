"""Carries out a scenario's timed and triggered actions and faults, and says which of them never came."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from lineside.simulation.resolver import Resolver
from lineside.simulation.site import Site
from lineside.world.results.events import Event, EventPattern
from lineside.world.schema.document import Text
from lineside.world.schema.scenario import Action, Trigger

Step = Callable[[], object] | float | EventPattern
"""Something to do, a time to wait, or an event to wait for."""
_LEAST_REPEAT = 1e-4
"""Seconds before a repeating action listens again, so that one which causes its trigger cannot stop the clock."""


@dataclass(eq=False)
class _Sequence:
    steps: list[Step]
    to_do: dict[int, str]
    """By its place among the steps, a description of each command that has never been carried out."""
    waiting_for: float | EventPattern = 0.0


class ActionRunner:
    """Runs each action's steps in order, pausing wherever one waits for a time or an event."""

    def __init__(self, site: Site, resolver: Resolver) -> None:
        self._clock = site.clock
        self._resolver = resolver
        self._sequences: list[_Sequence] = []
        self._waiting: list[tuple[EventPattern, Callable[[float], None]]] = []
        site.listeners.append(self._on_event)

    def add_action(self, action: Action) -> None:
        """Schedules one of the scenario's actions."""
        sequence = _Sequence(self._waits(action), to_do={})
        for text in action.do:
            verb, _, rest = text.partition(" ")
            if verb == "wait":
                sequence.steps.append(self._resolver.time_or_event(Text(rest.strip(), text.where)))
            else:
                sequence.to_do[len(sequence.steps)] = f"the action '{text}'"
                sequence.steps.append(self._resolver.command(text))
        if action.repeat:
            sequence.steps += [_LEAST_REPEAT, lambda: self._run(sequence, 0, self._clock.now)]
        self._start(sequence)

    def add_fault(self, text: Text) -> None:
        """Schedules a fault, or lets it strike at once if it was there before the run."""
        strike, time = self._resolver.fault(text)
        if time is None:
            strike()
        else:
            self._start(_Sequence([time, strike], to_do={1: f"the fault '{text}'"}))

    def add_call(self, trigger: Trigger, call: Callable[[], object]) -> None:
        """Schedules a call that need not ever be made."""
        self._start(_Sequence([*self._waits(trigger), call], to_do={}))

    def warnings(self) -> list[str]:
        """Names the first command of each action that was never carried out, and each fault that never struck."""
        found = []
        for sequence in self._sequences:
            if sequence.to_do:
                awaited = sequence.waiting_for
                if isinstance(awaited, EventPattern):
                    why = f"it was still waiting for '{awaited}'"
                else:
                    why = f"it was due at {awaited:.6g} s, after the case's end"
                found.append(f"{sequence.to_do[min(sequence.to_do)]} never came: {why}")
        return found

    def _waits(self, trigger: Trigger) -> list[Step]:
        return [*map(self._resolver.pattern, trigger.when), (trigger.at or 0.0) + trigger.after]

    def _start(self, sequence: _Sequence) -> None:
        self._sequences.append(sequence)
        self._run(sequence, 0, 0.0)

    def _run(self, sequence: _Sequence, index: int, time: float) -> None:
        for position in range(index, len(sequence.steps)):
            step = sequence.steps[position]
            if isinstance(step, EventPattern):
                sequence.waiting_for = step
                self._waiting.append((step, partial(self._resume, sequence, position + 1)))
                return
            if isinstance(step, float):
                sequence.waiting_for = time + step
                self._resume(sequence, position + 1, time + step)
                return
            sequence.to_do.pop(position, None)
            step()

    def _resume(self, sequence: _Sequence, index: int, time: float) -> None:
        self._clock.at(time, partial(self._run, sequence, index, time))

    def _on_event(self, event: Event) -> None:
        due = [(pattern, resume) for pattern, resume in self._waiting if pattern.matches(event)]
        for pattern, resume in due:
            self._waiting.remove((pattern, resume))
            resume(event.t)
