import numpy as np

from lineside.devices.base.envelopes import envelope_of
from lineside.devices.base.part import Part
from lineside.physics.magnetics.fields import Block, FieldSource
from lineside.world.core.arrays import Array
from lineside.world.core.pose import AXES, Axis, vector
from lineside.world.core.units import Length, PerKelvin, Remanence, Temperature
from lineside.world.results.appearance import Envelope, Form, Shape, Strength
from lineside.world.schema.settings import Settings, setting

_RATED_AT = 293.15
_RODS: dict[Axis, Form] = {"along": "rod-x", "across": "rod-y", "upright": "rod-z"}


class MagnetSettings(Settings):
    """The settings of the `magnet` part."""

    length: Length = setting("90 mm", "Along the track", "assumed", gt=0)
    width: Length = setting("40 mm", "Across the track", "assumed", gt=0)
    thickness: Length = setting("25 mm", "Down from its top face", "assumed", gt=0)
    diameter: Length | None = setting(None, "Makes it a disc, with its thickness along its axis", gt=0)
    axis: Axis = setting("across", "Its north pole points ahead, to the left or up")
    remanence: Remanence = setting(
        "0.21 T", "At 20 °C, or a grade such as N42; negative swaps the poles", "published", ge=-2, le=2
    )
    temperature: Temperature = setting("20 °C", "Of the magnet", gt=0)
    temperature_coefficient: PerKelvin = setting("-0.2 %/K", "Of the remanence; ferrite's", "published")
    packs: int = setting(1, "Side by side along its length, for drawing only", ge=1, le=20)
    tablets: int = setting(1, "Stacked along its axis in each pack, for drawing only", ge=1, le=20)

    def check(self) -> None:
        for side in ("length", "width"):
            if self.diameter and side in self.model_fields_set:
                raise self.refuse(side, f"a disc has no {side}", "Give diameter, or else length and width.")


class Magnet(Part[MagnetSettings]):
    """A block or disc of permanent magnet, mounted by the middle of its top face. It is magnetised uniformly, so
    tablets that touch have the same field as one block."""

    kind = "magnet"
    event_driven = True
    settings_model = MagnetSettings
    mounted = "anywhere"
    faults = {"weak": "It has lost half its strength", "missing": "It has no field"}

    def build(self) -> None:
        settings = self.settings
        above_rated = settings.temperature - _RATED_AT
        self._strength = settings.remanence * max(1 + settings.temperature_coefficient * above_rated, 0.0)
        self._trace = self.site.traces.new(f"{self.name}.polarisation", "T")
        self._trace.jump_to(0.0, self._strength)
        pole = AXES[settings.axis]
        diameter = settings.diameter
        self._size = settings.length, settings.width, settings.thickness
        if diameter:
            self._size = vector([settings.thickness if along else diameter for along in pole])
        block = Block(centre=(0.0, 0.0, -self._size[2] / 2), size=self._size, direction=pole)
        self._source = FieldSource(
            part=self.name,
            mount=self.mount,
            blocks=[block],
            polarisation=self._polarisation,
            strongest=abs(self._strength),
            strength=Strength(self.node("polarisation")),
            discs=bool(diameter),
        )
        self.site.field_sources.append(self._source)

    def _polarisation(self, times: Array) -> Array:
        return np.full(len(times), self._strength)

    def fail(self, mode: str) -> None:
        self._strength *= 0.5 if mode == "weak" else 0.0
        self._trace.jump_to(self.site.clock.now, self._strength)
        self._source.announce()

    def envelope(self) -> Envelope | None:
        assert self.fitting
        return envelope_of([self._source], self.fitting, self.site, self._size[2])

    def shapes(self) -> list[Shape]:
        """Tablets, with the north end red and the south end blue."""
        settings = self.settings
        size = np.array(self._size)
        form: Form = _RODS[settings.axis] if settings.diameter else "box"
        pole = np.array(AXES[settings.axis])
        beside = np.array(AXES["across" if settings.axis == "along" else "along"])
        slices = max(settings.tablets, 2)
        piece = size / (1 + pole * (slices - 1) + beside * (settings.packs - 1))
        greys = [("#4b4d55", "#686b75")[index % 2] for index in range(slices - 2)]
        colours = ["#3f6fd8", *greys, "#d8443a"]
        if settings.remanence < 0:
            colours.reverse()
        shapes = []
        for pack in range(settings.packs):
            for index, colour in enumerate(colours):
                from_middle = pole * (index - (slices - 1) / 2) + beside * (pack - (settings.packs - 1) / 2)
                centre = piece * from_middle - (0, 0, size[2] / 2)
                shapes.append(Shape(form, size=vector(piece), at=vector(centre), colour=colour))
        return shapes
