"""A scene as a recording stores it. docs/recordings.md describes each key.

Every key is spelt out here, so that renaming a class or a field cannot change the stored format. The readers raise
KeyError, TypeError or ValueError on a document of the wrong shape.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast, get_args

from lineside.formats.track_json import read_tracks, write_tracks
from lineside.world.core.pose import Vector
from lineside.world.results.appearance import (
    Appearance,
    Envelope,
    Form,
    Glyph,
    Movement,
    Shape,
    Status,
    Strength,
    Symbol,
)
from lineside.world.results.events import EventPattern
from lineside.world.results.scene import (
    Anchor,
    Camera,
    Caption,
    CarView,
    PartView,
    Scene,
    Scope,
    Sheet,
    SheetSpot,
)
from lineside.world.results.scenery import Feature
from lineside.world.schema.members import BODY, Member, MemberKind
from lineside.world.schema.scenery import SceneryKind

Json = dict[str, Any]
_T = TypeVar("_T")


def write_scene(scene: Scene) -> Json:
    return {
        "title": scene.title,
        "scale": scene.scale,
        "tracks": write_tracks(scene.tracks),
        "cars": {name: _write_car(car) for name, car in scene.cars.items()},
        "anchors": {name: _write_anchor(anchor) for name, anchor in scene.anchors.items()},
        "parts": {name: _write_part(part) for name, part in scene.parts.items()},
        "settings": scene.settings,
        "wires": scene.wires,
        "branches": scene.branches,
        "cameras": {name: _write_camera(camera) for name, camera in scene.cameras.items()},
        "captions": [_write_caption(caption) for caption in scene.captions],
        "scopes": [_write_scope(scope) for scope in scene.scopes],
        "gaps": scene.gaps,
        "controls": scene.controls,
        "sheets": {name: _write_sheet(sheet) for name, sheet in scene.sheets.items()},
        **({"scenery": {name: _write_feature(each) for name, each in scene.scenery.items()}} if scene.scenery else {}),
    }


def read_scene(data: Json) -> Scene:
    return Scene(
        title=_text(data["title"]),
        scale=float(data["scale"]),
        tracks=read_tracks(data["tracks"]),
        cars=_by_name(data["cars"], _read_car),
        anchors=_by_name(data["anchors"], _read_anchor),
        parts=_by_name(data["parts"], _read_part),
        settings=_by_name(data["settings"], lambda fields: _by_name(fields, _text)),
        wires=_by_name(data["wires"], _texts),
        branches=_by_name(data["branches"], _pair),
        cameras=_by_name(data["cameras"], _read_camera),
        captions=[_read_caption(caption) for caption in data["captions"]],
        scopes=[_read_scope(scope) for scope in data["scopes"]],
        gaps=[_pair(gap) for gap in data["gaps"]],
        controls=_by_name(data["controls"], _text),
        sheets=_by_name(data["sheets"], _read_sheet),
        scenery=_by_name(data.get("scenery", {}), lambda feature: _read_feature(feature, data["tracks"])),
    )


def _write_feature(feature: Feature) -> Json:
    return {
        "kind": feature.kind,
        "track": feature.track,
        "start": feature.start,
        "end": feature.end,
        "offset": feature.offset,
        "width": feature.width,
        "height": feature.height,
        "name": feature.name,
        "closed_by": feature.closed_by,
    }


def _read_feature(data: Json, tracks: Json) -> Feature:
    return Feature(
        kind=cast(SceneryKind, _choice(data["kind"], get_args(SceneryKind))),
        track=_choice(data["track"], tuple(tracks)),
        start=float(data["start"]),
        end=float(data["end"]),
        offset=float(data["offset"]),
        width=float(data["width"]),
        height=float(data["height"]),
        name=_text(data["name"]),
        closed_by=tuple(_texts(data["closed_by"])),
    )


def _write_car(car: CarView) -> Json:
    return {"train": car.train, "gauge": car.gauge, "vehicle": car.vehicle}


def _read_car(data: Json) -> CarView:
    return CarView(train=_text(data["train"]), gauge=float(data["gauge"]), vehicle=dict(data["vehicle"]))


def _write_anchor(anchor: Anchor) -> Json:
    return {
        "car": anchor.car,
        "position": anchor.position,
        "rotation": anchor.rotation,
        **({} if anchor.member == BODY else {"member": [anchor.member.kind, anchor.member.number]}),
    }


def _read_anchor(data: Json) -> Anchor:
    kind, number = data.get("member", BODY)
    return Anchor(
        car=_optional(data["car"], _text),
        position=_vector(data["position"]),
        rotation=_rows(data["rotation"]),
        member=Member(cast(MemberKind, _choice(kind, get_args(MemberKind))), int(number)),
    )


def _write_part(part: PartView) -> Json:
    return {
        "kind": part.kind,
        "label": part.label,
        "look": _write_appearance(part.appearance),
        "commands": part.commands,
        "faults": part.faults,
    }


def _read_part(data: Json) -> PartView:
    return PartView(
        kind=_text(data["kind"]),
        label=_optional(data["label"], _text),
        appearance=_read_appearance(data["look"]),
        commands=_texts(data["commands"]),
        faults=_texts(data["faults"]),
    )


def _write_appearance(appearance: Appearance) -> Json:
    return {
        "shapes": [_write_shape(shape) for shape in appearance.shapes],
        "symbols": [_write_symbol(symbol) for symbol in appearance.symbols],
        "status": _optional(appearance.status, _write_status),
        "levels": appearance.levels,
        "envelope": _optional(appearance.envelope, _write_envelope),
        "meets": appearance.meets,
        "trail": appearance.trail,
        "pointed_at": appearance.pointed_at,
    }


def _read_appearance(data: Json) -> Appearance:
    return Appearance(
        shapes=[_read_shape(shape) for shape in data["shapes"]],
        symbols=[_read_symbol(symbol) for symbol in data["symbols"]],
        status=_optional(data["status"], _read_status),
        levels=_by_name(data["levels"], float),
        envelope=_optional(data["envelope"], _read_envelope),
        meets=_by_name(data["meets"], float),
        trail=_optional(data["trail"], _text),
        pointed_at=_optional(data["pointed_at"], _vector),
    )


def _write_shape(shape: Shape) -> Json:
    return {
        "form": shape.form,
        "size": shape.size,
        "at": shape.at,
        "colour": shape.colour,
        "opacity": shape.opacity,
        "glow": shape.glow,
        "glow_colour": shape.glow_colour,
        "movement": _optional(shape.movement, _write_movement),
        "corners": shape.corners,
        "turn": shape.turn,
        **({} if shape.solid else {"solid": False}),
        **({"role": shape.role} if shape.role else {}),
        **({"touches": shape.touches} if shape.touches else {}),
        **({"convex": True} if shape.convex else {}),
    }


def _read_shape(data: Json) -> Shape:
    return Shape(
        form=cast(Form, _choice(data["form"], get_args(Form))),
        size=_vector(data["size"]),
        at=_vector(data["at"]),
        colour=_text(data["colour"]),
        opacity=float(data["opacity"]),
        glow=_optional(data["glow"], _text),
        glow_colour=_text(data["glow_colour"]),
        movement=_optional(data["movement"], _read_movement),
        corners=_numbers(data["corners"]),
        solid=bool(data.get("solid", True)),
        role=_text(data.get("role", "")),
        touches=tuple(_text(role) for role in data.get("touches", ())),
        convex=bool(data.get("convex", False)),
        turn=_vector(data["turn"]),
    )


def _write_movement(movement: Movement) -> Json:
    return {
        "trace": movement.trace,
        "slide": movement.slide,
        "turn": movement.turn,
        "pivot": movement.pivot,
        "level": movement.level,
    }


def _read_movement(data: Json) -> Movement:
    return Movement(
        trace=_text(data["trace"]),
        slide=_vector(data["slide"]),
        turn=_vector(data["turn"]),
        pivot=_vector(data["pivot"]),
        level=bool(data["level"]),
    )


def _write_symbol(symbol: Symbol) -> Json:
    return {"name": symbol.name, "glyph": symbol.glyph, "pins": symbol.pins, "states": symbol.states}


def _read_symbol(data: Json) -> Symbol:
    return Symbol(
        name=_text(data["name"]),
        glyph=cast(Glyph, _choice(data["glyph"], get_args(Glyph))),
        pins=_texts(data["pins"]),
        states=_texts(data["states"]),
    )


def _write_status(status: Status) -> Json:
    return {"trace": status.trace, "off": status.off, "on": status.on, "colour": status.colour, "in_cab": status.in_cab}


def _read_status(data: Json) -> Status:
    return Status(
        trace=_text(data["trace"]),
        off=_text(data["off"]),
        on=_text(data["on"]),
        colour=_text(data["colour"]),
        in_cab=bool(data["in_cab"]),
    )


def _write_envelope(envelope: Envelope) -> Json:
    return {
        "position": envelope.position,
        "rotation": envelope.rotation,
        "level": envelope.level,
        "strengths": [{"trace": each.trace, "gain": each.gain, "limit": each.limit} for each in envelope.strengths],
        "along": envelope.along,
        "up": envelope.up,
        "sheet": envelope.sheet,
        "rays": envelope.rays,
        "radii": envelope.radii,
        "dome": envelope.dome,
    }


def _read_envelope(data: Json) -> Envelope:
    return Envelope(
        position=_vector(data["position"]),
        rotation=_rows(data["rotation"]),
        level=float(data["level"]),
        strengths=[
            Strength(trace=_text(each["trace"]), gain=float(each["gain"]), limit=float(each["limit"]))
            for each in data["strengths"]
        ],
        along=_numbers(data["along"]),
        up=_numbers(data["up"]),
        sheet=_rows(data["sheet"]),
        rays=[[_vector(ray) for ray in ring] for ring in data["rays"]],
        radii=_numbers(data["radii"]),
        dome=_rows(data["dome"]),
    )


def _write_camera(camera: Camera) -> Json:
    return {
        "look_at": camera.look_at,
        "distance": camera.distance,
        "bearing": camera.bearing,
        "elevation": camera.elevation,
        "shift": camera.shift,
        "lens": camera.lens,
        "close_up": camera.close_up,
        "cutaway": camera.cutaway,
        "see_through": camera.see_through,
    }


def _read_camera(data: Json) -> Camera:
    return Camera(
        look_at=_text(data["look_at"]),
        distance=float(data["distance"]),
        bearing=float(data["bearing"]),
        elevation=float(data["elevation"]),
        shift=_vector(data["shift"]),
        lens=float(data["lens"]),
        close_up=bool(data["close_up"]),
        cutaway=_optional(data["cutaway"], float),
        see_through=bool(data["see_through"]),
    )


def _write_caption(caption: Caption) -> Json:
    patterns = [[pattern.source, pattern.kind, pattern.detail] for pattern in caption.patterns]
    inset = {"inset": caption.inset} if caption.inset else {}
    return {"text": caption.text, "cues": patterns, "camera": caption.camera, "sheets": caption.sheets, **inset}


def _read_caption(data: Json) -> Caption:
    return Caption(
        text=_text(data["text"]),
        patterns=[
            EventPattern(source=source, kind=kind, detail=detail) for source, kind, detail in map(_texts, data["cues"])
        ],
        camera=_optional(data["camera"], _text),
        sheets=_texts(data["sheets"]),
        inset=_optional(data.get("inset"), _text),
    )


def _write_scope(scope: Scope) -> Json:
    return {"title": scope.title, "traces": scope.traces, "whole_run": scope.whole_run}


def _read_scope(data: Json) -> Scope:
    return Scope(title=_text(data["title"]), traces=_by_name(data["traces"], _text), whole_run=bool(data["whole_run"]))


def _write_sheet(sheet: Sheet) -> Json:
    return {
        "title": sheet.title,
        "symbols": {name: _write_spot(spot) for name, spot in sheet.symbols.items()},
        "ports": {name: _write_spot(spot) for name, spot in sheet.ports.items()},
    }


def _read_sheet(data: Json) -> Sheet:
    return Sheet(
        title=_text(data["title"]),
        symbols=_by_name(data["symbols"], _read_spot),
        ports=_by_name(data["ports"], _read_spot),
    )


def _write_spot(spot: SheetSpot) -> Json:
    return {"x": spot.x, "y": spot.y, "direction": spot.direction, "label": spot.label}


def _read_spot(data: Json) -> SheetSpot:
    return SheetSpot(
        x=int(data["x"]), y=int(data["y"]), direction=_text(data["direction"]), label=_optional(data["label"], _text)
    )


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{value!r} is not text")
    return value


def _choice(value: object, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise ValueError(f"{value!r} is not one of {choices}")
    return _text(value)


def _texts(values: Iterable[object]) -> list[str]:
    return [_text(value) for value in values]


def _pair(values: Iterable[object]) -> tuple[str, str]:
    first, second = _texts(values)
    return first, second


def _numbers(values: Iterable[float]) -> list[float]:
    return [float(value) for value in values]


def _vector(values: Iterable[float]) -> Vector:
    x, y, z = _numbers(values)
    return x, y, z


def _rows(rows: Iterable[Iterable[float]]) -> list[list[float]]:
    return [_numbers(row) for row in rows]


def _optional(value: Any, convert: Callable[[Any], _T]) -> _T | None:
    return None if value is None else convert(value)


def _by_name(entries: Json, read: Callable[[Any], _T]) -> dict[str, _T]:
    return {name: read(entry) for name, entry in dict(entries).items()}
