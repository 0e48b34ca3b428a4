"""A tender engine's cylinders and rods, in the axes of its front bogie, whose wheels they drive."""

import math
from typing import NamedTuple

import numpy as np

from lineside.world.core.pose import Pose, rotation
from lineside.world.results.appearance import Shape
from lineside.world.schema.vehicles import Vehicle

_STEEL, _BRASS, _BLACK = "#d5d8dc", "#c79a3b", "#26282c"
SIDES = (("left", 1, 0.0), ("right", -1, math.pi / 2))
"""Each side's name, its sign and its crank's angle. The cranks are a quarter turn apart, so that both never stall."""


class _Motion(NamedTuple):
    """Lengths in metres."""

    crank: float
    rear: float
    """Where the driven axle is."""
    rod: float
    """The connecting rod's length."""
    depth: float
    """Of a rod."""

    @classmethod
    def of(cls, vehicle: Vehicle) -> "_Motion":
        radius, rear = vehicle.wheel_diameter / 2, vehicle.axle_offsets[-1]
        return cls(crank_radius(vehicle), rear, rod=max(0.3 * radius - 2 * rear, 2 * radius), depth=0.17 * radius)

    @property
    def cylinder(self) -> float:
        """Where the cylinder starts, just beyond the crosshead's furthest."""
        return self.rear + self.rod + self.crank + 2 * self.depth


def is_driven(vehicle: Vehicle, bogie: int) -> bool:
    """Whether a bogie, 0 at the front or 1 at the rear, has rods on its wheels."""
    return vehicle.style == "tender-engine" and bogie == 0


def crank_radius(vehicle: Vehicle) -> float:
    return 0.22 * vehicle.wheel_diameter


def _wheel_face(vehicle: Vehicle, gauge: float) -> float:
    return gauge / 2 - vehicle.back_clearance + vehicle.wheel_width


def frame_shapes(vehicle: Vehicle, gauge: float) -> list[Shape]:
    """Frames inside the wheels, and the cylinders. The room that the rods sweep is solid, though invisible."""
    motion, radius = _Motion.of(vehicle), vehicle.wheel_diameter / 2
    depth, face = motion.depth, _wheel_face(vehicle, gauge)
    bore, barrel = 0.8 * radius, 2 * motion.crank + 2.5 * depth
    back, front = motion.rear - motion.crank - depth, motion.cylinder + barrel
    middle = motion.cylinder + barrel / 2
    shapes = [
        Shape("box", (front - back, 0.8 * gauge, radius), ((front + back) / 2, 0, 0.4 * radius), _BLACK),
        Shape("box", (0.7 * barrel, 2 * face + 3 * depth, 0.9 * radius), (middle, 0, 0.65 * radius), _BLACK),
    ]
    swept = motion.cylinder - back, 2.2 * depth, 2 * (motion.crank + depth)
    for _, side, _ in SIDES:
        aside = side * (face + 1.5 * depth)
        shapes += [
            Shape("rod-x", (barrel, bore, bore), (middle, aside, 0), vehicle.colour),
            Shape("rod-x", (barrel + depth / 2, 0.7 * bore, 0.7 * bore), (middle, aside, 0), _STEEL),
            Shape("box", swept, ((motion.cylinder + back) / 2, side * (face + 1.1 * depth), 0), _STEEL, opacity=0.0),
        ]
    return shapes


def rod_shapes(vehicle: Vehicle, gauge: float) -> dict[str, list[Shape]]:
    """Each rod about its rear pin, in the order of `rod_poses`. Other vehicles have none."""
    if not is_driven(vehicle, 0):
        return {}
    motion, face = _Motion.of(vehicle), _wheel_face(vehicle, gauge)
    depth, span, stem = motion.depth, -2 * motion.rear, 2 * motion.crank + 3 * motion.depth
    rods = {}
    for name, side, _ in SIDES:
        inner, outer = side * (face + 0.6 * depth), side * (face + 1.5 * depth)
        pins = [x - motion.rear for x in vehicle.axle_offsets]
        rods[f"{name} coupling rod"] = [
            Shape("box", (span + depth, depth / 2, depth), (span / 2, inner, 0), _STEEL),
            *(Shape("rod-y", (1.8 * depth, 1.2 * depth, 1.8 * depth), (x, inner, 0), _BRASS) for x in pins),
        ]
        rods[f"{name} connecting rod"] = [
            Shape("box", (motion.rod, depth / 2, depth), (motion.rod / 2, outer, 0), _STEEL),
            Shape("rod-y", (1.9 * depth, 0.8 * depth, 1.9 * depth), (0, outer, 0), _STEEL),
        ]
        rods[f"{name} piston rod"] = [
            Shape("box", (2.2 * depth, depth, 2 * depth), (0, outer, 0), _BRASS),
            Shape("rod-x", (stem, 0.6 * depth, 0.6 * depth), (stem / 2, outer, 0), _STEEL),
        ]
    return rods


def rod_poses(vehicle: Vehicle, wheel_angle: float) -> list[Pose]:
    """Where the rods are once the wheels have rolled forward by an angle in radians.

    A crank pin is at r (cos θ, -sin θ) from its axle, and the crosshead is √(l² - r² sin² θ) ahead, level with
    the axles.
    """
    motion = _Motion.of(vehicle)
    poses = []
    for _, _, lead in SIDES:
        ahead, up = motion.crank * math.cos(wheel_angle + lead), -motion.crank * math.sin(wheel_angle + lead)
        pin = np.array([motion.rear + ahead, 0.0, up])
        slope = math.asin(-up / motion.rod)
        crosshead = np.array([pin[0] + motion.rod * math.cos(slope), 0.0, 0.0])
        poses += [Pose(pin), Pose(pin, rotation(pitch=slope)), Pose(crosshead)]
    return poses
