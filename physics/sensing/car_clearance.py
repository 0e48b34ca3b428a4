"""The least distance from the parts on a bogie or an axlebox to the rest of their own car, and strikes on it."""

import math
from collections.abc import Collection
from functools import cached_property, partial

import numpy as np

from lineside.physics.sensing.clearance import NEXT_STEP, Clearance, Nearest, PoseLog, Strike, dive_allowance
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import NearestSearch, Path, close_pairs, lower_bounds, relative, touch
from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import vector

_BATCH = 500


class CarWatch:
    """A sensor for a cluster of `parts` and another cluster on one car. `pairs` may not touch, the part first."""

    def __init__(
        self,
        train: Train,
        parts: Cluster,
        other: Cluster,
        pairs: Collection[tuple[Solid, Solid]],
        clearance: Clearance,
        strike: Strike,
        sensors: Sensors,
        scale: float,
    ) -> None:
        self._train, self._parts, self._other = train, parts, other
        self._clearance = clearance
        self._strike = strike
        self._scale = scale
        self._mechanisms = [cluster.frame for cluster in (parts, other) if cluster.frame.mechanism]
        self._settings: list[float] = []
        if self._mechanisms:
            sensors.alarms[self] = self._stirred
        counted = np.array([[(ours, theirs) in pairs for ours in parts.solids] for theirs in other.solids])
        self._counted = counted[other.owners][:, parts.owners]
        self._unstruck = self._counted.copy()
        self._log = PoseLog()
        self._surveyed: FramePose = relative(other.at(1.0), parts.at(1.0))
        self._room = -math.inf
        """How far any point can stray from where it was surveyed before it could strike."""
        clearance.gatherers.append(self._hand_in)

    @cached_property
    def _allowance(self) -> float:
        return dive_allowance(self._train, self._scale)

    def __call__(self, start: float, end: float) -> float:
        log = self._log
        first = max(len(log.times) - 1, 0)
        if not log.times or log.times[-1] != start:
            self._add(start, 0.0)
        legs = max(self._parts.frame.legs(), self._other.frame.legs())
        for leg in range(1, legs + 1):
            self._add(end if leg == legs else start + (end - start) * leg / legs, leg / legs)
        if max(map(self._strayed, log.poses[first:])) >= self._room:
            self._survey(Path.through(log.times[first:], log.poses[first:]))
        if len(log.times) >= _BATCH:
            self._hand_in()
        self._settings = [frame.setting() for frame in self._mechanisms]
        return NEXT_STEP

    def _stirred(self) -> bool:
        """Whether a mechanism has moved since it last looked, as it can while the train stands."""
        return [frame.setting() for frame in self._mechanisms] != self._settings

    def _add(self, time: float, fraction: float) -> None:
        world = self._other.at(fraction)
        self._log.add(time, relative(world, self._parts.at(fraction)), world)

    def _strayed(self, pose: FramePose) -> float:
        position, turn = self._surveyed
        return math.dist(pose[0], position) + 2 * self._parts.pieces.radius * math.dist(pose[1], turn)

    def _solids(self, row: int, column: int) -> tuple[Solid, Solid]:
        return self._parts.solids[self._parts.owners[column]], self._other.solids[self._other.owners[row]]

    def _survey(self, step: Path) -> None:
        """Reports whatever struck in the last step, and finds how much room the rest have."""
        still, passing, tolerance = self._other, self._parts, self._clearance.tolerance
        for a, b, (row, column) in close_pairs(still.pieces, passing.pieces, step, 0.0, self._unstruck):
            if found := touch(a, b, step, 0.0, tolerance):
                rows, columns = still.owners == still.owners[row], passing.owners == passing.owners[column]
                self._unstruck[np.ix_(rows, columns)] = False
                self._strike(*self._solids(row, column), found[0])
        self._surveyed = pose = self._log.poses[-1]
        here = Path.through((0.0, 0.0), (pose, pose))
        self._room = float(lower_bounds(still.pieces, passing.pieces, here).min(where=self._unstruck, initial=math.inf))
        if self._room < self._allowance:
            meeting = NearestSearch(math.inf, tolerance).over(still.pieces, passing.pieces, here, self._unstruck)
            self._room = meeting.distance - tolerance if meeting else math.inf
        if self._room < self._allowance and self._train.kinematic_run:
            # A dive under braking could close the gap.
            self._train.kinematic_run.follow_dives()

    def _hand_in(self) -> None:
        log, self._log = self._log, PoseLog()
        if log.times and self._clearance.complete:
            bound = lower_bounds(self._other.pieces, self._parts.pieces, log.path)[self._counted].min()
            self._clearance.defer(float(bound), len(log.times), partial(self._search, log))

    def _search(self, log: PoseLog) -> None:
        clearance = self._clearance
        search = NearestSearch(clearance.limit, clearance.tolerance)
        if meeting := search.over(self._other.pieces, self._parts.pieces, log.path, self._counted):
            ours, theirs = self._solids(*meeting.pair)
            point = log.in_the_world(vector(meeting.point), meeting.time)
            clearance.note(Nearest(meeting.distance, (ours.name, theirs.name), meeting.time, point))
