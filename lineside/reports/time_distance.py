"""The time-distance chart of a run's report: the trains' paths across the states of the signals and sections."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from lineside.reports.plots import BAD, GOOD, QUIET
from lineside.scenario.loader import Plan
from lineside.viewer.line.history import History
from lineside.world.core.units import everyday_unit
from lineside.world.results.case_recording import CaseRecording

_MOST_CASES = 6
_ASPECTS = {"clear": (GOOD, 1.2), "danger": (BAD, 2.6), "dark": (QUIET, 2.6)}
_SHADES: dict[str, dict[str, object]] = {
    "blocked": {"facecolor": BAD, "alpha": 0.13},
    "dead": {"fill": False, "hatch": "////", "color": "#9db8e8"},
}
_PLATE = {"boxstyle": "round,pad=0.2", "facecolor": "white"}
_CLOSEST_NAMES = 0.055
"""As a share of the chart's height."""


class Charted(NamedTuple):
    """One case, reduced to what its chart needs."""

    case: str
    history: History


class Charts:
    """Gathers the first few cases of a run as they end, so that no whole recording need be kept."""

    def __init__(self) -> None:
        self.cases: list[Charted] = []

    def wants(self, plan: Plan) -> bool:
        """A train alone on a bare line is left out: it may run for hours, and has nothing to be charted against."""
        has_company = len(plan.trains) > 1 or bool(plan.trains and plan.devices)
        return has_company and len(self.cases) < _MOST_CASES

    def add(self, recording: CaseRecording) -> None:
        self.cases.append(Charted(recording.result.name, History(recording)))


def time_distance_figure(cases: Sequence[Charted]) -> Figure:
    figure = Figure(figsize=(10, 3.3 * len(cases) + 0.4), layout="constrained")
    keys: dict[str, Patch | Line2D] = {}
    for number, (case, history) in enumerate(cases, 1):
        axes = figure.add_subplot(len(cases), 1, number)
        keys |= _draw(axes, history)
        axes.set_title(f"Case {case}")
    if keys:
        figure.legend(list(keys.values()), list(keys), loc="outside upper center", ncols=5, frameon=False)
    return figure


def _draw(axes: Axes, history: History) -> dict[str, Patch | Line2D]:
    """Returns the entries for a legend."""
    railway, strip = history.railway, history.railway.strip
    worth, unit = everyday_unit(strip.high - strip.low, "m")
    keys: dict[str, Patch | Line2D] = {}
    names = []
    for section in railway.sections:
        for low, high in history.reaches(section):
            for start, end, state in history.spells(section):
                if state in _SHADES:
                    shade = Rectangle((start, low / worth), end - start, (high - low) / worth, linewidth=0)
                    shade.update(_SHADES[state])
                    keys[f"section {state}"] = axes.add_patch(shade)
            if not railway.signals:
                names.append(((low + high) / 2, section.name))
    for signal in railway.signals:
        along = history.along(signal.place)
        for start, end, state in history.spells(signal):
            colour, width = _ASPECTS[state]
            lines = axes.plot((start, end), (along / worth,) * 2, color=colour, linewidth=width, solid_capstyle="butt")
            keys[f"signal {'at danger' if state == 'danger' else state}"] = lines[0]
        names.append((along, signal.name))
    for number, (train, colour) in enumerate(railway.colours.items()):
        seen = []
        for path in history.paths(train):
            times = [sample.time for sample in path]
            noses, tails = [sample.nose / worth for sample in path], [sample.tail / worth for sample in path]
            axes.fill_between(times, noses, tails, color=colour, alpha=0.35, linewidth=0)
            axes.plot(times, noses, color=colour, linewidth=1.6)
            seen += [(sample.time, sample.nose / worth) for sample in path if strip.low < sample.nose < strip.high]
        if seen:
            # Trains may share a colour, so each is named on its own path.
            time, along = sorted(seen)[len(seen) * (1 + number % 4) // 12]
            axes.text(time, along, train, ha="center", va="center", fontsize=9, bbox={**_PLATE, "edgecolor": colour})
    axes.set(xlim=(0, max(history.end, 1e-3)), ylim=(strip.low / worth, strip.high / worth))
    axes.set(xlabel="time, s", ylabel=f"along {strip.main.name}, {unit}")
    ticks: list[tuple[float, str]] = []
    for along, name in sorted(names):
        if ticks and along - ticks[-1][0] < _CLOSEST_NAMES * (strip.high - strip.low):
            ticks[-1] = ticks[-1][0], f"{ticks[-1][1]}, {name}"[:48]
        else:
            ticks.append((along, name))
    if ticks:
        axes.secondary_yaxis("right").set_yticks([along / worth for along, _ in ticks], [name for _, name in ticks])
    return keys
