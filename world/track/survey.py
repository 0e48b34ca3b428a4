"""Lays a scenario's tracks out as a network, and checks that their ends meet."""

import math
from collections.abc import Collection, Mapping

from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.units import format_quantity
from lineside.world.schema.document import Text
from lineside.world.schema.placement import Placement
from lineside.world.schema.tracks import TrackSettings
from lineside.world.track.alignment import Alignment, Station
from lineside.world.track.network import Network, Place, Track, Turnout, rail_centres
from lineside.world.track.roughening import roughen
from lineside.world.track.stretches import stretches_of

_JOINT_GAP = 1e-3
"""In gauges: a step in the rails well inside a wheelset's play."""
_JOINT_KINK = 1e-3


def choose_track(name: Text | None, tracks: Collection[str], where: Where) -> str:
    """The track named, or the only one that there is."""
    if name is None:
        if len(tracks) != 1:
            raise InputError(where, "does not say which track it is on", f"Add 'track'. {suggest('', tracks)}")
        return next(iter(tracks))
    if name not in tracks:
        raise InputError(name.where, f"there is no track '{name}'", suggest(name, tracks))
    return str(name)


def place_on(track: Track, at: float, direction: int, where: Where) -> Place:
    """The place at a distance along a track. One beyond its ends is refused."""
    if not 0 <= at <= track.length + 1e-9:
        raise InputError(
            where,
            f"{format_quantity(at, 'm')} is off the end of track '{track.name}'",
            f"Keep it between 0 m and {format_quantity(track.length, 'm', 6)}, or lengthen the track.",
        )
    return Place(track, min(at, track.length), direction)


def survey(settings: Mapping[str, TrackSettings], points: Mapping[str, Placement]) -> Network:
    """Lays out the tracks and joins them at their points."""
    return _Survey(settings, points).finish()


class _Survey:
    def __init__(self, settings: Mapping[str, TrackSettings], points: Mapping[str, Placement]) -> None:
        self._settings = settings
        self._points = points
        self._network = Network()
        self._begun: set[str] = set()

    def finish(self) -> Network:
        self._network.tracks = {name: self._track(name) for name in self._settings}
        for name, settings in self._settings.items():
            track = self._network.tracks[name]
            start, end = Place(track, 0.0, 1), Place(track, track.length, 1)
            if settings.closed:
                _check_joint(end, start, settings.where("closed"), "its own start")
            if settings.leaves:
                self._connect(settings.leaves, start)
            if settings.joins:
                self._connect(settings.joins, end.turned())
        roughen(self._network, self._settings)
        return self._network

    def _track(self, name: str) -> Track:
        if name not in self._network.tracks:
            settings = self._settings[name]
            if name in self._begun:
                raise settings.refuse("leaves", "branches off itself", "Start one track at x, y and heading.")
            self._begun.add(name)
            origin = Station(settings.x, settings.y, settings.z, settings.heading, 0.0)
            if settings.leaves:
                origin = self._toe(settings.leaves).station()
            stretches = stretches_of(settings, rail_centres(settings.gauge), (origin.roll, self._last_roll(settings)))
            alignment = Alignment.lay(origin, stretches, settings.vertical_radius or 1400 * settings.gauge)
            self._network.tracks[name] = Track(
                str(name), alignment, gauge=settings.gauge, rail=settings.rail, closed=settings.closed
            )
        return self._network.tracks[name]

    def _last_roll(self, settings: TrackSettings) -> float:
        """The cant to which a transition at the track's end must come: that of the points that it joins."""
        if not (settings.joins and settings.segments[-1].transition and settings.joins in self._points):
            return 0.0
        # A track that hangs from this one cannot be laid first. Any jump in cant is found when the two are joined.
        points: Text | None = settings.joins
        passed = set()
        while points and points in self._points and points not in passed:
            passed.add(points)
            through = choose_track(self._points[points].track, self._settings, self._points[points].where)
            if through in self._begun and through not in self._network.tracks:
                return 0.0
            points = None if through in self._begun else self._settings[through].leaves
        return self._toe(settings.joins).turned().station().roll

    def _toe(self, name: Text) -> Place:
        if name not in self._points:
            raise InputError(name.where, f"there are no points '{name}'", suggest(name, self._points))
        placement = self._points[name]
        track = self._track(choose_track(placement.track, self._settings, placement.where))
        return place_on(track, placement.along, placement.direction, placement.where)

    def _connect(self, name: Text, branch: Place) -> None:
        if name in self._network.turnouts:
            raise InputError(name.where, f"'{name}' already has a branch", "Add points for each branch.")
        toe = self._toe(name)
        if not math.isclose(toe.track.gauge, branch.track.gauge):
            raise InputError(
                name.where,
                f"'{toe.track.name}' has another gauge",
                f"Give this track 'gauge: {toe.track.gauge * 1000:g} mm'.",
            )
        _check_joint(branch, toe, name.where, f"'{name}'")
        turnout = Turnout(str(name), toe, branch)
        self._network.turnouts[name] = turnout
        branch.track.ends[-branch.direction] = turnout
        toe.track.turnouts.append(turnout)


def _check_joint(end: Place, target: Place, where: Where, target_name: str) -> None:
    ours, theirs = end.station(), target.station()
    gap = math.dist(ours[:3], theirs[:3])
    kink = abs(math.remainder(ours.heading - theirs.heading, math.tau))
    if gap > _JOINT_GAP * end.track.gauge or kink > _JOINT_KINK:
        ahead, left, up = theirs.pose().rotation.T @ (ours.pose().position - theirs.pose().position)
        raise InputError(
            where,
            f"the track misses {target_name} by {format_quantity(ahead, 'm')} ahead, "
            f"{format_quantity(left, 'm')} to the left, "
            f"{format_quantity(up, 'm')} in height and {format_quantity(kink, 'rad')}",
            "Adjust its segments, or the points' 'at' and 'facing', until they meet.",
        )
    if abs(ours.gradient - theirs.gradient) > _JOINT_KINK:
        raise InputError(
            where,
            f"the gradient jumps at {target_name}",
            "Give the segments on both sides of the joint the same gradient.",
        )
    if abs(ours.roll - theirs.roll) > _JOINT_KINK:
        step = abs(math.sin(ours.roll) - math.sin(theirs.roll)) * rail_centres(end.track.gauge)
        raise InputError(
            where,
            f"the cant jumps by {format_quantity(step, 'm')} at {target_name}",
            "Give both tracks the same cant there, or put a transition next to the points.",
        )
