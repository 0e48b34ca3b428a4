"""Turns railtoolkit rolling-stock and running-path files into a scenario, by TrainRuns.jl's conventions."""

import io
import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import ConfigDict, Field
from ruamel.yaml import YAML

from lineside.world.core.errors import InputError, suggest
from lineside.world.core.units import GRAVITY
from lineside.world.schema.document import Items, Node, Table, as_table, read_document
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting
from lineside.world.schema.vehicles import MAX_CARS, MAX_SPEED

_HEADWIND, _REFERENCE_SPEED = 15 / 3.6, 100 / 3.6
MARK = "Imported from railtoolkit files."
_ADHESION = 0.2
_RUN_ON = 100.0
Number = Annotated[float, Field(allow_inf_nan=False)]


class _Entry(Settings):
    """Keys that do not bear on a running time are passed over."""

    model_config = ConfigDict(frozen=True)

    @classmethod
    def expand(cls, node: Node) -> Table:
        pairs = zip(cls.model_fields, node, strict=False) if isinstance(node, Items) else as_table(node).items()
        return Table(node.where, ((key, value) for key, value in pairs if key in cls.model_fields))


class _Vehicle(_Entry):
    id: Words = setting(REQUIRED, "")
    vehicle_type: Literal["traction unit", "multiple unit", "passenger", "freight"] = setting(REQUIRED, "")
    length: Number = setting(REQUIRED, "", ge=2, le=500)
    mass: Number = setting(REQUIRED, "", gt=0, le=1e4)
    load_limit: Number = setting(0, "", ge=0, le=1e4)
    mass_traction: Number | None = setting(None, "", gt=0)
    speed_limit: Number | None = setting(None, "", gt=0)
    a_braking: Number | None = setting(None, "")
    rotation_mass: Number | None = setting(None, "", ge=1, le=2)
    base_resistance: Number = setting(0, "", ge=0)
    rolling_resistance: Number = setting(0, "", ge=0)
    air_resistance: Number = setting(0, "", ge=0)
    tractive_effort: list[tuple[Number, Number]] = setting([], "")

    @property
    def powered(self) -> bool:
        return self.vehicle_type.endswith("unit")


class _Train(_Entry):
    id: Words = setting(REQUIRED, "")
    name: str = setting("", "")
    formation: list[Words] = setting(REQUIRED, "")


class _Stock(_Entry):
    trains: list[_Train] = setting([], "")
    vehicles: list[_Vehicle] = setting([], "")


class _Section(_Entry):
    position: Number = setting(REQUIRED, "")
    speed: Number | None = setting(None, "", gt=0)
    resistance: Number | None = setting(None, "")


class _Point(_Entry):
    position: Number = setting(REQUIRED, "")
    label: str = setting("", "")
    measure: Literal["front", "middle", "rear"] = setting("front", "")
    id: str = setting("", "")


class _Path(_Entry):
    id: Words = setting(REQUIRED, "")
    name: str = setting("", "")
    characteristic_sections: list[_Section] = setting(REQUIRED, "")
    points_of_interest: list[_Point] = setting([], "")


class _Paths(_Entry):
    paths: list[_Path] = setting([], "")


class Imported(NamedTuple):
    """A scenario's YAML text, and what was assumed in making it."""

    text: str
    assumptions: list[str]


def _open(path: Path, schema: str, versions: Sequence[str]) -> Table:
    document = read_document(path)
    if schema not in str(document.get("schema")):
        raise InputError(document.where, f"is not a railtoolkit {schema} file", "Give the train first, then the path.")
    if (version := document.get("schema_version", "")) not in versions:
        where = document.get("schema_version", document).where
        raise InputError(where, f"has schema version '{version}'", f"Convert it to {' or '.join(versions)}.")
    return document


def _word(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text).lstrip("-") or "unnamed"


def _resistance(vehicle: _Vehicle, passenger: bool) -> tuple[float, float, float]:
    """Davis's a, b and c."""
    tonnes = vehicle.mass if vehicle.powered else vehicle.mass + vehicle.load_limit
    weight = GRAVITY * tonnes
    air = weight * vehicle.air_resistance / _REFERENCE_SPEED**2
    wind = _HEADWIND if vehicle.powered or passenger else 0.0
    if vehicle.powered:
        driven = GRAVITY * min(vehicle.mass_traction or vehicle.mass, vehicle.mass)
        steady = driven * vehicle.base_resistance + (weight - driven) * vehicle.rolling_resistance
        per_speed = 0.0
    else:
        steady = weight * vehicle.base_resistance
        per_speed = weight * vehicle.rolling_resistance / _REFERENCE_SPEED if passenger else 0.0
    return steady + air * wind**2, per_speed + 2 * air * wind, air


def _describe(vehicle: _Vehicle, passenger: bool, turning: float, brake: float, notes: list[str]) -> dict[str, Any]:
    tonnes = vehicle.mass + vehicle.load_limit
    a, b, c = _resistance(vehicle, passenger)
    styles = {"traction unit": "electric", "multiple unit": "metro", "passenger": "coach", "freight": "wagon"}
    described: dict[str, Any] = {
        "style": styles[vehicle.vehicle_type],
        "length": f"{vehicle.length:g} m",
        "bogie_spacing": f"{0.62 * vehicle.length:.3g} m",
        "axle_spacing": f"{min(0.17 * vehicle.length, 2.4):.3g} m",
        "mass": f"{tonnes:.6g} t",
        "spring_rate": f"{25 * tonnes:.4g} kN/m",
        "coupler_rate": f"{min(150 * tonnes, 1e4):.4g} kN/m",
        "rotating_mass": f"{max(100 * turning, 0.5):.5g} %",
        "davis_a": f"{a:.6g} N",
        "davis_b": f"{b:.6g} N s/m",
        "davis_c": f"{c:.6g} N s²/m²",
        "service_brake": f"{brake:.4g} m/s²",
        "emergency_brake": f"{brake:.4g} m/s²",
        "brake_build_up": "0 s",
        "tractive_effort": "0 N",
    }
    if vehicle.powered:
        most = _ADHESION * GRAVITY * 1000 * (vehicle.mass_traction or vehicle.mass)
        if not vehicle.tractive_effort:
            notes.append(f"{vehicle.id} gives no tractive effort, so it pulls a fifth of its driven weight.")
        curve = sorted(dict(vehicle.tractive_effort or [(0.0, most)]).items())
        described["effort_curve"] = [[f"{speed:g} km/h", f"{force:.7g} N"] for speed, force in curve]
    return described


def _train(path: Path, steepest: float, notes: list[str]) -> tuple[str, float, dict[str, Any], dict[str, Any]]:
    """Its name, its length, its vehicles and its own settings."""
    stock = _Stock.read(_open(path, "rolling-stock", ["2022.05"]))
    if not stock.trains:
        raise stock.refuse("trains", "lists no train", "Add 'trains', with a formation.")
    train = stock.trains[0]
    known = {vehicle.id: vehicle for vehicle in stock.vehicles}
    if len(stock.trains) > 1:
        notes.append(f"Of {len(stock.trains)} trains, the first is taken: {train.id}.")
    for name in train.formation:
        if name not in known:
            raise InputError(name.where, f"there is no vehicle '{name}'", suggest(name, known))
    formation = [known[name] for name in train.formation]
    powered = [vehicle for vehicle in formation if vehicle.powered]
    if not powered or len(formation) > MAX_CARS:
        raise train.refuse(
            "formation", "has no powered vehicle, or too many", f"List 1 to {MAX_CARS}, with a traction unit."
        )
    passenger = any(vehicle.vehicle_type in ("passenger", "multiple unit") for vehicle in formation)
    braking = next((abs(v.a_braking) for v in powered if v.a_braking), None)
    if braking is None:
        braking = 0.375 if passenger else 0.225
        notes.append(f"No a_braking is given, so it brakes at {braking} m/s², as is usual for its kind.")
    if not all(vehicle.rotation_mass for vehicle in formation):
        notes.append("Where no rotation_mass is given, it is 1.09 for a powered vehicle and 1.06 for others.")
    effective_mass = sum(v.mass * (v.rotation_mass or (1.09 if v.powered else 1.06)) for v in formation)
    turning = effective_mass / sum(v.mass for v in formation)
    names = {
        name: f"{_word(name)}-{n}" if _word(name) != name else str(name)
        for n, name in enumerate(dict.fromkeys(train.formation), 1)
    }
    brake = 1.2 * braking + GRAVITY * steepest
    vehicles = {
        names[name]: _describe(known[name], passenger=passenger, turning=turning - 1, brake=brake, notes=notes)
        for name in names
    }
    top = min([vehicle.speed_limit for vehicle in formation if vehicle.speed_limit] + [504.0, 3.6 * MAX_SPEED])
    settings = {
        "vehicles": [{"vehicle": names[name], "count": len(list(run))} for name, run in groupby(train.formation)],
        "speed": f"{top:g} km/h",
        "start_speed": "0 km/h",
        "driver": "fastest",
        "braking": f"{braking:g} m/s²",
        "adhesion": "1",
    }
    return str(train.name or train.id), sum(vehicle.length for vehicle in formation), vehicles, settings


def _stretches(path: _Path, notes: list[str]) -> list[tuple[float, float, float]]:
    """Each section's length, speed limit and resistance."""
    sections = path.characteristic_sections
    runs = [later.position - earlier.position for earlier, later in pairwise(sections)]
    if not runs or not (min(runs) > 0 or max(runs) < 0):
        problem = "needs two or more positions that all rise, or all fall"
        raise path.refuse("characteristic_sections", problem, "Put them in the order that the train meets them.")
    if runs[0] < 0:
        notes.append("The positions fall, and the resistances are taken to be for that direction.")
    speed = 3.6 * MAX_SPEED
    resistance = 0.0
    stretches = []
    for section, run in zip(sections, runs, strict=False):
        speed = section.speed or speed
        if section.resistance is not None:
            resistance = section.resistance
        if abs(resistance) > 150:
            raise section.refuse("resistance", "is steeper than a railway can be", "Keep it within 150 per mil.")
        stretches.append((abs(run), speed, resistance))
    return stretches


def convert(train_file: Path, path_file: Path) -> Imported:
    notes = [
        "The train is fully loaded, starts from rest with its front at the path's start, and stops at its end.",
        "The path is straight, and its resistances are gradients, of which each car feels its own.",
        "Widths, heights, bogies and springs are typical ones. Adhesion sets no limit, and brakes act at once.",
    ]
    paths = _Paths.read(_open(path_file, "running-path", ["2022.05", "2024.07"]))
    if not paths.paths:
        raise paths.refuse("paths", "lists no path", "Add 'paths'.")
    path = paths.paths[0]
    if len(paths.paths) > 1:
        notes.append(f"Of {len(paths.paths)} paths, the first is taken: {path.id}.")
    stretches = _stretches(path, notes)
    name, length, vehicles, train = _train(train_file, max(-min(s[2] for s in stretches), 0.0) / 1000, notes)
    start = round(length + 10)
    whole = sum(run for run, _, _ in stretches)
    stretches = [(start, *stretches[0][1:]), *stretches, (_RUN_ON, *stretches[-1][1:])]
    devices: dict[str, Any] = {
        "end": {"type": "signal", "at": f"{start + whole:.9g} m", "offset": "2.6 m", "aspect": "danger"}
    }
    measures = {}
    first, last = (path.characteristic_sections[end].position for end in (0, -1))
    direction = 1 if last > first else -1
    behind_front = {"front": 0.0, "middle": length / 2, "rear": length}
    for number, point in enumerate(path.points_of_interest, 1):
        ahead = (point.position - first) * direction + behind_front[point.measure]
        if 0 < ahead < whole:
            post = f"{_word(point.label or point.id)}_{number}"
            devices[post] = {"type": "lamp", "at": f"{start + ahead:.9g} m", "offset": "2.6 m"}
            measures[f"{post}.time"] = {"start": "train started", "end": f"train passes {post}"}
    scenario = {
        "format": 1,
        "title": f"{name} on {path.name or path.id}",
        "about": " ".join([MARK, *notes]),
        "simulation": {"duration": "24 h", "until": {"when": "train stopped"}},
        "tracks": {
            "line": {
                "segments": [
                    {"straight": f"{run:.9g} m", "gradient": f"{slope / 10:.6g} %", "limit": f"{speed:g} km/h"}
                    for run, speed, slope in stretches
                ]
            }
        },
        "trains": {"train": {"at": f"{start} m", **train}},
        "devices": devices,
        "measures": measures,
        "report": ["train.running_time", "train.top_speed", *measures],
        "expect": [
            {
                "name": "it reaches the end",
                "tag": "service",
                "measure": "train.position",
                "min": f"{start + whole - 1:.9g} m",
            }
        ],
        "vehicles": vehicles,
    }
    writer = YAML(typ="safe", pure=True)
    writer.default_flow_style = None
    writer.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    writer.width = 116
    text = io.StringIO()
    writer.dump(scenario, text)
    return Imported(text.getvalue(), notes)
