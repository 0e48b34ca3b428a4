"""Motion along the rail: a car's mass and its wheels' inertia, joined by friction at the tread.

Bullet's own friction acts as a false brake, so it is off, and this gives the forces to apply instead.
"""

import math


def _towards_zero(value: float, amount: float) -> float:
    return value - amount if value > amount else value + amount if value < -amount else 0.0


def roll(
    speed: float,
    rim_speed: float,
    mass: float,
    rotating_mass: float,
    push: float,
    drag: float,
    traction: float,
    brake: float,
    grip: float,
) -> tuple[float, float]:
    """The car's and the wheel rims' speeds after five impulses.

    `push` (gravity, couplers) and `drag` act on the car, `traction` and `brake` on the wheels, and `grip` is
    the most that the rail can give. Drag and brake oppose motion but never reverse it.
    """
    car, wheels = mass * speed + push, rotating_mass * rim_speed + traction
    common = _towards_zero(car + wheels, drag + brake) / (mass + rotating_mass)
    from_rail = mass * common - car + math.copysign(drag, common) if common else -_towards_zero(car, drag)
    if abs(from_rail) <= grip:
        return common, common
    from_rail = math.copysign(grip, from_rail)
    return (_towards_zero(car + from_rail, drag) / mass, _towards_zero(wheels - from_rail, brake) / rotating_mass)
