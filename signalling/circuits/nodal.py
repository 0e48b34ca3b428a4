"""Nodal analysis: turns branches, as they now conduct, into a linear system in their states."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from lineside.signalling.circuits.elements import (
    Branch,
    CircuitError,
    IdealWire,
    PnJunction,
    Store,
    VoltageSource,
    Winding,
)
from lineside.signalling.circuits.junctions import NOMINAL, Tangents
from lineside.signalling.circuits.loops import loop_groups
from lineside.signalling.circuits.supplies import AlternatingSupplies
from lineside.world.core.arrays import Array
from lineside.world.core.groups import DisjointSets


@dataclass(frozen=True)
class LinearModel:
    """Each row gives one quantity as a constant (column 0) plus multiples of the states.

    Until it is averaged, a further first axis runs over the phases of the supply.
    """

    potentials: Array
    voltages: Array
    currents: Array
    rates: Array
    inertias: Array
    """Each state's inductance or capacitance."""

    def averaged(self) -> "LinearModel":
        """Returns the mean over the phases of the supply."""
        return LinearModel(
            potentials=_phase_mean(self.potentials),
            voltages=_phase_mean(self.voltages),
            currents=_phase_mean(self.currents),
            rates=_phase_mean(self.rates),
            inertias=self.inertias,
        )


def _phase_mean(rows: Array) -> Array:
    mean: Array = rows[0] if len(rows) == 1 else rows.sum(axis=0) / len(rows)
    return mean


class _Equations(NamedTuple):
    """All that the linear part's solution depends on."""

    ends: tuple[tuple[int, int], ...]
    """Each branch's two nets."""
    candidates: tuple[int, ...]
    """For a piece's reference: the supplies' negative poles, and then every net."""
    terms: tuple[tuple[float, float, float], ...]
    """Each branch's Norton equivalent."""
    store_rows: tuple[int, ...]
    junction_rows: tuple[int, ...]
    waves: tuple[tuple[int, int], ...]
    """Each alternating supply's row, and the number of its frequency."""


class _Response(NamedTuple):
    """The columns take the steady sources, the states, the junctions, and the sources of each frequency."""

    potentials: Array
    voltages: Array
    currents: Array


_OPEN = 0.0, 0.0, 0.0
_Ends = tuple[tuple[str, str], ...]
KEPT_BRANCHES = 150
"""The solutions of circuits up to this size are kept, since a study meets the same few again and again."""


@lru_cache(maxsize=64)
def _numbered_nets(ends: _Ends, intact_wires: _Ends) -> dict[str, int]:
    nets = DisjointSets(intact_wires)
    numbers: dict[str, int] = {}
    return {node: numbers.setdefault(nets.of(node), len(numbers)) for pair in ends for node in pair}


@lru_cache(maxsize=256)
def _references(conducting: tuple[tuple[int, int], ...], candidates: tuple[int, ...]) -> list[int]:
    """One net in each separate piece of a circuit."""
    pieces = DisjointSets(conducting)
    chosen: dict[int, int] = {}
    for net in candidates:
        chosen.setdefault(pieces.of(net), net)
    return list(chosen.values())


def _response(equations: _Equations) -> _Response:
    """Solves Aᵀ G A v = −Aᵀ j for the nets' potentials v. A is the incidence, and j each column's injections."""
    ends, candidates, norton, store_rows, junction_rows, waves = equations
    terms = np.array(norton)
    conductances = terms[:, :1]
    first_junction = 1 + len(store_rows)
    first_wave = first_junction + len(junction_rows)
    injections = np.zeros((len(ends), first_wave + len({frequency for _, frequency in waves})))
    injections[:, 0] = terms[:, 1]
    for row, frequency in waves:
        injections[row, 0] = 0.0
        injections[row, first_wave + frequency] = terms[row, 1]
    for column, row in enumerate(store_rows, 1):
        injections[row, column] = terms[row, 2]
    for column, row in enumerate(junction_rows, first_junction):
        injections[row, column] = 1.0

    incidence = np.zeros((len(ends), candidates[-1] + 1))
    rows = np.arange(len(ends))
    a, b = np.array(ends).T
    incidence[rows, a] += 1
    incidence[rows, b] -= 1
    matrix = incidence.T @ (conductances * incidence)
    # Tying each piece to earth at one net draws no current, so floating nodes need no leakage.
    conducting = tuple([pair for pair, own in zip(ends, norton, strict=True) if own != _OPEN])
    references = _references(conducting, candidates)
    matrix[references, references] += matrix[references, references] + 1
    potentials = np.asarray(np.linalg.solve(matrix, -incidence.T @ injections))
    voltages = incidence @ potentials
    return _Response(potentials, voltages, currents=conductances * voltages + injections)


_kept_response = lru_cache(maxsize=256)(_response)


class Topology:
    """Branches between nets, a net being the nodes that intact wires make one."""

    def __init__(
        self, branches: Sequence[Branch], ideal_wires: Sequence[IdealWire], net: dict[str, int] | None = None
    ) -> None:
        """`net` numbers the nodes' nets from 0, if they are known already."""
        self.branches = branches
        self.supplies = AlternatingSupplies(branches)
        self.stores = [(row, branch) for row, branch in enumerate(branches) if isinstance(branch, Store)]
        self.store_rows = [row for row, _ in self.stores]
        self.windings = {
            row: column for column, (row, store) in enumerate(self.stores, 1) if isinstance(store, Winding)
        }
        """The column of each winding's state, by its row."""
        self.junction_rows = [row for row, branch in enumerate(branches) if isinstance(branch, PnJunction)]
        self._intact_wires = [wire for wire in ideal_wires if wire.closed and not wire.broken]
        self.net = net or self._number_nets(ideal_wires)
        self.net_count = max(self.net.values()) + 1
        self.ends = [(self.net[branch.a], self.net[branch.b]) for branch in branches]
        self._supply_rows = [row for row, branch in enumerate(branches) if isinstance(branch, VoltageSource)]
        self._candidates = (*(self.ends[row][1] for row in self._supply_rows), *range(self.net_count))
        self._refuse_ideal_loops()

    def _number_nets(self, ideal_wires: Sequence[IdealWire]) -> dict[str, int]:
        return _numbered_nets(
            tuple([(branch.a, branch.b) for branch in (*self.branches, *ideal_wires)]),
            intact_wires=tuple([(wire.a, wire.b) for wire in self._intact_wires]),
        )

    def _refuse_ideal_loops(self) -> None:
        joined = DisjointSets[int]()
        ideal: list[Branch] = list(self._intact_wires)
        for row in self._supply_rows:
            branch = self.branches[row]
            if branch.resistance == 0 and branch.conducts:
                if not joined.join(*self.ends[row]):
                    raise CircuitError(
                        "a loop with no resistance would carry an infinite current",
                        [branch, *_path(ideal, branch.a, branch.b)],
                        "Give the supply a resistance, or break the loop.",
                    )
                ideal.append(branch)

    @cached_property
    def loops(self) -> dict[int, int]:
        """By its row, the group of each branch that is in a closed loop. No current passes between groups."""
        ends = self.ends
        return loop_groups(
            {row: ends[row] for row, each in enumerate(self.branches) if each.closed and not each.broken}
        )

    def forget_loops(self) -> None:
        """Takes note that a branch has been switched."""
        vars(self).pop("loops", None)

    def alternating_rows(self) -> set[int]:
        """Returns the branches that share a closed loop with an alternating supply."""
        fed = {self.loops[row] for row in self.supplies.sources if row in self.loops}
        return {row for row, group in self.loops.items() if group in fed} if fed else set()

    def equations_now(self) -> _Equations:
        """Returns all that decides its currents, besides its states and its junctions' bias."""
        terms = [branch.norton() if branch.closed and not branch.broken else _OPEN for branch in self.branches]
        for row in self.junction_rows:
            if self.branches[row].conducts:
                terms[row] = NOMINAL, 0.0, 0.0
        frequencies = self.supplies.frequencies.tolist()
        return _Equations(
            ends=tuple(self.ends),
            candidates=self._candidates,
            terms=tuple(terms),
            store_rows=tuple(self.store_rows),
            junction_rows=tuple(self.junction_rows),
            waves=tuple((row, frequencies.index(source.frequency)) for row, source in self.supplies.sources.items()),
        )

    def stamp(self) -> None:
        """Solves the linear part as it now conducts, for its sources, its states and a current in each junction."""
        self.equations = self.equations_now()
        terms = self.equations.terms
        solve = _kept_response if len(terms) <= KEPT_BRANCHES else _response
        try:
            self._potentials, self._voltages, self._currents = solve(self.equations)
        except np.linalg.LinAlgError:
            order = sorted((row for row, own in enumerate(terms) if own[0] > 0), key=lambda row: terms[row][0])
            raise CircuitError(
                "resistances are too far apart to solve",
                [self.branches[order[0]], self.branches[order[-1]]],
                "Keep them within 12 powers of ten of each other.",
            ) from None
        if self.stores and self.supplies.sources:
            # Rounding would leave a capacitor with a loose end a tiny leak, which adds up over many cycles.
            self._currents = self._currents.copy()
            self._currents[[row for row in self.store_rows if row not in self.loops]] = 0.0
        width = 1 + len(self.stores)
        self._junction_columns = slice(width, width + len(self.junction_rows))
        self._wave_columns = slice(self._junction_columns.stop, None)
        self._across = self._voltages[self.junction_rows]
        self._transfer_resistances = self._across[:, self._junction_columns]

    def drive(self, waves: Array) -> None:
        """Sets the instants to be solved together. `waves` has a row for each, and a column for each frequency."""
        width = 1 + len(self.stores)
        self._drives = np.zeros((len(waves), self._currents.shape[1], width))
        self._drives[:, :width] = np.eye(width)
        self._drives[:, self._wave_columns, 0] = waves
        self._unloaded = self._across @ self._drives

    @property
    def wave_potentials(self) -> Array:
        """Each net's voltage for a unit wave of each frequency, where those drive no current."""
        return np.asarray(self._potentials[:, self._wave_columns])

    def across_junctions(self, tangents: Tangents) -> Array:
        """Their voltages in each phase, as rows of a model. Only a system of their own size need be solved."""
        known = self._unloaded.copy()
        known[:, :, 0] += tangents.offsets @ self._transfer_resistances.T
        matrix = np.eye(len(self._transfer_resistances)) - self._transfer_resistances @ tangents.slopes
        voltages = np.asarray(np.linalg.solve(matrix, known))
        extra = tangents.slopes @ voltages
        extra[:, :, 0] += tangents.offsets
        self._drives[:, self._junction_columns] = extra
        return voltages

    def currents(self, rows: list[int]) -> Array:
        """Returns these branches' currents at each instant, as rows of a model."""
        return self._currents[rows] @ self._drives

    def laws(self) -> tuple[tuple[float, float, float], ...]:
        """Returns p, q and r in each store's d(state)/dt = p × current + q × state + r."""
        return tuple([(*store.rate(), store.constant_rate()) for _, store in self.stores])

    def rates(self) -> Array:
        """Returns the states' rates of change at each instant, as rows of a model."""
        laws = np.array(self.laws()).reshape(-1, 3)
        rates: Array = laws[:, :1] * self.currents(self.store_rows)
        rates[:, :, 1:] += np.diag(laws[:, 1])
        rates[:, :, 0] += laws[:, 2]
        return rates

    def outputs(self, states: Array) -> tuple[Array, Array]:
        """Given a row of states for each instant, returns every branch's current and every net's voltage in columns."""
        drives = (self._drives @ states[:, :, None])[:, :, 0].T
        return self._currents @ drives, self._potentials @ drives

    def model(self) -> LinearModel:
        """Returns the linear system, with the junctions as `across_junctions` last had them."""
        return LinearModel(
            potentials=self._potentials @ self._drives,
            voltages=self._voltages @ self._drives,
            currents=self._currents @ self._drives,
            rates=self.rates(),
            inertias=np.array([store.inertia for _, store in self.stores]),
        )


def _path(branches: Sequence[Branch], start: str, end: str) -> list[Branch]:
    """The fewest of these branches that lead from one node to another."""
    touching = defaultdict(list)
    for branch in branches:
        touching[branch.a].append((branch.b, branch))
        touching[branch.b].append((branch.a, branch))
    ways: dict[str, list[Branch]] = {start: []}
    queue = [start]
    for node in queue:
        for neighbour, branch in touching[node]:
            if neighbour not in ways:
                ways[neighbour] = [*ways[node], branch]
                queue.append(neighbour)
    return ways[end]
