"""Solids that are rigid together, gathered so that one query covers them all."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lineside.assets.mesh import shape_triangles
from lineside.physics.solids.frames import Carried, Fixed, FramePose
from lineside.physics.solids.pieces import Pieces, is_closed
from lineside.physics.solids.solid import Solid
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, Vector, transform, vector
from lineside.world.results.appearance import ORIGIN

_SLANT = np.array([0.5377, 0.3188, 0.7806])
"""A direction that no edge of a drawn object is likely to lie along."""


class Cluster:
    """Its axes are those of its first solid's frame, moved to the middle of them all if it is `centred`."""

    def __init__(self, solids: Sequence[Solid], centred: bool = True) -> None:
        self._recentred = centred
        self.solids = solids
        self.frame = solids[0].frame
        self._latest: tuple[FramePose | None, FramePose | None] = None, None

    def _placing(self, solid: Solid) -> Pose | None:
        """The axes of a solid's shapes, in the frame's."""
        if isinstance(self.frame, Fixed) and isinstance(solid.frame, Fixed) and solid.frame is not self.frame:
            within = self.frame.inverse @ solid.frame.pose
            return within @ solid.pose if solid.pose else within
        return solid.pose

    @cached_property
    def _centred(self) -> tuple[Vector, Pieces]:
        placings = [(solid.geometry.pieces, self._placing(solid)) for solid in self.solids]
        joined = Pieces.join([pieces.placed(pose) if pose else pieces for pieces, pose in placings])
        if not self._recentred:
            return ORIGIN, joined
        points = joined.corners.reshape(-1, 3).T.copy()
        middle = (points.min(axis=1) + points.max(axis=1)) / 2
        return vector(middle), joined.placed(Pose(-middle))

    @cached_property
    def pieces(self) -> Pieces:
        return self._centred[1]

    @cached_property
    def half(self) -> Vector:
        """Half the size of its box."""
        return vector(self.pieces.bounds[1].max(axis=0))

    @cached_property
    def owners(self) -> NDArray[np.intp]:
        """For each piece, the number of its solid."""
        return np.repeat(np.arange(len(self.solids)), [len(solid.geometry.pieces) for solid in self.solids])

    @cached_property
    def gearing(self) -> float:
        """The furthest, in m, that any point of it moves for each unit of its frame's `setting`."""
        return self.frame.gearing(self._centred[0], self.pieces.radius)

    def sphere(self) -> tuple[Vector, float]:
        """The middle and radius of one that holds it, in the world. On the ground, that needs none of its pieces."""
        return self._sphere_on_ground or (self.at(1.0)[0], self.pieces.radius)

    @cached_property
    def _sphere_on_ground(self) -> tuple[Vector, float] | None:
        middle = self.frame.ground_origin
        if middle is None:
            return None
        furthest = 0.0
        for solid in self.solids:
            assert solid.frame.ground_origin
            shift = math.hypot(*solid.pose.position) if solid.pose else 0.0
            centre, radius = solid.frame.enclosing(ORIGIN, solid.geometry.radius + shift)
            furthest = max(furthest, math.dist(solid.frame.ground_origin, middle) + math.hypot(*centre) + radius)
        return middle, furthest

    @cached_property
    def _fixed_pose(self) -> FramePose | None:
        return self._from(self.frame.at(1.0)) if isinstance(self.frame, Fixed) else None

    def _from(self, pose: FramePose) -> FramePose:
        return transform(*pose, self._centred[0]), pose[1]

    def at(self, fraction: float) -> FramePose:
        """Its pose in the world, at a fraction of the last step."""
        if self._fixed_pose:
            return self._fixed_pose
        pose = self.frame.at(fraction)
        if pose != self._latest[0]:
            self._latest = pose, self._from(pose)
        assert self._latest[1]
        return self._latest[1]

    def enclosed(self, points: Array) -> Iterable[tuple[int, int]]:
        """Each solid that has one of these points inside a closed mesh, with the point's number.

        A concave mesh is met only at its surface, so this finds what starts wholly inside one.
        """
        for number, solid in enumerate(self.solids):
            for shape in solid.geometry.shapes:
                if shape.form != "mesh":
                    continue
                own = (self._placing(solid) or Pose()).inverse().apply(points + self._centred[0])
                in_box = np.flatnonzero((np.abs(own - shape.at) <= np.divide(shape.size, 2)).all(axis=1))
                if len(in_box) and is_closed(triangles := shape_triangles(shape)):
                    yield from ((number, index) for index in in_box.tolist() if _inside(own[index], triangles))


def _inside(point: Array, triangles: Array) -> bool:
    """A ray from inside a closed surface crosses it an odd number of times."""
    corners = triangles - point
    sides = np.cross(corners, np.roll(corners, -1, axis=1)) @ _SLANT
    ahead = np.sign(np.linalg.det(corners))[:, None]
    return bool((sides * ahead > 0).all(axis=1).sum() % 2)


def clusters(solids: Iterable[Solid], span: float) -> list[Cluster]:
    """Gathers solids by what carries them. On the ground, those within about `span` metres are gathered."""
    groups: dict[object, list[Solid]] = {}
    for solid in solids:
        frame = solid.frame
        key: object = frame
        if isinstance(frame, Carried):
            key = frame.car, frame.member
        elif isinstance(frame, Fixed) and solid.geometry.radius < span:
            # Off the round numbers, at which things tend to be placed.
            key = tuple(math.floor(value / span + 0.37) for value in frame.ground_origin)
        groups.setdefault(key, []).append(solid)
    return [Cluster(group) for group in groups.values()]
