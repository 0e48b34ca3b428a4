from dataclasses import replace

from lineside.assets.bows import arc, plate_under
from lineside.devices.base.part import WiredPart
from lineside.physics.engine import Box, Cylinder
from lineside.physics.mechanisms.plunger import Striker
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.units import Length, Ratio
from lineside.world.results.appearance import Appearance, Shape
from lineside.world.schema.settings import Colour, Settings, setting


class RoofBarSettings(Settings):
    """The settings of the `roof-bar` part."""

    length: Length = setting("3 m", "Overall", "assumed", gt=0)
    width: Length = setting("120 mm", "Across the track", "assumed", gt=0)
    rise: Length = setting("60 mm", "From its tips up to its flat top", "assumed", gt=0)
    ramp: Ratio = setting("20 %", "The share of its length that each curved end takes", "assumed", ge=0.02, le=0.49)
    colour: Colour = setting("#d9863b", "Of its top")

    def check(self) -> None:
        if self.rise > self.ramp * self.length:
            raise self.refuse_clash("length", "rise", "the bar's ends are too steep", "Lengthen it, or lower its rise.")


class RoofBar(WiredPart[RoofBarSettings]):
    """A bar with curved ends, mounted square to its car by the middle of its top. Terminal a leads to the train;
    b is its face, which hanging contacts touch."""

    kind = "roof-bar"
    event_driven = True
    settings_model = RoofBarSettings
    mounted = "train"

    def build(self) -> None:
        settings = self.settings
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), CONTACT_RESISTANCE)))
        self._ramp = settings.ramp * settings.length
        self._flat = (1 - 2 * settings.ramp) * settings.length
        radius = self._ramp**2 / (2 * settings.rise) + settings.rise / 2
        solids: tuple[Box | Cylinder, ...] = (
            Box((self._flat, settings.width, settings.rise), (0.0, 0.0, -settings.rise / 2)),
            *(
                Cylinder(radius=radius, width=settings.width, centre=(end * self._flat / 2, 0.0, -radius))
                for end in (1, -1)
            ),
        )
        self.striker = Striker(
            self.name,
            solids=solids,
            mount=self.mount,
            reach=settings.length / 2,
            half_width=settings.width / 2,
        )

    def shapes(self) -> list[Shape]:
        settings = self.settings
        thickness = settings.rise / 2
        ends = arc(self._ramp, settings.rise)
        rear = [(x - self._flat / 2, z) for x, z in ends if x <= 0]
        front = [(x + self._flat / 2, z) for x, z in ends if x >= 0]
        top = plate_under(rear + front, settings.width, thickness, settings.colour)
        legs = [
            Shape(
                "rod-z",
                size=(thickness * 2, thickness * 2, 6 * settings.rise),
                at=(x, 0, -3.5 * settings.rise),
                colour="#f0eee6",
            )
            for x in (-self._flat / 2, self._flat / 2)
        ]
        return legs + [replace(shape, glow=self.node("current"), glow_colour="#ffd24a") for shape in top]

    def appearance(self) -> Appearance:
        return replace(super().appearance(), pointed_at=(self._flat / 3, 0.0, 0.0))
