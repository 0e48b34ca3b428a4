"""A setting as the inspector has it: in a unit that people use, and stepped up or down in that unit."""

import math
import re
from functools import lru_cache

from lineside.world.core.units import dimension_for, format_quantity

_QUANTITY = re.compile(r"(-?\d+(?:\.\d+)?)(\s+\S.*|[^\d\s.,]+|)")
_FROM_ZERO = {"m": 0.005}
_LONGEST = {"m": 5.0}
"""A position far along the track should still move by a little."""


@lru_cache(maxsize=256)
def readable(text: str) -> str:
    """What an assembly has worked out is kept in base units, such as `kg*m**2/A**2/s**3` for ohms."""
    if "**" in text and (dimension := dimension_for(text)):
        return format_quantity(dimension.parse(text), dimension.si, 6)
    return text


def nudged(text: str, way: int) -> str | None:
    """By a round step of a few percent; None if the text is no plain quantity."""
    if not (match := _QUANTITY.fullmatch(text)):
        return None
    value, unit = float(match[1]), match[2]
    step = _FROM_ZERO.get(unit.strip(), 1.0)
    if value:
        size = abs(value + way * abs(value) * 1e-6)
        decade = 10.0 ** math.floor(math.log10(size))
        step = min(decade / (2 if size >= 3 * decade else 10), _LONGEST.get(unit.strip(), math.inf))
    whole_number = not unit and "." not in match[1]
    return f"{value + way * (max(step, 1) if whole_number else step):.10g}{unit}"
