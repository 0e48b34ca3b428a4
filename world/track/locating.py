"""Says where a point of the world is, as a railway engineer would."""

import math

from lineside.world.core.pose import Vector
from lineside.world.track.alignment import Piece
from lineside.world.track.network import Network, Track


def _abreast(piece: Piece, x: float, y: float) -> float:
    """The distance along the track of the piece's nearest point, in plan."""
    middle = (piece.start + piece.end) / 2
    station = piece.station(middle)
    cos, sin = math.cos(station.heading), math.sin(station.heading)
    ahead, left = (x - station.x) * cos + (y - station.y) * sin, (y - station.y) * cos - (x - station.x) * sin
    if curvature := piece.curvature:
        ahead = math.atan2(ahead * curvature, 1 - left * curvature) / curvature
    return min(max(middle + ahead, piece.start), piece.end)


def locate(network: Network, point: Vector) -> tuple[Track, float, float, float]:
    """The nearest track, and the point's distance along it, to the left of it and above its rails, in m."""
    x, y, z = point
    candidates = [
        (track, _abreast(piece, x, y)) for track in network.tracks.values() for piece in track.alignment.pieces
    ]
    track, at = min(candidates, key=lambda entry: math.dist(entry[0].alignment.station(entry[1])[:3], point))
    station = track.alignment.station(at)
    left = (y - station.y) * math.cos(station.heading) - (x - station.x) * math.sin(station.heading)
    return track, at, left, z - station.z
