"""Plays a .glb as the glTF 2.0 specification says to. It shares no code with the writer."""

import json
import struct

import numpy as np
from scipy.spatial.transform import Rotation, Slerp


class Glb:
    def __init__(self, path):
        data = path.read_bytes()
        assert struct.unpack_from("<4sII", data) == (b"glTF", 2, len(data))
        (length,) = struct.unpack_from("<I", data, 12)
        self.document = json.loads(data[20 : 20 + length])
        self._binary = data[28 + length :]
        self.nodes = self.document["nodes"]
        self._parents = {child: index for index, node in enumerate(self.nodes) for child in node.get("children", [])}
        (animation,) = self.document["animations"]
        self.samplers = {
            (channel["target"]["node"], channel["target"]["path"]): animation["samplers"][channel["sampler"]]
            for channel in animation["channels"]
        }
        self.extras = self.document["scenes"][0]["extras"]

    def values(self, index):
        accessor = self.document["accessors"][index]
        width = {"SCALAR": 1, "VEC3": 3, "VEC4": 4}[accessor["type"]]
        kind = {5123: "<u2", 5125: "<u4", 5126: "<f4"}[accessor["componentType"]]
        offset = self.document["bufferViews"][accessor["bufferView"]]["byteOffset"]
        return np.frombuffer(self._binary, kind, accessor["count"] * width, offset).reshape(-1, width).astype(float)

    @property
    def duration(self):
        return max(self.values(sampler["input"]).max() for sampler in self.samplers.values())

    def find(self, name):
        return next(index for index, node in enumerate(self.nodes) if node["name"] == name)

    def at(self, node, path, seconds):
        if (node, path) not in self.samplers:
            rest = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}
            return np.array(self.nodes[node].get(path, rest[path]), dtype=float)
        sampler = self.samplers[node, path]
        times, values = self.values(sampler["input"])[:, 0], self.values(sampler["output"])
        assert (np.diff(times) > 0).all()
        seconds = np.clip(seconds, times[0], times[-1])
        before = np.searchsorted(times, seconds, "right") - 1
        if sampler["interpolation"] == "STEP" or before == len(times) - 1:
            return values[before]
        if path == "rotation":
            return Slerp(times[before : before + 2], Rotation.from_quat(values[before : before + 2]))(seconds).as_quat()
        return np.array([np.interp(seconds, times, column) for column in values.T])

    def _matrix(self, node, seconds):
        own = np.eye(4)
        own[:3, :3] = Rotation.from_quat(self.at(node, "rotation", seconds)).as_matrix()
        own[:3, 3] = self.at(node, "translation", seconds)
        return self._matrix(self._parents[node], seconds) @ own if node in self._parents else own

    def pose(self, name, seconds):
        """A node's position and rotation in Lineside's world, where z is up and not y."""
        to_world = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
        matrix = to_world @ self._matrix(self.find(name), seconds)[:3]
        return matrix[:, 3] + self.extras["origin"], matrix[:, :3]
