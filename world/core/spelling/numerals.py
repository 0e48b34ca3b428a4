"""Parts a quantity into its number and its unit's spelling: `1,6 A`, `2 3/8 in`, `4'8"`, `4k7`, `1 in 50`."""

import math
import re
import unicodedata
from typing import NamedTuple

_PLAIN_CHARACTERS = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full-width forms
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”″", '"')
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("º˚", "°")
    | {"℃": "°C", "℉": "°F", "\u2236": ":"}
)
_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_FRACTION = r"(?:([0-9]{1,9})[ -])?([0-9]{1,9})/([0-9]{1,9})"
_SIZE = rf"(?:[0-9]{{1,9}}[ -])?[0-9]{{1,9}}/[0-9]{{1,9}}|{_DECIMAL}"
NUMBER = rf"[+-]?(?:{_SIZE})"
"""A pattern for a number alone, in plain characters."""
_QUANTITY = re.compile(rf"({_SIZE}) ?(.*)")
_FEET_AND_INCHES = re.compile(
    rf"([0-9]{{1,9}}) ?(?:'|ft\.?|foot|feet)[ -]*({_SIZE}) ?(?:\"|''|in\.?|ins|inch|inches)", re.I
)
_ONE_IN = re.compile(rf"1(?: ?: ?| ?in ?)({_SIZE})", re.I)
_LETTER_FOR_POINT = re.compile(r"([0-9]+(?=[^0-9])|(?=[Rr]))([RKMVpnuµμ])([0-9]+) ?(Ω|ohms?|F|H)?", re.I)
_RESISTOR_LETTERS = {"R": "ohm", "r": "ohm", "K": "kohm", "k": "kohm", "M": "Mohm"}
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*(?:[.,][0-9]+)?(?![0-9/])")


class Numeral(NamedTuple):
    """A quantity's number, and its unit as it was spelt."""

    number: float
    unit: str
    grouped: str = ""
    """Its digits, if their point could also mark thousands, as in 1.600."""


def plain(text: str) -> str:
    """The text with typographic minus signs, spaces, quotes and fractions as a keyboard types them."""
    text = re.sub("[¼-¾⅐-⅞]", lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    return " ".join(unicodedata.normalize("NFC", text).translate(_PLAIN_CHARACTERS).split())


def split_quantity(text: str) -> Numeral:
    """Raises ValueError with the cause, unless the text starts with a number that can be read in only one way."""
    written = plain(text)
    sign = -1.0 if written.startswith("-") else 1.0
    written = re.sub("^[+-] ?", "", written)
    if match := _FEET_AND_INCHES.fullmatch(written):
        return Numeral(sign * (12 * int(match[1]) + _size(match[2], text)), "in")
    if match := _ONE_IN.fullmatch(written):
        run = _size(match[1], text)
        if run == 0:
            raise ValueError(f"'{text}' divides by zero")
        return Numeral(sign * 100 / run, "%", _grouped(match[1]))
    if match := _LETTER_FOR_POINT.fullmatch(written):
        whole, letter, decimals, symbol = match.groups("")
        if unit := _lettered_unit(letter, symbol):
            return Numeral(sign * _size(f"{whole}.{decimals}", text), unit)
    if (match := _THOUSANDS.match(written)) and not re.fullmatch(_DECIMAL, match[0]):
        raise ValueError(f"'{text}' groups its thousands: write the digits with nothing between them")
    if match := _QUANTITY.fullmatch(written):
        return Numeral(sign * _size(match[1], text), match[2], _grouped(match[1]))
    raise ValueError(f"'{text}' does not start with a number")


def _lettered_unit(letter: str, symbol: str) -> str | None:
    """From the letter that stands for the point and the symbol after the digits, unless they disagree, as in 4k7 F."""
    if letter in "Vv":
        return None if symbol else "V"
    if letter.lower() in "pnuµμ":
        return letter.lower() + (symbol.upper() or "F") if symbol.upper() in ("", "F", "H") else None
    return None if symbol.upper() in ("F", "H") else _RESISTOR_LETTERS.get(letter)


def _grouped(digits: str) -> str:
    return digits if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits) else ""


def _size(digits: str, text: str) -> float:
    if fraction := re.fullmatch(_FRACTION, digits):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        if below == 0:
            raise ValueError(f"'{text}' divides by zero")
        if fraction[1] and above >= below:
            raise ValueError(f"'{text}' is not one number and one unit")
        return whole + above / below
    size = float(digits.replace(",", "."))
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        thousands = digits.replace(",", "")
        raise ValueError(f"the comma in '{text}' could mark thousands or decimals: write {thousands} or {size:g}")
    if not math.isfinite(size):
        raise ValueError(f"'{text}' is too large")
    return size
