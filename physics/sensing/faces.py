"""Which conductors a sprung face is touching: a shoe on a conductor rail, or a pantograph under a wire.

The face goes where its support takes it, and may touch the conductors of any track. It is in touch while it overlaps
a conductor along and across the track, and its spring can bring it to the conductor's height.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lineside.physics.sensing.conductors import Conductor, spans_within
from lineside.physics.sensing.supports import Support
from lineside.physics.sensing.touches import Touch, Touches, clip
from lineside.world.core.clock import Clock
from lineside.world.core.pose import Vector, transform, vector
from lineside.world.track.alignment import Piece, Station
from lineside.world.track.locating import in_section
from lineside.world.track.network import Place

_SWAY = 0.03
"""Metres, at full size, that a body may move on its springs while it hardly advances."""
_NEIGHBOURHOOD = 10.0
"""Metres, at full size, within which conductors are tried."""


class Face(NamedTuple):
    """A sprung face, in m."""

    middle: Vector
    """In the axes of its support."""
    length: float
    """Along the car. A rounded face has none."""
    width: float
    rise: float
    fall: float
    """How far up and down its spring lets it follow a conductor."""


class _Reach:
    """The space in which a face's middle must be, to touch a length of conductor on one piece of track.

    It lies between two planes, square to the track and at most a right angle apart.
    """

    def __init__(self, conductor: Conductor, piece: Piece, low: float, high: float, face: Face) -> None:
        self.conductor = conductor
        first, last = piece.station(low), piece.station(high)
        self._start = first.x, first.y, math.cos(first.heading), math.sin(first.heading)
        self._first, self._last = _plane(first), _plane(last)
        self._level, self._gradient = first.z, first.gradient
        self._curvature, self._gradient_change = piece.curvature_at((low + high) / 2), piece.gradient_change
        self._span = low, high
        self._plain = conductor.track.plain
        self._half_width = (face.width + conductor.width) / 2
        self._rise, self._fall = face.rise, face.fall

    def along(self, point: Vector) -> tuple[float, float]:
        """How far a point is inside each end."""
        x, y, z = point
        a0, b0, c0, d0 = self._first
        a1, b1, c1, d1 = self._last
        return a0 * x + b0 * y + c0 * z - d0, d1 - a1 * x - b1 * y - c1 * z

    def across(self, point: Vector) -> tuple[float, float, float, float]:
        """How far a point is inside the left, the right, the top and the bottom.

        At a ahead of the start and b to its left, on a curvature k, the distance to the left of the centre line is
        (2 b − k (a² + b²)) / (1 + √((k a)² + (1 − k b)²)), which holds for k = 0 too. On track that is not
        plain, that only says where to start looking for the point's cross-section.
        """
        x0, y0, cos, sin = self._start
        dx, dy = point[0] - x0, point[1] - y0
        run, left = dx * cos + dy * sin, dy * cos - dx * sin
        k = self._curvature
        if k:
            turn = math.atan2(k * run, 1 - k * left)
            left = (2 * left - k * (run * run + left * left)) / (1 + math.hypot(k * run, 1 - k * left))
            run = turn / k
        conductor = self.conductor
        if self._plain:
            level = self._level + run * (self._gradient + self._gradient_change * run / 2)
            up = (point[2] - level) / math.hypot(1, self._gradient + self._gradient_change * run)
        else:
            low, high = self._span
            near = Place(conductor.track, min(max(low + run, low), high), 1)
            _, left, up = in_section(conductor.footing, near, point, self._span)
        left, up = left - conductor.offset, up - conductor.height
        return self._half_width - left, self._half_width + left, self._fall - up, self._rise + up

    def depth(self, point: Vector) -> tuple[float, float]:
        """How far inside a point is, from the nearer end and from the nearest side. Negative if it is outside."""
        along = min(self.along(point))
        left, right, top, bottom = self.across(point)
        # Its height means nothing beyond its ends.
        return along, min(left, right, top, bottom) if along >= 0 else min(left, right)

    def crossed(self, before: Vector, after: Vector) -> tuple[float, float]:
        """The fractions of a straight path at which it comes in and goes out. The first is the less only if it does."""
        ends = [clip(a, b, 0.0, 1.0) for a, b in zip(self.along(before), self.along(after), strict=True)]
        first, last = max(low for low, _ in ends), min(high for _, high in ends)
        if first >= last:
            return first, last
        comes, goes = (self.across(_between(before, after, fraction)) for fraction in (first, last))
        sides = [clip(a, b, first, last) for a, b in zip(comes, goes, strict=True)]
        return max(low for low, _ in sides), min(high for _, high in sides)


def _plane(station: Station) -> tuple[float, float, float, float]:
    """The plane a x + b y + c z = d that is square to the track at a station. (a, b, c) is the unit tangent."""
    pose = station.pose()
    tangent = pose.rotation[:, 0]
    return *vector(tangent), float(tangent @ pose.position)


def _between(a: Vector, b: Vector, fraction: float) -> Vector:
    return a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1]), a[2] + fraction * (b[2] - a[2])


def _reaches(conductor: Conductor, face: Face) -> Iterator[_Reach]:
    track = conductor.track
    for span in conductor.spans:
        for start, end in spans_within(track, span.low - face.length / 2, span.high + face.length / 2):
            for piece in track.alignment.pieces_between(start, end):
                low, high = max(start, piece.start), min(end, piece.end)
                if low < high:
                    count = int((high - low) * piece.sharpest / (math.pi / 2)) + 1
                    for first, last in pairwise(np.linspace(low, high, count + 1).tolist()):
                        yield _Reach(conductor, piece, first, last, face)


class FaceWatch:
    """A sensor for one face. `changed` is given every conductor that it touches, at first and at each change."""

    def __init__(
        self,
        support: Support,
        face: Face,
        conductors: Sequence[Conductor],
        clock: Clock,
        scale: float,
        changed: Callable[[frozenset[Conductor]], object],
    ) -> None:
        self._support = support
        self._middle = face.middle
        self._sway = _SWAY / scale
        self._neighbourhood = _NEIGHBOURHOOD / scale
        self._reaches = [reach for conductor in conductors for reach in _reaches(conductor, face)]
        self._pose_seen = support.position
        point = support.point(self._middle)
        self._look_round(point, 0.0)
        touching = [reach.conductor for reach in self._near if min(reach.depth(point)) >= 0]
        self._touches = Touches(clock, changed, touching)

    def _look_round(self, point: Vector, run: float) -> None:
        """Lists the reaches that are near a point, and notes how far off the nearest of the rest is."""
        self._looked_from = point
        self._near = []
        self._clear_for = math.inf
        for reach in self._reaches:
            left, right, _, _ = reach.across(point)
            distance = -min(left, right, *reach.along(point))
            if distance < self._neighbourhood + run:
                self._near.append(reach)
            else:
                self._clear_for = min(self._clear_for, distance)

    def __call__(self, start: float, end: float) -> float:
        support = self._support
        point = support.point(self._middle)
        before = transform(*support.previous_pose, self._middle)
        run = math.dist(before, point)
        if math.dist(point, self._looked_from) + run + self._neighbourhood / 2 > self._clear_for:
            self._look_round(point, run)
        nearest = self._clear_for - math.dist(point, self._looked_from)
        touching = set()
        brushed = False
        for reach in self._near:
            along, side = reach.depth(point)
            if along >= 0 and side >= 0:
                touching.add(reach.conductor)
                brushed = brushed or along <= run
            elif min(along, side) >= -run:
                brushed = True
            if along < 0:
                nearest = min(nearest, max(-along, -side - self._sway))
            else:
                nearest = min(nearest, abs(side) - self._sway, along if side > 0 else math.inf)
        # A car that is asleep keeps its last step, which must not be gone over twice.
        moved = support.position != self._pose_seen
        self._pose_seen = support.position
        if moved and (brushed or touching != self._touches.touching):
            touches = [Touch(reach.conductor, *reach.crossed(before, point)) for reach in self._near]
            self._touches.during(start, end, [touch for touch in touches if touch.begins < touch.ends])
        return max(nearest, 0.0)
