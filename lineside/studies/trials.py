"""One sample of a study: some cases of a scenario, run with some changes."""

import hashlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, get_args

from lineside.physics.vehicle.kinematic_run import DiveSkipping, SkippedDiveError
from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.checks.judge import NO_OTHER_ACCIDENT
from lineside.simulation.loop import Shortcuts, Simulation
from lineside.studies.probes import Probe, Spot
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
    gives_up_in_full: bool = False
    """Whether even a case with no shortcuts ends at such a failure, and so has no measures or remarks."""
    wanted: tuple[str, ...] = ()
    """The measures to bring back."""
    probe: Probe | None = None
    """Asks where a part passes the trackside part that it works with, and may move it."""
    notes_positions: bool = False
    """Asks how the circuits' branches stood during each case. It is not given together with a probe."""
    skips_dive: tuple[tuple[str, DiveSkipping], ...] = ()
    """By case, how much to skip at most. It spares a start that would only have to be made again."""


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
    passings: dict[str, list[Spot]] = field(default_factory=dict)
    """By case, if the trial had a probe: where its part passed."""
    positions: dict[str, list[list[str]]] = field(default_factory=dict)
    """By case, if the trial asked: each of the circuit's `positions_met`, in hexadecimal."""
    skips_dive: dict[str, DiveSkipping] = field(default_factory=dict)
    """By case, if it had shortcuts: how much of a train's dive it was in the end able to skip."""
    guided: bool = False
    """Whether a shortcut guided the trains of any case, which leaves out their rocking as they start and stop."""
    struck: bool = False
    """Whether there was a strike in any case."""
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
        self.struck |= any(event.kind == "strike" for event in result.events)
        self.remarks[result.name] = result.remarks
        self.warnings[result.name] = result.warnings
        history = [f"{e.t:.6f} {e.source} {e.kind}" for e in result.events if e.kind != "failed"]
        self.histories[result.name] = hashlib.sha256(repr(history).encode()).hexdigest()[:16]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Outcome":
        failures = [Failure(**entry) for entry in data["failures"]]
        passings = {case: [Spot(*spot) for spot in spots] for case, spots in data["passings"].items()}
        return cls(**{**data, "failures": failures, "passings": passings})


Prepare = Callable[[Simulation], object]


def _forgo_clearances(simulation: Simulation, wanted: Collection[str], ending: str = "clearance") -> None:
    """They are dear to measure, so of those that nothing names, only the strikes are looked for."""
    named = {*wanted, *(entry.measure for entry in simulation.plan.expectations)}
    for name, clearance in simulation.site.clearances.items():
        if name.endswith(ending) and name not in named:
            clearance.forgo()


def _fewer(shortcuts: Shortcuts, error: SkippedDiveError) -> Shortcuts | None:
    """Each fresh start skips less than the last, so that they come to an end."""
    if error.accelerated and shortcuts.accelerating:
        return replace(shortcuts, accelerating=False)
    levels = get_args(DiveSkipping)
    slower = levels[levels.index(shortcuts.skips_dive) + 1 :]
    if not slower:
        return None
    return replace(shortcuts, skips_dive=error.instead if error.instead in slower else "never")


def _run(plan: Plan, shortcuts: Shortcuts | None, wanted: Sequence[str], prepare: Prepare | None) -> CaseResult:
    try:
        with Simulation(plan, shortcuts=shortcuts, wanted=wanted) as simulation:
            if shortcuts:
                _forgo_clearances(simulation, wanted, ending=".track_clearance")
            if prepare:
                prepare(simulation)
            simulation.run()
            return simulation.result()
    except SkippedDiveError as error:
        assert shortcuts
        return _run(plan, _fewer(shortcuts, error), wanted, prepare)


def _fails_only_as_a_wreck(result: CaseResult) -> bool:
    """Whether cars buckle after an expected collision turns on differences as small as those that a shortcut makes."""
    failed = [check.name for check in result.checks if not check.passed]
    return failed == [NO_OTHER_ACCIDENT] and any(event.kind == "collision" for event in result.events)


def run_case(
    plan: Plan,
    shortcuts: bool,
    gives_up_on: tuple[str, ...] = (),
    wanted: Sequence[str] = (),
    prepare: Prepare | None = None,
    accelerating: bool = False,
    skips_dive: DiveSkipping = "after-grace",
) -> CaseResult:
    """Runs one case. With shortcuts, the measures of a train's ride are left out unless expected or `wanted`.

    `prepare` is given the simulation before it starts, and again if it must be run afresh with fewer shortcuts.
    `accelerating` and `skips_dive` are as in `Shortcuts`.
    """
    named = {*wanted, *(entry.measure for entry in plan.expectations)}
    of_springs = {f"{train}.{measure}" for train in plan.trains for measure in ("spring_travel", "wheel_lift")}
    if not shortcuts or named & of_springs:
        return _run(plan, None, wanted, prepare)
    dive_matters = any(name and name.endswith("clearance") for name in named)
    allowed = Shortcuts("never" if dive_matters else skips_dive, gives_up_on, accelerating and not dive_matters)
    result = _run(plan, allowed, wanted, prepare)
    if _fails_only_as_a_wreck(result):
        result = _run(plan, None, wanted, prepare)
    unsure = of_springs | {name for name in result.readings if name.endswith("clearance") and not dive_matters}
    return replace(result, readings={name: value for name, value in result.readings.items() if name not in unsure})


def _note_start(started: list[Simulation], watch: Prepare | None, trial: Trial, simulation: Simulation) -> None:
    started.append(simulation)
    # An outcome keeps only the measures that are wanted, even from a full run.
    _forgo_clearances(simulation, trial.wanted)
    if trial.gives_up_in_full:
        simulation.gives_up_on = trial.gives_up_on
    if watch:
        watch(simulation)


def run_trial(scenario: Scenario, trial: Trial) -> Outcome:
    """A case that cannot be run does not stop the others, which may have a failure to show."""
    outcome = Outcome()
    for case, settings in trial.runs:
        try:
            plan = scenario.plan(case, settings, trial.faults)
            started: list[Simulation] = []
            watch = None
            if probe := trial.probe:
                plan = probe.changed(plan)
                watch = partial(probe.watch, spots=outcome.passings.setdefault(case, []))
            result = run_case(
                plan,
                trial.shortcuts,
                gives_up_on=trial.gives_up_on,
                wanted=trial.wanted,
                prepare=partial(_note_start, started, watch, trial),
                # Couplers that do not stretch can put a stop out by more than a step.
                accelerating=all(len(train.vehicles) == 1 for train in plan.trains.values()),
                skips_dive=dict(trial.skips_dive).get(case, "after-grace"),
            )
            outcome.add(result, trial.wanted)
            if shortcuts := started[-1].shortcuts:
                outcome.skips_dive[case] = shortcuts.skips_dive
                outcome.guided |= any(train.guided_run for train in started[-1].site.trains.values())
            if trial.notes_positions:
                met = sorted(started[-1].site.circuit.positions_met)
                outcome.positions[case] = [list(map(hex, positions)) for positions in met]
        except InputError as error:
            outcome.refused = outcome.refused or str(error)
        # One sample's crash must not cost the whole study.
        except Exception as error:
            outcome.error = outcome.error or f"internal fault: {error!r}"
        if any(failure.tag in trial.gives_up_on for failure in outcome.failures):
            break
    return outcome
