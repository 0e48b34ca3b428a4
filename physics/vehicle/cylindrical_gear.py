"""Running gear for perfect track: cylindrical treads, on rails that Bullet has.

Bullet carries the weight and the flange forces. A weak force stands in for the centring that coned wheels give.
"""

import math
from collections.abc import Sequence

from lineside.assets.rails import rail_section
from lineside.physics.engine import Body, Engine, LinkState
from lineside.physics.vehicle.chassis import BOGIES, Chassis, axle_name
from lineside.physics.vehicle.cylindrical_wheelset import CylindricalWheelset
from lineside.physics.vehicle.initial_pose import InitialPose
from lineside.physics.vehicle.running_gear import Rolling, RunningGear
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle

_CENTRING = 2.0
"""Radians a second, critically damped."""
_OVERSHOOT = 2e-5
"""How far a wheel may run off a curve, along its tangent, in one step."""
_CURVE_STEP, _MODEL_CURVE_STEP = 0.0025, 0.0034
"""The shortest that a curve asks for. A model, with its deep flanges, rides as well on the longer one."""


class CylindricalGear(RunningGear):
    """Two rigid bogies under a body that can bounce, pitch and roll, but not sway."""

    coned = False
    falls_at = math.radians(45)
    still_speed = 2e-3
    wheelsets: list[CylindricalWheelset]

    def __init__(self, engine: Engine, vehicle: Vehicle, initial_pose: InitialPose, speed: float) -> None:
        super().__init__(Chassis(vehicle, initial_pose.gauge), engine.scale)
        self._engine = engine
        self._vehicle = vehicle
        self._mass = vehicle.laden_mass
        self._radius = vehicle.radius
        self.centring = _CENTRING * math.sqrt(engine.scale)
        """In rad/s."""
        self._preload = self.chassis.empty_body_mass * GRAVITY / 2
        names = [[axle_name(bogie, number) for number in range(vehicle.axles)] for bogie in BOGIES]
        self.wheel_links = [*names[0], *names[1]]
        self._bogies = [
            [
                (CylindricalWheelset(engine, link, place), offset)
                for link, place, offset in zip(links, places, vehicle.axle_offsets, strict=True)
            ]
            for links, places in zip(names, initial_pose.axles, strict=True)
        ]
        self.wheelsets = [wheelset for bogie in self._bogies for wheelset, _ in bogie]
        self.seats = [(0.0, 0.0)] * len(self.wheelsets)
        self.start = initial_pose.settled(vehicle, self.chassis, speed)
        self.spring_travel = max(abs(self.start.joints[f"{bogie} lift"]) for bogie in BOGIES)
        self._sides: list[tuple[float, float]] = []
        """For each bogie, its offset to the left of the rails, and that offset's rate of change."""

    def build(self) -> Body:
        self._body = body = self._engine.add_jointed(self.chassis.body(), self.chassis.links())
        springs = [f"{bogie} {joint}" for bogie in BOGIES for joint in ("lift", "roll")]
        self._frames = body.links(BOGIES)
        self._springs = body.links(springs)
        self._driven = body.links([*springs, *self.wheel_links])
        for wheelset in self.wheelsets:
            wheelset.add_rails(body)
        return body

    def spin_wheels(self, speed: float) -> None:
        for axle in self.wheel_links:
            self._body.set_joint(axle, 0.0, speed / self._radius)

    @property
    def stable_step(self) -> float:
        return self.chassis.longest_step

    def following_step(self, speed: float) -> float:
        """On a curve of radius R, a wheel runs v² t² / (2 R) off the rail along its tangent in a step t."""
        if not self.curvature:
            return math.inf
        scale = self._engine.scale
        lateral_acceleration = speed**2 * self.curvature * scale
        shortest = _CURVE_STEP if scale == 1 else _MODEL_CURVE_STEP
        return max(math.sqrt(2 * _OVERSHOOT / (lateral_acceleration + 1e-9)), shortest)

    def apply_forces(self, step: float, rolling: Rolling) -> None:
        """Each bogie, y to one side of the centre line, is centred by −(m / 2) (ω² y + 2 ω ẏ)."""
        pull, grip, _, _, _, spin_force = rolling
        radius = self._radius
        self._drive_joints(spin_force * radius / len(self.wheel_links))
        centring = self.centring
        limit = grip / 2
        for index in (0, 1):
            x, y, z = self._states[index][0]
            tx, ty, tz = self.tangents[index]
            side, drift = self._sides[index]
            across = -self._mass / 2 * centring * (centring * side + 2 * drift)
            # Here and below, comparisons stand in for min and max, whose calls would be a tenth of a step's Python.
            if across > limit:
                across = limit
            elif across < -limit:
                across = -limit
            force = pull * tx - across * ty, pull * ty + across * tx, pull * tz
            self._body.push(BOGIES[index], force, (x + radius * tz * tx, y + radius * tz * ty, z - radius))

    def apply_springs(self) -> None:
        self._drive_joints(0.0)

    def _drive_joints(self, axle_torque: float) -> None:
        """Each spring gives −preload − k x − c ẋ."""
        lift_rate, lift_damping = self.chassis.lift
        roll_rate, roll_damping = self.chassis.roll
        # Each of these starts with the joint's position and velocity.
        front_lift, front_roll, rear_lift, rear_roll = self._springs.joints()
        travel = self.spring_travel
        if not (-travel <= front_lift[0] <= travel and -travel <= rear_lift[0] <= travel):
            self.spring_travel = max(abs(front_lift[0]), abs(rear_lift[0]))
        efforts = [
            -self._preload - lift_rate * front_lift[0] - lift_damping * front_lift[1],
            -roll_rate * front_roll[0] - roll_damping * front_roll[1],
            -self._preload - lift_rate * rear_lift[0] - lift_damping * rear_lift[1],
            -roll_rate * rear_roll[0] - roll_damping * rear_roll[1],
        ]
        self._driven.drive(efforts + [axle_torque] * len(self.wheel_links))

    def read_bogies(self) -> list[LinkState]:
        return self._frames.states()

    def locate(self, bogies: Sequence[LinkState], step: float) -> str | None:
        self._states = bogies
        self.lifting = False
        self.curvature = 0.0
        derailment = None
        tangents = []
        sides = []
        for index, ((x, y, z), (qx, qy, qz, qw), _) in enumerate(bogies):
            # The bogie's forward axis.
            fx, fy, fz = 1 - 2 * (qy * qy + qz * qz), 2 * (qx * qy + qz * qw), 2 * (qx * qz - qy * qw)
            wheelsets = self._bogies[index]
            side = 0.0
            for wheelset, offset in wheelsets:
                derailment = wheelset.follow((x + offset * fx, y + offset * fy, z + offset * fz)) or derailment
                side += wheelset.side
                if wheelset.curvature > self.curvature:
                    self.curvature = wheelset.curvature
                lift = abs(wheelset.height - self._radius)
                if lift > self.wheel_lift:
                    self.wheel_lift = lift
                # An axle's middle rises half as far as one wheel does.
                if 4 * lift > self.touching_gap:
                    self.lifting = True
            side /= len(wheelsets)
            (ax, ay, az), (bx, by, bz) = wheelsets[0][0].tangent, wheelsets[-1][0].tangent
            size = math.hypot(ax + bx, ay + by, az + bz)
            tangents.append(((ax + bx) / size, (ay + by) / size, (az + bz) / size))
            sides.append((side, (side - self._sides[index][0]) / step if step < math.inf else 0.0))
        self.tangents, self._sides = tangents, sides
        return derailment

    def tread_gaps(self) -> list[tuple[float, float]]:
        gaps = []
        for wheelsets, sin_roll in zip(self._bogies, self._sin_rolls(), strict=True):
            for wheelset, _ in wheelsets:
                track = wheelset.place.track
                # A tilted axle stands on the outer edge of the lower rail's head.
                tilt = sin_roll * (track.gauge / 2 + rail_section(track.rail, self._engine.scale).head)
                lift = wheelset.height - self._radius
                gaps.append((lift + tilt, lift - tilt))
        return gaps

    def _sin_rolls(self) -> list[float]:
        return [2 * (qy * qz + qx * qw) for _, (qx, qy, qz, qw), _ in self._states]

    def tilt(self) -> float:
        return math.asin(min(max(map(abs, self._sin_rolls())), 1.0))

    def has_strayed(self, tilt: float) -> bool:
        vehicle = self._vehicle
        # A tipping car's axles swing outwards while its outer wheels are still on the rail.
        room = vehicle.wheel_width + self._radius * math.sin(tilt) + self.wheelsets[0].place.track.gauge * tilt**2
        return any(
            abs(wheelset.side) > room or wheelset.height < self._radius - vehicle.flange_height
            for wheelset in self.wheelsets
        )

    def leave_rails(self) -> None:
        for wheelset in self.wheelsets:
            wheelset.remove_rails(self._body)
            self._body.lock_joint(wheelset.link)
