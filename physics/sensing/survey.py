"""The gaps between the boxes of two clusters' pieces at one pose, which bound their distance at poses like it."""

import math
from dataclasses import dataclass

import numpy as np

from lineside.physics.sensing.cluster_pairs import ClusterPairs
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.sweeps import box_distances, side_gaps
from lineside.world.core.pose import matrices


@dataclass(frozen=True)
class Survey:
    """Lengths are in m, in the still cluster's axes, whose x is the way. With its defaults, it proves nothing."""

    radius: float
    """Of the passing cluster."""
    pose: FramePose = (0.0, math.inf, 0.0), (0.0, 0.0, 0.0, 1.0)
    apart: float = -math.inf
    """The least gap."""
    across: float = -math.inf
    """The least gap across the way, which sliding along cannot close."""
    critical: tuple[float, float] = math.inf, -math.inf
    """The stretch of the way in which a pair is abreast that could decide a measure, or strike."""
    others_across: float = -math.inf
    """The least gap across the way of the pairs that could do neither."""
    expected: float = math.inf
    """What its measures then expected, summed."""

    def room(self, pose: FramePose) -> float:
        """A distance that no pair is within at another pose."""
        slid = abs(pose[0][0] - self.pose[0][0])
        return max(self.across, self.apart - slid) - self.strayed(pose)

    def strayed(self, pose: FramePose) -> float:
        """The furthest that any point has moved across the way, at another pose."""
        (_, y, z), turn = pose
        (_, y0, z0), turn0 = self.pose
        return math.hypot(y - y0, z - z0) + 2 * self.radius * math.dist(turn, turn0)


def survey(pairs: ClusterPairs, pose: FramePose, allowance: float) -> Survey:
    """Also tells each measure what gap to expect. A car may sink by `allowance` metres."""
    still, passing = pairs.still.pieces, pairs.passing.pieces
    corners = passing.corners @ matrices(pose[1]).T + pose[0]
    gaps = side_gaps(still, corners)
    across = np.where(pairs.counted, box_distances(gaps[1:]), math.inf)
    critical = np.zeros(across.shape, bool)
    for clearance, mask in pairs.masks.items():
        clearance.expected = min(clearance.expected, float(across[mask].min()))
        critical |= mask & (across < max(clearance.expected, 0.0) + 2 * allowance)
    rows, columns = np.nonzero(critical)
    stretch = math.inf, -math.inf
    if len(rows):
        low, high = still.bounds
        along = corners[columns, :, 0] - pose[0][0]
        stretch = float((low[rows, 0] - along.max(axis=1)).min()), float((high[rows, 0] - along.min(axis=1)).max())
    return Survey(
        passing.radius,
        pose,
        apart=float(box_distances(gaps)[pairs.counted].min()),
        across=float(across.min()),
        critical=stretch,
        others_across=float(across.min(where=~critical, initial=math.inf)),
        expected=sum(clearance.expected for clearance in pairs.masks),
    )
