"""The signs that the diagram and the overview share, and the placing of words where they cover nothing."""

from collections.abc import Iterable, Sequence

from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.theme import Point, Rect
from lineside.world.core.units import everyday_unit

TAG_HEIGHT = 17.0


def square(centre: Point, half: float) -> Rect:
    return Rect(centre[0] - half, centre[1] - half, 2 * half, 2 * half)


def first_free(centres: Iterable[Point], size: Point, bounds: Rect, taken: Sequence[Rect]) -> Rect | None:
    """A rectangle of this size about the first centre at which it covers nothing. Each is moved inside the bounds."""
    width, height = size
    if width > bounds.width or height > bounds.height:
        return None
    for x, y in centres:
        left = min(max(x - width / 2, bounds.x), bounds.right - width)
        top = min(max(y - height / 2, bounds.y), bounds.bottom - height)
        right, bottom = left + width, top + height
        if not any(a < right + 1 and a + w > left - 1 and b < bottom and b + h > top for a, b, w, h in taken):
            return Rect(left, top, width, height)
    return None


def speed_words(frame: Frame, train: str) -> str:
    worth, unit = everyday_unit(frame.recording.peak(f"{train}.speed"), "m/s")
    return f"{frame.value(f'{train}.speed') / worth:.{0 if unit == 'km/h' else 2}f} {unit}"


def lightened(colour: str) -> str:
    """A livery is too dark for a thin line on a panel."""
    return "#" + "".join(f"{round(255 * (0.35 + 0.65 * min(1.3 * part, 1))):02x}" for part in rgb(colour))


def ink_on(colour: str) -> str:
    red, green, blue = rgb(colour)
    return theme.BACKGROUND if 0.3 * red + 0.59 * green + 0.11 * blue > 0.6 else "#ffffff"


def abridged(canvas: Canvas, name: str, width: float, size: float = 12, bold: bool = True) -> str:
    """A name with its middle left out, if need be. Long names that are alike mostly differ at one end."""
    text, kept = name, min(len(name) // 2, 40)
    while kept > 1 and canvas.width(text, size, bold) > width:
        kept -= 1
        text = f"{name[:kept]}…{name[-kept:]}"
    return text


def tag_width(canvas: Canvas, text: str) -> float:
    return canvas.width(text, 12, bold=True) + 12


def draw_tag(canvas: Canvas, rect: Rect, text: str, colour: str, held: bool) -> None:
    """A train's name on its own colour, ringed in yellow while it is held."""
    canvas.box(rect, colour, radius=5)
    canvas.box(rect, theme.FLOWING if held else theme.TEXT, radius=5, stroke=2 if held else 1)
    canvas.text(text, rect.centre, 12, ink_on(colour), "centre", bold=True)


def draw_aspect(canvas: Canvas, at: Point, state: str, is_disc: bool, radius: float) -> None:
    """A signal's lamp, or a disc. Danger has a bar across it, so that it does not depend on telling red from green."""
    x, y = at
    canvas.disc(at, radius + 1.5, theme.BACKGROUND)
    if state == "danger":
        canvas.disc(at, radius, theme.BAD)
        canvas.line([(x - 0.55 * radius, y), (x + 0.55 * radius, y)], "#ffffff", 0.35 * radius)
    elif state == "dark":
        canvas.disc(at, radius, theme.DIM, stroke=1.5)
    else:
        canvas.disc(at, radius, theme.GOOD, stroke=2 if is_disc else 0)
