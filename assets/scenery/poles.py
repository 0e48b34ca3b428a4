"""Wooden poles, and the line wires that they carry."""

import numpy as np

from lineside.assets.mesh import Mesh, box, solid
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
    ends = np.array([plot.ring(at, tops) for at in places])
    sags = _SAG * (np.diff(places) / SPACING) ** 2 / plot.scale
    sections = np.array([_WIRE @ plot.frame(at).rotation.T for at in places[:-1]]) / plot.scale
    # The axes are: along a wire, span, wire, round the wire, and x, y, z.
    shares = np.linspace(0, 1, 5)[:, None, None, None]
    paths = ends[:-1] + shares * np.diff(ends, axis=0) - 4 * shares * (1 - shares) * sags[:, None, None] * (0, 0, 1)
    rings = paths[..., None, :] + sections[:, None]
    a, b, c, d = rings[:-1, ..., :-1, :], rings[:-1, ..., 1:, :], rings[1:, ..., 1:, :], rings[1:, ..., :-1, :]
    return Mesh.of(np.stack((a, b, c, a, c, d), axis=-2).reshape(-1, 3, 3), "#33353a")
