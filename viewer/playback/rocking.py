"""Enlarges a car's movement on its springs, which is too small to see from any distance."""

import math

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, matrices, quaternion_of
from lineside.world.core.units import GRAVITY
from lineside.world.results.motion import CarPose
from lineside.world.results.scene import CarView

FACTORS = (1.0, 5.0, 10.0, 20.0)
"""Those that a key steps through."""
GREATEST_FACTOR = 50.0


def _unit(vector: Array) -> Array:
    return np.asarray(vector / np.linalg.norm(vector))


def _at_rest(car: CarPose, view: CarView) -> Pose:
    """Where its body would be on its bogies as they now stand, if it were level on them and sunk only by its load."""
    vehicle = view.vehicle
    front, rear = car.bogies
    ahead = _unit(front.position - rear.position)
    left = _unit(np.cross(front.rotation[:, 2] + rear.rotation[:, 2], ahead))
    up = np.cross(ahead, left)
    sag = vehicle["load"] * GRAVITY / (2 * vehicle["spring_rate"])
    height = vehicle["centre_of_mass"] - vehicle["wheel_diameter"] / 2 - sag
    return Pose((front.position + rear.position) / 2 + height * up, np.column_stack((ahead, left, up)))


def exaggerated(car: CarPose, view: CarView, factor: float) -> CarPose:
    """The car with its body `factor` times as far from rest on its bogies. They and the wheels stay where they are."""
    rest = _at_rest(car, view)
    moved = rest.inverse() @ car.body
    *axis, cosine = quaternion_of(moved.rotation)
    sine = math.hypot(*axis)
    half_turn = math.atan(sine / cosine) if cosine else math.pi / 2
    turn = np.multiply(axis, math.sin(factor * half_turn) / (sine or 1.0))
    rotation = matrices([*turn, math.cos(factor * half_turn)])
    return car._replace(body=rest @ Pose(factor * moved.position, rotation))
