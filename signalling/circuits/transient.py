"""The exact response of a linear circuit from one instant on, as a sum of exponentials."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from lineside.signalling.circuits.modes import merged_modes, natural_modes
from lineside.signalling.circuits.nodal import LinearModel
from lineside.world.core.arrays import Array

INSIGNIFICANT = 1e-10
"""Amperes or volts. A mode that is smaller is left out."""
_SETTLED = 25.0
"""Time constants after which nothing is left of a mode."""
_FROZEN = 1e-7
"""Per second. Slower modes are charges with nowhere to go."""
_ROUNDING = 1e-3
"""Per second. Beside a very fast mode, a pole of zero can come out as far off as this."""
_SAMPLE_RATIO = 1.2
_CYCLES_FOLLOWED = 16
_FINE = np.linspace(0.0, 1.0, 65)


@lru_cache(maxsize=256)
def _sample_delays(each_pole: tuple[complex, ...]) -> tuple[Array, bool]:
    if not each_pole:
        return np.zeros(1), True
    poles = np.array(each_pole)
    lives = _SETTLED / np.maximum(-poles.real, _FROZEN)
    first = 0.02 / np.abs(poles).max()
    last = lives.max()
    delays = [np.zeros(1), first * _SAMPLE_RATIO ** np.arange(math.log(last / first, _SAMPLE_RATIO) + 1)]
    limit = math.inf
    for pole, life in zip(poles, lives, strict=True):
        if pole.imag > 0:
            followed = min(life, _CYCLES_FOLLOWED * math.tau / pole.imag)
            delays.append(np.linspace(0, followed, 24 * _CYCLES_FOLLOWED))
            if followed < life:
                limit = min(limit, followed)
    merged = np.unique(np.concatenate(delays))
    return merged[merged <= limit], limit == math.inf


class Transient:
    """The states of a linear circuit from `start` on: x(t) = x(start) + Σ amplitude × (exp(pole × (t − start)) − 1).

    The states are windings' currents (A), and capacitors' and motors' voltages (V). The poles are in 1/s.
    """

    def __init__(self, model: LinearModel, state: Array, start: float, ramps: bool = False) -> None:
        """`ramps` says that a state may change steadily for ever, as a coasting motor's does."""
        self.model = model
        self.start = start
        self._initial = np.concatenate(([1.0], state))
        self._latest: tuple[bytes, Array] = b"", np.zeros((len(self._initial), 0))
        """The times last asked for and their states, since each branch asks for the same ones."""
        if not model.rates.any():
            self._poles = np.zeros(0)
            self._amplitudes = np.zeros((len(self._initial), 0))
            self.times = np.array([start])
            self.settles = True
            return
        poles, modes, orthogonal = natural_modes(model.rates[:, 1:], model.inertias)
        if ramps:
            # So slow a decay is a straight line for as long as anybody watches.
            poles = np.where((poles.real > -2 * _FROZEN) & (np.abs(poles) < _ROUNDING), -2 * _FROZEN, poles)
        moving = np.abs(poles) > _FROZEN
        amounts = np.linalg.solve(modes, model.rates @ self._initial)[moving] / poles[moving]
        poles, amplitudes = poles[moving], modes[:, moving] * amounts
        if orthogonal and len(poles):
            poles, amplitudes = merged_modes(poles, amplitudes)
        significant = np.abs(amplitudes).max(axis=0, initial=0.0) > INSIGNIFICANT
        self._poles = poles[significant]
        self._amplitudes = np.vstack((np.zeros(len(self._poles)), amplitudes[:, significant]))
        delays, self.settles = _sample_delays(tuple(self._poles.tolist()))
        self.times = start + delays
        """Times close enough that no crossing hides between them, and whether they reach the steady state."""

    def states(self, times: Array) -> Array:
        """A column for each time, headed by 1 so that the model's rows apply to it."""
        key = times.tobytes()
        if key != self._latest[0]:
            self._latest = key, self._states(times)
        return self._latest[1]

    def _states(self, times: Array) -> Array:
        if not len(self._poles):
            return self._initial[:, None].repeat(len(times), axis=1)
        growth = np.expm1(self._poles[:, None] * np.maximum(times - self.start, 0.0))
        columns: Array = self._initial[:, None] + (self._amplitudes @ growth).real
        return columns

    def state(self, time: float) -> Array:
        """Returns the states at one time, headed by 1."""
        return self._states(np.array([time]))[:, 0]

    def integral(self, time: float) -> Array:
        """Returns the integral over time of the states, from the start, headed by that of 1."""
        elapsed = max(time - self.start, 0.0)
        if not len(self._poles):
            return self._initial * elapsed
        z = self._poles * elapsed
        # (exp(z) − 1 − z) / pole, by its series where the difference would lose its digits.
        growth = np.where(np.abs(z) < 1e-4, elapsed * z * (1 / 2 + z / 6), (np.expm1(z) - z) / self._poles)
        total: Array = self._initial * elapsed + (self._amplitudes @ growth).real
        return total

    def final_state(self) -> Array:
        """Returns the states once every mode has died away, headed by 1."""
        final: Array = self._initial - self._amplitudes.sum(axis=1).real
        return final


def finely(early: float, late: float) -> Array:
    """Evenly spaced times from one to another."""
    times = early + (late - early) * _FINE
    times[-1] = late
    return times


def find_root(function: Callable[[Array], Array], early: float, late: float) -> float:
    """Where a function that is positive at `late` first turns so. Narrows in batches, as numpy prefers."""
    for _ in range(2):
        times = finely(early, late)
        values = function(times)
        index = max(int(np.argmax(values > 0)), 1)
        early, late = float(times[index - 1]), float(times[index])
    low, high = float(values[index - 1]), float(values[index])
    return early + (late - early) * low / (low - high) if low < 0 < high else early
