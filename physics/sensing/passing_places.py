"""Where, across the track and above it, a part on a car is as it passes a place."""

import math
from collections.abc import Callable

from lineside.physics.sensing.mount_paths import support_of
from lineside.physics.sensing.mounts import Mount
from lineside.world.core.pose import transform, vector
from lineside.world.track.footing import SLEEPERS
from lineside.world.track.network import Place

_SECTION = 6.0
"""Metres at full size from the centre line, within which everything that a car carries passes."""
_NEXT_STEP = 1e-12
"""As a sensor's gap: due again once anything has moved, without asking for short steps."""


class PassingPlaceWatch:
    """A sensor. `passed` is told the mount's offset and height in m, and whether its car faces the way of the place.

    The offset is to the left of the real track's centre line, looking the way of the place.
    """

    def __init__(
        self, mount: Mount, place: Place, scale: float, passed: Callable[[float, float, bool], object]
    ) -> None:
        support = support_of(mount)
        assert support
        self._support = support
        self._point = vector(mount.pose.position)
        self._place = place
        self._passed = passed
        self._spot = vector(place.pose().position)
        self._reach = _SECTION / scale

    def __call__(self, start: float, end: float) -> float:
        support, place = self._support, self._place
        before, now = transform(*support.previous_pose, self._point), support.point(self._point)
        far = math.dist(now, self._spot) - self._reach
        if far > math.dist(before, now):
            return far
        (was, *early), (ahead, *late) = SLEEPERS.local(place, before), SLEEPERS.local(place, now)
        if was and was * ahead <= 0 and self._is_on_that_track():
            fraction = was / (was - ahead)
            left, up = (a + fraction * (b - a) for a, b in zip(early, late, strict=True))
            nose = support.point((self._point[0] + 1.0, *self._point[1:]))
            self._passed(left, up, SLEEPERS.local(place, nose)[0] > ahead)
        return abs(ahead) + _NEXT_STEP

    def _is_on_that_track(self) -> bool:
        """A car on the next track crosses the same plane."""
        middle = self._support.point((self._point[0], 0.0, 0.0))
        return abs(SLEEPERS.local(self._place, middle)[1]) < self._place.track.gauge
