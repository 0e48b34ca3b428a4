"""Quantities as people write them (`35 mm`, `1,6 A`, `4k7`), read into SI and written back."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, WithJsonSchema

from lineside.world.core import catalogue
from lineside.world.core.errors import InputError, Where

GRAVITY = 9.80665

_QUANTITY = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.ASCII)
_NAME = r"(?:[^\W\d]|[°%‰])+(?:(?:\^|\*\*)?-?\d)?"
# pint evaluates arithmetic, so it sees nothing but names joined by products and quotients.
_UNIT = re.compile(rf"(?:1?\s*/\s*)?\(?{_NAME}(?:\)?\s*[*/· ]\s*\(?{_NAME}){{0,5}}\)?")
_RESISTOR_CODE = re.compile(r"(\d+(?:\.\d+)?)([RkKM])(\d*)")
_SPELLINGS = {"kmh": "km/h", "Km/h": "km/h", "Km": "km", "Ohm": "ohm", "‰": "permille", "º": "deg", "°": "deg"}


@cache
def unit_registry() -> Any:
    import pint

    return pint.UnitRegistry()


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit's spelling. Decimal commas are settled here: pint would drop them."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise ValueError(f"'{text}' does not start with a number")
    number, unit = match.groups()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", number):
        whole = number.replace(",", "")
        decimal = f"{float(number.replace(',', '.')):g}"
        raise ValueError(f"the comma in '{text}' could mark thousands or decimals: write {whole} or {decimal}")
    if unit and (len(unit) > 40 or not _UNIT.fullmatch(unit)):
        raise ValueError(f"'{text}' is not one number and one unit")
    value = float(number.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is too large")
    return value, re.sub(r"(?<=[a-zA-Z])(\d)", r"**\1", _SPELLINGS.get(unit, unit))


@cache
def parse_unit(spelling: str) -> Any:
    try:
        return unit_registry().Unit(spelling)
    # pint's parser raises several unrelated types on malformed text.
    except Exception:
        raise ValueError(f"'{spelling}' is not a known unit") from None


@cache
def _conversion(spelling: str, si: str) -> tuple[float, float] | None:
    """Factor and offset into SI, or None for a unit of another kind."""
    registry = unit_registry()
    unit = parse_unit(spelling)
    # Root units tell an angle from a ratio, which share a dimension.
    if registry.get_root_units(unit)[1] != registry.get_root_units(si)[1]:
        return None
    offset = float(registry.Quantity(0.0, unit).to(si).magnitude)
    return float(registry.Quantity(1.0, unit).to(si).magnitude) - offset, offset


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity."""

    name: str
    si: str
    example: str
    bare: bool = False
    """Whether a number alone will do."""
    named: tuple[tuple[str, str], ...] = ()
    """Values that go by a name."""

    def parse(self, value: object) -> float:
        """Text needs a unit; a Python number is taken as SI."""
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        if isinstance(value, str):
            return _parsed(self, str(value))
        return self._parse(value)

    def _parse(self, value: object) -> float:
        remedy = f"Write {self.name}, such as '{self.example}'"
        if self.named:
            remedy += f", or one of {', '.join(name for name, _ in self.named)}"
        if not isinstance(value, str):
            raise ValueError(f"expected one value. {remedy}")
        try:
            number, unit = split_quantity(self._respell(value))
            if not unit:
                if self.bare or (number == 0 and self.si != "K"):
                    return number
                raise ValueError(f"'{value}' has no unit")
            conversion = _conversion(unit, self.si)
        except ValueError as error:
            raise ValueError(f"{error}. {remedy}") from None
        if conversion is None:
            raise ValueError(f"'{value}' has the wrong unit. {remedy}")
        factor, offset = conversion
        return number * factor + offset

    def read(self, text: str, where: Where) -> float:
        try:
            return self.parse(text)
        except ValueError as error:
            problem, _, remedy = str(error).rpartition(". ")
            raise InputError(where, problem, f"{remedy}.") from None

    def _respell(self, text: str) -> str:
        text = next((value for name, value in self.named if name.lower() == text.lower()), text)
        if self.si == "T" and (turns := re.fullmatch(r"(\d+(?:\.\d+)?) ?AT", text)):
            return f"{float(turns[1]) * catalogue.MILLITESLA_PER_AMPERE_TURN} mT"
        if self.si == "ohm" and (code := _RESISTOR_CODE.fullmatch(text)):
            whole, letter, fraction = code.groups()
            prefix = {"R": "", "K": "k"}.get(letter, letter)
            return f"{whole}.{fraction} {prefix}ohm" if fraction else f"{whole} {prefix}ohm"
        if not self.si and (slope := re.fullmatch(r"(-?)1 in ([1-9]\d*(?:\.\d+)?)", text)):
            return f"{slope[1]}{100 / float(slope[2])} %"
        return text


@lru_cache(maxsize=10_000)
def _parsed(dimension: Dimension, text: str) -> float:
    return dimension._parse(text)


LENGTH = Dimension("a length", "m", "35 mm")
TIME = Dimension("a time", "s", "1.5 s")
SPEED = Dimension("a speed", "m/s", "60 km/h")
ACCELERATION = Dimension("an acceleration", "m/s²", "1.2 m/s²")
MASS = Dimension("a mass", "kg", "32 t")
FORCE = Dimension("a force", "N", "40 kN")
POWER = Dimension("a power", "W", "400 kW")
STIFFNESS = Dimension("a spring rate", "N/m", "800 kN/m")
DRAG = Dimension("a force per speed", "N*s/m", "10 N s/m")
AIR_DRAG = Dimension("a force per speed squared", "N*s²/m²", "3 N s²/m²")
ANGLE = Dimension("an angle", "rad", "90 deg")
SLOPE = Dimension("a gradient", "", "2 %")
RATIO = Dimension("a plain number or a percentage", "", "0.3", bare=True)
VOLTAGE = Dimension("a voltage", "V", "24 V")
CURRENT = Dimension("a current", "A", "1.6 A")
RESISTANCE = Dimension("a resistance", "ohm", "4.7 kohm")
INDUCTANCE = Dimension("an inductance", "H", "1.2 H")
CAPACITANCE = Dimension("a capacitance", "F", "100 uF")
FREQUENCY = Dimension("a frequency", "Hz", "50 Hz")
FLUX_DENSITY = Dimension("a magnetic flux density", "T", "2.8 mT")
TEMPERATURE = Dimension("a temperature", "K", "20 °C")
PER_KELVIN = Dimension("a change per kelvin", "1/K", "-0.2 %/K")
GAUGE = Dimension("a length", "m", "1435 mm", named=tuple(catalogue.GAUGES.items()))
SCALE = Dimension("a plain number", "", "87", bare=True, named=tuple(catalogue.SCALES.items()))
REMANENCE = Dimension("a magnetic flux density", "T", "1.3 T", named=tuple(catalogue.MAGNET_GRADES.items()))
PULL_IN = Dimension("one field, in tesla or ampere-turns", "T", "15 AT", named=tuple(catalogue.REEDS.items()))
MOTOR_CONSTANT = Dimension("a voltage per angular speed", "V*s", "8 mV s")
MOMENT_OF_INERTIA = Dimension("a moment of inertia", "kg*m²", "2 g cm²")


def dimension_for(text: str) -> Dimension | None:
    """The kind of quantity that this is, going by its unit."""
    for dimension in (RATIO, *(value for value in globals().values() if isinstance(value, Dimension))):
        with suppress(ValueError):
            dimension.parse(text)
            return dimension
    return None


def dimension_of(si: str) -> Dimension:
    """The dimension of a measure that is reported in this unit."""
    common = (RATIO, LENGTH, TIME, SPEED, ACCELERATION, FORCE, ANGLE, VOLTAGE, CURRENT, FLUX_DENSITY, TEMPERATURE)
    return next((kind for kind in common if kind.si == si), Dimension(f"a value in {si}", si, f"1 {si}"))


@dataclass(frozen=True)
class Reads:
    """Tells pydantic to read a field as a quantity of this dimension."""

    dimension: Dimension

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return BeforeValidator(self.dimension.parse).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        described = {"type": ["string", "number"], "examples": [self.dimension.example]}
        return WithJsonSchema(described).__get_pydantic_json_schema__(schema, handler)


Length = Annotated[float, Reads(LENGTH)]
Time = Annotated[float, Reads(TIME)]
Speed = Annotated[float, Reads(SPEED)]
Acceleration = Annotated[float, Reads(ACCELERATION)]
Mass = Annotated[float, Reads(MASS)]
Force = Annotated[float, Reads(FORCE)]
Power = Annotated[float, Reads(POWER)]
Stiffness = Annotated[float, Reads(STIFFNESS)]
Drag = Annotated[float, Reads(DRAG)]
AirDrag = Annotated[float, Reads(AIR_DRAG)]
Angle = Annotated[float, Reads(ANGLE)]
Slope = Annotated[float, Reads(SLOPE)]
Ratio = Annotated[float, Reads(RATIO)]
Voltage = Annotated[float, Reads(VOLTAGE)]
Current = Annotated[float, Reads(CURRENT)]
Resistance = Annotated[float, Reads(RESISTANCE)]
Inductance = Annotated[float, Reads(INDUCTANCE)]
Capacitance = Annotated[float, Reads(CAPACITANCE)]
Frequency = Annotated[float, Reads(FREQUENCY)]
FluxDensity = Annotated[float, Reads(FLUX_DENSITY)]
Temperature = Annotated[float, Reads(TEMPERATURE)]
PerKelvin = Annotated[float, Reads(PER_KELVIN)]
Gauge = Annotated[float, Reads(GAUGE)]
Remanence = Annotated[float, Reads(REMANENCE)]
PullIn = Annotated[float, Reads(PULL_IN)]
MotorConstant = Annotated[float, Reads(MOTOR_CONSTANT)]
MomentOfInertia = Annotated[float, Reads(MOMENT_OF_INERTIA)]


def dimension_in(annotations: Iterable[object]) -> Dimension | None:
    """Of a field, from its type's arguments and its metadata."""
    for entry in annotations:
        if isinstance(entry, Reads):
            return entry.dimension
        if found := dimension_in(get_args(entry)):
            return found
    return None


_PREFIXED = {"m", "s", "A", "V", "T", "N", "W", "H", "ohm"}


def everyday_unit(size: float, si: str) -> tuple[float, str]:
    """The unit in which people would quote a value of this size, and its factor to SI."""
    if si == "m/s":
        return (1 / 3.6, "km/h") if size >= 1 or size < 1e-3 else (1.0, si)
    if si == "rad":
        return math.pi / 180, "deg"
    if si == "A" and 1e-8 < size < 1e-3:
        return 1e-6, "µA"
    if si in _PREFIXED and 0 < size < 1:
        return 1e-3, f"m{si}"
    if si in _PREFIXED - {"m", "s"} and size >= 1e3:
        return 1e3, f"k{si}"
    return 1.0, si


def format_quantity(value: float, si: str, digits: int = 4) -> str:
    """A value in the SI unit `si`, written in an everyday unit to this many significant digits."""
    factor, unit = everyday_unit(abs(value), si)
    # Adding zero turns -0.0 into 0.0.
    scaled = round(value / factor, 6) + 0.0
    number = f"{scaled:.0f}" if abs(scaled) >= 10 ** (digits - 1) else f"{scaled:.{digits}g}"
    return f"{number} {unit}".strip()


def format_shortfall(value: float, needed: float, si: str) -> str:
    """Writes a value that falls short of `needed`, with more digits if the two would read the same."""
    return format_quantity(value, si, 3 if value < 0.99 * needed else 5)
