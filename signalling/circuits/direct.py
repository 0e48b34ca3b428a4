"""Solves a circuit whose supplies are steady, or can be averaged over a cycle.

Between two switchings it is linear, so its response is known in closed form. Junctions are linearised, and the
solution expires before their tangents go stale.
"""

import math
from collections.abc import Hashable
from itertools import count

import numpy as np

from lineside.signalling.circuits.elements import BackEmf, Capacitance
from lineside.signalling.circuits.junctions import Junctions
from lineside.signalling.circuits.nodal import KEPT_BRANCHES, LinearModel, Topology
from lineside.signalling.circuits.solution import Rows
from lineside.signalling.circuits.transient import Transient
from lineside.world.core.arrays import Array

_DRIFT = 0.03
"""How far a junction's current may stray from its tangent: worth about a millivolt."""
_DRIFT_WITH_CAPACITOR = 0.002
"""A capacitor turns even that millivolt into a current."""
_PHASES = 12
"""Over the rising half of a sine wave, which passes through every value. A half-wave's mean is then 0.3 % high."""
AVERAGED_WAVES = math.sqrt(2) * np.sin(np.pi * (np.arange(_PHASES)[:, None] + 0.5 - _PHASES / 2) / _PHASES)
_MOST_KEPT = 200
_KEPT: dict[Hashable, "DirectSolution"] = {}


class DirectSolution:
    """A `Solution` in closed form. Where a supply is averaged, its values are means over the `phases`."""

    def __init__(self, topology: Topology, phases: LinearModel, transient: Transient) -> None:
        self.start = transient.start
        self.expiry = math.inf
        self.times = transient.times
        self.phases = phases
        self.transient = transient
        self._model = transient.model
        self._working = self._model.currents
        self._supplies = topology.supplies
        self._idle_waves = topology.wave_potentials if self._supplies.sources and not self.averaged else None
        if topology.windings:
            self._working = self._working.copy()
            for row, column in topology.windings.items():
                self._working[row] = 0.0
                self._working[row, column] = 1.0

    @property
    def averaged(self) -> bool:
        return len(self.phases.currents) > 1

    def times_between(self, start: float, end: float) -> Array:
        return np.asarray(self.times[(self.times > start) & (self.times < end)])

    def state(self, time: float) -> Array:
        return self.transient.state(time)

    def currents(self, rows: Rows, times: Array) -> Array:
        return np.asarray(self._model.currents[rows] @ self.transient.states(times))

    def working_currents(self, rows: Rows, times: Array) -> Array:
        return np.asarray(self._working[rows] @ self.transient.states(times))

    def phase_currents(self, row: int, times: Array) -> Array:
        """Returns a branch's current, with a row for each phase of an averaged supply."""
        return np.asarray(self.phases.currents[:, row] @ self.transient.states(times))

    def potentials(self, nets: Rows, times: Array) -> Array:
        potentials = self._model.potentials[nets] @ self.transient.states(times)
        if self._idle_waves is not None:
            potentials = potentials + self._idle_waves[nets] @ self._supplies.waves(times).T
        return np.asarray(potentials)

    def charge(self, row: int, time: float) -> float:
        return float(self._model.currents[row] @ self.transient.integral(time))


def solve_direct(topology: Topology, junctions: Junctions, state: Array, now: float, steady: bool) -> DirectSolution:
    """Solves it from these states, headed by 1; or, if `steady`, as if it had been switched on long ago.

    An alternating supply is averaged if `junctions` has a bias for each of `AVERAGED_WAVES`, and must otherwise drive
    no current.
    """
    if junctions.all or topology.supplies.sources or len(topology.branches) > KEPT_BRANCHES:
        return _solve(topology, junctions, state, now, steady)
    # A study's samples mostly start alike, and its faults' runs stay alike until the fault tells.
    kinds = tuple([type(store) for _, store in topology.stores])
    key = topology.equations, topology.laws(), kinds, state.tobytes(), now, steady
    solution = _KEPT.get(key)
    if solution is None:
        if len(_KEPT) >= _MOST_KEPT:
            _KEPT.clear()
        solution = _KEPT[key] = _solve(topology, junctions, state, now, steady)
    return solution


def _solve(topology: Topology, junctions: Junctions, state: Array, now: float, steady: bool) -> DirectSolution:
    averaged = len(junctions.bias) > 1
    topology.drive(AVERAGED_WAVES if averaged else np.zeros((1, len(topology.supplies.frequencies))))
    motors = [store for _, store in topology.stores if isinstance(store, BackEmf)]
    relaxing = steady and len(motors) < len(topology.stores)
    final = state
    # Where only a back EMF has changed, Newton's first round would give just what the last solution's did.
    begun = averaged and junctions.across is not None and junctions.improve(junctions.across @ final, 0)
    for rounds in count(1 if begun else 0):
        across = topology.across_junctions(junctions.tangents()) if junctions.all else None
        if relaxing:
            final = Transient(topology.model().averaged(), state[1:], now).final_state()
        if across is None or not junctions.improve(across @ final, rounds):
            break
    junctions.across = across
    phases = topology.model()
    turning = any(motor.capacitance < math.inf for motor in motors)
    solution = DirectSolution(topology, phases, Transient(phases.averaged(), final[1:], now, ramps=turning))
    has_capacitor = any(isinstance(store, Capacitance) for _, store in topology.stores)
    drift = _DRIFT_WITH_CAPACITOR if has_capacitor else _DRIFT
    solution.expiry = _expiry(solution, topology.junction_rows, junctions, drift)
    return solution


def _expiry(solution: DirectSolution, rows: list[int], junctions: Junctions, drift: float) -> float:
    """Returns the time at which the junctions' tangents, or the samples, stop holding."""
    transient = solution.transient
    moved = False
    if rows and len(transient.times) > 1:
        states = transient.states(transient.times)
        voltages = (solution.phases.voltages[:, rows] @ states).transpose(2, 0, 1)
        stale = np.asarray(junctions.stale(voltages, drift).any(axis=(1, 2)))
        if stale[1:].any():
            return float(transient.times[max(int(np.argmax(stale[1:])), 1)])
        # One last tangent, at the steady state, leaves no error there.
        moved = bool(junctions.strays(voltages[-1]).any())
    return math.inf if transient.settles and not moved else float(transient.times[-1])
