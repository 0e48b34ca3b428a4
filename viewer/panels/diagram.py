"""The signaller's diagram: tracks, sections and signals as the circuits have them, and the trains where they are."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from lineside.viewer import theme
from lineside.viewer.line.holds import Hold
from lineside.viewer.line.markers import Marker
from lineside.viewer.line.plan import ROW_PITCH, Plan
from lineside.viewer.line.railway import Railway, Standing, railway_of
from lineside.viewer.line.sections import Section, TrackCircuit
from lineside.viewer.line.tracks import Span
from lineside.viewer.panels.locator import LOCATOR_HEIGHT, Locator
from lineside.viewer.panels.tags import (
    TAG_HEIGHT,
    abridged,
    draw_aspect,
    draw_tag,
    first_free,
    speed_words,
    square,
    tag_width,
)
from lineside.viewer.playback.camera import camera_on
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Point, Rect
from lineside.world.core.units import format_quantity
from lineside.world.track.network import Lie, Place, Turnout

_HEADING, _LEGEND, _ABOVE, _BELOW = 26.0, 16.0, 44.0, 44.0
_TALLEST, _OVAL = 236.0, 180.0
_LANE, _CONDUCTOR, _SIGNAL = 6.0, 10.0, 15.0
"""How far apart overlapping sections are drawn, and how far from the track a conductor and a signal."""
_CLICK, _SHORTEST_TRAIN = 9.0, 6.0
_SLIVER = 6
"""Steps of a label. A section that reaches less far into the diagram than this is not named."""


def diagram_height(railway: Railway) -> float:
    strip = railway.strip
    rows = (strip.highest_row - strip.lowest_row) * ROW_PITCH
    if strip.closed and not railway.length_shown:
        return min(_OVAL + rows, _TALLEST)
    height = min(_HEADING + _ABOVE + _room_below(railway) + _LEGEND + rows, _TALLEST)
    return height + LOCATOR_HEIGHT if railway.length_shown else height


def _room_below(railway: Railway) -> float:
    """Under the lowest track. That of a station needs less, since its names can stand off its ends."""
    has_rows = railway.strip.highest_row > railway.strip.lowest_row
    return _BELOW - 20 if has_rows and not railway.length_shown else _BELOW


class Diagram:
    """Draws the line. All but the trains and sensors is kept from frame to frame, until a state changes."""

    def __init__(self) -> None:
        self._taken: list[Rect] = []
        self._lettered: list[Rect] = []
        self._sensors: list[tuple[Marker, Point]] = []

    def draw(self, canvas: Canvas, player: Player, rect: Rect) -> None:
        frame = player.frame
        railway = railway_of(frame.scene)
        area = Rect(rect.x + 6, rect.y + _HEADING, rect.width - 12, rect.height - _HEADING - _LEGEND)
        stretch, locator = player.stretch, None
        legend = Rect(rect.x + 10, area.bottom, rect.width - 20, _LEGEND - 2)
        if stretch:
            area = area._replace(height=area.height - LOCATOR_HEIGHT)
            locator = Locator(canvas, player, railway, stretch, area._replace(y=area.bottom, height=LOCATOR_HEIGHT))
            canvas.hotspots.append(Hotspot("long line", rect, lambda fraction: None))
        if railway.strip.closed and not stretch:
            plan = Plan(railway.strip, Rect(area.x + 40, area.y + 25, area.width - 80, area.height - 50))
        else:
            below = _room_below(railway)
            rows = Rect(area.x + 8, area.y + _ABOVE, area.width - 16, area.height - _ABOVE - below)
            plan = Plan(railway.strip, rows, stretch)
        states = (
            tuple(railway.lies(frame).values()),
            tuple(section.words(frame) for section in railway.sections),
            tuple(marker.state(frame) for marker in railway.markers if marker.role != "sensor"),
        )

        def draw_line() -> None:
            canvas.panel(rect)
            line = _Line(canvas, player, railway, plan, area)
            line.draw()
            self._taken, self._sensors = line.taken, line.sensors
            self._lettered = [words for _, words in canvas.texts if area.overlap(words)]
            _draw_legend(canvas, railway, plan, legend)
            if locator:
                locator.draw_line()

        canvas.keep("diagram", rect, (railway, player, stretch, states), draw_line)
        holds = {train: player.director.holds.of(train, frame) for train in railway.cars}
        taken = list(self._taken)
        standings = railway.trains(frame)
        for train, standing in standings.items():
            taken += _draw_train(canvas, player, plan, train, standing)
        for marker, at in self._sensors:
            if marker.state(frame) == "on":
                canvas.disc(at, 4.5, theme.FLOWING)
        for train, standing in standings.items():
            if not locator or plan.shows(standing.middle):
                _tag_train(canvas, player, plan, train, standing, holds[train], area, taken, self._lettered)
        if locator:
            locator.draw_trains(holds)
        _draw_heading(canvas, player, railway, holds, Rect(rect.x + 10, rect.y + 4, rect.width - 20, _HEADING - 6))


def _press(action: Callable[[], object]) -> Callable[[float], object]:
    return lambda fraction: action()


def _visit(player: Player, place: Place) -> None:
    unit = 1 / player.recording.scene.scale
    player.move_camera(lambda _: camera_on(place, unit))
    # The diagram stays where it was clicked.
    player.move_stretch(0.0)


def _moved(point: Point, way: Point, distance: float) -> Point:
    return point[0] + way[0] * distance, point[1] + way[1] * distance


def _steps(points: list[Point], step: float) -> Iterator[tuple[Point, Point]]:
    """A line cut into short lengths."""
    for (ax, ay), (bx, by) in pairwise(points):
        count = max(round(math.hypot(bx - ax, by - ay) / step), 1)
        yield from pairwise((ax + (bx - ax) * n / count, ay + (by - ay) * n / count) for n in range(count + 1))


def _covering(points: list[Point], margin: float) -> list[Rect]:
    rects = []
    for start, end in pairwise(points):
        level = abs(start[1] - end[1]) < 0.5
        for (ax, ay), (bx, by) in [(start, end)] if level else _steps([start, end], 12):
            rects.append(Rect(min(ax, bx), min(ay, by), abs(bx - ax), abs(by - ay)).inset(-margin))
    return rects


class _Line:
    """One drawing of the tracks, sections, points and signals."""

    def __init__(self, canvas: Canvas, player: Player, railway: Railway, plan: Plan, area: Rect) -> None:
        self._canvas, self._player, self._railway, self._plan, self._area = canvas, player, railway, plan, area
        self._frame = player.frame
        self._extents = railway.extents(self._frame)
        self._lamps: list[Point] = []
        self.taken: list[Rect] = []
        self.sensors: list[tuple[Marker, Point]] = []

    def draw(self) -> None:
        railway = self._railway
        for track in railway.tracks.all:
            points = self._plan.line(Span(track, 0.0, track.length))
            self._canvas.line(points, theme.TRACK, 3)
            self.taken += _covering(points, 5)
        for span in railway.strip.spans_between(*self._plan.stretch):
            self._make_clickable(span)
        sides = self._sides()
        for section, left in sides.items():
            self._section(section, left)
        for name, lie in railway.lies(self._frame).items():
            self._points(railway.tracks.network.turnouts[name], lie)
        lamps = {marker: self._marker(marker) for marker in railway.markers if self._plan.shows(marker.place)}
        for section in sorted(sides, key=lambda each: (each.powers_trains, each.state(self._frame) == "free")):
            self._name_section(section, sides[section])
        for marker in sorted(railway.signals, key=lambda each: each.state(self._frame) == "clear"):
            if marker in lamps:
                self._name_signal(marker, lamps[marker])
        for name, place in railway.landmarks:
            self._name_landmark(name, place)

    def _make_clickable(self, span: Span) -> None:
        count = math.ceil((span.high - span.low) * self._plan.scale / (2 * _CLICK))
        for index in range(count):
            place = Place(span.track, span.low + (span.high - span.low) * (index + 0.5) / count, 1)
            spot, visit = square(self._plan.point(place), _CLICK + 1), partial(_visit, self._player, place)
            self._canvas.hotspots.append(Hotspot(f"track {span.track.name}", spot, _press(visit)))

    def _sides(self) -> dict[Section, float]:
        """How far to the left of the track each section is drawn. Those that overlap lie side by side."""
        shown = [section for section, spans in self._extents.items() if any(map(self._plan.line, spans))]
        blocks = [section for section in shown if not section.powers_trains]

        def overlap(one: Section, other: Section) -> bool:
            pairs = ((ours, theirs) for ours in self._extents[one] for theirs in self._extents[other])
            return one is not other and any(ours.shared(theirs) > ours.track.gauge for ours, theirs in pairs)

        lanes: dict[Section, int] = {}
        for section in blocks:
            used = {lane for other, lane in lanes.items() if overlap(section, other)}
            lanes[section] = min(set(range(len(used) + 1)) - used)
        middle = max(lanes.values(), default=0) / 2
        sides = dict.fromkeys(shown, -_CONDUCTOR - middle * _LANE)
        for section, lane in lanes.items():
            alone = not any(overlap(section, other) for other in blocks)
            sides[section] = 0.0 if alone else (middle - lane) * _LANE + 1e-6
        return sides

    def _section(self, section: Section, left: float) -> None:
        canvas, state = self._canvas, section.state(self._frame)
        colour = theme.STATES[state]
        width = 3 if section.powers_trains else _LANE - 1 if left else 7
        lines = [points for span in self._extents[section] if len(points := self._plan.line(span, left)) > 1]
        for points in lines:
            if state == "dead":
                canvas.line(points, theme.PANEL, width)
                for dash in list(_steps(points, 5))[::2]:
                    canvas.line(dash, colour, min(width, 4) - 0.5)
            else:
                canvas.line(points, colour, width)
            self.taken += _covering(points, width / 2)
        # A gap at each end parts it from its neighbours.
        ends = [(end, before) for points in lines for end, before in ((points[0], points[1]), (points[-1], points[-2]))]
        for end, before in ends:
            if sum(math.dist(end, other) < 2 for other, _ in ends) == 1:
                length = math.dist(end, before)
                across = (before[1] - end[1]) / length, (end[0] - before[0]) / length
                canvas.line([_moved(end, across, -width / 2), _moved(end, across, width / 2)], theme.PANEL, 3.5)

    def _points(self, turnout: Turnout, lie: Lie) -> None:
        """The way that they do not lie for is broken, and the blade is drawn along the other."""
        plan, canvas = self._plan, self._canvas
        if not plan.shows(turnout.toe):
            return
        toe = plan.point(turnout.toe)
        ways = {"normal": plan.heading(turnout.toe), "reverse": plan.heading(turnout.branch)}
        for side, way in ways.items():
            if side != lie:
                canvas.line([_moved(toe, way, 12), _moved(toe, way, 14)], theme.PANEL, 9)
        if lie != "moving":
            canvas.line([toe, _moved(toe, ways[lie], 15)], theme.TEXT, 2.5)
        canvas.disc(toe, 5.5 if lie == "moving" else 3.2, theme.FLOWING if lie == "moving" else theme.TEXT)
        self._clickable(turnout.name, square(toe, _CLICK))

    def _clickable(self, part: str, rect: Rect) -> None:
        self._canvas.hotspots.append(Hotspot(f"go to {part}", rect, _press(partial(self._player.choose_camera, part))))

    def _marker(self, marker: Marker) -> Point:
        """Returns where its lamp is, if it has one."""
        canvas, plan, place = self._canvas, self._plan, marker.place
        at, way, state = plan.point(place), plan.heading(place), marker.state(self._frame)
        if marker.role in ("signal", "disc"):
            # It stands on the left of the trains that it faces, and its head leans the way that they go.
            left = way[1], -way[0]
            for reach in (_SIGNAL, 2 * _SIGNAL - 1, -_SIGNAL):
                elbow = _moved(at, left, reach)
                lamp = _moved(elbow, way, 11)
                if all(math.dist(lamp, other) > 12 for other in self._lamps):
                    break
            self._lamps.append(lamp)
            canvas.line([_moved(at, left, 4), elbow, lamp], theme.DIM, 1.8)
            draw_aspect(canvas, lamp, state, marker.role == "disc", 6)
            self.taken += [square(lamp, 7), square(elbow, 3)]
            self._clickable(marker.part, square(lamp, _CLICK))
            return lamp
        if marker.role == "train-stop":
            right = -way[1], way[0]
            foot = _moved(at, right, 17)
            if state == "raised":
                tip = _moved(at, right, 6)
                canvas.line(
                    [_moved(foot, way, -4.5), tip, _moved(foot, way, 4.5), _moved(foot, way, -4.5)], theme.BAD, 3
                )
            else:
                canvas.line([_moved(foot, way, -5), _moved(foot, way, 5)], theme.DIM, 2.5)
            self.taken.append(square(_moved(at, right, 12), 7))
            self._clickable(marker.part, square(_moved(at, right, 12), 7))
        elif marker.role == "buffer-stop":
            across = way[1], -way[0]
            canvas.line([_moved(at, across, -7), _moved(at, across, 7)], theme.TEXT, 3.5)
        else:
            canvas.disc(at, 3.6, theme.BACKGROUND)
            canvas.disc(at, 2.2, theme.TEXT)
            self.sensors.append((marker, at))
            self._clickable(marker.part, square(at, 5))
        return at

    def _name_section(self, section: Section, left: float) -> None:
        canvas, state = self._canvas, section.state(self._frame)
        if state == "live":
            return
        lines = [self._plan.line(span) for span in self._extents[section]]
        spots = [start for points in lines for start, _ in _steps(points, 6)]
        if len(spots) < _SLIVER and not self._plan.shows(self._extents[section][0].middle):
            return
        words, bold = section.words(self._frame), state != "free"
        # Where there is no room for its name, only a state that matters is worth a word.
        choices = [f"{canvas.fitted(section.name, 170, 11, bold=True)} {words}", *([words] if bold else [])]
        for text in choices if spots else ():
            # Room is kept for the longer word, so that no label moves when a state changes.
            width = canvas.width(text.replace("free", "blocked"), 11, bold=True)
            centres = self._label_spots(spots, width, above=left > 0, outside=section.powers_trains)
            if rect := first_free(centres, (width, 12), self._area, self.taken):
                canvas.text(text, rect.centre, 11, theme.STATES[state], "centre", bold)
                self.taken.append(rect)
                span = max(self._extents[section], key=lambda each: each.high - each.low)
                visit = partial(_visit, self._player, span.middle)
                canvas.hotspots.append(Hotspot(section.name, rect, _press(visit)))
                return

    def _label_spots(self, spots: list[Point], width: float, above: bool, outside: bool) -> Iterator[Point]:
        """Beside a line, from its middle outwards; then off its ends; then further away."""
        middle = len(spots) // 2
        order = sorted(range(len(spots)), key=lambda index: abs(index - middle))[: len(spots) // 2 + 1]
        along = [spots[index] for index in order[::3]]
        centre_y = self._plan.rect.centre[1]

        def beside(*distances: float) -> Iterator[Point]:
            for distance in distances:
                for x, y in along:
                    upwards = (y < centre_y) == outside if self._plan.is_oval else above
                    yield x, y - distance if upwards else y + distance

        yield from beside(14, 17, 20)
        (left, _), (right, _), (x, y) = min(spots), max(spots), spots[middle]
        if self._plan.is_oval:
            # Inside an oval's bend.
            inwards = 1 if x < self._plan.rect.centre[0] else -1
            yield from ((x + inwards * (width / 2 + reach), y) for reach in (14, 24, 36))
        if len(self._railway.tracks.all) > 1 or self._plan.is_oval:
            for reach in (12, 24, 36):
                yield from ((left - width / 2 - reach, y), (right + width / 2 + reach, y))
        yield from beside(33, -14, -17)

    def _name_landmark(self, name: str, place: Place) -> None:
        if self._plan.shows(place):
            name, (x, y) = self._canvas.fitted(name, 110, 11), self._plan.point(place)
            centres = [(x, y + drop) for drop in (15, -15, 30, -30)]
            if rect := first_free(centres, (self._canvas.width(name, 11), 11), self._area, self.taken):
                self._canvas.text(name, rect.centre, 11, theme.DIM, "centre")
                self.taken.append(rect)

    def _name_signal(self, marker: Marker, lamp: Point) -> None:
        name = abridged(self._canvas, marker.name, 110, 11, bold=False)
        width, (x, y) = self._canvas.width(name, 11), lamp
        ahead = 1 if self._plan.heading(marker.place)[0] >= 0 else -1
        centres = [(x + ahead * (width / 2 + 10), y), (x - ahead * (width / 2 + 17), y), (x, y + 14)]
        if marker.state(self._frame) != "clear":
            # On a crowded line the trains' names give up their room, since a held train's reason names this signal.
            centres.append((x, y - 13))
        if rect := first_free(centres, (width, 11), self._area, self.taken):
            self._canvas.text(name, rect.centre, 11, theme.TEXT, "centre")
            self.taken.append(rect)


def _draw_train(canvas: Canvas, player: Player, plan: Plan, train: str, standing: Standing) -> list[Rect]:
    """To length, with a point at the end that its driver is in. Returns the room that it takes."""
    points = plan.through(standing.places)
    if not points:
        return []
    way = plan.heading(standing.nose)
    across = way[1], -way[0]
    if math.dist(points[0], points[-1]) < _SHORTEST_TRAIN and plan.shows(standing.nose):
        points = [points[0], _moved(points[0], way, -_SHORTEST_TRAIN)]
    railway = railway_of(player.frame.scene)
    if railway.is_unseen(train, player.frame):
        canvas.line(points, theme.AMISS, 22)
    for width, ink in ((13, theme.BACKGROUND), (11, "#ffffff"), (8, railway.colours[train])):
        canvas.band(points, ink, width, (width - 8) / 2)
    if plan.shows(standing.nose):
        back = _moved(points[0], way, 4)
        arrow = [_moved(back, across, -4.5), _moved(back, way, 5), _moved(back, across, 4.5)]
        canvas.line(arrow, theme.BACKGROUND, 4.5)
        canvas.line(arrow, "#ffffff", 2.2)
    rects = _covering([_moved(points[0], way, 4), *points], 6)
    follow = _press(partial(player.choose_camera, train))
    canvas.hotspots += [Hotspot(f"go to {train}", rect, follow) for rect in rects]
    return rects


def _tag_train(
    canvas: Canvas,
    player: Player,
    plan: Plan,
    train: str,
    standing: Standing,
    hold: Hold | None,
    area: Rect,
    taken: list[Rect],
    lettered: list[Rect],
) -> None:
    middle = standing.middle
    text = abridged(canvas, train, 110)
    if hold:
        text += " WRECKED" if hold.accident else " HELD"
    (x, y), on_the_plan = plan.point(middle), plan.shows(middle)
    if not on_the_plan:
        beyond = plan.along(middle) > plan.stretch.high
        text, x = (f"{text} →", area.right) if beyond else (f"← {text}", area.x)
    width = tag_width(canvas, text)
    centres = [(x + side * (width / 2 + 4), y + rise) for rise in (-18, -34, 18, 34) for side in (0, -1, 1)]
    centres += [
        (x + side * (width / 2 + reach), y + rise) for reach in (22, 60) for rise in (0, -34, 34) for side in (-1, 1)
    ]
    # From a lower row, it may have to clear the rows above.
    centres += [
        (x + side * (width / 2 + 4), y - rise) for rise in range(50, int(y - area.y), 16) for side in (0, -1, 1)
    ]
    if rect := first_free(centres, (width, TAG_HEIGHT), area, taken):
        if on_the_plan:
            nearest = min(max(x, rect.x + 3), rect.right - 3), min(max(y, rect.y), rect.bottom)
            reach = math.dist(nearest, (x, y))
            path = _covering([(x, y), nearest], 0.5)
            if reach > 7 and not any(step.overlap(words) for step in path for words in lettered):
                start = _moved((x, y), ((nearest[0] - x) / reach, (nearest[1] - y) / reach), 6)
                canvas.line([start, nearest], theme.TEXT, 1)
        draw_tag(canvas, rect, text, railway_of(player.frame.scene).colours[train], hold is not None)
        canvas.hotspots.append(Hotspot(f"go to {train}", rect, _press(partial(player.choose_camera, train))))
        taken.append(rect)


def _draw_heading(canvas: Canvas, player: Player, railway: Railway, holds: dict[str, Hold | None], rect: Rect) -> None:
    """Each train, with its speed or the reason that it is held. If there is not room for all, the held come first."""
    frame = player.frame
    entries = {}
    for train, hold in holds.items():
        standing = player.director.holds.is_standing(train, frame)
        name = abridged(canvas, train, 150)
        running = f"{name} standing" if standing else f"{name} {speed_words(frame, train)}"
        entries[train] = hold.sentence(name) if hold else running
    widths = {train: max(canvas.width(text, 13, bool(holds[train])), 80) + 32 for train, text in entries.items()}
    if sum(widths.values()) > rect.width:
        entries = dict(sorted(entries.items(), key=lambda entry: holds[entry[0]] is None))
    x, y = rect.x, rect.centre[1]
    for train, text in entries.items():
        if rect.right - x < 70:
            break
        hold = holds[train]
        colour = theme.DIM if hold is None else theme.BAD if hold.accident else theme.FLOWING
        canvas.box(square((x + 6, y), 6), railway.colours[train], radius=3)
        canvas.box(square((x + 6, y), 6), theme.TEXT, radius=3, stroke=1)
        canvas.text(canvas.fitted(text, rect.right - x - 18, 13, bool(hold)), (x + 18, y), 13, colour, bold=bool(hold))
        spot = Rect(x, rect.y, min(widths[train], rect.right - x), rect.height)
        canvas.hotspots.append(Hotspot(f"go to {train}", spot, _press(partial(player.choose_camera, train))))
        x += widths[train]


def _draw_legend(canvas: Canvas, railway: Railway, plan: Plan, rect: Rect) -> None:
    x, y = rect.x, rect.centre[1]
    roles = {marker.role for marker in railway.markers}

    def say(words: str, after: float) -> None:
        nonlocal x
        x = canvas.text(words, (x + after, y), 10, theme.DIM).right + 14

    if any(not section.powers_trains for section in railway.sections):
        for state in ("free", "blocked"):
            canvas.line([(x, y), (x + 12, y)], theme.STATES[state], 5)
            say(state, 19)
        canvas.disc((x + 4, y), 5, theme.AMISS, stroke=2.5)
        say("train not detected", 13)
    if any(section.powers_trains for section in railway.sections):
        canvas.line([(x, y), (x + 13, y)], theme.STATES["live"], 3)
        say("live rail", 19)
    if any(section.powers_trains or isinstance(section, TrackCircuit) for section in railway.sections):
        for start in (x, x + 9):
            canvas.line([(start, y), (start + 4, y)], theme.STATES["dead"], 2.5)
        has_conductors = any(section.powers_trains for section in railway.sections)
        say("dead rail" if has_conductors else "dead: track circuit not fed", 19)
    if "sensor" in roles:
        canvas.disc((x + 2, y), 2.2, theme.TEXT)
        say("sensor", 9)
    if "train-stop" in roles:
        canvas.line([(x, y + 3), (x + 3.5, y - 4), (x + 7, y + 3), (x, y + 3)], theme.BAD, 2)
        say("train stop, raised", 13)
    decade = 10.0 ** math.floor(math.log10(120 / plan.scale))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade * plan.scale <= 120)
    words = canvas.text(format_quantity(length, "m"), (rect.right, y), 10, theme.DIM, "right")
    right, left = words.x - 6, words.x - 6 - length * plan.scale
    canvas.line([(left, y - 3), (left, y + 2), (right, y + 2), (right, y - 3)], theme.DIM, 1)
