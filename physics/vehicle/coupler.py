"""The draw gear between two cars: a damped spring along a bar that is pinned to each."""

import math

from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.chassis import BODY
from lineside.world.schema.vehicles import Vehicle

_DAMPING = 0.5
_DRAWBAR = 0.08
"""From a car's end in to its pin, in car lengths."""


def pin_reach(vehicle: Vehicle) -> float:
    """From a car's middle to either pin."""
    return vehicle.length * (0.5 - _DRAWBAR)


def bar_length(ahead: Vehicle, behind: Vehicle) -> float:
    """Between the pins of two coupled cars, in m."""
    return (ahead.length + behind.length) * _DRAWBAR


class Coupler:
    """Joins two cars until it is stretched or crushed by half its length, when it breaks."""

    def __init__(self, ahead: Car, behind: Car) -> None:
        self._cars = ahead, behind
        height = min(car.vehicle.floor for car in self._cars)
        self._pins = [
            (end * pin_reach(car.vehicle), 0.0, height - car.vehicle.centre_of_mass)
            for car, end in ((ahead, -1), (behind, 1))
        ]
        self._free_length = self._length = math.dist(ahead.point(self._pins[0]), behind.point(self._pins[1]))
        self._breaks_at = self._free_length / 2
        self._rate = 2 / sum(1 / car.vehicle.coupler_rate for car in self._cars)
        mass = 1 / sum(1 / car.vehicle.laden_mass for car in self._cars)
        self._damping = 2 * _DAMPING * math.sqrt(self._rate * mass)
        self._broken = False
        self.longest_step = 0.4 * math.sqrt(mass / self._rate)
        self._paired = False

    def apply_forces(self, last_step: float) -> None:
        """Pulls the two pins together for the coming step, with the tension k x + c ẋ in N for a stretch x in m."""
        ahead, behind = self._cars
        if not self._paired:
            self._paired = True
            ahead.body.pair(BODY, behind.body, BODY, collide=False)
        front, rear = ahead.point(self._pins[0]), behind.point(self._pins[1])
        length = math.dist(front, rear)
        stretch = length - self._free_length
        if self._broken or abs(stretch) > self._breaks_at:
            if not self._broken:
                ahead.body.pair(BODY, behind.body, BODY)
            self._broken = True
            return
        tension_per_metre = (self._rate * stretch + self._damping * (length - self._length) / last_step) / length
        self._length = length
        x = (front[0] - rear[0]) * tension_per_metre
        y = (front[1] - rear[1]) * tension_per_metre
        z = (front[2] - rear[2]) * tension_per_metre
        ahead.body.push(BODY, (-x, -y, -z), front)
        behind.body.push(BODY, (x, y, z), rear)
        ahead.coupler_pull -= x * ahead.tangent[0] + y * ahead.tangent[1] + z * ahead.tangent[2]
        behind.coupler_pull += x * behind.tangent[0] + y * behind.tangent[1] + z * behind.tangent[2]
