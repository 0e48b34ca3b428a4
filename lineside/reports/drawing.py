"""A dimensioned drawing of the parts that meet, from ahead and from the side."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from scipy.spatial import ConvexHull

from lineside.assets.mesh import shape_triangles, shape_vertices
from lineside.assets.rails import rail_section
from lineside.assets.track_meshes import rail_outline
from lineside.devices.base.part import Part
from lineside.scenario.loader import Plan
from lineside.simulation.loop import Simulation
from lineside.studies.probes import Meeting, Spot
from lineside.world.core.arrays import Array
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Shape
from lineside.world.track.network import Track

_MOST_NAMED = 5
_LENGTH_STARTS_AT = {"casing": -0.5, "electromagnet": -0.5, "knife": -0.5, "rail-section": 0.0}
"""For kinds whose `length` is not that of all their shapes: where it starts, as a fraction of it, from the mounting."""


class _Drawn(NamedTuple):
    name: str
    shapes: list[Shape]
    turn: Array
    at: Array
    """Ahead of the first part, left of the centre line, and above the rail head."""
    named: bool
    extent: tuple[float, float]
    """Its true ends along the track, from its mounting."""


def _extent(part: Part[Any], turn: Array) -> tuple[float, float]:
    """A part's ends along the track, from its mounting, in metres. Cues count only if it has no solid."""
    shapes = part.drawn_shapes()
    if part.kind in _LENGTH_STARTS_AT and abs(turn[0, 0]) > 0.999:
        start = _LENGTH_STARTS_AT[part.kind]
        rear, front = sorted(turn[0, 0] * share * part.settings.length for share in (start, start + 1))
        return rear, front
    measured = [shape for shape in shapes if shape.solid] or shapes
    along = np.concatenate([shape_vertices(shape) @ turn[0] for shape in measured])
    return float(along.min()), float(along.max())


def _lead_parts(parts: dict[str, Part[Any]], about: Sequence[str]) -> list[str]:
    """The parts whose settings are in question, or else the first that senses, and what they meet."""
    meetings = [[name, other] for name, part in parts.items() for other in part.appearance().meets]
    wanted = [name for name in parts if any(f"{name}.".startswith(f"{owner}.") for owner in about)]
    if meetings:
        leads = next((pair for pair in meetings if set(pair) & set(wanted)), meetings[0])
    else:
        leads = wanted or list(parts)
    return [name for name in leads[:2] if name in parts]


def _gather(parts: dict[str, Part[Any]], leads: Sequence[str], reach: float) -> list[_Drawn]:
    """Each lead part with its neighbours, brought abreast of the other."""
    drawn: dict[str, _Drawn] = {}
    for lead in (parts[name] for name in leads):
        for name, part in parts.items():
            fitting = part.fitting
            assert fitting
            apart = (part.mount.pose.position - lead.mount.pose.position) @ fitting.square
            ahead, _, up = apart
            if (
                part.mount.rides_with(lead.mount)
                and abs(ahead) < reach
                and np.abs(apart).max() < 1.2 * reach + abs(up) / 2
            ):
                aside = part.mount.pose.position[1] if part.mount.on_train else fitting.offset
                at = np.array([ahead, aside, fitting.height])
                named = part.kind not in ("casing", "pull-wire")
                turn = fitting.square.T @ part.mount.pose.rotation
                shapes = part.drawn_shapes()
                drawn[name] = _Drawn(name, shapes=shapes, turn=turn, at=at, named=named, extent=_extent(part, turn))
    return [entry for entry in drawn.values() if entry.named or parts[entry.name].kind == "casing"]


def _outlines(shape: Shape, part: _Drawn, across: int) -> list[Array]:
    """What a shape covers in one view: its outline, or each of its triangles if it may be concave."""
    if shape.form == "mesh" and not shape.convex:
        return list((part.at + shape_triangles(shape) @ part.turn.T)[..., [across, 2]])
    points = (part.at + shape_vertices(shape) @ part.turn.T)[:, [across, 2]]
    # The joggle lets a shape be seen edge on.
    return [points[ConvexHull(points, qhull_options="QJ").vertices]]


def _paint(axes: Axes, part: _Drawn, across: int) -> None:
    for shape in part.shapes:
        outlines = _outlines(shape, part, across)
        most_opaque = 0.95 if part.named else max(0.35 / len(part.shapes), 0.05)
        patches = PolyCollection(
            outlines,
            facecolor=shape.colour,
            edgecolor="#30343a" if len(outlines) == 1 else shape.colour,
            linewidth=0.4,
            linestyle="-" if shape.solid else ":",
            zorder=2 if part.named else 1,
            alpha=min(shape.opacity + 0.15, most_opaque) if shape.opacity > 0 else 0.0,
        )
        axes.add_collection(patches)


def _paint_rails(axes: Axes, track: Track, scale: float) -> None:
    rail = rail_section(track.rail, scale)
    for way in (1, -1):
        axes.add_patch(Polygon(np.add(rail_outline(rail), (way * (track.gauge + rail.head) / 2, 0)), color="#8d949c"))


def _dimension(
    axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str, text_below: bool = False
) -> None:
    axes.annotate(
        "", end, start, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": "#1a5fb4"}, zorder=5
    )
    label = partial(axes.annotate, text, textcoords="offset points", color="#1a5fb4", fontsize=9, zorder=6)
    if start[0] == end[0]:
        label(xy=end, xytext=(5, -4 if end[1] < 0 else 0), ha="left", va="center")
    elif text_below:
        label(xy=tuple(np.add(start, end) / 2), xytext=(0, -5), ha="center", va="top")
    else:
        label(xy=tuple(np.add(start, end) / 2), xytext=(0, 3), ha="center", va="bottom")


def dimensioned_figure(plan: Plan, about: Sequence[str]) -> Figure | None:
    """`about` names the ids whose settings are being studied."""
    with Simulation(plan) as simulation:
        site = simulation.site
        parts = {n: a for n, a in simulation.actors.items() if isinstance(a, Part) and a.drawn_shapes()}
        if not parts:
            return None
        unit = 1 / site.network.scale
        track = next(iter(site.network.tracks.values()))
        drawn = _gather(parts, _lead_parts(parts, about), reach=1.0 if unit == 1 else 0.02)
    named = [part for part in drawn if part.named][:_MOST_NAMED] or drawn[:1]
    corners = np.vstack([p.at + shape_vertices(shape) @ p.turn.T for p in named for shape in p.shapes])
    near = np.array([part.at for part in named])
    reach = 2 * unit + 0.2 if unit < 1 else 2 * unit
    low = np.maximum(corners.min(axis=0), near.min(axis=0) - reach)
    high = np.minimum(corners.max(axis=0), near.max(axis=0) + reach)
    low[1:], high[1:] = np.minimum(low[1:], 0), np.maximum(high[1:], 0)
    size = float((high - low)[1:].max())
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    front, side = figure.subplots(1, 2, width_ratios=(3, 2))
    _paint_rails(front, track, site.network.scale)
    for axes, across in ((front, 1), (side, 0)):
        for part in drawn:
            _paint(axes, part, across)
        axes.axhline(0, color="#30343a", linewidth=0.7, linestyle="--", zorder=3)
        pad = 0.3 * max(size, high[across] - low[across])
        axes.set(
            xlim=(low[across] - pad, high[across] + pad),
            ylim=(low[2] - 0.45 * size, high[2] + 0.45 * size),
            aspect="equal",
        )
        axes.axis("off")
        axes.annotate(
            "rail head", (0, 0), (2, 2), xycoords=("axes fraction", "data"), textcoords="offset points", fontsize=8
        )
    front.axvline(0, color="#30343a", linewidth=0.7, linestyle="-.", zorder=3)
    front.invert_xaxis()
    front.set_title("Looking along the track")
    side.set_title("From the side, abreast")
    for number, height in enumerate(sorted({round(float(p.at[2]), 6) for p in named} - {0.0}, key=abs)):
        x = low[1] - 0.07 * size * (1 + number)
        front.plot([x, low[1]], [height] * 2, color="#1a5fb4", linewidth=0.5)
        _dimension(front, (x, 0), (x, height), format_quantity(height, "m"))
    for number, offset in enumerate(sorted({round(float(p.at[1]), 6) for p in named} - {0.0}, key=abs)):
        y = low[2] - 0.1 * size * (1 + number)
        front.plot([offset] * 2, [y, low[2]], color="#1a5fb4", linewidth=0.5)
        _dimension(front, (0, y), (offset, y), format_quantity(abs(offset), "m"))
    for number, part in enumerate(sorted(named, key=lambda p: (-p.at[1], p.at[2]))):
        spot = (number + 0.5) / len(named), 0.96 - 0.08 * (number % 2)
        front.annotate(
            part.name,
            part.at[1:],
            spot,
            textcoords="axes fraction",
            ha="center",
            va="top",
            fontsize=9,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5},
            zorder=7,
        )
    measured = named[-1]
    rear, ahead = (measured.at[0] + end for end in measured.extent)
    y = low[2] - 0.1 * size
    _dimension(
        side, (rear, y), (ahead, y), f"{measured.name}: {format_quantity(ahead - rear, 'm', 3)}", text_below=True
    )
    return figure


def _turned_round(part: _Drawn) -> _Drawn:
    """As seen from the other end."""
    half_turn = np.diag([-1.0, -1.0, 1.0])
    return part._replace(turn=half_turn @ part.turn, at=half_turn @ part.at)


def draw_meeting(axes: Axes, plan: Plan, meeting: Meeting, box: tuple[Spot, Spot]) -> None:
    """Draws a part and its partner round a box, in m, looking the way that the part faces."""
    with Simulation(plan) as simulation:
        parts = {n: a for n, a in simulation.actors.items() if isinstance(a, Part) and a.drawn_shapes()}
        reach = 1.0 if meeting.scale == 1 else 0.02
        partner = meeting.partners[0].name
        carried, fixed = (_gather(parts, [name], reach) if name in parts else [] for name in (meeting.part, partner))
        track = next(iter(simulation.site.network.tracks.values()))
    own = plan.placements[meeting.carrier]
    facing = 1 if plan.trains[str(own.train)].settings.facing == "forward" else -1
    if own.left < 0:
        carried = list(map(_turned_round, carried))
    if own.left * facing < 0:
        fixed = list(map(_turned_round, fixed))
    _paint_rails(axes, track, meeting.scale)
    for part in (*fixed, *carried):
        _paint(axes, part, across=1)
    low, high = np.array(box)
    size = float((high - low).max())
    axes.add_patch(
        Rectangle(box[0], *(high - low), fill=False, edgecolor="#1d2127", linestyle="--", linewidth=1.0, zorder=4)
    )
    named = [part for part in (*fixed, *carried) if part.named][:_MOST_NAMED]
    corners = np.vstack([low, high, *(part.at[1:] for part in named)])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    half = max(float(np.ptp(corners, axis=0).max()) * 0.65 + 0.15 * size, 0.2 / meeting.scale)
    axes.set(xlim=(middle[0] + half, middle[0] - half), ylim=(middle[1] - half, middle[1] + half), aspect="equal")
    axes.axis("off")
    if abs(middle[1]) < half:
        axes.axhline(0, color="#30343a", linewidth=0.7, linestyle="--", zorder=3)
        axes.annotate(
            "rail head", (0, 0), (2, 2), xycoords=("axes fraction", "data"), textcoords="offset points", fontsize=8
        )
    if abs(middle[0]) < half:
        axes.axvline(0, color="#30343a", linewidth=0.7, linestyle="-.", zorder=3)
    _name_parts(axes, [[part for part in group if any(part is each for each in named)] for group in (fixed, carried)])


def _middle(part: _Drawn) -> tuple[float, float]:
    """Of its largest shape, across the track and above it."""
    shape = max(part.shapes, key=lambda each: (each.solid, max(each.size)))
    _, offset, height = (part.at + part.turn @ shape.at).tolist()
    return offset, height


def _name_parts(axes: Axes, groups: list[list[_Drawn]]) -> None:
    """Names the lower of two groups along the foot of the picture, and the other along its head."""
    groups = sorted(groups, key=lambda group: max((_middle(part)[1] for part in group), default=0.0))
    for group, edge, way in zip(groups, (0.04, 0.96), (1, -1), strict=True):
        for number, part in enumerate(sorted(group, key=lambda each: -each.at[1])):
            # One alone stands aside, or its line would be lost in the centre line.
            across = (number + 0.5) / len(group) if len(group) > 1 else 0.25
            axes.annotate(
                part.name,
                _middle(part),
                (across, edge + way * 0.07 * (number % 2)),
                textcoords="axes fraction",
                ha="center",
                va="center",
                fontsize=9,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5},
                arrowprops={"arrowstyle": "-", "linewidth": 0.6},
                zorder=7,
            )
