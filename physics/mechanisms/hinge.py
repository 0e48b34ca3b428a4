"""A jointed pybullet body: an arm that turns about the y axis, with a load at its tip."""

from dataclasses import dataclass

from lineside.physics.engine import ORIGIN, BodyLink, Engine
from lineside.world.core.pose import Vector


@dataclass(frozen=True)
class Pendulum:
    """A uniform arm and its load, in SI."""

    length: float
    """The tip's height above the pivot at angle zero; negative for one that hangs."""
    arm_mass: float
    load: float = 0.0
    """It is pinned at its own centre of mass, so it stays level, as a blade on parallel links does."""

    @property
    def mass_at_tip(self) -> float:
        """What a blow at the tip has to move, in kg: load + arm_mass / 3."""
        return self.load + self.arm_mass / 3

    @property
    def inertia(self) -> float:
        """About the pivot, in kg m²."""
        return self.mass_at_tip * self.length**2


class Hinge:
    """A pendulum in Bullet. It keeps no state between steps, so parts that are alike share one.

    A positive angle turns the z axis towards the x axis.
    """

    def __init__(self, engine: Engine, pendulum: Pendulum) -> None:
        self._engine = engine
        length, across = pendulum.length, (0.0, 1.0, 0.0)
        bar = pendulum.arm_mass * length**2 / 12
        links = [
            BodyLink("pivot", parent="frame", axis=across),
            BodyLink(
                "arm",
                parent="pivot",
                joint="fixed",
                at=(0.0, 0.0, length / 2),
                mass=pendulum.arm_mass,
                inertia=(bar, bar, bar),
            ),
        ]
        self._loaded = pendulum.load > 0
        if self._loaded:
            # It never turns, so its own inertia does not matter.
            spin = pendulum.inertia
            tip = 0.0, 0.0, length
            links.append(BodyLink("load", "pivot", axis=across, at=tip, mass=pendulum.load, inertia=(spin, spin, spin)))
        self._body = engine.add_jointed(BodyLink("frame"), links)
        self._joint = self._body.links(["pivot"])

    def step(
        self, angle: float, speed: float, gravity: Vector, motor: tuple[float, float], torque: float, step: float
    ) -> float:
        """Its speed in rad/s after `step` seconds, under `gravity` (m/s²) and a further `torque` (N m).

        `motor` is the speed that its drive seeks, and the most torque that the drive can give.
        """
        engine, body = self._engine, self._body
        body.set_joint("pivot", angle, speed)
        if self._loaded:
            body.set_joint("load", -angle, -speed)
        engine.set_step(step)
        body.run_motor("pivot", *motor)
        if torque:
            self._joint.drive([torque])
        engine.set_gravity(gravity)
        engine.step(step)
        engine.set_gravity(ORIGIN)
        return float(self._joint.joints()[0][1])
