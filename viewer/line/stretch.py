"""The part of a line that is shown at once, where the whole has too many sections to read."""

import statistics
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from lineside.viewer.line.strip import Strip

_WHOLE, _WHOLE_OVAL = 10, 18
"""So many sections can be read in a row across the diagram, and round an oval."""
_SHOWN = 6
_STEPS = 4
"""A stretch moves on by this part of its length, so that it stands still long enough to be read."""


class Stretch(NamedTuple):
    """Between two distances along a strip, in m. On a closed line they may lie either side of its start."""

    low: float
    high: float

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


def readable_length(strip: Strip, sections: Iterable[Stretch]) -> float | None:
    """How much of a line to show at once, or None for all of it."""
    # Sections that lie abreast take no more of the diagram's width than one does.
    in_a_row: list[Stretch] = []
    for section in sorted(sections, key=lambda each: each.high):
        if section.length > 0 and (not in_a_row or section.middle > in_a_row[-1].high):
            in_a_row.append(section)
    if len(in_a_row) <= (_WHOLE_OVAL if strip.closed else _WHOLE):
        return None
    usual = statistics.median(after.middle - before.middle for before, after in pairwise(in_a_row))
    return _SHOWN * usual if _SHOWN * usual < 0.8 * (strip.high - strip.low) else None


def stretch_about(strip: Strip, middle: float, length: float) -> Stretch:
    """As near to being about that distance as the ends of the line allow."""
    if strip.closed:
        middle %= strip.high
    else:
        middle = min(max(middle, strip.low + length / 2), strip.high - length / 2)
    return Stretch(middle - length / 2, middle + length / 2)


def stretch_following(strip: Strip, along: float, length: float) -> Stretch:
    """One that has that distance near its middle, and stays the same as it changes a little."""
    step = length / _STEPS
    return stretch_about(strip, strip.low + round((along - strip.low) / step) * step, length)
