"""Describes every part, from its own declarations: for `lineside parts`, the docs and the JSON Schema."""

import inspect
import re
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from lineside.devices.base.part import Actor, Part
from lineside.devices.electrical.wire import Wiring
from lineside.devices.onboard.driven_train import DrivenTrain
from lineside.devices.registry import PARTS, load_installed_devices
from lineside.scenario.library import catalogue, read_shipped, shipped_libraries
from lineside.world.core.catalogue import SCALES
from lineside.world.schema.placement import Mounting
from lineside.world.schema.scenario import Assembly, BaselineTolerance, ScenarioFile, Timing, Wire
from lineside.world.schema.settings import Settings
from lineside.world.schema.show import CameraSettings, CaptionSettings, ScopeSettings, SheetSettings, Show
from lineside.world.schema.tracks import Segment, TrackSettings
from lineside.world.schema.vehicles import TrainSettings, Vehicle


class SettingEntry(NamedTuple):
    default: str
    source: str
    about: str


@dataclass
class Entry:
    name: str
    about: str
    settings: dict[str, SettingEntry]
    mounted: str | None = None
    terminals: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    events: list[str] = field(default_factory=list)
    commands: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    measures: dict[str, str] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        """The first sentence, and any before it that only names a patent's figures."""
        first = re.match(r"(Figs?\. [^.:]*[.:] )?.*?(?=(?<!Fig)(?<!Figs)\. |\.?$)", self.about)
        return first[0] if first else ""

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "settings": {name: entry._asdict() for name, entry in self.settings.items()}}

    def markdown(self) -> str:
        lines = [f"## {self.name}", "", self.about, ""]
        if self.settings:
            lines += ["| Setting | Default | Source | Meaning |", "|---|---|---|---|"]
            lines += [f"| `{name}` | {' | '.join(entry)} |" for name, entry in self.settings.items()] + [""]
        if self.mounted:
            place = "track or a train" if self.mounted == "anywhere" else self.mounted
            lines.append(f"- **Mounted:** on a {place}, with `at`, `height` and the other settings of `mounting`")
        for title, names in (("Terminals", self.terminals), ("Parts", self.parts), ("Events", self.events)):
            if names:
                lines.append(f"- **{title}:** {', '.join(f'`{name}`' for name in names)}")
        for title, table in (("Commands", self.commands), ("Fault modes", self.faults), ("Measures", self.measures)):
            if table:
                lines += [f"- **{title}:**", *(f"  - `{name}`: {about}" for name, about in table.items())]
        return "\n".join(lines).rstrip() + "\n"


def _about(thing: type) -> str:
    return " ".join((inspect.getdoc(thing) or "").split())


def _settings(model: type[Settings]) -> dict[str, SettingEntry]:
    entries = {}
    for name, info in model.model_fields.items():
        default = str(info.default).lower() if isinstance(info.default, bool) else str(info.default)
        default = "required" if info.is_required() else "" if info.default in (None, [], {}) else default
        choices = f" ({', '.join(get_args(info.annotation))})" if get_origin(info.annotation) is Literal else ""
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        entries[name] = SettingEntry(default, str(extra.get("source", "")), f"{info.description}{choices}")
    return entries


def _actor(name: str, actor: type[Actor], model: type[Settings]) -> Entry:
    return Entry(
        name,
        _about(actor),
        _settings(model),
        mounted=actor.mounted if issubclass(actor, Part) else None,
        terminals=list(actor.terminals) if issubclass(actor, Part) else [],
        events=list(actor.events),
        commands={verb: command.about for verb, command in actor.commands.items()},
        faults=dict(actor.faults),
        measures={key: f"{m.about} ({m.unit})" if m.unit else m.about for key, m in actor.measures.items()},
    )


def _assembly(name: str, assembly: Assembly, library: str) -> Entry:
    return Entry(
        name,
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
        "mounting": Mounting,
        "show": Show,
        "camera": CameraSettings,
        "caption": CaptionSettings,
        "scope": ScopeSettings,
        "sheet": SheetSettings,
    }
    found = [
        *(Entry(name, _about(model), _settings(model)) for name, model in blocks.items()),
        _vehicle(),
        _actor("train", DrivenTrain, TrainSettings),
        _actor("wire", Wiring, Wire),
        *(_actor(kind, part, part.settings_model) for kind, part in PARTS.items()),
        *(
            _assembly(str(name), assembly, library)
            for library, path in shipped_libraries().items()
            for name, assembly in read_shipped(path).assemblies.items()
        ),
    ]
    return {entry.name: entry for entry in found}


def manual() -> str:
    preface = "# Parts\n\nMade by `lineside parts --markdown`. Sources: patent, published, fitted or assumed.\n"
    return "\n".join([preface, *(entry.markdown() for entry in entries().values())])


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
