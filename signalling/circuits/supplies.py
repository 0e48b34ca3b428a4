"""The alternating supplies of one circuit: their sine waves and their common cycle."""

import math
from collections.abc import Sequence

import numpy as np

from lineside.signalling.circuits.elements import Branch, CircuitError, VoltageSource
from lineside.world.core.arrays import Array

_LONGEST_CYCLE = 0.1 + 1e-9
"""Seconds. Supplies that take longer to come back into step are treated as never doing so."""
_MOST_PERIODS = 100
"""Of the fastest supply, in one cycle."""


class AlternatingSupplies:
    """Each gives √2 × voltage × sin(2π × frequency × t), where t is the run's own time.

    `cycle` is the time in which they all come back into step. If there is none, it is the slowest one's period.
    """

    def __init__(self, branches: Sequence[Branch]) -> None:
        self.sources = {
            row: branch for row, branch in enumerate(branches) if isinstance(branch, VoltageSource) and branch.frequency
        }
        self.frequencies = np.array(sorted({source.frequency for source in self.sources.values()}))
        self.cycle = 0.0
        self.periodic = True
        self.periods = 1
        """Of the fastest supply, in one cycle."""
        if self.sources:
            self._find_cycle()

    def _find_cycle(self) -> None:
        slowest, fastest = self.frequencies[[0, -1]].tolist()
        if fastest > _MOST_PERIODS * slowest:
            raise CircuitError(
                "the supplies' frequencies are too far apart",
                [*self.sources.values()],
                f"Keep them within a factor of {_MOST_PERIODS} of each other.",
            )
        self.cycle = 1 / slowest
        self.periodic = False
        for count in range(1, _MOST_PERIODS + 1):
            cycle = count / slowest
            turns = self.frequencies * cycle
            if cycle > _LONGEST_CYCLE or turns[-1] > _MOST_PERIODS + 0.5:
                break
            if np.abs(turns - turns.round()).max() < 1e-9:
                self.cycle = cycle
                self.periodic = True
                break
        self.periods = math.ceil(fastest * self.cycle - 1e-6)

    def waves(self, times: Array) -> Array:
        """Returns a row for each time and a column for each frequency, in volts for each volt of a supply."""
        return np.asarray(math.sqrt(2) * np.sin(math.tau * (np.outer(times, self.frequencies) % 1.0)))

    def regular_times(self, start: float, end: float, per_period: int) -> Array:
        """Returns evenly spaced times strictly between two, so many to each period of the fastest supply."""
        spacing = 1 / (per_period * float(self.frequencies[-1]))
        times = spacing * np.arange(math.floor(start / spacing), math.ceil(end / spacing) + 1)
        return np.asarray(times[(times > start) & (times < end)])
