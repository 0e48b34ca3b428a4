"""One case, running: rigid bodies, then sensing, then circuits, which act on the bodies again."""

import math
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from lineside.devices.base.host import Host
from lineside.devices.base.rating import RatedPart
from lineside.physics.sensing.collisions import collision_watches
from lineside.physics.vehicle.kinematic_run import DiveSkipping
from lineside.scenario.loader import Plan
from lineside.signalling.circuits.elements import CircuitError
from lineside.simulation import lifecycle
from lineside.simulation.actions import ActionRunner
from lineside.simulation.builder import install, loose_ends, prepare_site
from lineside.simulation.checks.approaches import unfinished_approaches, with_their_sensors
from lineside.simulation.checks.judge import Judge
from lineside.simulation.checks.watch import AN_INSTANT, Evidence
from lineside.simulation.clearances import clearance_uncertainty, marker_warnings, nearest_approaches
from lineside.simulation.guiding import guide_trains
from lineside.simulation.recorder import Recorder
from lineside.simulation.resolver import Resolver
from lineside.simulation.ride import Ride
from lineside.simulation.scene_builder import build_scene, with_envelopes
from lineside.simulation.scenery import scenery_warnings, site_scenery
from lineside.simulation.strides import Strides
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Reading
from lineside.world.results.verdicts import CaseResult, Check
from lineside.world.schema.scenario import Ending

_STEPS_BETWEEN_REPORTS = 200
_TIME_TO_CONFIRM = 0.1
"""Seconds. A stop, a collision or a signal head's change is reported late, and may undo what seemed a failure."""


@dataclass(frozen=True)
class Shortcuts:
    """What a study may skip, to get a verdict sooner."""

    skips_dive: DiveSkipping = "after-grace"
    gives_up_on: tuple[str, ...] = ()
    """Tags. The run ends once a check with one of them has failed for good."""
    accelerating: bool = False
    """Whether a train that no sensor is near may change its speed out of Bullet, as one mass."""


def _has_rating(actor: object) -> bool:
    if isinstance(actor, Host):
        return actor.has_rating
    return isinstance(actor, RatedPart) and bool(actor.settings.rating)


class Simulation:
    """One case, built and settled at time zero. Close it, or use it in a `with` block, to free its Bullet worlds."""

    def __init__(
        self, plan: Plan, recording: bool = False, shortcuts: Shortcuts | None = None, wanted: Collection[str] = ()
    ) -> None:
        """`wanted` names measures to give, of those that are worked out only when they are named."""
        self._wanted = wanted
        self.shortcuts = shortcuts
        self.gives_up_on = shortcuts.gives_up_on if shortcuts else ()
        """As in `Shortcuts`. It may be set for a full run too, whose steps it does not change."""
        self._failed_for_good: list[Check] = []
        self._sensors_busy = False
        self._events_judged = 0
        self._confirm_at = math.inf
        self.plan = plan
        self.site = prepare_site(plan, recording)
        self.time = 0.0
        self.finished = False
        self._steps = 0
        self._wall_time = 0.0
        self._ending: Ending | None = None
        self._ending_time = math.inf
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
        self._ride = Ride(site, plan.placements)
        self._judge = Judge(
            self.resolver,
            expectations=plan.expectations,
            intervals=plan.file.measures,
            reported=plan.file.report,
            has_trains=bool(self._trains),
            rated=[name for name, part in self.actors.items() if _has_rating(part)],
            optional=self._ride.units,
        )
        self.measure_units = self._judge.units
        self.optional_measures = self._judge.optional
        self._choose_ride_measures()
        self._actions = ActionRunner(site, self.resolver)
        for action in plan.actions:
            self._actions.add_action(action)
        for ending in plan.timing.until:
            self._actions.add_call(ending, partial(self._begin_ending, ending))
        for fault in plan.faults:
            self._actions.add_fault(fault)

        # Naming a train's passing makes it an event, which it must be whether or not the captions are shown.
        for caption in plan.captions:
            for text in caption.when:
                self.resolver.pattern(text)
        self._strides = Strides(site, self.actors.values(), plan.timing)

        lifecycle.wire_up(site, self.actors)
        lifecycle.settle(site, self.actors)
        scenery = site_scenery(plan.file.scenery, site, self.actors)
        self._scenery_warnings = scenery_warnings(plan.file.scenery, scenery, site, self.actors.values())
        self.recorder = Recorder(site, plan.placements.values())
        if self.shortcuts is None:
            for car in self._cars:
                # Now, so that the stepping loop's time is its own.
                _ = car.body
            self._scene = replace(build_scene(plan, site, self.actors, self.resolver), scenery=scenery)
        elif not self._ride.active:
            # A kinematic run freezes the springs, which rise and sway would show.
            for train in self._trains:
                train.allow_kinematic_running(self.shortcuts.skips_dive, self.shortcuts.accelerating)
        for mechanism in site.linkage.mechanisms:
            mechanism.may_lengthen_steps = self.shortcuts is not None
        if site.traces.recording:
            self._scene = with_envelopes(self._scene, self.actors)
        self._collision_watches = collision_watches(self._trains, site.obstacles, site.report)
        lifecycle.start(site, self.actors, self._collision_watches, self.resolver.detectors.values())
        if self.shortcuts and self.shortcuts.skips_dive != "never":
            for clearance in site.clearances.values():
                clearance.forgo()
        self._ride.sample(0.0, 0.0)
        self.recorder.frame(0.0, wanted=True)

    def _choose_ride_measures(self) -> None:
        named = {*self._wanted, *(entry.measure for entry in self.plan.expectations)}
        if self.shortcuts is None:
            named.update(self.plan.file.report, self._ride.of_interest(self.actors))
        self._ride.give(name for name in self.optional_measures if name in named)

    def step(self, until: float = 0.0) -> None:
        """Advances by one time step. Where that changes no answer it takes several as one, but not beyond `until`."""
        timing = self.plan.timing
        step = timing.step
        steps: float = self._stride(until)
        left = timing.duration / step - self._steps
        # The last step takes up any remainder, so that no sliver of one is left.
        out_of_time = left < 1.5
        substeps = 1
        if out_of_time and abs(left - 1) > 1e-6:
            steps, substeps = left, math.ceil(left)
        for train in self._trains:
            longest = train.longest_step(striding=steps >= 2)
            if longest * substeps < steps * step:
                substeps = math.ceil(steps * step / longest)
        sensed = False
        for substep in range(1, substeps + 1):
            end = (self._steps + steps * substep / substeps) * step
            if out_of_time and substep == substeps:
                end = timing.duration
            self._advance(end, step=steps * step / substeps)
            sensed |= self._sensors_busy
        # A train may come within a sensor's range and leave it again in the parts of one step.
        self._sensors_busy = sensed
        self._steps += math.ceil(steps)
        if self.shortcuts and self._sensors_busy:
            for train in self._trains:
                train.require_true_height()
        # An emergency stop is followed to its end, even after the case's `until` has come.
        ended = self._ending is not None and not any(t.moving and t.controls.emergency for t in self._trains)
        if out_of_time or ended:
            self._finish(out_of_time)
        elif self.gives_up_on:
            self._consider_giving_up(self.gives_up_on)

    def _stride(self, until: float) -> int:
        """How many steps to take as one."""
        if self.shortcuts:
            clear_run = self.site.sensors.clear_run if self.shortcuts.accelerating else 0.0
            for train in self._trains:
                train.consider_kinematic_running(self._sensors_busy, clear_run)
        if self._confirm_at < math.inf:
            return 1
        for train in self._trains:
            if not train.asleep:
                return self._stride_in_motion(until)
        steps = self._strides.at_rest(self.time, until)
        if steps > 1:
            self.recorder.frame(self.time, wanted=True)
            self.site.clock.skip_polls((self._steps + steps) * self.plan.timing.step)
        return steps

    def _stride_in_motion(self, until: float) -> int:
        # A sensor may trip the brakes in mid-stride, and a dive that matters must not wait for the stride's end.
        if not self.shortcuts or (self._sensors_busy and self.shortcuts.skips_dive != "after-grace"):
            return 1
        return self._strides.in_motion(self.time, self._sensors_busy, until)

    def _finish(self, out_of_time: bool) -> None:
        """Reports what has happened but would be noticed only in the next step."""
        if close := [watch for watch in self._collision_watches if watch.within_reach]:
            # The cars do not follow this step, so the run still ends where it did.
            self.site.engine.step(self.plan.timing.step)
            for watch in close:
                watch.finish(self.time)
        if out_of_time:
            for train in self._trains:
                train.finish()
        self.site.clock.run_until(self.time)
        self.finished = True
        self.recorder.frame(self.time, wanted=True)

    def _consider_giving_up(self, tags: tuple[str, ...]) -> None:
        confirming = self.time >= self._confirm_at
        if not confirming and len(self.site.events) == self._events_judged:
            return
        self._events_judged = len(self.site.events)
        so_far = Evidence(self.site.events, self.site.states, readings={}, now=self.time)
        failed = self._judge.failed_for_good(so_far, tags)
        if not failed:
            self._confirm_at = math.inf
        elif confirming:
            self._failed_for_good = failed
            self.finished = True
        else:
            self._confirm_at = min(self._confirm_at, self.time + _TIME_TO_CONFIRM)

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
            if not train.asleep:
                for follower in train.followers:
                    follower(end)
            if train.fastest_car > fastest:
                fastest = train.fastest_car
            if (train.derailed or train.lifting) and not train.asleep:
                # A wheel can leave a rail anywhere, so distance says nothing of when.
                site.sensors.wake_all()
        self._ride.sample(start, end)
        self._sensors_busy = site.sensors.sense(start, end, fastest)
        site.clock.run_until(end)
        if site.traces.recording:
            self.recorder.frame(end, self._sensors_busy)

    def run(self, until: float = math.inf, progress: Callable[[], object] | None = None) -> None:
        """Steps to the end of the case, or to a time. `progress` is called now and then."""
        began = time.perf_counter()
        due = self._steps + _STEPS_BETWEEN_REPORTS
        if self.shortcuts and not self.time:
            # Only now, since a study may add sensors of its own to a case that has been built.
            guide_trains(self.site)
        with self._naming_unsolvable_parts():
            while not self.finished and self.time < until - 1e-9:
                self.step(until)
                if self._steps >= due:
                    due = self._steps + _STEPS_BETWEEN_REPORTS
                    if progress:
                        progress()
        self._wall_time += time.perf_counter() - began
        self._bring_circuits_up_to_date()

    def _bring_circuits_up_to_date(self) -> None:
        for island in self.site.circuit.islands:
            island.account()

    def result(self) -> CaseResult:
        """Returns the events, measures, verdicts and remarks of the run so far."""
        self._bring_circuits_up_to_date()
        events = list(self.site.events)
        actors = self.actors.items()
        readings = {f"{name}.{key}": value for name, actor in actors for key, value in actor.readings().items()}
        nearest = nearest_approaches(self.site)
        readings |= {name: Reading(approach.distance, "m") for name, approach in nearest.items()}
        readings |= self._ride.readings() | self._judge.intervals(events)
        remarks = [f"{name} {remark}" for name, actor in actors for remark in actor.remarks()]
        remarks += loose_ends(self.plan, self.site.circuit)
        uncertainties = {f"{name}.{key}": by for name, actor in actors for key, by in actor.uncertainties().items()}
        uncertainties |= {name: clearance_uncertainty(self.site, approach) for name, approach in nearest.items()}
        uncertainties |= self._ride.uncertainties()
        evidence = Evidence(events, self.site.states, readings, now=self.time, uncertainties=uncertainties)
        checks = self._failed_for_good or self._judge.verdicts(evidence)
        warnings = [*self.plan.warnings, *self._doubts]
        warnings += [f"{name} {warning}" for name, actor in actors for warning in actor.warnings()]
        warnings += self._scenery_warnings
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
            uncertainties=uncertainties,
        )

    def _warnings_at_end(self, evidence: Evidence) -> list[str]:
        found = [*self._actions.warnings(), *self._judge.warnings(evidence), *self._lucky_passes(evidence)]
        # A case that ends on an event ends where its author meant it to.
        if self._ending is None or not self._ending.when:
            places = self.resolver.trackside_places()
            named = with_their_sensors(self._judge.named_ids(), self.plan.wires, places)
            found += unfinished_approaches(self._trains, self.site.network, places=places, named=named, now=self.time)
        return found

    def _due_to_end(self, evidence: Evidence) -> float:
        """When in the last step its `until` came, or the emergency stop that held it back was over."""
        step_began = self.time - self.plan.timing.step
        if self._ending_time >= step_began:
            return self._ending_time
        if self.time >= self.plan.timing.duration:
            return math.inf
        of_trains = [event for event in evidence.events if event.source in self.site.trains and event.t >= step_began]
        return max((event.t for event in of_trains if event.kind in ("released", "stopped")), default=math.inf)

    def _lucky_passes(self, evidence: Evidence) -> list[str]:
        """A case runs to the end of the step in which its `until` comes, so a shorter step would end it sooner."""
        due = self._due_to_end(evidence)
        in_time = [event for event in evidence.events if event.t <= due + AN_INSTANT]
        if len(in_time) == len(evidence.events):
            return []
        intervals = self._judge.intervals(evidence.events)
        readings = {name: reading for name, reading in evidence.readings.items() if name not in intervals}
        sooner = Evidence(in_time, evidence.states, readings | self._judge.intervals(in_time), now=self.time)
        return [
            f"'{check.name}' holds only by what happened after 'until' had come, in the rest of that step. "
            "Give 'until' a longer 'after'"
            for check, without in zip(self._judge.verdicts(evidence), self._judge.verdicts(sooner), strict=True)
            if check.passed and not without.passed
        ]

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
        if self._ending is None:
            self._ending, self._ending_time = ending, self.site.clock.now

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
