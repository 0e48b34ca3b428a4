from collections.abc import Mapping

from lineside.devices.base.part import Actor, Part
from lineside.devices.electrical.lamp import Lamp
from lineside.devices.track.signal import colour_light
from lineside.physics.vehicle.driver import StopMark
from lineside.world.results.appearance import Shape, Status, shrunk
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting


class SignalHeadSettings(Settings):
    """The settings of the `signal-head` part."""

    green: Words = setting(REQUIRED, "The lamp behind its green lens")
    red: Words = setting(REQUIRED, "The lamp behind its red lens")


class SignalHead(Part[SignalHeadSettings]):
    """A signal made of two lamps that are wired by themselves. It is clear while the green one alone is lit."""

    kind = "signal-head"
    settings_model = SignalHeadSettings
    mounted = "track"
    events = ("danger", "clear")
    state_events = (("danger", "clear"),)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._lamps = [self.neighbour(name, Lamp, actors) for name in (self.settings.green, self.settings.red)]
        self._clear: bool | None = None
        self._trace = self.site.traces.new(self.node("clear"))
        for lamp in self._lamps:
            lamp.housed = True
            # Put off until the other lamp has changed too, so that a changeover is one event.
            lamp.listeners.append(lambda: self.site.clock.after(0.0, self._update_aspect))
        self.site.stop_marks.add(StopMark(self.place, lambda: not self._clear))

    def at_start(self) -> None:
        self._update_aspect()

    def _update_aspect(self) -> None:
        green, red = self._lamps
        clear = green.lit and not red.lit
        if clear != self._clear:
            self._clear = clear
            self._trace.jump_to(self.site.clock.now, clear)
            self.report("clear" if clear else "danger")

    def status(self) -> Status:
        return Status(self.node("clear"), off="red", on="green", colour="#3ddc84")

    def shapes(self) -> list[Shape]:
        green, red = (lamp.node("lit") for lamp in self._lamps)
        return shrunk(colour_light(green, red), self.site.network.scale)
