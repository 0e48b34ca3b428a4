"""Levers, springs and wires as masses that each move one way, joined by ties that only pull.

Each connected mechanism keeps its own short step on the clock, and costs nothing while at rest. While only some of
its sliders move, it steps just those and their neighbours, since the forces on the rest cannot change.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lineside.world.core.clock import Clock
from lineside.world.core.groups import DisjointSets

_SUBSTEPS = 10
_STILL = 2e-5
"""Metres a second."""
_STILL_FOR = 0.05
_STEPS_BETWEEN_REVIEWS = 6
"""A slider is left out once it has stood for this long. A tie and then its watcher each take a step to follow it."""
_TIE_DAMPING = 0.2
_MOST_SHARES = 500
_LONGEST_SETTLING = 20.0
"""Seconds."""


@dataclass(eq=False, slots=True)
class Slider:
    """A mass that moves one way between two stops, in SI. A lever is one too, measured at some point of it.

    m ẍ = load + pull − spring x − drag ẋ − friction sign(ẋ), less the pull of its ties.
    """

    mass: float
    low: float = -math.inf
    high: float = math.inf
    load: float = 0.0
    """A weight or a spring's preload."""
    spring: float = 0.0
    friction: float = 0.0
    drag: tuple[float, float] = (0.0, 0.0)
    """Force per speed: backwards, forwards."""
    pull: float = 0.0
    """From coils."""
    position: float = 0.0
    speed: float = 0.0
    force: float = 0.0
    impulse: float = 0.0
    """Owed from the last step, because its pull changed part of the way through."""
    touch: Callable[[float, float], bool] | None = None
    """While a wheel is near: given the force and the step, moves the slider and returns True, or declines."""


class Attachment(NamedTuple):
    """Where a tie is hooked on. It pulls the tie by `gain` times the slider's position."""

    slider: Slider
    gain: float


@dataclass(eq=False, slots=True)
class Tie:
    """A wire or rod that only pulls: its tension in N is rate × stretch + damping × the rate of stretch.

    Past `preload` it gives at `soft_rate`, as a compressed spring in a cylinder does.
    """

    a: Attachment
    b: Attachment
    rate: float
    slack: float = 0.0
    preload: float = math.inf
    soft_rate: float = 0.0
    whole: bool = True
    tension: float = 0.0
    peak: float = 0.0
    peak_bound: float = 0.0
    """The most that its tension may have reached between steps: each step's, plus what that step changed it by."""
    damping: float = field(init=False)

    def __post_init__(self) -> None:
        self.damping = 2 * _TIE_DAMPING * math.sqrt(self.rate / self.inverse_mass)

    @property
    def inverse_mass(self) -> float:
        """Of its two ends together, in 1/kg: Σ gain² / mass."""
        return sum(gain * gain / slider.mass for slider, gain in (self.a, self.b))


class SubstepRequest(NamedTuple):
    """The short step that a part needs while a wheel is within its reach."""

    step: float
    start: float
    end: float


class _Watcher(NamedTuple):
    call: Callable[[], object]
    sliders: frozenset[Slider]
    changes_them: bool


class _Share(NamedTuple):
    """What must be stepped and watched while no slider moves but those that are `moving`."""

    moving: frozenset[Slider]
    sliders: Sequence[Slider]
    ties: Sequence[Tie]
    watchers: Sequence[Callable[[], object]]


class Mechanism:
    """Sliders that are joined by ties, stepped together on the clock until they come to rest."""

    def __init__(self, sliders: list[Slider], ties: list[Tie], clock: Clock, step: float) -> None:
        self.resting: list[Callable[[], object]] = []
        """Called each time that it comes to rest."""
        self.substep_requests: dict[object, list[SubstepRequest]] = {}
        self.blow_error = 0.0
        """By what share of itself the speed of the hardest blow on it may be out."""
        self._sliders = sliders
        self._ties = ties
        self._clock = clock
        # Gershgorin's bound on the highest natural frequency.
        stiffness = {slider: slider.spring / slider.mass for slider in sliders}
        for tie in ties:
            for slider, _ in (tie.a, tie.b):
                stiffness[slider] += tie.rate * tie.inverse_mass
        self.step = min(step / _SUBSTEPS, 1.2 / math.sqrt(max(stiffness.values()) + 1e-9))
        self._awake = False
        self._moved_at = 0.0
        self._stepped_until = 0.0
        self._watchers: list[_Watcher] = []
        self._shares: dict[frozenset[Slider], _Share] = {}
        self._stirred: set[Slider] = set()
        """The sliders that have moved, or had a wheel near, since the last review."""
        self._step_all()

    def watch(self, watcher: Callable[[], object], sliders: Iterable[Slider], changes_them: bool = True) -> None:
        """Has `watcher` called before and after each step in which any of these sliders may move.

        It may read only those and the ties between them. Unless it `changes_them`, it must `wake` to change any.
        """
        self._watchers.append(_Watcher(watcher, frozenset(sliders), changes_them))
        self._shares.clear()
        self._step_all()

    def _step_all(self) -> None:
        self._share = self._share_for(frozenset(self._sliders))
        self._steps_to_review = _STEPS_BETWEEN_REVIEWS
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
                ties=[tie for tie, own in zip(self._ties, ends, strict=True) if own & near],
                watchers=[watcher.call for watcher in self._watchers if watcher.sliders & near],
            )
        return self._shares[moving]

    def _review(self) -> None:
        """Takes in at once whatever has begun to move, and now and then leaves out whatever has stopped."""
        moving = self._share.moving
        self._steps_to_review -= 1
        if not self._steps_to_review:
            self._steps_to_review = _STEPS_BETWEEN_REVIEWS
            moving = frozenset(self._stirred)
            self._stirred.clear()
        elif not self._stirred <= moving:
            moving = moving.union(self._stirred)
        if moving != self._share.moving:
            self._share = self._share_for(moving)
            # Ties have been pulling on the sliders just outside the share.
            for slider in self._sliders:
                slider.force = 0.0

    def wake(self) -> None:
        """Starts stepping it, because something may have moved it."""
        self._moved_at = self._clock.now
        self._step_all()
        if not self._awake:
            self._awake = True
            self._clock.after(0.0, self._tick)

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
            self._advance(self.step)
            for watcher in self._watchers:
                watcher.call()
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

    def _tick(self) -> None:
        for watcher in self._share.watchers:
            watcher()
        now = self._clock.now
        step = self._next_substep(now) if self.substep_requests else self.step
        self._stepped_until = now + step
        if self._advance(step) or self.substep_requests:
            self._moved_at = now
        self._review()
        if now - self._moved_at < _STILL_FOR:
            self._clock.after(step, self._tick)
            return
        self._awake = False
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
        if left >= 2 * step:
            return step
        if left <= step:
            return left
        # Two equal steps, so that no sliver is left before the wheel arrives.
        return left / 2

    def _advance(self, step: float) -> bool:
        """Semi-implicit Euler, with friction and drag implicit. True if anything moves."""
        share, stirred = self._share, self._stirred
        for tie in share.ties:
            a, gain_a = tie.a
            b, gain_b = tie.b
            stretch = gain_a * a.position + gain_b * b.position - tie.slack
            tension = 0.0
            if stretch > 0 and tie.whole:
                tension = tie.rate * stretch
                if tension > tie.preload:
                    tension = min(tension, tie.preload + tie.soft_rate * stretch)
                    damping = tie.damping * math.sqrt(tie.soft_rate / tie.rate)
                else:
                    damping = tie.damping
                tension += damping * (gain_a * a.speed + gain_b * b.speed)
                if tension < 0:
                    tension = 0.0
                elif tension > tie.peak:
                    tie.peak = tension
                bound = tension + abs(tension - tie.tension)
                if bound > tie.peak_bound:
                    tie.peak_bound = bound
                a.force -= gain_a * tension
                b.force -= gain_b * tension
            tie.tension = tension
        moving = False
        for slider in share.sliders:
            position = slider.position
            if slider.speed or slider.touch:
                stirred.add(slider)
            force = slider.force + slider.load + slider.pull - slider.spring * position
            slider.force = 0.0
            if slider.impulse:
                force += slider.impulse / step
                slider.impulse = 0.0
            if not (slider.touch and slider.touch(force, step)):
                momentum = slider.mass * slider.speed + force * step
                friction_impulse = slider.friction * step
                if momentum > friction_impulse:
                    slider.speed = (momentum - friction_impulse) / (slider.mass + slider.drag[1] * step)
                elif momentum < -friction_impulse:
                    slider.speed = (momentum + friction_impulse) / (slider.mass + slider.drag[0] * step)
                else:
                    slider.speed = 0.0
                slider.position += slider.speed * step
            if slider.position < slider.low:
                slider.position, slider.speed = slider.low, 0.0
            elif slider.position > slider.high:
                slider.position, slider.speed = slider.high, 0.0
            elif not -_STILL < slider.speed < _STILL:
                moving = True
            if slider.speed or slider.position != position:
                stirred.add(slider)
        return moving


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
