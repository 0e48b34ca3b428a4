"""One bogie on coned wheels: the springs above it, and the rails' forces beneath."""

import math
from collections.abc import Sequence
from typing import Any

from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.coned_wheelset import ConedWheelset
from lineside.physics.vehicle.creep import climbing_limit
from lineside.physics.vehicle.guidance import Guidance
from lineside.physics.vehicle.running_gear import Rolling
from lineside.physics.vehicle.support import RigidSupport, SprungSupport
from lineside.world.core.pose import Quaternion, Vector
from lineside.world.core.units import GRAVITY
from lineside.world.track.network import Place

_CLIMBING_RUN = 2.0
"""Metres at full size over which a flange's force and its wheel's load are averaged."""

Joints = Sequence[Sequence[Any]]
"""The position and velocity of its lift, roll, sway and swivel."""


class ConedBogie:
    """Every force on it but the rails' is known before a step, so theirs can be solved for. Units are SI."""

    def __init__(self, chassis: ConedChassis, name: str, places: Sequence[Place]) -> None:
        self.name = name
        self.wheelsets = [
            ConedWheelset(chassis, place, offset)
            for place, offset in zip(places, chassis.vehicle.axle_offsets, strict=True)
        ]
        self.guidance = Guidance(chassis, self.wheelsets)
        self.support = (SprungSupport if chassis.primary else RigidSupport)(chassis, self.wheelsets)
        self.derailment: str | None = None
        self.slid = 0.0
        """The swivel at which its yaw spring is slack, after its side bearers have slid."""
        self._chassis = chassis
        self._radius = chassis.vehicle.radius
        self.lost_support = chassis.lost_support(name)
        self._speeds = 0.0, 0.0, 0.0
        """Of its lift, roll and sway, in the step before the last."""
        self._climbing = [-chassis.wheel_load] * len(places)
        self._climbing_run = _CLIMBING_RUN / chassis.scale
        self._lay_axes()

    def _lay_axes(self) -> None:
        """The designed track's axes under its centre."""
        first, last = self.wheelsets[0], self.wheelsets[-1]
        (ax, ay, az), (bx, by, bz) = first.tangent, last.tangent
        size = math.hypot(ax + bx, ay + by, az + bz)
        self.tangent = tx, ty, tz = (ax + bx) / size, (ay + by) / size, (az + bz) / size
        (ax, ay, az), (bx, by, bz) = first.up, last.up
        size = math.hypot(ax + bx, ay + by, az + bz)
        self.up = ux, uy, uz = (ax + bx) / size, (ay + by) / size, (az + bz) / size
        self.left = uy * tz - uz * ty, uz * tx - ux * tz, ux * ty - uy * tx

    def spring_efforts(self, joints: Joints, on_rails: bool) -> tuple[float, float, float]:
        """What its lift, roll and sway give: −k x − c ẋ, with the preload, a failed spring and the bump stops."""
        chassis = self._chassis
        lift, roll, sway, _ = joints
        lift_speed, roll_speed, sway_speed = speeds = lift[1], roll[1], sway[1]
        # Bullet's velocities are half a step old, which would stiffen the springs. A free frame is too light in roll.
        lift_speed += (lift_speed - self._speeds[0]) / 2
        sway_speed += (sway_speed - self._speeds[2]) / 2
        if on_rails and not (chassis.primary or self.support.unloaded):
            roll_speed += (roll_speed - self._speeds[1]) / 2
        self._speeds = speeds
        lost_force, lost_moment = self.lost_support
        sideways = -chassis.sway.rate * sway[0] - chassis.sway.damping * sway_speed
        crushed = abs(sway[0]) - chassis.bump_stop
        if crushed > 0:
            sideways -= math.copysign(chassis.stop_rate * crushed, sway[0])
        return (
            lost_force - chassis.preload - chassis.lift.rate * lift[0] - chassis.lift.damping * lift_speed,
            lost_moment - chassis.roll.rate * roll[0] - chassis.roll.damping * roll_speed,
            sideways,
        )

    def _pivot(self, step: float, swivel: Sequence[Any]) -> tuple[float, float]:
        """The torque on its swivel if that goes on as it is, and how fast the torque falls with any further turn."""
        rate, damping = self._chassis.yaw
        travel = self._chassis.yaw_travel
        wound = swivel[0] - self.slid
        if abs(wound) > travel:
            wound = math.copysign(travel, wound)
            self.slid = swivel[0] - wound
        return -rate * wound - damping * swivel[1], rate / 4 + damping / (2 * step)

    def solve(
        self, step: float, joints: Joints, rolling: Rolling, grip: tuple[float, float]
    ) -> tuple[list[float], Vector, Vector]:
        """Returns the efforts at its four joints, and the rails' force and moment at its centre, for one step."""
        chassis = self._chassis
        lift, roll, sway = self.spring_efforts(joints, on_rails=True)
        pressing, free_turn = self._look_ahead(step, joints, (lift, roll, sway), rolling)
        guidance = self.guidance
        pivot = self._pivot(step, joints[3])
        guidance.solve(step, free_turn, rolling.rim_speed * step, pivot, grip)
        side, pull = guidance.force, rolling.pull
        pitching = (pull + rolling.spin_force / 2) * self._radius
        rolling_moment = side * self._radius
        load, pitch_by_loads, roll_by_loads = self.support.solve(
            step, pressing, pitching, rolling_moment, guidance.shift
        )
        if chassis.spread:
            pitching += pitch_by_loads
        rolling_moment += roll_by_loads
        self._watch_flanges(grip[0])
        yawing = guidance.moment
        # On a curve that moment would also drive the car along. What steering costs is in its resistance already.
        pull -= yawing * (self.wheelsets[0].turning + self.wheelsets[-1].turning) / 2
        (tx, ty, tz), (lx, ly, lz), (ux, uy, uz) = self.tangent, self.left, self.up
        return (
            [lift, roll, sway, pivot[0] - pivot[1] * guidance.turn],
            (pull * tx + side * lx + load * ux, pull * ty + side * ly + load * uy, pull * tz + side * lz + load * uz),
            (
                rolling_moment * tx - pitching * lx + yawing * ux,
                rolling_moment * ty - pitching * ly + yawing * uy,
                rolling_moment * tz - pitching * lz + yawing * uz,
            ),
        )

    def _look_ahead(self, step: float, joints: Joints, efforts: Vector, rolling: Rolling) -> tuple[float, float]:
        """Takes its wheelsets to where it would end the step if the rails only pulled it along.

        Returns how hard the body presses it down, and how far it would turn.
        """
        chassis = self._chassis
        lift, roll, sway = efforts
        _, (rolled, *_), (swayed, *_), (swivelled, *_) = joints
        mass = chassis.bogie_mass
        (fx, fy, fz), (ax, ay, az) = self._forward, self._across
        nx, ny, nz = fy * az - fz * ay, fz * ax - fx * az, fx * ay - fy * ax
        (tx, ty, tz), (lx, ly, lz), (ux, uy, uz) = self.tangent, self.left, self.up
        # The body's force on it, in its own axes. The drawbar force is whatever keeps it up with the car.
        drawn = mass * (rolling.acceleration + GRAVITY * tz) - rolling.pull
        upwards = (lift - sway * math.sin(rolled)) / math.cos(rolled)
        sideways = (sway - drawn * math.sin(swivelled)) / math.cos(swivelled)
        x, y, z = drawn * fx + sideways * ax, drawn * fy + sideways * ay, drawn * fz + sideways * az
        x, y, z = x + upwards * nx, y + upwards * ny, z + upwards * nz
        pressing = -(x * ux + y * uy + z * uz)
        ahead = rolling.acceleration * step
        left = ((x * lx + y * ly + z * lz) / mass - GRAVITY * lz) * step
        up = (-pressing / mass - GRAVITY * uz) * step
        (x, y, z), (vx, vy, vz), (wx, wy, wz) = self.position, self._velocity, self._spin
        position = (
            x + step * (vx + ahead * tx + left * lx + up * ux),
            y + step * (vy + ahead * ty + left * ly + up * uy),
            z + step * (vz + ahead * tz + left * lz + up * uz),
        )
        further_roll = step * step * (roll - swayed * upwards) / math.cos(swivelled) / chassis.inertia[0]
        wx, wy, wz = step * wx + further_roll * fx, step * wy + further_roll * fy, step * wz + further_roll * fz
        forward = fx + wy * fz - wz * fy, fy + wz * fx - wx * fz, fz + wx * fy - wy * fx
        across = ax + wy * az - wz * ay, ay + wz * ax - wx * az, az + wx * ay - wy * ax
        for wheelset in self.wheelsets:
            self.derailment = wheelset.look_ahead(position, forward, across) or self.derailment
        return pressing, wx * ux + wy * uy + wz * uz

    def _watch_flanges(self, friction: float) -> None:
        """A wheel climbs its rail if, over a short run, the side force on it passes Nadal's limit."""
        for index, wheelset in enumerate(self.wheelsets):
            if not wheelset.flange_force:
                self._climbing[index] = -self._chassis.wheel_load
                continue
            load = wheelset.loads[0 if wheelset.flange_force < 0 else 1]
            excess = abs(wheelset.flange_force + wheelset.side_force / 2) - climbing_limit(friction) * load
            run = abs(wheelset.run)
            self._climbing[index] += (excess - self._climbing[index]) * run / (run + self._climbing_run)
            if self._climbing[index] > 0:
                self.derailment = self.derailment or "left the rails, as a flange climbed"

    def place(self, position: Vector, turn: Quaternion, velocity: Vector, spin: Vector) -> None:
        """Takes its state in the world, and measures its wheelsets against the rails."""
        x, y, z, w = turn
        self.position, self._velocity, self._spin = position, velocity, spin
        self._forward = forward = 1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)
        self._across = across = 2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)
        for wheelset in self.wheelsets:
            wheelset.measure(position, forward, across)

    def follow(self, step: float) -> None:
        """Takes note of the step that led to its present `place`."""
        (wx, wy, wz), (ux, uy, uz) = self._spin, self.up
        self.guidance.follow(step * (wx * ux + wy * uy + wz * uz))
        self.support.follow(step)
        self._lay_axes()
