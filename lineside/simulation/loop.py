"""One case, running: rigid bodies, then sensing, then circuits, which act on the bodies again."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

from lineside.scenario.loader import Plan
from lineside.signalling.circuits.elements import CircuitError
from lineside.simulation import lifecycle
from lineside.simulation.actions import ActionRunner
from lineside.simulation.builder import install, loose_ends, prepare_site
from lineside.simulation.checks import Judge
from lineside.simulation.recorder import Recorder
from lineside.simulation.resolver import Resolver
from lineside.simulation.scene_builder import build_scene, with_envelopes
from lineside.world.core.errors import InputError
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.verdicts import CaseResult, Check

_STEPS_BETWEEN_REPORTS = 200
_STRIDE, _QUIET_STRIDE = 0.05, 0.3
"""The longest steps while no train needs Bullet; the second if nothing else is due either."""
_LONGEST_RUN = 1.0
"""In one such step, at full size, so that no length of rail is stepped over."""


@dataclass(frozen=True)
class Shortcuts:
    """What a study may skip, to get a verdict sooner."""

    through_braking: bool = True
    gives_up_on: tuple[str, ...] = ()
    """Tags. The run ends once a check with one of them has failed for good."""


class Simulation:
    def __init__(self, plan: Plan, recording: bool = False, shortcuts: Shortcuts | None = None) -> None:
        self._shortcuts = shortcuts
        self._lost: list[Check] = []
        self._busy = False
        self._events_judged = 0
        self.plan = plan
        self.site = prepare_site(plan, recording)
        self.time = 0.0
        self.finished = False
        self._steps = 0
        self._wall_time = 0.0
        self._ending = False
        try:
            with self._naming_unsolvable_parts():
                self._set_up()
        except BaseException:
            self.close()
            raise

    def _set_up(self) -> None:
        plan, site = self.plan, self.site
        self.actors = install(plan, site)
        lifecycle.introduce(self.actors)
        self._trains = list(site.trains.values())
        self._cars = [car for train in self._trains for car in train.cars]
        self.resolver = Resolver(site, self.actors, plan.placements)
        self._judge = Judge(self.resolver, plan.expectations, plan.file.measures, plan.file.report, bool(self._trains))
        self.measure_units = self._judge.units
        actions = ActionRunner(site, self.resolver)
        for action in plan.actions:
            actions.add_action(action)
        for ending in plan.timing.until:
            actions.add(ending, [self._wind_up])
        for strike, when in [self.resolver.fault(text) for text in plan.faults]:
            if when is None:
                strike()
            else:
                site.clock.at(when, strike)

        lifecycle.wire_up(site, self.actors)
        lifecycle.settle(site, self.actors)
        self.recorder = Recorder(self._trains, site.traces)
        if self._shortcuts is None:
            for car in self._cars:
                # Now, so that the stepping loop's time is its own.
                _ = car.body
            self._scene = build_scene(plan, site, self.actors, self.resolver)
        else:
            for train in self._trains:
                train.allow_kinematic_running(self._shortcuts.through_braking)
        if site.traces.recording:
            self._scene = with_envelopes(self._scene, self.actors)
        lifecycle.start(site, self.actors, self.resolver.detectors.values())
        self.recorder.frame(0.0, True)

    def step(self) -> None:
        step, trains = self.plan.timing.step, self._trains
        stride = self._stride() if self._shortcuts else 1
        parts = 1
        for train in trains:
            if (longest := train.longest_step()) * parts < step:
                parts = math.ceil(step / longest)
        for part in range(1, parts + 1):
            self._advance((self._steps + stride * part / parts) * step, stride * step / parts)
        self._steps += stride
        self.finished = self.time >= self.plan.timing.duration - step / 2 or (
            self._ending and not any(train.moving and train.controls.emergency for train in trains)
        )
        if self._shortcuts and self._shortcuts.gives_up_on and len(self.site.events) != self._events_judged:
            self._events_judged = len(self.site.events)
            self._lost = self._judge.lost(self.site.events, self.time, self._shortcuts.gives_up_on)
            self.finished |= bool(self._lost)
        if self.finished:
            self.recorder.frame(self.time, True)

    def _stride(self) -> int:
        """How many steps to take as one."""
        trains, timing = self._trains, self.plan.timing
        for train in trains:
            train.consider_kinematic_running(self._busy)
        if any(train.in_engine or train.about_to_wake for train in trains):
            return 1
        fastest = max([1e-9] + [abs(train.speed) for train in trains])
        longest = min(_STRIDE, _LONGEST_RUN / self.site.network.scale / fastest)
        if not self._busy and self._calm_for() > 2 * _STRIDE and all(train.motion_is_predictable for train in trains):
            quiet = min(
                2 * self.site.sensors.quiet_for(fastest), self.site.clock.next_event_time() - self.time + timing.step
            )
            longest = max(longest, min(_QUIET_STRIDE, quiet))
        return max(int(min(longest, timing.duration - self.time) / timing.step + 1e-6), 1)

    def _calm_for(self) -> float:
        return self.time - (self.site.events[-1].t if self.site.events else 0.0)

    def _advance(self, end: float, step: float) -> None:
        site, trains = self.site, self._trains
        start, self.time = self.time, end
        stepped, fastest = False, 0.0
        for train in trains:
            train.drive(step)
            stepped |= train.in_engine
        if stepped:
            site.engine.step(step)
        for train in trains:
            train.follow(end)
            if train.fastest_car > fastest:
                fastest = train.fastest_car
        self._busy = site.sensors.sense(start, end, fastest)
        site.clock.run_until(end)
        if site.traces.recording:
            self.recorder.frame(end, self._busy)

    def _skip_stillness(self, until: float) -> None:
        """With every train asleep and only their drivers awake, nothing more can happen."""
        still = self._calm_for() > 1 and all(train.asleep and not train.about_to_wake for train in self._trains)
        still = still and self.site.clock.next_event_time() == math.inf
        if still and not self.finished and until == math.inf and not self.site.traces.recording:
            self.time, self.finished = self.plan.timing.duration, True

    def run(self, until: float = math.inf, progress: Callable[[], object] | None = None) -> None:
        """Steps to the end of the case, or to a time. `progress` is called now and then."""
        began, due = time.perf_counter(), self._steps + _STEPS_BETWEEN_REPORTS
        with self._naming_unsolvable_parts():
            while not self.finished and self.time < until - 1e-9:
                self.step()
                if self._steps >= due:
                    due = self._steps + _STEPS_BETWEEN_REPORTS
                    self._skip_stillness(until)
                    if progress:
                        progress()
        self._wall_time += time.perf_counter() - began
        for island in self.site.circuit.islands:
            island.account()

    def result(self) -> CaseResult:
        events, actors = list(self.site.events), self.actors.items()
        readings = {f"{name}.{key}": value for name, actor in actors for key, value in actor.readings().items()}
        readings |= self._judge.intervals(events)
        remarks = [f"{name} {remark}" for name, actor in actors for remark in actor.remarks()]
        remarks += loose_ends(self.plan, self.site.circuit)
        checks = self._lost or self._judge.verdicts(events, readings)
        if self._lost:
            # A run that was given up has measures and remarks of only a part of it.
            readings, remarks = {}, []
        return CaseResult(
            self.plan.name, self.plan.about, self.time, self._wall_time, events, readings, checks, remarks
        )

    def case_recording(self) -> CaseRecording:
        assert self.site.traces.recording, "only a simulation that is recording has a take"
        return CaseRecording(self._scene, self.result(), self.recorder.motion, self.site.traces)

    def close(self) -> None:
        self.site.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _wind_up(self) -> None:
        self._ending = True

    @contextmanager
    def _naming_unsolvable_parts(self) -> Iterator[None]:
        try:
            yield
        except CircuitError as error:
            culprit = next(
                (device.settings for device in self.plan.devices if device.name in error.parts), self.plan.file
            )
            problem = f"the circuit cannot be solved at {self.site.clock.now:.6g} s, because {error}"
            raise InputError(culprit.where(), problem, error.remedy) from None
