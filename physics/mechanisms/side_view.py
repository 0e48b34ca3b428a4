"""A striker and a round face as seen from the side, which foretells the spells in which Bullet has nothing to find."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from lineside.physics.engine import ORIGIN, Box, Cylinder
from lineside.world.core.pose import Quaternion, Vector, untransform

_LEAST_OVERLAP = 0.1
"""The share of the narrower one's width by which a face and a flat must overlap, for the one to ride on the other."""


class _Outline(NamedTuple):
    """All that is within `radius` of a rectangle: a box if that is nil, or a cylinder if the rectangle is."""

    x: float
    z: float
    half_length: float
    half_height: float
    radius: float


def _outline(solid: Box | Cylinder) -> _Outline:
    x, _, z = solid.centre
    if isinstance(solid, Box):
        return _Outline(x, z, solid.size[0] / 2, solid.size[2] / 2, radius=0.0)
    return _Outline(x, z, 0.0, 0.0, solid.radius)


@lru_cache(maxsize=64)
def _outlines(solids: tuple[Box | Cylinder, ...]) -> tuple[list[_Outline], list[tuple[Box, list[_Outline]]]]:
    """Those that no other hides, as a flange does its tread. Then each box, with the outlines of all but itself."""
    every = set(map(_outline, solids))
    seen = [one for one in every if not any(one[:4] == other[:4] and one.radius < other.radius for other in every)]
    boxes = [solid for solid in solids if isinstance(solid, Box)]
    return seen, [(box, [outline for outline in seen if outline != _outline(box)]) for box in boxes]


class SideView:
    """A `face` that slides along an `axis`, in the axes of `solids` that pass it steadily from a `pose`.

    Times are in seconds since that pose, and the face's `position` and `speed` are along its axis, in SI. It counts as
    clear while it is more than `margin` metres away.
    """

    def __init__(
        self,
        face: Cylinder,
        axis: Vector,
        solids: tuple[Box | Cylinder, ...],
        pose: tuple[Vector, Quaternion],
        velocity: Vector,
        margin: float,
    ) -> None:
        turn = pose[1]
        self._face = face
        self._outlines, self._boxes = _outlines(solids)
        self._middle = untransform(*pose, face.centre)
        self._axis = untransform(ORIGIN, turn, axis)
        self._velocity = untransform(ORIGIN, turn, velocity)
        ahead, _, up = untransform(ORIGIN, turn, (0.0, face.width / 2, 0.0))
        # A face that is askew shows some of its width.
        self._radius = face.radius + math.hypot(ahead, up) + margin

    def clear_for(self, time: float, position: float, speed: float) -> float:
        """How long the face is sure to stay clear of every solid, if it keeps its speed."""
        return self._clear_of(self._outlines, self._place(time, position), self._motion(speed))

    def _place(self, time: float, position: float) -> Vector:
        """Of the face's middle."""
        (x, y, z), (slide_x, slide_y, slide_z), (u, v, w) = self._middle, self._axis, self._velocity
        return x + slide_x * position - u * time, y + slide_y * position - v * time, z + slide_z * position - w * time

    def _motion(self, speed: float) -> Vector:
        """The face's velocity."""
        (slide_x, slide_y, slide_z), (u, v, w) = self._axis, self._velocity
        return slide_x * speed - u, slide_y * speed - v, slide_z * speed - w

    def _clear_of(self, outlines: Sequence[_Outline], place: Vector, motion: Vector) -> float:
        """The gap between two convex things that pass steadily never closes faster than it does at first."""
        (x, _, z), (u, _, w) = place, motion
        least = math.inf
        for middle_x, middle_z, half_length, half_height, radius in outlines:
            ahead = math.copysign(max(abs(x - middle_x) - half_length, 0.0), x - middle_x)
            above = math.copysign(max(abs(z - middle_z) - half_height, 0.0), z - middle_z)
            distance = math.hypot(ahead, above)
            gap = distance - radius - self._radius
            if gap <= 0:
                return 0.0
            closing = -(ahead * u + above * w) / distance
            if closing * least > gap:
                least = gap / closing
        return least

    @property
    def riding_speed(self) -> float:
        """The face's speed while it rides on the top of a box."""
        return self._velocity[2] / self._axis[2]

    def rides_for(self, time: float, position: float) -> float:
        """How long a face that touches is sure to stay over the top of one box, and clear of every other solid."""
        x, y, z = place = self._place(time, position)
        along, across, _ = motion = self._motion(self.riding_speed)
        width = self._face.width
        for box, others in self._boxes:
            half_width = (box.size[1] + width) / 2 - _LEAST_OVERLAP * min(box.size[1], width)
            over = min(
                _within_for(x - box.centre[0], along, box.size[0] / 2),
                _within_for(y - box.centre[1], across, half_width),
            )
            if over and z > box.centre[2] + box.size[2] / 2:
                return min(over, self._clear_of(others, place, motion))
        return 0.0


def _within_for(place: float, speed: float, limit: float) -> float:
    """How long a place that moves at this speed stays within a limit each way."""
    if abs(place) >= limit:
        return 0.0
    return (math.copysign(limit, speed) - place) / speed if speed else math.inf
