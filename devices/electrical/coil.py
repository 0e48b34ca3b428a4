from typing import ClassVar, TypeVar

from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import Winding
from lineside.world.core.units import Inductance, Resistance
from lineside.world.schema.settings import Settings, setting


class CoilSettings(Settings):
    resistance: Resistance = setting("275 ohm", "Of the winding", "published", ge=1e-3)
    inductance: Inductance = setting("1.2 H", "Of the winding", "published", ge=1e-9)


S = TypeVar("S", bound=CoilSettings)


class Coil(MeteredPart[S]):
    """A winding: resistance and a constant inductance."""

    kind = "coil"
    glyph = "coil"
    settings_model: ClassVar[type[Settings]] = CoilSettings

    def build(self) -> None:
        settings = self.settings
        winding = Winding(
            self.name, self.node("a"), self.node("b"), settings.resistance, inductance=settings.inductance
        )
        self.wire(self.site.circuit.add(winding))
