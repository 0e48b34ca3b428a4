"""The Python interface. What this module offers is public, through the package's `__all__`."""

import copy
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from lineside.scenario import loader
from lineside.simulation import loop
from lineside.simulation.runs import run_scenario
from lineside.studies.faults import FaultResult, run_faults
from lineside.studies.optimise import Optimisation, OptimiseResult
from lineside.studies.study import Study
from lineside.studies.sweep import Sweep, SweepResult
from lineside.studies.tolerance import ToleranceResult, ToleranceStudy
from lineside.studies.window import WindowResult, WindowSearch
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.results.verdicts import CaseResult, RunResult
from lineside.world.schema.document import Text


def _assignments(values: Mapping[str, str] | None) -> list[str]:
    return [f"{key}={value}" for key, value in (values or {}).items()]


class Simulation:
    """One case, to be stepped. Get it from `Scenario.start`, and close it or use it in a `with`.

    Once it is closed its result and traces can still be read, but `step`, `run` and `command` raise `ValueError`.
    """

    def __init__(self, inner: loop.Simulation) -> None:
        self._inner = inner
        self._closed = False

    @property
    def time(self) -> float:
        """The simulated time, in seconds."""
        return self._inner.time

    @property
    def finished(self) -> bool:
        """Whether the case has ended."""
        return self._inner.finished

    def step(self) -> None:
        """Takes one physics step, unless the case has ended."""
        self.run(self.time + self._inner.plan.timing.step / 2)

    def run(self, until: float = math.inf) -> None:
        """Steps to that time, in seconds, or to the end of the case if that is sooner."""
        self._require_open()
        self._inner.run(until)

    def command(self, text: str) -> None:
        """Does at once what an action's step would: 'train brake', 'reset press', 'plate.coil fail open'."""
        self._require_open()
        action = self._inner.resolver.command(Text(text, Where(text)))
        self._inner.site.clock.after(0.0, action)

    def result(self) -> CaseResult:
        """The events, measures and verdicts so far."""
        return self._inner.result()

    @property
    def trace_names(self) -> list[str]:
        """The names that `trace` takes."""
        return list(self._inner.site.traces)

    def trace(self, name: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Times and SI values so far, to be joined by straight lines. Two points at one time make a jump."""
        traces = self._inner.site.traces
        if name not in traces:
            remedy = suggest(name, traces) if traces else "Start the simulation with traces=True."
            raise InputError(Where(name), "is not a trace", remedy)
        return traces[name].between(0.0, self.time)

    def close(self) -> None:
        """Frees the physics engine. Closing twice does no harm."""
        self._closed = True
        self._inner.close()

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError("this simulation is closed. Start another with Scenario.start().")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Scenario:
    """A scenario from a file, a demo's name, or a mapping with what a file would hold. It never changes.

    Values are text with units, as on the command line. Bad input raises `InputError`.

    Every study takes `case` (all if left out), `workers` (processes; all cores if left out), `scheduler` (the address
    of a Dask scheduler) and `full` (run every sample with no shortcuts).
    """

    def __init__(self, source: str | Path | Mapping[str, Any]) -> None:
        self._inner = loader.Scenario(source)
        self._settings: list[str] = []
        self._faults: list[str] = []

    @property
    def title(self) -> str:
        """The title that the scenario gives itself."""
        return self._inner.title

    @property
    def cases(self) -> list[str]:
        """The names of its cases, in order."""
        return list(self._inner.cases)

    def changed(self, settings: Mapping[str, str] | None = None, *, faults: Sequence[str] = ()) -> Self:
        """A copy with these as --set and --fault would add them."""
        other = copy.copy(self)
        other._settings = [*self._settings, *_assignments(settings)]
        other._faults = [*self._faults, *faults]
        return other

    def run(self, case: str | None = None, *, out: str | Path | None = None) -> RunResult:
        """Every case, or one. `out` is a folder to save a recording in."""
        folder = None if out is None else Path(out)
        return run_scenario(self._inner, case, self._settings, self._faults, folder)

    def start(self, case: str | None = None, *, traces: bool = True) -> Simulation:
        """That case, or the first, at time zero."""
        plan = self._inner.plan(case, self._settings, self._faults)
        return Simulation(loop.Simulation(plan, recording=traces))

    def _study(self, case: str | None, workers: int | None, scheduler: str | None, full: bool) -> Study:
        return Study(
            self._inner,
            case=case,
            settings=self._settings,
            faults=self._faults,
            workers=workers,
            scheduler=scheduler,
            shortcuts=not full,
        )

    def window(
        self,
        setting: str,
        between: str,
        *,
        across: Mapping[str, str] | None = None,
        steps: int = 25,
        resolution: str | None = None,
        case: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        full: bool = False,
    ) -> WindowResult:
        """As `lineside window`: window("pickup.height", "1 mm..120 mm", resolution="0.1 mm")."""
        with self._study(case, workers, scheduler, full) as study:
            vary = f"{setting}={between}"
            return WindowSearch(study, vary, _assignments(across), steps, resolution).run()

    def sweep(
        self,
        vary: Mapping[str, str],
        *,
        across: Mapping[str, str] | None = None,
        measures: Sequence[str] = (),
        steps: int = 11,
        case: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        full: bool = False,
    ) -> SweepResult:
        """As `lineside sweep`: sweep({"plate.current": "1.2 A, 1.5 A, 1.8 A"})."""
        with self._study(case, workers, scheduler, full) as study:
            return Sweep(study, _assignments(vary), measures, steps, _assignments(across)).run()

    def tolerance(
        self,
        tolerances: Mapping[str, str] | None = None,
        *,
        samples: int = 200,
        seed: int = 1,
        case: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        full: bool = False,
    ) -> ToleranceResult:
        """As `lineside tolerance`, with any tolerances besides the scenario's own."""
        with self._study(case, workers, scheduler, full) as study:
            return ToleranceStudy(study, _assignments(tolerances), samples, seed).run()

    def optimise(
        self,
        vary: Mapping[str, str],
        *,
        tolerances: Mapping[str, str] | None = None,
        samples: int = 100,
        budget: int | None = None,
        seed: int = 1,
        case: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        full: bool = False,
    ) -> OptimiseResult:
        """As `lineside optimise`: optimise({"pickup.height": "10 mm..80 mm"}). It is also spelt `optimize`."""
        with self._study(case, workers, scheduler, full) as study:
            extra = _assignments(tolerances)
            return Optimisation(study, _assignments(vary), extra, samples=samples, budget=budget, seed=seed).run()

    optimize = optimise

    def faults(
        self,
        only: Sequence[str] = (),
        *,
        pairs: bool = False,
        case: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        full: bool = False,
    ) -> FaultResult:
        """As `lineside faults`."""
        with self._study(case, workers, scheduler, full) as study:
            return run_faults(study, only, pairs)
