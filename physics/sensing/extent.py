"""How much ground a moving point has covered."""

import math
from collections.abc import Sequence
from itertools import combinations

from lineside.world.core.pose import Vector

_Place = tuple[float, float]


class Extent:
    """The distance in plan between the two furthest places that a point has been in.

    Unlike the length of its path, this does not grow while a standing car rocks on its springs.
    """

    def __init__(self) -> None:
        self._ends: Sequence[_Place] = ()
        """The furthest two places before the step in hand."""
        self._step: tuple[Vector, Vector] | None = None

    def follow(self, start: Vector, end: Vector) -> None:
        """Takes the point's way through another step."""
        self.pause()
        self._step = start, end
        self._ends = self._ends or [self._place(0.0)]

    def pause(self) -> None:
        """Leaves out the steps from here to the next that is followed."""
        self._ends = self._furthest(1.0)
        self._step = None

    def begin(self, fraction: float) -> None:
        """Forgets where it was before this fraction of the step."""
        self._ends = [self._place(fraction)] if self._step else []

    def length(self, fraction: float) -> float:
        """In m, up to this fraction of the step."""
        ends = self._furthest(fraction)
        return math.dist(ends[0], ends[-1]) if ends else 0.0

    def _furthest(self, fraction: float) -> Sequence[_Place]:
        if not self._step:
            return self._ends
        pairs = combinations([*self._ends, self._place(fraction)], 2)
        return max(pairs, key=lambda pair: math.dist(*pair))

    def _place(self, fraction: float) -> _Place:
        assert self._step
        start, end = self._step
        return start[0] + fraction * (end[0] - start[0]), start[1] + fraction * (end[1] - start[1])
