"""Cards over the picture: the cab, the controls, the selected part, the command line and the help."""

from collections.abc import Callable
from functools import partial

from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.panels.tags import abridged, speed_words
from lineside.viewer.playback.nudging import nudged, readable
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Rect
from lineside.world.core.units import format_quantity
from lineside.world.results.scene import Scene

_ROW, _CAB = 22.0, 184.0
Row = Callable[[Rect], object]

HELP = (
    ("Space", "Pause or play"),
    ("← →", "Step back or on; with Shift, ten steps"),
    (", .", "Previous or next event"),
    ("− +", "Slower or faster, from 1/1000 to flat out"),
    ("Home", "Back to the start"),
    ("A", "Let the demo direct itself again"),
    ("Drag", "Orbit; right button or Shift pans; the wheel zooms"),
    ("Wheel", "Over a long line's diagram, moves along it"),
    ("C  F", "Next camera; look at the selected part"),
    ("Click", "A part or symbol: its values, settings and faults"),
    ("1 to 9", "Choose a case"),
    ("↑ ↓", "Drive faster or slower"),
    ("N  B  E", "Coast, brake, emergency brake on or off"),
    ("Enter", "Type pickup.height=50mm, plate.coil:open or train brake"),
    ("R", "Undo all changes and start again"),
    ("X  L  P", "See-through cars, labels, panels"),
    ("K", "Exaggerate the cars' rocking: ×5, ×10, ×20 or off"),
    ("D  T", "The line's diagram; a large time-distance chart"),
    ("I  O", "The second camera; the outcome at the end"),
    ("Tab", "Next schematic sheet"),
    ("H  Esc  Q", "This help; close a card, or go to the demos; quit"),
)


def _stack(canvas: Canvas, rect: Rect, rows: list[Row]) -> Rect:
    card = rect._replace(height=len(rows) * _ROW + 12)
    canvas.card(card)
    for index, row in enumerate(rows):
        row(Rect(card.x + 9, card.y + 7 + index * _ROW, card.width - 18, _ROW - 2))
    return card


def _pair(canvas: Canvas, name: str, value: str, colour: str = theme.TEXT, bold: bool = False) -> Row:
    def draw(rect: Rect) -> None:
        y = rect.centre[1]
        room = max(0.6 * rect.width, rect.width - canvas.width(name, 12, bold) - 6)
        words, size = canvas.squeezed(value, room, 12, bold=True)
        right = canvas.text(words, (rect.right, y), size, colour, "right", bold=True)
        words, size = canvas.squeezed(name, right.x - rect.x - 6, 12, bold)
        canvas.text(words, (rect.x, y), size, theme.TEXT if bold else theme.DIM, bold=bold)

    return draw


def _note(canvas: Canvas, text: str) -> Row:
    return lambda rect: canvas.text(text, (rect.x, rect.centre[1]), 12, theme.FLOWING)


def _button(canvas: Canvas, text: str, press: Callable[[], object]) -> Row:
    return lambda rect: canvas.button(text, rect, press)


def _setting(canvas: Canvas, player: Player, key: str, name: str) -> Row:
    owner, _, field = key.rpartition(".")
    value = readable(player.recording.scene.settings[owner][field])

    def edit(fraction: float) -> None:
        player.entry = f"{key}={value}"

    def draw(rect: Rect) -> None:
        has_buttons = player.source.live and nudged(value, 1) is not None
        text = rect._replace(width=rect.width - 46) if has_buttons else rect
        _pair(canvas, name, value)(text)
        if player.source.live:
            canvas.hotspots.append(Hotspot(key, text, edit))
        if has_buttons:
            for sign, way, x in (("−", -1, rect.right - 42), ("+", 1, rect.right - 20)):
                press = partial(player.enter, f"{key}={nudged(value, way)}")
                canvas.button(sign, Rect(x, rect.y, 20, rect.height), press, name=f"{key} {sign}")

    return draw


def draw_cab(canvas: Canvas, player: Player, area: Rect) -> list[Rect]:
    train, frame, scene = player.train, player.frame, player.recording.scene
    if train is None:
        return []
    if player.director.holds.is_tripped(train, frame):
        brake = "EMERGENCY", theme.BAD
    elif frame.value(f"{train}.brake") > 0:
        brake = "on", theme.FLOWING
    else:
        brake = "off", theme.DIM
    motors = ("pulling", theme.GOOD) if frame.value(f"{train}.traction") > 0 else ("off", theme.DIM)
    rows = [
        _pair(canvas, f"Cab of {abridged(canvas, train, 90)}", speed_words(frame, train), bold=True),
        _pair(canvas, "motors", *motors),
        _pair(canvas, "brake", *brake),
    ]
    facing = frame.direction(train)
    for name in railway_of(scene).aboard[train]:
        part = scene.parts[name]
        status, faces_ahead = part.appearance.status, scene.anchors[name].rotation[0][0] * facing > 0
        if status and status.in_cab and faces_ahead and len(rows) < 8:
            rows.append(
                _pair(
                    canvas,
                    part.label or name,
                    frame.words(status),
                    status.colour if frame.is_on(status.trace) else theme.DIM,
                )
            )
    hold = player.director.holds.of(train, frame)
    # The diagram says why, when it is there.
    if hold and not player.shown["diagram"]:
        why = hold.why if hold.accident else f"held: {hold.why}"
        rows += [_note(canvas, line) for line in canvas.wrapped(why, _CAB - 18, 12)[:4]]
    return [_stack(canvas, Rect(area.x + 8, area.y + 8, _CAB, 0), rows)]


def controls_of(scene: Scene) -> dict[str, str]:
    """The scenario's own, or else the first command of everything that a person can work."""
    if scene.controls:
        return scene.controls
    worked = {
        f"{name} {part.commands[0]}": f"{part.commands[0].capitalize()} {part.label or name}"
        for name, part in scene.parts.items()
        if part.commands and part.commands[0] in ("press", "toggle", "throw")
    }
    speeds = {f"{train}.speed": f"{train} speed" for train in scene.trains[:2]}
    return dict(list(worked.items())[:8]) | speeds


def draw_controls(canvas: Canvas, player: Player, area: Rect) -> list[Rect]:
    rows = []
    for control, name in controls_of(player.recording.scene).items():
        is_command = " " in control
        if is_command:
            rows.append(_button(canvas, name, partial(player.enter, control)))
        else:
            rows.append(_setting(canvas, player, control, name))
    if not rows:
        return []
    room = int(area.height / _ROW) - 2
    names = [name for control, name in controls_of(player.recording.scene).items() if " " not in control]
    width = min(max([204, *(canvas.width(name, 11) + 125 for name in names)]), 280)
    return [_stack(canvas, Rect(area.right - 8 - width, area.y + 8, width, 0), rows[:room])]


def _fault_rows(canvas: Canvas, player: Player, name: str) -> list[Row]:
    """A button for each fault. A wire's say what they do, since `open-2` does not."""
    scene = player.recording.scene
    words = {mode: f"Fail {mode}" for mode in scene.parts[name].faults}
    if name in scene.wires:
        meanings = {"open": "cut every end", "short": "touch the negative pole"}
        ends = [end.removeprefix(f"{name.rpartition('.')[0]}.") for end in scene.wires[name]]
        meanings |= {f"open-{number}": f"cut at {end}" for number, end in enumerate(ends, 1)}
        words = {mode: f"{mode}: {meanings[mode]}" for mode in words}

    def draw(mode: str, rect: Rect) -> None:
        canvas.button(words[mode], rect, partial(player.enter, f"{name}:{mode}"), name=f"Fail {mode}")

    return [_pair(canvas, "Faults", "", bold=True), *(partial(draw, mode) for mode in words)] if words else []


def draw_inspector(canvas: Canvas, player: Player, area: Rect, name: str) -> list[Rect]:
    frame, scene, live = player.frame, player.recording.scene, player.source.live
    part = scene.parts[name]
    rows: list[Row] = []
    if part.appearance.status:
        rows.append(_pair(canvas, "state", frame.words(part.appearance.status), theme.FLOWING))
    for trace, values in frame.recording.traces.items():
        if (
            values.unit
            and trace.startswith(f"{name}.")
            and (trace.count(".") == name.count(".") + 1 or trace.endswith(("a.voltage", "b.voltage")))
        ):
            rows.append(
                _pair(
                    canvas,
                    trace.removeprefix(f"{name}."),
                    format_quantity(frame.value(trace), values.unit, 3),
                    theme.FLOWING,
                )
            )
    if live:
        commands = [verb for verb in part.commands if verb != "drive"]
        rows += [_button(canvas, verb.capitalize(), partial(player.enter, f"{name} {verb}")) for verb in commands]
        rows += _fault_rows(canvas, player, name)
    for owner in (name, name.rpartition(".")[0]):
        if scene.settings.get(owner):
            rows.append(_pair(canvas, f"Settings of {owner}", "", bold=True))
            rows += [_setting(canvas, player, f"{owner}.{field}", field) for field in scene.settings[owner]]
    room = max(int((area.height - 28) / _ROW) - 2, 1)
    first = player.inspector_scroll = min(max(player.inspector_scroll, 0), max(len(rows) - room, 0))
    more = [_pair(canvas, "Scroll for more", "")] if len(rows) > room else []
    heading = _pair(canvas, name, part.kind, theme.ACCENT, bold=True)
    longest = max([f"{name} {part.kind}", f"Settings of {name}", *scene.wires.get(name, ())], key=len)
    width = min(max(canvas.width(longest, 12, bold=True) + 40, 260), 400)
    card = _stack(
        canvas, Rect(area.right - 8 - width, area.y + 8, width, 0), [heading, *rows[first : first + room], *more]
    )
    canvas.hotspots.insert(0, Hotspot("inspector", card, lambda fraction: None))
    return [card]


def draw_message(canvas: Canvas, player: Player, area: Rect) -> list[Rect]:
    text = player.notice if player.entry is None else f"Type a change, then Enter:  {player.entry}▏"
    lines = canvas.wrapped(text, area.width - 40, 14)[:4]
    if not lines:
        return []
    card = Rect(
        area.x + 8,
        area.bottom - 18 - 20 * len(lines),
        max(canvas.width(line, 14) for line in lines) + 24,
        10 + 20 * len(lines),
    )
    canvas.card(card, 0.95)
    for index, line in enumerate(lines):
        canvas.text(line, (card.x + 12, card.y + 15 + 20 * index), 14, theme.FLOWING)
    return [card]


def draw_exaggeration(canvas: Canvas, player: Player, area: Rect) -> list[Rect]:
    """Says so whenever the picture is not true to scale, whatever else is hidden."""
    if player.exaggeration == 1 or not player.recording.scene.cars:
        return []
    text = f"Rocking exaggerated ×{player.exaggeration:g}"
    width = canvas.width(text, 14, bold=True) + 24
    card = Rect(area.centre[0] - width / 2, area.y + 8, width, 28)
    canvas.card(card, 0.95)
    canvas.text(text, card.centre, 14, theme.FLOWING, bold=True, align="centre")
    return [card]


def draw_help(canvas: Canvas, window: Rect) -> None:
    height = 24 * len(HELP) + 56
    card = Rect(window.centre[0] - 290, window.centre[1] - height / 2, 580, height)
    canvas.card(card, 1.0)
    canvas.box(card, theme.EDGE, radius=7, stroke=1)
    canvas.text("Keys and mouse", (card.x + 20, card.y + 24), 16, bold=True)
    for index, (keys, does) in enumerate(HELP):
        canvas.text(keys, (card.x + 20, card.y + 56 + 24 * index), 14, theme.ACCENT, bold=True)
        canvas.text(does, (card.x + 125, card.y + 56 + 24 * index), 14)
