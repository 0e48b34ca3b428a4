from lineside.devices.electrical.relay import Relay, RelaySettings
from lineside.world.core.units import Time
from lineside.world.schema.settings import setting


class TimedRelaySettings(RelaySettings):
    """The settings of the `timed-relay` part."""

    on_delay: Time = setting("0 s", "How long the coil must be fed before it picks up", ge=0)
    off_delay: Time = setting("0 s", "How long it holds once the feed is gone", ge=0)


class TimedRelay(Relay[TimedRelaySettings]):
    """A relay that is slow to pick up or to drop. Each delay starts afresh if it is interrupted."""

    kind = "timed-relay"
    event_driven = True
    settings_model = TimedRelaySettings

    def travel_times(self) -> tuple[float, float]:
        settings = self.settings
        return settings.operate_time + settings.on_delay, settings.release_time + settings.off_delay
