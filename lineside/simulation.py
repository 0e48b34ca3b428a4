"""One case, running: rigid bodies, then sensing, then circuits, which act on the bodies again."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Self

from lineside.checks import Judge
from lineside.installation import install, prepare_site
from lineside.names import Names
from lineside.recorder import Recorder
from lineside.scenario import Plan
from lineside.script import Script
from lineside.signalling.elements import CircuitError
from lineside.staging import stage, with_envelopes
from lineside.world.errors import InputError
from lineside.world.results import CaseResult
from lineside.world.take import Take

_SETTLING_ROUNDS = 50
"""A buzzer never settles; it starts from wherever this leaves it."""
_STEPS_BETWEEN_REPORTS = 200


class Simulation:
    def __init__(self, plan: Plan, recording: bool = False) -> None:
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
        self._trains = list(site.trains.values())
        self._cars = [car for train in self._trains for car in train.cars]
        self.names = Names(site, self.actors, plan.placements)
        self._judge = Judge(self.names, plan.expectations, plan.file.measures, plan.file.report, bool(self._trains))
        script = Script(site, self.names)
        for action in plan.actions:
            script.add_action(action)
        for ending in plan.timing.until:
            script.add(ending, [self._wind_up])
        for strike, when in [self.names.fault(text) for text in plan.faults]:
            if when is None:
                strike()
            else:
                site.clock.at(when, strike)

        site.circuit.connect()
        site.linkage.connect()
        for actor in self.actors.values():
            actor.connect()
        for _ in range(_SETTLING_ROUNDS):
            for mechanism in site.linkage.mechanisms:
                mechanism.settle()
            if not site.circuit.settle() + sum(actor.settle() for actor in self.actors.values()):
                break
        self.recorder = Recorder(self._trains, site.traces)
        self._scene = stage(plan, site, self.actors, self.names)
        if site.traces.recording:
            self._scene = with_envelopes(self._scene, self.actors)
        site.circuit.start()
        for actor in self.actors.values():
            actor.start()
        site.clock.run_until(0.0)
        self.recorder.frame(0.0, True)

    def step(self) -> None:
        step, trains = self.plan.timing.step, self._trains
        parts = math.ceil(step / min([step] + [train.longest_step() for train in trains]))
        for part in range(1, parts + 1):
            self._advance((self._steps + part / parts) * step, step / parts)
        self._steps += 1
        self.finished = self.time >= self.plan.timing.duration - step / 2 or (
            self._ending and not any(train.moving and train.controls.emergency for train in trains)
        )
        if self.finished:
            self.recorder.frame(self.time, True)

    def _advance(self, end: float, step: float) -> None:
        site, trains = self.site, self._trains
        start, self.time = self.time, end
        for train in trains:
            train.drive(step)
        if trains:
            site.engine.step(step)
        for train in trains:
            train.follow(end)
        busy = site.sensors.sense(start, end, max([0.0] + [abs(car.speed) for car in self._cars]))
        site.clock.run_until(end)
        self.recorder.frame(end, busy)

    def run(self, until: float = math.inf, progress: Callable[[], object] | None = None) -> None:
        """Steps to the end of the case, or to a time. `progress` is called now and then."""
        began = time.perf_counter()
        with self._naming_unsolvable_parts():
            while not self.finished and self.time < until - 1e-9:
                self.step()
                if progress and self._steps % _STEPS_BETWEEN_REPORTS == 0:
                    progress()
        self._wall_time += time.perf_counter() - began
        for island in self.site.circuit.islands:
            island.account()

    def result(self) -> CaseResult:
        events, actors = list(self.site.events), self.actors.items()
        readings = {f"{name}.{key}": value for name, actor in actors for key, value in actor.readings().items()}
        readings |= self._judge.intervals(events)
        remarks = [f"{name} {remark}" for name, actor in actors for remark in actor.remarks()]
        checks = self._judge.verdicts(events, readings)
        return CaseResult(
            self.plan.name, self.plan.about, self.time, self._wall_time, events, readings, checks, remarks
        )

    def take(self) -> Take:
        assert self.site.traces.recording, "only a simulation that is recording has a take"
        return Take(self._scene, self.result(), self.recorder.motion, self.site.traces)

    def close(self) -> None:
        self.site.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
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
