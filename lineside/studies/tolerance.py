"""Monte Carlo over the tolerances that a scenario states."""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Outcome, Trial
from lineside.studies.variables import Range, Variable
from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, Where
from lineside.world.core.units import RATIO
from lineside.world.schema.document import Text

CONFIDENCE = 0.95
_FORMS = "Write '± 5 mm', '± 10 %', 'sigma 2 mm' or '0 t..8 t'."


class Tolerance:
    """How one setting varies: uniformly between two limits, or normally, about the value that each case gives it."""

    def __init__(self, study: Study, key: Text, text: Text) -> None:
        self.text = str(text)
        spread = re.fullmatch(r"(±|\+/?-|sigma )\s*(.+)", text)
        self._normal = bool(spread and spread[1] == "sigma ")
        if spread:
            self._about_nominal(study, key, Text(spread[2], text.where))
        elif ".." in text:
            try:
                limits = Range.parse(study, f"{key}={text}")
            except InputError as error:
                raise InputError(text.where, error.problem, error.remedy) from None
            low, high = limits.values
            self.variable = limits.variable
            self._spreads = dict.fromkeys(study.cases, ((low + high) / 2, (high - low) / 2))
        else:
            raise InputError(text.where, f"'{text}' is not a tolerance", _FORMS)

    def _about_nominal(self, study: Study, key: Text, size: Text) -> None:
        written = {case: plan.inputs.value(key) for case, plan in study.plans.items()}
        if None in written.values():
            study.plan(study.cases[0], [Text(f"{key}=0", key.where)])
            raise InputError(key.where, f"'{key}' has no value to vary about", "Set it, or give a range: LOW..HIGH.")
        relative = size.endswith("%") and not str(written[study.cases[0]]).endswith("%")
        examples = [str(value) for value in written.values()]
        if not relative:
            examples.append(size)
        variable = Variable.like(key, examples, key.where)
        nominals = {case: variable.dimension.read(str(value), key.where) for case, value in written.items()}
        if relative:
            half = RATIO.read(size, size.where)
        else:
            # A tolerance of 5 °C is a difference, not a temperature.
            zero = variable.dimension.read(re.sub(r"^[\d.,]+", "0", size), size.where)
            half = variable.dimension.read(size, size.where) - zero
        if half < 0:
            raise InputError(size.where, f"'{size}' is negative", _FORMS)
        self._spreads = {case: (value, half * abs(value) if relative else half) for case, value in nominals.items()}
        self.variable = variable.checked(study, [self.value(study.cases[0], end) for end in (-1, 1)], key.where)

    def draw(self, rng: np.random.Generator) -> float:
        return float(rng.standard_normal() if self._normal else rng.uniform(-1, 1))

    def value(self, case: str, draw: float) -> float:
        middle, spread = self._spreads[case]
        return middle + draw * spread


@dataclass(frozen=True)
class Influence:
    """How much one setting's tolerance has to do with failure."""

    setting: str
    tolerance: str
    correlation: float
    """By rank, between the setting and how badly a sample did."""
    harmful: str
    """higher, lower, or either way."""


@dataclass(frozen=True)
class ToleranceSample:
    """One random draw of the settings, and how it did."""

    values: dict[str, float]
    """As in the first case."""
    passed: bool
    margin: float | None
    """The tightest, as the logarithm of a ratio: 0.1 is about a tenth to spare."""
    reason: str


@dataclass(frozen=True)
class ToleranceResult:
    """What `Scenario.tolerance` finds: how often random samples fail, which settings matter, and the worst sample."""

    seed: int
    count: int
    failures: int
    """Every sample that did not pass, errors included."""
    wrong_side: int
    errors: list[str]
    failure_rate: float
    interval: tuple[float, float]
    """Clopper and Pearson's, at 95 %."""
    influences: list[Influence]
    worst: ToleranceSample
    worst_command: str
    samples: list[ToleranceSample]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def interval(failures: int, count: int) -> tuple[float, float]:
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(failures, count - failures + 1, tail)) if failures else 0.0
    high = float(betaincinv(failures + 1, count - failures, 1 - tail)) if failures < count else 1.0
    return low, high


def _margins(outcome: Outcome, nominal: Outcome) -> dict[str, float]:
    """For each case, how far its nearest measure is from the level at which a part acts, or from a stated limit.

    The nominal run says on which side of each level is right.
    """
    least: dict[str, float] = {}
    for case, measures in outcome.measures.items():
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


def _badness(sample: ToleranceSample, unsafe: bool) -> float:
    """Ranks wrong-side failures above other failures, those above passes, and each group by its margin."""
    if unsafe:
        severity = 200
    elif not sample.passed:
        severity = 100
    else:
        severity = 0
    return severity - (sample.margin or 0.0)


class ToleranceStudy:
    """Draws seeded samples of the settings within their tolerances, and runs every case for each."""

    def __init__(self, study: Study, extra: Sequence[str], samples: int, seed: int) -> None:
        limit_samples(samples, f"--samples {samples}")
        stated = dict(study.scenario.file.tolerances)
        for argument in extra:
            key, _, text = (Text(part.strip(), Where(f"--tolerance {argument}")) for part in argument.partition("="))
            stated[key] = text
        if not stated:
            remedy = "Add a block such as 'tolerances: {pickup.height: ± 5 mm}', or give --tolerance."
            raise InputError(Where(str(study.scenario.path)), "states no tolerances", remedy)
        self._study, self._samples, self._seed = study, samples, seed
        self.tolerances = [Tolerance(study, key, text) for key, text in stated.items()]

    def _settings(self, case: str, draws: Sequence[float]) -> list[str]:
        return [t.variable.setting(t.value(case, draw)) for t, draw in zip(self.tolerances, draws, strict=True)]

    def _trial(self, draws: Sequence[float] | None) -> Trial:
        study = self._study
        runs = []
        for case in study.cases:
            drawn = self._settings(case, draws) if draws else []
            runs.append((case, (*study.settings, *drawn)))
        return Trial(tuple(runs), faults=study.faults, shortcuts=study.shortcuts, wanted=study.measures(()))

    def run(self) -> ToleranceResult:
        study, count = self._study, self._samples
        # A generator for each sample, so that a longer study begins with a shorter one's samples.
        draws = [
            [t.draw(rng) for t in self.tolerances]
            for rng in (np.random.default_rng([self._seed, n]) for n in range(count))
        ]
        *outcomes, nominal = study.run([*map(self._trial, draws), self._trial(None)], "sampling")
        margins = [_margins(outcome, nominal) for outcome in outcomes]
        samples = [
            ToleranceSample(
                values={
                    t.variable.key: t.value(study.cases[0], draw) for t, draw in zip(self.tolerances, own, strict=True)
                },
                passed=outcome.passed,
                margin=min(margin.values(), default=None),
                reason=outcome.reason,
            )
            for own, outcome, margin in zip(draws, outcomes, margins, strict=True)
        ]
        unsafe = [any(failure.tag == "safety" for failure in outcome.failures) for outcome in outcomes]
        badness = np.array([_badness(*each) for each in zip(samples, unsafe, strict=True)])
        worst = int(np.argmax(badness))
        failures = sum(not sample.passed for sample in samples)
        failed = sorted(outcomes[worst].failures, key=lambda failure: failure.tag)
        case = failed[0].case if failed else min(study.cases, key=lambda name: margins[worst].get(name, math.inf))
        # With enough failures, it is they that count; with few, the margins tell more.
        harm = np.array([float(not s.passed) for s in samples]) if 10 <= failures <= count - 10 else badness
        return ToleranceResult(
            seed=self._seed,
            count=count,
            failures=failures,
            wrong_side=sum(unsafe),
            errors=[f"sample {n + 1}: {o.reason}" for n, o in enumerate(outcomes) if o.error or o.refused],
            failure_rate=failures / count,
            interval=interval(failures, count),
            influences=self._influences(np.array(draws), harm),
            worst=samples[worst],
            worst_command=study.command(case, self._settings(case, draws[worst])),
            samples=samples,
        )

    def _influences(self, draws: Array, harm: Array) -> list[Influence]:
        influences = []
        for tolerance, column in zip(self.tolerances, draws.T, strict=True):
            straight, folded = _correlation(column, harm), _correlation(np.abs(column), harm)
            if folded > abs(straight):
                way = "either way"
            elif straight > 0:
                way = "higher"
            else:
                way = "lower"
            influences.append(
                Influence(
                    setting=tolerance.variable.key,
                    tolerance=tolerance.text,
                    correlation=max(folded, abs(straight)),
                    harmful=way,
                )
            )
        return sorted(influences, key=lambda influence: -influence.correlation)
