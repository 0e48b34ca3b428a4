from lineside.devices.part import Part
from lineside.physics.optics import Occluder, box_triangles
from lineside.world.looks import Shape
from lineside.world.settings import REQUIRED, Colour, Settings, setting
from lineside.world.units import Length, Ratio


class CasingSettings(Settings):
    length: Length = setting(REQUIRED, "Along the track", gt=0)
    width: Length = setting(REQUIRED, "Across the track", gt=0)
    thickness: Length = setting(REQUIRED, "Down from its top face", gt=0)
    colour: Colour = setting("#b9bec4", "Of its sides")
    opacity: Ratio = setting("100 %", "Less shows what is inside", ge=0, le=1)


class Casing(Part[CasingSettings]):
    """A box, bracket or platform, mounted by the middle of its top face. If opaque, it shades beams."""

    kind = "casing"
    settings_model = CasingSettings
    mounted = "anywhere"

    def build(self) -> None:
        (shape,) = self.shapes()
        if shape.opacity == 1:
            self.site.occluders.append(Occluder.on(self.name, box_triangles(shape.size, shape.at), self.mount))

    def shapes(self) -> list[Shape]:
        box = self.settings
        return [
            Shape("box", (box.length, box.width, box.thickness), (0, 0, -box.thickness / 2), box.colour, box.opacity)
        ]
