"""Every single fault, judged across all cases."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fnmatch import fnmatchcase
from typing import Any

from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Failure, Outcome, Trial
from lineside.world.core.errors import InputError, Where, suggest

VERDICTS = ("wrong-side", "right-side", "no-effect", "error")


@dataclass(frozen=True)
class FaultVerdict:
    """What one fault does, why, and the command that repeats it."""

    fault: str
    verdict: str
    """no-effect; right-side if only service expectations fail; wrong-side if a safety one does; or error."""
    about: str
    reason: str
    command: str


@dataclass(frozen=True)
class FaultResult:
    """What `Scenario.faults` finds: a verdict for each single fault, and how many there are of each verdict."""

    faults: list[FaultVerdict]
    counts: dict[str, int]
    already_failing: list[str]
    """Expectations that fail with no fault, and so are left out of the verdicts."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def run_faults(study: Study, only: Sequence[str]) -> FaultResult:
    modes = {fault: about for own in study.fault_modes.values() for fault, about in own.items()}
    chosen = set(modes) if not only else set()
    for pattern in only:
        forms = pattern, f"{pattern}:*", f"{pattern}.*"
        matches = {fault for fault in modes if any(fnmatchcase(fault, form) for form in forms)}
        if not matches:
            parts = dict.fromkeys(fault.partition(":")[0] for fault in modes)
            raise InputError(Where(f"--only {pattern}"), "matches no fault", suggest(pattern, parts))
        chosen |= matches
    faults = [fault for fault in modes if fault in chosen]
    limit_samples(len(faults), "faults")
    (sound,) = study.run(
        [Trial(study.runs(()), faults=study.faults, shortcuts=study.shortcuts)], f"{len(faults)} faults: with none"
    )
    known = {(failure.case, failure.name) for failure in sound.failures}
    trials = [
        Trial(
            tuple(run for run in study.runs(()) if fault in study.fault_modes[run[0]]),
            faults=(*study.faults, fault),
            gives_up_on=() if known else ("safety",),
            shortcuts=study.shortcuts,
        )
        for fault in faults
    ]

    def judge(fault: str, outcome: Outcome) -> FaultVerdict:
        fresh: list[Failure] = sorted(
            (f for f in outcome.failures if (f.case, f.name) not in known), key=lambda f: f.tag
        )
        if not fresh:
            verdict = "no-effect"
        elif fresh[0].tag == "safety":
            verdict = "wrong-side"
        else:
            verdict = "right-side"
        reason = str(fresh[0]) if fresh else ""
        if verdict != "wrong-side" and (outcome.error or outcome.refused):
            verdict, reason = "error", outcome.reason
        return FaultVerdict(
            fault=fault,
            verdict=verdict,
            about=modes[fault],
            reason=reason,
            command=study.command(fresh[0].case if fresh else None, (), [fault]),
        )

    verdicts = list(map(judge, faults, study.run(trials, "breaking things")))
    counts = Counter(entry.verdict for entry in verdicts)
    return FaultResult(verdicts, {name: counts[name] for name in VERDICTS}, list(map(str, sound.failures)))
