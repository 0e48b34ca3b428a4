"""Reads the triangles of a binary glTF 2 file's scene. Every copy of a mesh is counted before any is made."""

import base64
import json
import struct
from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from lineside.assets.mesh_formats.polygons import fans
from lineside.assets.mesh_formats.reading import SIMPLIFY, MeshError, Surface, limit_triangles
from lineside.world.core.arrays import Array

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4}
_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
_MOST_NODES = 1_000_000
_MOST_ELEMENTS = 5_000_000
"""In an accessor with no data of its own, whose size the file's does not limit."""


def read_glb(data: bytes) -> Surface:
    try:
        with np.errstate(all="ignore"):
            return Surface(_Document(*_chunks(data)).triangles())
    except CycleError:
        raise MeshError("has a node that is inside itself") from None
    except KeyError as error:
        raise MeshError(f"is not valid glTF: {error} is missing or unknown") from None
    except (IndexError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise MeshError(f"is not valid glTF ({error})") from None


def _chunks(data: bytes) -> tuple[dict[str, Any], bytes]:
    """The description of the scene, and the binary data."""
    if not data.startswith(b"glTF"):
        raise MeshError("does not begin with 'glTF', as a GLB file does", "Export it as binary glTF, or as an STL.")
    if len(data) < 20:
        raise MeshError("is cut short, within its header")
    version, length = struct.unpack_from("<II", data, 4)
    if version != 2:
        raise MeshError(f"is glTF version {version}", "Export it as glTF 2, or as an STL.")
    chunks: dict[bytes, bytes] = {}
    start = 12
    while start + 8 <= len(data) and b"BIN\0" not in chunks:
        size, kind = struct.unpack_from("<I4s", data, start)
        chunks.setdefault(kind, data[start + 8 : start + 8 + size])
        start += 8 + size
    if len(data) < start or (len(data) < length and b"BIN\0" not in chunks):
        raise MeshError(f"is cut short: it has {len(data):,} of its {max(length, start):,} bytes")
    text = chunks[b"JSON"].decode("utf-8-sig", "replace").rstrip("\0")
    return json.loads(text, parse_float=_number), chunks.get(b"BIN\0", b"")


def _number(digits: str) -> float:
    """JSON has one kind of number, so an index may be written as 2.0."""
    value = float(digits)
    return int(value) if value.is_integer() and abs(value) < 2**32 else value


class _Document:
    def __init__(self, description: dict[str, Any], binary: bytes) -> None:
        self._description = description
        for name in description.get("extensionsRequired", []):
            if name in _COMPRESSIONS:
                raise MeshError(f"is compressed with {name}", "Export it again, with compression off.")
        self._binary = binary
        self._buffers: dict[int, bytes] = {}
        self._surfaces: dict[int, Array] = {}
        # A file with no nodes is a plain collection of meshes.
        description.setdefault("nodes", [{"mesh": number} for number in range(len(description.get("meshes", [])))])

    def _entry(self, table: str, number: int) -> Any:
        entries = self._description.get(table, [])
        if not 0 <= number < len(entries):
            raise MeshError(f"refers to entry {number} of its {table}, but has {len(entries)}")
        return entries[number]

    def triangles(self) -> Array:
        roots = self._roots()
        order = self._parents_first(roots)
        self._count(roots, order)
        frames = defaultdict(list)
        for root in roots:
            frames[root].append(np.eye(4)[None])
        triangles = [np.empty((0, 3, 3))]
        for number in order:
            node = self._entry("nodes", number)
            own = np.concatenate(frames.pop(number)) @ _transform(node)
            for child in node.get("children", []):
                frames[child].append(own)
            if "mesh" in node and len(surface := self._surface(node["mesh"])):
                placed = _placed(surface, (own[:, None] @ self._instances(node)).reshape(-1, 4, 4))
                if not np.isfinite(placed).all():
                    raise MeshError(f"has a coordinate that is not a finite number, in node {number}")
                triangles.append(placed)
        return np.concatenate(triangles)

    def _roots(self) -> list[int]:
        if self._description.get("scenes"):
            return list(self._entry("scenes", self._description.get("scene", 0)).get("nodes", []))
        nodes = self._description["nodes"]
        children = {child for node in nodes for child in node.get("children", [])}
        return [number for number in range(len(nodes)) if number not in children]

    def _parents_first(self, roots: list[int]) -> list[int]:
        children = {}
        due = list(roots)
        while due:
            number = due.pop()
            if number not in children:
                children[number] = self._entry("nodes", number).get("children", [])
                due += children[number]
        return list(TopologicalSorter(children).static_order())[::-1]

    def _count(self, roots: list[int], order: list[int]) -> None:
        """Refuses a scene that would be too large."""
        copies = Counter(roots)
        sizes: dict[int, int] = {}
        triangles = nodes = 0
        for number in order:
            node = self._entry("nodes", number)
            for child in node.get("children", []):
                copies[child] += copies[number]
            if "mesh" in node:
                mesh = node["mesh"]
                if mesh not in sizes:
                    sizes[mesh] = sum(count for _, count in self._primitives(mesh))
                instances = max(map(self._length, _instancing(node).values()), default=1)
                triangles += copies[number] * instances * sizes[mesh]
                limit_triangles(max(triangles, sizes[mesh]))
            nodes += copies[number]
            if nodes > _MOST_NODES:
                raise MeshError(f"is too detailed, with over {_MOST_NODES:,} nodes, counting each copy", SIMPLIFY)

    def _length(self, accessor: int) -> int:
        count = int(self._entry("accessors", accessor)["count"])
        if count < 0:
            raise MeshError(f"has a negative count, in accessor {accessor}")
        return count

    def _primitives(self, mesh: int) -> Iterator[tuple[dict[str, Any], int]]:
        """Those that are surfaces, and not lines or points, each with its number of triangles."""
        for primitive in self._entry("meshes", mesh)["primitives"]:
            mode = primitive.get("mode", _TRIANGLES)
            if mode in (_TRIANGLES, _STRIP, _FAN) and "POSITION" in primitive["attributes"]:
                corners = self._length(primitive.get("indices", primitive["attributes"]["POSITION"]))
                if corners >= 3:
                    yield primitive, corners // 3 if mode == _TRIANGLES else corners - 2

    def _surface(self, mesh: int) -> Array:
        if mesh not in self._surfaces:
            parts = [self._primitive_triangles(primitive, mesh) for primitive, _ in self._primitives(mesh)]
            self._surfaces[mesh] = np.concatenate([np.empty((0, 3, 3)), *parts])
        return self._surfaces[mesh]

    def _primitive_triangles(self, primitive: dict[str, Any], mesh: int) -> Array:
        corners = self._accessor(primitive["attributes"]["POSITION"])
        if "indices" in primitive:
            indices = self._accessor(primitive["indices"]).ravel()
            if indices.max() >= len(corners):
                raise MeshError(f"names vertex {indices.max()} in mesh {mesh}, but has only {len(corners)} there")
            corners = corners[indices]
        corners = corners.astype(float)
        mode = primitive.get("mode", _TRIANGLES)
        if mode == _FAN:
            return np.asarray(fans(corners[None])[0])
        if mode == _STRIP:
            triangles = np.stack((corners[:-2], corners[1:-1], corners[2:]), axis=1)
            triangles[1::2] = triangles[1::2, ::-1]
            return triangles
        if len(corners) % 3:
            raise MeshError(f"has {len(corners)} corners in mesh {mesh}, which do not make whole triangles")
        return np.asarray(corners.reshape(len(corners) // 3, 3, 3))

    def _instances(self, node: dict[str, Any]) -> Array:
        """The transform of each copy of a node's mesh."""
        return _matrices(**{name.lower(): self._accessor(number) for name, number in _instancing(node).items()})

    def _accessor(self, number: int) -> Any:
        """A row for each element."""
        accessor = self._entry("accessors", number)
        component = _COMPONENTS[accessor["componentType"]]
        count, width = self._length(number), _WIDTHS[accessor["type"]]
        if "bufferView" in accessor:
            rows = self._rows(accessor, component, (count, width))
        elif "sparse" in accessor and count <= _MOST_ELEMENTS:
            rows = np.zeros((count, width), component)
        else:
            raise MeshError(f"has no data for accessor {number}", "Export it again, with compression off.")
        if sparse := accessor.get("sparse"):
            rows = rows.copy()
            places = self._rows(
                sparse["indices"], _COMPONENTS[sparse["indices"]["componentType"]], (sparse["count"], 1)
            )
            rows[places.ravel()] = self._rows(sparse["values"], component, (sparse["count"], width))
        if accessor.get("normalized") and rows.dtype.kind != "f":
            return np.maximum(rows / np.iinfo(rows.dtype).max, -1.0)
        return rows

    def _rows(self, source: dict[str, Any], component: str, shape: tuple[int, int]) -> Any:
        view = self._entry("bufferViews", source["bufferView"])
        data = memoryview(self._buffer(view["buffer"]))[view.get("byteOffset", 0) :][: view["byteLength"]]
        size = np.dtype(component).itemsize
        stride, offset = view.get("byteStride") or size * shape[1], source.get("byteOffset", 0)
        if offset + stride * (shape[0] - 1) + size * shape[1] > len(data):
            raise MeshError(f"has too little data in buffer view {source['bufferView']}")
        return np.ndarray(shape, component, buffer=data, offset=offset, strides=(stride, size))

    def _buffer(self, number: int) -> bytes:
        uri = self._entry("buffers", number).get("uri")
        if uri is None:
            return self._binary
        if not uri.startswith("data:"):
            raise MeshError(f"keeps its data in another file, '{uri[:80]}'", "Export it as one self-contained GLB.")
        if number not in self._buffers:
            self._buffers[number] = base64.b64decode(uri.partition(",")[2])
        return self._buffers[number]


def _instancing(node: dict[str, Any]) -> dict[str, int]:
    """The accessors that place many copies of one node's mesh."""
    attributes = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes", {})
    return {name: attributes[name] for name in ("TRANSLATION", "ROTATION", "SCALE") if name in attributes}


def _transform(node: dict[str, Any]) -> Array:
    """glTF allows a matrix or its three parts, but some files have both."""
    matrix = np.array(node.get("matrix", np.eye(4)), dtype=float).reshape(4, 4).T
    parts = {name: node[name] for name in ("translation", "rotation", "scale") if name in node}
    return matrix @ _matrices(**parts) if parts else matrix


def _matrices(translation: Any = (0, 0, 0), rotation: Any = (0, 0, 0, 1), scale: Any = (1, 1, 1)) -> Array:
    """One 4 × 4 matrix for each row of the arguments. A rotation is a quaternion, x, y, z, w."""
    from scipy.spatial.transform import Rotation

    quaternions = np.array(rotation, dtype=float).reshape(-1, 4)
    # A rotation that was never set is sometimes written as four zeros.
    quaternions[~quaternions.any(axis=1), 3] = 1
    turns = Rotation.from_quat(quaternions).as_matrix()
    linear = turns * np.reshape(scale, (-1, 1, 3))
    shifts = np.reshape(translation, (-1, 3))
    matrices = np.tile(np.eye(4), (max(len(linear), len(shifts)), 1, 1))
    matrices[:, :3, :3] = linear
    matrices[:, :3, 3] = shifts
    return matrices


def _placed(triangles: Array, frames: Array) -> Array:
    linear = frames[:, :3, :3]
    placed = np.einsum("fij,tcj->ftci", linear, triangles) + frames[:, None, None, :3, 3]
    # A mirror image would be inside out.
    mirrored = np.linalg.det(linear) < 0
    placed[mirrored] = placed[mirrored][:, :, ::-1]
    return np.asarray(placed.reshape(-1, 3, 3))
