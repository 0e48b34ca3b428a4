"""Sites a scenario's scenery, and warns of any that a train could reach, since nothing can strike it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lineside.assets.mesh import CUBE
from lineside.assets.scenery import layout, roads
from lineside.assets.scenery.plot import Plot, straight_lengths
from lineside.assets.track_meshes import GROUND_DEPTH
from lineside.devices.base.part import Actor, Part
from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.vehicle.car import Car
from lineside.simulation.site import Site
from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.pose import Pose, rotation
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Shape
from lineside.world.results.scenery import Feature
from lineside.world.schema.document import Text
from lineside.world.schema.scenery import ScenerySettings
from lineside.world.track.alignment import Alignment, Piece
from lineside.world.track.survey import choose_track

_SWAY = 0.1
"""Metres at full size, kept beside and above a train for its rocking, its play and the trim on a wall."""
_GRID = 0.01
"""Metres at full size to which a reach is rounded outwards, so that a study's samples share their answer."""


class Reach(NamedTuple):
    """A band on both sides of a track that a car or one of its parts sweeps, in metres from rail level's middle."""

    train: str
    inner: float
    outer: float
    bottom: float
    top: float
    length: float
    """Of the car."""
    throw: float
    """Times a curvature, it gives how far the car's middle or ends stand out on a curve."""


_Lines = tuple[tuple[str, tuple[Piece, ...]], ...]


def site_scenery(
    scenery: Mapping[Text, ScenerySettings], site: Site, actors: Mapping[str, Actor]
) -> dict[str, Feature]:
    """What runs past its track's end is cut off there, and what starts beyond it is left out."""
    features = {str(name): _feature(settings, site, actors) for name, settings in scenery.items()}
    return {
        name: feature for name, feature in features.items() if feature.end - feature.start > 1e-3 / site.network.scale
    }


def _feature(settings: ScenerySettings, site: Site, actors: Mapping[str, Actor]) -> Feature:
    track = site.network.tracks[choose_track(settings.track, site.network.tracks, settings.where())]
    usual = layout.Sizes(*(size / site.network.scale for size in layout.USUAL[settings.type]))
    return Feature(
        kind=settings.type,
        track=track.name,
        start=settings.at,
        end=min(settings.at + (settings.length or usual.length), track.length),
        offset=usual.offset if settings.offset is None else settings.offset,
        width=settings.width or usual.width,
        height=settings.height or usual.height,
        name=settings.name,
        closed_by=tuple(_state_trace(name, actors) for name in settings.closed_by),
    )


def _state_trace(name: Text, actors: Mapping[str, Actor]) -> str:
    actor = actors.get(name)
    if isinstance(actor, Part) and (status := actor.status()):
        return status.trace
    known = [key for key, other in actors.items() if isinstance(other, Part) and other.status()]
    raise InputError(name.where, f"there is no device '{name}' that is on or off", suggest(name, known))


def scenery_warnings(
    names: Iterable[str], features: Mapping[str, Feature], site: Site, actors: Iterable[Actor]
) -> list[str]:
    """`names` are those that the scenario gives. Any train is taken to be able to run either way on any track."""
    warnings = [
        f"scenery {name} starts beyond the end of its track, and is not drawn" for name in names if name not in features
    ]
    if features and site.trains:
        lines = tuple((name, tuple(track.alignment.pieces)) for name, track in site.network.tracks.items())
        reaches = tuple(sorted(_reaches(site, actors)))
        warnings += _within_reach(tuple(features.items()), lines, reaches, site.network.scale)
    return warnings


def _reaches(site: Site, actors: Iterable[Actor]) -> set[Reach]:
    unit = 1 / site.network.scale
    trains = {car: name for name, train in site.trains.items() for car in train.cars}

    def reach(car: Car, inner: float, outer: float, bottom: float, top: float) -> Reach:
        grid, sway, vehicle = _GRID * unit, _SWAY * unit, car.vehicle
        return Reach(
            trains[car],
            inner=max(math.floor((inner - sway) / grid), 0) * grid,
            outer=math.ceil((outer + sway) / grid) * grid,
            bottom=math.floor(bottom / grid) * grid,
            top=math.ceil((top + sway) / grid) * grid,
            length=vehicle.length,
            # A chord c on a curve k leaves it by k c² / 8.
            throw=max(vehicle.bogie_spacing**2, vehicle.length**2 - vehicle.bogie_spacing**2) / 8,
        )

    bodies = {
        car: reach(
            car, 0.0, max(car.vehicle.width, car.wheelsets[0].place.track.gauge + unit) / 2, 0.0, car.vehicle.height
        )
        for car in trains
    }
    found = set(bodies.values())
    for part in actors:
        if isinstance(part, Part) and part.fitting and (car := car_of(part.mount)) and part.placed_shapes():
            seat = np.add(part.mount.member.origin(car.vehicle), (0, 0, car.vehicle.centre_of_mass))
            corners = part.mount.pose.apply(_corners(part.placed_shapes())) + seat
            (_, right, bottom), (_, left, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
            inner = 0.0 if right < 0 < left else min(abs(right), abs(left))
            band = reach(car, inner, max(left, -right), bottom, top)
            if band.outer > bodies[car].outer or band.top > bodies[car].top or band.bottom < 0:
                found.add(band)
    return found


def _corners(shapes: Sequence[Shape]) -> Array:
    """Of the box round each shape."""
    sizes, middles = np.array([(shape.size, shape.at) for shape in shapes]).transpose(1, 0, 2)[:, :, None]
    corners = CUBE * sizes
    for number, shape in enumerate(shapes):
        if any(shape.turn):
            corners[number] = corners[number] @ rotation(*shape.turn).T
    return np.asarray(corners + middles).reshape(-1, 3)


@lru_cache(maxsize=8)
def _surfaces(features: tuple[tuple[str, Feature], ...], lines: _Lines, scale: float) -> dict[str, Array]:
    """Each feature's triangles, in the world."""
    sited = layout.without_overlaps([feature for _, feature in features])
    alignments = {name: Alignment(pieces) for name, pieces in lines}
    stations = [feature for feature in sited if feature.kind == "station"]
    surfaces = {}
    for name, whole in features:
        line, triangles = alignments[whole.track], [np.empty((0, 3, 3))]
        for feature in layout.without_overlaps([whole, *stations])[: -len(stations) or None]:
            span = feature.start, feature.end
            ground = min(line.station(at).z for at in span) - GROUND_DEPTH / scale
            plot = Plot(feature, line, span, scale, ground)
            meshes = list(layout.meshes(plot, sited, trim=False).values())
            if feature.kind == "road":
                poses = roads.barrier_poses(plot, 0.0) + roads.barrier_poses(plot, roads.RAISED)
                meshes += [roads.barrier(plot).placed(pose.position, pose.rotation) for pose in poses]
            triangles += [plot.origin.apply(mesh.triangles) for mesh in meshes]
        surfaces[name] = np.concatenate(triangles)
    return surfaces


@lru_cache(maxsize=64)
def _within_reach(
    features: tuple[tuple[str, Feature], ...], lines: _Lines, reaches: tuple[Reach, ...], scale: float
) -> list[str]:
    surfaces = _surfaces(features, lines, scale)
    triangles = np.concatenate(list(surfaces.values()))
    owners = np.repeat(list(surfaces), [len(each) for each in surfaces.values()])
    lows, highs = triangles.min(axis=1), triangles.max(axis=1)
    found: dict[str, str] = {}
    for track, pieces in lines:
        for reach in reaches:
            for at, middle, half in _swept_boxes(Alignment(pieces), reach, scale):
                extent = np.abs(middle.rotation) @ half
                near = ((lows < middle.position + extent) & (highs > middle.position - extent)).all(axis=1)
                near = np.flatnonzero(near & ~np.isin(owners, list(found)) if found else near)
                if not len(near):
                    continue
                local = middle.inverse().apply(triangles[near])
                for index in np.flatnonzero(_cut_a_box(local, half)):
                    along = np.clip(local[index, :, 0].min(), -half[0], half[0])
                    place = f"{track} {format_quantity(round(at + along, 2), 'm', 6)}"
                    found.setdefault(
                        str(owners[near[index]]),
                        f"is within reach of {reach.train} at {place}, but is only drawn, so nothing can strike it. "
                        "Move it back, or make it a casing",
                    )
    return [f"scenery {name} {found[name]}" for name in surfaces if name in found]


def _swept_boxes(line: Alignment, reach: Reach, scale: float) -> Iterator[tuple[float, Pose, Array]]:
    """What a reach sweeps along a track, as boxes: the distance along it of each, its pose and its half sizes."""
    # A car's end swings out before its middle is on a curve, and a change of cant twists a straight.
    near_joints = {p.start + way * reach.length for p in line.pieces[1:] for way in (-1, 1)}
    twisted = {at for p in line.pieces if p.roll_change for at in np.linspace(p.start, p.end, 9).tolist()}
    marks = {*straight_lengths(line, 0.0, line.length, scale), *near_joints, *twisted}
    for start, end in pairwise(sorted(at for at in marks if 0 <= at <= line.length)):
        beside = line.pieces_between(start - 0.99 * reach.length, end + 0.99 * reach.length)
        throw = reach.throw * max(piece.sharpest for piece in beside)
        inner, outer = max(reach.inner - throw, 0.0), reach.outer + throw
        pose = line.station((start + end) / 2).pose()
        half = np.array([end - start, outer - inner, reach.top - reach.bottom]) / 2
        for side in (1, -1):
            middle = np.array([0.0, side * (inner + outer), reach.top + reach.bottom]) / 2
            yield (start + end) / 2, pose @ Pose(middle), half


def _cut_a_box(triangles: Array, half: Array) -> Array:
    """Which triangles meet a box about the origin: those that none of the 13 separating axes parts from it."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    crossed = np.cross(edges[:, :, None], np.eye(3)).reshape(-1, 9, 3)
    normals = np.cross(edges[:, :1], edges[:, 1:2])
    axes = np.concatenate((np.broadcast_to(np.eye(3), triangles.shape), normals, crossed), axis=1)
    along, radii = axes @ triangles.transpose(0, 2, 1), np.abs(axes) @ half
    return np.asarray(~((along.min(axis=2) > radii) | (along.max(axis=2) < -radii)).any(axis=1))
