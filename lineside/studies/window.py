"""The ranges of one setting in which every case holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, groupby, pairwise

from lineside.physics.vehicle.kinematic_run import DiveSkipping
from lineside.studies.results import StudyResult, nominal_errors, shared_findings
from lineside.studies.stretches import track_note
from lineside.studies.study import Study
from lineside.studies.trials import ANY_FAILURE, Outcome, Trial
from lineside.studies.variables import Range, Variable, combinations_of, refuse_repeats
from lineside.world.core.errors import InputError, Where

_FINENESS = 2000
_FINEST_LENGTH = 2e-4
"""Edges are found to one part in so many of the range, and a length's to this many metres if that is less."""
_GUIDED_SLACK, _GUIDED_SLACK_IN_DECADES = 0.005, 0.02
"""How far full runs may move an edge found with guided trains: of the range, or on a logarithmic scale of the value."""
_FEWEST_AT_ONCE = 4
"""Across stretches of track, a value is tried under so many more conditions at a time, or an eighth of them all."""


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
    """By case, under the first set of conditions that it was tried under, as far as the cases were run."""
    error: bool = False
    """It could not be run, and so neither passed nor failed."""
    full: bool = False
    """It was run with no shortcuts."""


@dataclass(frozen=True)
class WindowResult(StudyResult):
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
    disagreements: list[str] = field(default_factory=list)
    """Where a full run contradicted a shortcut. If there is any, the whole search was made again in full."""
    track: str = ""
    """Says so if the track was taken as perfect, or was one stretch of rough track, and how to change that."""


class WindowSearch:
    """Scans a range, narrows each change of verdict by bisection, and checks the edges with full runs."""

    def __init__(self, study: Study, vary: str, across: Sequence[str], steps: int, resolution: str | None) -> None:
        self._study, self._range, self._steps = study, Range.parse(study, vary), steps
        self.variable: Variable = self._range.variable
        if self._range.listed:
            raise InputError(Where(self._range.argument), "is not a range", "Write LOW..HIGH.")
        if self.variable.is_seed(study):
            remedy = f"Vary another setting with --across {vary}, or use 'lineside sweep'."
            raise InputError(
                Where(self._range.argument), "a seed has no window, since its values are in no order", remedy
            )
        conditions = [Range.parse(study, text, "--across") for text in across]
        ranges = [self._range, *conditions]
        refuse_repeats(ranges)
        varied = [each.variable.key for each in ranges]
        self._own_values = [value for each in ranges for value in each.own_values(study)]
        self._doubts = [doubt for each in ranges for doubt in each.doubts(study, varied)]
        self._track_note = track_note(study.plans, varied)
        self._sparing = any(each.variable.is_seed(study) for each in conditions)
        """Whether a value that has failed is spared its other conditions, of which stretches of track make many."""
        self.conditions = combinations_of(conditions, self._range.count(steps), self._range.argument)
        low, high = self._range.values
        self._resolution = (high - low) / _FINENESS
        if self.variable.dimension.si == "m":
            self._resolution = min(self._resolution, _FINEST_LENGTH)
        self._relative = self._range.geometric and not resolution
        if resolution:
            where = Where(f"--resolution {resolution}")
            self._resolution = self.variable.dimension.read(resolution, where, difference=True)
            if self._resolution <= 0:
                raise InputError(where, "is not above zero", "Give the gap that may be left at an edge.")
        self._wanted = study.measures(())
        self._outcomes: dict[float, dict[int, Outcome]] = {}
        """At each value, by the number of each set of conditions that it was tried under, in order."""
        self._in_full: set[float] = set()
        self._errors: list[str] = []
        self._disagreements: list[str] = []
        self._quick_edges: list[float] = []
        self._excused: list[str] = []
        """Disagreements that count only if they turn out to move an edge by more than guided trains account for."""
        self._skips_dive: dict[str, DiveSkipping] = {}
        """As at the nominal value, which spares the others the same false starts."""

    def _trial(self, value: float, number: int, case: str | None, shortcuts: bool) -> Trial:
        """Under one set of conditions, in one case or else in all."""
        runs = self._study.runs([*self.conditions[number], self.variable.setting(value)])
        chosen = tuple(run for run in runs if case in (None, run[0]))
        return Trial(
            chosen,
            faults=self._study.faults,
            gives_up_on=ANY_FAILURE,
            shortcuts=shortcuts,
            # Only beside an edge is a failure explained, by the remarks of a whole run.
            gives_up_in_full=bool(self._failing(value)) and value not in chain(*self._brackets()),
            wanted=self._wanted,
            skips_dive=tuple(self._skips_dive.items()),
        )

    def _waves(self) -> list[int]:
        """How many sets of conditions a value that still holds has been tried under, after each round."""
        count = len(self.conditions)
        more = max(_FEWEST_AT_ONCE, count // 8)
        return [1, 2, *range(more, count, more), count] if self._sparing else [count]

    def _try(self, values: Mapping[float, str | None], stage: str, shortcuts: bool) -> None:
        """Each value is tried in the case given with it, or else in all.

        Across stretches of track, one that is given a case is tried only under the conditions that fail nearest to it.
        """
        found: dict[float, dict[int, Outcome]] = {value: {} for value in values}
        likeliest = {value: self._likeliest(value) for value in values}
        for value, case in values.items():
            if case and self._sparing:
                del likeliest[value][1:]
        for most in self._waves():
            due = [
                (value, number)
                for value, own in found.items()
                if not any(outcome.failed for outcome in own.values())
                for number in likeliest[value][len(own) : most]
            ]
            trials = [self._trial(value, number, values[value], shortcuts) for value, number in due]
            for (value, number), outcome in zip(due, self._study.run(trials, stage), strict=True):
                found[value][number] = outcome
        for value, unordered in found.items():
            own = dict(sorted(unordered.items()))
            self._errors += [f"{self.variable.setting(value)}: {each.error}" for each in own.values() if each.error]
            if not shortcuts:
                self._compare(value, own)
                self._in_full.add(value)
            self._outcomes[value] = own

    def _likeliest(self, value: float) -> list[int]:
        """Every set of conditions: first the one that fails nearest to a value, and last those that held nearest."""
        numbers = list(range(len(self.conditions)))
        failed = [other for other in self._outcomes if self._failing(other)] if self._sparing else []
        if not failed:
            return numbers
        failed.sort(key=lambda other: abs(other - value))
        # A stretch that held where another failed is likely to hold further in.
        held = [number for other in failed for number, outcome in self._outcomes[other].items() if outcome.passed]
        held = list(dict.fromkeys(held))
        untried = [number for number in numbers if number not in held]
        return list(dict.fromkeys([self._failing(failed[0])[0], *untried, *reversed(held)]))

    def _compare(self, value: float, in_full: Mapping[int, Outcome]) -> None:
        """Notes where these full runs contradict what the shortcuts gave for the same value."""
        for number, quick in self._outcomes.get(value, {}).items():
            if number in in_full and (difference := _difference(quick, in_full[number])):
                settings = [self.variable.setting(value), *self.conditions[number]]
                excused = quick.guided and self._is_beside_quick_edge(value)
                (self._excused if excused else self._disagreements).append(f"at {' '.join(settings)}, {difference}")

    def _is_beside_quick_edge(self, value: float) -> bool:
        low, high = self._range.values
        slack = _GUIDED_SLACK_IN_DECADES * value if self._range.geometric else _GUIDED_SLACK * (high - low)
        return any(abs(value - edge) <= slack for edge in self._quick_edges)

    def _holds(self, value: float) -> bool:
        return all(outcome.passed for outcome in self._outcomes[value].values())

    def _judged(self) -> list[float]:
        """The values that passed or failed, in order. One that only crashed says nothing of the mechanism."""
        return sorted(value for value in self._outcomes if self._holds(value) or self._failing(value))

    def _failing(self, value: float) -> list[int]:
        """The conditions under which it has failed."""
        return [number for number, outcome in self._outcomes.get(value, {}).items() if outcome.failed]

    def _brackets(self) -> list[tuple[float, float]]:
        return [(a, b) for a, b in pairwise(self._judged()) if self._holds(a) != self._holds(b)]

    def _limiting_case(self, *values: float) -> str | None:
        outcomes = [outcome for value in values for outcome in self._outcomes[value].values()]
        return next((failure.case for outcome in outcomes for failure in outcome.failures), None)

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

    def _close_in_across_stretches(self, scanned: Sequence[float]) -> None:
        """Narrows each edge for the one stretch and case that fail there, and again for any that fails inside it."""
        while not self._disagreements:
            self._narrow(shortcuts=True)
            inside = {value for pair in self._brackets() for value in pair if self._holds(value)}
            if inside <= self._in_full:
                return
            self._confirm(inside)
            self._forget_partial_passes(scanned)

    def _forget_partial_passes(self, scanned: Sequence[float]) -> None:
        """Those values passed in one case only, and another case may end the window sooner."""
        for value in set(self._outcomes) - set(scanned) - self._in_full:
            if self._holds(value):
                del self._outcomes[value]

    def _check_first_stretch(self, values: Sequence[float]) -> None:
        """Compares a full run with the shortcut's under the first set of conditions, and keeps the scan's outcomes."""
        trials = [self._trial(value, 0, None, shortcuts=False) for value in values]
        for value, outcome in zip(values, self._study.run(trials, "checking in full"), strict=True):
            self._compare(value, {0: outcome})

    def _confirm(self, values: Iterable[float]) -> None:
        if due := sorted(set(values) - self._in_full):
            self._try(dict.fromkeys(due), "checking in full", shortcuts=False)

    def _spot_checks(self, scanned: Sequence[float], nominal: Sequence[float]) -> set[float]:
        """The ends of the scan and a value in each stretch of one verdict, or all of it if there is no edge."""
        if not self._brackets():
            return set(scanned)
        judged = [value for value in self._judged() if value in scanned]
        spots = {judged[0], judged[-1], *nominal}
        for _, values in groupby(judged, self._holds):
            stretch = list(values)
            if not any(value in stretch for value in nominal):
                spots.add(stretch[len(stretch) // 2])
        return {value for value in spots if value not in nominal or not self._nominal_run_bears_out(value)}

    def _nominal_run_bears_out(self, value: float) -> bool:
        """Whether the study's nominal run is a full run of this value, and gives what the shortcuts did."""
        study = self._study
        own = (self.variable.nominal(study, case) for case in study.cases)
        if any(self.conditions) or any(each is None or self.variable.exact(each) != value for each in own):
            return False
        quick = self._outcomes[value][0]
        return quick.passed and all(outcome.passed for outcome in self._nominal_run)

    @cached_property
    def _nominal_run(self) -> list[Outcome]:
        return self._study.run_nominal()

    def _check_in_full(self, scanned: Sequence[float], nominal: Sequence[float]) -> None:
        """Goes on until every edge has a full run on each side, or until one contradicts a shortcut."""
        edges = [pair if self._holds(pair[0]) else pair[::-1] for pair in self._brackets()]
        self._quick_edges = list(chain(*edges))
        spots = self._spot_checks(scanned, nominal) - self._in_full
        if self._sparing and edges:
            holding = sorted(value for value in spots if self._holds(value))
            self._check_first_stretch(holding)
            spots.difference_update(holding)
        self._confirm([*spots, *chain(*edges)])
        self._forget_partial_passes(scanned)
        # Such an edge is most likely next door, which is far fewer runs away than halving from the scan.
        moved = [(a, b) for a, b in edges if not self._holds(a)]
        for gaps in (1, 3):
            beside = {self.variable.exact(a + gaps * (a - b)) for a, b in moved}
            self._confirm(value for value in beside if any(a < value < b for a, b in self._brackets()))
        while not self._disagreements:
            self._narrow(shortcuts=False)
            needed = set(chain(*self._brackets())) or set(self._judged())
            if needed <= self._in_full:
                return
            self._confirm(needed)

    def _scan(self, scanned: Sequence[float], nominal: Sequence[float]) -> None:
        """The nominal value goes first, with the ends to keep other workers busy. Rough track has no dive to skip."""
        first = [] if self._sparing or not nominal else [*nominal, scanned[0], scanned[-1]]
        if first:
            self._try(dict.fromkeys(first), "trying the nominal value", shortcuts=True)
            self._skips_dive = self._outcomes[first[0]][0].skips_dive
        self._try(dict.fromkeys(value for value in scanned if value not in first), "scanning", shortcuts=True)

    def run(self) -> WindowResult:
        nominal = self.variable.nominal(self._study)
        low, high = self._range.values
        # The nominal value is always tried, so that however narrow its own window is, that one is found.
        own = [self.variable.exact(nominal)] if nominal is not None and low < nominal < high else []
        scanned = sorted({*self._range.points(self._steps), *own})
        if self._study.shortcuts:
            self._scan(scanned, own)
            if self._sparing:
                self._close_in_across_stretches(scanned)
            else:
                self._narrow(shortcuts=True)
            self._check_in_full(scanned, own)
            if self._excused and not all(self._is_beside_quick_edge(a) for a, _ in self._brackets()):
                self._disagreements += self._excused
        if self._disagreements or not self._study.shortcuts:
            self._outcomes = {value: self._outcomes[value] for value in self._in_full}
            due = [value for value in scanned if value not in self._in_full]
            self._try(dict.fromkeys(due), "scanning in full", shortcuts=False)
            self._narrow(shortcuts=False)
        return self._result(nominal, scanned)

    def _edge(self, a: float, b: float) -> Edge:
        inside, outside = (a, b) if self._holds(a) else (b, a)
        index = self._failing(outside)[0]
        good = self._outcomes[inside][index]
        bad = self._outcomes[outside][index]
        conditions = list(self.conditions[index])
        settings = [*conditions, self.variable.setting(outside)]
        if not bad.failures:
            return Edge(
                inside=inside,
                outside=outside,
                case=None,
                expectation=None,
                tag=None,
                reason=bad.refused or "",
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
        nominal_run = self._nominal_run
        values, brackets = self._judged(), self._brackets()
        starts = [b for _, b in brackets if self._holds(b)]
        ends = [a for a, _ in brackets if self._holds(a)]
        if values and self._holds(values[0]):
            starts.insert(0, values[0])
        if values and self._holds(values[-1]):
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
                reason=next((o.reason for o in self._outcomes[v].values() if not o.passed), ""),
                measures=next(iter(self._outcomes[v].values())).measures,
                error=v not in values,
                full=v in self._in_full,
            )
            for v in sorted(self._outcomes)
        ]
        doubts = list(self._doubts)
        if self._disagreements:
            doubts.append(
                f"a full run disagreed with a shortcut, so the scan was redone in full: {self._disagreements[0]}"
            )
        samples = [outcome for point in scan for outcome in self._outcomes[point.value].values()]
        # A value that crashed leaves a gap in the scan.
        covered = [scanned[0], *(value for value in scanned if value in values), scanned[-1]]
        return WindowResult(
            parameter=self.variable.key,
            unit=self.variable.dimension.si,
            windows=windows,
            edges=edges,
            nominal=nominal,
            margin=margin,
            scan_step=max(b - a for a, b in pairwise(covered)),
            resolution=max((b - a for a, b in brackets), default=0.0),
            scan=scan,
            errors=[*nominal_errors(nominal_run), *dict.fromkeys(self._errors)],
            disagreements=self._disagreements,
            track=self._track_note,
            **shared_findings(nominal_run, samples, self._own_values, doubts),
        )


def _difference(quick: Outcome, full: Outcome) -> str | None:
    """How a full run contradicts one with shortcuts, in the cases that both ran."""
    for case in (case for case in full.measures if case in quick.measures):
        fails_quickly, fails_in_full = (any(f.case == case for f in each.failures) for each in (quick, full))
        if fails_quickly != fails_in_full:
            return f"case {case} {'holds' if fails_quickly else 'fails'} in a full run but not with shortcuts"
    if quick.refused and full.passed:
        return "only a full run can be completed"
    if full.refused and quick.passed:
        return "a full run cannot be completed"
    return None


def _new_remarks(good: Outcome, bad: Outcome, case: str) -> list[str]:
    """The remarks just outside an edge, preferring those that are new there in more than their figures."""

    def gist(remark: str) -> list[str]:
        return [word for word in remark.split() if not word[0].isdigit()][:4]

    before = [gist(remark) for remark in good.remarks.get(case, [])]
    fresh = [remark for remark in bad.remarks[case] if gist(remark) not in before]
    changed = [remark for remark in bad.remarks[case] if remark not in good.remarks.get(case, [])]
    return (fresh or changed or bad.remarks[case])[:3]
