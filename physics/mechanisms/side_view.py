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
def _outlines(solids: tuple[Box | Cylinder, ...]) -> list[_Outline]:
    """Less any that another hides, as a flange does its tread."""
    outlines = set(map(_outline, solids))
    return [one for one in outlines if not any(one[:4] == other[:4] and one < other for other in outlines)]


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
        self._face, self._solids = face, solids
        self._outlines = _outlines(solids)
        self._middle = untransform(*pose, face.centre)
        self._axis = untransform(ORIGIN, turn, axis)
        self._velocity = untransform(ORIGIN, turn, velocity)
        ahead, _, up = untransform(ORIGIN, turn, (0.0, face.width / 2, 0.0))
        # A face that is askew shows some of its width.
        self._radius = face.radius + math.hypot(ahead, up) + margin

    def clear_for(self, time: float, position: float, speed: float) -> float:
        """How long the face is sure to stay clear of every solid, if it keeps its speed."""
        return self._clear_of(self._outlines, time, position, speed)

    def _clear_of(self, outlines: Sequence[_Outline], time: float, position: float, speed: float) -> float:
        """The gap between two convex things that pass steadily never closes faster than it does at first."""
        (x, _, z), (slide_x, _, slide_z), (u, _, w) = self._middle, self._axis, self._velocity
        x += slide_x * position - u * time
        z += slide_z * position - w * time
        least = math.inf
        for middle_x, middle_z, half_length, half_height, radius in outlines:
            ahead = math.copysign(max(abs(x - middle_x) - half_length, 0.0), x - middle_x)
            above = math.copysign(max(abs(z - middle_z) - half_height, 0.0), z - middle_z)
            distance = math.hypot(ahead, above)
            gap = distance - radius - self._radius
            if gap <= 0:
                return 0.0
            closing = (ahead * (u - slide_x * speed) + above * (w - slide_z * speed)) / distance
            if closing * least > gap:
                least = gap / closing
        return least

    @property
    def riding_speed(self) -> float:
        """The face's speed while it rides on the top of a box."""
        return self._velocity[2] / self._axis[2]

    def rides_for(self, time: float, position: float) -> float:
        """How long a face that touches is sure to stay over the top of one box, and clear of every other solid."""
        speed = self.riding_speed
        x, y, z = (
            middle + slide * position - passing * time
            for middle, slide, passing in zip(self._middle, self._axis, self._velocity, strict=True)
        )
        along, across = (
            slide * speed - passing for slide, passing in zip(self._axis[:2], self._velocity, strict=False)
        )
        for box in self._solids:
            if isinstance(box, Box) and z > box.centre[2] + box.size[2] / 2:
                width = self._face.width
                half_width = (box.size[1] + width) / 2 - _LEAST_OVERLAP * min(box.size[1], width)
                over = min(
                    _within_for(x - box.centre[0], along, box.size[0] / 2),
                    _within_for(y - box.centre[1], across, half_width),
                )
                if over:
                    others = [outline for outline in self._outlines if outline != _outline(box)]
                    return min(over, self._clear_of(others, time, position, speed))
        return 0.0


def _within_for(place: float, speed: float, limit: float) -> float:
    """How long a place that moves at this speed stays within a limit each way."""
    if abs(place) >= limit:
        return 0.0
    return (math.copysign(limit, speed) - place) / speed if speed else math.inf
