"""Tracks joined by points, and the way that something rolling on them goes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from lineside.world.core.pose import Pose
from lineside.world.track.alignment import Alignment, Station
from lineside.world.track.irregularity import Deviation, Irregularity

STANDARD_GAUGE = 1.435
Lie = Literal["normal", "reverse", "moving"]
_TRUE = Deviation()


def scale_of(gauge: float) -> float:
    """How many times smaller than life a model railway of this gauge, in m, is; 1 for any full-size gauge."""
    return STANDARD_GAUGE / gauge if gauge < 0.3 else 1.0


def rail_centres(gauge: float) -> float:
    """The width in m over which cant and cross level are measured: 1500 mm on standard gauge."""
    return gauge + 0.065 / scale_of(gauge)


@dataclass(eq=False)
class Track:
    """A named length of line, with its gauge in metres, its rail section and its points."""

    name: str
    alignment: Alignment
    gauge: float
    rail: str
    closed: bool = False
    turnouts: list["Turnout"] = field(default_factory=list)
    """The points that lie on this track."""
    ends: dict[int, "Turnout"] = field(default_factory=dict)
    """The points at which it ends (1) or starts (-1)."""
    irregularity: Irregularity | None = None
    """None if its rails are just where they were designed to be."""

    @property
    def rough(self) -> bool:
        """Whether it has roughness, a defect or a survey, or branches from a track that has."""
        return self.irregularity is not None

    @property
    def plain(self) -> bool:
        """Whether it is not rough, and has no cant and no transition."""
        return not self.rough and self._only_arcs

    @cached_property
    def _only_arcs(self) -> bool:
        return not any(p.origin.roll or p.roll_change or p.curvature_change for p in self.alignment.pieces)

    @property
    def shortest_wave(self) -> float:
        """The shortest length in m that a wheel must resolve on it; infinite if it is not rough."""
        return self.irregularity.shortest_wave if self.irregularity else math.inf

    @property
    def length(self) -> float:
        return self.alignment.length

    def end(self, direction: int) -> float:
        return self.length if direction > 0 else 0.0

    def reachable(self) -> list["Track"]:
        """This track, and every other that a train could reach from it."""
        found = [self]
        for each in found:
            ends = [
                end.track for turnout in (*each.turnouts, *each.ends.values()) for end in (turnout.toe, turnout.branch)
            ]
            found += [other for other in dict.fromkeys(ends) if other not in found]
        return found


class Place(NamedTuple):
    """A distance along a track, in metres, and a direction to look in."""

    track: Track
    at: float
    direction: int
    """1 the way that the track is measured, -1 against it."""

    def turned(self) -> "Place":
        return Place(self.track, self.at, -self.direction)

    def station(self) -> Station:
        """The centre line here as it was designed, looking in this place's direction."""
        station = self.track.alignment.station(self.at)
        if self.direction > 0:
            return station
        x, y, z, heading, gradient, roll = station
        return Station(x, y, z, heading + math.pi, -gradient, 0.0 - roll)

    def deviation(self) -> Deviation:
        """How the real rails differ from the design here, looking in this place's direction."""
        track, at, direction = self
        if track.irregularity is None:
            return _TRUE
        level, line, cross_level, gauge = track.irregularity.at(at)
        return Deviation(level, direction * line, direction * cross_level, gauge)

    def pose(self) -> Pose:
        """Of the real track here: the design, canted, and moved and rolled by the deviation."""
        design = self.station().pose()
        return design @ self.deviation().pose() if self.track.irregularity else design


@dataclass(eq=False)
class Turnout:
    """A set of points, where a branch leaves a through track."""

    name: str
    toe: Place
    """On the through track, looking the way in which a train is offered the choice."""
    branch: Place
    """The same spot on the branch, looking along it."""
    lie: Lie = "normal"
    sprung: bool = False
    """Whether a wheel may run through them from the side that they do not lie for."""


class Leg(NamedTuple):
    """A run along one track, and what would derail a wheel at its end."""

    start: Place
    length: float
    derailment: str | None = None

    @property
    def end(self) -> Place:
        track, at, direction = self.start
        return Place(track, at + direction * self.length, direction)


def route(place: Place, distance: float) -> Iterator[Leg]:
    """The way ahead as the points now lie. It stops short only at an open end."""
    while True:
        track, at, direction = place
        room = (track.end(direction) - at) * direction
        turnout = None
        for candidate in track.turnouts:
            ahead = (candidate.toe.at - at) * direction
            facing = candidate.toe.direction == direction
            # The toe itself belongs to the plain side, so that no wheel crosses the same points twice.
            crossed = (0 <= ahead < distance) if facing else (0 < ahead <= distance)
            if crossed and ahead <= room and candidate.lie != "normal" and (facing or not candidate.sprung):
                turnout, room = candidate, ahead
        if turnout is None and distance <= room:
            yield Leg(place, distance)
            return
        onward, derailment = _cross(turnout, place) if turnout else _leave(place)
        yield Leg(place, room, derailment)
        if onward is None:
            return
        place, distance = onward, distance - room


def _cross(turnout: Turnout, place: Place) -> tuple[Place | None, str | None]:
    if place.direction != turnout.toe.direction:
        return turnout.toe.turned(), f"ran through {turnout.name}, which lay against it"
    if turnout.lie == "moving":
        return turnout.branch, f"met {turnout.name} in mid-throw"
    return turnout.branch, None


def _leave(place: Place) -> tuple[Place | None, str | None]:
    track, _, direction = place
    if track.closed:
        return Place(track, track.end(-direction), direction), None
    turnout = track.ends.get(direction)
    if turnout is None:
        return None, f"ran off the end of {track.name}"
    if turnout.lie == "reverse" or turnout.sprung:
        return turnout.toe.turned(), None
    return turnout.toe.turned(), f"ran through {turnout.name}, which lay against it"


def advance(place: Place, distance: float) -> tuple[Place, str | None]:
    """The place this far ahead (behind, if negative), and the first cause of derailment on the way."""
    track, at, direction = place
    there = at + direction * distance
    if not track.turnouts and 0 < there < track.length:
        return Place(track, there, direction), None
    if distance < 0:
        behind, derailment = advance(place.turned(), -distance)
        return behind.turned(), derailment
    derailment = None
    for leg in route(place, distance):
        place = leg.end
        derailment = derailment or leg.derailment
    return place, derailment


@dataclass
class Network:
    """All of a scenario's tracks and turnouts, by name."""

    tracks: dict[str, Track] = field(default_factory=dict)
    turnouts: dict[str, Turnout] = field(default_factory=dict)

    @cached_property
    def scale(self) -> float:
        """How many times smaller than life a model railway is; 1 for any full-size gauge. Lay every track first."""
        return scale_of(min((track.gauge for track in self.tracks.values()), default=STANDARD_GAUGE))
