"""Puts the picture and the panels together into one frame, for a window or a file."""

from pyglet import gl

from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.panels import bars, cards
from lineside.viewer.panels.chart import Chart
from lineside.viewer.panels.diagram import Diagram, diagram_height
from lineside.viewer.panels.inset import Inset
from lineside.viewer.panels.outcome import draw_outcome, outcome_height
from lineside.viewer.panels.overlay import Overlay, Targets
from lineside.viewer.panels.pins import Pins, is_wide
from lineside.viewer.panels.scopes import draw_scope, scopes_of
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.render.gpu import Target
from lineside.viewer.render.picture import Picture, is_software
from lineside.viewer.render.stage import Stage
from lineside.viewer.schematic.painter import Schematic
from lineside.viewer.theme import Rect
from lineside.world.results.scene import Scope

_WIDTH, _HEIGHT = 1280, 720
_BAR, _CAPTION, _SCOPES, _SIDE, _GAP = 38, 54, 128, 440, 6
_SHEETS_SHOWN = 2
_ROOM_FOR_A_SHEET = 245
_CHART_SHARE = 1.5
"""Its width, in plots."""


class Screen:
    """Lays out and draws everything that the window shows."""

    def __init__(self, interactive: bool) -> None:
        self.canvas = Canvas()
        self.target: Target | None = None
        self._interactive = interactive
        self._stage = Stage()
        self._schematic = Schematic()
        self._picture = Picture()
        self._diagram, self._chart, self._inset = Diagram(), Chart(), Inset(self._stage)
        self._targets: Targets | None = None
        self._slow_driver = interactive and is_software()

    def sheets(self, player: Player) -> list[str]:
        return list(self._schematic.wiring(player.frame).layouts)

    def shown_sheets(self, player: Player) -> list[str]:
        names = self.sheets(player)
        shown = player.director.sheets(player.time, names[:_SHEETS_SHOWN])[:_SHEETS_SHOWN]
        chosen = player.chosen_sheet
        if chosen and chosen in names:
            return list(dict.fromkeys([*shown[:1], chosen]))
        return shown

    def draw(self, player: Player, width: int, height: int) -> Target:
        canvas, frame = self.canvas, player.frame
        scale = min(width / _WIDTH, height / _HEIGHT)
        canvas.begin(width, height, scale)
        window = Rect(0, 0, width / scale, height / scale)
        panels, railway = player.shown["panels"], railway_of(frame.scene)
        sheets = self.shown_sheets(player) if panels else []
        scopes = self._scopes(frame, sheets) if panels else []
        has_outcome = panels and player.shown["outcome"] and player.at_end and bool(player.recording.result.checks)
        has_diagram = panels and player.shown["diagram"] and bool(frame.scene.tracks)
        has_chart = has_diagram and bool(frame.scene.cars)
        left = window.width - _GAP - (_SIDE + 2 * _GAP if sheets or has_outcome else _GAP)
        caption = Rect(_GAP, window.bottom - _BAR - _CAPTION - (_SCOPES + _GAP if scopes else 0), left, _CAPTION)
        top = _BAR + diagram_height(railway) + _GAP if has_diagram else _BAR
        self.picture = Rect(_GAP, top, left, caption.y - _GAP - top)

        player.fit_to(self.picture.width / self.picture.height)
        projection = Projection(player.view, self.picture, 1 / frame.scene.scale)
        drawn = player.drawn_frame()
        target = self._begin_picture(player, drawn, projection, (width, height))
        # Finishing the picture waits for the driver, so what lies outside it is worked out meanwhile.
        if self._targets is None or self._targets.scene is not frame.scene:
            self._targets = Targets(frame.scene, self._stage.extents)
        self.overlay = Overlay(canvas, self._stage, self._targets, drawn, projection)
        if has_diagram:
            self._diagram.draw(canvas, player, Rect(_GAP, _BAR, left, top - _BAR - _GAP))
        bars.draw_title(canvas, player, Rect(0, 0, window.width, _BAR), self._interactive)
        bars.draw_caption(canvas, player, caption)
        bars.draw_transport(canvas, player, Rect(0, window.bottom - _BAR, window.width, _BAR), self._interactive)
        outside = canvas.hold()
        self._picture.finish(target, *canvas.pixels(self.picture)[:2])
        gl.glFlush()

        if player.shown["chart"] and frame.scene.cars:
            has_chart = False
            self._chart.draw(canvas, player, self.picture)
            cards.draw_message(canvas, player, self.picture)
        else:
            self._draw_over_picture(player, projection, target)

        canvas.release(outside)
        self._draw_plots(player, scopes, has_chart, Rect(_GAP, caption.bottom + _GAP, left, _SCOPES))
        self._draw_side(player, sheets, has_outcome, Rect(left + 2 * _GAP, _BAR, _SIDE, window.height - 2 * _BAR))
        if player.shown["help"]:
            cards.draw_help(canvas, window)
        canvas.flush()
        return target

    def _scopes(self, frame: Frame, sheets: list[str]) -> list[Scope]:
        """On a long line, the plots go from post to post with the sheets."""
        layouts = self._schematic.wiring(frame).layouts
        followed = sheets if railway_of(frame.scene).length_shown else []
        return scopes_of(frame.scene, [{placed.part for placed in layouts[name].symbols} for name in followed])

    def _draw_over_picture(self, player: Player, projection: Projection, target: Target) -> None:
        """Cards are laid out first, so that labels can keep clear of them; neither is drawn on the other."""
        canvas, frame, panels = self.canvas, player.frame, player.shown["panels"]
        taken = cards.draw_message(canvas, player, self.picture)
        taken += cards.draw_exaggeration(canvas, player, self.picture)
        if panels:
            taken += cards.draw_cab(canvas, player, self.picture)
        if player.selected in frame.scene.parts and player.selected:
            taken += cards.draw_inspector(canvas, player, self.picture, player.selected)
        elif self._interactive and player.source.live and panels:
            taken += cards.draw_controls(canvas, player, self.picture)
        taken += self._inset.lay_out(canvas, player, projection, taken)
        on_top, covered = canvas.hold(), list(taken)
        if player.shown["labels"] and is_wide(player):
            Pins(canvas, player, projection, taken).draw()
        self.overlay.draw(covered, taken, player.shown["labels"], player.selected)
        canvas.flush(self.picture)
        self._inset.draw(canvas, frame, target, self._is_hurried(player))
        canvas.release(on_top)

    def _draw_plots(self, player: Player, scopes: list[Scope], has_chart: bool, row: Rect) -> None:
        if not scopes:
            return
        if has_chart and len(scopes) > 2:
            # The chart and the diagram give the speeds, so theirs is the plot that makes room.
            scopes = [scope for scope in scopes if not all(name.endswith(".speed") for name in scope.traces)]
        each = (row.width + _GAP) / (len(scopes) + (_CHART_SHARE if has_chart else 0))
        for index, scope in enumerate(scopes):
            rect = row._replace(x=row.x + index * each, width=each - _GAP)
            draw_scope(self.canvas, player.frame, scope, rect, player.scope_window(), index)
        if has_chart:
            self._chart.draw(
                self.canvas, player, row._replace(x=row.x + len(scopes) * each, width=_CHART_SHARE * each - _GAP)
            )

    def _draw_side(self, player: Player, sheets: list[str], has_outcome: bool, side: Rect) -> None:
        """The outcome takes what room it needs, and as many sheets stay as there is room left for."""
        if has_outcome:
            result = player.recording.result
            height = outcome_height(self.canvas, result, side.width) + _GAP
            room = max(int((side.height - height) / _ROOM_FOR_A_SHEET), 0)
            if room < len(sheets):
                kept = sheets[-1] if player.chosen_sheet else player.director.focus.last_to_act(sheets)
                sheets = [kept] if room else []
            draw_outcome(self.canvas, result, side._replace(height=height - _GAP) if sheets else side)
            side = side._replace(y=side.y + height, height=side.height - height)
        if sheets:
            self._schematic.draw(self.canvas, player.frame, side, sheets, player.select, player.selected)

    def _is_hurried(self, player: Player) -> bool:
        return self._slow_driver and player.playing and not player.at_end

    def _begin_picture(self, player: Player, frame: Frame, projection: Projection, size: tuple[int, int]) -> Target:
        if self.target is None or self.target.size != size:
            if self.target:
                self.target.delete()
            self.target = Target(*size)
        self.target.bind()
        gl.glClearColor(*rgb(theme.BACKGROUND), 1)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        _, _, across, down = self.canvas.pixels(self.picture)
        backdrop = self._picture.begin(across, down, fast=self._is_hurried(player))
        camera = player.camera
        see_through = player.shown["see-through"] or camera.see_through
        self._stage.draw(frame, projection, see_through, camera.cutaway, backdrop)
        self.target.bind()
        gl.glFlush()
        return self.target
