from dataclasses import replace
from pathlib import Path

from lineside.assets.mesh_files import read_mesh, size_warnings
from lineside.devices.base.part import Part
from lineside.world.core.named_files import named_path
from lineside.world.core.units import Length
from lineside.world.results.appearance import Shape, mesh_shape
from lineside.world.schema.settings import REQUIRED, Colour, Settings, Words, setting


class MeshSettings(Settings):
    """The settings of the `mesh` part."""

    file: Words = setting(REQUIRED, "An STL, OBJ or GLB file, from the folder of the file that names it")
    unit: Length = setting(REQUIRED, "The length of 1 in that file, such as 1 mm", gt=0)
    colour: Colour = setting("#8f98a3", "Of its surface")
    solid: bool = setting(True, "false makes it scenery, which nothing strikes and which shades no beam")

    @property
    def path(self) -> Path:
        return named_path(self.file, self.file.where)


class MeshPart(Part[MeshSettings]):
    """A shape of your own, mounted by its origin with x ahead and z up. It may be concave. It shades beams, and
    can be struck. A GLB file has y up: give it `roll: 90 deg`."""

    kind = "mesh"
    event_driven = True
    settings_model = MeshSettings
    mounted = "anywhere"

    def build(self) -> None:
        self._triangles = read_mesh(self.settings.path, self.settings.file.where) * self.settings.unit

    def warnings(self) -> list[str]:
        return size_warnings(self._triangles, self.site.network.scale)

    def shapes(self) -> list[Shape]:
        return [replace(mesh_shape(self._triangles.round(9), self.settings.colour), solid=self.settings.solid)]
