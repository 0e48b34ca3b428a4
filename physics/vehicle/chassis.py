"""A vehicle's links and joints: a body sprung on two bogies that lift, roll, swivel and pitch."""

import math
from typing import NamedTuple

from lineside.physics.engine import BodyLink, Box, Cylinder, Joint, Layer
from lineside.world.core.pose import Vector
from lineside.world.schema.vehicles import Vehicle

BODY = "body"
BOGIES = ("front", "rear")
_X: Vector = (1.0, 0.0, 0.0)
_Y: Vector = (0.0, 1.0, 0.0)
_Z: Vector = (0.0, 0.0, 1.0)
_SPRING_SPREAD = 0.38
"""From the centre line to the springs, in body widths, anti-roll bar included."""


class Spring(NamedTuple):
    """A linear spring and damper: N/m and N s/m in lift, N m/rad and N m s/rad in roll."""

    rate: float
    damping: float


def _box_inertia(mass: float, x: float, y: float, z: float) -> Vector:
    """A uniform box's moments of inertia about its centre, in kg m²: Ixx = m (y² + z²) / 12, and so on."""
    return mass * (y * y + z * z) / 12, mass * (x * x + z * z) / 12, mass * (x * x + y * y) / 12


class Chassis:
    """A vehicle's masses, springs and wheels in SI, and the links that Bullet builds it from.

    A spring of rate k that carries an inertia m gets the damping 2 ζ √(k m).
    """

    def __init__(self, vehicle: Vehicle, gauge: float) -> None:
        self._vehicle = vehicle
        self._gauge = gauge
        self.bogie_mass = vehicle.mass * vehicle.bogie_share / 2
        self.body_mass = vehicle.laden_mass - 2 * self.bogie_mass
        self.empty_body_mass = self.body_mass - vehicle.load
        self.rotating_mass = vehicle.mass * vehicle.rotating_mass
        self.axle_drop = vehicle.centre_of_mass - vehicle.wheel_diameter / 2
        """From the empty body's centre of mass down to the axles."""
        self._depth = vehicle.height - vehicle.floor
        self._body_inertia = _box_inertia(self.body_mass, vehicle.length, vehicle.width, self._depth)

        rate = vehicle.spring_rate
        self.lift = Spring(rate, 2 * vehicle.damping * math.sqrt(rate * self.body_mass / 2))
        self.spring_spread = _SPRING_SPREAD * vehicle.width
        roll_rate = rate * self.spring_spread**2
        roll_inertia = self._body_inertia[0] + self.body_mass * self.axle_drop**2
        self.roll = Spring(roll_rate, 2 * vehicle.damping * math.sqrt(roll_rate * roll_inertia / 2))
        self._bogie_inertia = _box_inertia(
            self.bogie_mass / 2, vehicle.axle_spacing * (vehicle.axles - 1) + vehicle.wheel_diameter, 1.5 * gauge, 0
        )
        back = gauge / 2 - vehicle.back_clearance
        self.wheels = tuple(
            Cylinder(radius, width, (0.0, side * (back + width / 2), 0.0))
            for radius, width in (
                (vehicle.radius, vehicle.wheel_width),
                (vehicle.flange_radius, vehicle.flange_thickness),
            )
            for side in (1, -1)
        )
        """The treads and flanges of one wheelset."""

    @property
    def ringing_time(self) -> float:
        """The seconds in which a bounce on its springs, which falls as exp(−c t / m), dies to under 1 %."""
        return 5 * self.body_mass / self.lift.damping

    @property
    def longest_step(self) -> float:
        """The longest step, in s, that keeps the explicit springs stable even with a bogie in the air.

        It is the least of √(m / k) and m / c, in lift and in roll.
        """
        return min(
            min(math.sqrt(inertia / spring.rate), inertia / spring.damping)
            for spring, inertia in (
                (self.lift, min(self.bogie_mass, self.body_mass / 6)),
                (self.roll, min(self._bogie_inertia[0] * 2, self._body_inertia[0] / 2)),
            )
        )

    def pitching_speed(self, speed_change: float) -> float:
        """The speed, in m/s, at which a sudden change of speed Δv in m/s sets the springs moving.

        The body is pushed at its axles, h below its centre, so bogies L apart move at m Δv h L / (2 I).
        """
        vehicle = self._vehicle
        mass_moment = self.body_mass * self.axle_drop
        if vehicle.axles == 1:
            # A lone axle cannot pitch by itself, and passes on the moment about it too.
            mass_moment += (vehicle.laden_mass + self.rotating_mass) * vehicle.radius
        return abs(speed_change) * mass_moment * vehicle.bogie_spacing / (2 * self._body_inertia[1])

    def body(self) -> BodyLink:
        vehicle = self._vehicle
        middle = vehicle.floor + self._depth / 2 - vehicle.centre_of_mass
        return BodyLink(
            BODY,
            mass=self.body_mass,
            inertia=self._body_inertia,
            solids=(Box((vehicle.length, vehicle.width, self._depth), (0.0, 0.0, middle)),),
            layer=Layer.BODY,
            meets=Layer.BODY | Layer.OBSTACLE,
        )

    def links(self) -> list[BodyLink]:
        vehicle = self._vehicle
        links = []
        for bogie, end in zip(BOGIES, (1, -1), strict=True):
            pivot = (end * vehicle.bogie_spacing / 2, 0.0, -self.axle_drop)
            # A lone axle cannot steer or level itself: it is held square to the body.
            free: Joint = "turn" if vehicle.axles > 1 else "fixed"
            links += [
                BodyLink(f"{bogie} lift", parent=BODY, joint="slide", axis=_Z, at=pivot),
                BodyLink(f"{bogie} roll", parent=f"{bogie} lift", joint="turn", axis=_X),
                BodyLink(
                    f"{bogie} swivel", parent=f"{bogie} roll", joint=free, axis=_Z, damping=4 * self._bogie_inertia[2]
                ),
                BodyLink(
                    bogie,
                    parent=f"{bogie} swivel",
                    joint=free,
                    axis=_Y,
                    mass=self.bogie_mass / 2,
                    inertia=self._bogie_inertia,
                ),
            ]
            links += [self._wheelset(bogie, number, x) for number, x in enumerate(vehicle.axle_offsets)]
        return links

    def _wheelset(self, bogie: str, number: int, offset: float) -> BodyLink:
        vehicle = self._vehicle
        mass = self.bogie_mass / 2 / vehicle.axles
        spin = self.rotating_mass * vehicle.radius**2 / (2 * vehicle.axles)
        tumble = mass * (self._gauge / 2) ** 2 + spin / 2
        return BodyLink(
            axle_name(bogie, number),
            parent=bogie,
            joint="turn",
            axis=_Y,
            at=(offset, 0.0, 0.0),
            mass=mass,
            inertia=(tumble, spin, tumble),
            solids=self.wheels,
        )


def axle_name(bogie: str, number: int) -> str:
    return f"{bogie} axle {number}"
