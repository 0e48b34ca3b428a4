"""The centre line of one track: straights, arcs and clothoids in plan, gradients eased by parabolas, and cant."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from lineside.world.core.pose import Pose, rotation
from lineside.world.schema.tracks import Stretch

_MOST_TURN = 0.05
"""In rad, of one piece of a clothoid. Three points then integrate it to a part in 10⁸."""
_GAUSS = (1 - math.sqrt(0.6)) / 2


class Station(NamedTuple):
    """A point of the centre line as it was designed, level with the rail heads."""

    x: float
    y: float
    z: float
    heading: float
    gradient: float
    roll: float = 0.0
    """The cant as an angle in rad, lifting the left side. The track turns about its centre line."""

    def pose(self) -> Pose:
        return Pose(np.array(self[:3]), rotation(self.heading, math.atan(self.gradient), self.roll))


@dataclass(frozen=True)
class Piece:
    """A part of the line over which curvature, gradient and cant are each constant or change evenly."""

    start: float
    end: float
    origin: Station
    curvature: float
    """At its start; positive to the left."""
    gradient_change: float
    """Per metre."""
    limit: float | None
    curvature_change: float = 0.0
    roll_change: float = 0.0
    """Both per metre."""

    @property
    def straight(self) -> bool:
        """Whether it has no curvature, no cant, and no change of either or of gradient."""
        return not (
            self.curvature or self.gradient_change or self.curvature_change or self.origin.roll or self.roll_change
        )

    def curvature_at(self, at: float) -> float:
        """In 1/m, to the left, at a distance along the track."""
        return self.curvature + self.curvature_change * (at - self.start)

    @property
    def sharpest(self) -> float:
        """Its greatest curvature either way, in 1/m."""
        return max(abs(self.curvature), abs(self.curvature_at(self.end)))

    def station(self, at: float) -> Station:
        """The centre line at a distance along the track, in m.

        After a run s at curvature k, the heading has turned by k s and the chord is 2 sin(k s / 2) / k. The height has
        risen by g s + g' s² / 2, for the gradient g and its change per metre g'. On a clothoid the heading turns by
        a further k' s² / 2, and its cosine and sine are integrated by Gauss's three-point rule.
        """
        x, y, z, heading, gradient, roll = self.origin
        run = at - self.start
        z += run * (gradient + self.gradient_change * run / 2)
        gradient += self.gradient_change * run
        roll += self.roll_change * run
        if self.curvature_change:
            linear, square = self.curvature * run, self.curvature_change * run * run / 2
            early = heading + _GAUSS * (linear + _GAUSS * square)
            middle = heading + linear / 2 + square / 4
            late = heading + (1 - _GAUSS) * (linear + (1 - _GAUSS) * square)
            x += run * (5 * (math.cos(early) + math.cos(late)) + 8 * math.cos(middle)) / 18
            y += run * (5 * (math.sin(early) + math.sin(late)) + 8 * math.sin(middle)) / 18
            return Station(x, y, z, heading + linear + square, gradient, roll)
        half_turn = self.curvature * run / 2
        chord = 2 * math.sin(half_turn) / self.curvature if half_turn else run
        x += chord * math.cos(heading + half_turn)
        y += chord * math.sin(heading + half_turn)
        return Station(x, y, z, heading + 2 * half_turn, gradient, roll)


def _roll_along(stretch: Stretch, start: float, end: float) -> tuple[list[float], list[float]]:
    """Distances along the track between which a stretch's cant changes evenly, and the cant at each."""
    run_in, first = stretch.run_in or (0.0, stretch.roll)
    run_out, last = stretch.run_out or (0.0, stretch.roll)
    rolls = {start + run_in: stretch.roll, end - run_out: stretch.roll, start: first, end: last}
    marks = [start, *sorted(at for at in rolls if start + 1e-9 < at < end - 1e-9), end]
    return marks, [rolls[at] for at in marks]


def _pieces(
    origin: Station, stretch: Stretch, ends: tuple[float, float], span: tuple[float, float], gradient_change: float
) -> list[Piece]:
    """Lays a span of the stretch that lies between `ends`."""
    marks, rolls = _roll_along(stretch, *ends)
    cuts = {*span, *marks}
    if stretch.curvature_change:
        sharpest = max(abs(stretch.curvature), abs(stretch.curvature + stretch.curvature_change * stretch.length))
        cuts.update(np.linspace(*ends, math.ceil(sharpest * stretch.length / _MOST_TURN) + 1).tolist())
    pieces = []
    for low, high in pairwise(sorted(cut for cut in cuts if span[0] <= cut <= span[1])):
        first, last = np.interp((low, high), marks, rolls).tolist() if any(rolls) else (0.0, 0.0)
        piece = Piece(
            start=low,
            end=high,
            origin=origin._replace(roll=first),
            curvature=stretch.curvature + stretch.curvature_change * (low - ends[0]),
            gradient_change=gradient_change,
            limit=stretch.limit,
            curvature_change=stretch.curvature_change,
            roll_change=(last - first) / (high - low),
        )
        pieces.append(piece)
        origin = piece.station(high)
    return pieces


def _in_line(one: Piece, other: Piece) -> bool:
    return one.straight and other.straight and one.origin[3:] == other.origin[3:]


class Alignment:
    """A centre line made of pieces end to end. Distances along it are in metres, in plan."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = list(pieces)
        self.length = pieces[-1].end
        self._starts = [piece.start for piece in pieces]

    @classmethod
    def lay(cls, origin: Station, stretches: Sequence[Stretch], vertical_radius: float) -> "Alignment":
        """Lays stretches from `origin`, easing each change of gradient Δg over Δg × `vertical_radius` metres."""
        joints = [0.0, *accumulate(stretch.length for stretch in stretches)]
        # An easing is centred on its joint, so heights beyond it are those of the plain gradients.
        easings = [
            min(abs(b.gradient - a.gradient) * vertical_radius, a.length, b.length) for a, b in pairwise(stretches)
        ]
        changes = [
            (b.gradient - a.gradient) / easing if easing else 0.0
            for (a, b), easing in zip(pairwise(stretches), easings, strict=True)
        ]
        easings = [0.0, *easings, 0.0]
        changes = [0.0, *changes, 0.0]
        pieces: list[Piece] = []
        station = origin._replace(gradient=stretches[0].gradient)
        for index, stretch in enumerate(stretches):
            start, end = joints[index : index + 2]
            cuts = start, start + easings[index] / 2, end - easings[index + 1] / 2, end
            for (low, high), change in zip(pairwise(cuts), (changes[index], 0.0, changes[index + 1]), strict=True):
                if high > low:
                    pieces += _pieces(station, stretch, (start, end), (low, high), change)
                    station = pieces[-1].station(high)
        return cls(pieces)

    def piece(self, at: float) -> Piece:
        return self.pieces[max(bisect_right(self._starts, at) - 1, 0)]

    def straight_around(self, at: float) -> tuple[float, float]:
        """The ends of the piece at this distance, taking in every straight one that runs on in line with it."""
        first = last = max(bisect_right(self._starts, at) - 1, 0)
        pieces = self.pieces
        while first > 0 and _in_line(pieces[first - 1], pieces[first]):
            first -= 1
        while last + 1 < len(pieces) and _in_line(pieces[last], pieces[last + 1]):
            last += 1
        return pieces[first].start, pieces[last].end

    def pieces_between(self, low: float, high: float) -> list[Piece]:
        return self.pieces[max(bisect_right(self._starts, low) - 1, 0) : bisect_right(self._starts, high)]

    def station(self, at: float) -> Station:
        return self.piece(at).station(at)
