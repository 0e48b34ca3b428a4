from lineside.devices.base.winding import WindingSettings, WoundPart
from lineside.signalling.circuits.elements import Winding
from lineside.world.core.units import Resistance
from lineside.world.schema.settings import setting


class CoilSettings(WindingSettings):
    """The settings of the `coil` part."""

    loss_resistance: Resistance | None = setting(
        None, "Across the inductance, for the core's losses; if left out, 100 times the winding's", gt=0, le=1e9
    )


class Coil(WoundPart[CoilSettings]):
    """A winding: resistance and a constant inductance."""

    kind = "coil"
    event_driven = True
    settings_model = CoilSettings

    def build(self) -> None:
        super().build()
        assert isinstance(self.branch, Winding)
        self.branch.stated_loss = self.settings.loss_resistance
