"""The pairs of pieces of two clusters that must keep clear of each other: their strikes, and their least distance."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce

import numpy as np

from lineside.physics.sensing.clearance import Clearance, Nearest, PoseLog
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.pieces import Pieces
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Mask, NearestSearch, Path, close_pairs, touch
from lineside.world.core.arrays import Array
from lineside.world.core.pose import transform, vector

Counts = Callable[[Solid, Solid], Sequence[Clearance]]
"""The measures that a train's solid and another count towards. With none, they may touch."""
Struck = tuple[Solid, Solid, float]
"""The solid on the train, the one that it met, and the time."""


class ClusterPairs:
    """One of a train's clusters and another. The smaller is `passing`, and is followed in the axes of the `still` one.

    A mask has a row for each still piece, and a column for each passing one.
    """

    def __init__(self, carried: Cluster, other: Cluster, counts: Counts) -> None:
        self._swapped = carried.pieces.radius < other.pieces.radius
        self.still, self.passing = (other, carried) if self._swapped else (carried, other)
        self.masks: dict[Clearance, Mask] = {}
        """For each measure, the pairs that count towards it."""
        by_solid: dict[Clearance, Mask] = {}
        for row, ours in enumerate(carried.solids):
            for column, theirs in enumerate(other.solids):
                for clearance in counts(ours, theirs):
                    if clearance not in by_solid:
                        by_solid[clearance] = np.zeros((len(carried.solids), len(other.solids)), bool)
                    by_solid[clearance][row, column] = True
        for clearance, mask in by_solid.items():
            by_piece = mask[carried.owners][:, other.owners]
            self.masks[clearance] = by_piece.T if self._swapped else by_piece

    @cached_property
    def counted(self) -> Mask:
        """The pairs that count towards any measure."""
        return reduce(np.logical_or, self.masks.values())

    @cached_property
    def _unstruck(self) -> Mask:
        return self.counted.copy()

    def _solids(self, row: int, column: int) -> tuple[Solid, Solid]:
        """The train's solid and the other, for a pair of pieces."""
        still, passing = self.still, self.passing
        pair = still.solids[still.owners[row]], passing.solids[passing.owners[column]]
        return pair[::-1] if self._swapped else pair

    def _strike(self, row: int, column: int, time: float) -> Struck:
        rows, columns = self.still.owners, self.passing.owners
        self._unstruck[np.ix_(rows == rows[row], columns == columns[column])] = False
        return *self._solids(row, column), time

    def strikes(self, path: Path, within: float, tolerance: float) -> list[Struck]:
        """The solids that come `within` a distance along a path, and had not before, in order. Both are in m."""
        firsts: dict[tuple[int, int], float] = {}
        for a, b, pair in close_pairs(self.still.pieces, self.passing.pieces, path, within, self._unstruck):
            earlier = path.until(firsts[pair]) if pair in firsts else path
            if found := touch(a, b, earlier, within, tolerance):
                firsts[pair] = min(found[0], firsts.get(pair, math.inf))
        return [self._strike(*pair, time) for pair, time in sorted(firsts.items(), key=lambda entry: entry[1])]

    def enclosed(self, pose: FramePose) -> Iterator[Struck]:
        """The solids that start the run wholly inside a concave mesh, and so would never meet its surface."""
        for outer, inner in ((self.still, self.passing), (self.passing, self.still)):
            if not any(solid.geometry.may_be_hollow for solid in outer.solids):
                continue
            path = Path.through((0.0, 0.0), (pose, pose))
            if outer is self.passing:
                path = path.inverse
            points = path.ends(np.array([_a_vertex(inner.pieces, index) for index in range(len(inner.pieces))]))
            for number, index in outer.enclosed(points[: len(inner.pieces)]):
                piece = int(np.argmax(outer.owners == number))
                row, column = (piece, index) if outer is self.still else (index, piece)
                for clearance, mask in self.masks.items():
                    if mask[row, column]:
                        ours, theirs = self._solids(row, column)
                        point = transform(*outer.at(0.0), vector(points[index]))
                        clearance.note(Nearest(0.0, (ours.name, theirs.name), 0.0, point))
                        yield self._strike(row, column, 0.0)

    def search(self, log: PoseLog, clearance: Clearance) -> None:
        """Tells a measure of the least distance along some noted poses, if that is news."""
        search = NearestSearch(clearance.limit, clearance.tolerance)
        if meeting := search.over(self.still.pieces, self.passing.pieces, log.path, self.masks[clearance]):
            ours, theirs = self._solids(*meeting.pair)
            point = log.in_the_world(vector(meeting.point), meeting.time)
            clearance.note(Nearest(meeting.distance, (ours.name, theirs.name), meeting.time, point))


def _a_vertex(pieces: Pieces, index: int) -> Array:
    content = pieces.content(index)
    return _a_vertex(content, 0) if isinstance(content, Pieces) else np.asarray(content[0])
