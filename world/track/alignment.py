"""The centre line of one track: straights and arcs in plan, gradients eased by parabolas."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from lineside.world.core.pose import Pose, rotation
from lineside.world.schema.tracks import Stretch


class Station(NamedTuple):
    """A point of the centre line, level with the rail heads."""

    x: float
    y: float
    z: float
    heading: float
    gradient: float

    def pose(self) -> Pose:
        return Pose(np.array(self[:3]), rotation(self.heading, math.atan(self.gradient)))


@dataclass(frozen=True)
class Piece:
    """A part of the line over which nothing about its shape changes."""

    start: float
    end: float
    origin: Station
    curvature: float
    gradient_change: float
    """Per metre."""
    limit: float | None

    @property
    def straight(self) -> bool:
        return self.curvature == 0 and self.gradient_change == 0

    def station(self, at: float) -> Station:
        """The centre line at a distance along the track, in m.

        After a run s at curvature k, the heading has turned by k s and the chord is 2 sin(k s / 2) / k. The height has
        risen by g s + g' s² / 2, for the gradient g and its change per metre g'.
        """
        x, y, z, heading, gradient = self.origin
        run = at - self.start
        half_turn = self.curvature * run / 2
        chord = 2 * math.sin(half_turn) / self.curvature if half_turn else run
        return Station(
            x=x + chord * math.cos(heading + half_turn),
            y=y + chord * math.sin(heading + half_turn),
            z=z + run * (gradient + self.gradient_change * run / 2),
            heading=heading + 2 * half_turn,
            gradient=gradient + self.gradient_change * run,
        )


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
                    pieces.append(
                        Piece(
                            start=low,
                            end=high,
                            origin=station,
                            curvature=stretch.curvature,
                            gradient_change=change,
                            limit=stretch.limit,
                        )
                    )
                    station = pieces[-1].station(high)
        return cls(pieces)

    def piece(self, at: float) -> Piece:
        return self.pieces[max(bisect_right(self._starts, at) - 1, 0)]

    def pieces_between(self, low: float, high: float) -> list[Piece]:
        return self.pieces[max(bisect_right(self._starts, low) - 1, 0) : bisect_right(self._starts, high)]

    def station(self, at: float) -> Station:
        return self.piece(at).station(at)
