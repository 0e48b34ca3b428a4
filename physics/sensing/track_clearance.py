"""The least distance from a train's parts to the rails and sleepers beneath them.

Where the track has one shape, running along does not change it, so it depends only on a part's pose against the track
there. Elsewhere, as on rough track, a part is measured against each short straight length of each real rail beneath it.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from lineside.physics.sensing.clearance import Clearance, Nearest, Strike, dive_allowance
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.rail_lengths import RailLength, RailLengths
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Mask, Meeting, NearestSearch, Path, box_distances, relative, side_gaps
from lineside.physics.solids.track import half_track, plain_track
from lineside.physics.vehicle.steadiness import rides_steadily
from lineside.physics.vehicle.train import Train
from lineside.world.core.arrays import Array
from lineside.world.core.pose import heading_quaternion, matrices, transform, untransform, vector
from lineside.world.track.irregularity import Irregularity
from lineside.world.track.network import Place, Track, advance, route

_BATCH = 500
_STRAIGHT_RUN = 5.0
"""Metres at full size, after which the track beneath is looked up again even if it is straight."""
_MARGIN = 0.1
"""Metres at full size of rail that are taken beyond each end of a cluster."""
_HIGH_UP = 1.0
"""Metres at full size. A part that is wholly above this is measured to the track's level, and not to each rail."""
_MOST_LOOKS = 8
"""In one step."""


class _Track(NamedTuple):
    gauge: float
    rail: str
    curvature: float
    """To the left, looking towards the car's front."""
    roll: float = 0.0
    side: int = 0
    """1 or -1 for the left or right rail alone, with its half of the sleepers, about the rail's top."""


class _Sample(NamedTuple):
    time: float
    pose: FramePose
    """Against the centre line beneath, or against one rail."""
    world: FramePose
    length: tuple[float, float] | None = None
    """For one length of a rail: how far the pose is ahead of its middle, and how far it reaches each way.

    `pose` is then against that length drawn out without end, which is never further away and is the same for all.
    """


@dataclass
class _Log:
    """The samples against one shape of track that are yet to be handed in."""

    track: _Track
    samples: list[_Sample] = field(default_factory=list)
    surveyed: FramePose = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0)
    room: float = -math.inf
    """How far it can stray from the pose last surveyed before it could strike."""


@lru_cache(maxsize=64)
def _track_cluster(track: _Track, reach: float, scale: float) -> Cluster:
    if track.side:
        return Cluster(half_track(track.gauge, track.rail, track.side, reach, scale), centred=False)
    return Cluster(plain_track(track.gauge, track.rail, track.curvature, reach, scale, track.roll), centred=False)


def _has_one_design(track: Track, low: float, high: float) -> bool:
    """Whether it has one curvature, one gradient and one cant between two distances along it, and no points."""
    piece = track.alignment.piece(low)
    if low < piece.start or high > piece.end or piece.curvature_change or piece.roll_change or piece.gradient_change:
        return False
    return not any(low <= turnout.toe.at <= high for turnout in track.turnouts)


class TrackWatch:
    """Follows one cluster of a train's parts. Call it after each step in which the train may have moved.

    `rails` is filled as tracks are met, and may be shared with other watches.
    """

    def __init__(
        self,
        train: Train,
        carried: Cluster,
        clearance: Clearance,
        strike: Strike,
        scale: float,
        rails: dict[Track, RailLengths],
    ) -> None:
        car = carried.frame.car
        assert car
        self._train, self._car, self._carried = train, car, carried
        self._clearance = clearance
        self._strike = strike
        self._scale = scale
        self._radius = carried.pieces.radius
        self._reach = math.ceil(self._radius * scale + 0.5) / scale
        vehicle = car.vehicle
        self._first_ahead = untransform(car.position, car.orientation, carried.at(1.0)[0])[0]
        self._ahead_of_axle = self._first_ahead - vehicle.bogie_spacing / 2 - vehicle.axle_offsets[0]
        self._extent = (self._radius if carried.frame.mechanism else carried.half[0]) + _MARGIN / scale
        lowest = untransform(car.position, car.orientation, carried.at(1.0)[0])[2] - self._radius
        self._high_up = not carried.frame.mechanism and lowest + vehicle.centre_of_mass > _HIGH_UP / scale
        self._rails = rails
        self._logs: dict[int, _Log] = {}
        """By the side of their track."""
        self._from_design: _Log | None = None
        self._masks: dict[_Track, Mask] = {}
        self._struck: set[tuple[Solid, str]] = set()
        self._last: dict[int, _Sample] = {}
        self._last_ahead = 0.0
        self._time = 0.0
        """Of the last step in which it was sampled."""
        self._body = car.position, car.orientation
        self._track, self._beneath, self._valid = self._look_up()
        clearance.gatherers.append(self._hand_in)

    @cached_property
    def _allowance(self) -> float:
        return dive_allowance(self._train, self._scale)

    def _look_up(self) -> tuple[_Track, FramePose, tuple[float, float]]:
        """The track beneath, its centre line's pose, and how far behind and ahead of there that is still its line."""
        place: Place = advance(self._car.wheelsets[0].place, self._ahead_of_axle)[0]
        track, at, direction = place
        piece = track.alignment.piece(at)
        x, y, z, heading, gradient, roll = place.station()
        behind = ahead = 0.0
        if piece.straight and track.plain:
            most = _STRAIGHT_RUN / self._scale if track.turnouts else math.inf
            behind, ahead = (min(at - piece.start, most), min(piece.end - at, most))[::direction]
        pose = (x, y, z + place.deviation().level), heading_quaternion(heading, math.atan(gradient))
        return _Track(track.gauge, track.rail, piece.curvature * direction, roll), pose, (-behind, ahead)

    def __call__(self, time: float) -> None:
        run = self._train.kinematic_run
        if run and run.active and not self._carried.frame.mechanism:
            if run.dive_skipped:
                self._clearance.complete = False
            return
        if not self._car.on_rails or self._rides_as_before():
            return
        self._body = self._car.position, self._car.orientation
        world = self._carried.at(1.0)
        (x, y, z), turn = relative(self._beneath, world)
        if not self._valid[0] < x < self._valid[1]:
            place = self._place_beneath(world)
            if not place.track.plain and self._met_real_track(place, world, time):
                self._valid, self._time = (0.0, 0.0), time
                return
            self._track, self._beneath, self._valid = self._look_up()
            (x, y, z), turn = relative(self._beneath, world)
        self._last_ahead = x
        self._add(self._track, _Sample(time, ((x if self._track.curvature else 0.0, y, z), turn), world))
        self._time = time

    def _met_real_track(self, place: Place, world: FramePose, time: float) -> bool:
        """Deals with the last step, unless the track there had one shape and was as designed, or far below."""
        track, at, _ = place
        reach = self._extent + abs(self._car.wheelsets[0].last_run)
        if _has_one_design(track, at - reach, at + reach):
            if track.irregularity is None or track.irregularity.true_between(at - reach, at + reach):
                return False
            if self._high_up:
                return False
            if not self._clearance.complete and self._out_of_reach(place, track.irregularity, world):
                return True
        self._follow_rails(place, time)
        return True

    def _out_of_reach(self, place: Place, irregularity: Irregularity, world: FramePose) -> bool:
        """Whether it is further from the design than the real track ever is. That will do to rule out a strike."""
        track, at, direction = place
        x, y, z, heading, gradient, roll = place.station()
        design = _Track(track.gauge, track.rail, track.alignment.piece(at).curvature * direction, roll)
        pose = relative(((x, y, z), heading_quaternion(heading, math.atan(gradient))), world)
        log = self._from_design
        if log is None or log.track != design or self._strayed(log, pose) >= abs(log.room):
            level, line, cross_level, gauge = irregularity.largest
            # A sleeper's end is less than a gauge and 0.6 m from the centre line.
            slack = math.hypot(level, line) + gauge / 2 + cross_level * (track.gauge + 0.6 / self._scale)
            room = float(self._bounds(design, [_Sample(0.0, pose, world)])[0]) - slack
            log = self._from_design = _Log(design, surveyed=pose, room=room)
        return log.room > 0

    def _strayed(self, log: _Log, pose: FramePose) -> float:
        """The furthest that any point has moved since a log's last survey."""
        (position, turn), (surveyed, surveyed_turn) = pose, log.surveyed
        return math.dist(position, surveyed) + 2 * self._radius * math.dist(turn, surveyed_turn)

    def _place_beneath(self, world: FramePose) -> Place:
        car = self._car
        ahead = self._ahead_of_axle
        if self._carried.frame.mechanism:
            ahead += untransform(car.position, car.orientation, world[0])[0] - self._first_ahead
        return advance(car.wheelsets[0].place, ahead)[0]

    def _lengths_beneath(self, place: Place, further: float) -> list[tuple[Track, RailLength]]:
        """Those that it covers about a place, and for `further` metres each way."""
        reach = self._extent + further
        track, at, _ = place
        spans = [(track, at - reach, at + reach)]
        if track.turnouts or not reach < at < track.length - reach:
            legs = [*route(place, reach), *route(place.turned(), reach)]
            spans = [(leg.start.track, min(leg.start.at, leg.end.at), max(leg.start.at, leg.end.at)) for leg in legs]
        found: dict[tuple[Track, float], RailLength] = {}
        for track, low, high in spans:
            if track not in self._rails:
                self._rails[track] = RailLengths(track, self._scale)
            found |= {(track, length.low): length for length in self._rails[track].between(low, high)}
        return [(track, length) for (track, _), length in found.items()]

    def _follow_rails(self, place: Place, time: float) -> None:
        """Samples it often enough in the last step for every point to have been over every length of rail."""
        run = self._car.wheelsets[0].last_run
        began = self._time
        passed = self._lengths_beneath(advance(place, -run / 2)[0], abs(run) / 2)
        shortest = min((2 * length.reach for _, length in passed), default=math.inf)
        looks = min(max(math.ceil(abs(run) / shortest), 1), _MOST_LOOKS)
        for look in range(1, looks + 1):
            fraction = look / looks
            world = self._carried.at(fraction)
            for track, length in passed:
                for side, pose in zip((1, -1), length.poses, strict=True):
                    (x, y, z), turn = relative(pose, world)
                    if abs(x) > self._extent + length.reach:
                        break
                    sample = _Sample(began + fraction * (time - began), ((0.0, y, z), turn), world, (x, length.reach))
                    self._add(_Track(track.gauge, track.rail, 0.0, side=side), sample)

    def _add(self, track: _Track, sample: _Sample) -> None:
        log = self._logs.get(track.side)
        if log is None or log.track != track:
            self._hand_in()
            log = self._logs[track.side] = _Log(track)
        log.samples.append(sample)
        if self._strayed(log, sample.pose) >= log.room:
            self._survey(log, sample)
        self._last[track.side] = sample
        if len(log.samples) >= _BATCH:
            self._hand_in()

    def _rides_as_before(self) -> bool:
        """Whether its car has only run along straight track since the last sample, which is quick to tell."""
        car = self._car
        if not self._last or self._track.curvature or self._carried.frame.mechanism or not rides_steadily(car):
            return False
        ahead, left, up = untransform(self._body[0], self._beneath[1], car.position)
        strayed = abs(left) + abs(up) + car.vehicle.length * math.dist(car.orientation, self._body[1])
        return strayed < self._clearance.tolerance and self._valid[0] < self._last_ahead + ahead < self._valid[1]

    def _solids(self, track: _Track) -> tuple[Cluster, Mask]:
        """The track's solids, and the pairs of pieces that are not meant to touch."""
        fixed, carried = _track_cluster(track, self._reach, self._scale), self._carried
        if track not in self._masks:
            apart = np.array([[not ours.meant_to_touch(theirs) for ours in carried.solids] for theirs in fixed.solids])
            self._masks[track] = apart[fixed.owners][:, carried.owners]
        return fixed, self._masks[track]

    def _bounds(self, track: _Track, samples: list[_Sample]) -> Array:
        """For each sample, a distance that nothing was within."""
        fixed, mask = self._solids(track)
        positions, turns = zip(*(sample.pose for sample in samples), strict=True)
        corners = self._carried.pieces.corners
        placed = corners.reshape(-1, 3) @ matrices(turns).transpose(0, 2, 1) + np.array(positions)[:, None]
        bounds = box_distances(side_gaps(fixed.pieces, placed.reshape(-1, 8, 3)))
        bounds = np.where(mask[:, None], bounds.reshape(len(mask), len(samples), len(corners)), math.inf)
        return np.asarray(bounds.min(axis=(0, 2)))

    def _nearest(self, track: _Track, sample: _Sample, limit: float, mask: Mask) -> Meeting | None:
        path = Path.through((sample.time, sample.time), (sample.pose, sample.pose))
        search = NearestSearch(limit, self._clearance.tolerance)
        return search.over(self._solids(track)[0].pieces, self._carried.pieces, path, mask)

    def _nearest_in_truth(self, track: _Track, sample: _Sample, limit: float, mask: Mask) -> Meeting | None:
        """As `_nearest`, but to a length of rail as it is, and not drawn out."""
        if sample.length is None:
            return self._nearest(track, sample, limit, mask)
        (ahead, reach), ((_, y, z), turn) = sample.length, sample.pose
        pose = (ahead, y, z), turn
        search = NearestSearch(limit, self._clearance.tolerance)
        fixed = _track_cluster(track, reach, self._scale)
        meeting = search.over(fixed.pieces, self._carried.pieces, Path.through([sample.time] * 2, [pose] * 2), mask)
        return meeting and meeting._replace(point=meeting.point - (ahead, 0.0, 0.0))

    def _survey(self, log: _Log, sample: _Sample) -> None:
        """Finds how far it can stray before it could strike, and reports whatever has just struck."""
        log.surveyed = sample.pose
        log.room = float(self._bounds(log.track, [sample])[0])
        if log.room <= 0:
            log.room = self._find_strikes(log.track, sample)
        run = self._train.kinematic_run
        if run and not run.active and log.room < self._allowance:
            # A dive under braking could close the gap.
            run.follow_dives()

    def _find_strikes(self, track: _Track, sample: _Sample) -> float:
        """Returns a distance that the pairs which have not struck are not within."""
        fixed, counted = self._solids(track)
        carried = self._carried
        mask = counted.copy()
        for row, theirs in enumerate(fixed.solids):
            for column, ours in enumerate(carried.solids):
                pair = np.outer(fixed.owners == row, carried.owners == column) & counted
                if (ours, theirs.name) not in self._struck:
                    meeting = self._nearest_in_truth(track, sample, 2 * self._clearance.tolerance, pair)
                    if meeting is None or meeting.distance > 0:
                        continue
                    self._struck.add((ours, theirs.name))
                    self._strike(ours, theirs, self._time_of_touching(track, sample, meeting.distance, pair))
                mask &= ~pair
        meeting = self._nearest(track, sample, math.inf, mask)
        return meeting.distance if meeting else math.inf

    def _time_of_touching(self, track: _Track, sample: _Sample, distance: float, pair: Mask) -> float:
        last = self._last.get(track.side)
        before = last and last.time >= self._time and self._nearest(track, last, math.inf, pair)
        if not before or before.distance <= 0:
            return sample.time
        return before.time + (sample.time - before.time) * before.distance / (before.distance - distance)

    def _hand_in(self) -> None:
        for log in self._logs.values():
            samples, log.samples = log.samples, []
            if samples and self._clearance.complete:
                bounds = self._bounds(log.track, samples)
                self._clearance.defer(
                    float(bounds.min()), len(samples), partial(self._search, log.track, samples, bounds)
                )

    def _search(self, track: _Track, samples: list[_Sample], bounds: Array) -> None:
        """Measures the sample with the lowest bound, which raises the bounds of those like it, until none is left."""
        clearance = self._clearance
        fixed, mask = self._solids(track)
        positions, turns = (np.array(values) for values in zip(*(sample.pose for sample in samples), strict=True))
        aheads = np.array([sample.length[0] if sample.length else 0.0 for sample in samples])
        while bounds.min() < clearance.limit - clearance.tolerance:
            index = int(bounds.argmin())
            sample = samples[index]
            meeting = self._nearest(track, sample, math.inf, mask)
            assert meeting
            strayed = np.linalg.norm(positions - positions[index], axis=1)
            strayed += 2 * self._radius * np.linalg.norm(turns - turns[index], axis=1)
            bounds = np.maximum(bounds, meeting.distance - strayed)
            if sample.length and meeting.distance < clearance.limit:
                meeting = self._nearest_in_truth(track, sample, clearance.limit, mask)
                bounds[(strayed < clearance.tolerance) & (abs(aheads - aheads[index]) < clearance.tolerance)] = math.inf
            if meeting:
                row, column = meeting.pair
                names = self._carried.solids[self._carried.owners[column]].name, fixed.solids[fixed.owners[row]].name
                point = transform(*sample.world, untransform(*sample.pose, vector(meeting.point)))
                clearance.note(Nearest(meeting.distance, names, sample.time, point))
