"""The strips above and below the picture: title and cases, caption, and the transport."""

import math
from functools import partial

from lineside.viewer import theme
from lineside.viewer.playback.narration import Narration, narrate
from lineside.viewer.playback.player import Player
from lineside.viewer.render.canvas import Canvas, Hotspot
from lineside.viewer.theme import Rect


def draw_title(canvas: Canvas, player: Player, rect: Rect, interactive: bool) -> None:
    key = player, player.leave, player.recording.result.name, tuple(player.source.changes)
    canvas.keep("title", rect, key, partial(_draw_title, canvas, player, rect, interactive))


def _draw_title(canvas: Canvas, player: Player, rect: Rect, interactive: bool) -> None:
    if player.leave:
        canvas.button("‹ Demos", Rect(rect.x + 6, rect.centre[1] - 12, 72, 24), player.leave)
        rect = Rect(rect.x + 78, rect.y, rect.width - 78, rect.height)
    current, y = player.recording.result.name, rect.centre[1]
    cases = player.source.cases if interactive else [current]
    widths = [canvas.width(case, 12) + 20 for case in cases]
    room = max(0.55 * rect.width, rect.width - canvas.width(player.recording.scene.title, 13, bold=True) - 32)
    shrink = min(room / (sum(widths) + 4 * len(cases)), 1.0)
    x = left = rect.right - 4 - (sum(widths) + 4 * len(cases)) * shrink
    for case, width in zip(cases, widths, strict=True):
        canvas.button(case, Rect(x, y - 12, width * shrink, 24), partial(player.choose_case, case), case == current)
        x += (width + 4) * shrink
    words, size = canvas.squeezed(player.recording.scene.title, left - rect.x - 24, 16, bold=True)
    title = canvas.text(words, (rect.x + 12, y), size, bold=True)
    if left - title.right > 80:
        canvas.text(
            canvas.fitted(", ".join(player.source.changes), left - title.right - 28, 12),
            (title.right + 16, y),
            12,
            theme.FLOWING,
        )


def draw_caption(canvas: Canvas, player: Player, rect: Rect) -> None:
    narration = narrate(player)
    canvas.keep("caption", rect, narration, partial(_draw_caption, canvas, narration, rect))


def _draw_caption(canvas: Canvas, narration: Narration, rect: Rect) -> None:
    canvas.panel(rect)
    text, (x, y), room = narration.present, rect.centre, rect.width - 28
    if narration.past:
        past, size = canvas.squeezed(narration.past, room, 13)
        canvas.text(past, (x, y - 12 if text else y), size, theme.DIM, "centre")
        text, size = canvas.squeezed(text, room, 17)
        canvas.text(text, (x, y + 10), size, theme.TEXT, "centre")
        return
    for size in (17, 14):
        lines = canvas.wrapped(text, room, size)
        if len(lines) <= 2:
            break
    if len(lines) == 2:
        # Two lines read better when they are of about the same length.
        even_width = canvas.width(text, size) * 0.58
        even = canvas.wrapped(text, even_width, size)
        if len(even) == 2 and even_width < room:
            lines = even
    if len(lines) > 2:
        lines = [lines[0], canvas.fitted(" ".join(lines[1:]), room, size)]
    colour = theme.BAD if narration.is_failure else theme.TEXT
    for index, line in enumerate(lines):
        canvas.text(line, (x, y + (index - (len(lines) - 1) / 2) * 22), size, colour, "centre")


def _two_figures(number: float) -> str:
    rounded = float(f"{number:.2g}")
    return f"{rounded:g}"


def pace_words(pace: float) -> str:
    if pace == math.inf:
        return "flat out"
    if pace < 0.9:
        return f"{_two_figures(1 / max(pace, 1e-6))} times slower"
    if pace < 1.1:
        return "real time"
    return f"{_two_figures(pace)} times faster"


def draw_transport(canvas: Canvas, player: Player, rect: Rect, interactive: bool) -> None:
    buttons = (
        ("‹ event", 58, partial(player.jump, -1), False),
        ("Pause" if player.playing and not player.at_end else "Play", 54, player.toggle_playing, False),
        ("event ›", 58, partial(player.jump, 1), False),
        ("Slower", 56, partial(player.change_pace, -1), False),
        ("Faster", 54, partial(player.change_pace, 1), False),
        ("Auto", 46, player.hand_to_director, not (player.chosen_pace or player.chosen_camera)),
        ("Camera", 62, player.next_camera, False),
        ("Help", 44, partial(player.toggle, "help"), player.shown["help"]),
    )
    shown = buttons if interactive else ()
    x, y = rect.x + 8 + sum(width + 4 for _, width, _, _ in shown), rect.centre[1]
    # The bar is spaced as the director plays it, which spreads out the milliseconds that matter.
    bar, director = Rect(x + 240, y - 11, rect.right - x - 256, 22), player.director
    total = max(director.seconds_at(player.end), 1e-9)
    events = player.recording.result.events

    def x_of(time: float) -> float:
        return bar.x + bar.width * min(director.seconds_at(time) / total, 1.0)

    def draw_ground() -> None:
        left = rect.x + 8
        for text, width, press, chosen in shown:
            canvas.button(text, Rect(left, y - 12, width, 24), press, chosen)
            left += width + 4
        canvas.line([(bar.x, y), (bar.right, y)], theme.RAISED, 6)
        for event in events[:: len(events) // 150 + 1]:
            colour = theme.BAD if event.kind == "tripped" else theme.DIM
            canvas.box(Rect(x_of(event.t) - 0.7, y - 6.7, 1.4, 13.4), colour)

    looks = [(text, chosen) for text, _, _, chosen in shown]
    canvas.keep("transport", rect, (player, director, total, len(events), looks), draw_ground)
    canvas.text(f"{player.time:.4f} s", (x + 92, y), 14, align="right", bold=True)
    canvas.text("the end" if player.at_end else pace_words(player.pace), (x + 104, y), 13, theme.ACCENT)
    canvas.line([(bar.x, y), (x_of(player.time), y)], theme.ACCENT, 6)
    canvas.disc((x_of(player.time), y), 7, theme.TEXT)
    canvas.hotspots.append(
        Hotspot("timeline", bar, lambda fraction: player.seek(director.time_at(fraction * total)), drags=True)
    )
