"""The light that a sensor gets back from its own emitter, off whatever its rays meet first."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from lineside.physics.sensing.ray_patterns import Window
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.sensing.swept_rays import WHITE, Cuts, SweptRays, reflectance
from lineside.physics.sensing.swept_watch import SweptWatch, corners
from lineside.physics.solids.solid import Solid
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.results.traces import Trace

_RAYS = 64
_DISTANCES = 1000
"""At which the response is tabulated. They are closest together near the sensor."""
_SAMPLES_IN_AN_APERTURE = 30
"""While a surface slopes towards it or away."""
_BALLAST = reflectance("#8b867e") / reflectance("#5f4b3a")
"""How many times brighter than a sleeper it is drawn."""


class ReflectionWatch(SweptWatch[int]):
    """A sensor. `entered` is told each new band: how many of the rising `levels` its signal is above.

    Surfaces are matt. The signal is the mean, over its rays, of response(distance) × cos(incidence) × reflectance /
    white's reflectance. So `response` is what a white card that is square to a ray gives at a distance in m, up to
    `reach`. The rays fill a cone, out to `spread` radians from its aim.
    """

    def __init__(
        self,
        clock: Clock,
        sensors: Sensors,
        trace: Trace,
        window: Window,
        spread: float,
        reach: float,
        response: Callable[[float], float],
        levels: Sequence[float],
        entered: Callable[[int], object],
    ) -> None:
        super().__init__(clock, sensors, entered)
        self._trace = trace
        self._window = window
        self._fan = window.fan(_RAYS, spread, reach)
        self._distances = reach * np.linspace(0.0, 1.0, _DISTANCES) ** 2
        self._responses = np.array([response(distance) for distance in self._distances.tolist()])
        self._levels = np.array(levels)
        self._strength = 1.0
        self._peak = 0.0
        self._returned = np.zeros(1), np.zeros(1)
        """Times, and the signal then at full strength."""
        self._foreseen = np.zeros(1), np.zeros(1)
        self.sees_the_track = False
        """Whether track that is modelled only roughly could give it a signal that matters."""

    def meet(self, solids: Sequence[Solid]) -> None:
        """Takes all that could reflect its light."""
        window = self._window
        ends = partial(window.in_the_world, self._fan)
        self._rays = SweptRays(ends, [window.mount], solids, self._sensors, aperture=window.diameter)
        self._neighbours.append(self._rays.neighbours)
        rough = ("rail", "sleeper") if window.mount.on_train else ("sleeper",)
        track = Cuts.join([cuts for solid, cuts in self._rays.standing if solid.role in rough])
        brightest = _BALLAST * self._signal(track)[1].max()
        self.sees_the_track = bool(brightest > self._levels[0])

    def set_strength(self, share: float) -> None:
        """Scales its signal from this instant, as dirt or a dead emitter would."""
        self._strength = share
        if self._neighbours:
            self._plan()

    @property
    def peak(self) -> float:
        """The greatest signal so far."""
        now, (times, signal) = self._clock.now, self._foreseen
        return max(float(signal[times <= now].max(initial=self._peak)), float(np.interp(now, times, signal)))

    def settle(self) -> None:
        super().settle()
        self._peak = 0.0

    def _response(self, distances: Array) -> Array:
        return np.asarray(np.interp(distances, self._distances, self._responses))

    def _signal(self, cuts: Cuts) -> tuple[Array, Array]:
        moments, total = cuts.returns(self._response, detail=self._window.diameter / _SAMPLES_IN_AN_APERTURE)
        return moments, total / (_RAYS * WHITE)

    def _look(self, since: float) -> float:
        moments, signal = self._signal(self._rays.cut(since))
        self._returned = corners(self._times(moments), signal)
        self._plan()
        return self._rays.neighbours.gap

    def _plan(self) -> None:
        now, (known, returned) = self._clock.now, self._returned
        self._peak = self.peak
        before = np.interp(now, *self._foreseen)
        times = np.append(now, known[known > now])
        signal = self._strength * np.interp(times, known, returned)
        self._foreseen = times, signal
        self._trace.extend(np.append(now, times), np.append(before, signal))
        self._announce(self._crossings(times, signal))

    def _crossings(self, times: Array, signal: Array) -> Iterator[tuple[float, int]]:
        bands = self._levels.searchsorted(signal, "right")
        yield float(times[0]), int(bands[0])
        for index in np.flatnonzero(np.diff(bands)).tolist():
            old, new = bands[index : index + 2].tolist()
            way = 1 if new > old else -1
            for band in range(old + way, new + way, way):
                share = (self._levels[min(band, band - way)] - signal[index]) / (signal[index + 1] - signal[index])
                yield float(times[index] + share * (times[index + 1] - times[index])), band
