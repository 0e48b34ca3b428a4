"""The real rails of a track as short straight lengths, made as they are needed."""

import math
from bisect import bisect_left, bisect_right
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from lineside.assets.rails import rail_section
from lineside.physics.solids.frames import FramePose
from lineside.world.core.pose import Vector, heading_quaternion, product, vector
from lineside.world.track.chords import halves, strays
from lineside.world.track.network import Place, Track

_BLOCK = 4.0
"""Metres at full size, at most, that are divided at a time."""
_SAG = 1e-4
"""Metres at full size: the furthest that a length strays from its rail."""
_TWIST, _LEAST_TWISTED = 5e-4, 0.25
"""A length twists by at most so many radians, unless it is under so many metres at full size."""
_MOST_BLOCKS = 512
_OVERHANG = 20.0
"""Metres at full size, by which the rails are drawn out beyond an open end."""


class RailLength(NamedTuple):
    """From `low` to `high` along the track, in m."""

    low: float
    high: float
    reach: float
    """Half its length, the same for all that have been halved as often."""
    poses: tuple[FramePose, FramePose]
    """Of the middle of the left rail's top and of the right one's, looking the way that the track is measured."""


class RailLengths:
    """One track's. Each rail has its own chord, so that gauge, cross level and curvature are all as they really are."""

    def __init__(self, track: Track, scale: float) -> None:
        self._track, self._scale = track, scale
        self._size = track.length / math.ceil(track.length * scale / _BLOCK)
        self._last_block = round(track.length / self._size) - 1
        self._middle = (track.gauge + rail_section(track.rail, scale).head) / 2
        self._blocks: dict[int, tuple[list[float], list[RailLength]]] = {}

    def between(self, low: float, high: float) -> list[RailLength]:
        """Those that reach between two distances along the track."""
        found = [length for length in self._overhangs if low <= length.high + 1e-9 and high >= length.low - 1e-9]
        for number in range(max(int(low / self._size), 0), min(int(high / self._size), self._last_block) + 1):
            marks, lengths = self._blocks.get(number) or self._divide(number)
            found += lengths[max(bisect_right(marks, low) - 1, 0) : bisect_left(marks, high)]
        return found

    @cached_property
    def _overhangs(self) -> list[RailLength]:
        """The rails carried straight on from each open end, as plain track's are, for parts that overhang it."""
        track, reach = self._track, _OVERHANG / self._scale / 2
        lengths = []
        for direction in (-1, 1):
            if track.closed or direction in track.ends:
                continue
            end = Place(track, track.end(direction), 1)
            tops, roll = _rail_tops(end, self._middle)
            half = reach * end.station().pose().rotation[:, 0]
            left, right = (
                _chord(vector(top + (direction - 1) * half), vector(top + (direction + 1) * half), roll) for top in tops
            )
            middle = end.at + direction * reach
            lengths.append(RailLength(middle - reach, middle + reach, reach, (left, right)))
        return lengths

    def _divide(self, number: int) -> tuple[list[float], list[RailLength]]:
        track, scale = self._track, self._scale

        @cache
        def section(at: float) -> tuple[tuple[Vector, Vector], float]:
            return _rail_tops(Place(track, at, 1), self._middle)

        def heads(at: float) -> tuple[Vector, Vector]:
            return section(at)[0]

        def roll(at: float) -> float:
            return section(at)[1]

        def too_long(low: float, high: float) -> bool:
            twisted = (high - low) * scale > 2 * _LEAST_TWISTED and abs(roll(high) - roll(low)) > _TWIST
            return twisted or strays(heads, low, high) * scale > _SAG

        start, end = number * self._size, (number + 1) * self._size
        marks = [start, *halves(track, start, end, too_long), end]
        lengths = []
        for low, high in pairwise(marks):
            left, right = (_chord(a, b, roll((low + high) / 2)) for a, b in zip(heads(low), heads(high), strict=True))
            reach = self._size / 2 / round(self._size / (high - low))
            lengths.append(RailLength(low, high, reach, (left, right)))
        if len(self._blocks) >= _MOST_BLOCKS:
            self._blocks.clear()
        self._blocks[number] = marks, lengths
        return marks, lengths


def _rail_tops(place: Place, middle: float) -> tuple[tuple[Vector, Vector], float]:
    """The middle of each rail's top in the world, designed to be `middle` metres out, and the real track's roll."""
    x, y, z, heading, gradient, cant = place.station()
    level, line, cross_level, widening = place.deviation()
    cos, sin, slope = math.cos(heading), math.sin(heading), math.hypot(1.0, gradient)

    def in_the_world(left: float, up: float) -> Vector:
        up /= slope
        return x - left * sin - up * gradient * cos, y + left * cos - up * gradient * sin, z + up

    roll, out = cant + cross_level, middle + widening / 2
    left, up = line * math.cos(cant) - level * math.sin(cant), line * math.sin(cant) + level * math.cos(cant)
    across, above = out * math.cos(roll), out * math.sin(roll)
    return (in_the_world(left + across, up + above), in_the_world(left - across, up - above)), roll


def _chord(start: Vector, end: Vector, roll: float) -> FramePose:
    dx, dy, dz = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    along = heading_quaternion(math.atan2(dy, dx), math.atan2(dz, math.hypot(dx, dy)))
    middle = start[0] + dx / 2, start[1] + dy / 2, start[2] + dz / 2
    return middle, product(along, (math.sin(roll / 2), 0.0, 0.0, math.cos(roll / 2)))
