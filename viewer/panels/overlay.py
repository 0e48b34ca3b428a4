"""What is drawn over the picture to make the invisible visible: outlines, paths, dimensions and labels."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from lineside.viewer import theme
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.render.stage import Stage
from lineside.viewer.theme import Point, Rect
from lineside.world.core.arrays import Array
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Movement
from lineside.world.results.scene import Scene

_DETAILED = 14.0
"""A part's radius in the picture from which it is annotated."""
_MARKED = 0.8
"""And from which a labelled part with no such neighbour is still pointed out."""


@cache
def _label_spots(above: bool, to_the_right: bool) -> list[tuple[float, float, float]]:
    """Directions and distances from a part at which its label may stand, the best first."""
    angles = [math.radians(angle) for angle in (-60, -120, 60, 120, -20, -160, 20, 160)]
    spots = [(math.cos(angle), math.sin(angle), reach) for reach in (45, 80, 120, 165) for angle in angles]
    return sorted(spots, key=lambda spot: ((spot[1] < 0) != above, (spot[0] > 0) != to_the_right, spot[2]))


class Targets:
    """The point of each part that its label points at. Those of fixed parts are worked out once."""

    def __init__(self, scene: Scene, extents: dict[str, tuple[Array, float]]) -> None:
        self.scene, self.names = scene, list(extents)
        self._points = np.zeros((len(extents), 3))
        self._moving: list[tuple[int, Array, Movement | None]] = []
        for row, (name, (middle, _)) in enumerate(extents.items()):
            appearance, anchor = scene.parts[name].appearance, scene.anchors[name]
            point = np.array(appearance.pointed_at or middle)
            # A point that is given on a moving shape goes with it.
            holders = (s for s in appearance.shapes if (np.abs(point - s.at) <= np.divide(s.size, 2)).all())
            movement = next((shape.movement for shape in holders), None) if appearance.pointed_at else None
            self._points[row] = anchor.pose.position + anchor.pose.rotation @ point
            if anchor.car or movement:
                self._moving.append((row, point, movement))

    def at(self, frame: Frame) -> Array:
        points = self._points.copy()
        for row, point, movement in self._moving:
            pose = frame.pose(self.names[row])
            if movement:
                pose = pose @ movement.pose(frame.value(movement.trace))
            points[row] = pose.position + pose.rotation @ point
        return points


class Overlay:
    """Draws one frame's annotations, and finds the part under the pointer."""

    def __init__(self, canvas: Canvas, stage: Stage, targets: Targets, frame: Frame, projection: Projection) -> None:
        self._canvas, self._stage, self._frame, self._projection = canvas, stage, frame, projection
        self.spots: dict[str, tuple[Point, float]] = {}
        """Each part in the picture: its middle and its radius."""
        names, centres = targets.names, targets.at(frame)
        local = (centres - projection.eye) @ projection.axes
        for row in np.flatnonzero(
            np.logical_and(projection.sees(centres, 0.0), local[:, 2] < -projection.near)
        ).tolist():
            across, up, back = local[row].tolist()
            gain, (x, y) = -projection.focal / back, projection.rect.centre
            self.spots[names[row]] = (x + across * gain, y - up * gain), stage.extents[names[row]][1] * gain

    def _size(self, name: str) -> float:
        return self.spots[name][1] if name in self.spots else 0.0

    def draw(self, cards: Sequence[Rect], keep_clear: Sequence[Rect], labels: bool, selected: str | None) -> None:
        frame, canvas = self._frame, self._canvas
        self._cards, self._taken = cards, list(keep_clear)
        self._bounds = self._projection.rect.inset(4)
        for name, bubble in self._stage.bubbles.items():
            if self._size(name) > _DETAILED:
                pose = frame.carrier(name) @ bubble.pose
                for outline in bubble.outlines:
                    canvas.line(self._projection.screen(pose.position + outline @ pose.rotation.T), bubble.colour, 2.2)
        for name in self.spots:
            appearance = frame.scene.parts[name].appearance
            self._halos(name)
            if appearance.trail and frame.scene.anchors[name].car and self._size(name) > _DETAILED:
                self._trail(name, appearance.trail)
        if selected in self.spots:
            canvas.disc(self.spots[selected][0], min(max(self._size(selected), 10), 120), theme.ACCENT, stroke=2)
        if labels:
            for low, high in frame.scene.gaps:
                if self._size(high) > _DETAILED:
                    self._gap(low, high)
            self._labels()

    def _halos(self, name: str) -> None:
        """Round each small lamp that is lit and faces the camera."""
        frame, projection = self._frame, self._projection
        for shape in frame.scene.parts[name].appearance.shapes:
            if shape.form == "ball" and shape.glow and frame.is_on(shape.glow):
                pose = frame.pose(name)
                centre = pose.position + pose.rotation @ shape.at
                facing = (pose.position - projection.eye) @ pose.rotation[:, 0] > 0
                if shape.opacity < 1 or (facing and not self._blocker(centre)):
                    radius = max(min(shape.size[1:]) / 2 * projection.focal / projection.depth(centre), 1.5)
                    for point in projection.screen(centre):
                        for spread in (1.3, 1.8, 2.4, 3.1):
                            self._canvas.disc(point, radius * spread, shape.glow_colour, 0.13)

    def _blocker(self, point: Array) -> str | None:
        """A car whose body is in the way."""
        reach = math.dist(self._projection.eye, point)
        for name, car in self._frame.cars.items():
            vehicle = self._frame.scene.cars[name].vehicle
            if math.dist(self._projection.eye, car.body.position) > reach + vehicle["length"] + vehicle["height"]:
                continue
            low = np.array(
                [-vehicle["length"] / 2, -vehicle["width"] / 2, vehicle["floor"] - vehicle["centre_of_mass"]]
            )
            high = np.array([-low[0], -low[1], vehicle["height"] - vehicle["centre_of_mass"]])
            eye, end = ((p - car.body.position) @ car.body.rotation for p in (self._projection.eye, point))
            fractions = np.sort((np.array([low, high]) - eye) / (end - eye + 1e-12), axis=0)
            entering, leaving = fractions[0].max(), fractions[1].min()
            if entering > 0 and entering < min(leaving, 1):
                return name
        return None

    def _trail(self, name: str, trace: str) -> None:
        """The path behind and ahead of a moving part, bright wherever it was on."""
        frame = self._frame
        car = frame.scene.anchors[name].car or ""
        speed = frame.value(f"{frame.scene.cars[car].train}.speed")
        if speed <= 0:
            return
        reach, here = 16 * self._stage.extents[name][1], frame.pose(name).position
        start = max(frame.time - reach / speed, 0.0)
        earlier = Frame(frame.recording, start, frame.exaggeration).pose(name).position
        if math.dist(here, earlier) < reach / 100:
            return
        ahead = (here - earlier) / math.dist(here, earlier)
        dashes = self._projection.screen(here + np.linspace(-reach, reach, 80)[:, None] * ahead)
        for index in range(0, len(dashes), 2):
            self._canvas.line(dashes[index : index + 2], theme.TEXT, 1.2, 0.75)
        times, values = frame.recording.traces[trace].between(start, frame.time)
        points = self._projection.screen(earlier + ((times - start) / (frame.time - start))[:, None] * (here - earlier))
        for index in range(len(points) - 1):
            if values[index] and values[index + 1]:
                self._canvas.line(points[index : index + 2], theme.FLOWING, 4)

    def _gap(self, low: str, high: str) -> None:
        base, top = self._frame.pose(low), self._frame.pose(high).position
        offset = (top - base.position) @ base.rotation
        if math.hypot(*offset[:2]) > 20 * self._stage.extents[high][1]:
            return
        ends = self._projection.screen(np.array([top, top - offset[2] * base.rotation[:, 2]]))
        if ends:
            aside = self._size(high) + 14
            (x, top_y), (_, bottom_y) = ends
            for y in (top_y, bottom_y):
                self._canvas.line([(x + aside - 14, y), (x + aside + 6, y)], theme.TEXT, 1.4)
            self._canvas.line([(x + aside, top_y), (x + aside, bottom_y)], theme.TEXT, 1.8)
            text = self._gap_words(low, high)
            rect = Rect(x + aside + 8, (top_y + bottom_y) / 2 - 10, self._canvas.width(text) + 10, 20)
            if self._is_free(rect):
                self._canvas.box(rect, theme.BACKGROUND, 0.75, 4)
                self._canvas.text(text, rect.centre, align="centre")
                self._taken.append(rect)

    def _gap_words(self, low: str, high: str) -> str:
        """The true figure, also where the picture exaggerates."""
        drawn = self._frame
        frame = drawn if drawn.exaggeration == 1 else Frame(drawn.recording, drawn.time)
        base = frame.pose(low)
        gap = format_quantity(float((frame.pose(high).position - base.position) @ base.rotation[:, 2]), "m", 3)
        return gap if frame is drawn else f"truly {gap}"

    def _is_free(self, rect: Rect) -> bool:
        inside = self._bounds.holds(rect.x, rect.y) and self._bounds.holds(rect.right, rect.bottom)
        return inside and not any(map(rect.inset(-3).overlap, self._taken))

    def _labels(self) -> None:
        frame, canvas, parts = self._frame, self._canvas, self._frame.scene.parts
        names = [name for name in self.spots if parts[name].label and self._size(name) > _DETAILED]
        if all(self._size(name) < 6 * _DETAILED and not parts[name].appearance.trail for name in names):
            specks = [name for name in self._stage.bubbles if _MARKED < self._size(name) <= _DETAILED]
            wholes = {name.rpartition(".")[0] or name: name for name in specks}
            names += [name for name in wholes.values() if not self._blocker(frame.pose(name).position)]
        # A label for a part that a card hides would point at the card.
        names = [name for name in names if not any(card.holds(*self.spots[name][0]) for card in self._cards)]
        for name in names:
            (x, y), radius = self.spots[name]
            radius = min(radius, 90) * 0.8
            self._taken.append(Rect(x - radius, y - radius * 0.75, 2 * radius, 1.5 * radius))
        failures = frame.failures()
        middle = sum(self.spots[name][0][0] for name in names) / max(len(names), 1)
        for name in names:
            part, (x, y) = parts[name], self.spots[name][0]
            status, bubble = part.appearance.status, self._stage.bubbles.get(name)
            if name in failures:
                words, colour = f"failed {failures[name]}", theme.BAD
            elif status:
                words = frame.words(status)
                colour = status.colour if frame.is_on(status.trace) else theme.DIM
            else:
                words, colour = "", theme.DIM
            title = part.label or name
            if self._size(name) <= _DETAILED:
                title = name.rpartition(".")[0] or title
                words = ""
                bubble = None
            width = canvas.width(title, 14, bold=True) + (canvas.width(words, 14, bold=True) + 8 if words else 0) + 16
            # Moving parts are labelled above and fixed ones below, each away from the middle of the group.
            above = bool(frame.scene.anchors[name].car) or self._size(name) < _DETAILED or not bubble
            for across, down, reach in _label_spots(above, x >= middle):
                tip = x + across * (reach + 20), y + down * (reach + 20)
                rect = Rect(tip[0] - (width - 12 if across < 0 else 12), tip[1] - 12, width, 24)
                if self._is_free(rect):
                    tint = bubble.colour if bubble else theme.TEXT
                    canvas.line([(x, y), tip], tint, 1.3)
                    canvas.disc((x, y), 2.5, tint)
                    canvas.box(rect, theme.BACKGROUND, 0.94, 5)
                    end = canvas.text(title, (rect.x + 8, tip[1]), 14, tint, bold=True).right
                    canvas.text(words, (end + 8, tip[1]), 14, colour, bold=True)
                    self._taken.append(rect)
                    break

    def part_at(self, x: float, y: float) -> str | None:
        """The smallest part under the pointer, working parts before casings, or else the train."""
        parts = self._frame.scene.parts
        hits = [
            (not (parts[name].faults or parts[name].commands), math.dist(point, (x, y)) + radius / 4, name)
            for name, (point, radius) in self.spots.items()
            if math.dist(point, (x, y)) < max(radius, 9)
        ]
        if hits:
            return min(hits)[2]
        projection = self._projection
        across, down = (np.array([x, y]) - projection.rect.centre) / projection.focal
        far = projection.eye + projection.axes @ (across, -down, -1) * projection.far
        car = self._blocker(far)
        return self._frame.scene.cars[car].train if car else None
