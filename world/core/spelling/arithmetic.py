"""Arithmetic on quantities, which is pint's. pint is slow to load, so lengths and plain numbers do without it."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from lineside.world.core.spelling.conversion import unit_registry

_METRES = {"millimeter": 1e-3, "meter": 1.0, "kilometer": 1e3}


class Quantity(NamedTuple):
    """A number, and its unit as pint names it or as one of pint's own objects."""

    number: float
    unit: Any

    @property
    def _is_simple(self) -> bool:
        return isinstance(self.unit, str) and (not self.unit or self.unit in _METRES)

    def in_base_units(self) -> tuple[float, str]:
        """Returns its number in SI base units, and their symbols."""
        if self._is_simple:
            return (self.number * _METRES[self.unit], "m") if self.unit else self
        base = _for_pint(self).to_base_units()
        return base.magnitude, f"{base.units:~C}"


def calculate(operation: Callable[..., Any], *operands: Quantity) -> Quantity:
    """Applies one of Python's operators, to the last bit as pint does. Raises TypeError if the units do not suit it."""
    if all(operand._is_simple for operand in operands) and (result := _without_pint(operation, *operands)):
        return result
    quantity = operation(*map(_for_pint, operands))
    return Quantity(quantity.magnitude, quantity.units)


def _for_pint(quantity: Quantity) -> Any:
    registry = unit_registry()
    return registry.Quantity(quantity.number, registry.Unit(quantity.unit))


def _without_pint(operation: Callable[..., Any], left: Quantity, right: Quantity | None = None) -> Quantity | None:
    if right is None:
        return Quantity(operation(left.number), left.unit)
    if operation in (operator.mul, operator.truediv):
        if not right.unit or (operation is operator.mul and not left.unit):
            return Quantity(operation(left.number, right.number), left.unit or right.unit)
    elif left.unit == right.unit:
        return Quantity(operation(left.number, right.number), left.unit)
    elif left.unit and right.unit and "meter" in (left.unit, right.unit):
        factor = _METRES[right.unit] / _METRES[left.unit]
        return Quantity(operation(left.number, right.number * factor), left.unit)
    return None
