"""Finds the part on a train that works with a part by the track, notes where it passes, and moves it about."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lineside.devices.base.part import Part
from lineside.physics.sensing.passing_places import PassingPlaceWatch
from lineside.scenario.loader import Plan
from lineside.simulation.builder import fit
from lineside.simulation.loop import Simulation
from lineside.simulation.ride import MEASURES
from lineside.world.core.pose import Pose
from lineside.world.schema.tracks import TrackSettings

_OF_THE_RIDE = (*MEASURES, "spring_travel", "wheel_lift")
_NOT_CURVED: dict[str, object] = dict.fromkeys(("arc", "angle", "radius", "transition", "shift", "over")) | {
    "cant": 0.0
}
_ALONGSIDE = 1.0
"""Metres at full size along a car, within which parts are taken to move as one."""


class Spot(NamedTuple):
    """A place in the track's cross-section, in m: to the left of the centre line, and above the rail head."""

    offset: float
    height: float


class Partner(NamedTuple):
    """A part by the track, and where it stands in the scenario as given, looking the way that its track is measured."""

    name: str
    spot: Spot


@dataclass(frozen=True)
class Meeting:
    """A part on a train, and the parts by the track that it works with."""

    part: str
    carrier: str
    """The part, or the assembly that gives it its height and offset. Every `Spot` is that of its mounting point."""
    mounted: Spot
    """Where the scenario mounts that, looking the way that it faces."""
    partners: tuple[Partner, ...]
    partner_moves: bool
    """Whether a partner has a solid that moves, so that it may be in the way in one case and not in another."""
    scale: float


def _pairs(parts: Mapping[str, Part[Any]]) -> Iterator[tuple[str, str]]:
    """Each part on a train, with each part by the track that it senses or is sensed by."""
    for name, part in parts.items():
        for other in part.appearance().meets:
            if other in parts and part.mount.on_train != parts[other].mount.on_train:
                yield (name, other) if part.mount.on_train else (other, name)


def _owners(name: str) -> list[str]:
    """The assemblies that a part is in, outermost first, and then the part."""
    words = name.split(".")
    return [".".join(words[:count]) for count in range(1, len(words) + 1)]


def _spot_of(part: Part[Any]) -> Spot:
    assert part.fitting
    return Spot(part.fitting.offset, part.fitting.height)


def find_meeting(plan: Plan, about: Sequence[str] = ()) -> Meeting | None:
    """The first that concerns the ids in `about`, or else the first of all. None if nothing meets."""
    with Simulation(plan) as simulation:
        parts = {name: actor for name, actor in simulation.actors.items() if isinstance(actor, Part) and actor.fitting}
        pairs = list(_pairs(parts))
        scale = simulation.site.network.scale
    if not pairs:
        return None
    studied = [pair for pair in pairs if any(owner in about for name in pair for owner in _owners(name))]
    carried = (studied or pairs)[0][0]
    others = list(dict.fromkeys(other for name, other in pairs if name == carried))
    offset, height = _spot_of(parts[carried])

    def apart(name: str) -> float:
        return math.dist((abs(offset), height), (abs(_spot_of(parts[name]).offset), _spot_of(parts[name]).height))

    kind = parts[min(others, key=apart)].kind
    placements = plan.placements
    carrier = next(
        (name for name in _owners(carried) if placements[name].train and placements[name].positioned), carried
    )
    _, left, up = placements[carrier].pose.position.tolist()
    return Meeting(
        part=carried,
        carrier=carrier,
        mounted=Spot(placements[carrier].left * left, up),
        partners=tuple(Partner(name, _spot_of(parts[name])) for name in others if parts[name].kind == kind),
        partner_moves=any(shape.solid and shape.movement for name in others for shape in parts[name].placed_shapes()),
        scale=scale,
    )


def _calm_track(track: TrackSettings, alone: bool) -> TrackSettings:
    """Cant and transitions need coned wheels too, so a track with those is laid straight if it need meet nothing."""
    changes: dict[str, object] = {"quality": "perfect", "defects": [], "survey": None}
    if alone and not track.closed and any(segment.cant or segment.transition for segment in track.segments):
        changes["segments"] = [
            segment.model_copy(update=_NOT_CURVED | {"straight": sum(each.length for each in segment.stretches())})
            for segment in track.segments
        ]
    return track.model_copy(update=changes)


def calmed(plan: Plan) -> Plan:
    """The case on perfect track and plain wheels, which is quick to run, without its expectations of the ride."""
    return replace(
        plan,
        tracks={name: _calm_track(track, alone=len(plan.tracks) == 1) for name, track in plan.tracks.items()},
        trains={
            name: replace(train, vehicles=[vehicle.without_coning() for vehicle in train.vehicles])
            for name, train in plan.trains.items()
        },
        expectations=[
            each for each in plan.expectations if (each.measure or "").rpartition(".")[2] not in _OF_THE_RIDE
        ],
    )


@dataclass(frozen=True)
class Probe:
    """Notes where a meeting's part passes. Given `shifts`, it also calms each case and moves the part in it."""

    meeting: Meeting
    shifts: tuple[tuple[str, Spot], ...] | None = None
    """By case, how far to the part's left and how far up."""

    def changed(self, plan: Plan) -> Plan:
        """Whatever is mounted alongside the part moves with it, as it would if the car swayed."""
        if self.shifts is None:
            return plan
        shift = dict(self.shifts).get(plan.name, Spot(0.0, 0.0))
        own = plan.placements[self.meeting.carrier]

        placements = dict(plan.placements)
        for name, other in plan.placements.items():
            same_end = (other.train, other.car, other.direction) == (own.train, own.car, own.direction)
            alongside = other.positioned and abs(other.along - own.along) * self.meeting.scale < _ALONGSIDE
            if same_end and (alongside or self.meeting.carrier in _owners(name)):
                position = np.add(other.pose.position, (0.0, own.left * shift.offset, shift.height))
                placements[name] = replace(other, pose=Pose(position, other.pose.rotation))
        devices = [replace(device, placement=placements[device.name]) for device in plan.devices]
        return calmed(replace(plan, placements=placements, devices=devices))

    def watch(self, simulation: Simulation, spots: list[Spot]) -> None:
        """Makes a simulation put each passing into `spots`, as if the partner stood where the scenario gives it."""
        spots.clear()
        site, placements = simulation.site, simulation.plan.placements
        own = placements[self.meeting.carrier]

        def passed(moved: Spot, left: float, up: float, same_way: bool) -> None:
            side = own.left if same_way else -own.left
            spots.append(Spot(side * (left - moved.offset), up - moved.height))

        for name, nominal in self.meeting.partners:
            partner = fit(placements[name], site)
            if own.train and partner.place:
                moved = Spot(partner.offset - nominal.offset, partner.height - nominal.height)
                place = partner.place._replace(direction=1)
                mount = fit(own, site).mount
                site.sensors.add(PassingPlaceWatch(mount, place, self.meeting.scale, partial(passed, moved)))
