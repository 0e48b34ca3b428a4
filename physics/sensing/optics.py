"""A bundle of rays between a lamp and a cell, and the instants at which things cut each ray."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from lineside.physics.engine import RayCaster
from lineside.physics.sensing.mounts import Mount, blend
from lineside.physics.vehicle.car import Car
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, transform

Sweep = Callable[[Array], tuple[Array, Array]]
"""Positions and rotations at some fractions of the last step."""

_BISECTIONS = 10
_MOST_SAMPLES = 2000
_ENDS = np.array([0.0, 1.0])
# Equal areas of a unit disc. Each ray has its opposite, so an edge takes half the light as it passes the centre.
APERTURE = np.array(
    [(0.0, 0.0)]
    + [
        (radius * math.cos(turn), radius * math.sin(turn))
        for radius, count in ((math.sqrt(4 / 19), 6), (math.sqrt(13 / 19), 12))
        for turn in 0.13 + np.arange(count) * math.tau / count
    ]
)


@dataclass(eq=False)
class Occluder:
    """Something opaque."""

    name: str
    triangles: Array
    sweep: Sweep
    origin: Callable[[], Vector]
    car: Car | None
    stroke: float = 0.0
    """How far it can move from `origin` on what carries it."""

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        return self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))

    @cached_property
    def radius(self) -> float:
        return float(np.linalg.norm(self.triangles, axis=2).max()) + self.stroke

    @classmethod
    def on(cls, name: str, triangles: Array, mount: Mount) -> "Occluder":
        return cls(name, triangles, sweep=mount.sweep, origin=mount.position, car=mount.car)


def box_triangles(size: Vector, centre: Vector) -> Array:
    """Made here, not by trimesh, so that a scenario with a box but no beam need not load that."""
    corners = np.array(list(product((-0.5, 0.5), repeat=3))) * size + centre
    faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return np.asarray(corners[[triangle for a, b, c, d in faces for triangle in ((a, b, c), (a, c, d))]])


def axle_occluders(car: Car, triangles: Array) -> list[Occluder]:
    """Wheels are round, so their turning is left out."""

    def sweep(bogie: int, offset: float, fractions: Array) -> tuple[Array, Array]:
        positions, rotations = blend(car.previous_bogie_states[bogie][:2], car.bogie_states[bogie][:2], fractions)
        return positions + offset * rotations[:, :, 0], rotations

    def origin(bogie: int, offset: float) -> Vector:
        return transform(*car.bogie_states[bogie][:2], (offset, 0.0, 0.0))

    return [
        Occluder(
            f"a wheel of {car.name}",
            triangles,
            sweep=partial(sweep, bogie, offset),
            origin=partial(origin, bogie, offset),
            car=car,
        )
        for bogie in (0, 1)
        for offset in car.vehicle.axle_offsets
    ]


class RayBundle:
    """Parallel rays that fill a round aperture. They run along the mount's y axis, centred on it. Sizes are in m."""

    def __init__(
        self, ray_caster: RayCaster, mount: Mount, length: float, aperture: float, occluders: Sequence[Occluder]
    ) -> None:
        self.gap = 0.0
        """How far the nearest thing that moves past is from touching a ray."""
        self._ray_caster = ray_caster
        self._mount = mount
        self._aperture = aperture
        x, z = (APERTURE * aperture / 2).T
        self._rays = np.stack([np.column_stack((x, np.full(len(x), side * length / 2), z)) for side in (-1, 1)], axis=1)
        self._reach = math.hypot(length, aperture) / 2
        self._places: dict[Occluder, float] = {}
        self._passing = [occluder for occluder in occluders if occluder.stroke or occluder.car is not mount.car]
        # What is on the beam's own carrier cuts the same rays for ever, so it is tried once.
        every = np.arange(len(APERTURE))
        now = np.ones(len(APERTURE))
        fixed = {
            occluder: self._cut_by([occluder], now, every) for occluder in occluders if occluder not in self._passing
        }
        self.standing_in_the_way = [occluder.name for occluder, cut in fixed.items() if cut.any()]
        self._always_cut = np.any([np.zeros(len(every), bool), *fixed.values()], axis=0)
        self._cut = self._always_cut | self._cut_by(self._passing, now, every)

    @property
    def transmitted(self) -> float:
        """The fraction of the rays that got through as the last step ended."""
        return 1 - float(self._cut.mean())

    def _seen_from(self, occluder: Occluder, fractions: Array, rays: Array) -> Array:
        """Both ends of each ray, in the occluder's axes."""
        here, turn = self._mount.sweep(fractions)
        there, its_turn = occluder.sweep(fractions)
        return np.asarray((rays @ turn.transpose(0, 2, 1) + (here - there)[:, None]) @ its_turn)

    def _cut_by(self, occluders: Sequence[Occluder], fractions: Array, rays: NDArray[np.intp]) -> NDArray[np.bool_]:
        cut = np.zeros(len(rays), bool)
        for occluder in occluders:
            ends = self._seen_from(occluder, fractions, self._rays[rays])
            low, high = occluder.bounds
            in_bounds = ((ends.max(axis=1) >= low) & (ends.min(axis=1) <= high)).all(axis=1)
            tried = np.flatnonzero(~cut & in_bounds)
            if len(tried):
                if occluder not in self._places:
                    self._places[occluder] = self._ray_caster.park(occluder.triangles)
                cut[tried] = self._ray_caster.hits(self._places[occluder], ends[tried, 0], ends[tried, 1])
        return cut

    def sweep(self) -> list[tuple[float, float]]:
        """Each fraction of the last step at which a ray was cut or freed, with the fraction of light after it."""
        occluders, run = self._close_occluders()
        if not occluders and (self._cut == self._always_cut).all():
            return []
        count = len(APERTURE)
        fractions = np.linspace(0, 1, min(math.ceil(2 * run / self._aperture), _MOST_SAMPLES) + 2)
        later = self._cut_by(occluders, np.repeat(fractions[1:], count), np.tile(np.arange(count), len(fractions) - 1))
        cuts = np.vstack((self._cut, later.reshape(-1, count) | self._always_cut))
        samples, rays = np.nonzero(cuts[1:] != cuts[:-1])
        early, late = fractions[samples], fractions[samples + 1]
        becomes = cuts[samples + 1, rays]
        if len(rays):
            for _ in range(_BISECTIONS):
                middle = (early + late) / 2
                changed = self._cut_by(occluders, middle, rays) == becomes
                early = np.where(changed, early, middle)
                late = np.where(changed, middle, late)
        order = np.argsort(late, kind="stable")
        lit = count - self._cut.sum() - np.cumsum(np.where(becomes[order], 1, -1))
        self._cut = cuts[-1]
        return list(zip(late[order].tolist(), (lit / count).tolist(), strict=True))

    def _close_occluders(self) -> tuple[list[Occluder], float]:
        """Those whose bounding boxes the beam swept through, and the furthest that it moved against one."""
        position = self._mount.position()
        moved = self._mount.run
        close = []
        run = 0.0
        self.gap = math.inf
        for occluder in self._passing:
            gap = math.dist(position, occluder.origin()) - occluder.radius - self._reach
            self.gap = min(self.gap, max(gap, 0.0))
            if gap <= 1.5 * (moved + (occluder.car.run if occluder.car else 0.0)):
                ends = self._seen_from(occluder, _ENDS, self._rays[[0, 0]])
                low, high = occluder.bounds
                swept_low = ends.min(axis=(0, 1)) - self._aperture
                swept_high = ends.max(axis=(0, 1)) + self._aperture
                if ((swept_high >= low) & (swept_low <= high)).all():
                    close.append(occluder)
                    run = max(run, float(np.linalg.norm(ends[1] - ends[0], axis=1).max()))
        return close, run
