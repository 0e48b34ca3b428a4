"""Solves a circuit on alternating supplies in the time domain, a whole cycle at a time.

Newton's method works on every instant of the cycle together, and the grid of instants is refined until straight
lines follow the result. The same linearisation says how the next cycles will differ from this one, so those that
would hardly differ are not solved.
"""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from lineside.signalling.circuits.elements import CircuitError
from lineside.signalling.circuits.junctions import Junctions
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.radau import chord_errors, propagators, stage_points
from lineside.signalling.circuits.waveform import Waveform
from lineside.world.core.arrays import Array

_STEPS = 72
"""In a period of the fastest supply, before any are divided."""
_MOST_STEPS = 40_000
_SHORTEST_STEP = 1e-11
_STEP_RATIO = 1.5
"""By which the steps grow after a switching."""
_CHORD_ERROR = 1e-3
"""Of a quantity's size: how far it may bend away from a straight line within one step."""
_NEGLIGIBLE = 1e-8
"""Volts or amperes."""
_STATE_DRIFT, _CURRENT_DRIFT = 2e-4, 1e-3
"""Of their sizes: how far states and currents may change over the cycles that one stands for."""
_FOR_EVER = 1e6
"""Seconds."""
_LONG_AGO = 1e6
"""Cycles. Settling takes a few implicit steps of this length, so a charge with nowhere to go stays as it is."""
_ROUNDS_BEFORE_HALVING = 40


class _Pass(NamedTuple):
    """One solution on one grid, with a row for each stage point."""

    states: Array
    propagators: Array
    models: Array
    """The currents in stores and junctions, as rows of a model."""

    @property
    def currents(self) -> Array:
        return np.asarray((self.models @ self.states[:, :, None])[:, :, 0])


class CycleSolver:
    """Keeps the last cycle's grid and junction voltages, as the first guess for the next."""

    def __init__(self, topology: Topology, junctions: Junctions) -> None:
        self.topology = topology
        self._junctions = junctions
        self._supplies = topology.supplies
        self._even_grid = np.linspace(0.0, self._supplies.cycle, _STEPS * self._supplies.periods + 1)
        self._start = 0.0
        self._next_grid = self._even_grid
        self._points = stage_points(self._even_grid)
        self._bias = np.zeros((len(self._points), len(junctions.all)))

    def settle(self, state: Array, now: float) -> Waveform:
        """Returns the cycle that ends now, as if it had been switched on long ago."""
        return self._solve(state, now - self._supplies.cycle, self._even_grid, periodic=True)

    def solve(self, state: Array, now: float, switched: bool) -> Waveform:
        """Returns the cycle that follows from these states, headed by 1. `switched` says that the circuit changed."""
        cycle = self._supplies.cycle
        grid = self._even_grid
        if not switched:
            inside = np.sort((self._next_grid[:-1] + self._start - now) % cycle)
            inside = inside[(np.diff(inside, prepend=0.0) > _SHORTEST_STEP / 2) & (inside < cycle - 1e-8 * cycle)]
            grid = np.concatenate(([0.0], inside, [cycle]))
        elif self.topology.stores:
            first = max(0.05 * self._shortest_time_constant(), _SHORTEST_STEP)
            growing = first * _STEP_RATIO ** np.arange(max(math.log(grid[2] / first, _STEP_RATIO) - 0.5, 0))
            if len(growing):
                grid = np.concatenate(([0.0], growing, grid[2:]))
        return self._solve(state, now, grid, periodic=False)

    def _shortest_time_constant(self) -> float:
        """A bound on it: no state moves faster than when its own branch is bridged."""
        laws = [(store.rate(), store.norton()[2]) for _, store in self.topology.stores]
        return 1 / max(1.0, *(abs(by_current * gain) + abs(by_state) for (by_current, by_state), gain in laws))

    def _solve(self, state: Array, start: float, grid: Array, periodic: bool) -> Waveform:
        self._junctions.rewire()
        while True:
            points = stage_points(grid)
            self._bias = self._guess_bias(start, points)
            self._start, self._points = start, points
            found = self._find_periodic(state, grid) if periodic else self._integrate(state, grid, slice(None))
            sizes = _sizes(points, np.hstack((found.states[:, 1:], found.currents)))
            errors = self._errors(found, grid, sizes)
            if errors.max() <= 1:
                break
            grid = self._refined(grid, errors)
        repeats, drift = self._repeats(found, sizes)
        # A grid that kept changing would stir a circuit that has all but settled.
        self._next_grid = grid if repeats > 8 else self._coarsened(grid, errors)
        currents, potentials = self.topology.outputs(found.states)
        working = currents.copy()
        working[list(self.topology.windings)] = found.states.T[list(self.topology.windings.values())]
        return Waveform(
            start=start,
            offsets=points,
            state_samples=found.states.T,
            current_samples=currents,
            working_samples=working,
            potential_samples=potentials,
            repeats=repeats,
            drift=drift,
        )

    def _guess_bias(self, start: float, points: Array) -> Array:
        """The junctions' voltages as they were last found at the same phases."""
        offsets = points if start == self._start else (points + start - self._start) % self._supplies.cycle
        bias = np.empty((len(points), self._bias.shape[1]))
        for index, known in enumerate(self._bias.T):
            bias[:, index] = np.interp(offsets, self._points, known)
        return bias

    def _newton(self, state: Array, grid: Array, points: slice, periodic: bool, most_rounds: int) -> _Pass:
        topology, junctions = self.topology, self._junctions
        topology.drive(self._supplies.waves(self._start + self._points[points]))
        junctions.bias = self._bias[points]
        for rounds in count():
            across = topology.across_junctions(junctions.tangents()) if junctions.all else None
            maps = propagators(topology.rates(), grid)
            states = maps @ (_fixed_point(maps[-1], state) if periodic else state)
            if across is None or not junctions.improve((across @ states[:, :, None])[:, :, 0], rounds, most_rounds):
                break
        self._bias[points] = junctions.bias
        return _Pass(states, maps, topology.currents(topology.store_rows + topology.junction_rows))

    def _integrate(self, state: Array, grid: Array, points: slice) -> _Pass:
        """Solves a run of steps. Where Newton's method loses its way, it is given half as many at a time."""
        try:
            return self._newton(state, grid, points, False, _ROUNDS_BEFORE_HALVING if len(grid) > 2 else 200)
        except CircuitError:
            if len(grid) == 2:
                raise
        first, last, _ = points.indices(len(self._points))
        half = len(grid) // 2
        middle = first + 2 * half
        early = self._integrate(state, grid[: half + 1], slice(first, middle + 1))
        self._bias[middle:last] = self._bias[middle]
        self._integrate(early.states[-1], grid[half:], slice(middle, last))
        return self._newton(state, grid, points, False, _ROUNDS_BEFORE_HALVING)

    def _find_periodic(self, state: Array, grid: Array) -> _Pass:
        """Shoots for the cycle that ends as it began. Where that fails, running on gives it a better guess."""
        reached = state
        for cycles in (1, 4, 16):
            try:
                return self._newton(state, grid, slice(None), True, 2 * _ROUNDS_BEFORE_HALVING)
            except CircuitError:
                for _ in range(cycles):
                    reached = self._integrate(reached, grid, slice(None)).states[-1]
        return self._newton(state, grid, slice(None), True, 200)

    def _errors(self, found: _Pass, grid: Array, sizes: Array) -> Array:
        """Each step's worst error, where 1 is the most that is allowed."""
        values = np.hstack((found.states[:, 1:], found.currents))
        errors = chord_errors(values) / (_CHORD_ERROR * (sizes + np.abs(values[1::2])) + _NEGLIGIBLE)
        # A current may jump, and how sharply it does so matters less the shorter the step.
        shares = np.diff(grid) / self._even_grid[1]
        errors[:, len(self.topology.stores) :] *= np.where(shares > 0.004, np.sqrt(shares), 0.0)[:, None]
        return np.where(np.diff(grid) > 4 * _SHORTEST_STEP, errors.max(axis=1, initial=0.0), 0.0)

    def _refined(self, grid: Array, errors: Array) -> Array:
        # Steps that only just pass are divided too, or each would ask for a round of its own.
        pieces = np.where(errors > 0.7, np.clip(np.ceil(1.5 * np.sqrt(errors)), 2, 4), 1)
        if pieces.sum() > _MOST_STEPS:
            raise CircuitError(
                "its currents change too quickly to follow through a cycle of",
                [*self._supplies.sources.values()],
                "Damp what oscillates.",
            )
        counts = np.concatenate(([0.0], np.cumsum(pieces)))
        return np.asarray(np.interp(np.arange(counts[-1] + 1), counts, grid))

    def _coarsened(self, grid: Array, errors: Array) -> Array:
        """Leaves out points that the next cycle is unlikely to need, but never two in a row."""
        spare = np.zeros(len(grid), dtype=bool)
        short = grid[2:] - grid[:-2] < 1.5 * self._even_grid[1]
        spare[1:-1] = short & (np.maximum(errors[1:], errors[:-1]) < 0.08)
        spare[1:-1:2] &= ~(spare[:-2:2] | spare[2::2])
        return np.asarray(grid[~spare])

    def _repeats(self, found: _Pass, sizes: Array) -> tuple[float, Array]:
        """Returns how many cycles this one may stand for, and what the states gain in those after it.

        If one cycle changes the states by d, and maps a small change in them by M, then n cycles change them by
        d(n), where d(2n) = d(n) + Mⁿ d(n).
        """
        gain = first = found.states[-1] - found.states[0]
        stores = len(self.topology.stores)
        # A voltage that is small beside the supply's need not be followed in proportion to itself.
        least_volts = 0.1 * max(abs(source.voltage) for source in self._supplies.sources.values())
        least = [0.0 if row in self.topology.windings else least_volts for row in self.topology.store_rows]
        state_sizes = np.maximum(sizes[:stores], least)
        allowed = np.concatenate((_STATE_DRIFT * state_sizes, _CURRENT_DRIFT * sizes[stores:])) + _NEGLIGIBLE
        if not self._supplies.periodic or (np.abs(gain[1:]) > allowed[:stores]).any():
            return 1, 0 * gain
        effects = np.concatenate((found.propagators[:, 1:], found.models @ found.propagators), axis=1)
        effects /= allowed[:, None]
        effects = effects.reshape(-1, stores + 1)
        matrix = found.propagators[-1]
        repeats = 1
        while repeats * self._supplies.cycle < _FOR_EVER:
            doubled = gain + matrix @ gain
            if np.abs(effects @ doubled).max(initial=0.0) > 1:
                return repeats, gain - first
            gain, matrix, repeats = doubled, matrix @ matrix, 2 * repeats
        return math.inf, 0 * gain


def _sizes(points: Array, values: Array) -> Array:
    """A size for each column that a brief spike does not inflate: twice its mean size."""
    weights = np.diff(points, prepend=0.0)
    return np.asarray(2 * weights @ np.abs(values) / points[-1])


def _fixed_point(cycle_map: Array, state: Array) -> Array:
    """Returns the states, headed by 1, to which repeating a cycle leads from these."""
    matrix = np.eye(len(state)) + _LONG_AGO * (np.eye(len(state)) - cycle_map)
    for _ in range(4):
        state = np.asarray(np.linalg.solve(matrix, state))
    return np.asarray(state / state[0])
