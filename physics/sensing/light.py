"""The light that falls on a cell from lamps and from the room, with whatever shades it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from lineside.physics.sensing.ray_patterns import Window, acceptance
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.sensing.swept_rays import SweptRays
from lineside.physics.sensing.swept_watch import SweptWatch, corners
from lineside.physics.solids.solid import Solid
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.results.traces import Trace

BRIGHTEST = 12.0
"""The most that a lamp gives, as a multiple of its rated light."""
_ROOM_RAYS, _LAMP_RAYS = 256, 32
_EDGE = 4.0
"""In spreads from a lamp's aim: where its light has fallen to 1/65,536, and is taken to end."""
_SAMPLES_IN_A_SPREAD = 24
_STAIR = 0.005
_JUMP = 1e-8
"""Seconds. A quicker change is told as one."""


@dataclass(eq=False)
class LightSource:
    """A lamp. At θ from its aim it gives `output` × `intensity` × 2^−(θ / `spread`)² candelas."""

    part: str
    window: Window
    intensity: float
    spread: float
    output: float = 0.0
    listeners: list[Callable[[], object]] = field(default_factory=list)

    def shine(self, output: float) -> None:
        """Sets its light from this instant, as a share of its rated light."""
        if output != self.output:
            self.output = output
            for listener in self.listeners:
                listener()

    @property
    def edge(self) -> float:
        """The angle from its aim beyond which it gives nothing."""
        return min(_EDGE * self.spread, math.pi / 2)


def _outside_cone(offset: Array, aim: Array, angle: float) -> float:
    """How far a point is outside a cone, given its offset from the apex."""
    distance = math.hypot(*offset)
    beyond = math.acos(min(max(float(offset @ aim) / (distance or 1.0), -1.0), 1.0)) - angle
    return distance * math.sin(min(max(beyond, 0.0), math.pi / 2))


class _LampPath:
    """The way from one lamp to a cell. The lamp's lens and the cell's face are joined by a bundle of rays."""

    def __init__(
        self, source: LightSource, cell: Window, view: float, faintest: float, solids: Sequence[Solid], sensors: Sensors
    ) -> None:
        self.source = source
        self.gap = 0.0
        self._cell = cell
        self._view = view
        self._points = cell.points(_LAMP_RAYS)
        self._reach = math.sqrt(BRIGHTEST * source.intensity / faintest)
        mounts = cell.mount, source.window.mount
        others = [solid for solid in solids if solid.name != source.part]
        self.rays = SweptRays(self._ends, mounts, others, sensors, aperture=min(cell.diameter, source.window.diameter))
        self._rigid = self.rays.neighbours.rigid

    def _ends(self, fractions: Array) -> Array:
        cell, lens = self._cell, self.source.window
        starts = cell.in_the_world(self._points, fractions)
        offsets = starts - cell.axis(fractions)[0][:, None]
        middle, aim = (each[:, None] for each in lens.axis(fractions))
        # In the plane of the lens, and just proud of it.
        offsets = offsets - (offsets * aim).sum(axis=2, keepdims=True) * aim
        return np.stack((starts, middle + offsets * lens.diameter / cell.diameter + 1e-6 * aim), axis=2)

    def _unshaded(self, fractions: Array) -> Array:
        """Lux at each point of the cell, at each fraction of the step: I(θ) × acceptance / distance²."""
        source = self.source
        lamp, aim = source.window.axis(fractions)
        offsets = self._cell.in_the_world(self._points, fractions) - lamp[:, None]
        distances = np.maximum(np.linalg.norm(offsets, axis=2), 1e-12)
        angles = np.arccos(np.clip((offsets * aim[:, None]).sum(axis=2) / distances, -1.0, 1.0))
        facing = -(offsets * self._cell.axis(fractions)[1][:, None]).sum(axis=2) / distances
        candelas = source.intensity * np.exp2(-np.square(angles / source.spread))
        # Closer than its own width a lamp is no point, and gets no brighter.
        lux = candelas * acceptance(facing, self._view) / np.square(np.maximum(distances, source.window.diameter))
        return np.where((angles < source.edge) & (distances < self._reach), lux, 0.0)

    def sweep(self, since: float) -> tuple[Array, Array]:
        """Shares of the rest of the step, and the lux then from the lamp at its rated light."""
        ends = np.array([since, 1.0])
        (lamp, lamp_aim), (cell, cell_aim) = self.source.window.axis(ends), self._cell.axis(ends)
        offsets = cell - lamp
        run, distance = math.dist(*offsets), math.hypot(*offsets[1])
        turned = math.dist(*lamp_aim) + math.dist(*cell_aim)
        beyond_reach = distance - self._reach
        unlit = _outside_cone(offsets[1], lamp_aim[1], self.source.edge)
        unseen = _outside_cone(-offsets[1], cell_aim[1], self._view)
        width = self._cell.diameter
        if max(beyond_reach, unlit, unseen) - width > run + turned * (distance + run):
            # A cone that a car swings can outrun the car.
            cones = [gap for gap, end in ((unlit, self.source.window), (unseen, self._cell)) if not end.mount.on_train]
            room = width + self.rays.neighbours.play
            self.gap = math.inf if self._rigid else max(beyond_reach, *cones, room) - room
            return np.array([0.0, 1.0]), np.zeros(2)
        cuts = self.rays.cut(since).shadows()
        self.gap = self.rays.neighbours.gap if self._rigid else 0.0
        move = offsets[1] - offsets[0]
        nearest = offsets[0] + move * min(max(-float(offsets[0] @ move) / (run * run or 1.0), 0.0), 1.0)
        swing = turned + run / max(math.hypot(*nearest), self.source.window.diameter)
        samples = 1 + int(_SAMPLES_IN_A_SPREAD * swing / min(self.source.spread, self._view, 0.5))
        moments = cuts.moments(samples)
        lux = self._unshaded(since + moments * (1 - since)) * cuts.clear(moments, _LAMP_RAYS)
        return moments, lux.mean(axis=1)


class LightWatch(SweptWatch[float]):
    """A sensor. `changed` is told the illuminance of a cell in lux: at each jump, and each time it has slid by 0.5 %.

    `view` is the angle from its aim within which it takes light in. The room is equally bright in every direction that
    no solid hides within `horizon` metres, and gives `room_light` to the cell when none does. Light of under
    `faintest` lux does not matter.
    """

    def __init__(
        self,
        clock: Clock,
        sensors: Sensors,
        trace: Trace,
        window: Window,
        view: float,
        faintest: float,
        horizon: float,
        changed: Callable[[float], object],
    ) -> None:
        super().__init__(clock, sensors, changed)
        self._trace = trace
        self._window = window
        self._view = view
        self._faintest = faintest
        self._fan = window.fan(_ROOM_RAYS, view, horizon)
        self._room_light = 0.0
        self._solids: Sequence[Solid] | None = None
        self._room: SweptRays | None = None
        self._lamps: list[_LampPath] = []
        self._shares: list[tuple[LightSource | None, Array, Array]] = []
        """For each lamp, and for the room: times, and the lux then for each unit of its light."""

    def meet(self, solids: Sequence[Solid], sources: Sequence[LightSource]) -> None:
        """Takes all that could shade it or light it."""
        self._solids = solids
        for source in sources:
            path = _LampPath(source, self._window, self._view, self._faintest, solids, self._sensors)
            self._lamps.append(path)
            self._neighbours.append(path.rays.neighbours)
            source.listeners.append(self._plan)
        self._face_the_room()

    def _face_the_room(self) -> bool:
        """Casts the room's rays once there is light to follow. Returns whether it has just begun to."""
        if self._room or not self._room_light or self._solids is None:
            return False
        window = self._window
        ends = partial(window.in_the_world, self._fan)
        self._room = SweptRays(ends, [window.mount], self._solids, self._sensors, aperture=window.diameter)
        self._neighbours.append(self._room.neighbours)
        return True

    def set_room_light(self, lux: float) -> None:
        """Sets the light that the room gives it while nothing shades it, from this instant."""
        self._room_light = lux
        if self._face_the_room():
            # It may have been sleeping, for want of anything to see.
            self._sensors.wake_all()
            self._look_on()
            self._set_alarm()
        else:
            self._plan()

    def _look(self, since: float) -> float:
        self._shares = []
        for lamp in self._lamps:
            moments, lux = lamp.sweep(since)
            self._shares.append((lamp.source, self._times(moments), lux))
        gaps = [lamp.gap for lamp in self._lamps]
        if self._room:
            cuts = self._room.cut(since).shadows()
            moments = cuts.moments()
            self._shares.append((None, *corners(self._times(moments), cuts.clear(moments, _ROOM_RAYS).mean(axis=1))))
            gaps.append(self._room.neighbours.gap)
        self._plan()
        # One that finishes is never woken, and the room's light may yet be switched on.
        return min([*gaps, 1e30])

    def _plan(self) -> None:
        if self._solids is None:
            return
        now = self._clock.now
        times = np.unique(np.concatenate([[now], *(own[own > now] for _, own, _ in self._shares)]))
        lux = np.zeros(len(times))
        for source, own, shares in self._shares:
            lux += (source.output if source else self._room_light) * np.interp(times, own, shares)
        if len(times) > 1:
            times, lux = corners(times, lux)
        self._trace.extend(np.append(now, times), np.append(lux[0] if self._told is None else self._told, lux))
        self._announce(self._stairs(times, lux))

    def _stairs(self, times: Array, lux: Array) -> Iterator[tuple[float, float]]:
        """The stairs are at fixed levels, so that their times do not depend on the step."""
        heights = np.log1p(lux / self._faintest) / _STAIR
        if self._told is None or abs(math.log1p(self._told / self._faintest) / _STAIR - heights[0]) > 1:
            yield float(times[0]), float(lux[0])
        for index in np.flatnonzero(np.diff(lux)).tolist():
            (start, end), (early, late) = times[index : index + 2].tolist(), lux[index : index + 2].tolist()
            if end - start < _JUMP:
                yield end, late
                continue
            low, high = sorted(heights[index : index + 2].tolist())
            stairs = range(math.floor(low) + 1, math.floor(high) + 1)
            for stair in stairs if late > early else reversed(stairs):
                level = self._faintest * math.expm1(stair * _STAIR)
                yield start + (end - start) * (level - early) / (late - early), level
            if not late:
                yield end, 0.0
