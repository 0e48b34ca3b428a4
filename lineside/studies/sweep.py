"""Verdicts and measures over a line or a grid of settings."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from lineside.studies.results import StudyResult, nominal_errors, shared_findings
from lineside.studies.stretches import track_note
from lineside.studies.study import Study
from lineside.studies.trials import Outcome, Trial
from lineside.studies.variables import Range, combinations_of, refuse_repeats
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
    conditions: dict[str, list[str]] = field(default_factory=dict)
    """With --across: for each case, the settings under which its measures were taken, which are the worst."""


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
    track: str = ""
    """Says so if the track was taken as perfect, or was one stretch of rough track, and how to change that."""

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


def _standing(outcome: Outcome, case: str) -> tuple[int, float]:
    """Ranks a case that fails below one that could not be run, and that below one that holds.

    Those that hold are ranked by how near a measure is to the level at which a part acts, as a share of that level,
    or else by the least margin of an expectation.
    """
    if case not in outcome.measures:
        return 1, 0.0
    nearness = [abs(outcome.measures[case][name] / need - 1) for name, need in outcome.needs[case].items()]
    if any(failure.case == case for failure in outcome.failures):
        return 0, 0.0
    return 2, min(nearness or outcome.margins[case].values(), default=0.0)


class Sweep:
    """Runs every case at each point of a grid of one or two settings, under each set of conditions in `across`."""

    def __init__(
        self, study: Study, vary: Sequence[str], measures: Sequence[str], steps: int, across: Sequence[str] = ()
    ) -> None:
        if not 1 <= len(vary) <= 2:
            raise InputError(Where("--vary"), f"is given {len(vary)} times", "Vary one setting, or two.")
        self._study, self._measures = study, study.measures(measures)
        ranges = [Range.parse(study, text) for text in vary]
        self.variables = [each.variable for each in ranges]
        conditions = [Range.parse(study, text, "--across") for text in across]
        every = [*ranges, *conditions]
        refuse_repeats(every)
        varied = [each.variable.key for each in every]
        self._own_values = [value for each in every for value in each.own_values(study)]
        self._doubts = [doubt for each in every for doubt in each.doubts(study, varied)]
        self._track_note = track_note(study.plans, varied)
        points = math.prod(each.count(steps) for each in ranges)
        self._conditions = combinations_of(conditions, points, every[-1].argument)
        self._grid = list(product(*(each.points(steps) for each in ranges)))

    def _trial(self, values: Sequence[float], condition: Sequence[str]) -> Trial:
        study = self._study
        settings = [variable.setting(value) for variable, value in zip(self.variables, values, strict=True)]
        return Trial(
            study.runs([*condition, *settings]), faults=study.faults, shortcuts=study.shortcuts, wanted=self._measures
        )

    def _point(self, values: Sequence[float], outcomes: Sequence[Outcome]) -> SweepPoint:
        """From its outcome under each set of conditions."""
        measures, conditions = {}, {}
        for case in self._study.cases:
            outcome, condition = min(
                zip(outcomes, self._conditions, strict=True), key=lambda pair: _standing(pair[0], case)
            )
            if case in outcome.measures:
                measures[case] = outcome.measures[case]
            if condition:
                conditions[case] = list(condition)
        return SweepPoint(
            values=list(values),
            passed=all(outcome.passed for outcome in outcomes),
            failed_cases=sorted({failure.case for outcome in outcomes for failure in outcome.failures}),
            reason=next((outcome.reason for outcome in outcomes if not outcome.passed), ""),
            error=any(outcome.error for outcome in outcomes),
            measures=measures,
            conditions=conditions,
        )

    def run(self) -> SweepResult:
        study, each = self._study, len(self._conditions)
        outcomes = study.run([self._trial(*pair) for pair in product(self._grid, self._conditions)], "sweeping")
        nominal = study.run_nominal()
        points = [self._point(values, outcomes[n * each : (n + 1) * each]) for n, values in enumerate(self._grid)]
        units = {v.key: v.dimension.si for v in self.variables} | {name: study.units[name] for name in self._measures}
        return SweepResult(
            parameters=[v.key for v in self.variables],
            cases=study.cases,
            measures=list(self._measures),
            units=units,
            points=points,
            errors=[*nominal_errors(nominal), *dict.fromkeys(outcome.error for outcome in outcomes if outcome.error)],
            track=self._track_note,
            **shared_findings(nominal, outcomes, self._own_values, self._doubts),
        )
