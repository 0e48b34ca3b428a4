"""The live schematic: wires lit by the currents that the solver found, and contacts that move."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from lineside.viewer import theme
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.schematic.labels import LINE_SPACING, Label, Subject, place_labels
from lineside.viewer.schematic.sheets import Layout, Placed, Wiring
from lineside.viewer.theme import Point, Rect
from lineside.world.results.scene import Scene

_FLOWING, _LIVE = 5e-4, 1.0
"""Amperes and volts. Less counts as a current where a relay acts on less."""
_LARGEST_CELL = 30.0
_WIDEST_CELL = 2.0
"""A tall sheet's squares are widened up to so many times, which makes room for its labels."""
_MOST_KEPT = 64
_COIL = [
    (-0.6 + 0.3 * (n + 0.5 - math.cos(a * math.pi / 5) / 2), -0.3 * math.sin(a * math.pi / 5))
    for n in range(4)
    for a in range(6)
]
_TRANSISTOR: list[list[Point]] = [[(-0.6, 0), (-0.2, 0.5)], [(0.6, 0), (0.2, 0.5)], [(-0.45, 0.5), (0.45, 0.5)]]
_ZIGZAG: list[Point] = [(-0.6, 0), *((-0.5 + 0.2 * n, 0.22 * (-1) ** n) for n in range(6)), (0.6, 0)]
_PACKAGE: list[Point] = [(-0.6, -0.5), (0.6, -0.5), (0.6, 0.5), (-0.6, 0.5), (-0.6, -0.5)]
_OUTLINES: dict[str, list[list[Point]]] = {
    "box": [[(-0.6, -0.35), (0.6, -0.35), (0.6, 0.35), (-0.6, 0.35), (-0.6, -0.35)]],
    "resistor": [_ZIGZAG],
    "photocell": [
        _ZIGZAG,
        *([(x - 0.35, 0.8), (x, 0.38)] for x in (-0.15, 0.3)),
        *([(x - 0.2, 0.42), (x, 0.38), (x - 0.02, 0.6)] for x in (-0.15, 0.3)),
    ],
    "hall": [_PACKAGE, [(-0.27, -0.27), (0.27, 0.27)], [(-0.27, 0.27), (0.27, -0.27)]],
    "reflective": [
        _PACKAGE,
        [(-0.35, -0.3), (0.35, -0.3)],
        [(-0.32, 0.3), (0, -0.3), (0.32, 0.3)],
        [(0.1, 0.22), (0.32, 0.3), (0.36, 0.07)],
    ],
    "coil": [_COIL, [(-0.6, 0.2), (0.6, 0.2)]],
    "capacitor": [
        [(-0.6, 0), (-0.12, 0)],
        [(0.12, 0), (0.6, 0)],
        [(-0.12, -0.4), (-0.12, 0.4)],
        [(0.12, -0.4), (0.12, 0.4)],
    ],
    "diode": [
        [(-0.6, 0), (-0.3, 0), (-0.3, -0.33), (0.3, 0), (-0.3, 0.33), (-0.3, 0)],
        [(0.3, -0.33), (0.3, 0.33)],
        [(0.3, 0), (0.6, 0)],
    ],
    "lamp": [
        [(-0.6, 0), (-0.4, 0)],
        [(0.4, 0), (0.6, 0)],
        [(-0.27, -0.27), (0.27, 0.27)],
        [(-0.27, 0.27), (0.27, -0.27)],
    ],
    "motor": [
        [(-0.6, 0), (-0.42, 0)],
        [(0.42, 0), (0.6, 0)],
        [(0.42 * math.cos(n * math.tau / 20), 0.42 * math.sin(n * math.tau / 20)) for n in range(21)],
        [(-0.2, 0.18), (-0.2, -0.18), (0, 0.08), (0.2, -0.18), (0.2, 0.18)],
    ],
    "pnp": [*_TRANSISTOR, [(-0.48, 0.35), (-0.2, 0.5), (-0.27, 0.19)]],
    "npn": [*_TRANSISTOR, [(-0.53, 0.31), (-0.6, 0), (-0.32, 0.15)]],
    "supply": [
        [(-0.6, 0), (-0.12, 0)],
        [(0.12, 0), (0.6, 0)],
        [(-0.12, -0.48), (-0.12, 0.48)],
        [(0.12, -0.22), (0.12, 0.22)],
    ],
}


Style = tuple[str, float]
"""A wire's colour and width."""


class Look(NamedTuple):
    """All about a sheet that changes with time. The sheet is painted from this alone."""

    runs: list[list[Style]]
    """For each net, those of its straight runs."""
    joints: list[Style]
    """For each net."""
    pins: dict[str, Style]
    states: dict[str, bool]
    failed: set[str]

    @classmethod
    def of(cls, frame: Frame, wiring: Wiring, layout: Layout, flowing: float) -> "Look":
        """More amperes than `flowing` count as a current."""
        pins = [pin for placed in layout.symbols for pin in placed.symbol.pins]
        currents = {pin: sum(sign * frame.value(trace) for trace, sign in wiring.branches[pin]) for pin in pins}
        live = {pin for pin in pins if abs(frame.value(f"{pin}.voltage")) > _LIVE}

        def style(current: float, terminals: Collection[str]) -> Style:
            if abs(current) > flowing:
                return theme.FLOWING, 2.6
            return (theme.LIVE if terminals and live.issuperset(terminals) else theme.DEAD), 1.6

        nets, amperes = layout.nets, currents.__getitem__
        return cls(
            runs=[[style(sum(map(amperes, beyond)), beyond) for _, _, beyond in net.runs] for net in nets],
            joints=[style(max((abs(currents[pin]) for pin in net.pins), default=0), net.pins) for net in nets],
            pins={pin: style(currents[pin], [pin]) for pin in pins},
            states={trace: frame.is_on(trace) for placed in layout.symbols for trace in placed.symbol.states},
            failed=set(frame.failures()),
        )


class SheetPainter:
    """Paints one sheet of the schematic, as it looks at one instant."""

    def __init__(self, canvas: Canvas, scene: Scene, look: Look, layout: Layout, rect: Rect) -> None:
        self._canvas, self._scene, self._look, self._layout, self._rect = canvas, scene, look, layout, rect
        left, top, width, height = layout.bounds
        self._cell = min(rect.width / width, rect.height / height, _LARGEST_CELL)
        self._cell_width = min(rect.width / width, _WIDEST_CELL * self._cell, _LARGEST_CELL)
        self._origin = (
            rect.centre[0] - (left + width / 2) * self._cell_width,
            rect.centre[1] - (top + height / 2) * self._cell,
        )

    def _at(self, point: Point) -> Point:
        return self._origin[0] + point[0] * self._cell_width, self._origin[1] + point[1] * self._cell

    def _on(self, placed: Placed, along: float, across: float) -> Point:
        """A point of a symbol. Its body keeps its shape where the squares are widened, and its leads grow."""
        x, y = placed.at(along, across)
        aside = x - placed.middle[0]
        if abs(aside) < 1:
            x = placed.middle[0] + aside * self._cell / self._cell_width
        return self._at((x, y))

    def paint(self, select: Callable[[str], object], selected: str | None) -> None:
        canvas = self._canvas
        for net, styles, (joint_colour, _) in zip(self._layout.nets, self._look.runs, self._look.joints, strict=True):
            for (start, end, _), style in zip(net.runs, styles, strict=True):
                points = self._at(start), self._at(end)
                canvas.line(points, *style)
                if net.wires:
                    spot = _around(*points).inset(-4)
                    canvas.hotspots.append(Hotspot("", spot, partial(_choose, select, net.wires[0])))
            for joint in net.joints:
                canvas.disc(self._at(joint), 3, joint_colour)
            if net.runs and any(wire in self._look.failed for wire in net.wires):
                self._cross(_around(*map(self._at, net.runs[0][:2])).centre)
        for cell in self._layout.ports:
            canvas.disc(self._at(cell), 4.5, theme.PANEL)
            canvas.disc(self._at(cell), 4.5, theme.TEXT, stroke=1.4)
        for placed in self._layout.symbols:
            self._symbol(placed)
            x, y = self._at(placed.middle)
            area = Rect(x - 0.9 * self._cell, y - 0.75 * self._cell, 1.8 * self._cell, 1.5 * self._cell)
            canvas.hotspots.append(Hotspot(placed.symbol.name, area, partial(_choose, select, placed.part)))
            if placed.part == selected:
                canvas.box(area, theme.ACCENT, radius=5, stroke=1.3)
            if placed.part in self._look.failed and placed.symbol.name == placed.part:
                self._cross((x, y))

    def _cross(self, at: Point) -> None:
        for slope in (1, -1):
            self._canvas.line([(at[0] - 8, at[1] - 8 * slope), (at[0] + 8, at[1] + 8 * slope)], theme.BAD, 3)

    def _symbol(self, placed: Placed) -> None:
        canvas, symbol, cell = self._canvas, placed.symbol, self._cell

        def draw(points: Sequence[Point], style: Style) -> None:
            canvas.line([self._on(placed, *point) for point in points], *style)

        styles = [self._look.pins[pin] for pin in symbol.pins]
        body = styles[0] if styles[0][0] == theme.FLOWING else (theme.TEXT, 1.6)
        states = [self._look.states[trace] for trace in symbol.states]
        middle = self._at(placed.middle)
        switches = symbol.glyph not in _OUTLINES
        gap = 0.45 if switches else 0.6
        if symbol.glyph == "reed":
            glass = Rect(middle[0] - 0.8 * cell, middle[1] - 0.55 * cell, 1.6 * cell, 1.0 * cell)
            canvas.box(glass, theme.FLOWING if states[0] else theme.ACCENT, 0.3 if states[0] else 0.13, cell)
        elif symbol.glyph == "lamp":
            status = self._scene.parts[placed.part].appearance.status
            canvas.disc(middle, 0.42 * cell, status.colour if status and states[0] else theme.PANEL)
            canvas.disc(middle, 0.42 * cell, body[0], stroke=1.6)
        elif not switches and any(states):
            canvas.box(Rect(middle[0] - 0.75 * cell, middle[1] - 0.5 * cell, 1.5 * cell, cell), theme.FLOWING, 0.2, 4)
        draw([(-1, 0), (-gap, 0)], styles[0])
        draw([(1, 0), (gap, 0)], styles[1])
        for outline in _OUTLINES.get(symbol.glyph, []):
            draw(outline, body)
        if not switches:
            if len(styles) == 3:
                draw([(0, 0.5), (0, 1), (1, 1)], styles[2])
            return
        changeover = len(states) == 2
        if changeover:
            draw([(1, 1), (gap, 1), (gap, 0.62)], styles[2])
        if states[0]:
            tip = 0.0
        elif changeover:
            tip = 0.62 if states[1] else 0.3
        else:
            tip = 0.45 if placed.back_contact else -0.45
        draw([(-gap, 0), (gap, tip)], (theme.TEXT, 3.0))
        for along, across in [(-gap, 0), (gap, 0), (gap, 0.62)][: len(symbol.pins)]:
            canvas.disc(self._on(placed, along, across), 3.2, theme.TEXT)
        if symbol.glyph == "button":
            draw([(0, tip / 2), (0, tip / 2 - 0.4)], body)
            draw([(-0.2, tip / 2 - 0.4), (0.2, tip / 2 - 0.4)], body)

    def _body(self, placed: Placed) -> Rect:
        """The room that a symbol takes in any of its states, without its leads."""
        glyph = placed.symbol.glyph
        points = [point for outline in _OUTLINES.get(glyph, []) for point in outline]
        if not points:
            lifts = not placed.back_contact and len(placed.symbol.states) < 2
            points = [(-0.45, -0.45 if lifts else 0.0), (0.45, 0.0 if lifts else 0.62)]
        if glyph == "button":
            points.append((0.0, -0.63))
        if glyph in ("lamp", "reed"):
            points += [(0.0, -0.42), (0.0, 0.42)]
        return _around(*(self._on(placed, *point) for point in points)).inset(-2)

    def place_labels(self) -> list[Label]:
        """Slow, so the caller keeps the answer."""
        layout = self._layout
        wires = [_around(self._at(start), self._at(end)) for net in layout.nets for start, end, _ in net.runs]
        wires += [_around(self._at(joint)).inset(-2) for net in layout.nets for joint in net.joints]
        for placed in layout.symbols:
            leads = [(-1, 0, 1, 0), (0, 1, 1, 1), (0, 0.5, 0.45, 1)] if len(placed.symbol.pins) > 2 else [(-1, 0, 1, 0)]
            wires += [_around(self._on(placed, *lead[:2]), self._on(placed, *lead[2:])) for lead in leads]
        subjects = [Subject(placed.label, self._body(placed)) for placed in layout.symbols]
        subjects += [Subject(label, _around(self._at(at)).inset(-4.5)) for at, label in layout.ports.items()]
        return place_labels(subjects, [wire.inset(-1) for wire in wires], self._rect, self._canvas.width)


def _around(*points: Point) -> Rect:
    xs, ys = zip(*points, strict=True)
    return Rect(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def _draw_label(canvas: Canvas, label: Label) -> None:
    for row, line in enumerate(label.lines):
        at = label.rect.centre[0], label.rect.y + label.size * (0.5 + LINE_SPACING * row)
        canvas.text(line, at, label.size, theme.TEXT, "centre")
    if label.leader:
        canvas.line(label.leader, theme.ACCENT, 0.8)


def _draw_heading(canvas: Canvas, panel: Rect, title: str, name: str) -> float:
    """Returns its height. The sheet's name goes under a title that leaves it no room."""
    room = panel.width - 20
    size = next((size for size in (13, 12, 11) if canvas.width(title, size, bold=True) <= room), 10)
    written = canvas.text(canvas.fitted(title, room, size, bold=True), (panel.x + 10, panel.y + 15), size, bold=True)
    if title.endswith(f" {name}"):
        return 26
    drop = 14 if written.width + canvas.width(name, 11) + 10 > room else 0
    canvas.text(canvas.fitted(name, room, 11), (panel.right - 10, panel.y + 15 + drop), 11, theme.DIM, "right")
    return 26 + drop


def _choose(select: Callable[[str], object], name: str, fraction: float) -> None:
    select(name)


class Schematic:
    """The column of sheets."""

    def __init__(self) -> None:
        self._scene: object = None

    def wiring(self, frame: Frame) -> Wiring:
        if frame.scene is not self._scene:
            self._scene, self._wiring = frame.scene, Wiring(frame.scene)
            levels = (item for part in frame.scene.parts.values() for item in part.appearance.levels.items())
            self._flowing = min([_FLOWING] + [size / 2 for trace, size in levels if trace.endswith(".current")])
            self._labels: dict[tuple[str, Rect, float], list[Label]] = {}
        return self._wiring

    def draw(
        self,
        canvas: Canvas,
        frame: Frame,
        rect: Rect,
        names: Sequence[str],
        select: Callable[[str], object],
        selected: str | None,
    ) -> None:
        wiring = self.wiring(frame)
        # Each sheet gets room for its rows and its heading, so that their symbols are of about one size.
        heights = [wiring.layouts[name].bounds[3] + 3 for name in names]
        y, room = rect.y, rect.height - 20
        for slot, (name, height) in enumerate(zip(names, heights, strict=True)):
            panel = Rect(rect.x, y, rect.width, room * height / sum(heights) - 6)
            y = panel.bottom + 6
            # Most circuits look the same in most frames, and finding that out is far quicker than painting them.
            look = Look.of(frame, wiring, wiring.layouts[name], self._flowing)
            paint = partial(self._draw_sheet, canvas, frame.scene, look, panel, name, select, selected)
            canvas.keep(f"sheet {slot}", panel, (wiring, name, look, select, selected), paint)
        x = rect.x + 10
        for words, colour, width in (
            ("current flowing", theme.FLOWING, 2.6),
            ("live", theme.LIVE, 1.6),
            ("no voltage", theme.DEAD, 1.6),
        ):
            canvas.line([(x, rect.bottom - 12), (x + 18, rect.bottom - 12)], colour, width)
            x = canvas.text(words, (x + 25, rect.bottom - 12), 11, theme.DIM).right + 16

    def _draw_sheet(
        self,
        canvas: Canvas,
        scene: Scene,
        look: Look,
        panel: Rect,
        name: str,
        select: Callable[[str], object],
        selected: str | None,
    ) -> None:
        layout = self._wiring.layouts[name]
        canvas.panel(panel)
        heading = _draw_heading(canvas, panel, layout.title, name)
        area = Rect(panel.x + 4, panel.y + heading, panel.width - 8, panel.height - heading - 2)
        painter = SheetPainter(canvas, scene, look, layout, area)
        painter.paint(select, selected)
        key = name, area, canvas.scale
        if key not in self._labels:
            if len(self._labels) > _MOST_KEPT:
                self._labels.clear()
            self._labels[key] = painter.place_labels()
        for label in self._labels[key]:
            _draw_label(canvas, label)
