"""A length of one track, and when something rolling along comes onto it or off it."""

import math
from typing import NamedTuple

from lineside.world.core.errors import Where
from lineside.world.track.network import Place
from lineside.world.track.survey import place_on


class Touch(NamedTuple):
    """Whether a place is on a span, and how far it is from the span's edge."""

    on: bool
    from_edge: float
    """The distance to the nearest way on or off."""

    def time(self, end: float, speed: float) -> float:
        """When it crossed that edge, given the step's end."""
        return end - self.from_edge / max(abs(speed), 1e-9)


class Span:
    """A length of one track, in m from a starting place. Its edges are its two ends and any points within it."""

    def __init__(self, start: Place, length: float, where: Where) -> None:
        self._track = track = start.track
        far = place_on(track, start.at + start.direction * length, start.direction, where)
        self._low, self._high = sorted((start.at, far.at))
        toes = [turnout.toe for turnout in track.turnouts if self._low < turnout.toe.at < self._high]
        self._edges = [place.station()[:3] for place in (start, far, *toes)]

    def touch(self, place: Place) -> Touch:
        point = place.station()[:3]
        on = place.track is self._track and self._low <= place.at <= self._high
        return Touch(on, min(math.dist(point, edge) for edge in self._edges))
