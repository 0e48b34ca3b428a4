"""Settings shared by every part whose contacts can chatter."""

from typing import Any

from lineside.world.core.units import Time
from lineside.world.schema.settings import Settings, setting


class BounceSettings(Settings):
    """The settings of contact bounce."""

    bounces: int = setting(0, "How many times a contact springs open again as it closes", ge=0, le=100)
    bounce_time: Time = setting("0.5 ms", "How long that goes on", "assumed", gt=0)

    def bounce(self) -> dict[str, Any]:
        """Returns them as keyword arguments for a `Contact`."""
        return {"bounces": self.bounces, "bounce_time": self.bounce_time}
