"""Loads a scenario file, and resolves each case into a plan that is ready to build."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from lineside.assets.rails import RAILS
from lineside.scenario.assemblies import AssemblyExpansion, DevicePlan, WirePlan, split
from lineside.scenario.library import Definitions, find_scenario, read_scenario
from lineside.scenario.overrides import Change, Overrides, parse_override
from lineside.scenario.provenance import Inputs
from lineside.world.core.doubts import gathering_doubts, note_doubts
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.memo import begin_round, by_identity
from lineside.world.schema.document import Node, Table, Text, as_node, as_table
from lineside.world.schema.miniature import gauge_misfit, shrunk
from lineside.world.schema.placement import Placement
from lineside.world.schema.scenario import Action, Case, Expectation, ScenarioFile, Timing
from lineside.world.schema.show import CameraSettings, CaptionSettings, ScopeSettings, SheetSettings
from lineside.world.schema.tracks import TrackSettings
from lineside.world.schema.vehicles import TrainSettings, Vehicle

ONLY_CASE = "default"
"""The name of the one case of a scenario that lists none."""


@dataclass(frozen=True)
class TrainPlan:
    """One train to build: its settings, and a vehicle for each car."""

    settings: TrainSettings
    vehicles: list[Vehicle]


@dataclass(frozen=True)
class Plan:
    """One case with every setting decided."""

    file: ScenarioFile
    title: str
    name: str
    about: str
    timing: Timing
    tracks: dict[str, TrackSettings]
    trains: dict[str, TrainPlan]
    devices: list[DevicePlan]
    wires: list[WirePlan]
    placements: dict[str, Placement]
    faults: list[Text]
    actions: list[Action]
    expectations: list[Expectation]
    captions: list[CaptionSettings]
    cameras: dict[Text, CameraSettings]
    scopes: list[ScopeSettings]
    sheets: dict[str, SheetSettings]
    terminals: dict[str, str]
    inputs: Inputs
    warnings: tuple[str, ...] = ()
    """How any doubtful quantity was taken."""


class Scenario:
    """A scenario that has been read and checked, from which each case can be planned."""

    def __init__(self, source: str | Path | Mapping[str, Any]) -> None:
        """`source` is a file, a demo's name, or what a file would hold."""
        if isinstance(source, Mapping):
            built = as_table(as_node(source, Where("scenario")))
            self.source = "SCENARIO"
            self.path = Path("scenario")
        else:
            built = None
            self.source = str(source)
            self.path = find_scenario(source)
        with gathering_doubts() as self._doubts:
            self.file = ScenarioFile.read(read_scenario(self.path, document=built))
        self.title = self.file.title or self.path.stem
        self.cases: dict[str, Case] = {str(name): case for name, case in self.file.cases.items()}
        self.cases = self.cases or {ONLY_CASE: Case()}

    @cached_property
    def _definitions(self) -> Definitions:
        return Definitions.gather(self.file, self.path)

    def fingerprint(self) -> str:
        """Changes with its own file and with any that it includes or is like. Meshes and surveys are left out."""
        return hashlib.sha256(repr((self.file, self._definitions)).encode()).hexdigest()

    def plan(self, case: str | None = None, settings: Sequence[str] = (), faults: Sequence[str] = ()) -> Plan:
        """The named case, or the first, changed by arguments in the form of `--set` and `--fault`."""
        begin_round()
        with gathering_doubts() as doubts:
            plan = self._plan(case, settings, faults)
        return replace(plan, warnings=(*self._doubts, *doubts))

    def _plan(self, case: str | None, settings: Sequence[str], faults: Sequence[str]) -> Plan:
        name = next(iter(self.cases)) if case is None else case
        if name not in self.cases:
            raise InputError(Where(f"--case {name}"), f"{self.path.name} has no such case", suggest(name, self.cases))
        file, chosen = self.file, self.cases[name]
        overrides = Overrides(
            [
                *(Change(key, value, "file") for key, value in file.set.items()),
                *(Change(key, value, "case") for key, value in chosen.set.items()),
                *(Change(*parse_override(argument), "--set") for argument in settings),
            ]
        )
        timing = Timing.read(overrides.apply("simulation", file.simulation))
        tracks = {str(key): _track(key, table, overrides) for key, table in file.tracks.items()}
        fleet = _Fleet(self._definitions.vehicles, overrides)
        trains = {str(key): fleet.train(key, overrides.apply(key, table)) for key, table in file.trains.items()}
        for train in trains.values():
            fleet.check_gauge(train.settings, tracks)
        inputs = Inputs(overrides, fleet.made_from)
        inputs.add("simulation", timing)
        for key, track in tracks.items():
            inputs.add(key, track)
        for key, train in trains.items():
            inputs.add(key, train.settings)
        for key, train in trains.items():
            inputs.add(key, train.vehicles[0])
        expansion = AssemblyExpansion(self._definitions.assemblies, overrides, inputs)
        expansion.add(file.devices, file.wires)
        overrides.finish()
        return Plan(
            file=file,
            title=self.title,
            name=name,
            about=chosen.about,
            timing=timing,
            tracks=tracks,
            trains=trains,
            devices=expansion.devices,
            wires=expansion.wires,
            placements=expansion.placements,
            faults=[*file.faults, *chosen.faults, *(Text(fault, Where(f"--fault {fault}")) for fault in faults)],
            actions=[*file.actions, *chosen.actions],
            expectations=[*file.expect, *chosen.expect],
            captions=[*file.show.captions, *chosen.captions],
            cameras={**file.show.cameras, **chosen.cameras},
            scopes=list(chosen.scopes or file.show.scopes),
            sheets=expansion.sheets,
            terminals=expansion.terminals,
            inputs=inputs,
        )


def _track(name: str, table: Table, overrides: Overrides) -> TrackSettings:
    # One standard deviation can be set on a track that says nothing of its quality.
    if "quality" not in table and any(change.key.startswith(f"{name}.quality.") for change in overrides.changes):
        table = Table(table.where, [*table.items(), ("quality", Table(table.where))])
    track = TrackSettings.read(overrides.apply(name, table))
    if track.rail not in RAILS:
        raise track.refuse("rail", f"there is no rail section '{track.rail}'", suggest(track.rail, RAILS))
    return track


@by_identity
def _train_and_changes(table: Table) -> tuple[TrainSettings, Table]:
    """A train's own settings, and those that it changes in all its vehicles."""
    own, changes = split(table, TrainSettings.model_fields, Vehicle.model_fields)
    return TrainSettings.read(own), changes


@by_identity
def _parent_scale_and_own(vehicle: Table) -> list[Table]:
    return split(vehicle, {"like": None}, {"scale": None}, Vehicle.model_fields)


@by_identity
def _overlaid(under: Table, over: Table) -> Table:
    return Table(under.where, (under | over).items())


class _Fleet:
    """Vehicle definitions. One may be `like` another, and a train may change all of its own."""

    def __init__(self, definitions: dict[str, Table], overrides: Overrides) -> None:
        self._definitions = definitions
        self._overrides = overrides
        self._resolved: dict[str, Table | None] = {}
        self._scales: dict[str, Node] = {}
        """Of each vehicle that has the width to which its scale shrank it."""
        self.made_from: dict[str, list[str]] = {}
        """The vehicles of each train, and the one that each vehicle is like."""

    def train(self, name: str, table: Table) -> TrainPlan:
        settings, changes = _train_and_changes(table)
        vehicles = []
        for entry in settings.vehicles:
            definition = self._vehicle(entry.vehicle)
            self.made_from.setdefault(name, []).append(entry.vehicle)
            vehicles += [Vehicle.read(_overlaid(definition, changes))] * entry.count
        return TrainPlan(settings, vehicles)

    def check_gauge(self, train: TrainSettings, tracks: Mapping[str, TrackSettings]) -> None:
        """Warns of a model that stands on the track of another scale."""
        track = tracks.get(train.track) if train.track else next(iter(tracks.values()), None)
        for name in dict.fromkeys(entry.vehicle for entry in train.vehicles):
            if track and name in self._scales and (misfit := gauge_misfit(self._scales[name], track.gauge)):
                note_doubts([f"{name.where}: '{name}' {misfit}"])

    def _vehicle(self, name: Text) -> Table:
        if name not in self._definitions:
            remedy = f"{suggest(name, self._definitions)} For your own, see 'lineside parts vehicle'."
            raise InputError(name.where, f"there is no vehicle '{name}'", remedy)
        if name not in self._resolved:
            self._resolved[name] = None
            # A train may share its name with a vehicle, as in "wagon: {vehicles: [wagon]}".
            table = self._overrides.apply(name, self._definitions[name], unique=False)
            parent, scale, own = _parent_scale_and_own(table)
            inherited = self._vehicle(Text(str(parent["like"]), parent["like"].where)) if parent else Table(table.where)
            if parent:
                self.made_from.setdefault(name, []).append(str(parent["like"]))
            if scale:
                inherited = shrunk(inherited, scale["scale"], own.get("mass"))
            made_to = scale.get("scale") or (self._scales.get(str(parent["like"])) if parent else None)
            if made_to and "width" not in own:
                self._scales[name] = made_to
            self._resolved[name] = Table(table.where, (inherited | own).items()) if inherited else own
        resolved = self._resolved[name]
        if resolved is None:
            raise InputError(name.where, f"'{name}' is defined in terms of itself", "Give the new one another name.")
        return resolved
