"""Sets watches on the clearance between each train and the parts, other trains and track that it passes."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from lineside.devices.base.part import Actor, Part
from lineside.physics.sensing.car_clearance import CarWatch
from lineside.physics.sensing.clearance import Clearance
from lineside.physics.sensing.clearance_watch import ClearanceWatch
from lineside.physics.sensing.encounter import Parties
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.track_clearance import TrackWatch
from lineside.physics.solids.clusters import Cluster, clusters
from lineside.physics.solids.frames import Carried
from lineside.physics.solids.play import within_play
from lineside.physics.solids.rail_lengths import RailLengths
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.track import crossing_rails
from lineside.physics.solids.vehicles import without_axleboxes
from lineside.physics.vehicle.train import Train
from lineside.simulation.site import Site
from lineside.world.results.events import Approach
from lineside.world.schema.members import BODY, Member
from lineside.world.track.locating import locate
from lineside.world.track.network import Track

_CLUSTER_SPAN = 12.0
"""Metres at full size, within which the solids by the track are watched as one."""
_CARRIED_SPAN = 2.0
"""Metres at full size along a car, within which its parts are taken to be over the same track."""


class _Watches:
    def __init__(self, site: Site, actors: Iterable[Actor]) -> None:
        self._site = site
        self._scale = site.network.scale
        parts = [actor for actor in actors if isinstance(actor, Part)]
        self._parts: dict[Solid, Part[Any]] = {solid: part for part in parts for solid in site.solids.of(part.name)}
        self._struck: set[tuple[str, str]] = set()
        self._parties: dict[tuple[Train, Train | None], Parties] = {}
        self._rails: dict[Track, RailLengths] = {}
        self._train_of = {car: train for train in site.trains.values() for car in train.cars}
        self._carried: dict[Train | None, list[Solid]] = {train: [] for train in (None, *site.trains.values())}
        for solid in self._parts:
            self._carried[self._train_of[solid.frame.car] if solid.frame.car else None].append(solid)
        names = [f"{train}.{measure}" for train in site.trains for measure in ("clearance", "track_clearance")]
        names += [f"{part.name}.clearance" for part in parts if part.keeps_clearance]
        site.clearances.update({name: Clearance(self._scale) for name in names})

    def sensors(self) -> list[Sensor]:
        site, span = self._site, _CLUSTER_SPAN / self._scale
        trains = list(site.trains.values())
        fixed = clusters(self._carried[None], span)
        with_parts = [train for train in trains if self._carried[train]]
        rails = [Cluster([rail]) for rail in crossing_rails(site.network)] if with_parts else []
        whole = {
            train: clusters([*(s for car in train.cars for s in site.solids.of_car(car)), *self._carried[train]], span)
            for train in trains
        }
        watches: list[Sensor] = []
        for train in trains:
            watches += [self._watch(train, whole[train], cluster) for cluster in fixed]
        for train in with_parts:
            groups = self._groups(train)
            watches += [self._watch(train, groups, cluster) for cluster in rails]
            for group in groups:
                follower = TrackWatch(
                    train,
                    carried=group,
                    clearance=site.clearances[f"{train.name}.track_clearance"],
                    strike=partial(self._strike, train),
                    scale=self._scale,
                    rails=self._rails,
                )
                train.followers.append(follower)
                follower(0.0)
        for train, other in combinations(trains, 2):
            for cluster in whole[other]:
                carried = [ours for ours in whole[train] if self._has_parts(ours) or self._has_parts(cluster)]
                if carried:
                    watches.append(self._watch(train, carried, cluster, carrier=other))
        for train in with_parts:
            watches += self._within_cars(train, whole[train])
        return watches

    def _within_cars(self, train: Train, whole: list[Cluster]) -> list[CarWatch]:
        """Watches the parts on each bogie and axlebox against all else on their car."""
        site = self._site
        riding = [solid for solid in self._carried[train] if solid.frame.member != BODY]
        if not riding:
            return []
        clearance = site.clearances[f"{train.name}.car_clearance"] = Clearance(self._scale)
        watches = []
        for parts in clusters(riding, math.inf):
            for other in self._rest_of_car(parts, whole):
                pairs = {(a, b) for a in parts.solids for b in other.solids if self._must_clear(a, b)}
                if pairs:
                    watch = CarWatch(
                        train,
                        parts=parts,
                        other=other,
                        pairs=pairs,
                        clearance=clearance,
                        strike=partial(self._strike, train),
                        sensors=site.sensors,
                        scale=self._scale,
                    )
                    watches.append(watch)
        return watches

    def _rest_of_car(self, parts: Cluster, whole: list[Cluster]) -> Iterator[Cluster]:
        """What else is on the parts' car, less the running gear that is always further off than its body."""
        car, member = parts.frame.car, parts.frame.member
        assert car
        own, vehicle = Carried(car, member), car.vehicle
        corners = np.concatenate([solid.pieces.corners.reshape(-1, 3) for solid in parts.solids])
        for cluster in (each for each in whole if each.frame.car is car):
            always = cluster.frame.member == BODY or cluster.frame.mechanism or parts.frame.mechanism
            if not (always or any(within_play(own, corners, vehicle.floor, solid) for solid in cluster.solids)):
                continue
            if member.kind == "axlebox" and cluster.frame.member == Member("bogie", member.number // vehicle.axles):
                frames = [solid for solid in cluster.solids if solid.role == "bogie" and solid not in self._parts]
                yield Cluster([without_axleboxes(solid) if solid in frames else solid for solid in cluster.solids])
            else:
                yield cluster

    def _must_clear(self, part: Solid, other: Solid) -> bool:
        """Whether a part on a bogie or an axlebox may not touch another solid of its car."""
        car, member = part.frame.car, part.frame.member
        assert car
        # Wheels turn, even against the member that they go with.
        if other.role == "wheel":
            return True
        if other.frame.member == member and (other in self._parts or other.role == member.kind):
            return False
        if other in self._parts:
            # Each two are met twice if neither is on the body, and watched once.
            return not part.meant_to_touch(other) and (other.frame.member == BODY or member < other.frame.member)
        same_bogie = other.frame.member.bogie(car.vehicle) == member.bogie(car.vehicle)
        # An axle runs on into its boxes.
        return not (member.kind == "axlebox" and same_bogie and other.role == "axle")

    def _has_parts(self, cluster: Cluster) -> bool:
        return any(solid in self._parts for solid in cluster.solids)

    def _groups(self, train: Train) -> list[Cluster]:
        """A train's parts, gathered into short lengths."""
        groups: dict[object, list[Solid]] = {}
        for solid in self._carried[train]:
            key: object = solid.frame
            if isinstance(solid.frame, Carried) and solid.pose:
                length = math.floor(solid.pose.position[0] * self._scale / _CARRIED_SPAN)
                key = solid.frame.car, solid.frame.member, length
            groups.setdefault(key, []).append(solid)
        return [Cluster(group) for group in groups.values()]

    def _watch(
        self, train: Train, carried: list[Cluster], other: Cluster, carrier: Train | None = None
    ) -> ClearanceWatch:
        if (train, carrier) not in self._parties:
            self._parties[train, carrier] = Parties(
                train,
                carrier,
                counts=partial(self._counts, train, carrier),
                strike=partial(self._strike, train),
                scale=self._scale,
            )
        watch = ClearanceWatch(self._parties[train, carrier], carried=carried, other=other, sensors=self._site.sensors)
        for measure in ("clearance", "track_clearance"):
            self._site.clearances[f"{train.name}.{measure}"].gatherers.insert(0, watch.catch_up)
        return watch

    def _counts(self, train: Train, carrier: Train | None, ours: Solid, theirs: Solid) -> list[Clearance]:
        """The measures that two solids count towards. Two cars that meet are left to the collision watch."""
        parts, clearances = self._parts, self._site.clearances
        if ours.meant_to_touch(theirs):
            return []
        if theirs.role == "rail":
            return [clearances[f"{train.name}.track_clearance"]] if ours in parts else []
        if ours not in parts and theirs not in parts:
            return []
        names = [train.name, carrier.name] if carrier else [train.name]
        names += [solid.name for solid in (ours, theirs) if solid in parts and parts[solid].keeps_clearance]
        return [clearances[f"{name}.clearance"] for name in names]

    def _strike(self, train: Train, ours: Solid, theirs: Solid, time: float) -> None:
        if (ours.name, theirs.name) not in self._struck:
            self._struck.add((ours.name, theirs.name))
            self._site.clock.at(time, partial(self._report, train, ours, theirs))

    def _report(self, train: Train, ours: Solid, theirs: Solid) -> None:
        for solid, other in ((theirs, ours), (ours, theirs)):
            if solid in self._parts and self._parts[solid].struck(other.name):
                return
        self._site.report(train.name, "strike", f"of {ours.name} on {theirs.name}")


def clearance_watches(site: Site, actors: Iterable[Actor]) -> list[Sensor]:
    """Fills `site.clearances`, and returns the sensors that keep them. Each reports any `strike`."""
    return _Watches(site, actors).sensors() if site.trains else []


def nearest_approaches(site: Site) -> dict[str, Approach]:
    """For each measure of clearance that the run has given so far: what came nearest to what, when and where."""
    approaches = {}
    for name, clearance in site.clearances.items():
        if nearest := clearance.nearest():
            track, at, offset, height = locate(site.network, nearest.point)
            approaches[name] = Approach(
                nearest.distance, nearest.solids, t=nearest.time, track=track.name, at=at, offset=offset, height=height
            )
    return approaches


def clearance_uncertainty(site: Site, approach: Approach) -> float:
    """How far out a clearance may be, in m, because one of its two parts moved unforeseen within a step."""
    solids = [solid for name in approach.solids for solid in site.solids.of(name) if solid.frame.mechanism]
    return max((solid.frame.lag(solid.pieces.corners) for solid in solids), default=0.0)


def marker_warnings(site: Site, actors: Iterable[Actor]) -> list[str]:
    """Names the parts that trains pass through, because nothing says where they stand across the track."""
    markers = [actor.name for actor in actors if isinstance(actor, Part) and actor.is_marker]
    if not markers or not site.trains:
        return []
    return [f"nothing can strike {', '.join(markers)}, for want of an 'offset' or a 'height'. Give each its place"]
