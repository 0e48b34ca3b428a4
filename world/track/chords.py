"""Divides a track into straight lengths that stay close to what follows it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from lineside.world.track.footing import Footing
from lineside.world.track.network import Place, Track, scale_of

_SHORTEST = 1 / 64
"""Metres at full size. It ends the halving at a kink."""
Probe = Callable[[float], Sequence[Sequence[float]]]
"""Gives some points of a cross-section, at a distance along the track."""


def strays(probe: Probe, low: float, high: float) -> float:
    """The furthest that a probe's points are from their chords, at the quarters of a length."""
    first, last = probe(low), probe(high)
    furthest = 0.0
    for share in (0.25, 0.5, 0.75):
        for a, b, point in zip(first, last, probe(low + share * (high - low)), strict=True):
            furthest = max(furthest, math.dist(point, [p + share * (q - p) for p, q in zip(a, b, strict=True)]))
    return furthest


def halves(track: Track, low: float, high: float, too_long: Callable[[float, float], bool]) -> Iterator[float]:
    """The places at which a length is halved, in order, until no part is too long or could hide a wave."""
    rough = track.irregularity is not None and not track.irregularity.true_between(low, high)
    hides_a_wave = rough and high - low > track.shortest_wave / 2
    if hides_a_wave or (high - low > 2 * _SHORTEST / scale_of(track.gauge) and too_long(low, high)):
        middle = (low + high) / 2
        yield from halves(track, low, middle, too_long)
        yield middle
        yield from halves(track, middle, high, too_long)


def design_marks(track: Track, low: float, high: float, width: float, sag: float) -> set[float]:
    """Distances between which the design is within `sag` of straight, for something of this width that leans on it.

    A chord of length c strays by k c² / 8 on a curvature k, and a face of width w by w φ / 4 if it twists by φ.
    """
    marks = {low, high}
    for lap in _laps(track, low, high):
        for piece in track.alignment.pieces:
            first, last = max(piece.start + lap * track.length, low), min(piece.end + lap * track.length, high)
            bend = piece.sharpest + abs(piece.gradient_change)
            if (bend or piece.roll_change) and last > first:
                per_metre = max(math.sqrt(bend / (8 * sag)), abs(piece.roll_change) * width / (4 * sag))
                marks.update(np.linspace(first, last, max(math.ceil((last - first) * per_metre), 1) + 1).tolist())
    return marks


def rough_marks(
    track: Track, low: float, high: float, footing: Footing, points: Sequence[Sequence[float]], sag: float
) -> set[float]:
    """Distances between which roughness moves points (left, up) of a footing by less than `sag` from straight."""
    if not (track.rough and footing.rides):
        return set()

    @cache
    def probe(at: float) -> list[tuple[float, float]]:
        aside, above, roll = footing.section(Place(track, at, 1), 0.0)
        return [(aside - roll * up, above + roll * left) for left, up in points]

    marks: set[float] = set()
    for lap in _laps(track, low, high):
        first, last = max(low - lap * track.length, 0.0), min(high - lap * track.length, track.length)
        if first < last:
            own = [first, *halves(track, first, last, lambda a, b: strays(probe, a, b) > sag), last]
            marks.update(at + lap * track.length for at in own)
    return marks


def in_order(marks: set[float]) -> list[float]:
    """Without any that differ only by rounding."""
    ordered = sorted(marks)
    return [ordered[0], *(b for a, b in pairwise(ordered) if b - a > 1e-9)]


def _laps(track: Track, low: float, high: float) -> range:
    return range(math.floor(low / track.length), math.floor(high / track.length) + 1) if track.closed else range(1)
