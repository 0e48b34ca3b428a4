"""Says where a point of the world is, as a railway engineer would."""

import math

from lineside.world.core.pose import Vector
from lineside.world.track.alignment import Piece
from lineside.world.track.footing import SLEEPERS, Footing
from lineside.world.track.network import Network, Place, Track

_MOST_TRIES = 6
_ABREAST = 1e-3
"""In gauges, along the track."""


def _abreast(piece: Piece, x: float, y: float) -> float:
    """The distance along the track of the piece's nearest point, in plan."""
    middle = (piece.start + piece.end) / 2
    station = piece.station(middle)
    cos, sin = math.cos(station.heading), math.sin(station.heading)
    ahead, left = (x - station.x) * cos + (y - station.y) * sin, (y - station.y) * cos - (x - station.x) * sin
    if curvature := piece.curvature_at(middle):
        ahead = math.atan2(ahead * curvature, 1 - left * curvature) / curvature
    return min(max(middle + ahead, piece.start), piece.end)


def in_section(footing: Footing, near: Place, point: Vector, span: tuple[float, float]) -> Vector:
    """The distance along the track whose cross-section holds a point, and how far left and up it is there, in m.

    The search starts from a place that is `near`, looking the way that the track is measured, and stays within `span`.
    """
    track, at, _ = near
    for _ in range(_MOST_TRIES):
        ahead, left, up = footing.local(Place(track, at, 1), point)
        # On a curve, the cross-sections are closer together on the inside.
        spacing = max(1 - left * track.alignment.piece(at).curvature_at(at), 0.5)
        before, at = at, min(max(at + ahead / spacing, span[0]), span[1])
        if abs(at - before) < _ABREAST * track.gauge:
            break
    return at, left, up


def locate(network: Network, point: Vector) -> tuple[Track, float, float, float]:
    """The nearest track, and the point's distance along it, to the left of it and above its rails, in m.

    Those are in the plane of the real rails, as a part's offset and height are.
    """
    x, y, z = point
    candidates = [
        (track, _abreast(piece, x, y)) for track in network.tracks.values() for piece in track.alignment.pieces
    ]
    track, at = min(candidates, key=lambda entry: math.dist(entry[0].alignment.station(entry[1])[:3], point))
    if not track.plain:
        at, left, up = in_section(SLEEPERS, Place(track, at, 1), point, (0.0, track.length))
        return track, at, left, up
    station = track.alignment.station(at)
    left = (y - station.y) * math.cos(station.heading) - (x - station.x) * math.sin(station.heading)
    return track, at, left, z - station.z
