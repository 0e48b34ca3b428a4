"""Directs playback: wide shots, close-ups in slow motion where a mechanism acts, and time to read each caption."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lineside.viewer.line.holds import Holds
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.focus import CHAIN, Act, Focus
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.script import Line, write_script
from lineside.world.core.arrays import Array
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event

SLOWEST = 0.001
_CLOSE_UP = 6.0
"""Seconds of watching for one encounter."""
_EASE = 0.45
"""Seconds in which the pace changes by a factor of e on the way into and out of one."""
_LEAD_IN, _LEAD_OUT = 2.2, 0.9
_LONGEST_LULL = 9.0
_LETTERS_A_SECOND = 22
_MOST_ENCOUNTERS = 200
_LINGER = 4.0
"""Seconds of watching for which the second camera stays after a close-up."""
_LONGEST_STAY = 7.0
"""Seconds of watching for which a caption that has been read is trusted, while trains move and nothing is reported."""
_SHORTEST_GAP = 2.0
_DWELL = 5.0
"""Seconds of watching for which the eye stays with one train, before another's posts may draw it away."""


class _Turn(NamedTuple):
    """An act, and what is shown from then on."""

    act: Act
    """With the train that the cab card shows."""
    sheets: list[str]
    """Those that its caption names."""
    subject: str | None
    """The train or the trackside part that is acting."""


@dataclass
class Encounter:
    """The times between which a sensor is near what it senses, and the parts concerned."""

    start: float
    end: float
    parts: list[str]

    @property
    def pace(self) -> float:
        return min(max((self.end - self.start) / _CLOSE_UP, SLOWEST), 1.0)

    def margin(self, seconds: float) -> float:
        """The simulated time that passes in so many seconds of easing."""
        return min(self.pace * _EASE * math.expm1(seconds / _EASE), seconds)


def _path(recording: CaseRecording, name: str) -> Array:
    anchor = recording.scene.anchors[name]
    if anchor.car:
        return recording.motion.path(anchor.car, anchor.position, anchor.member)
    return np.tile(anchor.position, (len(recording.motion.times), 1))


def _encounters(recording: CaseRecording) -> list[Encounter]:
    """The spells in which a sensing part is near what it senses. Those that overlap are one."""
    times = np.array(recording.motion.times)
    found = []
    for name, part in recording.scene.parts.items():
        for other, radius in part.appearance.meets.items():
            apart = _path(recording, name) - _path(recording, other)
            start, move = apart[:-1], np.diff(apart, axis=0)
            length = np.maximum((move**2).sum(axis=1), 1e-18)
            nearest = -(start * move).sum(axis=1) / length
            miss = ((start + nearest[:, None] * move) ** 2).sum(axis=1)
            half = np.sqrt(np.maximum(radius**2 - miss, 0) / length)
            low, high = np.clip(nearest - half, 0, 1), np.clip(nearest + half, 0, 1)
            for index in np.flatnonzero(high > low):
                span = times[index + 1] - times[index]
                found.append(
                    Encounter(times[index] + low[index] * span, times[index] + high[index] * span, [other, name])
                )
    merged: list[Encounter] = []
    for encounter in sorted(found, key=lambda entry: entry.start):
        if merged and encounter.start <= merged[-1].end + 1e-9:
            merged[-1].end = max(merged[-1].end, encounter.end)
            merged[-1].parts += [name for name in encounter.parts if name not in merged[-1].parts]
        else:
            merged.append(encounter)
    return merged[:_MOST_ENCOUNTERS]


def _reading_time(line: Line) -> float:
    return 1 + len(line.text) / _LETTERS_A_SECOND


class Director:
    """Chooses the pace, the cameras, the caption, the train and the sheets for each instant of a recording."""

    def __init__(self, recording: CaseRecording) -> None:
        self._recording, self._scene = recording, recording.scene
        self.holds = Holds(recording)
        self.focus = Focus(recording, self.holds)
        self._lines = write_script(recording, self.focus, self.holds)
        self._told = [line.time for line in self._lines[1:] if line.authored]
        self._end = recording.result.sim_time
        encounters = _encounters(recording)
        # A close-up is kept for what is narrated; with no narration, for the first encounter.
        self._close_ups = [
            e
            for e in encounters
            if any(abs(time - (e.start + e.end) / 2) < 3 * (e.end - e.start) for time in self._told)
        ] or encounters[:1]
        self._times, self._seconds = self._warp(recording.result.events)
        self.key_moment = self._key_moment(recording.result.events)
        self._effects = [self.focus.effect(e.parts, e.start, e.end) for e in self._close_ups]
        self._acts = self._choose_acts()
        self._lapses: dict[float, float] = {}
        self._sheets: tuple[Sequence[str], list[list[str]]] = (), []

    def _key_moment(self, events: Sequence[Event]) -> float:
        """The middle of the first close-up with a caption, or just after that caption if it comes later."""
        told = self._told
        for e in self._close_ups:
            span = e.end - e.start
            if within := [time for time in told if e.start - span <= time <= e.end]:
                return self._while_sensing(e, float(max(e.start + span / 2, within[0] + span / 20)), within)
        if self._close_ups:
            return float(self._close_ups[0].start + self._close_ups[0].end) / 2
        if told:
            following = told[1] if len(told) > 1 else self._end
            return min(told[0] + _LEAD_OUT, (told[0] + following) / 2)
        return next((event.t for event in events if event.t > 0), self._end)

    def _while_sensing(self, encounter: Encounter, time: float, told: Sequence[float]) -> float:
        """That time, unless it falls between two sensors' acting: then the last caption's, while its sensor acts."""
        parts = [self._scene.parts[name].appearance for name in encounter.parts if name in self._scene.parts]
        traces = [part.status.trace for part in parts if part.meets and part.status]

        def sensing(at: float) -> bool:
            return any(map(Frame(self._recording, at).is_on, traces))

        step = (encounter.end - encounter.start) / 20
        return next(filter(sensing, [time, *(at + step for at in reversed(told)), *reversed(told)]), time)

    def _choose_acts(self) -> list[_Turn]:
        """What draws the eye. Nothing cuts into a close-up or a fresh caption."""
        frame, focus = Frame(self._recording, 0.0), self.focus
        acts = [_Turn(line.act, line.sheets, line.act.train) for line in self._lines]
        for e in self._close_ups:
            start = max(e.start - e.margin(_LEAD_IN), 0.0)
            train = next(filter(None, map(frame.train_of, e.parts)), None)
            acts.append(_Turn(focus.act_during(start, train, e.start, e.end), [], train))
        watched, since = None, -math.inf
        for burst in focus.bursts():
            line, seconds = self.line(burst.time + CHAIN), self.seconds_at(burst.time)
            is_told = line.time > 0 or bool(self._scene.captions)
            read = not is_told or seconds - self.seconds_at(line.time) > _reading_time(line)
            if not read or self.close_up(burst.time):
                continue
            train = focus.train_of_burst(burst)
            if self._scene.captions:
                acts.append(_Turn(burst, [], train))
            # With no captions to say which train matters, each that acts has its turn.
            elif train in (watched, None) or seconds - since > _DWELL:
                acts.append(_Turn(burst._replace(train=train), [], train))
                if train and train != watched:
                    watched, since = train, seconds
        # A run with an accident ends on that, whatever has happened since.
        kinds = self._recording.events_by_kind
        if accidents := kinds.get("collision") or kinds.get("derailed"):
            wrecked = accidents[0].source
            acts.append(_Turn(Act(self._end, None if self._scene.captions else wrecked, []), [], wrecked))
        acts.sort(key=lambda turn: turn.act.time)
        train = subject = None
        for index, (act, sheets, acting) in enumerate(acts):
            train = act.train or train
            subject = acting or next((part for part in act.parts if part in self._scene.anchors), subject)
            acts[index] = _Turn(act._replace(train=train), sheets, subject)
        return acts

    def _act_index(self, time: float) -> int:
        return max(bisect_right(self._acts, time, key=lambda turn: turn.act.time) - 1, 0)

    def train(self, time: float) -> str | None:
        """The one that last acted, if any has."""
        return self._acts[self._act_index(time)].act.train

    def subject(self, time: float) -> str | None:
        """The train or the trackside part that last acted, if any has."""
        return self._acts[self._act_index(time)].subject

    def sheets(self, time: float, otherwise: Sequence[str]) -> list[str]:
        """Those that a caption last named, each changed for its like at the post or train that has acted since.

        Until any is named, they are those of whatever last acted.
        """
        if self._sheets[0] != otherwise or not self._sheets[1]:
            shown, each_act = list(otherwise), []
            follow = self.focus.sheets_acting
            for act, named, _ in self._acts:
                if named:
                    follow = self.focus.sheets_like
                shown = named or follow(shown, act)
                each_act.append(shown)
            self._sheets = otherwise, each_act
        return self._sheets[1][self._act_index(time)]

    def has_lapsed(self, time: float) -> bool:
        """Whether the caption then in force has been read, and things may have changed since it was true."""
        line = self.line(time)
        if line.time not in self._lapses:
            self._lapses[line.time] = self._lapse(line)
        return time > self._lapses[line.time]

    def _lapse(self, line: Line) -> float:
        """When something more has happened, or the trains have moved on. The case's description never lapses."""
        if line is self._lines[0] and line.text in (self._recording.result.about, self._scene.title):
            return math.inf
        read = self.seconds_at(line.time) + _reading_time(line)
        close_up = self.close_up(line.time) if line.time else None
        told_until = max(line.time + CHAIN, close_up.end if close_up else 0.0)
        changed = next((event.t for event in self.focus.between(told_until, math.inf)), math.inf)
        late = Frame(self._recording, self.time_at(read + _LONGEST_STAY))
        if line.authored and not all(self.holds.is_standing(train, late) for train in self._scene.trains):
            changed = min(changed, late.time)
        lapse = max(changed, self.time_at(read + 1))
        # Nothing is gained by other words that would be gone before they could be read.
        return lapse if lapse < math.inf and self.line(self.after(lapse, _SHORTEST_GAP)) is line else math.inf

    def inset(self, frame: Frame) -> str | None:
        """What the second camera should look at: the far end of whatever is being shown or told."""
        time, line = frame.time, self.line(frame.time)
        if line.inset:
            return line.inset
        close_up = self.close_up(time)
        for encounter, effect in zip(self._close_ups, self._effects, strict=True):
            just_over = time > encounter.end and self.seconds_at(time) - self.seconds_at(encounter.end) < _LINGER
            if effect and (encounter is close_up or (just_over and not close_up)):
                return effect
        train = self.train(time)
        if train and (hold := self.holds.of(train, frame)):
            railway = railway_of(self._scene)
            spans = railway.extents(frame)[hold.section] if hold.section and not hold.section.powers_trains else []
            for other, standing in railway.trains(frame).items():
                if other != train and any(span.holds(place) for span in spans for place in standing.places):
                    return other
            return next((part for part in hold.parts if any(part == each.part for each in railway.signals)), None)
        fresh = self.seconds_at(time) - self.seconds_at(line.time) < _reading_time(line) + _LINGER
        if line.subject is None or line.time == 0 or close_up or not fresh:
            return None
        spoken_of = self._scene.parts.get(line.subject)
        if effect := self.focus.effect([line.subject], line.time, line.time):
            return effect
        trackside = line.subject in self._scene.anchors and not frame.train_of(line.subject)
        return line.subject if trackside and spoken_of and spoken_of.appearance.shapes else None

    def _warp(self, events: Sequence[Event]) -> tuple[Array, Array]:
        """Simulated times, and the seconds of watching at which each is reached."""
        marks = np.unique([0.0, max(self._end, 1e-6), *(event.t for event in events)])
        knots = [marks]
        for e in self._close_ups:
            easing = e.pace * _EASE * np.expm1(np.linspace(0, -math.log(e.pace) + 3, 40))
            knots += [e.start - easing, e.end + easing]
        times = np.unique(np.clip(np.concatenate(knots), 0, marks[-1]))
        middles = (times[:-1] + times[1:]) / 2
        paces = np.maximum(np.diff(marks)[np.searchsorted(marks, middles).clip(1) - 1] / _LONGEST_LULL, 1.0)
        for e in self._close_ups:
            away = np.maximum(np.maximum(e.start - middles, middles - e.end), 0)
            paces = np.minimum(paces, e.pace + away / _EASE)
        for line, following in pairwise(self._lines):
            during = (middles > line.time) & (middles < following.time)
            seconds = float((np.diff(times) / paces)[during].sum())
            paces[during] *= min(seconds / _reading_time(line), 1.0)
        return times, np.concatenate(([0.0], np.cumsum(np.diff(times) / np.maximum(paces, SLOWEST))))

    def seconds_at(self, time: float) -> float:
        return float(np.interp(time, self._times, self._seconds))

    def time_at(self, seconds: float) -> float:
        """Past the end of what has been simulated, time runs at its true pace."""
        return float(np.interp(seconds, self._seconds, self._times)) + max(seconds - float(self._seconds[-1]), 0.0)

    def after(self, time: float, seconds: float) -> float:
        return self.time_at(self.seconds_at(time) + seconds) + max(time - float(self._times[-1]), 0.0)

    def pace(self, time: float) -> float:
        return (self.after(time, 0.01) - time) / 0.01

    def line(self, time: float) -> Line:
        return self._lines[max(bisect_right(self._lines, time, key=lambda line: line.time) - 1, 0)]

    def close_up(self, time: float) -> Encounter | None:
        return next(
            (e for e in self._close_ups if e.start - e.margin(_LEAD_IN) <= time <= e.end + e.margin(_LEAD_OUT)), None
        )

    def camera(self, time: float) -> str:
        if (encounter := self.close_up(time)) is None:
            return self.line(time).camera
        for name, camera in self._scene.cameras.items():
            if camera.close_up and any(f"{part}.".startswith(f"{camera.look_at}.") for part in encounter.parts):
                return name
        return min(encounter.parts, key=lambda part: self._scene.anchors[part].car is not None)
