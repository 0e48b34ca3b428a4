from collections.abc import Mapping

from lineside.devices.base.part import Actor, Part
from lineside.devices.electrical.lamp import Lamp
from lineside.devices.track.signal import colour_light
from lineside.world.core.clock import Timer
from lineside.world.results.appearance import Shape, Status, shrunk
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting
from lineside.world.track.stop_marks import StopMark

_LONGEST_CHANGEOVER = 0.05
"""Seconds. Both lamps are out while a contact travels from one to the other, and that is no event."""


class SignalHeadSettings(Settings):
    """The settings of the `signal-head` part."""

    green: Words = setting(REQUIRED, "The lamp behind its green lens")
    red: Words = setting(REQUIRED, "The lamp behind its red lens")


class SignalHead(Part[SignalHeadSettings]):
    """A signal made of two lamps that are wired by themselves. It is clear while the green one alone is lit, at danger
    while the red one is lit, and dark once neither has been for 50 ms. A driver stops unless it is clear."""

    kind = "signal-head"
    stands_aside = True
    event_driven = True
    settings_model = SignalHeadSettings
    mounted = "track"
    events = ("danger", "clear", "dark")
    state_events = (("danger", "clear", "dark"),)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._lamps = [self.neighbour(name, Lamp, actors) for name in (self.settings.green, self.settings.red)]
        self._aspect: str | None = None
        self._reported: str | None = None
        self._going_dark: Timer | None = None
        self._went_out = 0.0
        self._trace = self.site.traces.new(self.node("clear"))
        for lamp in self._lamps:
            lamp.housed = True
            # Put off until the other lamp has changed too, so that a changeover is one event.
            lamp.listeners.append(lambda: self.site.clock.after(0.0, self._update_aspect))
        self.site.stop_marks.add(StopMark(self.place, lambda: self._aspect != "clear"))

    def at_start(self) -> None:
        self._update_aspect()

    def _lit_aspect(self) -> str:
        green, red = self._lamps
        if red.lit:
            return "danger"
        return "clear" if green.lit else "dark"

    def _update_aspect(self) -> None:
        aspect, now = self._lit_aspect(), self.site.clock.now
        if aspect == self._aspect:
            return
        changing_over = self._aspect == "dark" and self._reported != "dark"
        self._aspect = aspect
        self._trace.jump_to(now, aspect == "clear")
        if self._going_dark:
            self._going_dark.cancel()
        if aspect == "dark":
            # However short the gap, it shows neither colour.
            self.site.states.leave(self.name, "danger", now)
            self.site.states.leave(self.name, "clear", now)
            self._went_out = now
            self._going_dark = self.site.clock.after(_LONGEST_CHANGEOVER, self._stay_dark)
        else:
            self.site.states.enter(self.name, aspect, now)
            # A change to danger dates from the loss of the green, as it does for the driver.
            self._report_change(aspect, self._went_out if changing_over and aspect == "danger" else now)

    def _stay_dark(self) -> None:
        self.site.states.enter(self.name, "dark", self._went_out)
        self._report_change("dark", self.site.clock.now)

    def _report_change(self, aspect: str, time: float) -> None:
        if aspect != self._reported:
            self._reported = aspect
            self.site.report(self.name, aspect, time=time)

    def status(self) -> Status:
        return Status(self.node("clear"), off="stop", on="green", colour="#3ddc84")

    def shapes(self) -> list[Shape]:
        green, red = (lamp.node("lit") for lamp in self._lamps)
        return shrunk(colour_light(green, red), self.site.network.scale)
