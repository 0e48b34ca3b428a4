"""One sample of a study: some cases of a scenario, run with some changes."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from lineside.physics.vehicle.kinematic_run import DiveSkipping, SkippedDiveError
from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.loop import Shortcuts, Simulation
from lineside.world.core.errors import InputError
from lineside.world.results.verdicts import CaseResult

ANY_FAILURE = ("safety", "service")


@dataclass(frozen=True)
class Trial:
    """One job for a worker: the cases to run, and how."""

    runs: tuple[tuple[str, tuple[str, ...]], ...]
    """Each case, with its settings in the form of --set."""
    faults: tuple[str, ...] = ()
    gives_up_on: tuple[str, ...] = ()
    """Tags. The trial ends as soon as a check with one of them has failed."""
    shortcuts: bool = True
    wanted: tuple[str, ...] = ()
    """The measures to bring back."""


@dataclass(frozen=True)
class Failure:
    """An expectation that did not hold."""

    case: str
    name: str
    tag: str
    detail: str
    position: int = 0
    """Among the checks of a case that ran to its end. It tells apart those that share a name."""
    margin: float | None = None

    def __str__(self) -> str:
        detail = f" ({self.detail})" if self.detail else ""
        return f"in case {self.case}, '{self.name}' fails{detail}"


@dataclass
class Outcome:
    """What a trial found, or why it could not be run."""

    failures: list[Failure] = field(default_factory=list)
    measures: dict[str, dict[str, float]] = field(default_factory=dict)
    """By case, as are the five below."""
    needs: dict[str, dict[str, float]] = field(default_factory=dict)
    margins: dict[str, dict[str, float]] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    histories: dict[str, str] = field(default_factory=dict)
    """A digest of the events, less the faults' own."""
    refused: str | None = None
    """Why the settings could not be built."""
    error: str | None = None
    """Why the run crashed, or its worker could not make it. That is neither a pass nor a failure."""

    @property
    def passed(self) -> bool:
        return not (self.failures or self.refused or self.error)

    @property
    def failed(self) -> bool:
        return bool(self.failures or self.refused)

    @property
    def reason(self) -> str:
        return self.error or self.refused or (str(self.failures[0]) if self.failures else "")

    def add(self, result: CaseResult, wanted: tuple[str, ...]) -> None:
        readings = {name: result.readings[name] for name in wanted if name in result.readings}
        self.failures += [
            Failure(result.name, check.name, tag=check.tag, detail=check.detail, position=n, margin=check.margin)
            for n, check in enumerate(result.checks)
            if not check.passed
        ]
        self.measures[result.name] = {name: reading.value for name, reading in readings.items()}
        self.needs[result.name] = {name: reading.needs for name, reading in readings.items() if reading.needs}
        self.margins[result.name] = {check.name: check.margin for check in result.checks if check.margin is not None}
        self.remarks[result.name] = result.remarks
        self.warnings[result.name] = result.warnings
        history = [f"{e.t:.6f} {e.source} {e.kind}" for e in result.events if e.kind != "failed"]
        self.histories[result.name] = hashlib.sha256(repr(history).encode()).hexdigest()[:16]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Outcome":
        return cls(**{**data, "failures": [Failure(**entry) for entry in data["failures"]]})


def _run(plan: Plan, shortcuts: Shortcuts | None, wanted: Sequence[str]) -> CaseResult:
    with Simulation(plan, shortcuts=shortcuts, wanted=wanted) as simulation:
        simulation.run()
        return simulation.result()


def _run_quickly(
    plan: Plan, skips_dive: DiveSkipping, gives_up_on: tuple[str, ...], wanted: Sequence[str]
) -> CaseResult:
    try:
        return _run(plan, Shortcuts(skips_dive, gives_up_on), wanted)
    except SkippedDiveError as error:
        return _run_quickly(plan, error.instead, gives_up_on, wanted)


def run_case(plan: Plan, shortcuts: bool, gives_up_on: tuple[str, ...] = (), wanted: Sequence[str] = ()) -> CaseResult:
    """Runs one case. With shortcuts, the measures of a train's ride are left out unless expected or `wanted`."""
    named = {*wanted, *(entry.measure for entry in plan.expectations)}
    of_springs = {f"{train}.{measure}" for train in plan.trains for measure in ("spring_travel", "wheel_lift")}
    if not shortcuts or named & of_springs:
        return _run(plan, None, wanted)
    dive_matters = any(name and name.endswith("clearance") for name in named)
    result = _run_quickly(plan, "never" if dive_matters else "after-grace", gives_up_on, wanted)
    unsure = of_springs | {name for name in result.readings if name.endswith("clearance") and not dive_matters}
    return replace(result, readings={name: value for name, value in result.readings.items() if name not in unsure})


def run_trial(scenario: Scenario, trial: Trial) -> Outcome:
    """A case that cannot be run does not stop the others, which may have a failure to show."""
    outcome = Outcome()
    for case, settings in trial.runs:
        try:
            plan = scenario.plan(case, settings, trial.faults)
            outcome.add(run_case(plan, trial.shortcuts, trial.gives_up_on, trial.wanted), trial.wanted)
        except InputError as error:
            outcome.refused = outcome.refused or str(error)
        # One sample's crash must not cost the whole study.
        except Exception as error:
            outcome.error = outcome.error or f"internal fault: {error!r}"
        if any(failure.tag in trial.gives_up_on for failure in outcome.failures):
            break
    return outcome
