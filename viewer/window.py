"""The window: turns keys and mouse into what the player does."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from pyglet.window import key, mouse

from lineside.viewer import theme
from lineside.viewer.keyboard import latin
from lineside.viewer.playback import camera, driving
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Hotspot
from lineside.viewer.screen import Screen
from lineside.viewer.theme import Point, Rect
from lineside.viewer.waiting import Waiting

_CLICK_SLACK = 4.0


class Viewer:
    """Draws a player in a window, and handles the keyboard and mouse while it shows."""

    def __init__(
        self, window: Any, player: Player, screen: Screen, waiting: Waiting, on_quit: Callable[[], object]
    ) -> None:
        self.window, self.player, self.screen = window, player, screen
        self.banner = ""
        """Words to show at the foot of the picture."""
        self._waiting, self._quit = waiting, on_quit
        self._pressed: Hotspot | None = None
        self._dragged = math.inf
        """Since the button went down. A release with no press before it on this page is no click."""
        self._last_key = 0
        self.draw()

    def draw_frame(self, seconds: float) -> None:
        self.window.dispatch_events()
        self.player.tick(seconds)
        self.draw()
        self.window.flip()

    def draw(self) -> None:
        self.window.switch_to()
        width, height = self.window.get_framebuffer_size()
        target = self.screen.draw(self.player, max(width, 64), max(height, 36))
        if self.banner:
            canvas, picture = self.screen.canvas, self.screen.picture
            across = canvas.width(self.banner, 14) + 28
            rect = Rect(picture.centre[0] - across / 2, picture.bottom - 36, across, 28)
            canvas.box(rect, theme.BACKGROUND, 0.85, 14)
            canvas.text(self.banner, rect.centre, 14, theme.ACCENT, "centre")
            canvas.flush()
        target.copy_to(None)
        self._waiting.hold(self.player.recording.scene.title, target)

    def _point(self, x: float, y: float) -> Point:
        """From the window's units, y upwards, to the panels'."""
        units = self.window.get_framebuffer_size()[0] / self.window.width / self.screen.canvas.scale
        return x * units, (self.window.height - y) * units

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> None:
        point = self._point(x, y)
        self._pressed = next((spot for spot in reversed(self.screen.canvas.hotspots) if spot.rect.holds(*point)), None)
        self._dragged = 0.0
        if self._pressed and button == mouse.LEFT:
            self._work(self._pressed, point)

    def _work(self, spot: Hotspot, point: Point) -> None:
        spot.press(min(max((point[0] - spot.rect.x) / spot.rect.width, 0.0), 1.0))

    def on_mouse_drag(self, x: float, y: float, dx: float, dy: float, buttons: int, modifiers: int) -> None:
        self._dragged += abs(dx) + abs(dy)
        if self._pressed:
            if self._pressed.drags:
                if self._pressed.name != "whole line":
                    self.player.playing = False
                self._work(self._pressed, self._point(x, y))
        elif self._dragged > _CLICK_SLACK:
            across, down = dx / self.window.height, -dy / self.window.height
            if buttons == mouse.LEFT and not modifiers & key.MOD_SHIFT:
                self.player.move_camera(lambda view: camera.orbited(view, 4 * across, 4 * down))
            else:
                self.player.move_camera(lambda view: camera.panned(view, 1.6 * across, 1.6 * down))

    def on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> None:
        point = self._point(x, y)
        if not self._pressed and self._dragged <= _CLICK_SLACK and self.screen.picture.holds(*point):
            self.player.select(self.screen.overlay.part_at(*point))

    def on_mouse_scroll(self, x: float, y: float, scroll_x: float, scroll_y: float) -> None:
        point, player = self._point(x, y), self.player
        under = {spot.name for spot in self.screen.canvas.hotspots if spot.rect.holds(*point)}
        if "inspector" in under:
            player.inspector_scroll -= round(2 * scroll_y)
        elif "long line" in under:
            player.move_stretch((scroll_x - scroll_y) / 6)
        else:
            player.move_camera(lambda view: camera.zoomed(view, 0.85**scroll_y, 1 / player.recording.scene.scale))

    def on_text(self, text: str) -> None:
        """Letters and signs come this way, so that they mean the same wherever a keyboard has them."""
        player = self.player
        letter = latin(text, self._last_key)
        self._last_key = 0
        cases = {str(number): case for number, case in enumerate(player.source.cases[:9], 1)}
        if player.entry is not None:
            if text.isprintable():
                player.entry += text
        elif letter in cases:
            player.choose_case(cases[letter])
        elif action := self._letters().get(letter):
            action()

    def _letters(self) -> dict[str, Callable[[], object]]:
        player = self.player
        return {
            " ": player.toggle_playing,
            ",": partial(player.jump, -1),
            ".": partial(player.jump, 1),
            "-": partial(player.change_pace, -1),
            **dict.fromkeys("+=", partial(player.change_pace, 1)),
            "a": player.hand_to_director,
            "c": player.next_camera,
            "f": self._look_at_selected,
            "n": partial(driving.tell_driver, player, "coast"),
            "b": partial(driving.tell_driver, player, "brake"),
            "e": partial(driving.toggle_emergency, player),
            "r": player.start_afresh,
            "x": partial(player.toggle, "see-through"),
            "k": player.next_exaggeration,
            "l": partial(player.toggle, "labels"),
            "d": partial(player.toggle, "diagram"),
            "t": partial(player.toggle, "chart"),
            "i": partial(player.toggle, "inset"),
            "o": partial(player.toggle, "outcome"),
            "p": partial(player.toggle, "panels"),
            **dict.fromkeys("h?", partial(player.toggle, "help")),
            "q": self._quit,
        }

    def on_text_motion(self, motion: int, steps: int = 1) -> None:
        """Unlike a key press, this repeats while the key is held."""
        player = self.player
        if player.entry is not None:
            if motion == key.MOTION_BACKSPACE:
                player.entry = player.entry[:-1]
        elif motion in (key.MOTION_LEFT, key.MOTION_RIGHT):
            player.step(steps if motion == key.MOTION_RIGHT else -steps)

    def on_text_motion_select(self, motion: int) -> None:
        self.on_text_motion(motion, 10)

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        player = self.player
        self._last_key = symbol
        if symbol in (key.ENTER, key.NUM_ENTER):
            if player.entry is None:
                player.entry = ""
            else:
                entry = player.entry
                player.entry = None
                if entry:
                    player.enter(entry)
        elif symbol == key.ESCAPE:
            self._go_back()
        elif player.entry is None:
            if symbol in (key.UP, key.DOWN):
                driving.change_speed(player, 1 if symbol == key.UP else -1)
            elif symbol == key.HOME:
                player.seek(0.0)
            elif symbol == key.TAB:
                self._next_sheet()
        # Otherwise pyglet would close the window at Escape.
        return True

    def _go_back(self) -> None:
        """Closes whatever is open over the picture. If nothing is, it leaves for the gallery."""
        player = self.player
        if player.entry is not None or player.shown["help"] or player.selected:
            player.entry = None
            player.shown["help"] = False
            player.select(None)
        elif player.leave:
            player.leave()

    def _look_at_selected(self) -> None:
        if self.player.selected in self.player.recording.scene.anchors:
            self.player.choose_camera(self.player.selected)

    def _next_sheet(self) -> None:
        """The first sheet stays, and the others take turns under it."""
        shown = self.screen.shown_sheets(self.player)
        others = [name for name in self.screen.sheets(self.player) if name not in shown[:1]]
        if others:
            following = others.index(shown[-1]) + 1 if shown[-1] in others else 0
            self.player.chosen_sheet = others[following % len(others)]
