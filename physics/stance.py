"""Where a vehicle's wheels and body lie when it is set on the track."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lineside.world.arrays import Array
from lineside.world.network import Place, advance
from lineside.world.pose import Vector, vector
from lineside.world.vehicles import Vehicle


class NoRoomError(Exception):
    """Part of a train would not be on the rails."""


def behind(place: Place, distance: float) -> Place:
    found, mishap = advance(place, -distance)
    if mishap:
        raise NoRoomError(mishap)
    return found


def _axle_centre(place: Place, radius: float) -> Array:
    pose = place.station().pose()
    centre: Array = pose.position + radius * pose.rotation[:, 2]
    return centre


def fit_behind(place: Place, guess: float, excess: Callable[[Place], float]) -> Place:
    """The place behind at which a length has no excess. On a curve, a chord is shorter than its arc."""
    for _ in range(4):
        guess -= excess(behind(place, guess))
    return behind(place, guess)


@dataclass(frozen=True)
class Stance:
    front_bogie: Place
    axles: list[list[Place]]
    tangents: list[Array]
    middle: Vector
    """Half way between the bogies' centres, at axle height."""
    forward: Array

    @classmethod
    def of(cls, vehicle: Vehicle, front_bogie: Place) -> "Stance":
        def axles(bogie: Place) -> list[Place]:
            return [behind(bogie, -offset) for offset in vehicle.axle_offsets]

        def centre(bogie: Place) -> Array:
            return np.asarray(np.mean([_axle_centre(place, vehicle.radius) for place in axles(bogie)], axis=0))

        front = centre(front_bogie)
        spacing = vehicle.bogie_spacing
        rear_bogie = fit_behind(front_bogie, spacing, lambda at: math.dist(front, centre(at)) - spacing)
        rear = centre(rear_bogie)
        bogies = front_bogie, rear_bogie
        return cls(
            front_bogie,
            [axles(bogie) for bogie in bogies],
            [bogie.station().pose().rotation[:, 0] for bogie in bogies],
            vector((front + rear) / 2),
            (front - rear) / math.dist(front, rear),
        )

    @property
    def gauge(self) -> float:
        return self.front_bogie.track.gauge

    @property
    def heading(self) -> float:
        return math.atan2(self.forward[1], self.forward[0])

    @property
    def pitch(self) -> float:
        return math.asin(self.forward[2])

    def point(self, ahead: float) -> Array:
        return np.asarray(self.middle + ahead * self.forward)
