"""The entries of railtoolkit's rolling-stock and running-path files, read and checked."""

import math
import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator

from lineside.world.core.doubts import note_doubts
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.spelling.numerals import plain
from lineside.world.schema.document import Items, Node, Table, Text, as_table, read_document, where_of
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_COMMAS = "Write decimals with a point, and put text that holds a comma in quotes."


def _number(value: object) -> float:
    try:
        number = float(plain(str(value)))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("expected a number. Write it with no unit, and with a point for decimals")
    return number


Number = Annotated[float, BeforeValidator(_number)]


class _Entry(Settings):
    unused: ClassVar[tuple[str, ...]] = ()
    """The schema's own keys that do not bear on a run, besides those that any entry may have."""
    columns: ClassVar[tuple[str, ...]] = ()
    """What the items stand for, if it may be written as a list."""

    @classmethod
    def expand(cls, node: Node) -> Table:
        if cls.columns and isinstance(node, Items):
            _limit_items(node, cls.columns)
            return Table(node.where, zip(cls.columns, node, strict=False))
        table = as_table(node)
        known = [*cls.model_fields, *cls.unused, "name", "description", "UUID"]
        for key, value in table.items():
            if key not in known:
                _judge_unknown(key, value, known)
        return Table(node.where, ((key, value) for key, value in table.items() if key in cls.model_fields))


def _limit_items(items: Items, columns: Sequence[str]) -> None:
    if len(items) > len(columns):
        problem = f"has {len(items)} items, and takes only [{', '.join(columns)}]"
        raise InputError(items.where, problem, _COMMAS)


def _judge_unknown(key: str, value: Node, known: Sequence[str]) -> None:
    """The schemas allow keys of the user's own. One that may be a misspelling, or holds figures, is refused."""
    where = where_of(key, value.where)
    if value == "" and key[:1].isdigit():
        # Between braces, YAML takes "2, 5" for the value 2 and a key 5.
        raise InputError(where, f"has a stray '{key}' after a comma", _COMMAS)
    by_lower_case = {name.lower(): name for name in known}
    if close := get_close_matches(key.lower(), by_lower_case, n=1, cutoff=0.7):
        raise InputError(where, f"unknown key '{key}'", f"Did you mean '{by_lower_case[close[0]]}'?")
    if not isinstance(value, Text) or re.match(r"[-+−.]?\d", value) or value in ("front", "middle", "rear"):
        raise InputError(where, f"unknown key '{key}'", f"{suggest(key, known)} If it is only a note, put # before it.")
    note_doubts([f"{where}: the key '{key}' is not railtoolkit's, and is passed over"])


class VehicleEntry(_Entry):
    """Lengths are in m, masses in t, speeds in km/h, forces in N and resistances in per mil."""

    unused = ("picture", "power_type")

    id: Words = setting(REQUIRED, "")
    vehicle_type: Literal["traction unit", "multiple unit", "passenger", "freight"] = setting(REQUIRED, "")
    length: Number = setting(REQUIRED, "", ge=2, le=500)
    mass: Number = setting(REQUIRED, "", gt=0, le=1e4)
    load_limit: Number = setting(0, "", ge=0, le=1e4)
    mass_traction: Number | None = setting(None, "", gt=0)
    speed_limit: Number | None = setting(None, "", gt=0)
    a_braking: Number | None = setting(None, "")
    rotation_mass: Number | None = setting(None, "", ge=1, le=2)
    base_resistance: Number = setting(0, "", ge=0)
    rolling_resistance: Number = setting(0, "", ge=0)
    air_resistance: Number = setting(0, "", ge=0)
    tractive_effort: list[tuple[Number, Number]] = setting([], "")

    @classmethod
    def expand(cls, node: Node) -> Table:
        table = super().expand(node)
        for pair in table.get("tractive_effort", ()):
            if isinstance(pair, Items):
                _limit_items(pair, ("speed", "force"))
        return table

    @property
    def powered(self) -> bool:
        return self.vehicle_type.endswith("unit")


class TrainEntry(_Entry):
    """A train, as the ids of its vehicles from the front."""

    unused = ("train_type",)

    id: Words = setting(REQUIRED, "")
    name: str = setting("", "")
    formation: list[Words] = setting(REQUIRED, "")


class StockFile(_Entry):
    """Trains, vehicles or both."""

    unused = ("schema", "schema_version")

    trains: list[TrainEntry] = setting([], "")
    vehicles: list[VehicleEntry] = setting([], "")


class SectionEntry(_Entry):
    """The speed limit, in km/h, and the resistance, in per mil, from a position on."""

    unused = ("track", "section_id")
    columns = ("position", "speed", "resistance")

    position: Number = setting(REQUIRED, "")
    speed: Number | None = setting(None, "", gt=0)
    resistance: Number | None = setting(None, "")


class PointEntry(_Entry):
    """A position at which to time the train's front, middle or rear."""

    unused = ("groups",)
    columns = ("position", "label", "measure")

    position: Number = setting(REQUIRED, "")
    label: str = setting("", "")
    measure: Literal["front", "middle", "rear"] = setting("front", "")
    id: str = setting("", "")


class PathEntry(_Entry):
    """One running path."""

    id: Words = setting(REQUIRED, "")
    name: str = setting("", "")
    characteristic_sections: list[SectionEntry] = setting(REQUIRED, "")
    points_of_interest: list[PointEntry] = setting([], "")


class PathFile(_Entry):
    """Running paths."""

    unused = ("schema", "schema_version")

    paths: list[PathEntry] = setting([], "")


def open_file(path: Path, schema: str, versions: Sequence[str]) -> Table:
    """A file's contents, if it is of that schema and one of those versions."""
    try:
        document = read_document(path)
    except InputError as error:
        if error.problem == "is empty":
            raise InputError(error.where, error.problem, f"Give a railtoolkit {schema} file.") from None
        raise
    if schema not in str(document.get("schema")):
        raise InputError(document.where, f"is not a railtoolkit {schema} file", "Give the train first, then the path.")
    if (version := document.get("schema_version", "")) not in versions:
        where = document.get("schema_version", document).where
        raise InputError(where, f"has schema version '{version}'", f"Convert it to {' or '.join(versions)}.")
    return document
