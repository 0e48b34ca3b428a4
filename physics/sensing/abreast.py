"""Notes how high things are as they come abreast of a part, for the part's own measures."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from lineside.physics.sensing.mount_paths import MountPath
from lineside.physics.sensing.mounts import Mount
from lineside.world.results.appearance import ORIGIN


class AbreastWatch:
    """A sensor. Each of the `others` comes with the distance in m within which it counts.

    `passed` is told how far above the mount one went by, and when that step ended.
    """

    def __init__(
        self, mount: Mount, others: Iterable[tuple[Mount, float]], passed: Callable[[float, float], object]
    ) -> None:
        self._own = MountPath(mount)
        self._others = [(MountPath(other), within) for other, within in others if not other.rides_with(mount)]
        self._passed = passed

    def __call__(self, start: float, end: float) -> float:
        own = self._own
        nearest = math.inf
        for other, within in self._others:
            gap = math.dist(other.position(), own.position()) - within
            nearest = min(nearest, max(gap, 0.0))
            if gap <= other.run + own.run:
                ends = [other.seen_from(own.support, ORIGIN, earlier)[0] for earlier in (True, False)]
                before, now = (np.subtract(ends, own.pose.position) @ own.pose.rotation).tolist()
                if before[0] * now[0] <= 0:
                    self._passed(now[2], end)
        return nearest
