"""Masses that each move one way, the ties that join them, and one step of their motion."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_TIE_DAMPING = 0.2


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
    strength: float = math.inf
    overloaded: Callable[["Tie"], object] | None = None
    """Is told, as the next step begins, when its tension passes `strength`."""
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


Hooks = tuple[Tie, Slider, float, Slider, float]
"""A tie, then the slider and the gain at each of its ends. A plain tuple is the quickest to unpack."""


def pull_ties(ties: Sequence[Hooks]) -> bool:
    """Finds each tie's tension, and adds its pull to its sliders' `force`. True if one has passed its `strength`."""
    overloaded = False
    for tie, a, gain_a, b, gain_b in ties:
        stretch = gain_a * a.position + gain_b * b.position - tie.slack
        if stretch <= 0.0 or not tie.whole:
            tie.tension = 0.0
            continue
        tension = tie.rate * stretch
        damping = tie.damping
        if tension > tie.preload:
            tension = min(tension, tie.preload + tie.soft_rate * stretch)
            damping *= math.sqrt(tie.soft_rate / tie.rate)
        tension += damping * (gain_a * a.speed + gain_b * b.speed)
        if tension < 0.0:
            tension = 0.0
        bound = tension + (tension - tie.tension)
        if bound > tie.peak_bound:
            tie.peak_bound = bound
        if tension > tie.peak:
            tie.peak = tension
            overloaded |= tension > tie.strength
        a.force -= gain_a * tension
        b.force -= gain_b * tension
        tie.tension = tension
    return overloaded


def move_sliders(sliders: Sequence[Slider], step: float, stirred: set[Slider]) -> float:
    """Semi-implicit Euler over `step` seconds, with friction and drag implicit. Returns the highest speed, in m/s.

    Those that have moved at all, or have a wheel near, are added to `stirred`.
    """
    fastest = 0.0
    for slider in sliders:
        before = slider.position
        force = slider.force + slider.load + slider.pull - slider.spring * before
        slider.force = 0.0
        if slider.impulse:
            force += slider.impulse / step
            slider.impulse = 0.0
        if slider.touch and slider.touch(force, step):
            position, speed = slider.position, slider.speed
        else:
            momentum = slider.mass * slider.speed + force * step
            friction_impulse = slider.friction * step
            if momentum > friction_impulse:
                speed = (momentum - friction_impulse) / (slider.mass + slider.drag[1] * step)
            elif momentum < -friction_impulse:
                speed = (momentum + friction_impulse) / (slider.mass + slider.drag[0] * step)
            else:
                speed = 0.0
            position = before + speed * step
        if position < slider.low:
            position, speed = slider.low, 0.0
        elif position > slider.high:
            position, speed = slider.high, 0.0
        if speed or slider.speed or position != before or slider.touch:
            slider.position, slider.speed = position, speed
            stirred.add(slider)
            if abs(speed) > fastest:
                fastest = abs(speed)
    return fastest
