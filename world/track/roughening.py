"""Gives each track of a network the irregularity that its settings describe."""

import math
from collections.abc import Mapping

from lineside.world.schema.tracks import TrackSettings
from lineside.world.track.defects import lay_defect
from lineside.world.track.irregularity import Irregularity, Joint
from lineside.world.track.network import Network, Track, rail_centres, scale_of
from lineside.world.track.roughness import Roughness, spectrum_of

_SHARED_LENGTH = 40.0
"""Metres at full size, assumed: a branch parts from its through track over this, and a loop's ends overlap by it."""


def roughen(network: Network, settings: Mapping[str, TrackSettings]) -> None:
    """Raises InputError for track that no wheel could run on."""
    found = {track: _irregularity(track, settings[name]) for name, track in network.tracks.items()}
    for turnout in network.turnouts.values():
        toe, branch = turnout.toe, turnout.branch
        length = min(_SHARED_LENGTH / scale_of(branch.track.gauge), branch.track.length / 2)
        joint = Joint(-branch.direction, found[toe.track], toe=toe.at, direction=toe.direction, length=length)
        found[branch.track].join(joint)
    for track, irregularity in found.items():
        track.irregularity = irregularity if math.isfinite(irregularity.shortest_wave) else None


def _irregularity(track: Track, settings: TrackSettings) -> Irregularity:
    scale, centres = scale_of(track.gauge), rail_centres(track.gauge)
    spectrum = spectrum_of(settings.quality, centres, scale)
    defects = [lay_defect(each, track.length, track.closed, centres, scale) for each in settings.defects]
    return Irregularity(
        track.length,
        roughness=Roughness(spectrum, settings.seed, scale) if spectrum else None,
        defects=defects,
        seam=min(_SHARED_LENGTH / scale, track.length) if track.closed else 0.0,
    )
