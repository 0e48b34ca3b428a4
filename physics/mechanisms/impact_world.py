"""A small pybullet world in which one passing solid at a time strikes one sprung one.

An impact lasts a millisecond. Stepping a whole train that finely would cost a hundred times more, and a pedal is too
light to disturb a car. So the striker follows the path that it swept in the trains' step, and only the pair is stepped.
"""

import math

import numpy as np

from lineside.physics.engine import ORIGIN, BodyLink, Box, Cylinder, Engine
from lineside.physics.mechanisms.hinge import Hinge, Pendulum
from lineside.world.core.pose import Quaternion, Vector

_IMMOVABLE = 1e9
_CONTACT_TOLERANCE = 1.25e-5
"""How far below a cylinder's nearest point Bullet may place a contact, in its own metres. It is fitted above the most
that was seen with radii from 80 mm to 50 m, which was 1e-5."""
_NOTICE = 1e-3
"""Bullet takes note of two solids once their gap is under this share of the smaller one's size."""
_LARGEST_STRIKER = 2.0
"""The size of a wheelset, in Bullet's own metres."""


class ImpactPair:
    """A solid that slides along one axis, and the solids that strike it, in the first one's axes.

    It keeps no state between steps, so parts that are alike share one.
    """

    def __init__(
        self,
        engine: Engine,
        struck: Cylinder,
        axis: Vector,
        mass: float,
        strikers: tuple[Box | Cylinder, ...],
        rate: float,
    ) -> None:
        self.margin = _NOTICE * min(3 * struck.radius + struck.width, _LARGEST_STRIKER / engine.scale)
        """A gap, in m, across which the two are nothing to Bullet."""
        self._engine = engine
        self._axis = axis
        link = BodyLink(
            "struck", parent="frame", joint="slide", axis=axis, mass=mass, inertia=(mass, mass, mass), solids=(struck,)
        )
        self._struck = engine.add_jointed(BodyLink("frame"), [link])
        self._joint = self._struck.links(["struck"])
        # Critically damped, so that nothing bounces.
        self._struck.soften("struck", rate, 2 * (rate * mass) ** 0.5)
        self._striker = engine.add_jointed(
            BodyLink("striker", mass=_IMMOVABLE, inertia=(_IMMOVABLE,) * 3, solids=strikers), []
        )
        self._struck.pair("struck", self._striker, "striker")

    def step(
        self,
        position: float,
        speed: float,
        force: float,
        pose: tuple[Vector, Quaternion],
        velocity: Vector,
        step: float,
    ) -> tuple[float, float]:
        """The struck solid's position (m) and speed (m/s) after `step` seconds under `force` (N).

        `pose` and `velocity` are the striker's.
        """
        self._striker.move(*pose)
        self._striker.set_velocity(velocity, ORIGIN)
        self._struck.set_joint("struck", position, speed)
        self._joint.drive([force])
        self._engine.step(step)
        after = self._joint.joints()[0]
        return after[0], after[1]

    def approach_speed(self, velocity: Vector) -> float:
        """The speed, in m/s, at which the struck solid had to give way in the last step.

        It is (v · n) / (axis · n), for the striker's velocity v and the contact's normal n.
        """
        normal = self._struck.contact_normal(self._striker)
        return float(np.dot(velocity, normal) / max(np.dot(self._axis, normal), 0.05))

    def approach_speed_error(self, velocity: Vector, radius: float, step: float) -> float:
        """How far out `approach_speed` may be, in m/s, if the struck solid is a cylinder of this `radius` (m).

        Bullet's normal is out by up to √(2 tolerance / radius), and the true one turns by up to |v| step / radius
        in the step in which the two meet. Each radian is worth |v| / (axis · n)².
        """
        speed = math.hypot(*velocity)
        angle = math.sqrt(2 * _CONTACT_TOLERANCE / (radius * self._engine.scale)) + speed * step / radius
        normal = self._struck.contact_normal(self._striker)
        return speed * angle / max(float(np.dot(self._axis, normal)), 0.05) ** 2


class ImpactWorld:
    """A weightless Bullet world that holds an `ImpactPair` for each kind of impact, and a `Hinge` for each pendulum."""

    def __init__(self, scale: float) -> None:
        self._engine = Engine(scale, weightless=True)
        self._pairs: dict[object, ImpactPair] = {}
        self._hinges: dict[Pendulum, Hinge] = {}

    def pair(
        self, struck: Cylinder, axis: Vector, mass: float, strikers: tuple[Box | Cylinder, ...], rate: float
    ) -> ImpactPair:
        """The pair for these solids, made when first asked for. `mass` is in kg, and the contact's `rate` in N/m."""
        key = struck, axis, mass, strikers, rate
        if key not in self._pairs:
            self._pairs[key] = ImpactPair(self._engine, struck, axis=axis, mass=mass, strikers=strikers, rate=rate)
        return self._pairs[key]

    def hinge(self, pendulum: Pendulum) -> Hinge:
        """The jointed body for this pendulum, made when first asked for."""
        if pendulum not in self._hinges:
            self._hinges[pendulum] = Hinge(self._engine, pendulum)
        return self._hinges[pendulum]

    def close(self) -> None:
        self._engine.close()
