"""Every setting of a case as it was written, and where its figure is from."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from lineside.scenario.lineage import Lineage
from lineside.scenario.overrides import Overrides, follow
from lineside.world.core.errors import Where
from lineside.world.schema.document import Node, Text
from lineside.world.schema.placement import Mounting
from lineside.world.schema.scenario import Assembly
from lineside.world.schema.settings import Settings

_OF_A_MOUNTING = ("at", "offset", "height", "yaw", "mounted_on")


class Input(NamedTuple):
    """A setting's value as it was written, and its source."""

    value: str
    source: str
    """patent, published, fitted or assumed for a figure of ours; given for one that the scenario or a flag sets."""


class Inputs:
    """The settings of one case. Their sources are worked out only when asked for, since studies plan thousands."""

    def __init__(self, overrides: Overrides, vehicles: Mapping[str, Sequence[str]]) -> None:
        """`vehicles` names those that each train is made of, and that each vehicle is like."""
        self._overrides = overrides
        self._vehicles = vehicles
        self._blocks: list[tuple[str, Settings, bool]] = []
        self._assemblies: dict[str, tuple[Assembly, Mapping[str, Node]]] = {}

    def add(self, name: str, settings: Settings) -> None:
        self._blocks.append((name, settings, True))

    def add_mounting(self, name: str, mounting: Mounting, located: bool) -> None:
        self._blocks.append((name, mounting, located))

    def add_assembly(self, name: str, assembly: Assembly, values: Mapping[str, Node]) -> None:
        self._assemblies[name] = assembly, values

    @cached_property
    def by_id(self) -> dict[str, dict[str, Input]]:
        found: dict[str, dict[str, Input]] = {name: {} for name, _, _ in self._blocks}
        # An assembly hands its setting's own node down to its parts, so that node's line tells the source.
        handed_down: dict[object, str] = {}
        for name, (assembly, values) in self._assemblies.items():
            for key, value in values.items():
                if isinstance(value, Text):
                    parameter = assembly.settings[Text(key)]
                    own = (parameter.source or "assumed") if value == parameter.default else "given"
                    found[name][str(key)] = Input(str(value), handed_down.setdefault(value.where, own))
        for name, settings, wanted in self._blocks:
            for key, written in settings.written().items():
                if wanted and key not in found[name] and (key in _OF_A_MOUNTING or not isinstance(settings, Mounting)):
                    field = type(settings).model_fields[key]
                    extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
                    source = str(extra.get("source", ""))
                    if written != str(field.default).lower() and written != field.default:
                        where = settings.where(key)
                        source = handed_down.get(where, "given")
                        if where not in handed_down and where.line and ("." in name or _catalogued(where)):
                            source = "assumed"
                    found[name][key] = Input(str(written), source)
        return found

    @cached_property
    def lineage(self) -> Lineage:
        assemblies = {name: assembly for name, (assembly, _) in self._assemblies.items()}
        return Lineage(self._overrides, assemblies, self._vehicles)

    def decided(self) -> list[tuple[str, dict[str, object]]]:
        """The values that each id is built with, for comparing two plans."""
        return [(name, dict(settings)) for name, settings, _ in self._blocks]

    def as_written(self) -> dict[str, dict[str, str]]:
        return {name: {key: entry.value for key, entry in own.items()} for name, own in self.by_id.items()}

    def value(self, key: str) -> str | None:
        """Of ID.FIELD, or of a path into a list such as line.segments.2.radius."""
        name, _, field = key.rpartition(".")
        if field in self.by_id.get(name, {}):
            return self.by_id[name][field].value
        for name, table in self._overrides.tables.items():
            if not key.startswith(f"{name}."):
                continue
            node, missing = follow(table, key.removeprefix(f"{name}.").split("."))
            if isinstance(node, Text) and not missing:
                return str(node)
        return None


def _catalogued(where: Where) -> bool:
    return where.file.replace("\\", "/").endswith("catalogue/vehicles.yaml")
