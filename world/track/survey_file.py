"""Reads a measured survey of a track's geometry: a column of distances, and a column for each thing measured."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.named_files import file_bytes
from lineside.world.core.units import ANGLE, LENGTH, format_quantity
from lineside.world.schema.irregularities import SurveySettings
from lineside.world.track.spreadsheet import Row, decimal_marks, dialects, is_missing, read_number

_NAMES = {
    "distance": "distance|dist|at|chainage|position|location|station|kilometrage|km|s|x",
    "level": "level|longitudinal level|top|vertical|surface|profile",
    "line": "line|alignment|lateral",
    "cross_level": "cross ?level",
    "gauge": "gauge|gage",
}
"""What surveys call each column. Level and line may also be given for the left rail and the right."""
_IDLE_WORDS = {"rail", "track", "deviation", "error", "irregularity", "variation", "mean", "of", "the", "along"}
_HEADING = re.compile(r"(.*?) ?(?:[(\[] ?(?:in )?([^()\[\]]*?) ?[)\]]|(?:[ _/,-]| in )+([a-zµμ°]+))", re.I)
_MOST_TITLE_ROWS = 100
_EXAMPLE = "Head the columns 'distance (m)' and any of 'level (mm)', 'line (mm)', 'cross level (mm)' and 'gauge (mm)'"


class Column(NamedTuple):
    """One thing measured, in SI, in order of distance."""

    distances: Array
    values: Array
    lines: Array
    """Of the file."""
    angular: bool
    heading: str


class Measurements(NamedTuple):
    """A survey's columns by name, such as `level` or `left_line`, and any doubts about how it was read."""

    columns: dict[str, Column]
    doubts: list[str]


def survey_bytes(settings: SurveySettings) -> bytes:
    """What a survey's file holds."""
    return file_bytes(settings.path, settings.file.where, "Keep only the rows that the scenario's track covers.")


def read_survey(settings: SurveySettings) -> Measurements:
    """Raises InputError, naming the survey's own line, for anything that cannot be read in just one way."""
    named = tuple((name, str(heading)) for name, heading in settings.columns.items())
    return _read(survey_bytes(settings), str(settings.path), named)


def _unit(text: str) -> tuple[float, bool] | None:
    """Its factor to SI and whether it is an angle, if it is a unit of length or of angle."""
    # Headings in capitals are common, and no track is measured in megametres.
    for dimension in (LENGTH, ANGLE):
        with suppress(ValueError):
            return dimension.parse(f"1 {text.lower()}"), dimension is ANGLE
    return None


def _split(heading: str) -> tuple[str, str]:
    """A heading's words in lower case, and its unit if it has one."""
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    match = _HEADING.fullmatch(heading)
    unit = (match[2] or match[3] or "") if match else ""
    words, unit = (match[1], unit) if match and _unit(unit) else (heading, "")
    return " ".join(re.findall(r"[^\W_]+", words.lower())), "km" if words.lower() == "km" and not unit else unit


def _name_of(heading: str, named: Mapping[str, str]) -> str | None:
    words, _ = _split(heading)
    if named:
        return next((name for name, wanted in named.items() if _split(wanted)[0] == words), None)
    kept = [word for word in words.split() if word not in _IDLE_WORDS]
    sides = [word for word in kept if word in ("left", "right")]
    rest = " ".join(word for word in kept if word not in sides)
    name = next((name for name, pattern in _NAMES.items() if re.fullmatch(pattern, rest)), None)
    if not sides:
        return name
    return f"{sides[0]}_{name}" if len(sides) == 1 and name in ("level", "line") else None


def _find_headings(data: bytes, file: str, named: Mapping[str, str]) -> tuple[str, Row, list[Row]]:
    """The delimiter, the row of headings and the rows below it."""
    nearest: tuple[int, Row | None] = 0, None
    for delimiter, rows in dialects(data, Where(file)):
        for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
            names = {_name_of(cell, named) for cell in row.cells if re.search(r"[^\W\d_]", cell)} - {None}
            if "distance" in names and len(names) >= max(len(named), 2):
                return delimiter, row, rows[index + 1 :]
            if len(names) > nearest[0]:
                nearest = len(names), row
    row_found = nearest[1]
    where = Where(file, row_found.line if row_found else None)
    if named and row_found:
        found = {_name_of(cell, named) for cell in row_found.cells}
        wanted = next(heading for name, heading in named.items() if name not in found)
        raise InputError(where, f"has no column '{wanted}'", suggest(wanted, row_found.cells))
    remedy = f"{_EXAMPLE}, or name your own headings under the survey's 'columns'."
    raise InputError(where, "has no row of headings with a distance and something measured", remedy)


class _Sheet:
    """The rows of a survey below its headings."""

    def __init__(self, data: bytes, file: str, named: Mapping[str, str]) -> None:
        self.file, self._named = file, named
        delimiter, self.headings, rows = _find_headings(data, file, named)
        self.places: dict[str, int] = {}
        for place, heading in enumerate(self.headings.cells):
            name = _name_of(heading, named)
            if name and self.places.setdefault(name, place) != place:
                problem = f"'{self.headings.cells[self.places[name]]}' and '{heading}' are both its {name}"
                raise InputError(Where(file, self.headings.line), problem, "Choose with the survey's 'columns'.")
        # A long table may repeat its headings on each page.
        self.rows = [row for row in rows if row.cells != self.headings.cells and not row.is_comment]
        self._units = Row(0, [])
        if self.rows and _unit(self.rows[0].cell(self.places["distance"]).strip("()[]")):
            self._units = self.rows.pop(0)
        width = len(self.headings.cells)
        for row in self.rows:
            if any(row.cells[width:]):
                remedy = "If its numbers have decimal commas, save it with semicolons between the cells."
                raise InputError(Where(file, row.line), "has more cells than there are headings", remedy)
        self._marks = {place: decimal_marks(row.cell(place) for row in self.rows) for place in self.places.values()}
        self._usual_marks = set().union(*self._marks.values()) or {",": {"."}, ";": {","}}.get(delimiter, set())

    def values(self, name: str) -> tuple[Array, bool]:
        """A column in SI, with NaN where nothing was measured, and whether it is an angle."""
        place = self.places[name]
        heading = self.headings.cells[place]
        stated = _split(heading)[1] or self._units.cell(place).strip("()[]") or _split(self._named.get(name, ""))[1]
        marks = self._marks[place] or self._usual_marks
        mark = next(iter(marks)) if len(marks) == 1 else None
        units: dict[str, tuple[float, bool] | None] = {}
        values = np.full(len(self.rows), np.nan)
        for index, row in enumerate(self.rows):
            cell = row.cell(place)
            if is_missing(cell):
                continue
            try:
                number, own = read_number(cell, mark)
            except ValueError as error:
                remedy = "Write every number with the same decimal mark, and leave a cell empty if it was not measured."
                raise InputError(Where(self.file, row.line, heading), str(error), remedy) from None
            if own not in units:
                units[own] = _unit(own or stated)
            unit = units[own]
            if unit is None or (unit[1] and name != "cross_level"):
                where = Where(self.file, row.line if own else self.headings.line, heading)
                problem = f"'{own or stated}' is not a length" if own or stated else "has no unit"
                example = f"{_split(heading)[0]} ({'m' if name == 'distance' else 'mm'})"
                raise InputError(where, problem, f"Put the unit in its heading, as in '{example}'.")
            values[index] = number * unit[0]
        kinds = {unit[1] for unit in units.values() if unit}
        if len(kinds) > 1:
            raise InputError(Where(self.file, None, heading), "mixes lengths and angles", "Use one unit.")
        return values, True in kinds

    def unused(self) -> list[str]:
        """The headings of other columns that hold numbers."""
        others = [place for place in range(len(self.headings.cells)) if place not in self.places.values()]
        numbers = [place for place in others if any(re.fullmatch(r"[-+]?[\d.,]+", r.cell(place)) for r in self.rows)]
        return [self.headings.cells[place] for place in numbers if self.headings.cells[place]]


@lru_cache(maxsize=8)
def _read(data: bytes, file: str, named: Sequence[tuple[str, str]]) -> Measurements:
    """Cached, since a study lays its track for every sample."""
    sheet = _Sheet(data, file, dict(named))
    distances, _ = sheet.values("distance")
    columns = {name: _column(sheet, name, distances) for name in sheet.places if name != "distance"}
    doubts = [f"{file}: '{column.heading}' is empty" for column in columns.values() if not len(column.values)]
    columns = {name: column for name, column in columns.items() if len(column.values)}
    where = Where(file, sheet.headings.line)
    if not columns:
        raise InputError(where, "has no measurements below its headings", "Add a row for each place measured.")
    for name in ("level", "line"):
        rails = [side for side in ("left", "right") if f"{side}_{name}" in columns]
        if len(rails) == 1 or (rails and name in columns):
            raise InputError(where, f"gives the {rails[0]} rail's {name}", f"Give both rails', or else '{name}' alone.")
    if not named and (unused := sheet.unused()):
        listed = ", ".join(f"'{heading}'" for heading in unused)
        doubts.append(f"{where}: nothing is taken from {listed}. Say which columns count with the survey's 'columns'")
    return Measurements(columns, doubts)


def _column(sheet: _Sheet, name: str, distances: Array) -> Column:
    values, angular = sheet.values(name)
    heading = sheet.headings.cells[sheet.places[name]]
    lines = np.array([row.line for row in sheet.rows])
    measured = np.flatnonzero(~np.isnan(values))
    if len(lost := measured[np.isnan(distances[measured])]):
        raise InputError(Where(sheet.file, int(lines[lost[0]])), "has no distance", "Give it one, or remove the row.")
    order = measured[np.argsort(distances[measured], kind="stable")]
    repeats = np.diff(distances[order], prepend=-np.inf) < 1e-9
    if len(clashes := np.flatnonzero(repeats & (np.diff(values[order], prepend=0.0) != 0))):
        first, second = order[clashes[0] - 1], order[clashes[0]]
        raise InputError(
            Where(sheet.file, int(lines[second]), heading),
            f"differs from line {lines[first]}, which is also at {format_quantity(distances[first], 'm', 9)}",
            "Keep one of them, or save the distances with more decimals.",
        )
    order = order[~repeats]
    if len(order) == 1:
        where = Where(sheet.file, int(lines[order[0]]), heading)
        raise InputError(where, "is the column's only measurement", "Give two or more, or describe it as a defect.")
    return Column(distances[order], values[order], lines[order], angular, heading)
