"""Runs a window that goes between the gallery and the demos, by a visitor's choice or by itself."""

import gc
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from pyglet.window import key

from lineside.viewer.exhibit.gallery import Gallery
from lineside.viewer.exhibit.programme import Demo
from lineside.viewer.keyboard import is_key
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.screen import Screen
from lineside.viewer.waiting import Waiting
from lineside.viewer.window import Viewer
from lineside.world.core.errors import InputError

_LONGEST_FRAME, _SHORTEST_FRAME = 0.2, 1 / 60
_LAST_LOOK = 8.0
"""Seconds for which a kiosk shows a case's outcome."""
_LONGEST_TURN = 300.0
"""Seconds after which a kiosk that is left alone goes on to the next demo, even if the case has not ended."""
_MOST_FAILURES = 3
_INVITATION = "Touch the screen or move the mouse to take over"


@dataclass
class Kiosk:
    """What plays next, and whether a visitor has the controls. Times are seconds of watching."""

    turns: Iterator[tuple[Demo, str]]
    patience: float
    """How long a visitor may leave it alone before it carries on by itself."""
    visited: bool = False
    alone_for: float = 0.0
    ended_for: float = 0.0
    failures: int = 0
    """Of cases, one after another."""


class Host:
    """Shows one page at a time. A change of page waits until the window's events have been handled."""

    def __init__(self, window: Any, demos: Callable[[], Sequence[Demo]] | None) -> None:
        """Without `demos` there is no gallery. They are asked for only when needed, since reading them takes time."""
        self.window = window
        self.closed = False
        self.kiosk: Kiosk | None = None
        self.viewer: Viewer | None = None
        self.playing: str | None = None
        """The name of the demo that shows, or that last did."""
        self._demos = demos
        self._page: Viewer | Gallery | None = None
        self._next: Callable[[], object] | None = None
        self._screen = Screen(interactive=True)
        self.waiting = Waiting(window, self._screen.canvas)

    @cached_property
    def gallery(self) -> Gallery:
        assert self._demos
        self.waiting.begin("Lineside", "Reading the demos")
        return Gallery(self.window, self._screen.canvas, self._demos(), self._choose, self._ask_to_quit)

    def show_gallery(self, notice: str = "") -> None:
        self.clear()
        self.gallery.point_at(self.playing)
        self.gallery.notice = notice
        self.window.set_caption("Lineside")
        self._turn_to(self.gallery)

    def play(self, name: str, title: str, start: Callable[[], PlaybackSource]) -> Player:
        """Opens a source in place of whatever shows."""
        self.clear()
        self.playing = name
        self.waiting.begin(title, "Laying the track and wiring the parts")
        source = start()
        try:
            source.progress = self.waiting
            player = Player(source)
            player.leave = self._leave if self._demos else None
            self.viewer = Viewer(self.window, player, self._screen, self.waiting, self._ask_to_quit)
        except BaseException:
            source.close()
            raise
        self.window.set_caption(f"Lineside: {source.recording.scene.title}")
        self._turn_to(self.viewer)
        return player

    def clear(self) -> None:
        """Lets go of the page that shows, and of its simulation."""
        if self._page:
            self.window.remove_handlers(self._page)
            self.window.remove_handlers(self)
        if self.viewer:
            self.viewer.player.source.close()
        self._page = self.viewer = None
        self._screen.canvas.forget()
        # A simulation is full of cycles, and large enough not to wait for the collector's own time.
        gc.collect()

    def _turn_to(self, page: Viewer | Gallery) -> None:
        self._page = page
        self.window.push_handlers(page)
        self.window.push_handlers(self)

    def _leave(self) -> None:
        self._next = self.show_gallery

    def _choose(self, demo: Demo) -> None:
        self._next = partial(self.play, demo.name, demo.title, partial(demo.open, None))

    def _ask_to_quit(self) -> None:
        hint = "Ctrl+Q ends the exhibit."
        if self.kiosk is None:
            self.closed = True
        elif self.viewer:
            self.viewer.player.say(hint)
        else:
            self.gallery.notice = hint

    def next_turn(self) -> None:
        """Has the kiosk play its next demo, by itself."""
        assert self.kiosk
        demo, case = next(self.kiosk.turns)
        self.kiosk.visited = False
        self.kiosk.alone_for = self.kiosk.ended_for = 0.0
        self.window.set_mouse_visible(False)
        self.play(demo.name, demo.title, partial(demo.open, case))

    def run(self) -> None:
        last = time.monotonic()
        while not self.closed:
            now = time.monotonic()
            self.draw_frame(now - last)
            last = now
            time.sleep(max(now + _SHORTEST_FRAME - time.monotonic(), 0.0))

    def draw_frame(self, seconds: float) -> None:
        """A case that breaks down gives way to the gallery, or in a kiosk to the next demo."""
        try:
            self._advance(seconds)
        except InputError as error:
            hopeless = self.kiosk.failures >= _MOST_FAILURES if self.kiosk else not self._demos
            if hopeless:
                raise
            print(f"Warning: {error}", file=sys.stderr)
            if self.kiosk:
                self.kiosk.failures += 1
                self._next = self.next_turn
            else:
                self.show_gallery(f"{self.playing}: {error.problem}. {error.remedy}")

    def _advance(self, seconds: float) -> None:
        if change := self._next:
            self._next = None
            change()
            seconds = 0.0
        if self.viewer:
            self.viewer.banner = _INVITATION if self.kiosk and not self.kiosk.visited else ""
        if self._page:
            self._page.draw_frame(min(seconds, _LONGEST_FRAME))
        if self.kiosk and not self._next:
            # Loading makes a frame long, and that is no time in which a visitor was idle.
            self._mind_kiosk(self.kiosk, min(seconds, 5 * _LONGEST_FRAME))

    def _mind_kiosk(self, kiosk: Kiosk, seconds: float) -> None:
        kiosk.alone_for += seconds
        player = self.viewer.player if self.viewer else None
        if kiosk.visited:
            if kiosk.alone_for >= kiosk.patience:
                self._resume(kiosk, player)
            return
        kiosk.ended_for = kiosk.ended_for + seconds if player is None or player.at_end else 0.0
        if kiosk.ended_for >= _LAST_LOOK or kiosk.alone_for >= _LONGEST_TURN:
            kiosk.failures = 0
            self._next = self.next_turn

    def _resume(self, kiosk: Kiosk, player: Player | None) -> None:
        """A demo that the visitor only looked at plays on. One that was changed is not left for the next to find."""
        if player is None or player.source.is_changed:
            self._next = self.next_turn
        else:
            kiosk.visited = False
            kiosk.alone_for = kiosk.ended_for = 0.0
            self.window.set_mouse_visible(False)
            player.tidy_up()

    def _hand_over(self, *_: object) -> None:
        if kiosk := self.kiosk:
            if not kiosk.visited:
                self.window.set_mouse_visible(True)
            kiosk.visited, kiosk.alone_for, kiosk.failures = True, 0.0, 0

    on_mouse_press = on_mouse_drag = on_mouse_scroll = _hand_over

    def on_mouse_motion(self, x: float, y: float, dx: float, dy: float) -> None:
        if dx or dy:
            self._hand_over()

    def on_key_press(self, symbol: int, modifiers: int) -> None:
        self._hand_over()
        if modifiers & (key.MOD_CTRL | key.MOD_COMMAND) and is_key(symbol, "q"):
            self.closed = True

    def on_close(self) -> bool:
        self.closed = True
        return True
