"""Plates bent to an arc, such as a pedal's top and the ends of a roof bar."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from lineside.world.results.appearance import Shape, prism

_SAG = 2e-4
"""Metres: the most by which a flat length falls short of the arc."""


def arc(reach: float, rise: float) -> list[tuple[float, float]]:
    """Points (ahead, up) of a circular arc whose crown is the origin, and whose ends are `rise` lower at ±`reach`."""
    radius = reach**2 / (2 * rise) + rise / 2
    count = max(math.ceil(math.sqrt(rise / (4 * _SAG))), 4)
    marks = [reach * number / count for number in range(-count, count + 1)]
    return [(x, math.sqrt(max(radius**2 - x**2, 0.0)) - radius) for x in marks]


def plate_under(top: Sequence[tuple[float, float]], width: float, thickness: float, colour: str) -> list[Shape]:
    """A plate whose upper face runs through these points (ahead, up)."""
    return list(_plate(tuple(top), width, thickness, colour))


@lru_cache(maxsize=64)
def _plate(top: tuple[tuple[float, float], ...], width: float, thickness: float, colour: str) -> tuple[Shape, ...]:
    """A line has many that are alike, and a study builds each again for every run."""
    half = width / 2
    rings = [[(x, half, z), (x, -half, z), (x, -half, z - thickness), (x, half, z - thickness)] for x, z in top]
    return tuple(prism(near, far, colour) for near, far in pairwise(rings))
