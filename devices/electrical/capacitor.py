from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits import elements
from lineside.world.core.units import Capacitance, Resistance
from lineside.world.schema.settings import REQUIRED, Settings, setting


class CapacitorSettings(Settings):
    """The settings of the `capacitor` part."""

    capacitance: Capacitance = setting(REQUIRED, "Such as 100 uF", ge=1e-12)
    resistance: Resistance = setting("0.1 ohm", "In series", "assumed", gt=0)


class Capacitor(MeteredPart[CapacitorSettings]):
    """A capacitor that does not leak."""

    kind = "capacitor"
    event_driven = True
    glyph = "capacitor"
    settings_model = CapacitorSettings

    def build(self) -> None:
        settings = self.settings
        plates = elements.Capacitance(
            self.name, self.node("a"), self.node("b"), settings.resistance, capacitance=settings.capacitance
        )
        self.wire(self.site.circuit.add(plates))
