"""The time-distance chart: each train's path across the signals' and sections' states."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.history import History
from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.sections import Section
from lineside.viewer.line.stretch import Stretch
from lineside.viewer.panels.tags import abridged, first_free, lightened, square
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Point, Rect
from lineside.world.core.units import format_quantity

_LAG = 0.02
"""The share of a live run by which the chart may fall behind before it is drawn again."""
_MOST_SPELLS = 150
_LARGE = 150.0
_NAMES_SHARE = 0.45
"""The most of its width that the signals' names may take."""


class Chart:
    """Draws a whole run once, and veils what is still to come."""

    def __init__(self) -> None:
        self._history: History | None = None

    def draw(self, canvas: Canvas, player: Player, rect: Rect) -> None:
        history = self._up_to_date(player)
        railway, is_large = history.railway, rect.height > _LARGE
        size = 12 if is_large else 10
        names = [each.name for each in railway.signals or railway.sections]
        margin = 10 + min(max((canvas.width(name, size) for name in names), default=0), _NAMES_SHARE * rect.width)
        plot = Rect(rect.x + margin, rect.y + 28, rect.width - margin - 10, rect.height - 46)
        span = max(history.end, 1.0)
        heading = rect._replace(height=26)
        canvas.hotspots.append(Hotspot("chart", heading, lambda fraction: player.toggle("chart")))
        canvas.hotspots.append(Hotspot("chart time", plot, lambda fraction: player.seek(fraction * span), drags=True))
        # Enlarged, it has room for the whole of a long line.
        whole = Stretch(railway.strip.low, railway.strip.high)
        stretch = whole if is_large else player.stretch or whole
        drawing = _Drawing(canvas, history, stretch, rect=rect, plot=plot, span=span, size=size)
        canvas.keep("chart", rect, (history, history.end, stretch), drawing.draw)
        now = plot.x + plot.width * min(player.time / span, 1.0)
        canvas.box(Rect(now, plot.y - 2, plot.right - now + 1, plot.height + 4), theme.PANEL, 0.62)
        canvas.line([(now, plot.y), (now, plot.bottom)], theme.TEXT, 1)

    def _up_to_date(self, player: Player) -> History:
        history, recording = self._history, player.recording
        if history is None or history.railway is not railway_of(recording.scene) or history.end > player.end:
            history = self._history = History(recording)
        elif player.end - history.end > (0.0 if player.source.finished else max(_LAG * player.end, 0.25)):
            history.extend(recording)
        return history


class _Drawing:
    def __init__(
        self, canvas: Canvas, history: History, stretch: Stretch, rect: Rect, plot: Rect, span: float, size: int
    ) -> None:
        self._canvas, self._history, self._rect, self._plot, self._span = canvas, history, rect, plot, span
        self._railway, self._strip = history.railway, history.railway.strip
        self._stretch, self._size = stretch, size
        self._taken: list[Rect] = []

    def _x(self, time: float) -> float:
        return self._plot.x + self._plot.width * time / self._span

    def _y(self, along: float) -> float:
        return self._plot.bottom - self._plot.height * (along - self._stretch.low) / self._stretch.length

    def _reaches(self, section: Section) -> Iterator[tuple[float, float]]:
        """What is in the chart of it."""
        for low, high in self._history.reaches(section):
            for lap in self._strip.laps:
                bottom, top = max(low + lap, self._stretch.low), min(high + lap, self._stretch.high)
                if top > bottom:
                    yield bottom, top

    def draw(self) -> None:
        canvas, rect, plot = self._canvas, self._rect, self._plot
        canvas.panel(rect)
        title = canvas.text("Time and distance", (rect.x + 10, rect.y + 14), bold=True)
        hint = "click to enlarge" if self._size < 12 else "red: blocked or at danger; blue: dead; click here to close"
        if canvas.width(hint, 10) < rect.right - title.right - 24:
            canvas.text(hint, (rect.right - 10, rect.y + 14), 10, theme.DIM, "right")
        canvas.line([(plot.x, plot.y), (plot.x, plot.bottom), (plot.right, plot.bottom)], theme.EDGE, 1)
        sizes = format_quantity(self._stretch.length, "m", 2), format_quantity(self._span, "s", 2)
        canvas.text("{} up, {} across".format(*sizes), (plot.right, plot.bottom + 10), 10, theme.DIM, "right")
        self._signals_and_sections()
        for train in self._railway.cars:
            self._train(train)

    def _signals_and_sections(self) -> None:
        canvas, history = self._canvas, self._history
        names = []
        for section in self._railway.sections:
            for low, high in self._reaches(section):
                top, bottom = self._y(high), self._y(low)
                for start, end, state in history.spells(section)[:_MOST_SPELLS]:
                    if state in ("blocked", "dead"):
                        area = Rect(self._x(start), top, self._x(end) - self._x(start), bottom - top)
                        canvas.box(area, theme.STATES[state], 0.2)
                if not self._railway.signals:
                    names.append((section.name, (top + bottom) / 2))
        for signal in self._railway.signals:
            along = self._strip.nearest_lap(history.along(signal.place), self._stretch.middle)
            if not self._stretch.low <= along <= self._stretch.high:
                continue
            y = self._y(along)
            for start, end, state in history.spells(signal)[:_MOST_SPELLS]:
                width = 1 if state == "clear" else 2
                canvas.line([(self._x(start), y), (self._x(end), y)], theme.STATES[state], width)
            names.append((signal.name, y))
        column = Rect(self._rect.x + 4, self._plot.y - 5, self._plot.x - self._rect.x - 8, self._plot.height + 10)
        for name, y in names:
            text, size = canvas.squeezed(name, column.width, self._size)
            self._label(text, size, [(column.right, y)], column, theme.DIM)

    def _label(
        self, text: str, size: float, centres: list[Point], bounds: Rect, colour: str, bold: bool = False
    ) -> None:
        if rect := first_free(centres, (self._canvas.width(text, size, bold), size), bounds, self._taken):
            self._canvas.text(text, rect.centre, size, colour, "centre", bold)
            self._taken.append(rect)

    def _train(self, train: str) -> None:
        colour, seen = lightened(self._railway.colours[train]), []
        for path in self._history.paths(train):
            points = [(self._x(sample.time), self._y(sample.nose)) for sample in path]
            for run in _inside(points, self._plot):
                self._canvas.line(_simplified(run), colour, 2.2)
                seen += run
        self._taken += [square(point, 1) for point in seen]
        rise = self._size
        centres = [(x, y + way * rise) for x, y in sorted(seen)[2::4] for way in (-1, 1)]
        name = abridged(self._canvas, train, max(self._plot.width / 3, 70), self._size)
        self._label(name, self._size, centres, self._plot, colour, bold=True)


def _inside(points: list[Point], plot: Rect) -> list[list[Point]]:
    """The runs of a line that lie between the plot's top and bottom, cut where they cross those."""

    def cut(point: Point, towards: Point) -> Point:
        (x, y), edge = point, min(max(point[1], plot.y), plot.bottom)
        return point if edge == y else (x + (towards[0] - x) * (edge - y) / (towards[1] - y), edge)

    runs: list[list[Point]] = []
    for start, end in pairwise(points):
        if max(start[1], end[1]) >= plot.y and min(start[1], end[1]) <= plot.bottom:
            if not runs or runs[-1][-1] != start:
                runs.append([cut(start, end)])
            runs[-1].append(cut(end, start))
    return runs


def _simplified(points: list[Point]) -> list[Point]:
    """Leaves out the points that a straight line passes within a third of a pixel of."""
    if len(points) < 3:
        return points
    xs, ys = np.transpose(points)
    misses = np.abs(ys - np.interp(xs, xs[[0, -1]], ys[[0, -1]]))[1:-1]
    worst = int(misses.argmax()) + 1
    if misses.max() < 0.35:
        return [points[0], points[-1]]
    return _simplified(points[: worst + 1])[:-1] + _simplified(points[worst:])
