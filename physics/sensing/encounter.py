"""Follows one of a train's clusters past another cluster, and works out how long the two can be left alone."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

from lineside.physics.sensing.clearance import MOST_NOTED, NEXT_STEP, PoseLog, Strike, dive_allowance
from lineside.physics.sensing.cluster_pairs import ClusterPairs, Counts, Struck
from lineside.physics.sensing.survey import Survey, survey
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.sweeps import Path, relative
from lineside.physics.vehicle.steadiness import rides_steadily, steady_room
from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import untransform
from lineside.world.results.appearance import ORIGIN

MECHANISM_REACH = 2.0
"""Metres at full size that a mechanism may move towards a train."""
OUTRUN = 1.5
"""On a curve, a car's far corner outruns its middle by less than this."""
_FINE = 1e-5
"""Metres at full size, to which the start of a strike is found."""
_HARDEST_STOP = 10.0
"""Metres a second squared, which no brake reaches."""
_IN_LINE = 0.02
"""Radians between a cluster's length and a car's way, within which the two count as parallel."""


@dataclass(eq=False)
class Parties:
    """A train, and the `carrier` of the solids that it passes if they are on another."""

    train: Train
    carrier: Train | None
    counts: Counts
    strike: Strike
    scale: float

    @property
    def odometer(self) -> float:
        """How far the train and the carrier have run, summed."""
        return self.train.distance + (self.carrier.distance if self.carrier else 0.0)

    @cached_property
    def allowance(self) -> float:
        """More than a car of either can sink as it changes speed, in m."""
        return max(dive_allowance(train, self.scale) for train in (self.train, self.carrier or self.train))

    @cached_property
    def pose_doubt(self) -> float:
        """How near, in m, a train that is being guided may come before only Bullet can tell whether it strikes."""
        return self.train.guided_run.pose_doubt if self.train.guided_run else 0.0


class Encounter:
    """In each step that it is given, it notes the pose and either proves that nothing touched or finds what did."""

    def __init__(self, carried: Cluster, other: Cluster, parties: Parties) -> None:
        self.due = 0.0
        """The odometer's reading before which nothing can happen."""
        self._out_of_reach_until = 0.0
        """The reading before which that holds however a mechanism moves."""
        self._parties = parties
        self._car = carried.frame.car
        self._pairs = pairs = ClusterPairs(carried, other, parties.counts)
        self._still, self._passing = pairs.still, pairs.passing
        self._radius = self._passing.pieces.radius
        self._moving = [cluster for cluster in (carried, other) if cluster.frame.mechanism]
        self._reach = sum(2 * cluster.pieces.radius for cluster in self._moving) + MECHANISM_REACH / parties.scale
        self._settings: list[float] = []
        """Where its mechanisms stood when it last looked."""
        self._leeway = 0.0
        """How far they may move from there, in m, before it is due."""
        self._log = PoseLog()
        self._sensed_until = 0.0
        self._survey = Survey(self._radius)
        self._was_critical = False
        self._patience = 8
        """How many poses it notes before searching them early."""
        for clearance in pairs.masks:
            clearance.gatherers.append(self._hand_in)

    def stir(self) -> None:
        """Is told that a mechanism has moved, and falls due sooner if that may matter."""
        if self._out_of_reach_until < self.due and self._moved() > self._leeway:
            self.due = self._out_of_reach_until

    def _moved(self) -> float:
        """The furthest that its mechanisms can have taken any point since it last looked, in m."""
        moved = 0.0
        for cluster, setting in zip(self._moving, self._settings, strict=False):
            if change := cluster.frame.setting() - setting:
                moved += abs(change) * cluster.gearing
        return moved

    def catch_up(self, start: float, end: float) -> None:
        """Looks at the last step, unless it already has."""
        if end > self._sensed_until:
            self.sense(start, end)

    def sense(self, start: float, end: float) -> float:
        """Returns how far the trains can run before it is next needed, in m; zero if it needs short steps."""
        self._sensed_until = end
        if not self._pairs.masks:
            return math.inf
        moved = self._moved()
        self._settings = [cluster.frame.setting() for cluster in self._moving]
        self._leeway = 0.0
        first = self._note_step(start, end)
        log = self._log
        before, pose, world = log.poses[first], log.poses[-1], log.world[-1]
        outside = self._outside(pose)
        run = math.dist(before[0], pose[0])
        self._check_step(first, outside - run)

        self._out_of_reach_until = self._parties.odometer + (outside - self._limit() - self._reach) / OUTRUN
        if self._was_critical and sum(clearance.expected for clearance in self._pairs.masks) < self._survey.expected:
            # Something else has come nearer, so these pairs may have ceased to matter.
            self._resurvey(pose)
        low, high = self._survey.critical
        if outside <= run and low <= max(pose[0][0], before[0][0]) and min(pose[0][0], before[0][0]) <= high:
            # Where a pair could decide a measure or strike, its car must be at its true height.
            self._was_critical = True
            return 0.0
        promising = len(log.times) >= self._patience and outside <= self._radius
        if self._was_critical or (promising and self._survey.across < self._limit() / 2):
            self._search_early()
        return self._sleep(pose, world, outside, moved) + NEXT_STEP

    def _limit(self) -> float:
        """Only a distance under this would be news."""
        return max(self._parties.pose_doubt, *(clearance.limit for clearance in self._pairs.masks))

    def _outside(self, pose: FramePose) -> float:
        """The distance from the still cluster's box to the passing one's sphere."""
        (x, y, z), (length, width, height) = pose[0], self._still.half
        beyond = math.hypot(max(abs(x) - length, 0.0), max(abs(y) - width, 0.0), max(abs(z) - height, 0.0))
        return beyond - self._radius

    def _note_step(self, start: float, end: float) -> int:
        """Logs the poses of the last step, and returns the number of the first."""
        if not self._log.times or self._log.times[-1] != start:
            self._hand_in()
            self._note(start, 0.0)
            if start == 0:
                for struck in self._pairs.enclosed(self._log.poses[0]):
                    self._report(struck)
        first = len(self._log.poses) - 1
        legs = max(self._still.frame.legs(), self._passing.frame.legs()) if self._moving else 1
        for leg in range(1, legs):
            self._note(start + (end - start) * leg / legs, leg / legs)
        self._note(end, 1.0)
        return first

    def _note(self, time: float, fraction: float) -> None:
        world = self._still.at(fraction)
        self._log.add(time, relative(world, self._passing.at(fraction)), world)

    def _check_step(self, first: int, bound: float) -> None:
        """Tries ever dearer proofs that nothing touched. `bound` is the cheapest, but holds only for a single leg."""
        log, doubt = self._log, self._parties.pose_doubt
        poses = log.poses[first:]
        if bound <= doubt or len(poses) > 2:
            bound = min(map(self._survey.room, poses))
        if bound <= doubt:
            self._resurvey(poses[-1])
            bound = min(map(self._survey.room, poses))
        if bound <= doubt:
            bound = -math.inf
            path = Path.through(log.times[first:], poses)
            for struck in self._pairs.strikes(path, within=doubt, tolerance=_FINE / self._parties.scale):
                self._report(struck)
        log.bound = min(log.bound, bound)
        if len(log.times) > MOST_NOTED:
            self._hand_in()

    def _report(self, struck: Struck) -> None:
        self._parties.train.require_engine()
        self._parties.strike(*struck)

    def _resurvey(self, pose: FramePose) -> None:
        self._survey = survey(self._pairs, pose, self._parties.allowance)

    def _hand_in(self) -> None:
        """Passes what it has noted to its measures."""
        log = self._log
        if log.times:
            self._log = PoseLog()
            for clearance in self._pairs.masks:
                clearance.defer(log.bound, len(log.times), partial(self._pairs.search, log, clearance))

    def _search_early(self) -> None:
        """Knowing the distance just passed lets everything that is further off sleep."""
        self._was_critical = False
        self._patience *= 2
        self._hand_in()
        for clearance in self._pairs.masks:
            clearance.search()

    def _sleep(self, pose: FramePose, world: FramePose, outside: float, moved: float) -> float:
        """How far the trains can run unwatched, in m. A mechanism that has `moved` may be given leeway to go on."""
        limit, allowance = self._limit(), self._parties.allowance
        spare = max(outside, self._survey.room(pose) - allowance) - limit
        if moved:
            across = self._survey.across - self._survey.strayed(pose) - allowance - limit
            leeway = (across if across > 0 else spare) / 2
            # One that could cross its leeway in a step or two is followed all the way.
            if leeway > 2 * moved:
                self._leeway = leeway
        return max(self._unseen_run(pose, world, limit + self._leeway), spare - self._leeway, 0.0)

    def _unseen_run(self, pose: FramePose, world: FramePose, limit: float) -> float:
        """How far its car can run with no strike, and nothing nearer than `limit` but at the run's ends, in m."""
        parties, car = self._parties, self._car
        assert car
        x = pose[0][0]
        ahead = abs(x) - self._still.half[0] - self._radius
        if parties.carrier or (ahead <= 0 and not rides_steadily(car)):
            return 0.0
        way = untransform(ORIGIN, world[1], car.tangent)
        slant = math.hypot(way[1], way[2])
        if slant > _IN_LINE:
            along = sum(place * share for place, share in zip(pose[0], way, strict=True))
            reach = sum(half * abs(share) for half, share in zip(self._still.half, way, strict=True))
            ahead = abs(along) - reach - self._radius
        # While two things close or part steadily, their least distance is at one end of that.
        # That does not hold for a mechanism with leeway, which must stay beyond the limit.
        steady = min(ahead - limit if self._leeway else ahead, parties.train.speed**2 / (2 * _HARDEST_STOP))
        if not rides_steadily(car):
            return steady
        if self._survey.strayed(pose) > parties.allowance > 4 * slant * abs(x):
            self._resurvey(pose)
        known = self._survey
        spare = known.others_across - known.strayed(pose) - parties.allowance - limit
        from_critical = max(known.critical[0] - x, x - known.critical[1]) - limit
        if not (spare > 0 and from_critical > steady):
            return steady
        drift = min(spare, parties.allowance) / slant if slant else math.inf
        return max(steady, min(from_critical, drift, *steady_room(car)))
