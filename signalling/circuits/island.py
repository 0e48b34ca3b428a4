"""One connected circuit, run through time.

It is solved ahead whenever something is switched: in closed form while no alternating supply drives a current, and
otherwise a cycle at a time. It works out when each relay's current will cross its threshold, sets a timer, and does
nothing more until something changes or the solution expires.

Parts act on a branch's level. That is its current, or, while it shares a closed loop with an alternating supply, the
root mean square over the last cycle.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lineside.signalling.circuits.alternating import CycleSolver
from lineside.signalling.circuits.core_loss import swayed_by_core_loss
from lineside.signalling.circuits.direct import AVERAGED_WAVES, DirectSolution, solve_direct
from lineside.signalling.circuits.elements import BackEmf, Branch, IdealWire, PnJunction, Threshold, VoltageSource
from lineside.signalling.circuits.junctions import Junctions
from lineside.signalling.circuits.live_part import LiveSolution
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.solution import Solution
from lineside.signalling.circuits.tracing import IslandTraces, write_indicator
from lineside.signalling.circuits.transient import find_root, finely
from lineside.signalling.circuits.waveform import CycleMeter, Waveform, running_integral
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock, Timer
from lineside.world.results.traces import Traces

_SOLVED_WHOLE = 150
"""Branches. In a larger circuit it is quicker to find the live part first."""
_STRONGLY_COUPLED = 0.1
"""Of a motor's own conductance."""
_ONE_INSTANT = 2.0**-33
"""Seconds. A large circuit's crossings are rounded up to this, so that relays which are alike move as one."""
_JUST_INSIDE = 1e-4
"""Of the time between two samples."""
_FLAT = 1e-9
"""Of itself. A current that varies by less has no top between two samples that is worth looking for."""


class Island:
    """Branches that are joined to one another and to nothing else, and so are solved together."""

    def __init__(self, elements: Sequence[Branch], clock: Clock, traces: Traces) -> None:
        self.ideal_wires = [element for element in elements if isinstance(element, IdealWire)]
        self.branches = [element for element in elements if not isinstance(element, IdealWire)]
        self.listeners: list[Callable[[], object]] = []
        """Called whenever it is solved afresh, which changes the currents to come."""
        self.field_is_sensed: list[Callable[[], bool]] = []
        """For each electromagnet: whether some sensor follows its field."""
        self.unsettled_at_start = False
        """Whether it holds energy, and its supplies have no common cycle in which to find its steady state."""
        self.swayed_by_core_loss: set[str] = set()
        """The windings whose alternating current has depended noticeably on their assumed loss resistance."""
        self._clock = clock
        self._rows = {branch: row for row, branch in enumerate(self.branches)}
        self._topology = topology = Topology(self.branches, self.ideal_wires)
        self.supplies = topology.supplies
        self._columns: dict[Branch, int] = {store: column for column, (_, store) in enumerate(topology.stores, 1)}
        motors = [store for store in self._columns if isinstance(store, BackEmf)]
        junctions = [branch for branch in self.branches if isinstance(branch, PnJunction)]
        self.averaged = (
            len(self.supplies.frequencies) == 1
            and 0 < len(motors) == len(self._columns)
            and any(junction.partner for junction in junctions)
        )
        """Transistors and moving motors are slow to solve together. With no capacitor or winding, means will do."""
        self._junctions = Junctions(junctions, instants=len(AVERAGED_WAVES) if self.averaged else 1)
        self._alternates = bool(self.supplies.sources) and not self.averaged
        self._solved_in_part = len(self.branches) > _SOLVED_WHOLE and not (motors or self.supplies.sources)
        if self._alternates:
            self._cycle_solver = CycleSolver(topology, Junctions(junctions))
            self._meter = CycleMeter(self.supplies.cycle)
        self._alternating_rows: set[int] = set()
        self._ceilings: dict[int, tuple[float, float]] = {}
        """For a branch that has just lost its alternating supply: until when its level is held down, and to what."""
        self._watched = [branch for branch in self.branches if branch.thresholds]
        self._charges = dict.fromkeys(motors, 0.0)
        self._new_emfs = set(motors)
        self._switched = True
        self._rewired = False
        self._pending = False
        self._renewal = Timer()
        self._recorded_until = 0.0
        self._traces = IslandTraces(self.branches, traces)
        self._solution: Solution
        self._solve_settled()

    def note_change(self, branch: Branch) -> None:
        """Notes a change. Changes at one instant are solved together."""
        self._switched = True
        self._rewired |= isinstance(branch, IdealWire | VoltageSource)
        self._schedule_restart()

    def note_back_emf(self, motor: BackEmf) -> None:
        """Notes that a motor's owner has set its EMF."""
        self._new_emfs.add(motor)
        self._schedule_restart()

    def settle(self) -> bool:
        """Jumps to the steady state, as if switched on long ago. True if any threshold changed sides."""
        if self.unsolved:
            self._solve_settled()
        changed = False
        for branch, size in zip(self._watched, self._watched_sizes(), strict=True):
            for threshold in branch.thresholds:
                crossed = size < threshold.off if threshold.above else size > threshold.on
                if crossed:
                    threshold.above = not threshold.above
                    threshold.changed(threshold.above)
                    changed = True
        return changed

    def start(self) -> None:
        """Ends the settling. The state that it has reached counts towards the peaks."""
        for branch, size in zip(self._watched, self._watched_sizes(), strict=True):
            for threshold in branch.thresholds:
                threshold.peak = size
        stores_alternate = not self._alternating_rows.isdisjoint(self._topology.store_rows)
        self.unsettled_at_start = stores_alternate and not self.supplies.periodic
        self._schedule_restart()

    def currents(self, branch: Branch, times: Array) -> Array:
        """Returns a branch's current in amperes at each time; for a winding, the current that makes its field.

        The answer holds until the listeners are next called.
        """
        return self._solution.working_currents(self._rows[branch], times)

    def times_between(self, start: float, end: float) -> Array:
        """Returns the times between two at which its currents must be sampled, to be joined by straight lines."""
        return self._solution.times_between(start, end)

    def current(self, branch: Branch, direction: int = 1) -> float:
        """Returns what a meter shows of a branch's current, in amperes from a to b; or b to a, if `direction` is −1.

        On an alternating supply that is its mean over the last cycle. A current that flows both ways would hide in its
        mean, so once a quarter of the charge goes the other way, it is the root mean square.
        """
        row, now, solution = self._rows[branch], self._clock.now, self._solution
        if isinstance(solution, Waveform) and row in self._alternating_rows:
            mean, size, root_mean_square = self._meter.means(solution, row, now)
            return root_mean_square if abs(mean) < size / 2 else direction * mean
        return direction * self.instant_current(branch)

    def instant_current(self, branch: Branch) -> float:
        """Returns `currents` for this instant."""
        return float(self.currents(branch, np.array([self._clock.now]))[0])

    def effective_current(self, branch: Branch) -> float:
        """Returns the steady current, in amperes, that would give the same heat."""
        if self._is_idle(branch):
            return 0.0
        return abs(float(self._levels(branch, np.array([self._clock.now]))[0]))

    def least_current(self, branch: Branch) -> float:
        """Returns a branch's current with its sign: at this instant, or on an alternating supply its least."""
        row, solution = self._rows[branch], self._solution
        if isinstance(solution, Waveform) and row in self._alternating_rows:
            return float(solution.current_samples[row].min())
        if isinstance(solution, DirectSolution) and self.averaged:
            return float(solution.phase_currents(row, np.array([self._clock.now])).min())
        return self.instant_current(branch)

    def foresee(self, branch: Branch) -> tuple[Array, Array]:
        """Returns times from now on, and a branch's level at each, in amperes. After the last it stays as it is."""
        times = self._times_ahead()
        return times, self._levels(branch, times)

    def _times_ahead(self) -> Array:
        now, times = self._clock.now, self._solution.times
        return np.concatenate(([now], times[times > now]))

    def current_range(self, branch: Branch) -> tuple[float, float]:
        """Returns the least and the most that a branch's current will be, as far as it has been solved."""
        if isinstance(self._solution, Waveform):
            currents = self._solution.current_samples[self._rows[branch]]
        else:
            currents = self.currents(branch, np.maximum(self._solution.times, self._clock.now))
        return float(currents.min()), float(currents.max())

    def period(self, branch: Branch) -> float:
        """Returns the shortest period, in seconds, of the waves that are followed in a branch; infinity if none is."""
        return 1 / float(self.supplies.frequencies[-1]) if self._rows[branch] in self._alternating_rows else math.inf

    def crest(self, branch: Branch) -> float:
        """Returns the size of a branch's current at the strongest phase of an averaged supply."""
        assert isinstance(self._solution, DirectSolution)
        return float(np.abs(self._solution.phase_currents(self._rows[branch], np.array([self._clock.now]))).max())

    def state(self, store: Branch) -> float:
        """Returns a winding's current, or a capacitor's or motor's voltage, at this instant."""
        return float(self._solution.state(self._clock.now)[self._columns[store]])

    def charge(self, motor: BackEmf, time: float) -> float:
        """Returns the coulombs through a motor from the start of the run to a time, which may lie a little ahead."""
        return self._charges[motor] + self._solution.charge(self._rows[motor], time)

    def slope(self, motor: BackEmf) -> float | None:
        """Returns the slope of a motor's current against its back EMF, in A/V.

        It is None unless the current depends on nothing else that changes: a store of energy, a wave or another motor.
        """
        solution, row, column = self._solution, self._rows[motor], self._columns[motor]
        if not isinstance(solution, DirectSolution):
            return None
        slopes = solution.transient.model.currents
        for other, other_column in self._columns.items():
            if other is motor:
                continue
            if self.averaged:
                mutual = min(abs(slopes[row, other_column]), abs(slopes[self._rows[other], column]))
                if mutual * max(motor.resistance, other.resistance) > _STRONGLY_COUPLED:
                    return None
            elif self._topology.loops.get(row, -1) == self._topology.loops.get(self._rows[other]):
                return None
        return float(slopes[row, column])

    def is_braking(self, motor: BackEmf) -> bool:
        """Whether a motor is in a closed loop that has no supply."""
        loops = self._topology.loops
        group = loops.get(self._rows[motor])
        supplies = (row for branch, row in self._rows.items() if isinstance(branch, VoltageSource))
        return group is not None and all(loops.get(row) != group for row in supplies)

    def potentials(self, node: str, times: Array) -> Array:
        """Returns a node's voltage at each time, against its supply's negative pole if there is one."""
        return self._solution.potentials(self._topology.net[node], times)

    def potential(self, node: str) -> float:
        """Returns that voltage at this instant, or on an alternating supply its mean over the present cycle."""
        solution = self._solution
        if isinstance(solution, Waveform):
            samples = solution.potential_samples[self._topology.net[node]]
            return float(running_integral(solution.offsets, samples)[-1]) / solution.cycle
        return float(self.potentials(node, np.array([self._clock.now]))[0])

    def steady_from(self, time: float) -> bool:
        """Whether its currents stay constant from that time on, if nothing is switched."""
        solution = self._solution
        if not isinstance(solution, DirectSolution | LiveSolution):
            return False
        return solution.transient.settles and time >= solution.times[-1]

    def steady_until(self, now: float) -> float:
        """Returns the time up to which its readings stay as they are, if nothing is switched."""
        solution = self._solution
        if self._pending or now < solution.times[-1]:
            return now
        if isinstance(solution, Waveform) and any(is_sensed() for is_sensed in self.field_is_sensed):
            return now
        return max(self._expiry(), now)

    def account(self) -> None:
        """Brings peaks and traces up to the present."""
        solution, since, now = self._solution, self._recorded_until, self._clock.now
        if now <= since:
            return
        self._recorded_until = now
        if not self._watched and not self._traces.recording:
            return
        times = np.concatenate(([since], solution.times[(solution.times > since) & (solution.times < now)], [now]))
        self._note_peaks(times)
        if self._traces.recording:
            self._traces.write(solution, self._topology, times, self.averaged)
            for branch in self.branches:
                for indicator in branch.indicators:
                    write_indicator(indicator, times, np.abs(self._levels(branch, times)))

    def _is_idle(self, branch: Branch) -> bool:
        """Whether it is known, without working it out, to carry nothing until something is switched."""
        return isinstance(self._solution, LiveSolution) and self._rows[branch] not in self._solution.live

    def _live_watched(self) -> list[Branch]:
        if not isinstance(self._solution, LiveSolution):
            return self._watched
        return [branch for branch in self._watched if not self._is_idle(branch)]

    def _watched_sizes(self) -> list[float]:
        """The `effective_current` of each branch that has thresholds."""
        sizes: list[float] = np.abs(self._all_levels(self._watched, np.array([self._clock.now]))[:, 0]).tolist()
        return sizes

    def _note_peaks(self, times: Array) -> None:
        branches = self._live_watched()
        # A sample just inside each end shows whether the current turns back before the next one.
        early, late = times[:2].tolist(), times[-2:].tolist()
        first = [early[0], early[0] + _JUST_INSIDE * (early[1] - early[0])]
        last = [late[1] - _JUST_INSIDE * (late[1] - late[0]), late[1]]
        times = np.concatenate((first, times[1:-1], last))
        sizes = np.abs(self._all_levels(branches, times))
        for branch, own, index in zip(branches, sizes, sizes.argmax(axis=1).tolist(), strict=True):
            peak = float(own[index])
            if 0 < index < len(times) - 1 and any(peak > 0.98 * threshold.peak for threshold in branch.thresholds):
                peak = self._top(branch, times, own)
            for threshold in branch.thresholds:
                if peak > threshold.peak:
                    threshold.peak = peak

    def _top(self, branch: Branch, times: Array, sizes: Array) -> float:
        """A hump's top lies between two samples."""
        peak = 0.0
        for _ in range(2):
            index = int(sizes.argmax())
            peak = max(peak, float(sizes[index]))
            around = slice(max(index - 1, 0), index + 2)
            if min(sizes[around].tolist()) > peak * (1 - _FLAT):
                return peak
            times = finely(times[around][0], times[around][-1])
            sizes = np.abs(self._levels(branch, times))
        return max(peak, float(sizes.max()))

    def _all_levels(self, branches: Sequence[Branch], times: Array) -> Array:
        """A row of `_levels` for each branch."""
        if self.supplies.sources or not branches:
            return np.array([self._levels(branch, times) for branch in branches]).reshape(-1, len(times))
        return self._solution.working_currents([self._rows[branch] for branch in branches], times)

    def _levels(self, branch: Branch, times: Array) -> Array:
        row, solution = self._rows[branch], self._solution
        if isinstance(solution, Waveform) and row in self._alternating_rows:
            return self._meter.root_mean_square(solution, row, times)
        if isinstance(solution, DirectSolution) and self.averaged:
            each = solution.phase_currents(row, times)
            return np.asarray(np.sqrt((each * each).sum(axis=0) / len(each)))
        currents = solution.working_currents(row, times)
        if row in self._ceilings:
            ceiling = self._ceilings[row][1]
            return np.asarray(np.clip(currents, -ceiling, ceiling))
        return currents

    def _schedule_restart(self) -> None:
        self.unsolved = True
        if not self._pending:
            self._pending = True
            self._clock.at(self._clock.now, self._restart)

    def _expiry(self) -> float:
        if not self._ceilings:
            return self._solution.expiry
        return min([self._solution.expiry, *(until for until, _ in self._ceilings.values())])

    def _restart(self) -> None:
        self.account()
        self._pending = False
        self._solve_on()
        self._renewal.cancel()
        if (expiry := self._expiry()) < math.inf:
            self._renewal = self._clock.at(expiry, self._restart)
        if not (isinstance(self._solution, LiveSolution) and self._solution.continues):
            self._watch_all()
        for listener in self.listeners:
            listener()

    def _prepare(self, state: Array) -> None:
        """Takes in all that has changed since it was last solved, and puts motors' new EMFs into the states."""
        if self._rewired:
            self._topology = Topology(self.branches, self.ideal_wires)
        if self._switched:
            self._topology.forget_loops()
            if not self._solved_in_part:
                self._topology.stamp()
            if self._junctions.all and not self._solved_in_part:
                self._junctions.rewire()
            if self._alternates:
                self._cycle_solver.topology = self._topology
                self._alternating_rows = self._topology.alternating_rows()
        for motor in self._new_emfs:
            state[self._columns[motor]] = motor.voltage
        self._new_emfs = set()
        self.unsolved = self._switched = self._rewired = False

    def _solve_direct(self, state: Array, steady: bool) -> Solution:
        if not self._solved_in_part:
            return solve_direct(self._topology, self._junctions, state, self._clock.now, steady)
        earlier = None if steady or not isinstance(self._solution, LiveSolution) else self._solution
        return LiveSolution(self._topology, self._junctions, state, self._clock.now, steady, earlier)

    def _solve_settled(self) -> None:
        now = self._clock.now
        state = np.concatenate(([1.0], np.zeros(len(self._columns))))
        self._new_emfs = set(self._charges)
        self._prepare(state)
        if self._alternating_rows:
            past = self._cycle_solver.settle(state, now)
            self._meter.reset(past.times, past.working_samples)
            self._solution = self._cycle_solver.solve(past.state(now), now, switched=False)
            return
        self._solution = self._solve_direct(state, steady=True)
        if self._alternates:
            times = np.array([now - self.supplies.cycle, now])
            self._meter.reset(times, self._solution.working_currents(slice(None), times))

    def _solve_on(self) -> None:
        now, ended, switched = self._clock.now, self._solution, self._switched
        state = ended.state(now)
        for motor in self._charges:
            self._charges[motor] = self.charge(motor, now)
        if not self._alternates:
            self._prepare(state)
            self._solution = self._solve_direct(state, steady=False)
            return

        cycle = self.supplies.cycle
        fed = [branch for branch in self._watched if switched and self._rows[branch] in self._alternating_rows]
        levels = {self._rows[branch]: self.effective_current(branch) for branch in fed}
        since = max(ended.start, now - cycle)
        times = np.concatenate(([since], ended.times_between(since, now), [now]))
        self._meter.extend(times, ended.working_currents(slice(None), times))
        self._prepare(state)
        # A winding that is cut off at a crest must not count that crest as more than it had been getting.
        self._ceilings |= {row: (now + cycle, level) for row, level in levels.items() if self._columns}
        self._ceilings = {
            row: (until, level)
            for row, (until, level) in self._ceilings.items()
            if until > now and row not in self._alternating_rows
        }
        if not self._alternating_rows:
            self._solution = self._solve_direct(state, steady=False)
            return
        self._solution = waveform = self._cycle_solver.solve(state, now, switched)
        if self._topology.windings and (not switched or waveform.repeats > 1):
            self.swayed_by_core_loss |= swayed_by_core_loss(self._topology, waveform)
        if self.supplies.periodic and not self._columns:
            # With nothing that stores energy, the new steady state is there at once.
            self._meter.reset(waveform.times - cycle, waveform.working_samples)

    def _watch_all(self) -> None:
        """Sets a timer for each threshold that will be crossed. Most are plainly not, and are not looked into."""
        branches = self._live_watched()
        levels = self._all_levels(branches, self._times_ahead())
        lows = dict(zip(branches, levels.min(axis=1).tolist(), strict=True))
        highs = dict(zip(branches, levels.max(axis=1).tolist(), strict=True))
        for branch in self._watched:
            low, high = lows.get(branch, 0.0), highs.get(branch, 0.0)
            for threshold in branch.thresholds:
                if threshold.above:
                    stays = low > threshold.off or high < -threshold.off
                else:
                    stays = -threshold.on < low and high < threshold.on
                if stays:
                    threshold.timer.cancel()
                else:
                    self._watch(branch, threshold)

    def _watch(self, branch: Branch, threshold: Threshold, just_crossed: bool = False) -> None:
        threshold.timer.cancel()
        if not threshold.above and self._is_idle(branch):
            return
        times, levels = self.foresee(branch)
        # A held relay is watched on its own side of zero, so that a quick reversal is not stepped over.
        sign = 1.0 if levels[0] >= 0 else -1.0

        def excess(values: Array) -> Array:
            return threshold.off - sign * values if threshold.above else np.abs(values) - threshold.on

        crossed = excess(levels) > 0
        if just_crossed:
            crossed[0] = False
        if crossed.any():
            index = int(np.argmax(crossed))
            when = self._clock.now
            if index:
                when = find_root(lambda t: excess(self._levels(branch, t)), times[index - 1], times[index])
                if self._solved_in_part:
                    when = math.ceil(when / _ONE_INSTANT) * _ONE_INSTANT
            threshold.timer = self._clock.at(when, lambda: self._cross(branch, threshold))

    def _cross(self, branch: Branch, threshold: Threshold) -> None:
        threshold.above = not threshold.above
        threshold.changed(threshold.above)
        self._watch(branch, threshold, just_crossed=True)
