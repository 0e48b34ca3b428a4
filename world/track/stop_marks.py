"""The places at which a driver may have to stop."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from lineside.world.track.network import Place, Track


class StopMark(NamedTuple):
    """A signal or buffer stop, and whether it says stop at present."""

    place: Place
    """Looking the way of the trains that it applies to."""
    says_stop: Callable[[], bool]


class StopMarks:
    """Signals and buffer stops, as drivers see them."""

    def __init__(self) -> None:
        self._marks: dict[tuple[Track, int], list[StopMark]] = defaultdict(list)

    def add(self, mark: StopMark) -> None:
        insort(self._marks[mark.place.track, mark.place.direction], mark, key=_position)

    def between(self, start: Place, end: float) -> list[StopMark]:
        marks = self._marks[start.track, start.direction]
        low, high = sorted((start.at, end))
        return marks[bisect_left(marks, low, key=_position) : bisect_right(marks, high, key=_position)]


def _position(mark: StopMark) -> float:
    return mark.place.at
