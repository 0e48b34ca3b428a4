"""Chooses what of the landscape to draw, and builds it as it comes into view, so a long line costs no more."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lineside.assets.mesh import Mesh
from lineside.assets.scenery import roads
from lineside.assets.scenery.layout import Role
from lineside.assets.scenery.plot import Plot
from lineside.viewer.landscape import LENGTH, TREES_TO, Landscape, Layer, barrier_angle
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.gpu import Triangles
from lineside.viewer.render.shaders import SOLID_LAYOUT
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.scene import Scene

_SMALLEST_SLEEPER = 1.1
"""In pixels from one to the next; any finer and they would shimmer."""
_FINE_DETAIL = 16.0
"""Pixels to a full-size metre, at which a rail's head is one pixel wide."""
_LEAST_DETAIL: dict[Role, float] = {"wire": 7.0, "slender": 2.0}
"""The pixels to a full-size metre under which these are too thin to see."""
_CLOSE_UP = 5.5
"""Metres at full size. A picture that is less tall than this at its subject must be clear all over."""
_UNDERGROUND_SIGHT = 170.0
_MOST_KEPT = 600

Placed = tuple[Triangles, Pose]


class _Piece(NamedTuple):
    role: Role
    triangles: Triangles
    bounds: Array
    """Its lowest and highest corner, in its plot's axes."""


class _Built(NamedTuple):
    plot: Plot
    pieces: list[_Piece]
    barrier: Triangles | None


def _sight_lines(projection: Projection, close_up: bool) -> Array:
    """From the eye to its subject, and in a close-up to points all over the picture at the subject's depth."""
    ahead = projection.target - projection.eye
    if not close_up:
        return ahead[None]
    half = np.array(projection.rect[2:]) / 2 / projection.focal * np.linalg.norm(ahead)
    grid = np.array([(across, up) for across in (-0.8, 0, 0.8) for up in (-0.8, 0, 0.8)])
    return np.asarray(ahead + (grid * half) @ projection.axes[:, :2].T)


def _meets(bounds: Array, eye: Array, lines: Array) -> bool:
    """Whether any of the lines from the eye runs through a box before it ends."""
    shares = np.sort((bounds[:, None] - eye) / (lines + 1e-12), axis=0)
    return bool((np.maximum(shares[0].max(axis=1), 0) < np.minimum(shares[1].min(axis=1), 1)).any())


class Scenery:
    """The meshes of a scene's track, trees, scenery and baseboard, on the graphics card."""

    def __init__(self, scene: Scene) -> None:
        self.land = Landscape(scene)
        self._layers: dict[tuple[int, Layer, bool], Placed] = {}
        self._lots: dict[int, _Built] = {}
        self._board: Triangles | None = None
        self._uploaded: list[Triangles] = []

    def sight(self, projection: Projection, underground: bool) -> float:
        """The distance at which things are lost in haze, or in the dark."""
        if not underground:
            return projection.far
        distance = float(np.linalg.norm(projection.target - projection.eye))
        return max(_UNDERGROUND_SIGHT * self.land.unit, 5 * distance)

    def visible(self, frame: Frame, projection: Projection, underground: bool) -> Iterator[Placed]:
        """Nearest first, which lets the depth test skip what is hidden."""
        if len(self._uploaded) > _MOST_KEPT:
            self.delete()
        sight = self.sight(projection, underground) if underground else np.inf
        yield from self._track(projection, sight, wooded=not underground)
        if self.land.lots:
            yield from self._features(frame, projection, sight, underground)
        if self._board is None and (board := self.land.baseboard()):
            self._board = self._upload(board)
        if self._board:
            yield self._board, Pose()

    def _track(self, projection: Projection, sight: float, wooded: bool) -> Iterator[Placed]:
        middles, unit = self.land.middles, self.land.unit
        distances = np.linalg.norm(middles - projection.eye, axis=1)
        seen = projection.sees(middles, 0.6 * LENGTH * unit + float(np.ptp(middles[:, 2]) if len(middles) else 0))
        near = projection.sees(middles, (TREES_TO + LENGTH) * unit) & (distances < sight + LENGTH * unit)
        for index in sorted(np.flatnonzero(near).tolist(), key=lambda index: distances[index]):
            if seen[index]:
                pixels_a_metre = unit * projection.focal / distances[index]
                far = pixels_a_metre < _FINE_DETAIL and distances[index] > 1.5 * LENGTH * unit
                if 0.6 * pixels_a_metre > 3 * _SMALLEST_SLEEPER:
                    yield self._layer(index, "sleepers", far)
                yield self._layer(index, "track", far)
            if wooded and distances[index] < 600 * unit:
                yield self._layer(index, "trees")

    def _features(self, frame: Frame, projection: Projection, sight: float, underground: bool) -> Iterator[Placed]:
        land = self.land
        distances = np.maximum(np.linalg.norm(land.centres - projection.eye, axis=1) - land.radii, 1e-6)
        subject = float(np.linalg.norm(projection.target - projection.eye))
        close_up = subject * projection.rect.height / projection.focal < _CLOSE_UP * land.unit
        lines = _sight_lines(projection, close_up)
        hidden: tuple[Role, ...] = ("bulk", "hill", "slender", "wire") if close_up else ("bulk", "hill")
        seen = np.flatnonzero(projection.sees(land.centres, land.radii) & (distances < sight))
        for index in sorted(seen.tolist(), key=lambda index: distances[index]):
            pixels_a_metre = land.unit * projection.focal / distances[index]
            if land.lots[index].feature.kind == "poles" and pixels_a_metre < _LEAST_DETAIL["slender"]:
                continue
            plot, pieces, barrier = self._lot(index)
            origin = plot.origin
            for role, triangles, bounds in pieces:
                if pixels_a_metre < _LEAST_DETAIL.get(role, 0.0) or (role == "hill" and underground):
                    continue
                may_block = role in hidden and distances[index] < subject
                eye = projection.eye - origin.position
                if not (may_block and _meets(bounds, eye @ origin.rotation, lines @ origin.rotation)):
                    yield triangles, origin
            if barrier:
                for pose in roads.barrier_poses(plot, barrier_angle(frame, plot.feature)):
                    yield barrier, origin @ pose

    def _upload(self, mesh: Mesh) -> Triangles:
        self._uploaded.append(Triangles(SOLID_LAYOUT, mesh.rows))
        return self._uploaded[-1]

    def _layer(self, index: int, layer: Layer, far: bool = False) -> Placed:
        if (index, layer, far) not in self._layers:
            self._layers[index, layer, far] = self._upload(self.land.layer(index, layer, far)), self.land.origin(index)
        return self._layers[index, layer, far]

    def _lot(self, index: int) -> _Built:
        if index not in self._lots:
            plot = self.land.plot(self.land.lots[index])
            pieces = [
                _Piece(role, self._upload(mesh), np.array([mesh.rows[:, :3].min(axis=0), mesh.rows[:, :3].max(axis=0)]))
                for role, mesh in self.land.meshes(plot).items()
            ]
            barrier = self._upload(roads.barrier(plot)) if plot.feature.kind == "road" else None
            self._lots[index] = _Built(plot, pieces, barrier)
        return self._lots[index]

    def delete(self) -> None:
        while self._uploaded:
            self._uploaded.pop().delete()
        self._layers.clear()
        self._lots.clear()
        self._board = None
