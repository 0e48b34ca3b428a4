"""Hands a changing current to a part that it heats or lights, in small stairs."""

from collections.abc import Callable

import numpy as np

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.clock import Timer

_STAIR = 0.002
"""Of the current, or of its usual size if that is more."""


class CurrentFollower:
    """Calls `changed` whenever a branch's effective current takes a new course, or has moved by a stair."""

    def __init__(self, circuit: Circuit, branch: Branch, usual: float, changed: Callable[[], object]) -> None:
        """`usual` is the size of current that matters to the part, in amperes."""
        self._clock = circuit.clock
        self._island = circuit.island(branch)
        self._branch = branch
        self._usual = usual
        self._changed = changed
        self._next_stair = Timer()
        self._island.listeners.append(self._update)

    def _update(self) -> None:
        self._next_stair.cancel()
        self._changed()
        times, levels = self._island.foresee(self._branch)
        sizes = np.abs(levels)
        # With its sign, so that a quick reversal is not stepped over.
        moves = np.abs(levels - levels[0]) / (_STAIR * max(sizes[0], self._usual))
        if (moves > 1).any():
            index = int(np.argmax(moves > 1))
            when = float(np.interp(1.0, moves[index - 1 : index + 1], times[index - 1 : index + 1]))
        elif moves[-1] > 1e-3:
            when = float(times[-1])
        else:
            return
        self._next_stair = self._clock.at(max(when, self._clock.now + 1e-9), self._update)
