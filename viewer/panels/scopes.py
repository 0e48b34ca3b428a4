"""Plots of traces up to the present instant, against the levels at which parts act."""

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.panels.tags import lightened
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.theme import Rect
from lineside.world.core.arrays import Array
from lineside.world.core.units import everyday_unit, format_quantity
from lineside.world.results.scene import Scene, Scope

_MOST_POINTS = 160


def scopes_of(scene: Scene) -> list[Scope]:
    """The scenario's own, or else its first sensors and coils, and the trains' speeds."""
    watched = sorted(
        (not part.appearance.meets, trace) for part in scene.parts.values() for trace in part.appearance.levels
    )
    scopes = [Scope(trace, {trace: ""}, whole_run=False) for _, trace in watched[:2]]
    if scene.cars:
        scopes.append(Scope("Speed", {f"{train}.speed": train for train in scene.trains[:4]}, whole_run=True))
    return scene.scopes or scopes


def _thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """Keeps the first, last, highest and lowest point of each column, so that no pulse is lost."""
    if len(times) <= _MOST_POINTS:
        return times, values
    columns = ((times - times[0]) * (_MOST_POINTS / 2 / (times[-1] - times[0] or 1.0))).astype(int)
    firsts = np.flatnonzero(np.diff(columns, prepend=-1))
    ends = np.concatenate((firsts, firsts - 1)) % len(times)
    kept = np.unique(np.concatenate((ends, np.lexsort((values, columns))[ends])))
    return times[kept], values[kept]


def draw_scope(canvas: Canvas, frame: Frame, scope: Scope, rect: Rect, window: tuple[float, float]) -> None:
    """Values are drawn by size: neither a reed nor a coil minds the sign."""
    traces = {name: frame.recording.traces[name] for name in scope.traces}
    start, end = (0.0, max(frame.recording.result.sim_time, 1.0)) if scope.whole_run else window
    levels = {
        size for part in frame.scene.parts.values() for name, size in part.appearance.levels.items() if name in traces
    }
    top = 1.12 * max([1e-9, *(1.5 * size for size in levels), *map(frame.recording.peak, traces)])
    si = next(iter(traces.values())).unit if traces else ""
    worth, unit = everyday_unit(top, si)
    plot = Rect(rect.x + 10, rect.y + 42, rect.width - 20, rect.height - 60)

    def x_of(time: float) -> float:
        return plot.x + plot.width * (time - start) / (end - start)

    canvas.panel(rect)
    title, letters = canvas.squeezed(scope.title, rect.width - 20, 13, bold=True)
    canvas.text(title, (rect.x + 10, rect.y + 14), letters, bold=True)
    canvas.line([(plot.x, plot.bottom), (plot.right, plot.bottom)], theme.EDGE, 1)
    canvas.text(
        f"{format_quantity(end - start, 's', 2)} across", (plot.right, plot.bottom + 10), 10, theme.DIM, "right"
    )
    for size in levels:
        y = plot.bottom - plot.height * size / top
        for x in np.arange(plot.x, plot.right - 4, 9):
            canvas.line([(x, y), (x + 4, y)], theme.DIM, 1)
    if levels:
        canvas.text(f"- - acts at {format_quantity(min(levels), si, 2)}", (plot.x, plot.bottom + 10), 10, theme.DIM)
    now = min(max(frame.time, start), end)
    canvas.line([(x_of(now), plot.y), (x_of(now), plot.bottom)], theme.EDGE, 1)
    liveries = railway_of(frame.scene).colours
    for index, (name, trace) in enumerate(traces.items()):
        colour = theme.SERIES[index % len(theme.SERIES)] if len(traces) > 1 else theme.FLOWING
        owner, _, quantity = name.rpartition(".")
        if len(traces) > 1 and quantity == "speed" and len(set(liveries.values())) == len(liveries):
            colour = lightened(liveries[owner]) if owner in liveries else colour
        times, values = _thinned(*trace.between(max(start, 0.0), now))
        points = [
            (x_of(t), plot.bottom - plot.height * abs(v) / top)
            for t, v in zip(times.tolist(), values.tolist(), strict=True)
        ]
        canvas.line(points, colour, 1.9)
        canvas.disc(points[-1], 3.2, colour)
        column = plot.width / len(traces)
        reading = f"{scope.traces[name]} {abs(frame.value(name)) / worth:.1f} {unit}".strip()
        if canvas.width(reading, 12) > column - 4:
            reading = reading.removesuffix(unit).strip()
        canvas.text(canvas.fitted(reading, column - 4, 12), (plot.x + index * column, rect.y + 31), 12, colour)
