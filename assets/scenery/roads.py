"""A road across the line, and its barriers."""

import math

import numpy as np

from lineside.assets.mesh import Mesh, box, skin, solid
from lineside.assets.scenery.plot import Plot
from lineside.world.core.pose import Pose, rotation

RAISED = math.radians(84)
"""The angle at which an open barrier stands."""
_SURFACE = -0.034
"""Below the rail head, which leaves room for the flanges."""
_PIVOT_HEIGHT, _KERB = 1.0, 0.6


def _pivots(plot: Plot) -> list[tuple[float, float, float]]:
    """For each barrier: how far it is along the track from the road's middle, how far to the left, and its heading."""
    reach, aside = (plot.end - plot.start) / 2 + _KERB, abs(plot.offset)
    return [(-reach, aside, 0.0), (reach, -aside, math.pi)]


def road(plot: Plot) -> Mesh:
    """On a low bank, square to the track, with its white lines and the barriers' posts."""
    half, far = (plot.end - plot.start) / 2, plot.width / 2
    verge = half + 2 * _KERB
    toe = verge - 1.5 * plot.foot

    def strip(outline: list[tuple[float, float]], start: float, end: float, colour: str) -> Mesh:
        return skin([np.array([(x, y, z) for x, z in outline]) for y in (start, end)], colour)

    def paint(left: float, right: float, start: float, end: float) -> Mesh:
        return strip([(left, _SURFACE + 0.004), (right, _SURFACE + 0.004)], start, end, "#e9e7e0")

    meshes = [strip([(-half - 0.02, _SURFACE), (half + 0.02, _SURFACE)], -far, far, "#55585e")]
    clear = abs(plot.offset) + 2.0
    for way in (1, -1):
        near, end = sorted((way * min(abs(plot.offset) - 0.6, far), way * far))
        meshes.append(strip([(-toe, plot.foot), (-verge, _SURFACE), (-half - 0.02, _SURFACE)], near, end, "#6b8449"))
        meshes.append(strip([(half + 0.02, _SURFACE), (verge, _SURFACE), (toe, plot.foot)], near, end, "#6b8449"))
        if clear < far:
            meshes.append(paint(-0.94 * half, 0.94 * half, way * clear - 0.15, way * clear + 0.15))
        for y in np.arange(clear + 3, far - 1, 6.0).tolist():
            meshes.append(paint(-0.07, 0.07, way * y - 1, way * y + 1))
    for x, y, _ in _pivots(plot):
        top = _PIVOT_HEIGHT + 0.15
        meshes.append(
            box((0.3, 0.3, top - plot.foot), (x, y + math.copysign(0.22, y), (top + plot.foot) / 2), "#dcdad3")
        )
    return plot.stand(Mesh.join(meshes), (plot.start + plot.end) / 2, 0.0)


def barrier(plot: Plot) -> Mesh:
    """Lowered, along x from its pivot, with a weight behind."""
    length = plot.end - plot.start + _KERB
    stripes = 2 * max(round(length / 1.6), 1) + 1
    step = length / stripes
    meshes = [
        solid("rod-x", (step, 0.12, 0.12), ((n + 0.5) * step, 0, 0), "#f4f2ec" if n % 2 else "#d02a26", sides=8)
        for n in range(stripes)
    ]
    meshes.append(box((0.7, 0.13, 0.26), (-0.35, 0, 0), "#2c2e33"))
    rows = Mesh.join(meshes).rows
    rows[:, :3] /= plot.scale
    return Mesh(rows)


def barrier_poses(plot: Plot, angle: float) -> list[Pose]:
    """In the plot's axes, when they are raised by an angle in radians."""
    middle = plot.frame((plot.start + plot.end) / 2)
    return [
        middle @ Pose(np.array([x, y, _PIVOT_HEIGHT]) / plot.scale, rotation(yaw, angle)) for x, y, yaw in _pivots(plot)
    ]
