"""The second camera, for a cause and its effect that are too far apart for one picture."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.markers import plain_names
from lineside.viewer.line.railway import railway_of
from lineside.viewer.panels.tags import first_free
from lineside.viewer.playback.camera import Projection, extent, find_camera, view_of
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.render.gpu import Target
from lineside.viewer.render.picture import Picture, Snapshot
from lineside.viewer.render.stage import Stage
from lineside.viewer.theme import Rect
from lineside.world.core.units import format_quantity
from lineside.world.results.scene import Camera, Scene

_WIDTH, _HEIGHT, _STRIP = 216.0, 122.0, 36.0
_READABLE = 22.0
"""The radius in the main picture from which a subject needs no second camera."""
_FRAMES_SKIPPED = 4
"""On a slow driver, between two drawings of a moving subject."""


def _camera(subject: str, frame: Frame) -> Camera:
    scene = frame.scene
    if subject in scene.cameras or subject in ("overview", "follow", "cab"):
        return find_camera(subject, frame, next(iter(scene.trains), None))
    camera = find_camera(subject, frame, None)
    if any(signal.part == subject for signal in railway_of(scene).signals):
        # Its head, as a driver sees it.
        (x, y, z), radius = extent(scene, subject)
        return replace(camera, distance=2.9 * radius, bearing=-2.9, elevation=0.08, shift=(x, y, z + 0.48 * radius))
    return camera


def _moving_traces(scene: Scene, camera: Camera, frame: Frame) -> list[str]:
    """Those that move or light any shape near what a camera looks at."""
    target = view_of(camera, frame).target
    traces: list[str] = []
    for name, part in scene.parts.items():
        if part.appearance.shapes and math.dist(frame.pose(name).position, target) < 10 * camera.distance:
            for shape in part.appearance.shapes:
                traces += filter(None, (shape.glow, shape.movement.trace if shape.movement else None))
    return list(dict.fromkeys(traces))


class Inset:
    """Keeps its picture from frame to frame, for as long as nothing in it moves."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._picture, self._kept = Picture(), Snapshot()
        self._subject: tuple[Scene, str] | None = None
        self._camera: Camera
        self._traces: list[str] = []
        self._drawn: tuple[object, object] = None, None
        self._age = 0
        self.rect: Rect | None = None
        """Where its picture is, if it has one in this frame."""

    def lay_out(self, canvas: Canvas, player: Player, main: Projection, taken: list[Rect]) -> list[Rect]:
        """Draws its frame and title, if there is something to show. Returns the room that it takes."""
        self.rect = None
        frame, subject = player.frame, player.director.inset(player.frame)
        if subject is None or not (player.shown["inset"] and player.shown["panels"]):
            return []
        scene = frame.scene
        is_new = self._subject is None or self._subject[0] is not scene or self._subject[1] != subject
        # The view of a train turns round when its driver changes ends.
        if is_new or subject in scene.trains:
            self._camera = _camera(subject, frame)
        camera = self._camera
        if is_new:
            self._subject, self._traces = (scene, subject), _moving_traces(scene, camera, frame)
            self._drawn = None, None
        self._view = view_of(camera, frame)
        target, radius = self._view.target, camera.distance * math.tan(camera.lens / 2)
        in_picture = any(main.rect.inset(10).holds(*point) for point in main.screen(target))
        at_hand = math.dist(target, player.view.target) < player.view.distance / 2
        if in_picture and (at_hand or radius * main.focal > _READABLE * main.depth(target)):
            return []
        card = _find_room(main.rect.inset(8), taken)
        if card is None:
            return []
        self.rect = Rect(card.x + 2, card.y + _STRIP, card.width - 4, card.height - _STRIP - 2)
        canvas.box(card._replace(height=_STRIP), theme.BACKGROUND)
        # Three strips, since a software driver would shade all that is inside a hollow box.
        for strip in (card._replace(width=2.5), card._replace(x=card.right - 2.5, width=2.5)):
            canvas.box(strip, theme.BACKGROUND)
        canvas.box(card._replace(y=card.bottom - 2.5, height=2.5), theme.BACKGROUND)
        name, words, colour = _title(frame, camera.look_at if subject in scene.cameras else subject)
        end = canvas.text(canvas.fitted(name, _WIDTH / 2, 12, True), (card.x + 8, card.y + 11), 12, bold=True).right
        canvas.text(
            canvas.fitted(words, card.right - end - 14, 12, True), (end + 8, card.y + 11), 12, colour, bold=True
        )
        away = format_quantity(math.dist(target, player.view.target), "m", 2)
        canvas.text(f"{away} from the main view", (card.x + 8, card.y + 26), 11, theme.DIM)
        go = partial(player.choose_camera, subject)
        canvas.hotspots.append(Hotspot("inset", card, lambda fraction: go()))
        return [card]

    def draw(self, canvas: Canvas, frame: Frame, target: Target, sparing: bool) -> None:
        if self.rect is None:
            return
        x, y, across, down = canvas.pixels(self.rect)
        projection = Projection(self._view, self.rect, 1 / frame.scene.scale)
        positions = np.reshape([car.body.position for car in frame.cars.values()], (-1, 3))
        lengths = np.array([car.vehicle["length"] for car in frame.scene.cars.values()])
        seen = positions[projection.sees(positions, lengths)]
        moving = np.array([*map(frame.value, self._traces)])
        if sparing:
            # Less than a pixel, or a fiftieth of a stroke, is not worth a drawing.
            pixels = projection.focal / np.maximum(np.linalg.norm(seen - projection.eye, axis=1), projection.near)
            seen, moving = np.round(seen * 2 ** np.round(np.log2(pixels))[:, None]), np.round(moving * 50)
        shot = x, y, across, down
        contents = seen.tolist(), moving.tolist()
        self._age += 1
        put_off = sparing and self._age <= _FRAMES_SKIPPED
        if shot == self._drawn[0] and (contents == self._drawn[1] or put_off):
            canvas.put_back(self._kept)
            return
        self._drawn, self._age = (shot, contents), 0
        backdrop = self._picture.begin(across, down, fast=sparing)
        self._stage.draw(frame, projection, self._camera.see_through, self._camera.cutaway, backdrop)
        self._picture.finish(target, x, y)
        self._kept.take(shot)


def _find_room(area: Rect, taken: list[Rect]) -> Rect | None:
    """In a bottom corner, and less tall if another card comes down that far."""
    corners = [(area.right, area.bottom), (area.x, area.bottom)]
    cards = (first_free(corners, (_WIDTH + 4, share * _HEIGHT + _STRIP + 2), area, taken) for share in (1, 0.8, 0.6))
    return next(filter(None, cards), None)


def _title(frame: Frame, subject: str) -> tuple[str, str, str]:
    """Its name, its state and the colour for that."""
    scene, railway = frame.scene, railway_of(frame.scene)
    for signal in railway.signals:
        if signal.part == subject:
            state = signal.state(frame)
            words = {"danger": "up", "clear": "down"}[state] if signal.role == "disc" else state
            return signal.name, words, theme.STATES[state]
    if subject in scene.trains:
        section = railway.section_of(subject, frame)
        return subject, f"in {section.name}" if section else "", theme.FLOWING
    status = scene.parts[subject].appearance.status if subject in scene.parts else None
    name = plain_names(scene, [subject])[subject]
    if status is None:
        return name, "", theme.DIM
    return name, frame.words(status), status.colour if frame.is_on(status.trace) else theme.DIM
