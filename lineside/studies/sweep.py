"""Verdicts and measures over a line or a grid of settings."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from lineside.studies.results import StudyResult, nominal_errors, shared_findings
from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Trial
from lineside.studies.variables import Range, refuse_repeats
from lineside.world.core.errors import InputError, Where


@dataclass(frozen=True)
class SweepPoint:
    """One point of a sweep: the value of each parameter, and how the cases did there."""

    values: list[float]
    passed: bool
    failed_cases: list[str]
    reason: str
    error: bool
    measures: dict[str, dict[str, float]]
    """By case."""


def case_verdict(point: SweepPoint, case: str) -> str:
    """pass, fail, or error if the case could not be run."""
    if case not in point.measures:
        return "error"
    return "fail" if case in point.failed_cases else "pass"


@dataclass(frozen=True)
class SweepResult(StudyResult):
    """What `Scenario.sweep` finds: verdicts and measures at each point of a grid.

    All numbers are SI. The last parameter varies fastest.
    """

    parameters: list[str]
    cases: list[str]
    measures: list[str]
    units: dict[str, str]
    points: list[SweepPoint]
    errors: list[str] = field(default_factory=list)
    """Why samples crashed, without repeats."""

    def to_csv(self) -> str:
        def headed(name: str) -> str:
            return _inert(f"{name} ({self.units[name]})" if self.units[name] else name)

        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*map(headed, self.parameters), "case", "verdict", *map(headed, self.measures)])
        for point, case in product(self.points, self.cases):
            measures = [point.measures.get(case, {}).get(name, "") for name in self.measures]
            writer.writerow([*point.values, _inert(case), case_verdict(point, case), *measures])
        return text.getvalue()


def _inert(text: str) -> str:
    """So that no spreadsheet takes a user's name for a formula."""
    return f"'{text}" if text[:1] in "=+-@\t\r" else text


class Sweep:
    """Runs every case at each point of a grid of one or two settings."""

    def __init__(self, study: Study, vary: Sequence[str], measures: Sequence[str], steps: int) -> None:
        if not 1 <= len(vary) <= 2:
            raise InputError(Where("--vary"), f"is given {len(vary)} times", "Vary one setting, or two.")
        self._study, self._measures = study, study.measures(measures)
        ranges = [Range.parse(study, text) for text in vary]
        self.variables = [each.variable for each in ranges]
        refuse_repeats(ranges)
        self._own_values = [value for each in ranges for value in each.own_values(study)]
        self._doubts = [doubt for each in ranges for doubt in each.doubts(study)]
        limit_samples(math.prod(each.count(steps) for each in ranges), ranges[-1].argument)
        self._grid = list(product(*(each.points(steps) for each in ranges)))

    def run(self) -> SweepResult:
        study = self._study
        trials = [
            Trial(
                study.runs([variable.setting(value) for variable, value in zip(self.variables, values, strict=True)]),
                faults=study.faults,
                shortcuts=study.shortcuts,
                wanted=self._measures,
            )
            for values in self._grid
        ]
        outcomes = study.run(trials, "sweeping")
        nominal = study.run_nominal()
        points = [
            SweepPoint(
                values=list(values),
                passed=o.passed,
                failed_cases=sorted({f.case for f in o.failures}),
                reason=o.reason,
                error=bool(o.error),
                measures=o.measures,
            )
            for values, o in zip(self._grid, outcomes, strict=True)
        ]
        units = {v.key: v.dimension.si for v in self.variables} | {name: study.units[name] for name in self._measures}
        return SweepResult(
            parameters=[v.key for v in self.variables],
            cases=study.cases,
            measures=list(self._measures),
            units=units,
            points=points,
            errors=[*nominal_errors(nominal), *dict.fromkeys(outcome.error for outcome in outcomes if outcome.error)],
            **shared_findings(nominal, outcomes, self._own_values, self._doubts),
        )
