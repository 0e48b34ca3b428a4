"""Straightens a network into rows, as a signaller's diagram does: true to length along the line, and not across it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from lineside.viewer.line.tracks import Span, Tracks
from lineside.world.track.network import Place, Track

_RAMP = 25
"""In gauges: the length in which a branch is drawn as reaching its own row."""
_MARGIN = 0.03
_LEAST_WIDTH = 60
"""In gauges."""


@dataclass
class _Course:
    """One track's way across the strip: its distance along the strip and its row, at distances along itself."""

    marks: list[float]
    along: list[float]
    rows: list[float] = field(default_factory=list)
    turns_back: bool = False


def shares_between(start: float, end: float, low: float, high: float) -> list[float]:
    """The fractions of the way from start to end at which it comes between low and high, and leaves, if it does."""
    if start == end:
        return [0.0, 1.0] if low <= start <= high else []
    first, last = sorted(((low - start) / (end - start), (high - start) / (end - start)))
    return [max(first, 0.0), min(last, 1.0)] if first < 1 and last > 0 else []


class Strip:
    """Gives every place a distance along the main track, in m, and a row. Positive rows are to that track's left."""

    def __init__(self, tracks: Tracks, wanted: Sequence[Place]) -> None:
        """It takes in all the places that are `wanted`."""
        self._tracks = tracks
        used = {place.track for place in wanted}
        self.main = max(tracks.all, key=lambda each: (not each.ends, each.closed, each in used, each.length))
        self.closed = self.main.closed
        length = self.main.length
        self._courses = {self.main: _Course([0.0, length], [0.0, length], [0.0, 0.0])}
        while len(self._courses) < len(tracks.all):
            self._lay_next(wanted)
        self._choose_rows()
        ends = [self.along(place) for place in wanted]
        for track, course in self._courses.items():
            # A siding is shown whole, but not a line that goes on into the distance.
            is_siding = track.ends and track.length < max(ends) - min(ends) + _LEAST_WIDTH * track.gauge
            if is_siding or course.turns_back:
                ends += course.along
        margin = max(_MARGIN * (max(ends) - min(ends)), (_LEAST_WIDTH * self.main.gauge - max(ends) + min(ends)) / 2)
        self.low, self.high = (0.0, length) if self.closed else (min(ends) - margin, max(ends) + margin)
        rows = [row for course in self._courses.values() for row in course.rows]
        self.lowest_row, self.highest_row = min(rows), max(rows)

    @property
    def turns_left(self) -> bool:
        return self.main.alignment.station(self.main.length).heading > self.main.alignment.station(0.0).heading

    @property
    def laps(self) -> tuple[float, ...]:
        """What may be added to a distance along it, to give the same place."""
        return (-self.main.length, 0.0, self.main.length) if self.closed else (0.0,)

    def nearest_lap(self, along: float, to: float) -> float:
        """On a closed line, that distance with whole laps added to bring it nearest to another."""
        return to + math.remainder(along - to, self.main.length) if self.closed else along

    def spans_between(self, low: float, high: float) -> list[Span]:
        """The lengths of every track that lie between two distances along it, each drawn straight."""
        spans = []
        for track, course in self._courses.items():
            for (first, start), (last, end) in pairwise(zip(course.marks, course.along, strict=True)):
                for lap in self.laps:
                    if shares := shares_between(start + lap, end + lap, low, high):
                        spans.append(Span(track, *(first + share * (last - first) for share in shares)))
        return spans

    def along(self, place: Place) -> float:
        course = self._courses[place.track]
        return float(np.interp(place.at, course.marks, course.along))

    def row(self, place: Place) -> float:
        course = self._courses[place.track]
        return float(np.interp(place.at, course.marks, course.rows))

    def way(self, place: Place) -> int:
        """1 if a place looks the way that the strip is measured, and -1 if not."""
        step = place.track.gauge
        before, after = (self.along(place._replace(at=place.at + change)) for change in (-step, step))
        return place.direction if after >= before else -place.direction

    def bends(self, track: Track) -> list[float]:
        """The distances along a track between which it is drawn straight."""
        return self._courses[track].marks

    def _lay_next(self, wanted: Sequence[Place]) -> None:
        """A branch of what is laid, with both ends known if there is one; or else a track by itself."""
        waiting = [track for track in self._tracks.all if track not in self._courses]

        def readiness(track: Track) -> tuple[bool, int, bool, float]:
            known = sum(turnout.toe.track in self._courses for turnout in track.ends.values())
            return known == len(track.ends), known, not track.ends, track.length

        track = max(waiting, key=readiness)
        toes = {end: each.toe for end, each in track.ends.items() if each.toe.track in self._courses}
        length = track.length
        ramp = min(_RAMP * track.gauge, length / 3)
        marks = [0.0, ramp, length - ramp, length]
        if len(toes) == 2:
            self._courses[track] = self._between(marks, toes[-1], toes[1])
        elif toes:
            ((end, toe),) = toes.items()
            start, way = self.along(toe), self.way(toe)
            self._courses[track] = _Course(marks, [start + way * abs(at - track.end(end)) for at in marks])
        else:
            own = [place.at for place in wanted if place.track is track]
            middle = (min(own) + max(own)) / 2 if own else length / 2
            abreast, _ = self._tracks.beside(self.main, Place(track, middle, 1))
            gain = abreast.direction * (self.main.length / length if track.closed and self.closed else 1.0)
            self._courses[track] = _Course(marks, [abreast.at + gain * (at - middle) for at in marks])

    def _between(self, marks: list[float], leaves: Place, joins: Place) -> _Course:
        start, end, out, back = self.along(leaves), self.along(joins), self.way(leaves), self.way(joins)
        length = marks[-1]
        if self.closed and out != back:
            end = start + out * ((end - start) * out % self.main.length)
        if out != back and (end - start) * out > 0:
            return _Course(marks, [start + (end - start) * at / length for at in marks])
        # A reversing loop goes out on one row and comes back on the next.
        ramp, reach = min(marks[1], length / 5), 0.45 * length
        far = [start + out * reach, end + back * reach]
        if out == back:
            far = [out * max(out * each for each in far)] * 2
        return _Course(
            marks=[0.0, ramp, reach, length - reach, length - ramp, length],
            along=[start, start + out * ramp, *far, end + back * ramp, end],
            turns_back=True,
        )

    def _choose_rows(self) -> None:
        """Tracks keep their order from left to right, each in the nearest row that is free where it runs."""
        others = [track for track in self._courses if track is not self.main]
        aside = {self.main: 0.0}
        for track in others:
            aside[track] = self._aside(track, aside)
        rows = {self.main: 0}
        for track in sorted(others, key=lambda each: abs(aside[each])):
            if self._is_crossover(track):
                continue
            side = 1 if aside[track] >= 0 else -1
            beside = [
                side * row + (self._courses[other].turns_back and side * row > 0)
                for other, row in rows.items()
                if self._overlap(track, other)
            ]
            # A track that carries on from the end of another may share its row.
            in_line = not beside and abs(aside[track]) < track.gauge
            rows[track] = 0 if in_line else side * (max([0, *beside]) + 1)
        for track in others:
            course = self._courses[track]
            own = rows.get(track, 0)
            course.rows = [float(own)] * len(course.marks)
            if course.turns_back:
                course.rows[3:] = [own + math.copysign(1, own)] * 3
        # Twice, since points may stand on the ramp of a track that comes later.
        for track in others * 2:
            course = self._courses[track]
            for end, turnout in track.ends.items():
                course.rows[0 if end < 0 else -1] = self.row(turnout.toe)
            if track not in rows:
                course.rows = np.interp(course.marks, (0, track.length), (course.rows[0], course.rows[-1])).tolist()

    def _aside(self, track: Track, known: dict[Track, float]) -> float:
        """How far it lies to the left of the main track, once it has drawn clear of its points.

        A branch is measured from its own parent, which may itself be heading away.
        """
        parent = next((each.toe.track for each in track.ends.values() if each.toe.track in known), self.main)
        reach = min(track.length / 2, 4 * _RAMP * track.gauge) if track.ends else track.length / 2
        at = track.length - reach if list(track.ends) == [1] else reach
        abreast, left = self._tracks.beside(parent, Place(track, at, 1))
        along_parent = Place(parent, min(max(abreast.at, 0.0), parent.length), 1)
        return known[parent] + left * self.way(along_parent)

    def _is_crossover(self, track: Track) -> bool:
        """Whether it only leads from one track to the one beside it."""
        parents = {turnout.toe.track for turnout in track.ends.values()}
        short = track.length < 4 * _RAMP * track.gauge
        return len(parents) == 2 and short and not track.turnouts and not self._courses[track].turns_back

    def _overlap(self, one: Track, other: Track) -> bool:
        ours, theirs = self._courses[one].along, self._courses[other].along
        shared = (min(max(ours) + lap, max(theirs)) - max(min(ours) + lap, min(theirs)) for lap in self.laps)
        return max(shared) > one.gauge
