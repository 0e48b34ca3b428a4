import numpy as np

from lineside.devices.base.envelopes import envelope_of
from lineside.devices.base.part import MeteredPart
from lineside.physics.magnetics.fields import MU_0, Block, FieldSource, demagnetising_factor
from lineside.signalling.circuits.elements import Winding
from lineside.world.core.arrays import Array
from lineside.world.core.units import Current, FluxDensity, Length, Ratio, Voltage
from lineside.world.results.appearance import Envelope, Shape, Status, Strength
from lineside.world.schema.settings import Settings, setting

_OVERLOAD = 3.0
"""In rated currents. Used only to bound how far the field can matter."""


class ElectromagnetSettings(Settings):
    """The settings of the `electromagnet` part."""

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
    event_driven = True
    glyph = "coil"
    settings_model = ElectromagnetSettings
    mounted = "anywhere"

    def build(self) -> None:
        settings = self.settings
        length, width = settings.length, settings.width
        iron, strip = settings.iron_thickness, settings.strip_height
        core = Block(centre=(0.0, 0.0, -strip - iron / 2), size=(length, width, iron), direction=(0.0, 1.0, 0.0))
        strips = [
            Block(
                centre=(0.0, side * (width - iron) / 2, -strip / 2),
                size=(length, iron, strip),
                direction=(0.0, 0.0, side),
            )
            for side in (1.0, -1.0)
        ]
        # Outside itself, a winding has the field of a block the size of its mean turn.
        turns = Block(centre=core.centre, size=(length, width - 2 * iron, iron + strip), direction=core.direction)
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
        most_current = _OVERLOAD * settings.current
        current_trace = self.node("current")
        self._iron_blocks = [core, *strips]
        self._turns = turns
        iron_source = FieldSource(
            part=self.name,
            mount=self.mount,
            blocks=self._iron_blocks,
            polarisation=self._iron_polarisation,
            strongest=abs(self._iron_per_ampere * most_current),
            strength=Strength(current_trace, gain=self._iron_per_ampere, limit=settings.saturation),
            steady_from=self._steady_from,
            times_between=self._times_between,
        )
        air_source = FieldSource(
            part=self.name,
            mount=self.mount,
            blocks=[turns],
            polarisation=self._air_polarisation,
            strongest=abs(self._air_per_ampere * most_current),
            strength=Strength(current_trace, gain=self._air_per_ampere),
            steady_from=self._steady_from,
            times_between=self._times_between,
        )
        self._sources = [iron_source, air_source]
        self.site.field_sources += self._sources

    def after_wiring(self) -> None:
        self._island = self.site.circuit.island(self.branch)
        self._island.listeners += [source.announce for source in self._sources]
        self._island.field_is_sensed.append(lambda: any(source.listeners for source in self._sources))

    def _times_between(self, start: float, end: float) -> Array:
        return self._island.times_between(start, end)

    def _steady_from(self, time: float) -> bool:
        return self._island.steady_from(time)

    def _air_polarisation(self, times: Array) -> Array:
        """The winding's own polarisation in teslas: J = µ0 × turns × current / the winding's width."""
        return self._air_per_ampere * self._island.currents(self.branch, times)

    def _iron_polarisation(self, times: Array) -> Array:
        """The iron's polarisation in teslas, up to saturation: J = µ0 × turns × current / width × χ / (1 + N χ).

        χ is the susceptibility, and N the core's demagnetising factor.
        """
        limit = self.settings.saturation
        return np.minimum(np.maximum(self._iron_per_ampere * self._island.currents(self.branch, times), -limit), limit)

    def status(self) -> Status:
        return Status(self.node("current"), off="off", on="on, {}")

    def envelope(self) -> Envelope | None:
        assert self.fitting
        return envelope_of(self._sources, self.fitting, self.site, self.settings.strip_height)

    def shapes(self) -> list[Shape]:
        x, y, z = self._turns.centre
        length, width, depth = self._turns.size
        loops = [
            Shape(
                "box",
                size=(length + depth / 2, width / 10, depth),
                at=(x, y + n * width / 9, z),
                colour="#8a4a22",
                glow=self.node("current"),
                glow_colour="#ffab4a",
            )
            for n in range(-4, 5)
        ]
        return loops + [Shape("box", size=block.size, at=block.centre, colour="#70757e") for block in self._iron_blocks]
