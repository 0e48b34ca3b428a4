"""One cycle of a circuit on alternating supplies, sampled, and what is measured over a cycle."""

import math
from dataclasses import dataclass

import numpy as np

from lineside.signalling.circuits.solution import Rows
from lineside.world.core.arrays import Array


def running_integral(times: Array, values: Array) -> Array:
    """Returns the area under the straight lines between samples, from the first to each."""
    return np.concatenate(([0.0], np.cumsum(np.diff(times) * (values[1:] + values[:-1]) / 2)))


@dataclass(eq=False)
class Waveform:
    """A `Solution` that is one cycle, repeated a number of times. Its arrays have a column for each of `offsets`."""

    start: float
    offsets: Array
    """Seconds from the start, up to one cycle."""
    state_samples: Array
    current_samples: Array
    working_samples: Array
    potential_samples: Array
    repeats: float
    """How many cycles it stands for, which is infinity in a periodic steady state."""
    drift: Array
    """What the states gain in all the cycles after the first."""

    def __post_init__(self) -> None:
        self.cycle = float(self.offsets[-1])
        self.expiry = self.start + self.repeats * self.cycle
        self.times = self.start + self.offsets
        self._charges: dict[int, Array] = {}

    def _fold(self, times: Array) -> tuple[Array, Array]:
        """Returns the whole cycles before each time, and the seconds left over. A cycle's end belongs to it."""
        elapsed = np.maximum(times - self.start, 0.0)
        cycles = np.maximum(np.ceil(elapsed / self.cycle - 1e-8) - 1, 0.0)
        return cycles, np.minimum(elapsed - cycles * self.cycle, self.cycle)

    def _sample(self, samples: Array, times: Array) -> Array:
        offsets = self._fold(times)[1]
        if samples.ndim == 1:
            return np.asarray(np.interp(offsets, self.offsets, samples))
        after = np.clip(self.offsets.searchsorted(offsets), 1, len(self.offsets) - 1)
        fractions = (offsets - self.offsets[after - 1]) / (self.offsets[after] - self.offsets[after - 1])
        return np.asarray(samples[:, after - 1] * (1 - fractions) + samples[:, after] * fractions)

    def times_between(self, start: float, end: float, offsets: Array | None = None) -> Array:
        """`offsets` are the samples to take in each cycle, if not all."""
        first, last = self._fold(np.array([start, end]))[0]
        taken = self.offsets[1:] if offsets is None else offsets
        times = (self.start + self.cycle * np.arange(first, last + 1)[:, None] + taken).ravel()
        return np.asarray(times[(times > start) & (times < end)])

    def state(self, time: float) -> Array:
        """On the parabola through its step's three samples, which is the integrator's own answer.

        A straight line would leave a capacitor a few millivolts out, and the next solution would start with a spike.
        """
        (cycles,), (offset,) = self._fold(np.array([time]))
        first = 2 * max(int(self.offsets[::2].searchsorted(offset)) - 1, 0)
        a, b, c = self.offsets[first : first + 3].tolist()
        start, stage, end = self.state_samples[:, first : first + 3].T
        slope = (stage - start) / (b - a)
        bend = ((end - stage) / (c - b) - slope) / (c - a)
        state: Array = start + (offset - a) * (slope + (offset - b) * bend)
        if 1 < self.repeats < math.inf:
            state += self.drift * min(cycles / (self.repeats - 1), 1.0)
        return state

    def currents(self, rows: Rows, times: Array) -> Array:
        return self._sample(self.current_samples[rows], times)

    def working_currents(self, rows: Rows, times: Array) -> Array:
        return self._sample(self.working_samples[rows], times)

    def potentials(self, nets: Rows, times: Array) -> Array:
        return self._sample(self.potential_samples[nets], times)

    def charge(self, row: int, time: float) -> float:
        if row not in self._charges:
            self._charges[row] = running_integral(self.offsets, self.current_samples[row])
        charges = self._charges[row]
        cycles, offset = divmod(max(time - self.start, 0.0), self.cycle)
        return float(cycles * charges[-1] + np.interp(offset, self.offsets, charges))


class CycleMeter:
    """Keeps the last cycle of every branch's working current, to give its mean and root mean square."""

    def __init__(self, cycle: float) -> None:
        self._cycle = cycle
        self._times = np.zeros(0)
        self._currents = np.zeros((0, 0))
        self._levels: dict[int, Array] = {}

    def reset(self, times: Array, currents: Array) -> None:
        """Takes these samples as the whole of the past. `currents` has a row for each branch."""
        self._times, self._currents = times, currents
        self._levels = {}

    def extend(self, times: Array, currents: Array) -> None:
        """Adds the samples of a solution that has ended."""
        first = max(int(self._times.searchsorted(times[-1] - self._cycle)) - 1, 0)
        self.reset(np.concatenate((self._times[first:], times)), np.hstack((self._currents[:, first:], currents)))

    def root_mean_square(self, waveform: Waveform, row: int, times: Array) -> Array:
        """Returns it over the cycle before each time, in amperes. `waveform` is what follows the samples kept."""
        if row not in self._levels:
            known = np.concatenate((self._times, waveform.times))
            heat = running_integral(known, np.concatenate((self._currents[row], waveform.working_samples[row])) ** 2)
            in_cycle = heat[len(self._times) :] - np.interp(waveform.times - self._cycle, known, heat)
            self._levels[row] = np.sqrt(np.maximum(in_cycle, 0.0) / self._cycle)
        return np.asarray(np.interp(times, waveform.times, self._levels[row]))

    def means(self, waveform: Waveform, row: int, now: float) -> tuple[float, float, float]:
        """Returns the mean, the mean size and the root mean square over the last cycle, in amperes."""
        since = max(waveform.start, now - self._cycle)
        recent = np.concatenate(([since], waveform.times_between(since, now), [now]))
        times = np.concatenate((self._times, recent))
        currents = np.concatenate((self._currents[row], waveform.working_currents(row, recent)))

        def mean(values: Array) -> float:
            area = running_integral(times, values)
            return float(area[-1] - np.interp(now - self._cycle, times, area)) / self._cycle

        return mean(currents), mean(np.abs(currents)), math.sqrt(max(mean(currents**2), 0.0))
