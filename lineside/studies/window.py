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
"""Edges are found to this share of the range, and a length's to this many metres if that is less."""


@dataclass(frozen=True)
class Edge:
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
    value: float
    passed: bool
    reason: str
    measures: dict[str, dict[str, float]]
    """By case, under the first set of conditions, as far as the cases were run."""


@dataclass(frozen=True)
class WindowResult:
    """All numbers are SI."""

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
    def __init__(self, study: Study, vary: str, across: Sequence[str], steps: int, resolution: str | None) -> None:
        self._study, self._range, self._steps = study, Range.parse(study, vary), steps
        self.variable: Variable = self._range.variable
        if self._range.listed:
            raise InputError(Where(self._range.argument), "is not a range", "Write LOW..HIGH.")
        conditions = [Range.parse(study, text, "--across") for text in across]
        limit_samples(math.prod(c.count(2) for c in conditions) * self._range.count(steps), self._range.argument)
        self._conditions = list(product(*([c.variable.setting(v) for v in c.points(2)] for c in conditions)))
        low, high = self._range.values
        self._resolution = min(
            (high - low) / _FINENESS, _FINEST_LENGTH if self.variable.dimension.si == "m" else high - low
        )
        self._relative = self._range.geometric and not resolution
        if resolution:
            self._resolution = self.variable.dimension.read(resolution, where := Where(f"--resolution {resolution}"))
            if self._resolution <= 0:
                raise InputError(where, "is not above zero", "Give the gap that may be left at an edge.")
        self._wanted = study.measures(())
        self._outcomes: dict[float, list[Outcome]] = {}

    def _try(self, values: Mapping[float, str | None], stage: str, shortcuts: bool) -> None:
        """Each value is tried in the case given with it, or else in all."""

        def trial(value: float, condition: Sequence[str]) -> Trial:
            runs = self._study.runs([*condition, self.variable.setting(value)])
            chosen = tuple(run for run in runs if values[value] in (None, run[0]))
            return Trial(chosen, self._study.faults, ANY_FAILURE, shortcuts, self._wanted)

        trials = [trial(value, condition) for value in values for condition in self._conditions]
        outcomes, each = self._study.run(trials, stage), len(self._conditions)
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
            if not (fresh := {value: case for value, case in middles.items() if value not in self._outcomes}):
                return
            self._try(fresh, "finding the edges", shortcuts)

    def _check_in_full(self, scanned: Sequence[float]) -> None:
        """A shortcut may have misplaced an edge by a hair, or another case may end the window sooner."""
        edges = [pair if self._holds(pair[0]) else pair[::-1] for pair in self._brackets()]
        self._outcomes = {v: outcomes for v, outcomes in self._outcomes.items() if v in scanned or not self._holds(v)}
        self._try(dict.fromkeys(sorted(end for pair in edges for end in pair)), "checking the edges in full", False)
        # A misplaced edge is most likely next door, which is far fewer runs away than halving from the scan.
        beside = {self.variable.exact(a + gaps * (a - b)) for a, b in edges if not self._holds(a) for gaps in (1, 3)}
        if within := sorted(value for value in beside if any(a < value < b for a, b in self._brackets())):
            self._try(dict.fromkeys(within), "checking the edges in full", False)
        self._narrow(False)

    def run(self) -> WindowResult:
        nominal, (low, high) = self.variable.nominal(self._study), self._range.values
        scanned = self._range.points(self._steps)
        # The nominal value is always tried, so that however narrow its own window is, that one is found.
        scanned = sorted(
            {*scanned, *([self.variable.exact(nominal)] if nominal is not None and low < nominal < high else [])}
        )
        for shortcuts in dict.fromkeys((self._study.shortcuts, False)):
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
        good, bad, conditions = (
            self._outcomes[inside][index],
            self._outcomes[outside][index],
            list(self._conditions[index]),
        )
        settings = [*conditions, self.variable.setting(outside)]
        if not bad.failures:
            return Edge(inside, outside, None, None, None, bad.reason, conditions, self._study.command(None, settings))
        failure = bad.failures[0]
        reason = "; ".join(_news(good, bad, failure.case) or [failure.detail])
        if "strike" in failure.name or "accident" in failure.name:
            reason = failure.detail
        command = self._study.command(failure.case, settings)
        return Edge(inside, outside, failure.case, failure.name, failure.tag, reason, conditions, command)

    def _result(self, nominal: float | None, scanned: list[float]) -> WindowResult:
        values, brackets = sorted(self._outcomes), self._brackets()
        starts = [values[0]] * self._holds(values[0]) + [b for _, b in brackets if self._holds(b)]
        ends = [a for a, _ in brackets if self._holds(a)] + [values[-1]] * self._holds(values[-1])
        windows, edges = list(zip(starts, ends, strict=True)), [self._edge(*pair) for pair in brackets]
        margin = None
        if nominal is not None and windows:
            distance = min(abs(nominal - end) for end in ([edge.inside for edge in edges] or windows[0]))
            margin = distance if any(a - 1e-12 <= nominal <= b + 1e-12 for a, b in windows) else -distance
        scan = [
            ScanPoint(
                v,
                self._holds(v),
                next((o.reason for o in self._outcomes[v] if not o.passed), ""),
                self._outcomes[v][0].measures,
            )
            for v in values
        ]
        return WindowResult(
            self.variable.key,
            self.variable.dimension.si,
            windows,
            edges,
            nominal,
            margin,
            max((b - a for a, b in pairwise(scanned)), default=0.0),
            max((b - a for a, b in brackets), default=0.0),
            scan,
            [f"{self.variable.setting(v)}: {o.error}" for v in values for o in self._outcomes[v] if o.error],
        )


def _news(good: Outcome, bad: Outcome, case: str) -> list[str]:
    """What parts say just outside an edge: for choice, what they did not say just inside it, figures apart."""

    def gist(remark: str) -> list[str]:
        return [word for word in remark.split() if not word[0].isdigit()][:4]

    before = [gist(remark) for remark in good.remarks.get(case, [])]
    fresh = [remark for remark in bad.remarks[case] if gist(remark) not in before]
    changed = [remark for remark in bad.remarks[case] if remark not in good.remarks.get(case, [])]
    return (fresh or changed or bad.remarks[case])[:3]
