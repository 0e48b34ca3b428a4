"""Turns a track's segments into stretches: fills in each transition from its neighbours, and checks the cant."""

import math
from itertools import pairwise

from lineside.world.core.units import format_quantity
from lineside.world.schema.tracks import Segment, Stretch, TrackSettings

_MOST_CANT = 0.2
"""Over the rails' centres: 300 mm on standard gauge, where railways stop at about 180 mm."""
_USUAL_RAMP, _STEEPEST_RAMP = 400, 50
"""Cant changes by 1 in so many. At the steepest, a bogie's wheel is left higher above the rail than its flange."""


def stretches_of(settings: TrackSettings, rail_centres: float, rolls: tuple[float, float]) -> list[Stretch]:
    """`rolls` are the cants, in rad, of what lies before the track's start and beyond its end."""
    most = _MOST_CANT * rail_centres
    for segment in settings.segments:
        if abs(segment.cant) > most:
            raise segment.refuse(
                "cant",
                f"{format_quantity(segment.cant, 'm')} of cant, on rails whose centres are "
                f"{format_quantity(rail_centres, 'm')} apart, could tip a standing train over",
                f"Keep it within {format_quantity(most, 'm', 3)}; railways seldom exceed half of that.",
            )
    laid = [(segment, stretch) for segment in settings.segments for stretch in segment.stretches(rail_centres)]
    stretches = [stretch for _, stretch in laid]
    before, beyond = (Stretch(0.0, 0.0, 0.0, None, roll=roll) for roll in rolls)
    padded = [stretches[-1], *stretches, stretches[0]] if settings.closed else [before, *stretches, beyond]
    for index, (segment, stretch) in enumerate(laid):
        if segment.transition:
            stretches[index] = _transition(segment, stretch, padded[index], padded[index + 2], rail_centres)
    joints = list(pairwise(range(len(stretches))))
    for first, second in [*joints, (len(stretches) - 1, 0)] if settings.closed else joints:
        a, b = stretches[first], stretches[second]
        if laid[first][0].transition or laid[second][0].transition or a.roll == b.roll:
            continue
        step = abs(math.sin(b.roll) - math.sin(a.roll)) * rail_centres
        length = min(_USUAL_RAMP * step, a.length, b.length)
        if length < _STEEPEST_RAMP * step:
            canted = laid[first if abs(a.roll) > abs(b.roll) else second][0]
            raise canted.refuse(
                "cant",
                f"the cant jumps by {format_quantity(step, 'm')}, with only {format_quantity(length, 'm')} to ramp in",
                f"Put {{transition: {format_quantity(_USUAL_RAMP * step, 'm', 3)}}} between the segments.",
            )
        middle = (a.roll + b.roll) / 2
        stretches[first] = a._replace(run_out=(length / 2, middle))
        stretches[second] = stretches[second]._replace(run_in=(length / 2, middle))
    return stretches


def _transition(segment: Segment, own: Stretch, before: Stretch, beyond: Stretch, rail_centres: float) -> Stretch:
    """Another transition counts as straight and level, so two in a row meet at a point of inflection."""
    step = abs(math.sin(beyond.roll) - math.sin(before.roll)) * rail_centres
    if own.length < _STEEPEST_RAMP * step:
        raise segment.refuse(
            "transition",
            f"ramps {format_quantity(step, 'm')} of cant so steeply that the twist would lift a wheel off the rail",
            f"Make it about {format_quantity(_USUAL_RAMP * step, 'm', 3)}, which is 1 in {_USUAL_RAMP}, "
            f"and longer than {format_quantity(_STEEPEST_RAMP * step, 'm', 3)}.",
        )
    if own.length * max(abs(before.curvature), abs(beyond.curvature)) > 100:
        raise segment.refuse("transition", "winds round and round", "Shorten it, or ease the curve beside it.")
    return own._replace(
        curvature=before.curvature,
        curvature_change=(beyond.curvature - before.curvature) / own.length,
        roll=before.roll,
        run_out=(own.length, beyond.roll) if beyond.roll != before.roll else None,
    )
