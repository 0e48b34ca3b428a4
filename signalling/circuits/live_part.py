"""Solves only the live part of a large direct-current circuit.

No current passes between groups of branches that share no loop. So a branch carries none, and drops no voltage, unless
its group has a supply, a transistor or some stored energy. It is left out and its two nets are made one, which changes
no answer.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lineside.signalling.circuits.direct import DirectSolution, solve_direct
from lineside.signalling.circuits.elements import PnJunction, VoltageSource
from lineside.signalling.circuits.junctions import Junctions
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.solution import Rows
from lineside.signalling.circuits.transient import INSIGNIFICANT
from lineside.world.core.arrays import Array
from lineside.world.core.groups import DisjointSets


class LiveSolution:
    """A `Solution` of a whole circuit, from one of its live branches. The arguments are those of `solve_direct`.

    It goes on with the `earlier` one if what has been switched since carries no current.
    """

    def __init__(
        self,
        whole: Topology,
        junctions: Junctions,
        state: Array,
        now: float,
        steady: bool,
        earlier: "LiveSolution | None" = None,
    ) -> None:
        rows = _live_rows(whole, state)
        self._rows = np.full(len(whole.branches), -1)
        self._rows[rows] = range(len(rows))
        self.live = set(rows)
        """The rows of the branches that may carry a current, or hold energy."""
        self._nets = _merged_nets(whole, self.live)
        branches = [whole.branches[row] for row in rows]
        net = {node: int(self._nets[whole.net[node]]) for branch in branches for node in (branch.a, branch.b)}
        part = Topology(branches, ideal_wires=(), net=net)
        self._state = state
        self._columns = [0, *(column for column, row in enumerate(whole.store_rows, 1) if row in self.live)]
        self._circuit = None if steady else (rows, part.equations_now(), part.laws())
        """All that decides its currents, besides its states. A settled solution is never gone on with."""
        same_circuit = earlier is not None and not steady and earlier._circuit == self._circuit
        self.continues = bool(earlier and same_circuit and now < earlier.expiry)
        """Whether every current goes on as the earlier solution foresaw."""
        if earlier and self.continues:
            self._part: DirectSolution = earlier._part
        else:
            part.stamp()
            places = [place for place, row in enumerate(whole.junction_rows) if row in self.live]
            live_junctions = Junctions([junctions.all[place] for place in places])
            live_junctions.bias = junctions.bias[:, places]
            self._part = solve_direct(part, live_junctions, state[self._columns], now, steady)
            junctions.bias[:] = 0.0
            junctions.bias[:, places] = live_junctions.bias
        self.start = now
        self.expiry: float = self._part.expiry
        self.times = self._part.times + (now - self._part.start)
        self.transient = self._part.transient

    def times_between(self, start: float, end: float) -> Array:
        return np.asarray(self.times[(self.times > start) & (self.times < end)])

    def state(self, time: float) -> Array:
        state = self._state.copy()
        state[self._columns] = self._part.state(time)
        return state

    def currents(self, rows: Rows, times: Array) -> Array:
        return _spread(self._part.currents, self._rows[rows], times)

    def working_currents(self, rows: Rows, times: Array) -> Array:
        return _spread(self._part.working_currents, self._rows[rows], times)

    def potentials(self, nets: Rows, times: Array) -> Array:
        return _spread(self._part.potentials, self._nets[nets], times)

    def charge(self, row: int, time: float) -> float:
        if row not in self.live:
            return 0.0
        return self._part.charge(int(self._rows[row]), time) - self._part.charge(int(self._rows[row]), self.start)


def _live_rows(whole: Topology, state: Array) -> list[int]:
    sources = {
        row
        for row, branch in enumerate(whole.branches)
        if isinstance(branch, VoltageSource) or (isinstance(branch, PnJunction) and branch.partner)
    }
    sources.update(whole.store_rows[index] for index in np.flatnonzero(np.abs(state[1:]) > INSIGNIFICANT))
    fed = {whole.loops[row] for row in sources if row in whole.loops}
    live = sources.union(row for row, group in whole.loops.items() if group in fed)
    # A circuit that is all dead still needs something to solve.
    return sorted(live or {0})


def _merged_nets(whole: Topology, live: set[int]) -> NDArray[np.intp]:
    """For each net, its number in the live part, or −1. They keep their order, and with it their reference."""
    idle = (ends for row, ends in enumerate(whole.ends) if row not in live and whole.branches[row].conducts)
    merged = DisjointSets(idle)
    touched = {merged.of(net) for row in live for net in whole.ends[row]}
    numbers: dict[int, int] = {}
    groups = map(merged.of, range(whole.net_count))
    return np.array([numbers.setdefault(group, len(numbers)) if group in touched else -1 for group in groups])


def _spread(values: Callable[[Rows, Array], Array], places: NDArray[np.intp], times: Array) -> Array:
    """The live part's values at these places in it, and zeros for the place −1."""
    if not places.ndim:
        return values(int(places), times) if places >= 0 else np.zeros(len(times))
    spread = np.zeros((len(places), len(times)))
    spread[places >= 0] = values(places[places >= 0].tolist(), times)
    return spread
