"""The motion of a hinged body between its stops, under its drive, its weight and any blows.

Bullet works out the motion a little ahead of the clock, and whatever changes it takes back the part that has not
happened yet. A body at rest is not stepped, and one that never moves is never put in Bullet.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lineside.physics.mechanisms.hinge import Hinge, Pendulum
from lineside.physics.mechanisms.impact_world import ImpactWorld
from lineside.world.core.clock import Clock, Timer
from lineside.world.core.pose import Vector
from lineside.world.core.units import GRAVITY
from lineside.world.results.traces import Trace

_PLAY = math.radians(0.5)
"""In the pins. A body that is let go on its dead centre topples from this angle."""
_LOOK_AHEAD = 0.02
"""Seconds."""
_CATCHING_UP = 1.25
"""A drive that has fallen behind may run this many times its usual speed."""
_STEPS_A_STROKE = 50
_STEPS_A_STROKE_WHEN_BEHIND = 400
_STEP_OF_A_SWING = 0.01
"""Times √(length / g)."""
_STILL = 1e-7
"""In rad, and in rad/s."""
_MOST_KEPT = 20_000


class State(NamedTuple):
    """In s, rad and rad/s."""

    time: float
    angle: float
    speed: float


@dataclass(frozen=True)
class Drive:
    """A rod that moves steadily from one angle to another, at `rate` rad/s, and pushes with at most `torque` N m.

    With no rate it is friction.
    """

    torque: float
    rate: float = 0.0
    began: float = 0.0
    start: float = 0.0
    target: float = 0.0

    @cached_property
    def arrival(self) -> float:
        return self.began + abs(self.target - self.start) / self.rate if self.rate else 0.0

    def angle(self, time: float) -> float:
        """Where it would have the body."""
        if time >= self.arrival:
            return self.target
        return self.start + math.copysign(self.rate, self.target - self.start) * (time - self.began)

    def speed_for(self, state: State, step: float) -> float:
        """The speed that it asks of the body for the next step."""
        fastest = self.rate * (_CATCHING_UP if state.time < self.arrival else 1.0)
        return min(max((self.angle(state.time + step) - state.angle) / step, -fastest), fastest)


class Swing:
    """A pendulum that starts at rest at angle zero. Its trace is its angle as a share of `stroke`, in rad.

    `stops` are its least and greatest angles, and `gravity` gives that in its own axes.
    """

    def __init__(
        self,
        clock: Clock,
        world: Callable[[], ImpactWorld],
        pendulum: Pendulum,
        stroke: float,
        stops: tuple[float, float],
        gravity: Callable[[], Vector],
        trace: Trace,
    ) -> None:
        self.pendulum = pendulum
        self.stroke = stroke
        self.stops = stops
        self.drive = Drive(torque=0.0)
        self.obstruction: tuple[float, float] | None = None
        """An angle at which something in the joint catches it, and the torque that it takes to get past."""
        self.mark: tuple[float, Callable[[bool], object]] | None = None
        """An angle either way from zero, and a call that is told whenever the body goes beyond it or comes back."""
        self.replanned: Callable[[float], object] = lambda time: None
        """Told the time from which its motion has changed."""
        self.settled_until = 0.0
        """A blow has fixed its motion up to this time."""
        self._clock = clock
        self._world = world
        self._gravity_now = gravity
        self._gravity: Vector = (0.0, 0.0, -GRAVITY)
        self._trace = trace
        self._states = [State(0.0, 0.0, 0.0)]
        self._resting = True
        self._arrest = 0.0, 0.0
        """Until when a drive that has been replaced is still stopping the body, and with what torque."""
        self._furthest = 0.0
        self._tick = Timer()
        self._crossings: list[tuple[float, Timer]] = []
        self._free_step = _STEP_OF_A_SWING * math.sqrt(abs(pendulum.length) / GRAVITY)
        trace.jump_to(0.0, 0.0)

    @cached_property
    def _hinge(self) -> Hinge:
        return self._world().hinge(self.pendulum)

    def place(self, target: float, rate: float, torque: float) -> None:
        """Puts it where such a drive has brought it to rest, before the run."""
        self.drive = Drive(torque, rate=rate, start=target, target=target)
        catch, strength = self.obstruction or (target, math.inf)
        angle = catch if torque <= strength else target
        self._states = [State(0.0, angle, 0.0)]
        self._trace.extend(np.zeros(1), np.array([angle / self.stroke]))

    def state(self, time: float) -> State:
        """At a time in the last step or later, unless something changes it before then."""
        self._work_out(time)
        states = self._states
        if time >= states[-1].time:
            return State(time, *states[-1][1:])
        index = max(bisect_right(states, time, key=lambda state: state.time), 1)
        before, after = states[index - 1], states[index]
        share = (time - before.time) / (after.time - before.time)
        angle = before.angle + share * (after.angle - before.angle)
        return State(time, angle, before.speed + share * (after.speed - before.speed))

    def angle(self, time: float) -> float:
        """Likewise, in rad."""
        return self._states[-1].angle if self.at_rest(time) else self.state(time).angle

    def at_rest(self, time: float) -> bool:
        """Whether it stays as it is from this time on, unless something changes it."""
        return self._resting and time >= self._states[-1].time

    def time_to_turn(self, angle: float, start: float, end: float) -> float:
        """When it has first turned through about this angle from where it is at `start`; `end` at the latest."""
        origin = self.state(start).angle
        states = self._states
        index = bisect_right(states, start, key=lambda state: state.time)
        while True:
            if index == len(states):
                self._work_out(math.nextafter(states[-1].time, math.inf))
            if index == len(states) or states[index].time >= end:
                return end
            if abs(states[index].angle - origin) >= angle:
                return states[index].time
            index += 1

    def furthest(self, until: float) -> float:
        """The furthest from zero that it has been by a time, in rad."""
        latest = abs(self.state(until).angle)
        return max([self._furthest, latest, *(abs(state.angle) for state in self._states if state.time <= until)])

    def aim(self, target: float, rate: float, torque: float) -> None:
        """Drives it towards an angle from now on, at `rate` rad/s and with at most `torque` N m.

        A stronger drive that is cut short first stops the body, which takes inertia × speed / its torque.
        """
        state = self.interrupt()
        old = self.drive
        self._arrest = 0.0, 0.0
        if old.torque > torque and state.time < old.arrival:
            speed = min(abs(state.speed), _CATCHING_UP * old.rate)
            self._arrest = state.time + self.pendulum.inertia * speed / old.torque, old.torque
        self.drive = Drive(torque, rate=rate, began=state.time, start=state.angle, target=target)
        self.replanned(state.time)

    def let_go(self, friction: float = 0.0) -> None:
        """Leaves it to its weight and to a friction torque, from now on."""
        state = self.interrupt()
        self.drive = Drive(friction)
        self._arrest = 0.0, 0.0
        self.replanned(state.time)

    def replan(self) -> None:
        """Works out its motion afresh from now on, after a change to its `obstruction`."""
        self.replanned(self.interrupt().time)

    def interrupt(self, time: float | None = None) -> State:
        """Takes back its motion after a time, or after the present, and returns its state then."""
        time = max(self._clock.now, self.settled_until) if time is None else time
        state = self.state(time)
        states = self._states
        while states[-1].time > time:
            states.pop()
        if states[-1].time < time:
            states.append(state)
        if len(states) > 2 * _MOST_KEPT:
            self._furthest = self.furthest(states[_MOST_KEPT].time)
            del states[:_MOST_KEPT]
        self._trace.extend(np.array([time]), np.array([state.angle / self.stroke]))
        for when, timer in self._crossings:
            if when > time:
                timer.cancel()
        self._crossings = []
        self._gravity = self._gravity_now()
        self._resting = False
        self._tick.cancel()
        self._tick = self._clock.at(time, self._look_ahead)
        return state

    @property
    def latest(self) -> State:
        """As far as its motion has been worked out."""
        return self._states[-1]

    def longest_step(self) -> float:
        """From its latest state, in s."""
        time, angle, speed = self._states[-1]
        drive = self.drive
        longest = self._free_step
        if speed:
            longest = min(longest, abs(self.stroke / speed) / _STEPS_A_STROKE)
        if not drive.rate:
            return longest
        stroke_time = abs(self.stroke) / drive.rate
        if speed and abs(drive.angle(time) - angle) < _STILL and drive.arrival - time > 1e-9:
            # In step with its rod, it moves steadily.
            return min(stroke_time / _STEPS_A_STROKE, drive.arrival - time)
        return min(longest, stroke_time / _STEPS_A_STROKE_WHEN_BEHIND)

    def after(self, step: float, torque: float = 0.0) -> State:
        """The state that a step under a further torque would bring it to."""
        state = self._states[-1]
        arrested_at, arresting_torque = self._arrest
        most = arresting_torque if state.time < arrested_at else self.drive.torque
        motor = self.drive.speed_for(state, step), most
        catch, strength = self.obstruction or (math.inf, 0.0)
        if state.angle == catch:
            wanted, _ = motor
            if wanted:
                torque += math.copysign(most, wanted)
            motor = 0.0, strength
        speed = self._hinge.step(state.angle, state.speed, gravity=self._gravity, motor=motor, torque=torque, step=step)
        if abs(speed) < _STILL:
            speed = 0.0
        angle = state.angle + speed * step
        if min(state.angle, angle) <= catch <= max(state.angle, angle) and state.angle != catch:
            angle, speed = catch, 0.0
        low, high = self.stops
        if not low <= angle <= high:
            angle, speed = min(max(angle, low), high), 0.0
        return State(state.time + step, angle, speed)

    def reach(self, state: State) -> None:
        """Adds a state that `after` gave."""
        before = self._states[-1]
        self._states.append(state)
        self._trace.line_to(state.time, state.angle / self.stroke)
        if self.mark:
            level, passed = self.mark
            beyond = abs(state.angle) > level
            if beyond != (abs(before.angle) > level):
                share = (level - abs(before.angle)) / (abs(state.angle) - abs(before.angle))
                time = before.time + share * (state.time - before.time)
                self._crossings.append((time, self._clock.at(time, lambda: passed(beyond))))

    def _work_out(self, until: float) -> None:
        while not self._resting and self._states[-1].time < until:
            before = self._states[-1]
            state = self.after(self.longest_step())
            self.reach(state)
            still = state.speed == before.speed == 0 and state.angle == before.angle
            self._resting = still and before.time >= self.drive.arrival
            if self._resting and self.pendulum.length > 0 and abs(state.angle) < _STILL and not self.drive.torque:
                self.reach(State(state.time, math.copysign(_PLAY, self.stroke), 0.0))
                self._resting = False

    def _look_ahead(self) -> None:
        self._work_out(self._clock.now + _LOOK_AHEAD)
        if not self._resting:
            self._tick = self._clock.at(self._states[-1].time, self._look_ahead)
