"""Samples the field around a magnet, so that the viewer can draw where a reed would close."""

import math
from collections.abc import Sequence

import numpy as np

from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.magnetics.gathering import gathered_field
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, vector
from lineside.world.results.appearance import Envelope

_FAINTEST = 0.02
"""Of the level. Sources weaker than this at the magnet are left out."""


def sample_envelope(
    own: Sequence[FieldSource], sources: Sequence[FieldSource], face: Pose, axis: Array, level: float, blades: float
) -> Envelope:
    """Samples the field on a sheet and a dome over a magnet, out to where it falls below `level` tesla.

    `face` is the middle of the magnet's working face, z outwards, and `axis` is in the carrier's axes. `blades` is the
    length in m of the iron that gathers the field, whose middle is at each sample.
    """
    radius = 0.8 * max(source.reach(level) for source in own) + blades / 2
    near = [
        source
        for source in sources
        if source.mount.rides_with(own[0].mount)
        and math.dist(source.mount.pose.position, face.position) < radius + source.reach(_FAINTEST * level)
    ]
    along = np.linspace(-radius, radius, 121)
    up = radius * np.linspace(0.07, 0.9, 26) ** 2
    sheet = np.array([(x, 0.0, z) for x in along for z in up])
    rays = np.array(
        [
            [
                (math.cos(rise) * math.cos(turn), math.cos(rise) * math.sin(turn), math.sin(rise))
                for turn in np.linspace(0, math.tau, 25)
            ]
            for rise in np.linspace(0.1, math.pi / 2, 8)
        ]
    )
    radii = radius * np.linspace(0.15, 1, 22) ** 2
    dome = (rays.reshape(-1, 1, 3) * radii[:, None]).reshape(-1, 3)

    def fields(points: Array) -> list[list[float]]:
        placed = face.position + points @ face.rotation.T
        return [gathered_field(source, placed, axis, blades).round(6).tolist() for source in near]

    return Envelope(
        position=vector(face.position),
        rotation=face.rotation.tolist(),
        level=level,
        strengths=[source.strength for source in near],
        along=along.tolist(),
        up=up.tolist(),
        sheet=fields(sheet),
        rays=[[vector(ray) for ray in ring] for ring in rays],
        radii=radii.tolist(),
        dome=fields(dome),
    )
