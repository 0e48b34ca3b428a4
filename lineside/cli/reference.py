"""Describes every part, from its own declarations: for `lineside parts`, the docs and the JSON Schema."""

import inspect
import re
from dataclasses import asdict, dataclass, field
from importlib import import_module
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from lineside.devices.base.part import Actor, Part
from lineside.devices.electrical.wire import Wiring
from lineside.devices.registry import PARTS, load_installed_devices
from lineside.scenario.library import catalogue, read_shipped, shipped_libraries
from lineside.simulation.driven_train import DrivenTrain
from lineside.world.core.catalogue import SCALES
from lineside.world.schema.irregularities import DefectSettings, StandardDeviations, SurveySettings
from lineside.world.schema.placement import Mounting
from lineside.world.schema.scenario import Assembly, BaselineTolerance, ScenarioFile, Timing, Wire
from lineside.world.schema.scenery import ScenerySettings
from lineside.world.schema.settings import Settings
from lineside.world.schema.show import CameraSettings, CaptionSettings, ScopeSettings, SheetSettings, Show
from lineside.world.schema.tracks import Segment, TrackSettings
from lineside.world.schema.vehicles import TrainSettings, Vehicle

_PREFACE = """\
# Parts

Every block, part and assembly that a [scenario](scenarios.md) can use. `lineside parts NAME` prints one entry, and
`lineside parts --markdown` makes this page.

A setting's source says where its default comes from: a `patent`, a `published` figure for such a part, a value
`fitted` so that the model meets a patent's figure, or one that is `assumed`.
[The glossary](glossary.md) defines other terms.
"""


class SettingEntry(NamedTuple):
    default: str
    source: str
    about: str


class Family(NamedTuple):
    """A heading of the index."""

    title: str
    about: str


_BLOCKS = Family("Blocks of a scenario", "What a file holds besides its devices.")
_USERS_DEVICES = Family("Your own devices", "Those that you have registered, or that an installed package offers.")


@dataclass
class Entry:
    """One block, part or assembly, as the reference describes it."""

    name: str
    family: Family
    about: str
    settings: dict[str, SettingEntry]
    mounted: str | None = None
    terminals: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    events: list[str] = field(default_factory=list)
    states: list[str] = field(default_factory=list)
    commands: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    measures: dict[str, str] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        """The first sentence, and any before it that only names a patent's figures."""
        first = re.match(r"(Figs?\. [^.:]*[.:] )?.*?(?=(?<!Fig)(?<!Figs)\. |\.?$)", self.about)
        return first[0] if first else ""

    def to_json(self) -> dict[str, Any]:
        document = asdict(self)
        del document["family"]
        document["settings"] = {name: entry._asdict() for name, entry in self.settings.items()}
        return document

    def markdown(self) -> str:
        lines = [f"## {self.name}", "", self.about, ""]
        if self.settings:
            lines += ["| Setting | Default | Source | Meaning |", "|---|---|---|---|"]
            lines += [f"| `{name}` | {' | '.join(entry)} |" for name, entry in self.settings.items()] + [""]
        if self.mounted:
            place = "track or a train" if self.mounted == "anywhere" else self.mounted
            lines.append(f"- **Mounted:** on a {place}, with `at`, `height` and the other settings of `mounting`")
        for title, names in (
            ("Terminals", self.terminals),
            ("Parts", self.parts),
            ("Events", self.events),
            ("States", self.states),
        ):
            if names:
                lines.append(f"- **{title}:** {', '.join(f'`{name}`' for name in names)}")
        for title, table in (("Commands", self.commands), ("Fault modes", self.faults), ("Measures", self.measures)):
            if table:
                lines += [f"- **{title}:**", *(f"  - `{name}`: {about}" for name, about in table.items())]
        return "\n".join(lines).rstrip() + "\n"


def _about(thing: object) -> str:
    return " ".join((inspect.getdoc(thing) or "").split())


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return "required"
    if info.default in (None, [], {}):
        return ""
    if isinstance(info.default, bool):
        return str(info.default).lower()
    return str(info.default)


def _settings(model: type[Settings]) -> dict[str, SettingEntry]:
    entries = {}
    for name, info in model.model_fields.items():
        choices = f" ({', '.join(get_args(info.annotation))})" if get_origin(info.annotation) is Literal else ""
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        entries[name] = SettingEntry(_default(info), str(extra.get("source", "")), f"{info.description}{choices}")
    return entries


def _family(part: type[Part[Any]]) -> Family:
    """A part's family is its folder under `devices/`. Users' devices are all made into parts in `base`."""
    match part.__module__.split("."):
        case ["lineside", "devices", folder, *_] if folder != "base":
            return Family(f"{folder.capitalize()} parts", _about(import_module(f"lineside.devices.{folder}")))
        case _:
            return _USERS_DEVICES


def _actor(name: str, family: Family, actor: type[Actor], model: type[Settings]) -> Entry:
    return Entry(
        name,
        family,
        _about(actor),
        _settings(model),
        mounted=actor.mounted if issubclass(actor, Part) else None,
        terminals=list(actor.terminals) if issubclass(actor, Part) else [],
        events=list(actor.events),
        states=[state for group in actor.state_events for state in group],
        commands={verb: command.about for verb, command in actor.commands.items()},
        faults=dict(actor.faults),
        measures={key: f"{m.about} ({m.unit})" if m.unit else m.about for key, m in actor.measures.items()},
    )


def _assembly(name: str, assembly: Assembly, library: str) -> Entry:
    return Entry(
        name,
        Family(f"Assemblies of {library}", f"Groups of wired parts. Each needs `include: [{library}]`."),
        f"{assembly.about} Needs `include: [{library}]`.",
        {
            key: SettingEntry("required" if p.default is None else str(p.default), p.source or "", p.about)
            for key, p in assembly.settings.items()
        },
        terminals=list(assembly.terminals),
        parts=[*assembly.devices, *assembly.wires],
    )


def _vehicle() -> Entry:
    names = ", ".join(f"`{name}`" for name in catalogue().vehicles)
    return Entry(
        "vehicle",
        _BLOCKS,
        f"{_about(Vehicle)} Define one under the file's own `vehicles:`. These are always there: {names}.",
        {
            "like": SettingEntry("", "", "Another vehicle, for every setting left out here"),
            "scale": SettingEntry("", "", f"Shrinks what it inherits: a number such as 87, or {', '.join(SCALES)}"),
            **_settings(Vehicle),
        },
    )


def entries() -> dict[str, Entry]:
    load_installed_devices()
    blocks: dict[str, type[Settings]] = {
        "simulation": Timing,
        "baseline": BaselineTolerance,
        "track": TrackSettings,
        "segment": Segment,
        "quality": StandardDeviations,
        "defect": DefectSettings,
        "survey": SurveySettings,
        "mounting": Mounting,
        "scenery": ScenerySettings,
        "show": Show,
        "camera": CameraSettings,
        "caption": CaptionSettings,
        "scope": ScopeSettings,
        "sheet": SheetSettings,
    }
    found = [
        *(Entry(name, _BLOCKS, _about(model), _settings(model)) for name, model in blocks.items()),
        _vehicle(),
        _actor("train", _BLOCKS, DrivenTrain, TrainSettings),
        _actor("wire", _BLOCKS, Wiring, Wire),
        *(_actor(kind, _family(part), part, part.settings_model) for kind, part in PARTS.items()),
        *(
            _assembly(str(name), assembly, library)
            for library, path in shipped_libraries().items()
            for name, assembly in read_shipped(path).assemblies.items()
        ),
    ]
    return {entry.name: entry for entry in found}


def _index(known: list[Entry]) -> str:
    """A table of the families, with a link to each of their entries."""
    links: dict[Family, list[str]] = {}
    for entry in known:
        links.setdefault(entry.family, []).append(f"[`{entry.name}`](#{entry.name.lower()})")
    families = sorted(links, key=lambda family: (family != _BLOCKS, family.title.startswith("Assemblies"), family))
    lines = ["## Index by family", "", "| Family | Holds | Entries |", "|---|---|---|"]
    lines += [f"| {family.title} | {family.about} | {', '.join(links[family])} |" for family in families]
    return "\n".join(lines) + "\n"


def manual() -> str:
    """The whole of docs/parts.md."""
    known = list(entries().values())
    return "\n".join([_PREFACE, _index(known), *(entry.markdown() for entry in known)])


class _Schemas(GenerateJsonSchema):
    # An empty block's default is a node of the document, which JSON cannot hold and editors do not need.
    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}


def json_schema() -> dict[str, Any]:
    """The file's own schema, with the blocks that are checked only after `--set` filled in."""
    load_installed_devices()
    models: list[type[Settings]] = [ScenarioFile, Timing, TrackSettings, TrainSettings, Vehicle, Mounting, Wire]
    models += dict.fromkeys(part.settings_model for part in PARTS.values())
    definitions = models_json_schema([(model, "validation") for model in models], schema_generator=_Schemas)[1]["$defs"]

    def block(*blocks: type[Settings], **extra: Any) -> dict[str, Any]:
        parts = [definitions[model.__name__] for model in blocks]
        return {
            "type": "object",
            "properties": {key: value for part in parts for key, value in part["properties"].items()} | extra,
            "required": [key for part in parts for key in part.get("required", [])],
            "additionalProperties": False,
        }

    text = {"type": "string"}
    by_type = [
        {"if": {"properties": {"type": {"const": kind}}}, "then": block(Mounting, part.settings_model, type=text)}
        for kind, part in PARTS.items()
    ]
    root: dict[str, Any] = definitions.pop("ScenarioFile")
    root["properties"]["simulation"] = block(Timing)
    for key, entry in {
        "tracks": block(TrackSettings),
        "trains": block(TrainSettings, Vehicle),
        "vehicles": block(Vehicle, like=text, scale={"type": ["string", "number"]}),
        "devices": {"type": "object", "required": ["type"], "allOf": by_type},
        "wires": {"anyOf": [{"type": "array", "items": text}, block(Wire)]},
    }.items():
        root["properties"][key]["additionalProperties"] = entry
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, "$defs": definitions}
