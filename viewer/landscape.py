"""A scene's track, trees and scenery, as meshes that are made a length at a time. It needs no OpenGL."""

import math
import random
from typing import Literal, NamedTuple

import numpy as np

from lineside.assets.mesh import Mesh
from lineside.assets.scenery import layout, roads
from lineside.assets.scenery.plot import Plot, Span, upright
from lineside.assets.track_meshes import GROUND_DEPTH, baseboard_mesh, sleepers_mesh, track_mesh, tree_mesh
from lineside.viewer.playback.frame import Frame
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.scene import Scene
from lineside.world.results.scenery import Feature

LENGTH = 25.0
"""Of track, at full size."""
TREES_FROM, TREES_TO = 32.0, 70.0
BARRIER_TIME = 3.0
"""Seconds that a barrier takes to fall or rise."""
_TABLE_HEIGHT, _MARGIN = 0.8, 0.14
_BESIDE_A_VAULT = 8.0
"""Metres at full size outside a vault, within which a camera's subject counts as underground."""

Layer = Literal["track", "sleepers", "trees"]


class Lot(NamedTuple):
    """One length of a piece of scenery."""

    feature: Feature
    span: Span


class Landscape:
    """`middles` has a row for each length of track, and `centres` and `radii` bound each of the `lots`."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self.unit = scene, 1 / scene.scale
        self._tracks = {name: view.laid() for name, view in scene.tracks.items()}
        self._lines = {name: track.alignment for name, track in self._tracks.items()}
        step = LENGTH * self.unit
        self._lengths = [
            (name, start, min(start + step, line.length))
            for name, line in self._lines.items()
            for start in np.arange(0.0, line.length - 1e-9, step).tolist()
        ]
        middles = [self._lines[name].station((start + end) / 2)[:3] for name, start, end in self._lengths]
        self.middles = np.array(middles).reshape(-1, 3)
        pieces = [piece for line in self._lines.values() for piece in line.pieces]
        heights = [piece.station(at).z for piece in pieces for at in (piece.start, piece.end)]
        self.ground = min(heights, default=0.0) - GROUND_DEPTH * self.unit
        self.floor = self.ground - _TABLE_HEIGHT if scene.scale > 1 else self.ground
        """A model railway stands on a baseboard, indoors."""
        self._edges = None
        if scene.scale > 1:
            ends = [line.station(at)[:2] for line in self._lines.values() for at in np.linspace(0, line.length, 200)]
            self._edges = np.array([np.min(ends, axis=0) - _MARGIN, np.max(ends, axis=0) + _MARGIN])
        self._divide_scenery()

    def _divide_scenery(self) -> None:
        self._features = layout.without_overlaps(list(self._scene.scenery.values()))
        self.lots = [Lot(each, span) for each in self._features for span in layout.spans(each, self._scene.scale)]
        axes = [
            [upright(self._lines[feature.track], at).apply(np.array([0.0, feature.offset, 0.0])) for at in span]
            for feature, span in self.lots
        ]
        ends = np.reshape(axes, (-1, 2, 3))
        sizes = np.array([(end - start, f.width, f.height) for f, (start, end) in self.lots]).reshape(-1, 3)
        self.centres = ends.mean(axis=1)
        self.radii = np.hypot(sizes[:, 0] / 2, sizes[:, 1] + 2 * sizes[:, 2])
        vaults = np.array([lot.feature.is_vault for lot in self.lots], dtype=bool)
        self._vault_ends = ends[vaults]
        self._vault_reach = sizes[vaults, 1] / 2 + _BESIDE_A_VAULT * self.unit

    def is_underground(self, point: Array) -> bool:
        """Whether a point is in a tunnel or an underground station, or just beside one."""
        if not len(self._vault_ends):
            return False
        starts, ways = self._vault_ends[:, 0], self._vault_ends[:, 1] - self._vault_ends[:, 0]
        shares = ((point - starts) * ways).sum(axis=1) / np.maximum((ways**2).sum(axis=1), 1e-12)
        aside = np.linalg.norm(starts + shares[:, None] * ways - point, axis=1)
        # On a curve the lengths' chords leave a wedge between them, which the slack covers.
        return bool(((np.abs(shares - 0.5) < 0.56) & (aside < self._vault_reach)).any())

    def plot(self, lot: Lot) -> Plot:
        return Plot(lot.feature, self._lines[lot.feature.track], lot.span, self._scene.scale, self.ground)

    def meshes(self, plot: Plot) -> dict[layout.Role, Mesh]:
        return layout.meshes(plot, self._features)

    def origin(self, index: int) -> Pose:
        """Of a length of track's meshes."""
        name, start, _ = self._lengths[index]
        return Pose(self._lines[name].station(start).pose().position)

    def layer(self, index: int, layer: Layer, far: bool = False) -> Mesh:
        """Of a length of track. From `far` it has less detail."""
        name, start, end = self._lengths[index]
        track, unit = self._tracks[name], self.unit
        sink = 0.008 * unit * (list(self._tracks).index(name) % 4)
        if layer == "track":
            return track_mesh(track, start, end, unit=unit, ground=self.ground, sink=sink, far=far)
        if layer == "sleepers":
            return sleepers_mesh(track, start, end, unit=unit, sink=sink, far=far)
        return self._trees(index, upright(track.alignment, start))

    def baseboard(self) -> Mesh | None:
        if self._edges is None:
            return None
        return baseboard_mesh(self._edges[0], self._edges[1], self.ground, _TABLE_HEIGHT)

    def _trees(self, index: int, origin: Pose) -> Mesh:
        """Well back from every track, where no low camera stands, and clear of roads and buildings."""
        rng = random.Random(index)
        unit = self.unit
        close = np.abs(self.middles - origin.position)[:, :2].max(axis=1) < 2 * TREES_TO * unit
        trees = []
        for _ in range(2):
            spot = origin.rotation @ (rng.uniform(0, LENGTH) * unit, rng.uniform(TREES_FROM, TREES_TO) * unit, 0)
            spot[2] = self.ground - origin.position[2]
            place = origin.position + spot
            on_board = self._edges is None or ((self._edges[0] < place[:2]) & (place[:2] < self._edges[1])).all()
            from_track = min(math.dist(middle[:2], place[:2]) for middle in self.middles[close].tolist())
            if on_board and from_track > LENGTH * unit and not self._is_built_on(place):
                trees.append(tree_mesh(rng, unit).placed(spot))
        return Mesh.join(trees)

    def _is_built_on(self, place: Array) -> bool:
        for feature in self._features:
            if feature.kind in ("road", "building"):
                middle = upright(self._lines[feature.track], (feature.start + feature.end) / 2)
                along, aside, _ = np.abs(middle.inverse().apply(place)) - 5 * self.unit
                if along < (feature.end - feature.start) / 2 and aside < abs(feature.offset) + feature.width:
                    return True
        return False


def barrier_angle(frame: Frame, road: Feature) -> float:
    """In radians. A barrier is down by the share of the last few seconds for which it has been called down."""
    lowered = 0.0
    for name in road.closed_by:
        if name in frame.recording.traces:
            times, values = frame.recording.traces[name].between(frame.time - BARRIER_TIME, frame.time)
            lowered = max(lowered, float(np.trapezoid(np.minimum(np.abs(values), 1), times)) / BARRIER_TIME)
    return roads.RAISED * (1 - lowered)
