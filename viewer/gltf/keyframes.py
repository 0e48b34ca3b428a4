"""Picks the few keyframes from which straight lines give back a recording's motion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lineside.viewer.gltf.document import Document
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, quaternion_of


def needed(times: Array, values: Array, tolerance: float | Array) -> NDArray[np.intp]:
    """The rows to keep, so that no column strays by more than its tolerance: Douglas and Peucker's method."""
    scaled = values.reshape(len(times), -1) / tolerance
    kept = {0, len(times) - 1}
    due = [(0, len(times) - 1)]
    while due:
        first, last = due.pop()
        if last - first < 2:
            continue
        shares = (times[first:last] - times[first]) / (times[last] - times[first] or 1.0)
        line = scaled[first] + shares[:, None] * (scaled[last] - scaled[first])
        errors = np.abs(scaled[first:last] - line).max(axis=1)
        if errors.max() > 1:
            worst = first + int(errors.argmax())
            kept.add(worst)
            due += [(first, worst), (worst, last)]
    return np.array(sorted(kept))


def divided(times: Array, values: Array, most: float) -> tuple[Array, Array]:
    """The same line with points added, so that it changes by no more than `most` between two. A jump stays one."""
    counts = np.where(np.diff(times) > 0, np.ceil(np.abs(np.diff(values)) / most), 1).clip(1).astype(int)
    places = np.arange(len(times))
    finer = np.interp(np.arange(counts.sum() + 1), np.concatenate(([0], counts.cumsum())), places)
    return np.interp(finer, places, times), np.interp(finer, places, values)


@dataclass(frozen=True)
class Clip:
    """The simulated times that the animation spans, and how many simulated seconds go by in each of its own."""

    start: float
    end: float
    pace: float

    def seconds(self, times: Array) -> Array:
        """The animation's times, which glTF holds in single precision and wants each later than the last."""
        seconds = (np.maximum(times - self.start, 0) / self.pace + 0.0).astype(np.float32)
        # Single-precision numbers that are not negative are in the same order as their bits, and as far apart.
        bits, count = seconds.view(np.int32).astype(np.int64), np.arange(len(seconds))
        return (np.maximum.accumulate(bits - count) + count).astype(np.int32).view(np.float32).astype(float)

    def exact(self, times: Array) -> Array:
        """The nearest simulated times within it that the animation can hold, with its two ends, each once."""
        inside = np.clip([self.start, *times, self.end], self.start, self.end)
        return self.start + self.pace * np.unique(((inside - self.start) / self.pace).astype(np.float32)).astype(float)


def move(document: Document, node: int, seconds: Array, poses: Sequence[Pose], tolerance: float, size: float) -> None:
    """Animates a node through poses, keeping points within `size` of it to about `tolerance`. Both are in metres."""
    positions = np.array([pose.position for pose in poses])
    turns = np.array([quaternion_of(pose.rotation) for pose in poses])
    # A quaternion and its negative are one rotation, and the nearer of the two goes the short way round.
    turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
    kept = needed(seconds, positions, tolerance)
    document.animate(node, "translation", seconds[kept], positions[kept])
    kept = needed(seconds, turns, tolerance / (2 * size))
    document.animate(node, "rotation", seconds[kept], turns[kept])
