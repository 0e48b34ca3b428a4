"""Each fault that lies hidden, with each second fault: which pairs are wrong-side though neither is alone."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from lineside.signalling.circuits.circuit import Positions
from lineside.studies.fault_effects import FaultEffects, actor_of
from lineside.studies.study import Study, limit_samples
from lineside.studies.trials import Outcome, Trial

Pair = tuple[str, str]
Judge = Callable[[Pair, Outcome], tuple[str, str, str | None]]
"""Gives the verdict, its reason, and the case that shows it."""


@dataclass(frozen=True)
class FaultPair:
    """A hidden fault and a second one, what they do together, and the command that repeats it."""

    faults: Pair
    """The hidden one first."""
    reason: str
    command: str


@dataclass(frozen=True)
class HiddenFault:
    """A fault that nothing shows, and how much it needs a periodic test."""

    fault: str
    about: str
    wrong_side_with: list[str]
    """The second faults."""
    hidden_too: int
    """How many of those would not show by themselves either."""


@dataclass(frozen=True)
class PairFindings:
    """The fields that `--pairs` adds to a fault study's result."""

    pairs: list[FaultPair]
    undecided_pairs: list[FaultPair]
    hidden: list[HiddenFault]
    equivalent: list[list[str]]
    pair_counts: dict[str, int]
    errors: list[str]


class PairStudy:
    """Works out which runs the pairs need. `run` then makes them."""

    def __init__(self, study: Study, singles: Mapping[str, Outcome], hidden: Sequence[str], trial: Trial) -> None:
        """`singles` are the faults that are not wrong-side alone, and `trial` is how each was run.

        With the study's shortcuts off, nothing is reasoned: every pair is run.
        """
        self._study, self._singles, self._hidden, self._trial = study, singles, hidden, trial
        self._effects = {case: FaultEffects(plan) for case, plan in study.plans.items()}
        self._histories = {
            (fault, case): frozenset(Positions(*(int(part, 16) for part in each)) for each in met)
            for fault, outcome in singles.items()
            for case, met in outcome.positions.items()
        }
        order = {fault: n for n, fault in enumerate(singles)}
        unseen = set(hidden)
        # Of two faults in one part the later may override the earlier, so those are tried both ways round.
        self._pairs = [
            (first, second)
            for first in hidden
            for second in singles
            if second != first
            and (second not in unseen or order[first] < order[second] or actor_of(first) == actor_of(second))
        ]
        self.count = len(set(map(frozenset, self._pairs)))
        self._runs: dict[Hashable, tuple[str, Pair]] = {}
        self._needs: dict[Pair, list[Hashable]] = defaultdict(list)
        for case in study.cases:
            self._plan_case(case)
        self.runs = len(self._runs)
        limit_samples(self.runs, "--pairs", "Narrow it with --only or --case.")

    def _plan_case(self, case: str) -> None:
        effects, modes, reasons = self._effects[case], self._study.fault_modes[case], self._study.shortcuts
        settled = {effects.structure([fault]) for fault in self._singles if fault in modes}
        wanted: dict[Pair, Hashable] = {}
        for pair in self._pairs:
            if all(fault in modes for fault in pair):
                wanted[pair] = effects.structure(pair) if reasons else pair
        for pair, structure in wanted.items():
            if reasons and structure not in settled and self._is_as_one_alone(case, pair):
                settled.add(structure)
        for pair, structure in wanted.items():
            if structure not in settled:
                self._runs.setdefault((case, structure), (case, pair))
                self._needs[pair].append((case, structure))

    def _is_as_one_alone(self, case: str, pair: Pair) -> bool:
        return any(
            self._effects[case].changes_nothing(added, present, self._histories.get((present, case), frozenset()))
            for added, present in (pair, pair[::-1])
        )

    def run(self, judge: Judge, meanings: Mapping[str, str], undecided: Sequence[str]) -> PairFindings:
        """A pair is listed as undecided only if neither of its faults is among those that are `undecided` alone."""
        study = self._study
        trials = [
            replace(self._trial, runs=((case, study.settings),), faults=(*study.faults, *pair))
            for case, pair in self._runs.values()
        ]
        outcomes = dict(zip(self._runs, study.run(trials, "trying pairs"), strict=True))
        found: dict[str, dict[frozenset[str], FaultPair]] = defaultdict(dict)
        for pair in self._pairs:
            for key in self._needs.get(pair, ()):
                verdict, reason, _ = judge(pair, outcomes[key])
                entry = FaultPair(pair, reason, study.command(self._runs[key][0], (), pair))
                found[verdict].setdefault(frozenset(pair), entry)
        unsafe = found["wrong-side"]
        unrun = {key: entry for key, entry in found["error"].items() if key not in unsafe}
        unsure = [
            entry
            for key, entry in found["undecided"].items()
            if key not in unsafe and key not in unrun and key.isdisjoint(undecided)
        ]
        partners = {
            fault: [each for each in self._singles if frozenset((fault, each)) in unsafe] for fault in self._singles
        }
        hidden = [
            HiddenFault(fault, meanings[fault], partners[fault], len(set(partners[fault]).intersection(self._hidden)))
            for fault in self._hidden
        ]
        return PairFindings(
            pairs=list(unsafe.values()),
            undecided_pairs=unsure,
            hidden=sorted(hidden, key=lambda each: (-len(each.wrong_side_with), -each.hidden_too)),
            equivalent=self._groups(partners),
            pair_counts={"pairs": self.count, "runs": self.runs},
            errors=[f"{' with '.join(entry.faults)}: {entry.reason}" for entry in unrun.values()],
        )

    def _groups(self, partners: Mapping[str, list[str]]) -> list[list[str]]:
        """Faults that leave the same circuit in every case, and are wrong-side with the same others."""
        groups: dict[Hashable, list[str]] = defaultdict(list)
        for fault in self._singles:
            structures = tuple(effects.structure([fault]) for effects in self._effects.values())
            groups[structures, tuple(partners[fault])].append(fault)
        return [group for group in groups.values() if len(group) > 1]
