"""An axle with coned wheels, measured against the real rails beneath it."""

import math

from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.world.core.pose import Vector
from lineside.world.track.network import Place, advance


class ConedWheelset(Wheelset):
    """Lengths are in m and angles in rad, in the axes of the designed track: `tangent`, `left` and `up`.

    Shifted u to the left of the rails, a wheelset of conicity λ rolls by λ u / b, for b half the gauge.
    """

    def __init__(self, chassis: ConedChassis, place: Place, offset: float) -> None:
        super().__init__(place)
        self.offset = offset
        """Ahead of its bogie's centre."""
        self._radius = chassis.vehicle.radius
        self._half_play = chassis.half_play
        self.roll_per_shift = chassis.conicity / chassis.half_gauge
        self.gain = 1 / (1 - self._radius * self.roll_per_shift)
        """How far its treads shift as its centre does. They go further, because it rolls."""
        self.shift = 0.0
        """Of its treads, to the left of the rails."""
        self.yaw = 0.0
        self.gap = 0.0
        """How far its seat in the bogie is above where the rails would hold it."""
        self.twist = 0.0
        """How far its bogie is rolled beyond where the rails would hold it."""
        self.run = 0.0
        """How far it is about to roll, or has just rolled."""
        self.slip = 0.0
        """How far its treads have slipped to the left in that run."""
        self.mean_shift = 0.0
        """Over that run."""
        self.creep_along = self.creep_across = 0.0
        """In the last step. The first is the right wheel's; the left has the opposite."""
        self.saturation = 1.0
        self.loads = chassis.wheel_load, chassis.wheel_load
        """On the left and right wheels, in N."""
        self.side_force = self.flange_force = 0.0
        """To the left, in N: by creep, and on a flange."""
        self.pinch = 0.0
        """The most by which the rails have been too close together for its flanges."""
        self._start = 0.0, 0.0, 0.0
        """Its shift, the rails' line and its yaw as this step began."""
        self._laid_ahead = 0.0
        """From where it began this step to its `origin`."""
        self._lay(place)

    def _lay(self, place: Place) -> None:
        super()._lay(place)
        tx, ty, tz = self.tangent
        level = self._cos_pitch
        cos_heading, sin_heading = tx / level, ty / level
        cant = self._station.roll
        cos, sin = math.cos(cant), math.sin(cant)
        self.left = -sin_heading * cos - cos_heading * tz * sin, cos_heading * cos - sin_heading * tz * sin, level * sin
        self.up = sin_heading * sin - cos_heading * tz * cos, -cos_heading * sin - sin_heading * tz * cos, level * cos
        self.level, self.line, self.cross_level, widening = place.deviation()
        play = self._half_play + widening / 2
        self.play = play if play > 0 else 0.0
        """How far it can shift before a flange touches."""
        if -2 * play > self.pinch:
            self.pinch = -2 * play
        self.track, at, direction = place
        piece = self.track.alignment.piece(at)
        self.turning = piece.curvature_at(at) * direction
        """The track's curvature, to the left."""
        self.curvature = abs(self.turning) + abs(piece.gradient_change)

    @property
    def lean(self) -> float:
        """Its roll while both wheels are down."""
        return self.cross_level + self.roll_per_shift * self.shift

    def centre(self) -> Vector:
        """Where its centre is in the world, with its present `shift` and both wheels down."""
        side, height = self.line + self.shift - self._radius * self.lean, self.level + self._radius
        (x, y, z), (lx, ly, lz), (ux, uy, uz) = self.origin, self.left, self.up
        return x + side * lx + height * ux, y + side * ly + height * uy, z + side * lz + height * uz

    def look_ahead(self, bogie: Vector, forward: Vector, across: Vector) -> str | None:
        """Moves on to where its bogie, with these axes, would end the coming step. Returns what it runs into."""
        (x, y, z), (tx, ty, tz), offset = self.origin, self.tangent, self.offset
        ahead = (
            (bogie[0] + offset * forward[0] - x) * tx
            + (bogie[1] + offset * forward[1] - y) * ty
            + (bogie[2] + offset * forward[2] - z) * tz
        )
        self._before = self._laid_at, self.along * self._cos_pitch
        self._start = self.shift, self.line, self.yaw
        self._laid_ahead = ahead - self.along
        place, derailment = advance(self._laid_at, ahead * self._cos_pitch)
        self._lay(place)
        self.measure(bogie, forward, across)
        return derailment

    def measure(self, bogie: Vector, forward: Vector, across: Vector) -> None:
        """Takes its place from its bogie's centre and axes."""
        (x, y, z), (tx, ty, tz), (lx, ly, lz), (ux, uy, uz) = self.origin, self.tangent, self.left, self.up
        (fx, fy, fz), offset = forward, self.offset
        x, y, z = bogie[0] + offset * fx - x, bogie[1] + offset * fy - y, bogie[2] + offset * fz - z
        self.along = x * tx + y * ty + z * tz
        self.shift = shift = self.gain * (x * lx + y * ly + z * lz + self._radius * self.cross_level - self.line)
        self.yaw = yaw = fx * lx + fy * ly + fz * lz
        self.gap = x * ux + y * uy + z * uz - self._radius - self.level
        self.twist = across[0] * ux + across[1] * uy + across[2] * uz - self.cross_level - self.roll_per_shift * shift
        self.run = run = self._laid_ahead + self.along
        self.last_run = run * self._cos_pitch
        shift_before, line_before, yaw_before = self._start
        self.slip = shift + self.line - shift_before - line_before - run * (yaw + yaw_before) / 2
        self.mean_shift = (shift + shift_before) / 2
