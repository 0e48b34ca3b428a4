"""The least distance between what a train carries and what it passes, and the strikes where that is nil.

A strike must be known in the step that it happens, but the least distance only when the run is read. So each step only
proves that nothing can have touched, and notes the pose. The noted paths are searched later, nearest first.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.pieces import Pieces
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import (
    Mask,
    NearestSearch,
    Path,
    box_distances,
    close_pairs,
    relative,
    side_gaps,
    touch,
)
from lineside.physics.vehicle.steadiness import rides_steadily, steady_room
from lineside.physics.vehicle.train import Train
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Vector, matrices, transform, untransform, vector
from lineside.world.results.appearance import ORIGIN

HORIZON = 20.0
"""Metres at full size. What stays further off than this is not measured."""
TOLERANCE = 5e-5
"""Metres at full size, to which a least distance is found."""
_FINE = 1e-5
"""Metres at full size, to which the start of a strike is found."""
_HARDEST_STOP = 10.0
"""Metres a second squared, which no brake reaches."""
_MECHANISM_REACH = 2.0
"""Metres at full size that a mechanism may move towards a train."""
_IN_LINE = 0.02
"""Radians between a cluster's length and a car's way, within which the two count as parallel."""
_OUTRUN = 1.5
"""On a curve, a car's far corner outruns its middle by less than this."""
_MOST_NOTED = 2000
_NEXT_STEP = 1e-12
"""As a sensor's gap: due again once anything has moved, without asking for short steps."""

Strike = Callable[[Solid, Solid, float], object]
"""Takes the solid on the train, the one that it met, and the time."""
Counts = Callable[[Solid, Solid], Sequence["Clearance"]]
"""The measures that a train's solid and another count towards. With none, they may touch."""


class Nearest(NamedTuple):
    """Two solids at their nearest: their distance in m, their names, the time, and the point in the world."""

    distance: float
    solids: tuple[str, str]
    time: float
    point: Vector


class Clearance:
    """One measure of a least distance."""

    def __init__(self, scale: float) -> None:
        self.limit = HORIZON / scale
        """Only a distance under this would be news."""
        self.tolerance = TOLERANCE / scale
        self.expected = math.inf
        """The least gap that anything in its way has seemed likely to pass at."""
        self.complete = True
        """False if a shortcut has left out motion on which it depends."""
        self.gatherers: list[Callable[[], object]] = []
        """Each hands in, by `defer`, whatever it has noted so far."""
        self._nearest: Nearest | None = None
        self._searches: list[tuple[float, Callable[[], object]]] = []
        self._noted = 0

    def forgo(self) -> None:
        """Gives up the measure, so that only strikes are looked for."""
        self.limit = self.expected = 0.0
        self.complete = False

    def note(self, nearest: Nearest) -> None:
        if nearest.distance < self.limit:
            self.limit = nearest.distance
            self._nearest = nearest

    def defer(self, bound: float, poses: int, search: Callable[[], object]) -> None:
        """Keeps a search that can find nothing nearer than `bound`, until it is needed or many poses are waiting."""
        if self.complete and bound < self.limit - self.tolerance:
            self._searches.append((bound, search))
            self._noted += poses
            if self._noted > _MOST_NOTED:
                self.search()

    def search(self) -> None:
        """Makes the searches that are waiting."""
        searches, self._searches, self._noted = self._searches, [], 0
        for bound, search in sorted(searches, key=lambda entry: entry[0]):
            if bound < self.limit - self.tolerance:
                search()

    def nearest(self) -> Nearest | None:
        """So far in the run."""
        if not self.complete:
            return None
        for gather in self.gatherers:
            gather()
        self.search()
        return self._nearest


def dive_allowance(train: Train, scale: float) -> float:
    """More than its cars' ends can sink under braking, in m: three times the steady m a h L / (k b²), or 30 mm."""
    vehicles = [car.vehicle for car in train.cars]
    dives = (
        v.laden_mass * v.emergency_brake * v.centre_of_mass * v.length / (v.spring_rate * v.bogie_spacing**2)
        for v in vehicles
    )
    return max(3 * max(dives), 0.03 / scale)


class PoseLog:
    """The poses of consecutive steps, and a distance that nothing came within."""

    def __init__(self) -> None:
        self.times: list[float] = []
        self.poses: list[FramePose] = []
        self.world: list[FramePose] = []
        """Of the still cluster."""
        self.bound = math.inf

    def add(self, time: float, pose: FramePose, world: FramePose) -> None:
        self.times.append(time)
        self.poses.append(pose)
        self.world.append(world)

    @cached_property
    def path(self) -> Path:
        return Path.through(self.times, self.poses)

    def in_the_world(self, point: Vector, time: float) -> Vector:
        """Where a point of the still cluster was."""
        after = min(max(bisect_left(self.times, time), 1), len(self.times) - 1)
        early, late = (np.array(transform(*self.world[index], point)) for index in (after - 1, after))
        step = self.times[after] - self.times[after - 1]
        return vector(early + (late - early) * (time - self.times[after - 1]) / (step or 1.0))


class _Encounter:
    """One of a train's clusters and another cluster. The smaller is followed in the axes of the larger."""

    def __init__(self, carried: Cluster, other: Cluster, watch: "ClearanceWatch") -> None:
        self.due = 0.0
        """The watch's odometer reading before which nothing can happen."""
        self.out_of_reach_until = 0.0
        """The reading before which that holds however a mechanism moves."""
        self._carried, self._other, self._watch = carried, other, watch
        self._swapped = carried.pieces.radius < other.pieces.radius
        self._still, self._passing = (other, carried) if self._swapped else (carried, other)
        self._radius = self._passing.pieces.radius
        self.mechanism = carried.frame.mechanism or other.frame.mechanism
        swings = sum(2 * cluster.pieces.radius for cluster in (carried, other) if cluster.frame.mechanism)
        self._reach = swings + _MECHANISM_REACH / watch.scale
        self._expected = math.inf
        """What its measures expected at the last survey, summed."""
        self._log = PoseLog()
        self._sensed_until = 0.0
        self._surveyed: FramePose = (0.0, math.inf, 0.0), (0.0, 0.0, 0.0, 1.0)
        self._across = self._apart = self._others_across = -math.inf
        self._was_critical = False
        self._patience = 8
        """How many poses it notes before searching them early."""
        self._critical = math.inf, -math.inf

    @cached_property
    def _masks(self) -> dict[Clearance, Mask]:
        """For each measure, the pairs of pieces that count towards it."""
        masks: dict[Clearance, Mask] = {}
        shape = len(self._carried.solids), len(self._other.solids)
        for row, ours in enumerate(self._carried.solids):
            for column, theirs in enumerate(self._other.solids):
                for clearance in self._watch.counts(ours, theirs):
                    if clearance not in masks:
                        masks[clearance] = np.zeros(shape, bool)
                    masks[clearance][row, column] = True
        for clearance, mask in masks.items():
            by_piece = mask[self._carried.owners][:, self._other.owners]
            masks[clearance] = by_piece.T if self._swapped else by_piece
            clearance.gatherers.append(self.hand_in)
        return masks

    @cached_property
    def _counted(self) -> Mask:
        return np.asarray(np.any(list(self._masks.values()), axis=0))

    @cached_property
    def _unstruck(self) -> Mask:
        return self._counted.copy()

    def sense(self, start: float, end: float) -> float:
        """Returns how far the trains can run before it is next needed, in m; zero if it needs short steps."""
        still, passing, radius = self._still, self._passing, self._radius
        self._sensed_until = end
        world = still.at(1.0)
        pose = relative(world, passing.at(1.0))
        x, y, z = pose[0]
        length, width, height = still.half
        outside = math.hypot(max(abs(x) - length, 0.0), max(abs(y) - width, 0.0), max(abs(z) - height, 0.0)) - radius
        if not self._masks:
            return math.inf
        log = self._log
        if not log.times or log.times[-1] != start:
            self.hand_in()
            log = self._log
            self._add(start, 0.0)
            if start == 0:
                self._find_enclosed(log.poses[0])
        first = len(log.poses) - 1
        if self.mechanism:
            legs = max(still.frame.legs(), passing.frame.legs())
            for leg in range(1, legs):
                self._add(start + (end - start) * leg / legs, leg / legs)
        log.times.append(end)
        log.poses.append(pose)
        log.world.append(world)
        before = log.poses[first][0]
        run = math.dist(before, pose[0])

        bound = outside - run
        doubt = self._watch.pose_doubt
        if bound <= doubt or first < len(log.poses) - 2:
            bound = min(map(self._room, log.poses[first:]))
            if bound <= doubt:
                self._survey(pose)
                bound = min(map(self._room, log.poses[first:]))
            if bound <= doubt:
                bound = -math.inf
                self._find_strikes(Path.through(log.times[first:], log.poses[first:]))
        log.bound = min(log.bound, bound)
        if len(log.times) > _MOST_NOTED:
            self.hand_in()

        limit = max(doubt, *(clearance.limit for clearance in self._masks))
        self.out_of_reach_until = self._watch.odometer + (outside - limit - self._reach) / _OUTRUN
        if self._was_critical and sum(clearance.expected for clearance in self._masks) < self._expected:
            # Something else has come nearer, so these pairs may have ceased to matter.
            self._survey(pose)
        if outside <= run and self._critical[0] <= max(x, before[0]) and min(x, before[0]) <= self._critical[1]:
            self._was_critical = True
            return 0.0
        promising = len(log.times) >= self._patience and outside <= radius and self._across < limit / 2
        if self._was_critical or promising:
            # Knowing the distance just passed lets everything that is further off sleep.
            self._was_critical = False
            self._patience *= 2
            self.hand_in()
            for clearance in self._masks:
                clearance.search()
            limit = max(doubt, *(clearance.limit for clearance in self._masks))
        apart = max(outside, self._room(pose) - self._watch.allowance)
        return max(self._unseen_run(pose, world, limit), apart - limit, 0.0) + _NEXT_STEP

    def _unseen_run(self, pose: FramePose, world: FramePose, limit: float) -> float:
        """How far its car can run with no strike, and nothing nearer than `limit` but at the run's ends, in m."""
        watch, car = self._watch, self._carried.frame.car
        assert car
        x = pose[0][0]
        ahead = abs(x) - self._still.half[0] - self._radius
        if watch.carried_by_train or (ahead <= 0 and not rides_steadily(car)):
            return 0.0
        way = untransform(ORIGIN, world[1], car.tangent)
        slant = math.hypot(way[1], way[2])
        if slant > _IN_LINE:
            along = sum(place * share for place, share in zip(pose[0], way, strict=True))
            reach = sum(half * abs(share) for half, share in zip(self._still.half, way, strict=True))
            ahead = abs(along) - reach - self._radius
        # While two things close or part steadily, their least distance is at one end of that.
        steady = min(ahead, watch.stopping_distance)
        if not rides_steadily(car):
            return steady
        if self._strayed(pose) > watch.allowance > 4 * slant * abs(x):
            self._survey(pose)
        spare = self._others_across - self._strayed(pose) - watch.allowance - limit
        from_critical = max(self._critical[0] - x, x - self._critical[1]) - limit
        if not (spare > 0 and from_critical > steady):
            return steady
        drift = min(spare, watch.allowance) / slant if slant else math.inf
        return max(steady, min(from_critical, drift, *steady_room(car)))

    def _add(self, time: float, fraction: float) -> None:
        world = self._still.at(fraction)
        self._log.add(time, relative(world, self._passing.at(fraction)), world)

    def _room(self, pose: FramePose) -> float:
        """A distance that no pair is within, from how far the pose has strayed since the last survey."""
        slid = abs(pose[0][0] - self._surveyed[0][0])
        return max(self._across, self._apart - slid) - self._strayed(pose)

    def _strayed(self, pose: FramePose) -> float:
        """The furthest that any point has moved across the way since the last survey."""
        (_, y, z), turn = pose
        (_, y0, z0), turn0 = self._surveyed
        return math.hypot(y - y0, z - z0) + 2 * self._radius * math.dist(turn, turn0)

    def _survey(self, pose: FramePose) -> None:
        """Finds the least gap between boxes as they stand, and across the way, which sliding along cannot close."""
        corners = self._passing.pieces.corners @ matrices(pose[1]).T + pose[0]
        gaps = side_gaps(self._still.pieces, corners)
        across = np.where(self._counted, box_distances(gaps[1:]), math.inf)
        self._surveyed = pose
        self._across = float(across.min())
        self._apart = float(box_distances(gaps)[self._counted].min())
        # Where a pair could decide a measure or strike, its car must be at its true height.
        critical = np.zeros(across.shape, bool)
        for clearance, mask in self._masks.items():
            clearance.expected = min(clearance.expected, float(across[mask].min()))
            critical |= mask & (across < max(clearance.expected, 0.0) + 2 * self._watch.allowance)
        self._expected = sum(clearance.expected for clearance in self._masks)
        self._others_across = float(across.min(where=~critical, initial=math.inf))
        rows, columns = np.nonzero(critical)
        self._critical = math.inf, -math.inf
        if len(rows):
            low, high = self._still.pieces.bounds
            along = corners[columns, :, 0] - pose[0][0]
            self._critical = (low[rows, 0] - along.max(axis=1)).min(), (high[rows, 0] - along.min(axis=1)).max()

    def _solids(self, row: int, column: int) -> tuple[Solid, Solid]:
        """The train's solid and the other, for a pair of pieces."""
        still, passing = self._still, self._passing
        pair = still.solids[still.owners[row]], passing.solids[passing.owners[column]]
        return pair[::-1] if self._swapped else pair

    def _find_strikes(self, path: Path) -> None:
        still, passing = self._still, self._passing
        firsts: dict[tuple[int, int], float] = {}
        doubt = self._watch.pose_doubt
        for a, b, pair in close_pairs(still.pieces, passing.pieces, path, doubt, self._unstruck):
            earlier = path.until(firsts[pair]) if pair in firsts else path
            if found := touch(a, b, earlier, doubt, _FINE / self._watch.scale):
                firsts[pair] = min(found[0], firsts.get(pair, math.inf))
        for (row, column), time in sorted(firsts.items(), key=lambda entry: entry[1]):
            self._strike(row, column, time)

    def _strike(self, row: int, column: int, time: float) -> None:
        rows, columns = self._still.owners, self._passing.owners
        self._unstruck[np.ix_(rows == rows[row], columns == columns[column])] = False
        self._watch.require_engine()
        self._watch.strike(*self._solids(row, column), time)

    def _find_enclosed(self, pose: FramePose) -> None:
        inner = Path.through((0.0, 0.0), (pose, pose))
        for outer, other, path in ((self._still, self._passing, inner), (self._passing, self._still, inner.inverse)):
            if not any(solid.geometry.may_be_hollow for solid in outer.solids):
                continue
            points = path.ends(np.array([_a_vertex(other.pieces, index) for index in range(len(other.pieces))]))
            for number, index in outer.enclosed(points[: len(other.pieces)]):
                piece = int(np.argmax(outer.owners == number))
                row, column = (piece, index) if outer is self._still else (index, piece)
                for clearance, mask in self._masks.items():
                    if mask[row, column]:
                        ours, theirs = self._solids(row, column)
                        point = transform(*outer.at(0.0), vector(points[index]))
                        clearance.note(Nearest(0.0, (ours.name, theirs.name), 0.0, point))
                        self._strike(row, column, 0.0)

    def catch_up(self, start: float, end: float) -> None:
        if end > self._sensed_until:
            self.sense(start, end)

    def hand_in(self) -> None:
        """Passes what it has noted to its measures."""
        log = self._log
        if not log.times:
            return
        self._log = PoseLog()
        for clearance, mask in self._masks.items():
            clearance.defer(log.bound, len(log.times), partial(self._search, log, clearance, mask))

    def _search(self, log: PoseLog, clearance: Clearance, mask: Mask) -> None:
        search = NearestSearch(clearance.limit, clearance.tolerance)
        meeting = search.over(self._still.pieces, self._passing.pieces, log.path, mask)
        if meeting:
            ours, theirs = self._solids(*meeting.pair)
            point = log.in_the_world(vector(meeting.point), meeting.time)
            clearance.note(Nearest(meeting.distance, (ours.name, theirs.name), meeting.time, point))


def _a_vertex(pieces: Pieces, index: int) -> Array:
    content = pieces.content(index)
    return _a_vertex(content, 0) if isinstance(content, Pieces) else np.asarray(content[0])


class ClearanceWatch:
    """A sensor for one train and one cluster: by the track, or on the train `carrier`."""

    def __init__(
        self,
        train: Train,
        carried: Sequence[Cluster],
        other: Cluster,
        carrier: Train | None,
        counts: Counts,
        strike: Strike,
        sensors: Sensors,
        scale: float,
    ) -> None:
        self.counts = counts
        self.strike = strike
        self.require_engine = train.require_engine
        self.scale = scale
        self.carried_by_train = carrier is not None
        self.odometer = 0.0
        """How far the train and the carrier have run, summed."""
        self.stopping_distance = 0.0
        """The train cannot stop or turn back within this."""
        self._train, self._carrier = train, carrier
        self._carried, self._other = carried, other
        self._sensors = sensors
        self._mechanisms = [cluster.frame for cluster in (*carried, other) if cluster.frame.mechanism]
        self._settings: list[float] = []
        self._due = 0.0
        """The odometer's reading before which only a mechanism or a derailment can matter."""
        self._at_rest: tuple[float, float] | None = None
        """The odometer's reading and the gap, if everything was at rest when it last looked."""

    @cached_property
    def allowance(self) -> float:
        return max(dive_allowance(train, self.scale) for train in (self._train, self._carrier or self._train))

    @cached_property
    def pose_doubt(self) -> float:
        """How near, in m, a train that is being guided may come before only Bullet can tell whether it strikes."""
        return self._train.guided_run.pose_doubt if self._train.guided_run else 0.0

    @cached_property
    def _encounters(self) -> list[_Encounter]:
        return [_Encounter(cluster, self._other, self) for cluster in self._carried]

    def __call__(self, start: float, end: float) -> float:
        train, carrier = self._train, self._carrier
        self.odometer = odometer = train.distance + (carrier.distance if carrier else 0.0)
        undisturbed = not (train.derailed or (carrier and carrier.derailed) or self._stirred())
        if undisturbed and odometer < self._due:
            return _OUTRUN * (self._due - odometer)
        at_rest = undisturbed and train.asleep and (carrier is None or carrier.asleep)
        if at_rest and self._at_rest and self._at_rest[0] == odometer:
            return self._at_rest[1]
        gap = self._sense(start, end)
        self._due = odometer + (gap - _NEXT_STEP) / _OUTRUN
        self._at_rest = (odometer, gap) if at_rest else None
        return gap

    def _sense(self, start: float, end: float) -> float:
        train, carrier, odometer = self._train, self._carrier, self.odometer
        pose = self._other.at(1.0)
        far = math.dist(train.cars[0].position, pose[0]) - self._other.pieces.radius
        far -= train.length + HORIZON / self.scale
        if far > train.cars[0].run + (carrier.cars[0].run if carrier else 0.0):
            self._sensors.alarms.pop(self, None)
            return far
        all_due = train.derailed or bool(carrier and carrier.derailed)
        stirred = False
        if self._mechanisms:
            self._sensors.alarms[self] = self._stirred
            settings = [frame.setting() for frame in self._mechanisms]
            stirred = bool(self._settings) and settings != self._settings
            self._settings = settings
        self.stopping_distance = 0.0 if carrier else train.speed**2 / (2 * _HARDEST_STOP)
        nearest = math.inf
        for encounter in self._encounters:
            if stirred and encounter.mechanism:
                encounter.due = min(encounter.due, encounter.out_of_reach_until)
            if encounter.due <= odometer or all_due:
                gap = encounter.sense(start, end)
                encounter.due = odometer + (gap - _NEXT_STEP) / _OUTRUN
            else:
                gap = _OUTRUN * (encounter.due - odometer)
            if gap < nearest:
                nearest = gap
        # A mechanism that is moving gets short steps for as long as a car could be beside it.
        beside = far + (HORIZON - _MECHANISM_REACH) / self.scale
        return min(nearest, max(beside, _NEXT_STEP)) if stirred else nearest

    def _stirred(self) -> bool:
        """Whether a mechanism has moved since it last looked."""
        return [frame.setting() for frame in self._mechanisms] != self._settings

    def catch_up(self, start: float, end: float) -> None:
        """Notes where everything stands after the last step, which it may have slept through."""
        if "_encounters" in vars(self):
            for encounter in self._encounters:
                encounter.catch_up(start, end)
