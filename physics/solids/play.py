"""Whether two members of one car could ever bring two things together. It serves only to skip work."""

import math

import numpy as np

from lineside.physics.solids.frames import Carried
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import relative, side_gaps
from lineside.world.core.arrays import Array
from lineside.world.core.pose import matrices


def within_play(frame: Carried, points: Array, radius: float, solid: Solid) -> bool:
    """Whether a solid on another member of the car could come within `radius` m of the hull of points in `frame`.

    No spring is taken to move by more than a wheel's radius, and no bogie to turn beyond its `swivel_limit`.
    """
    vehicle = frame.car.vehicle
    position, turn = relative(solid.frame.at(1.0), frame.at(1.0))
    placed = points @ matrices(turn).T + position
    along, across, up = side_gaps(solid.pieces, placed[None])[:, :, 0] - radius
    lift = swing = vehicle.radius
    if frame.member.bogie(vehicle) != solid.frame.member.bogie(vehicle):
        x, y, _ = (points + frame.member.origin(vehicle)).T
        from_pivot = np.hypot(np.abs(x) - vehicle.bogie_spacing / 2, y).max()
        # It may have begun the run turned as far the other way.
        swing += 2 * math.sin(vehicle.swivel_limit) * from_pivot
    return bool(((up < lift) & (np.maximum(along, across) < swing)).any())
