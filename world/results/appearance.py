"""How a part describes itself to the viewer: solids, circuit symbols and the traces that move them."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from lineside.world.core.pose import Vector

ORIGIN: Vector = (0.0, 0.0, 0.0)
Form = Literal["box", "ball", "rod-x", "rod-y", "rod-z", "mesh"]
Glyph = Literal[
    "motor",
    "pnp",
    "npn",
    "box",
    "resistor",
    "coil",
    "capacitor",
    "diode",
    "lamp",
    "supply",
    "contact",
    "reed",
    "button",
]


@dataclass(frozen=True)
class Movement:
    """Slides a shape by `slide`, and turns it about `pivot` by `turn` (yaw, pitch, roll), times a trace's value."""

    trace: str
    slide: Vector = ORIGIN
    turn: Vector = ORIGIN
    pivot: Vector = ORIGIN
    level: bool = False
    """Carried round without tilting, as on parallel links."""


@dataclass(frozen=True)
class Shape:
    """A solid in its part's axes. `size` is its bounding box, and a rod lies along the axis that it names."""

    form: Form
    size: Vector
    at: Vector
    colour: str
    opacity: float = 1.0
    """Zero makes a hole: the track is not drawn behind it."""
    glow: str | None = None
    """A trace that lights it in `glow_colour` as it goes from 0 to 1."""
    glow_colour: str = "#ffffff"
    movement: Movement | None = None
    corners: list[float] = field(default_factory=list)
    """Of a mesh: nine numbers to a triangle."""
    turn: Vector = ORIGIN
    """Yaw, pitch and roll about its own middle."""


def strut(
    start: Vector, end: Vector, thickness: float, colour: str, width: float | None = None, glow: str | None = None
) -> Shape:
    """A bar from one point to another."""
    x, y, z = (b - a for a, b in zip(start, end, strict=True))
    size = math.hypot(x, y, z), width or thickness, thickness
    middle = start[0] + x / 2, start[1] + y / 2, start[2] + z / 2
    turn = math.atan2(y, x), math.atan2(z, math.hypot(x, y)), 0.0
    return Shape("box", size, middle, colour, glow=glow, glow_colour="#ffd24a", turn=turn)


def shrunk(shapes: list[Shape], scale: float) -> list[Shape]:
    """Shapes drawn at full size, for a model railway of this scale."""

    def small(v: Vector) -> Vector:
        return v[0] / scale, v[1] / scale, v[2] / scale

    def moving(movement: Movement | None) -> Movement | None:
        if movement is None:
            return None
        return replace(movement, slide=small(movement.slide), pivot=small(movement.pivot))

    return [
        replace(shape, size=small(shape.size), at=small(shape.at), movement=moving(shape.movement)) for shape in shapes
    ]


@dataclass(frozen=True)
class Symbol:
    """One symbol of a schematic. A contact's pins are common, front and back."""

    name: str
    glyph: Glyph
    pins: list[str]
    states: list[str] = field(default_factory=list)
    """Traces: whether each side of a contact is closed, or whether any other symbol is on."""


def changeover(part: str, pole: int) -> Symbol:
    """The symbol of one changeover contact of a part."""
    pins = [f"{part}.{side}{pole}" for side in ("com", "no", "nc")]
    return Symbol(f"{part}.{pole}", "contact", pins, [f"{pin}.closed" for pin in pins[1:]])


@dataclass(frozen=True)
class Status:
    """A part's state in a word or two, chosen by a trace. `{}` stands for its value."""

    trace: str
    off: str
    on: str
    colour: str = "#ffd24a"
    in_cab: bool = False
    """Whether the driver of a train that carries it can see it."""


@dataclass(frozen=True)
class Strength:
    """A field source's polarisation: a trace times a gain, up to a limit."""

    trace: str
    gain: float = 1.0
    limit: float = 10.0


@dataclass(frozen=True)
class Envelope:
    """The field along a reed's blades near one magnet, per tesla of each source that reaches there.

    The viewer weighs the sources by their strengths and draws where the sum passes `level`.
    """

    position: Vector
    rotation: list[list[float]]
    level: float
    strengths: list[Strength]
    along: list[float]
    up: list[float]
    sheet: list[list[float]]
    """For each source, the field at every `up` for every `along`, in the upright plane through the magnet."""
    rays: list[list[Vector]]
    radii: list[float]
    dome: list[list[float]]
    """For each source, the field at every radius along every ray."""


@dataclass(frozen=True)
class Appearance:
    """All that the viewer is told about one part."""

    shapes: list[Shape] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    status: Status | None = None
    levels: dict[str, float] = field(default_factory=dict)
    """For a trace, the size at which the part acts."""
    envelope: Envelope | None = None
    meets: dict[str, float] = field(default_factory=dict)
    """Parts whose passing is worth a close-up, and the distance within which the action takes place."""
    trail: str | None = None
    """A trace that marks the part's path wherever it was on."""
    pointed_at: Vector | None = None
    """Where its label points, if not at its middle."""
