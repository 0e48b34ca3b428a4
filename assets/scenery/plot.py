"""The ground that a length of scenery stands on, measured along and across its track in full-size metres."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lineside.assets.mesh import Mesh, skin
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation
from lineside.world.results.scenery import Feature
from lineside.world.track.alignment import Alignment

Outline = Sequence[tuple[float, float]]
"""Points (left, up) from the centre line at rail level. Looking along the track, it runs clockwise round a solid."""
Span = tuple[float, float]
_SAG = 0.02
"""Metres at full size, by which a straight length may stray from its curve."""


def straight_lengths(line: Alignment, start: float, end: float, scale: float) -> list[float]:
    """Distances along a track, from `start` to `end`, between which it is as good as straight."""

    def halved(low: float, high: float) -> Iterator[float]:
        a, b = line.station(low), line.station(high)
        turn = abs(b.heading - a.heading) + abs(b.gradient - a.gradient)
        # An arc of length s that turns by θ strays s θ / 8 from its chord.
        if (high - low) * turn / 8 > _SAG / scale and (high - low) * scale > 1:
            yield from halved(low, (low + high) / 2)
            yield from halved((low + high) / 2, high)
        else:
            yield high

    joints = [piece.start for piece in line.pieces_between(start, end) if start < piece.start < end]
    return [start, *(at for low, high in pairwise([start, *joints, end]) for at in halved(low, high))]


def upright(line: Alignment, at: float) -> Pose:
    """The track's axes, without its gradient or its cant."""
    station = line.station(at)
    return Pose(np.array([station.x, station.y, station.z]), rotation(station.heading))


class Plot:
    """Makes the meshes of one length of a feature. They are at the track's scale, in the axes of `origin`."""

    def __init__(self, feature: Feature, line: Alignment, span: Span, scale: float, ground: float) -> None:
        """`span` is in the track's own metres, and `ground` is a height in the world."""
        self.feature = feature
        self.scale = scale
        self.start, self.end = span[0] * scale, span[1] * scale
        self.offset, self.width, self.height = feature.offset * scale, feature.width * scale, feature.height * scale
        self.side = 1 if feature.offset >= 0 else -1
        self.origin = upright(line, span[0])
        self.foot = (ground - max(line.station(at).z for at in span)) * scale
        """The ground's height above the rails, which is negative."""
        self._line = line
        self._inwards = self.origin.inverse()
        self._frames: dict[float, Pose] = {}

    def frame(self, at: float) -> Pose:
        if at not in self._frames:
            self._frames[at] = self._inwards @ upright(self._line, at / self.scale)
        return self._frames[at]

    def ring(self, at: float, outline: Outline) -> Array:
        return self.frame(at).apply(np.array([(0.0, left, up) for left, up in outline]) / self.scale)

    def marks(self, start: float, end: float) -> list[float]:
        found = straight_lengths(self._line, start / self.scale, end / self.scale, self.scale)
        return [at * self.scale for at in found]

    def every(self, spacing: float, phase: float = 0.0) -> list[float]:
        """Places at even steps from the feature's start, which carry on from one length to the next."""
        first = self.feature.start * self.scale + phase
        numbers = range(
            math.ceil((self.start - first) / spacing - 1e-6), math.ceil((self.end - first) / spacing - 1e-6)
        )
        return [first + number * spacing for number in numbers]

    def sweep(self, outline: Outline, colour: str, span: Span | None = None, grain: float = 0.0) -> Mesh:
        """An outline drawn along the track: over the whole length, unless a span is given."""
        start, end = span or (self.start, self.end)
        return skin([self.ring(at, outline) for at in self.marks(start, min(end, self.end))], colour, grain)

    def block(self, left: Span, up: Span, colour: str) -> Mesh:
        """A bar along the whole length, with its ends."""
        (right, near), (low, high) = sorted(left), up
        outline = [(near, low), (near, high), (right, high), (right, low)]
        first, last = self.ring(self.start, outline), self.ring(self.end, outline)
        ends = skin([first[[0, 3]], first[[1, 2]]], colour), skin([last[[1, 2]], last[[0, 3]]], colour)
        return Mesh.join([self.sweep(outline, colour), *ends])

    def stand(self, mesh: Mesh, at: float, left: float, up: float = 0.0, yaw: float = 0.0) -> Mesh:
        """Sets down a rigid thing that was made at full size, with x along the track until it is turned."""
        rows = mesh.placed((0, left, up), rotation(yaw)).rows
        rows[:, :3] /= self.scale
        return Mesh(rows).placed(self.frame(at).position, self.frame(at).rotation)
