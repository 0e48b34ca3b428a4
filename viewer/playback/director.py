"""Directs playback: wide shots, close-ups in slow motion where a mechanism acts, and time to read each caption."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lineside.viewer.playback.camera import camera_names
from lineside.world.core.arrays import Array
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event
from lineside.world.results.scene import Caption

SLOWEST = 0.001
_CLOSE_UP = 6.0
"""Seconds of watching for one encounter."""
_EASE = 0.45
"""Seconds in which the pace changes by a factor of e on the way into and out of one."""
_LEAD_IN, _LEAD_OUT = 2.2, 0.9
_LONGEST_LULL = 9.0
_LETTERS_A_SECOND = 22
_MOST_ENCOUNTERS = 200


class Line(NamedTuple):
    """A caption at its time, with the camera and sheets then in force."""

    time: float
    text: str
    camera: str
    sheets: list[str]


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


def _caption_times(caption: Caption, events: Sequence[Event]) -> Iterator[float]:
    if not caption.patterns:
        yield 0.0
        return
    step = 0
    for event in events:
        if caption.patterns[step].matches(event):
            step = (step + 1) % len(caption.patterns)
            if step == 0:
                yield event.t


def _script(recording: CaseRecording) -> list[Line]:
    scene, result = recording.scene, recording.result
    timed = [(time, caption) for caption in scene.captions for time in _caption_times(caption, result.events)]
    lines = [Line(0.0, result.about or scene.title, camera_names(scene)[0], [])]
    for time, caption in sorted(timed, key=lambda entry: entry[0]):
        last = lines[-1]
        if last.time == time:
            lines.pop()
        lines.append(Line(time, caption.text, caption.camera or last.camera, caption.sheets or last.sheets))
    return lines


def _path(recording: CaseRecording, name: str) -> Array:
    anchor = recording.scene.anchors[name]
    if anchor.car:
        return recording.motion.path(anchor.car, anchor.position)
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


class Director:
    """Chooses the pace, the camera and the caption for each instant of a recording."""

    def __init__(self, recording: CaseRecording) -> None:
        self._scene = recording.scene
        self._lines = _script(recording)
        self._end = recording.result.sim_time
        encounters = _encounters(recording)
        # A close-up is kept for what is narrated; with no narration, for the first encounter.
        self._close_ups = [
            e
            for e in encounters
            if any(abs(line.time - (e.start + e.end) / 2) < 3 * (e.end - e.start) for line in self._lines[1:])
        ] or encounters[:1]
        self._times, self._seconds = self._warp(recording.result.events)
        self.key_moment = self._key_moment(recording.result.events)

    def _key_moment(self, events: Sequence[Event]) -> float:
        """The middle of the first close-up with a caption, or just after that caption if it comes later."""
        told = [line.time for line in self._lines[1:]]
        for e in self._close_ups:
            span = e.end - e.start
            if within := [time for time in told if e.start - span <= time <= e.end]:
                return float(max(e.start + span / 2, within[0] + span / 20))
        if self._close_ups:
            return float(self._close_ups[0].start + self._close_ups[0].end) / 2
        if told:
            following = told[1] if len(told) > 1 else self._end
            return min(told[0] + _LEAD_OUT, (told[0] + following) / 2)
        return next((event.t for event in events if event.t > 0), self._end)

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
            paces[during] *= min(seconds / (1 + len(line.text) / _LETTERS_A_SECOND), 1.0)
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
