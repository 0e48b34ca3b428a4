from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import PnJunction
from lineside.world.core.units import Current, Ratio, Resistance
from lineside.world.schema.settings import Settings, setting


class DiodeSettings(Settings):
    """The settings of the `diode` part."""

    saturation_current: Current = setting("10 nA", "Shockley's law; a silicon rectifier", "assumed", gt=0, le=1)
    ideality: Ratio = setting("1.8", "Shockley's law", "assumed", ge=0.5, le=5)
    resistance: Resistance = setting("0.05 ohm", "In series", "assumed", ge=1e-3)


class Diode(MeteredPart[DiodeSettings]):
    """Conducts from a to b. It stores no charge and never breaks down."""

    kind = "diode"
    event_driven = True
    glyph = "diode"
    settings_model = DiodeSettings

    def build(self) -> None:
        settings = self.settings
        junction = PnJunction(
            self.name,
            self.node("a"),
            self.node("b"),
            settings.resistance,
            saturation_current=settings.saturation_current,
            ideality=settings.ideality,
        )
        self.wire(self.site.circuit.add(junction))
