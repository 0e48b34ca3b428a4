"""Turns railtoolkit rolling-stock and running-path files into a scenario, by TrainRuns.jl's conventions."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML

from lineside.formats.railtoolkit_entries import PathEntry, PathFile, StockFile, TrainEntry, VehicleEntry, open_file
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.overwriting import checksum, stored_text
from lineside.world.core.units import GRAVITY
from lineside.world.schema.vehicles import MAX_CARS, MAX_SPEED

_HEADWIND, _REFERENCE_SPEED = 15 / 3.6, 100 / 3.6
_MARK = "Imported from railtoolkit files."
_ADHESION = 0.2
_RUN_ON = 100.0
_ROUNDING = 1e-6
_STANDS_SHORT = 0.15
"""Metres: the train comes to rest within this distance of the path's end."""
_SEAL = "# Checksum, by which 'lineside import' tells that this file has not been edited: "


class Imported(NamedTuple):
    """A scenario's YAML text, and what was assumed in making it."""

    text: str
    assumptions: list[str]
    unsealed: str
    """The text that release 0.1 makes of the same files, which has no checksum and no points at the path's ends."""

    def can_replace(self, path: Path) -> bool:
        """Whether the file is an import that has not been edited since."""
        text = stored_text(path)
        body, _, stored = text.rpartition(_SEAL)
        return stored.strip() == checksum(body) or text == self.unsealed


def _word(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text).lstrip("-") or "unnamed"


def _resistance(vehicle: VehicleEntry, passenger: bool) -> tuple[float, float, float]:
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


def _describe(vehicle: VehicleEntry, passenger: bool, turning: float, brake: float, notes: list[str]) -> dict[str, Any]:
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


def _formation(files: Sequence[Path], notes: list[str]) -> tuple[str, list[VehicleEntry]]:
    """The train's name, and its vehicles from the front."""
    stocks = [StockFile.read(open_file(file, "rolling-stock", ["2022.05"])) for file in files]
    trains = [train for stock in stocks for train in stock.trains]
    listed = [vehicle for stock in stocks for vehicle in stock.vehicles]
    known: dict[str, VehicleEntry] = {}
    for vehicle in listed:
        first = known.setdefault(vehicle.id, vehicle)
        if dict(first) != dict(vehicle):
            problem = f"'{vehicle.id}' is also the id of a different vehicle, at {first.where('id')}"
            raise vehicle.refuse("id", problem, "Give each its own id.")
    if len(trains) > 1:
        notes.append(f"Of {len(trains)} trains, the first is taken: {trains[0].id}.")
    if trains:
        name, formation = str(trains[0].name or trains[0].id), _vehicles_of(trains[0], known)
        where = trains[0].where("formation")
    else:
        name, formation = " + ".join(known), listed
        where = stocks[0].where("vehicles")
        notes.append(f"No train is given, so it is the vehicles as listed: {', '.join(v.id for v in listed)}.")
    if not any(vehicle.powered for vehicle in formation):
        raise InputError(where, "has no powered vehicle", "Add a traction unit or a multiple unit to the train.")
    if len(formation) > MAX_CARS:
        raise InputError(where, f"makes a train of {len(formation)} vehicles", f"List {MAX_CARS} at most.")
    return name, formation


def _vehicles_of(train: TrainEntry, known: dict[str, VehicleEntry]) -> list[VehicleEntry]:
    for name in train.formation:
        if name not in known:
            remedy = f"{suggest(name, known)} If it is in another file, name that too, before the path."
            raise InputError(name.where, f"there is no vehicle '{name}'", remedy)
    return [known[name] for name in train.formation]


def _train(formation: list[VehicleEntry], steepest: float, notes: list[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its vehicles and its own settings."""
    known = {vehicle.id: vehicle for vehicle in formation}
    powered = [vehicle for vehicle in formation if vehicle.powered]
    passenger = any(vehicle.vehicle_type in ("passenger", "multiple unit") for vehicle in formation)
    braking = next((abs(v.a_braking) for v in powered if v.a_braking), None)
    if braking is None:
        braking = 0.375 if passenger else 0.225
        notes.append(f"No a_braking is given, so it brakes at {braking} m/s², as is usual for its kind.")
    if not all(vehicle.rotation_mass for vehicle in formation):
        notes.append("Where no rotation_mass is given, it is 1.09 for a powered vehicle and 1.06 for others.")
    effective_mass = sum(v.mass * (v.rotation_mass or (1.09 if v.powered else 1.06)) for v in formation)
    turning = effective_mass / sum(v.mass for v in formation)
    names = {name: f"{_word(name)}-{n}" if _word(name) != name else str(name) for n, name in enumerate(known, 1)}
    brake = 1.2 * braking + GRAVITY * steepest
    vehicles = {
        names[name]: _describe(known[name], passenger=passenger, turning=turning - 1, brake=brake, notes=notes)
        for name in names
    }
    top = min([vehicle.speed_limit for vehicle in formation if vehicle.speed_limit] + [504.0, 3.6 * MAX_SPEED])
    settings = {
        "vehicles": [
            {"vehicle": names[name], "count": len(list(run))}
            for name, run in groupby(vehicle.id for vehicle in formation)
        ],
        "speed": f"{top:g} km/h",
        "start_speed": "0 km/h",
        "driver": "fastest",
        "braking": f"{braking:g} m/s²",
        "adhesion": "1",
    }
    return vehicles, settings


def _stretches(path: PathEntry, notes: list[str]) -> list[tuple[float, float, float]]:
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


def _points(path: PathEntry, length: float) -> Iterator[tuple[str, float]]:
    """An id for each point of interest, and how far the train has run when the part to be timed is there."""
    first, last = (path.characteristic_sections[end].position for end in (0, -1))
    direction = 1 if last > first else -1
    behind_front = {"front": 0.0, "middle": length / 2, "rear": length}
    for number, point in enumerate(path.points_of_interest, 1):
        run = (point.position - first) * direction + behind_front[point.measure]
        yield f"{_word(point.label or point.id)}_{number}", run


def convert(*files: Path) -> Imported:
    """Takes one or more files of rolling stock, then the running path's."""
    with gathering_doubts() as doubts:
        imported = _convert(files[:-1], files[-1])
    return imported._replace(assumptions=[*imported.assumptions, *(f"{doubt}." for doubt in doubts)])


def _convert(stock_files: Sequence[Path], path_file: Path) -> Imported:
    notes = [
        "The train is fully loaded, starts from rest with its front at the path's start, and stops at its end.",
        "The path is straight, and its resistances are gradients, of which each car feels its own.",
        "Widths, heights, bogies and springs are typical ones. Adhesion sets no limit, and brakes act at once.",
    ]
    paths = PathFile.read(open_file(path_file, "running-path", ["2022.05", "2024.07"]))
    if not paths.paths:
        raise paths.refuse("paths", "lists no path", "Add 'paths'.")
    path = paths.paths[0]
    if len(paths.paths) > 1:
        notes.append(f"Of {len(paths.paths)} paths, the first is taken: {path.id}.")
    stretches = _stretches(path, notes)
    name, formation = _formation(stock_files, notes)
    length = sum(vehicle.length for vehicle in formation)
    vehicles, train = _train(formation, max(-min(s[2] for s in stretches), 0.0) / 1000, notes)
    start = round(length + 10)
    whole = sum(run for run, _, _ in stretches)
    stretches = [(start, *stretches[0][1:]), *stretches, (_RUN_ON, *stretches[-1][1:])]
    signal = {"type": "signal", "at": f"{start + whole:.9g} m", "offset": "2.6 m", "aspect": "danger"}
    ends = {}
    posts = {}
    left_out = []
    points = dict(_points(path, length))
    for post, run in points.items():
        if not -_ROUNDING < run < whole + _ROUNDING:
            left_out.append(f"The point {post} gets no time: the part of the train that it times does not pass there.")
            continue
        posts[post] = {"type": "lamp", "at": f"{start + run:.9g} m", "offset": "2.6 m"}
        # The train stands at each end, and so passes neither.
        if run < _ROUNDING:
            ends[post] = "train started"
        elif run > whole - _STANDS_SHORT:
            ends[post] = "train stopped"

    def timed(names: Sequence[str], events: dict[str, str]) -> dict[str, Any]:
        measures = {
            f"{post}.time": {"start": "train started", "end": events.get(post, f"train passes {post}")}
            for post in names
        }
        return {
            "devices": {"end": signal} | {post: posts[post] for post in names},
            "measures": measures,
            "report": ["train.running_time", "train.top_speed", *measures],
        }

    scenario = {
        "format": 1,
        "title": f"{name} on {path.name or path.id}",
        "about": " ".join([_MARK, *notes]),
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
        **timed(list(posts), ends),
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
    text = _yaml(scenario)
    unsealed = _yaml(scenario | timed([post for post, run in points.items() if 0 < run < whole], {}))
    return Imported(f"{text}{_SEAL}{checksum(text)}\n", [*notes, *left_out], unsealed)


def _yaml(scenario: dict[str, Any]) -> str:
    writer = YAML(typ="safe", pure=True)
    writer.default_flow_style = None
    writer.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    writer.width = 116
    text = io.StringIO()
    writer.dump(scenario, text)
    return text.getvalue()
