"""The base of every block of settings: checked by pydantic, with errors traced back to their lines."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    PrivateAttr,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from lineside.world.core.doubts import gathering_doubts, note_doubts
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.memo import by_identity
from lineside.world.core.units import RATIO, dimension_in, format_bound
from lineside.world.schema.document import Items, Node, Table, Text, as_table, identity, where_of

FigureSource = Literal["patent", "published", "fitted", "assumed"]
REQUIRED: Any = ...
_T = TypeVar("_T")
_CACHE: dict[object, tuple["Settings", list[str]]] = {}
"""Each block that has been read, with the doubts about it."""
_CACHE_SIZE = 5000


def setting(default: Any, about: str, source: FigureSource | None = None, **limits: Any) -> Any:
    """Declares a field: its default as a user would write it, its meaning and where the figure is from."""
    return Field(default, description=about, json_schema_extra={"source": source} if source else None, **limits)


def _words(value: object) -> Text:
    if not isinstance(value, str):
        raise ValueError("expected plain text. Put it in quotes if it holds ':' or brackets")
    return value if isinstance(value, Text) else Text(value)


def _identifier(value: object) -> Text:
    text = _words(value)
    if not re.fullmatch(r"\w[\w-]*", text):
        raise InputError(text.where, f"'{text}' cannot be an id", "Use letters, digits, '_' and '-'.")
    return text


def _colour(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"#[0-9a-fA-F]{6}", value):
        raise ValueError("expected a colour. Write it in quotes, such as '#c8102e'")
    return str(value)


def _listed(value: object) -> object:
    """One entry needs no brackets, and an entry left empty is an empty list."""
    if isinstance(value, list | tuple):
        return value
    return [] if value == "" else [value]


@dataclass(frozen=True)
class OrShort:
    """Lets the JSON Schema accept a short form too: one entry for a list, or another type for a table."""

    form: str = "string"

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        full = handler(schema)
        return {"anyOf": [full, full.get("items", {"type": self.form})]}


def _keyed(value: object) -> object:
    return as_table(value) if isinstance(value, Node) else value


Words = Annotated[Text, PlainValidator(_words), WithJsonSchema({"type": ["string", "number"]})]
"""Text that still knows its line."""
Id = Annotated[Text, PlainValidator(_identifier), WithJsonSchema({"type": "string"})]
Colour = Annotated[str, BeforeValidator(_colour)]
Raw = Annotated[Any, WithJsonSchema({})]
"""A node that is checked later, once it is known what it sets."""
RawTable = Annotated[Table, PlainValidator(as_table), WithJsonSchema({"type": ["object", "null"]})]
Many = Annotated[list[_T], BeforeValidator(_listed), OrShort()]
ById = Annotated[dict[Id, _T], BeforeValidator(_keyed)]
ByName = Annotated[dict[Words, _T], BeforeValidator(_keyed)]


class Settings(BaseModel):
    """A frozen block of checked settings that knows the line on which each was written."""

    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True, defer_build=True)

    _table: Table = PrivateAttr(default_factory=lambda: Table(Where("defaults")))

    @classmethod
    def read(cls, node: Node) -> Self:
        """Checks a node, or raises InputError. What it reads is kept, as a study reads it again for every sample."""
        return cast(Self, _read(cls, node))

    @classmethod
    def expand(cls, node: Node) -> Table:
        """Override to accept a short form."""
        return as_table(node)

    @model_validator(mode="wrap")
    @classmethod
    def _remember_lines(cls, data: Any, handler: Any) -> Any:
        if not isinstance(data, Node):
            return handler(data)
        table = cls.expand(data)
        # A key that is one of Python's own words is its field's alias.
        keys = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key in table:
            if key not in keys:
                where = where_of(key, table[key].where)
                raise InputError(where, f"unknown key '{key}'", suggest(key, keys))
        try:
            model = handler(table)
        except ValidationError as error:
            # Only here is the field known, and with it the unit in which to give a limit.
            first = error.errors()[0]
            if first["loc"] and (field := keys.get(str(first["loc"][0]))) and _LIMITS.keys() & first.get("ctx", {}):
                raise _explain(first, table, field) from None
            raise
        model._table = table
        model.check()
        return model

    def check(self) -> None:
        """Override to refuse settings that contradict each other."""

    def written(self) -> dict[str, str]:
        """Each plain setting as it was written, or as its default would be."""
        table = self._table
        values = {name: table.get(name, field.default) for name, field in type(self).model_fields.items()}
        return {
            name: value if isinstance(value, str) else str(value).lower()
            for name, value in values.items()
            if isinstance(value, str | int | float)
        }

    def where(self, field: str = "") -> Where:
        return where_of(self._table.get(field), self._table.where)

    def refuse(self, field: str, problem: str, remedy: str) -> InputError:
        """The error to raise for a field, pointing at its line."""
        return InputError(self.where(field), problem, remedy)

    def refuse_clash(self, first: str, second: str, problem: str, remedy: str) -> InputError:
        """Blames whichever of two clashing fields the user wrote."""
        return self.refuse(first if first in self._table else second, problem, remedy)


@by_identity
def _read(kind: type[Settings], node: Node) -> Settings:
    """A flat block is also known by what it says, and where."""
    key = None
    if isinstance(node, Table) and node.where.line and all(isinstance(value, Text) for value in node.values()):
        key = kind, node.where, *((name, identity(value)) for name, value in node.items())
    known = _CACHE.get(key)
    if known is None:
        try:
            with gathering_doubts() as doubts:
                known = kind.model_validate(node), doubts
        except ValidationError as error:
            raise _explain(error.errors()[0], node) from None
        if len(_CACHE) > _CACHE_SIZE:
            _CACHE.clear()
        if key:
            _CACHE[key] = known
    model, doubts = known
    note_doubts(doubts)
    return model


_EXPECTED = {
    "int": ("a whole number", "Write one, such as 2."),
    "bool": ("true or false", "Write one of the two."),
    "string": ("plain text", "Put it in quotes if it holds ':' or brackets."),
    "list": ("a list", "Start each entry with '- '."),
    "tuple": ("a list", "Write it in square brackets."),
}
_LIMITS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def _bound(limit: str, bound: float, field: FieldInfo | None, written: Node) -> str:
    dimension = dimension_in((field.annotation, *field.metadata)) if field else None
    if field is None or dimension is None:
        return f"{bound:.12g}"
    percent = dimension is RATIO and "%" in f"{written}{field.default}"
    return format_bound(bound, dimension, upper=limit in ("lt", "le"), percent=percent)


def _explain(error: ErrorDetails, node: Node, field: FieldInfo | None = None) -> InputError:
    for key in error["loc"]:
        if isinstance(node, Table):
            node = node.get(str(key), node)
        elif isinstance(node, Items) and isinstance(key, int) and key < len(node):
            node = node[key]
    kind, context = error["type"], error.get("ctx", {})
    if kind == "missing":
        return InputError(node.where, f"'{error['loc'][-1]}' is missing", "Add it.")
    if kind == "value_error":
        problem, _, remedy = str(context["error"]).rpartition(". ")
        return InputError(node.where, problem, f"{remedy}.")
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return InputError(node.where, f"'{node}' is not a choice here", suggest(str(node), choices))
    for limit, words in _LIMITS.items():
        if limit in context:
            bound = _bound(limit, context[limit], field, node)
            return InputError(node.where, f"'{node}' is out of range", f"Make it {words} {bound}.")
    if kind.split("_")[0] in _EXPECTED:
        expected, remedy = _EXPECTED[kind.split("_")[0]]
        return InputError(node.where, f"expected {expected}", remedy)
    return InputError(node.where, error["msg"].lower(), "See 'lineside schema' for the form.")
