"""Tells a part, to the instant, while anything is touching a feeler that gives way to it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lineside.physics.sensing.mount_paths import MountPath, car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.neighbours import Neighbours
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.sensing.swept_rays import Cuts
from lineside.physics.sensing.swept_watch import SweptWatch
from lineside.physics.solids.frames import Carried, Fixed
from lineside.physics.solids.solid import Geometry, Solid, distance, touching
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.results.appearance import Shape


class Feeler(SweptWatch[bool]):
    """A sensor. `changed` is told whether any solid is within a shape, leaving out those that are fixed beside it."""

    def __init__(
        self, clock: Clock, sensors: Sensors, mount: Mount, shape: Shape, changed: Callable[[bool], object]
    ) -> None:
        super().__init__(clock, sensors, changed)
        self._told = False
        self._mount = mount
        self._shape = shape
        car = car_of(mount)
        if car:
            self._solid = Solid("", "feeler", Geometry([shape]), Carried(car, mount.member), mount.pose)
        else:
            self._solid = Solid("", "feeler", Geometry([shape]), Fixed(mount.pose))

    def meet(self, solids: Sequence[Solid]) -> None:
        """Takes all that could touch it."""
        radius = math.hypot(*self._shape.size) / 2
        self._neighbours.append(Neighbours(solids, [self._mount], self._middle(1.0), self._sensors, radius))

    def _middle(self, fraction: float) -> Array:
        """As one ray of no length."""
        positions, rotations = MountPath(self._mount).sweep(np.array([fraction]))
        return np.tile(positions[0] + rotations[0] @ self._shape.at, (1, 2, 1))

    def _look(self, since: float) -> float:
        (neighbours,) = self._neighbours
        near = [occluder.solid for occluder in neighbours.near(self._middle(since), self._middle(1.0))]
        if since == 1:
            self._announce([(self._clock.now, any(distance(self._solid, solid) <= 0 for solid in near))])
            return neighbours.gap
        found = np.reshape([spell for solid in near for spell in touching(self._solid, solid)], (-1, 2))
        spells = np.maximum(found - since, 0.0) / (1 - since)
        cuts = Cuts(np.zeros(len(spells), np.intp), spells, np.zeros_like(spells), np.zeros(len(spells)))
        moments = cuts.moments()
        touched = ~cuts.clear(moments, rays=1)[:, 0]
        self._announce(zip(self._times(moments)[::2].tolist(), touched[::2].tolist(), strict=True))
        return neighbours.gap
