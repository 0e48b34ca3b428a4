"""One connected circuit, run through time.

Between two switchings it is linear, so its course is known in closed form. It works out when each relay's
current will cross its threshold, sets a timer, and does nothing more until something changes. Diodes are
linearised, and a timer renews that before it goes stale.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lineside.signalling.elements import Branch, CircuitError, Junction, Link, Source, Threshold, Winding
from lineside.signalling.nodal import Topology
from lineside.signalling.transient import Transient, find_root
from lineside.world.arrays import Array
from lineside.world.clock import Clock, Timer
from lineside.world.traces import Traces

_NEWTON_ROUNDS = 200
_JUNCTION_DRIFT = 0.03
"""How far a diode's current may stray from its tangent: worth about a millivolt."""


class Island:
    def __init__(self, elements: Sequence[Branch], clock: Clock, traces: Traces) -> None:
        self.links = [element for element in elements if isinstance(element, Link)]
        self.branches = [element for element in elements if not isinstance(element, Link)]
        self.listeners: list[Callable[[], object]] = []
        """Called whenever the course ahead changes."""
        self._clock = clock
        self._rows = {branch: row for row, branch in enumerate(self.branches)}
        self._junctions = [(row, b) for row, b in enumerate(self.branches) if isinstance(b, Junction)]
        self._topology = Topology(self.branches, self.links)
        self._columns = {store: column for column, (_, store) in enumerate(self._topology.stores, 1)}
        self._rewired = False
        self._pending = False
        self._renewal = Timer()
        self._accounted = 0.0
        nodes = dict.fromkeys(node for branch in self.branches for node in (branch.a, branch.b))
        self._current_traces = [traces.new(f"{branch.name}.current", "A") for branch in self.branches]
        self._voltage_traces = {node: traces.new(f"{node}.voltage", "V") for node in nodes}
        self._recording = traces.recording
        self._nets = self._topology.net
        self._course = self._solve(np.zeros(len(self._columns)), steady=True)

    def touch(self, branch: Branch) -> None:
        """Notes a change. Changes at one instant are solved together."""
        self._rewired |= isinstance(branch, Link | Source)
        if not self._pending:
            self._pending = True
            self._clock.at(self._clock.now, self._restart)

    def settle(self) -> bool:
        """Jumps to the steady state, as if switched on long ago. True if any threshold changed sides."""
        self._course = self._solve(np.zeros(len(self._columns)), steady=True)
        changed = False
        for branch in self.branches:
            for threshold in branch.thresholds:
                size = abs(self.current(branch))
                if size < threshold.off if threshold.above else size > threshold.on:
                    threshold.above = not threshold.above
                    threshold.changed(threshold.above)
                    changed = True
        return changed

    def currents(self, branch: Branch, times: Array) -> Array:
        """For a winding, the current that makes its field. Holds until the listeners are next called."""
        states = self._course.states(times)
        if isinstance(branch, Winding):
            return np.asarray(states[self._columns[branch]])
        return np.asarray(self._course.model.currents[self._rows[branch]] @ states)

    def current(self, branch: Branch) -> float:
        return float(self.currents(branch, np.array([self._clock.now]))[0])

    def potential(self, node: str) -> float:
        return float(self._course.model.potentials[self._nets[node]] @ self._course.state(self._clock.now))

    def steady_from(self, time: float) -> bool:
        return self._course.settles and time >= self._course.times[-1]

    def account(self) -> None:
        """Brings peaks and traces up to the present."""
        course, now = self._course, self._clock.now
        if now <= self._accounted:
            return
        inside = course.times[(course.times > self._accounted) & (course.times < now)]
        times = np.concatenate(([self._accounted], inside, [now]))
        self._accounted = now
        for branch in self.branches:
            for threshold in branch.thresholds:
                threshold.peak = max(threshold.peak, float(np.abs(self.currents(branch, times)).max()))
        if self._recording:
            states = course.states(times)
            potentials = course.model.potentials[[self._nets[node] for node in self._voltage_traces]]
            rows = np.vstack((course.model.currents, potentials)) @ states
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
        self._course = self._solve(self._course.state(self._clock.now)[1:], steady=False)
        self._renewal.cancel()
        if (expiry := self._expiry()) is not None:
            self._renewal = self._clock.at(expiry, self._restart)
        for branch in self.branches:
            for threshold in branch.thresholds:
                self._watch(branch, threshold)
        for listener in self.listeners:
            listener()

    def _solve(self, state: Array, steady: bool) -> Transient:
        if self._rewired:
            self._topology, self._rewired = Topology(self.branches, self.links), False
            self._nets = self._topology.net
        now = self._clock.now
        for _ in range(_NEWTON_ROUNDS):
            model = self._topology.linearise()
            column = Transient(model, state, now).final_state() if steady else np.concatenate(([1.0], state))
            unsettled: list[Branch] = []
            for row, junction in self._junctions:
                bias = float(model.voltages[row] @ column)
                if junction.conducts and abs(bias - junction.bias) > 1e-5 * (1 + abs(bias)):
                    junction.bias = bias
                    unsettled.append(junction)
            if not unsettled:
                return Transient(model, column[1:], now)
        raise CircuitError("no steady voltage is found across", unsettled, "Add some series resistance.")

    def _expiry(self) -> float | None:
        """When the course stops being true, if it ever does."""
        course = self._course
        states = course.states(course.times)
        stale = np.zeros(len(course.times), dtype=bool)
        for row, junction in self._junctions:
            if junction.conducts:
                tangent = course.model.currents[row] @ states
                true = junction.current(course.model.voltages[row] @ states)
                stale |= np.abs(true - tangent) > _JUNCTION_DRIFT * np.abs(tangent) + 1e-7
        if stale[1:].any():
            return float(course.times[max(int(np.argmax(stale[1:])), 1)])
        # One last tangent, at the steady state, leaves no error there.
        final = course.model.voltages @ states[:, -1]
        moved = any(j.conducts and abs(final[row] - j.bias) > 1e-4 * (1 + abs(j.bias)) for row, j in self._junctions)
        return None if course.settles and not moved else float(course.times[-1])

    def _watch(self, branch: Branch, threshold: Threshold, just_crossed: bool = False) -> None:
        threshold.timer.cancel()
        now = self._clock.now
        times = np.concatenate(([now], self._course.times[self._course.times > now]))
        currents = self.currents(branch, times)
        # A held relay is watched on its own side of zero, so that a quick reversal is not stepped over.
        sign = 1.0 if currents[0] >= 0 else -1.0

        def excess(values: Array) -> Array:
            return threshold.off - sign * values if threshold.above else np.abs(values) - threshold.on

        crossed = excess(currents) > 0
        crossed[0] &= not just_crossed
        if crossed.any():
            index = int(np.argmax(crossed))
            when = now
            if index:
                when = find_root(lambda t: excess(self.currents(branch, t)), times[index - 1], times[index])
            threshold.timer = self._clock.at(when, lambda: self._cross(branch, threshold))

    def _cross(self, branch: Branch, threshold: Threshold) -> None:
        threshold.above = not threshold.above
        threshold.changed(threshold.above)
        self._watch(branch, threshold, just_crossed=True)
