from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.units import Resistance
from lineside.world.schema.settings import REQUIRED, Settings, setting


class ResistorSettings(Settings):
    """The settings of the `resistor` part."""

    resistance: Resistance = setting(REQUIRED, "Such as 220 ohm or 4k7", ge=0)


class Resistor(MeteredPart[ResistorSettings]):
    """A fixed resistance."""

    kind = "resistor"
    event_driven = True
    glyph = "resistor"
    settings_model = ResistorSettings

    def build(self) -> None:
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), self.settings.resistance)))
