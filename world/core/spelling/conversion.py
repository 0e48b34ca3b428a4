"""Factors between units, which go by pint's names. pint is slow to load, so the commonest factors do without it."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

Kind = frozenset[tuple[str, float]]
"""A kind of quantity, as its powers of the root units. The radian is one, which tells an angle from a ratio."""

PREFIX_FACTORS = {"": 1.0, "pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "centi": 1e-2}
PREFIX_FACTORS |= {"kilo": 1e3, "mega": 1e6}
_PREFIXED = ("meter", "second", "newton", "watt", "volt", "ampere", "ohm", "henry", "farad", "tesla")
COMMON_CONVERSIONS = {
    **{(prefix + unit, unit): (factor, 0.0) for unit in _PREFIXED for prefix, factor in PREFIX_FACTORS.items()},
    ("minute", "second"): (60.0, 0.0),
    ("hour", "second"): (3600.0, 0.0),
    ("gram", "kilogram"): (1e-3, 0.0),
    ("metric_ton", "kilogram"): (1e3, 0.0),
    ("percent", ""): (0.01, 0.0),
    ("degree", "radian"): (math.pi / 180, 0.0),
    ("degree_Celsius", "kelvin"): (1.0, 273.15),
    ("kilometer*hour**-1", "meter*second**-1"): (1000 * (1 / 3600), 0.0),
    ("kilonewton*meter**-1", "newton*meter**-1"): (1e3, 0.0),
    ("meganewton*meter**-1", "newton*meter**-1"): (1e6, 0.0),
    ("newton*millimeter**-1", "newton*meter**-1"): (1e3, 0.0),
    ("kilonewton*second*meter**-1", "newton*second*meter**-1"): (1e3, 0.0),
    ("percent*kelvin**-1", "kelvin**-1"): (0.01, 0.0),
}
"""Each is what pint gives, to the last bit."""


@cache
def unit_registry() -> Any:
    """pint's registry, loaded on first use."""
    import pint

    registry: Any = pint.UnitRegistry()
    # pint's own gauss belongs to another system of units, and does not convert to the tesla.
    registry.define("SI_gauss = 1e-4 * tesla")
    return registry


def product_of(terms: Iterable[tuple[str, int]]) -> str:
    """Units and their powers as one unit for pint, which evaluates arithmetic and so never sees a user's own text."""
    return "*".join(name if power == 1 else f"{name}**{power}" for name, power in terms)


@cache
def conversion(unit: str, target: str) -> tuple[float, float]:
    """The factor and offset from one unit to another of its kind."""
    if unit == target:
        return 1.0, 0.0
    return COMMON_CONVERSIONS.get((unit, target)) or pint_conversion(unit, target)


def pint_conversion(unit: str, target: str) -> tuple[float, float]:
    """As `conversion`, but always asks pint."""
    registry = unit_registry()
    offset = float(registry.Quantity(0.0, registry.Unit(unit)).to(target).magnitude)
    return float(registry.Quantity(1.0, registry.Unit(unit)).to(target).magnitude) - offset, offset


@cache
def pint_kind(unit: str) -> Kind | None:
    """None for a unit that pint does not know."""
    registry = unit_registry()
    try:
        root = registry.get_root_units(registry.Unit(unit))[1]
    # pint's parser raises several unrelated types on malformed text.
    except Exception:
        return None
    return frozenset(registry.Quantity(1, root).unit_items())


def pint_name(word: str) -> tuple[str, str]:
    """The prefix and the unit that pint takes a word for. Both are empty for none, and for a logarithmic unit."""
    for prefix, name, _ in unit_registry().parse_unit_name(word)[:1]:
        if not name.startswith(("decibel", "decade", "octave", "neper")):
            return prefix, name
    return "", ""


def is_full_name(word: str) -> bool:
    """Whether pint has a unit that is written out so, such as `fathoms` or `kilopond`, and not a guess at symbols."""
    prefix, name = pint_name(word)
    stem = word.removeprefix(prefix).removesuffix("s")
    return bool(name) and word.startswith(prefix) and len(stem) >= 4
