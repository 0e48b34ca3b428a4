"""Where a train's part can pass a trackside part and work, where it strikes, and where it really passes.

The regions come from runs of the scenario's own cases, calmed, with the part moved so that it passes at each spot.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lineside.scenario.loader import Plan
from lineside.simulation.loop import Simulation
from lineside.studies.probes import Meeting, Probe, Spot, calmed
from lineside.studies.regions import Map, Mapper, Verdict
from lineside.studies.stretches import StretchDraws
from lineside.studies.study import Study
from lineside.studies.trials import ANY_FAILURE, Outcome, Trial, run_trial

_STRIDE = 0.008
"""Metres at full size: the first step away from where the part passes. A model's magnets and beams are larger than
scale, so its step is shorter only by the root of that."""
_SAME_SPOT = 0.001
"""Metres at full size."""
_BUDGET = 150_000
"""The work that the regions may take unasked, which is about a minute's. The passings may take half as much."""
_THOROUGH = 12, 2
"""Cells across the map, and halvings at each edge."""
_AFFORDABLE = (*_THOROUGH, 1200), (7, 2, 200), (5, 2, 140)
"""The same, with the spots that are allowed for. A spot that fails ends early and counts for less. The
finest is only for quick cases."""
_FEWEST_RUNS, _MOST_RUNS = 12, 60
"""On rough track, for the passings."""


class Passing(NamedTuple):
    """Where the part passed in one run of a case, and whether every expectation of that run held."""

    case: str
    spot: Spot
    held: bool


@dataclass(frozen=True)
class CrossSection:
    """A meeting's regions, with the cases that they were found from, and its passings."""

    meeting: Meeting
    map: Map
    cases: list[str]
    left_out: list[str]
    """The cases that show a failure on purpose."""
    spared: list[str]
    """The cases that would have taken too long."""
    unrun: int
    """Spots at which a case was refused or crashed. They are mapped as failing."""
    passings: list[Passing]
    source: str
    """Which runs the passings are from, in words."""


class _Choice(NamedTuple):
    start: Spot
    cases: list[str]
    left_out: list[str]
    spared: list[str]
    fineness: tuple[int, int]


@dataclass(frozen=True)
class _MeteredProbe(Probe):
    """Also counts the work of its runs: one for each part that is built, and one for each step of each car.

    Processor time would make the picture depend on the machine and its load.
    """

    work: list[int] = field(default_factory=list)

    def watch(self, simulation: Simulation, spots: list[Spot]) -> None:
        super().watch(simulation, spots)
        self.work.append(len(simulation.actors))
        for train in simulation.site.trains.values():
            train.followers.append(partial(self._count, len(train.cars)))

    def _count(self, cars: int, time: float) -> None:
        self.work.append(cars)


class NoCrossSectionError(Exception):
    """Says why there is none, in a sentence."""


def passings_of(outcomes: Sequence[Outcome]) -> list[Passing]:
    """From the outcomes of trials that had a probe."""
    return [
        Passing(case, spot, held=not any(failure.case == case for failure in outcome.failures))
        for outcome in outcomes
        for case, spots in outcome.passings.items()
        if case in outcome.measures
        for spot in spots
    ]


def _demands(plan: Plan, meeting: Meeting) -> str:
    """All that a case asks of the mechanism. Two cases that agree in it differ only in where they take the part."""
    plan = calmed(plan)
    moved = meeting.carrier, *(partner.name for partner in meeting.partners)
    places = {
        name: (placement.pose.position[1:].tolist(), placement.pose.rotation.tolist())
        for name, placement in plan.placements.items()
        if not any(f"{name}.".startswith(f"{owner}.") for owner in moved)
    }
    return repr(
        (
            [(device.name, dict(device.settings)) for device in plan.devices],
            places,
            [train.settings.model_dump(exclude={"vehicles", "track", "at"}) for train in plan.trains.values()],
            [dict(action) for action in plan.actions],
            [dict(each) | {"name": None} for each in plan.expectations],
            plan.faults,
            plan.wires,
        )
    )


class CrossSectionStudy:
    """Use one for one `run`. Unless it is `thorough`, it keeps to a budget of work."""

    def __init__(self, study: Study, meeting: Meeting, thorough: bool) -> None:
        self._study, self._meeting, self._thorough = study, meeting, thorough
        self._calm: dict[str, Spot] = {}
        """By case: where the part passes when it is calmed."""
        self._unrun = 0

    def _trial(self, cases: Sequence[str], probe: Probe, settings: Sequence[str] = (), hasty: bool = False) -> Trial:
        study = self._study
        runs = tuple(run for run in study.runs(settings) if run[0] in cases)
        gives_up_on = ANY_FAILURE if hasty else ()
        return Trial(runs, faults=study.faults, gives_up_on=gives_up_on, shortcuts=study.shortcuts, probe=probe)

    def _metered(self, trial: Trial) -> tuple[Outcome, int]:
        """Runs a trial that has a probe, and counts its work."""
        assert trial.probe
        meter = _MeteredProbe(trial.probe.meeting, trial.probe.shifts)
        outcome = run_trial(self._study.scenario, replace(trial, probe=meter))
        return outcome, max(sum(meter.work), 1)

    def _at(self, spot: Spot, cases: Sequence[str], hasty: bool) -> Trial:
        """A trial in which the part passes at a spot."""
        shifts = tuple((case, Spot(*np.subtract(spot, self._calm[case]).tolist())) for case in cases)
        return self._trial(cases, Probe(self._meeting, shifts), hasty=hasty)

    def _distinct_cases(self) -> list[str]:
        """Of the cases that ask the same, the first."""
        plans = self._study.plans
        by_demands: dict[str, str] = {}
        for case, plan in plans.items():
            by_demands.setdefault(_demands(plan, self._meeting), case)
        return list(by_demands.values())

    def _choose_cases(self) -> _Choice:
        """Unless it is thorough, it takes the cases in order for as long as they can be afforded."""
        meeting = self._meeting
        as_given: dict[str, Outcome] = {}
        costs: dict[str, float] = {}
        distinct = self._distinct_cases()
        spared: list[str] = []
        for number, case in enumerate(distinct):
            as_given[case], cost = self._metered(self._trial([case], Probe(meeting, shifts=())))
            if not (spots := as_given[case].passings.get(case)):
                continue
            if not self._fineness(sum(costs.values()) + cost):
                spared = distinct[number:]
                break
            self._calm[case], costs[case] = spots[0], cost
        if spared and not self._calm:
            raise NoCrossSectionError("these cases take long to run. To wait for one, add --cross-section")
        if not self._calm:
            raise NoCrossSectionError(f"{meeting.carrier} does not pass {meeting.partners[0].name}")
        start, failing = self._best_spot()
        # A case that expects a strike, or a miss that comes of where it takes the part, would leave no region.
        left_out = [
            case
            for case in self._calm
            if (as_given[case].passed and as_given[case].struck) or (case in failing and self._holds_as_it_is(case))
        ]
        cases = [case for case in self._calm if case not in left_out]
        if not cases:
            raise NoCrossSectionError("every case shows a failure on purpose, or depends on its ride")
        if not any(calmed(self._study.plans[case]).expectations for case in cases):
            raise NoCrossSectionError("no expectation says what it is for the mechanism to work")
        fineness = self._fineness(sum(costs[case] for case in cases))
        assert fineness
        return _Choice(start, cases, left_out, spared, fineness)

    def _best_spot(self) -> tuple[Spot, list[str]]:
        """Of the spots at which the cases pass, the first at which fewest fail, and those that do."""
        failing: dict[Spot, list[str]] = {}
        for spot in self._calm.values():
            if any(math.dist(spot, other) * self._meeting.scale < _SAME_SPOT for other in failing):
                continue
            outcomes = self._study.run([self._at(spot, [case], hasty=True) for case in self._calm], "choosing cases")
            failing[spot] = [case for case, outcome in zip(self._calm, outcomes, strict=True) if not outcome.passed]
            if not failing[spot]:
                break
        return min(failing.items(), key=lambda entry: len(entry[1]))

    def _holds_as_it_is(self, case: str) -> bool:
        (outcome,) = self._study.run([self._trial([case], Probe(self._meeting))], "choosing cases")
        return outcome.passed

    def _fineness(self, cost: float) -> tuple[int, int] | None:
        """The cells and the halvings that can be afforded, if a spot takes so much work."""
        if self._thorough:
            return _THOROUGH
        for cells, halvings, spots in _AFFORDABLE:
            if cost * spots < _BUDGET:
                return cells, halvings
        return None

    def _verdicts(self, spots: Sequence[Spot], cases: Sequence[str]) -> list[Verdict]:
        outcomes = self._study.run([self._at(spot, cases, hasty=True) for spot in spots], "mapping the cross-section")
        self._unrun += sum(bool(outcome.refused or outcome.error) for outcome in outcomes)
        verdicts: list[Verdict] = []
        for outcome in outcomes:
            if outcome.passed:
                verdicts.append("works")
            else:
                verdicts.append("strikes" if outcome.struck else "fails")
        if self._meeting.partner_moves:
            # A trial ends at the first case that fails, and a later one may have the partner in the way.
            for case in cases[1:]:
                due = [n for n, each in enumerate(outcomes) if verdicts[n] == "fails" and case not in each.measures]
                trials = [self._at(spots[n], [case], hasty=True) for n in due]
                for n, outcome in zip(due, self._study.run(trials, "mapping the cross-section"), strict=True):
                    if outcome.struck:
                        verdicts[n] = "strikes"
        return verdicts

    def _ride(self, cases: list[str], conditions: Sequence[Sequence[str]]) -> tuple[list[Passing], str]:
        """Runs each case as it is under each set of conditions or, with none, on more stretches of any rough track."""
        study, probe = self._study, Probe(self._meeting)
        first, cost = self._metered(self._trial(cases, probe, conditions[0] if conditions else ()))
        affordable = math.inf if self._thorough else _BUDGET / 2 / cost
        if conditions:
            rounds = int(min(max(affordable, _FEWEST_RUNS / len(cases)), _MOST_RUNS))
            # Spread over them all, since the last of --across changes fastest.
            chosen = conditions[:: math.ceil(len(conditions) / max(rounds, 1))]
            trials = [self._trial(cases, probe, settings) for settings in chosen[1:]]
            source = f"each case under {len(chosen)} of the {len(conditions)} conditions of --across"
        else:
            rounds = round(min(max(affordable * len(cases), _FEWEST_RUNS), _MOST_RUNS) / len(cases))
            stretches = StretchDraws(study.plans, varied=(), seed=1)
            seeds = [(case, stretches.seeds(case, number)) for number, case in enumerate(cases * (rounds - 1))]
            trials = [self._trial([case], probe, [f"{k}={v}" for k, v in own.items()]) for case, own in seeds if own]
            source = f"each case as it is, and {len(trials)} more runs on other stretches" if trials else "each case"
        return passings_of([first, *study.run(trials, "finding where it passes")]), source

    def run(self, conditions: Sequence[Sequence[str]] = (), samples: Sequence[Outcome] = ()) -> CrossSection:
        """The passings are those of a tolerance study's `samples`, or else of runs under a window's `conditions`."""
        start, cases, left_out, spared, (cells, halvings) = self._choose_cases()
        ridden = [case for case in self._study.cases if case not in left_out]
        if samples:
            passings, source = passings_of(samples), f"the {len(samples)} samples"
        else:
            passings, source = self._ride(ridden, [settings for settings in conditions if settings])
        passings = [passing for passing in passings if passing.case in ridden]
        mapper = Mapper(lambda spots: self._verdicts(spots, cases), _STRIDE / math.sqrt(self._meeting.scale))
        shown = [self._meeting.mounted, *(passing.spot for passing in passings)]
        return CrossSection(
            meeting=self._meeting,
            map=mapper.map(start, shown, cells, halvings),
            cases=cases,
            left_out=left_out,
            spared=spared,
            unrun=self._unrun,
            passings=passings,
            source=source,
        )
