"""Who is acting at each instant: the train, the post whose sheet to show, and the far end of a cause or an effect."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from lineside.viewer.line.holds import Holds
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.frame import Frame
from lineside.viewer.schematic.grouping import all_sheets
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event
from lineside.world.results.scene import Scene, Sheet
from lineside.world.track.network import Place

CHAIN = 0.5
"""Seconds. Events this close together are taken as one thing happening."""
_SLOWEST_EFFECT = 3.0
"""Seconds from a train's acting on a sensor to what comes of it."""


class Act(NamedTuple):
    """Something that draws the eye from a time on."""

    time: float
    train: str | None
    parts: list[str]
    """Those that took part, in the order that they acted."""


class Focus:
    """Reads who did what from a recording's events."""

    def __init__(self, recording: CaseRecording, holds: Holds) -> None:
        self._recording, self._holds = recording, holds
        self._railway = railway_of(recording.scene)
        self._events = sorted(recording.result.events, key=_time)
        sensors = [marker.part for marker in self._railway.markers if marker.role == "sensor"]
        self._sensors = {*sensors, *(name for name, part in recording.scene.parts.items() if "rail" in part.kind)}
        self._sheets = all_sheets(recording.scene)
        self._families = _families(self._sheets)
        self._members = {name: _parts_on(recording.scene, sheet) for name, sheet in self._sheets.items()}
        self._homes = {symbol: name for name, sheet in reversed(self._sheets.items()) for symbol in sheet.symbols}
        self._discs = {part: signal.part for signal in self._railway.signals for part in self._working(signal.part)}

    def between(self, start: float, end: float) -> list[Event]:
        return self._events[bisect_left(self._events, start, key=_time) : bisect_right(self._events, end, key=_time)]

    def bursts(self) -> list[Act]:
        """Each run of events that follow closely on one another."""
        acts: list[Act] = []
        last = -math.inf
        for event in self.between(1e-9, math.inf):
            if event.t - last > CHAIN or event.t - acts[-1].time > _SLOWEST_EFFECT:
                acts.append(Act(event.t, None, []))
            acts[-1].parts.append(event.source)
            last = event.t
        return acts

    def act_of(self, event: Event) -> Act:
        return self.act_during(event.t, self.train_behind(event), event.t - CHAIN, event.t)

    def act_during(self, time: float, train: str | None, start: float, end: float) -> Act:
        """If the train is stopped in that spell, what stops it comes before the parts that act."""
        events = self.between(start, end + CHAIN)
        stops = [event for event in events if event.source == train and event.kind in ("tripped", "alarm", "stopped")]
        hold = self._holds.of(train, Frame(self._recording, stops[0].t)) if train and stops else None
        return Act(time, train, [*(hold.parts if hold else ()), *(event.source for event in events)])

    def train_behind(self, event: Event) -> str | None:
        """The train that an event happened on, or else the one at the sensor that last acted."""
        frame = Frame(self._recording, event.t)
        if train := frame.train_of(event.source):
            return train
        sensed = [e for e in self.between(event.t - _SLOWEST_EFFECT, event.t) if e.source in self._sensors]
        if not sensed or not frame.scene.cars or event.t == 0:
            return None
        cause = event if event.source in self._sensors else sensed[-1]
        return self._train_at(cause.source, Frame(self._recording, cause.t))

    def _train_at(self, sensor: str, frame: Frame) -> str:
        """The one on its track that is at it, or at either end of it if it is a rail; or else the nearest of any."""
        railway = self._railway
        spans = [span for each, spans in railway.extents(frame).items() if each.parts[0] == sensor for span in spans]
        spots = [Place(span.track, at, 1) for span in spans for at in (span.low, span.high)]
        gaps = [
            (abs(place.at - spot.at), train)
            for spot in spots or [railway.tracks.place_of(sensor)]
            for train, standing in railway.trains(frame).items()
            for place in standing.places
            if place.track is spot.track
        ]
        if close := [(gap, train) for gap, train in gaps if gap < railway.length_of(train)]:
            return min(close)[1]
        position = frame.pose(sensor).position
        nearest = min(frame.cars, key=lambda car: math.dist(frame.cars[car].body.position, position))
        return frame.scene.cars[nearest].train

    def train_of_burst(self, burst: Act) -> str | None:
        return self.train_behind(self.between(burst.time, burst.time)[0])

    def sheets_like(self, shown: Sequence[str], act: Act) -> list[str]:
        """Each sheet, or the one laid out like it that belongs to the train or the post that acts."""
        wanted = [self._sheet_like(name, act) for name in shown]
        if len(set(wanted)) == len(shown):
            return wanted
        # Two of one kind are shown, and there is only one post acting.
        return list(shown) if wanted[0] in shown else list(dict.fromkeys([*wanted, *shown]))[: len(shown)]

    def sheets_acting(self, shown: Sequence[str], act: Act) -> list[str]:
        """As many sheets, with the first parts to act on them. One that stays keeps its place."""
        acting = [self._homes[part] for part in act.parts if part in self._homes]
        wanted = list(dict.fromkeys([*acting, *shown]))[: len(shown)]
        fresh = (name for name in wanted if name not in shown)
        return [name if name in wanted else next(fresh) for name in shown]

    def _sheet_like(self, sheet: str, act: Act) -> str:
        family = self._families.get(sheet, [sheet])
        if len(family) == 1:
            return sheet
        frame = Frame(self._recording, act.time)
        aboard = {name: {frame.train_of(part) for part in self._members[name]} - {None} for name in family}
        if any(aboard.values()):
            family = [name for name in family if act.train in aboard[name]] or [sheet]
        for part in act.parts:
            having = [name for name in family if part in self._members[name]]
            if len(having) == 1:
                return having[0]
        return sheet if sheet in family else family[0]

    def last_to_act(self, sheets: Sequence[str]) -> str:
        """The one of these sheets that has the run's last event on it, or else the first."""
        for event in reversed(self._events):
            for name in sheets:
                if event.source in self._members.get(name, ()):
                    return name
        return sheets[0]

    def effect(self, parts: Sequence[str], start: float, end: float) -> str | None:
        """The signal or disc that these parts work, or else one that changes while they act."""
        if discs := [self._discs[part] for part in parts if part in self._discs]:
            return discs[0]
        signals = {signal.part for signal in self._railway.signals if signal.role == "signal"}
        changes = [event for event in self.between(max(start, 1e-9), end + CHAIN) if event.source in signals]
        return min(changes, key=lambda event: event.kind != "danger").source if changes else None

    def _working(self, signal: str) -> list[str]:
        """All that raises a disc, and all that lets it down again."""
        wiring, scene = self._railway.wiring, self._recording.scene
        parts = wiring.drivers(signal) if scene.parts[signal].kind == "disc" else []
        for latch in [name for name in scene.parts if parts and wiring.named_by(name, "holds") in parts]:
            parts += [latch, *wiring.drivers(latch), *filter(None, [wiring.named_by(latch, "withdrawn_by")])]
        return parts


def _time(event: Event) -> float:
    return event.t


def _families(sheets: dict[str, Sheet]) -> dict[str, list[str]]:
    """For each sheet, all those that have their symbols in the same spots: one assembly's, for instance."""
    by_layout: dict[object, list[str]] = {}
    for name, sheet in sheets.items():
        by_layout.setdefault(tuple((spot.x, spot.y) for spot in sheet.symbols.values()), []).append(name)
    return {name: family for family in by_layout.values() for name in family}


def _parts_on(scene: Scene, sheet: Sheet) -> set[str]:
    return {symbol if symbol in scene.parts else symbol.rpartition(".")[0] for symbol in sheet.symbols}
