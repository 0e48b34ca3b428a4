from lineside.devices.base.part import Part
from lineside.physics.engine import Box
from lineside.physics.sensing.optics import Occluder, box_triangles
from lineside.world.core.units import Length, Ratio
from lineside.world.results.appearance import Shape
from lineside.world.schema.settings import REQUIRED, Colour, Settings, setting


class CasingSettings(Settings):
    """The settings of the `casing` part."""

    length: Length = setting(REQUIRED, "Along the track", gt=0)
    width: Length = setting(REQUIRED, "Across the track", gt=0)
    thickness: Length = setting(REQUIRED, "Down from its top face", gt=0)
    colour: Colour = setting("#b9bec4", "Of its sides")
    opacity: Ratio = setting("100 %", "Less shows what is inside", ge=0, le=1)
    pit: bool = setting(False, "Draws it as an open box sunk in the track")


class Casing(Part[CasingSettings]):
    """A box, bracket or platform, mounted by the middle of its top face. A train can strike it, and if opaque it
    shades beams."""

    kind = "casing"
    settings_model = CasingSettings
    mounted = "anywhere"

    def build(self) -> None:
        box = self.settings
        self._size = (box.length, box.width, box.thickness)
        self._middle = (0.0, 0.0, -box.thickness / 2)
        if box.opacity == 1 and not box.pit:
            self.site.occluders.append(Occluder.on(self.name, box_triangles(self._size, self._middle), self.mount))

    def boxes(self) -> list[Box]:
        return [] if self.settings.pit else [Box(self._size, self._middle)]

    def shapes(self) -> list[Shape]:
        box = self.settings
        if not box.pit:
            return (
                [Shape("box", size=self._size, at=self._middle, colour=box.colour, opacity=box.opacity)]
                if box.opacity
                else []
            )
        length, width, depth = self._size
        wall = depth / 30
        return [
            Shape("box", size=(length, width, wall / 10), at=(0, 0, 0), colour=box.colour, opacity=0.0),
            Shape("box", size=(length, width, wall), at=(0, 0, -depth), colour=box.colour),
            *(
                Shape("box", size=(length, wall, depth), at=(0, side * width / 2, -depth / 2), colour=box.colour)
                for side in (1, -1)
            ),
            *(
                Shape("box", size=(wall, width, depth), at=(side * length / 2, 0, -depth / 2), colour=box.colour)
                for side in (1, -1)
            ),
        ]
