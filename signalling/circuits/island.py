"""One connected circuit, run through time.

Between two switchings it is linear, so its response is known in closed form. It works out when each relay's
current will cross its threshold, sets a timer, and does nothing more until something changes. Junctions are
linearised, and a timer renews that before it goes stale. With an alternating supply it is solved at several phases,
and averaged.
"""

import math
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from lineside.signalling.circuits.elements import (
    BackEmf,
    Branch,
    IdealWire,
    PnJunction,
    Threshold,
    VoltageSource,
    Winding,
)
from lineside.signalling.circuits.junctions import Junctions
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.transient import Transient, find_root
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock, Timer
from lineside.world.results.traces import Traces

_JUNCTION_DRIFT = 0.03
"""How far a diode's current may stray from its tangent: worth about a millivolt."""


class Island:
    """Branches that are joined to one another and to nothing else, and so are solved together."""

    def __init__(self, elements: Sequence[Branch], clock: Clock, traces: Traces) -> None:
        self.ideal_wires = [element for element in elements if isinstance(element, IdealWire)]
        self.branches = [element for element in elements if not isinstance(element, IdealWire)]
        self.listeners: list[Callable[[], object]] = []
        """Called whenever it is solved afresh, which changes the currents to come."""
        self._clock = clock
        self._rows = {branch: row for row, branch in enumerate(self.branches)}
        self._topology = Topology(self.branches, self.ideal_wires)
        junctions = [branch for branch in self.branches if isinstance(branch, PnJunction)]
        self._junctions = Junctions(junctions, phases=len(self._topology.waves))
        self._watched = [branch for branch in self.branches if branch.thresholds]
        self._columns = {store: column for column, (_, store) in enumerate(self._topology.stores, 1)}
        self._rewired = False
        self._pending = False
        self._renewal = Timer()
        self._recorded_until = 0.0
        nodes = dict.fromkeys(node for branch in self.branches for node in (branch.a, branch.b))
        self._current_traces = [traces.new(f"{branch.name}.current", "A") for branch in self.branches]
        self._voltage_traces = {node: traces.new(f"{node}.voltage", "V") for node in nodes}
        self._recording = traces.recording
        self._nets = self._topology.net
        self._transient = self._solve(np.zeros(len(self._columns)), steady=True)

    def note_change(self, branch: Branch) -> None:
        """Notes a change. Changes at one instant are solved together."""
        self.unsolved = True
        self._rewired |= isinstance(branch, IdealWire | VoltageSource)
        if not self._pending:
            self._pending = True
            self._clock.at(self._clock.now, self._restart)

    def settle(self) -> bool:
        """Jumps to the steady state, as if switched on long ago. True if any threshold changed sides."""
        if self.unsolved:
            self._transient = self._solve(np.zeros(len(self._columns)), steady=True)
        changed = False
        for branch in self._watched:
            for threshold in branch.thresholds:
                size = self.effective_current(branch)
                crossed = size < threshold.off if threshold.above else size > threshold.on
                if crossed:
                    threshold.above = not threshold.above
                    threshold.changed(threshold.above)
                    changed = True
        return changed

    def currents(self, branch: Branch, times: Array) -> Array:
        """Returns a branch's current in amperes at each time; for a winding, the current that makes its field.

        The answer holds until the listeners are next called.
        """
        states = self._transient.states(times)
        if isinstance(branch, Winding) and branch in self._columns:
            return np.asarray(states[self._columns[branch]])
        return np.asarray(self._transient.model.currents[self._rows[branch]] @ states)

    def current(self, branch: Branch) -> float:
        """Returns a branch's current at this instant, in amperes from a to b."""
        return float(self.currents(branch, np.array([self._clock.now]))[0])

    def _effective_currents(self, branch: Branch, times: Array) -> Array:
        """As `currents`, but the root mean square where the supply alternates."""
        if len(self._phases.currents) == 1:
            return self.currents(branch, times)
        each = self._phases.currents[:, self._rows[branch]] @ self._transient.states(times)
        return np.asarray(np.sqrt((each * each).sum(axis=0) / len(each)))

    def effective_current(self, branch: Branch) -> float:
        """Returns the steady current, in amperes, that would give the same heat."""
        return abs(float(self._effective_currents(branch, np.array([self._clock.now]))[0]))

    def slope(self, motor: BackEmf) -> float:
        """Returns the slope of a motor's current against its back EMF, in A/V."""
        return float(self._transient.model.currents[self._rows[motor], self._columns[motor]])

    def potential(self, node: str) -> float:
        """Returns a node's voltage at this instant, against its supply's negative pole if there is one."""
        return float(self._transient.model.potentials[self._nets[node]] @ self._transient.state(self._clock.now))

    def steady_from(self, time: float) -> bool:
        """Whether its currents stay constant from that time on, if nothing is switched."""
        return self._transient.settles and time >= self._transient.times[-1]

    def steady_until(self, now: float) -> float:
        """Returns the time up to which its readings stay as they are, if nothing is switched."""
        return math.inf if self.steady_from(now) and not self._pending else now

    def account(self) -> None:
        """Brings peaks and traces up to the present."""
        transient = self._transient
        now = self._clock.now
        if now <= self._recorded_until:
            return
        inside = transient.times[(transient.times > self._recorded_until) & (transient.times < now)]
        times = np.concatenate(([self._recorded_until], inside, [now]))
        self._recorded_until = now
        for branch in self._watched:
            for threshold in branch.thresholds:
                threshold.peak = max(threshold.peak, float(np.abs(self._effective_currents(branch, times)).max()))
        if self._recording:
            states = transient.states(times)
            potentials = transient.model.potentials[[self._nets[node] for node in self._voltage_traces]]
            rows = np.vstack((transient.model.currents, potentials)) @ states
            # Rounding lets a steady value be stored once, however often its neighbours switch.
            rows = rows.round(6) + 0.0
            varies = np.ptp(rows, axis=1) > 0
            traces = (*self._current_traces, *self._voltage_traces.values())
            for trace, row, varying in zip(traces, rows, varies, strict=True):
                if varying:
                    trace.extend(times, row)
                else:
                    trace.line_to(times[0], row[0])
                    trace.line_to(now, row[0])

    def _restart(self) -> None:
        self.account()
        self._pending = False
        self._transient = self._solve(self._transient.state(self._clock.now)[1:], steady=False)
        self._renewal.cancel()
        if (expiry := self._expiry()) is not None:
            self._renewal = self._clock.at(expiry, self._restart)
        for branch in self._watched:
            for threshold in branch.thresholds:
                self._watch(branch, threshold)
        for listener in self.listeners:
            listener()

    def _solve(self, state: Array, steady: bool) -> Transient:
        if self._rewired:
            self._topology = Topology(self.branches, self.ideal_wires)
            self._rewired = False
            self._nets = self._topology.net
        self.unsolved = False
        now = self._clock.now
        topology, junctions = self._topology, self._junctions
        column = np.concatenate(([1.0], state))
        motors = [(index, store.voltage) for store, index in self._columns.items() if isinstance(store, BackEmf)]
        for index, voltage in motors:
            column[index] = voltage
        relaxing = steady and len(motors) < len(state)
        topology.stamp()
        if junctions.all:
            junctions.rewire()
        final = column
        for rounds in count():
            across = topology.across_junctions(junctions.tangents()) if junctions.all else None
            if relaxing:
                final = Transient(topology.model().averaged(), column[1:], now).final_state()
            if across is None or not junctions.improve(across @ final, rounds):
                break
        self._phases = topology.model()
        return Transient(self._phases.averaged(), final[1:], now)

    def _expiry(self) -> float | None:
        """Returns the time at which the present solution stops holding, if it ever does."""
        transient = self._transient
        rows = self._topology.junction_rows
        moved = False
        if rows and len(transient.times) > 1:
            states = transient.states(transient.times)
            voltages = (self._phases.voltages[:, rows] @ states).transpose(2, 0, 1)
            tangents = (self._phases.currents[:, rows] @ states).transpose(2, 0, 1)
            error = np.abs(self._junctions.currents(voltages) - tangents)
            stale = np.asarray((error > _JUNCTION_DRIFT * np.abs(tangents) + 1e-7).any(axis=(1, 2)))
            if stale[1:].any():
                return float(transient.times[max(int(np.argmax(stale[1:])), 1)])
            # One last tangent, at the steady state, leaves no error there.
            moved = bool(self._junctions.strays(voltages[-1]).any())
        return None if transient.settles and not moved else float(transient.times[-1])

    def _watch(self, branch: Branch, threshold: Threshold, just_crossed: bool = False) -> None:
        threshold.timer.cancel()
        now = self._clock.now
        times = np.concatenate(([now], self._transient.times[self._transient.times > now]))
        currents = self._effective_currents(branch, times)
        # A held relay is watched on its own side of zero, so that a quick reversal is not stepped over.
        sign = 1.0 if currents[0] >= 0 else -1.0

        def excess(values: Array) -> Array:
            return threshold.off - sign * values if threshold.above else np.abs(values) - threshold.on

        crossed = excess(currents) > 0
        if just_crossed:
            crossed[0] = False
        if crossed.any():
            index = int(np.argmax(crossed))
            when = now
            if index:
                when = find_root(lambda t: excess(self._effective_currents(branch, t)), times[index - 1], times[index])
            threshold.timer = self._clock.at(when, lambda: self._cross(branch, threshold))

    def _cross(self, branch: Branch, threshold: Threshold) -> None:
        threshold.above = not threshold.above
        threshold.changed(threshold.above)
        self._watch(branch, threshold, just_crossed=True)
