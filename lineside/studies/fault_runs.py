"""Runs single faults, sparing each case in which a fault must give a run that is already known."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import fields, replace

from lineside.signalling.circuits.circuit import Positions
from lineside.studies.fault_effects import FaultEffects
from lineside.studies.study import Study
from lineside.studies.trials import Outcome, Trial


def run_sparingly(study: Study, faults: Sequence[str], sound: Sequence[Outcome], trial: Trial) -> list[Outcome]:
    """Gives the outcome of `trial` with each fault. `sound` has each case's with none, and the positions that it met.

    A fault that changes nothing has the sound outcome, and faults that rewire a case alike share one run.
    """
    found: dict[str, list[Outcome]] = {fault: [] for fault in faults}
    for run, unbroken in zip(study.runs(()), sound, strict=True):
        case = run[0]
        effects = FaultEffects(study.plans[case])
        history = frozenset(Positions(*(int(part, 16) for part in met)) for met in unbroken.positions.get(case, ()))
        alike: dict[Hashable, list[str]] = {}
        for fault, so_far in found.items():
            if fault not in study.fault_modes[case] or _has_given_up(so_far, trial):
                continue
            if effects.changes_nothing(fault, "", history):
                so_far.append(unbroken)
            else:
                alike.setdefault(effects.structure([fault]), []).append(fault)
        own = replace(trial, runs=(run,), skips_dive=tuple(unbroken.skips_dive.items()))
        trials = [replace(own, faults=(*study.faults, group[0])) for group in alike.values()]
        for group, outcome in zip(alike.values(), study.run(trials, f"breaking things in case {case}"), strict=True):
            for fault in group:
                found[fault].append(outcome)
    return [_joined(found[fault]) for fault in faults]


def _has_given_up(outcomes: Iterable[Outcome], trial: Trial) -> bool:
    return any(failure.tag in trial.gives_up_on for outcome in outcomes for failure in outcome.failures)


def _joined(outcomes: Iterable[Outcome]) -> Outcome:
    """The outcome of one trial of all their cases, in order."""
    joined = Outcome()
    for outcome in outcomes:
        joined.failures += outcome.failures
        joined.struck |= outcome.struck
        joined.refused = joined.refused or outcome.refused
        joined.error = joined.error or outcome.error
        for field in fields(Outcome):
            if isinstance(by_case := getattr(joined, field.name), dict):
                by_case.update(getattr(outcome, field.name))
    return joined
