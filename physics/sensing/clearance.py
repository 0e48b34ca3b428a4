"""The least distance between what a train carries and what stands by the track.

It is measured as a loading gauge is: across the track and upwards, between boxes, as they come abreast.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lineside.physics.engine import Box
from lineside.physics.sensing.mounts import Mount
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.train import Train
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, transform, untransform, vector
from lineside.world.track.network import Track

_SWAY_ALLOWANCE = 0.06
"""At full size: how much nearer than at rest two things may come on straight track."""


@dataclass(eq=False)
class Solid:
    """A box that is square to the track, or to the car that carries it."""

    name: str
    centre: Vector
    """In the world, or in the axes of its car or bogie."""
    half: Vector
    """Half its size along each axis."""
    section: tuple[float, float]
    """Its middle at rest: to the left of the centre line, and above the rail head."""
    car: Car | None = None
    bogie: int | None = None
    track: Track | None = None
    along: Vector = (1.0, 0.0, 0.0)
    drop: Callable[[float], float] | None = None
    """How far it is lowered at a time."""
    least: float = math.inf
    """Its least clearance so far."""
    struck: Callable[[str], object] | None = None
    """Reports its own strikes, in place of the train."""

    @classmethod
    def of(cls, name: str, box: Box, mount: Mount, square: Array, section: tuple[float, float]) -> "Solid":
        """The solid around a mounted box. `square` is the rotation of the track's or the car's axes."""
        turned = square.T @ mount.pose.rotation
        _, aside, up = turned @ box.centre
        return cls(
            name,
            centre=vector(mount.pose.position + mount.pose.rotation @ box.centre),
            half=vector(np.abs(turned) @ box.size / 2),
            section=(section[0] + aside, section[1] + up),
            car=mount.car,
            along=vector(square[:, 0]),
        )

    def holds(self, other: "Solid") -> bool:
        """Whether the other always lies wholly inside this one."""
        if self.car is not other.car or self.bogie != other.bogie or self.drop or other.drop:
            return False
        if self.along != (1, 0, 0) or other.along != (1, 0, 0):
            return False
        return all(
            abs(self.centre[axis] - other.centre[axis]) + other.half[axis] <= self.half[axis] for axis in range(3)
        )


def car_solids(car: Car) -> list[Solid]:
    """A car's body, and a box around each bogie's treads and flanges on either side."""
    vehicle = car.vehicle
    (body,) = car.chassis.body().solids
    assert isinstance(body, Box)
    middle = vehicle.centre_of_mass + body.centre[2] - vehicle.lowering
    solids = [Solid(car.name, centre=body.centre, half=vector(np.divide(body.size, 2)), section=(0.0, middle), car=car)]
    wheelbase = vehicle.axle_offsets[0]
    return solids + [
        Solid(
            f"a wheel of {car.name}",
            centre=wheel.centre,
            half=(wheelbase + wheel.radius / 2, wheel.width / 2, wheel.radius),
            section=(wheel.centre[1], vehicle.radius),
            car=car,
            bogie=bogie,
        )
        for bogie in (0, 1)
        for wheel in car.chassis.wheels
    ]


def _separation(aside: float, up: float) -> float:
    """The distance in m between two rectangles, from their gaps across and upwards. Negative if they overlap."""
    return math.hypot(max(aside, 0.0), max(up, 0.0)) if max(aside, up) > 0 else max(aside, up)


class ClearanceWatch:
    """A sensor for one train and one solid by the track."""

    def __init__(
        self,
        train: Train,
        carried: Sequence[Solid],
        fixed: Solid,
        plain: bool,
        scale: float,
        strike: Callable[..., object],
    ) -> None:
        """`plain` says that the train can only pass it on straight track, so that few of its solids can matter."""
        self._train = train
        self._fixed = fixed
        self._strike = strike
        self._carried = carried
        self._plain = plain
        self._sway_allowance = _SWAY_ALLOWANCE / scale
        self._watched: dict[Car, list[Solid]] | None = None
        self._touching: set[str] = set()

    def _solids_to_watch(self) -> dict[Car, list[Solid]]:
        fixed, carried = self._fixed, self._carried
        if self._plain:
            way = self._train.cars[0].wheelsets[0].place.direction
            gaps = [
                _separation(
                    abs(way * solid.section[0] - fixed.section[0]) - solid.half[1] - fixed.half[1],
                    abs(solid.section[1] - fixed.section[1]) - solid.half[2] - fixed.half[2],
                )
                for solid in carried
            ]
            bound = max(min(gaps), 0.0) + self._sway_allowance
            carried = [s for s, gap in zip(carried, gaps, strict=True) if gap < bound or s.drop]
        watched: dict[Car, list[Solid]] = {}
        for solid in carried:
            assert solid.car
            watched.setdefault(solid.car, []).append(solid)
        return watched

    def __call__(self, start: float, end: float) -> float:
        fixed, train = self._fixed, self._train
        far = math.dist(train.cars[0].position, fixed.centre) - train.length - fixed.half[0] - fixed.half[1]
        if far > 5 * train.cars[0].vehicle.width:
            return far
        if self._watched is None:
            self._watched = self._solids_to_watch()
        nearest = math.inf
        for car, solids in self._watched.items():
            gap = math.dist(car.position, fixed.centre) - 0.6 * car.vehicle.length - 3 * car.vehicle.width
            gap -= fixed.half[0] + fixed.half[1]
            if gap <= car.run:
                gap = min(self._measure(solid, car, start, end) for solid in solids)
            nearest = min(nearest, gap)
        return nearest

    def _measure(self, solid: Solid, car: Car, start: float, end: float) -> float:
        """Records a solid's clearance if it is abreast of the fixed one. Returns how far it is from mattering, in m."""
        fixed = self._fixed
        now, before = (car.position, car.orientation), car.previous_pose
        if solid.bogie is not None:
            now, before = car.bogie_states[solid.bogie][:2], car.previous_bogie_states[solid.bogie][:2]
        x, y, z = fixed.centre
        ux, uy, uz = fixed.along
        reach = fixed.half[0] + solid.half[0]
        ax, ay, az = transform(*now, solid.centre)
        bx, by, bz = transform(*before, solid.centre)
        ahead = (ax - x) * ux + (ay - y) * uy + (az - z) * uz
        previous = (bx - x) * ux + (by - y) * uy + (bz - z) * uz
        gap = max(min(ahead, previous) - reach, -reach - max(ahead, previous))
        if gap > 0:
            return abs(ahead) - reach if abs(ahead) > reach else gap
        run = max(-fixed.half[0], min(ahead, fixed.half[0]))
        _, aside, up = untransform(*now, (x + run * ux, y + run * uy, z + run * uz))
        up += (solid.drop(end) if solid.drop else 0.0) - (fixed.drop(end) if fixed.drop else 0.0)
        distance = _separation(
            abs(aside - solid.centre[1]) - solid.half[1] - fixed.half[1],
            abs(up - solid.centre[2]) - solid.half[2] - fixed.half[2],
        )
        solid.least = min(solid.least, distance)
        fixed.least = min(fixed.least, distance)
        self._train.clearance = min(self._train.clearance, distance)
        if distance <= 0 and solid.name not in self._touching:
            self._touching.add(solid.name)
            fraction = (abs(previous) - reach) / abs(ahead - previous) if abs(previous) > reach else 1.0
            self._strike(solid, fixed, start + fraction * (end - start))
        # Only a near thing need be followed through every step.
        return 0.0 if distance < self._sway_allowance or fixed.drop or solid.drop else min(distance, reach)
