"""The gallery: the demos by patent, each with a picture, for a mouse, a finger or the arrow keys."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from PIL import Image
from pyglet.window import key

from lineside.viewer import theme
from lineside.viewer.exhibit import posters
from lineside.viewer.exhibit.programme import Demo
from lineside.viewer.keyboard import latin
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.render.gpu import Target
from lineside.viewer.theme import Point, Rect
from lineside.viewer.waiting import begin_page

_TOP, _FOOT, _MARGIN, _GAP = 58, 84, 24, 14
_LEAST_WIDTH, _HEADING, _WORDS = 190, 38, 56
_TAP_SLACK, _NOTCH = 8.0, 70.0
_ARROWS = {key.MOTION_LEFT: (-1, 0), key.MOTION_RIGHT: (1, 0), key.MOTION_UP: (0, -1), key.MOTION_DOWN: (0, 1)}


class Gallery:
    """Draws the page, and handles the window's events while it shows."""

    def __init__(
        self,
        window: Any,
        canvas: Canvas,
        demos: Sequence[Demo],
        choose: Callable[[Demo], object],
        on_quit: Callable[[], object],
    ) -> None:
        self._window, self._canvas, self._demos = window, canvas, list(demos)
        self._choose, self._quit = choose, on_quit
        self.current = 0
        """The tile that is pointed at."""
        self.notice = ""
        self.tiles: dict[str, Rect] = {}
        """Where each demo was last drawn, in the panels' units."""
        self.pictures: dict[str, Target] = {}
        self._scroll = 0.0
        self._dragged = math.inf
        """Since the button went down. A release with no press before it on this page is no tap."""
        self._last_key = 0
        self._area = Rect(0, 0, 1, 1)
        self._drawn: object = None
        for demo in demos:
            if image := posters.shipped(demo):
                self._keep(demo, image)

    @cached_property
    def _posters(self) -> posters.Posters:
        return posters.Posters()

    def _keep(self, demo: Demo, image: Image.Image) -> None:
        self.pictures[demo.name] = Target(*image.size)
        self.pictures[demo.name].write(np.asarray(image))

    def point_at(self, name: str | None) -> None:
        """Brings a demo's tile into view."""
        self.current = next((index for index, demo in enumerate(self._demos) if demo.name == name), self.current)
        self._drawn = None
        self._lay_out(begin_page(self._window, self._canvas))
        self._reveal()

    def draw_frame(self, seconds: float) -> None:
        """Draws only what has changed. While nothing does, it makes a picture for a demo that has none."""
        self._window.dispatch_events()
        state = self.current, self._scroll, self.notice, len(self.pictures), self._window.get_framebuffer_size()
        if state != self._drawn:
            self._draw()
            self._window.flip()
            self._drawn = state
        elif missing := next((demo for demo in self._demos if demo.name not in self.pictures), None):
            self._keep(missing, self._posters.glance(missing))

    def _lay_out(self, page: Rect) -> tuple[dict[str, Point], float]:
        """Sets `tiles`. Returns where each heading goes, and the height of it all."""
        self._area = area = Rect(0, _TOP, page.width, page.height - _TOP - _FOOT)
        room = area.width - 2 * _MARGIN + _GAP
        columns = int(room / (_LEAST_WIDTH + _GAP))
        width = room / columns - _GAP
        height = width * posters.SIZE[1] / posters.SIZE[0] + _WORDS
        headings = {}
        y = 0.0
        for group, members in groupby(self._demos, lambda demo: demo.group):
            headings[group] = float(_MARGIN), y + _HEADING / 2 + 2
            y += _HEADING
            names = [demo.name for demo in members]
            for index, name in enumerate(names):
                row, column = divmod(index, columns)
                self.tiles[name] = Rect(_MARGIN + column * (width + _GAP), y + row * (height + _GAP), width, height)
            y += math.ceil(len(names) / columns) * (height + _GAP)
        self._scroll = max(min(self._scroll, y - area.height), 0.0)
        drop = area.y - self._scroll
        self.tiles = {name: tile._replace(y=tile.y + drop) for name, tile in self.tiles.items()}
        return {group: (x, y + drop) for group, (x, y) in headings.items()}, y

    def _draw(self) -> None:
        canvas = self._canvas
        page = begin_page(self._window, canvas)
        headings, total = self._lay_out(page)
        area = self._area
        for group, at in headings.items():
            if area.y - 20 < at[1] < area.bottom + 20:
                canvas.text(group, at, 16, theme.FLOWING, bold=True)
        for index, demo in enumerate(self._demos):
            if self.tiles[demo.name].overlap(area):
                self._draw_tile(demo, index == self.current)
        if total > area.height:
            share, x = area.height / total, page.right - 10
            top = area.y + self._scroll * share
            canvas.line([(x, top + 6), (x, top + area.height * share - 6)], theme.DIM, 5)
        canvas.flush(area)

        canvas.panel(Rect(0, 0, page.width, _TOP))
        name = canvas.text("Lineside", (_MARGIN, _TOP / 2), 24, bold=True)
        canvas.text("Railway signalling mechanisms, simulated in 3D", (name.right + 16, _TOP / 2 + 2), 15, theme.DIM)
        hint = "Choose a demo. Escape comes back here."
        canvas.text(hint, (page.right - _MARGIN, _TOP / 2 + 2), 15, theme.ACCENT, "right")
        self._draw_about(Rect(0, area.bottom, page.width, _FOOT))
        canvas.flush()

    def _draw_tile(self, demo: Demo, pointed_at: bool) -> None:
        canvas, tile = self._canvas, self.tiles[demo.name]
        picture = tile._replace(height=tile.height - _WORDS)
        if demo.name in self.pictures:
            self.pictures[demo.name].stretch_to_window(*canvas.pixels(picture))
        else:
            canvas.box(picture, theme.RAISED)
            canvas.text("Drawing…", picture.centre, 13, theme.DIM, "centre")
        words = Rect(tile.x, picture.bottom, tile.width, _WORDS)
        canvas.box(words, theme.RAISED if pointed_at else theme.PANEL)
        lines = canvas.wrapped(demo.title, words.width - 16, 13)
        if len(lines) > 3:
            lines[2:] = [canvas.fitted(" ".join(lines[2:]), words.width - 16, 13)]
        for row, line in enumerate(lines):
            canvas.text(line, (words.x + 8, words.centre[1] + 16 * (row - (len(lines) - 1) / 2)))
        if pointed_at:
            canvas.box(tile.inset(-3), theme.ACCENT, radius=4, stroke=3)

    def _draw_about(self, rect: Rect) -> None:
        canvas, demo = self._canvas, self._demos[self.current]
        canvas.panel(rect)
        name = canvas.text(demo.name, (_MARGIN, rect.y + 18), 14, theme.ACCENT, bold=True)
        cases = canvas.fitted(f"Cases: {', '.join(demo.cases)}", rect.right - name.right - 2 * _MARGIN, 13)
        canvas.text(cases, (name.right + 16, rect.y + 18), 13, theme.DIM)
        lines = canvas.wrapped(self.notice or demo.about, rect.width - 2 * _MARGIN, 14)
        if len(lines) > 2:
            lines[1:] = [canvas.fitted(" ".join(lines[1:]), rect.width - 2 * _MARGIN, 14)]
        for row, line in enumerate(lines):
            canvas.text(line, (_MARGIN, rect.y + 42 + 20 * row), 14, theme.BAD if self.notice else theme.TEXT)

    def _units(self) -> float:
        """Of the panels, to one of the window's."""
        return float(self._area.width / self._window.width)

    def _tile_at(self, x: float, y: float) -> int | None:
        point = x * self._units(), (self._window.height - y) * self._units()
        hits = (index for index, demo in enumerate(self._demos) if self.tiles[demo.name].holds(*point))
        return next(hits, None) if self._area.holds(*point) else None

    def _reveal(self) -> None:
        tile = self.tiles[self._demos[self.current].name]
        self._scroll += min(tile.y - _HEADING - self._area.y, 0) + max(tile.bottom + _GAP - self._area.bottom, 0)
        self._lay_out(Rect(0, 0, self._area.width, self._area.bottom + _FOOT))

    def on_expose(self) -> None:
        self._drawn = None

    def on_mouse_motion(self, x: float, y: float, dx: float, dy: float) -> None:
        if (index := self._tile_at(x, y)) is not None and index != self.current:
            self.current, self.notice = index, ""

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> None:
        self._dragged = 0.0

    def on_mouse_drag(self, x: float, y: float, dx: float, dy: float, buttons: int, modifiers: int) -> None:
        self._dragged += abs(dx) + abs(dy)
        self._scroll += dy * self._units()

    def on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> None:
        if self._dragged <= _TAP_SLACK and (index := self._tile_at(x, y)) is not None:
            self._choose(self._demos[index])
        self._dragged = math.inf

    def on_mouse_scroll(self, x: float, y: float, scroll_x: float, scroll_y: float) -> None:
        self._scroll -= _NOTCH * scroll_y

    def on_text_motion(self, motion: int) -> None:
        along, down = _ARROWS.get(motion, (0, 0))
        tiles = [self.tiles[demo.name] for demo in self._demos]
        here = tiles[self.current]
        beyond = [index for index, tile in enumerate(tiles) if down * (tile.y - here.y) > 1]
        if beyond:
            self.current = min(beyond, key=lambda index: (abs(tiles[index].y - here.y), abs(tiles[index].x - here.x)))
        self.current = min(max(self.current + along, 0), len(tiles) - 1)
        self.notice = ""
        self._reveal()

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        self._last_key = symbol
        if symbol in (key.ENTER, key.NUM_ENTER, key.SPACE):
            self._choose(self._demos[self.current])
        # Otherwise pyglet would close the window at Escape.
        return True

    def on_text(self, text: str) -> None:
        if latin(text, self._last_key) == "q":
            self._quit()
