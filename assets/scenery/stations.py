"""Platforms and station buildings."""

import math

import numpy as np

from lineside.assets.mesh import Mesh, box, shape_mesh
from lineside.assets.scenery.plot import Plot
from lineside.assets.scenery.signs import name_board, panels
from lineside.world.results.appearance import prism

_WALLS, _STONE, _ROOF, _WOOD, _GLASS = "#e6d3a8", "#a39a8c", "#a4503a", "#3c5a48", "#27384a"
_EAVES = 0.5
"""How far the roof overhangs."""
_SILL = 0.75
"""The height of a building's floor above the rails, which is about a platform's."""


def platform(plot: Plot) -> Mesh:
    """Paved, with a pale edge and a yellow line."""
    edge, side = plot.offset, plot.side
    strips = (0.0, 0.12, "#dedad2"), (0.12, 0.16, "#e8c23a"), (0.16, 1.0, "#aaa59c")
    top = [
        plot.block(
            (edge + side * a * plot.width, edge + side * b * plot.width), (plot.height - 0.12, plot.height), paint
        )
        for a, b, paint in strips
    ]
    base = plot.block(
        (edge + side * 0.05 * plot.width, edge + side * plot.width), (plot.foot, plot.height - 0.12), "#77706a"
    )
    return Mesh.join([*top, base])


def _gabled(length: float, width: float, eaves: float, ridge: float, colour: str) -> Mesh:
    outline = np.array([(0, -width / 2, eaves), (0, width / 2, eaves), (0, 0, ridge)])
    half = np.array([length / 2, 0, 0])
    return shape_mesh(prism(outline - half, outline + half, colour))


def _front(length: float, height: float, name: str) -> Mesh:
    """A door, windows and the name, to go on a long wall."""
    storey = height - _SILL
    bays = 2 * max(int(length / 5.5), 1) + 1
    half, head = min(0.55, 0.3 * length / bays), _SILL + 0.62 * storey
    middles = ((np.arange(bays) + 0.5) / bays - 0.5) * length
    windows = np.array([(x - half, _SILL + 0.25 * storey, x + half, head) for x in np.delete(middles, bays // 2)])
    door = np.array([-half, _SILL, half, head])
    surrounds = np.vstack((windows, door)) + np.array([-1, -1, 1, 1]) * 0.12
    meshes = [panels(surrounds, "#f6f1e4", 0.015), panels(windows, _GLASS, 0.03), panels(door, _WOOD, 0.03)]
    if name:
        meshes.append(name_board(name, 0.2 * storey, 0.7 * length, "#1f4a86").placed((0, 0, _SILL + 0.78 * storey)))
    return Mesh.join(meshes)


def building(plot: Plot, trim: bool) -> Mesh:
    """A station house with a pitched roof, square to the track at its middle."""
    length, width, height = plot.end - plot.start, plot.width, plot.height
    ridge = height + 0.3 * width
    meshes = [
        box((length + 0.1, width + 0.1, _SILL - plot.foot), (0, 0, (_SILL + plot.foot) / 2), _STONE),
        box((length, width, height - plot.foot), (0, 0, (height + plot.foot) / 2), _WALLS),
        _gabled(length + _EAVES, width + 2 * _EAVES, height, ridge, _ROOF),
        _gabled(length + _EAVES + 0.04, 0.85 * width, height + 0.1, ridge - 0.06 * width, _WALLS),
        box((0.7, 0.7, 1.6), (0.3 * length, 0, ridge + 0.1), _STONE),
    ]
    house = Mesh.join(meshes)
    middle, centre = (plot.start + plot.end) / 2, plot.offset + plot.side * width / 2
    placed = [plot.stand(house, middle, centre)]
    if trim and height > 2 * _SILL:
        front = _front(length, height, plot.feature.name)
        placed += [
            plot.stand(front, middle, centre - width / 2),
            plot.stand(front, middle, centre + width / 2, yaw=math.pi),
        ]
    return Mesh.join(placed)
