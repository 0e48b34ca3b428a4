"""Says why a train is held, from the run's events and the state of the line."""

import math
from typing import NamedTuple

import numpy as np

from lineside.viewer.line.markers import Marker
from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.sections import Section
from lineside.viewer.line.tracks import distance_to, legs_ahead
from lineside.viewer.line.wiring import ends_of
from lineside.viewer.playback.frame import Frame
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event
from lineside.world.track.network import Place

_AT_A_SIGNAL = 15
"""In gauges. A driver stands four short."""
_CAUSE_TIME = 1.0
"""Seconds before the brakes go on in which a sensor's acting is taken for the cause."""
_STILL = 1e-3
"""m/s."""


class Hold(NamedTuple):
    """Why a train cannot go on."""

    why: str
    parts: tuple[str, ...] = ()
    """The trackside devices that are the cause, the one to look at first."""
    section: Section | None = None
    """The one that it is being kept out of."""
    accident: bool = False

    def sentence(self, train: str) -> str:
        return f"{train} {self.why}" if self.accident else f"{train} is held: {self.why}"


class Holds:
    """Answers for any train at any instant of one recording."""

    def __init__(self, recording: CaseRecording) -> None:
        self._recording = recording
        self._railway = railway_of(recording.scene)
        self._events: dict[str, list[Event]] = {train: [] for train in self._railway.cars}
        for event in recording.result.events:
            if event.source in self._events:
                self._events[event.source].append(event)
        self._answers: tuple[float, dict[str, Hold | None]] = math.nan, {}
        self._causes: dict[tuple[str, float], Hold] = {}

    def _latest(self, train: str, time: float, *kinds: str) -> Event | None:
        return next((e for e in reversed(self._events[train]) if e.kind in kinds and e.t <= time), None)

    def is_standing(self, train: str, frame: Frame) -> bool:
        change = self._latest(train, frame.time, "stopped", "started")
        return change.kind == "stopped" if change else frame.value(f"{train}.speed") < _STILL

    def is_tripped(self, train: str, frame: Frame) -> bool:
        brake = self._latest(train, frame.time, "tripped", "released")
        return brake is not None and brake.kind == "tripped"

    def of(self, train: str, frame: Frame) -> Hold | None:
        """None while it is running, or standing of its own accord."""
        if self._answers[0] != frame.time:
            self._answers = frame.time, {}
        if train not in self._answers[1]:
            self._answers[1][train] = self._find(train, frame)
        return self._answers[1][train]

    def _find(self, train: str, frame: Frame) -> Hold | None:
        if accident := self._latest(train, frame.time, "collision", "derailed"):
            what = "has collided" if accident.kind == "collision" else "is derailed: it"
            return Hold(f"{what} {accident.detail}", accident=True)
        brake = self._latest(train, frame.time, "tripped", "released")
        if brake and brake.kind == "tripped":
            return self._as_it_stands(self._cause(brake), frame)
        alarm = self._latest(train, frame.time, "alarm")
        obeys = frame.scene.settings[train].get("driver") in ("obey", "fastest")
        if alarm and obeys and frame.is_on(f"{alarm.detail.removeprefix('from ')}.up"):
            return self._as_it_stands(self._cause(alarm), frame)
        if self.is_standing(train, frame):
            return self._on_dead_rail(train, frame) or self._at_signal(train, frame)
        return None

    def _as_it_stands(self, hold: Hold, frame: Frame) -> Hold:
        """The brakes stay on when their cause has gone, so the words must say which it is."""
        if hold.section and not hold.section.powers_trains:
            still = hold.section.state(frame) != "free"
            state = f"is {hold.section.words(frame)}" if still else "was blocked; awaiting reset"
            return hold._replace(why=f"{hold.why}, as {hold.section.phrase} {state}")
        return hold

    def _cause(self, event: Event) -> Hold:
        """Of a trip or an alarm, as things were at that instant."""
        key = event.source, event.t
        if key not in self._causes:
            frame = Frame(self._recording, event.t)
            by = event.detail.partition(" ")[2]
            label = frame.scene.parts[by].label or by if by in frame.scene.parts else by
            plain = Hold(f"brakes applied by {label}" if event.kind == "tripped" else f"alarm from {label}")
            found = None if by == "the driver" else self._met(event) or self._on_dead_rail(event.source, frame)
            self._causes[key] = found or plain
        return self._causes[key]

    def _met(self, event: Event) -> Hold | None:
        """A trackside device that something aboard has just met."""
        for earlier in reversed(self._recording.result.events):
            if event.t - _CAUSE_TIME <= earlier.t <= event.t:
                frame = Frame(self._recording, earlier.t)
                if device := self._device_met(earlier.source, event.source, frame):
                    return self._stopped_by(device, event, frame)
        return None

    def _device_met(self, sensor: str, train: str, frame: Frame) -> Marker | None:
        scene, markers = frame.scene, {marker.part: marker for marker in self._railway.markers}
        found = []
        for other, radius in scene.parts[sensor].appearance.meets.items() if sensor in scene.parts else ():
            trackside, aboard = (sensor, other) if sensor in markers else (other, sensor)
            if trackside in markers and aboard in scene.parts and frame.train_of(aboard) == train:
                distance = math.dist(frame.pose(sensor).position, frame.pose(other).position)
                if distance < 2 * radius:
                    found.append((distance, trackside))
        return markers[min(found)[1]] if found else None

    def _stopped_by(self, device: Marker, event: Event, frame: Frame) -> Hold:
        railway, train = self._railway, event.source
        start = device.place
        if railway.strip.way(start) != railway.strip.way(railway.trains(frame)[train].nose):
            start = start.turned()
        reach = _AT_A_SIGNAL * start.track.gauge
        legs = legs_ahead(start._replace(at=start.at - start.direction * start.track.gauge), reach)
        signal = next((s for s in railway.signals if distance_to(legs, s.place, facing=True) is not None), None)
        alarm = self._latest(train, event.t, "alarm")
        if alarm and alarm.t > event.t - _CAUSE_TIME:
            section = self._blocked_ahead(start, frame)
            return Hold(f"alarm at {device.name}", (device.part, *self._nearest_first(section, device)), section)
        kind = frame.scene.parts[device.part].kind.replace("-", " ")
        if signal is None or signal.state(frame) == "clear":
            return Hold(f"tripped by the {kind}", (device.part,))
        section = self._section_of(signal)
        post = f"the {signal.name}" if signal.name.endswith("signal") else signal.name
        why = f"tripped by the {kind} at {post}"
        return Hold(
            why if section else f"{why}, at danger", (signal.part, device.part, *self._wired_to(signal)), section
        )

    def _nearest_first(self, section: Section | None, device: Marker) -> list[str]:
        """A section's relays and switches, beginning with any that is wired straight to a device."""
        wired = self._wired_to(device)
        return sorted(section.parts if section else [], key=lambda part: part not in wired)

    def _wired_to(self, device: Marker) -> list[str]:
        wiring = self._railway.wiring
        nets = [wiring.net(end) for end in ends_of(wiring.of_part[device.part])]
        return [link.part for net in nets if net not in wiring.supply_nets for link in wiring.links_on(net)]

    def _section_of(self, signal: Marker) -> Section | None:
        """Its section, unless that has no name but the signal's, and so would add nothing."""
        sections = self._railway.sections
        return next((each for each in sections if signal.part in each.parts and signal.name not in each.name), None)

    def _blocked_ahead(self, start: Place, frame: Frame) -> Section | None:
        """The first blocked section on the way ahead, but for any that the train is in already."""
        extents = self._railway.extents(frame)
        legs = legs_ahead(start, self._railway.tracks.length)
        found = []
        for section, spans in extents.items():
            if section.state(frame) == "blocked" and not any(span.holds(start) for span in spans):
                found += [(way, section) for span in spans if (way := distance_to(legs, span.middle))]
        return min(found, key=lambda entry: entry[0])[1] if found else None

    def _on_dead_rail(self, train: str, frame: Frame) -> Hold | None:
        """If everything that it collects current with is on one."""
        railway, scene = self._railway, frame.scene
        points = []
        for name in railway.aboard[train]:
            if scene.parts[name].kind == "shoe":
                points.append(frame.pose(name).position)
            elif scene.parts[name].kind == "wheel-pickup":
                points += [bogie.position for bogie in frame.cars[scene.anchors[name].car or ""].bogies]
        if not points:
            return None
        places = railway.tracks.locate(np.array(points), [0.0] * len(points))
        conductors = [section for section in railway.sections if section.powers_trains]
        under = [next((s for s in conductors if any(span.holds(at) for span in s.spans())), None) for at in places]
        if under[0] is None or any(section is None or section.state(frame) == "live" for section in under):
            return None
        return Hold(f"{under[0].name} is dead", (under[0].parts[0],), under[0])

    def _at_signal(self, train: str, frame: Frame) -> Hold | None:
        railway = self._railway
        nose = railway.trains(frame)[train].nose
        legs = legs_ahead(nose, _AT_A_SIGNAL * nose.track.gauge)
        for signal in railway.signals:
            if signal.stops_trains and distance_to(legs, signal.place, facing=True) is not None:
                state = signal.state(frame)
                if state != "clear":
                    words = "dark" if state == "dark" else "up" if signal.role == "disc" else "at danger"
                    hold = Hold(
                        f"{signal.name} is {words}", (signal.part, *self._wired_to(signal)), self._section_of(signal)
                    )
                    return self._as_it_stands(hold, frame) if signal.role == "disc" else hold
        return None
