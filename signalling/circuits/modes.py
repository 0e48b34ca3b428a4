"""The natural modes of a linear circuit: the ways in which its states can die away, each at a rate of its own."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array

_MANY_STATES = 40
"""With more, finding the modes is most of the cost of a solution."""
_ROUNDING = 1e-9


class Modes(NamedTuple):
    """The poles in 1/s, and a column of states for each."""

    poles: Array
    shapes: Array
    orthogonal: bool = False
    """If not, two with almost the same pole may be large and all but cancel, as under critical damping."""


def natural_modes(rates: Array, inertias: Array) -> Modes:
    """Of d(states)/dt = rates @ states. `inertias` are the states' inductances or capacitances.

    Scaled by their roots, the rates of a circuit that has only one of those two kinds, and no transistor, are
    symmetric. Its modes are then found many times sooner.
    """
    if len(rates) <= _MANY_STATES:
        return _kept_modes(rates.tobytes(), len(rates))
    if np.isfinite(inertias).all():
        roots = np.sqrt(inertias)
        scaled = rates * roots[:, None] / roots
        sizes = np.sqrt(np.abs(scaled.diagonal()))
        if (np.abs(scaled - scaled.T) <= _ROUNDING * np.outer(sizes, sizes)).all():
            poles, shapes = np.linalg.eigh(scaled)
            return Modes(poles, shapes / roots[:, None], orthogonal=True)
    return Modes(*np.linalg.eig(rates))


@lru_cache(maxsize=256)
def _kept_modes(rates: bytes, size: int) -> Modes:
    """Those of small circuits are kept, since the same few come round again."""
    return Modes(*np.linalg.eig(np.frombuffer(rates).reshape(size, size)))


def merged_modes(poles: Array, amplitudes: Array) -> tuple[Array, Array]:
    """Adds up the columns of orthogonal modes that have the same pole, as most do in a bank of relays."""
    order = np.argsort(poles)
    poles, amplitudes = poles[order], amplitudes[:, order]
    firsts = np.flatnonzero(np.diff(poles, prepend=-np.inf) > _ROUNDING * np.abs(poles))
    return poles[firsts], np.add.reduceat(amplitudes, firsts, axis=1)
