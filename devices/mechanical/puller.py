from collections.abc import Mapping

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.world.core.units import Force
from lineside.world.schema.settings import REQUIRED, Words, setting


class PullerSettings(SolenoidSettings):
    """The settings of the `puller` part."""

    pulls: Words = setting(REQUIRED, "The disc or latch that it works")
    force: Force = setting("250 N", "Over its whole travel", "assumed", gt=0)


class Puller(Solenoid[PullerSettings]):
    """An electric drive in place of a wire: it pulls with a steady force while its coil is fed."""

    kind = "puller"
    event_driven = True
    settings_model = PullerSettings
    events = ("pulling", "slack")
    state_events = (("slack", "pulling"),)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._part = self.neighbour(self.settings.pulls, LinkedPart, actors)

    def moved(self, up: bool) -> None:
        self.site.linkage.add_pull(self._part.attachment.slider, self.settings.force if up else -self.settings.force)
        self.report("pulling" if up else "slack")
