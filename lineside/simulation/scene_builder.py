"""Describes a built case for the viewer."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from lineside.devices.base.part import Actor
from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.mounts import Mount
from lineside.scenario.loader import Plan
from lineside.simulation.builder import fit
from lineside.simulation.resolver import Resolver
from lineside.simulation.site import Site
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.pose import Pose, vector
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
    TrackView,
)
from lineside.world.schema.document import Text
from lineside.world.schema.show import SheetSettings

BUILT_IN_CAMERAS = ("overview", "follow", "cab")


def _known(name: Text, kind: str, names: Collection[str]) -> str:
    if name not in names:
        raise InputError(name.where, f"there is no {kind} '{name}'", suggest(name, names))
    return str(name)


def build_scene(plan: Plan, site: Site, actors: Mapping[str, Actor], resolver: Resolver) -> Scene:
    """Checks the scenario's `show` block on the way. Envelopes, which take time, are added by `with_envelopes`."""
    show = plan.file.show
    labels = {device.name: device.label for device in plan.devices}
    parts = {
        name: PartView(
            kind=actor.kind,
            label=labels.get(name),
            appearance=actor.appearance(),
            commands=list(actor.commands),
            faults=list(actor.fault_modes()),
        )
        for name, actor in actors.items()
    }
    anchors = _anchors(plan, site)
    symbols = {symbol.name for part in parts.values() for symbol in part.appearance.symbols}
    hints = [
        *((str(name), "", sheet) for name, sheet in show.sheets.items()),
        *((name, f"{name}.", sheet) for name, sheet in plan.sheets.items()),
    ]
    sheets = {name: _sheet(sheet, prefix, symbols, plan.terminals) for name, prefix, sheet in hints}
    cameras = {
        str(name): Camera(
            look_at=_known(camera.look_at, "mounted device or train", anchors),
            distance=camera.distance,
            bearing=camera.bearing,
            elevation=camera.elevation,
            shift=(camera.ahead, camera.offset, camera.height),
            lens=camera.lens,
            close_up=camera.close_up,
            cutaway=camera.cutaway,
            see_through=camera.close_up if camera.see_through is None else camera.see_through,
        )
        for name, camera in plan.cameras.items()
    }
    views = [*cameras, *BUILT_IN_CAMERAS, *anchors]
    captions = [
        Caption(
            text=caption.text,
            patterns=[resolver.pattern(text) for text in caption.when],
            camera=_known(caption.camera, "camera", views) if caption.camera else None,
            inset=_known(caption.inset, "camera", views) if caption.inset else None,
            sheets=[_known(name, "sheet", sheets) for name in caption.sheets],
        )
        for caption in plan.captions
    ]
    scopes = [
        Scope(
            title=scope.title,
            traces={_known(n, "trace", site.traces.names): legend for n, legend in scope.traces.items()},
            whole_run=scope.whole_run,
        )
        for scope in plan.scopes
    ]
    written = plan.inputs.as_written()
    settable = [f"{name}.{field}" for name, fields in written.items() for field in fields]
    for control in show.controls:
        if " " in control:
            resolver.command(control)
        else:
            _known(control, "setting", settable)
    return Scene(
        title=plan.title,
        scale=site.network.scale,
        tracks={
            name: TrackView(gauge=t.gauge, rail=str(t.rail), pieces=t.alignment.pieces, irregularity=t.irregularity)
            for name, t in site.network.tracks.items()
        },
        cars={
            car.name: CarView(train=name, gauge=car.wheelsets[0].place.track.gauge, vehicle=car.vehicle.model_dump())
            for name, train in site.trains.items()
            for car in train.cars
        },
        anchors=anchors,
        parts=parts,
        settings=written,
        wires={wire.name: wire.terminals for wire in plan.wires},
        branches={b.name: (b.a, b.b) for b in chain.from_iterable(island.branches for island in site.circuit.islands)},
        cameras=cameras,
        captions=captions,
        scopes=scopes,
        gaps=[
            (_known(low, "mounted device", anchors), _known(high, "mounted device", anchors)) for low, high in show.gaps
        ],
        controls={str(control): label for control, label in show.controls.items()},
        sheets=sheets,
    )


def with_envelopes(scene: Scene, actors: Mapping[str, Actor]) -> Scene:
    """Returns the scene with each magnet's pull-in envelope added."""
    parts = {
        name: replace(part, appearance=replace(part.appearance, envelope=actors[name].envelope()))
        for name, part in scene.parts.items()
    }
    return replace(scene, parts=parts)


def _anchor(mount: Mount) -> Anchor:
    car, pose = car_of(mount), mount.pose
    return Anchor(car.name if car else None, vector(pose.position), pose.rotation.tolist(), mount.member)


def _anchors(plan: Plan, site: Site) -> dict[str, Anchor]:
    aside = {device.name for device in plan.devices if device.part.stands_aside}
    mounts = {
        name: fit(placement, site, name in aside).mount
        for name, placement in plan.placements.items()
        if placement.located
    }
    anchors = {name: _anchor(mount) for name, mount in mounts.items()}
    for name, train in site.trains.items():
        way = train.controls.direction
        car = train.cars[0 if way > 0 else -1]
        axle = way * (car.vehicle.bogie_spacing / 2 + car.vehicle.axle_offsets[0]), 0.0, -car.vehicle.centre_of_mass
        anchors[name] = _anchor(Mount(Pose(), train.cars[0]))
        anchors[f"{name}.leading_axle"] = _anchor(Mount(Pose(np.array(axle)), car))
    return anchors


def _sheet(hints: SheetSettings, prefix: str, symbols: Collection[str], terminals: Mapping[str, str]) -> Sheet:
    sheet = Sheet(hints.title, symbols={}, ports={})
    taken: set[tuple[int, int]] = set()
    for name, spot in hints.place.items():
        full_name = f"{prefix}{name}"
        if (spot.x, spot.y) in taken:
            raise spot.refuse("", "is on top of another symbol", "Move one of them.")
        taken.add((spot.x, spot.y))
        if full_name in symbols:
            sheet.symbols[full_name] = SheetSpot(spot.x, spot.y, spot.direction, spot.label)
        elif full_name in terminals:
            sheet.ports[terminals[full_name]] = SheetSpot(spot.x, spot.y, spot.direction, spot.label or str(name))
        else:
            known = [other.removeprefix(prefix) for other in (*symbols, *terminals) if other.startswith(prefix)]
            raise InputError(name.where, f"there is no symbol or terminal '{name}'", suggest(name, sorted(known)))
    return sheet
