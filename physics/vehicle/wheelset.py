"""Where an axle is on the track."""

import math

from lineside.world.core.pose import Vector
from lineside.world.track.network import Place, advance


class Wheelset:
    """One axle's place, in metres. It is kept as a point of the centre line, and a short run ahead of that."""

    origin: Vector
    tangent: Vector
    curvature: float
    """Of the track beneath, in plan and in gradient together, per metre."""

    def __init__(self, place: Place) -> None:
        self.along = 0.0
        """How far ahead of `origin` it is."""
        self.last_run = 0.0
        """How far it rolled in the last step, in plan, towards the car's front."""
        self._laid_at = place
        self._before = place, 0.0
        self._cos_pitch = 1.0

    @property
    def place(self) -> Place:
        """Where it touches the track, looking towards the car's front."""
        if not self.along:
            return self._laid_at
        track, at, direction = self._laid_at
        return Place(track, at + direction * self.along * self._cos_pitch, direction)

    @property
    def previous_place(self) -> Place:
        """Its `place` as the last step began."""
        (track, at, direction), along = self._before
        return Place(track, at + direction * along, direction)

    def roll(self, run: float) -> None:
        """Moves it along straight track, for a car that is out of Bullet."""
        self._before = self._laid_at, self.along * self._cos_pitch
        self.last_run = run * self._cos_pitch
        self.along += run

    def guide(self, run: float) -> str | None:
        """Moves its place along level track, for a car that never enters Bullet. Returns what it ran into."""
        self._before = self._laid_at, 0.0
        self.last_run = run
        self._laid_at, derailment = advance(self._laid_at, run)
        track, at, _ = self._laid_at
        self.curvature = abs(track.alignment.piece(at).curvature)
        return derailment

    def straight_room(self, over_joints: bool = False) -> tuple[float, float]:
        """How far it can roll backwards and forwards before this piece of track ends, or it meets points.

        With `over_joints`, straight pieces that are in line count as one.
        """
        track, at, direction = self.place
        piece = track.alignment.piece(at)
        low, high = track.alignment.straight_around(at) if over_joints else (piece.start, piece.end)
        for turnout in track.turnouts:
            if turnout.toe.at <= at:
                low = max(low, turnout.toe.at)
            if turnout.toe.at >= at:
                high = min(high, turnout.toe.at)
        return (at - low, high - at) if direction > 0 else (high - at, at - low)

    def _lay(self, place: Place) -> None:
        """Moves its `origin` to this place."""
        self._laid_at = place
        self.along = 0.0
        self._station = station = place.station()
        pitch = math.atan(station.gradient)
        self._cos_pitch = level = math.cos(pitch)
        self.origin = station[:3]
        self.tangent = math.cos(station.heading) * level, math.sin(station.heading) * level, math.sin(pitch)
