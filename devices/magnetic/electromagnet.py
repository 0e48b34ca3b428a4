import numpy as np

from lineside.devices.base.envelopes import envelope_of
from lineside.devices.base.part import MeteredPart
from lineside.physics.engine import Box
from lineside.physics.magnetics.fields import MU_0, Block, FieldSource, demagnetising_factor
from lineside.signalling.circuits.elements import Winding
from lineside.world.core.arrays import Array
from lineside.world.core.units import Current, FluxDensity, Length, Ratio, Voltage
from lineside.world.results.appearance import Envelope, Shape, Status, Strength
from lineside.world.schema.settings import Settings, setting

_OVERLOAD = 3.0
"""In rated currents. Used only to bound how far the field can matter."""


class ElectromagnetSettings(Settings):
    current: Current = setting("1.6 A", "What it is adjusted to draw at its voltage", "patent", ge=0, le=100)
    voltage: Voltage = setting("24 V", "Of the supply that it is adjusted for", "assumed", gt=0)
    turns: int = setting(800, "Of the winding; negative winds it the other way", "assumed")
    length: Length = setting("200 mm", "Of the iron, along the track", "assumed", gt=0)
    width: Length = setting("80 mm", "Of the iron, from pole to pole, across the track", "assumed", gt=0)
    iron_thickness: Length = setting("3 mm", "Of the core plate and the pole strips", "patent", gt=0)
    strip_height: Length = setting("12 mm", "Of the pole strips above the core plate", "assumed", gt=0)
    permeability: Ratio = setting("1000", "Of the iron, relative", "assumed", ge=1)
    saturation: FluxDensity = setting("1.6 T", "Of the iron", "assumed", gt=0)

    def check(self) -> None:
        if self.width <= 2 * self.iron_thickness:
            raise self.refuse_clash("width", "iron_thickness", "leaves no room for the winding", "Widen it.")


class Electromagnet(MeteredPart[ElectromagnetSettings]):
    """A winding on a flat iron core, with a strip turned up at each pole; mounted by the middle of the strips'
    top. Current from a to b puts its north pole on the left.

    The iron is three uniformly magnetised blocks that carry one flux: down one strip, along the core and up
    the other. The core's demagnetising factor sets that flux, up to saturation. There is no remanence."""

    kind = "electromagnet"
    glyph = "coil"
    settings_model = ElectromagnetSettings
    mounted = "anywhere"

    def build(self) -> None:
        settings = self.settings
        length, width, iron, strip = (settings.length, settings.width, settings.iron_thickness, settings.strip_height)
        core = Block((0.0, 0.0, -strip - iron / 2), (length, width, iron), (0.0, 1.0, 0.0))
        strips = [
            Block((0.0, side * (width - iron) / 2, -strip / 2), (length, iron, strip), (0.0, 0.0, side))
            for side in (1.0, -1.0)
        ]
        # Outside itself, a winding has the field of a block the size of its mean turn.
        turns = Block(core.centre, (length, width - 2 * iron, iron + strip), core.direction)
        self._air_per_ampere = MU_0 * settings.turns / turns.size[1]
        susceptibility = settings.permeability - 1
        gain = susceptibility / (1 + demagnetising_factor(core.size) * susceptibility)
        self._iron_per_ampere = MU_0 * settings.turns / width * gain

        flux_per_ampere = length * (self._iron_per_ampere * iron + self._air_per_ampere * turns.size[2])
        winding = Winding(
            self.name,
            self.node("a"),
            self.node("b"),
            settings.voltage / (settings.current or 1.0),
            closed=settings.current > 0,
            inductance=max(settings.turns * flux_per_ampere, 1e-6),
        )
        self.wire(self.site.circuit.add(winding))
        most = _OVERLOAD * settings.current
        current = self.node("current")
        self._iron_blocks, self._turns = [core, *strips], turns
        self._sources = [
            FieldSource(self.name, self.mount, blocks, law, abs(strength.gain * most), strength, self._steady_from)
            for blocks, law, strength in (
                (self._iron_blocks, self._iron, Strength(current, self._iron_per_ampere, settings.saturation)),
                ([turns], self._air, Strength(current, self._air_per_ampere)),
            )
        ]
        self.site.field_sources += self._sources

    def after_wiring(self) -> None:
        self._island = self.site.circuit.island(self.branch)
        self._island.listeners += [source.announce for source in self._sources]

    def _steady_from(self, time: float) -> bool:
        return self._island.steady_from(time)

    def _air(self, times: Array) -> Array:
        return self._air_per_ampere * self._island.currents(self.branch, times)

    def _iron(self, times: Array) -> Array:
        limit = self.settings.saturation
        return np.minimum(np.maximum(self._iron_per_ampere * self._island.currents(self.branch, times), -limit), limit)

    def status(self) -> Status:
        return Status(self.node("current"), "off", "on, {}")

    def envelope(self) -> Envelope | None:
        assert self.fitting
        return envelope_of(self._sources, self.fitting, self.site, self.settings.strip_height)

    def boxes(self) -> list[Box]:
        box = self.settings
        depth = box.strip_height + box.iron_thickness
        return [Box((box.length, box.width, depth), (0.0, 0.0, -depth / 2))]

    def shapes(self) -> list[Shape]:
        (x, y, z), (length, width, depth) = self._turns.centre, self._turns.size
        loops = [
            Shape(
                "box",
                (length + depth / 2, width / 10, depth),
                (x, y + n * width / 9, z),
                "#8a4a22",
                glow=self.node("current"),
                glow_colour="#ffab4a",
            )
            for n in range(-4, 5)
        ]
        return loops + [Shape("box", block.size, block.centre, "#70757e") for block in self._iron_blocks]
