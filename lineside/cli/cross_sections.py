"""Decides whether a report gets a cross-section, and makes it. It is slow to import."""

from collections.abc import Sequence
from contextlib import suppress

from lineside.reports.cross_section import Illustration, illustrate
from lineside.reports.terminal import status_line
from lineside.scenario.loader import Plan, Scenario
from lineside.studies.cross_section import CrossSectionStudy, NoCrossSectionError
from lineside.studies.probes import Meeting, find_meeting
from lineside.studies.study import Study
from lineside.studies.trials import Outcome
from lineside.world.core.errors import InputError

_NOTHING_MEETS = "There is none, since no part on a train works with a part by the track."


def meeting_for(study: Study, keys: Sequence[str]) -> Meeting | None:
    """What a study's cross-section would be of. `keys` are the settings that it varies."""
    return find_meeting(study.plans[study.cases[0]], about=[key.rpartition(".")[0] for key in keys])


def of_study(
    study: Study,
    meeting: Meeting | None,
    asked: bool | None,
    conditions: Sequence[Sequence[str]] = (),
    samples: Sequence[Outcome] = (),
) -> Illustration | None:
    """`asked` is true for --cross-section, which lifts the limit on its cost.

    Unasked, there is one only on real track or coned wheels, since it can cost far more than the study itself.
    """
    if meeting is None:
        return Illustration(None, [_NOTHING_MEETS]) if asked else None
    if not asked and not _rides_really(study, conditions):
        return Illustration(None, [f"To see where {meeting.carrier} works and strikes, add --cross-section."])
    try:
        section = CrossSectionStudy(study, meeting, thorough=bool(asked)).run(conditions, samples)
    except NoCrossSectionError as error:
        return Illustration(None, [f"There is none, since {error}."])
    return illustrate(section, study.plans[study.cases[0]])


def _rides_really(study: Study, conditions: Sequence[Sequence[str]]) -> bool:
    """Whether any case uses real track or coned wheels, as it is given or under the first or last of the conditions."""
    plans = list(study.plans.values())
    for settings in filter(None, (*conditions[:1], *conditions[-1:])):
        # The study has already reported conditions that cannot be built.
        with suppress(InputError):
            plans += [study.scenario.plan(case, own, study.faults) for case, own in study.runs(settings)]
    return any(map(_uses_real_ride, plans))


def _uses_real_ride(plan: Plan) -> bool:
    tracks = plan.tracks.values()
    return (
        not all(track.perfect for track in tracks)
        or any(segment.cant or segment.transition for track in tracks for segment in track.segments)
        or any(vehicle.coned for train in plan.trains.values() for vehicle in train.vehicles)
    )


def of_run(
    scenario: Scenario, case: str | None, settings: Sequence[str], faults: Sequence[str], asked: bool | None
) -> Illustration | None:
    """The cross-section of a run's report."""
    if asked is False:
        return None
    with (
        status_line() as progress,
        Study(scenario, case=case, settings=settings, faults=faults, progress=progress) as study,
    ):
        return of_study(study, find_meeting(study.plans[study.cases[0]]), asked)
