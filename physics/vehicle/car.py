"""One vehicle on the rails.

Bullet carries the weight and the flange forces. Springs, traction, brakes and resistance are applied here as
explicit forces. Treads are cylinders, so a weak force stands in for the centring that coned wheels give.
Cant, primary suspension and hunting are not modelled.
"""

import math
from functools import cached_property
from typing import Protocol

import numpy as np

from lineside.assets.rails import rail_section
from lineside.physics.engine import ORIGIN, Body, Engine, LinkGroup
from lineside.physics.vehicle.adhesion import roll
from lineside.physics.vehicle.chassis import BODY, BOGIES, Chassis, axle_name
from lineside.physics.vehicle.initial_pose import InitialPose
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.world.core.pose import Vector, heading_quaternion, transform, vector
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle

_CENTRING = 2.0
"""Radians a second, critically damped."""
_OVERTURNED = math.radians(15)
_ON_ITS_SIDE = math.radians(45)
_BUFFER_FREQUENCY = 25.0
_BALLAST_FRICTION = 0.5
_AT_REST = 2e-3
_TOUCHING_GAP = 2e-3
"""Metres, at full size. A tread that is further than this above its rail has left it."""
_PARKED = -1e3
"""Below the rails, where a body can fall without meeting anything."""


class Motor(Protocol):
    """Drives a car's wheels, with whatever its circuit gives it."""

    inertia: float
    """As a mass at the wheels' rims."""

    longest_step: float
    """In seconds."""

    def forces(self, rim_speed: float, step: float, impulse_time: float) -> tuple[float, float]:
        """Its mean pull and its friction at the rims, in N, over an `impulse_time` that starts at this rim speed."""

    def turned(self, rim_speed: float, mass: float) -> None:
        """Takes the rim speed in m/s that those forces led to, and the mass in kg that moved with the rims."""

    def stall(self) -> None:
        """Takes note that the wheels are locked."""

    def sleep_until(self, time: float) -> None:
        """Takes note that its next `impulse_time` starts no sooner than this."""

    def standing_forces(self) -> tuple[float, float, float]:
        """The least and the most pull that it will give while it stands, and its friction, in N."""


class Car:
    """One vehicle as a jointed body in Bullet. Each step, `drive` sets its forces and `follow` reads the result."""

    def __init__(self, name: str, engine: Engine, vehicle: Vehicle, initial_pose: InitialPose, speed: float) -> None:
        self.name = name
        self.vehicle = vehicle
        self.chassis = chassis = Chassis(vehicle, initial_pose.gauge)
        self.speed = speed
        """Along the rails, positive towards its front. Like all of Bullet's, it is half a step old."""
        self.wheel_angle = 0.0
        self.wheel_lift = 0.0
        """The furthest that any axle has been from its proper height."""
        self.touching_gap = _TOUCHING_GAP / engine.scale
        self.lifting = False
        """Whether a wheel has left its rail, or is about to."""
        self.upset: str | None = None
        """Why it is to leave the rails in the next step, if something has forced it off them."""
        self.coupler_pull = 0.0
        self.on_rails = True
        self.motors: list[Motor] = []
        self.motor_pull = 0.0
        self._engine = engine
        self._mass = vehicle.laden_mass
        self._radius = vehicle.radius
        self._rim_speed = speed
        self._acceleration = 0.0
        self._ground: Body | None = None
        self._driven_share = vehicle.driven_share
        self._centring = _CENTRING * math.sqrt(engine.scale)
        self._davis = vehicle.davis_a, vehicle.davis_b, vehicle.davis_c
        self._greatest_safe_lift = vehicle.flange_height / 2
        self._preload = chassis.empty_body_mass * GRAVITY / 2
        names = [[axle_name(bogie, number) for number in range(vehicle.axles)] for bogie in BOGIES]
        self._axle_names = [*names[0], *names[1]]
        self._bogies = [
            [
                (Wheelset(engine, link, place), offset)
                for link, place, offset in zip(links, places, vehicle.axle_offsets, strict=True)
            ]
            for links, places in zip(names, initial_pose.axles, strict=True)
        ]
        self.wheelsets = [wheelset for bogie in self._bogies for wheelset, _ in bogie]
        self._start = start = initial_pose.settled(vehicle, chassis, speed)
        self._joints = start.joints
        self.spring_travel = max(abs(start.joints[f"{bogie} lift"]) for bogie in BOGIES)
        self.position, self.orientation = start.position, start.orientation
        self.bogie_states = start.bogies
        self.previous_pose = self.position, self.orientation
        self.previous_bogie_states = self.bogie_states
        self._locate(start.velocity, math.inf)

    @cached_property
    def body(self) -> Body:
        """Made when first needed, which in a study may be never."""
        body = self._engine.add_jointed(self.chassis.body(), self.chassis.links())
        # Crushing buffers: a hard contact would fling the cars apart by however deep the last step went.
        frequency = _BUFFER_FREQUENCY * math.sqrt(self._engine.scale)
        body.soften(BODY, self._mass * frequency**2, 2 * self._mass * frequency)
        for wheelset in self.wheelsets:
            wheelset.add_rails(body)
        self._place(body, self._start.velocity, self._start.angular_velocity)
        return body

    @cached_property
    def _groups(self) -> tuple[LinkGroup, LinkGroup, LinkGroup]:
        """The bogies' frames, the springs, and all that is driven."""
        springs = [f"{bogie} {joint}" for bogie in BOGIES for joint in ("lift", "roll")]
        return self.body.links(BOGIES), self.body.links(springs), self.body.links([*springs, *self._axle_names])

    def _place(self, body: Body, velocity: Vector, angular_velocity: Vector) -> None:
        body.move(self.position, self.orientation)
        body.set_velocity(velocity, angular_velocity)
        for link, position in self._joints.items():
            body.set_joint(link, position)
        for axle in self._axle_names:
            body.set_joint(axle, 0.0, self.speed / self._radius)

    def resistance(self, speed: float) -> float:
        """Running resistance in N at a speed in m/s, by Davis's equation: a + b v + c v²."""
        a, b, c = self._davis
        return a + speed * (b + speed * c)

    @property
    def downhill_pull(self) -> float:
        """Gravity along the rails in N, positive towards its front: −m g sin(slope)."""
        return -self._mass * GRAVITY * self.tangent[2]

    @property
    def run(self) -> float:
        """The distance that its body moved in the last step, in m."""
        return math.dist(self.position, self.previous_pose[0])

    @property
    def at_rest(self) -> bool:
        """Whether its wheels are held and its springs are still."""
        still = _AT_REST / math.sqrt(self._engine.scale)
        if self._rim_speed:
            return False
        return all(math.hypot(*velocity) < still for _, _, velocity in (self.body.state(), *self.bogie_states))

    def point(self, local: Vector) -> Vector:
        """A point of the body, given from its centre of mass."""
        return transform(self.position, self.orientation, local)

    def drive(self, step: float, impulse_time: float, traction: float, brake: float, adhesion: float) -> None:
        """Sets the forces for one step of `step` seconds.

        `traction` and `brake` are impulses in N s over `impulse_time`, and the rail gives at most `adhesion` times the
        normal load. Each spring gives −preload − k x − c ẋ. Each bogie, y to one side of the centre line, is centred by
        −(m / 2) (ω² y + 2 ω ẏ).
        """
        chassis = self.chassis
        mass = self._mass
        lift_rate, lift_damping = chassis.lift
        roll_rate, roll_damping = chassis.roll
        _, springs, driven = self._groups
        # Each of these starts with the joint's position and velocity.
        front_lift, front_roll, rear_lift, rear_roll = springs.joints()
        # Here and below, comparisons stand in for min and max, whose calls would be a tenth of a step's Python.
        travel = self.spring_travel
        if not (-travel <= front_lift[0] <= travel and -travel <= rear_lift[0] <= travel):
            self.spring_travel = max(abs(front_lift[0]), abs(rear_lift[0]))
        efforts = [
            -self._preload - lift_rate * front_lift[0] - lift_damping * front_lift[1],
            -roll_rate * front_roll[0] - roll_damping * front_roll[1],
            -self._preload - lift_rate * rear_lift[0] - lift_damping * rear_lift[1],
            -roll_rate * rear_roll[0] - roll_damping * rear_roll[1],
        ]
        axles = len(self._axle_names)
        if not self.on_rails:
            driven.drive(efforts + [0.0] * axles)
            for motor in self.motors:
                motor.stall()
            return

        speed = self.speed
        slope = self.tangent[2]
        external_force = self.coupler_pull - mass * GRAVITY * slope
        grip = adhesion * mass * GRAVITY * math.sqrt(1 - slope * slope)
        # A driver is taken to hold the effort at the limit of adhesion.
        traction_limit = grip * impulse_time * self._driven_share
        if traction > traction_limit:
            traction = traction_limit
        elif traction < -traction_limit:
            traction = -traction_limit
        rotating_mass = chassis.rotating_mass
        for motor in self.motors:
            pull, friction = motor.forces(self._rim_speed, step, impulse_time)
            self.motor_pull = pull if abs(pull) > friction / 2 else 0.0
            traction += pull * impulse_time
            brake += friction * impulse_time
            rotating_mass += motor.inertia
        new_speed, rim_speed = roll(
            speed,
            self._rim_speed,
            mass=mass,
            rotating_mass=rotating_mass,
            push=external_force * impulse_time,
            drag=self.resistance(abs(speed + self._acceleration * impulse_time / 2)) * impulse_time,
            traction=traction,
            brake=brake,
            grip=grip * impulse_time,
        )
        for motor in self.motors:
            motor.turned(rim_speed, rotating_mass + mass if rim_speed == new_speed else rotating_mass)
        torque = chassis.rotating_mass * (rim_speed - self._rim_speed) / step * self._radius / axles
        driven.drive(efforts + [torque] * axles)
        self._acceleration = (new_speed - speed) / impulse_time
        self._rim_speed = rim_speed
        self.wheel_angle += rim_speed * step / self._radius

        along = (mass * (new_speed - speed) / step - external_force) / 2
        centring = self._centring
        radius = self._radius
        across_limit = grip / 2
        for index in (0, 1):
            x, y, z = self.bogie_states[index][0]
            (tx, ty, tz), side, drift = self._guides[index]
            across = -mass / 2 * centring * (centring * side + 2 * drift)
            if across > across_limit:
                across = across_limit
            elif across < -across_limit:
                across = -across_limit
            force = along * tx - across * ty, along * ty + across * tx, along * tz
            self.body.push(BOGIES[index], force, (x + radius * tz * tx, y + radius * tz * ty, z - radius))

    def travel_error(self, step: float, impulse_time: float) -> float:
        """How far out its springs may be, in m, after `drive` gave a steady force's impulse for more than one step.

        On average that impulse comes (impulse_time − step) / 2 late, and the pitching that it starts is as late.
        """
        speed_change = self._acceleration * impulse_time
        return self.chassis.pitching_speed(speed_change) * max(impulse_time - step, 0.0) / 2

    def follow(self, step: float) -> str | None:
        """Reads the step's result and moves the rails. Returns why it derailed, if it just has."""
        self.previous_pose = self.position, self.orientation
        self.previous_bogie_states = self.bogie_states
        self.position, self.orientation, velocity = self.body.state()
        self.bogie_states = self._groups[0].states()
        return self._locate(velocity, step)

    def _locate(self, velocity: Vector, step: float) -> str | None:
        """Finds the car on the track, and its speed along it. Returns why it derailed, if it just has."""
        vx, vy, vz = velocity
        if not self.on_rails:
            self.speed = math.copysign(math.hypot(vx, vy, vz), self.speed)
            return None

        derailment = self.upset
        self.lifting = False
        before = self._guides if step < math.inf else None
        self._guides: list[tuple[Vector, float, float]] = []
        """For each bogie: the rails' tangent, its offset to the left of them, and that offset's rate of change."""
        self.curvature = 0.0
        """The sharpest under any of its axles, per metre."""
        bogie_speeds = 0.0
        for index, ((x, y, z), (qx, qy, qz, qw), (ux, uy, uz)) in enumerate(self.bogie_states):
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
            tx, ty, tz = (ax + bx) / size, (ay + by) / size, (az + bz) / size
            drift = (side - before[index][1]) / step if before else 0.0
            self._guides.append(((tx, ty, tz), side, drift))
            bogie_speeds += ux * tx + uy * ty + uz * tz

        (ax, ay, az), (bx, by, bz) = self._guides[0][0], self._guides[1][0]
        self.tangent = tx, ty, tz = (ax + bx) / 2, (ay + by) / 2, (az + bz) / 2
        # The body cuts across a curve, so it moves a little slower than its wheels do.
        body_speed = (vx * tx + vy * ty + vz * tz) / (tx * tx + ty * ty + tz * tz)
        self.speed = (self.chassis.body_mass * body_speed + self.chassis.bogie_mass * bogie_speeds) / self._mass
        if self.curvature and not derailment:
            fx, fy, _ = transform((0.0, 0.0, 0.0), self.orientation, (1.0, 0.0, 0.0))
            if max(abs(fx * ay - fy * ax), abs(fx * by - fy * bx)) > math.sin(self.vehicle.swivel_limit):
                derailment = "left the rails, with a bogie turned as far as it goes"
        if derailment or self.wheel_lift > self._greatest_safe_lift:
            tilt = max(abs(2 * (qy * qz + qx * qw)) for _, (qx, qy, qz, qw), _ in self.bogie_states)
            return self._check_derailment(derailment, math.asin(min(tilt, 1.0)))
        return None

    def tread_gaps(self) -> list[tuple[float, float]]:
        """For each axle from the front, how far its left and right treads are above their rails, in m."""
        gaps = []
        for wheelsets, (_, (qx, qy, qz, qw), _) in zip(self._bogies, self.bogie_states, strict=True):
            sin_roll = 2 * (qy * qz + qx * qw)
            for wheelset, _ in wheelsets:
                track = wheelset.place.track
                # A tilted axle stands on the outer edge of the lower rail's head.
                tilt = sin_roll * (track.gauge / 2 + rail_section(track.rail, self._engine.scale).head)
                lift = wheelset.height - self._radius
                gaps.append((lift + tilt, lift - tilt))
        return gaps

    @property
    def slowing(self) -> bool:
        return self._acceleration * self.speed < 0

    @property
    def sliding(self) -> bool:
        """Whether its wheels are slipping or spinning on the rails."""
        return abs(self._rim_speed - self.speed) > 0.01 * abs(self.speed) + 1e-3

    def leave_engine(self) -> None:
        """Parks its body out of the way in Bullet, until `rejoin_engine` puts it back."""
        if "body" in vars(self):
            self._joints = self.body.joint_positions()
            x, y, z = self.position
            self.body.move((x, y, z + _PARKED), self.orientation)

    def move_kinematically(self, speed: float, step: float) -> None:
        """Moves it along straight track for one step, with its springs frozen."""
        tx, ty, tz = self.tangent
        run = speed * step
        self.previous_pose = self.position, self.orientation
        self.previous_bogie_states = self.bogie_states
        x, y, z = self.position
        self.position = x + run * tx, y + run * ty, z + run * tz
        self.bogie_states = [
            ((x + run * tx, y + run * ty, z + run * tz), q, v) for (x, y, z), q, v in self.bogie_states
        ]
        self.speed = self._rim_speed = speed
        for wheelset in self.wheelsets:
            wheelset.roll(run)

    def rejoin_engine(self) -> None:
        """Puts its body back into Bullet, at the pose and speed that it has reached."""
        self._place(self.body, vector(np.multiply(self.tangent, self.speed)), ORIGIN)
        self.follow(math.inf)

    def _check_derailment(self, derailment: str | None, tilt: float) -> str | None:
        vehicle = self.vehicle
        # A tipping car's axles swing outwards while its outer wheels are still on the rail.
        room = vehicle.wheel_width + self._radius * math.sin(tilt) + self.wheelsets[0].place.track.gauge * tilt**2
        strayed = any(
            abs(wheelset.side) > room or wheelset.height < self._radius - vehicle.flange_height
            for wheelset in self.wheelsets
        )
        reason = derailment
        if not reason and tilt > _OVERTURNED:
            reason = "overturned"
        elif not reason and strayed:
            reason = "left the rails"
        if reason and self._ground is None:
            self._add_ground()
        if derailment or strayed or tilt > _ON_ITS_SIDE:
            self.on_rails = False
            for wheelset in self.wheelsets:
                wheelset.remove_rails(self.body)
                self.body.lock_joint(wheelset.link)
        return reason

    def _add_ground(self) -> None:
        place = self.wheelsets[0].place
        x, y, z, heading, gradient, _ = place.station()
        self._ground = self._engine.add_ground()
        foot = z - rail_section(place.track.rail, self._engine.scale).height
        self._ground.move((x, y, foot), heading_quaternion(heading, math.atan(gradient)))
        for link in (BODY, *self._axle_names):
            self.body.pair(link, self._ground)
            self.body.roughen(link, _BALLAST_FRICTION)
