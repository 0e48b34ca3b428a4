"""The figures of each study."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from lineside.reports.saving import save_figure
from lineside.studies.faults import FaultResult
from lineside.studies.optimise import OptimiseResult
from lineside.studies.sweep import SweepResult
from lineside.studies.tolerance import Influence, ToleranceResult
from lineside.studies.variables import Variable
from lineside.studies.window import WindowResult
from lineside.world.core.errors import InputError, Where
from lineside.world.core.files import replacing
from lineside.world.core.units import everyday_unit
from lineside.world.results.verdicts import RunResult

GOOD, BAD, WARNING, QUIET = "#2e9e5b", "#d6453a", "#e0a22b", "#9aa1ab"
_MOST_PANELS, _MOST_SOURCES = 6, 16
# A user's name may hold a dollar sign.
matplotlib.rcParams["text.parse_math"] = False


def _panels(count: int, height: float = 2.7) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(10, height * rows + 0.3), layout="constrained")
    axes = [figure.add_subplot(rows, columns, n + 1) for n in range(count)]
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _axis(variable: Variable, values: Sequence[float], extra: Sequence[float] = ()) -> tuple[list[float], str]:
    """The values, then any `extra`, in a unit that suits the values, and the axis's label."""
    if variable.dimension.si == "K":
        return [value - 273.15 for value in (*values, *extra)], f"{variable.key}, °C"
    worth, unit = variable.unit(max(map(abs, values)))
    return [value / worth for value in (*values, *extra)], f"{variable.key}, {unit}".rstrip(", ")


def _scaled(values: Sequence[Sequence[float]], name: str, si: str) -> tuple[np.ndarray, str]:
    worth, unit = everyday_unit(float(np.nanmax(np.abs(values))), si)
    return np.divide(values, worth), f"{name}, {unit}".rstrip(", ")


def _legend(figure: Figure, axes: Sequence[Axes]) -> None:
    entries = {label: handle for each in axes for handle, label in zip(*each.get_legend_handles_labels(), strict=True)}
    if entries:
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=6, frameon=False)


def _make_logarithmic(axes: Axes, which: str) -> None:
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    # The usual labels are written as mathematics, which is turned off.
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _varying(measures: Sequence[dict[str, dict[str, float]]]) -> list[str]:
    """The measures that a setting moves at all."""
    seen: dict[tuple[str, str], list[float]] = {}
    for point in measures:
        for case, own in point.items():
            for name, value in own.items():
                seen.setdefault((case, name), []).append(value)
    moving = [name for (_, name), values in seen.items() if np.ptp(values) > 1e-3 * max(map(abs, values))]
    return list(dict.fromkeys(moving))[:_MOST_PANELS]


def window_figure(result: WindowResult, variable: Variable, units: dict[str, str]) -> Figure:
    values, label = _axis(variable, [point.value for point in result.scan])
    names = _varying([point.measures for point in result.scan])[:5]
    figure, axes = _panels(1 + len(names))
    along = dict(zip((point.value for point in result.scan), values, strict=True))
    for passed, colour in ((True, GOOD), (False, BAD)):
        own = [along[point.value] for point in result.scan if point.passed == passed and not point.error]
        axes[0].plot(own, [passed] * len(own), "o", color=colour, markersize=4)
    axes[0].set(yticks=[0, 1], yticklabels=["fails", "holds"], ylim=(-0.5, 1.5), title="Values tried")
    cases = dict.fromkeys(case for point in result.scan for case in point.measures)
    for each, name in zip(axes[1:], names, strict=True):
        rows = [[point.measures.get(case, {}).get(name, math.nan) for point in result.scan] for case in cases]
        scaled, title = _scaled(rows, name, units[name])
        for number, (case, row) in enumerate(zip(cases, scaled, strict=True)):
            each.plot(values, row, ".-", markersize=3, color=f"C{number}", label=f"case {case}")
        each.set_title(title)
    logarithmic = values[0] > 0 and values[-1] >= 300 * values[0]
    for each in axes:
        for low, high in result.windows:
            each.axvspan(along[low], along[high], color=GOOD, alpha=0.13, label="window")
        each.set_xlabel(label)
        if logarithmic:
            _make_logarithmic(each, "x")
        if result.nominal is not None:
            nominal = _axis(variable, list(along), [result.nominal])[0][-1]
            if logarithmic and nominal <= 0:
                each.plot([], [], " ", label=f"nominal, {nominal:g}, is off the scale")
            else:
                each.axvline(nominal, color="black", linestyle=":", label="nominal")
    _legend(figure, axes)
    return figure


def sweep_figure(result: SweepResult, variables: Sequence[Variable]) -> Figure:
    levels = [list(dict.fromkeys(point.values[n] for point in result.points)) for n in range(len(variables))]
    values, label = _axis(variables[0], levels[0])
    names = _varying([point.measures for point in result.points])
    shape = len(values), len(result.points) // len(values)

    def grid(case: str, name: str) -> np.ndarray:
        return np.reshape([point.measures.get(case, {}).get(name, math.nan) for point in result.points], shape).T

    # A point that crashed is neither red nor green.
    verdicts = [0.5 if point.error and not point.failed_cases else float(point.passed) for point in result.points]
    passed = np.reshape(verdicts, shape).T
    colours = ListedColormap([BAD, QUIET, GOOD])
    as_map = shape[1] > 4
    pairs = [(case, name) for name in names for case in result.cases if not np.isnan(grid(case, name)).all()]
    figure, axes = _panels(1 + min(len(pairs) if as_map else len(names), _MOST_PANELS - 1), 3.2)
    others, other_label = _axis(variables[1], levels[1]) if len(variables) > 1 else ([0.0], "")
    rows = others if as_map else list(range(len(others)))
    if len(rows) > 1:
        axes[0].pcolormesh(values, rows, passed, cmap=colours, vmin=0, vmax=1, shading="nearest")
    else:
        axes[0].scatter(values, np.zeros(len(values)), c=passed[0], cmap=colours, vmin=0, vmax=1, marker="s")
    axes[0].set(title="Green: every case holds", ylabel=other_label)
    if as_map:
        for each, (case, name) in zip(axes[1:], pairs, strict=False):
            scaled, title = _scaled(grid(case, name).tolist(), name, result.units[name])
            figure.colorbar(each.pcolormesh(values, others, scaled, shading="nearest"), ax=each)
            each.set(title=f"{title}\ncase {case}", ylabel=other_label)
    else:
        if other_label:
            axes[0].set_yticks(rows, [f"{value:g}" for value in others])
            legends = [f"case {case}, {variables[1].text(level, 4)}" for case in result.cases for level in levels[1]]
        else:
            axes[0].set_yticks(rows, [""])
            legends = [f"case {case}" for case in result.cases]
        for each, name in zip(axes[1:], names, strict=False):
            curves = [row for case in result.cases for row in grid(case, name)]
            scaled, title = _scaled(curves, name, result.units[name])
            for number, (row, legend) in enumerate(zip(scaled, legends, strict=True)):
                each.plot(values, row, ".-", color=f"C{number % 10}", label=legend)
            each.set_title(title)
    for each in axes:
        each.set_xlabel(label)
    _legend(figure, axes)
    return figure


def tolerance_figure(result: ToleranceResult, variables: Sequence[Variable]) -> Figure:
    def drawn(influence: Influence) -> tuple[list[float], str]:
        """As in the first case in which it varies."""
        variable = next(each for each in variables if each.key == influence.setting)
        return _axis(variable, [sample.values_by_case[influence.cases[0]][variable.key] for sample in result.samples])

    varied = [drawn(influence) for influence in result.influences[:2] if influence.cases]
    figure, axes = _panels(2 if result.influences else 1, 3.8)
    scatter = axes[-1]
    if ranked := result.influences[::-1]:
        axes[0].barh([each.setting for each in ranked], [each.correlation for each in ranked], color="C0")
        axes[0].set(title="What matters most", xlabel="rank correlation with harm")
    (xs, x_label), *rest = varied or [([n + 1.0 for n in range(result.count)], "sample")]
    ys, y_label = rest[0] if rest else ([sample.margin or 0.0 for sample in result.samples], "margin")
    for passed, colour, words in ((True, GOOD, "holds"), (False, BAD, "fails")):
        chosen = np.array([sample.passed == passed and not sample.error for sample in result.samples])
        scatter.plot(np.array(xs)[chosen], np.array(ys)[chosen], ".", color=colour, alpha=0.7, label=words)
    scatter.set(title="The samples", xlabel=x_label, ylabel=y_label)
    scatter.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _draw_search(axes: Axes, result: OptimiseResult, variables: Sequence[Variable]) -> None:
    """The samples against two settings, or against one and the order in which they were run."""
    samples = result.samples
    places = [[n + 1.0 for n in range(len(samples))]] * 2
    marks = {"best": [0.0, 0.0], "yours": [0.0, 0.0]}
    title = "Designs tried, with tolerances drawn" if result.random else "Designs tried"
    axes.set(title=title, ylabel="sample")
    for n, (which, variable) in enumerate(zip("xy", variables, strict=False)):
        key, given = variable.key, result.nominal[variable.key]
        others = [result.best[key], math.nan if given is None else given, *(each.values[key] for each in samples)]
        (low, high, marks["best"][n], marks["yours"][n], *tried), label = _axis(variable, result.ranges[key], others)
        places[n] = tried
        axes.set(**{f"{which}label": label})
        for end in (low, high):
            (axes.axhline if n else axes.axvline)(end, color=QUIET, linewidth=1, label="range")
        if low > 0 and high >= 300 * low and min(tried) > 0:
            _make_logarithmic(axes, which)
    for passed, colour, words in ((True, GOOD, "holds"), (False, BAD, "fails")):
        chosen = [n for n, sample in enumerate(samples) if sample.passed == passed and not sample.error]
        axes.plot(*np.array(places)[:, chosen], ".", color=colour, alpha=0.6, markersize=5, label=words)
    for name, marker, line in (("yours", "o", ":"), ("best", "*", "-")):
        if len(variables) == 1:
            axes.axvline(marks[name][0], color="black", linestyle=line, label=name)
        else:
            face = "white" if name == "yours" else "gold"
            axes.plot(*marks[name], marker, color="black", markerfacecolor=face, markersize=12, label=name)


def optimise_figure(result: OptimiseResult, variables: Sequence[Variable]) -> Figure:
    views = [variables[max(min(n, len(variables) - 2), 0) :][:2] for n in range(0, len(variables), 2)]
    figure, axes = _panels(len(views) + 1, 3.9)
    for each, view in zip(axes, views, strict=False):
        _draw_search(each, result, view)
    bars = axes[-1]
    for n, rate in enumerate((result.before, result.after)):
        if rate.failure_rate is not None:
            low, value, high = (100 * share for share in (rate.interval[0], rate.failure_rate, rate.interval[1]))
            bars.errorbar(n, value, [[value - low], [high - value]], fmt="o", color="C0", capsize=6, clip_on=False)
            tally = f"{rate.failures} of {rate.count - rate.crashed}"
            bars.annotate(tally, (n, value), xytext=(12, 4), textcoords="offset points")
    bars.set(xticks=[0, 1], xticklabels=["yours", "best"], xlim=(-0.6, 1.6), ylim=(0, None), ylabel="failure rate, %")
    bars.set_title("Fresh samples, 95 % intervals" if result.random else "One full run of each")
    _legend(figure, axes)
    return figure


def faults_figure(result: FaultResult) -> Figure:
    def owner(fault: str) -> str:
        return fault.partition(":")[0].partition(".")[0]

    counts = Counter((owner(entry.fault), entry.verdict) for entry in result.faults)
    owners = sorted({name for name, _ in counts}, key=lambda n: (counts[n, "wrong-side"], counts[n, "right-side"], n))
    owners = owners[-25:]
    risky = [each for each in result.hidden or [] if each.wrong_side_with][:25][::-1]
    figure, (bars, *beside) = _panels(2 if risky else 1, 1.2 + 0.25 * max(len(owners), len(risky)))
    for tests in beside:
        names, unseen = [each.fault for each in risky], [each.hidden_too for each in risky]
        seen = [len(each.wrong_side_with) - each.hidden_too for each in risky]
        tests.barh(names, unseen, color="#3b4350", label="second is hidden too")
        tests.barh(names, seen, left=unseen, color="C0", label="second shows alone")
        tests.set(title="Hidden faults to test", xlabel="second faults that make it wrong-side")
        tests.xaxis.set_major_locator(MaxNLocator(integer=True))
    left = np.zeros(len(owners))
    colours = {"wrong-side": BAD, "undecided": "C4", "right-side": WARNING, "no-effect": QUIET, "error": "black"}
    for verdict, colour in colours.items():
        widths = [counts[name, verdict] for name in owners]
        if any(widths):
            bars.barh(owners, widths, left=left, color=colour, label=verdict)
            left += widths
    bars.set_xlabel("single faults")
    _legend(figure, [bars, *beside])
    return figure


def run_figure(result: RunResult) -> Figure:
    """When each part acted, case by case."""
    cases = result.cases[:_MOST_PANELS]
    figure, axes = _panels(len(cases), 3.4)
    for each, case in zip(axes, cases, strict=True):
        # A long line has more parts that only report how they start than there is room for.
        acting = sorted(case.events, key=lambda event: event.t == 0)
        kept = list(dict.fromkeys(event.source for event in acting))[:_MOST_SOURCES]
        sources = list(dict.fromkeys(event.source for event in case.events if event.source in kept))
        events = [event for event in case.events if event.source in sources]
        each.plot(
            [e.t for e in events],
            [sources.index(e.source) for e in events],
            "|",
            color=GOOD if case.passed else BAD,
            markersize=9,
            markeredgewidth=2,
        )
        each.set_yticks(range(len(sources)), sources, fontsize=8)
        each.set(title=f"Events in case {case.name}", xlabel="time, s", ylim=(len(sources), -1))
    return figure


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(
            Where(str(path)), "is not a kind of plot that can be drawn", "End its name in .png, .svg or .pdf."
        )


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as scratch:
        save_figure(figure, scratch, path.suffix[1:].lower(), dpi=110)
