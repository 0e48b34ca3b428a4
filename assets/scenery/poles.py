"""Wooden poles, and the line wires that they carry."""

from itertools import pairwise

import numpy as np

from lineside.assets.mesh import Mesh, box, skin, solid
from lineside.assets.scenery.plot import Plot

SPACING = 40.0
_SAG = 0.45
_WIRE = np.array([(0, 0.012, -0.007), (0, 0, 0.014), (0, -0.012, -0.007), (0, 0.012, -0.007)])
"""Its section, which is thicker than life so that it shows."""


def _insulators(plot: Plot) -> list[tuple[float, float]]:
    """The left and up of each one's top, from the foot of the pole at rail level."""
    return [(side * 0.42 * plot.width, plot.height - drop) for drop in (0.2, 0.8) for side in (1, -1)]


def _places(plot: Plot) -> list[float]:
    return [*plot.every(SPACING), plot.end]


def poles(plot: Plot) -> Mesh:
    """The pole at a length's far end belongs to the next length, if there is one."""
    tall = plot.height - plot.foot
    parts = [solid("rod-z", (0.22, 0.22, tall), (0, 0, plot.foot + tall / 2), "#5c4632", sides=6)]
    for left, up in _insulators(plot):
        if left > 0:
            parts.append(box((0.09, plot.width, 0.09), (0, 0, up - 0.2), "#6b543c"))
        parts.append(box((0.08, 0.08, 0.16), (0, left, up - 0.08), "#eef0ee"))
    pole = Mesh.join(parts)
    is_last = plot.end >= plot.feature.end * plot.scale - 1e-6
    return Mesh.join(plot.stand(pole, at, plot.offset) for at in (_places(plot) if is_last else _places(plot)[:-1]))


def wires(plot: Plot) -> Mesh:
    """Each hangs in a parabola, straight from pole to pole."""
    tops = [(plot.offset + left, up) for left, up in _insulators(plot)]
    places = _places(plot)
    shares = np.linspace(0, 1, 5)[:, None]
    meshes = []
    for here, there in pairwise(places):
        droop = 4 * shares * (1 - shares) * (0, 0, _SAG * ((there - here) / SPACING) ** 2 / plot.scale)
        section = _WIRE @ plot.frame(here).rotation.T / plot.scale
        for start, end in zip(plot.ring(here, tops), plot.ring(there, tops), strict=True):
            path = start + shares * (end - start) - droop
            meshes.append(skin(path[:, None] + section, "#33353a"))
    return Mesh.join(meshes)
