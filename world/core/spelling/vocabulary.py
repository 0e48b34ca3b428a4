"""The units that people write, and what one symbol or word may mean."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from lineside.world.core.spelling.conversion import Kind, is_full_name, pint_kind, pint_name


@dataclass(frozen=True)
class Meaning:
    """One thing that a spelling may stand for."""

    unit: str
    """As pint names it."""
    kind: Kind
    loose: bool = False
    """Whether it takes another letter case, or a habit, to read it so."""
    taken_as: str = ""
    """How it is taken, if the writer may well have meant something else."""
    choices: str = ""
    """What it could be, if it cannot be taken as any one thing."""


class _Unit(NamedTuple):
    name: str
    symbols: str
    words: str = ""
    """Besides its name. Each takes a plural."""
    prefixes: str = ""
    """Those in everyday use with it."""


def _kind(**powers: int) -> Kind:
    return frozenset(powers.items())


FIELD = _kind(gram=1, second=-2, ampere=-1)
_ANGLE = _kind(radian=1)
_UNITS: dict[Kind, list[_Unit]] = {
    _kind(meter=1): [
        _Unit("meter", "m", "metre mtr", "micro milli centi deci kilo"),
        _Unit("kilometer", "kms"),
        _Unit("centimeter", "cms"),
        _Unit("millimeter", "mms"),
        _Unit("micron", "µ μ"),
        _Unit("angstrom", "Å"),
        _Unit("inch", "in ins inches \" ''"),
        _Unit("microinch", "µin μin uin"),
        _Unit("foot", "feet '", "ft", "kilo"),
        _Unit("survey_foot", "sft"),
        _Unit("thou", "th"),
        _Unit("yard", "", "yd"),
        _Unit("rod", "rd"),
        _Unit("chain", "ch"),
        _Unit("link", "li"),
        _Unit("furlong", "fur"),
        _Unit("mile", "mi"),
        _Unit("survey_mile", "smi"),
        _Unit("nautical_mile", "nmi"),
        _Unit("astronomical_unit", "au"),
        _Unit("light_year", "ly"),
        _Unit("parsec", "pc"),
    ],
    _kind(second=1): [
        _Unit("second", "s", "sec", "micro milli"),
        _Unit("minute", "", "min"),
        _Unit("hour", "h", "hr"),
        _Unit("day", "d"),
        _Unit("week", "", "wk"),
        _Unit("year", "a", "yr"),
    ],
    _kind(meter=1, second=-1): [
        _Unit("kilometer_per_hour", "kph"),
        _Unit("mile_per_hour", "mph"),
        _Unit("meter_per_second", "mps"),
        _Unit("foot_per_second", "fps"),
        _Unit("knot", "kn kns", "kt"),
    ],
    _kind(meter=1, second=-2): [_Unit("standard_gravity", "g_n"), _Unit("galileo", "Gal", "", "milli")],
    _kind(gram=1): [
        _Unit("gram", "g", "gramme", "micro milli kilo mega"),
        _Unit("kilogram", "kgs", "kilo"),
        _Unit("metric_ton", "t", "tonne metric_tonne"),
        _Unit("ton", ""),
        _Unit("short_ton", "", "US_ton"),
        _Unit("long_ton", "", "UK_ton imperial_ton"),
        _Unit("hundredweight", "", "cwt"),
        _Unit("stone", "st"),
        _Unit("pound", "", "lb", "kilo"),
        _Unit("ounce", "", "oz"),
        _Unit("troy_ounce", "ozt toz"),
        _Unit("troy_pound", "lbt tlb"),
        _Unit("pennyweight", "dwt"),
        _Unit("dram", "dr"),
        _Unit("carat", "ct"),
        _Unit("grain", ""),
    ],
    _kind(gram=1, meter=1, second=-2): [
        _Unit("newton", "N", "", "milli centi deca kilo mega giga"),
        _Unit("force_kilogram", "kp kpond", "kgf kilogram_force"),
        _Unit("force_gram", "gf", "gram_force", "micro milli centi mega"),
        _Unit("force_metric_ton", "tf", "tonne_force"),
        _Unit("force_ton", "", "ton_force"),
        _Unit("force_pound", "", "lbf pound_force", "kilo"),
        _Unit("force_ounce", "ozf", "ounce_force"),
        _Unit("kip", ""),
        _Unit("poundal", "pdl"),
        _Unit("dyne", "dyn", "", "kilo"),
    ],
    _kind(gram=1, meter=2, second=-3): [
        _Unit("watt", "W", "", "micro milli kilo mega giga"),
        _Unit("volt_ampere", "VA", "", "milli kilo mega"),
        _Unit("horsepower", "bhp", "hp"),
        _Unit("metric_horsepower", "PS"),
    ],
    _ANGLE: [
        _Unit("radian", "", "rad", "micro milli"),
        _Unit("degree", "°", "deg", "micro milli"),
        _Unit("arcminute", "", "arcmin"),
        _Unit("arcsecond", "", "arcsec"),
        _Unit("grade", "", "gon grad", "milli"),
        _Unit("turn", "", "rev revolution"),
    ],
    _kind(): [
        _Unit("percent", "% pct"),
        _Unit("permille", "‰ permil promille"),
        _Unit("ppm", ""),
        _Unit("pi", "π"),
    ],
    _kind(gram=1, meter=2, second=-3, ampere=-1): [_Unit("volt", "V", "", "micro milli kilo")],
    _kind(ampere=1): [_Unit("ampere", "A", "amp ampère", "micro milli kilo"), _Unit("ampere_turn", "At")],
    _kind(gram=1, meter=2, second=-3, ampere=-2): [
        _Unit("ohm", "Ω", "", "micro milli kilo mega giga tera"),
        _Unit("kiloohm", "", "kilohm"),
        _Unit("megaohm", "", "megohm"),
    ],
    _kind(gram=1, meter=2, second=-2, ampere=-2): [_Unit("henry", "H henries", "", "nano micro milli")],
    _kind(ampere=2, second=4, gram=-1, meter=-2): [
        _Unit("farad", "F", "", "pico nano micro milli"),
        _Unit("microfarad", "mfd ufd µfd"),
    ],
    FIELD: [
        _Unit("tesla", "T", "", "nano micro milli"),
        _Unit("SI_gauss", "G Gs gauss", "", "milli kilo"),
        _Unit("kiloSI_gauss", "KG"),
    ],
    _kind(kelvin=1): [
        _Unit("kelvin", "K °K degK", "", "milli"),
        _Unit("degree_Celsius", "°C degC celsius centigrade"),
        _Unit("degree_Fahrenheit", "°F degF fahrenheit"),
        _Unit("degree_Rankine", "°R degR rankine"),
        _Unit("degree_Reaumur", "°Re"),
        _Unit("delta_degree_Celsius", "Δ°C"),
        _Unit("delta_degree_Fahrenheit", "Δ°F"),
    ],
    _kind(second=-1): [_Unit("hertz", "Hz cps", "", "milli kilo mega")],
    _kind(radian=1, second=-1): [_Unit("revolutions_per_minute", "rpm", "", "kilo")],
    _kind(gram=1, meter=2, second=-2, ampere=-1): [_Unit("weber", "Wb", "", "micro milli")],
    _kind(candela=1): [_Unit("candela", "cd", "", "milli kilo")],
    _kind(candela=1, radian=2, meter=-2): [_Unit("lux", "lx", "", "kilo")],
    # No setting is of the remaining kinds, but a compound unit or an assembly's arithmetic may pass through them.
    _kind(gram=1, meter=2, second=-2): [
        _Unit("joule", "J", "", "milli kilo mega"),
        _Unit("watt_hour", "Wh", "", "kilo"),
        _Unit("calorie", "cal", "", "kilo"),
        _Unit("british_thermal_unit", "Btu"),
    ],
    _kind(gram=1, meter=-1, second=-2): [
        _Unit("pascal", "Pa", "", "kilo mega giga"),
        _Unit("bar", "", "", "milli"),
        _Unit("psi", ""),
        _Unit("atm", ""),
    ],
    _kind(ampere=1, second=1): [_Unit("coulomb", "C", "", "micro milli"), _Unit("ampere_hour", "Ah", "", "milli")],
    _kind(meter=3): [_Unit("liter", "l L", "litre", "milli")],
}

_PREFIXES = {"femto": "f", "pico": "p", "nano": "n", "micro": "µ μ u mu mc", "milli": "m", "centi": "c", "deci": "d"}
_PREFIXES |= {"deca": "da", "hecto": "h", "kilo": "k", "mega": "M", "giga": "G", "tera": "T"}
_LARGE_PREFIXES = ("mega", "giga", "tera")
_SMALL_PREFIXES = [prefix for prefix in _PREFIXES if prefix not in _LARGE_PREFIXES]
_SI = {"meter", "second", "gram", "newton", "watt", "volt", "ampere", "ohm", "henry", "farad", "tesla", "kelvin"}
_SI |= {"radian", "pascal", "joule", "hertz", "coulomb", "weber"}
"""These take any small prefix, in its proper case, besides their everyday ones."""

_CASE_MATTERS = {"a", "d", "At", "kn", "kns", "kG", "KG", "kGs", "mG", "Gs", "Gal", "mGal", "Mg", "mGs"}
"""In another case each is something else: kN is no speed, and kg no magnetic field."""
_HABITS = {
    "standard_gravity": "g G",
    "degree_Celsius": "C c",
    "degree_Fahrenheit": "F f",
    "gram": "gm gms",
    "ohm": "R r",
    "kiloohm": "k K",
    "megaohm": "M meg Meg MEG",
    "microfarad": "u µ μ",
    "nanofarad": "n",
    "picofarad": "p",
    "SI_gauss": "gs GS",
    "kiloSI_gauss": "KGs kGS",
}
"""Short forms that are understood once the kind of quantity is known."""
_AMBIGUOUS = [
    ("mt Mt mT MT", "gram", "metric tons (t) or thousandths of one (kg)"),
    ("gr Gr GR grs", "gram", "grams (g) or grains (grain)"),
    ("MG", "gram", "milligrams (mg) or tonnes (t)"),
    ("mf Mf MF", "farad", "microfarads (uF) or millifarads (mF)"),
    ("mil mils Mil MIL MILS", "meter", "thousandths of an inch (thou) or millimetres (mm)"),
    ("mil mils", "radian", "milliradians (mrad) or 6400ths of a turn (0.05625 deg)"),
    ("NM", "meter", "nautical miles (nmi) or nanometres (nm)"),
    ("hs", "second", "hours (h) or hundreds of seconds (100 s)"),
    ("kps KPS kmps", "knot", "kilometres an hour (km/h) or a second (km/s)"),
    ("° deg degree degrees", "kelvin", "Celsius (°C) or Fahrenheit (°F)"),
]
"""Spellings, a unit of the kind as which they are refused, and what they could be."""
_TAKEN_AS = {
    "ton": "US short tons of 907 kg; write t, short_ton or long_ton to say which",
    "force_ton": "US short tons of 8.9 kN; write tf, short_ton_force or long_ton_force to say which",
    "hundredweight": "US hundredweights of 100 lb; write short_hundredweight or long_hundredweight to say which",
}
_GRAD = "400ths of a turn; write gon or deg to say which"


class _Index(NamedTuple):
    exact: dict[str, list[Meaning]]
    folded: dict[str, list[Meaning]]
    by_unit: dict[str, Meaning]


def _spellings(unit: _Unit, prefix: str) -> Iterator[str]:
    words = [unit.name, *unit.words.split()]
    for start in [prefix, *_PREFIXES.get(prefix, "").split()]:
        for ending in [*unit.symbols.split(), *words, *(f"{word}s" for word in words)]:
            yield start + ending


@cache
def _index() -> _Index:
    index = _Index(defaultdict(list), defaultdict(list), {})
    for kind, units in _UNITS.items():
        for unit in units:
            everyday = ["", *unit.prefixes.split()]
            rare = _SMALL_PREFIXES if unit.name in _SI else []
            for prefix in dict.fromkeys(everyday + rare):
                name = prefix + unit.name
                meaning = index.by_unit[name] = Meaning(name, kind, taken_as=_TAKEN_AS.get(name, ""))
                for spelling in _spellings(unit, prefix):
                    index.exact[spelling].append(meaning)
                    if prefix in everyday and spelling not in _CASE_MATTERS:
                        index.folded[spelling.casefold()].append(meaning)
    return index


def meanings_of_word(word: str) -> list[Meaning]:
    """At most one meaning of each kind, with that of the word's own letter case first."""
    index = _index()
    found: dict[Kind, Meaning] = {}
    for words, name, choices in _AMBIGUOUS:
        if word in words.split():
            found[index.by_unit[name].kind] = replace(index.by_unit[name], loose=True, choices=choices)
    for meaning in index.exact.get(word, []):
        found.setdefault(meaning.kind, meaning)
    for name, habits in _HABITS.items():
        if word in habits.split():
            found.setdefault(index.by_unit[name].kind, replace(index.by_unit[name], loose=True))
    folded = index.folded.get(word.casefold(), [])
    for kind in dict.fromkeys(meaning.kind for meaning in folded if meaning.kind not in found):
        found[kind] = _in_another_case(word, [meaning for meaning in folded if meaning.kind == kind])
    if word.casefold() in ("grad", "grads"):
        found[_ANGLE] = replace(found[_ANGLE], taken_as=_GRAD)
    return sorted(found.values(), key=lambda meaning: meaning.loose) or _rare_meanings(word)


def _rare_meanings(word: str) -> list[Meaning]:
    """A name in full is beyond doubt. A symbol, such as abV or Gm, may be a slip of the finger."""
    prefix, name = pint_name(word)
    kind = pint_kind(word) if name else None
    if kind is None:
        return []
    if is_full_name(word):
        return [Meaning(word, kind)]
    # pint lets any prefix go before any unit, and so would take mton for a thousandth of a ton.
    properly_prefixed = not prefix or (prefix in _LARGE_PREFIXES and name in _SI)
    if not kind or kind not in _UNITS or not properly_prefixed:
        return []
    unit = prefix + name
    return [Meaning(unit, kind, taken_as="" if unit == word else f"a rare unit; if that is meant, write {unit}")]


def _in_another_case(word: str, meanings: list[Meaning]) -> Meaning:
    by_unit = {meaning.unit: meaning for meaning in meanings}
    if len(by_unit) > 1 and not word.islower() and not word.isupper():
        # Whoever mixes cases, as in mOhm and MOhm, has chosen that of the prefix.
        prefix = "mega" if word.startswith("M") else "milli"
        by_unit = {unit: meaning for unit, meaning in by_unit.items() if unit.startswith(prefix)} or by_unit
    meaning = replace(next(iter(by_unit.values())), loose=True)
    if len(by_unit) > 1:
        return replace(meaning, choices=" or ".join(f"{unit}s" for unit in by_unit))
    proper = f"m{word[1:]}"
    if word.startswith("M") and meaning.unit.startswith("milli") and len(word) <= 4 and proper in _index().exact:
        return replace(meaning, taken_as=f"{proper}, though a capital M stands for millions; write {proper}")
    return meaning
