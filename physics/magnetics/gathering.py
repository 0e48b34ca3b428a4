"""The field that a thin iron rod gathers at a gap in its middle, as a reed's blades do.

By reciprocity, each piece of the rod counts by the share of a flux driven at the gap that would reach it. A rod loses
flux about evenly along its length, so that share falls in a straight line from the gap to each tip:

    B = ∫ B(x) (1 − |x| / h) dx / h,  for x from −h to h,

where h is half the rod's length and B(x) the field along it. A uniform field is gathered unchanged.
"""

import math
from functools import cache

import numpy as np

from lineside.physics.magnetics.fields import MU_0, FieldSource
from lineside.world.core.arrays import Array

COIL_FACTOR = 1.97
"""Fitted, to the gaps at which five bar magnets close the SM-1322 of Reed Relays and Electronics India.

It would be 2 if a test coil were short and narrow, and the reed's leads as long as they are in use.
"""
_MOST_PANELS = 16
_PLACES_TRIED = np.linspace(-0.5, 0.5, 17)


def field_of_ampere_turns(ampere_turns: float, length: float) -> float:
    """The gathered field, in tesla, that a test coil gives a rod of a length in m: B = COIL_FACTOR µ0 N I / length."""
    return COIL_FACTOR * MU_0 * ampere_turns / length


def clearances(source: FieldSource, centres: Array, axes: Array, length: float) -> Array:
    """From a source to a rod at each of some centres, in m. `axes` are unit vectors: one for all, or one for each."""
    if not length:
        return source.clearance(centres)
    return np.asarray(source.clearance(_along(centres, axes, length * _PLACES_TRIED)).reshape(len(centres), -1).min(1))


def gathered_field(source: FieldSource, centres: Array, axes: Array, length: float) -> Array:
    """What a rod gathers at each centre, per tesla of the source's polarisation. With no length it is a point."""
    axes = np.broadcast_to(axes, centres.shape)
    if not length:
        return np.asarray((source.field(centres) * axes).sum(axis=1))
    # A field has no detail much finer than the distance to its source, so that sets the length of a panel.
    nearest = np.maximum(clearances(source, centres, axes, length), length / 2 / _MOST_PANELS)
    panels = np.ceil(length / 2 / nearest).astype(int)
    # In powers of two, since each different count costs a call of magpylib.
    panels = np.minimum(2 ** np.ceil(np.log2(panels)).astype(int), _MOST_PANELS)
    gathered = np.empty(len(centres))
    for count in np.unique(panels).tolist():
        rows = panels == count
        places, weights = _quadrature(count)
        fields = source.field(_along(centres[rows], axes[rows], length * places)).reshape(-1, len(places), 3)
        gathered[rows] = (fields * axes[rows, None]).sum(axis=2) @ weights
    return gathered


def _along(centres: Array, axes: Array, distances: Array) -> Array:
    return np.asarray(centres[:, None] + distances[:, None] * axes.reshape(-1, 1, 3)).reshape(-1, 3)


@cache
def _quadrature(panels: int) -> tuple[Array, Array]:
    """Gauss's four points in each panel of each half, in lengths from the middle, and weights that add up to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    places = ((np.arange(panels)[:, None] + (nodes + 1) / 2) / panels).ravel()
    tapered = np.tile(weights, panels) * (1 - places)
    return np.concatenate((-places, places)) / 2, np.tile(tapered, 2) / (2 * math.fsum(tapered))
