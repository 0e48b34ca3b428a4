"""Writes an island's currents and voltages into a recording's traces."""

from collections.abc import Sequence

import numpy as np

from lineside.signalling.circuits.elements import Branch, Indicator
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.solution import Solution
from lineside.signalling.circuits.waveform import Waveform
from lineside.world.core.arrays import Array
from lineside.world.results.traces import Traces

_SAMPLES = 24
"""In a period of the fastest supply."""
_BEND = 0.02
"""Of a current's swing. Where it strays further from a line between those samples, as in a pulse, all are kept."""


class IslandTraces:
    """A trace for each branch's current and each node's voltage."""

    def __init__(self, branches: Sequence[Branch], traces: Traces) -> None:
        self.recording = traces.recording
        self._nodes = list(dict.fromkeys([node for branch in branches for node in (branch.a, branch.b)]))
        currents = [f"{branch.name}.current" for branch in branches]
        voltages = [f"{node}.voltage" for node in self._nodes]
        if self.recording:
            self._traces = [traces.new(name, "A") for name in currents] + [traces.new(name, "V") for name in voltages]
        else:
            traces.leave_out(currents + voltages)

    def write(self, solution: Solution, topology: Topology, times: Array, averaged: bool) -> None:
        """Adds a solution's values from the first of these times to the last."""
        start, end = float(times[0]), float(times[-1])
        if isinstance(solution, Waveform):
            offsets = _telling_offsets(solution, _SAMPLES * topology.supplies.periods)
            times = np.concatenate(([start], solution.times_between(start, end, offsets), [end]))
        elif topology.supplies.sources and not averaged:
            times = np.union1d(times, topology.supplies.regular_times(start, end, _SAMPLES))
        nets = [topology.net[node] for node in self._nodes]
        rows = np.vstack((solution.currents(slice(None), times), solution.potentials(nets, times)))
        # Rounding lets a steady value be stored once, however often its neighbours switch.
        rows = rows.round(6) + 0.0
        for trace, row, varying in zip(self._traces, rows, np.ptp(rows, axis=1) > 0, strict=True):
            if varying:
                trace.extend(times, row)
            else:
                trace.line_to(start, row[0])
                trace.line_to(end, row[0])


def _telling_offsets(waveform: Waveform, count: int) -> Array:
    regular = np.linspace(0.0, waveform.cycle, count + 1)
    kept = np.zeros(len(waveform.offsets), dtype=bool)
    for samples in waveform.current_samples:
        coarse = np.interp(waveform.offsets, regular, np.interp(regular, waveform.offsets, samples))
        kept |= np.abs(samples - coarse) > _BEND * np.ptp(samples) + 1e-6
    return np.asarray(np.union1d(regular[1:], waveform.offsets[kept]))


def write_indicator(indicator: Indicator, times: Array, levels: Array) -> None:
    """Marks in its trace where these sizes of a current pass its levels."""
    for time, level in zip(times.tolist(), levels.tolist(), strict=True):
        if level < indicator.off if indicator.above else level > indicator.on:
            indicator.above = not indicator.above
            indicator.trace.jump_to(time, indicator.above)
