"""Positions and rotations. Axes: x ahead, y to the left, z up. Quaternions are (x, y, z, w)."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lineside.world.core.arrays import Array

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]
Axis = Literal["along", "across", "upright"]
AXES: dict[Axis, Vector] = {"along": (1.0, 0.0, 0.0), "across": (0.0, 1.0, 0.0), "upright": (0.0, 0.0, 1.0)}


def rotation(yaw: float = 0.0, pitch: float = 0.0, roll: float = 0.0) -> Array:
    """Turns left by yaw, then noses up by pitch, then lifts the left side by roll. Angles are in radians."""
    cy, sy = math.cos(yaw), math.sin(yaw)
    cp, sp = math.cos(pitch), math.sin(pitch)
    cr, sr = math.cos(roll), math.sin(roll)
    return np.array(
        [
            [cy * cp, -cy * sp * sr - sy * cr, -cy * sp * cr + sy * sr],
            [sy * cp, -sy * sp * sr + cy * cr, -sy * sp * cr - cy * sr],
            [sp, cp * sr, cp * cr],
        ]
    )


def heading_quaternion(yaw: float, pitch: float) -> Quaternion:
    """`rotation(yaw, pitch)` as a quaternion."""
    cy, sy = math.cos(yaw / 2), math.sin(yaw / 2)
    cp, sp = math.cos(pitch / 2), math.sin(pitch / 2)
    return sy * sp, -cy * sp, sy * cp, cy * cp


def _matrix_terms() -> Array:
    """How much of each product of two of a quaternion's terms goes into each term of its rotation matrix."""
    x, y, z, w = np.eye(4)
    times = np.kron
    xx, yy, zz, ww = times(x, x), times(y, y), times(z, z), times(w, w)
    rows = [
        [ww + xx - yy - zz, 2 * (times(x, y) - times(z, w)), 2 * (times(x, z) + times(y, w))],
        [2 * (times(x, y) + times(z, w)), ww - xx + yy - zz, 2 * (times(y, z) - times(x, w))],
        [2 * (times(x, z) - times(y, w)), 2 * (times(y, z) + times(x, w)), ww - xx - yy + zz],
    ]
    return np.array(rows).reshape(9, 16).T


_MATRIX_TERMS = _matrix_terms()


def matrices(quaternions: ArrayLike) -> Array:
    """Rotation matrices of quaternions, which need not have unit length."""
    q = np.asarray(quaternions, dtype=float)
    products = (q[..., :, None] * q[..., None, :]).reshape(*q.shape[:-1], 16)
    # Every fifth product is a square.
    terms = products @ _MATRIX_TERMS / products[..., ::5].sum(axis=-1, keepdims=True)
    return np.asarray(terms.reshape(*q.shape[:-1], 3, 3))


def quaternion_of(matrix: Array) -> Quaternion:
    """The unit quaternion of a rotation matrix."""
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    # Each row is the quaternion times one of its own terms; the largest is the best conditioned.
    rows = [
        (1 + a - e - i, b + d, c + g, h - f),
        (b + d, 1 - a + e - i, f + h, c - g),
        (c + g, f + h, 1 - a - e + i, d - b),
        (h - f, c - g, d - b, 1 + a + e + i),
    ]
    x, y, z, w = max(rows, key=lambda row: math.hypot(*row))
    size = math.hypot(x, y, z, w)
    return x / size, y / size, z / size, w / size


def transform(position: Vector, quaternion: Quaternion, point: Vector) -> Vector:
    """A body's own point in the world. Plain floats: this runs every step, where numpy would be slower."""
    x, y, z, w = quaternion
    a, b, c = point
    tx, ty, tz = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return (
        position[0] + a + w * tx + y * tz - z * ty,
        position[1] + b + w * ty + z * tx - x * tz,
        position[2] + c + w * tz + x * ty - y * tx,
    )


def untransform(position: Vector, quaternion: Quaternion, point: Vector) -> Vector:
    """A point of the world in a body's own axes."""
    x, y, z, w = quaternion
    offset = point[0] - position[0], point[1] - position[1], point[2] - position[2]
    return transform((0.0, 0.0, 0.0), (-x, -y, -z, w), offset)


def product(a: Quaternion, b: Quaternion) -> Quaternion:
    """The rotation `b`, made in axes that `a` has turned."""
    ax, ay, az, aw = a
    bx, by, bz, bw = b
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def vector(values: ArrayLike) -> Vector:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x, y, z


@dataclass(frozen=True, eq=False)
class Pose:
    """A position in metres and a rotation matrix. `outer @ inner` places `inner` in the axes of `outer`."""

    position: Array = field(default_factory=lambda: np.zeros(3))
    rotation: Array = field(default_factory=lambda: np.eye(3))

    def __matmul__(self, inner: "Pose") -> "Pose":
        return Pose(self.position + self.rotation @ inner.position, self.rotation @ inner.rotation)

    def apply(self, points: Array) -> Array:
        """Points given in its axes, in the outer ones."""
        return np.asarray(points @ self.rotation.T + self.position)

    def inverse(self) -> "Pose":
        return Pose(-self.position @ self.rotation, self.rotation.T)
