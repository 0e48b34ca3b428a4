"""A shortcut for studies: a train that is riding steadily along straight track is carried on as it stands.

Its cars keep their places on their springs, so only its speed need be worked out, and Bullet is not stepped.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from lineside.physics.vehicle.adhesion import roll
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.controls import Controls
from lineside.physics.vehicle.steadiness import rides_steadily, steady_room
from lineside.world.core.units import GRAVITY

_SETTLING = 4.0
"""Seconds, at full size, for the springs to come to rest. Soft or lightly damped ones are given longer."""
_STEADY = 0.02
"""Metres a second squared. So small a change tilts a car by some hundredths of a millimetre."""
_GENTLE = 0.1
"""Metres a second squared. So small a change, such as the cutting of power, may also wait out the grace."""
_GRACE = 0.1
"""Seconds after the brakes begin to bite, at full size, in which no car has yet dived unless they bite sharply."""
_MOST_STRETCH = 1e-3
"""Of its length. A train whose couplers give more is never accelerated as one mass."""
_SPEEDS_TRIED = range(0, 50, 5)
"""Metres a second, at which that stretch is worked out."""
_END_ROOM = 0.5
"""Seconds short of a curve or points at which Bullet takes over."""


DiveSkipping = Literal["after-grace", "unsensed", "once-sensed", "never"]
"""When an emergency stop is run without its dive: if no sensor is within range soon after the brakes bite, as soon as
none is, once one has been and gone, or never. Each is slower than the one before."""


class SkippedDiveError(Exception):
    """Something needs a train whose dive or springs were skipped. The case must be run again, skipping less."""

    def __init__(self, instead: DiveSkipping, accelerated: bool = False) -> None:
        super().__init__(instead, accelerated)
        self.instead = instead
        self.accelerated = accelerated
        """Whether the train has changed speed out of Bullet other than in an emergency stop."""


class KinematicRun:
    """Decides when a train may leave Bullet, and moves it while it is out.

    A car dives when it pitches forward on its springs under braking. An emergency stop that no sensor is watching
    may be run without its dive. So may any change of speed far from every sensor, if the train is allowed to.
    """

    def __init__(
        self, cars: Sequence[Car], controls: Controls, adhesion: float, scale: float, skips_dive: DiveSkipping
    ) -> None:
        self.active = self.dive_skipped = False
        self._cars = cars
        self._controls = controls
        self._adhesion = adhesion
        self._settling = max(_SETTLING / math.sqrt(scale), *(car.chassis.ringing_time for car in cars))
        self._skips_dive = skips_dive
        self._grace = min(_GRACE / math.sqrt(scale), controls.build_up / 10) if skips_dive == "after-grace" else 0.0
        self._wrong_height_until = -math.inf
        self._dive_sensed = False
        """Whether a sensor has been within range since the emergency brake went on."""
        self._mass = sum(car.vehicle.laden_mass for car in cars)
        self._rotating_mass = sum(car.chassis.rotating_mass for car in cars)
        self._steady_acceleration = self._steady_demand = 0.0
        self._changed_at = -math.inf
        self._next_try = 0.0
        self._room_behind = self._room_ahead = 0.0
        self._may_accelerate = self._accelerated = False
        self._first_change_at = math.inf
        """When its acceleration first changed in this kinematic run."""

    def allow_acceleration(self) -> None:
        """Lets it change speed out of Bullet, unless its couplers would stretch enough to matter."""
        cars, controls = self._cars, self._controls
        if len(cars) == 1:
            self._may_accelerate = True
            return
        loads = [[car.vehicle.effort(speed) - car.resistance(speed) for car in cars] for speed in _SPEEDS_TRIED]
        loads.append([controls.service_force * fraction for fraction in controls.brake_fractions])
        length = sum(car.vehicle.length for car in cars)
        self._may_accelerate = max(map(self._stretch, loads)) < _MOST_STRETCH * length

    def _stretch(self, forces: Sequence[float]) -> float:
        """How far the couplers give in all, in m, under a force in N on each car.

        Each carries what the cars ahead of it have left over from their own acceleration: Σ (force − inertia × a).
        """
        vehicles = [car.vehicle for car in self._cars]
        acceleration = sum(forces) / sum(vehicle.inertia for vehicle in vehicles)
        stretch = tension = 0.0
        for force, (ahead, behind) in zip(forces, pairwise(vehicles), strict=False):
            tension += force - ahead.inertia * acceleration
            stretch += abs(tension) * (1 / ahead.coupler_rate + 1 / behind.coupler_rate) / 2
        return stretch

    def decide(self, time: float, speed: float, acceleration: float, sensed: bool, clear_run: float = 0.0) -> None:
        """Called between steps. `sensed` says that some sensor is within range of something.

        `clear_run` is how far it can go, in m, before any may be.
        """
        if not time:
            # Its springs start at rest, so an acceleration that it starts with is a change too.
            acceleration = self._starting_acceleration(speed)
        if abs(acceleration - self._steady_acceleration) > _STEADY or not all(map(rides_steadily, self._cars)):
            self._steady_acceleration = acceleration
            self._changed_at = time
            self._first_change_at = min(self._first_change_at, time)
        settled = time - self._changed_at > self._settling
        room = self._room_ahead if speed > 0 else self._room_behind
        # Bullet takes over in time for the springs to settle, before a sensor, a curve or points.
        run_to_settle = self._settling * (abs(speed) + self._settling * abs(acceleration) / 2)
        alone = self._may_accelerate and not sensed and clear_run > run_to_settle
        if alone and not self.active and time >= self._next_try and self._may_run_kinematically(speed):
            self._measure_room()
            room = self._room_ahead if speed > 0 else self._room_behind
        alone = alone and room > (run_to_settle if self.active else 2 * run_to_settle)
        self._dive_sensed = self._controls.emergency and (sensed or self._dive_sensed)
        may_skip = self._may_skip_dive(alone)
        if self.active:
            change = abs(self._demand() - self._steady_demand)
            grace = self._grace if may_skip or change < _GENTLE else 0.0
            # The controls foretell a change that the acceleration shows only a step later.
            dived = time - self._first_change_at >= grace or (not grace and change > _STEADY)
            if dived and may_skip and not sensed:
                self._skip_dive()
            # Once the dive has been skipped, the run lasts only as long as it may be.
            needs_springs = (not may_skip) if self.dive_skipped else dived
            if needs_springs or room < _END_ROOM * abs(speed) or not self._may_run_kinematically(speed):
                if self.dive_skipped:
                    self._wrong_height_until = time + self._settling
                elif may_skip and grace and self._first_change_at < time:
                    # A dive that began late would be as wrong as one that is left out.
                    raise SkippedDiveError("unsensed", self._accelerated)
                if needs_springs or (self.dive_skipped and self._may_accelerate):
                    self._changed_at = time
                self._rejoin_engine()
        elif time >= self._next_try and (settled or (may_skip and not sensed)) and self._may_run_kinematically(speed):
            self._next_try = time + _END_ROOM
            self._measure_room()
            if (self._room_ahead if speed > 0 else self._room_behind) > 4 * _END_ROOM * abs(speed):
                self.active = True
                if not settled:
                    self._skip_dive()
                self._first_change_at = math.inf
                self._steady_demand = self._demand()
                for car in self._cars:
                    car.leave_engine()

    def _may_skip_dive(self, alone: bool) -> bool:
        """`alone` says that it may change speed out of Bullet, and is far from every sensor, curve and points."""
        if self._skips_dive == "never":
            return False
        if self._skips_dive == "once-sensed":
            return self._dive_sensed
        return self._controls.emergency or alone

    def _skip_dive(self) -> None:
        self.dive_skipped = True
        self._accelerated |= not self._controls.emergency

    @property
    def skips_most(self) -> bool:
        """Whether nothing has yet been found to need more of the springs than any study gives."""
        return self._skips_dive == "after-grace"

    def time_in_hand(self, speed: float) -> float:
        """The seconds for which it can go on at this speed before Bullet must take over for a curve or points."""
        return (self._room_ahead if speed > 0 else self._room_behind) / abs(speed) - _END_ROOM

    def follow_dives(self) -> None:
        """From now on, no emergency stop is run without its dive."""
        self._skips_dive = "never"

    def _starting_acceleration(self, speed: float) -> float:
        """In m/s², positive towards its front: (traction + downhill pull − brake − resistance) / mass."""
        pull = self._controls.traction.target + sum(car.downhill_pull for car in self._cars)
        drag = self._controls.brake.target + sum(car.resistance(abs(speed)) for car in self._cars)
        return (pull - math.copysign(drag, speed)) / (self._mass + self._rotating_mass)

    def _demand(self) -> float:
        """The acceleration, in m/s², that the controls are making for."""
        return (abs(self._controls.traction.target) - self._controls.brake.target) / self._mass

    def require_true_height(self, time: float) -> None:
        """Raises `SkippedDiveError` if a dive is being skipped, or the rebound from one would not yet have died."""
        if self.dive_skipped or time < self._wrong_height_until:
            first_sensor = self._controls.emergency and not self._dive_sensed and self._skips_dive != "once-sensed"
            raise SkippedDiveError("once-sensed" if first_sensor else "never", self._accelerated)

    def keep_in_engine(self, time: float) -> None:
        """Ends any kinematic run at the next decision, and puts off the next one until after this time."""
        self._next_try = max(self._next_try, time + _END_ROOM)
        self._room_ahead = self._room_behind = 0.0

    def _may_run_kinematically(self, speed: float) -> bool:
        """Whether it is moving, with every car riding steadily and well within its adhesion."""
        if not speed:
            return False
        controls = self._controls
        for index, car in enumerate(self._cars):
            if not car.on_rails or car.motors or car.sliding or not rides_steadily(car):
                return False
            grip = self._adhesion * car.vehicle.laden_mass * GRAVITY
            brake = controls.brake.target * controls.brake_fractions[index]
            traction = abs(controls.traction.target) * controls.traction_fractions[index]
            if not (brake < 0.9 * grip and traction < 0.9 * grip * car.vehicle.driven_share):
                return False
        return True

    def _measure_room(self) -> None:
        rooms = [steady_room(car, self._may_accelerate) for car in self._cars]
        in_line = all(math.dist(car.tangent, self._cars[0].tangent) < 1e-9 for car in self._cars)
        if in_line:
            self._room_behind = min(behind for behind, _ in rooms)
            self._room_ahead = min(ahead for _, ahead in rooms)
        else:
            self._room_behind = self._room_ahead = 0.0

    def _rejoin_engine(self) -> None:
        self.active = self.dive_skipped = False
        for car in self._cars:
            car.rejoin_engine()

    def advance(self, speed: float, step: float, impulse_time: float, traction: float, brake: float) -> None:
        """Moves the cars through one step as a single mass. `traction` and `brake` are in N s over `impulse_time`."""
        slope = self._cars[0].tangent[2]
        mean_speed = abs(speed + self._steady_acceleration * impulse_time / 2)
        drag = sum(car.resistance(mean_speed) for car in self._cars) * impulse_time
        push = -self._mass * GRAVITY * slope * impulse_time
        speed, _ = roll(
            speed,
            speed,
            mass=self._mass,
            rotating_mass=self._rotating_mass,
            push=push,
            drag=drag,
            traction=traction,
            brake=brake,
            grip=math.inf,
        )
        self._room_ahead -= speed * step
        self._room_behind += speed * step
        for car in self._cars:
            car.move_kinematically(speed, step)
