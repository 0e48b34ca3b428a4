import numpy as np

from lineside.devices.base.envelopes import envelope_of
from lineside.devices.base.part import Part
from lineside.physics.magnetics.fields import Block, FieldSource
from lineside.world.core.arrays import Array
from lineside.world.core.grades import GRADES, Grade, grade_in
from lineside.world.core.pose import AXES, Axis, vector
from lineside.world.core.units import Length, PerKelvin, Remanence, Temperature, format_quantity
from lineside.world.results.appearance import Envelope, Form, Shape, Strength
from lineside.world.schema.settings import Settings, setting

_RATED_AT = 293.15
_FERRITE = GRADES["Y30"]
_STRONGEST_FERRITE = 0.5
"""Tesla."""
_RODS: dict[Axis, Form] = {"along": "rod-x", "across": "rod-y", "upright": "rod-z"}


class MagnetSettings(Settings):
    """The settings of the `magnet` part."""

    length: Length = setting("90 mm", "Along the track", "assumed", gt=0)
    width: Length = setting("40 mm", "Across the track", "assumed", gt=0)
    thickness: Length = setting("25 mm", "Down from its top face", "assumed", gt=0)
    diameter: Length | None = setting(None, "Makes it a disc, with its thickness along its axis", gt=0)
    axis: Axis = setting("across", "Its north pole points ahead, to the left or up")
    remanence: Remanence = setting(
        "0.21 T", "At 20 °C, or a grade such as N42 or N38SH; a minus sign swaps the poles", "published", ge=-2, le=2
    )
    temperature: Temperature = setting("20 °C", "Of the magnet", gt=0)
    temperature_coefficient: PerKelvin | None = setting(
        None, "Of the remanence; if left out, its grade's, or with no grade ferrite's -0.2 %/K", "published"
    )
    packs: int = setting(1, "Side by side along its length, for drawing only", ge=1, le=20)
    tablets: int = setting(1, "Stacked along its axis in each pack, for drawing only", ge=1, le=20)

    def check(self) -> None:
        for side in ("length", "width"):
            if self.diameter and side in self.model_fields_set:
                raise self.refuse(side, f"a disc has no {side}", "Give diameter, or else length and width.")

    @property
    def grade(self) -> Grade | None:
        """The grade that `remanence` names, if it does."""
        return grade_in(self.written().get("remanence", ""))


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
        coefficient = settings.temperature_coefficient
        if coefficient is None:
            coefficient = (settings.grade or _FERRITE).temperature_coefficient
        self._strength = settings.remanence * max(1 + coefficient * above_rated, 0.0)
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

    def warnings(self) -> list[str]:
        return [*self._size_warnings(), *self._heat_warnings()]

    def _size_warnings(self) -> list[str]:
        """The default sizes are those of one large block, and suit no other."""
        settings = self.settings
        sizes = ("diameter", "thickness") if settings.diameter else ("length", "width", "thickness")
        given = [size for size in sizes if size in settings.model_fields_set]
        missing = [size for size in sizes if size not in given]
        if not given or not missing:
            return []
        taken = " and ".join(f"a {size} of {format_quantity(getattr(settings, size), 'm')}" for size in missing)
        return [f"is given only its {' and '.join(given)}, and so has {taken}: give its {' and '.join(missing)} too"]

    def _heat_warnings(self) -> list[str]:
        settings, grade = self.settings, self.settings.grade
        if grade and settings.temperature > grade.hottest + 273.15 + 1e-6:
            return [f"is above the {grade.hottest:g} °C that {grade.name} bears; its lasting loss is not modelled"]
        takes_ferrites = not grade and settings.temperature_coefficient is None
        matters = abs(settings.temperature - _RATED_AT) > 1
        if takes_ferrites and matters and abs(settings.remanence) > _STRONGEST_FERRITE:
            return ["is too strong for ferrite, but changes with heat as that does: give its grade as its remanence"]
        return []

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
