"""Metal that follows a track: a running rail, a conductor rail or an overhead wire, whole or in lengths."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from lineside.world.core.errors import Where
from lineside.world.track.footing import SLEEPERS, Footing
from lineside.world.track.network import Place, Track
from lineside.world.track.survey import place_on


class Span(NamedTuple):
    """A length of track between two distances along it, in m."""

    low: float
    high: float


@dataclass(eq=False)
class Conductor:
    """The face by which it is touched. Sizes are in m, and sides are as its track is measured."""

    track: Track
    spans: list[Span]
    offset: float = 0.0
    """From the centre line to its middle, to the left."""
    height: float = 0.0
    """Above the rail head."""
    width: float = 0.0
    rail: int = 0
    """1 if it is the left running rail, -1 if it is the right one, and 0 if it is neither."""
    footing: Footing = SLEEPERS
    """What its offset and height are set out from."""

    def holds(self, at: float) -> bool:
        """Whether it reaches a point so many metres along its track."""
        return any(low <= at <= high for low, high in self.spans)


def spans_from(start: Place, length: float, where: Where) -> list[Span]:
    """The track from a place on, the way that it faces. It is in two spans where it crosses the joint of a loop."""
    track, at, direction = start
    low = min(at, at + direction * length)
    if track.closed:
        place_on(track, length, direction, where)
    else:
        place_on(track, at + direction * length, direction, where)
    return spans_within(track, low, low + length)


def spans_within(track: Track, low: float, high: float) -> list[Span]:
    """What a track has between two distances, which run on round a loop and stop at an open end."""
    laps = (-1, 0, 1) if track.closed else (0,)
    spans = [Span(max(low + lap * track.length, 0.0), min(high + lap * track.length, track.length)) for lap in laps]
    return [span for span in spans if span.low < span.high]


def without(spans: Iterable[Span], cuts: Iterable[Span]) -> list[Span]:
    """What is left of some spans when others are cut out of them."""
    left = list(spans)
    for cut in cuts:
        before = [Span(low, min(high, cut.low)) for low, high in left]
        after = [Span(max(low, cut.high), high) for low, high in left]
        left = [span for span in before + after if span.high - span.low > 1e-9]
    return sorted(left)
