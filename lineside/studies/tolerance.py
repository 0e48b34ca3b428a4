"""Monte Carlo over the tolerances that a scenario states."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from lineside.scenario.overrides import Change
from lineside.studies.own_values import Effect, own_values
from lineside.studies.probes import Meeting, Probe
from lineside.studies.results import StudyResult, nominal_errors, shared_findings
from lineside.studies.stretches import StretchDraws, track_note
from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Outcome, Trial
from lineside.studies.variables import Range, Variable
from lineside.world.core.arrays import Array
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.spelling.numerals import plain
from lineside.world.core.units import RATIO
from lineside.world.schema.document import Text

CONFIDENCE = 0.95
_FORMS = "Write '± 5 mm', '± 10 %', 'sigma 2 mm' or '0 t..8 t'."


class Tolerance:
    """How one setting varies: uniformly between two limits, or normally, about the value that each case gives it.

    A range gives way to a value that has been set. `asked_for` marks one from --tolerance, which wins over the file's
    top-level `set`, as the command line always wins over the file.
    """

    def __init__(self, study: Study, key: Text, text: Text, asked_for: bool = False) -> None:
        self.text = str(text)
        spread = re.fullmatch(r"(±|\+/?-|sigma )\s*(.+)", plain(text))
        self.normal = bool(spread and spread[1] == "sigma ")
        self.size: float | None = None
        """What a draw of 1 adds: in SI, or as a share of the value if `relative`. None for a range."""
        self.relative = False
        self.doubts: list[str] = []
        if spread:
            self._about_nominal(study, key, Text(spread[2], text.where))
        elif ".." in text:
            limits = Range.parse(study, f"{key}={text}", where=text.where)
            self.doubts += limits.spelling_doubts
            low, high = limits.values
            self.variable = limits.variable
            self._spreads = dict.fromkeys(study.cases, ((low + high) / 2, (high - low) / 2))
        else:
            raise InputError(text.where, f"'{text}' is not a tolerance", _FORMS)
        self.cases: list[str] = []
        """Those in which it varies."""
        self._name = f"the tolerance '{self.variable.key}: {text}'"
        found = [each for case in study.cases for each in self._settle(study, case, bool(spread), asked_for)]
        self.own_values = own_values(self.variable.key, self._name, found)

    def _settle(self, study: Study, case: str, centred: bool, asked_for: bool) -> list[tuple[str, Change, Effect]]:
        """Decides whether it varies in this case, and returns what becomes of the values set there."""
        key, plan = self.variable.key, study.plans[case]
        deciding, shielding = plan.inputs.lineage.deciding(key), plan.inputs.lineage.shielding(key)
        train, _, name = key.partition(".")
        cars = plan.trains[train].vehicles if train in plan.trains else []
        # Cars that differ have no one value to vary about.
        alike = all(getattr(car, name, None) == getattr(cars[0], name, None) for car in cars)
        effect: Effect = "kept"
        if centred and alike:
            effect = "centre"
        elif asked_for and all(change.origin == "file" for change in deciding):
            effect = "replaced"
        ends = [self.value(case, end) for end in (-1, 1)]
        nominal = self.variable.nominal(study, case)
        if deciding and effect == "kept":
            self._spreads[case] = (math.nan if nominal is None else nominal, 0.0)
        elif not self.variable.has_effect(study, case, ends):
            self.doubts.append(f"{case}: {self._name} changes nothing, since no part takes its value")
        else:
            self.cases.append(case)
            if centred and not alike:
                self.doubts.append(f"{case}: {self._name} gives every car the first one's value, though they differ")
            elif nominal is not None and not ends[0] - 1e-9 <= nominal <= ends[1] + 1e-9:
                self.doubts.append(f"{case}: {self._name} leaves out the nominal {self.variable.text(nominal)}")
        found: list[tuple[str, Change, Effect]] = [(case, change, effect) for change in deciding]
        found += [(case, change, "kept") for change in shielding]
        return found

    def _about_nominal(self, study: Study, key: Text, size: Text) -> None:
        written = {case: plan.inputs.value(key) for case, plan in study.plans.items()}
        if None in written.values():
            study.plan(study.cases[0], [Text(f"{key}=0", key.where)])
            raise InputError(key.where, f"'{key}' has no value to vary about", "Set it, or give a range: LOW..HIGH.")
        relative = size.endswith("%") and not str(written[study.cases[0]]).endswith("%")
        examples = [str(value) for value in written.values()]
        if not relative:
            examples.append(size)
        variable = Variable.like(study, key, examples, key.where)
        # The plan has already warned of a doubtful nominal value, at its own line.
        with gathering_doubts():
            nominals = {case: variable.read(study, str(value), key.where) for case, value in written.items()}
        with gathering_doubts() as doubts:
            if relative:
                half = RATIO.read(size, size.where, difference=True)
            else:
                half = variable.read(study, size, size.where, difference=True)
        self.doubts += doubts
        if half < 0:
            raise InputError(size.where, f"'{size}' is negative", _FORMS)
        self.size, self.relative = half, relative
        self._spreads = {case: (value, half * abs(value) if relative else half) for case, value in nominals.items()}
        self.variable = variable.checked(study, [self.value(study.cases[0], end) for end in (-1, 1)], key.where)

    def draw(self, rng: np.random.Generator) -> float:
        return float(rng.standard_normal() if self.normal else rng.uniform(-1, 1))

    def value(self, case: str, draw: float, about: float | None = None) -> float:
        """`about` takes the place of the case's own value. It means nothing to a range."""
        middle, spread = self._spreads[case]
        if about is not None and self.size is not None:
            middle, spread = about, self.size * abs(about) if self.relative else self.size
        return middle + draw * spread


def stated_tolerances(study: Study, extra: Sequence[str]) -> list[Tolerance]:
    """The scenario's own, and those from --tolerance, which replace any of the same setting."""
    stated = dict(study.scenario.file.tolerances)
    asked_for = set()
    for argument in extra:
        key, _, text = (Text(part.strip(), Where(f"--tolerance {argument}")) for part in argument.partition("="))
        stated[key] = text
        asked_for.add(key)
    return [Tolerance(study, key, text, asked_for=key in asked_for) for key, text in stated.items()]


@dataclass(frozen=True)
class Influence:
    """How much one setting's tolerance has to do with failure."""

    setting: str
    tolerance: str
    correlation: float
    """By rank, between the setting and how badly a sample did."""
    harmful: str
    """higher, lower, either way, or not varied."""
    cases: list[str] = field(default_factory=list)
    """Those in which it varies. Only they count towards its correlation."""


@dataclass(frozen=True)
class ToleranceSample:
    """One random draw of the settings, and how it did."""

    values: dict[str, float]
    """As in the first case."""
    passed: bool
    margin: float | None
    """The tightest, as the logarithm of a ratio: 0.1 is about a tenth to spare."""
    reason: str
    values_by_case: dict[str, dict[str, float]] = field(default_factory=dict)
    error: bool = False
    """It could not be run, and so neither passed nor failed."""


@dataclass(frozen=True)
class ToleranceResult(StudyResult):
    """What `Scenario.tolerance` finds: how often random samples fail, which settings matter, and the worst sample."""

    seed: int
    count: int
    failures: int
    """Samples in which an expectation fails, or whose values cannot be built."""
    wrong_side: int
    errors: list[str]
    failure_rate: float
    interval: tuple[float, float]
    """Clopper and Pearson's, at 95 %."""
    influences: list[Influence]
    worst: ToleranceSample
    worst_command: str
    samples: list[ToleranceSample]
    crashed: int = 0
    """Samples that could not be run. They are no failures, and the rate and its interval leave them out."""
    track: str = ""
    """Says whether each sample had a new stretch of rough track, or the track was taken as perfect."""


def interval(failures: int, count: int) -> tuple[float, float]:
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(failures, count - failures + 1, tail)) if failures else 0.0
    high = float(betaincinv(failures + 1, count - failures, 1 - tail)) if failures < count else 1.0
    return low, high


def _margins(outcome: Outcome, nominals: dict[str, Outcome]) -> dict[str, float]:
    """For each case, how far its nearest measure is from the level at which a part acts, or from a stated limit.

    The nominal run says on which side of each level is right.
    """
    least: dict[str, float] = {}
    for case, measures in outcome.measures.items():
        nominal = nominals[case]
        found = []
        for name, need in outcome.needs[case].items():
            if usual := nominal.needs.get(case, {}).get(name):
                side = 1 if nominal.measures[case][name] >= usual else -1
                found.append(side * math.log(max(measures[name] / need, 1e-3)))
        for name, margin in outcome.margins[case].items():
            usual = nominal.margins.get(case, {}).get(name, 0.0)
            if usual > 0:
                found.append(margin / usual)
        if found:
            least[case] = min(found)
    return least


def _correlation(one: Array, other: Array) -> float:
    def ranks(values: Array) -> Array:
        ordered = np.sort(values)
        return np.asarray((np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2)

    one, other = ranks(one), ranks(other)
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) and np.ptp(other) else 0.0


def _badness(outcome: Outcome, margins: dict[str, float], cases: Collection[str]) -> float:
    """In these cases. Ranks wrong-side failures above other failures, those above passes, and each by its margin."""
    tags = {failure.tag for failure in outcome.failures if failure.case in cases}
    if "safety" in tags:
        severity = 200
    elif _fails_in(outcome, cases):
        severity = 100
    else:
        severity = 0
    return severity - min((margins[case] for case in cases if case in margins), default=0.0)


def _fails_in(outcome: Outcome, cases: Collection[str]) -> bool:
    return bool(outcome.refused) or any(failure.case in cases for failure in outcome.failures)


class ToleranceStudy:
    """Draws seeded samples of the settings within their tolerances, and runs every case for each."""

    def __init__(self, study: Study, extra: Sequence[str], samples: int, seed: int) -> None:
        self.outcomes: list[Outcome] = []
        limit_samples(samples, f"--samples {samples}")
        self.tolerances = stated_tolerances(study, extra)
        self._varied = [str(each.variable.key) for each in self.tolerances]
        self._stretches = StretchDraws(study.plans, self._varied, seed)
        if not self.tolerances and not self._stretches.rough:
            remedy = "Add a block such as 'tolerances: {pickup.height: ± 5 mm}', or give --tolerance."
            raise InputError(Where(str(study.scenario.path)), "states no tolerances", remedy)
        self._study, self._samples, self._seed = study, samples, seed
        # A generator for each sample, so that a longer study begins with a shorter one's samples.
        generators = (np.random.default_rng([seed, n]) for n in range(samples))
        self._draws = [[each.draw(rng) for each in self.tolerances] for rng in generators]

    def _settings(self, case: str, sample: int) -> list[str]:
        drawn = zip(self.tolerances, self._draws[sample], strict=True)
        settings = [each.variable.setting(each.value(case, draw)) for each, draw in drawn if case in each.cases]
        return settings + [f"{key}={seed}" for key, seed in self._stretches.seeds(case, sample).items()]

    def _values(self, case: str, sample: int) -> dict[str, float]:
        drawn = zip(self.tolerances, self._draws[sample], strict=True)
        values = {each.variable.key: each.value(case, draw) for each, draw in drawn}
        return {key: value for key, value in values.items() if not math.isnan(value)} | self._stretches.seeds(
            case, sample
        )

    def _trial(self, sample: int, probe: Probe | None) -> Trial:
        study = self._study
        runs = tuple((case, (*study.settings, *self._settings(case, sample))) for case in study.cases)
        # A clearance is dear to measure, and gives no margin unless an expectation names it.
        wanted = tuple(name for name in study.measures(()) if not name.endswith("clearance"))
        return Trial(runs, faults=study.faults, shortcuts=study.shortcuts, wanted=wanted, probe=probe)

    def _sample(self, sample: int, outcome: Outcome, margins: dict[str, float]) -> ToleranceSample:
        values = {case: self._values(case, sample) for case in self._study.cases}
        return ToleranceSample(
            values=values[self._study.cases[0]],
            passed=outcome.passed,
            margin=min(margins.values(), default=None),
            reason=outcome.reason,
            values_by_case=values,
            error=not outcome.passed and not outcome.failed,
        )

    def run(self, meeting: Meeting | None = None) -> ToleranceResult:
        """Given a meeting, each of the `outcomes` also says where its part passed."""
        probe = Probe(meeting) if meeting else None
        study, count = self._study, self._samples
        self.outcomes = outcomes = study.run([self._trial(sample, probe) for sample in range(count)], "sampling")
        nominal = study.run_nominal()
        margins = [_margins(outcome, dict(zip(study.cases, nominal, strict=True))) for outcome in outcomes]
        samples = [self._sample(*each) for each in zip(range(count), outcomes, margins, strict=True)]
        judged = [n for n in range(count) if not samples[n].error]
        worst = max(judged, key=lambda n: _badness(outcomes[n], margins[n], study.cases), default=0)
        failures = sum(outcome.failed for outcome in outcomes)
        failed = sorted(outcomes[worst].failures, key=lambda failure: failure.tag)
        case = failed[0].case if failed else min(study.cases, key=lambda name: margins[worst].get(name, math.inf))
        influences = [
            _influence(tolerance, [(self._draws[n][column], outcomes[n], margins[n]) for n in judged])
            for column, tolerance in enumerate(self.tolerances)
        ]
        errors = [f"sample {n + 1}: {o.reason}" for n, o in enumerate(outcomes) if o.error or o.refused]
        own = [value for tolerance in self.tolerances for value in tolerance.own_values] + self._stretches.own_values
        doubts = [doubt for tolerance in self.tolerances for doubt in tolerance.doubts]
        if not self._stretches.keys and not any(tolerance.cases for tolerance in self.tolerances):
            doubts.append("nothing is left to vary, so every sample is the same")
        return ToleranceResult(
            seed=self._seed,
            count=count,
            failures=failures,
            wrong_side=sum(any(failure.tag == "safety" for failure in outcome.failures) for outcome in outcomes),
            errors=[*nominal_errors(nominal), *errors],
            failure_rate=failures / max(len(judged), 1),
            interval=interval(failures, len(judged)),
            influences=sorted(influences, key=lambda influence: (-influence.correlation, not influence.cases)),
            worst=samples[worst],
            worst_command=study.command(case, self._settings(case, worst)),
            samples=samples,
            crashed=count - len(judged),
            track=f"{self._stretches.note} {track_note(study.plans, self._varied, how='')}".strip(),
            **shared_findings(nominal, outcomes, own, doubts),
        )


def _influence(tolerance: Tolerance, samples: Sequence[tuple[float, Outcome, dict[str, float]]]) -> Influence:
    """From each sample's draw of this tolerance, its outcome and its margins."""
    key, cases = tolerance.variable.key, tolerance.cases
    if not cases or not samples:
        return Influence(key, tolerance.text, correlation=0.0, harmful="not varied", cases=cases)
    draws = np.array([draw for draw, _, _ in samples])
    harm = np.array([float(_fails_in(outcome, cases)) for _, outcome, _ in samples])
    # With enough failures, it is they that count; with few, the margins tell more.
    if not 10 <= harm.sum() <= len(samples) - 10:
        harm = np.array([_badness(outcome, margins, cases) for _, outcome, margins in samples])
    straight, folded = _correlation(draws, harm), _correlation(np.abs(draws), harm)
    if folded > abs(straight):
        way = "either way"
    elif straight > 0:
        way = "higher"
    else:
        way = "lower"
    return Influence(key, tolerance.text, correlation=max(folded, abs(straight)), harmful=way, cases=cases)
