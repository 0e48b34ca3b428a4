"""Lengths of track: ballast, sleepers and rails of the true section."""

import math
import random
from collections.abc import Sequence

import numpy as np

from lineside.assets.mesh import Mesh, box, skin, solid
from lineside.assets.rails import Rail, rail_section
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape
from lineside.world.track.chords import design_marks, in_order, rough_marks
from lineside.world.track.footing import SLEEPERS, Footing
from lineside.world.track.network import Place, Track

_SLEEPER_SPACING = 0.625
GROUND_DEPTH = 0.6
"""Below the lowest rail head, at full size."""


def rail_outline(rail: Rail) -> Array:
    """Clockwise from the left edge of the foot, as (left, up) from the middle of the head's top."""
    head, foot, height = rail.head / 2, rail.foot / 2, rail.height
    half = [(foot, -height), (foot, -0.93 * height), (0.23 * head, -0.8 * height), (0.23 * head, -0.33 * height)]
    half += [(head, -0.24 * height), (head, -0.07 * height), (0.65 * head, 0.0)]
    return np.array(half + [(-left, up) for left, up in reversed(half)])


def rail_blocks(rail: Rail) -> list[Array]:
    """`rail_outline` as three convex outlines: the foot, the web and the head."""
    outline = rail_outline(rail)
    return [outline[rows] for rows in ([0, 1, 2, 11, 12, 13], [2, 3, 10, 11], [3, 4, 5, 6, 7, 8, 9, 10])]


def sleeper_shapes(gauge: float, rail: Rail, unit: float) -> list[Shape]:
    """A sleeper and the plates under its two rails, from the centre line at rail level."""
    top = -rail.height
    timber = Shape("box", (0.25 * unit, gauge + 1.05 * unit, 0.08 * unit), (0, 0, top - 0.04 * unit), "#5f4b3a")
    plate = 0.15 * unit, rail.foot * 1.9, 0.03 * unit
    return [timber, *(Shape("box", plate, (0, side * (gauge + rail.head) / 2, top), "#3a3532") for side in (1, -1))]


def _stations(track: Track, start: float, end: float, unit: float, far: bool) -> list[float]:
    """Distances along the track at which a length of it is given a cross-section."""
    pieces = track.alignment.pieces_between(start, end)
    bend = max(piece.sharpest + abs(piece.gradient_change) for piece in pieces)
    sag = (0.02 if far else 0.002) * unit
    count = min(math.ceil((end - start) * math.sqrt(bend / (8 * sag))), 80) + 2
    marks = set(np.linspace(start, end, count).tolist())
    if not track.plain:
        marks |= design_marks(track, start, end, track.gauge, sag)
        marks |= rough_marks(track, start, end, SLEEPERS, [(side * track.gauge / 2, 0.0) for side in (1, -1)], sag / 4)
    return in_order(marks)


def _swept(outline: Array, poses: Sequence[Pose], origin: Array, left: float = 0.0, down: float = 0.0) -> list[Array]:
    points = np.column_stack((np.zeros(len(outline)), outline[:, 0] + left, outline[:, 1] - down))
    return [pose.position - origin + points @ pose.rotation.T for pose in poses]


def track_mesh(track: Track, start: float, end: float, unit: float, ground: float, sink: float, far: bool) -> Mesh:
    """The real rails and their ballast, relative to the designed centre line at `start`. `unit` is a full-size metre.

    `sink` lowers the ballast a little, so that where two tracks overlap no surfaces coincide. From `far`, a rail is
    a plain bar and a curve has fewer sides.
    """
    gauge, rail = track.gauge, rail_section(track.rail, 1 / unit)
    places = [Place(track, at, 1) for at in _stations(track, start, end, unit, far)]
    origin = places[0].station().pose().position
    meshes = []
    outline, middle = rail_outline(rail), (gauge + rail.head) / 2
    faces = [outline[[0, 5]], outline[[5, 8]], outline[[8, 13]]] if far else [outline[:6], outline[5:9], outline[8:]]
    for side in (1, -1):
        poses = [Footing(rail=side).pose(place) for place in places]
        meshes += [
            skin(_swept(face, poses, origin, side * middle, sink / 20), colour)
            for face, colour in zip(faces, ("#6b4c3a", "#c4c8ce", "#6b4c3a"), strict=True)
        ]
    # The bed's top goes with the sleepers, and its toes stay on the level ground.
    top = -rail.height - 0.04 * unit - sink
    shoulder, toe = gauge / 2 + 0.95 * unit, gauge / 2 + 1.6 * unit
    poses = [Footing(leans=False, rides=False).pose(place) for place in places]
    tops = _swept(np.array([(shoulder, top), (-shoulder, top)]), [place.pose() for place in places], origin)
    toes = _swept(np.array([(toe, -GROUND_DEPTH * unit), (-toe, -GROUND_DEPTH * unit)]), poses, origin)
    rings = [np.array([feet[0], *shoulders, feet[1]]) for feet, shoulders in zip(toes, tops, strict=True)]
    meshes.append(skin(rings, "#8b867e", grain=1.0))
    if max(pose.position[2] for pose in poses) - GROUND_DEPTH * unit > ground + 0.01 * unit:
        for edge, side in ((0, 1), (3, -1)):
            bank = []
            for ring, pose in zip(rings, poses, strict=True):
                drop = ring[edge, 2] + origin[2] - ground
                bank.append(
                    np.array([ring[edge] + side * 1.5 * drop * pose.rotation[:, 1] - (0, 0, drop), ring[edge]])[::side]
                )
            meshes.append(skin(bank, "#66804a", grain=0.4))
    return Mesh.join(meshes)


def sleepers_mesh(track: Track, start: float, end: float, unit: float, sink: float, far: bool) -> Mesh:
    """The sleepers under `track_mesh`, in the same axes."""
    timber, *plates = sleeper_shapes(track.gauge, rail_section(track.rail, 1 / unit), unit)
    parts = [box(timber.size, timber.at, timber.colour, grain=0.25)]
    if not far:
        parts += [box(plate.size, plate.at, plate.colour) for plate in plates]
    sleeper, origin = Mesh.join(parts).placed((0, 0, -sink)), track.alignment.station(start).pose().position
    spacing = _SLEEPER_SPACING * unit
    poses = [Place(track, n * spacing, 1).pose() for n in range(math.ceil(start / spacing), math.ceil(end / spacing))]
    return Mesh.join(sleeper.placed(pose.position - origin, pose.rotation) for pose in poses)


def tree_mesh(rng: random.Random, unit: float) -> Mesh:
    """Standing at the origin."""
    height = rng.uniform(5, 9) * unit
    leaves = rng.choice(["#41693a", "#4f7a3c", "#5d8445"])
    return Mesh.join(
        [
            solid("rod-z", (height / 14, height / 14, height / 2), (0, 0, height / 4), "#55412f", sides=5),
            solid("ball", (height * 0.7, height * 0.7, height * 0.72), (0, 0, height * 0.64), leaves, sides=6),
        ]
    )


def baseboard_mesh(low: Array, high: Array, top: float, height: float) -> Mesh:
    """A table under a model railway, between two corners of its plan."""
    length, width = high - low
    x, y = (low + high) / 2
    wood = "#c8a06a"
    legs = [
        box(
            (0.045, 0.045, height),
            (x + ahead * (length / 2 - 0.05), y + aside * (width / 2 - 0.05), top - height / 2 - 0.01),
            wood,
        )
        for ahead in (1, -1)
        for aside in (1, -1)
    ]
    mat = box((length - 0.03, width - 0.03, 0.004), (x, y, top - 0.002), "#6f8f4a")
    return Mesh.join([mat, box((length, width, 0.07), (x, y, top - 0.0365), wood), *legs])
