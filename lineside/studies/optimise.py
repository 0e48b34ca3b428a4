"""The values of some settings that fail least under the tolerances, and among those leave most room."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lineside.studies.design.model import Bearing
from lineside.studies.design.search import Search, Verdict
from lineside.studies.design.space import Space
from lineside.studies.design_samples import Sampler
from lineside.studies.results import StudyResult, nominal_errors, shared_findings
from lineside.studies.stretches import track_note
from lineside.studies.study import MAX_SAMPLES, Study, limit_samples
from lineside.studies.tolerance import Tolerance, interval
from lineside.studies.trials import Outcome, Trial
from lineside.studies.variables import Range, refuse_repeats
from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, Where

MOST_SETTINGS = 6
_LEAST_BUDGET = 20
_UNBUILT = "it can be built"
_CHANCE = 0.05
"""A difference in failures counts if chance would give one as large less often than this."""
_MORE_ROOM = 0.01
_ON_A_BOUND = 0.002
"""Shares of a range."""
_Way = tuple[str, str | None, str | None]
"""A way to fail: the expectation, the setting that leads there, and the side."""


@dataclass(frozen=True)
class FailureRate:
    """How often one design failed on the fresh samples. The rate leaves out those that crashed."""

    count: int
    failures: int
    crashed: int
    failure_rate: float | None
    """None if no sample could be run."""
    interval: tuple[float, float]
    """Clopper and Pearson's, at 95 %."""


@dataclass(frozen=True)
class DesignLimit:
    """An expectation that hems in the best design."""

    expectation: str
    setting: str | None
    """The one that leads to it soonest. None if the search found none that does."""
    side: str | None
    """above or below: which way from the best value."""
    room: float | None
    """How far that setting can move, in SI, with the tolerances at their worst. Negative if some fail as it is."""
    failures: int
    """How many of the fresh samples failed first in this way."""
    reason: str
    command: str
    """Shows the nearest sample in which it fails."""


@dataclass(frozen=True)
class DesignSample:
    """One sample of the search: the design's values, to which tolerances may have been added, and how it did."""

    values: dict[str, float]
    passed: bool
    reason: str
    error: bool


@dataclass(frozen=True)
class OptimiseResult(StudyResult):
    """What `Scenario.optimise` finds: the best design, and how it compares with the one given. Numbers are SI."""

    best: dict[str, float]
    nominal: dict[str, float | None]
    """The values that the scenario gives, in its first case."""
    ranges: dict[str, tuple[float, float]]
    settings: list[str]
    """The best design, as --set takes it."""
    command: str
    works: bool
    """Whether the best design passes a full run of every case, with nothing else varied."""
    failure_rate: float | None
    interval: tuple[float, float]
    """Those of `after`."""
    before: FailureRate
    after: FailureRate
    comparison: str
    """With the design given: fails-less, more-room, no-better or worse."""
    on_bounds: dict[str, str]
    """low or high, for each setting whose best value is at that end of its range."""
    limits: list[DesignLimit]
    random: bool
    """Whether any tolerance or rough track makes samples differ. If not, a rate is of one run, and exact."""
    seed: int
    samples: list[DesignSample]
    errors: list[str]
    track: str


@dataclass(frozen=True)
class _Run:
    design: Array
    draws: Array
    trial: Trial
    outcome: Outcome


def _causes(outcome: Outcome) -> tuple[str, ...]:
    """Cases that expect a thing by one name share its limits, since only the nearest of theirs matters."""
    names = tuple(failure.name for failure in outcome.failures)
    return names or ((_UNBUILT,) if outcome.refused else ())


def _is_inside(design: Array) -> bool:
    return bool(np.all(np.abs(design - 0.5) <= 0.5 + 1e-9))


def _changes(before: Sequence[_Run], after: Sequence[_Run]) -> tuple[int, int]:
    """How many samples the new design mends, and how many it spoils."""
    pairs = [(old.outcome, new.outcome) for old, new in zip(before, after, strict=True)]
    return sum(old.failed and new.passed for old, new in pairs), sum(old.passed and new.failed for old, new in pairs)


def _rate(outcomes: Sequence[Outcome], random: bool) -> FailureRate:
    failures = sum(outcome.failed for outcome in outcomes)
    judged = failures + sum(outcome.passed for outcome in outcomes)
    return FailureRate(
        count=len(outcomes),
        failures=failures,
        crashed=len(outcomes) - judged,
        failure_rate=failures / judged if judged else None,
        interval=interval(failures, judged) if random or not judged else (float(failures), float(failures)),
    )


def _parse(study: Study, vary: Sequence[str]) -> list[Range]:
    if not 1 <= len(vary) <= MOST_SETTINGS:
        problem = f"is given {len(vary)} times, and it takes from 1 to {MOST_SETTINGS} settings"
        raise InputError(Where("--vary"), problem, "Vary those that matter most, which 'lineside tolerance' lists.")
    ranges = [Range.parse(study, text) for text in vary]
    refuse_repeats(ranges)
    for each in ranges:
        where = Where(each.argument)
        if each.variable.is_seed(study):
            raise InputError(where, "a seed is no part of a design", "Leave it out: each sample gets a new stretch.")
        if each.listed or each.steps:
            raise InputError(where, "is not a plain range", "Write LOW..HIGH, or use 'lineside sweep' for a list.")
        if each.variable.whole and np.ceil(each.values[0]) > each.values[1]:
            raise InputError(where, "holds no whole number, and the setting takes no other", "Widen it.")
    return ranges


def _usual_budget(space: Space, cases: int) -> int:
    if not space.noisy:
        return 200 * len(space.axes) + 40 * len(space.normal)
    # On rough track every run is dear, and the answer sharpens only as the square root of their number.
    budget = 120 + 90 * len(space.axes)
    return budget if cases <= 2 else budget // 2


class Optimisation:
    """Searches, and then tries the winner and the design given on the same fresh samples."""

    def __init__(
        self, study: Study, vary: Sequence[str], extra: Sequence[str], samples: int, budget: int | None, seed: int
    ) -> None:
        for option, number, least in (("samples", samples, 1), ("budget", budget, _LEAST_BUDGET), ("seed", seed, 0)):
            if number is not None and number < least:
                raise InputError(Where(f"--{option} {number}"), "is too small", f"Give {least} or more.")
        limit_samples(2 * samples + (budget or 0), "--samples, with --budget,")
        self._study, self._seed = study, seed
        self.ranges = _parse(study, vary)
        self._given = Sampler(study, (), extra, seed)
        self._sampler = Sampler(study, self.ranges, extra, seed)
        self._random = self._given.random or self._sampler.random
        self._samples = samples if self._random else 1
        self._budget = budget or _usual_budget(self._sampler.space, len(study.cases))
        self._runs: list[_Run] = []
        self._known: dict[Trial, Outcome] = {}

    def _judge(self, designs: Array, draws: Array, thorough: bool) -> list[Verdict | None]:
        first = len(self._runs)
        # The search's stretches of track are numbered beyond any that a confirmation can have.
        trials = [
            self._sampler.trial(design, own, MAX_SAMPLES + first + n, thorough)
            for n, (design, own) in enumerate(zip(designs, draws, strict=True))
        ]
        due = [trial for trial in dict.fromkeys(trials) if trial not in self._known]
        stage = f"searching, {first} of {self._budget} samples done; this batch"
        self._known.update(zip(due, self._study.run(due, stage), strict=True))
        runs = [_Run(*each, self._known[each[-1]]) for each in zip(designs, draws, trials, strict=True)]
        self._runs += runs
        self._sampler.note([run.outcome for run in runs])
        return [self._verdict(run) for run in runs]

    def _verdict(self, run: _Run) -> Verdict | None:
        outcome = run.outcome
        # That a value cannot be built is no danger to a design whose range leaves it out.
        if not outcome.passed and not outcome.failures and not (outcome.refused and _is_inside(run.design)):
            return None
        margins = {f"{case} {name}": margin for case, own in outcome.margins.items() for name, margin in own.items()}
        return Verdict(_causes(outcome), margins, built=not outcome.refused)

    def _confirm(self, sampler: Sampler, design: Array, stage: str) -> list[_Run]:
        draws = [sampler.fresh_draws(n) for n in range(self._samples)]
        trials = [sampler.trial(design, own, n) for n, own in enumerate(draws)]
        return [_Run(design, *each) for each in zip(draws, trials, self._study.run(trials, stage), strict=True)]

    def run(self) -> OptimiseResult:
        study, sampler = self._study, self._sampler
        search = Search(sampler.space, self._judge, self._budget, self._seed)
        best = search.run()
        if not search.model or search.model.passes(sampler.rounded(best)) >= search.model.passes(best):
            best = sampler.rounded(best)
        settings = sampler.settings(best)
        after = self._confirm(sampler, best, "confirming the best design")
        self._given.note([run.outcome for run in self._runs])
        before = self._confirm(self._given, np.zeros(0), "trying the design as given")
        trials = [Trial((run,), faults=study.faults, shortcuts=False) for run in study.runs(settings)]
        in_full = study.run(trials, "checking the best design in full")
        nominal = study.run_nominal()
        if not self._random:
            # With nothing to draw, the full runs are the samples.
            after, before = self._as_one(best, trials, in_full), self._as_one(best, trials, nominal)
        doubts = []
        if (given := self._given_if_better(before, after)) is not None:
            theirs, ours = (sum(run.outcome.failed for run in runs) for runs in (before, after))
            doubts.append(
                f"the search's choice, {' '.join(settings)}, failed {ours} of the fresh samples and your design "
                f"{theirs}, so yours stands"
            )
            best, settings, in_full = given, sampler.settings(given), nominal
            after = [replace(run, design=given) for run in before]
        rate = _rate([run.outcome for run in after], self._random)
        searched = [run for run in self._runs if _is_inside(run.design)]
        errors = [
            f"{' '.join(sampler.settings(run.design))}: {run.outcome.error}" for run in searched if run.outcome.error
        ]
        errors += [f"the best design: {o.error}" for o in (*in_full, *(run.outcome for run in after)) if o.error]
        errors += [f"the design as given: {run.outcome.error}" for run in before if run.outcome.error]
        own = [value for each in self.ranges for value in each.own_values(study)] + sampler.stretches.own_values
        told = {value.given for value in own}
        own += [value for each in self._given.tolerances for value in each.own_values if value.given not in told]
        doubts += self._doubts(search, in_full)
        return OptimiseResult(
            best=sampler.values(best),
            nominal={each.variable.key: each.variable.nominal(study) for each in self.ranges},
            ranges={each.variable.key: (each.values[0], each.values[1]) for each in self.ranges},
            settings=settings,
            command=study.command(study.cases[0] if len(study.cases) < len(study.scenario.cases) else None, settings),
            works=all(outcome.passed for outcome in in_full),
            failure_rate=rate.failure_rate,
            interval=rate.interval,
            before=_rate([run.outcome for run in before], self._random),
            after=rate,
            comparison=self._compare(before, after, search, best),
            on_bounds={
                each.variable.key: "low" if place < 0.5 else "high"
                for each, place in zip(self.ranges, best, strict=True)
                if min(place, 1 - place) < _ON_A_BOUND
            },
            limits=self._limits(search, best, after),
            random=self._random,
            seed=self._seed,
            samples=[
                DesignSample(sampler.values(run.design), o.passed, o.reason, error=not o.passed and not o.failed)
                for run in self._runs
                for o in [run.outcome]
            ],
            errors=list(dict.fromkeys([*errors, *nominal_errors(nominal)])),
            track=f"{sampler.stretches.note} {track_note(study.plans, sampler.varied, how='')}".strip(),
            **shared_findings(nominal, [*in_full, *(run.outcome for run in after)], own, doubts),
        )

    def _as_one(self, design: Array, trials: Sequence[Trial], cases: Sequence[Outcome]) -> list[_Run]:
        """The case that decides a design's verdict."""
        draws = np.zeros(len(self._sampler.tolerances))
        runs = [_Run(design, draws, *each) for each in zip(trials, cases, strict=True)]
        return [max(runs, key=lambda run: (run.outcome.failed, not run.outcome.passed))]

    def _overridden_tolerances(self) -> list[Tolerance]:
        """The ranges that vary the design as given, but give way to the values of any other."""
        pairs = zip(self._given.tolerances, self._sampler.tolerances, strict=True)
        return [each for given, each in pairs if each.size is None and given.cases != each.cases]

    def _given_if_better(self, before: Sequence[_Run], after: Sequence[_Run]) -> Array | None:
        """The design as given, if it is among those asked for and the search's choice did worse.

        On rough track the search is itself unsure, so one more failure is enough. Otherwise it takes the sign test.
        """
        given = self._given_design()
        if given is None or not _is_inside(given) or self._overridden_tolerances():
            return None
        mended, spoilt = _changes(before, after)
        doubtful = self._sampler.space.noisy or self._is_beyond_chance(mended, spoilt)
        return np.clip(given, 0, 1) if spoilt > mended and doubtful else None

    def _is_beyond_chance(self, mended: int, spoilt: int) -> bool:
        """Both designs met the same samples, so only those in which they differ count: a sign test."""
        from scipy.special import bdtr

        return mended != spoilt and (not self._random or bdtr(min(mended, spoilt), mended + spoilt, 0.5) < _CHANCE)

    def _doubts(self, search: Search, in_full: Sequence[Outcome]) -> list[str]:
        sampler = self._sampler
        doubts = [doubt for each in self.ranges for doubt in each.doubts(self._study, sampler.varied)]
        doubts += [doubt for each in sampler.tolerances for doubt in each.doubts]
        doubts += [
            f"the tolerance '{each.variable.key}: {each.text}' gives way to the design's own value, so it applies "
            "only to the design as given. Write it with ± to keep it"
            for each in self._overridden_tolerances()
        ]
        doubts += [f"the best design fails a full run: {outcome.reason}" for outcome in in_full if outcome.failed]
        if search.passed.any() and search.passed.all():
            doubts.append("nothing that was tried fails, so only the margins of the expected measures chose the design")
        return doubts

    def _compare(self, before: Sequence[_Run], after: Sequence[_Run], search: Search, best: Array) -> str:
        mended, spoilt = _changes(before, after)
        if self._is_beyond_chance(mended, spoilt):
            return "fails-less" if mended > spoilt else "worse"
        given = self._given_design()
        if given is not None and spoilt <= mended and any(run.outcome.passed for run in after):
            room, given_room = search.room(best), search.room(given)
            if room is not None and given_room is not None and room > given_room + _MORE_ROOM:
                return "more-room"
        return "no-better"

    def _given_design(self) -> Array | None:
        """None if the scenario has no one design: a setting is left out, or its cases give it different values."""
        places = []
        for each, axis in zip(self.ranges, self._sampler.space.axes, strict=True):
            value, *others = {each.variable.nominal(self._study, case) for case in self._study.cases}
            if value is None or others:
                return None
            places.append(axis.place(value))
        return np.array(places)

    def _limits(self, search: Search, best: Array, after: Sequence[_Run]) -> list[DesignLimit]:
        """From the one that failed most fresh samples, and then from the nearest."""
        bearings = search.model.bearings(best) if search.model else {}
        rooms: dict[_Way, float | None] = {}
        for bearing in sorted(bearings.values(), key=lambda bearing: bearing.room):
            rooms.setdefault(self._way(bearing.cause, bearing), bearing.spare)

        def by_way(runs: Sequence[_Run]) -> dict[_Way, list[_Run]]:
            found = defaultdict(list)
            for run in runs:
                for cause in _causes(run.outcome)[:1]:
                    number = search.model.limit_passed(cause, run.design, run.draws) if search.model else -1
                    found[self._way(cause, bearings.get(number))].append(run)
            return found

        fresh, searched = by_way(after), by_way(self._runs)
        limits = []
        for way, room in (dict.fromkeys([*rooms, *fresh]) | rooms).items():
            if runs := fresh[way] or searched[way]:
                shown = min(runs, key=lambda run: float(np.linalg.norm(run.design - best)))
                case = shown.outcome.failures[0].case if shown.outcome.failures else shown.trial.runs[0][0]
                command = self._study.command(case, dict(shown.trial.runs)[case][len(self._study.settings) :])
                reason = shown.outcome.reason
                limits.append(DesignLimit(*way, room=room, failures=len(fresh[way]), reason=reason, command=command))
        return sorted(limits, key=lambda limit: -limit.failures)

    def _way(self, cause: str, bearing: Bearing | None) -> _Way:
        if bearing is None:
            return cause, None, None
        return cause, self.ranges[bearing.axis].variable.key, "above" if bearing.upwards else "below"
