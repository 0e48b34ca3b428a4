"""Shapes that follow a track, such as a platform's edge, a tunnel's wall or a conductor rail."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape, prism
from lineside.world.track.chords import design_marks, in_order, rough_marks
from lineside.world.track.footing import SLEEPERS, Footing
from lineside.world.track.network import Place

_SAG = 2e-4
"""Metres at full size: the furthest that a straight length strays from the curve that it stands for."""
_ROUGH_SAG = 5e-4
"""The same for roughness, which would otherwise take several lengths to the metre."""


def rectangle(left: float, up: float, width: float, height: float) -> list[tuple[float, float]]:
    """An outline for `along_track`, about its middle."""
    return [(left + y * width / 2, up + z * height / 2) for y, z in ((1, -1), (1, 1), (-1, 1), (-1, -1))]


def _frame(place: Place, at: float, footing: Footing) -> Pose:
    """Beyond an open end, the track is taken to run straight on."""
    track = place.track
    on_track = at % track.length if track.closed else min(max(at, 0.0), track.length)
    beyond = 0.0 if track.closed else (at - on_track) * place.direction
    return footing.pose(place._replace(at=on_track)) @ Pose(np.array([beyond, 0.0, 0.0]))


def along_track(
    place: Place,
    own: Pose,
    span: tuple[float, float],
    outline: Sequence[ArrayLike],
    colour: str,
    scale: float,
    sag: float = _SAG,
    footing: Footing = SLEEPERS,
) -> list[Shape]:
    """A convex outline drawn along the track, as straight lengths in the axes `own`.

    `span` is where it starts and ends, in m ahead of `place`. The outline's points are (left, up) in the axes of
    `footing`, looking the way that `place` does. `scale` is the network's. A length strays from its curve by
    at most `sag`, in m at full size.
    """
    points = np.column_stack((np.zeros(len(outline)), np.asarray(outline)))
    inwards = own.inverse()
    low, high = sorted(place.at + place.direction * end for end in span)
    corners = np.array([points.min(axis=0), points.max(axis=0)])[:, 1:] * (place.direction, 1)
    width = float(np.ptp(corners, axis=0).max()) if footing.leans else 0.0
    marks = design_marks(place.track, low, high, width, sag / scale)
    marks |= rough_marks(place.track, low, high, footing, corners.tolist(), max(sag, _ROUGH_SAG) / scale)
    rings = [(inwards @ _frame(place, at, footing)).apply(points) for at in in_order(marks)]
    return [prism(near, far, colour) for near, far in pairwise(rings)]
