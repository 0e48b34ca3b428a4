"""Every way in which a quantity's text can be read, for whoever knows the kind that is wanted to choose from."""

import re
from dataclasses import dataclass
from functools import lru_cache

from lineside.world.core import catalogue
from lineside.world.core.errors import InputError
from lineside.world.core.spelling.compounds import meanings_of, terms_of
from lineside.world.core.spelling.conversion import Kind
from lineside.world.core.spelling.numerals import Numeral, split_quantity
from lineside.world.core.spelling.vocabulary import Meaning

_AMPERE_TURNS = re.compile(r"a[ ·.-]?t|amp(?:ere)?[ _-]?turns?", re.I)
_ALTERNATING = re.compile(r"([mk]?(?:V|A|volts?|amps?))[ _-]?(?:\(?a\.?c\.?\)?|~|rms)", re.I)
_BEYOND_A_TRAIN = 20
"""In megawatts or meganewtons."""
_COUNTED_IN_THOUSANDS = re.compile(r"milli\w+|micro\w+|(?:kilo)?gram|ohm|(?:kilo)?watt|volt|SI_gauss")
"""Nobody needs thousandths of these. In larger units, such as 1.435 m, only a needless last zero raises a doubt."""


@dataclass(frozen=True)
class Reading:
    """A number in a unit that pint knows."""

    number: float
    unit: str
    kind: Kind
    loose: bool = False
    doubts: tuple[str, ...] = ()
    refusal: str = ""
    """Why it cannot be read as this kind, though it is of it."""


@dataclass(frozen=True)
class Outcome:
    """One result of arithmetic, in base units, with the doubts or the refusal that its operands bring."""

    text: str
    loose: bool = False
    doubts: tuple[str, ...] = ()
    refusal: InputError | None = None


class Worked(str):
    """A quantity that was worked out, not typed. Twice `40 T` has two outcomes: one a field and one a mass."""

    outcomes: tuple[Outcome, ...]


@lru_cache(maxsize=10_000)
def readings_of(text: str) -> tuple[Reading, ...]:
    """At most one of each kind, the most literal first. Raises ValueError, with the cause, if there is none."""
    numeral = split_quantity(text)
    if alternating := _ALTERNATING.fullmatch(numeral.unit):
        remedy = f"write {numeral.number:g} {alternating[1]}, and give the supply 'alternating: true'"
        raise ValueError(f"the unit in '{text}' cannot make a current alternate: {remedy}")
    if _AMPERE_TURNS.fullmatch(numeral.unit):
        field = numeral._replace(number=numeral.number * catalogue.MILLITESLA_PER_AMPERE_TURN)
        as_field = _reading(text, field, meanings_of("mT")[0])
        if numeral.unit in ("At", "ampere_turn", "ampere_turns"):
            return _reading(text, numeral, meanings_of("At")[0]), as_field
        return (as_field,)
    if numeral.unit and terms_of(numeral.unit) is None:
        raise ValueError(f"'{text}' is not one number and one unit")
    return tuple(_reading(text, numeral, meaning) for meaning in meanings_of(numeral.unit))


def names_ampere_turns(text: str) -> bool:
    """Whether a quantity's unit is the ampere-turn."""
    try:
        return bool(_AMPERE_TURNS.fullmatch(split_quantity(text).unit))
    except ValueError:
        return False


def _reading(text: str, numeral: Numeral, meaning: Meaning) -> Reading:
    doubts = []
    if meaning.taken_as:
        doubts.append(f"'{text}' was taken as {meaning.taken_as}")
    mega_by_case = meaning.unit in ("megawatt", "meganewton") and not numeral.unit.lower().startswith("mega")
    if mega_by_case and numeral.number >= _BEYOND_A_TRAIN:
        doubts.append(f"'{text}' was taken as {meaning.unit}s; for thousandths, write m{numeral.unit[1].upper()}")
    digits = numeral.grouped
    if digits and meaning.unit and (digits.endswith("0") or _COUNTED_IN_THOUSANDS.fullmatch(meaning.unit)):
        decimal = f"{float(digits):g}"
        unmistakable = decimal if digits.endswith("0") else f"{digits}0"
        doubts.append(
            f"the point in '{text}' was taken to mark decimals, as in {decimal}, not thousands; "
            f"write {unmistakable} or {digits.replace('.', '')} to say which"
        )
    return Reading(
        number=numeral.number,
        unit=meaning.unit,
        kind=meaning.kind,
        loose=meaning.loose,
        doubts=tuple(doubts),
        refusal=f"'{text}' could be {meaning.choices}" if meaning.choices else "",
    )
