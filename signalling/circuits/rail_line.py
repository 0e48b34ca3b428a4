"""Two rails as a transmission line for direct current, reduced to the conductances between its four ends.

Each rail leaks to the earth, through which all leakage is taken to pass. While the rails are whole, that is the same
as leakage from rail to rail. It is the worst case for a broken rail, since current then finds a way round the break.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array

ENDS = ("a", "b", "far_a", "far_b")
_EARTH = len(ENDS)
_LEAST_RESISTANCE = 1e-4
"""Ohms, of a whole rail. It stands in for none."""
_LONGEST = 100.0
"""In decay lengths. Nothing gets further, and the hyperbolic sine would overflow."""


class Shunt(NamedTuple):
    """A path from rail to rail, `at` metres from the near end, of `resistance` ohms."""

    at: float
    resistance: float


class RailLine(NamedTuple):
    """`length` in m, `resistance` of both rails together in Ω/m, and `leakage` from rail to rail in S/m."""

    length: float
    resistance: float
    leakage: float

    def conductances(self, shunts: Iterable[Shunt], ends: Sequence[str], broken_at: float | None = None) -> Array:
        """Returns the siemens between each pair of these `ends`, which are the only ones that carry a current.

        Rail a is parted at `broken_at`, if that is given. A shunt just there is on the near side.
        """
        network = _Network()
        stops: list[tuple[float, float | None]] = sorted(shunts)
        if broken_at is not None:
            stops.insert(sum(at <= broken_at for at, _ in stops), (broken_at, None))
        rails, reached = [0, 1], 0.0
        for at, resistance in stops:
            if at > reached:
                rails = [self._lay(network, node, network.new_node(), at - reached) for node in rails]
                reached = at
            if resistance is None:
                network.remove(rails[0])
                rails[0] = network.new_node()
            else:
                network.join(rails[0], rails[1], 1 / resistance)
        for node, far_end in zip(rails, (2, 3), strict=True):
            self._lay(network, node, far_end, max(self.length - reached, 1e-9 * self.length))
        kept = [ENDS.index(end) for end in ends]
        for node in {*range(_EARTH + 1)} - {*kept}:
            network.eliminate(node)
        return np.asarray(network.conductances[np.ix_(kept, kept)])

    def _lay(self, network: "_Network", start: int, end: int, length: float) -> int:
        """Adds a length of one rail as its exact π, and returns the node at its end.

        With R its resistance, G its leakage to earth and θ = √(R G), that is R sinh θ / θ along the rail, and
        G tanh(θ / 2) / θ to earth at each end.
        """
        resistance = max(self.resistance / 2, _LEAST_RESISTANCE / self.length) * length
        leakage = 2 * self.leakage * length
        angle = max(math.sqrt(resistance * leakage), 1e-9)
        network.join(start, end, angle / (resistance * math.sinh(min(angle, _LONGEST))))
        for node in (start, end):
            network.join(node, _EARTH, leakage * math.tanh(angle / 2) / angle)
        network.remove(start)
        return end


class _Network:
    """Conductances between the ends, the earth, and the few points on the rails that are being worked on."""

    def __init__(self) -> None:
        self._spare = [_EARTH + 1, _EARTH + 2, _EARTH + 3]
        size = _EARTH + 1 + len(self._spare)
        self.conductances = np.zeros((size, size))

    def new_node(self) -> int:
        return self._spare.pop()

    def join(self, one: int, other: int, conductance: float) -> None:
        self.conductances[one, other] += conductance
        self.conductances[other, one] += conductance

    def remove(self, node: int) -> None:
        """Eliminates a point on a rail, to which nothing more will be joined. An end stays."""
        if node > _EARTH:
            self.eliminate(node)
            self._spare.append(node)

    def eliminate(self, node: int) -> None:
        """The star-mesh transform. It never subtracts, so it stays exact however far apart the conductances are."""
        star = self.conductances[node].copy()
        self.conductances[node] = self.conductances[:, node] = 0.0
        if star.any():
            self.conductances += np.outer(star, star / star.sum())
            np.fill_diagonal(self.conductances, 0.0)
