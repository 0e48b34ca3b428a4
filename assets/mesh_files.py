"""Reads a user's own mesh."""

import io
from pathlib import Path

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.errors import InputError, Where

MAX_BYTES, MAX_TRIANGLES = 50_000_000, 200_000


def read_mesh(path: Path, where: Where) -> Array:
    """Its triangles. Only this one file is read: no materials, textures or linked buffers."""
    import trimesh

    kind = path.suffix.lower()[1:]
    if kind not in ("stl", "obj", "glb") or not path.is_file():
        raise InputError(where, f"'{path}' is not an STL, OBJ or GLB file", "Check the path and its ending.")
    too_large = InputError(where, f"'{path}' is too detailed", f"Simplify it to under {MAX_TRIANGLES} triangles.")
    if path.stat().st_size > MAX_BYTES:
        raise too_large
    try:
        triangles = np.array(trimesh.load(io.BytesIO(path.read_bytes()), kind, force="mesh").triangles, dtype=float)
    # Each of trimesh's readers fails in its own way.
    except Exception:
        triangles = np.empty((0, 3, 3))
    if not len(triangles) or not np.isfinite(triangles).all():
        raise InputError(where, f"'{path}' is damaged, or has no triangles", "Export it again, as a binary STL.")
    if len(triangles) > MAX_TRIANGLES:
        raise too_large
    return triangles
