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

    def averaged(self) -> "LinearModel":
        """Returns the mean over the phases of the supply."""
        return LinearModel(
            potentials=_phase_mean(self.potentials),
            voltages=_phase_mean(self.voltages),
            currents=_phase_mean(self.currents),
            rates=_phase_mean(self.rates),
        )


def _phase_mean(rows: Array) -> Array:
    mean: Array = rows[0] if len(rows) == 1 else rows.sum(axis=0) / len(rows)
    return mean


class _Joins(NamedTuple):
    ends: tuple[tuple[int, int], ...]
    """Each branch's two nets."""
    candidates: tuple[int, ...]
    """The supplies' negative poles, and then every net."""


@lru_cache(maxsize=256)
def _references(joins: _Joins, conducting: tuple[int, ...]) -> list[int]:
    """One net in each separate piece of a circuit. They are kept, since a study meets the same few again and again."""
    pieces = DisjointSets(joins.ends[row] for row in conducting)
    chosen: dict[int, int] = {}
    for net in joins.candidates:
        chosen.setdefault(pieces.of(net), net)
    return list(chosen.values())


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
        self._intact_wires = [wire for wire in ideal_wires if wire.conducts]
        self.net = net or self._number_nets(ideal_wires)
        self.net_count = max(self.net.values()) + 1
        self.ends = [(self.net[branch.a], self.net[branch.b]) for branch in branches]
        negatives = (b for branch, (_, b) in zip(branches, self.ends, strict=True) if isinstance(branch, VoltageSource))
        self._joins = _Joins(tuple(self.ends), (*negatives, *range(self.net_count)))
        self._refuse_ideal_loops()

    def _number_nets(self, ideal_wires: Sequence[IdealWire]) -> dict[str, int]:
        nets = DisjointSets((wire.a, wire.b) for wire in self._intact_wires)
        numbers: dict[str, int] = {}
        return {
            node: numbers.setdefault(nets.of(node), len(numbers))
            for branch in (*self.branches, *ideal_wires)
            for node in (branch.a, branch.b)
        }

    @cached_property
    def _incidence(self) -> Array:
        incidence = np.zeros((len(self.branches), self.net_count))
        rows = np.arange(len(self.branches))
        a, b = np.array(self.ends).T
        incidence[rows, a] += 1
        incidence[rows, b] -= 1
        return incidence

    def _refuse_ideal_loops(self) -> None:
        joined = DisjointSets[int]()
        ideal: list[Branch] = list(self._intact_wires)
        for branch, ends in zip(self.branches, self.ends, strict=True):
            if isinstance(branch, VoltageSource) and branch.resistance == 0 and branch.conducts:
                if not joined.join(*ends):
                    raise CircuitError(
                        "a loop with no resistance would carry an infinite current",
                        [branch, *_path(ideal, branch.a, branch.b)],
                        "Give the supply a resistance, or break the loop.",
                    )
                ideal.append(branch)

    @cached_property
    def loops(self) -> dict[int, int]:
        """By its row, the group of each branch that is in a closed loop. No current passes between groups."""
        return loop_groups({row: ends for row, ends in enumerate(self.ends) if self.branches[row].conducts})

    def forget_loops(self) -> None:
        """Takes note that a branch has been switched."""
        vars(self).pop("loops", None)

    def alternating_rows(self) -> set[int]:
        """Returns the branches that share a closed loop with an alternating supply."""
        fed = {self.loops[row] for row in self.supplies.sources if row in self.loops}
        return {row for row, group in self.loops.items() if group in fed} if fed else set()

    def _terms(self, branch: Branch) -> tuple[float, float, float]:
        if not branch.conducts:
            return 0.0, 0.0, 0.0
        return (NOMINAL, 0.0, 0.0) if isinstance(branch, PnJunction) else branch.norton()

    def stamp(self) -> None:
        """Solves the linear part as it now conducts, for its sources, its states and a current in each junction."""
        terms = np.array([self._terms(branch) for branch in self.branches])
        self._conductances = terms[:, :1]
        frequencies = self.supplies.frequencies.tolist()
        width = 1 + len(self.stores)
        # The columns take the steady sources, the states, the junctions, and the sources of each frequency.
        self._junction_columns = slice(width, width + len(self.junction_rows))
        self._wave_columns = slice(self._junction_columns.stop, None)
        injections = np.zeros((len(self.branches), self._junction_columns.stop + len(frequencies)))
        injections[:, 0] = terms[:, 1]
        for row, source in self.supplies.sources.items():
            injections[row, 0] = 0.0
            injections[row, self._junction_columns.stop + frequencies.index(source.frequency)] = terms[row, 1]
        for column, (row, _) in enumerate(self.stores, 1):
            injections[row, column] = terms[row, 2]
        injections[self.junction_rows, self._junction_columns] = np.eye(len(self.junction_rows))

        matrix = self._incidence.T @ (self._conductances * self._incidence)
        # Tying each piece to earth at one net draws no current, so floating nodes need no leakage.
        conducting = tuple(row for row, branch in enumerate(self.branches) if branch.conducts)
        references = _references(self._joins, conducting)
        matrix[references, references] += matrix[references, references] + 1
        try:
            self._potentials = np.linalg.solve(matrix, -self._incidence.T @ injections)
        except np.linalg.LinAlgError:
            order = np.argsort(np.where(terms[:, 0] > 0, terms[:, 0], np.nan))[: np.count_nonzero(terms[:, 0])]
            raise CircuitError(
                "resistances are too far apart to solve",
                [self.branches[order[0]], self.branches[order[-1]]],
                "Keep them within 12 powers of ten of each other.",
            ) from None
        self._voltages = self._incidence @ self._potentials
        self._currents = self._conductances * self._voltages + injections
        if self.stores and self.supplies.sources:
            # Rounding would leave a capacitor with a loose end a tiny leak, which adds up over many cycles.
            self._currents[[row for row in self.store_rows if row not in self.loops]] = 0.0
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

    def rates(self) -> Array:
        """Returns the states' rates of change at each instant, as rows of a model."""
        laws = np.array([(*store.rate(), store.constant_rate()) for _, store in self.stores]).reshape(-1, 3)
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
