"""Fills one assembly's settings and counters into the parts and wires that it holds."""

import re
from collections.abc import Mapping

from lineside.world.core.errors import InputError, Where
from lineside.world.core.memo import by_identity
from lineside.world.schema.document import Node, Table, Text, as_table
from lineside.world.schema.expressions import numbered, substitute, whole_number
from lineside.world.schema.scenario import Assembly, Repeat

MAX_PARTS = 5000


class AssemblyContents:
    """An assembly's parts, wires and terminals as they would be written out by hand."""

    def __init__(self, assembly: Assembly, given: Table) -> None:
        self.values: dict[str, Node] = {}
        """Of its own settings."""
        for key, parameter in assembly.settings.items():
            if key not in given and parameter.default is None:
                raise InputError(given.where, f"'{key}' is missing", "Add it.")
            self.values[key] = given[key] if key in given else substitute(parameter.default, self.values)
        self.devices: dict[Text, Table] = {}
        self.wires: dict[Text, Node] = {}
        self.rounds = 0
        """How many times its `repeat` blocks went round."""
        self._fill(assembly, self.values)
        self.terminals = {alias: numbered(target, self.values) for alias, target in assembly.terminals.items()}

    def _fill(self, block: Assembly | Repeat, values: Mapping[str, Node]) -> None:
        for key, table in block.devices.items():
            self.devices[self._fresh(key, values)] = as_table(substitute(table, values))
        for key, node in block.wires.items():
            self.wires[self._fresh(key, values)] = substitute(node, values)
        for repeat in block.repeat:
            first, last = (
                min((whole_number(text, values) for text in end), default=0) for end in (repeat.first, repeat.last)
            )
            self.rounds += max(last - first + 1, 0)
            if self.rounds > MAX_PARTS:
                raise repeat.refuse("last", f"repeats over {MAX_PARTS} times", "Shorten the range.")
            for number in range(first, last + 1):
                self._fill(repeat, {**values, repeat.counter: Text(str(number), repeat.where())})

    def _fresh(self, key: Text, values: Mapping[str, Node]) -> Text:
        name = numbered(key, values)
        if name in self.devices or name in self.wires or not re.fullmatch(r"\w[\w-]*", name):
            raise InputError(key.where, f"'{name}' is not a new, plain id", "Put any counter in it, as in post_<$n>.")
        return name


def contents_of(assembly: Assembly, given: Table) -> AssemblyContents:
    """They are worked out once for the same settings, wherever the assembly is mounted."""
    return _contents(assembly, given.where, *(given.get(key) for key in assembly.settings))


@by_identity
def _contents(assembly: Assembly, where: Where, *values: Node | None) -> AssemblyContents:
    given = ((key, value) for key, value in zip(assembly.settings, values, strict=True) if value is not None)
    return AssemblyContents(assembly, Table(where, given))
