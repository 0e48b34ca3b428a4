"""Whether a car is riding steadily, which is what lets a shortcut carry it on in a straight line."""

import math

from lineside.physics.vehicle.car import Car


def rides_steadily(car: Car) -> bool:
    """Whether nothing under its wheels is turning or rocking it. Coned wheels may hunt even on perfect track."""
    return not (car.coned or car.curvature)


def steady_room(car: Car, over_joints: bool = False) -> tuple[float, float]:
    """How far it can run backwards and forwards, in m, and still ride steadily along one straight line."""
    if not rides_steadily(car) or any(math.dist(axle.tangent, car.tangent) > 1e-9 for axle in car.wheelsets):
        return 0.0, 0.0
    rooms = [wheelset.straight_room(over_joints) for wheelset in car.wheelsets]
    return min(behind for behind, _ in rooms), min(ahead for _, ahead in rooms)
