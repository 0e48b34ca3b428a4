"""One case, running: rigid bodies, then sensing, then circuits, which act on the bodies again."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Self

from lineside.scenario.loader import Plan
from lineside.signalling.circuits.elements import CircuitError
from lineside.simulation import lifecycle
from lineside.simulation.actions import ActionRunner
from lineside.simulation.builder import install, loose_ends, prepare_site
from lineside.simulation.checks.approaches import unfinished_approaches
from lineside.simulation.checks.judge import Judge
from lineside.simulation.checks.watch import Evidence
from lineside.simulation.clearances import marker_warnings, nearest_approaches
from lineside.simulation.recorder import Recorder
from lineside.simulation.resolver import Resolver
from lineside.simulation.scene_builder import build_scene, with_envelopes
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Reading
from lineside.world.results.verdicts import CaseResult, Check
from lineside.world.schema.scenario import Ending

_STEPS_BETWEEN_REPORTS = 200
_STRIDE = 0.05
"""Seconds: the longest step while no train needs Bullet."""
_QUIET_STRIDE = 0.3
"""Seconds: the longest step if nothing else is due either."""
_LONGEST_RUN = 1.0
"""Metres in one such step, at full size, so that no length of rail is stepped over."""


@dataclass(frozen=True)
class Shortcuts:
    """What a study may skip, to get a verdict sooner."""

    through_braking: bool = True
    gives_up_on: tuple[str, ...] = ()
    """Tags. The run ends once a check with one of them has failed for good."""


class Simulation:
    """One case, built and settled at time zero. Close it, or use it in a `with` block, to free its Bullet worlds."""

    def __init__(self, plan: Plan, recording: bool = False, shortcuts: Shortcuts | None = None) -> None:
        self._shortcuts = shortcuts
        self._failed_for_good: list[Check] = []
        self._sensors_busy = False
        self._events_judged = 0
        self.plan = plan
        self.site = prepare_site(plan, recording)
        self.time = 0.0
        self.finished = False
        self._steps = 0
        self._wall_time = 0.0
        self._ending: Ending | None = None
        try:
            with self._naming_unsolvable_parts(), gathering_doubts() as self._doubts:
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
        self._judge = Judge(
            self.resolver,
            expectations=plan.expectations,
            intervals=plan.file.measures,
            reported=plan.file.report,
            has_trains=bool(self._trains),
        )
        self.measure_units = self._judge.units
        self._actions = ActionRunner(site, self.resolver)
        for action in plan.actions:
            self._actions.add_action(action)
        for ending in plan.timing.until:
            self._actions.add_call(ending, partial(self._begin_ending, ending))
        for fault in plan.faults:
            self._actions.add_fault(fault)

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
        self.recorder.frame(0.0, wanted=True)

    def step(self) -> None:
        """Advances by one time step, or by several at once where the shortcuts allow."""
        step = self.plan.timing.step
        trains = self._trains
        stride = self._stride() if self._shortcuts else 1
        substeps = 1
        for train in trains:
            longest = train.longest_step()
            if longest * substeps < step:
                substeps = math.ceil(step / longest)
        for substep in range(1, substeps + 1):
            self._advance(end=(self._steps + stride * substep / substeps) * step, step=stride * step / substeps)
        self._steps += stride
        out_of_time = self.time >= self.plan.timing.duration - step / 2
        # An emergency stop is followed to its end, even after the case's `until` has come.
        ended = self._ending is not None and not any(train.moving and train.controls.emergency for train in trains)
        self.finished = out_of_time or ended
        if self._shortcuts and self._shortcuts.gives_up_on and len(self.site.events) != self._events_judged:
            self._events_judged = len(self.site.events)
            so_far = Evidence(self.site.events, self.site.states, readings={}, now=self.time)
            self._failed_for_good = self._judge.failed_for_good(so_far, self._shortcuts.gives_up_on)
            if self._failed_for_good:
                self.finished = True
        if self.finished:
            self.recorder.frame(self.time, wanted=True)

    def _stride(self) -> int:
        """How many steps to take as one."""
        trains, timing = self._trains, self.plan.timing
        for train in trains:
            train.consider_kinematic_running(self._sensors_busy)
        if any(train.in_engine or train.about_to_wake for train in trains):
            return 1
        fastest = max([1e-9] + [abs(train.speed) for train in trains])
        longest = min(_STRIDE, _LONGEST_RUN / self.site.network.scale / fastest)
        if (
            not self._sensors_busy
            and self._time_since_event() > 2 * _STRIDE
            and all(train.motion_is_predictable for train in trains)
        ):
            quiet = min(
                2 * self.site.sensors.quiet_for(fastest), self.site.clock.next_event_time() - self.time + timing.step
            )
            longest = max(longest, min(_QUIET_STRIDE, quiet))
        return max(int(min(longest, timing.duration - self.time) / timing.step + 1e-6), 1)

    def _time_since_event(self) -> float:
        return self.time - (self.site.events[-1].t if self.site.events else 0.0)

    def _advance(self, end: float, step: float) -> None:
        site, trains = self.site, self._trains
        start = self.time
        self.time = end
        stepped = False
        fastest = 0.0
        for train in trains:
            train.drive(step)
            stepped |= train.in_engine
        if stepped:
            site.engine.step(step)
        for train in trains:
            train.follow(end)
            if train.fastest_car > fastest:
                fastest = train.fastest_car
            if (train.derailed or train.lifting) and not train.asleep:
                # A wheel can leave a rail anywhere, so distance says nothing of when.
                site.sensors.wake_all()
        self._sensors_busy = site.sensors.sense(start, end, fastest)
        site.clock.run_until(end)
        if site.traces.recording:
            self.recorder.frame(end, self._sensors_busy)

    def _skip_stillness(self, until: float) -> None:
        """With every train asleep and only their drivers awake, nothing more can happen."""
        still = self._time_since_event() > 1 and all(train.asleep and not train.about_to_wake for train in self._trains)
        still = still and self.site.clock.next_event_time() == math.inf
        if still and not self.finished and until == math.inf and not self.site.traces.recording:
            self.time = self.plan.timing.duration
            self.finished = True

    def run(self, until: float = math.inf, progress: Callable[[], object] | None = None) -> None:
        """Steps to the end of the case, or to a time. `progress` is called now and then."""
        began = time.perf_counter()
        due = self._steps + _STEPS_BETWEEN_REPORTS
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
        """Returns the events, measures, verdicts and remarks of the run so far."""
        events = list(self.site.events)
        actors = self.actors.items()
        readings = {f"{name}.{key}": value for name, actor in actors for key, value in actor.readings().items()}
        nearest = nearest_approaches(self.site)
        readings |= {name: Reading(approach.distance, "m") for name, approach in nearest.items()}
        readings |= self._judge.intervals(events)
        remarks = [f"{name} {remark}" for name, actor in actors for remark in actor.remarks()]
        remarks += loose_ends(self.plan, self.site.circuit)
        evidence = Evidence(events, self.site.states, readings, now=self.time)
        checks = self._failed_for_good or self._judge.verdicts(evidence)
        warnings = [*self.plan.warnings, *self._doubts]
        warnings += [f"{name} {warning}" for name, actor in actors for warning in actor.warnings()]
        warnings += marker_warnings(self.site, self.actors.values())
        if self.finished and not self._failed_for_good:
            warnings += self._warnings_at_end(evidence)
        if self._failed_for_good:
            # A run that was given up has measures and remarks of only a part of it.
            readings, remarks, nearest = {}, [], {}
        return CaseResult(
            name=self.plan.name,
            about=self.plan.about,
            sim_time=self.time,
            wall_time=self._wall_time,
            events=events,
            readings=readings,
            checks=checks,
            remarks=remarks,
            warnings=warnings,
            nearest=nearest,
        )

    def _warnings_at_end(self, evidence: Evidence) -> list[str]:
        found = [*self._actions.warnings(), *self._judge.warnings(evidence)]
        # A case that ends on an event ends where its author meant it to.
        if self._ending is None or not self._ending.when:
            found += unfinished_approaches(
                self._trains,
                self.site.network,
                places=self.resolver.trackside_places(),
                named=self._judge.named_ids(),
                now=self.time,
            )
        return found

    def case_recording(self) -> CaseRecording:
        """Returns what the viewer needs to play the run so far."""
        assert self.site.traces.recording, "only a simulation that is recording has a case recording"
        return CaseRecording(self._scene, self.result(), self.recorder.motion, self.site.traces)

    def close(self) -> None:
        """Frees its Bullet worlds."""
        self.site.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _begin_ending(self, ending: Ending) -> None:
        self._ending = self._ending or ending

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
