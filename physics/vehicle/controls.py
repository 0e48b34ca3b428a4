"""A train's traction and brakes: what the driver asks for, and what its devices allow."""

import math
from collections.abc import Callable, Sequence

from lineside.physics.ramp import Ramp
from lineside.world.core.clock import Clock
from lineside.world.schema.vehicles import Cab, Vehicle

_TRACTION_RISE = 0.5
"""Seconds from nothing to full effort."""


class Controls:
    """The whole train's tractive and braking forces, in N, and the fraction of each that falls to each car."""

    def __init__(self, clock: Clock, vehicles: Sequence[Vehicle], cab: Cab, tripped: Callable[[str], object]) -> None:
        self.cab = cab
        self.traction = Ramp()
        """Positive towards the train's front."""
        self.brake = Ramp()
        self.service_force = sum(vehicle.service_brake * vehicle.inertia for vehicle in vehicles)
        self._vehicles = vehicles
        self._clock = clock
        self._tripped = tripped
        forces = [max(v.emergency_brake, v.service_brake) * v.inertia for v in vehicles]
        self._emergency_force = sum(vehicle.emergency_brake * vehicle.inertia for vehicle in vehicles)
        self.brake_fractions = [force / (sum(forces) or 1.0) for force in forces]
        self.traction_fractions = [0.0] * len(vehicles)
        self.build_up = max(vehicle.brake_build_up for vehicle in vehicles)
        self._brake_rate = sum(forces) / self.build_up if self.build_up and sum(forces) else math.inf
        starting_effort = sum(vehicle.effort(0.0) for vehicle in vehicles)
        self._traction_rate = starting_effort / _TRACTION_RISE if starting_effort else math.inf
        self._demand = 0.0
        self._vents: set[str] = set()
        self._feeds: dict[Cab, dict[str, bool]] = {"front": {}, "rear": {}}

    @property
    def direction(self) -> int:
        return 1 if self.cab == "front" else -1

    @property
    def emergency(self) -> bool:
        return bool(self._vents)

    def demand(self, force: float, speed: float, at_once: bool = False) -> None:
        """Sets the driver's handle to a force in N, at a speed in m/s. Positive is traction and negative is braking."""
        efforts = [vehicle.effort(speed) for vehicle in self._vehicles]
        total = sum(efforts)
        self.traction_fractions = [effort / (total or 1.0) for effort in efforts]
        self._demand = max(-self.service_force, min(force, total))
        self._apply(at_once)

    def vent(self, valve: str, venting: bool, by_device: bool = True) -> None:
        """Any one open valve empties the brake pipe."""
        if venting and not self._vents and by_device:
            self._tripped(valve)
        if venting:
            self._vents.add(valve)
        else:
            self._vents.discard(valve)
        self._apply()

    def feed(self, cab: Cab, name: str, live: bool) -> None:
        """A cab's controller works only while all of its feeds are live."""
        self._feeds[cab][name] = live
        self._apply()

    def _apply(self, at_once: bool = False) -> None:
        now = self._clock.now
        if self.emergency or not all(self._feeds[self.cab].values()):
            self.traction.aim(now, 0.0)
        else:
            traction = max(self._demand, 0.0) * self.direction
            self.traction.aim(now, traction, math.inf if at_once else self._traction_rate)
        brake = self._emergency_force if self.emergency else max(-self._demand, 0.0)
        self.brake.aim(now, brake, math.inf if at_once and not self.emergency else self._brake_rate)
