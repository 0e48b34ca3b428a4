"""The solids of a track: its rails and sleepers, and the rails that cross a train's way at points."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from lineside.assets.along_track import along_track, rectangle
from lineside.assets.rails import rail_section
from lineside.assets.track_meshes import rail_blocks, sleeper_shapes
from lineside.physics.solids.frames import Fixed
from lineside.physics.solids.solid import Geometry, Solid
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape, prism
from lineside.world.track.alignment import Alignment, Piece, Station
from lineside.world.track.footing import Footing
from lineside.world.track.network import Network, Place, Track

_STRETCH = 4.0
"""Metres at full size: the length of crossing rail in one solid."""
_RUST = "#6b4c3a"
_SPREAD = 2.8
"""Metres at full size between two centre lines, within which one track's rails may be under the other's trains."""


def rail_shapes(place: Place, span: tuple[float, float], scale: float, own: Pose | None = None) -> list[Shape]:
    """Both real rails over a span ahead of a place, in the axes `own` or else those of its station."""
    rail = rail_section(place.track.rail, scale)
    middle = (place.track.gauge + rail.head) / 2
    own = own or place.station().pose()
    shapes = []
    for side in (1, -1):
        footing = Footing(rail=side * place.direction)
        for block in rail_blocks(rail):
            shapes += along_track(
                place, own, span, list(np.add(block, (side * middle, 0.0))), _RUST, scale, footing=footing
            )
    return shapes


@lru_cache(maxsize=64)
def plain_track(
    gauge: float, rail: str, curvature: float, reach: float, scale: float, roll: float = 0.0
) -> tuple[Solid, Solid]:
    """The rails and the sleepers of level track that runs for `reach` metres each way from the origin.

    The sleepers are one unbroken strip, as they are to anything that moves along them.
    """
    origin = Piece(0.0, 0.0, Station(0.0, 0.0, 0.0, 0.0, 0.0, roll), curvature, 0.0, None).station(-reach)
    alignment = Alignment([Piece(0.0, 2 * reach, origin, curvature, 0.0, None)])
    place = Place(Track("", alignment, gauge, rail), reach, 1)
    span = -reach, reach
    sleepers = []
    for shape in sleeper_shapes(gauge, rail_section(rail, scale), 1 / scale):
        outline = rectangle(*shape.at[1:], *shape.size[1:])
        sleepers += along_track(place, Pose(), span, outline, shape.colour, scale)
    frame = Fixed(Pose())
    return (
        Solid("a rail", "rail", Geometry(rail_shapes(place, span, scale, Pose())), frame),
        Solid("a sleeper", "sleeper", Geometry(sleepers), frame),
    )


@lru_cache(maxsize=64)
def half_track(gauge: float, rail: str, side: int, reach: float, scale: float) -> tuple[Solid, Solid]:
    """One straight rail and its half of the sleepers, about the middle of the rail's top. `side` is 1 for the left."""
    section = rail_section(rail, scale)
    timber, plate, _ = sleeper_shapes(gauge, section, 1 / scale)
    middle = plate.at[1]
    # The halves overlap, so that no gap opens where the gauge is wide.
    inner, outer = -1.05 * middle, timber.size[1] / 2 - middle
    strips = [
        rectangle(side * (inner + outer) / 2, timber.at[2], outer - inner, timber.size[2]),
        rectangle(0.0, plate.at[2], *plate.size[1:]),
    ]

    def drawn_out(outlines: Sequence[ArrayLike]) -> Geometry:
        ends = [[np.insert(outline, 0, x, axis=1) for x in (-reach, reach)] for outline in outlines]
        return Geometry([prism(near, far, _RUST) for near, far in ends])

    frame = Fixed(Pose())
    return Solid("a rail", "rail", drawn_out(rail_blocks(section)), frame), Solid(
        "a sleeper", "sleeper", drawn_out(strips), frame
    )


def crossing_rails(network: Network) -> list[Solid]:
    """Each length of rail that lies within another track's width, as at points and on a diamond crossing."""
    if len(network.tracks) < 2:
        return []
    from scipy.spatial import KDTree

    scale = network.scale
    places = []
    for track in network.tracks.values():
        count = math.ceil(track.length * scale / _STRETCH)
        places += [(Place(track, track.length * (n + 0.5) / count, 1), track.length / count) for n in range(count)]
    stations = np.array([place.station() for place, _ in places])
    pairs = KDTree(stations[:, :3]).query_pairs(math.hypot(_SPREAD, _STRETCH / 2) / scale, output_type="ndarray")
    near = set()
    for first, second in pairs.tolist():
        if places[first][0].track is not places[second][0].track:
            x, y, _ = stations[second, :3] - stations[first, :3]
            heading = stations[first, 3]
            if abs(y * math.cos(heading) - x * math.sin(heading)) < _SPREAD / scale:
                near |= {first, second}
    solids = []
    for index in sorted(near):
        place, length = places[index]
        geometry = Geometry(rail_shapes(place, (-length / 2, length / 2), scale))
        solids.append(Solid(f"a rail of {place.track.name}", "rail", geometry, Fixed(place.station().pose())))
    return solids
