"""Decides whether a report gets a cross-section, and makes it. It is slow to import."""

from collections.abc import Sequence

from lineside.reports.cross_section import Illustration, illustrate
from lineside.reports.terminal import status_line
from lineside.scenario.loader import Plan, Scenario
from lineside.studies.cross_section import CrossSectionStudy, NoCrossSectionError
from lineside.studies.probes import Meeting, find_meeting
from lineside.studies.study import Study
from lineside.studies.trials import Outcome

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
    """`asked` is true for --cross-section, which lifts the limit on its cost."""
    if meeting is None:
        return Illustration(None, [_NOTHING_MEETS]) if asked else None
    try:
        section = CrossSectionStudy(study, meeting, thorough=bool(asked)).run(conditions, samples)
    except NoCrossSectionError as error:
        return Illustration(None, [f"There is none, since {error}."])
    return illustrate(section, study.plans[study.cases[0]])


def _rides_roughly(plan: Plan) -> bool:
    rough = not all(track.perfect for track in plan.tracks.values())
    return rough or any(vehicle.coned for train in plan.trains.values() for vehicle in train.vehicles)


def of_run(
    scenario: Scenario, case: str | None, settings: Sequence[str], faults: Sequence[str], asked: bool | None
) -> Illustration | None:
    """Unasked, a run gets one only on rough track or coned wheels, since it costs far more than the run itself."""
    if asked is False:
        return None
    with (
        status_line() as progress,
        Study(scenario, case=case, settings=settings, faults=faults, progress=progress) as study,
    ):
        meeting = find_meeting(study.plans[study.cases[0]])
        if meeting and not asked and not any(map(_rides_roughly, study.plans.values())):
            return Illustration(None, [f"To see where {meeting.carrier} works and strikes, add --cross-section."])
        return of_study(study, meeting, asked)
