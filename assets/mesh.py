"""Coloured triangle meshes, put together from trimesh's solids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.arrays import Array
from lineside.world.core.pose import rotation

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
            faces = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
            normals = np.repeat(faces[:, None], 3, axis=1)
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


@cache
def _unit(form: str, sides: int) -> tuple[Array, Array]:
    """A solid in a unit cube, with its normals."""
    import trimesh

    if form == "ball":
        triangles = np.array(trimesh.creation.icosphere(1 if sides < 12 else 2, 0.5).triangles)
        return triangles, triangles
    solid = trimesh.creation.box() if form == "box" else trimesh.creation.cylinder(0.5, 1.0, sections=sides)
    triangles, normals = np.array(solid.triangles), np.repeat(solid.face_normals[:, None], 3, axis=1)
    if form == "box":
        return triangles, normals
    normals = np.where(np.abs(normals[..., 2:]) > 0.5, normals, triangles * (1, 1, 0))
    turn = _ROD_TURNS[form[-1]]
    return triangles @ turn.T, normals @ turn.T


def solid(form: str, size: ArrayLike, at: ArrayLike, colour: str, sides: int = 16, grain: float = 0.0) -> Mesh:
    """A box, a ball, or a rod along an axis (`rod-x`), filling a bounding box."""
    triangles, normals = _unit(form, sides)
    extent = np.maximum(np.asarray(size, dtype=float), 1e-9)
    return Mesh.of(triangles * extent + np.asarray(at), colour, normals / extent * extent.min(), grain)


def box(size: ArrayLike, at: ArrayLike, colour: str, grain: float = 0.0) -> Mesh:
    return solid("box", size, at, colour, grain=grain)


def hull(points: ArrayLike, colour: str) -> Mesh:
    import trimesh

    return Mesh.of(np.array(trimesh.convex.convex_hull(points).triangles), colour)


def skin(rings: Sequence[Array] | Array, colour: str, grain: float = 0.0) -> Mesh:
    """The surface over a row of outlines. Looking along the row, each outline runs clockwise."""
    grid = np.asarray(rings)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return Mesh.of(np.stack((a, b, c, a, c, d), axis=2).reshape(-1, 3, 3), colour, grain=grain)
