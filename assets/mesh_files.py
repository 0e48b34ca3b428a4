"""Reads a user's own mesh."""

from functools import lru_cache
from pathlib import Path

from lineside.assets.mesh_formats.glb import read_glb
from lineside.assets.mesh_formats.obj import read_obj
from lineside.assets.mesh_formats.reading import SIMPLIFY, MeshError, Surface
from lineside.assets.mesh_formats.stl import read_stl
from lineside.world.core.arrays import Array
from lineside.world.core.doubts import note_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.named_files import file_bytes
from lineside.world.core.units import format_quantity

_READERS = {".stl": read_stl, ".obj": read_obj, ".glb": read_glb}
_SMALLEST, _LARGEST = 0.01, 50.0
"""Metres: the likely sizes of a thing by a full-size line. A model's are less by its scale."""
_SMALLEST_IN_A_MODEL = 0.0005


def mesh_bytes(path: Path, where: Where) -> bytes:
    """What a mesh file holds."""
    if path.suffix.lower() not in _READERS:
        raise InputError(where, f"'{path}' is not an STL, OBJ or GLB file", "Check the path and its ending.")
    return file_bytes(path, where, SIMPLIFY)


def read_mesh(path: Path, where: Where) -> Array:
    """Its triangles. Only this one file is read: no materials, textures or linked buffers."""
    try:
        surface = _read(mesh_bytes(path, where), path.suffix.lower())
    except MeshError as error:
        raise InputError(where, f"'{path}' {error.problem}", error.remedy) from None
    note_doubts(f"{where}: '{path}' {doubt}" for doubt in surface.doubts)
    return surface.triangles.copy()


@lru_cache(maxsize=8)
def _read(data: bytes, ending: str) -> Surface:
    """Cached, since a study builds its parts for every sample."""
    if not data:
        raise MeshError("is empty")
    if data.startswith(b"version https://git-lfs"):
        raise MeshError("is a Git LFS pointer, and not the mesh itself", "Fetch it with: git lfs pull")
    surface = _READERS[ending](data)
    if not len(surface.triangles):
        raise MeshError("has no triangles", f"Export its surfaces, and check that it really is {ending[1:].upper()}.")
    return surface


def size_warnings(triangles: Array, scale: float) -> list[str]:
    """Says so if triangles, in metres, have a size that suggests the wrong unit. `scale` is 87 for a 1:87 model."""
    size = float((triangles.max(axis=(0, 1)) - triangles.min(axis=(0, 1))).max())
    if max(_SMALLEST / scale, _SMALLEST_IN_A_MODEL) <= size <= _LARGEST / scale:
        return []
    extreme = "large" if size > _LARGEST / scale else "small"
    railway = "a full-size railway" if scale == 1 else f"a 1:{scale:.3g} model"
    return [f"is {format_quantity(size, 'm', 3)} across, which is very {extreme} for {railway}. Check its unit"]
