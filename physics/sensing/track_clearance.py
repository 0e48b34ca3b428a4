"""The least distance from a train's parts to the rails and sleepers beneath them.

Running along does not change it, so it depends only on a part's pose against the track there, and on the curvature.
"""

import math
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from lineside.physics.sensing.clearance import Clearance, Nearest, Strike, dive_allowance
from lineside.physics.solids.clusters import Cluster
from lineside.physics.solids.frames import FramePose
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.sweeps import Mask, Meeting, NearestSearch, Path, box_distances, relative, side_gaps
from lineside.physics.solids.track import plain_track
from lineside.physics.vehicle.train import Train
from lineside.world.core.arrays import Array
from lineside.world.core.pose import heading_quaternion, matrices, transform, untransform, vector
from lineside.world.track.network import Place, advance

_BATCH = 500
_STRAIGHT_RUN = 5.0
"""Metres at full size, after which the track beneath is looked up again even if it is straight."""


class _Track(NamedTuple):
    gauge: float
    rail: str
    curvature: float
    """To the left, looking towards the car's front."""


class _Sample(NamedTuple):
    time: float
    pose: FramePose
    """Against the centre line beneath."""
    world: FramePose


@lru_cache(maxsize=64)
def _track_cluster(track: _Track, reach: float, scale: float) -> Cluster:
    return Cluster(plain_track(*track, reach, scale), centred=False)


class TrackWatch:
    """Follows one cluster of a train's parts. Call it after each step in which the train may have moved."""

    def __init__(self, train: Train, carried: Cluster, clearance: Clearance, strike: Strike, scale: float) -> None:
        car = carried.frame.car
        assert car
        self._train, self._car, self._carried = train, car, carried
        self._clearance = clearance
        self._strike = strike
        self._scale = scale
        self._radius = carried.pieces.radius
        self._reach = math.ceil(self._radius * scale + 0.5) / scale
        vehicle = car.vehicle
        ahead = untransform(car.position, car.orientation, carried.at(1.0)[0])[0]
        self._ahead_of_axle = ahead - vehicle.bogie_spacing / 2 - vehicle.axle_offsets[0]
        self._samples: list[_Sample] = []
        self._masks: dict[_Track, Mask] = {}
        self._struck: set[tuple[Solid, Solid]] = set()
        self._surveyed: FramePose = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0)
        self._room = -math.inf
        self._last: _Sample | None = None
        self._last_ahead = 0.0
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
        x, y, z, heading, gradient, _ = place.station()
        behind = ahead = 0.0
        if piece.straight:
            most = _STRAIGHT_RUN / self._scale if track.turnouts else math.inf
            behind, ahead = (min(at - piece.start, most), min(piece.end - at, most))[::direction]
        pose = (x, y, z), heading_quaternion(heading, math.atan(gradient))
        return _Track(track.gauge, track.rail, piece.curvature * direction), pose, (-behind, ahead)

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
            track, self._beneath, self._valid = self._look_up()
            (x, y, z), turn = relative(self._beneath, world)
            if track != self._track:
                self._hand_in()
                self._track, self._room = track, -math.inf
        sample = _Sample(time, ((x if self._track.curvature else 0.0, y, z), turn), world)
        self._samples.append(sample)
        self._last_ahead = x
        position, surveyed_turn = self._surveyed
        if math.dist(sample.pose[0], position) + 2 * self._radius * math.dist(turn, surveyed_turn) >= self._room:
            self._survey(sample)
        self._last = sample
        if len(self._samples) >= _BATCH:
            self._hand_in()

    def _rides_as_before(self) -> bool:
        """Whether its car has only run along straight track since the last sample, which is quick to tell."""
        if self._last is None or self._track.curvature or self._carried.frame.mechanism:
            return False
        car = self._car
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

    def _survey(self, sample: _Sample) -> None:
        """Finds how far it can stray before it could strike, and reports whatever has just struck."""
        self._surveyed = sample.pose
        self._room = float(self._bounds(self._track, [sample])[0])
        if self._room <= 0:
            self._room = self._find_strikes(sample)
        run = self._train.kinematic_run
        if run and not run.active and self._room < self._allowance:
            # A dive under braking could close the gap.
            run.follow_dives()

    def _find_strikes(self, sample: _Sample) -> float:
        """Returns the least distance of the pairs that have not struck."""
        fixed, counted = self._solids(self._track)
        carried = self._carried
        mask = counted.copy()
        for row, theirs in enumerate(fixed.solids):
            for column, ours in enumerate(carried.solids):
                pair = np.outer(fixed.owners == row, carried.owners == column) & counted
                if (ours, theirs) not in self._struck:
                    meeting = self._nearest(self._track, sample, 2 * self._clearance.tolerance, pair)
                    if meeting is None or meeting.distance > 0:
                        continue
                    self._struck.add((ours, theirs))
                    self._strike(ours, theirs, self._time_of_touching(sample, meeting.distance, pair))
                mask &= ~pair
        meeting = self._nearest(self._track, sample, math.inf, mask)
        return meeting.distance if meeting else math.inf

    def _time_of_touching(self, sample: _Sample, distance: float, pair: Mask) -> float:
        before = self._last and self._nearest(self._track, self._last, math.inf, pair)
        if not before or before.distance <= 0:
            return sample.time
        return before.time + (sample.time - before.time) * before.distance / (before.distance - distance)

    def _hand_in(self) -> None:
        samples, self._samples = self._samples, []
        if samples and self._clearance.complete:
            bounds = self._bounds(self._track, samples)
            self._clearance.defer(
                float(bounds.min()), len(samples), partial(self._search, self._track, samples, bounds)
            )

    def _search(self, track: _Track, samples: list[_Sample], bounds: Array) -> None:
        """Measures the sample with the lowest bound, which raises the bounds of those like it, until none is left."""
        clearance = self._clearance
        fixed, mask = self._solids(track)
        positions, turns = (np.array(values) for values in zip(*(sample.pose for sample in samples), strict=True))
        while bounds.min() < clearance.limit - clearance.tolerance:
            index = int(bounds.argmin())
            sample = samples[index]
            meeting = self._nearest(track, sample, math.inf, mask)
            assert meeting
            row, column = meeting.pair
            names = self._carried.solids[self._carried.owners[column]].name, fixed.solids[fixed.owners[row]].name
            point = transform(*sample.world, untransform(*sample.pose, vector(meeting.point)))
            clearance.note(Nearest(meeting.distance, names, sample.time, point))
            strayed = np.linalg.norm(positions - positions[index], axis=1)
            strayed += 2 * self._radius * np.linalg.norm(turns - turns[index], axis=1)
            bounds = np.maximum(bounds, meeting.distance - strayed)
