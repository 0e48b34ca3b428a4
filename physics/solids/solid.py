"""A named rigid thing on what carries it, and the questions that can be asked of two of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lineside.assets.mesh import shape_triangles
from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.solids.frames import Carried, Fixed, Frame, FramePose
from lineside.physics.solids.pieces import Pieces
from lineside.physics.solids.sweeps import NearestSearch, Path, close_pairs, lower_bounds, relative, touch
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Movement, Shape

_FINE = 1e-6
"""Metres: how closely these questions are answered."""


@dataclass(eq=False)
class Geometry:
    """Shapes that are rigid together, in each form that they are needed in."""

    shapes: Sequence[Shape]

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces.of(self.shapes)

    @cached_property
    def radius(self) -> float:
        """Of a sphere about its origin that holds it, in m. It is loose, but much quicker to find than its pieces."""
        return max(math.hypot(*shape.at) + math.hypot(*shape.size) / 2 for shape in self.shapes)

    @cached_property
    def may_be_hollow(self) -> bool:
        """Whether it has a concave mesh, of which only the surface is among its pieces."""
        return any(shape.form == "mesh" and not shape.convex for shape in self.shapes)

    @cached_property
    def opaque_triangles(self) -> Array:
        opaque = [shape_triangles(shape) for shape in self.shapes if shape.opacity == 1]
        return np.concatenate([np.empty((0, 3, 3)), *opaque])


@dataclass(eq=False)
class Solid:
    """Shapes that move as one. `pose` places their axes in the frame's, unless the two are the same."""

    name: str
    role: str
    geometry: Geometry
    frame: Frame
    pose: Pose | None = None
    touches: tuple[str, ...] = ()

    @cached_property
    def pieces(self) -> Pieces:
        """In the frame's axes."""
        return self.geometry.pieces.placed(self.pose) if self.pose else self.geometry.pieces

    def meant_to_touch(self, other: "Solid") -> bool:
        return other.role in self.touches or self.role in other.touches


def solids_of(
    name: str, kind: str, shapes: Sequence[Shape], mount: Mount, moving: Callable[[Movement], Frame]
) -> list[Solid]:
    """A part's solid shapes, gathered by movement, role and what they touch. `moving` gives a movement's frame."""
    groups: dict[tuple[Movement | None, str, tuple[str, ...]], list[Shape]] = {}
    for shape in shapes:
        if shape.solid:
            groups.setdefault((shape.movement, shape.role or kind, shape.touches), []).append(shape)
    frames: dict[Movement, Frame] = {}
    solids = []
    for (movement, role, touches), group in groups.items():
        pose = None
        if movement:
            if movement not in frames:
                frames[movement] = moving(movement)
            frame = frames[movement]
        elif car := car_of(mount):
            frame, pose = Carried(car, mount.member), mount.pose
        else:
            frame = Fixed(mount.pose)
        solids.append(Solid(name, role, Geometry(group), frame, pose, touches))
    return solids


def step_poses(still: Frame, passing: Frame) -> list[FramePose]:
    """One frame's poses in the other's axes, at even intervals through the last step."""
    legs = max(still.legs(), passing.legs())
    return [relative(still.at(leg / legs), passing.at(leg / legs)) for leg in range(legs + 1)]


def _last_step(a: Solid, b: Solid) -> Path:
    poses = step_poses(a.frame, b.frame)
    return Path.through(np.linspace(0.0, 1.0, len(poses)).tolist(), poses)


def gap(a: Solid, b: Solid) -> float:
    """A distance in m that two solids did not come within during the last step. It is quick, for skipping work."""
    return float(lower_bounds(a.pieces, b.pieces, _last_step(a, b)).min())


def distance(a: Solid, b: Solid, fraction: float = 1.0) -> float:
    """Between two solids at a fraction of the last step, in m; negative by the depth of an overlap."""
    pose = relative(a.frame.at(fraction), b.frame.at(fraction))
    search = NearestSearch(math.inf, _FINE)
    search.over(a.pieces, b.pieces, Path.through((0.0, 1.0), (pose, pose)))
    return search.limit


def least_distance(a: Solid, b: Solid) -> tuple[float, float]:
    """The least `distance` during the last step, and the fraction of the step at which it came."""
    meeting = NearestSearch(math.inf, 10 * _FINE).over(a.pieces, b.pieces, _last_step(a, b))
    assert meeting
    return meeting.distance, meeting.time


def touching(a: Solid, b: Solid, within: float = 0.0) -> list[tuple[float, float]]:
    """The spells of the last step in which two solids were `within` a distance in m, as fractions of it, in order."""
    path = _last_step(a, b)
    spells = []
    for ours, theirs, _ in close_pairs(a.pieces, b.pieces, path, within):
        # Two convex pieces that pass in a straight line touch for one spell at most.
        first = touch(ours, theirs, path, within, _FINE)
        last = first and touch(ours, theirs, path, within, _FINE, last=True)
        if first and last:
            spells.append((first[0], max(first[0], last[0])))
            if spells[-1] == (0.0, 1.0):
                break
    merged: list[tuple[float, float]] = []
    for start, end in sorted(spells):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged
