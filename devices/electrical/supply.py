from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import VoltageSource
from lineside.world.core.units import Frequency, Resistance, Voltage
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting


class SupplySettings(Settings):
    """The settings of the `supply` part."""

    voltage: Voltage = setting("24 V", "With no load", "assumed")
    resistance: Resistance = setting("0.05 ohm", "Internal", "assumed", ge=0)
    alternating: bool = setting(False, "A sine wave with this root mean square, rising through zero as the run starts")
    frequency: Frequency = setting("50 Hz", "Of the sine wave, if it is alternating", ge=10, le=20e3)


class Supply(MeteredPart[SupplySettings]):
    """A battery, a smoothed rectifier or a transformer. It has no fuse and never runs down."""

    kind = "supply"
    event_driven = True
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
            frequency=self.settings.frequency if self.settings.alternating else 0.0,
        )
        self.wire(self.site.circuit.add(source))

    def readings(self) -> dict[str, Reading]:
        return self.reading("current", self.site.circuit.island(self.branch).current(self.branch, direction=-1))

    def warnings(self) -> list[str]:
        settings, island = self.settings, self.site.circuit.island(self.branch)
        given = settings.model_fields_set
        # An assembly that offers both kinds passes on both settings.
        frequency_is_meant = "frequency" in given and (settings.frequency != 50 or "alternating" not in given)
        if frequency_is_meant and not settings.alternating:
            return ["has a frequency but gives direct current: add 'alternating: true'"]
        # What concerns the whole circuit is said by its first alternating supply.
        if self.branch is not next(iter(island.supplies.sources.values()), None):
            return []
        warnings = []
        if island.unsettled_at_start:
            warnings.append(
                "never comes back into step with the other supplies of its circuit, so the run does not start from "
                "their steady state: switch them on during the run"
            )
        if names := ", ".join(sorted(island.swayed_by_core_loss)):
            warnings.append(
                f"drives a current that depends on the core loss of {names}, which is assumed to be 100 times the "
                "winding's resistance, across its inductance: a coil takes its own 'loss_resistance'"
            )
        return warnings
