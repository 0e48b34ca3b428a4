"""Quantities as people write them (`35 mm`, `1,6 A`, `4k7`), read into SI and written back."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, get_args

from pydantic import BeforeValidator, WithJsonSchema

from lineside.world.core import catalogue, grades
from lineside.world.core.doubts import note_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.spelling.compounds import meanings_of, terms_of
from lineside.world.core.spelling.conversion import conversion, pint_conversion, pint_kind, product_of
from lineside.world.core.spelling.numerals import plain, split_quantity
from lineside.world.core.spelling.readings import Worked, names_ampere_turns, readings_of

GRAVITY = 9.80665
TESLA_PER_AMPERE_TURN = catalogue.MILLITESLA_PER_AMPERE_TURN / 1000


class _Value(NamedTuple):
    """A quantity in SI."""

    absolute: float
    difference: float
    """The same, but for a temperature: 5 °C is 278.15 K, or a difference of 5 K."""
    loose: bool = False
    doubts: tuple[str, ...] = ()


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
    foreign: bool = False
    """Whether it is a kind that only a user's own measure has, for which any unit that pint knows will do."""

    def parse(self, value: object) -> float:
        """Text needs a unit; a Python number is taken as SI. Doubts are noted if the text knows its place."""
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        if not isinstance(value, str):
            raise ValueError(f"expected one value. {self._remedy()}")
        return self._value(value, getattr(value, "where", None)).absolute

    def read(self, text: str, where: Where, difference: bool = False) -> float:
        """As `parse`, but raises InputError. As a difference, 5 °C is 5 K."""
        try:
            value = self._value(text, where)
        except ValueError as error:
            problem, _, remedy = str(error).rpartition(". ")
            raise InputError(where, problem, f"{remedy}.") from None
        return value.difference if difference else value.absolute

    def spelt_out(self, value: float) -> str:
        """A value in SI, written so that no other kind of quantity can take it, as a mass would take `40 T`."""
        if self is SLOPE:
            return f"{100 * value:.15g} %"
        return f"{value:.15g} {meanings_of(self.si)[0].unit}".strip()

    def _remedy(self) -> str:
        names = f", or one of {', '.join(name for name, _ in self.named)}" if self.named else ""
        if self is REMANENCE:
            names = f", or {grades.EXAMPLES}"
        return f"Write {self.name}, such as '{self.example}'{names}"

    def _value(self, text: str, where: Where | None) -> _Value:
        try:
            if isinstance(text, Worked):
                return self._worked_value(text)
            value = _typed_value(self, str(text))
        except ValueError as error:
            raise ValueError(f"{error}. {self._remedy()}") from None
        if where and value.doubts:
            note_doubts(f"{where}: {doubt}" for doubt in value.doubts)
        return value

    def _worked_value(self, text: Worked) -> _Value:
        for outcome in text.outcomes:
            try:
                value = _typed_value(self, outcome.text)
            except ValueError:
                continue
            # Base units mean what they say: 5 K is no resistance here.
            if not value.loose:
                if outcome.refusal:
                    raise InputError(outcome.refusal.where, outcome.refusal.problem, f"{self._remedy()}.")
                note_doubts(outcome.doubts)
                return value
        _typed_value(self, str(text))
        raise ValueError(f"'{text}' has the wrong unit")


@lru_cache(maxsize=10_000)
def _typed_value(dimension: Dimension, text: str) -> _Value:
    if dimension.foreign and (value := _foreign_value(dimension, text)):
        return value
    readings = readings_of(_respelt(dimension, text))
    if not readings[0].unit:
        if dimension.bare or (readings[0].number == 0 and dimension.si != "K"):
            return _Value(readings[0].number, readings[0].number)
        raise ValueError(f"'{text}' has no unit")
    if dimension.foreign:
        target, kind = dimension.si, pint_kind(dimension.si)
    else:
        target, kind = meanings_of(dimension.si)[0].unit, meanings_of(dimension.si)[0].kind
    for reading in readings:
        if reading.kind == kind:
            if reading.refusal:
                raise ValueError(reading.refusal)
            factor, zero = conversion(reading.unit, target)
            size = reading.number * factor
            if not math.isfinite(size):
                raise ValueError(f"'{text}' is too large")
            return _Value(size + zero, size, reading.loose, reading.doubts)
    raise ValueError(f"'{text}' has the wrong unit")


def _foreign_value(dimension: Dimension, text: str) -> _Value | None:
    numeral = split_quantity(text)
    unit = product_of(terms_of(numeral.unit) or [])
    if not unit or pint_kind(unit) is None or pint_kind(unit) != pint_kind(dimension.si):
        return None
    with suppress(ValueError):
        if any(reading.kind == pint_kind(unit) for reading in readings_of(text)):
            return None
    factor, zero = pint_conversion(unit, dimension.si)
    return _Value(numeral.number * factor + zero, numeral.number * factor)


def _respelt(dimension: Dimension, text: str) -> str:
    """Settles names and proportions, whose meaning depends on more than the kind: a scale of 1:87 is 87."""
    written = plain(text)
    for name, value in dimension.named:
        if name.lower() == written.lower():
            return value
    if dimension is REMANENCE and (remanence := grades.remanence_in(written)):
        return remanence
    if dimension is SCALE and (scale := re.fullmatch(r"1 ?(?:[:/]|in|to) ?(\d.*)", written, re.I)):
        return scale[1]
    if dimension is SLOPE and (slope := re.fullmatch(r"([-+]?1) ?/ ?([\d.,]+)", written)):
        return f"{slope[1]} in {slope[2]}"
    if dimension is RATIO and (proportion := re.fullmatch(r"([\d.,]+) ?: ?([\d.,]+)", written)):
        if proportion[2] == "1":
            return proportion[1]
        if proportion[1] == "1":
            raise ValueError(f"'{text}' could be {proportion[2]} or 1/{proportion[2]}")
    return text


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
RESISTANCE_PER_LENGTH = Dimension("a resistance per length", "ohm/m", "0.5 ohm/km")
BALLAST_RESISTANCE = Dimension("a resistance times a length", "ohm*m", "2 ohm km")
INDUCTANCE = Dimension("an inductance", "H", "1.2 H")
CAPACITANCE = Dimension("a capacitance", "F", "100 uF")
FREQUENCY = Dimension("a frequency", "Hz", "50 Hz")
FLUX_DENSITY = Dimension("a magnetic flux density", "T", "2.8 mT")
TEMPERATURE = Dimension("a temperature", "K", "20 °C")
PER_KELVIN = Dimension("a change per kelvin", "1/K", "-0.2 %/K")
GAUGE = Dimension("a length", "m", "1435 mm", named=tuple(catalogue.GAUGES.items()))
SCALE = Dimension("a plain number", "", "87", bare=True, named=tuple(catalogue.SCALES.items()))
REMANENCE = Dimension("a magnetic flux density", "T", "1.3 T")
PULL_IN = Dimension("one field, in tesla or ampere-turns", "T", "15 AT", named=tuple(catalogue.REEDS.items()))
MOTOR_CONSTANT = Dimension("a voltage per angular speed", "V*s", "8 mV s")
MOMENT_OF_INERTIA = Dimension("a moment of inertia", "kg*m²", "2 g cm²")
ILLUMINANCE = Dimension("an illuminance", "lx", "300 lx")
LUMINOUS_INTENSITY = Dimension("a luminous intensity", "cd", "500 cd")


def _dimensions() -> list[Dimension]:
    return list(dict.fromkeys([RATIO, *(value for value in globals().values() if isinstance(value, Dimension))]))


def dimensions_for(text: str) -> list[Dimension]:
    """The kinds of quantity that this may be, going by its unit, with the most literal first."""
    loose = {}
    for dimension in _dimensions():
        with suppress(ValueError):
            loose[dimension] = _typed_value(dimension, str(text)).loose
    if re.fullmatch(r"[\d.]+[RkKM]", text) and RESISTANCE in loose:
        loose[RESISTANCE] = False
    return sorted(loose, key=lambda dimension: loose[dimension])


def dimension_for(text: str) -> Dimension | None:
    """The kind of quantity that this most likely is, or None if its unit is unknown or ambiguous."""
    likeliest = next(iter(dimensions_for(text)), None)
    if likeliest and _typed_value(likeliest, str(text)).loose and any(each.refusal for each in readings_of(text)):
        return None
    return likeliest


def named_values(name: str) -> list[str]:
    """The quantities that go by this name: H0 is both a gauge and a scale."""
    values = [value for kind in _dimensions() for known, value in kind.named if known.lower() == name.lower()]
    remanence = grades.remanence_in(name)
    return [*values, remanence] if remanence else values


def is_in_ampere_turns(text: str) -> bool:
    """Whether a field is written as a reed's rating, such as `15 AT` or `sensitive`."""
    return names_ampere_turns(_respelt(PULL_IN, text))


def dimension_of(si: str) -> Dimension:
    """The dimension of a measure that is reported in this unit."""
    known = (dimension for dimension in _dimensions() if dimension.si == si)
    return next(known, Dimension(f"a value in {si}", si, f"1 {si}", foreign=True))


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
ResistancePerLength = Annotated[float, Reads(RESISTANCE_PER_LENGTH)]
BallastResistance = Annotated[float, Reads(BALLAST_RESISTANCE)]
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
    if si == "ohm/m":
        return 1e-3, "ohm/km"
    if si == "ohm*m":
        return 1e3, "ohm*km"
    if si == "A" and 1e-8 < size < 1e-3:
        return 1e-6, "µA"
    if si in _PREFIXED and 0 < size < 1:
        return 1e-3, f"m{si}"
    if si in _PREFIXED - {"m", "s"} and size >= 1e3:
        return 1e3, f"k{si}"
    return 1.0, si


def format_number(number: float, digits: int) -> str:
    """A number rounded to this many significant digits. A large one is written out, as 310 and not 3.1e+02."""
    text = f"{number + 0.0:.{digits}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(number) < 1e15 else text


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


_BOUND_UNITS = {
    "m": ("µm", "mm", "m", "km"),
    "s": ("µs", "ms", "s"),
    "kg": ("g", "kg", "t"),
    "m/s": ("km/h",),
    "rad": ("deg",),
    "K": ("°C",),
    "1/K": ("%/K",),
    "F": ("pF", "nF", "µF", "F"),
    "N/m": ("N/m", "kN/m", "MN/m"),
    **{si: (f"µ{si}", f"m{si}", si, f"k{si}", f"M{si}") for si in ("ohm", "N", "W")},
    **{si: (f"n{si}", f"µ{si}", f"m{si}", si, f"k{si}") for si in ("V", "A", "T", "H")},
}


def format_bound(bound: float, dimension: Dimension, upper: bool, percent: bool = False) -> str:
    """A limit in an everyday unit. It is rounded inwards, so that a value written as shown is not beyond it."""
    if bound == 0:
        return "0 K" if dimension.si == "K" else "0"
    units = ("%",) if dimension is SLOPE or percent else _BOUND_UNITS.get(dimension.si, (dimension.si,))
    factors = {unit: _typed_value(dimension, f"1 {unit}").difference for unit in units}
    unit = next((unit for unit in reversed(units) if factors[unit] <= abs(bound)), units[0])
    number = (bound - dimension.parse(f"0 {unit}")) / factors[unit]
    digit = 10.0 ** (math.floor(math.log10(abs(number) or 1)) - 4)
    digits = round(number / digit, 6)
    rounded = math.floor(digits) if upper else math.ceil(digits)
    return f"{rounded * digit:.12g} {unit}".strip()
