"""What the window shows while a case is read, built or run again."""

import time
from typing import Any

from pyglet import gl

from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.render.gpu import Target
from lineside.viewer.theme import Rect

_BETWEEN_FRAMES = 0.1
"""Seconds. Drawing more often would only lengthen the wait, and a shorter wait needs no card."""
_WIDTH, _HEIGHT = 1280, 720


def begin_page(window: Any, canvas: Canvas) -> Rect:
    """Clears the window for flat drawing. Returns its rectangle, in the panels' units."""
    window.switch_to()
    width, height = (max(side, 1) for side in window.get_framebuffer_size())
    scale = min(width / _WIDTH, height / _HEIGHT)
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
    gl.glViewport(0, 0, width, height)
    gl.glClearColor(*rgb(theme.BACKGROUND), 1)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    canvas.begin(width, height, scale)
    return Rect(0, 0, width / scale, height / scale)


class Waiting:
    """A card with a bar of progress. Call it as a source's `progress`."""

    def __init__(self, window: Any, canvas: Canvas) -> None:
        self._window, self._canvas = window, canvas
        self._title = ""
        self._behind: Target | None = None
        self._due = 0.0

    def begin(self, title: str, doing: str) -> None:
        """Shows at once, on an empty window."""
        self._title, self._behind, self._due = title, None, 0.0
        self(doing, 0.0)

    def hold(self, title: str, behind: Target) -> None:
        """Notes the picture that the window has just shown. Any card goes over it, once it has stood a moment."""
        self._title, self._behind, self._due = title, behind, time.monotonic() + _BETWEEN_FRAMES

    def __call__(self, doing: str, done: float) -> None:
        # A stage's start is always shown, since nothing says when it will report again.
        if done and time.monotonic() < self._due:
            return
        canvas = self._canvas
        # Input that is already queued was aimed at the picture, so that keeps its hotspots.
        hotspots = canvas.hotspots
        x, y = begin_page(self._window, canvas).centre
        canvas.hotspots = hotspots
        if self._behind:
            self._behind.copy_to(None)
        title = canvas.fitted(self._title, 900, 18, bold=True)
        width = max(canvas.width(title, 18, bold=True) + 60, 480)
        card = Rect(x - width / 2, y - 62, width, 124)
        canvas.box(card, theme.PANEL, radius=9)
        canvas.box(card, theme.EDGE, radius=9, stroke=1)
        canvas.text(title, (x, y - 30), 18, align="centre", bold=True)
        canvas.text(canvas.fitted(f"{doing}…", width - 40, 14), (x, y + 2), 14, theme.DIM, "centre")
        left, length = card.x + 30, card.width - 60
        canvas.line([(left, y + 34), (left + length, y + 34)], theme.RAISED, 6)
        canvas.line([(left, y + 34), (left + length * min(0.05 + 0.95 * done, 1.0), y + 34)], theme.ACCENT, 6)
        canvas.flush()
        self._window.flip()
        self._due = time.monotonic() + _BETWEEN_FRAMES
