"""Shapes that follow a track, such as a platform's edge, a tunnel's wall or a conductor rail."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape, prism
from lineside.world.track.network import Place

_SAG = 2e-4
"""Metres at full size: the furthest that a straight length strays from the curve that it stands for."""


def rectangle(left: float, up: float, width: float, height: float) -> list[tuple[float, float]]:
    """An outline for `along_track`, about its middle."""
    return [(left + y * width / 2, up + z * height / 2) for y, z in ((1, -1), (1, 1), (-1, 1), (-1, -1))]


def _marks(place: Place, start: float, end: float, sag: float) -> list[float]:
    """Distances along the track, between which it is as good as straight."""
    track = place.track
    low, high = sorted((place.at + place.direction * start, place.at + place.direction * end))
    laps = range(math.floor(low / track.length), math.floor(high / track.length) + 1) if track.closed else [0]
    marks = {low, high}
    for lap in laps:
        for piece in track.alignment.pieces:
            first, last = max(piece.start + lap * track.length, low), min(piece.end + lap * track.length, high)
            bend = abs(piece.curvature) + abs(piece.gradient_change)
            if bend and last > first:
                count = math.ceil((last - first) * math.sqrt(bend / (8 * sag)))
                marks.update(np.linspace(first, last, count + 1).tolist())
    return sorted(marks)


def _frame(place: Place, at: float) -> Pose:
    """Beyond an open end, the track is taken to run straight on."""
    track = place.track
    on_track = at % track.length if track.closed else min(max(at, 0.0), track.length)
    beyond = 0.0 if track.closed else (at - on_track) * place.direction
    return place._replace(at=on_track).station().pose() @ Pose(np.array([beyond, 0.0, 0.0]))


def along_track(
    place: Place,
    own: Pose,
    span: tuple[float, float],
    outline: Sequence[ArrayLike],
    colour: str,
    scale: float,
    sag: float = _SAG,
) -> list[Shape]:
    """A convex outline drawn along the track, as straight lengths in the axes `own`.

    `span` is where it starts and ends, in m ahead of `place`. The outline's points are (left, up) from the centre line
    at rail level, looking the way that `place` does. `scale` is the network's. A length strays from its curve by
    at most `sag`, in m at full size.
    """
    points = np.column_stack((np.zeros(len(outline)), np.asarray(outline)))
    inwards = own.inverse()
    marks = _marks(place, *span, sag / scale)
    marks = [marks[0], *(b for a, b in pairwise(marks) if b - a > 1e-9)]
    rings = [(inwards @ _frame(place, at)).apply(points) for at in marks]
    return [prism(near, far, colour) for near, far in pairwise(rings)]
