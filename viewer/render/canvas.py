"""Flat drawing. Every mark is a rounded box, so a whole panel is one draw call.

Lines are meshes too: macOS refuses wide ones.
"""

import math
import re
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Literal, NamedTuple

import numpy as np
from pyglet import gl

from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.render.gpu import Program, Triangles
from lineside.viewer.render.lettering import ATLAS_SIZE, Atlas, text_width
from lineside.viewer.render.picture import Snapshot
from lineside.viewer.theme import Point, Rect

_VERTEX = """
layout(location=0) in vec4 place; layout(location=1) in vec4 shape_in;
layout(location=2) in vec4 colour_in; layout(location=3) in vec2 uv_in;
uniform vec2 screen;
out vec2 local; flat out vec4 shape; flat out vec4 colour; out vec2 uv;
void main() {
    gl_Position = vec4(place.x / screen.x * 2 - 1, 1 - place.y / screen.y * 2, 0, 1);
    local = place.zw; shape = shape_in; colour = colour_in; uv = uv_in;
}"""
_FRAGMENT = """
in vec2 local; flat in vec4 shape; flat in vec4 colour; in vec2 uv;
uniform sampler2D atlas; out vec4 result;
void main() {
    vec2 q = abs(local) - shape.xy + shape.z;
    float edge = length(max(q, 0)) + min(max(q.x, q.y), 0) - shape.z;
    if (shape.w > 0) edge = abs(edge + shape.w / 2) - shape.w / 2;
    float cover = shape.w < 0 ? texelFetch(atlas, ivec2(uv), 0).r : clamp(0.5 - edge, 0, 1);
    result = vec4(colour.rgb, colour.a * cover);
}"""
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)], dtype=np.float32)
_TEXTURED = -1.0
_SMALLEST_LETTERS = 9
_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff"
_WORDS = re.compile(f"( ?)([{_IDEOGRAPH}][\u3001-\u303f\uff01-\uff1f]*|[^ {_IDEOGRAPH}]+)")
"""Chinese and Japanese have no spaces, and a line may end after any letter with its punctuation."""
Align = Literal["left", "centre", "right"]
_SHARE_BEFORE = {"left": 0.0, "centre": 0.5, "right": 1.0}


class Hotspot(NamedTuple):
    """An area of the window that answers the mouse."""

    name: str
    rect: Rect
    press: Callable[[float], object]
    """Is told where it was pressed, from 0 at its left to 1 at its right."""
    drags: bool = False


class _Kept(NamedTuple):
    key: object
    snapshot: Snapshot
    texts: list[tuple[str, Rect]]
    hotspots: list[Hotspot]


class Canvas:
    """Collects a frame's boxes, lines and text, in the panels' units, and draws them at `flush`."""

    def __init__(self) -> None:
        self.scale = 1.0
        self.hotspots: list[Hotspot] = []
        self.texts: list[tuple[str, Rect]] = []
        self._program = Program(_VERTEX, _FRAGMENT)
        self._triangles = Triangles((4, 4, 4, 2))
        self._atlas = Atlas()
        self._marks: list[tuple[float, ...]] = []
        self._size = 1, 1
        self._kept: dict[str, _Kept] = {}
        self._to_put_back: list[Snapshot] = []

    def begin(self, width: int, height: int, scale: float) -> None:
        self._size, self.scale = (width, height), scale
        self.hotspots, self.texts = [], []
        self._atlas.make_room()

    def forget(self) -> None:
        """Drops what was kept, and the hotspots, all of which hold on to the case that they were drawn for."""
        # The snapshots stay to be used again, since dropping one does not free it on the graphics card.
        self._kept = {name: _Kept(None, kept.snapshot, [], []) for name, kept in self._kept.items()}
        self.hotspots = []

    def keep(self, name: str, rect: Rect, key: object, draw: Callable[[], object]) -> None:
        """Calls `draw` to fill a rectangle, under all other marks. While the key stays the same, the pixels, texts and
        hotspots that it gave are used again."""
        area, kept = self.pixels(rect), self._kept.get(name)
        if kept and kept.key == (key, area, self.scale):
            self.put_back(kept.snapshot)
            self.texts += kept.texts
            self.hotspots += kept.hotspots
            return
        held, texts, hotspots = self.hold(), len(self.texts), len(self.hotspots)
        draw()
        self.flush(rect)
        self.release(held)
        snapshot = kept.snapshot if kept else Snapshot()
        snapshot.take(area)
        self._kept[name] = _Kept((key, area, self.scale), snapshot, self.texts[texts:], self.hotspots[hotspots:])

    def put_back(self, snapshot: Snapshot) -> None:
        """Under all marks, at the next `flush` of the whole canvas. A software driver copies only once it has finished
        all else, so copying at once would keep it from drawing the picture while the panels are worked out."""
        self._to_put_back.append(snapshot)

    def box(self, rect: Rect, colour: str, opacity: float = 1.0, radius: float = 0.0, stroke: float = 0.0) -> None:
        s, (x, y, width, height) = self.scale, rect
        across, down = width * s / 2, height * s / 2
        shape = across, down, min(radius * s, across, down), stroke * s
        self._marks.append((x * s + across, y * s + down, 1, 0, *shape, *rgb(colour), opacity, 0, 0))

    def disc(self, at: Point, radius: float, colour: str, opacity: float = 1.0, stroke: float = 0.0) -> None:
        self.box(Rect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius), colour, opacity, radius, stroke)

    def line(self, points: Sequence[Point], colour: str, width: float = 1.5, opacity: float = 1.0) -> None:
        self._stroke(points, (*rgb(colour), opacity, 0, 0), width, beyond=width / 2)

    def band(self, points: Sequence[Point], colour: str, width: float, beyond: float = 0.0) -> None:
        """A line with square ends, which reach so far `beyond` its points."""
        self._stroke(points, (*rgb(colour), 1, 0, 0), width, beyond)

    def _stroke(self, points: Sequence[Point], tint: tuple[float, ...], width: float, beyond: float) -> None:
        s = self.scale
        half, cap = width * s / 2, beyond * s
        for (ax, ay), (bx, by) in pairwise(points):
            length = math.hypot(bx - ax, by - ay)
            way = ((bx - ax) / length, (by - ay) / length) if length else (1, 0)
            self._marks.append(((ax + bx) * s / 2, (ay + by) * s / 2, *way, length * s / 2 + cap, half, cap, 0, *tint))

    def width(self, text: str, size: float = 13, bold: bool = False) -> float:
        return text_width(text, round(size * self.scale), bold) / self.scale

    def fitted(self, text: str, width: float, size: float = 13, bold: bool = False) -> str:
        """Cut short, if need be, to fit a width."""
        text = " ".join(text[:300].split())
        while len(text) > 1 and self.width(text, size, bold) > width:
            text = text[: min(len(text) - 2, int(len(text) * width / self.width(text, size, bold)))] + "…"
        return text

    def squeezed(self, text: str, width: float, size: float, bold: bool = False) -> tuple[str, float]:
        """A text and its size, made smaller to fit a width. It is cut short only if that is not enough."""
        while size > _SMALLEST_LETTERS and self.width(text[:300], size, bold) > width:
            size -= 1
        return self.fitted(text, width, size, bold), size

    def wrapped(self, text: str, width: float, size: float = 13) -> list[str]:
        lines: list[str] = []
        for gap, word in _WORDS.findall(" ".join(text.split())):
            if lines and self.width(lines[-1] + gap + word, size) <= width:
                lines[-1] += gap + word
            else:
                lines.append(self.fitted(word, width, size))
        return lines

    def text(
        self,
        text: str,
        at: Point,
        size: float = 13,
        colour: str = theme.TEXT,
        align: Align = "left",
        bold: bool = False,
    ) -> Rect:
        """`at` is level with the middle of the letters."""
        s, width = self.scale, self.width(text, size, bold)
        rect = Rect(at[0] - width * _SHARE_BEFORE[align], at[1] - size / 2, width, size)
        if text:
            u, v, across, down = self._atlas.place(text, round(size * s), bold)
            x, y = round(rect.x * s) - 1 + across / 2, round(at[1] * s - down / 2) + down / 2
            self._marks.append(
                (x, y, 1, 0, across / 2, down / 2, 0, _TEXTURED, *rgb(colour), 1, u + across / 2, v + down / 2)
            )
            self.texts.append((text, rect))
        return rect

    def button(self, text: str, rect: Rect, press: Callable[[], object], chosen: bool = False, name: str = "") -> None:
        self.box(rect, theme.ACCENT if chosen else theme.RAISED, radius=4)
        words, size = self.squeezed(text, rect.width - 6, 12)
        self.text(words, rect.centre, size, theme.BACKGROUND if chosen else theme.TEXT, "centre")
        self.hotspots.append(Hotspot(name or text, rect, lambda fraction: press()))

    def panel(self, rect: Rect) -> None:
        """A plain ground, under all marks. Clearing is far quicker than shading for a software driver."""
        gl.glEnable(gl.GL_SCISSOR_TEST)
        gl.glScissor(*self.pixels(rect))
        gl.glClearColor(*rgb(theme.PANEL), 1)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        gl.glDisable(gl.GL_SCISSOR_TEST)

    def card(self, rect: Rect, opacity: float = 0.88) -> None:
        """A panel over the picture. It hides what is beneath from the mouse."""
        self.box(rect, theme.BACKGROUND, opacity, 7)
        self.hotspots.append(Hotspot("", rect, lambda fraction: None))

    def hold(self) -> list[tuple[float, ...]]:
        """Sets aside what has been drawn, for `release` to put on top of what follows."""
        held, self._marks = self._marks, []
        return held

    def release(self, held: list[tuple[float, ...]]) -> None:
        self._marks += held

    def flush(self, clip: Rect | None = None) -> None:
        while self._to_put_back and clip is None:
            self._to_put_back.pop().restore()
        if not self._marks:
            return
        marks = np.fromiter(chain.from_iterable(self._marks), np.float32).reshape(len(self._marks), 1, -1)
        self._marks = []
        # A shape gets a pixel of border for its soft edge; text has its own.
        border = marks[..., 7:8] != _TEXTURED
        local = _CORNERS * (marks[..., 4:6] + border)
        cos, sin = marks[..., 2], marks[..., 3]
        rows = np.empty((len(marks), 6, 14), np.float32)
        rows[..., 0] = marks[..., 0] + local[..., 0] * cos - local[..., 1] * sin
        rows[..., 1] = marks[..., 1] + local[..., 0] * sin + local[..., 1] * cos
        rows[..., 2:4], rows[..., 4:12] = local, marks[..., 4:12]
        rows[..., 12:] = np.minimum(marks[..., 12:] + local, ATLAS_SIZE)
        gl.glDisable(gl.GL_DEPTH_TEST)
        gl.glDisable(gl.GL_CULL_FACE)
        gl.glEnable(gl.GL_BLEND)
        gl.glBlendFuncSeparate(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, gl.GL_ZERO, gl.GL_ONE)
        if clip:
            gl.glEnable(gl.GL_SCISSOR_TEST)
            gl.glScissor(*self.pixels(clip))
        self._program.use(screen=self._size)
        self._atlas.texture.bind()
        self._triangles.fill(rows.reshape(-1, 14))
        self._triangles.draw()
        gl.glDisable(gl.GL_SCISSOR_TEST)

    def pixels(self, rect: Rect) -> tuple[int, int, int, int]:
        """As OpenGL counts: from the bottom left."""
        left, top, right, bottom = (round(edge * self.scale) for edge in (rect.x, rect.y, rect.right, rect.bottom))
        return left, self._size[1] - bottom, max(right - left, 1), max(bottom - top, 1)
