"""Changed settings (`ID.FIELD=VALUE`), and the register of ids that they address."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.memo import by_identity
from lineside.world.schema.document import Items, Node, Table, Text, as_table, flow_text, parse_node

Origin = Literal["file", "case", "--set"]


class Change(NamedTuple):
    """One changed setting, and whether it is from the file's `set`, a case's, or --set."""

    key: Text
    value: Node
    origin: Origin

    def __str__(self) -> str:
        return f"{self.key}={flow_text(self.value)}"


def follow(node: Node, path: Sequence[str]) -> tuple[Node, Sequence[str]]:
    """The node that a path leads to as far as it can be followed, and the steps that are left."""
    for taken, step in enumerate(path):
        entries = {str(n): item for n, item in enumerate(node, 1)} if isinstance(node, Items) else node
        if not isinstance(entries, dict) or step not in entries:
            return node, path[taken:]
        node = entries[step]
    return node, ()


@lru_cache(maxsize=256)
def parse_override(argument: str) -> tuple[Text, Node]:
    where = Where(f"--set {argument}")
    key, equals, value = (part.strip() for part in argument.partition("="))
    if not equals or not value:
        raise InputError(where, "is not ID.FIELD=VALUE", "Write, for instance, --set pickup.height=50mm.")
    return Text(key, where), parse_node(value, where) if value[0] in "[{" else Text(value, where)


class Overrides:
    """Applies changed settings to each table as it is read, and refuses any that nothing took."""

    def __init__(self, changes: Iterable[Change]) -> None:
        """Later changes win."""
        self.changes = list(changes)
        self.originals: dict[str, Table] = {}
        """Each id's table before the changes."""
        self.tables: dict[str, Table] = {}
        """Each id's, with the changes made."""
        self._used: set[str] = set()
        self._ids: dict[str, Where] = {}
        self._within: dict[str, list[tuple[Change, list[str]]]] = {}
        """By each id that a change might be for: the change, and its path from there."""
        for change in self.changes:
            words = change.key.split(".")
            for count in range(1, len(words)):
                self._within.setdefault(".".join(words[:count]), []).append((change, words[count:]))

    def apply(self, name: str, node: Node, children: Collection[str] = (), unique: bool = True) -> Table:
        """Registers an id, and returns its table with the changes made."""
        table = as_table(node)
        if unique and self._ids.setdefault(name, table.where) is not table.where:
            raise InputError(table.where, f"the id '{name}' is also used at {self._ids[name]}", "Rename one.")
        self.originals[name] = table
        for (key, value, _), path in self._within.get(name, ()):
            if len(path) == 1 or (path[0] in table and path[0] not in children):
                self._used.add(key)
                table = _changed(table, key, value, len(path))
        self.tables[name] = table
        return table

    def finish(self) -> None:
        for key, _, _ in self.changes:
            if key not in self._used:
                name = key.rpartition(".")[0]
                if not name:
                    owners = [f"{owner}.{key}" for owner, table in self.tables.items() if key in table]
                    remedy = f"Write {key}.FIELD." if key in self._ids else f"Write {' or '.join(owners[:3]) or 'one'}."
                    raise InputError(key.where, f"'{key}' is not ID.FIELD", remedy)
                raise InputError(key.where, f"nothing has the id '{name}'", suggest(name, self._ids))


@by_identity
def _changed(table: Table, key: Text, value: Node, depth: int) -> Table:
    """The path into the table is the last so many words of the key."""
    return as_table(_replace(table, key.split(".")[-depth:], value, key.where))


def _replace(node: Node, path: list[str], value: Node, where: Where) -> Node:
    """A copy with one value changed. Entries of a list are numbered from 1."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(node, Items):
        numbers = [str(number + 1) for number in range(len(node))]
        if step not in numbers:
            raise InputError(where, f"the list has no entry '{step}'", suggest(step, numbers))
        entries = zip(numbers, node, strict=True)
        return Items(node.where, (_replace(item, rest, value, where) if n == step else item for n, item in entries))
    if isinstance(node, Text):
        raise InputError(where, f"'{node}' has no field '{step}'", "Set the whole value.")
    inner = _replace(node.get(step, Table(where)), rest, value, where)
    return Table(node.where, {**node, Text(step, where): inner}.items())
