"""Reads a user's own mesh."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, Where

MAX_BYTES, MAX_TRIANGLES = 50_000_000, 200_000
_CARRIED: ContextVar[Mapping[str, bytes] | None] = ContextVar("carried meshes", default=None)


@contextmanager
def meshes_from(files: Mapping[str, bytes]) -> Iterator[None]:
    """Within this block and thread, meshes come from these bytes and never from the disk. Keys are POSIX paths."""
    token = _CARRIED.set(files)
    try:
        yield
    finally:
        _CARRIED.reset(token)


def _too_detailed(path: Path, where: Where) -> InputError:
    return InputError(where, f"'{path}' is too detailed", f"Simplify it to under {MAX_TRIANGLES} triangles.")


def mesh_bytes(path: Path, where: Where) -> bytes:
    """What a mesh file holds."""
    if (carried := _CARRIED.get()) is not None:
        if path.as_posix() not in carried:
            raise FileNotFoundError(f"the mesh '{path}' was not sent with the job")
        return carried[path.as_posix()]
    if path.suffix.lower() not in (".stl", ".obj", ".glb") or not path.is_file():
        raise InputError(where, f"'{path}' is not an STL, OBJ or GLB file", "Check the path and its ending.")
    if path.stat().st_size > MAX_BYTES:
        raise _too_detailed(path, where)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(where, f"'{path}' cannot be read: {error.strerror}", "Check its permissions.") from None


def read_mesh(path: Path, where: Where) -> Array:
    """Its triangles. Only this one file is read: no materials, textures or linked buffers."""
    import trimesh

    data = io.BytesIO(mesh_bytes(path, where))
    try:
        triangles = np.array(trimesh.load(data, path.suffix.lower()[1:], force="mesh").triangles, dtype=float)
    # Each of trimesh's readers fails in its own way.
    except Exception:
        triangles = np.empty((0, 3, 3))
    if not len(triangles) or not np.isfinite(triangles).all():
        raise InputError(where, f"'{path}' is damaged, or has no triangles", "Export it again, as a binary STL.")
    if len(triangles) > MAX_TRIANGLES:
        raise _too_detailed(path, where)
    return triangles
