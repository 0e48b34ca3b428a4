"""What a vehicle on coned wheels has besides its chassis: side play, and lateral, yaw and primary suspension."""

import math
from dataclasses import replace

from lineside.physics.engine import BodyLink, Cylinder, Joint
from lineside.physics.vehicle.chassis import BODY, BOGIES, Chassis, Spring
from lineside.physics.vehicle.creep import creep_coefficients
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle
from lineside.world.track.network import rail_centres, scale_of

_CONICITY, _MODEL_CONICITY = 0.165, math.tan(math.radians(3))
"""Published: an S1002 wheel, 3 mm off centre; and the cone of NEM 311."""
_NEM_PLAY = {0.009: 0.6e-3, 0.012: 0.6e-3, 0.0165: 0.7e-3}
"""Published: the most side play that NEM 310 allows, by gauge, both in m."""
_BUMP_STOP = 0.025
_LATERAL_SHARE = 0.4
_YAW_SHARE, _LONE_AXLE_YAW_SHARE = 1.5, 5.0
"""Assumed, all of `spring_rate`. A bogie is held by its side bearers, and a lone axle by its guards."""
_YAW_FRICTION = 0.08
_PRIMARY_DAMPING = 0.0033
"""Seconds, times `primary_rate`, as on the Manchester benchmark coach."""
_STOP_STIFFNESS = 10.0
"""Assumed: a bump stop's rate, in lateral rates."""
_MOST_TOPPLING = 0.8
"""The share of its springs' stiffness in roll that a body's own weight may undo."""
_AXLEBOX_SPREAD = 4 / 3
"""From the centre line to an axlebox, over the same to a rail."""


def with_side_play(vehicle: Vehicle, gauge: float) -> Vehicle:
    """The vehicle with its flanges as thick as its `side_play`, or the standard for its model gauge, asks."""
    play = vehicle.side_play
    if play is None:
        play = 2 * (vehicle.back_clearance - vehicle.flange_thickness)
        most = _NEM_PLAY.get(round(gauge, 5), math.inf)
        if play <= most:
            return vehicle
        play = most
    return vehicle.model_copy(update={"flange_thickness": vehicle.back_clearance - play / 2})


def _or(value: float | None, default: float) -> float:
    return default if value is None else value


class ConedChassis(Chassis):
    """A chassis whose bogies can also sway. Each bogie is one link, and its wheelsets are part of it.

    From the body, a bogie's joints are: lift, roll, sway, swivel and pitch. Rates are for one bogie, in SI.
    """

    def __init__(self, vehicle: Vehicle, gauge: float) -> None:
        super().__init__(vehicle, gauge)
        self.vehicle = vehicle
        self.scale = scale = scale_of(gauge)
        self.half_gauge = rail_centres(gauge) / 2
        """From the centre line to where a tread touches."""
        self.conicity = _or(vehicle.conicity, _CONICITY if scale == 1 else _MODEL_CONICITY)
        self.half_play = vehicle.back_clearance - vehicle.flange_thickness
        self.wheel_load = vehicle.laden_mass * GRAVITY / (4 * vehicle.axles)
        self.creep = creep_coefficients(self.wheel_load, vehicle.radius, scale)
        self.preload = self.empty_body_mass * GRAVITY / 2
        self.failed_springs: set[str] = {vehicle.failed_spring} if vehicle.failed_spring else set()
        """By their corners."""

        rate = _or(vehicle.lateral_rate, _LATERAL_SHARE * vehicle.spring_rate)
        ratio = _or(vehicle.lateral_damping, vehicle.damping)
        self.sway = Spring(rate, 2 * ratio * math.sqrt(rate * self.body_mass / 2))
        self.bump_stop = _or(vehicle.bump_stop, _BUMP_STOP / scale)
        self.stop_rate = _STOP_STIFFNESS * rate
        self.yaw = self._yaw_spring()
        self.yaw_travel = math.inf
        """How far a bogie turns against its yaw spring, in rad, before the side bearers slide."""
        if vehicle.axles > 1 and self.yaw.rate:
            wheelbase = 2 * vehicle.axle_offsets[0]
            self.yaw_travel = _or(vehicle.yaw_friction, _YAW_FRICTION) * 2 * self.wheel_load * wheelbase / self.yaw.rate

        # Wheelsets follow the rails in height and roll, so on primary springs only the frame's inertia counts there.
        wheelset = _or(vehicle.wheelset_mass, self.bogie_mass / 2 / vehicle.axles)
        self.frame_mass = self.bogie_mass - vehicle.axles * wheelset
        self.spread = sum(offset**2 for offset in vehicle.axle_offsets)
        """The axles' squared distances from their bogie's centre, summed."""
        roll, pitch, yaw = (inertia * self.frame_mass / (self.bogie_mass / 2) for inertia in self._bogie_inertia)
        tumble = vehicle.axles * wheelset * (gauge / 2) ** 2 + self.rotating_mass * vehicle.radius**2 / 4
        yaw += tumble + wheelset * self.spread
        self.axlebox = _AXLEBOX_SPREAD * self.half_gauge
        self.primary: Spring | None = None
        """Of one axle, its two axleboxes together."""
        if vehicle.primary_rate is None:
            self.inertia = roll + tumble, pitch + wheelset * self.spread, yaw
        else:
            self.inertia = roll, pitch, yaw
            damping = _or(vehicle.primary_damping, _PRIMARY_DAMPING / math.sqrt(scale) * vehicle.primary_rate)
            self.primary = Spring(2 * vehicle.primary_rate, 2 * damping)
        self._check()

    def _check(self) -> None:
        vehicle = self.vehicle
        if vehicle.radius * self.conicity > self.half_gauge / 2:
            raise vehicle.refuse_clash(
                "conicity", "wheel_diameter", "the cones are too steep for this gauge", "Lower conicity."
            )
        roll_give = 1 / self.roll.rate
        if self.primary:
            roll_give += 1 / (vehicle.axles * self.primary.rate * self.axlebox**2)
        if self.body_mass * GRAVITY * self.axle_drop * roll_give / 2 > _MOST_TOPPLING:
            primary_is_softer = roll_give > 2 / self.roll.rate
            raise vehicle.refuse_clash(
                "centre_of_mass",
                "primary_rate" if primary_is_softer else "spring_rate",
                "the body cannot stand upright on its springs",
                "Lower centre_of_mass, or stiffen the springs.",
            )

    def _yaw_spring(self) -> Spring:
        """Each side's spring and damper acts along the car, at the springs' distance from the centre line."""
        vehicle = self.vehicle
        if vehicle.axles == 1:
            share = _LONE_AXLE_YAW_SHARE
        elif self.scale == 1:
            share = _YAW_SHARE
        else:
            # A model's bogies turn freely on their pivots.
            share = 0.0
        leverage = 2 * self.spring_spread**2
        stiffness = _or(vehicle.yaw_stiffness, share * vehicle.spring_rate)
        return Spring(leverage * stiffness, leverage * _or(vehicle.yaw_damping, 0.0))

    def lost_support(self, bogie: str) -> tuple[float, float]:
        """The force in N, and its moment in N m about the centre line, that failed springs do not give there."""
        left, right = (f"{bogie}-{side}" in self.failed_springs for side in ("left", "right"))
        force = self.lift.rate / 2 * self.vehicle.spring_drop
        return force * (left + right), force * self.spring_spread * (left - right)

    @property
    def longest_step(self) -> float:
        """The longest step, in s, that keeps the explicit springs stable: the least of √(m / k) and about m / c."""
        bouncing = self.frame_mass if self.primary else self.bogie_mass
        axles = self.vehicle.axles
        primary = self.primary.rate if self.primary else 0.0
        # Dampers that look half a step ahead are stable only to m / c, and the others to twice that.
        modes = [
            (min(bouncing, self.body_mass / 6), self.lift.rate + axles * primary, self.lift.damping / 0.7),
            (min(self.bogie_mass, self.body_mass / 8), self.sway.rate + self.stop_rate, self.sway.damping / 0.7),
            (
                min(self.inertia[0], self._body_inertia[0] / 2),
                self.roll.rate + axles * primary * self.axlebox**2,
                self.roll.damping,
            ),
            (self.inertia[1], primary * self.spread, 0.0),
            (self._body_inertia[2] / 2, self.yaw.rate, self.yaw.damping),
        ]
        limits = [math.sqrt(inertia / rate) for inertia, rate, _ in modes if rate]
        return min(limits + [inertia / damping for inertia, _, damping in modes if damping])

    @property
    def _load_is_off_centre(self) -> bool:
        return bool(self.vehicle.load and (self.vehicle.load_offset or self.vehicle.load_ahead))

    def _share_of_body(self, mass: float) -> tuple[float, float, float]:
        x, y, z = self._body_inertia
        share = mass / self.body_mass
        return x * share, y * share, z * share

    def body(self) -> BodyLink:
        if not self._load_is_off_centre:
            return super().body()
        return replace(super().body(), mass=self.empty_body_mass, inertia=self._share_of_body(self.empty_body_mass))

    def links(self) -> list[BodyLink]:
        vehicle = self.vehicle
        wheels = tuple(
            Cylinder(wheel.radius, wheel.width, (offset, wheel.centre[1], 0.0))
            for offset in vehicle.axle_offsets
            for wheel in self.wheels
        )
        # A lone axle cannot level itself.
        pitch: Joint = "turn" if vehicle.axles > 1 else "fixed"
        links = []
        for bogie, end in zip(BOGIES, (1, -1), strict=True):
            pivot = (end * vehicle.bogie_spacing / 2, 0.0, -self.axle_drop)
            links += [
                BodyLink(f"{bogie} lift", parent=BODY, joint="slide", axis=(0.0, 0.0, 1.0), at=pivot),
                BodyLink(f"{bogie} roll", parent=f"{bogie} lift", axis=(1.0, 0.0, 0.0)),
                BodyLink(f"{bogie} sway", parent=f"{bogie} roll", joint="slide", axis=(0.0, 1.0, 0.0)),
                BodyLink(f"{bogie} swivel", parent=f"{bogie} sway", axis=(0.0, 0.0, 1.0)),
                BodyLink(
                    bogie,
                    parent=f"{bogie} swivel",
                    joint=pitch,
                    axis=(0.0, 1.0, 0.0),
                    mass=self.bogie_mass,
                    inertia=self.inertia,
                    solids=wheels,
                ),
            ]
        if self._load_is_off_centre:
            at = vehicle.load_ahead, vehicle.load_offset, 0.0
            inertia = self._share_of_body(vehicle.load)
            links.append(BodyLink("load", parent=BODY, joint="fixed", at=at, mass=vehicle.load, inertia=inertia))
        return links
