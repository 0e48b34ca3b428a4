"""One sample of a study: some cases of a scenario, run with some changes."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from lineside.physics.vehicle.kinematic_run import SkippedDiveError
from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.loop import Shortcuts, Simulation
from lineside.world.core.errors import InputError
from lineside.world.results.verdicts import CaseResult, Check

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

    def __str__(self) -> str:
        detail = f" ({self.detail})" if self.detail else ""
        return f"in case {self.case}, '{self.name}' fails{detail}"


@dataclass
class Outcome:
    """What a trial found, or why it could not be run."""

    failures: list[Failure] = field(default_factory=list)
    measures: dict[str, dict[str, float]] = field(default_factory=dict)
    """By case, as are the three below."""
    needs: dict[str, dict[str, float]] = field(default_factory=dict)
    margins: dict[str, dict[str, float]] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(default_factory=dict)
    refused: str | None = None
    """Why the settings could not be built."""
    error: str | None = None
    """Why the run crashed."""

    @property
    def passed(self) -> bool:
        return not (self.failures or self.refused or self.error)

    @property
    def reason(self) -> str:
        return self.error or self.refused or (str(self.failures[0]) if self.failures else "")

    def add(self, result: CaseResult, wanted: tuple[str, ...]) -> None:
        def failure(check: Check) -> Failure:
            return Failure(result.name, check.name, check.tag, check.detail)

        readings = {name: result.readings[name] for name in wanted if name in result.readings}
        self.failures += [failure(check) for check in result.checks if not check.passed]
        self.measures[result.name] = {name: reading.value for name, reading in readings.items()}
        self.needs[result.name] = {name: reading.needs for name, reading in readings.items() if reading.needs}
        self.margins[result.name] = {check.name: check.margin for check in result.checks if check.margin is not None}
        self.remarks[result.name] = result.remarks

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Outcome":
        return cls(**{**data, "failures": [Failure(**entry) for entry in data["failures"]]})


def _run(plan: Plan, shortcuts: Shortcuts | None) -> CaseResult:
    with Simulation(plan, shortcuts=shortcuts) as simulation:
        simulation.run()
        return simulation.result()


def run_case(plan: Plan, shortcuts: bool, gives_up_on: tuple[str, ...] = (), wanted: Sequence[str] = ()) -> CaseResult:
    named = [*wanted, *(entry.measure or "" for entry in plan.expectations)]
    dive_matters = any(name.endswith((".spring_travel", ".wheel_lift")) for name in named)
    try:
        return _run(plan, Shortcuts(through_braking=not dive_matters, gives_up_on=gives_up_on) if shortcuts else None)
    except SkippedDiveError:
        return _run(plan, Shortcuts(through_braking=False, gives_up_on=gives_up_on))


def run_trial(scenario: Scenario, trial: Trial) -> Outcome:
    outcome = Outcome()
    try:
        for case, settings in trial.runs:
            plan = scenario.plan(case, settings, trial.faults)
            outcome.add(run_case(plan, trial.shortcuts, trial.gives_up_on, trial.wanted), trial.wanted)
            if any(failure.tag in trial.gives_up_on for failure in outcome.failures):
                break
    except InputError as error:
        outcome.refused = str(error)
    # One sample's crash must not cost the whole study.
    except Exception as error:
        outcome.error = f"internal fault: {error!r}"
    return outcome
