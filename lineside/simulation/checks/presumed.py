"""When a state held, counting the time before its part first said anything of it."""

from lineside.devices.base.part import Actor
from lineside.simulation.checks.watch import Evidence
from lineside.world.results.events import EventPattern
from lineside.world.results.states import BEFORE_THE_RUN, Period, gaps


def presumed_periods(state: EventPattern, actor: Actor, run: Evidence) -> list[Period]:
    """For `always` and `while`, which speak of how things are. `never` may speak of an act, and presumes nothing.

    A brake is released whenever it is not tripped. A user's device with two events, which has not declared its states,
    was in one of them until it first reported the other.
    """
    if actor.kind == "train" and state.kind == "released":
        return gaps(run.states.periods(actor.name, "tripped"))
    periods = run.states.periods(state.source, state.state)
    if len(actor.events) == 2 and actor.doubt_about(state.kind, BEFORE_THE_RUN):
        reports = (event for event in run.events if event.source == actor.name and event.kind in actor.events)
        first = next(reports, None)
        if first and first.kind != state.kind:
            return [Period(BEFORE_THE_RUN, first.t), *periods]
    return periods
