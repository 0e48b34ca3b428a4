"""Unfolds assemblies into a flat list of parts and wires with dotted ids."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lineside.devices.base.part import Part
from lineside.devices.registry import BUILT_IN, PARTS, RESERVED, load_installed_devices
from lineside.scenario.assembly_contents import MAX_PARTS, contents_of
from lineside.scenario.library import is_shipped
from lineside.scenario.overrides import Overrides
from lineside.scenario.provenance import Inputs
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.memo import by_identity
from lineside.world.schema.document import Node, Table, Text, where_of
from lineside.world.schema.placement import Mounting, Placement
from lineside.world.schema.scenario import Assembly, Wire
from lineside.world.schema.settings import Settings
from lineside.world.schema.show import SheetSettings

MAX_NESTING = 12


@dataclass(frozen=True)
class DevicePlan:
    """One part to build: its dotted id, class, settings and place."""

    name: str
    part: type[Part[Any]]
    settings: Settings
    placement: Placement
    label: str | None


@dataclass(frozen=True)
class WirePlan:
    """One wire to build: the terminals that it joins, and its resistance in ohms."""

    name: str
    terminals: list[str]
    resistance: float


def split(table: Table, *groups: Mapping[str, object]) -> list[Table]:
    """Deals a table's keys among groups of known keys; the first group that knows a key takes it."""
    tables = [Table(table.where) for _ in groups]
    for key, value in table.items():
        owner = next((own for own, group in zip(tables, groups, strict=True) if key in group), None)
        if owner is None:
            known = [name for group in groups for name in group]
            raise InputError(where_of(key, value.where), f"unknown key '{key}'", suggest(key, known))
        owner[key] = value
    return tables


@by_identity
def _settings_and_mounting(table: Table, kind: Assembly | type[Part[Any]]) -> tuple[Table, Mounting]:
    fields: Mapping[Any, object] = kind.settings if isinstance(kind, Assembly) else kind.settings_model.model_fields
    _, own, mounting = split(table, {"type": None}, fields, Mounting.model_fields)
    return own, Mounting.read(mounting)


_placement_of = by_identity(Placement.of)
_wire_table = by_identity(Wire.expand)


class AssemblyExpansion:
    """Collects the parts, wires and sheets of a scenario's devices, opening each assembly in turn."""

    def __init__(self, assemblies: Mapping[str, Assembly], overrides: Overrides, inputs: Inputs) -> None:
        self.devices: list[DevicePlan] = []
        self.wires: list[WirePlan] = []
        self.placements: dict[str, Placement] = {}
        """Of parts and of assemblies."""
        self._assemblies = assemblies
        self._overrides = overrides
        self._rounds = 0
        self.terminals: dict[str, str] = {}
        """Every name for a terminal, and the part's own name for it."""
        self.sheets: dict[str, SheetSettings] = {}
        self.inputs = inputs

    def add(
        self,
        devices: Mapping[Text, Table],
        wires: Mapping[Text, Node],
        prefix: str = "",
        parent: Placement | None = None,
    ) -> None:
        for name, table in devices.items():
            self._add_device(f"{prefix}{name}", table, parent)
        for name, node in wires.items():
            wire_name = f"{prefix}{name}"
            wire = Wire.read(self._overrides.apply(wire_name, _wire_table(node)))
            self.inputs.add(wire_name, wire)
            terminals = [self._terminal(prefix, end) for end in wire.joins]
            self.wires.append(WirePlan(wire_name, terminals, wire.resistance))

    def _add_device(self, name: str, table: Table, parent: Placement | None) -> None:
        if len(self.placements) >= MAX_PARTS:
            raise InputError(table.where, f"makes over {MAX_PARTS} parts", "Split the scenario.")
        written = self._assemblies.get(str(table.get("type")))
        table = self._overrides.apply(name, table, written.devices if written else ())
        kind = self._kind(table)
        # Lineside's own files mean its own parts, whatever a user has given the same name.
        ours = kind in BUILT_IN and kind not in RESERVED and is_shipped(table["type"].where)
        parts = BUILT_IN if ours else PARTS
        assembly = None if ours else self._assemblies.get(kind)
        own, mounting = _settings_and_mounting(table, assembly or parts[kind])
        placement = _placement_of(mounting, parent)
        self.placements[name] = placement
        self.inputs.add_mounting(name, mounting, placement.located)
        if assembly:
            self._add_assembly(name, assembly, own, placement)
        else:
            part = parts[kind]
            settings = part.settings_model.read(own)
            self.inputs.add(name, settings)
            self.devices.append(
                DevicePlan(name, part=part, settings=settings, placement=placement, label=mounting.label)
            )
            for end in part.terminal_names(settings):
                terminal = f"{name}.{end}"
                self.terminals[terminal] = terminal

    def _kind(self, table: Table) -> str:
        if "type" not in table:
            for key in table:
                remedy = suggest(key, ["type"])
                if "'type'" in remedy:
                    raise InputError(where_of(key, table.where), f"unknown key '{key}'", remedy)
            raise InputError(table.where, "'type' is missing", "Add it; 'lineside parts' lists the types.")
        kind = str(table["type"])
        if kind not in self._assemblies and kind not in RESERVED:
            problems = load_installed_devices()
            if kind not in PARTS:
                remedy = " ".join([suggest(kind, [*self._assemblies, *PARTS]), *problems])
                raise InputError(table["type"].where, f"there is no part or assembly '{kind}'", remedy)
        return kind

    def _add_assembly(self, name: str, assembly: Assembly, given: Table, placement: Placement) -> None:
        if name.count(".") >= MAX_NESTING:
            raise InputError(
                given.where, f"nests assemblies over {MAX_NESTING} deep", "An assembly cannot contain itself."
            )
        contents = contents_of(assembly, given)
        self._rounds += contents.rounds
        if self._rounds > MAX_PARTS:
            raise InputError(given.where, f"repeats over {MAX_PARTS} times, with the others", "Shorten the ranges.")
        self.inputs.add_assembly(name, assembly, contents.values)
        if assembly.sheet:
            self.sheets[name] = assembly.sheet
        self.add(contents.devices, contents.wires, f"{name}.", placement)
        for alias, target in contents.terminals.items():
            self.terminals[f"{name}.{alias}"] = self._terminal(f"{name}.", target)

    def _terminal(self, prefix: str, end: Text) -> str:
        if f"{prefix}{end}" not in self.terminals:
            known = [name.removeprefix(prefix) for name in self.terminals if name.startswith(prefix)]
            device = end.rpartition(".")[0] or end
            own = [name for name in known if name.rpartition(".")[0] == device]
            remedy = f"Its terminals are: {', '.join(own)}." if own else suggest(end, known)
            raise InputError(end.where, f"there is no terminal '{end}'", remedy)
        return self.terminals[f"{prefix}{end}"]
