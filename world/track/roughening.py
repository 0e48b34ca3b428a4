"""Gives each track of a network the irregularity that its settings describe."""

import math
from collections.abc import Mapping

from lineside.world.core.units import format_quantity
from lineside.world.schema.irregularities import StandardDeviations
from lineside.world.schema.tracks import TrackSettings
from lineside.world.track.defects import lay_defect
from lineside.world.track.irregularity import Irregularity, Joint
from lineside.world.track.network import Network, Track, Turnout, rail_centres, scale_of
from lineside.world.track.roughness import Roughness, spectrum_of
from lineside.world.track.surveyed import lay_survey

_SHARED_LENGTH = 40.0
"""Metres at full size, assumed: a branch parts from its through track over this, and a loop's ends overlap by it."""
_SURVEYED_LENGTH = 5.0
"""Metres at full size, assumed, within which a branch comes to its own survey."""
_ROUGHEST = 0.05
"""Over the rails' centres: the largest standard deviation, which is five times that of the FRA's worst class."""


def roughen(network: Network, settings: Mapping[str, TrackSettings]) -> None:
    """Raises InputError for track that no wheel could run on."""
    found = {track: _irregularity(track, settings[name]) for name, track in network.tracks.items()}
    for turnout in network.turnouts.values():
        found[turnout.branch.track].join(_joint(turnout, found, settings[turnout.branch.track.name]))
    for track, irregularity in found.items():
        track.irregularity = irregularity if math.isfinite(irregularity.shortest_wave) else None


def _irregularity(track: Track, settings: TrackSettings) -> Irregularity:
    scale, centres = scale_of(track.gauge), rail_centres(track.gauge)
    if isinstance(settings.quality, StandardDeviations):
        _check_deviations(settings.quality, _ROUGHEST * centres)
    spectrum = spectrum_of(settings.quality, centres, scale)
    defects = [lay_defect(each, track.length, track.closed, centres, scale) for each in settings.defects]
    return Irregularity(
        track.length,
        roughness=Roughness(spectrum, settings.seed, scale) if spectrum else None,
        measured=lay_survey(settings.survey, track, otherwise_perfect=not spectrum) if settings.survey else None,
        defects=defects,
        seam=min(_SHARED_LENGTH / scale, track.length) if track.closed else 0.0,
    )


def _check_deviations(deviations: StandardDeviations, most: float) -> None:
    for name, size in deviations:
        if size > most:
            raise deviations.refuse(
                name,
                f"no train could run on track whose standard deviation is {format_quantity(size, 'm')}",
                f"Check its unit. It may be up to {format_quantity(most, 'm', 3)}.",
            )


def _joint(turnout: Turnout, found: Mapping[Track, Irregularity], settings: TrackSettings) -> Joint:
    toe, branch = turnout.toe, turnout.branch
    own, scale = found[branch.track], scale_of(branch.track.gauge)
    for defect, written in zip(own.defects, settings.defects, strict=True):
        if defect.spans(branch.at):
            raise written.refuse(
                "at",
                f"the defect reaches past '{turnout.name}', where this track ends",
                f"Move or shorten it, or give it to '{toe.track.name}', whose rails the branch shares there.",
            )
    length = min(_SHARED_LENGTH / scale, branch.track.length / 2)
    surveyed = False
    if own.measured:
        surveyed = bool(own.measured.knots[0] < branch.at + length and own.measured.knots[-1] > branch.at - length)
    if surveyed:
        length = min(length, _SURVEYED_LENGTH / scale)
    return Joint(
        -branch.direction, found[toe.track], toe=toe.at, direction=toe.direction, length=length, surveyed=surveyed
    )
