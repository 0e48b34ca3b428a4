"""Tunnels and underground stations.

A vault's inside is seen only from within, so from outside its near wall is not drawn and the line lies open to view.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from lineside.assets.mesh import Mesh, skin
from lineside.assets.scenery.plot import Outline, Plot
from lineside.assets.scenery.signs import name_board, panels
from lineside.world.results.scenery import Feature

_FLOOR = -0.55
_SPRINGING = 0.62
"""The height at which the walls end and the arch begins, as a share of the crown's."""
_LAMP_SPACING, _RIB_SPACING, _SIGN_SPACING = 12.5, 6.25, 18.0
_TILE_LENGTH, _TILE_HEIGHT = 0.6, 0.3
_CONCRETE, _TILES, _BAND = "#8a847b", "#eeeae1", "#c8242c"


def _profile(feature: Feature, scale: float, inset: float = 0.0) -> list[tuple[float, float]]:
    """From the right wall's foot, over the crown, to the left wall's."""
    middle, half = feature.offset * scale, feature.width * scale / 2 - inset
    wall = _SPRINGING * feature.height * scale
    rise = feature.height * scale - inset - wall
    arch = [(middle - half * math.cos(a), wall + rise * math.sin(a)) for a in np.linspace(0, math.pi, 11).tolist()]
    return [(middle - half, _FLOOR), *arch, (middle + half, _FLOOR)]


def _lit(mesh: Mesh) -> Mesh:
    """Lamps light a vault evenly, so its faces are shaded nearly as if they all looked up at the sun."""
    rows = mesh.rows.copy()
    normals = rows[:, 3:6] / np.maximum(np.linalg.norm(rows[:, 3:6], axis=1, keepdims=True), 1e-30)
    rows[:, 3:6] = 0.6 * normals + (0, 0, 1)
    return Mesh(rows)


def _on_walls(plot: Plot, flat: Mesh, places: Iterable[float], up: float) -> list[Mesh]:
    left, right = plot.offset + plot.width / 2, plot.offset - plot.width / 2
    return [plot.stand(flat, at, wall, up, yaw) for at in places for wall, yaw in ((left, 0.0), (right, math.pi))]


def _bands(plot: Plot, low: float, high: float, colour: str, proud: float = 0.01) -> list[Mesh]:
    """A stripe along each wall."""
    left, right = plot.offset + plot.width / 2 - proud, plot.offset - plot.width / 2 + proud
    return [plot.sweep([(right, low), (right, high)], colour), plot.sweep([(left, high), (left, low)], colour)]


def _tunnel_lining(plot: Plot, profile: Outline) -> Mesh:
    """Brightest at each lamp, and darker between them."""
    marks = sorted({*plot.marks(plot.start, plot.end), *plot.every(_LAMP_SPACING / 2)})
    first = plot.feature.start * plot.scale
    bays = []
    for pair in pairwise(marks):
        rows = skin([plot.ring(at, profile) for at in pair], _CONCRETE).rows
        near, far = (0.68 - 0.24 * math.cos(math.tau * (at - first) / _LAMP_SPACING) for at in pair)
        # `skin` makes each panel of two triangles, whose corners lie on these rings.
        rows[:, 6:9] *= np.resize([near, near, far, near, far, far], len(rows))[:, None]
        bays.append(Mesh(rows))
    return Mesh.join(bays)


def _tunnel_trim(plot: Plot) -> list[Mesh]:
    wall, rib = _SPRINGING * plot.height, _profile(plot.feature, plot.scale, 0.015)
    meshes = [plot.sweep(rib, "#3f3c38", (at, at + 0.2)) for at in plot.every(_RIB_SPACING, _RIB_SPACING / 2)]
    for share in (0.42, 0.47, 0.52):
        meshes += _bands(plot, share * wall, share * wall + 0.05, "#1d1d20", 0.03)
    lamp = panels([-0.45, -0.07, 0.45, 0.07], "#fff2c8", 0.03)
    return meshes + _on_walls(plot, lamp, plot.every(_LAMP_SPACING, _LAMP_SPACING / 2), 0.88 * wall)


def _station_trim(plot: Plot) -> list[Mesh]:
    wall = _SPRINGING * plot.height
    meshes = _bands(plot, _FLOOR, 0.28 * wall, "#57534e", 0.02) + _bands(plot, 0.9 * wall, wall, _BAND, 0.02)
    for up in np.arange(0.9 * wall, 0.28 * wall, -_TILE_HEIGHT).tolist():
        meshes += _bands(plot, up - 0.012, up + 0.012, "#c6c0b4")
    joint = panels([-0.012, 0.28 * wall, 0.012, 0.9 * wall], "#c6c0b4", 0.01)
    meshes += _on_walls(plot, joint, plot.every(_TILE_LENGTH, _TILE_LENGTH / 2), 0.0)
    arch = _profile(plot.feature, plot.scale, 0.015)[1:-1]
    meshes += [plot.sweep(arch, "#c0baae", (at, at + 0.3)) for at in plot.every(4.5, 2.0)]
    if name := plot.feature.name:
        last = plot.feature.end * plot.scale - 3
        places = [at for at in plot.every(_SIGN_SPACING, _SIGN_SPACING / 2) if at < last]
        meshes += _on_walls(plot, name_board(name, 0.22 * wall, 6.0, _BAND), places, 0.68 * wall)
    return meshes


def _neighbour(plot: Plot, at: float, others: Iterable[Feature]) -> Feature | None:
    """The vault that carries on from one end of this one."""
    for other in others:
        meets = min(abs(other.start * plot.scale - at), abs(other.end * plot.scale - at)) < 0.01
        if other != plot.feature and other.is_vault and other.track == plot.feature.track and meets:
            return other
    return None


def _ends(plot: Plot) -> list[tuple[float, int]]:
    """Those of the feature's ends that are in this length, and which way is outwards at each."""
    ends = (plot.start, plot.feature.start, -1), (plot.end, plot.feature.end, 1)
    return [(at, way) for at, end, way in ends if math.isclose(at, end * plot.scale, abs_tol=1e-6)]


def inside(plot: Plot, others: Iterable[Feature], trim: bool) -> Mesh:
    """The floor, walls and arch, and the wall round the mouth of a tunnel that leads from a station."""
    profile, tiled = _profile(plot.feature, plot.scale), plot.feature.kind == "station"
    meshes = [_tunnel_lining(plot, profile) if trim and not tiled else plot.sweep(profile, _TILES)]
    for at, way in _ends(plot):
        other = _neighbour(plot, at, others)
        # Two of a kind would each build the wall between them, so only the one before it does.
        if other and (way > 0 if other.kind == plot.feature.kind else tiled):
            rings = [plot.ring(at, profile), plot.ring(at, _profile(other, plot.scale))]
            meshes.append(skin(rings[::way], "#e4ded2" if tiled else _CONCRETE))
    if trim:
        meshes += _station_trim(plot) if tiled else _tunnel_trim(plot)
    return Mesh.join([_lit(Mesh.join(meshes)), plot.sweep([profile[-1], profile[0]], "#4b4843", grain=0.5)])


def outside(plot: Plot, others: Iterable[Feature]) -> Mesh:
    """The hill over it, with a stone face at each end."""
    profile = _profile(plot.feature, plot.scale)
    half, top = plot.width / 2 + 1.6 * plot.height, plot.height + 1.5
    angles = np.linspace(0, math.pi, len(profile)).tolist()
    hill = [(plot.offset - half * math.cos(a), plot.foot + (top - plot.foot) * math.sin(a) ** 1.6) for a in angles]
    meshes = [plot.sweep(hill[::-1], "#62804a", grain=0.4)]
    for at, way in _ends(plot):
        other = _neighbour(plot, at, others)
        mouth = _profile(other, plot.scale, -0.5) if other else profile
        # Against another vault, the face shows only where this hill is the higher.
        face = at - 0.05 * way if other else at
        if other is None or other.height <= plot.feature.height:
            meshes.append(skin([plot.ring(face, mouth), plot.ring(face, hill)][::way], "#9a9184"))
    return Mesh.join(meshes)
