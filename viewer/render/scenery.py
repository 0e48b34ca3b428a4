"""Chooses what of the landscape to draw, and builds it as it comes into view, so a long line costs no more."""

import math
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
from lineside.viewer.render.solids import Solid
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
_RUN = 4
"""So many lengths of distant track, or of trees, are drawn as one: each is too small to be worth a call."""

Placed = tuple[Solid, Pose]


class _Built(NamedTuple):
    plot: Plot
    pieces: dict[Role, Solid]
    barrier: Solid | None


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
        self._layers: dict[tuple[range, Layer, bool], Placed] = {}
        self._lots: dict[int, _Built] = {}
        self._roads = [index for index, lot in enumerate(self.land.lots) if lot.feature.kind == "road"]
        self._relief = float(np.ptp(self.land.middles[:, 2])) if len(self.land.middles) else 0.0
        self._board: Solid | None = None
        self._uploaded: list[Solid] = []

    def sight(self, projection: Projection, underground: bool) -> float:
        """The distance at which things are lost in haze, or in the dark."""
        if not underground:
            return projection.far
        distance = float(np.linalg.norm(projection.target - projection.eye))
        return max(_UNDERGROUND_SIGHT * self.land.unit, 5 * distance)

    def barriers(self, frame: Frame, projection: Projection, underground: bool) -> Iterator[Placed]:
        """All of it that moves."""
        land, sight = self.land, self.sight(projection, underground)
        for index in self._roads:
            if math.dist(land.centres[index], projection.eye) - land.radii[index] < sight:
                plot, _, barrier = self._lot(index)
                assert barrier
                for pose in roads.barrier_poses(plot, barrier_angle(frame, plot.feature)):
                    yield barrier, plot.origin @ pose

    def visible(self, projection: Projection, underground: bool) -> Iterator[Placed]:
        """All that stands still. The nearest comes first, which lets the depth test skip what is hidden."""
        if len(self._uploaded) > _MOST_KEPT:
            self.delete()
        sight = self.sight(projection, underground) if underground else np.inf
        yield from self._track(projection, sight, wooded=not underground)
        if self.land.lots:
            yield from self._features(projection, sight, underground)
        if self._board is None and (board := self.land.baseboard()):
            self._board = self._upload(board)
        if self._board:
            yield self._board, Pose()

    def _track(self, projection: Projection, sight: float, wooded: bool) -> Iterator[Placed]:
        middles, unit = self.land.middles, self.land.unit
        distances = np.linalg.norm(middles - projection.eye, axis=1)
        seen = projection.sees(middles, 0.6 * LENGTH * unit + self._relief)
        near = projection.sees(middles, (TREES_TO + LENGTH) * unit) & (distances < sight + LENGTH * unit)
        pixels_a_metre = unit * projection.focal / distances
        far = (pixels_a_metre < _FINE_DETAIL) & (distances > 1.5 * LENGTH * unit)
        sleepers = 0.6 * pixels_a_metre > 3 * _SMALLEST_SLEEPER
        wanted: dict[tuple[range, Layer, bool], None] = {}
        indices = np.flatnonzero(near)
        for index in indices[np.argsort(distances[indices])].tolist():
            first = index - index % _RUN
            alone, run = range(index, index + 1), range(first, min(first + _RUN, len(middles)))
            if seen[index]:
                if sleepers[index]:
                    wanted[alone, "sleepers", bool(far[index])] = None
                wanted[run if all(far[first : first + _RUN]) else alone, "track", bool(far[index])] = None
            if wooded and distances[index] < 600 * unit:
                wanted[run, "trees", False] = None
        return (self._layer(*key) for key in wanted)

    def _features(self, projection: Projection, sight: float, underground: bool) -> Iterator[Placed]:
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
            plot, pieces, _ = self._lot(index)
            origin = plot.origin
            for role, solid in pieces.items():
                if pixels_a_metre < _LEAST_DETAIL.get(role, 0.0) or (role == "hill" and underground):
                    continue
                if role in hidden and distances[index] < subject:
                    eye = (projection.eye - origin.position) @ origin.rotation
                    if _meets(solid.bounds, eye, lines @ origin.rotation):
                        continue
                yield solid, origin

    def _upload(self, mesh: Mesh) -> Solid:
        self._uploaded.append(Solid(mesh))
        return self._uploaded[-1]

    def _layer(self, lengths: range, layer: Layer, far: bool) -> Placed:
        if (lengths, layer, far) not in self._layers:
            land, origin = self.land, self.land.origin(lengths[0])
            meshes = (land.layer(n, layer, far).placed(land.origin(n).position - origin.position) for n in lengths)
            self._layers[lengths, layer, far] = self._upload(Mesh.join(meshes)), origin
        return self._layers[lengths, layer, far]

    def _lot(self, index: int) -> _Built:
        if index not in self._lots:
            plot = self.land.plot(self.land.lots[index])
            pieces = {role: self._upload(mesh) for role, mesh in self.land.meshes(plot).items()}
            barrier = self._upload(roads.barrier(plot)) if plot.feature.kind == "road" else None
            self._lots[index] = _Built(plot, pieces, barrier)
        return self._lots[index]

    def delete(self) -> None:
        while self._uploaded:
            self._uploaded.pop().delete()
        self._layers.clear()
        self._lots.clear()
        self._board = None
