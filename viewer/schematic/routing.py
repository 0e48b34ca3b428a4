"""Routes a sheet's wires over a grid, between the pins that the wiring joins."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

Cell = tuple[int, int]
Tree = dict[Cell, Cell | None]
"""Each cell of a wire, and the next one towards its first pin."""

_WAYS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_BEND, _CROSSING, _OVER_LABEL, _LAST_RESORT = 1.5, 4.0, 2.0, 200.0


def route(nets: Mapping[str, Sequence[Cell]], bodies: Collection[Cell], lettered: Collection[Cell]) -> dict[str, Tree]:
    """Wires cross only at right angles, and keep off symbols and, where they can, off the room for labels."""
    cells = [*bodies, *(cell for pins in nets.values() for cell in pins)]
    xs, ys = zip(*cells, strict=True) if cells else ((0,), (0,))
    router = _Router((min(xs) - 2, min(ys) - 1, max(xs) + 2, max(ys) + 2), bodies, lettered)
    for name, pins in nets.items():
        router.pins.update(dict.fromkeys(pins, name))

    def spread(name: str) -> int:
        across, down = zip(*nets[name], strict=True)
        return int(max(across) - min(across) + max(down) - min(down))

    return {name: router.grow(name, nets[name]) for name in sorted(nets, key=spread)}


class _Router:
    def __init__(self, bounds: tuple[int, int, int, int], bodies: Collection[Cell], lettered: Collection[Cell]) -> None:
        self.pins: dict[Cell, str] = {}
        self._bounds, self._bodies, self._lettered = bounds, bodies, lettered
        self._used: dict[Cell, set[int]] = defaultdict(set)
        """The axes along which other wires run through a cell."""

    def grow(self, name: str, pins: Sequence[Cell]) -> Tree:
        tree: Tree = {pins[0]: None}
        waiting = list(pins[1:])
        while waiting:
            pin = min(waiting, key=lambda p: min(abs(p[0] - x) + abs(p[1] - y) for x, y in tree))
            waiting.remove(pin)
            path = self._search(name, pin, tree)
            tree.update(pairwise(path))
        for cell, parent in tree.items():
            if parent:
                for end in (cell, parent):
                    self._used[end].add(int(cell[0] == parent[0]))
        return tree

    def _search(self, name: str, start: Cell, tree: Tree) -> list[Cell]:
        left, top, right, bottom = self._bounds
        queue: list[tuple[float, Cell, int, tuple[Cell, int] | None]] = [(0.0, start, -1, None)]
        came: dict[tuple[Cell, int], tuple[Cell, int] | None] = {}
        while True:
            cost, cell, way, before = heappop(queue)
            if (cell, way) in came:
                continue
            came[cell, way] = before
            if cell in tree and not self._used.get(cell):
                break
            for turn, (dx, dy) in enumerate(_WAYS):
                onward = cell[0] + dx, cell[1] + dy
                if left <= onward[0] <= right and top <= onward[1] <= bottom and (onward, turn) not in came:
                    price = self._price(name, cell, onward, axis=turn % 2, bends=way not in (-1, turn))
                    heappush(queue, (cost + price, onward, turn, (cell, way)))
            if not queue:
                return [start, next(iter(tree))]
        path = [(cell, way)]
        while before := came[path[-1]]:
            path.append(before)
        return [cell for cell, _ in reversed(path)]

    def _price(self, name: str, cell: Cell, onward: Cell, axis: int, bends: bool) -> float:
        """What it costs the net `name` to run from one cell to the next."""
        used = self._used.get(onward, ())
        price = 1.0
        if bends:
            price += _BEND
        if used:
            price += _CROSSING
        if onward in self._lettered:
            price += _OVER_LABEL
        blocked = onward in self._bodies or self.pins.get(onward, name) != name or axis in used
        bends_on_a_crossing = bends and bool(self._used.get(cell))
        if blocked or bends_on_a_crossing:
            price += _LAST_RESORT
        return price
