"""Moving rays against moving triangles: the exact spell for which each ray meets each triangle.

A ray from A to B passes through a triangle while its ends lie on opposite sides of the plane, and it passes all three
edges P Q the same way round, which is the sign of (B − A) · (P × Q) + (Q − P) · (A × B). Along a straight leg of
motion those five quantities are linear in time, so the spell is solved for. Nothing is sampled, and no flash is too
short to be found. Bullet's rays can only be cast at an instant.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lineside.assets.mesh import rgb, shape_triangles
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.neighbours import Neighbours
from lineside.physics.sensing.optics import Occluder
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.solid import Geometry, Solid
from lineside.world.core.arrays import Array

Indices = NDArray[np.intp]

BLACK, WHITE = 0.04, 0.9
"""The shares of light that matt black and matt white reflect. Both are assumed."""
_TRIANGLES_IN_A_BOX = 128
_PAIRS_AT_ONCE = 200_000
_STRAY = 0.005
"""Of the sensor's aperture: how far a leg may take a ray from its true path."""
_MOST_LEGS = 256
_FLUSH = 1e-7
"""Metres, within which the brighter of two surfaces is taken for the nearer."""
_INSTANT = 1e-9
"""Of a sweep. Solids that abut let no light between them, whatever rounding says."""


def reflectance(colour: str) -> float:
    """The share of light that a matt surface reflects: from `BLACK` to `WHITE`, by the luminance of its sRGB colour."""
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in rgb(colour)]
    return BLACK + (WHITE - BLACK) * (0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2])


def _cross(a: Array, b: Array) -> Array:
    """numpy's own takes several times as long on small arrays."""
    return np.asarray(a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]])


class Cuts(NamedTuple):
    """One row for each spell in which a ray met a triangle. Times are shares of the sweep, from 0 to 1."""

    ray: Indices
    spell: Array
    """When it began, and when it ended."""
    distance: Array
    """From the ray's start, in m, at those two times."""
    brightness: Array
    """The surface's reflectance, times the cosine of the angle at which the ray met it."""

    @classmethod
    def join(cls, groups: Sequence["Cuts"]) -> "Cuts":
        none = cls(np.empty(0, np.intp), np.empty((0, 2)), np.empty((0, 2)), np.empty(0))
        return cls(*map(np.concatenate, zip(none, *groups, strict=True)))

    def shadows(self) -> "Cuts":
        """The same with each ray's overlapping spells joined, for where only their times matter."""
        order = np.lexsort((self.spell[:, 0], self.ray))
        ray, (begins, ends) = self.ray[order], self.spell[order].T
        # Each ray's times are set apart from the last's, so that one running maximum serves for them all.
        reached = np.maximum.accumulate(ends + 2.0 * ray)
        firsts = np.flatnonzero(begins + 2.0 * ray > np.append(-1.0, reached[:-1] + _INSTANT)[: len(ray)])
        spell = np.column_stack((begins[firsts], np.maximum.reduceat(ends, firsts)))
        return Cuts(ray[firsts], spell, np.zeros_like(spell), np.zeros(len(spell)))

    def moments(self, samples: int = 1) -> Array:
        """Times just before and after each change, and each of some even `samples`, in order."""
        return _beside(np.concatenate((np.linspace(0.0, 1.0, samples + 1), self.spell.ravel())))

    def clear(self, moments: Array, rays: int) -> NDArray[np.bool_]:
        """For each moment, which of the rays meet nothing."""
        first, last = moments.searchsorted(self.spell).T
        size = (len(moments) + 1) * rays
        changes = np.bincount(first * rays + self.ray, minlength=size)
        changes -= np.bincount(last * rays + self.ray, minlength=size)
        return np.asarray(changes.reshape(-1, rays)[:-1].cumsum(axis=0) == 0)

    def returns(self, response: Callable[[Array], Array], detail: float) -> tuple[Array, Array]:
        """Times, and the sum over the rays of brightness × response(distance) for what each meets first.

        A distance that changes is followed in lengths of `detail` metres.
        """
        # The rays are laid end to end in time, so that each is sampled only at its own changes.
        spells = self.spell + 2.0 * self.ray[:, None]
        starts = 2.0 * np.unique(self.ray)
        pieces = 1 + (np.abs(np.diff(self.distance)[:, 0]) / detail).astype(np.intp)
        rows, piece = _ranges(np.zeros_like(pieces), pieces)
        inside = spells[rows, 0] + np.diff(spells)[rows, 0] * piece / pieces[rows]
        moments = _beside(np.concatenate((starts, starts + 1, inside, spells[:, 1])))

        rows, moment = _ranges(*moments.searchsorted(spells).T)
        (begins, ends), (early, late) = spells[rows].T, self.distance[rows].T
        distance = early + (late - early) * (moments[moment] - begins) / (ends - begins)
        # Of two surfaces that lie flush, such as a label on a floor, rounding must not choose.
        order = np.lexsort((distance - _FLUSH * self.brightness[rows], moment))
        nearest = order[np.diff(moment[order], prepend=-1) != 0]
        values = np.zeros(len(moments))
        values[moment[nearest]] = self.brightness[rows[nearest]] * response(distance[nearest])

        own = moments % 2 < 1
        moments, values = moments[own], values[own]
        times = np.unique(np.concatenate(((_INSTANT, 1 - _INSTANT), moments % 2)).round(12))
        total = np.zeros(len(times))
        for start in starts:
            first, last = moments.searchsorted((start, start + 1))
            total += np.interp(times, moments[first:last] - start, values[first:last])
        return times, total


def _beside(edges: Array) -> Array:
    """The times just inside both ends of each stretch between some edges, in order."""
    edges = np.unique(edges)
    lasting = np.diff(edges) > 4 * _INSTANT
    return np.column_stack((edges[:-1][lasting] + _INSTANT, edges[1:][lasting] - _INSTANT)).ravel()


def _ranges(firsts: Indices, lasts: Indices) -> tuple[Indices, Indices]:
    """Every number in each of some ranges, after the row of the range that it is in."""
    counts = lasts - firsts
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (counts.cumsum() - lasts)[rows]


class _Facets:
    """The triangles of a geometry's opaque shapes, in boxes."""

    def __init__(self, geometry: Geometry) -> None:
        groups, shares = [], []
        for shape in geometry.shapes:
            if shape.opacity == 1:
                boxes = _boxed(shape_triangles(shape))
                groups += boxes
                shares += [reflectance(shape.colour)] * len(boxes)
        self._low = np.array([group.min(axis=(0, 1)) for group in groups])
        self._high = np.array([group.max(axis=(0, 1)) for group in groups])
        corners = np.concatenate(groups)
        normals = _cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        areas = np.linalg.norm(normals, axis=1)
        real = areas > 0
        corners, normals = corners[real], normals[real] / areas[real, None]
        self._box = np.repeat(np.arange(len(groups)), [len(group) for group in groups])[real]
        self._reflectance = np.array(shares)[self._box]
        # Times a ray's (A, B, B − A, A × B, 1), these give five quantities that are all positive if it comes in
        # through the triangle's front, and all negative if through its back.
        following = corners[:, [1, 2, 0]]
        levels = (normals * corners[:, 0]).sum(axis=1)
        self._tests = np.zeros((5, 13, len(corners)))
        self._tests[0, 0:3], self._tests[0, 12] = normals.T, -levels
        self._tests[1, 3:6], self._tests[1, 12] = -normals.T, levels
        self._tests[2:, 6:9] = -_cross(corners, following).transpose(1, 2, 0)
        self._tests[2:, 9:12] = (corners - following).transpose(1, 2, 0)

    def cut(self, rays: Array) -> list[Cuts]:
        """`rays` holds both ends of each, in the geometry's axes, at even times from the sweep's start to its end."""
        legs, count = len(rays) - 1, rays.shape[1]
        paths = np.stack((rays[:-1], rays[1:])).reshape(2, -1, 2, 3)
        swept = self._boxes_swept(paths)
        rows = np.flatnonzero(swept.any(axis=1))
        if not len(rows):
            return []
        batch = max(_PAIRS_AT_ONCE // (len(self._triangles_in(swept)) + 1), 1)
        found = []
        for first in range(0, len(rows), batch):
            some = rows[first : first + batch]
            cuts = self._cut_triangles(paths[:, some], self._triangles_in(swept[some]))
            leg, ray = np.divmod(some[cuts.ray], count)
            found.append(cuts._replace(ray=ray, spell=(leg[:, None] + cuts.spell) / legs))
        return found

    def _triangles_in(self, swept: NDArray[np.bool_]) -> Indices:
        return np.flatnonzero(np.asarray(swept.any(axis=0))[self._box])

    def _boxes_swept(self, paths: Array) -> NDArray[np.bool_]:
        """For each ray and box: whether the ray, half way along its path, meets the box swollen by half that path."""
        middle = (paths[0] + paths[1]) / 2
        room = np.abs(paths[1] - paths[0]).max(axis=1)[:, None] / 2 + 1e-9
        starts, spans = middle[:, :1], middle[:, 1:] - middle[:, :1]
        spans = np.where(np.abs(spans) < 1e-30, 1e-30, spans)
        one, other = (self._low - room - starts) / spans, (self._high + room - starts) / spans
        enters, leaves = np.minimum(one, other).max(axis=2), np.maximum(one, other).min(axis=2)
        return np.asarray(np.maximum(enters, 0.0) <= np.minimum(leaves, 1.0))

    def _cut_triangles(self, paths: Array, triangles: Indices) -> Cuts:
        """Along one straight leg. Rays are numbered as in `paths`."""
        starts, ends = paths[:, :, 0], paths[:, :, 1]
        lines = np.concatenate(
            (starts, ends, ends - starts, _cross(starts, ends), np.ones_like(starts[..., :1])), axis=2
        )
        before, after = lines[:, None] @ self._tests[:, :, triangles]
        positive_before, positive_after = before >= 0, after >= 0
        front = np.nonzero((positive_before | positive_after).all(axis=0))
        back = np.nonzero(~(positive_before & positive_after).any(axis=0))
        ray, triangle = np.concatenate((front, back), axis=1)
        side = np.repeat((1.0, -1.0), (len(front[0]), len(back[0])))
        before, after = side * before[:, ray, triangle], side * after[:, ray, triangle]
        crossing = before / np.where(before == after, 1.0, before - after)
        spell = np.column_stack(
            (np.where(before < 0, crossing, 0.0).max(axis=0), np.where(after < 0, crossing, 1.0).min(axis=0))
        )
        # How far the ray's start is in front of the plane, and its end behind it, as the spell begins and ends.
        ahead, behind = before[:2, :, None] + (after - before)[:2, :, None] * spell
        depth = ahead + behind
        length = np.linalg.norm(ends - starts, axis=2).mean(axis=0)[ray, None]
        real = (spell[:, 0] < spell[:, 1]) & (depth > _INSTANT * length).all(axis=1)
        ahead, depth, length = ahead[real], depth[real], length[real]
        brightness = self._reflectance[triangles[triangle[real]]] * (depth / length).mean(axis=1)
        return Cuts(ray[real], spell[real], distance=length * ahead / depth, brightness=brightness)


def _boxed(triangles: Array) -> list[Array]:
    """Halves them across their longest side, until each group is small."""
    if len(triangles) <= _TRIANGLES_IN_A_BOX:
        return [triangles]
    middles = triangles.mean(axis=1)
    order = middles[:, np.ptp(middles, axis=0).argmax()].argsort(kind="stable")
    return [group for half in np.array_split(triangles[order], 2) for group in _boxed(half)]


_FACETS: WeakKeyDictionary[Geometry, _Facets] = WeakKeyDictionary()


class SweptRays:
    """Rays that go with one mount, or join two, against the opaque shapes of some solids.

    `ends` gives both ends of every ray, in the world, at each of some fractions of the last step. `aperture` is the
    size in m of the finest detail that matters.
    """

    def __init__(
        self,
        ends: Callable[[Array], Array],
        mounts: Sequence[Mount],
        solids: Sequence[Solid],
        sensors: Sensors,
        aperture: float,
    ) -> None:
        self._ends = ends
        self._stray = _STRAY * aperture
        now = np.ones(3)
        rays = ends(now)
        self.count = rays.shape[1]
        opaque = [solid for solid in solids if any(shape.opacity == 1 for shape in solid.geometry.shapes)]
        self.neighbours = Neighbours(opaque, mounts, rays[0], sensors)
        self.standing = [(each.solid, Cuts.join(self._cut_by(each, now, rays))) for each in self.neighbours.standing]
        """What never moves against the rays cuts the same ones for ever, so it is tried once."""
        self._always = Cuts.join([cuts for _, cuts in self.standing])

    def cut(self, since: float) -> Cuts:
        """All that the rays met, from a fraction of the last step to its end."""
        fractions = np.linspace(since, 1.0, 3)
        rays = self._ends(fractions)
        near = self.neighbours.near(rays[0], rays[-1])
        found = [cuts for occluder in near for cuts in self._cut_by(occluder, fractions, rays)]
        return Cuts.join([self._always, *found]) if found else self._always

    def _cut_by(self, occluder: Occluder, fractions: Array, rays: Array) -> list[Cuts]:
        """`fractions` are the start, the middle and the end of the sweep, and `rays` the rays then."""
        local = _seen_from(occluder, fractions, rays)
        legs = max(occluder.solid.frame.legs(), self._legs(local)) if fractions[0] < 1 else 1
        if legs > 1:
            fractions = np.linspace(fractions[0], 1.0, legs + 1)
            local = _seen_from(occluder, fractions, self._ends(fractions))
        else:
            local = local[::2]
        geometry = occluder.solid.geometry
        if geometry not in _FACETS:
            _FACETS[geometry] = _Facets(geometry)
        return _FACETS[geometry].cut(local)

    def _legs(self, rays: Array) -> int:
        """How many straight legs follow rays that bend or twist on their way. Both errors go as a leg's square."""
        moves = rays[2] - rays[0]
        bend = np.abs(rays[1] - rays[0] - moves / 2).max()
        length = max(math.dist(*rays[1, 0]), self._stray)
        twist = np.abs(_cross(moves[:, 0], moves[:, 1])).max() / (4 * length)
        return min(math.ceil(math.sqrt((bend + twist) / self._stray)), _MOST_LEGS)


def _seen_from(occluder: Occluder, fractions: Array, rays: Array) -> Array:
    positions, rotations = occluder.sweep(fractions)
    points = (rays.reshape(len(rays), -1, 3) - positions[:, None]) @ rotations
    return np.asarray(points.reshape(rays.shape))
