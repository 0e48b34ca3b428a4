"""The part of a swinging body that takes blows: where it is, and what it has borne."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lineside.physics.mechanisms.swing import Drive, Swing
from lineside.physics.solids.pieces import Pieces
from lineside.physics.solids.solid import Geometry, Solid
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.core.pose import vector
from lineside.world.results.appearance import Movement, Shape
from lineside.world.results.traces import Trace


@dataclass(frozen=True)
class Strength:
    """What a body bears, in SI, and what is left of it afterwards."""

    hardness: float
    breaking_force: float
    friction_when_broken: float = 0.0
    """A torque."""


class Blow(NamedTuple):
    """What has met a head: its name and role, and whether the two are meant to touch."""

    name: str
    role: str
    meant: bool


class Head:
    """The solid that a swing takes through `movement`. `trace` gets the force on it.

    `hit` is told of each blow as it starts, and `broke` of the one that breaks it.
    """

    def __init__(
        self,
        swing: Swing,
        movement: Movement,
        strength: Strength,
        clock: Clock,
        trace: Trace,
        hit: Callable[[Blow], object],
        broke: Callable[[Blow], object],
    ) -> None:
        self.swing = swing
        self.movement = movement
        self.strength = strength
        self.broken = False
        self.impact_speed = 0.0
        """The fastest that anything has met it, square to the surfaces, in m/s."""
        self.peak_force = 0.0
        self.tangled: set[str] = set()
        """The solids that it was already inside when it met them, and so could not be pushed by."""
        self.jolted_at = -math.inf
        """When it last took a sharp blow."""
        self._clock = clock
        self._trace = trace
        self._hit, self._broke = hit, broke
        trace.jump_to(0.0, 0.0)

    def take_shape(self, solid: Solid) -> None:
        """Gives it its solid, once every part has its shapes."""
        self._solid = solid

    @cached_property
    def pieces(self) -> list[Array]:
        """The vertices of each convex piece of it, at angle zero."""
        return list(_convex(self._solid.pieces))

    @cached_property
    def envelope(self) -> Pieces:
        """A box round everywhere that it can be, in the part's axes."""
        corners = self._solid.pieces.corners.reshape(-1, 3)
        angles = np.linspace(-self.swing.stroke, self.swing.stroke, 33).tolist()
        points = np.concatenate([self.turned(corners, angle) for angle in angles])
        # An arc bulges between the angles that were tried.
        bulge = self.radius * (1 - math.cos(angles[1] - angles[0])) * np.array([1.0, 0.0, 1.0])
        low, high = points.min(axis=0) - bulge, points.max(axis=0) + bulge
        return Geometry([Shape("box", vector(high - low), vector((low + high) / 2), "")]).pieces

    @cached_property
    def radius(self) -> float:
        """The furthest that a point of it moves for each radian, in m."""
        if self.movement.level:
            return abs(self.swing.pendulum.length)
        arms = self._solid.pieces.corners.reshape(-1, 3) - self.movement.pivot
        return float(np.hypot(arms[:, 0], arms[:, 2]).max())

    def turned(self, points: Array, angle: float) -> Array:
        """Points of it, in the part's axes with the swing at that angle."""
        return self.movement.pose(angle / self.swing.stroke).apply(points) if angle else points

    def leverage(self, point: Array, direction: Array, time: float) -> float:
        """How far a point of it moves in a direction for each radian, in m. Both are in the part's axes."""
        x, _, z = (point - self.movement.pivot).tolist()
        if self.movement.level:
            length, angle = self.swing.pendulum.length, self.swing.angle(time)
            x, z = length * math.sin(angle), length * math.cos(angle)
        return float(z * direction[0] - x * direction[2])

    def can_give_way(self, leverage: float) -> bool:
        """Whether a push against that `leverage` turns it, and does not only press it on a stop."""
        low, high = self.swing.stops
        angle = self.swing.latest.angle
        return angle > low if leverage > 0 else angle < high

    def _blow(self, other: Solid) -> Blow:
        return Blow(other.name, other.role, meant=self._solid.meant_to_touch(other))

    def note_blow(self, other: Solid, time: float, speed: float) -> None:
        """Takes the start of a blow, and the speed in m/s at which the two met."""
        self.impact_speed = max(self.impact_speed, speed)
        self._clock.at(time, partial(self._hit, self._blow(other)))

    def note_force(self, other: Solid, force: float, step: float, sharp: bool) -> None:
        """Takes the force of the step that the swing has just made, and breaks if that is too much."""
        swing = self.swing
        time = swing.latest.time
        self._trace.jump_to(time - step, force)
        self.peak_force = max(self.peak_force, force)
        if sharp:
            self.jolted_at = time
        if force > self.strength.breaking_force and not self.broken:
            self.broken = True
            swing.stops = -abs(swing.stroke), abs(swing.stroke)
            swing.drive = Drive(self.strength.friction_when_broken)
            self._clock.at(time, partial(self._broke, self._blow(other)))

    def note_parting(self, time: float) -> None:
        """Takes a time at which nothing touches it."""
        self._trace.jump_to(max(time, self.swing.settled_until), 0.0)


def _convex(pieces: Pieces) -> Iterator[Array]:
    for index in range(len(pieces)):
        content = pieces.content(index)
        if isinstance(content, Pieces):
            yield from _convex(content)
        else:
            yield content
