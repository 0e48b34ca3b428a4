"""Bodies, bogies and wheelsets at the dimensions that the physics uses."""

import math

import numpy as np

from lineside.assets.mesh import Mesh, box, hull, skin, solid
from lineside.world.core.pose import rotation
from lineside.world.schema.vehicles import Vehicle

_DARK, _GLASS, _ROOF, _CREAM, _LAMP, _BRASS = "#26282c", "#1b2a38", "#8e939a", "#ece8dc", "#fff4c4", "#c79a3b"


def running_surfaces(vehicle: Vehicle, gauge: float, sides: int = 360) -> Mesh:
    """An axle with its treads and flanges, about its middle. The default is round enough to time a beam by."""
    radius, back = vehicle.radius, gauge / 2 - vehicle.back_clearance
    discs = (radius, vehicle.wheel_width, "#a9adb4"), (vehicle.flange_radius, vehicle.flange_thickness, "#7b7f86")
    wheels = [
        solid("rod-y", (2 * size, width, 2 * size), (0, side * (back + width / 2), 0), colour, sides)
        for size, width, colour in discs
        for side in (1, -1)
    ]
    return Mesh.join(
        [solid("rod-y", (radius / 2.8, gauge * 1.3, radius / 2.8), (0, 0, 0), "#3c3e43", sides=10), *wheels]
    )


def wheelset_mesh(vehicle: Vehicle, gauge: float) -> Mesh:
    """With spokes, to show it turning."""
    radius, back, width = vehicle.radius, gauge / 2 - vehicle.back_clearance, vehicle.wheel_width
    parts = [running_surfaces(vehicle, gauge, 32)]
    for side in (1, -1):
        parts.append(
            solid(
                "rod-y", (1.74 * radius, 1.04 * width, 1.74 * radius), (0, side * (back + width / 2), 0), "#35302d", 24
            )
        )
        spoke = box(
            (1.7 * radius, vehicle.wheel_width / 10, radius / 7),
            (0, side * (back + vehicle.wheel_width * 1.05), 0),
            "#8d8780",
        )
        parts += [
            spoke.placed((0, side * turn * radius / 300, 0), rotation(pitch=turn * math.pi / 3)) for turn in range(3)
        ]
    return Mesh.join(parts)


def bogie_mesh(vehicle: Vehicle, gauge: float) -> Mesh:
    """About its middle, at axle height."""
    radius = vehicle.wheel_diameter / 2
    span, aside = vehicle.axle_spacing * (vehicle.axles - 1), gauge / 2 + vehicle.wheel_width * 1.4
    parts = [box((radius, 2 * aside, radius / 2), (0, 0, radius * 0.55), _DARK)] if vehicle.axles % 2 == 0 else []
    for side in (1, -1):
        parts.append(box((span + radius, radius / 4, radius / 2.6), (0, side * aside, radius * 0.5), _DARK))
        parts.append(
            solid("rod-z", (radius * 0.7, radius * 0.7, radius * 0.9), (0, side * aside * 0.9, radius), "#4a4d53")
        )
        parts += [
            box((radius * 0.6, radius / 3, radius * 0.7), (x, side * aside, radius / 9), "#43464c")
            for x in vehicle.axle_offsets
        ]
    return Mesh.join(parts)


class _Body:
    """Builds in fractions of the vehicle: x from -1 to 1 over the body, y likewise, z from floor (0) to roof (1)."""

    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.unit = vehicle.width / 2.9
        self.scale = np.array(
            [vehicle.length / 2 - 0.25 * self.unit, vehicle.width / 2, vehicle.height - vehicle.floor]
        )
        self.origin = np.array([0.0, 0.0, vehicle.floor - vehicle.centre_of_mass])
        self.parts: list[Mesh] = []

    def add(
        self, x: tuple[float, float], y: tuple[float, float], z: tuple[float, float], colour: str, form: str = "box"
    ) -> None:
        low, high = np.sort([x, y, z]).T * self.scale
        self.parts.append(solid(form, high - low, self.origin + (low + high) / 2, colour))

    def both_sides(self, x: tuple[float, float], z: tuple[float, float], colour: str, proud: float = 0.012) -> None:
        self.add(x, (-1 - proud, 1 + proud), z, colour)

    def both_ends(
        self, y: tuple[float, float], z: tuple[float, float], colour: str, form: str = "box", proud: float = 0.02
    ) -> None:
        for end in (1, -1):
            self.add((end * 0.99, end * (1 + proud * self.unit / self.scale[0])), y, z, colour, form)

    def roof(self, x: tuple[float, float], eaves: float, top: float, colour: str) -> None:
        arc = [(math.cos(a), eaves + (top - eaves) * math.sin(a) ** 0.7) for a in np.linspace(0, math.pi, 11)]
        inset = 0.3 * self.unit / self.scale[0]
        points = [
            (end - way * inset * (z - eaves) / (top - eaves), y, z)
            for end, way in zip(x, (-1, 1), strict=True)
            for y, z in arc
        ]
        self.parts.append(hull(self.origin + np.array(points) * self.scale, colour))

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
            self.both_sides((door - 0.08, door + 0.08), (0.02, 0.78), "#8d1b22", 0.008)
            for leaf in (1, -1):
                self.both_sides((door + leaf * 0.014, door + leaf * 0.066), (0.42, 0.72), _GLASS, 0.018)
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
        self.both_sides((-0.995, 0.995), (0.27, 0.33), "#e6c34a", 0.006)
        self.roof((-1, 1), 0.8, 0.93, _ROOF)
        self.windows(-0.55, 0.55, 4)
        for end in (1, -1):
            self.windows(end * 0.87 - 0.09, end * 0.87 + 0.09, 1)
        self.cab_ends()
        self.equipment()
        foot, arm = self.origin + self.scale * (-0.45, 0, 0.93), 1.1 * self.unit
        for end in (1, -1):
            for rise, lean in ((0.25, end), (0.75, -end)):
                strut = box((arm, 0.05 * self.unit, 0.05 * self.unit), (0, 0, 0), "#b3261e")
                self.parts += [
                    strut.placed(foot + arm * np.array([end * 0.43, side * 0.35, rise]), rotation(pitch=lean * 0.52))
                    for side in (1, -1)
                ]
        self.parts.append(
            box((0.25 * self.unit, 1.7 * self.unit, 0.05 * self.unit), foot + np.array([0, 0, arm]), _DARK)
        )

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
        self.both_ends((-0.98, 0.98), (-0.08, 0.07), "#b3261e")

    def wagon(self) -> None:
        self.add((-1, 1), (-1, 1), (0, 0.85), self.vehicle.colour)
        self.roof((-1, 1), 0.85, 1, _ROOF)
        for rib in (-0.98, -0.6, -0.22, 0.22, 0.6, 0.98):
            self.both_sides((rib - 0.015, rib + 0.015), (0, 0.84), "#3b2d24", 0.03)

    def equipment(self) -> None:
        vehicle = self.vehicle
        room = (vehicle.bogie_spacing - vehicle.axle_spacing * (vehicle.axles - 1)) / 2 - vehicle.wheel_diameter
        reach, depth = room / self.scale[0], 0.55 * vehicle.floor / self.scale[2]
        if room > 0:
            self.add((-reach, -0.15 * reach), (-0.85, 0.85), (-depth, 0), "#3a3d43")
            self.add((0.05 * reach, reach), (-0.8, 0.8), (-0.8 * depth, 0), "#4a4e55")


def body_mesh(vehicle: Vehicle) -> Mesh:
    """About its centre of mass."""
    body = _Body(vehicle)
    getattr(body, vehicle.style)()
    body.add((-0.995, 0.995), (-0.93, 0.93), (-0.04, 0.0), _DARK)
    body.both_ends((-0.12, 0.12), (-0.05, 0.05), _DARK, proud=0.25)
    return Mesh.join(body.parts)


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
