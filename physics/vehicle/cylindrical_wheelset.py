"""A wheelset's own short pair of rails, kept beneath it.

Rails laid as a chain of boxes throw a car off at the seams. These have none, and cost the same however long
the track is.
"""

import math

from lineside.assets.rails import rail_section
from lineside.physics.engine import Body, Box, Engine, Layer
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.world.core.pose import Vector, heading_quaternion
from lineside.world.track.network import Place, advance

_RAIL_LENGTH = 12.0
_FREE_RUN = 3.5
"""How far a wheelset rolls on straight track before its rails are moved. The rest is for the last step."""


class CylindricalWheelset(Wheelset):
    """One axle, and the rails that carry it in Bullet."""

    def __init__(self, engine: Engine, link: str, place: Place) -> None:
        super().__init__(place)
        self.link = link
        self.side = 0.0
        """To the left of the centre line."""
        self.height = 0.0
        """Of the axle above the rail head."""
        self._scale = engine.scale
        self._contact_depth = engine.contact_depth
        self._engine = engine
        self._rails: Body | None = None
        self._lay(place)

    def add_rails(self, car: Body) -> None:
        """Makes its rails in Bullet, where they touch this axle of the car and nothing else."""
        track = self._laid_at.track
        rail = rail_section(track.rail, self._scale)
        size = _RAIL_LENGTH / self._scale, rail.head, rail.height
        across = (track.gauge + rail.head) / 2
        solids = tuple(Box(size, (0.0, side * across, -rail.height / 2)) for side in (1, -1))
        self._rails = self._engine.add_fixed(solids, Layer.NONE, Layer.NONE)
        car.pair(self.link, self._rails)
        self._lay(self.place)

    def follow(self, centre: Vector) -> str | None:
        """Keeps the rails under the axle. Returns what it ran into, if anything."""
        (x, y, z), (tx, ty, tz) = self.origin, self.tangent
        dx, dy, dz = centre[0] - x, centre[1] - y, centre[2] - z
        before = self.along * self._cos_pitch
        self.along = dx * tx + dy * ty + dz * tz
        self._before = self._laid_at, before
        self.last_run = self.along * self._cos_pitch - before
        if self._behind <= self.along <= self._ahead:
            self.side = (dy * tx - dx * ty) / self._cos_pitch
            self.height = (dz - self.along * tz) / self._cos_pitch
            return None
        place, derailment = advance(self._laid_at, self.along * self._cos_pitch)
        self._lay(place)
        (x, y, z), (tx, ty, tz) = self.origin, self.tangent
        self.side = ((centre[1] - y) * tx - (centre[0] - x) * ty) / self._cos_pitch
        self.height = (centre[2] - z) / self._cos_pitch
        return derailment

    def remove_rails(self, car: Body) -> None:
        """Takes the rails away from an axle that has derailed."""
        assert self._rails
        car.pair(self.link, self._rails, collide=False)
        x, y, z = self.origin
        self._rails.move((x, y, z - 1e3), heading_quaternion(0.0, 0.0))

    def _lay(self, place: Place) -> None:
        super()._lay(place)
        if self._rails:
            x, y, z, heading, gradient, _ = self._station
            self._rails.move((x, y, z + self._contact_depth), heading_quaternion(heading, math.atan(gradient)))
        piece = place.track.alignment.piece(place.at)
        self.curvature = abs(piece.curvature) + abs(piece.gradient_change)
        self._behind = self._ahead = 0.0
        if not self.curvature and piece.straight:
            behind, ahead = self.straight_room()
            self._behind = -min(behind, _FREE_RUN / self._scale)
            self._ahead = min(ahead, _FREE_RUN / self._scale)
