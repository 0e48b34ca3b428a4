from collections.abc import Callable

from lineside.devices.base.part import MeteredPart
from lineside.signalling.circuits.elements import Branch, Threshold
from lineside.world.core.units import Power, Voltage
from lineside.world.results.appearance import Shape, Status
from lineside.world.schema.settings import Colour, Settings, setting

_LIT, _DARK = 0.55, 0.45
"""Fractions of the rated current."""


class LampSettings(Settings):
    """The settings of the `lamp` part."""

    voltage: Voltage = setting("24 V", "Rated", "assumed", gt=0)
    power: Power = setting("3 W", "Rated", "assumed", gt=0)
    colour: Colour = setting("#ffd24a", "Of its light")


class Lamp(MeteredPart[LampSettings]):
    """Counts as lit from about half its rated current. Its resistance is always the hot one."""

    kind = "lamp"
    stands_aside = True
    event_driven = True
    glyph = "lamp"
    settings_model = LampSettings
    events = ("lit", "dark")
    state_events = (("dark", "lit"),)

    def build(self) -> None:
        self.housed = False
        """Whether another part draws it."""
        self.listeners: list[Callable[[], object]] = []
        self.lit = False
        rated = self.settings.power / self.settings.voltage
        self.wire(
            self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), self.settings.voltage / rated))
        )
        self._glow = self.site.traces.new(f"{self.name}.lit")
        self._glow.jump_to(0.0, False)
        self.branch.thresholds.append(Threshold(on=_LIT * rated, off=_DARK * rated, changed=self._changed))

    def _changed(self, lit: bool) -> None:
        self._glow.jump_to(self.site.clock.now, lit)
        self.report("lit" if lit else "dark")
        self.lit = lit
        for listener in self.listeners:
            listener()

    def status(self) -> Status:
        return Status(self.node("lit"), off="dark", on="lit", colour=self.settings.colour, in_cab=True)

    def shapes(self) -> list[Shape]:
        if self.mount.on_train or self.housed:
            return []
        size = 0.22 / self.site.network.scale
        return [
            Shape("rod-x", size=(size / 2, size * 1.3, size * 1.3), at=(size / 4, 0, 0), colour="#1c1d20"),
            Shape(
                "ball",
                size=(size / 2, size, size),
                at=(0, 0, 0),
                colour="#3a3a38",
                glow=self.node("lit"),
                glow_colour=self.settings.colour,
            ),
        ]
