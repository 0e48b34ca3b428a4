"""Which changed setting decides another: by its own key, or through an assembly, a vehicle or a list."""

import re
from collections.abc import Iterator, Mapping, Sequence

from lineside.scenario.overrides import Change, Overrides, follow
from lineside.world.schema.document import Node, Table, Text
from lineside.world.schema.scenario import Assembly, Repeat


class Lineage:
    """Traces a case's settings back to the changes made by the file's `set`, by the case's and by --set."""

    def __init__(
        self, overrides: Overrides, assemblies: Mapping[str, Assembly], vehicles: Mapping[str, Sequence[str]]
    ) -> None:
        """`assemblies` is by id. `vehicles` names those that each train is made of, and that each vehicle is like."""
        self._overrides = overrides
        self._assemblies = assemblies
        self._vehicles = vehicles

    def deciding(self, key: str) -> list[Change]:
        """The changes that give this setting its value, and that setting it afresh would replace."""
        changes = (self._change_to(each) for each in self._ancestry(key))
        return [change for change in changes if change]

    def shielding(self, key: str) -> list[Change]:
        """The changes to settings that would otherwise take their value from this one."""
        latest = {change.key: change for change in self._overrides.changes}
        return [
            change
            for change in latest.values()
            if any(key in self._ancestry(source) for source in self._sources(change.key))
        ]

    def _change_to(self, key: str) -> Change | None:
        for change in reversed(self._overrides.changes):
            if change.key == key:
                return change
            if key.startswith(f"{change.key}.") and not isinstance(change.value, Text):
                _, missing = follow(change.value, key.removeprefix(f"{change.key}.").split("."))
                return None if missing else change
        return None

    def _ancestry(self, key: str) -> list[str]:
        """The key and those that it takes its value from, as far back as one that has been changed."""
        found = [key]
        for each in found:
            if not self._change_to(each):
                found.extend(source for source in self._sources(each) if source not in found)
        return found

    def _sources(self, key: str) -> list[str]:
        """The keys that it takes its value from directly, unless it is changed itself."""
        originals = self._overrides.originals
        owner = max((name for name in originals if key.startswith(f"{name}.")), key=len, default=None)
        if owner is None:
            return []
        field, *rest = path = key.removeprefix(f"{owner}.").split(".")
        if field in originals[owner]:
            parent, _, child = owner.rpartition(".")
            templates = _templates(self._assemblies[parent], child) if parent in self._assemblies else ()
            return [source for template in templates for source in _settings_used(parent, template, path)]
        if owner in self._assemblies and (parameter := self._assemblies[owner].settings.get(Text(field))):
            return _settings_used(owner, parameter.default, rest)
        return [".".join([vehicle, *path]) for vehicle in self._vehicles.get(owner, ())]


def _templates(block: Assembly | Repeat, child: str) -> Iterator[Node]:
    """How an assembly writes one of its parts or wires, before its settings are filled in."""
    for name, node in (*block.devices.items(), *block.wires.items()):
        if re.fullmatch(r"-?\d+".join(map(re.escape, re.split(r"<[^<>]*>", name))), child):
            yield node
    for repeat in block.repeat:
        yield from _templates(repeat, child)


def _settings_used(assembly: str, template: Node, path: Sequence[str]) -> list[str]:
    """The keys of the assembly's `$settings` that stand at this path."""
    node, rest = follow(template, path)
    if rest and isinstance(node, Table):
        return []
    return [".".join([assembly, name, *rest]) for name in re.findall(r"\$(\w+)", str(node))]
