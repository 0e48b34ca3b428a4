"""How one track's real rails differ from its design: roughness, survey and defects summed, and met at joints."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lineside.world.core.pose import Pose, rotation
from lineside.world.track.defects import Defect
from lineside.world.track.measured import Measured
from lineside.world.track.roughness import Four, Roughness, fade_angle

_MOST_JOINTS_DEEP = 8
_NONE: Four = 0.0, 0.0, 0.0, 0.0


class Deviation(NamedTuple):
    """How the real rails differ from the design at one place, in the design's canted axes."""

    level: float = 0.0
    """Up, in m."""
    line: float = 0.0
    """To the left, in m."""
    cross_level: float = 0.0
    """In rad, lifting the left side."""
    gauge: float = 0.0
    """Widening, in m."""

    def pose(self) -> Pose:
        """Of the real track's cross-section in the design's."""
        return Pose(np.array([0.0, self.line, self.level]), rotation(roll=self.cross_level))


class Joint(NamedTuple):
    """An end of a branch. It shares the sleepers of the through track there, and parts from it over `length` m."""

    end: int
    """-1 for the branch's start, and 1 for its end."""
    through: "Irregularity"
    toe: float
    """Along the through track."""
    direction: int
    """The way along the through track in which the branch parts from it."""
    length: float
    surveyed: bool
    """Whether the branch's own survey reaches it."""


class Irregularity:
    """Everything that is out of true on a track of this length, in m. A loop's `seam` is how long its ends overlap."""

    def __init__(
        self,
        length: float,
        roughness: Roughness | None = None,
        measured: Measured | None = None,
        defects: Sequence[Defect] = (),
        seam: float = 0.0,
    ) -> None:
        self.length, self.roughness, self.defects, self.seam = length, roughness, list(defects), seam
        self.measured = measured
        self.joints: list[Joint] = []
        self._plain_from, self._plain_to = (seam, length) if seam else (-math.inf, math.inf)
        laps = (-length, 0.0, length) if seam else (0.0,)
        placed = [(defect, lap) for defect in defects for lap in laps]
        self._edges = sorted({edge + lap for defect, lap in placed for edge in (defect.start, defect.end)})
        self._defects_after: list[list[tuple[Defect, float]]] = [[] for _ in range(len(self._edges) + 1)]
        for defect, lap in placed:
            for index in range(*(bisect_right(self._edges, edge + lap) for edge in (defect.start, defect.end))):
                self._defects_after[index].append((defect, lap))

    @cached_property
    def shortest_wave(self) -> float:
        """The shortest length in m that a wheel must resolve on it; infinite if it is true. Ask once it is joined."""
        met = self._met()
        waves = [source.shortest_wave for each in met for source in (each.roughness, each.measured) if source]
        return min(waves + [defect.wavelength for each in met for defect in each.defects], default=math.inf)

    @cached_property
    def largest(self) -> Four:
        """For each channel, a size that it is nowhere out by."""
        sizes = [np.zeros(4)]
        for each in self._met():
            if each.roughness:
                sizes.append(each.roughness.largest)
            if each.measured:
                sizes.append(each.measured.largest)
            sizes += [np.abs(defect.sizes) for defect in each.defects]
        level, line, cross_level, gauge = np.sum(sizes, axis=0).tolist()
        return level, line, cross_level, gauge

    def _met(self) -> list["Irregularity"]:
        """Itself, and every other that shows through at its joints."""
        met = [self]
        for each in met:
            met += [other for other in dict.fromkeys(joint.through for joint in each.joints) if other not in met]
        return met

    def true_between(self, low: float, high: float) -> bool:
        """Whether the track is sure to be as designed between two distances along it."""
        if self.roughness or (self.measured and low < self.measured.knots[-1] and high > self.measured.knots[0]):
            return False
        if any(self._defects_after[bisect_right(self._edges, low) : bisect_right(self._edges, high) + 1]):
            return False
        reached = [
            each for each in self.joints if (low < each.length if each.end < 0 else high > self.length - each.length)
        ]
        return all(math.isinf(joint.through.shortest_wave) for joint in reached)

    def join(self, joint: Joint) -> None:
        """Makes one end follow a through track."""
        self.joints.append(joint)
        if joint.end < 0:
            self._plain_from = joint.length
        else:
            self._plain_to = self.length - joint.length

    def at(self, distance: float, depth: int = 0) -> Four:
        """So many metres along the track, looking the way that it is measured."""
        if self._plain_from <= distance <= self._plain_to:
            found = self._own(distance)
        elif self.seam:
            distance %= self.length
            found = self._over_seam(distance)
        else:
            found = self._at_joint(distance, depth)
        for defect, lap in self._defects_after[bisect_right(self._edges, distance)]:
            height = defect.height(distance - lap)
            a, b, c, d = defect.sizes
            found = found[0] + height * a, found[1] + height * b, found[2] + height * c, found[3] + height * d
        return found

    def _own(self, distance: float) -> Four:
        random = self.roughness.at(distance) if self.roughness else _NONE
        return _mix(random, 1.0, self.measured.at(distance), 1.0) if self.measured else random

    def _over_seam(self, distance: float) -> Four:
        found = self.measured.at(distance) if self.measured else _NONE
        if self.roughness is None:
            return found
        angle = fade_angle(min(distance / self.seam, 1.0))
        coming, going = self.roughness.at(distance), self.roughness.at(distance + self.length)
        return _mix(found, 1.0, _mix(coming, math.sin(angle), going, math.cos(angle)), 1.0)

    def _at_joint(self, distance: float, depth: int) -> Four:
        own = self._own(distance)
        # Two tracks may each end on the other, within each other's points.
        if depth > _MOST_JOINTS_DEEP:
            return own
        end = -1 if distance < self._plain_from else 1
        joint = next(joint for joint in self.joints if joint.end == end)
        run = distance if end < 0 else self.length - distance
        level, line, cross_level, gauge = joint.through.at(joint.toe + joint.direction * run, depth + 1)
        way = -end * joint.direction
        angle = fade_angle(max(run / joint.length, 0.0))
        # Two surveys of one place should agree, so they are averaged. Two random stretches keep their variance.
        power = 2 if joint.surveyed else 1
        return _mix(
            own, math.sin(angle) ** power, (level, way * line, way * cross_level, gauge), math.cos(angle) ** power
        )


def _mix(a: Four, of_a: float, b: Four, of_b: float) -> Four:
    return a[0] * of_a + b[0] * of_b, a[1] * of_a + b[1] * of_b, a[2] * of_a + b[2] * of_b, a[3] * of_a + b[3] * of_b
