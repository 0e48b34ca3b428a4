"""What every study shares: its scenario and changes, its workers, its journal and its progress."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self
from uuid import uuid4

from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.jobs import Job
from lineside.studies.journal import Journal
from lineside.studies.pools import DaskPool, LocalPool
from lineside.studies.trials import Outcome, Trial
from lineside.world.core.errors import InputError, Where, suggest

MAX_SAMPLES = 100_000


def _crashed(why: str) -> Outcome:
    return Outcome(error=why)


class Study:
    """Runs trials of one scenario on a pool of workers. Use it in a `with` block, which closes the pool."""

    def __init__(
        self,
        scenario: str | Path | Scenario,
        case: str | None = None,
        settings: Sequence[str] = (),
        faults: Sequence[str] = (),
        workers: int | None = None,
        scheduler: str | None = None,
        shortcuts: bool = True,
        progress: Callable[[str], object] = lambda text: None,
    ) -> None:
        self.scenario = scenario if isinstance(scenario, Scenario) else Scenario(scenario)
        self.cases = list(self.scenario.cases) if case is None else [case]
        self.settings, self.faults, self.shortcuts = tuple(settings), tuple(faults), shortcuts
        self.resumed = 0
        """How many samples came from an interrupted study."""
        self._workers, self._scheduler, self._progress = workers, scheduler, progress
        self._pool: LocalPool[Trial, Outcome] | DaskPool[Trial, Outcome] | None = None
        self._journal: Journal | None = None
        self._job = Job(self.scenario, self.cases, self.settings, self.faults)
        self.plans = {name: self.plan(name) for name in self.cases}
        self.units: dict[str, str] = {}
        self._optional: set[str] = set()
        """The measures that cost a run time, and so are given only if they are named."""
        self.fault_modes: dict[str, dict[str, str]] = {}
        """By case: each fault, and what it means."""
        # Building each case finds any mistake at once, and loads what the workers will need.
        for name, plan in self.plans.items():
            with Simulation(plan) as simulation:
                self.units |= simulation.measure_units
                self._optional.update(simulation.optional_measures)
                actors = simulation.actors.items()
                self.fault_modes[name] = {f"{n}:{m}": about for n, a in actors for m, about in a.fault_modes().items()}

    def plan(self, case: str, settings: Sequence[str] = ()) -> Plan:
        plan = self.scenario.plan(case, [*self.settings, *settings], self.faults)
        self._job.pack(plan)
        return plan

    def measures(self, names: Sequence[str]) -> tuple[str, ...]:
        """Those named, or else the ones that the scenario reports."""
        for name in names:
            if name not in self.units:
                raise InputError(Where(f"--measure {name}"), "there is no such measure", suggest(name, self.units))
        usual = [name for name in self.units if name not in self._optional]
        return tuple(map(str, names or self.scenario.file.report or usual))

    def runs(self, settings: Sequence[str]) -> tuple[tuple[str, tuple[str, ...]], ...]:
        return tuple((case, (*self.settings, *settings)) for case in self.cases)

    def command(self, case: str | None, settings: Sequence[str], faults: Sequence[str] = ()) -> str:
        """The plain run that repeats a sample."""
        words = ["lineside", "run", self.scenario.source]
        if case:
            words += ["--case", case]
        for flag, values in (("--set", (*self.settings, *settings)), ("--fault", (*self.faults, *faults))):
            words += [word for value in values for word in (flag, value)]
        return shlex.join(words)

    def run_nominal(self) -> list[Outcome]:
        """Each case in full with nothing varied, as `lineside run` would give it."""
        wanted = self.measures(())
        trials = [Trial((run,), faults=self.faults, shortcuts=False, wanted=wanted) for run in self.runs(())]
        return self.run(trials, "checking the nominal run")

    def _open_pool(self) -> LocalPool[Trial, Outcome] | DaskPool[Trial, Outcome]:
        if not self._scheduler:
            return LocalPool(self._job, _crashed, self._workers)
        self._job.require_this_release()
        return DaskPool(self._job, _crashed, self._scheduler)

    def run(self, trials: Sequence[Trial], stage: str) -> list[Outcome]:
        if self._journal is None:
            # Inputs whose edits cannot be noticed get a journal that no later study will find.
            inputs = self._job.fingerprint() or uuid4()
            self._journal = Journal(repr((inputs, stage, trials[:1], trials[-1:], len(trials))))
        outcomes = {}
        for index, trial in enumerate(trials):
            if kept := self._journal.get(trial):
                outcomes[index] = kept
        self.resumed += len(outcomes)
        due = [index for index in range(len(trials)) if index not in outcomes]
        if due and self._pool is None:
            self._pool = self._open_pool()
        if self._pool:
            for position, outcome in self._pool.run([trials[index] for index in due]):
                outcomes[due[position]] = outcome
                self._journal.add(trials[due[position]], outcome)
                self._progress(f"{stage}: {len(outcomes)} of {len(trials)}")
        return [outcomes[index] for index in range(len(trials))]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            self._pool.close()
        if self._journal and kind is None:
            self._journal.discard()


def limit_samples(count: float, argument: str, remedy: str = "Take fewer steps or samples.") -> None:
    if count > MAX_SAMPLES:
        problem = f"makes {count:,.0f} samples, and a study may have {MAX_SAMPLES:,}"
        raise InputError(Where(argument), problem, remedy)
