"""Maps the regions of a cross-section in which a mechanism works and strikes, from its verdicts at chosen spots."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

import numpy as np
from scipy.ndimage import label

from lineside.studies.probes import Spot
from lineside.world.core.arrays import Array

Verdict = Literal["works", "fails", "strikes"]
Judge = Callable[[Sequence[Spot]], Sequence[Verdict]]
_Side = tuple[Spot, Spot]
_Square = tuple[Spot, Spot, Spot, Spot]
"""Its corners, anticlockwise."""

_WAYS = (1, 0), (-1, 0), (0, 1), (0, -1)
_SLANTS = (1, 1), (-1, 1), (1, -1), (-1, -1)
_DOUBLINGS = 7
"""Of the first stride, as far as a search goes."""
_MARGIN = 1.25
"""How far the map reaches beyond the nearest failure each way, as a share of the distance to that."""
_MOST_WIDENINGS = 3


@dataclass
class Region:
    """An area as the patches that tile it, and the straight lines that bound it within the map."""

    patches: list[list[Spot]] = field(default_factory=list)
    edges: list[tuple[Spot, Spot]] = field(default_factory=list)

    def depth(self, spot: Spot) -> float:
        """How far a spot is inside its edges, in m; negative if it is outside, and infinite if it has none."""
        nearest = min((_distance(spot, *edge) for edge in self.edges), default=math.inf)
        return nearest if any(_holds(patch, spot) for patch in self.patches) else -nearest


def _distance(spot: Spot, start: Spot, end: Spot) -> float:
    along, to_spot = np.subtract(end, start), np.subtract(spot, start)
    share = np.clip(to_spot @ along / (along @ along or 1.0), 0.0, 1.0)
    return float(np.linalg.norm(to_spot - share * along))


def _holds(patch: Sequence[Spot], spot: Spot) -> bool:
    """Whether a spot is in a patch, which is convex and runs anticlockwise."""
    sides = zip(patch, [*patch[1:], patch[0]], strict=True)
    return all(
        (b.offset - a.offset) * (spot.height - a.height) - (b.height - a.height) * (spot.offset - a.offset) >= -1e-15
        for a, b in sides
    )


@dataclass(frozen=True)
class Map:
    """The two regions, within the box from `low` to `high`. All the rest of that box fails without a strike."""

    works: Region
    strikes: Region
    low: Spot
    high: Spot
    spacing: Spot
    """Of the grid. An island or a hole that is smaller may be missed."""
    accuracy: float
    """How far out an edge may be where it crosses the grid, in m."""
    tried: int


def _between(a: Spot, b: Spot) -> Spot:
    return Spot((a.offset + b.offset) / 2, (a.height + b.height) / 2)


def _quarters(square: _Square) -> list[_Square]:
    a, b, c, d = square
    ab, bc, cd, da, middle = _between(a, b), _between(b, c), _between(c, d), _between(d, a), _between(a, c)
    return [(a, ab, middle, da), (ab, b, bc, middle), (middle, bc, c, cd), (da, middle, cd, d)]


class Mapper:
    """Finds how far the working region reaches, tries a grid over it, and narrows each change of verdict."""

    def __init__(self, judge: Judge, stride: float) -> None:
        """`stride` is the first step, in m, of a search whose steps then double."""
        self._judge = judge
        self._stride = stride
        self._verdicts: dict[Spot, Verdict] = {}

    def _try(self, spots: Iterable[Spot]) -> None:
        new = [spot for spot in dict.fromkeys(spots) if spot not in self._verdicts]
        if new:
            self._verdicts.update(zip(new, self._judge(new), strict=True))

    def _away(self, start: Spot, way: tuple[int, int], doubling: float) -> Spot:
        distance = self._stride * 2**doubling
        return Spot(start.offset + way[0] * distance, start.height + way[1] * distance)

    def _nearest_working(self, start: Spot) -> Spot | None:
        rings = [[self._away(start, way, half / 2) for way in (*_WAYS, *_SLANTS)] for half in range(2 * _DOUBLINGS - 1)]
        for ring in ([start], *rings):
            self._try(ring)
            if found := next((spot for spot in ring if self._verdicts[spot] == "works"), None):
                return found
        return None

    def _reach(self, centre: Spot) -> list[Spot]:
        """Each way from a spot that works, one a little beyond where it ceases to."""
        ends: dict[tuple[int, int], float] = {}
        for doubling in range(_DOUBLINGS + 1):
            spots = {way: self._away(centre, way, doubling) for way in _WAYS if way not in ends}
            self._try(spots.values())
            ends |= {way: doubling for way, spot in spots.items() if self._verdicts[spot] != "works"}
        nearer = {way: self._away(centre, way, doubling - 0.5) for way, doubling in ends.items()}
        self._try(nearer.values())
        ends |= {way: ends[way] - 0.5 for way, spot in nearer.items() if self._verdicts[spot] != "works"}
        return [self._away(centre, way, ends.get(way, _DOUBLINGS) + math.log2(_MARGIN)) for way in _WAYS]

    def _from_middle(self, centre: Spot) -> tuple[Spot, list[Spot]]:
        """A spot that works and its `_reach`. One near an edge would see too little, so a better one is tried."""
        ends = self._reach(centre)
        middle = Spot(*((np.min(ends, axis=0) + np.max(ends, axis=0)) / 2).tolist())
        if (np.abs(np.subtract(middle, centre)) > np.ptp(ends, axis=0) / 4).any():
            self._try([middle])
            if self._verdicts[middle] == "works":
                return middle, self._reach(middle)
        return centre, ends

    def _first_strike(self, centre: Spot, ends: Sequence[Spot]) -> list[Spot]:
        """A spot below or above that strikes, if the map would otherwise show none and one is not far off."""
        if "strikes" in self._verdicts.values():
            return [spot for spot, verdict in self._verdicts.items() if verdict == "strikes"][:1]
        heights = [spot.height for spot in ends]
        span = max(heights) - min(heights)
        for share in (0.1, 0.3, 0.6, 1.0):
            spots = [
                centre._replace(height=height) for height in (min(heights) - share * span, max(heights) + share * span)
            ]
            self._try(spots)
            if found := [spot for spot in spots if self._verdicts[spot] == "strikes"]:
                return found[:1]
        return []

    def map(self, start: Spot, shown: Sequence[Spot], cells: int, halvings: int) -> Map:
        """The map takes in the spots `shown`. It is about `cells` across, and each edge's gap is halved so often."""
        centre = self._nearest_working(start)
        if centre is None:
            centre = start
            ends = [self._away(start, way, _DOUBLINGS - 3) for way in _WAYS]
        else:
            centre, ends = self._from_middle(centre)
            ends += self._first_strike(centre, ends)
        corners = np.array([*ends, *shown, start])
        low, high = corners.min(axis=0), corners.max(axis=0)
        spacing = (high - low) / (cells - 1)
        # The centre is on the grid, so that the smallest working region is not lost between its lines.
        first, last = np.floor((low - centre) / spacing - 1e-9), np.ceil((high - centre) / spacing + 1e-9)
        grid = self._grid(centre, spacing, first, last)
        squares = [
            (grid[i][j], grid[i + 1][j], grid[i + 1][j + 1], grid[i][j + 1])
            for i, j in product(range(len(grid) - 1), range(len(grid[0]) - 1))
        ]
        squares = self._split_at_edges(squares)
        return Map(
            works=self._region(squares, "works", halvings),
            strikes=self._region(squares, "strikes", halvings),
            low=grid[0][0],
            high=grid[-1][-1],
            spacing=Spot(*spacing.tolist()),
            accuracy=float(spacing.max()) / 2 ** (halvings + 2),
            tried=len(self._verdicts),
        )

    def _grid(self, centre: Spot, spacing: Array, first: Array, last: Array) -> list[list[Spot]]:
        """Tries the columns and rows from `first` to `last`, and more while the region round the centre runs off."""
        for _ in range(_MOST_WIDENINGS + 1):
            offsets, heights = ((centre[n] + np.arange(first[n], last[n] + 1) * spacing[n]).tolist() for n in (0, 1))
            grid = [[Spot(offset, height) for height in heights] for offset in offsets]
            self._try(spot for column in grid for spot in column)
            islands, _ = label([[self._verdicts[spot] == "works" for spot in column] for column in grid])
            own = (islands > 0) & (islands == islands[int(-first[0]), int(-first[1])])
            at_start, at_end = ([own[edge].any(), own[:, edge].any()] for edge in (0, -1))
            if not any(at_start + at_end):
                break
            first, last = first - at_start, last + at_end
        return grid

    def _split_at_edges(self, squares: Sequence[_Square]) -> list[_Square]:
        """Quarters each square in which the verdict changes. So a narrow gap is followed from square to square."""
        whole, split = list(squares), []
        while mixed := [square for square in whole if self._is_mixed(square)]:
            whole = [square for square in whole if square not in mixed]
            split += [quarter for square in mixed for quarter in _quarters(square)]
            self._try(corner for square in split for corner in square)
        return whole + split

    def _is_mixed(self, square: _Square) -> bool:
        """Whether its corners, and any spots that have been tried half way between them, differ in their verdicts."""
        spots = [corner for quarter in _quarters(square) for corner in quarter]
        return len({self._verdicts[spot] for spot in spots if spot in self._verdicts}) > 1

    def _crossings(self, sides: Iterable[_Side], verdict: Verdict, halvings: int) -> dict[_Side, Spot]:
        """Where the verdict ends on each side of a square, which is given from its end that has that verdict."""
        gaps = {side: side for side in sides}
        for _ in range(halvings):
            self._try(_between(*gap) for gap in gaps.values())
            for side, (inside, outside) in gaps.items():
                middle = _between(inside, outside)
                gaps[side] = (middle, outside) if self._verdicts[middle] == verdict else (inside, middle)
        return {side: _between(*gap) for side, gap in gaps.items()}

    def _region(self, squares: Sequence[_Square], verdict: Verdict, halvings: int) -> Region:
        """By marching squares: in each, the corners that have the verdict and the crossings on its sides."""

        def has(spot: Spot) -> bool:
            return self._verdicts[spot] == verdict

        rounds = [list(zip(square, [*square[1:], square[0]], strict=True)) for square in squares]
        changing = [(a, b) if has(a) else (b, a) for sides in rounds for a, b in sides if has(a) != has(b)]
        crossings = self._crossings(changing, verdict, halvings)
        region = Region()
        for sides in rounds:
            patch, leaving = [], []
            for a, b in sides:
                if has(a):
                    patch.append(a)
                if has(a) and not has(b):
                    leaving.append(len(patch))
                    patch.append(crossings[a, b])
                elif has(b) and not has(a):
                    patch.append(crossings[b, a])
            if patch:
                region.patches.append(patch)
                region.edges += [(patch[index], patch[(index + 1) % len(patch)]) for index in leaving]
        return region
