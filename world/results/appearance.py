"""How a part describes itself: its shapes, its circuit symbols and the traces that move them."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.pose import Pose, Vector, rotation, vector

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
    "photocell",
    "hall",
    "reflective",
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

    def pose(self, amount: float) -> Pose:
        """Where it takes its part's axes, at that value of the trace."""
        turn = rotation(*(amount * angle for angle in self.turn))
        position = self.pivot - turn @ self.pivot + np.multiply(self.slide, amount)
        return Pose(position, np.eye(3) if self.level else turn)


@dataclass(frozen=True)
class Shape:
    """A piece of a part, in the part's axes. It is drawn, shades beams if it is opaque, and can be struck.

    `size` is its bounding box, and a rod lies along the axis that it names.
    """

    form: Form
    size: Vector
    at: Vector
    colour: str
    opacity: float = 1.0
    """Zero hides a solid. Of a cue, it makes a hole: the track is not drawn behind it."""
    glow: str | None = None
    """A trace that lights it in `glow_colour` as it goes from 0 to 1."""
    glow_colour: str = "#ffffff"
    movement: Movement | None = None
    corners: list[float] = field(default_factory=list)
    """Of a mesh: nine numbers to a triangle."""
    turn: Vector = ORIGIN
    """Yaw, pitch and roll about its own middle."""
    solid: bool = True
    """False for a cue that is only drawn, such as a beam's light or a pit."""
    role: str = ""
    """What other shapes' `touches` call it. If empty, the kind of its part."""
    touches: tuple[str, ...] = ()
    """The roles that it is meant to touch, such as `wheel` or `rail`. No clearance is kept from those."""
    convex: bool = False
    """Promises that a mesh is convex, which saves finding that out."""


def mesh_shape(triangles: ArrayLike, colour: str) -> Shape:
    """Any triangles, each anticlockwise from outside."""
    points = np.reshape(triangles, (-1, 3))
    low, high = points.min(axis=0), points.max(axis=0)
    return Shape("mesh", vector(high - low), vector((low + high) / 2), colour, corners=points.ravel().tolist())


def prism(near: ArrayLike, far: ArrayLike, colour: str) -> Shape:
    """The solid between two convex outlines, whose points match one for one."""
    a, b = np.asarray(near, dtype=float), np.asarray(far, dtype=float)
    count = len(a)
    faces = []
    for this in range(count):
        following = (this + 1) % count
        faces += [(this, following, count + following), (this, count + following, count + this)]
    for this in range(1, count - 1):
        faces += [(0, this + 1, this), (count, count + this, count + this + 1)]
    triangles = np.vstack((a, b))[faces]
    inside_out = np.linalg.det(triangles - a[0]).sum() < 0
    return replace(mesh_shape(triangles[:, ::-1] if inside_out else triangles, colour), convex=True)


def cues(shapes: list[Shape]) -> list[Shape]:
    """The same shapes, to be drawn and nothing more."""
    return [replace(shape, solid=False) for shape in shapes]


def strut(
    start: Vector, end: Vector, thickness: float, colour: str, width: float | None = None, glow: str | None = None
) -> Shape:
    """A bar from one point to another."""
    x, y, z = (b - a for a, b in zip(start, end, strict=True))
    size = math.hypot(x, y, z), width or thickness, thickness
    middle = start[0] + x / 2, start[1] + y / 2, start[2] + z / 2
    turn = math.atan2(y, x), math.atan2(z, math.hypot(x, y)), 0.0
    return Shape("box", size, middle, colour, glow=glow, glow_colour="#ffd24a", turn=turn)


def mirrored(shapes: list[Shape]) -> list[Shape]:
    """Boxes, rods and balls, with left and right exchanged."""

    def across(v: Vector) -> Vector:
        return v[0], -v[1], v[2]

    def turned(angles: Vector) -> Vector:
        return -angles[0], angles[1], -angles[2]

    def moving(movement: Movement | None) -> Movement | None:
        if movement is None:
            return None
        return replace(movement, slide=across(movement.slide), turn=turned(movement.turn), pivot=across(movement.pivot))

    return [
        replace(shape, at=across(shape.at), turn=turned(shape.turn), movement=moving(shape.movement))
        for shape in shapes
    ]


def shrunk(shapes: list[Shape], scale: float) -> list[Shape]:
    """Shapes drawn at full size, for a model railway of this scale."""

    def small(v: Vector) -> Vector:
        return v[0] / scale, v[1] / scale, v[2] / scale

    def moving(movement: Movement | None) -> Movement | None:
        if movement is None:
            return None
        return replace(movement, slide=small(movement.slide), pivot=small(movement.pivot))

    if scale == 1:
        return shapes
    return [
        replace(
            shape,
            size=small(shape.size),
            at=small(shape.at),
            movement=moving(shape.movement),
            corners=[value / scale for value in shape.corners],
        )
        for shape in shapes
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
