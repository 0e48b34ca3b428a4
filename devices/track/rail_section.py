import math
from functools import partial

from lineside.devices.base.part import WiredPart
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.span import Span
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.world.core.units import Length, Resistance
from lineside.world.results.appearance import Shape, Status
from lineside.world.schema.settings import REQUIRED, Settings, setting


class RailSectionSettings(Settings):
    """The settings of the `rail-section` part."""

    length: Length = setting(REQUIRED, "From its position on, the way that it faces", gt=0)
    shunt: Resistance = setting("0.1 ohm", "From rail to rail through a train", "assumed", gt=0)


class RailSection(WiredPart[RailSectionSettings]):
    """The two insulated rails of a track circuit, a and b. Any wheelset that stands on them joins them."""

    kind = "rail-section"
    glyph = "contact"
    settings_model = RailSectionSettings
    mounted = "track"
    events = ("occupied", "vacated")
    state_events = (("vacated", "occupied"),)
    faults = {"open": "Rust keeps wheels from joining the rails", "short": "The rails are always joined"}

    def build(self) -> None:
        self._span = Span(self.place, self.settings.length, self.settings.where("length"))
        self._axles = self.contact("", "a", "b", changed=lambda on: self.report("occupied" if on else "vacated"))
        self._axles.branch.resistance = self.settings.shunt
        self.wire(self._axles.branch)
        self._standing: set[Wheelset] = set()

    def after_wiring(self) -> None:
        self._cars = [car for train in self.site.trains.values() for car in train.cars]
        for car in self._cars:
            for wheelset in car.wheelsets:
                self._touch(wheelset, self._span.touch(wheelset.place).on)

    def sensors(self) -> list[Sensor]:
        return [self._sense]

    def _sense(self, start: float, end: float) -> float:
        nearest = math.inf
        for car in self._cars:
            for wheelset in car.wheelsets:
                touch = self._span.touch(wheelset.place)
                nearest = min(nearest, touch.from_edge)
                on = car.on_rails and touch.on
                if on != (wheelset in self._standing):
                    self.site.clock.at(touch.time(end, car.speed), partial(self._touch, wheelset, on))
        return nearest

    def _touch(self, wheelset: Wheelset, on: bool) -> None:
        if on:
            self._standing.add(wheelset)
        else:
            self._standing.discard(wheelset)
        self._axles.set(bool(self._standing))

    def initial_states(self) -> list[str]:
        return ["occupied" if self._axles.closed else "vacated"]

    def status(self) -> Status:
        return Status(self.node("closed"), off="clear", on="occupied")

    def shapes(self) -> list[Shape]:
        """The insulated joints at its start."""
        gauge = self.place.track.gauge
        unit = 1 / self.site.network.scale
        size = 0.5 * unit, 0.1 * unit, 0.07 * unit
        return [
            Shape("box", size=size, at=(0, side * (gauge / 2 + 0.036 * unit), -0.09 * unit), colour="#e0b020")
            for side in (1, -1)
        ]
