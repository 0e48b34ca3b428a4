"""Levers, springs and wires as mechanisms: groups of sliders that ties join.

Each mechanism keeps its own short step on the clock, and costs nothing while at rest. While only some of its sliders
move, it steps just those and their neighbours, since the forces on the rest cannot change.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from lineside.physics.mechanisms.sliders import Hooks, Slider, Tie, move_sliders, pull_ties
from lineside.world.core.clock import Clock
from lineside.world.core.groups import DisjointSets

_SUBSTEPS = 10
_SUBSTEPS_WHILE_CREEPING = 4
"""A plunger gives a quarter of the trains' step as notice of a wheel."""
_STILL, _CREEPING = 2e-5, 0.01
"""Metres a second."""
_STILL_FOR, _CREEPING_FOR = 0.05, 0.2
"""Seconds."""
_STEPS_BETWEEN_REVIEWS = 10
"""A slider is left out once it has stood for this long. A tie and then its watcher each take a step to follow it."""
_MOST_SHARES = 500
_LONGEST_SETTLING = 20.0
"""Seconds."""

Call = Callable[[], object]


class SubstepRequest(NamedTuple):
    """The short step that a part needs while a wheel is within its reach."""

    step: float
    start: float
    end: float


class _Watcher(NamedTuple):
    call: Call
    sliders: frozenset[Slider]
    changes_them: bool


class _Share(NamedTuple):
    """What must be stepped and watched while no slider moves but those that are `moving`."""

    moving: frozenset[Slider]
    sliders: Sequence[Slider]
    ties: Sequence[Hooks]
    watchers: Sequence[Call]
    tracers: frozenset[Call]
    longest_step: float


class Mechanism:
    """Sliders that are joined by ties, stepped together on the clock until they come to rest."""

    def __init__(self, sliders: list[Slider], ties: list[Tie], clock: Clock, step: float) -> None:
        self.resting: list[Call] = []
        """Called each time that it comes to rest."""
        self.substep_requests: dict[object, list[SubstepRequest]] = {}
        self.blow_error = 0.0
        """By what share of itself the speed of the hardest blow on it may be out."""
        self.may_lengthen_steps = False
        """A study's shortcut: while it only creeps, its steps are as long as the sliders that are moving allow."""
        self._sliders = sliders
        self._ties = ties
        self._clock = clock
        # Gershgorin's bound on the highest natural frequency.
        stiffness = {slider: slider.spring / slider.mass for slider in sliders}
        for tie in ties:
            for slider, _ in (tie.a, tie.b):
                stiffness[slider] += tie.rate * tie.inverse_mass
        self._longest_steps = {
            slider: min(step / _SUBSTEPS_WHILE_CREEPING, 1.2 / math.sqrt(own + 1e-9))
            for slider, own in stiffness.items()
        }
        self._usual_step = min(step / _SUBSTEPS, *self._longest_steps.values())
        self.step = self._usual_step
        """In seconds, while no wheel is near."""
        self._awake = False
        self._moved_at = 0.0
        self._hurried_at = 0.0
        """When it last did more than creep."""
        self._stepped_until = 0.0
        self._lull_until = 0.0
        self._overloaded = False
        """Whether a tie passed its strength in the last step."""
        self._watchers: list[_Watcher] = []
        self._tracers: dict[Call, Slider] = {}
        self._traced_horizon = -math.inf
        """The tracers are next called in the step that ends after this."""
        self._shares: dict[frozenset[Slider], _Share] = {}
        self._stirred: set[Slider] = set()
        """The sliders that have moved, or had a wheel near, since the last review."""
        self._steps_to_review = _STEPS_BETWEEN_REVIEWS
        self._share = self._share_for(frozenset(sliders))

    def watch(self, watcher: Call, sliders: Iterable[Slider], changes_them: bool = True) -> None:
        """Has `watcher` called before and after each step in which any of these sliders may move.

        It may read only those and the ties between them. Unless it `changes_them`, it must `wake` to change any.
        """
        self._watchers.append(_Watcher(watcher, frozenset(sliders), changes_them))
        self._forget_shares()

    def trace(self, tracer: Call, slider: Slider, recording: bool) -> None:
        """Has `tracer` write down a slider's position: at each step if `recording`, and else only for the sensors."""
        if recording:
            self.watch(tracer, [slider], changes_them=False)
        else:
            self._tracers[tracer] = slider
            self._forget_shares()

    def _forget_shares(self) -> None:
        self._shares.clear()
        self._share = self._share_for(frozenset(self._sliders))

    def _step_only(self, moving: frozenset[Slider]) -> None:
        before, self._share = self._share, self._share_for(moving)
        if self._share is not before:
            # Each trace is level for as long as its slider is left out.
            for tracer in before.tracers ^ self._share.tracers:
                tracer()
            # Ties have been pulling on the sliders just outside the share.
            for slider in self._sliders:
                slider.force = 0.0

    def _share_for(self, moving: frozenset[Slider]) -> _Share:
        """Besides those that move, it takes in each slider that a tie or a watcher's change could set moving."""
        if moving not in self._shares:
            ends = [{tie.a.slider, tie.b.slider} for tie in self._ties]
            joined = [*ends, *(watcher.sliders for watcher in self._watchers if watcher.changes_them)]
            near = moving.union(*(group for group in joined if group & moving))
            if len(self._shares) > _MOST_SHARES:
                self._shares.clear()
            self._shares[moving] = _Share(
                moving,
                sliders=[slider for slider in self._sliders if slider in near],
                ties=[(tie, *tie.a, *tie.b) for tie, own in zip(self._ties, ends, strict=True) if own & near],
                watchers=[watcher.call for watcher in self._watchers if watcher.sliders & near],
                tracers=frozenset(tracer for tracer, slider in self._tracers.items() if slider in near),
                longest_step=min((self._longest_steps[slider] for slider in near), default=self._usual_step),
            )
        return self._shares[moving]

    def _review(self) -> None:
        """Takes in at once whatever has begun to move, and now and then leaves out whatever has stopped."""
        if self._steps_to_review:
            self._step_only(self._share.moving.union(self._stirred))
        else:
            self._steps_to_review = _STEPS_BETWEEN_REVIEWS
            self._step_only(frozenset(self._stirred))
            self._stirred.clear()

    def wake(self, sliders: Iterable[Slider] | None = None) -> None:
        """Starts stepping it, because something may have moved these sliders, or else any."""
        self._moved_at = self._hurried_at = self._clock.now
        self._stirred.update(sliders or self._sliders)
        self._step_only(self._share.moving.union(self._stirred))
        if not self._awake:
            self._awake = True
            self._clock.after(0.0, self._tick)

    def lull(self, until: float) -> float:
        """Is told that a slider's speed will not change before a time, unless another part acts.

        If that is its only slider, it takes its steps as one. Returns the time up to which it will.
        """
        if len(self._sliders) == 1:
            self._lull_until = min(until, self._clock.horizon, self._clock.next_event_time())
        return self._lull_until

    def add_pull(self, slider: Slider, force: float) -> None:
        """Changes a slider's pull by `force` (N) from this instant, which may lie within a step already taken."""
        slider.pull += force
        if self._awake:
            slider.impulse += force * max(self._stepped_until - self._clock.now, 0.0)
        self.wake()

    def peak_error(self, ties: Sequence[Tie]) -> float:
        """How far out the greatest tension in these ties may be, in N.

        The peak may fall between two steps, and grows at most in proportion to the speed of the blow that caused it.
        """
        peak = max(tie.peak for tie in ties)
        return max(tie.peak_bound for tie in ties) - peak + self.blow_error * peak

    def settle(self) -> None:
        """Finds where it rests, with the dampers off, by stopping it whenever it begins to slow."""
        drags = {slider: slider.drag for slider in self._sliders}
        for slider in drags:
            slider.drag = 0.0, 0.0
        energy = 0.0
        for _ in range(min(int(_LONGEST_SETTLING / self.step), 100_000)):
            from_rest = energy == 0
            overloaded = pull_ties(self._share.ties)
            move_sliders(self._share.sliders, self.step, self._stirred)
            for watcher in self._watchers:
                watcher.call()
            if overloaded:
                self._break_ties()
            before = energy
            energy = sum(slider.mass * slider.speed**2 for slider in drags)
            if from_rest and energy < 1e-13:
                break
            if energy < before:
                energy = 0.0
                for slider in drags:
                    slider.speed = 0.0
        for slider, drag in drags.items():
            slider.drag = drag
        for tracer in self._tracers:
            tracer()

    def _tick(self) -> None:
        """Takes one step after another, until anything else is due on the clock."""
        clock, stirred = self._clock, self._stirred
        now = clock.now
        while True:
            for watcher in self._share.watchers:
                watcher()
            if self._overloaded:
                self._break_ties()
            share = self._share
            if self.may_lengthen_steps:
                self.step = share.longest_step if now - self._hurried_at > _CREEPING_FOR else self._usual_step
            step = self._next_substep(now) if self.substep_requests else self.step
            end = self._stepped_until = now + step
            # Sensors look only between the trains' steps, so need only the points on either side of each.
            if end > self._traced_horizon:
                self._trace_about_horizon(end)
            self._overloaded = pull_ties(share.ties)
            fastest = move_sliders(share.sliders, step, stirred)
            if fastest > _CREEPING or self.substep_requests:
                self._moved_at = self._hurried_at = now
            elif fastest >= _STILL:
                self._moved_at = now
            self._steps_to_review -= 1
            if not (self._steps_to_review and stirred <= share.moving):
                self._review()
            if now - self._moved_at >= _STILL_FOR:
                self._come_to_rest()
                return
            if not clock.pass_to(end):
                clock.at(end, self._tick)
                return
            now = end

    def _trace_about_horizon(self, end: float) -> None:
        """Called in the first of its steps within one of the trains', and in the last, which will `end` beyond it."""
        horizon = self._clock.horizon
        self._traced_horizon = horizon if end <= horizon else -math.inf
        for tracer in self._share.tracers:
            tracer()

    def _break_ties(self) -> None:
        self._overloaded = False
        for tie in self._ties:
            if tie.overloaded and tie.tension > tie.strength:
                tie.overloaded(tie)

    def _come_to_rest(self) -> None:
        self._awake = False
        self._traced_horizon = -math.inf
        for listener in self.resting:
            listener()

    def _next_substep(self, now: float) -> float:
        """A step begins just as each wheel arrives, so its blow is the same wherever the trains' own step falls."""
        step = self.step
        left = math.inf
        for requests in self.substep_requests.values():
            for short, start, end in requests:
                if start - now > short / 100:
                    left = min(left, start - now)
                elif now < end and short < step:
                    step = short
        if self._lull_until > now + step and left == math.inf:
            # A whole number of them, so that those that follow begin when they would have.
            return step * math.floor((self._lull_until - now) / step)
        if left >= 2 * step:
            return step
        if left <= step:
            return left
        # Two equal steps, so that no sliver is left before the wheel arrives.
        return left / 2


class Linkage:
    """All of a scenario's moving parts. Add sliders and ties, then `connect`."""

    def __init__(self, clock: Clock, step: float) -> None:
        self.step = step
        """The trains' step, of which a mechanism's is a fraction."""
        self.mechanisms: list[Mechanism] = []
        self.clock = clock
        self._sliders: list[Slider] = []
        self._ties: list[Tie] = []
        self._mechanism_of: dict[Slider, Mechanism] = {}

    def add(self, slider: Slider) -> Slider:
        self._sliders.append(slider)
        return slider

    def tie(self, tie: Tie) -> Tie:
        self._ties.append(tie)
        return tie

    def connect(self) -> None:
        """Sorts the sliders into mechanisms, one for each group that ties join."""
        groups = DisjointSets((tie.a.slider, tie.b.slider) for tie in self._ties)
        members = defaultdict(list)
        for slider in self._sliders:
            members[groups.of(slider)].append(slider)
        for root, sliders in members.items():
            ties = [tie for tie in self._ties if groups.of(tie.a.slider) is root]
            self.mechanisms.append(Mechanism(sliders, ties, self.clock, self.step))
            self._mechanism_of.update(dict.fromkeys(sliders, self.mechanisms[-1]))

    def mechanism(self, slider: Slider) -> Mechanism:
        return self._mechanism_of[slider]

    def add_pull(self, slider: Slider, force: float) -> None:
        if slider in self._mechanism_of:
            self._mechanism_of[slider].add_pull(slider, force)
        else:
            slider.pull += force

    def wake(self, slider: Slider) -> None:
        if slider in self._mechanism_of:
            self._mechanism_of[slider].wake()
