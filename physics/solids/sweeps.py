"""How near two sets of pieces come while one moves past the other, and when they touch.

Between the poses of a path every point moves in a straight line, so a convex piece stays within the hull of where it
starts and ends. That hull bounds its distance from below, and the path is halved until the bound is as good as exact.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lineside.physics.solids.convex import TOUCHING, depth, separation
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.pieces import Pieces, extremes
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, matrices, product, untransform

Mask = NDArray[np.bool_]
_FEW_PAIRS = 6


def relative(still: FramePose, passing: FramePose) -> FramePose:
    """The second pose, in the axes of the first."""
    position, (x, y, z, w) = still
    return untransform(position, still[1], passing[0]), product((-x, -y, -z, w), passing[1])


@dataclass(frozen=True, eq=False)
class Path:
    """The poses of one set of axes in another's, at two or more times."""

    times: Array
    positions: Array
    rotations: Array

    @classmethod
    def through(cls, times: Sequence[float], poses: Sequence[FramePose]) -> "Path":
        positions, turns = zip(*poses, strict=True)
        return cls(np.array(times), np.array(positions), matrices(turns))

    @cached_property
    def inverse(self) -> "Path":
        """The other axes, as seen from these."""
        positions = -(self.positions[:, None] @ self.rotations)[:, 0]
        return Path(self.times, positions, self.rotations.transpose(0, 2, 1))

    @cached_property
    def halves(self) -> tuple["Path", "Path"]:
        arrays = [self.times, self.positions, self.rotations]
        if len(self.times) == 2:
            arrays = [np.array([values[0], (values[0] + values[1]) / 2, values[1]]) for values in arrays]
        middle = len(arrays[0]) // 2
        return Path(*(values[: middle + 1] for values in arrays)), Path(*(values[middle:] for values in arrays))

    def until(self, time: float) -> "Path":
        """Its part before a time."""
        after = min(max(int(np.searchsorted(self.times, time)), 1), len(self.times) - 1)
        weight = (time - self.times[after - 1]) / ((self.times[after] - self.times[after - 1]) or 1.0)
        return Path(
            *(
                np.concatenate((values[:after], [values[after - 1] + weight * (values[after] - values[after - 1])]))
                for values in (self.times, self.positions, self.rotations)
            )
        )

    @cached_property
    def _shares(self) -> Array:
        """How far each pose is along the straight line from the first to the last."""
        chord = self.positions[-1] - self.positions[0]
        squared = chord @ chord
        if squared < 1e-18:
            return np.linspace(0.0, 1.0, len(self.times))
        return np.asarray(np.clip((self.positions - self.positions[0]) @ chord / squared, 0.0, 1.0))

    @cached_property
    def _strays(self) -> tuple[float, float]:
        if len(self.times) == 2:
            return 0.0, 0.0
        both = np.hstack((self.positions, self.rotations.reshape(-1, 9)))
        squares = (both - both[0] - self._shares[:, None] * (both[-1] - both[0])) ** 2
        return math.sqrt(squares[:, :3].sum(axis=1).max()), math.sqrt(squares[:, 3:].sum(axis=1).max())

    def bow(self, radius: float) -> float:
        """The furthest that a point within `radius` strays from the straight line between its ends, in m."""
        shift, turn = self._strays
        return shift + turn * radius

    @cached_property
    def turn(self) -> float:
        """At least the angle between its first and last rotations."""
        return float(np.linalg.norm(self.rotations[-1] - self.rotations[0]))

    def run(self, radius: float) -> float:
        """The furthest that a point within `radius` gets from where it starts, in m."""
        return math.dist(self.positions[0], self.positions[-1]) + self.turn * radius + self.bow(radius)

    def ends(self, points: Array) -> Array:
        """Where these points start, followed by where they end."""
        first = points @ self.rotations[0].T + self.positions[0]
        return np.concatenate((first, points @ self.rotations[-1].T + self.positions[-1]), axis=-2)

    def moment(self, share: float) -> tuple[float, Pose]:
        """The time and pose at which it has first come that share of the way."""
        shares = self._shares
        after = min(max(int(np.argmax(shares >= min(share, shares.max()))), 1), len(shares) - 1)
        span = shares[after] - shares[after - 1]
        weight = min(max((share - shares[after - 1]) / span, 0.0), 1.0) if span else 0.0
        time, position, rotation = (
            values[after - 1] + weight * (values[after] - values[after - 1])
            for values in (self.times, self.positions, self.rotations)
        )
        return float(time), Pose(position, rotation)


def side_gaps(still: Pieces, points: Array) -> Array:
    """For each axis, each still piece and each group of points: the gap between their boxes, negative for overlap."""
    low, high = still.bounds
    lowest, highest = extremes(points)
    return np.asarray(np.maximum(low.T[:, :, None] - highest[:, None], lowest[:, None] - high.T[:, :, None]))


def box_distances(gaps: Array) -> Array:
    """The signed distances between boxes, from their gaps along each axis."""
    return np.asarray(np.sqrt((np.maximum(gaps, 0.0) ** 2).sum(axis=0)) + np.minimum(gaps.max(axis=0), 0.0))


def lower_bounds(still: Pieces, passing: Pieces, path: Path) -> Array:
    """For each pair of pieces, a distance that they do not come within."""
    bounds = box_distances(side_gaps(still, path.ends(passing.corners))) - path.bow(passing.radius)
    if abs(path.rotations[0].diagonal()).min() < 1 - 1e-8 or path.turn > 1e-4:
        # A box that is square to one set of axes is loose in the other, so each gives a bound.
        back = path.inverse
        others = box_distances(side_gaps(passing, back.ends(still.corners))).T - back.bow(still.radius)
        bounds = np.maximum(bounds, others)
    return np.asarray(bounds)


class Meeting(NamedTuple):
    """Two pieces at their nearest, or as they first touch."""

    distance: float
    """In m; negative by the depth of an overlap."""
    time: float
    point: Array
    """Of the still piece, in its axes."""
    pair: tuple[int, int]
    """The still piece's number, and the passing one's."""


def _alone(content: "Array | Pieces", pieces: Pieces, index: int) -> Pieces:
    return content if isinstance(content, Pieces) else Pieces(pieces.corners[index : index + 1], lambda _: content)


def _centred(vertices: Array) -> tuple[float, float]:
    """A piece's distance from the origin and from its own middle, at most."""
    return math.sqrt((vertices**2).sum(axis=1).max()), math.hypot(*np.ptp(vertices, axis=0).tolist()) / 2


class NearestSearch:
    """Finds the least signed distance, to within `tolerance`, if that is under `limit`. Both are in m."""

    def __init__(self, limit: float, tolerance: float) -> None:
        self.limit = limit
        self.found: Meeting | None = None
        self._tolerance = tolerance

    def over(
        self, still: Pieces, passing: Pieces, path: Path, mask: Mask | None = None, pair: tuple[int, int] | None = None
    ) -> Meeting | None:
        """`mask` says which pairs count. `pair` is the outer pair, when these are the finer pieces of one."""
        bounds = lower_bounds(still, passing, path)
        if mask is not None:
            bounds[~mask] = math.inf
        flat = bounds.ravel()
        live = np.flatnonzero(flat < self._worth_finding())
        loose = path.bow(passing.radius) > 20 * self._tolerance
        if loose and len(live) > _FEW_PAIRS:
            remaining = bounds < self._worth_finding()
            halves = sorted(path.halves, key=lambda half: lower_bounds(still, passing, half)[remaining].min())
            for half in halves:
                self.over(still, passing, half, remaining, pair)
            return self.found
        for index in live[np.argsort(flat[live], kind="stable")].tolist():
            if flat[index] >= self._worth_finding() or (pair and self.limit <= 0):
                # Triangles have no depth worth seeking, once something has touched.
                break
            row, column = divmod(index, len(passing))
            a, b = still.content(row), passing.content(column)
            outer = pair or (row, column)
            if isinstance(a, Pieces) or isinstance(b, Pieces):
                self.over(_alone(a, still, row), _alone(b, passing, column), path, None, outer)
            else:
                self._between(a, b, path, outer, _centred(b))
        return self.found

    def _worth_finding(self) -> float:
        return self.limit - self._tolerance

    def _between(self, a: Array, b: Array, path: Path, pair: tuple[int, int], size: tuple[float, float]) -> None:
        reach, radius = size
        swept = path.ends(b)
        nearest = separation(a, swept)
        bow = path.bow(reach)
        distance = nearest.distance or -depth(a, swept)
        if distance - bow >= self._worth_finding():
            return
        time, pose = path.moment(nearest.later)
        exact = bow + path.turn * radius < self._tolerance
        if exact and distance > 0:
            self._note(Meeting(distance, time, nearest.point, pair))
            return
        if distance <= 0:
            self._overlap(a, b, path, pair, size, distance - bow)
            return
        there = separation(a, pose.apply(b))
        self._note(Meeting(there.distance, time, there.point, pair))
        for half in path.halves:
            if distance - bow < self._worth_finding():
                self._between(a, b, half, pair, size)

    def _overlap(
        self, a: Array, b: Array, path: Path, pair: tuple[int, int], size: tuple[float, float], bound: float
    ) -> None:
        """A sweep can be deeper than the piece ever is, so depths are taken only at single moments."""
        time, pose = path.moment(0.5)
        placed = pose.apply(b)
        there = separation(a, placed)
        self._note(Meeting(there.distance or -depth(a, placed), time, there.point, pair))
        if path.run(size[0]) > self._tolerance:
            for half in path.halves:
                if bound < self._worth_finding():
                    self._between(a, b, half, pair, size)

    def _note(self, meeting: Meeting) -> None:
        if meeting.distance < self.limit:
            self.limit = meeting.distance
            self.found = meeting


def close_pairs(
    still: Pieces, passing: Pieces, path: Path, within: float, mask: Mask | None = None
) -> Iterator[tuple[Array, Array, tuple[int, int]]]:
    """The vertices of each two convex pieces whose boxes come that near, with their outer pair's numbers.

    A pair that is taken out of `mask` on the way is not given again.
    """
    close = lower_bounds(still, passing, path) <= within + TOUCHING
    for row, column in np.argwhere(close if mask is None else close & mask).tolist():
        if mask is not None and not mask[row, column]:
            continue
        a, b = still.content(row), passing.content(column)
        if isinstance(a, Pieces) or isinstance(b, Pieces):
            for inner_a, inner_b, _ in close_pairs(_alone(a, still, row), _alone(b, passing, column), path, within):
                yield inner_a, inner_b, (row, column)
                if mask is not None and not mask[row, column]:
                    break
        else:
            yield a, b, (row, column)


def touch(
    a: Array, b: Array, path: Path, within: float, tolerance: float, last: bool = False
) -> tuple[float, Array] | None:
    """The first time, or the last, at which two convex pieces are `within` a distance, and the point of the first."""
    reach, _ = _centred(b)

    def search(leg: Path) -> tuple[float, Array] | None:
        nearest = separation(a, leg.ends(b))
        if nearest.distance - leg.bow(reach) > within:
            return None
        if leg.run(reach) < tolerance:
            return float(leg.times[-1 if last else 0]), nearest.point
        early, late = leg.halves
        return (search(late) or search(early)) if last else (search(early) or search(late))

    end = -1 if last else 0
    already = separation(a, b @ path.rotations[end].T + path.positions[end])
    return (float(path.times[end]), already.point) if already.distance <= within else search(path)
