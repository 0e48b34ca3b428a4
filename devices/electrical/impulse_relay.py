from lineside.devices.base.rating import RATING_EVENTS
from lineside.devices.electrical.relay import Relay, RelaySettings
from lineside.world.results.appearance import Status
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting


class ImpulseRelaySettings(RelaySettings):
    """The settings of the `impulse-relay` part."""

    held: bool = setting(False, "Starts set, with each com joined to its no")


class ImpulseRelay(Relay[ImpulseRelaySettings]):
    """A relay with a ratchet: each pulse changes its contacts over, and they stay so."""

    kind = "impulse-relay"
    event_driven = True
    settings_model = ImpulseRelaySettings
    events = ("set", "reset", *RATING_EVENTS)
    state_events = (("reset", "set"),)
    measures = {**Relay.measures, "working_current": Measure("A", "In the winding, as it first changed over")}

    def build(self) -> None:
        self._is_set = False
        self._working_current: float | None = None
        self._state = self.site.traces.new(self.node("set"))
        self._state.jump_to(0.0, False)
        super().build()

    def hold(self) -> None:
        self._change_over()

    def moved(self, up: bool) -> None:
        if up and self.site.circuit.running:
            self._working_current = self._working_current or abs(self.current)
            self._change_over()

    def back_closed(self, closed: bool) -> None:
        """The ratchet works the contacts, not the armature."""

    def _change_over(self) -> None:
        self._is_set = not self._is_set
        self.set_side("no", self._is_set)
        self.set_side("nc", not self._is_set)
        self._state.jump_to(self.site.clock.now, self._is_set)
        self.report("set" if self._is_set else "reset")

    def readings(self) -> dict[str, Reading]:
        readings = super().readings()
        if self._working_current:
            readings |= self.reading("working_current", self._working_current, needs=self.settings.pick_up)
        return readings

    def status(self) -> Status:
        return Status(self.node("set"), off="reset", on="set")
