"""One vehicle on the rails.

Its running gear carries and guides it. Traction, brakes and resistance are worked out here, as explicit forces.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from lineside.assets.rails import rail_section
from lineside.physics.engine import ORIGIN, Body, Engine, LinkState
from lineside.physics.vehicle.adhesion import roll
from lineside.physics.vehicle.chassis import BODY
from lineside.physics.vehicle.running_gear import Rolling, RunningGear
from lineside.world.core.pose import Quaternion, Vector, heading_quaternion, product, transform, vector
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle

_OVERTURNED = math.radians(15)
_BUFFER_FREQUENCY = 25.0
_BALLAST_FRICTION = 0.5
_PARKED = -1e3
"""Below the rails, where a body can fall without meeting anything."""


class Motor(Protocol):
    """Drives a car's wheels, with whatever its circuit gives it."""

    inertia: float
    """As a mass at the wheels' rims."""

    longest_step: float
    """In seconds."""

    fed_since: float
    """From when its circuit has been able to start it; infinity if, when it last stood, that could not."""

    rippling: bool
    """Whether its pull follows the wave of an alternating supply."""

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

    def __init__(self, name: str, engine: Engine, vehicle: Vehicle, gear: RunningGear, speed: float) -> None:
        self.name = name
        self.vehicle = vehicle
        self.gear = gear
        self.coned = gear.coned
        self.chassis = gear.chassis
        self.wheelsets = gear.wheelsets
        self.overhang = (vehicle.length - vehicle.bogie_spacing) / 2 - vehicle.axle_offsets[0]
        """From each end axle to the end of the car, in m."""
        self.speed = speed
        """Along the rails, positive towards its front. Like all of Bullet's, it is half a step old."""
        self.wheel_angle = 0.0
        self.upset: str | None = None
        """Why it is to leave the rails in the next step, if something has forced it off them."""
        self.coupler_pull = 0.0
        self.on_rails = True
        self.motors: list[Motor] = []
        self.motor_pull = 0.0
        self.guided = False
        """Whether a shortcut moves it for the whole run, so that it has no body in Bullet."""
        self._engine = engine
        self._mass = vehicle.laden_mass
        self._radius = vehicle.radius
        self._rim_speed = speed
        self._acceleration = 0.0
        self._ground: Body | None = None
        self._driven_share = vehicle.driven_share
        self._davis = vehicle.davis_a, vehicle.davis_b, vehicle.davis_c
        self._greatest_safe_lift = vehicle.flange_height / 2
        start = gear.start
        self._joints = start.joints
        self.position, self.orientation = start.position, start.orientation
        self.bogie_states = start.bogies
        self._axles: list[tuple[Vector, Quaternion]] = []
        """Its `axle_poses`, once they have been asked for in this step."""
        self._locate(start.velocity, math.inf)
        self._begin_step()

    def _begin_step(self) -> None:
        self.previous_pose = self.position, self.orientation
        self.previous_bogie_states = self.bogie_states
        self._previous_seats = self.gear.seats
        self._previous_axles, self._axles = self._axles, []

    @cached_property
    def body(self) -> Body:
        """Made when first needed, which in a study may be never."""
        body = self.gear.build()
        # Crushing buffers: a hard contact would fling the cars apart by however deep the last step went.
        frequency = _BUFFER_FREQUENCY * math.sqrt(self._engine.scale)
        body.soften(BODY, self._mass * frequency**2, 2 * self._mass * frequency)
        self._place(body, self.gear.start.velocity, self.gear.start.angular_velocity)
        return body

    def _place(self, body: Body, velocity: Vector, angular_velocity: Vector) -> None:
        body.move(self.position, self.orientation)
        body.set_velocity(velocity, angular_velocity)
        for link, position in self._joints.items():
            body.set_joint(link, position)
        self.gear.spin_wheels(self.speed)

    @property
    def curvature(self) -> float:
        """The sharpest under any of its axles, per metre."""
        return self.gear.curvature

    @property
    def axle_poses(self) -> list[tuple[Vector, Quaternion]]:
        """Of each wheelset's centre in the world, from the front, leaving out its spin."""
        self._axles = self._axles or self._axle_poses(self.bogie_states, self.gear.seats)
        return self._axles

    @property
    def previous_axle_poses(self) -> list[tuple[Vector, Quaternion]]:
        """Its `axle_poses` as the last step began."""
        self._previous_axles = self._previous_axles or self._axle_poses(
            self.previous_bogie_states, self._previous_seats
        )
        return self._previous_axles

    def _axle_poses(
        self, bogies: Sequence[LinkState], seats: Sequence[tuple[float, float]]
    ) -> list[tuple[Vector, Quaternion]]:
        axles = [(position, turn, offset) for position, turn, _ in bogies for offset in self.vehicle.axle_offsets]
        return [
            (
                transform(position, turn, (offset, 0.0, raised)),
                product(turn, (math.sin(rolled / 2), 0.0, 0.0, math.cos(rolled / 2))),
            )
            for (position, turn, offset), (raised, rolled) in zip(axles, seats, strict=True)
        ]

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
        still = self.gear.still_speed / math.sqrt(self._engine.scale)
        if self._rim_speed:
            return False
        if self.guided:
            return not self.speed
        return all(math.hypot(*velocity) < still for _, _, velocity in (self.body.state(), *self.bogie_states))

    def doze(self, asleep: bool) -> None:
        """Puts its body to sleep in Bullet, or wakes it."""
        if not self.guided:
            self.body.doze(asleep)

    def point(self, local: Vector) -> Vector:
        """A point of the body, given from its centre of mass."""
        return transform(self.position, self.orientation, local)

    def drive(self, step: float, impulse_time: float, traction: float, brake: float, adhesion: float) -> None:
        """Sets the forces for one step. The arguments are those of `roll`."""
        # The first force makes the body.
        _ = self.body
        if self.on_rails:
            self.gear.apply_forces(step, self.roll(step, impulse_time, traction, brake, adhesion))
            return
        self.gear.apply_springs()
        for motor in self.motors:
            motor.stall()

    def roll(self, step: float, impulse_time: float, traction: float, brake: float, adhesion: float) -> Rolling:
        """Turns its wheels and motors for one step of `step` seconds, and returns what it does along the rails.

        `traction` and `brake` are impulses in N s over `impulse_time`, and the rail gives at most `adhesion` times the
        normal load.
        """
        mass = self._mass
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
        rotating_mass = self.chassis.rotating_mass
        for motor in self.motors:
            pull, friction = motor.forces(self._rim_speed, step, impulse_time)
            self.motor_pull = pull if abs(pull) > friction / 2 else 0.0
            traction += pull * impulse_time
            brake += friction * impulse_time
            rotating_mass += motor.inertia
        drag = self.resistance(abs(speed + self._acceleration * impulse_time / 2)) + self.gear.creep_resistance
        new_speed, rim_speed = roll(
            speed,
            self._rim_speed,
            mass=mass,
            rotating_mass=rotating_mass,
            push=external_force * impulse_time,
            drag=drag * impulse_time,
            traction=traction,
            brake=brake,
            grip=grip * impulse_time,
        )
        for motor in self.motors:
            motor.turned(rim_speed, rotating_mass + mass if rim_speed == new_speed else rotating_mass)
        spin_force = self.chassis.rotating_mass * (rim_speed - self._rim_speed) / step
        self._acceleration = (new_speed - speed) / impulse_time
        self._rim_speed = rim_speed
        self.wheel_angle += rim_speed * step / self._radius
        pull = (mass * (new_speed - speed) / step - external_force) / 2
        slip = rim_speed - new_speed
        return Rolling(pull, grip, (new_speed - speed) / step, rim_speed, slip, spin_force)

    def travel_error(self, step: float, impulse_time: float) -> float:
        """How far out its springs may be, in m, after `drive` gave a steady force's impulse for more than one step.

        On average that impulse comes (impulse_time − step) / 2 late, and the pitching that it starts is as late.
        """
        speed_change = self._acceleration * impulse_time
        return self.chassis.pitching_speed(speed_change) * max(impulse_time - step, 0.0) / 2

    def follow(self, step: float) -> str | None:
        """Reads the step's result. Returns why it derailed, if it just has."""
        self._begin_step()
        self.position, self.orientation, velocity = self.body.state()
        self.bogie_states = self.gear.read_bogies()
        return self._locate(velocity, step)

    def _locate(self, velocity: Vector, step: float) -> str | None:
        """Finds the car on the track, and its speed along it. Returns why it derailed, if it just has."""
        vx, vy, vz = velocity
        if not self.on_rails:
            self.speed = math.copysign(math.hypot(vx, vy, vz), self.speed)
            return None

        gear = self.gear
        derailment = gear.locate(self.bogie_states, step) or self.upset
        (ax, ay, az), (bx, by, bz) = gear.tangents
        (_, _, (ux, uy, uz)), (_, _, (wx, wy, wz)) = self.bogie_states
        bogie_speeds = (ux * ax + uy * ay + uz * az) + (wx * bx + wy * by + wz * bz)
        self.tangent = tx, ty, tz = (ax + bx) / 2, (ay + by) / 2, (az + bz) / 2
        # The body cuts across a curve, so it moves a little slower than its wheels do.
        body_speed = (vx * tx + vy * ty + vz * tz) / (tx * tx + ty * ty + tz * tz)
        self.speed = (self.chassis.body_mass * body_speed + self.chassis.bogie_mass * bogie_speeds) / self._mass
        if gear.curvature and not derailment:
            fx, fy, _ = transform((0.0, 0.0, 0.0), self.orientation, (1.0, 0.0, 0.0))
            if max(abs(fx * ay - fy * ax), abs(fx * by - fy * bx)) > math.sin(self.vehicle.swivel_limit):
                derailment = "left the rails, with a bogie turned as far as it goes"
        if derailment or gear.wheel_lift > self._greatest_safe_lift:
            return self._check_derailment(derailment)
        return None

    def stand(self) -> None:
        """Forgets its last movement."""
        self._begin_step()
        for wheelset in self.wheelsets:
            wheelset.roll(0.0)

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
        self._begin_step()
        x, y, z = self.position
        self.position = x + run * tx, y + run * ty, z + run * tz
        self.bogie_states = [
            ((x + run * tx, y + run * ty, z + run * tz), q, v) for (x, y, z), q, v in self.bogie_states
        ]
        self.speed = self._rim_speed = speed
        for wheelset in self.wheelsets:
            wheelset.roll(run)

    def carry_to(self, pose: tuple[Vector, Quaternion], bogies: list[LinkState], tangent: Vector, speed: float) -> None:
        """Ends a step out of Bullet with its body and bogies so, once its wheelsets have been moved."""
        self._begin_step()
        self.position, self.orientation = pose
        self.bogie_states = bogies
        self.tangent = tangent
        self.speed = speed
        self.gear.curvature = max([wheelset.curvature for wheelset in self.wheelsets])

    def rejoin_engine(self) -> None:
        """Puts its body back into Bullet, at the pose and speed that it has reached."""
        self._place(self.body, vector(np.multiply(self.tangent, self.speed)), ORIGIN)
        self.follow(math.inf)

    def _check_derailment(self, derailment: str | None) -> str | None:
        gear = self.gear
        tilt = gear.tilt()
        strayed = gear.has_strayed(tilt)
        reason = derailment
        if not reason and tilt > _OVERTURNED:
            reason = "overturned"
        elif not reason and strayed:
            reason = "left the rails"
        if reason and self._ground is None:
            self._add_ground()
        if derailment or strayed or tilt > gear.falls_at:
            self.on_rails = False
            gear.leave_rails()
        return reason

    def _add_ground(self) -> None:
        place = self.wheelsets[0].place
        x, y, z, heading, gradient, _ = place.station()
        self._ground = self._engine.add_ground()
        foot = z - rail_section(place.track.rail, self._engine.scale).height
        self._ground.move((x, y, foot), heading_quaternion(heading, math.atan(gradient)))
        for link in (BODY, *self.gear.wheel_links):
            self.body.pair(link, self._ground)
            self.body.roughen(link, _BALLAST_FRICTION)
