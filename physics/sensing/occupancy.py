"""Notes when any part of a train is between two places on a track. For expectations: no device may use it."""

import math
from collections.abc import Callable
from itertools import pairwise

from lineside.physics.vehicle.train import Train
from lineside.world.track.network import Place

_OUTRUN = 1.25
"""On a curve, a car's end outruns its middle by less than this."""


class OccupancyDetector:
    """A sensor. `changed` is told whether the train is there, and from what time.

    On a closed loop the stretch runs from `first` to `second` the way that the track is measured.
    """

    def __init__(self, train: Train, first: Place, second: Place, changed: Callable[[bool, float], object]) -> None:
        self._train = train
        self._changed = changed
        self._track = track = first.track
        self._start = first.at if track.closed else min(first.at, second.at)
        self._length = (second.at - first.at) % track.length if track.closed else abs(second.at - first.at)
        toes = [turnout.toe for turnout in track.turnouts if self._contains(turnout.toe.at)]
        self._edges = [place.station()[:3] for place in (first, second, *toes)]
        self._has_points = len(track.reachable()) > 1
        """Points that are thrown can move the end of a train that stands."""
        self._nearest = 0.0
        self._seen_at = train.cars[0].position, train.cars[-1].position
        """Where its end cars were when that distance, from its ends to the stretch's, was last measured."""
        self.occupied = self._is_occupied(train.end(1, 0.0), train.end(-1, 0.0))

    def _beyond_start(self, at: float) -> float:
        return (at - self._start) % self._track.length if self._track.closed else at - self._start

    def _contains(self, at: float) -> bool:
        return 0 <= self._beyond_start(at) <= self._length

    def _is_occupied(self, front: Place, rear: Place) -> bool:
        axles = [wheelset.place for car in self._train.cars for wheelset in car.wheelsets]
        along = [place.at for place in (front, *axles, rear) if place.track is self._track]
        return any(map(self._contains, along)) or any(self._straddled(*pair) for pair in pairwise(along))

    def _straddled(self, one: float, other: float) -> bool:
        """Whether the stretch starts between two neighbouring axles."""
        one, other = self._beyond_start(one), self._beyond_start(other)
        return abs(one - other) > self._track.length / 2 if self._track.closed else one * other < 0

    def __call__(self, start: float, end: float) -> float:
        train = self._train
        positions = train.cars[0].position, train.cars[-1].position
        # Sensors are called by how far any train has run, and this one may have stood still.
        closed = _OUTRUN * max(map(math.dist, positions, self._seen_at))
        if closed < self._nearest / 2 and not self._has_points:
            return self._nearest - closed
        front, rear = train.end(1, end), train.end(-1, end)
        points = front.station()[:3], rear.station()[:3]
        self._nearest = nearest = min([math.dist(point, edge) for point in points for edge in self._edges])
        self._seen_at = positions
        if self._is_occupied(front, rear) != self.occupied:
            self.occupied = not self.occupied
            self._changed(self.occupied, max(end - nearest / max(abs(train.speed), 1e-9), start))
        return nearest
