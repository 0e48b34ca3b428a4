"""Turns a magnet's recorded field samples into the outline and the bubble within which a reed closes."""

from functools import cached_property

import numpy as np

from lineside.assets.mesh import Mesh, skin
from lineside.viewer.playback.frame import Frame
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Envelope


def _crossing(steps: Array, excess: Array, last: Array) -> Array:
    """For each row, where the excess falls through zero after the index `last`."""
    rows, following = np.arange(len(excess)), np.minimum(last + 1, len(steps) - 1)
    inside, outside = excess[rows, last], excess[rows, following]
    fraction = np.clip(inside / np.maximum(inside - outside, 1e-12), 0, 1)
    return np.asarray(steps[last] + fraction * (steps[following] - steps[last]))


class Bubble:
    """The region round a magnet in which its field would close a reed."""

    def __init__(self, envelope: Envelope, colour: str) -> None:
        self.colour = colour
        self.pose = Pose(np.array(envelope.position), np.array(envelope.rotation))
        self.radius = envelope.radii[-1]
        self.outlines: list[Array] = []
        """One for each lobe, in the upright plane through the magnet."""
        self.mesh = Mesh.join([])
        self._envelope = envelope
        self._strengths: list[float] = []

    @cached_property
    def _samples(self) -> tuple[Array, Array]:
        return np.array(self._envelope.sheet), np.array(self._envelope.dome)

    def update(self, frame: Frame) -> bool:
        """True if its shape has changed."""
        strengths = [
            round(min(max(frame.value(s.trace) * s.gain, -s.limit), s.limit), 5) for s in self._envelope.strengths
        ]
        if strengths == self._strengths:
            return False
        self._strengths = strengths
        sheet, dome = (strengths @ samples for samples in self._samples)
        self.outlines = self._outline(sheet)
        self.mesh = self._dome(dome) if self.outlines else Mesh.join([])
        return True

    def _outline(self, field: Array) -> list[Array]:
        along, up = np.array(self._envelope.along), np.array(self._envelope.up)
        field = field.reshape(len(along), len(up))
        outlines = []
        for sign in (1, -1):
            excess = sign * field - self._envelope.level
            inside = excess > 0
            tops = _crossing(up, excess, len(up) - 1 - np.argmax(inside[:, ::-1], axis=1))
            bottoms = up[np.argmax(inside, axis=1)]
            columns = np.flatnonzero(inside.any(axis=1))
            for lobe in np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1):
                if len(lobe) > 1:
                    xs = along[[lobe[0], *lobe, lobe[-1]]]
                    outlines.append(np.column_stack((xs, 0 * xs, [bottoms[lobe[0]], *tops[lobe], bottoms[lobe[-1]]])))
        return outlines

    def _dome(self, field: Array) -> Mesh:
        """The main lobe, as far as the field along each ray from the magnet first falls below the level."""
        rays, radii = np.array(self._envelope.rays), np.array(self._envelope.radii)
        field = field.reshape(-1, len(radii))
        excess = field * np.sign(field[-1, 0]) - self._envelope.level
        last = np.maximum(np.argmax(np.column_stack((excess <= 0, np.ones(len(excess), bool))), axis=1) - 1, 0)
        points = rays * _crossing(radii, excess, last).reshape(*rays.shape[:2], 1)
        rows = skin(points, self.colour).rows
        rows[:, 3:6] = rows[:, :3]
        return Mesh(rows)
