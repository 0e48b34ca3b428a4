"""Cuts polygons into triangles."""

import numpy as np

from lineside.world.core.arrays import Array

_FLAT = 1e-12
"""An area that is this fraction of a polygon's size squared is rounding error."""


def fans(polygons: Array) -> Array:
    """For polygons of n corners each, the n − 2 triangles that spread from the first corner of each."""
    second, third = polygons[:, 1:-1], polygons[:, 2:]
    return np.stack((np.broadcast_to(polygons[:, :1], second.shape), second, third), axis=2)


def fan_fits(polygons: Array) -> Array:
    """Whether each polygon's fan stays inside it. One that does not has a triangle that faces backwards."""
    areas = _fan_areas(polygons)
    whole = areas.sum(axis=1, keepdims=True)
    size = np.ptp(polygons, axis=1).max(axis=1, keepdims=True)
    return np.asarray(((areas * whole).sum(axis=2) >= -_FLAT * size**2 * np.linalg.norm(whole, axis=2)).all(axis=1))


def _fan_areas(polygons: Array) -> Array:
    """Twice the vector area of each triangle of each fan."""
    spokes = polygons[:, 1:] - polygons[:, :1]
    return np.cross(spokes[:, :-1], spokes[:, 1:])


def clip_ears(polygon: Array) -> Array | None:
    """The triangles of a concave polygon, or None if its outline crosses itself.

    It is seen along its mean normal, so it need not be flat. An ear is a convex corner whose triangle holds no other
    corner; cutting one off leaves a smaller polygon.
    """
    normal = _fan_areas(polygon[None])[0].sum(axis=0)
    across = np.cross(normal, np.eye(3)[np.argmin(np.abs(normal))])
    axes = np.array([across, np.cross(normal, across)])
    outline = (polygon - polygon[0]) @ (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T
    outline /= np.abs(outline).max()
    left = list(range(len(polygon)))
    uncut = np.ones(len(polygon), dtype=bool)
    ears = []
    at = misses = 0
    while len(left) > 2:
        ear = [left[(at + step) % len(left)] for step in (-1, 0, 1)]
        if _is_ear(outline[ear], outline[uncut]):
            ears.append(ear)
            uncut[left.pop(at)] = False
            at = (at - 1) % len(left)
            misses = 0
        elif misses > len(left):
            return None
        else:
            at = (at + 1) % len(left)
            misses += 1
    return np.asarray(polygon[np.array(ears)])


def _is_ear(triangle: Array, corners: Array) -> bool:
    a, b, c = triangle
    area = _leftness(a, b, c)
    if area <= _FLAT:
        return bool(area >= -_FLAT)
    inside = corners
    for start, end in ((c, a), (a, b), (b, c)):
        inside = inside[_leftness(start, end, inside) >= -_FLAT]
    # An outline that goes in to a hole and out again passes twice through the same points.
    return bool((inside[:, None] == triangle).all(axis=2).any(axis=1).all())


def _leftness(start: Array, end: Array, points: Array) -> Array:
    """Twice the area that each point makes with a line, positive on its left."""
    along, out = end - start, points - start
    return np.asarray(along[0] * out[..., 1] - along[1] * out[..., 0])
