"""A shortcut for studies: a train that is riding steadily along straight track is carried on as it stands.

Its cars keep their places on their springs, so only its speed need be worked out, and Bullet is not stepped.
"""

import math
from collections.abc import Sequence

from lineside.physics.vehicle.adhesion import roll
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.controls import Controls
from lineside.world.core.units import GRAVITY

_SETTLING = 4.0
"""Seconds, at full size, for the springs to come to rest."""
_STEADY = 0.02
"""Metres a second squared. So small a change tilts a car by some hundredths of a millimetre."""
_GRACE = 0.1
"""Seconds after the brakes begin to bite, in which no car has yet dived."""
_END_ROOM = 0.5
"""Seconds short of a curve or points at which Bullet takes over."""


class SkippedDiveError(Exception):
    """A sensor needs a train whose dive under braking was skipped. Run again with `through_braking` off."""


class KinematicRun:
    def __init__(
        self, cars: Sequence[Car], controls: Controls, adhesion: float, scale: float, through_braking: bool
    ) -> None:
        self.active = self.dive_skipped = False
        self._cars, self._controls, self._adhesion = cars, controls, adhesion
        self._settling, self._through_braking = _SETTLING / math.sqrt(scale), through_braking
        self._mass = sum(car.vehicle.laden_mass for car in cars)
        self._turning = sum(car.chassis.rotating_mass for car in cars)
        self._reference, self._changed_at, self._next_try = 0.0, -math.inf, 0.0
        self._behind = self._ahead = 0.0
        self._upset_at = math.inf
        """When its acceleration first changed in this glide."""

    def decide(self, time: float, speed: float, acceleration: float, sensed: bool) -> None:
        """Called between steps. `sensed` says that some sensor is within range of something."""
        if abs(acceleration - self._reference) > _STEADY or any(car.bend for car in self._cars):
            self._reference, self._changed_at = acceleration, time
            self._upset_at = min(self._upset_at, time)
        settled = time - self._changed_at > self._settling
        stopping = self._through_braking and self._controls.emergency
        if self.dive_skipped and sensed:
            raise SkippedDiveError
        if self.active:
            dived = time - self._upset_at >= _GRACE * stopping
            self.dive_skipped |= dived and stopping and not sensed
            room = self._ahead if speed > 0 else self._behind
            unfit = not stopping if self.dive_skipped else dived
            if unfit or room < _END_ROOM * abs(speed) or not self._may_run_kinematically(speed):
                self._rejoin_engine()
        elif time >= self._next_try and (settled or (stopping and not sensed)) and self._may_run_kinematically(speed):
            self._next_try = time + _END_ROOM
            self._measure_room()
            if (self._ahead if speed > 0 else self._behind) > 4 * _END_ROOM * abs(speed):
                self.active, self.dive_skipped, self._upset_at = True, not settled, math.inf
                for car in self._cars:
                    car.leave_engine()

    def keep_in_engine(self, time: float) -> None:
        self._next_try = time + _END_ROOM
        self._ahead = self._behind = 0.0

    def _may_run_kinematically(self, speed: float) -> bool:
        controls = self._controls
        return bool(speed) and all(
            car.on_rails
            and not (car.motors or car.bend or car.sliding)
            and controls.brake.target * holds < 0.9 * (grip := self._adhesion * car.vehicle.laden_mass * GRAVITY)
            and abs(controls.traction.target) * pulls < 0.9 * grip * car.vehicle.driven_share
            for car, pulls, holds in zip(self._cars, controls.traction_shares, controls.brake_shares, strict=True)
        )

    def _measure_room(self) -> None:
        wheelsets = [wheelset for car in self._cars for wheelset in car.wheelsets]
        rooms = [wheelset.straight_room() for wheelset in wheelsets]
        in_line = all(math.dist(wheelset.tangent, wheelsets[0].tangent) < 1e-9 for wheelset in wheelsets)
        self._behind, self._ahead = (min(each) * in_line for each in zip(*rooms, strict=True))

    def _rejoin_engine(self) -> None:
        self.active = self.dive_skipped = False
        for car in self._cars:
            car.rejoin_engine()

    def advance(self, speed: float, step: float, impulse_time: float, traction: float, brake: float) -> None:
        """Carries the cars through one step."""
        slope, later = self._cars[0].tangent[2], abs(speed + self._reference * impulse_time / 2)
        drag = sum(car.resistance(later) for car in self._cars) * impulse_time
        push = -self._mass * GRAVITY * slope * impulse_time
        speed = roll(speed, speed, self._mass, self._turning, push, drag, traction, brake, math.inf)[0]
        self._ahead, self._behind = self._ahead - speed * step, self._behind + speed * step
        for car in self._cars:
            car.carry(speed, step)
