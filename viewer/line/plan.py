"""Fits a strip into a panel: as rows from left to right, or round an oval if the main track is a closed loop."""

import math
from collections.abc import Iterable
from itertools import pairwise

from lineside.viewer.line.stretch import Stretch
from lineside.viewer.line.strip import Strip, shares_between
from lineside.viewer.line.tracks import Span
from lineside.viewer.theme import Point, Rect
from lineside.world.track.network import Place

ROW_PITCH = 32.0
_CURVE_STEP = 7.0
"""Of the straight lengths that stand for an oval's ends, in the panel's units."""


class Plan:
    """Where each place of the line is drawn. Lengths along the main track are all to one scale."""

    def __init__(self, strip: Strip, rect: Rect, stretch: Stretch | None = None) -> None:
        """It shows that `stretch`, straight, or else the whole line."""
        self.strip, self.rect = strip, rect
        self.is_oval = strip.closed and stretch is None
        self.stretch = stretch or Stretch(strip.low, strip.high)
        rows = strip.highest_row - strip.lowest_row
        if self.is_oval:
            self._hand = 1 if strip.turns_left else -1
            self._pitch = min(ROW_PITCH, 0.36 * rect.height / max(rows, 1))
            outside = -strip.lowest_row if self._hand > 0 else strip.highest_row
            self._radius = rect.height / 2 - outside * self._pitch
            self._straight = max(rect.width - rect.height, 0.0)
            self.scale = (2 * self._straight + math.tau * self._radius) / strip.high
        else:
            self._pitch = min(ROW_PITCH, rect.height / max(rows, 1))
            self.scale = rect.width / self.stretch.length

    def along(self, place: Place) -> float:
        return self.strip.nearest_lap(self.strip.along(place), self.stretch.middle)

    def shows(self, place: Place) -> bool:
        return self.is_oval or self.stretch.low <= self.along(place) <= self.stretch.high

    def point(self, place: Place, left: float = 0.0) -> Point:
        """`left` moves it that far to the left of the way that the strip is measured."""
        return self._at(self.along(place), self.strip.row(place) * self._pitch + left)

    def heading(self, place: Place) -> Point:
        """A unit vector, the way that a place looks."""
        step = min(1 / self.scale, place.track.length / 4)
        low = min(max(place.at - step, 0.0), place.track.length - 2 * step)
        (ax, ay), (bx, by) = (self.point(place._replace(at=at)) for at in (low, low + 2 * step))
        length = math.hypot(bx - ax, by - ay)
        if length < 1e-9:
            return float(self.strip.way(place)), 0.0
        return place.direction * (bx - ax) / length, place.direction * (by - ay) / length

    def line(self, span: Span, left: float = 0.0) -> list[Point]:
        """What is in the panel of a span."""
        marks = [span.low, *(at for at in self.strip.bends(span.track) if span.low < at < span.high), span.high]
        places, strip = [Place(span.track, at, 1) for at in marks], self.strip
        laps = (0.0,) if self.is_oval else strip.laps
        runs = [[(strip.along(place) + lap, strip.row(place) * self._pitch + left) for place in places] for lap in laps]
        if runs[0][0] > runs[0][-1]:
            runs.reverse()
        return self._through(pair for run in runs for pair in pairwise(run))

    def through(self, places: list[Place]) -> list[Point]:
        """What is in the panel of a line through places that are close together, such as those of a train."""
        first, strip = self.along(places[0]), self.strip
        knots = [(strip.nearest_lap(strip.along(place), first), strip.row(place) * self._pitch) for place in places]
        return self._through(pairwise(knots))

    def _through(self, lengths: Iterable[tuple[Point, Point]]) -> list[Point]:
        """Each length's ends are a distance along the strip, and how far to the left of it they are drawn."""
        points: list[Point] = []
        for (start, start_side), (end, end_side) in lengths:
            fractions = self._round_fractions(start, end) if self.is_oval else shares_between(start, end, *self.stretch)
            for fraction in fractions:
                point = self._at(start + fraction * (end - start), start_side + fraction * (end_side - start_side))
                if not points or math.dist(point, points[-1]) > 1e-6:
                    points.append(point)
        return _without_straight_joints(points)

    def _round_fractions(self, start: float, end: float) -> list[float]:
        count = math.ceil(abs(end - start) * self.scale / _CURVE_STEP) or 1
        return [step / count for step in range(count + 1)]

    def _at(self, along: float, left: float) -> Point:
        strip, (x, y) = self.strip, self.rect.centre
        if not self.is_oval:
            middle = (strip.highest_row + strip.lowest_row) / 2 * self._pitch
            return self.rect.x + (along - self.stretch.low) * self.scale, y + middle - left
        # Each half is a straight and the bend after it, and the second is the first turned about the middle.
        half = self._straight + math.pi * self._radius
        laps, run = divmod(along % strip.high * self.scale, half)
        turn = max(run - self._straight, 0.0) / self._radius
        radius = self._radius - self._hand * left
        across = min(run, self._straight) - self._straight / 2 + radius * math.sin(turn)
        down = self._hand * radius * math.cos(turn)
        return (x - across, y - down) if laps % 2 else (x + across, y + down)


def _without_straight_joints(points: list[Point]) -> list[Point]:
    kept = points[:1]
    for (x, y), (next_x, next_y) in pairwise(points[1:]):
        last_x, last_y = kept[-1]
        if abs((x - last_x) * (next_y - y) - (y - last_y) * (next_x - x)) > 1e-6:
            kept.append((x, y))
    return kept + points[1:][-1:]
