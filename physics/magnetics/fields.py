"""Magnetic fields of uniformly magnetised blocks and discs.

Fields add. Nothing responds to another's field, so rails, underframes and an electromagnet's own iron do not
bend a neighbour's flux, and the Earth's field is left out.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from lineside.physics.magnetics.cuboid import cuboid_field
from lineside.physics.sensing.mounts import Mount
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector
from lineside.world.results.appearance import Strength

MU_0 = 4e-7 * math.pi


class Block(NamedTuple):
    """A uniformly magnetised cuboid, in metres and in its mount's axes."""

    centre: Vector
    size: Vector
    direction: Vector
    """Of its magnetisation."""


def block_field(blocks: Sequence[Block], points: Array) -> Array:
    """The flux density B at each point (m), per tesla of polarisation: the sum of the cuboids' closed forms."""
    total = np.zeros(points.shape)
    for centre, size, direction in np.array(blocks, dtype=float):
        total += cuboid_field(size, direction, points - centre)
    return total


def disc_field(blocks: Sequence[Block], points: Array) -> Array:
    """B at each point (m), per tesla, of the discs that fill these blocks, each magnetised along its axis."""
    from magpylib.magnet import Cylinder

    total = np.zeros(points.shape)
    for centre, size, direction in blocks:
        # magpylib's cylinder stands on z, so the axes are rolled round until ours does.
        roll = 2 - int(np.argmax(direction))
        diameter, _, thickness = np.roll(size, roll)
        disc = Cylinder(dimension=(diameter, thickness), polarization=(0, 0, 1))
        total += np.roll(disc.getB(np.roll(points - centre, roll, axis=1)).reshape(-1, 3), -roll, axis=1)
    return total


@dataclass(eq=False)
class FieldSource:
    """Blocks that share one polarisation, which may change with time."""

    part: str
    mount: Mount
    blocks: Sequence[Block]
    polarisation: Callable[[Array], Array]
    """In tesla, at each of some times in the present step."""
    strongest: float
    """A bound on the polarisation, to tell how far the field can matter."""
    strength: Strength
    """The same polarisation, for a recording to replay."""
    steady_from: Callable[[float], bool] = lambda time: True
    times_between: Callable[[float, float], Array] = lambda start, end: np.empty(0)
    """The times between two at which a changing polarisation must be sampled."""
    discs: bool = False

    def __post_init__(self) -> None:
        self.listeners: list[Callable[[], object]] = []
        """Called when the polarisation takes a new course."""
        blocks = np.array(self.blocks, dtype=float)
        self._centres, self._halves = blocks[:, 0, :, None], blocks[:, 1, :, None] / 2
        pose = self.mount.pose
        self.geometry: Hashable = blocks.tobytes(), self.discs, pose.position.tobytes(), pose.rotation.tobytes()
        """All that its `field` and `clearance` depend on."""
        if self.discs:
            # Loads magpylib now, so that the first train to pass does not stall the run.
            import_module("magpylib")

    def announce(self) -> None:
        """Tells its listeners that the polarisation has taken a new course."""
        for listener in self.listeners:
            listener()

    def reach(self, faintest: float) -> float:
        """The distance from the mount, in m, beyond which the field is below `faintest` tesla.

        It is the blocks' extent plus the r at which a dipole's field on its axis, B = J V / (2 π r³), is that faint.
        """
        volume = sum(math.prod(block.size) for block in self.blocks)
        extent = max(
            math.hypot(*(abs(middle) + side / 2 for middle, side in zip(centre, size, strict=True)))
            for centre, size, _ in self.blocks
        )
        return extent + math.cbrt(self.strongest * volume / (math.tau * faintest))

    def clearance(self, points: Array) -> Array:
        """From each point to the nearest block. Here and below, points are in the axes of its carrier."""
        outside = np.maximum(np.abs(self._local(points).T.copy() - self._centres) - self._halves, 0.0)
        return np.asarray(np.sqrt((outside * outside).sum(axis=1).min(axis=0)))

    def field(self, points: Array) -> Array:
        """The flux density B at each point, per tesla of polarisation."""
        field_of = disc_field if self.discs else block_field
        return field_of(self.blocks, self._local(points)) @ self.mount.pose.rotation.T

    def _local(self, points: Array) -> Array:
        return (points - self.mount.pose.position) @ self.mount.pose.rotation


@lru_cache(maxsize=100)
def demagnetising_factor(size: Vector) -> float:
    """N = 1 − B / J inside a block of this size that is magnetised along y.

    B is averaged over the middle section, which is where a coil's flux is set.
    """
    nodes, weights = np.polynomial.legendre.leggauss(12)
    across, up = np.meshgrid(nodes * size[0] / 2, nodes * size[2] / 2)
    points = np.column_stack((across.ravel(), np.zeros(across.size), up.ravel()))
    inside = block_field([Block((0.0, 0.0, 0.0), size, (0.0, 1.0, 0.0))], points)[:, 1]
    return float(1 - inside @ np.outer(weights, weights).ravel() / 4)
