"""Every single fault, judged across all cases, and on request the pairs that begin with a hidden one."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

from lineside.studies.fault_pairs import FaultPair, HiddenFault, PairStudy
from lineside.studies.fault_runs import run_sparingly
from lineside.studies.results import StudyResult, nominal_errors, shared_findings, warnings_of, without_figures
from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Failure, Outcome, Trial
from lineside.world.core.errors import InputError, Where, suggest

VERDICTS = ("wrong-side", "right-side", "no-effect", "error")
_SAME_MARGIN = 1e-3
"""A measure that is out by no more than this share further is as it was."""


@dataclass(frozen=True)
class FaultVerdict:
    """What one fault does, why, and the command that repeats it."""

    fault: str
    verdict: str
    """no-effect; right-side if only service expectations fail; wrong-side if a safety one does; undecided if the
    safety expectations cannot tell; or error."""
    about: str
    reason: str
    command: str
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FaultResult(StudyResult):
    """What `Scenario.faults` finds: a verdict for each single fault, and how many there are of each verdict."""

    faults: list[FaultVerdict]
    counts: dict[str, int]
    """`undecided` is among its keys only if there is such a fault."""
    already_failing: list[str]
    """Expectations that fail with no fault. A safety one counts against a fault that makes it fail otherwise."""
    errors: list[str] = field(default_factory=list)
    """Why a run with no fault crashed. A fault's own crash is in its verdict, and a pair's is here."""
    pairs: list[FaultPair] | None = None
    """Those that are wrong-side though neither is alone. Like the four below, it is None unless pairs are asked for."""
    undecided_pairs: list[FaultPair] | None = None
    hidden: list[HiddenFault] | None = None
    """From the one that most needs a periodic test."""
    equivalent: list[list[str]] | None = None
    """Groups of faults that leave the same circuit, and are wrong-side with the same others."""
    pair_counts: dict[str, int] | None = None
    """How many `pairs` begin with a hidden fault, and how many `runs` of one case they took."""

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in super().to_json().items() if value is not None}


def _choose(study: Study, only: Sequence[str]) -> dict[str, str]:
    """The faults to try, each with its meaning."""
    modes = {fault: about for own in study.fault_modes.values() for fault, about in own.items()}
    chosen = set(modes) if not only else set()
    for pattern in only:
        forms = pattern, f"{pattern}:*", f"{pattern}.*"
        matches = {fault for fault in modes if any(fnmatchcase(fault, form) for form in forms)}
        if not matches:
            parts = dict.fromkeys(fault.partition(":")[0] for fault in modes)
            raise InputError(Where(f"--only {pattern}"), "matches no fault", suggest(pattern, parts))
        chosen |= matches
    return {fault: about for fault, about in modes.items() if fault in chosen}


def _places(outcomes: Sequence[Outcome]) -> dict[tuple[str, int], Failure]:
    """Failures by case and position, since names need not differ."""
    return {(failure.case, failure.position): failure for outcome in outcomes for failure in outcome.failures}


def _is_worse(failure: Failure, before: Failure) -> bool:
    """A measure is worse further out. Of other checks, only the account can be compared."""
    if failure.margin is None or before.margin is None:
        return failure.detail != before.detail
    return failure.margin < before.margin * (1 + _SAME_MARGIN)


class _FaultJudge:
    """Compares each fault's run with the sound ones, which have no fault added."""

    def __init__(self, study: Study, sound: Sequence[Outcome]) -> None:
        self._study = study
        self._sound = dict(zip(study.cases, sound, strict=True))
        self._known = _places(sound)

    def verdict(self, fault: str, about: str, outcome: Outcome) -> FaultVerdict:
        verdict, reason, case = self.judge([fault], outcome)
        return FaultVerdict(
            fault=fault,
            verdict=verdict,
            about=about,
            reason=reason,
            command=self._study.command(case, (), [fault]),
            warnings=warnings_of([outcome]),
        )

    def is_unnoticed(self, outcome: Outcome) -> bool:
        """Whether nothing fails that holds with no fault."""
        return _places([outcome]).keys() <= self._known.keys()

    def judge(self, faults: Sequence[str], outcome: Outcome) -> tuple[str, str, str | None]:
        """The verdict, its reason, and the case that shows it."""
        fresh, old = [], []
        for failure in outcome.failures:
            before = self._known.get((failure.case, failure.position))
            if before is None:
                fresh.append(failure)
            elif failure.tag == "safety":
                old.append((failure, before))
        for failure in fresh:
            if failure.tag == "safety":
                return "wrong-side", str(failure), failure.case
        for failure, before in old:
            if _is_worse(failure, before):
                return (
                    "wrong-side",
                    f"{failure}; with no fault it fails too, but otherwise ({before.detail})",
                    failure.case,
                )
        if outcome.error or outcome.refused:
            return "error", outcome.reason, None
        for failure, _ in old:
            case = failure.case
            unmeasured_change = failure.margin is None and outcome.histories[case] != self._sound[case].histories[case]
            if unmeasured_change or self._is_present(faults, case):
                return "undecided", f"{failure}, as it does before this fault is added", case
        if fresh:
            return "right-side", str(fresh[0]), fresh[0].case
        if all(self._is_present(faults, case) for case in outcome.measures):
            return "undecided", "every case has this fault already, so there is no run without it", None
        for case, warnings in outcome.warnings.items():
            usual = set(map(without_figures, self._sound[case].warnings.get(case, ())))
            for warning in warnings:
                if without_figures(warning) not in usual:
                    return "undecided", f"in case {case} nothing fails, but {warning}", case
        return "no-effect", "", None

    def _is_present(self, faults: Sequence[str], case: str) -> bool:
        """Whether the case has them from the start, of its own or from --fault."""
        return {"".join(text.split()) for text in self._study.plans[case].faults}.issuperset(faults)


def _doubts(study: Study, faults: Collection[str]) -> list[str]:
    doubts = []
    if not faults:
        doubts.append("no part has a fault mode, so nothing was tried")
    if not any(entry.tag == "safety" for plan in study.plans.values() for entry in plan.expectations):
        doubts.append("no expectation is tagged safety, so only an accident can make a fault wrong-side")
    return doubts


def _with_pairs(
    study: Study,
    result: FaultResult,
    outcomes: Sequence[Outcome],
    judge: _FaultJudge,
    trial: Trial,
    announce: Callable[[str], object],
) -> FaultResult:
    singles = {
        entry.fault: outcome
        for entry, outcome in zip(result.faults, outcomes, strict=True)
        if entry.verdict not in ("wrong-side", "error")
    }
    # A warning shows nothing to those who work the railway, so an undecided fault may be hidden too.
    hidden = [fault for fault, outcome in singles.items() if judge.is_unnoticed(outcome)]
    job = PairStudy(study, singles, hidden, trial)
    announce(f"{len(hidden)} hidden faults make {job.count:,} pairs, which need {job.runs:,} runs of one case each.")
    found = job.run(
        judge.judge,
        meanings={entry.fault: entry.about for entry in result.faults},
        undecided=[entry.fault for entry in result.faults if entry.verdict == "undecided"],
    )
    return replace(result, **vars(found) | {"errors": [*result.errors, *found.errors]})


def run_faults(
    study: Study, only: Sequence[str], pairs: bool = False, announce: Callable[[str], object] = lambda text: None
) -> FaultResult:
    """`announce` is told how many runs the pairs need, before the first of them."""
    faults = _choose(study, only)
    limit_samples(len(faults), "faults")
    doubts = _doubts(study, faults)
    # Faults are compared with sound runs that were made in the same way.
    shortcuts = study.shortcuts
    trials = [Trial((run,), faults=study.faults, shortcuts=shortcuts, notes_positions=True) for run in study.runs(())]
    sound = study.run(trials, f"trying none of {len(faults)} faults")
    errors = nominal_errors(sound)
    nominal = study.run_nominal() if shortcuts else sound
    errors += nominal_errors(nominal)
    if not errors and _places(sound).keys() != _places(nominal).keys():
        doubts.append("with no fault, a full run disagreed with a shortcut, so every fault was run in full")
        sound, shortcuts = nominal, False
    # A run that is given up shows only its first failure, which must not be one that the sound run has too.
    gives_up_on = () if _places(sound) else ("safety",)
    plain = Trial((), gives_up_on=gives_up_on, shortcuts=shortcuts)
    # The pairs need each fault's own positions, which a shared run does not give.
    if shortcuts and not (errors or pairs):
        outcomes = run_sparingly(study, list(faults), sound, plain)
    else:
        trials = [
            replace(
                plain,
                runs=tuple(run for run in study.runs(()) if fault in study.fault_modes[run[0]]),
                faults=(*study.faults, fault),
                notes_positions=pairs,
            )
            for fault in faults
        ]
        outcomes = study.run(trials, "breaking things")
    judge = _FaultJudge(study, sound)
    verdicts = [judge.verdict(fault, faults[fault], outcome) for fault, outcome in zip(faults, outcomes, strict=True)]
    result = FaultResult(
        faults=verdicts,
        counts={**dict.fromkeys(VERDICTS, 0), **Counter(entry.verdict for entry in verdicts)},
        already_failing=list(map(str, _places(nominal).values())),
        errors=list(dict.fromkeys(errors)),
        **shared_findings(nominal, outcomes, doubts=doubts),
    )
    return _with_pairs(study, result, outcomes, judge, plain, announce) if pairs else result
