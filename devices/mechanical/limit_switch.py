from collections.abc import Mapping

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.world.core.units import Length
from lineside.world.results.appearance import Status
from lineside.world.schema.settings import REQUIRED, Words, setting


class LimitSwitchSettings(RatingSettings):
    """The settings of the `limit-switch` part."""

    worked_by: Words = setting(REQUIRED, "A pedal, latch or disc")
    travel: Length = setting("8 mm", "It closes past this, and opens again a tenth short of it", "assumed", gt=0)


class LimitSwitch(WiredPart[LimitSwitchSettings], RatedPart[LimitSwitchSettings]):
    """A contact that a moving part closes."""

    kind = "limit-switch"
    event_driven = True
    glyph = "contact"
    settings_model = LimitSwitchSettings
    events = ("closed", "opened", *RATING_EVENTS)
    state_events = (("opened", "closed"),)

    def build(self) -> None:
        self._contact = self.contact("", "a", "b", changed=lambda on: self.report("closed" if on else "opened"))
        self.wire(self._contact.branch)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._part = self.neighbour(self.settings.worked_by, LinkedPart, actors)

    def after_wiring(self) -> None:
        self._part.mechanism.watch(self._watch, [self._part.attachment.slider])

    def _watch(self) -> None:
        threshold = self.settings.travel
        if self._contact.closed:
            threshold *= 0.9
        self._contact.set(self._part.attachment.slider.position > threshold)

    def initial_states(self) -> list[str]:
        return ["closed" if self._contact.closed else "opened"]

    def status(self) -> Status:
        return Status(self.node("closed"), off="open", on="closed")
