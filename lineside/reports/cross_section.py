"""The picture of a cross-section, and the words that go with it."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lineside.reports.drawing import draw_meeting
from lineside.reports.plots import BAD, GOOD
from lineside.scenario.loader import Plan
from lineside.studies.cross_section import CrossSection
from lineside.studies.regions import Map
from lineside.world.core.units import format_quantity

_MM = 1000.0
_WORKS, _STRIKES, _FAILS, _INK = "#bfe6cd", "#f2b3ad", "#eceef1", "#1d2127"
_DOTS = "#1a5fb4", "#e08a00", "#8e44ad", "#37474f", "#00a0b0", "#c2185b"


class Illustration(NamedTuple):
    """A report's cross-section: its figure if it has one, and paragraphs that explain it or say why it has none."""

    figure: Figure | None
    paragraphs: list[str]


def _draw_regions(axes: Axes, regions: Map) -> None:
    axes.set_facecolor(_FAILS)
    for region, fill, line in ((regions.strikes, _STRIKES, BAD), (regions.works, _WORKS, GOOD)):
        patches = [np.multiply(patch, _MM) for patch in region.patches]
        axes.add_collection(PolyCollection(patches, color=fill, linewidth=0.4, zorder=0.5))
        edges = [np.multiply(edge, _MM) for edge in region.edges]
        axes.add_collection(LineCollection(edges, color=line, linewidth=1.4, capstyle="round", zorder=0.6))


def _draw_passings(axes: Axes, section: CrossSection) -> None:
    held = [passing for passing in section.passings if passing.held]
    cases = list(dict.fromkeys(passing.case for passing in held))
    groups = {f"case {case}": [p.spot for p in held if p.case == case] for case in cases}
    middles = np.array([np.mean(spots, axis=0) for spots in groups.values()]).reshape(-1, 2)
    # Colours tell cases apart only where that shows something.
    alike = len(groups) < 2 or (np.ptp(middles, axis=0) < np.divide(section.map.spacing, 4)).all()
    if held and (alike or len(groups) > len(_DOTS)):
        groups = {"the case held": [passing.spot for passing in held]}
    size = 26 if len(held) < 100 else 9
    for (words, spots), colour in zip(groups.items(), _DOTS, strict=False):
        x, y = np.transpose(spots) * _MM
        axes.scatter(x, y, size, colour, alpha=0.7, linewidths=0, zorder=3, label=f"passed here: {words}")
    if failed := [passing.spot for passing in section.passings if not passing.held]:
        x, y = np.transpose(failed) * _MM
        axes.scatter(x, y, 34, "#a3160c", marker="x", linewidths=1.4, zorder=4, label="passed here: the case FAILED")


def _partner_words(section: CrossSection) -> str:
    names = list(dict.fromkeys(partner.name.partition(".")[0] for partner in section.meeting.partners))
    if len(section.meeting.partners) > 2:
        return f"{section.meeting.partners[0].name} and the {len(section.meeting.partners) - 1} like it"
    return " and ".join(names)


def _figure(section: CrossSection, plan: Plan) -> Figure:
    meeting, regions = section.meeting, section.map
    figure = Figure(figsize=(10, 5.8))
    # Placed by hand, since automatic layout lets axes of a fixed aspect run into the titles.
    context, axes = figure.add_axes((0.01, 0.22, 0.38, 0.66)), figure.add_axes((0.46, 0.22, 0.52, 0.66))
    figure.suptitle(f"Where {meeting.carrier} passes {_partner_words(section)}, looking the way that it faces")

    draw_meeting(context, plan, meeting, (regions.low, regions.high))
    context.set_title("The parts, to scale, with the map outlined", fontsize=10)

    _draw_regions(axes, regions)
    _draw_passings(axes, section)
    x, y = np.multiply(meeting.mounted, _MM)
    axes.plot(x, y, "+", color=_INK, markersize=15, markeredgewidth=1.6, zorder=5, label="mounted here")
    low, high = np.multiply(regions.low, _MM), np.multiply(regions.high, _MM)
    width, height = high - low
    axes.set(
        xlim=(high[0], low[0]),
        ylim=(low[1], high[1]),
        xlabel="offset to the left of the track's centre line, mm",
        ylabel="height above the rail head, mm",
        aspect="equal" if 0.6 < width / height < 2.2 else "auto",
    )
    axes.set_title(f"A map for the mounting point of {meeting.carrier}", fontsize=10)
    axes.grid(color="white", linewidth=0.6, alpha=0.7)
    some = section.spared or len(section.cases) == 1 < len(plan.file.cases)
    only = f" (tried in {', '.join(section.cases)})" if some else ""
    keys = [
        Patch(facecolor=_WORKS, edgecolor=GOOD, label=f"here it works{only}"),
        Patch(facecolor=_FAILS, edgecolor="#c5cad1", label="here it fails, touching nothing"),
        Patch(facecolor=_STRIKES, edgecolor=BAD, label="here it strikes"),
    ]
    figure.legend(
        handles=[*keys, *axes.get_legend_handles_labels()[0]],
        loc="lower center",
        ncols=3,
        frameon=False,
    )
    return figure


def _length(value: float) -> str:
    return format_quantity(value, "m", 2)


def _finding(section: CrossSection) -> str:
    regions, name = section.map, section.meeting.carrier
    passings = section.passings
    if not regions.works.patches:
        return f"No place was found at which {name} works."
    if not passings or not regions.works.edges:
        return ""
    depths = [regions.works.depth(passing.spot) for passing in passings]
    outside = sum(depth < 0 for depth in depths)
    if len(depths) == 1:
        side = "outside" if outside else "inside"
        found = f"{name} passed once, {_length(abs(depths[0]))} {side} the region in which it works."
    elif outside:
        found = f"In {outside} of {len(depths)} passings, {name} was outside the region in which it works."
    else:
        found = f"In every passing ({len(depths)}), {name} was inside the region in which it works."
        found += f" The nearest came within {_length(min(depths))} of its edge."
    if unexplained := sum(not passing.held and depth >= 0 for passing, depth in zip(passings, depths, strict=True)):
        found += (
            f" Yet {unexplained} inside it are of runs that failed. The region holds for the nominal settings, "
            "and says nothing of other causes of failure."
        )
    return found


def _method(section: CrossSection) -> str:
    regions = section.map
    words = (
        f"The passings are from {section.source}. For the regions, {', '.join(section.cases)} ran on perfect track "
        f"with the part moved to {regions.tried} places. It works where all of those cases hold. Edges are found to "
        f"about {_length(regions.accuracy)}, with their corners cut, and a patch smaller than "
        f"{_length(regions.spacing.offset)} by {_length(regions.spacing.height)} may be missed."
    )
    if section.left_out:
        words += f" Left out, since they hold only where they take the part: {', '.join(section.left_out)}."
    if section.spared:
        words += (
            f" Left out to save time, so that the true region may be smaller: {', '.join(section.spared)}. "
            "To take them in, add --cross-section."
        )
    if section.unrun:
        words += f" At {section.unrun} places a case could not be run, which is drawn as failing."
    return words


def illustrate(section: CrossSection, plan: Plan) -> Illustration:
    """`plan` is the case whose parts are drawn."""
    return Illustration(_figure(section, plan), [words for words in (_finding(section), _method(section)) if words])
