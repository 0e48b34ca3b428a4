"""Feeds the viewer from a running simulation, which the user can interfere with."""

import time as wall_clock
from collections.abc import Sequence
from dataclasses import replace

from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.viewer.playback.source import PlaybackSource, unwatched
from lineside.world.core.errors import Where
from lineside.world.schema.document import Text
from lineside.world.schema.scenario import MAX_DURATION

_SLICE = 0.1
"""Simulated seconds between checks of the wall clock."""
_LOOK_AHEAD = 120.0


class LiveSource(PlaybackSource):
    """Runs ahead of the picture, so that the director knows what is coming. Once the user acts, the case is run
    again up to that instant, and from there it keeps in step with the picture and has no set end."""

    live = True

    def __init__(self, scenario: Scenario, case: str | None, settings: Sequence[str], faults: Sequence[str]) -> None:
        self._scenario = scenario
        self._given_settings = list(settings)
        self._faults = faults
        self._simulation: Simulation | None = None
        self.cases = list(scenario.cases)
        self.progress = unwatched
        self._start(case, [], [])

    def _start(
        self, case: str | None, settings: list[str], commands: list[tuple[float, str]], until: float = 0.0
    ) -> None:
        """Nothing is lost if this fails: the old run goes on."""
        plan = self._scenario.plan(case, [*self._given_settings, *settings], self._faults)
        if commands:
            plan = replace(plan, timing=plan.timing.model_copy(update={"until": [], "duration": MAX_DURATION}))
        self.progress(f"Building the case {plan.name}", 0.0)
        simulation = Simulation(plan, recording=True)
        try:
            for time, command in commands:
                simulation.site.clock.at(time, simulation.resolver.command(Text(command, Where(command))))
            doing = f"Running the case again, up to {until:.1f} s"
            simulation.run(until, lambda: self.progress(doing, simulation.time / until))
        except BaseException:
            simulation.close()
            raise
        self.close()
        self._simulation = simulation
        self._settings = settings
        self.commands = commands
        self._refresh(simulation)

    def _refresh(self, simulation: Simulation) -> None:
        self.recording = simulation.case_recording()
        self.finished = simulation.finished
        self.changes = [
            *self._given_settings,
            *self._faults,
            *self._settings,
            *(command for _, command in self.commands),
        ]

    @property
    def is_changed(self) -> bool:
        return bool(self._settings or self.commands)

    def select(self, case: str) -> None:
        self._start(case, self._settings, [])

    def forget(self) -> None:
        self._start(self.recording.result.name, [], [])

    def reach(self, time: float, seconds: float) -> None:
        simulation = self._simulation
        deadline = wall_clock.monotonic() + seconds
        goal = min(time if self.commands else time + _LOOK_AHEAD, self.horizon)
        if simulation is None or simulation.finished or simulation.time >= goal:
            return
        while True:
            simulation.run(max(min(goal, simulation.time + _SLICE), simulation.time + 1e-6))
            if simulation.finished or simulation.time >= goal or wall_clock.monotonic() > deadline:
                break
        self._refresh(simulation)

    def enter(self, time: float, entry: str) -> bool:
        case = self.recording.result.name
        simulation = self._simulation
        assert simulation
        if "=" in entry:
            key = entry.partition("=")[0].strip()
            others = [old for old in self._settings if old.partition("=")[0].strip() != key]
            self._start(case, [*others, entry], [])
            return True
        command = entry.strip().replace(":", " fail ", 1)
        action = simulation.resolver.command(Text(command, Where(entry)))
        if self.commands and simulation.time - time <= simulation.plan.timing.step:
            self.commands = [*self.commands, (simulation.time, command)]
            simulation.site.clock.after(0.0, action)
            self._refresh(simulation)
        else:
            earlier = [(when, old) for when, old in self.commands if when <= time]
            self._start(case, self._settings, [*earlier, (time, command)], until=time)
        return False

    def close(self) -> None:
        if self._simulation:
            self._simulation.close()
