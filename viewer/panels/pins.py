"""Marks the trains, signals and sections in a wide view, where they would be too small to read."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.sections import Section
from lineside.viewer.panels.tags import TAG_HEIGHT, abridged, draw_aspect, draw_tag, first_free, square, tag_width
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Point, Rect

_WIDE, _WIDE_OVERVIEW = 250.0, 60.0
"""Metres at full size. From further off than this, things are marked."""


def is_wide(player: Player) -> bool:
    scene = player.recording.scene
    least = _WIDE_OVERVIEW if player.camera_name == "overview" else _WIDE
    return bool(scene.tracks) and player.view.distance * scene.scale > least


class Pins:
    """Draws one frame's marks, and adds the room that they take to `taken`."""

    def __init__(self, canvas: Canvas, player: Player, projection: Projection, taken: list[Rect]) -> None:
        self._canvas, self._player, self._projection, self._taken = canvas, player, projection, taken
        self._frame, self._railway = player.frame, railway_of(player.frame.scene)
        self._bounds = projection.rect.inset(4)
        self._middles: dict[Section, Point] = {}
        self._tags: list[Callable[[], None]] = []

    def draw(self) -> None:
        for outline in self._railway.outlines:
            self._canvas.line(self._projection.screen(outline), theme.EDGE, 2.5)
        self._sections()
        lamps = self._signals()
        for train in self._railway.cars:
            self._train(train)
        # After all the leader lines, so that none runs through another train's name.
        for draw in self._tags:
            draw()
        self._name_signals(lamps)
        self._name_sections()

    def _spot(self, point: object) -> Point | None:
        return next((at for at in self._projection.screen(np.array(point)) if self._bounds.holds(*at)), None)

    def _sections(self) -> None:
        """Free ones first, so that what is blocked shows where two overlap."""
        frame, railway = self._frame, self._railway
        states = {section: section.state(frame) for section in railway.sections}
        for section, spans in sorted(railway.extents(frame).items(), key=lambda entry: states[entry[0]] != "free"):
            if states[section] == "live":
                continue
            for span in sorted(spans, key=lambda each: each.high - each.low):
                points = self._projection.screen(railway.tracks.outline(span))
                if section.powers_trains:
                    self._canvas.line([(x, y + 6) for x, y in points], theme.STATES["dead"], 3)
                else:
                    self._canvas.line(points, theme.STATES[states[section]], 5)
                middle = span.track.alignment.station((span.low + span.high) / 2)
                if spot := self._spot(middle[:3]):
                    self._middles[section] = spot

    def _plate(self, text: str, centres: list[Point], colour: str) -> None:
        size = self._canvas.width(text, 12, bold=True) + 10, TAG_HEIGHT
        if rect := first_free(centres, size, self._bounds, self._taken):
            self._canvas.box(rect, theme.BACKGROUND, 0.9, 4)
            self._canvas.text(text, rect.centre, 12, colour, "centre", bold=True)
            self._taken.append(rect)

    def _name_sections(self) -> None:
        for section, (x, y) in reversed(self._middles.items()):
            text = f"{self._canvas.fitted(section.name, 170, 12, bold=True)} {section.words(self._frame)}"
            self._plate(text, [(x, y + drop) for drop in (20, 39, 58)], theme.STATES[section.state(self._frame)])

    def _go_to(self, name: str, rect: Rect) -> None:
        go = partial(self._player.choose_camera, name)
        self._canvas.hotspots.append(Hotspot(f"pin {name}", rect, lambda fraction: go()))
        self._taken.append(rect)

    def _signals(self) -> dict[str, Point]:
        """Returns where each one's lamp is."""
        lamps = {}
        for signal in self._railway.signals:
            if foot := self._spot(self._frame.pose(signal.part).position):
                centres = [(foot[0], foot[1] - rise) for rise in (22, 42, 62)]
                if rect := first_free(centres, (18, 18), self._bounds, self._taken):
                    self._canvas.line([foot, rect.centre], theme.BACKGROUND, 2)
                    draw_aspect(self._canvas, rect.centre, signal.state(self._frame), signal.role == "disc", 7.5)
                    self._go_to(signal.part, square(rect.centre, 9))
                    lamps[signal.name] = rect.centre
        return lamps

    def _name_signals(self, lamps: dict[str, Point]) -> None:
        for name, (x, y) in lamps.items():
            self._plate(
                abridged(self._canvas, name, 110),
                [(x, y - 19), (x, y - 38), (x + 30, y), (x - 30, y)],
                theme.TEXT,
            )

    def _train(self, train: str) -> None:
        frame, canvas, railway = self._frame, self._canvas, self._railway
        standing = railway.trains(frame)[train]
        points = self._projection.screen(np.array([place.station()[:3] for place in standing.places]))
        if not points or not self._bounds.holds(*points[len(points) // 2]):
            return
        colour, (x, y) = railway.colours[train], points[len(points) // 2]
        car = railway.scene.cars[railway.cars[train][0]].vehicle
        height = car["height"] * self._projection.focal / self._projection.depth(frame.pose(train).position)
        if height < 9:
            canvas.line(points, "#ffffff", 12)
            canvas.line(points, colour, 9)
        hold = self._player.director.holds.of(train, frame)
        text = abridged(canvas, train, 110)
        if hold:
            text += " WRECKED" if hold.accident else " HELD"
        text = f"{text} →" if points[0][0] >= points[-1][0] else f"← {text}"
        top, width = y - max(height, 6), tag_width(canvas, text)
        centres = [(x + side * width / 2, top - rise) for rise in (18, 38, 58, 78, -60) for side in (0, -1, 1)]
        if rect := first_free(centres, (width, TAG_HEIGHT + 2), self._bounds, self._taken):
            canvas.line([(x, top), (min(max(x, rect.x + 3), rect.right - 3), rect.bottom)], "#ffffff", 1.5)
            self._tags.append(partial(draw_tag, canvas, rect, text, colour, hold is not None))
            self._go_to(train, rect)
