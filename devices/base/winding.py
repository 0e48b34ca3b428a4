"""The base of coils, and of every part that a coil works."""

from typing import ClassVar, TypeVar

from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import Winding
from lineside.world.core.units import Inductance, Resistance
from lineside.world.results.appearance import Glyph
from lineside.world.schema.settings import Settings, setting


class WindingSettings(Settings):
    """The settings of a winding."""

    resistance: Resistance = setting("275 ohm", "Of the winding", "published", ge=1e-3)
    inductance: Inductance = setting("1.2 H", "Of the winding", "published", ge=1e-9)


S = TypeVar("S", bound=WindingSettings)


class WoundPart(MeteredPart[S]):
    """A part whose main branch is a winding."""

    glyph: ClassVar[Glyph] = "coil"
    settings_model: ClassVar[type[Settings]] = WindingSettings

    def build(self) -> None:
        settings = self.settings
        winding = Winding(
            self.name, self.node("a"), self.node("b"), settings.resistance, inductance=settings.inductance
        )
        self.wire(self.site.circuit.add(winding))
