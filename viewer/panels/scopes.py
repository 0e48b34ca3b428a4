"""Plots of traces up to the present instant, against the levels at which parts act."""

from collections.abc import Collection, Sequence
from typing import TypeVar

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.tracks import lineage
from lineside.viewer.panels.tags import lightened
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.theme import Point, Rect
from lineside.world.core.arrays import Array
from lineside.world.core.units import everyday_unit, format_quantity
from lineside.world.results.scene import Scene, Scope

Value = TypeVar("Value", float, Array)
_MOST_POINTS = 160
_COLUMN = 4.0
"""The width by which a plot of the whole run grows before it is drawn afresh."""


def scopes_of(scene: Scene, sheets: Sequence[Collection[str]]) -> list[Scope]:
    """The scenario's own, or else two sensors or coils and the trains' speeds.

    Each of `sheets` is some parts, of which one is plotted if any can be.
    """
    if scene.scopes:
        return scene.scopes
    watched = sorted(
        (not part.appearance.meets, trace, name)
        for name, part in scene.parts.items()
        for trace in part.appearance.levels
    )
    firsts = (next((trace for _, trace, name in watched if name in parts), None) for parts in sheets)
    traces = dict.fromkeys([*filter(None, firsts), *(trace for _, trace, _ in watched[:2])])
    scopes = [Scope(trace, {trace: ""}, whole_run=False) for trace in list(traces)[:2]]
    if scene.cars:
        scopes.append(Scope("Speed", {f"{train}.speed": train for train in scene.trains[:4]}, whole_run=True))
    return scopes


def _thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """Keeps the first, last, highest and lowest point of each column, so that no pulse is lost."""
    if len(times) <= _MOST_POINTS:
        return times, values
    columns = ((times - times[0]) * (_MOST_POINTS / 2 / (times[-1] - times[0] or 1.0))).astype(int)
    firsts = np.concatenate(([0], np.flatnonzero(columns[1:] != columns[:-1]) + 1))
    lasts = np.concatenate((firsts[1:], [len(times)])) - 1
    kept = np.zeros(len(times), bool)
    kept[firsts] = kept[lasts] = True
    for extreme in (np.minimum, np.maximum):
        extremes = extreme.reduceat(values, firsts).repeat(lasts + 1 - firsts)
        reached = np.flatnonzero((values == extremes) | np.isnan(values))
        kept[reached[reached.searchsorted(firsts)]] = True
    return times[kept], values[kept]


def draw_scope(canvas: Canvas, frame: Frame, scope: Scope, rect: Rect, window: tuple[float, float], slot: int) -> None:
    """`slot` tells it from the plots beside it.

    Values are drawn by size, since neither a reed nor a coil minds the sign. A plot of rise or sway keeps the sign.
    """
    plot = _Plot(canvas, frame, scope, rect, window)
    # A plot of the whole run gains a pixel only now and then, and is drawn afresh only then.
    drawn_to = plot.last_column() if scope.whole_run else plot.start
    key = railway_of(frame.scene), scope, plot.top, format_quantity(plot.span, "s", 2)

    def draw_ground() -> None:
        plot.draw_axes()
        if scope.whole_run:
            plot.draw_curves(plot.start, drawn_to)

    canvas.keep(f"scope {slot}", rect, (*key, (drawn_to, plot.span) if scope.whole_run else None), draw_ground)
    canvas.line([(plot.x_of(plot.now), plot.area.y), (plot.x_of(plot.now), plot.area.bottom)], theme.EDGE, 1)
    plot.draw_curves(drawn_to, plot.now)
    plot.draw_readings()


class _Plot:
    def __init__(self, canvas: Canvas, frame: Frame, scope: Scope, rect: Rect, window: tuple[float, float]) -> None:
        self._canvas, self._frame, self._scope, self._rect = canvas, frame, scope, rect
        self._traces = {name: frame.recording.traces[name] for name in scope.traces}
        self.start, end = (0.0, max(frame.recording.result.sim_time, 1.0)) if scope.whole_run else window
        self.span, self.now = end - self.start, min(max(frame.time, self.start), end)
        owners = (frame.scene.parts.get(owner) for name in self._traces for owner in lineage(name))
        self._levels = {
            size for part in owners if part for name, size in part.appearance.levels.items() if name in self._traces
        }
        sizes = [1e-9, *(1.5 * size for size in self._levels), *map(frame.recording.peak, self._traces)]
        self.top = 1.12 * max(sizes)
        self._signed = any(name.endswith((".rise", ".sway")) for name in self._traces)
        self._si = next(iter(self._traces.values())).unit if self._traces else ""
        self.area = Rect(rect.x + 10, rect.y + 42, rect.width - 20, rect.height - 60)

    def x_of(self, time: Value) -> Value:
        return self.area.x + self.area.width * (time - self.start) / self.span

    def _y_of(self, value: Value) -> Value:
        share = (1 + value / self.top) / 2 if self._signed else abs(value) / self.top
        return self.area.bottom - self.area.height * share

    def _reading(self, trace: str, worth: float) -> str:
        value = self._frame.value(trace) / worth
        return f"{value:+z.1f}".replace("-", "−") if self._signed else f"{abs(value):.1f}"

    def last_column(self) -> float:
        """The time at which the present instant's column of the plot began."""
        column = _COLUMN * self.span / self.area.width
        return self.start + (self.now - self.start) // column * column

    def _colour(self, index: int, trace: str) -> str:
        """Speeds go by their trains' colours, where those differ."""
        if len(self._traces) == 1:
            return theme.FLOWING
        liveries, train = railway_of(self._frame.scene).colours, trace.removesuffix(".speed")
        if train in liveries and len(set(liveries.values())) == len(liveries):
            return lightened(liveries[train])
        return theme.SERIES[index % len(theme.SERIES)]

    def draw_axes(self) -> None:
        canvas, rect, area = self._canvas, self._rect, self.area
        canvas.panel(rect)
        title, letters = canvas.squeezed(self._scope.title, rect.width - 20, 13, bold=True)
        canvas.text(title, (rect.x + 10, rect.y + 14), letters, bold=True)
        canvas.line([(area.x, self._y_of(0.0)), (area.right, self._y_of(0.0))], theme.EDGE, 1)
        if self._signed and not self._levels:
            reach = f"±{format_quantity(self.top, self._si, 2)}"
            canvas.text(reach, (area.x, area.bottom + 10), 10, theme.DIM)
        across = f"{format_quantity(self.span, 's', 2)} across"
        right = canvas.text(across, (area.right, area.bottom + 10), 10, theme.DIM, "right")
        for y in map(self._y_of, self._levels):
            for x in np.arange(area.x, area.right - 4, 9):
                canvas.line([(x, y), (x + 4, y)], theme.DIM, 1)
        if self._levels:
            acts = f"- - acts at {format_quantity(min(self._levels), self._si, 2)}"
            canvas.text(canvas.fitted(acts, right.x - area.x - 4, 10), (area.x, area.bottom + 10), 10, theme.DIM)

    def draw_curves(self, start: float, end: float) -> None:
        for index, (name, trace) in enumerate(self._traces.items()):
            times, values = _thinned(*trace.between(max(start, 0.0), end))
            self._canvas.line(_corners(self.x_of(times), self._y_of(values)), self._colour(index, name), 1.9)

    def draw_readings(self) -> None:
        canvas, column = self._canvas, self.area.width / max(len(self._traces), 1)
        worth, unit = everyday_unit(self.top, self._si)
        readings = {name: f"{label} {self._reading(name, worth)}".strip() for name, label in self._scope.traces.items()}
        if all(canvas.width(f"{reading} {unit}", 12) <= column - 4 for reading in readings.values()):
            readings = {name: f"{reading} {unit}".strip() for name, reading in readings.items()}
        elif canvas.width(self._scope.title, 13, bold=True) + canvas.width(unit, 12) + 8 <= self.area.width:
            canvas.text(unit, (self.area.right, self._rect.y + 14), 12, theme.DIM, "right")
        for index, (name, trace) in enumerate(self._traces.items()):
            colour = self._colour(index, name)
            canvas.disc((self.x_of(self.now), self._y_of(trace.at(self.now))), 3.2, colour)
            at = self.area.x + index * column, self._rect.y + 31
            reading, letters = canvas.squeezed(readings[name], column - 4, 12)
            canvas.text(reading, at, letters, colour)


def _corners(xs: Array, ys: Array) -> list[Point]:
    """Leaves out the points in the middle of a level run."""
    across, down = xs.tolist(), ys.tolist()
    kept, level = [0], down[0]
    for index in range(1, len(down) - 1):
        if abs(down[index] - level) > 0.2 or abs(down[index + 1] - level) > 0.2:
            kept.append(index)
            level = down[index]
    return [(across[index], down[index]) for index in (*kept, -1)]
