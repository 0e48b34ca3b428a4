"""Motion along the rail: a car's mass and its wheels' inertia, joined by friction at the tread.

Bullet's own friction acts as a false brake, so it is off, and this gives the forces to apply instead.
"""

import math


def _towards_zero(value: float, amount: float) -> float:
    if value > amount:
        return value - amount
    if value < -amount:
        return value + amount
    return 0.0


def roll(
    speed: float,
    rim_speed: float,
    *,
    mass: float,
    rotating_mass: float,
    push: float,
    drag: float,
    traction: float,
    brake: float,
    grip: float,
) -> tuple[float, float]:
    """The car's and the wheel rims' speeds, in m/s, after five impulses in N s. Masses are in kg.

    `push` (gravity, couplers) and `drag` act on the car, `traction` and `brake` on the wheels, and `grip` is the most
    that the rail can give. Drag and brake oppose motion but never reverse it. Running forwards,

    mass Δv = push − drag + J, and rotating_mass Δv_rim = traction − brake − J.

    The rail's impulse J makes the two speeds equal, unless that needs |J| > grip: then the wheels slip.
    """
    car_momentum = mass * speed + push
    wheel_momentum = rotating_mass * rim_speed + traction
    common = _towards_zero(car_momentum + wheel_momentum, drag + brake) / (mass + rotating_mass)
    if common:
        from_rail = mass * common - car_momentum + math.copysign(drag, common)
    else:
        from_rail = -_towards_zero(car_momentum, drag)
    if abs(from_rail) <= grip:
        return common, common
    from_rail = math.copysign(grip, from_rail)
    new_speed = _towards_zero(car_momentum + from_rail, drag) / mass
    new_rim_speed = _towards_zero(wheel_momentum - from_rail, brake) / rotating_mass
    return new_speed, new_rim_speed
