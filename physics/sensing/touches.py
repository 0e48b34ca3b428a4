"""Turns the parts of a step in which things touched into timed changes."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from lineside.world.core.clock import Clock

T = TypeVar("T", bound=Hashable)

_SAME_INSTANT = 1e-9
"""Of a step. Rails that meet end to end hand over with no break, whatever rounding says."""


class Touch(NamedTuple, Generic[T]):
    """Something that touched between two fractions of a step."""

    what: T
    begins: float
    ends: float


class Touches(Generic[T]):
    """What is touching. `changed` is given all of it, at the time of each change."""

    def __init__(self, clock: Clock, changed: Callable[[frozenset[T]], object], touching: Iterable[T]) -> None:
        self._clock = clock
        self._changed = changed
        self.touching = frozenset(touching)
        """As the last step ended."""
        changed(self.touching)

    def during(self, start: float, end: float, touches: list[Touch[T]]) -> None:
        """Takes all that touched in a step."""
        cuts = sorted({0.0, 1.0, *(touch.begins for touch in touches), *(touch.ends for touch in touches)})
        for low, high in pairwise(cuts):
            if high - low > _SAME_INSTANT:
                middle = (low + high) / 2
                touching = frozenset(what for what, begins, ends in touches if begins < middle < ends)
                self.from_time(start + low * (end - start), touching)

    def from_time(self, time: float, touching: frozenset[T]) -> None:
        """Takes all that touches from a time on."""
        if touching != self.touching:
            self.touching = touching
            self._clock.at(time, partial(self._changed, touching))


def clip(before: float, after: float, begins: float, ends: float) -> tuple[float, float]:
    """Narrows two fractions of a step to where a quantity, linear between its values at them, is not negative."""
    if before >= 0 and after >= 0:
        return begins, ends
    if before < 0 and after < 0:
        return ends, ends
    crossing = begins + (ends - begins) * before / (before - after)
    return (begins, crossing) if before >= 0 else (crossing, ends)
