"""Under the diagram of a long line: all of it in small, what lies off each end of the stretch, and ways to move."""

from functools import partial

from lineside.viewer import theme
from lineside.viewer.line.holds import Hold
from lineside.viewer.line.railway import Railway
from lineside.viewer.line.stretch import Stretch
from lineside.viewer.panels.tags import abridged, lightened
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Rect

LOCATOR_HEIGHT = 38.0
_BAR, _BUTTON = 14.0, 22.0
_PAGE = 0.75
"""Of the stretch: how far a button moves it."""
_MOST_NAMED = 3


class Locator:
    """Draws it for one frame."""

    def __init__(self, canvas: Canvas, player: Player, railway: Railway, stretch: Stretch, rect: Rect) -> None:
        self._canvas, self._player, self._railway, self._stretch = canvas, player, railway, stretch
        self._rect, self._strip = rect, railway.strip
        self._bar = Rect(rect.x + _BUTTON + 6, rect.bottom - _BAR - 4, rect.width - 2 * _BUTTON - 12, _BAR)

    def _x(self, along: float) -> float:
        share = (along - self._strip.low) / (self._strip.high - self._strip.low)
        return self._bar.x + self._bar.width * min(max(share, 0.0), 1.0)

    def _pieces(self, stretch: Stretch) -> list[tuple[float, float]]:
        """Its left and right on the bar: twice over, if it runs through the start of a closed line."""
        edges = ((self._x(stretch.low + lap), self._x(stretch.high + lap)) for lap in self._strip.laps)
        return [(left, right) for left, right in edges if right > left]

    def _side(self, along: float) -> int:
        """-1 before the stretch, 1 beyond it, and 0 within."""
        along = self._strip.nearest_lap(along, self._stretch.middle)
        return int(along > self._stretch.high) - int(along < self._stretch.low)

    def draw_line(self) -> None:
        """What changes only with the sections' states and the stretch."""
        canvas, bar, player, strip = self._canvas, self._bar, self._player, self._strip
        y, frame = bar.centre[1], player.frame
        canvas.line([(bar.x, y), (bar.right, y)], theme.TRACK, 1.5)
        reaches = self._railway.reaches(frame)
        for section in sorted(reaches, key=lambda each: each.state(frame) != "free"):
            state = section.state(frame)
            level, width = (y + 4, 2) if section.powers_trains else (y, 4)
            for left, right in self._pieces(reaches[section]) if state != "live" else ():
                canvas.band([(left + 0.5, level), (max(right - 0.5, left + 1), level)], theme.STATES[state], width)
        for left, right in self._pieces(self._stretch):
            canvas.box(Rect(left, bar.y - 1, right - left, bar.height + 2), theme.ACCENT, radius=3, stroke=1.5)

        def go(fraction: float) -> None:
            player.show_stretch(strip.low + fraction * (strip.high - strip.low))

        canvas.hotspots.append(Hotspot("whole line", bar, go, drags=True))
        for sign, way, x in (("‹", -1, self._rect.x), ("›", 1, self._rect.right - _BUTTON)):
            button = Rect(x, self._rect.y + 2, _BUTTON, self._rect.height - 5)
            canvas.button(sign, button, partial(player.move_stretch, way * _PAGE), name=f"line {sign}")

    def draw_trains(self, holds: dict[str, Hold | None]) -> None:
        """And, since they are among it, the words for what is off each end."""
        canvas, bar, railway, strip = self._canvas, self._bar, self._railway, self._strip
        off: dict[int, list[str]] = {-1: [], 0: [], 1: []}
        for train, standing in railway.trains(self._player.frame).items():
            along = strip.nearest_lap(strip.along(standing.nose), (strip.low + strip.high) / 2)
            at = self._x(along), bar.centre[1]
            canvas.disc(at, 5, theme.FLOWING if holds[train] else theme.TEXT)
            canvas.disc(at, 3.4, lightened(railway.colours[train]))
            off[self._side(strip.along(standing.middle))].append(train)
        for side, x in ((-1, bar.x), (1, bar.right)):
            words = ", ".join(self._sections_off(side)) or "no more sections"
            words = "; ".join([words, *self._trains_off(off[side], holds)])
            words, size = canvas.squeezed(f"← {words}" if side < 0 else f"{words} →", bar.width / 2 - 8, 11)
            colour = theme.FLOWING if any(holds[train] for train in off[side]) else theme.TEXT
            canvas.text(words, (x, self._rect.y + 9), size, colour, "left" if side < 0 else "right")

    def _sections_off(self, side: int) -> list[str]:
        frame = self._player.frame
        reaches = self._railway.reaches(frame)
        off = [each for each, reach in reaches.items() if self._side(reach.middle) == side]
        count = sum(not each.powers_trains for each in off) or len(off)
        states = [each.state(frame) for each in off]
        words = [f"{count} more section" if count == 1 else f"{count} more sections"] if off else []
        return words + [f"{states.count(state)} {state}" for state in ("blocked", "dead") if state in states]

    def _trains_off(self, trains: list[str], holds: dict[str, Hold | None]) -> list[str]:
        names = []
        for train in sorted(trains, key=lambda each: holds[each] is None)[:_MOST_NAMED]:
            name = abridged(self._canvas, train, 80, 11, bold=False)
            if hold := holds[train]:
                name += " WRECKED" if hold.accident else " HELD"
            elif self._railway.is_unseen(train, self._player.frame):
                name += " NOT DETECTED"
            names.append(name)
        if len(trains) > _MOST_NAMED:
            names.append(f"and {len(trains) - _MOST_NAMED} more")
        return [", ".join(names)] if names else []
