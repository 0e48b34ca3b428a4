"""Which running rails the wheels of a car are touching.

A round tread touches a rail head at one point, under its axle. It touches the rail that carries it, so the rails of a
branch are insulated from those of the through track at the toe of the points.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.touches import Touch, Touches, clip
from lineside.physics.vehicle.car import Car
from lineside.world.core.clock import Clock
from lineside.world.track.network import Place, Track, route


class Tread(NamedTuple):
    """One wheel on one conductor."""

    axle: int
    """From 0, at the front of its car."""
    side: int
    """1 on the car's left, and -1 on its right."""
    conductor: Conductor


class TreadWatch:
    """A sensor for one car's wheels. `changed` is given every `Tread` that touches, at first and at each change."""

    def __init__(
        self, car: Car, rails: Sequence[Conductor], clock: Clock, changed: Callable[[frozenset[Tread]], object]
    ) -> None:
        self._car = car
        self._rails = rails
        self._edges: dict[Track, list[float]] = {}
        self._pose_seen = car.position
        self._gaps = [(0.0, 0.0)] * len(car.wheelsets)
        """Under each axle's left and right tread, while any is lifted."""
        self._unsettled = False
        self._gap = 0.0
        """What it last returned, while its car was on the rails."""
        standing = [tread for axle, wheelset in enumerate(car.wheelsets) for tread in self._at(axle, wheelset.place)]
        self._touches = Touches(clock, changed, standing)

    def _at(self, axle: int, place: Place) -> list[Tread]:
        return [
            Tread(axle, rail.rail * place.direction, rail)
            for rail in self._rails
            if rail.track is place.track and rail.holds(place.at)
        ]

    def edges(self, track: Track) -> list[float]:
        """In order, the places along a track where a rail begins or ends, or a wheel could change tracks."""
        edges = self._edges.get(track)
        if edges is None:
            ends = {end for rail in self._rails if rail.track is track for span in rail.spans for end in span}
            edges = self._edges[track] = sorted({*ends, 0.0, track.length, *(t.toe.at for t in track.turnouts)})
        return edges

    def _to_edge(self, place: Place) -> float:
        track, at, _ = place
        edges = self.edges(track)
        after = bisect_left(edges, at, 1, len(edges) - 1)
        return min(abs(at - edges[after - 1]), abs(at - edges[after]))

    def __call__(self, start: float, end: float) -> float:
        car = self._car
        # A car that is asleep keeps its last step, which must not be gone over twice.
        moved = car.position is not self._pose_seen
        if not moved and self._gap and car.on_rails:
            return self._gap
        nearest = math.inf
        crossing = False
        for wheelset in car.wheelsets:
            to_edge = self._to_edge(wheelset.place)
            nearest = min(nearest, to_edge)
            crossing = crossing or to_edge <= abs(wheelset.last_run) + 1e-9
        self._pose_seen = car.position
        if moved and (crossing or car.gear.lifting or self._unsettled):
            self._touches.during(start, end, list(self._sweep()))
            # Once more, for a change that falls on the very end of this step.
            self._unsettled = crossing or car.gear.lifting
        if not car.on_rails:
            self._touches.from_time(end, frozenset())
            return math.inf
        # Not zero, which would say that the height of the car's body matters.
        self._gap = 1e-12 if self._unsettled else max(nearest, 1e-12)
        return self._gap

    def _sweep(self) -> Iterator[Touch[Tread]]:
        car = self._car
        touching = car.gear.touching_gap
        gaps_before = self._gaps
        self._gaps = car.gear.tread_gaps() if car.gear.lifting else [(0.0, 0.0)] * len(car.wheelsets)
        for axle, (before, after) in enumerate(zip(gaps_before, self._gaps, strict=True)):
            down = {
                side: clip(touching - before[index], touching - after[index], 0.0, 1.0)
                for index, side in enumerate((1, -1))
            }
            for tread, begins, ends in self._rolled_over(axle):
                lands, lifts = down[tread.side]
                if max(begins, lands) < min(ends, lifts):
                    yield Touch(tread, max(begins, lands), min(ends, lifts))

    def _rolled_over(self, axle: int) -> Iterator[Touch[Tread]]:
        """The rails that were under an axle in the last step, lifted or not."""
        wheelset = self._car.wheelsets[axle]
        run = abs(wheelset.last_run)
        if run < 1e-9:
            yield from (Touch(tread, 0.0, 1.0) for tread in self._at(axle, wheelset.place))
            return
        ahead = 1 if wheelset.last_run > 0 else -1
        place = wheelset.previous_place
        done = 0.0
        for (track, at, direction), length, _ in route(place if ahead > 0 else place.turned(), run):
            for rail in self._rails:
                if rail.track is not track:
                    continue
                for span in rail.spans:
                    near, far = sorted((edge - at) * direction for edge in span)
                    near, far = max(near, 0.0), min(far, length)
                    if near < far:
                        tread = Tread(axle, rail.rail * direction * ahead, rail)
                        yield Touch(tread, (done + near) / run, min((done + far) / run, 1.0))
            done += length
