"""Shapes as convex pieces, in nested boxes so that distant ones can be passed over together."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lineside.assets.mesh import CUBE, shape_triangles, shape_vertices
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation
from lineside.world.results.appearance import ORIGIN, Shape

_MOST_IN_A_BOX = 32
_HALVINGS = 4
_MOST_CONVEX_TRIANGLES = 1000


def extremes(points: Array) -> tuple[Array, Array]:
    """Of each group of points, the least and the greatest of each coordinate, with a row for each axis."""
    # numpy is several times quicker over an array's first axis than over its second.
    by_point = points.transpose(1, 2, 0).copy()
    return by_point.min(axis=0), by_point.max(axis=0)


class Pieces:
    """Each piece lies within the hull of its eight `corners`. `content` gives its vertices, or finer pieces."""

    def __init__(self, corners: Array, content: Callable[[int], "Array | Pieces"]) -> None:
        self.corners = corners
        self._make_content = content
        self._contents: dict[int, Array | Pieces] = {}

    def content(self, index: int) -> "Array | Pieces":
        if index not in self._contents:
            self._contents[index] = self._make_content(index)
        return self._contents[index]

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The lowest and highest corner of each piece's box."""
        lowest, highest = extremes(self.corners)
        return lowest.T, highest.T

    @cached_property
    def radius(self) -> float:
        """About the origin."""
        return float(np.sqrt((self.corners**2).sum(axis=2).max()))

    def placed(self, pose: Pose) -> "Pieces":
        def content(index: int) -> "Array | Pieces":
            inner = self.content(index)
            return inner.placed(pose) if isinstance(inner, Pieces) else pose.apply(inner)

        return Pieces(pose.apply(self.corners), content)

    @classmethod
    def join(cls, groups: Sequence["Pieces"]) -> "Pieces":
        sources = [(group, index) for group in groups for index in range(len(group))]

        def content(number: int) -> "Array | Pieces":
            group, index = sources[number]
            return group.content(index)

        return cls(np.concatenate([group.corners for group in groups]), content)

    @classmethod
    def of(cls, shapes: Sequence[Shape]) -> "Pieces":
        boxes = np.array([(shape.size, shape.at) for shape in shapes], dtype=float)
        corners = CUBE * boxes[:, :1]
        for index, shape in enumerate(shapes):
            if shape.turn != ORIGIN and shape.form != "mesh":
                corners[index] = corners[index] @ rotation(*shape.turn).T
        corners += boxes[:, 1:]
        for index, shape in enumerate(shapes):
            # A block of a curved wall is its own best bound.
            if len(shape.corners) == 9 * 12 and len(vertices := _distinct_points(shape.corners)) == 8:
                corners[index] = vertices
        return _nested(corners, lambda index: _content(shapes[index]))


def _distinct_points(numbers: Sequence[float]) -> list[tuple[float, float, float]]:
    """For a dozen triangles, this is several times as quick as `shape_vertices`."""
    return sorted(set(zip(numbers[0::3], numbers[1::3], numbers[2::3], strict=True)))


def _content(shape: Shape) -> "Array | Pieces":
    if shape.form != "mesh" or shape.convex or _is_convex(shape):
        return shape_vertices(shape)
    triangles = shape_triangles(shape)
    return _nested(triangles[:, [0, 1, 2, 0, 1, 2, 0, 1]], lambda index: triangles[index])


def is_closed(triangles: Array) -> bool:
    """Whether a surface has an inside: every edge is shared by an even number of triangles."""
    _, numbers = np.unique(triangles.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    edges = np.sort(numbers.reshape(-1, 3)[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    edges = edges[edges[:, 0] != edges[:, 1]]
    _, counts = np.unique(edges[:, 0] * len(numbers) + edges[:, 1], return_counts=True)
    return not (counts % 2).any()


def _is_convex(shape: Shape) -> bool:
    triangles = shape_triangles(shape)
    if len(triangles) > _MOST_CONVEX_TRIANGLES:
        return False
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    heights = normals @ shape_vertices(shape).T - (normals * triangles[:, 0]).sum(axis=1, keepdims=True)
    flatness = 1e-6 * max(shape.size) * np.linalg.norm(normals, axis=1)
    one_sided = (heights.max(axis=1) <= flatness) | (heights.min(axis=1) >= -flatness)
    return bool(one_sided.all()) and is_closed(triangles)


def _nested(corners: Array, content: Callable[[int], "Array | Pieces"]) -> Pieces:
    """Gathers many pieces into a few boxes, by halving them across their longest side."""
    if len(corners) <= _MOST_IN_A_BOX:
        return Pieces(corners, content)
    middles = corners.mean(axis=1)
    groups = [np.arange(len(corners))]
    for _ in range(_HALVINGS):
        halves = []
        for group in groups:
            longest = np.ptp(middles[group], axis=0).argmax()
            halves += np.array_split(group[np.argsort(middles[group, longest], kind="stable")], 2)
        groups = halves

    def box(group: NDArray[np.intp]) -> Array:
        low, high = corners[group].min(axis=(0, 1)), corners[group].max(axis=(0, 1))
        return np.asarray(CUBE * (high - low) + (low + high) / 2)

    def inner(number: int) -> Pieces:
        group = groups[number]
        return _nested(corners[group], lambda index: content(int(group[index])))

    return Pieces(np.array([box(group) for group in groups]), inner)
