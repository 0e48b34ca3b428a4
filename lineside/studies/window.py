"""The ranges of one setting in which every case holds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise, product
from typing import Any

from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import ANY_FAILURE, Outcome, Trial
from lineside.studies.variables import Range, Variable
from lineside.world.core.errors import InputError, Where

_FINENESS = 2000
_FINEST_LENGTH = 2e-4
"""Edges are found to one part in so many of the range, and a length's to this many metres if that is less."""


@dataclass(frozen=True)
class Edge:
    """One end of a window: where it is, what fails beyond it, and the command that shows the failure."""

    inside: float
    """The last value found to hold."""
    outside: float
    """The first found to fail."""
    case: str | None
    expectation: str | None
    tag: str | None
    reason: str
    conditions: list[str]
    command: str


@dataclass(frozen=True)
class ScanPoint:
    """One value that was tried, and whether every case held there."""

    value: float
    passed: bool
    reason: str
    measures: dict[str, dict[str, float]]
    """By case, under the first set of conditions, as far as the cases were run."""


@dataclass(frozen=True)
class WindowResult:
    """What `Scenario.window` finds: the ranges of one setting in which every case holds. All numbers are SI."""

    parameter: str
    unit: str
    windows: list[tuple[float, float]]
    edges: list[Edge]
    nominal: float | None
    margin: float | None
    """From the nominal value to the nearest edge; negative if it lies in no window."""
    scan_step: float
    """The widest gap in the scan. A window or a hole narrower than this may be missed."""
    resolution: float
    """The widest gap left at an edge."""
    scan: list[ScanPoint]
    errors: list[str]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


class WindowSearch:
    """Scans a range, narrows each change of verdict by bisection, and checks the edges with full runs."""

    def __init__(self, study: Study, vary: str, across: Sequence[str], steps: int, resolution: str | None) -> None:
        self._study, self._range, self._steps = study, Range.parse(study, vary), steps
        self.variable: Variable = self._range.variable
        if self._range.listed:
            raise InputError(Where(self._range.argument), "is not a range", "Write LOW..HIGH.")
        conditions = [Range.parse(study, text, "--across") for text in across]
        limit_samples(math.prod(c.count(2) for c in conditions) * self._range.count(steps), self._range.argument)
        self._conditions = list(product(*([c.variable.setting(v) for v in c.points(2)] for c in conditions)))
        low, high = self._range.values
        self._resolution = (high - low) / _FINENESS
        if self.variable.dimension.si == "m":
            self._resolution = min(self._resolution, _FINEST_LENGTH)
        self._relative = self._range.geometric and not resolution
        if resolution:
            where = Where(f"--resolution {resolution}")
            self._resolution = self.variable.dimension.read(resolution, where)
            if self._resolution <= 0:
                raise InputError(where, "is not above zero", "Give the gap that may be left at an edge.")
        self._wanted = study.measures(())
        self._outcomes: dict[float, list[Outcome]] = {}

    def _try(self, values: Mapping[float, str | None], stage: str, shortcuts: bool) -> None:
        """Each value is tried in the case given with it, or else in all."""

        def trial(value: float, condition: Sequence[str]) -> Trial:
            runs = self._study.runs([*condition, self.variable.setting(value)])
            chosen = tuple(run for run in runs if values[value] in (None, run[0]))
            return Trial(
                chosen, faults=self._study.faults, gives_up_on=ANY_FAILURE, shortcuts=shortcuts, wanted=self._wanted
            )

        trials = [trial(value, condition) for value in values for condition in self._conditions]
        outcomes = self._study.run(trials, stage)
        each = len(self._conditions)
        self._outcomes |= {value: outcomes[n * each : (n + 1) * each] for n, value in enumerate(values)}

    def _holds(self, value: float) -> bool:
        return all(outcome.passed for outcome in self._outcomes[value])

    def _brackets(self) -> list[tuple[float, float]]:
        return [(a, b) for a, b in pairwise(sorted(self._outcomes)) if self._holds(a) != self._holds(b)]

    def _limiting_case(self, *values: float) -> str | None:
        return next((f.case for value in values for outcome in self._outcomes[value] for f in outcome.failures), None)

    def _narrow(self, shortcuts: bool) -> None:
        """With shortcuts, only the case that fails beyond an edge is run."""
        while True:
            wide = [(a, b) for a, b in self._brackets() if b - a > (a / 500 if self._relative else self._resolution)]
            # A lone edge is cut in three, so that a second core has work too.
            fractions = (1 / 3, 2 / 3) if len(wide) == 1 else (0.5,)
            middles = {
                self.variable.exact(a + fraction * (b - a)): self._limiting_case(a, b) if shortcuts else None
                for a, b in wide
                for fraction in fractions
            }
            fresh = {value: case for value, case in middles.items() if value not in self._outcomes}
            if not fresh:
                return
            self._try(fresh, "finding the edges", shortcuts)

    def _check_in_full(self, scanned: Sequence[float]) -> None:
        """A shortcut may have misplaced an edge by a hair, or another case may end the window sooner."""
        edges = [pair if self._holds(pair[0]) else pair[::-1] for pair in self._brackets()]
        self._outcomes = {v: outcomes for v, outcomes in self._outcomes.items() if v in scanned or not self._holds(v)}
        self._try(
            dict.fromkeys(sorted(end for pair in edges for end in pair)), "checking the edges in full", shortcuts=False
        )
        # A misplaced edge is most likely next door, which is far fewer runs away than halving from the scan.
        beside = {self.variable.exact(a + gaps * (a - b)) for a, b in edges if not self._holds(a) for gaps in (1, 3)}
        within = sorted(value for value in beside if any(a < value < b for a, b in self._brackets()))
        if within:
            self._try(dict.fromkeys(within), "checking the edges in full", shortcuts=False)
        self._narrow(shortcuts=False)

    def run(self) -> WindowResult:
        nominal = self.variable.nominal(self._study)
        low, high = self._range.values
        points = set(self._range.points(self._steps))
        # The nominal value is always tried, so that however narrow its own window is, that one is found.
        if nominal is not None and low < nominal < high:
            points.add(self.variable.exact(nominal))
        scanned = sorted(points)
        # If the full runs disagree with the shortcuts on the number of edges, the search is repeated in full.
        attempts = [True, False] if self._study.shortcuts else [False]
        for shortcuts in attempts:
            self._outcomes = {}
            self._try(dict.fromkeys(scanned), "scanning", shortcuts)
            self._narrow(shortcuts)
            brackets = self._brackets()
            if shortcuts and brackets:
                self._check_in_full(scanned)
            if len(self._brackets()) == len(brackets):
                break
        return self._result(nominal, scanned)

    def _edge(self, a: float, b: float) -> Edge:
        inside, outside = (a, b) if self._holds(a) else (b, a)
        index = next(n for n, outcome in enumerate(self._outcomes[outside]) if not outcome.passed)
        good = self._outcomes[inside][index]
        bad = self._outcomes[outside][index]
        conditions = list(self._conditions[index])
        settings = [*conditions, self.variable.setting(outside)]
        if not bad.failures:
            return Edge(
                inside=inside,
                outside=outside,
                case=None,
                expectation=None,
                tag=None,
                reason=bad.reason,
                conditions=conditions,
                command=self._study.command(None, settings),
            )
        failure = bad.failures[0]
        reason = "; ".join(_new_remarks(good, bad, failure.case) or [failure.detail])
        if "strike" in failure.name or "accident" in failure.name:
            reason = failure.detail
        command = self._study.command(failure.case, settings)
        return Edge(
            inside=inside,
            outside=outside,
            case=failure.case,
            expectation=failure.name,
            tag=failure.tag,
            reason=reason,
            conditions=conditions,
            command=command,
        )

    def _result(self, nominal: float | None, scanned: list[float]) -> WindowResult:
        values, brackets = sorted(self._outcomes), self._brackets()
        starts = [b for _, b in brackets if self._holds(b)]
        ends = [a for a, _ in brackets if self._holds(a)]
        if self._holds(values[0]):
            starts.insert(0, values[0])
        if self._holds(values[-1]):
            ends.append(values[-1])
        windows = list(zip(starts, ends, strict=True))
        edges = [self._edge(*pair) for pair in brackets]
        margin = None
        if nominal is not None and windows:
            distance = min(abs(nominal - end) for end in ([edge.inside for edge in edges] or windows[0]))
            margin = distance if any(a - 1e-12 <= nominal <= b + 1e-12 for a, b in windows) else -distance
        scan = [
            ScanPoint(
                value=v,
                passed=self._holds(v),
                reason=next((o.reason for o in self._outcomes[v] if not o.passed), ""),
                measures=self._outcomes[v][0].measures,
            )
            for v in values
        ]
        return WindowResult(
            parameter=self.variable.key,
            unit=self.variable.dimension.si,
            windows=windows,
            edges=edges,
            nominal=nominal,
            margin=margin,
            scan_step=max((b - a for a, b in pairwise(scanned)), default=0.0),
            resolution=max((b - a for a, b in brackets), default=0.0),
            scan=scan,
            errors=[f"{self.variable.setting(v)}: {o.error}" for v in values for o in self._outcomes[v] if o.error],
        )


def _new_remarks(good: Outcome, bad: Outcome, case: str) -> list[str]:
    """The remarks just outside an edge, preferring those that are new there in more than their figures."""

    def gist(remark: str) -> list[str]:
        return [word for word in remark.split() if not word[0].isdigit()][:4]

    before = [gist(remark) for remark in good.remarks.get(case, [])]
    fresh = [remark for remark in bad.remarks[case] if gist(remark) not in before]
    changed = [remark for remark in bad.remarks[case] if remark not in good.remarks.get(case, [])]
    return (fresh or changed or bad.remarks[case])[:3]
