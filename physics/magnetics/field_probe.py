"""The magnetic field along one axis at a point that may be moving."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lineside.physics.magnetics.field_path import FieldPath, Line, field_path
from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.sensing.extent import Extent
from lineside.physics.sensing.mount_paths import MountPath, support_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.supports import Support
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, vector

_SAMPLES_IN_TIME = np.linspace(0.0, 1.0, 40)[1:-1]
"""In a step, while a coil's current is changing, besides those that its circuit asks for."""
_UNMOVED = 1e-7
_LONG_RUN = 0.5
"""Metres. After a longer step, it is worth finding out whether a source was passed or only approached."""


class _Passage:
    """The probe's way past the sources on one carrier: a member of a car, or the ground."""

    def __init__(
        self, mount: Mount, axis: Vector, sources: Sequence[FieldSource], faintest: float, blades: float
    ) -> None:
        self._blades = blades
        self.near: list[FieldSource] = []
        self.gap = self.run = 0.0
        self.extent = Extent()
        self._mount = MountPath(mount)
        self._axis = axis
        self._carrier = support_of(sources[0].mount)
        self._sources = sources
        self._reaches = [source.reach(faintest) + blades / 2 for source in sources]
        self._positions = [vector(source.mount.pose.position) for source in sources]
        self._path: FieldPath | None = None
        self._steps_on_path = 0
        self._from = self._to = 0.0

    def sweep(self) -> None:
        start, start_axis = self._mount.seen_from(self._carrier, self._axis, earlier=True)
        end, end_axis = self._mount.seen_from(self._carrier, self._axis)
        self.run = math.dist(start, end)
        gaps = [math.dist(at, end) - reach for at, reach in zip(self._positions, self._reaches, strict=True)]
        self.near = self._within(gaps, self.run)
        if self.near and self.run > _LONG_RUN:
            self.near = self._within(self._gaps_to_line(start, end), _LONG_RUN)
        if not self.near:
            self.gap = min(gaps)
            self._path = None
            self.extent.pause()
            return
        self.extent.follow(start, end)
        self.gap = 0.0
        self._from = self._to
        reached = self._path.locate(end, end_axis) if self._path else None
        if reached is None:
            # Look as far ahead as the last guess proved good for, and some more.
            steps = 4 * self._steps_on_path + 1 if self._path else math.inf
            ahead = min(steps * self.run, 2 * (max(self._reaches) + self.run)) if self.run > _UNMOVED else 0.0
            coming = self._within(gaps, max(ahead, self.run))
            line = Line(start, end, start_axis=start_axis, through_axis=end_axis, length=max(ahead, self.run))
            self._path = field_path(line, coming, self._blades)
            self._steps_on_path = 0
            self._from = 0.0
            reached = self.run
        elif self.run:
            # Steps at a stand do not count, since a run may take any number of them as one.
            self._steps_on_path += 1
        self._to = reached

    def _within(self, gaps: Sequence[float], distance: float) -> list[FieldSource]:
        return [source for source, gap in zip(self._sources, gaps, strict=True) if gap <= distance]

    def _gaps_to_line(self, start: Vector, end: Vector) -> list[float]:
        """How far it stayed outside each source's reach, all through the last step."""
        gaps = []
        for at, reach in zip(self._positions, self._reaches, strict=True):
            from_start, from_end = math.dist(at, start), math.dist(at, end)
            # The law of cosines gives how far along the step the source lies.
            along = (from_start**2 - from_end**2 + self.run**2) / (2 * self.run)
            beside = 0 < along < self.run
            least = math.sqrt(max(from_start**2 - along**2, 0.0)) if beside else min(from_start, from_end)
            gaps.append(least - reach)
        return gaps

    def fractions(self) -> Array:
        """The samples inside the last step, from 0 to 1 in no set order."""
        assert self._path
        if abs(self._to - self._from) < _UNMOVED:
            return np.empty(0)
        low, high = self._path.distances.searchsorted(sorted((self._from, self._to))).tolist()
        return np.asarray((self._path.distances[low:high] - self._from) / (self._to - self._from))

    def field(self, times: Array, fractions: Array) -> Array:
        assert self._path
        distances = self._from + fractions * (self._to - self._from)
        total = np.zeros(len(times))
        for source in self.near:
            strengths = source.polarisation(times)
            if strengths.any():
                total += strengths * np.interp(distances, self._path.distances, self._path.coupling(source))
        return total

    def frozen(self, time: float, fraction: float) -> Callable[[float], float]:
        assert self._path
        path, distance = self._path, np.array([self._from + fraction * (self._to - self._from)])
        strengths = {source: float(source.polarisation(np.array([time]))[0]) for source in self.near}
        return lambda blades: sum(
            strength * float(path.coupling_at(source, distance, blades)[0]) for source, strength in strengths.items()
        )


class FieldProbe:
    """Samples the flux density B · axis, in tesla, along the path that a mount sweeps in each step."""

    def __init__(
        self,
        mount: Mount,
        axis: Vector,
        sources: Sequence[FieldSource],
        faintest: float,
        changed: Callable[[], object],
        blades: float = 0.0,
    ) -> None:
        """`changed` is called when a source within reach takes a new course in mid-step.

        `blades` is the length in m of any iron along the axis that gathers the field.
        """
        self.gap = 0.0
        """How far the nearest source is from mattering."""
        self.top_speed = 0.0
        """Past any source within reach."""
        by_carrier: dict[Support | None, list[FieldSource]] = defaultdict(list)
        for source in sources:
            by_carrier[support_of(source.mount)].append(source)
            source.listeners.append(partial(self._notice, source))
        axis = vector(mount.pose.rotation @ axis)
        self._passages = [_Passage(mount, axis, group, faintest, blades) for group in by_carrier.values()]
        self._active: list[_Passage] = []
        self._changed = changed
        self._start = self._end = 0.0

    def sweep(self, start: float, end: float) -> bool:
        """Follows the last step. False if the field is sure to have stayed as it was."""
        was_active = bool(self._active)
        for passage in self._passages:
            passage.sweep()
        self._start, self._end = start, end
        self._active = [passage for passage in self._passages if passage.near]
        self.gap = min((passage.gap for passage in self._passages), default=math.inf)
        run = max((passage.run for passage in self._active), default=0.0)
        if end > start:
            self.top_speed = max(self.top_speed, run / (end - start))
        return run > 0 or was_active != bool(self._active) or not self._steady(start)

    def field(self, since: float) -> tuple[Array, Array]:
        """Times from `since` to the step's end, and the field at each in tesla: Σ polarisation × coupling."""
        duration = self._end - self._start
        first = (since - self._start) / duration if duration else 1.0
        parts = [np.array([first, 1.0])]
        if duration and not self._steady(since):
            parts.append(first + (1.0 - first) * _SAMPLES_IN_TIME)
            for passage in self._active:
                parts += [(source.times_between(since, self._end) - self._start) / duration for source in passage.near]
        fractions = np.concatenate(parts + [passage.fractions() for passage in self._active])
        fractions = fractions[fractions >= first]
        fractions.sort()
        times = np.minimum(np.maximum(self._start + fractions * duration, since), self._end)
        total = np.zeros(len(times))
        for passage in self._active:
            total += passage.field(times, fractions)
        return times, total

    def frozen(self, time: float) -> Callable[[float], float]:
        """Keeps an instant of the last step. The result gives the field that blades of a length would gather then."""
        passages = [passage.frozen(time, self._fraction(time)) for passage in self._active]
        return lambda blades: sum(gathered(blades) for gathered in passages)

    def begin_span(self, time: float) -> None:
        """Measures `span` afresh from this time."""
        for passage in self._passages:
            passage.extent.begin(self._fraction(time))

    def span(self, time: float) -> float:
        """The length of ground, in m, that it has covered past sources within reach, from `begin_span` to `time`."""
        return max((passage.extent.length(self._fraction(time)) for passage in self._passages), default=0.0)

    def _fraction(self, time: float) -> float:
        if time >= self._end:
            return 1.0
        return (time - self._start) / (self._end - self._start)

    def _notice(self, source: FieldSource) -> None:
        if any(source in passage.near for passage in self._active):
            self._changed()

    def _steady(self, time: float) -> bool:
        return all(source.steady_from(time) for passage in self._active for source in passage.near)
