"""Makes the sensors of light and touch, and keeps the lamps that they share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from lineside.physics.sensing.feeler import Feeler
from lineside.physics.sensing.light import LightSource, LightWatch
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.ray_patterns import Window
from lineside.physics.sensing.reflection import ReflectionWatch
from lineside.physics.sensing.sensors import Sensor, Sensors
from lineside.physics.sensing.swept_watch import SweptWatch
from lineside.physics.solids.inventory import Inventory
from lineside.physics.solids.solid import Solid
from lineside.world.core.clock import Clock
from lineside.world.results.appearance import Shape
from lineside.world.results.traces import Trace
from lineside.world.track.network import Place

_HORIZON = 100.0
"""Metres at full size, within which a solid hides the room's light."""


class Senses:
    """A part makes its sensors as it is built. They see nothing until `introduce` is called for that part.

    `track` gives the track's own solids at a mount.
    """

    def __init__(
        self,
        clock: Clock,
        sensors: Sensors,
        solids: Inventory,
        track: Callable[[Mount, Place | None], list[Solid]],
        scale: float,
    ) -> None:
        self._clock = clock
        self._sensors = sensors
        self._solids = solids
        self._track = track
        self._scale = scale
        self._lamps: list[LightSource] = []
        self._watches: list[SweptWatch[Any]] = []
        self._introductions: dict[str, list[Callable[[], object]]] = {}

    def add_lamp(self, lamp: LightSource) -> None:
        """Lets a lamp shine on every other part's cells."""
        self._lamps.append(lamp)

    def lamps_passing(self, mount: Mount) -> list[str]:
        """The parts with a lamp that does not ride with a mount."""
        return [lamp.part for lamp in self._lamps if not lamp.window.mount.rides_with(mount)]

    def light(
        self,
        part: str,
        place: Place | None,
        window: Window,
        trace: Trace,
        view: float,
        faintest: float,
        changed: Callable[[float], object],
    ) -> LightWatch:
        """A sensor of the light on a cell."""
        watch = LightWatch(
            self._clock,
            self._sensors,
            trace,
            window,
            view=view,
            faintest=faintest,
            horizon=_HORIZON / self._scale,
            changed=changed,
        )

        def meet() -> None:
            watch.meet(self._seen_by(part, window.mount, place), [lamp for lamp in self._lamps if lamp.part != part])

        self._add(part, watch, meet)
        return watch

    def reflection(
        self,
        part: str,
        place: Place | None,
        window: Window,
        trace: Trace,
        spread: float,
        reach: float,
        response: Callable[[float], float],
        levels: Sequence[float],
        entered: Callable[[int], object],
    ) -> ReflectionWatch:
        """A sensor of a part's own light, as it is reflected."""
        watch = ReflectionWatch(
            self._clock,
            self._sensors,
            trace,
            window,
            spread=spread,
            reach=reach,
            response=response,
            levels=levels,
            entered=entered,
        )
        self._add(part, watch, lambda: watch.meet(self._seen_by(part, window.mount, place)))
        return watch

    def touch(self, part: str, mount: Mount, shape: Shape, changed: Callable[[bool], object]) -> Feeler:
        """A sensor of the cars and the other parts that come within a shape."""
        watch = Feeler(self._clock, self._sensors, mount, shape, changed)
        self._add(part, watch, lambda: watch.meet(self._solids.besides(part)))
        return watch

    def _add(self, part: str, watch: SweptWatch[Any], meet: Callable[[], object]) -> None:
        self._introductions.setdefault(part, []).extend((meet, partial(self._watches.append, watch)))

    def _seen_by(self, part: str, mount: Mount, place: Place | None) -> list[Solid]:
        return [*self._solids.besides(part), *self._track(mount, place)]

    def introduce(self, part: str) -> None:
        """Shows a part's sensors all the solids and lamps. Call it once every part has its shape."""
        for step in self._introductions.pop(part, []):
            step()

    def wake_when(self, sensor: Sensor, stirred: Callable[[], bool]) -> None:
        """Wakes a sensor in any step in which a mechanism has `stirred`, however far off the trains are."""
        self._sensors.alarms[sensor] = stirred

    def look_again(self) -> None:
        """Senses the rest of the step afresh, because a mechanism has set off in the middle of it."""
        for watch in self._watches:
            watch.look_again()
