"""Where along a pair of rails the axles that stand on both are touching them."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from lineside.physics.sensing.conductors import Conductor, Span, spans_within
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread, TreadWatch
from lineside.physics.vehicle.car import Car
from lineside.world.core.clock import Clock, Timer
from lineside.world.track.network import Place

_JUST_INSIDE = 1e-9
"""Of a length of rail. It keeps an axle at a joint on the side that it is touching."""


class Axle(NamedTuple):
    """An axle with a wheel on each rail, `at` metres from their start."""

    at: float
    resistance: float
    """Ohms between its wheels: zero if it is solid, and infinite if they are insulated."""


class RailPair(NamedTuple):
    """Both rails for `length` metres from a place. The instant at which an axle passes `joint` is found exactly."""

    start: Place
    length: float
    joint: float
    stair: Callable[[float], float]
    """How far axles may move unreported, given how near any is to an end. It does not fall as that distance grows."""


class AxleSensor(partial[float]):
    """One of an `AxleWatch`'s sensors, which has a type of its own so that it is known to sense only wheels."""


class AxleWatch:
    """`changed` is given every `Axle` on the rails: at first, as one comes or goes, and whenever one has moved a stair.

    `watches` are its sensors, and `step` gives the start and end of the step being sensed.
    """

    def __init__(
        self,
        rails: RailPair,
        cars: Iterable[Car],
        clock: Clock,
        step: Callable[[], tuple[float, float]],
        changed: Callable[[list[Axle]], object],
    ) -> None:
        self._rails = rails
        self._clock = clock
        self._step = step
        self._changed = changed
        self._touching: dict[Car, dict[int, Span]] = {}
        """For each axle on the rails, the length that it is touching, measured from their start."""
        self._reported: dict[tuple[Car, int], float] = {}
        self._stair = math.inf
        self._next_stair = Timer()
        track, at, direction = rails.start
        self._lengths = {
            Conductor(track, spans_within(track, *sorted(at + direction * end for end in piece)), rail=side): piece
            for piece in (Span(0.0, rails.joint), Span(rails.joint, rails.length))
            for side in (1, -1)
        }
        self.watches: list[Sensor] = [
            AxleSensor(self._sense, car, TreadWatch(car, list(self._lengths), clock, partial(self._touched, car)))
            for car in cars
        ]

    def _touched(self, car: Car, treads: frozenset[Tread]) -> None:
        left, right = (
            {tread.axle: self._lengths[tread.conductor] for tread in treads if tread.conductor.rail == side}
            for side in (1, -1)
        )
        self._touching[car] = {axle: left[axle] for axle in sorted(left.keys() & right.keys())}
        if not self._touching[car]:
            del self._touching[car]
        self._report()

    def _report(self) -> None:
        self._reported = self._places(self._clock.now)
        from_end = min((min(at, self._rails.length - at) for at in self._reported.values()), default=0.0)
        self._stair = self._rails.stair(from_end)
        self._changed([Axle(at, car.vehicle.resistance_of_axle(axle)) for (car, axle), at in self._reported.items()])
        self._plan()

    def _sense(self, car: Car, treads: TreadWatch, start: float, end: float) -> float:
        gap = treads(start, end)
        if car not in self._touching or self._stair == math.inf:
            return gap
        # Another car's coming may shorten the stair before this one is next looked at.
        return max(min(gap, self._plan(), self._rails.stair(0.0)), 1e-12)

    def _plan(self) -> float:
        """Sets a timer if an axle has moved a stair by the step's end. Returns how much further one must go."""
        self._next_stair.cancel()
        now, end = self._clock.now, self._step()[1]
        if self._stair == math.inf or end <= now:
            return math.inf
        before, after = self._places(now), self._places(end)
        spare, first = math.inf, math.inf
        for key, reported in self._reported.items():
            left = self._stair - abs(after[key] - reported)
            spare = min(spare, left)
            if left < 0:
                # The rails' ends hold a place back, so its speed is taken from its wheels.
                car, axle = key
                speed = abs(car.wheelsets[axle].last_run) / (end - self._step()[0])
                to_go = max(self._stair - abs(before[key] - reported), 0.0)
                first = min(first, now + to_go / speed if speed else now, end)
        if first < math.inf:
            self._next_stair = self._clock.at(first, self._report)
        return spare

    def _places(self, time: float) -> dict[tuple[Car, int], float]:
        start, end = self._step()
        to_come = (end - time) / (end - start) if end > time else 0.0
        return {
            (car, axle): self._place(car, axle, piece, to_come)
            for car, axles in self._touching.items()
            for axle, piece in axles.items()
        }

    def _place(self, car: Car, axle: int, piece: Span, to_come: float) -> float:
        """Metres from the rails' start, with the fraction `to_come` of the last step still to run."""
        track, start, direction = self._rails.start
        wheelset = car.wheelsets[axle]
        place, run = wheelset.place, -to_come * wheelset.last_run
        if place.track is not track:
            place, run = wheelset.previous_place, (1 - to_come) * wheelset.last_run
        along = (place.at + place.direction * run - start) * direction
        if track.closed:
            along -= track.length * round((along - (piece.low + piece.high) / 2) / track.length)
        inside = _JUST_INSIDE * (piece.high - piece.low)
        return min(max(along, piece.low + inside), piece.high - inside)
