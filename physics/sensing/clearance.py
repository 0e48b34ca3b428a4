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
    section: tuple[float, float]
    """Its middle at rest: to the left of the centre line, and above the rail head."""
    car: Car | None = None
    bogie: int | None = None
    track: Track | None = None
    along: Vector = (1.0, 0.0, 0.0)
    drop: Callable[[float], float] | None = None
    """How far it is lowered at a time."""
    least: float = math.inf
    struck: Callable[[str], object] | None = None
    """Reports its own strikes, in place of the train."""

    @classmethod
    def of(cls, name: str, box: Box, mount: Mount, square: Array, section: tuple[float, float]) -> "Solid":
        turned = square.T @ mount.pose.rotation
        _, aside, up = turned @ box.centre
        return cls(
            name,
            vector(mount.pose.position + mount.pose.rotation @ box.centre),
            vector(np.abs(turned) @ box.size / 2),
            (section[0] + aside, section[1] + up),
            mount.car,
            along=vector(square[:, 0]),
        )

    def holds(self, other: "Solid") -> bool:
        together = self.car is other.car and self.bogie == other.bogie and not (self.drop or other.drop)
        pairs = zip(self.centre, other.centre, self.half, other.half, strict=True)
        return together and self.along == other.along == (1, 0, 0) and all(abs(a - b) + h <= g for a, b, g, h in pairs)


def car_solids(car: Car) -> list[Solid]:
    vehicle, (body,) = car.vehicle, car.chassis.body().solids
    assert isinstance(body, Box)
    middle = vehicle.centre_of_mass + body.centre[2] - vehicle.lowering
    solids = [Solid(car.name, body.centre, vector(np.divide(body.size, 2)), (0.0, middle), car)]
    wheelbase = vehicle.axle_offsets[0]
    return solids + [
        Solid(
            f"a wheel of {car.name}",
            wheel.centre,
            (wheelbase + wheel.radius / 2, wheel.width / 2, wheel.radius),
            (wheel.centre[1], vehicle.radius),
            car,
            bogie,
        )
        for bogie in (0, 1)
        for wheel in car.chassis.wheels
    ]


def _apart(aside: float, up: float) -> float:
    """Negative where they overlap."""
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
        self._train, self._fixed, self._strike = train, fixed, strike
        self._carried, self._plain, self._sway_allowance = carried, plain, _SWAY_ALLOWANCE / scale
        self._watched: dict[Car, list[Solid]] | None = None
        self._touching: set[str] = set()

    def _choose(self) -> dict[Car, list[Solid]]:
        fixed, carried = self._fixed, self._carried
        if self._plain:
            way = self._train.cars[0].wheelsets[0].place.direction
            gaps = [
                _apart(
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
            self._watched = self._choose()
        nearest = math.inf
        for car, solids in self._watched.items():
            gap = math.dist(car.position, fixed.centre) - 0.6 * car.vehicle.length - 3 * car.vehicle.width
            gap -= fixed.half[0] + fixed.half[1]
            nearest = min(
                nearest, gap if gap > car.run else min(self._gauge(solid, car, start, end) for solid in solids)
            )
        return nearest

    def _gauge(self, solid: Solid, car: Car, start: float, end: float) -> float:
        """Returns how far it is from being abreast."""
        fixed = self._fixed
        now, before = (car.position, car.orientation), car.previous_pose
        if solid.bogie is not None:
            now, before = car.bogie_states[solid.bogie][:2], car.previous_bogie_states[solid.bogie][:2]
        (x, y, z), (ux, uy, uz), reach = fixed.centre, fixed.along, fixed.half[0] + solid.half[0]
        (ax, ay, az), (bx, by, bz) = transform(*now, solid.centre), transform(*before, solid.centre)
        ahead, previous = (ax - x) * ux + (ay - y) * uy + (az - z) * uz, (bx - x) * ux + (by - y) * uy + (bz - z) * uz
        if (gap := max(min(ahead, previous) - reach, -reach - max(ahead, previous))) > 0:
            return abs(ahead) - reach if abs(ahead) > reach else gap
        run = max(-fixed.half[0], min(ahead, fixed.half[0]))
        _, aside, up = untransform(*now, (x + run * ux, y + run * uy, z + run * uz))
        up += (solid.drop(end) if solid.drop else 0.0) - (fixed.drop(end) if fixed.drop else 0.0)
        distance = _apart(
            abs(aside - solid.centre[1]) - solid.half[1] - fixed.half[1],
            abs(up - solid.centre[2]) - solid.half[2] - fixed.half[2],
        )
        solid.least, fixed.least = min(solid.least, distance), min(fixed.least, distance)
        self._train.clearance = min(self._train.clearance, distance)
        if distance <= 0 and solid.name not in self._touching:
            self._touching.add(solid.name)
            fraction = (abs(previous) - reach) / abs(ahead - previous) if abs(previous) > reach else 1.0
            self._strike(solid, fixed, start + fraction * (end - start))
        # Only a near thing need be followed through every step.
        return 0.0 if distance < self._sway_allowance or fixed.drop or solid.drop else min(distance, reach)
