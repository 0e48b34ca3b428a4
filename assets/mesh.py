"""Coloured triangle meshes, and the triangles of a shape."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.arrays import Array
from lineside.world.core.pose import rotation
from lineside.world.results.appearance import Shape

CUBE = np.array(list(product((-0.5, 0.5), repeat=3)))
"""The corners of a unit cube about the origin."""
_ROD_TURNS = {"x": rotation(pitch=np.pi / 2), "y": rotation(roll=np.pi / 2), "z": np.eye(3)}


@cache
def rgb(colour: str) -> tuple[float, float, float]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255


@dataclass(frozen=True)
class Mesh:
    """Three rows to a triangle: position, normal, colour, opacity, and how grainy the surface is."""

    rows: Array

    @classmethod
    def of(cls, triangles: Array, colour: str, normals: Array | None = None, grain: float = 0.0) -> "Mesh":
        if normals is None:
            normals = _face_normals(triangles)
        points = triangles.reshape(-1, 3)
        return cls(np.hstack((points, normals.reshape(-1, 3), np.tile((*rgb(colour), 1.0, grain), (len(points), 1)))))

    @classmethod
    def join(cls, meshes: Iterable["Mesh"]) -> "Mesh":
        return cls(np.vstack([np.empty((0, 11)), *(mesh.rows for mesh in meshes)]))

    @property
    def triangles(self) -> Array:
        return self.rows[:, :3].reshape(-1, 3, 3)

    def placed(self, at: ArrayLike = (0, 0, 0), turn: Array | None = None) -> "Mesh":
        rows = self.rows.copy()
        if turn is not None:
            rows[:, :3], rows[:, 3:6] = rows[:, :3] @ turn.T, rows[:, 3:6] @ turn.T
        rows[:, :3] += np.asarray(at)
        return Mesh(rows)


_COARSE_SIDES = 24
_SAG = 1e-4
"""Metres: the most by which a flat side falls short of the round surface that it stands for."""


def sides_for(diameter: float) -> int:
    """How many flat sides a round thing gets: a multiple of four, so that it fills its bounding box."""
    return 4 * min(max(math.ceil(math.pi * math.sqrt(diameter / (4 * _SAG)) / 4), 8), 90)


@cache
def _unit(form: str, sides: int) -> tuple[Array, Array]:
    """A solid in a unit cube, with its normals."""
    if form == "box":
        faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
        triangles = CUBE[[triangle for a, b, c, d in faces for triangle in ((a, b, c), (a, c, d))]]
        return triangles, _face_normals(triangles)
    if form == "ball":
        latitudes = np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 1)
        profile = np.column_stack((np.cos(latitudes).round(12), np.sin(latitudes))) / 2
    else:
        profile = np.array([(0, -0.5), (0.5, -0.5), (0.5, 0.5), (0, 0.5)])
    angles = np.arange(sides + 1) % sides * math.tau / sides
    rings = [np.column_stack((r * np.cos(angles), r * np.sin(angles), np.full(sides + 1, z))) for r, z in profile]
    triangles = _between(rings)
    triangles = triangles[_face_normals(triangles).any(axis=(1, 2))]
    if form == "ball":
        return triangles, triangles
    flat = _face_normals(triangles)
    normals = np.where(np.abs(flat[..., 2:]) > 1e-12, flat, triangles * (1, 1, 0))
    turn = _ROD_TURNS[form[-1]]
    return triangles @ turn.T, normals @ turn.T


@cache
def _unit_vertices(form: str, sides: int) -> Array:
    return np.unique(_unit(form, sides)[0].reshape(-1, 3), axis=0)


def _face_normals(triangles: Array) -> Array:
    faces = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return np.repeat(faces[:, None], 3, axis=1)


def _between(rings: Sequence[Array] | Array) -> Array:
    grid = np.asarray(rings)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack((a, b, c, a, c, d), axis=2).reshape(-1, 3, 3)


def _sides(shape: Shape) -> int:
    if shape.form == "box":
        return 0
    if shape.form == "ball":
        return min(sides_for(max(shape.size)), 48)
    return sides_for(max(size for axis, size in zip("xyz", shape.size, strict=True) if axis != shape.form[-1]))


def shape_triangles(shape: Shape) -> Array:
    """A shape's surface, in its part's axes."""
    if shape.form == "mesh":
        return np.reshape(shape.corners, (-1, 3, 3))
    return np.asarray(_unit(shape.form, _sides(shape))[0] * shape.size @ rotation(*shape.turn).T + shape.at)


def shape_vertices(shape: Shape) -> Array:
    """The corners of `shape_triangles`, each once."""
    if shape.form == "mesh":
        return np.unique(np.reshape(shape.corners, (-1, 3)), axis=0)
    unit = CUBE if shape.form == "box" else _unit_vertices(shape.form, _sides(shape))
    return np.asarray(unit * shape.size @ rotation(*shape.turn).T + shape.at)


def shape_mesh(shape: Shape, coarse: bool = False) -> Mesh:
    """`shape_triangles`, coloured and shaded. A `coarse` one is for seeing from afar, and is round to within 1 %."""
    if shape.form == "mesh":
        return Mesh.of(shape_triangles(shape), shape.colour)
    sides = min(_sides(shape), _COARSE_SIDES) if coarse else _sides(shape)
    mesh = solid(shape.form, shape.size, (0, 0, 0), shape.colour, sides)
    return mesh.placed(shape.at, rotation(*shape.turn))


def solid(form: str, size: ArrayLike, at: ArrayLike, colour: str, sides: int = 16, grain: float = 0.0) -> Mesh:
    """A box, a ball, or a rod along an axis (`rod-x`), filling a bounding box."""
    triangles, normals = _unit(form, sides)
    extent = np.maximum(np.asarray(size, dtype=float), 1e-9)
    return Mesh.of(triangles * extent + np.asarray(at), colour, normals / extent * extent.min(), grain)


def box(size: ArrayLike, at: ArrayLike, colour: str, grain: float = 0.0) -> Mesh:
    return solid("box", size, at, colour, grain=grain)


def skin(rings: Sequence[Array] | Array, colour: str, grain: float = 0.0) -> Mesh:
    """The surface over a row of outlines. Looking along the row, each outline runs clockwise."""
    return Mesh.of(_between(rings), colour, grain=grain)
