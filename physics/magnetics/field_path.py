"""Fields sampled ahead of a moving point, along the line that it is following.

A field's cost is mostly per call, so one call serves for as long as the point keeps to the line. It also serves the
next case or fault, if that has the very same line and magnets.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.magnetics.gathering import clearances, gathered_field
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, vector

_SAMPLES_PER_CLEARANCE = 32
_CLOSEST = 5e-4
"""Inside a magnet, or grazing it, samples are as fine as at this clearance."""
_STRAY = 1e-4
"""How far the point may be from the line, in clearances, and its axis from the one foreseen, in radians."""
_COARSE = np.linspace(0.0, 1.0, 257)
_MOST_KEPT = 200
_KEPT: dict[Hashable, "FieldPath"] = {}


class Line(NamedTuple):
    """It runs for `length` metres from `start` towards `through`. A sensor's axis is given at those two points."""

    start: Vector
    through: Vector
    start_axis: Vector
    through_axis: Vector
    length: float


def field_path(line: Line, sources: Sequence[FieldSource], blades: float) -> "FieldPath":
    """A `FieldPath`, or one that was made earlier from exactly the same figures."""
    key = line, blades, *(source.geometry for source in sources)
    if key not in _KEPT:
        if len(_KEPT) >= _MOST_KEPT:
            _KEPT.clear()
        _KEPT[key] = FieldPath(line, sources, blades)
    return _KEPT[key]


class FieldPath:
    """A straight line, sampled more finely near the sources."""

    def __init__(self, line: Line, sources: Sequence[FieldSource], blades: float) -> None:
        """`blades` is the length in m of any iron along the axis that gathers the field."""
        self._blades = blades
        start, through, start_axis, through_axis, length = line
        run = math.dist(start, through) or 1.0
        self._start = np.array(start)
        self._direction = np.subtract(through, start) / run
        self._axis = np.array(start_axis)
        self._turning = np.subtract(through_axis, start_axis) / run
        self._length = length
        self._line = vector(self._start), vector(self._direction), start_axis, vector(self._turning)
        self._couplings: dict[Hashable, Array] = {}

        # A field has no detail much finer than the distance to its source, so that sets the spacing.
        self._coarse = length * _COARSE
        points = self._points(self._coarse)
        axes = self._axes(self._coarse)
        gaps = [clearances(source, points, axes, blades) for source in sources]
        self._clearances = np.maximum(np.min(gaps, axis=0), _CLOSEST)
        counts = np.concatenate(([0.0], np.cumsum(np.diff(self._coarse) / self._clearances[1:])))
        wanted = np.linspace(0.0, counts[-1], math.ceil(counts[-1] * _SAMPLES_PER_CLEARANCE) + 2)
        self.distances: Array = np.interp(wanted, counts, self._coarse)

    def _points(self, distances: Array) -> Array:
        return self._start + distances[:, None] * self._direction

    def _axes(self, distances: Array) -> Array:
        return self._axis + distances[:, None] * self._turning

    def locate(self, point: Vector, axis: Vector) -> float | None:
        """How far along the line a point is, or None if it has left the line or turned another way."""
        (x, y, z), (u, v, w), (a, b, c), (da, db, dc) = self._line
        along = (point[0] - x) * u + (point[1] - y) * v + (point[2] - z) * w
        distance = min(max(along, 0.0), self._length)
        clearance = self._clearances[int(256 * distance / self._length) if self._length else 0]
        strayed = math.dist(point, (x + distance * u, y + distance * v, z + distance * w)) > _STRAY * clearance
        turned = math.dist(axis, (a + distance * da, b + distance * db, c + distance * dc)) > _STRAY
        return None if strayed or turned else distance

    def coupling(self, source: FieldSource) -> Array:
        """The field along the axis at each of `distances`, per tesla of the source's polarisation."""
        if source.geometry not in self._couplings:
            self._couplings[source.geometry] = self.coupling_at(source, self.distances, self._blades)
        return self._couplings[source.geometry]

    def coupling_at(self, source: FieldSource, distances: Array, blades: float) -> Array:
        """The same at any distances along the line, and for any blades."""
        return gathered_field(source, self._points(distances), self._axes(distances), blades)
