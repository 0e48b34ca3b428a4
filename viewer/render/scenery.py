"""Track and trees, built a length at a time as they come into view, so a long line costs no more than a short one."""

import math
import random
from collections.abc import Iterator

import numpy as np

from lineside.assets.mesh import Mesh
from lineside.assets.track_meshes import GROUND_DEPTH, baseboard_mesh, sleepers_mesh, track_mesh, tree_mesh
from lineside.viewer.playback.camera import Projection
from lineside.viewer.render.gpu import Triangles
from lineside.viewer.render.shaders import SOLID_LAYOUT
from lineside.world.core.pose import Pose
from lineside.world.results.scene import Scene

_LENGTH = 25.0
_TREES_FROM, _TREES_TO = 32.0, 70.0
_SMALLEST_SLEEPER = 1.1
"""In pixels from one to the next; any finer and they would shimmer."""
_FINE_DETAIL = 16.0
"""Pixels to a full-size metre, at which a rail's head is one pixel wide."""
_MOST_KEPT = 600
_TABLE_HEIGHT, _MARGIN = 0.8, 0.14


class Scenery:
    """The meshes of a scene's track, trees and baseboard."""

    def __init__(self, scene: Scene) -> None:
        self._unit = 1 / scene.scale
        self._tracks = [(track, track.alignment) for track in (view.laid() for view in scene.tracks.values())]
        step = _LENGTH * self._unit
        self._lengths = [
            (number, start, min(start + step, line.length))
            for number, (_, line) in enumerate(self._tracks)
            for start in np.arange(0.0, line.length - 1e-9, step).tolist()
        ]
        middles = [self._tracks[number][1].station((start + end) / 2)[:3] for number, start, end in self._lengths]
        self._middles = np.array(middles).reshape(-1, 3)
        heights = [
            piece.station(at).z
            for track, _ in self._tracks
            for piece in track.alignment.pieces
            for at in (piece.start, piece.end)
        ]
        self.ground = min(heights, default=0.0) - GROUND_DEPTH * self._unit
        self.floor = self.ground - _TABLE_HEIGHT if scene.scale > 1 else self.ground
        """A model railway stands on a baseboard, indoors."""
        ends = [line.station(at)[:2] for _, line in self._tracks for at in np.linspace(0, line.length, 200).tolist()]
        self._edges = (
            np.array([np.min(ends, axis=0) - _MARGIN, np.max(ends, axis=0) + _MARGIN]) if scene.scale > 1 else None
        )
        self._built: dict[tuple[int, str, bool], tuple[Triangles, Pose]] = {}

    def visible(self, projection: Projection) -> Iterator[tuple[Triangles, Pose]]:
        """Nearest first, which lets the depth test skip what is hidden."""
        if len(self._built) > _MOST_KEPT:
            self.delete()
        unit = self._unit
        distances = np.linalg.norm(self._middles - projection.eye, axis=1)
        seen = projection.sees(
            self._middles, 0.6 * _LENGTH * unit + float(np.ptp(self._middles[:, 2]) if len(distances) else 0)
        )
        wooded = np.flatnonzero(projection.sees(self._middles, (_TREES_TO + _LENGTH) * unit))
        for index in sorted(wooded.tolist(), key=lambda index: distances[index]):
            if seen[index]:
                pixels_a_metre = unit * projection.focal / distances[index]
                far = pixels_a_metre < _FINE_DETAIL and distances[index] > 1.5 * _LENGTH * unit
                if 0.6 * pixels_a_metre > 3 * _SMALLEST_SLEEPER:
                    yield self._part(index, "sleepers", far)
                yield self._part(index, "track", far)
            if distances[index] < 600 * unit:
                yield self._part(index, "trees")
        if self._edges is not None:
            if (0, "board", False) not in self._built:
                mesh = baseboard_mesh(self._edges[0], self._edges[1], self.ground, _TABLE_HEIGHT)
                self._built[0, "board", False] = Triangles(SOLID_LAYOUT, mesh.rows), Pose()
            yield self._built[0, "board", False]

    def _part(self, index: int, kind: str, far: bool = False) -> tuple[Triangles, Pose]:
        if (index, kind, far) not in self._built:
            number, start, end = self._lengths[index]
            track, line = self._tracks[number]
            unit = self._unit
            origin = Pose(line.station(start).pose().position)
            sink = 0.008 * unit * (number % 4)
            if kind == "track":
                mesh = track_mesh(track, start, end, unit=unit, ground=self.ground, sink=sink, far=far)
            elif kind == "sleepers":
                mesh = sleepers_mesh(track, start, end, unit=unit, sink=sink, far=far)
            else:
                mesh = self._trees(index, line.station(start).pose())
            self._built[index, kind, far] = Triangles(SOLID_LAYOUT, mesh.rows), origin
        return self._built[index, kind, far]

    def _trees(self, index: int, origin: Pose) -> Mesh:
        """Well back from every track, where no low camera stands."""
        rng = random.Random(index)
        unit = self._unit
        trees = []
        for _ in range(2):
            spot = origin.rotation @ (rng.uniform(0, _LENGTH) * unit, rng.uniform(_TREES_FROM, _TREES_TO) * unit, 0)
            spot[2] = self.ground - origin.position[2]
            place = (origin.position + spot)[:2]
            on_board = self._edges is None or ((self._edges[0] < place) & (place < self._edges[1])).all()
            if on_board and min(math.dist(middle[:2], place) for middle in self._near(origin)) > _LENGTH * unit:
                trees.append(tree_mesh(rng, unit).placed(spot))
        return Mesh.join(trees)

    def _near(self, origin: Pose) -> list[list[float]]:
        close = np.abs(self._middles - origin.position)[:, :2].max(axis=1) < 2 * _TREES_TO * self._unit
        middles: list[list[float]] = self._middles[close].tolist()
        return middles

    def delete(self) -> None:
        for triangles, _ in self._built.values():
            triangles.delete()
        self._built.clear()
