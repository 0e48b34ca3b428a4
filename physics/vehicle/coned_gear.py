"""Running gear for real track: coned wheels, and a body that can sway.

The body and the bogies are Bullet's, but the rails' forces are solved for here. Bullet's contacts have no creep, and
would not know of the forces that creep gives.
"""

import math
from collections.abc import Sequence

from lineside.physics.engine import Body, Engine, LinkState
from lineside.physics.vehicle.chassis import BOGIES
from lineside.physics.vehicle.coned_bogie import ConedBogie
from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.coned_wheelset import ConedWheelset
from lineside.physics.vehicle.creep import demand_for
from lineside.physics.vehicle.equilibrium import equilibrium
from lineside.physics.vehicle.initial_pose import InitialPose
from lineside.physics.vehicle.running_gear import Rolling, RunningGear
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import Vehicle

_STEPS_IN_A_WAVE = 8
_STEPS_IN_A_HUNT = 20
_JOINTS = ("lift", "roll", "sway", "swivel")


class ConedGear(RunningGear):
    """Two bogies that steer and hunt, under a body that can bounce, pitch, roll, sway and yaw."""

    coned = True
    falls_at = math.radians(15)
    still_speed = 2e-4
    wheelsets: list[ConedWheelset]

    def __init__(self, engine: Engine, vehicle: Vehicle, initial_pose: InitialPose, speed: float) -> None:
        self._chassis = chassis = ConedChassis(vehicle, initial_pose.gauge)
        super().__init__(chassis, engine.scale)
        self._engine = engine
        self._vehicle = vehicle
        self._front, self._rear = self._bogies = [
            ConedBogie(chassis, name, places) for name, places in zip(BOGIES, initial_pose.axles, strict=True)
        ]
        self.wheelsets = [*self._front.wheelsets, *self._rear.wheelsets]
        self.wheel_links = BOGIES
        self.start = equilibrium(chassis, self._bogies, speed)
        self.spring_travel = max(abs(self.start.joints[f"{bogie} lift"]) for bogie in BOGIES)
        self._spins = [self.start.angular_velocity] * 2
        self._weight = vehicle.laden_mass * GRAVITY
        self._longest_run = math.inf
        if chassis.conicity:
            # Klingel's wavelength of a free wheelset, than which no hunting is shorter.
            hunt = math.tau * math.sqrt(vehicle.radius * chassis.half_gauge / chassis.conicity)
            self._longest_run = hunt / _STEPS_IN_A_HUNT

    def build(self) -> Body:
        self._body = body = self._engine.add_jointed(self._chassis.body(), self._chassis.links())
        self._frames = body.links(BOGIES)
        self._joints = body.links([f"{bogie} {joint}" for bogie in BOGIES for joint in _JOINTS])
        return body

    @property
    def stable_step(self) -> float:
        return self._chassis.longest_step

    def following_step(self, speed: float) -> float:
        wave = min(self.wheelsets[0].track.shortest_wave, self.wheelsets[-1].track.shortest_wave)
        return min(wave / _STEPS_IN_A_WAVE, self._longest_run) / (abs(speed) + 1e-9)

    def apply_forces(self, step: float, rolling: Rolling) -> None:
        joints = self._joints.joints()
        self.spring_travel = max(self.spring_travel, abs(joints[0][0]), abs(joints[4][0]))
        grip = rolling.grip / self._weight, self._traction_demand(step, rolling)
        efforts = []
        for bogie, own_joints in ((self._front, joints[:4]), (self._rear, joints[4:])):
            own_efforts, force, moment = bogie.solve(step, own_joints, rolling, grip)
            efforts += own_efforts
            self._body.push(bogie.name, force, bogie.position)
            self._body.twist(bogie.name, moment)
        self._joints.drive(efforts)
        self.creep_resistance = self._front.guidance.resistance + self._rear.guidance.resistance

    def _traction_demand(self, step: float, rolling: Rolling) -> float:
        """The linear creep force along the rails, in limiting frictions. It leaves the less for steering."""
        demand = demand_for(2 * abs(rolling.pull) / rolling.grip)
        if not rolling.slip:
            return demand
        along, _, patch = self._chassis.creep
        creepage = abs(rolling.slip) * step / (patch + abs(self.wheelsets[0].run))
        return max(demand, 2 * len(self.wheelsets) * along * creepage / rolling.grip)

    def apply_springs(self) -> None:
        joints = self._joints.joints()
        front = self._front.spring_efforts(joints[:4], on_rails=False)
        rear = self._rear.spring_efforts(joints[4:], on_rails=False)
        self._joints.drive([*front, 0.0, *rear, 0.0])

    def fail_spring(self, corner: str) -> None:
        """The spring at a corner, such as `front-left`, is shorter from this instant."""
        self._chassis.failed_springs.add(corner)
        for bogie in self._bogies:
            bogie.lost_support = self._chassis.lost_support(bogie.name)

    def read_bogies(self) -> list[LinkState]:
        states, self._spins = self._frames.states_and_spins()
        return states

    def locate(self, bogies: Sequence[LinkState], step: float) -> str | None:
        front, rear = self._bogies
        for bogie, (position, turn, velocity), spin in zip(self._bogies, bogies, self._spins, strict=True):
            bogie.place(position, turn, velocity, spin)
            if step < math.inf:
                bogie.follow(step)
            else:
                bogie.support.follow(step)
        self.tangents = front.tangent, rear.tangent
        self.curvature = max([wheelset.curvature for wheelset in self.wheelsets])
        self.seats = front.support.seats() + rear.support.seats()
        self.lifting = False
        if front.support.unloaded or rear.support.unloaded:
            gaps = self.tread_gaps()
            self.wheel_lift = max(self.wheel_lift, *((left + right) / 2 for left, right in gaps))
            self.lifting = 2 * max(map(max, gaps)) > self.touching_gap
        return front.derailment or rear.derailment

    def tread_gaps(self) -> list[tuple[float, float]]:
        return self._front.support.tread_gaps() + self._rear.support.tread_gaps()

    @property
    def pinch(self) -> float:
        return max(wheelset.pinch for wheelset in self.wheelsets)

    def tilt(self) -> float:
        return math.asin(min(max(abs(wheelset.twist) for wheelset in self.wheelsets), 1.0))

    def has_strayed(self, tilt: float) -> bool:
        return any(min(gaps) > self._vehicle.flange_height for gaps in self.tread_gaps())

    def leave_rails(self) -> None:
        # A bogie that swung square to the body would put two of its joints in line, which Bullet cannot solve.
        for bogie in BOGIES:
            self._body.lock_joint(f"{bogie} swivel")
            if self._vehicle.axles > 1:
                self._body.lock_joint(bogie)
