"""Values against time, as straight lines between points. Two points at one time make a jump."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

from lineside.world.core.arrays import Array

_RECENT_POINTS = 5000


class Trace:
    """One value against time in seconds."""

    def __init__(self, unit: str = "", times: Iterable[float] = (), values: Iterable[float] = ()) -> None:
        self.unit = unit
        self.times = array("d", times)
        self.values = array("d", values)

    def line_to(self, time: float, value: float) -> None:
        """Adds a point, reached by a straight line from the last."""
        times, values = self.times, self.values
        if len(values) > 1 and values[-1] == values[-2] == value:
            times[-1] = time
        else:
            times.append(time)
            values.append(value)

    def jump_to(self, time: float, value: float) -> None:
        """Holds the last value until this time, and then jumps."""
        if self.values:
            if self.values[-1] == value:
                return
            self.line_to(time, self.values[-1])
        self.line_to(time, value)

    def extend(self, times: Array, values: Array) -> None:
        """Adds points, first taking back any that were written ahead of them."""
        kept = bisect_right(self.times, times[0])
        del self.times[kept:], self.values[kept:]
        self.times.extend(times.tolist())
        self.values.extend(values.tolist())

    def at(self, time: float) -> float:
        if not self.values:
            return 0.0
        if time >= self.times[-1]:
            return self.values[-1]
        index = bisect_right(self.times, time)
        if index == 0:
            return self.values[0]
        start, end = self.times[index - 1], self.times[index]
        fraction = (time - start) / (end - start)
        return self.values[index - 1] * (1 - fraction) + self.values[index] * fraction

    def between(self, start: float, end: float) -> tuple[Array, Array]:
        low, high = bisect_right(self.times, start), bisect_left(self.times, end)
        return (
            np.concatenate(([start], self.times[low:high], [end])),
            np.concatenate(([self.at(start)], self.values[low:high], [self.at(end)])),
        )


class _Unrecorded(Trace):
    """Holds only what was last written to it, unless it is `followed`: then it holds its recent past too."""

    unit = ""
    times = values = array("d")
    """Shared, and left empty, until it is followed. A study makes hundreds of these for every run."""
    followed = False
    _latest: tuple[float, float] | None = None

    def __init__(self) -> None:
        pass

    def follow(self) -> None:
        if not self.followed:
            super().__init__()
            if self._latest:
                super().line_to(*self._latest)
        self.followed = True

    def line_to(self, time: float, value: float) -> None:
        if self.followed:
            super().line_to(time, value)
            self._forget()
        else:
            self._latest = time, value

    def extend(self, times: Array, values: Array) -> None:
        if self.followed:
            super().extend(times, values)
            self._forget()
        else:
            self._latest = times[-1], values[-1]

    def _forget(self) -> None:
        if len(self.times) > 2 * _RECENT_POINTS:
            del self.times[:_RECENT_POINTS], self.values[:_RECENT_POINTS]


class Traces(dict[str, Trace]):
    """A run's traces by name. When it is not recording, what is written to them is dropped."""

    def __init__(self, recording: bool = True) -> None:
        super().__init__()
        self.recording = recording
        self._unrecorded: dict[str, _Unrecorded] = {}
        self.names: dict[str, None] = {}
        """Of every trace, whether it is kept or not."""

    def new(self, name: str, unit: str = "") -> Trace:
        self.names[name] = None
        if self.recording:
            return self.setdefault(name, Trace(unit))
        return self._unrecorded.setdefault(name, _Unrecorded())

    def leave_out(self, names: Iterable[str]) -> None:
        """Notes traces that only a recording has. Nothing is written to them, and no solid can follow them."""
        self.names.update(dict.fromkeys(names))

    def followed(self, name: str) -> Trace:
        """A trace that moves a solid, and so can be read during the run whether that is recording or not."""
        if self.recording:
            return self[name]
        self._unrecorded[name].follow()
        return self._unrecorded[name]
