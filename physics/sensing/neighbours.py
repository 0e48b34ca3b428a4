"""The solids that can come near some rays, and how long the rest are sure to stay away."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.optics import Occluder
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.solid import Solid
from lineside.physics.vehicle.car import Car
from lineside.world.core.arrays import Array


def _distances(points: Array, rays: Array) -> Array:
    """From each point to the nearest of some rays, each given by its two ends."""
    starts, spans = rays[:, 0], rays[:, 1] - rays[:, 0]
    offsets = points[:, None] - starts
    along = np.clip((offsets * spans).sum(axis=2) / np.maximum((spans * spans).sum(axis=1), 1e-30), 0.0, 1.0)
    return np.asarray(np.sqrt(np.square(offsets - along[..., None] * spans).sum(axis=2).min(axis=1)))


def play(cars: Iterable[Car | None]) -> float:
    """How far, in m, springs may move things on these cars. Within it a sensor stays awake, so no dive is skipped."""
    return max((car.vehicle.radius / 2 for car in cars if car), default=0.0)


def _run(occluder: Occluder) -> float:
    """About how far any of it went in the last step, leaving out its mechanism."""
    frame = occluder.solid.frame
    if frame.car is None:
        return 0.0
    (start, start_turn), (end, end_turn) = frame.ends()
    turned = 2 * min(math.dist(start_turn, end_turn), math.hypot(*np.add(start_turn, end_turn)))
    return math.dist(start, end) + turned * (math.dist(end, occluder.middle()) + occluder.radius)


class Neighbours:
    """Sorts solids by how they move against rays that go with one mount, or join two. Position only skips work.

    Rays are given by their two ends in the world, and are taken to be `radius` metres thick.
    """

    def __init__(
        self, solids: Sequence[Solid], mounts: Sequence[Mount], rays: Array, sensors: Sensors, radius: float = 0.0
    ) -> None:
        self.gap = 0.0
        """How far the nearest thing that passes is from the rays; zero while a mechanism moves beside them."""
        self._sensors = sensors
        self._radius = radius
        # The far end of a long ray outruns the car that swings it.
        self._swings = len(mounts) == 1 and mounts[0].on_train
        carriers = {(car_of(mount), mount.member) for mount in mounts}
        self.rigid = len(carriers) == 1
        """Whether the mounts keep their places against each other."""
        riding: list[Occluder] = []
        self._passing: list[Occluder] = []
        for solid in solids:
            rides = carriers == {(solid.frame.car, solid.frame.member)}
            (riding if rides else self._passing).append(Occluder(solid))
        self._due = np.zeros(len(self._passing))
        self.play = play(car for car, _ in carriers)
        self._plays = np.array([self.play + play([each.solid.frame.car]) for each in self._passing])
        riding = [occluder for occluder, gap in zip(riding, self._gaps(riding, rays), strict=True) if gap <= 0]
        self.standing = [occluder for occluder in riding if not occluder.solid.frame.mechanism]
        """Those within reach that never move against the rays."""
        self._mechanisms = [occluder for occluder in riding if occluder.solid.frame.mechanism]
        self._settings: list[float] = []
        self.has_mechanisms = any(each.solid.frame.mechanism for each in (*self._mechanisms, *self._passing))

    def _gaps(self, occluders: Sequence[Occluder], rays: Array) -> Array:
        middles = np.reshape([occluder.middle() for occluder in occluders], (-1, 3))
        return _distances(middles, rays) - [occluder.radius + self._radius for occluder in occluders]

    def _present_settings(self) -> list[float]:
        return [occluder.solid.frame.setting() for occluder in self._mechanisms]

    def stirred(self) -> bool:
        """Whether a mechanism that rides with the rays has moved since `near` was last called."""
        return bool(self._mechanisms) and self._present_settings() != self._settings

    def near(self, before: Array, after: Array) -> list[Occluder]:
        """Those not `standing` that may have met the rays, which went from `before` to `after` in the last step."""
        travel = self._sensors.travel
        rows = np.flatnonzero(self._due <= travel)
        close = []
        if len(rows):
            due = [self._passing[row] for row in rows]
            gaps = self._gaps(due, after)
            own_run = math.sqrt(np.square(after - before).sum(axis=2).max())
            met = gaps <= 1.5 * (own_run + np.array([_run(occluder) for occluder in due]))
            close = [self._passing[row] for row in rows[met]]
            if self._swings:
                reach = math.sqrt(np.square(after - after[0, 0]).sum(axis=2).max())
                gaps = self._gaps(due, after[:1, [0, 0]]) - reach
            # One that was close stays due, since this step may be looked at again.
            self._due[rows] = travel + np.where(met, 0.0, (gaps - self._plays[rows]).clip(0.0))
        self.gap = 0.0 if self.stirred() else max(float(self._due.min(initial=math.inf)) - travel, 0.0)
        self._settings = self._present_settings()
        return close + self._mechanisms
