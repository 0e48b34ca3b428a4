"""Reads YAML into text, lists and tables that remember their file and line.

Every scalar stays text, so an id such as `no` or `12` is never mistaken for a value, and no tag is obeyed.
"""

import codecs
import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from lineside.world.core.errors import InputError, Where
from lineside.world.core.spelling.readings import Outcome, Worked

MAX_BYTES = 2_000_000
MAX_DEPTH = 40
MAX_NODES = 200_000
"""Counted with aliases expanded."""


class Text(str):
    """A scalar that knows where it was written."""

    where: Where

    def __new__(cls, value: str, where: Where | None = None) -> Self:
        text = super().__new__(cls, value)
        text.where = where or Where(repr(value))
        return text


class WorkedText(Text, Worked):
    """A quantity that was worked out, and the place of what it was worked out from."""

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], where: Where) -> Self:
        """It reads as its first outcome, until the kind of quantity that is wanted is known."""
        text = cls(outcomes[0].text, where)
        text.outcomes = tuple(outcomes)
        return text


class Items(list["Node"]):
    """A list that knows where it was written."""

    def __init__(self, where: Where, items: Iterable["Node"] = ()) -> None:
        super().__init__(items)
        self.where = where


class Table(dict[str, "Node"]):
    """A mapping that knows where it was written."""

    def __init__(self, where: Where, entries: Iterable[tuple[str, "Node"]] = ()) -> None:
        super().__init__(entries)
        self.where = where


Node = Text | Items | Table


def where_of(value: object, otherwise: Where) -> Where:
    return value.where if isinstance(value, Node) else otherwise


def identity(node: Node) -> Hashable:
    """A cache's key for a scalar: all that its reading, and any message about it, depend on."""
    return str(node), node.where, node.outcomes if isinstance(node, Worked) else None


def flow_text(node: Node) -> str:
    """The node on one line, as YAML's brackets write it."""
    if isinstance(node, Table):
        return "{" + ", ".join(f"{key}: {flow_text(value)}" for key, value in node.items()) + "}"
    return f"[{', '.join(map(flow_text, node))}]" if isinstance(node, Items) else str(node)


def as_table(node: Node) -> Table:
    """The node as a table; an entry left empty is an empty table."""
    if isinstance(node, Table):
        return node
    if node == "":
        return Table(node.where)
    raise InputError(node.where, "expected keys and values here", "Write them as 'key: value', one a line.")


def read_document(path: Path) -> Table:
    where = Where(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(where, f"cannot be read ({error.strerror})", "Check the path.") from None
    if len(data) > MAX_BYTES:
        raise InputError(where, f"is over {MAX_BYTES // 10**6} MB", "Define repeated parts once, as an assembly.")
    return parse_document(decode(data, where), where)


def parse_document(text: str, where: Where) -> Table:
    node = parse_node(text, where)
    if node == "":
        raise InputError(where, "is empty", "Start from a demo: lineside new metro-stop FILE")
    return as_table(node)


def parse_node(text: str, where: Where) -> Node:
    # Text pasted from a web page or a word processor has no-break and thin spaces, and decomposed accents.
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u205f]", " ", unicodedata.normalize("NFC", text))
    try:
        return _TreeBuilder(YAML(typ="base", pure=True).parse(text)).build(where)
    except MarkedYAMLError as error:
        raise _syntax_error(error, text, where) from None
    except YAMLError:
        raise InputError(where, "is not a text file", "Save it as plain text in UTF-8.") from None


def as_node(value: object, where: Where, depth: int = 0) -> Node:
    """Python's own mappings, lists and plain values, as if they had been read from a file."""
    if depth > MAX_DEPTH:
        raise InputError(where, f"is nested more than {MAX_DEPTH} deep", "Flatten it.")
    if isinstance(value, Mapping):
        places = {key: where.inside(str(key)) for key in value}
        return Table(where, ((Text(str(key), at), as_node(value[key], at, depth + 1)) for key, at in places.items()))
    if isinstance(value, list | tuple):
        return Items(where, (as_node(item, where.inside(str(n)), depth + 1) for n, item in enumerate(value, 1)))
    if value is None:
        return Text("", where)
    if isinstance(value, bool):
        return Text(str(value).lower(), where)
    return Text(str(value), where)


def decode(data: bytes, where: Where) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        # Western text has its accents among plain letters. Longer runs, or some UTF-8, mean another encoding.
        foreign = re.search(rb"[\x80-\xff]{4}|[\xc2-\xdf][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]", data)
        if encoding == "utf-8-sig" and not foreign:
            return data.decode("cp1252")
        line = Where(where.file, data[: error.start].count(b"\n") + 1)
        raise InputError(line, "is neither UTF-8, UTF-16 nor Windows-1252", "Save it as UTF-8.") from None


def _syntax_error(error: MarkedYAMLError, text: str, where: Where) -> InputError:
    mark = error.problem_mark or error.context_mark
    lines = text.splitlines()
    if mark.line < len(lines) and re.match(r" *\t", lines[mark.line]):
        return InputError(Where(where.file, mark.line + 1), "is indented with a tab", "Indent with spaces.")
    opened = f" (begun on line {error.context_mark.line + 1})" if error.context_mark else ""
    return InputError(
        Where(where.file, mark.line + 1),
        f"is not valid YAML: {error.problem}{opened}",
        "Check the indentation and brackets, and put text that holds ': ' in quotes.",
    )


class _TreeBuilder:
    def __init__(self, stream: Iterator[Any]) -> None:
        self._stream = stream
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._count = 0

    def build(self, where: Where) -> Node:
        root: Node | None = None
        for event in self._stream:
            if isinstance(event, events.DocumentStartEvent):
                if root is not None:
                    second = Where(where.file, event.start_mark.line + 1)
                    raise InputError(second, "starts a second document", "Keep one scenario in a file.")
                root = self._node(next(self._stream), where, 0)
        return Text("", where) if root is None else root

    def _node(self, event: Any, parent: Where, depth: int) -> Node:
        # A nested table is reported at its key, not at its first entry.
        on_own_line = (isinstance(event, events.ScalarEvent) and event.value) or parent.line is None
        where = Where(parent.file, event.start_mark.line + 1 if on_own_line else parent.line, parent.field)
        before = self._count
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(where, f"'*{event.anchor}' names no anchor", "Define the anchor above it.")
            node, size = self._anchors[event.anchor]
            self._grow(size, where)
            return node
        self._grow(1, where)
        if depth > MAX_DEPTH:
            raise InputError(where, f"is nested more than {MAX_DEPTH} deep", "Flatten it.")
        if event.tag is not None:
            raise InputError(where, f"has the tag '{event.tag}'", "A scenario is plain data: remove the tag.")
        if isinstance(event, events.ScalarEvent):
            node = Text(event.value.strip(), where)
        elif isinstance(event, events.SequenceStartEvent):
            node = self._items(where, depth)
        else:
            node = self._table(where, depth)
        if event.anchor:
            self._anchors[event.anchor] = node, self._count - before
        return node

    def _grow(self, size: int, where: Where) -> None:
        self._count += size
        if self._count > MAX_NODES:
            raise InputError(where, f"expands to over {MAX_NODES} values", "Use fewer or smaller aliases.")

    def _items(self, where: Where, depth: int) -> Items:
        items = Items(where)
        while not isinstance(event := next(self._stream), events.SequenceEndEvent):
            place = where.inside(str(len(items) + 1), event.start_mark.line + 1)
            items.append(self._node(event, place, depth + 1))
        return items

    def _table(self, where: Where, depth: int) -> Table:
        table, merged = Table(where), Table(where)
        last_key = ""
        last_end = -2
        while not isinstance(event := next(self._stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise InputError(where, "has a key that is not plain text", "Write 'key: value'.")
            key = Text(event.value, where.inside(event.value, event.start_mark.line + 1))
            value_event = next(self._stream)
            value = self._node(value_event, key.where, depth + 1)
            previous = table.get(last_key)
            touching = event.start_mark.index == last_end + 1
            if value == "" and touching and isinstance(previous, Text) and (previous[-1:] + key[:1]).isdigit():
                # In braces, YAML splits "{current: 1,6 A}" at the decimal comma.
                table[last_key] = Text(f"{previous},{key}", previous.where)
                last_end = event.end_mark.index
            elif key == "<<":
                sources = value if isinstance(value, Items) else [value]
                for source in reversed(sources):
                    merged.update(as_table(source))
            elif key in table:
                first = table[key].where.line
                raise InputError(key.where, f"is a duplicate of the key on line {first}", "Keep one of them.")
            else:
                table[key] = value
                last_key = key
                last_end = value_event.end_mark.index
        return Table(where, {**merged, **table}.items())
