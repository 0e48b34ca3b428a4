"""Divides scenery into lengths, and makes the meshes of each. The viewer, glTF and the check of reach all use these."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from lineside.assets.mesh import Mesh
from lineside.assets.scenery import poles, roads, stations, vaults
from lineside.assets.scenery.plot import Plot, Span
from lineside.world.results.scenery import Feature
from lineside.world.schema.scenery import SceneryKind

Role = Literal["ground", "bulk", "slender", "wire", "hill"]
"""What a mesh is to a camera. `ground` is never in the way, and `hill` is what covers a vault."""


class Sizes(NamedTuple):
    """In metres at full size."""

    length: float
    offset: float
    width: float
    height: float


USUAL: dict[SceneryKind, Sizes] = {
    "tunnel": Sizes(length=np.inf, offset=0.0, width=7.0, height=5.6),
    "station": Sizes(length=90.0, offset=1.5, width=10.0, height=6.2),
    "platform": Sizes(length=60.0, offset=1.7, width=4.8, height=0.9),
    "building": Sizes(length=14.0, offset=6.5, width=6.5, height=4.6),
    "road": Sizes(length=7.0, offset=3.4, width=160.0, height=0.0),
    "poles": Sizes(length=np.inf, offset=5.0, width=1.3, height=6.5),
}
_LENGTHS = {"tunnel": 50.0, "station": 45.0, "platform": 60.0, "poles": 2 * poles.SPACING}
"""Of what is drawn or left out as one, at full size. Other kinds are not divided."""


def without_overlaps(features: Sequence[Feature]) -> list[Feature]:
    """A station takes the place of whatever part of a tunnel it lies in."""
    kept = list(features)
    for station in (feature for feature in features if feature.kind == "station"):
        kept = [part for feature in kept for part in _around(feature, station)]
    return kept


def _around(feature: Feature, station: Feature) -> Iterator[Feature]:
    if feature.kind != "tunnel" or feature.track != station.track:
        yield feature
        return
    if feature.start < station.start:
        yield replace(feature, end=min(feature.end, station.start))
    if feature.end > station.end:
        yield replace(feature, start=max(feature.start, station.end))


def spans(feature: Feature, scale: float) -> list[Span]:
    if feature.kind not in _LENGTHS:
        return [(feature.start, feature.end)]
    cuts = np.arange(feature.start, feature.end - 1e-6, _LENGTHS[feature.kind] / scale).tolist()
    return list(pairwise([*cuts, feature.end]))


def meshes(plot: Plot, others: Iterable[Feature], trim: bool = True) -> dict[Role, Mesh]:
    """All that stands still in a length. `trim` is what lies flat on a wall, within 35 mm of it."""
    match plot.feature.kind:
        case "tunnel" | "station":
            return {"ground": vaults.inside(plot, others, trim), "hill": vaults.outside(plot, others)}
        case "platform":
            return {"bulk": stations.platform(plot)}
        case "building":
            return {"bulk": stations.building(plot, trim)}
        case "road":
            return {"ground": roads.road(plot)}
        case "poles":
            return {"slender": poles.poles(plot), "wire": poles.wires(plot)}
