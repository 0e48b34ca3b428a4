"""Rows and numbers from a CSV file, in whichever dialect and language a spreadsheet saved it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lineside.world.core.errors import InputError, Where
from lineside.world.core.spelling.numerals import plain
from lineside.world.schema.document import decode

_DELIMITERS = ";", "\t", ",", "|"
_CELL = re.compile(r"'?([-+]?) ?([\d.,](?:[\d.,' ]*\d)?[.,]?)((?:[eE][-+]?\d+)?) ?([^\d.,+-]*)")
_MISSING = re.compile(r"-*|n/?a|#n/[av]|nan|null|none", re.I)


class Row(NamedTuple):
    """The cells of one row that is not blank, and the line that it ends on."""

    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        """Whether it starts with '#', other than as a spreadsheet's #N/A or #REF! does."""
        return bool(re.match(r"#(?![A-Z/]{3})", self.cells[0]))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def dialects(data: bytes, where: Where) -> Iterator[tuple[str, list[Row]]]:
    """Each delimiter that the file may have, with its rows when read that way."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(where, "is a workbook", "Save its sheet as CSV.")
    text = decode(data, where).replace("\x1a", "")
    for delimiter in _DELIMITERS:
        if delimiter in text:
            reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
            try:
                rows = [Row(reader.line_num, [plain(cell) for cell in cells]) for cells in reader]
            except csv.Error as error:
                raise InputError(Where(where.file, reader.line_num), f"is not CSV: {error}", "Save it again.") from None
            yield delimiter, [row for row in rows if any(row.cells)]


def is_missing(cell: str) -> bool:
    """Whether a cell says that nothing was measured."""
    return bool(_MISSING.fullmatch(cell))


def _digits(written: str, mark: str) -> str | None:
    """As Python writes them, if they make a number with this decimal mark. Any other mark must group thousands."""
    whole, _, decimals = written.partition(mark)
    if not re.fullmatch(r"\d*", decimals) or not (whole or decimals):
        return None
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*", whole):
        return None
    return f"{re.sub(r'[^0-9]', '', whole)}.{decimals}"


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Those that some cell cannot be read without. 0,5 needs the comma, but 1,500 could have either."""
    needed: set[str] = set()
    for cell in cells:
        if match := _CELL.fullmatch(cell):
            fitting = [mark for mark in ".," if _digits(match[2], mark)]
            needed.update(fitting if len(fitting) == 1 else ())
    return needed


def read_number(cell: str, mark: str | None) -> tuple[float, str]:
    """The number in a cell, and any unit after it. With no `mark`, it must read the same with either.

    Raises ValueError with the cause.
    """
    match = _CELL.fullmatch(cell)
    readings = set()
    if match:
        sign, written, exponent, unit = match.groups()
        readings = {float(sign + digits + exponent) for each in mark or ".," if (digits := _digits(written, each))}
    if len(readings) > 1:
        raise ValueError(f"'{cell}' could have thousands or decimals")
    if not readings or not math.isfinite(number := readings.pop()):
        raise ValueError(f"'{cell}' is not a number")
    return number, unit.strip()
