from lineside.devices.base.part import Command
from lineside.devices.base.rating import RATING_EVENTS
from lineside.devices.electrical.switch import HandContact, HandContactSettings
from lineside.world.core.clock import Timer
from lineside.world.core.units import TIME


class Button(HandContact[HandContactSettings]):
    """A push button: joins com to no while it is pressed, and com to nc otherwise."""

    kind = "button"
    event_driven = True
    glyph = "button"
    settings_model = HandContactSettings
    events = ("pressed", "released", "unsealed", *RATING_EVENTS)
    state_events = (("released", "pressed"), ("unsealed",))
    commands = {"press": Command("Holds it down for a time, 0.5 s unless given", TIME, 0.5)}

    def build(self) -> None:
        super().build()
        self._release_timer = Timer()

    def obey(self, command: str, value: float) -> None:
        self._release_timer.cancel()
        self.throw(True)
        self._release_timer = self.site.clock.after(value, lambda: self.throw(False))
