"""What a thing by the track stands on, and so how it follows cant and roughness."""

import math
from typing import NamedTuple

import numpy as np

from lineside.world.core.pose import Pose, Vector, rotation
from lineside.world.track.network import Place


class Footing(NamedTuple):
    """As it is by default, a footing is the sleepers. Its axes are those from which offsets and heights are set out."""

    leans: bool = True
    """Whether it rolls with the track, or stays upright."""
    rides: bool = True
    """Whether it goes with the real rails, or with their design."""
    rail: int = 0
    """The rail that it keeps its distance from: 1 is on the left as the track is measured, and 0 is neither."""

    def lengthwise(self) -> "Footing":
        """For a long thing. One that stands on the ground is built to the design, and does not weave with the rails."""
        return self._replace(rides=self.rides and self.leans)

    def section(self, place: Place, cant: float) -> tuple[float, float, float]:
        """How far its origin is to the left of the designed centre line and above it, in m, and its roll in rad."""
        level, line, cross_level, widening = place.deviation() if self.rides else (0.0, 0.0, 0.0, 0.0)
        cos, sin = math.cos(cant), math.sin(cant)
        left, up = line * cos - level * sin, line * sin + level * cos
        roll = cant + cross_level
        own_roll = roll if self.leans else 0.0
        if self.rail:
            side, gauge = self.rail * place.direction / 2, place.track.gauge
            left += side * ((gauge + widening) * math.cos(roll) - gauge * math.cos(own_roll))
            up += side * ((gauge + widening) * math.sin(roll) - gauge * math.sin(own_roll))
        return left, up, own_roll

    def pose(self, place: Place) -> Pose:
        """Its axes in the world, looking the place's way."""
        station = place.station()
        if place.track.plain:
            return station.pose()
        left, up, roll = self.section(place, station.roll)
        return station._replace(roll=0.0).pose() @ Pose(np.array([0.0, left, up]), rotation(roll=roll))

    def local(self, place: Place, point: Vector) -> Vector:
        """A point of the world in the axes of `pose`: ahead, to the left and up. Plain floats, for every step."""
        x, y, z, heading, gradient, cant = place.station()
        dx, dy, dz = point[0] - x, point[1] - y, point[2] - z
        cos, sin = math.cos(heading), math.sin(heading)
        ahead, slope = dx * cos + dy * sin, math.hypot(1.0, gradient)
        aside, above, roll = self.section(place, cant)
        left, up = dy * cos - dx * sin - aside, (dz - gradient * ahead) / slope - above
        cos, sin = math.cos(roll), math.sin(roll)
        return (ahead + gradient * dz) / slope, left * cos + up * sin, up * cos - left * sin


SLEEPERS = Footing()
