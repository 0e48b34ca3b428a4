"""The person in the cab, who knows the route and sees every signal in time."""

import math
from collections.abc import Iterator

from lineside.physics.vehicle.train import Train
from lineside.world.core.clock import Clock, Timer
from lineside.world.core.units import GRAVITY
from lineside.world.track.network import route
from lineside.world.track.stop_marks import StopMarks

_DECISION_INTERVAL = 0.05
"""Seconds between decisions. They keep their own time, so the physics step does not change them."""
_RESPONSE = 1.0
"""Seconds in which a speed error is meant to be made good."""
_PLANNED_FRACTION = 0.75
"""Of the service brake, leaving the rest for corrections."""
_STANDS_SHORT = 4.0
"""Of a signal or buffer stop, in gauges."""


class Driver:
    """Works a train's controls to hold a speed and, if obedient, to keep to limits and stop at signals."""

    def __init__(self, train: Train, clock: Clock, marks: StopMarks) -> None:
        self.obeys = train.settings.driver in ("obey", "fastest")
        self._fastest = train.settings.driver == "fastest"
        self.wanted_speed = None if train.settings.driver == "scripted" else train.settings.speed
        """None coasts, and zero brakes to a stand."""
        self._train = train
        self._clock = clock
        self._marks = marks
        self._next_decision = Timer()
        self._coasting = False
        """Whether the handle has been put to coast, where it stays until the next command."""

    def steady_until(self, now: float) -> float:
        """Returns the time up to which no decision changes the train's motion, if nothing else happens."""
        train = self._train
        if self._coasting and train.asleep:
            return math.inf
        # Two decisions, since the first may have come in the same instant as the change.
        has_seen_all = now > self._clock.last_event_time + 2 * _DECISION_INTERVAL
        cruising = not self.obeys and train.holds_speed
        if has_seen_all and (train.asleep or train.controls.emergency or cruising):
            return math.inf
        # A moving train makes up the impulse that it misses in a stride, but one that sleeps must be woken in time.
        return now if train.asleep else now + _DECISION_INTERVAL

    def decide(self, at_once: bool = False) -> None:
        """Demands the force F = m a + resistance − downhill pull, in N, and sets the time of the next decision."""
        self._next_decision.cancel()
        self._next_decision = self._clock.after(_DECISION_INTERVAL, self.decide)
        self._next_decision.poll_interval = _DECISION_INTERVAL
        train = self._train
        self._coasting = self._coasting and self.wanted_speed is None
        if train.controls.emergency and not at_once:
            return
        direction = train.controls.direction
        speed = train.speed_at(self._clock.now) * direction
        if self.wanted_speed is None:
            self._coasting = True
            train.controls.demand(0.0, abs(speed), at_once)
            return
        downhill = sum(car.downhill_pull for car in train.cars) * direction
        resistance = sum(car.resistance(abs(speed)) + car.gear.creep_resistance for car in train.cars)
        force = self._acceleration(speed, self.wanted_speed) * train.inertia + resistance - downhill
        train.controls.demand(force, abs(speed), at_once)

    def _acceleration(self, speed: float, wanted: float) -> float:
        """The acceleration to ask for, in m/s².

        A distance d short of a limit u, braking at the planned rate b allows the speed √(u² + 2 b d).
        """
        train = self._train
        if wanted == 0 or (train.alarms and self.obeys):
            return -math.inf
        grip = train.settings.adhesion * GRAVITY
        planned = max(_PLANNED_FRACTION * min(train.controls.service_force / train.inertia, grip), 0.01)
        planned = train.settings.braking or planned
        if self._fastest and self.obeys:
            return self._fastest_acceleration(speed, wanted, planned)
        acceleration = max((wanted - speed) / _RESPONSE, -planned)
        if not self.obeys:
            return acceleration
        lag = speed * (train.controls.build_up / 2 + 2 * _DECISION_INTERVAL)
        for room, target in self._restrictions(speed**2 / (2 * planned) + lag + speed * 3 * _RESPONSE):
            allowed = math.sqrt(target**2 + 2 * planned * max(room - lag, 0.0))
            if target == 0 and room <= 0:
                return -math.inf
            if speed > allowed and room > target * _RESPONSE:
                acceleration = min(acceleration, (target**2 - speed**2) / (2 * room))
            else:
                acceleration = min(acceleration, (allowed - speed) / _RESPONSE)
        return acceleration

    def _fastest_acceleration(self, speed: float, wanted: float, planned: float) -> float:
        """Full power until the last moment from which the planned rate still meets every restriction."""
        acceleration = max((wanted - speed) / (3 * _DECISION_INTERVAL), -planned)
        for room, target in self._restrictions(speed**2 / (2 * planned) + speed * _RESPONSE + _RESPONSE):
            if target == 0 and room <= 0:
                return -math.inf
            if room <= target * _DECISION_INTERVAL:
                acceleration = min(acceleration, max((target - speed) / (3 * _DECISION_INTERVAL), -planned))
            elif (
                speed > target and speed**2 - target**2 >= 2 * planned * (room - speed * 2 * _DECISION_INTERVAL) * 0.995
            ):
                acceleration = min(acceleration, (target**2 - speed**2) / (2 * room))
        return acceleration

    def _restrictions(self, reach: float) -> Iterator[tuple[float, float]]:
        """The distance to each limit or stop, and the speed allowed there."""
        train = self._train
        nose = train.end(train.controls.direction, self._clock.now)
        short = _STANDS_SHORT * nose.track.gauge * (0.02 if self._fastest else 1.0)
        early = 0.0 if self._fastest else 2 * _RESPONSE
        # A limit holds until the whole train has left it.
        for leg in route(nose.turned(), train.length):
            for piece in leg.start.track.alignment.pieces_between(*sorted((leg.start.at, leg.end.at))):
                if piece.limit:
                    yield 0.0, piece.limit
        passed = 0.0
        for leg in route(nose, reach + 2 * short):
            track, at, direction = leg.start
            for piece in track.alignment.pieces_between(*sorted((at, leg.end.at))):
                if piece.limit:
                    ahead = passed + (piece.start - at if direction > 0 else at - piece.end)
                    yield max(ahead - piece.limit * early, 0.0), piece.limit
            stops = [mark.place.at for mark in self._marks.between(leg.start, leg.end.at) if mark.says_stop()]
            if leg.derailment:
                stops.append(leg.end.at)
            for stop in stops:
                room = passed + abs(stop - at) - short
                # Close enough is a stand: otherwise the train would inch up for ever.
                yield (room if room > short / 20 else 0.0), 0.0
            passed += leg.length
