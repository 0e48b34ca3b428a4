"""The track and scenery of a glTF file."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lineside.assets.mesh import Mesh, skin
from lineside.assets.scenery import roads
from lineside.assets.scenery.plot import Plot
from lineside.viewer.gltf.document import Document
from lineside.viewer.gltf.keyframes import Clip, divided, move
from lineside.viewer.landscape import BARRIER_TIME, LENGTH, Landscape, Layer, barrier_angle
from lineside.viewer.playback.frame import Frame
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation
from lineside.world.results.case_recording import CaseRecording

_BEYOND = 100.0
"""Metres at full size, for which the line is carried on past everything that happens."""

Hole = tuple[Pose, Array]
"""A pit's mouth: its middle, and half its length and width."""


def _split(polygon: Array, beyond: Array) -> tuple[Array, Array]:
    """A convex polygon's rows where `beyond`, which varies evenly over it, is negative, and where it is positive."""
    within, without = [], []
    for (a, here), (b, there) in pairwise([*zip(polygon, beyond, strict=True), (polygon[0], beyond[0])]):
        if here <= 0:
            within.append(a)
        if here >= 0:
            without.append(a)
        if here * there < 0:
            within.append(a + (b - a) * here / (here - there))
            without.append(within[-1])
    return np.array(within), np.array(without)


def _outside(triangle: Array, hole: Hole) -> Iterator[Array]:
    """What is left of a triangle's rows once a hole is cut through it, as triangles."""
    (mouth, half), polygon = hole, triangle
    for axis, way in ((0, 1), (0, -1), (1, 1), (1, -1)):
        polygon, off = _split(polygon, way * mouth.inverse().apply(polygon[:, :3])[:, axis] - half[axis])
        yield from (off[[0, corner, corner + 1]] for corner in range(1, len(off) - 1))
        if len(polygon) < 3:
            return


def _dug(mesh: Mesh, origin: Pose, holes: Sequence[Hole]) -> Mesh:
    """Without whatever lies wholly below a pit's mouth and within it. The viewer does this with its depth buffer."""
    for mouth, half in holes:
        hole = origin.inverse() @ mouth, half
        triangles = mesh.rows.reshape(-1, 3, mesh.rows.shape[1])
        local = hole[0].inverse().apply(triangles[..., :3])
        low, high = local.min(axis=1), local.max(axis=1)
        cut = (low[:, :2] < half).all(axis=1) & (high[:, :2] > -half).all(axis=1) & (high[:, 2] < 0)
        left = [piece for triangle in triangles[cut] for piece in _outside(triangle, hole)]
        mesh = Mesh(np.vstack([triangles[~cut].reshape(-1, triangles.shape[2]), *left]))
    return mesh


def _holes(frame: Frame) -> list[Hole]:
    return [
        (frame.pose(name) @ Pose(np.array(shape.at), rotation(*shape.turn)), np.array(shape.size[:2]) / 2)
        for name, part in frame.scene.parts.items()
        for shape in part.appearance.shapes
        if shape.opacity == 0 and not shape.solid and not frame.scene.anchors[name].car
    ]


def add_grounds(
    document: Document, root: int, shift: Pose, recording: CaseRecording, clip: Clip, places: Array
) -> None:
    """Lays out what lies round `places`, the points of the world where anything happens. `shift` takes the world's
    axes to the root's."""
    land, holes = Landscape(recording.scene), _holes(Frame(recording, clip.start))
    low, high = places.min(axis=0) - _BEYOND * land.unit, places.max(axis=0) + _BEYOND * land.unit
    underground = all(map(land.is_underground, places[:: len(places) // 200 + 1]))

    def is_near(points: Array, radii: Array | float) -> list[int]:
        gaps = np.maximum(low - points, points - high).max(axis=1)
        return list(map(int, np.flatnonzero(gaps < radii)))

    def add(name: str, mesh: Mesh, origin: Pose) -> None:
        if (index := document.mesh(_dug(mesh, origin, holes))) is not None:
            document.node(name, group, shift @ origin, index)

    layers: tuple[Layer, ...] = ("track", "sleepers") if underground else ("track", "sleepers", "trees")
    lengths, lots = is_near(land.middles, LENGTH * land.unit / 2), is_near(land.centres, land.radii)
    if not lengths:
        return
    group = document.node("the line", root)
    for index in lengths:
        for layer in layers:
            add(f"{layer} {index}", land.layer(index, layer, far=layer == "sleepers"), land.origin(index))
    for index in lots:
        plot = land.plot(land.lots[index])
        for role, mesh in land.meshes(plot).items():
            if not (underground and role == "hill"):
                add(f"{plot.feature.kind} {index} {role}", mesh, plot.origin)
        if plot.feature.kind == "road":
            _add_barriers(
                document, document.node(f"barriers {index}", group, shift @ plot.origin), plot, recording, clip
            )
    if board := land.baseboard():
        add("baseboard", board, Pose())
    elif not underground:
        corners = [[(x, y, land.ground) for y in (high[1], low[1])] for x in (low[0], high[0])]
        add("ground", skin(np.array(corners) + shift.position, "#6b874a"), shift.inverse())


def _add_barriers(document: Document, parent: int, plot: Plot, recording: CaseRecording, clip: Clip) -> None:
    calls = np.array([at for name in plot.feature.closed_by for at in recording.traces[name].times])
    times = clip.exact(np.concatenate((calls, calls + BARRIER_TIME)))
    angles = np.array([barrier_angle(Frame(recording, time), plot.feature) for time in times.tolist()])
    times, angles = divided(times, angles, 0.2)
    poses = [roads.barrier_poses(plot, angle) for angle in angles.tolist()]
    for number, motion in enumerate(zip(*poses, strict=True), 1):
        node = document.node(f"barrier {number}", parent, mesh=document.mesh(roads.barrier(plot)))
        move(document, node, clip.seconds(times), motion, tolerance=1e-3, size=1.0)
