"""The point of a segment, triangle or tetrahedron that is nearest to the origin, in plain floats."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lineside.world.core.pose import Vector

_FLAT = 1e-24
"""The square of the sine of an angle below which a triangle is a line."""
_ROUNDING = 1e-9
"""Metres by which a tetrahedron's weights may miss the origin."""


class Foot(NamedTuple):
    """The nearest point, its distance, and the corners that it is a weighted mean of."""

    distance: float
    point: Vector
    corners: Sequence[Vector]
    weights: Sequence[float]


def nearest_point(corners: Sequence[Vector]) -> Foot:
    """Of one to four corners. The caller knows that the last one has a share in it, so that is always kept."""
    if len(corners) == 1:
        return Foot(math.hypot(*corners[0]), corners[0], corners, (1.0,))
    projection = _PROJECTIONS[len(corners)](*corners)
    beyond: Sequence[int] = ()
    if projection:
        point, weights = projection
        if min(weights) >= 0:
            return Foot(math.hypot(*point), point, corners, weights)
        # The origin lies beyond the side that faces each corner whose weight is negative.
        beyond = [index for index, weight in enumerate(weights[:-1]) if weight < 0]
    return min(nearest_point([*corners[:index], *corners[index + 1 :]]) for index in beyond or range(len(corners) - 1))


_Projection = tuple[Vector, Sequence[float]] | None
"""The origin's foot on the line, plane or space through some corners, with its weights. None if they span none."""


def _on_line(a: Vector, b: Vector) -> _Projection:
    x, y, z = along = _minus(b, a)
    squared = _dot(along, along)
    if not squared:
        return None
    share = -_dot(a, along) / squared
    return (a[0] + share * x, a[1] + share * y, a[2] + share * z), (1 - share, share)


def _on_plane(a: Vector, b: Vector, c: Vector) -> _Projection:
    to_b, to_c = _minus(b, a), _minus(c, a)
    x, y, z = normal = _cross(to_b, to_c)
    squared = _dot(normal, normal)
    if squared <= _FLAT * _dot(to_b, to_b) * _dot(to_c, to_c):
        return None
    height = _dot(a, normal) / squared
    of_b, of_c = _dot(_cross(to_c, a), normal) / squared, _dot(_cross(a, to_b), normal) / squared
    return (height * x, height * y, height * z), (1 - of_b - of_c, of_b, of_c)


def _in_space(a: Vector, b: Vector, c: Vector, d: Vector) -> _Projection:
    to_b, to_c, to_d = _minus(b, a), _minus(c, a), _minus(d, a)
    normals = _cross(to_c, to_d), _cross(to_d, to_b), _cross(to_b, to_c)
    volume = _dot(to_b, normals[0])
    if not volume:
        return None
    of_b, of_c, of_d = (-_dot(a, normal) / volume for normal in normals)
    # The weights of a flat tetrahedron are rounding error, and do not lead back to the origin.
    missed = [a[axis] + of_b * to_b[axis] + of_c * to_c[axis] + of_d * to_d[axis] for axis in range(3)]
    if math.hypot(*missed) > _ROUNDING:
        return None
    return (0.0, 0.0, 0.0), (1 - of_b - of_c - of_d, of_b, of_c, of_d)


_PROJECTIONS: dict[int, Callable[..., _Projection]] = {2: _on_line, 3: _on_plane, 4: _in_space}


def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
