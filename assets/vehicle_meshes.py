"""The shapes of bodies, bogies and wheelsets. A body stays within its vehicle's length, width and height.

Windows, doors and stripes are paint: cues that lie flush with a solid, each drawn over those before it.
"""

import math

import numpy as np

from lineside.assets.mesh import Mesh, skin
from lineside.assets.running_gear import SIDES, crank_radius, frame_shapes, is_driven
from lineside.world.core.pose import Vector, vector
from lineside.world.results.appearance import ORIGIN, Form, Shape, cues, prism
from lineside.world.schema.vehicles import Vehicle

_DARK, _GLASS, _ROOF, _CREAM, _LAMP, _BRASS = "#26282c", "#1b2a38", "#8e939a", "#ece8dc", "#fff4c4", "#c79a3b"
_RED = "#b3261e"


def coats(shapes: list[Shape]) -> list[list[Shape]]:
    """The solid shapes that can be seen, and then the paint of each colour."""
    layers: dict[str | None, list[Shape]] = {None: []}
    for shape in shapes:
        if shape.opacity:
            layers.setdefault(None if shape.solid else shape.colour, []).append(shape)
    return list(layers.values())


def wheelset_shapes(vehicle: Vehicle, gauge: float, bogie: int = 0) -> list[Shape]:
    """An axle with its treads and flanges, about its middle. Spokes are painted on, to show it turning.

    Only the paint depends on the bogie, which is 0 at the front and 1 at the rear.
    """
    radius, back, width = vehicle.radius, gauge / 2 - vehicle.back_clearance, vehicle.wheel_width
    discs = (radius, width, "#a9adb4"), (vehicle.flange_radius, vehicle.flange_thickness, "#7b7f86")
    shapes = [Shape("rod-y", (radius / 2.8, gauge * 1.3, radius / 2.8), ORIGIN, "#3c3e43", role="axle")]
    paint = []
    for _, side, crank in SIDES:
        shapes += [
            Shape("rod-y", (2 * size, thickness, 2 * size), (0, side * (back + thickness / 2), 0), colour, role="wheel")
            for size, thickness, colour in discs
        ]
        middle = 0.0, side * (back + width / 2), 0.0
        paint.append(Shape("rod-y", (1.74 * radius, width, 1.74 * radius), middle, "#35302d"))
        if is_driven(vehicle, bogie):
            paint += _driving_wheel(vehicle, middle, crank)
        else:
            paint += [
                Shape("box", (1.7 * radius, width, radius / 7), middle, "#8d8780", turn=(0, spoke * math.pi / 3, 0))
                for spoke in range(3)
            ]
    return shapes + cues(paint)


def _driving_wheel(vehicle: Vehicle, middle: Vector, crank: float) -> list[Shape]:
    """Red spokes, a crank at an angle below the way ahead, and a weight opposite it."""
    radius, width, pin = vehicle.radius, vehicle.wheel_width, crank_radius(vehicle)
    spokes = [
        Shape("box", (1.74 * radius, width, radius / 11), middle, _RED, turn=(0, spoke * math.pi / 7, 0))
        for spoke in range(7)
    ]

    def towards_the_pin(distance: float, length: float, breadth: float, form: Form) -> Shape:
        at = distance * math.cos(crank), middle[1], -distance * math.sin(crank)
        return Shape(form, (length, width, breadth), at, _RED, turn=(0, -crank, 0))

    boss = towards_the_pin(pin / 2, pin + 0.5 * radius, 0.5 * radius, "rod-y")
    return [*spokes, boss, towards_the_pin(-0.66 * radius, 0.38 * radius, 0.95 * radius, "rod-y")]


def bogie_shapes(vehicle: Vehicle, gauge: float, bogie: int = 0) -> list[Shape]:
    """About its middle, at axle height. The front one is 0, and the rear one 1."""
    if is_driven(vehicle, bogie):
        return frame_shapes(vehicle, gauge)
    radius = vehicle.wheel_diameter / 2
    span, aside = vehicle.axle_spacing * (vehicle.axles - 1), gauge / 2 + vehicle.wheel_width * 1.4
    shapes = []
    if vehicle.axles % 2 == 0:
        shapes.append(Shape("box", (radius, 2 * aside, radius / 2), (0, 0, radius * 0.55), _DARK))
    for side in (1, -1):
        shapes.append(Shape("box", (span + radius, radius / 4, radius / 2.6), (0, side * aside, radius * 0.5), _DARK))
        shapes.append(
            Shape("rod-z", (radius * 0.7, radius * 0.7, radius * 0.9), (0, side * aside * 0.9, radius), "#4a4d53")
        )
        shapes += [
            Shape(
                "box",
                (radius * 0.6, radius / 3, radius * 0.7),
                (x, side * aside, radius / 9),
                "#43464c",
                role="axlebox",
            )
            for x in vehicle.axle_offsets
        ]
    return shapes


class _Body:
    """Builds in fractions of the vehicle: x from -1 to 1 over the body, y likewise, z from floor (0) to roof (1)."""

    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.unit = vehicle.width / 2.9
        self.scale = np.array(
            [vehicle.length / 2 - 0.25 * self.unit, vehicle.width / 2, vehicle.height - vehicle.floor]
        )
        self.origin = np.array([0.0, 0.0, vehicle.floor - vehicle.centre_of_mass])
        self.shapes: list[Shape] = []

    def add(
        self,
        x: tuple[float, float],
        y: tuple[float, float],
        z: tuple[float, float],
        colour: str,
        form: Form = "box",
        solid: bool = True,
    ) -> None:
        low, high = np.sort([x, y, z]).T * self.scale
        self.shapes.append(Shape(form, vector(high - low), vector(self.origin + (low + high) / 2), colour, solid=solid))

    def both_sides(self, x: tuple[float, float], z: tuple[float, float], colour: str) -> None:
        self.add(x, (-1, 1), z, colour, solid=False)

    def both_ends(
        self, y: tuple[float, float], z: tuple[float, float], colour: str, form: Form = "box", proud: float = 0.0
    ) -> None:
        for end in (1, -1):
            self.add((end * 0.99, end * (1 + proud * self.unit / self.scale[0])), y, z, colour, form, solid=proud > 0)

    def roof(self, x: tuple[float, float], eaves: float, top: float, colour: str) -> None:
        arc = [(math.cos(a), eaves + (top - eaves) * math.sin(a) ** 0.7) for a in np.linspace(0, math.pi, 11)]
        inset = 0.3 * self.unit / self.scale[0]
        near, far = (
            np.array([(end - way * inset * (z - eaves) / (top - eaves), y, z) for y, z in arc])
            for end, way in zip(x, (-1, 1), strict=True)
        )
        self.shapes.append(prism(self.origin + near * self.scale, self.origin + far * self.scale, colour))

    def windows(self, start: float, end: float, count: int) -> None:
        for left in np.linspace(start, end, count, endpoint=False):
            pitch = (end - start) / count
            self.both_sides((left + 0.12 * pitch, left + 0.88 * pitch), (0.4, 0.72), _GLASS)

    def cab_ends(self) -> None:
        for y in ((-0.86, -0.32), (-0.22, 0.22), (0.32, 0.86)):
            self.both_ends(y, (0.42, 0.76), _GLASS)
        for side in (1, -1):
            self.both_ends((side * 0.55, side * 0.73), (0.13, 0.23), _LAMP, "rod-x", 0.05)

    def metro(self) -> None:
        self.add((-1, 1), (-1, 1), (0, 0.34), self.vehicle.colour)
        self.add((-1, 1), (-1, 1), (0.34, 0.82), _CREAM)
        self.roof((-1, 1), 0.82, 1, _ROOF)
        for door in (-0.69, -0.23, 0.23, 0.69):
            self.both_sides((door - 0.08, door + 0.08), (0.02, 0.78), "#8d1b22")
            for leaf in (1, -1):
                self.both_sides((door + leaf * 0.014, door + leaf * 0.066), (0.42, 0.72), _GLASS)
        for start, end, count in ((-0.97, -0.8, 1), (-0.6, -0.32, 2), (-0.14, 0.14, 2), (0.32, 0.6, 2), (0.8, 0.97, 1)):
            self.windows(start, end, count)
        self.cab_ends()
        self.equipment()

    def coach(self) -> None:
        self.add((-1, 1), (-1, 1), (0, 0.82), self.vehicle.colour)
        self.roof((-1, 1), 0.82, 1, _ROOF)
        self.windows(-0.92, 0.92, max(round(self.scale[0] / self.unit * 1.1), 2))
        self.both_ends((-0.3, 0.3), (0.02, 0.78), _DARK, proud=0.2)
        self.equipment()

    def electric(self) -> None:
        self.add((-1, 1), (-1, 1), (0, 0.8), self.vehicle.colour)
        self.both_sides((-0.995, 0.995), (0.27, 0.33), "#e6c34a")
        self.roof((-1, 1), 0.8, 0.93, _ROOF)
        self.windows(-0.55, 0.55, 4)
        for end in (1, -1):
            self.windows(end * 0.87 - 0.09, end * 0.87 + 0.09, 1)
        self.cab_ends()
        self.equipment()
        # The pantograph is folded, so that it stays within the vehicle's height.
        for side in (1, -1):
            self.add((-0.62, -0.28), (side * 0.25, side * 0.29), (0.92, 0.97), _RED)
        self.add((-0.47, -0.43), (-0.58, 0.58), (0.97, 1), _DARK)

    def steam(self) -> None:
        colour = self.vehicle.colour
        self.add((-1, 1), (-1, 1), (0, 0.06), _DARK)
        self.add((-0.35, 0.7), (-0.58, 0.58), (0.14, 0.74), colour, "rod-x")
        self.add((0.7, 0.93), (-0.6, 0.6), (0.13, 0.75), _DARK, "rod-x")
        for band in (-0.1, 0.2, 0.5):
            self.add((band, band + 0.012), (-0.595, 0.595), (0.132, 0.748), _BRASS, "rod-x")
        width = 0.25 * self.unit / self.scale[0]
        self.add((0.81 - width, 0.81 + width), (-0.17, 0.17), (0.7, 1), _DARK, "rod-z")
        self.add((0.3 - 1.5 * width, 0.3 + 1.5 * width), (-0.26, 0.26), (0.58, 0.92), _BRASS, "ball")
        self.add((-0.35, 0.45), (-0.96, 0.96), (0.06, 0.42), colour)
        self.add((-0.75, -0.35), (-1, 1), (0.06, 0.82), colour)
        self.roof((-0.78, -0.32), 0.82, 0.95, _DARK)
        self.windows(-0.72, -0.38, 2)
        self.add((-1, -0.75), (-0.96, 0.96), (0.06, 0.5), colour)
        self.add((-0.98, -0.77), (-0.8, 0.8), (0.4, 0.62), "#141416", "ball")
        self.both_ends((-0.98, 0.98), (-0.08, 0.07), _RED, proud=0.02)

    def tender_engine(self) -> None:
        """The engine stands on the front bogie, and its tender on the rear one."""
        colour, round_thing = self.vehicle.colour, 0.25 * self.unit / self.scale[0]
        self.add((-0.12, 1), (-1, 1), (0, 0.05), _DARK)
        self.add((0.15, 0.78), (-0.54, 0.54), (0.08, 0.68), colour, "rod-x")
        self.add((0.78, 0.96), (-0.56, 0.56), (0.07, 0.69), _DARK, "rod-x")
        self.add((0.8, 0.94), (-0.4, 0.4), (0, 0.2), _DARK)
        for band in (0.34, 0.56, 0.77):
            self.add((band, band + 0.012), (-0.555, 0.555), (0.072, 0.688), _BRASS, "rod-x")
        self.add((0.87 - round_thing, 0.87 + round_thing), (-0.17, 0.17), (0.6, 0.96), _DARK, "rod-z")
        self.add((0.87 - 1.3 * round_thing, 0.87 + 1.3 * round_thing), (-0.22, 0.22), (0.96, 1), _BRASS, "rod-z")
        self.add((0.46 - 1.5 * round_thing, 0.46 + 1.5 * round_thing), (-0.26, 0.26), (0.5, 0.88), _BRASS, "ball")
        self.add((-0.1, 0.2), (-1, 1), (0.05, 0.8), colour)
        self.roof((-0.2, 0.23), 0.8, 0.93, _DARK)
        self.windows(-0.08, 0.18, 2)
        self.add((-1, -0.22), (-0.96, 0.96), (0, 0.46), colour)
        self.add((-1, -0.22), (-1, 1), (0.46, 0.5), _DARK)
        self.add((-0.75, -0.24), (-0.85, 0.85), (0.3, 0.7), "#141416", "ball")
        self.add((-0.92, -0.84), (-0.16, 0.16), (0.5, 0.57), _DARK, "rod-z")
        self.add((-0.94, -0.28), (-0.96, 0.96), (0.22, 0.24), _BRASS, solid=False)
        self.both_ends((-0.98, 0.98), (-0.08, 0.07), _RED, proud=0.02)

    def wagon(self) -> None:
        self.add((-1, 1), (-1, 1), (0, 0.85), self.vehicle.colour)
        self.roof((-1, 1), 0.85, 1, _ROOF)
        for rib in (-0.98, -0.6, -0.22, 0.22, 0.6, 0.98):
            self.both_sides((rib - 0.015, rib + 0.015), (0, 0.84), "#3b2d24")

    def equipment(self) -> None:
        vehicle = self.vehicle
        room = (vehicle.bogie_spacing - vehicle.axle_spacing * (vehicle.axles - 1)) / 2 - vehicle.wheel_diameter
        reach, depth = room / self.scale[0], 0.55 * vehicle.floor / self.scale[2]
        if room > 0:
            self.add((-reach, -0.15 * reach), (-0.85, 0.85), (-depth, 0), "#3a3d43")
            self.add((0.05 * reach, reach), (-0.8, 0.8), (-0.8 * depth, 0), "#4a4e55")


def body_shapes(vehicle: Vehicle) -> list[Shape]:
    """About its centre of mass."""
    body = _Body(vehicle)
    getattr(body, vehicle.style.replace("-", "_"))()
    body.add((-0.995, 0.995), (-0.93, 0.93), (-0.04, 0.0), _DARK)
    body.both_ends((-0.12, 0.12), (-0.05, 0.05), _DARK, proud=0.25)
    return body.shapes


def shadow_mesh(vehicle: Vehicle) -> Mesh:
    """A soft dark patch just above the sleepers, from the middle of the car at axle height."""
    unit = vehicle.width / 2.9
    level = -vehicle.radius - 0.11 * unit
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
    half = np.array([vehicle.length, vehicle.width]) / 2
    rings = [
        np.column_stack((corners * size, np.full(5, level)))
        for size in (half + 0.35 * unit, half - 0.45 * unit, 0 * half)
    ]
    rows = skin(rings, "#000000").rows
    rows[:, 3:6] = 0, 0, 1
    rows[:, 9] = np.where(np.abs(rows[:, 1]) > half[1], 0.0, 0.42)
    rows[:, 10] = 1e-6
    return Mesh(rows)
