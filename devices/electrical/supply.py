from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import VoltageSource
from lineside.world.core.units import Resistance, Voltage
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting


class SupplySettings(Settings):
    """The settings of the `supply` part."""

    voltage: Voltage = setting("24 V", "With no load", "assumed")
    resistance: Resistance = setting("0.05 ohm", "Internal", "assumed", ge=0)
    alternating: bool = setting(
        False, "A mains sine wave with this root mean square; its circuit is averaged over a cycle"
    )


class Supply(MeteredPart[SupplySettings]):
    """A battery, a smoothed rectifier or a transformer. It has no fuse and never runs down."""

    kind = "supply"
    glyph = "supply"
    settings_model = SupplySettings
    terminals = ("plus", "minus")
    measures = {"current": Measure("A", "Delivered, as the run ends")}

    def build(self) -> None:
        source = VoltageSource(
            self.name,
            self.node("plus"),
            self.node("minus"),
            self.settings.resistance,
            voltage=self.settings.voltage,
            alternating=self.settings.alternating,
        )
        self.wire(self.site.circuit.add(source))

    def readings(self) -> dict[str, Reading]:
        return self.reading("current", -self.current)
