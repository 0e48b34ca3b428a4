"""Where a vehicle's wheels and body lie when it is set on the track."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lineside.physics.engine import ORIGIN, LinkState
from lineside.physics.vehicle.chassis import BOGIES, Chassis
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Quaternion, Vector, heading_quaternion, transform, vector
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle
from lineside.world.track.network import Place, advance


class NoRoomError(Exception):
    """Part of a train would not be on the rails."""


def behind(place: Place, distance: float) -> Place:
    """The place this many metres back along the track. Raises NoRoomError if the rails do not lead there."""
    found, derailment = advance(place, -distance)
    if derailment:
        raise NoRoomError(derailment)
    return found


def _axle_centre(place: Place, radius: float) -> Array:
    pose = place.station().pose()
    centre: Array = pose.position + radius * pose.rotation[:, 2]
    return centre


def fit_behind(place: Place, guess: float, excess: Callable[[Place], float]) -> Place:
    """The place, about `guess` metres behind, at which `excess` is zero.

    It is found by iteration, because on a curve a chord is shorter than its arc.
    """
    for _ in range(4):
        guess -= excess(behind(place, guess))
    return behind(place, guess)


class InitialState(NamedTuple):
    """A car at rest on its springs and already moving, so that nothing has to settle."""

    position: Vector
    orientation: Quaternion
    velocity: Vector
    angular_velocity: Vector
    joints: dict[str, float]
    bogies: list[LinkState]


@dataclass(frozen=True)
class InitialPose:
    """Where a vehicle's axles and bogies are on the track as a run starts."""

    front_bogie: Place
    axles: list[list[Place]]
    tangents: list[Array]
    middle: Vector
    """Half way between the bogies' centres, at axle height."""
    forward: Array

    @classmethod
    def of(cls, vehicle: Vehicle, front_bogie: Place) -> "InitialPose":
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
            front_bogie=front_bogie,
            axles=[axles(bogie) for bogie in bogies],
            tangents=[bogie.station().pose().rotation[:, 0] for bogie in bogies],
            middle=vector((front + rear) / 2),
            forward=(front - rear) / math.dist(front, rear),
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

    def settled(self, vehicle: Vehicle, chassis: Chassis, speed: float) -> InitialState:
        """The car in static equilibrium at a speed in m/s. Each spring sags by (load − preload) / rate."""
        # On a gradient the weight acts off centre, and the lower bogie carries more of it.
        weight = chassis.body_mass * GRAVITY
        preload = chassis.empty_body_mass * GRAVITY / 2
        shift = weight * math.sin(self.pitch) * chassis.axle_drop / vehicle.bogie_spacing
        sags = [(weight * math.cos(self.pitch) / 2 - end * shift - preload) / vehicle.spring_rate for end in (1, -1)]
        pitch = self.pitch + (sags[1] - sags[0]) / vehicle.bogie_spacing
        orientation = heading_quaternion(self.heading, pitch)
        centre = transform(self.middle, orientation, (0.0, 0.0, chassis.axle_drop - sum(sags) / 2))
        front, rear = (speed * tangent for tangent in self.tangents)
        angular_velocity = (
            np.cross(transform(ORIGIN, orientation, (1.0, 0.0, 0.0)), front - rear) / vehicle.bogie_spacing
        )
        velocity = (front + rear) / 2 + np.cross(angular_velocity, np.subtract(centre, self.middle))
        joints = {}
        bogies = []
        for bogie, end, sag, tangent in zip(BOGIES, (1, -1), sags, self.tangents, strict=True):
            joints[f"{bogie} lift"] = sag
            turn = orientation
            if vehicle.axles > 1:
                heading, slope = math.atan2(tangent[1], tangent[0]), math.asin(tangent[2])
                joints[f"{bogie} swivel"] = math.remainder(heading - self.heading, math.tau)
                joints[bogie] = pitch - slope
                turn = heading_quaternion(heading, slope)
            pivot = transform(centre, orientation, (end * vehicle.bogie_spacing / 2, 0.0, sag - chassis.axle_drop))
            bogies.append((pivot, turn, vector(speed * tangent)))
        return InitialState(
            position=centre,
            orientation=orientation,
            velocity=vector(velocity),
            angular_velocity=vector(angular_velocity),
            joints=joints,
            bogies=bogies,
        )
