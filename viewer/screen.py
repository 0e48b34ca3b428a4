"""Puts the picture and the panels together into one frame, for a window or a file."""

from pyglet import gl

from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.panels import bars, cards
from lineside.viewer.panels.overlay import Overlay
from lineside.viewer.panels.scopes import draw_scope, scopes_of
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.render.gpu import Target
from lineside.viewer.render.picture import Picture, is_software
from lineside.viewer.render.stage import Stage
from lineside.viewer.schematic.painter import Schematic
from lineside.viewer.theme import Rect

_WIDTH, _HEIGHT = 1280, 720
_BAR, _CAPTION, _SCOPES, _SIDE, _GAP = 38, 54, 128, 440, 6
_SHEETS_SHOWN = 2


class Screen:
    """Lays out and draws everything that the window shows."""

    def __init__(self, interactive: bool) -> None:
        self.canvas = Canvas()
        self.target: Target | None = None
        self._interactive = interactive
        self._stage = Stage()
        self._schematic = Schematic()
        self._picture = Picture()
        self._slow_driver = interactive and is_software()

    def sheets(self, player: Player) -> list[str]:
        return list(self._schematic.wiring(player.frame).layouts)

    def shown_sheets(self, player: Player) -> list[str]:
        names = self.sheets(player)
        shown = (player.director.line(player.time).sheets or names)[:_SHEETS_SHOWN]
        chosen = player.chosen_sheet
        if chosen and chosen in names:
            return list(dict.fromkeys([*shown[:1], chosen]))
        return shown

    def draw(self, player: Player, width: int, height: int) -> Target:
        canvas, frame = self.canvas, player.frame
        scale = min(width / _WIDTH, height / _HEIGHT)
        canvas.begin(width, height, scale)
        window = Rect(0, 0, width / scale, height / scale)
        sheets = self.shown_sheets(player) if player.shown["panels"] else []
        scopes = scopes_of(frame.scene) if player.shown["panels"] else []
        left = window.width - _GAP - (_SIDE + 2 * _GAP if sheets else _GAP)
        caption = Rect(_GAP, window.bottom - _BAR - _CAPTION - (_SCOPES + _GAP if scopes else 0), left, _CAPTION)
        self.picture = Rect(_GAP, _BAR, left, caption.y - _GAP - _BAR)

        projection = Projection(player.view, self.picture, 1 / frame.scene.scale)
        target = self._draw_picture(player, projection, width, height)

        # Cards are laid out first, so that labels can keep clear of them; neither is drawn on the other.
        taken = cards.draw_message(canvas, player, self.picture)
        if player.shown["panels"]:
            taken += cards.draw_cab(canvas, player, self.picture)
        if player.selected in frame.scene.parts and player.selected:
            taken += cards.draw_inspector(canvas, player, self.picture, player.selected)
        elif self._interactive and player.source.live and player.shown["panels"]:
            taken += cards.draw_controls(canvas, player, self.picture)
        on_top = canvas.hold()
        self.overlay = Overlay(canvas, self._stage, frame, projection)
        self.overlay.draw(taken, player.shown["labels"], player.selected)
        canvas.flush(self.picture)
        canvas.release(on_top)

        bars.draw_title(canvas, player, Rect(0, 0, window.width, _BAR), self._interactive)
        bars.draw_caption(canvas, player, caption)
        bars.draw_transport(canvas, player, Rect(0, window.bottom - _BAR, window.width, _BAR), self._interactive)
        for index, scope in enumerate(scopes):
            each = (left + _GAP) / len(scopes)
            rect = Rect(_GAP + index * each, caption.bottom + _GAP, each - _GAP, _SCOPES)
            draw_scope(canvas, frame, scope, rect, player.scope_window())
        if sheets:
            side = Rect(left + 2 * _GAP, _BAR, _SIDE, window.height - 2 * _BAR)
            self._schematic.draw(canvas, frame, side, sheets, player.select, player.selected)
        if player.shown["help"]:
            cards.draw_help(canvas, window)
        canvas.flush()
        return target

    def _draw_picture(self, player: Player, projection: Projection, width: int, height: int) -> Target:
        if self.target is None or self.target.size != (width, height):
            if self.target:
                self.target.delete()
            self.target = Target(width, height)
        self.target.bind()
        gl.glClearColor(*rgb(theme.BACKGROUND), 1)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        x, y, across, down = self.canvas.pixels(self.picture)
        in_motion = player.playing and not player.at_end
        self._picture.begin(across, down, fast=self._slow_driver and in_motion)
        camera = player.camera
        self._stage.draw(player.frame, projection, player.shown["see-through"] or camera.see_through, camera.cutaway)
        self._picture.finish(self.target, x, y)
        return self.target
