"""Nodal analysis: turns branches, as they now conduct, into a linear system in their states."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lineside.signalling.elements import Branch, CircuitError, Link, Source, Store
from lineside.world.arrays import Array
from lineside.world.groups import Groups


@dataclass(frozen=True)
class LinearModel:
    """Each row gives one quantity as a constant (column 0) plus multiples of the states."""

    potentials: Array
    voltages: Array
    currents: Array
    rates: Array


class Topology:
    """Branches between nets, a net being the nodes that intact wires make one."""

    def __init__(self, branches: Sequence[Branch], links: Sequence[Link]) -> None:
        self.branches = branches
        self.stores = [(row, branch) for row, branch in enumerate(branches) if isinstance(branch, Store)]
        self._links = [link for link in links if link.conducts]
        nets = Groups((link.a, link.b) for link in self._links)
        numbers: dict[str, int] = {}
        self.net = {
            node: numbers.setdefault(nets.of(node), len(numbers))
            for branch in (*branches, *links)
            for node in (branch.a, branch.b)
        }
        self._ends = [(self.net[branch.a], self.net[branch.b]) for branch in branches]
        self._incidence = np.zeros((len(branches), len(numbers)))
        for row, (a, b) in enumerate(self._ends):
            self._incidence[row, a] += 1
            self._incidence[row, b] -= 1
        self._refuse_ideal_loops()

    def _refuse_ideal_loops(self) -> None:
        joined = Groups[int]()
        ideal: list[Branch] = list(self._links)
        for branch, ends in zip(self.branches, self._ends, strict=True):
            if isinstance(branch, Source) and branch.resistance == 0 and branch.conducts:
                if not joined.join(*ends):
                    raise CircuitError(
                        "a loop with no resistance would carry an infinite current",
                        [branch, *_path(ideal, branch.a, branch.b)],
                        "Give the supply a resistance, or break the loop.",
                    )
                ideal.append(branch)

    def _references(self) -> list[int]:
        """One net in each separate piece of the circuit, a supply's negative pole where there is one."""
        pairs = list(zip(self.branches, self._ends, strict=True))
        pieces = Groups(ends for branch, ends in pairs if branch.conducts)
        negatives = [ends[1] for branch, ends in pairs if isinstance(branch, Source)]
        chosen: dict[int, int] = {}
        for net in (*negatives, *range(self._incidence.shape[1])):
            chosen.setdefault(pieces.of(net), net)
        return list(chosen.values())

    def linearise(self) -> LinearModel:
        terms = np.array([branch.norton() if branch.conducts else (0.0, 0.0, 0.0) for branch in self.branches])
        conductances = terms[:, :1]
        injections = np.zeros((len(self.branches), 1 + len(self.stores)))
        injections[:, 0] = terms[:, 1]
        for column, (row, _) in enumerate(self.stores, 1):
            injections[row, column] = terms[row, 2]

        matrix = self._incidence.T @ (conductances * self._incidence)
        # Tying each piece to earth at one net draws no current, so floating nodes need no leakage.
        references = self._references()
        matrix[references, references] += matrix[references, references] + 1
        try:
            potentials = np.linalg.solve(matrix, -self._incidence.T @ injections)
        except np.linalg.LinAlgError:
            order = np.argsort(np.where(terms[:, 0] > 0, terms[:, 0], np.nan))[: np.count_nonzero(terms[:, 0])]
            raise CircuitError(
                "resistances are too far apart to solve",
                [self.branches[order[0]], self.branches[order[-1]]],
                "Keep them within 12 powers of ten of each other.",
            ) from None
        voltages = self._incidence @ potentials
        currents = conductances * voltages + injections

        rates = np.zeros((len(self.stores), 1 + len(self.stores)))
        for index, (row, store) in enumerate(self.stores):
            per_current, per_state = store.rate()
            rates[index] = per_current * currents[row]
            rates[index, index + 1] += per_state
        return LinearModel(np.asarray(potentials), voltages, currents, rates)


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
