"""The trains' paths and the states of the signals and sections over a run, for a time-distance chart."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.sections import Section
from lineside.viewer.playback.frame import Frame
from lineside.world.results.case_recording import CaseRecording
from lineside.world.track.network import Place

_SAMPLES = 240
_SHORTEST_STEP = 0.1
"""Seconds between samples, at the start of a run."""
_PRECISION = 1e-3
"""Seconds, to which a change that no switch marks is found."""


class Spell(NamedTuple):
    """A state, and the times between which it held."""

    start: float
    end: float
    state: str


class Sample(NamedTuple):
    """Where a train's ends were along the strip, in m."""

    time: float
    nose: float
    tail: float


class History:
    """Reads a recording as far as it goes, and can carry on as a live one grows."""

    def __init__(self, recording: CaseRecording) -> None:
        self.railway = railway_of(recording.scene)
        self.end = 0.0
        self._extents = self.railway.extents(Frame(recording, 0.0))
        self._samples: dict[str, list[Sample]] = {train: [] for train in self.railway.cars}
        self._changes: dict[object, list[tuple[float, str]]] = {}
        self.extend(recording)

    def extend(self, recording: CaseRecording) -> None:
        start, end, railway = self.end, recording.result.sim_time, self.railway
        count = int((end - start) / max(end / _SAMPLES, _SHORTEST_STEP)) + 2
        times = np.linspace(start, end, count).tolist()
        for time in times:
            for train, standing in railway.trains(Frame(recording, time)).items():
                nose, tail = railway.strip.along(standing.nose), railway.strip.along(standing.tail)
                self._samples[train].append(Sample(time, nose, tail))
        for signal in railway.signals:
            self._follow(signal, signal.state, [signal.trace or "", *signal.lamps], recording, times[:: count - 1])
        for section in railway.sections:
            self._follow(section, section.state, section.switches, recording, times)
        self.end = end

    def _follow(
        self,
        key: object,
        state_at: Callable[[Frame], str],
        switches: Sequence[str],
        recording: CaseRecording,
        times: list[float],
    ) -> None:
        """Looks at these times and at each jump of a switch, and closes in on any change between two looks."""
        jumps: set[float] = set()
        for name in switches:
            if trace := recording.traces.get(name):
                jumps.update(trace.times[bisect_right(trace.times, times[0]) : bisect_right(trace.times, times[-1])])
        changes = self._changes.setdefault(key, [(0.0, state_at(Frame(recording, 0.0)))])
        low = times[0]
        for time in sorted(jumps.union(times[1:])):
            while state_at(Frame(recording, time)) != changes[-1][1]:
                high = time
                if state_at(Frame(recording, max(time - _PRECISION, low))) == changes[-1][1]:
                    low = time
                while high - low > _PRECISION:
                    middle = (low + high) / 2
                    if state_at(Frame(recording, middle)) == changes[-1][1]:
                        low = middle
                    else:
                        high = middle
                changes.append((high, state_at(Frame(recording, high))))
                low = high
            low = time

    def spells(self, of: object) -> list[Spell]:
        """Of one of the railway's signals or sections."""
        changes = self._changes[of]
        ends = [time for time, _ in changes[1:]] + [self.end]
        return [Spell(start, end, state) for (start, state), end in zip(changes, ends, strict=True) if end > start]

    def along(self, place: Place) -> float:
        strip = self.railway.strip
        return strip.along(place) % strip.high if strip.closed else strip.along(place)

    def reaches(self, section: Section) -> list[tuple[float, float]]:
        """The stretches of the strip that a section covers, as the points lay at the start."""
        strip, found = self.railway.strip, []
        for span in self._extents[section]:
            low, high = sorted(strip.along(Place(span.track, at, 1)) for at in (span.low, span.high))
            for lap in strip.laps:
                found.append((max(low + lap, strip.low), min(high + lap, strip.high)))
        joined: list[tuple[float, float]] = []
        for low, high in sorted(found):
            if joined and low <= joined[-1][1] + 1e-6 and high > low:
                joined[-1] = joined[-1][0], max(high, joined[-1][1])
            elif high > low:
                joined.append((low, high))
        return joined

    def paths(self, train: str) -> list[list[Sample]]:
        """A train's path, in pieces: on a closed loop each lap is one, and runs on past both edges of the strip."""
        strip, samples = self.railway.strip, self._samples[train]
        samples = [*samples[: -1 : len(samples) // (2 * _SAMPLES) + 1], samples[-1]]
        if not strip.closed:
            return [samples]
        lap = strip.high
        noses = np.unwrap([sample.nose for sample in samples], period=lap)
        lengths = (np.array([sample.nose - sample.tail for sample in samples]) + lap / 2) % lap - lap / 2
        pieces = []
        for number in range(int(noses.min() // lap) - 1, int(noses.max() // lap) + 2):
            shifted = noses - number * lap
            near = np.flatnonzero((shifted > -lap / 2) & (shifted < 1.5 * lap))
            for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1):
                pieces.append([Sample(samples[n].time, shifted[n], shifted[n] - lengths[n]) for n in run])
        return [piece for piece in pieces if len(piece) > 1]
