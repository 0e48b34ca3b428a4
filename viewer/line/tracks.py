"""A scene's tracks joined up again as a network, and the place on it of anything in the world."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.errors import Where
from lineside.world.core.units import ANGLE, LENGTH, Dimension
from lineside.world.results.scene import Scene
from lineside.world.track.alignment import Alignment
from lineside.world.track.network import Leg, Lie, Network, Place, Track, Turnout, route

_CHORD_ERROR = 0.005
"""In gauges: how far the straight lengths that stand for a curve may stray from it."""


class Span(NamedTuple):
    """A length of one track, between two distances along it in m."""

    track: Track
    low: float
    high: float

    @classmethod
    def of(cls, leg: Leg) -> "Span":
        low, high = sorted((leg.start.at, leg.end.at))
        return cls(leg.start.track, low, high)

    @property
    def middle(self) -> Place:
        return Place(self.track, (self.low + self.high) / 2, 1)

    def holds(self, place: Place) -> bool:
        return place.track is self.track and self.low <= place.at <= self.high

    def shared(self, other: "Span") -> float:
        """The length that they have in common."""
        if other.track is not self.track:
            return 0.0
        return max(min(self.high, other.high) - max(self.low, other.low), 0.0)


def quantity(scene: Scene, name: str, field: str, dimension: Dimension) -> float:
    """A setting's value in SI, or zero if it has none."""
    text = scene.settings.get(name, {}).get(field)
    return dimension.read(text, Where(f"{name}.{field}")) if text else 0.0


def lineage(name: str) -> list[str]:
    """An id, and then each assembly that it is in, innermost first."""
    words = name.split(".")
    return [".".join(words[:count]) for count in range(len(words), 0, -1)]


class _Chords:
    """A centre line as short straight lengths."""

    def __init__(self, track: Track) -> None:
        alignment, marks = track.alignment, [0.0]
        for piece in alignment.pieces:
            ends = np.linspace(piece.start, piece.end, 3).tolist()
            turn = float(np.abs(np.diff([piece.station(at).heading for at in ends])).sum())
            count = math.ceil(math.sqrt((piece.end - piece.start) * turn / (8 * _CHORD_ERROR * track.gauge)))
            marks += np.linspace(piece.start, piece.end, max(count, 1) + 1)[1:].tolist()
        self.marks = np.array(marks)
        self.points = np.array([alignment.station(at)[:3] for at in marks])
        self._moves = np.diff(self.points, axis=0)
        self._squares = np.maximum((self._moves[:, :2] ** 2).sum(axis=1), 1e-18)

    def nearest(self, points: Array) -> tuple[Array, Array, Array]:
        """For each point: the distance along, the vector from the centre line to it, and the line's heading."""
        starts, moves, squares = self.points[:-1], self._moves, self._squares
        chords = np.arange(len(starts))
        if len(points) > 1 and len(chords) > 200:
            # Only chords about as near as the first point's own can be the nearest to its companions.
            away = np.hypot(*(starts[:, :2] - points[0, :2]).T)
            spread = np.hypot(*(points[:, :2] - points[0, :2]).T).max()
            chords = np.flatnonzero(away - np.sqrt(squares) <= away.min() + 2 * spread)
            starts, moves, squares = starts[chords], moves[chords], squares[chords]
        apart = points[:, None] - starts
        fractions = np.clip((apart[..., :2] * moves[:, :2]).sum(axis=2) / squares, 0, 1)
        apart -= fractions[..., None] * moves
        rows, best = np.arange(len(points)), (apart**2).sum(axis=2).argmin(axis=1)
        low, high = self.marks[chords[best]], self.marks[chords[best] + 1]
        headings = np.arctan2(moves[best, 1], moves[best, 0])
        return low + fractions[rows, best] * (high - low), apart[rows, best], headings


class Tracks:
    """The network of a scene. A scene keeps only positions, so tracks and points are found again from those."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.network = Network()
        for name, view in scene.tracks.items():
            closed = scene.settings.get(name, {}).get("closed", "false") != "false"
            alignment = Alignment(view.pieces)
            gap = math.dist(alignment.station(0.0)[:3], alignment.station(alignment.length)[:3])
            track = Track(name, alignment, gauge=view.gauge, rail=view.rail, closed=closed and gap < view.gauge)
            self.network.tracks[name] = track
        self.all = list(self.network.tracks.values())
        self.length = sum(track.length for track in self.all)
        self._chords = {track: _Chords(track) for track in self.all}
        self._places: dict[str, Place] = {}
        self._outlines: dict[Span, Array] = {}
        for track in self.all:
            for field, way in (("leaves", 1), ("joins", -1)):
                if points := scene.settings.get(track.name, {}).get(field):
                    self._connect(points, Place(track, track.end(-way), way))

    def _connect(self, name: str, branch: Place) -> None:
        station = branch.station()
        candidates = []
        for track in self.all:
            at, apart, _ = self._chords[track].nearest(np.array([station[:3]]))
            off_the_line = np.linalg.norm(apart[0]) > 0.1 * track.gauge
            at_an_end = min(at[0], track.length - at[0]) < 0.1 * track.gauge
            rank = (bool(off_the_line), track is branch.track, bool(at_an_end), float(np.linalg.norm(apart[0])))
            candidates.append((rank, track, float(at[0])))
        _, through, along = min(candidates, key=lambda candidate: candidate[0])
        toe = Place(through, along, _way(station.heading, through.alignment.station(along).heading))
        turnout = Turnout(name, toe, branch, sprung=self._scene.settings.get(name, {}).get("sprung") == "true")
        self.network.turnouts[name] = turnout
        self._places[name] = toe
        branch.track.ends[-branch.direction] = turnout
        through.turnouts.append(turnout)

    def set_points(self, lies: Mapping[str, Lie]) -> None:
        """Routes follow these lies from here on."""
        for name, lie in lies.items():
            self.network.turnouts[name].lie = lie

    def place_of(self, name: str) -> Place:
        """Of a trackside device. Between two tracks, it belongs to the one from which it has its own offset."""
        if name not in self._places:
            scene, anchor = self._scene, self._scene.anchors[name]
            heading = math.atan2(anchor.rotation[1][0], anchor.rotation[0][0]) - quantity(scene, name, "yaw", ANGLE)
            offsets = np.cumsum([quantity(scene, each, "offset", LENGTH) for each in lineage(name)])
            candidates = []
            for track in self.all:
                (at,), (apart,), _ = self._chords[track].nearest(np.array([anchor.position]))
                place = Place(track, float(at), _way(heading, track.alignment.station(at).heading))
                ahead, left, up = apart @ place.station().pose().rotation
                misfit = abs(ahead) + np.abs(offsets - left).min() + 0.01 * abs(up)
                # At a set of points the tracks coincide, and the through one is meant.
                candidates.append((misfit + 0.01 * track.gauge * bool(track.ends), place))
            self._places[name] = min(candidates, key=lambda candidate: candidate[0])[1]
        return self._places[name]

    def locate(self, points: Array, headings: Iterable[float]) -> list[Place]:
        """The places of points that lie on or over the rails, each looking its own way."""
        found = [self._chords[track].nearest(points) for track in self.all]
        nearest = np.argmin([(apart**2).sum(axis=1) for _, apart, _ in found], axis=0).tolist()
        return [
            Place(self.all[index], float(found[index][0][row]), _way(heading, found[index][2][row]))
            for row, (index, heading) in enumerate(zip(nearest, headings, strict=True))
        ]

    def beside(self, track: Track, place: Place) -> tuple[Place, float]:
        """The place on a track that is abreast of another, and how far that lies to the track's left."""
        station = place.station()
        (at,), (apart,), (heading,) = self._chords[track].nearest(np.array([station[:3]]))
        ahead = apart[0] * math.cos(heading) + apart[1] * math.sin(heading)
        left = apart[1] * math.cos(heading) - apart[0] * math.sin(heading)
        return Place(track, float(at + ahead), _way(station.heading, heading)), float(left)

    def outline(self, span: Span) -> Array:
        """Points of the world along a span."""
        if span not in self._outlines:
            marks = self._chords[span.track].marks
            between = marks[(marks > span.low) & (marks < span.high)]
            along = [span.low, *between[:: len(between) // 48 + 1].tolist(), span.high]
            self._outlines[span] = np.array([span.track.alignment.station(at)[:3] for at in along])
        return self._outlines[span]


def _way(heading: float, of_track: float) -> int:
    return 1 if math.cos(heading - of_track) >= 0 else -1


def legs_ahead(start: Place, distance: float) -> list[Leg]:
    """The way ahead as the points lie, up to any that would derail a train."""
    legs = []
    for leg in route(start, distance):
        legs.append(leg)
        if leg.derailment:
            break
    return legs


def distance_to(legs: Iterable[Leg], place: Place, facing: bool = False) -> float | None:
    """How far along these legs a place comes, if it does. With `facing`, it must also look their way."""
    passed = 0.0
    for leg in legs:
        if Span.of(leg).holds(place) and (not facing or place.direction == leg.start.direction):
            return passed + abs(place.at - leg.start.at)
        passed += leg.length
    return None


def spans_ahead(start: Place, distance: float) -> list[Span]:
    return [Span.of(leg) for leg in legs_ahead(start, distance) if leg.length > 0]
