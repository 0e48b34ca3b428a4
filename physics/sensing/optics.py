"""A bundle of rays between a lamp and a cell, and the instants at which things cut each ray."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lineside.physics.engine import RayCaster
from lineside.physics.sensing.mount_paths import MountPath, car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.solids.frames import Carried
from lineside.physics.solids.play import within_play
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.vehicles import RUNNING_GEAR
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, transform, untransform, vector
from lineside.world.schema.members import BODY

_BISECTIONS = 7
_FINER = np.arange(1, 8) / 8
"""Of the time between two casts."""
_MOST_SAMPLES = 2000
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
    """The opaque shapes of a solid."""

    solid: Solid

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """In the axes of its shapes."""
        low, high = self.solid.geometry.pieces.bounds
        return low.min(axis=0), high.max(axis=0)

    @cached_property
    def _sphere(self) -> tuple[Vector, float]:
        """One that holds it however its mechanism moves, in its frame's axes."""
        middle = np.add(*self.bounds) / 2
        if self.solid.pose:
            middle = self.solid.pose.apply(middle)
        return self.solid.frame.enclosing(vector(middle), math.dist(*self.bounds) / 2)

    @cached_property
    def radius(self) -> float:
        """About its `middle`."""
        return self._sphere[1]

    @cached_property
    def _first_middle(self) -> Vector:
        return transform(*self.solid.frame.at(1.0), self._sphere[0])

    def middle(self) -> Vector:
        """In the world, at the end of the last step."""
        frame = self.solid.frame
        return transform(*frame.at(1.0), self._sphere[0]) if frame.car else self._first_middle

    @cached_property
    def box(self) -> list[tuple[float, float]]:
        """Its least and greatest place along each of its frame's axes."""
        low, high = self.solid.pieces.bounds
        return list(zip(low.min(axis=0).tolist(), high.max(axis=0).tolist(), strict=True))

    def sweep(self, fractions: Array) -> tuple[Array, Array]:
        """Positions and rotations of its shapes' axes at some fractions of the last step."""
        positions, rotations = self.solid.frame.sweep(fractions)
        if pose := self.solid.pose:
            return positions + rotations @ pose.position, rotations @ pose.rotation
        return positions, rotations


def _near_changes(fractions: Array, cuts: NDArray[np.bool_]) -> Array:
    """More fractions at which to cast, within an aperture of wherever a ray has changed.

    A slit or a wire that is narrower than the casts are apart shows in only some of the rays that it crosses.
    """
    changed = (cuts[1:] != cuts[:-1]).any(axis=1)
    if not changed.any():
        return np.empty(0)
    near = np.convolve(changed, np.ones(5))[2:-2] > 0
    return np.asarray(fractions[:-1][near, None] + np.diff(fractions)[near, None] * _FINER).ravel()


class RayBundle:
    """Parallel rays that fill a round aperture. They run along the mount's y axis, centred on it. Sizes are in m."""

    def __init__(
        self, ray_caster: RayCaster, mount: Mount, length: float, aperture: float, solids: Sequence[Solid]
    ) -> None:
        occluders = [Occluder(solid) for solid in solids if any(s.opacity == 1 for s in solid.geometry.shapes)]
        self.gap = 0.0
        """How far the nearest thing that moves past is from touching a ray."""
        self._ray_caster = ray_caster
        self._mount = MountPath(mount)
        self._car = car_of(mount)
        self._member = mount.member
        self._aperture = aperture
        x, z = (APERTURE * aperture / 2).T
        self._rays = np.stack([np.column_stack((x, np.full(len(x), side * length / 2), z)) for side in (-1, 1)], axis=1)
        self._axis = [vector(end) for end in mount.pose.apply(self._rays[0])]
        self._reach = math.hypot(length, aperture) / 2
        self._places: dict[Occluder, float] = {}
        occluders = [occluder for occluder in occluders if not self._always_apart(occluder)]
        self._passing = [occluder for occluder in occluders if self._may_move_across(occluder.solid)]
        self.mechanisms = [occluder for occluder in self._passing if self._works_beside_it(occluder)]
        """Those that ride with it, within reach. They count towards `gap` only while they move."""
        self._settings: list[float] = []
        # What is on the beam's own carrier cuts the same rays for ever, so it is tried once.
        every = np.arange(len(APERTURE))
        now = np.ones(len(APERTURE))
        fixed = {
            occluder: self._cut_by([occluder], now, every) for occluder in occluders if occluder not in self._passing
        }
        self.standing_in_the_way = [occluder.solid.name for occluder, cut in fixed.items() if cut.any()]
        self._always_cut = np.any([np.zeros(len(every), bool), *fixed.values()], axis=0)
        self._cut = self._always_cut | self._cut_by(self._passing, now, every)

    def _may_move_across(self, solid: Solid) -> bool:
        """Whether a solid may cut other rays later than it does at the start."""
        frame = solid.frame
        if frame.mechanism or frame.car is not self._car:
            return True
        if self._car is None or frame.member == self._member:
            return False
        if self._member == BODY and solid.role in RUNNING_GEAR:
            # As for clearance, what is on the body is taken to be clear of the bogies' swing.
            return False
        return within_play(Carried(self._car, self._member), np.array(self._axis), self._aperture, solid)

    def _works_beside_it(self, occluder: Occluder) -> bool:
        frame = occluder.solid.frame
        rides = frame.car is self._car and frame.member == self._member
        return rides and math.dist(self._mount.position(), occluder.middle()) <= occluder.radius + self._reach

    def _always_apart(self, occluder: Occluder) -> bool:
        """Whether both stand on the ground, too far apart for any movement of its mechanism to bring them together."""
        frame = occluder.solid.frame
        if self._car or frame.car or not frame.mechanism:
            return False
        if math.dist(self._mount.position(), occluder.middle()) > occluder.radius + self._reach:
            return True
        # A sphere is far too roomy for a long slide.
        if (slides := frame.slides()) is None:
            return False
        ends = np.array([untransform(*frame.at(1.0), point) for point in self._axis])
        (low, high), room = np.transpose(occluder.box), slides + self._aperture
        return bool(((ends.max(axis=0) < low - room) | (ends.min(axis=0) > high + room)).any())

    def stirred(self) -> bool:
        """Whether a mechanism that rides with it has moved since it last looked."""
        return self._present_settings() != self._settings

    def _present_settings(self) -> list[float]:
        return [occluder.solid.frame.setting() for occluder in self.mechanisms]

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
                    self._places[occluder] = self._ray_caster.park(occluder.solid.geometry.opaque_triangles)
                cut[tried] = self._ray_caster.hits(self._places[occluder], ends[tried, 0], ends[tried, 1])
        return cut

    def _cuts_at(self, occluders: Sequence[Occluder], fractions: Array) -> NDArray[np.bool_]:
        """A row for each fraction of the last step, and a column for each ray."""
        count = len(APERTURE)
        cut = self._cut_by(occluders, np.repeat(fractions, count), np.tile(np.arange(count), len(fractions)))
        return np.asarray(cut.reshape(-1, count) | self._always_cut)

    def look_at(self, fraction: float) -> float:
        """Casts the rays afresh at a fraction of the last step, to sweep on from there. Returns the light then."""
        self._cut = self._cuts_at(self._close_occluders(fraction)[0], np.array([fraction]))[0]
        return self.transmitted

    def sweep(self, since: float = 0.0) -> list[tuple[float, float]]:
        """Each fraction of the last step from `since` at which a ray was cut or freed, with the light after it."""
        occluders, run = self._close_occluders(since)
        if not occluders and (self._cut == self._always_cut).all():
            return []
        count = len(APERTURE)
        fractions = np.linspace(since, 1, min(math.ceil(2 * run / self._aperture), _MOST_SAMPLES) + 2)
        cuts = np.vstack((self._cut, self._cuts_at(occluders, fractions[1:])))
        if len(between := _near_changes(fractions, cuts)):
            order = np.argsort(np.concatenate((fractions, between)))
            fractions = np.concatenate((fractions, between))[order]
            cuts = np.vstack((cuts, self._cuts_at(occluders, between)))[order]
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

    def _may_meet(self, occluder: Occluder) -> bool:
        """Whether the beam swept through its box. Plain floats: this spares numpy nearly every step."""
        frame, support = occluder.solid.frame, self._mount.support
        if frame.legs() > 1:
            return True
        first, last = frame.ends()
        early, late = self._axis, self._axis
        if support:
            early = [transform(*support.previous_pose, point) for point in self._axis]
            late = [support.point(point) for point in self._axis]
        points = [untransform(*first, point) for point in early] + [untransform(*last, point) for point in late]
        return all(
            max(places) + self._aperture >= low and min(places) - self._aperture <= high
            for places, (low, high) in zip(zip(*points, strict=True), occluder.box, strict=True)
        )

    def _close_occluders(self, since: float) -> tuple[list[Occluder], float]:
        """Those whose bounding boxes the beam swept through, and the furthest that it moved against one."""
        position = self._mount.position()
        moved = self._mount.run
        close = []
        run = 0.0
        self.gap = math.inf
        resting = () if self.stirred() else self.mechanisms
        self._settings = self._present_settings()
        for occluder in self._passing:
            gap = math.dist(position, occluder.middle()) - occluder.radius - self._reach
            if occluder not in resting:
                self.gap = min(self.gap, max(gap, 0.0))
            car = occluder.solid.frame.car
            if gap <= 1.5 * (moved + (car.run if car else 0.0)) and self._may_meet(occluder):
                ends = self._seen_from(occluder, np.array([since, 1.0]), self._rays[[0, 0]])
                low, high = occluder.bounds
                swept_low = ends.min(axis=(0, 1)) - self._aperture
                swept_high = ends.max(axis=(0, 1)) + self._aperture
                if ((swept_high >= low) & (swept_low <= high)).all():
                    close.append(occluder)
                    run = max(run, float(np.linalg.norm(ends[1] - ends[0], axis=1).max()))
        return close, run
