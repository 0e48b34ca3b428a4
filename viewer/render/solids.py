"""Lit meshes on the graphics card, and the drawing of many at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyglet import gl

from lineside.assets.mesh import Mesh
from lineside.viewer.playback.camera import Projection
from lineside.viewer.render import shaders
from lineside.viewer.render.gpu import Program, SharedTriangles
from lineside.world.core.pose import Pose

_LAYOUT = (3, 3, 4, 1)
_UNLIT = (0.0, 0.0, 0.0, 0.0)
_UNCUT = (0.0, 0.0, 0.0, 1.0)


class Solid:
    """A mesh with its grainy triangles apart from the rest, since a texture triples what a pixel costs in software."""

    def __init__(self, mesh: Mesh) -> None:
        triangles = mesh.rows.reshape(-1, 3, sum(_LAYOUT))
        grainy = triangles[..., -1].any(axis=1)
        self.plain = None if grainy.all() else SharedTriangles(_LAYOUT, triangles[~grainy])
        self.grainy = SharedTriangles(_LAYOUT, triangles[grainy]) if grainy.any() else None
        points = mesh.rows[:, :3] if len(triangles) else np.zeros((1, 3))
        self.bounds = np.array([points.min(axis=0), points.max(axis=0)])
        """Its lowest and highest corner."""
        middle = self.bounds.mean(axis=0)
        self.sphere = np.append(middle, np.linalg.norm(points - middle, axis=1).max())
        """Its middle and its radius."""

    def delete(self) -> None:
        for triangles in filter(None, (self.plain, self.grainy)):
            triangles.delete()


class Item(NamedTuple):
    """A solid in its place."""

    solid: Solid
    pose: Pose
    opacity: float = 1.0
    glow: tuple[float, ...] = _UNLIT
    kept: tuple[float, ...] | None = None
    """A plane, relative to the eye, in front of which it is cut away."""
    coat: int = 0
    """Paint lies flush with what it covers, and a higher coat is drawn over a lower one."""


class SolidPainter:
    """Draws lists of items as one camera sees them."""

    def __init__(self) -> None:
        self._plain = Program(shaders.SOLID_VERTEX, shaders.SOLID_FRAGMENT)
        self._grainy = Program(shaders.SOLID_VERTEX, shaders.SOLID_FRAGMENT, "#define GRAINY\n")

    def begin(self, projection: Projection, visibility: float, haze: ArrayLike, grain_size: float) -> None:
        self._projection = projection
        self._grainy.use(grain_size=grain_size)
        for program in (self._plain, self._grainy):
            program.use(projection=projection.matrix, visibility=visibility, haze_in=haze)

    def paint(self, items: Sequence[Item]) -> None:
        """In their order, but for grainy surfaces: those come last, when more of them is hidden."""
        if not items:
            return
        projection = self._projection
        turns = np.array([item.pose.rotation for item in items])
        positions = np.array([item.pose.position for item in items])
        spheres = np.array([item.solid.sphere for item in items])
        centres = positions + np.einsum("nij,nj->ni", turns, spheres[:, :3])
        seen = np.flatnonzero(projection.sees(centres, spheres[:, 3])).tolist()
        models = np.zeros((len(items), 4, 4), np.float32)
        models[:, :3, :3], models[:, :3, 3], models[:, 3, 3] = turns, positions - projection.eye, 1
        gl.glEnable(gl.GL_CLIP_DISTANCE0)
        gl.glEnable(gl.GL_POLYGON_OFFSET_FILL)
        _paint(self._plain, [(row, items[row], mesh) for row in seen if (mesh := items[row].solid.plain)], models)
        _paint(self._grainy, [(row, items[row], mesh) for row in seen if (mesh := items[row].solid.grainy)], models)
        gl.glDisable(gl.GL_POLYGON_OFFSET_FILL)
        gl.glDisable(gl.GL_CLIP_DISTANCE0)


def _paint(program: Program, entries: list[tuple[int, Item, SharedTriangles]], models: NDArray[np.float32]) -> None:
    """Each entry begins with its row of `models`. Only what differs from the last is sent."""
    material = pose = coat = None
    place = program.matrix_setter("model", models)
    for row, item, triangles in entries:
        if material != (item.opacity, item.glow, item.kept):
            material = item.opacity, item.glow, item.kept
            program.use(opacity=item.opacity, glow=item.glow, kept=item.kept or _UNCUT)
        if item.pose is not pose:
            pose = item.pose
            place(row)
        if item.coat != coat:
            coat = item.coat
            gl.glPolygonOffset(-0.5 * coat, -4.0 * coat)
        triangles.draw()
