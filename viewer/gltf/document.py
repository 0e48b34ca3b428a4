"""Builds a glTF 2.0 file: nodes, meshes with a colour at each vertex, and one animation."""

import hashlib
import json
import struct
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lineside.assets.mesh import Mesh, rgb
from lineside.world.core.arrays import Array
from lineside.world.core.overwriting import GLB_GENERATOR
from lineside.world.core.pose import Pose, quaternion_of

Json = dict[str, Any]
Property = Literal["translation", "rotation", "scale"]
_COMPONENTS = {"uint16": 5123, "uint32": 5125, "float32": 5126}
_TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4"}
_VERTICES, _INDICES = 34962, 34963


def _linear(colours: ArrayLike) -> Array:
    """From sRGB, in which colours are written, to the light that glTF counts."""
    shades = np.clip(colours, 0, 1)
    return np.asarray(np.where(shades <= 0.04045, shades / 12.92, ((shades + 0.055) / 1.055) ** 2.4))


class Document:
    """What is added twice is stored once."""

    def __init__(self) -> None:
        self._lists: dict[str, list[Json]] = {}
        self._known: dict[object, int] = {}
        self._data = bytearray()
        self._channels: list[Json] = []

    def _add(self, kind: str, entry: Json) -> int:
        key = kind, json.dumps(entry)
        if kind == "nodes" or key not in self._known:
            self._lists.setdefault(kind, []).append(entry)
            self._known[key] = len(self._lists[kind]) - 1
        return self._known[key]

    def _accessor(self, values: NDArray[Any], target: int | None = None) -> int:
        data = values.astype(values.dtype.newbyteorder("<")).tobytes()
        key = hashlib.sha256(data).digest(), values.shape, values.dtype.name, target
        if key not in self._known:
            view = {"buffer": 0, "byteOffset": len(self._data), "byteLength": len(data)}
            self._data += data + bytes(-len(data) % 4)
            rows = values.reshape(len(values), -1)
            accessor = {
                "bufferView": self._add("bufferViews", view | {"target": target} if target else view),
                "componentType": _COMPONENTS[values.dtype.name],
                "count": len(rows),
                "type": _TYPES[rows.shape[1]],
            }
            if values.dtype == np.float32:
                accessor |= {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
            elif target == _VERTICES:
                accessor["normalized"] = True
            self._known[key] = self._add("accessors", accessor)
        return self._known[key]

    def mesh(self, mesh: Mesh, opacity: float = 1.0, glow: str | None = None) -> int | None:
        """None if it has no surface. With a `glow`, it shines in that colour."""
        triangles = mesh.rows.reshape(-1, 3, mesh.rows.shape[1])
        sizes = np.linalg.norm(triangles[..., 3:6], axis=2, keepdims=True)
        corners = triangles[..., :3].round(6)
        kept = (sizes > 0).all(axis=(1, 2)) & (corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)
        if not kept.any():
            return None
        normals = triangles[kept, :, 3:6] / sizes[kept]
        # Rounding lets the straight lengths of a track come out alike. Adding zero makes -0 the same as 0.
        rows = np.concatenate((triangles[kept, :, :3], normals, triangles[kept, :, 6:9]), axis=2).round(6) + 0.0
        vertices, indices = np.unique(rows.reshape(-1, 9), axis=0, return_inverse=True)
        colours = np.column_stack((_linear(vertices[:, 6:]), np.ones(len(vertices))))
        surface = {"baseColorFactor": [1, 1, 1, opacity], "metallicFactor": 0, "roughnessFactor": 0.8}
        material: Json = {"name": "paint", "pbrMetallicRoughness": surface}
        if opacity < 1:
            material |= {"name": "glass", "alphaMode": "BLEND"}
        if glow:
            material |= {"name": f"lit {glow}", "emissiveFactor": _linear(rgb(glow)).tolist()}
        primitive = {
            "attributes": {
                "POSITION": self._accessor(vertices[:, :3].astype(np.float32), _VERTICES),
                "NORMAL": self._accessor(vertices[:, 3:6].astype(np.float32), _VERTICES),
                "COLOR_0": self._accessor((65535 * colours).round().astype(np.uint16), _VERTICES),
            },
            "indices": self._accessor(
                indices.ravel().astype(np.uint16 if len(vertices) < 65535 else np.uint32), _INDICES
            ),
            "material": self._add("materials", material),
        }
        return self._add("meshes", {"primitives": [primitive]})

    def node(self, name: str, parent: int | None, pose: Pose | None = None, mesh: int | None = None) -> int:
        """The first node is the root, and has no parent."""
        index = self._add("nodes", {"name": name} if mesh is None else {"name": name, "mesh": mesh})
        if pose:
            self._lists["nodes"][index] |= {
                "translation": pose.position.tolist(),
                "rotation": quaternion_of(pose.rotation),
            }
        if parent is not None:
            self._lists["nodes"][parent].setdefault("children", []).append(index)
        return index

    def camera(self, node: int, lens: float, near: float, far: float) -> None:
        """Has a node look along its -z, with an angle of view from top to bottom in radians."""
        entry = self._lists["nodes"][node]
        perspective = {"yfov": lens, "znear": near, "zfar": far}
        entry["camera"] = self._add(
            "cameras", {"name": entry["name"], "type": "perspective", "perspective": perspective}
        )

    def animate(self, node: int, path: Property, seconds: Array, values: Array, always: bool = False) -> None:
        """The first value is also the node's own. One that never changes gets no channel, unless `always`.

        A scale steps from value to value, and anything else goes in a straight line.
        """
        self._lists["nodes"][node][path] = values[0].tolist()
        if always or np.ptp(values, axis=0).max() > 1e-7:
            sampler = {
                "input": self._accessor(seconds.astype(np.float32)),
                "output": self._accessor(values.astype(np.float32)),
                "interpolation": "STEP" if path == "scale" else "LINEAR",
            }
            self._channels.append({"sampler": self._add("samplers", sampler), "target": {"node": node, "path": path}})

    def to_bytes(self, title: str, animation: str, extras: Json) -> bytes:
        lists = dict(self._lists)
        if self._channels:
            lists["animations"] = [{"name": animation, "channels": self._channels, "samplers": lists.pop("samplers")}]
        if self._data:
            lists["buffers"] = [{"byteLength": len(self._data)}]
        scenes = [{"name": title, "nodes": [0], "extras": extras}]
        document = {"asset": {"generator": GLB_GENERATOR, "version": "2.0"}, "scene": 0, "scenes": scenes, **lists}
        text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        if self._data:
            chunks += struct.pack("<I4s", len(self._data), b"BIN\0") + self._data
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
