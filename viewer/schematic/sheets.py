"""Lays the wiring out as sheets: by the scenario's hints where it gives any, and in rows otherwise."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from lineside.viewer.schematic.grouping import all_sheets, wired_terminals
from lineside.viewer.schematic.routing import Cell, Tree, route
from lineside.world.core.groups import DisjointSets
from lineside.world.results.appearance import Symbol
from lineside.world.results.scene import Scene, Sheet, SheetSpot

_WAYS = {"right": (1, 0), "down": (0, 1), "left": (-1, 0), "up": (0, -1)}


@dataclass(frozen=True)
class Placed:
    """A symbol at its place on a sheet's grid."""

    part: str
    symbol: Symbol
    label: str
    middle: Cell
    way: Cell
    back_contact: bool
    """Whether its second pin is a contact that is closed at rest."""

    def at(self, along: float, across: float) -> tuple[float, float]:
        (x, y), (dx, dy) = self.middle, self.way
        return x + along * dx - across * dy, y + along * dy + across * dx

    def cell(self, along: int, across: int) -> Cell:
        x, y = self.at(along, across)
        return int(x), int(y)

    @property
    def pins(self) -> dict[str, Cell]:
        return dict(zip(self.symbol.pins, (self.cell(-1, 0), self.cell(1, 0), self.cell(1, 1)), strict=False))


@dataclass(frozen=True)
class Net:
    """The pins that are joined together on a sheet, and the route of the wire between them."""

    wires: list[str]
    pins: dict[str, list[Cell]]
    """A terminal has more than one cell if several of its part's symbols share it."""
    tree: Tree

    @cached_property
    def runs(self) -> list[tuple[Cell, Cell, list[str]]]:
        """Straight runs, each with the pins whose current passes along it."""
        beyond: dict[Cell, list[str]] = defaultdict(list)
        for terminal, start in [(terminal, cell) for terminal, cells in self.pins.items() for cell in cells]:
            cell: Cell | None = start
            while cell:
                beyond[cell].append(terminal)
                cell = self.tree.get(cell)
        runs = {cell: parent for cell, parent in self.tree.items() if parent}
        for cell in list(runs):
            while cell in runs:
                middle = runs[cell]
                if middle not in runs or beyond[middle] != beyond[cell]:
                    break
                if cell[0] != runs[middle][0] and cell[1] != runs[middle][1]:
                    break
                runs[cell] = runs.pop(middle)
        return [(cell, end, beyond[cell]) for cell, end in runs.items()]

    @cached_property
    def joints(self) -> list[Cell]:
        ends = Counter([*chain(*self.pins.values()), *(cell for run in self.runs for cell in run[:2])])
        return [cell for cell, count in ends.items() if count > 2]


def _designation(label: str) -> str:
    """What a part's contacts are called: its number or letter if its label starts with one, as in `29 stop relay`."""
    first = label.partition(" ")[0]
    return first if first.isupper() or any(map(str.isdigit, first)) else label


class Layout:
    """One sheet, with its symbols placed and its wires routed."""

    def __init__(self, sheet: Sheet, wiring: "Wiring") -> None:
        self.title = sheet.title
        self.symbols = [wiring.place(name, spot) for name, spot in sheet.symbols.items()]
        self.ports = {(spot.x, spot.y): spot.label or "" for spot in sheet.ports.values()}
        self._sheet, self._wiring = sheet, wiring

    @cached_property
    def nets(self) -> list[Net]:
        pins: dict[str, dict[str, list[Cell]]] = defaultdict(dict)
        for placed in self.symbols:
            for terminal, cell in placed.pins.items():
                pins[self._wiring.net(terminal)].setdefault(terminal, []).append(cell)
        # A tree is rooted at its port, so that the current there is what the pins on the sheet leave over.
        cells = {name: list(chain(*own.values())) for name, own in pins.items()}
        for terminal, spot in self._sheet.ports.items():
            cells.setdefault(self._wiring.net(terminal), []).insert(0, (spot.x, spot.y))
        bodies = {placed.cell(0, side) for placed in self.symbols for side in range(len(placed.symbol.pins) - 1)}
        lettered = {placed.cell(along, -1) for placed in self.symbols for along in (-1, 0, 1)}
        return [
            Net(self._wiring.wires_on(name), pins[name], tree) for name, tree in route(cells, bodies, lettered).items()
        ]

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, top, width and height, with room for the labels."""
        xs, ys = zip(*(cell for net in self.nets for cell in net.tree), (0, 1), strict=True)
        return min(xs) - 1.2, min(ys) - 1.4, max(xs) - min(xs) + 2.8, max(ys) - min(ys) + 2.2


class Wiring:
    """A scene's circuits, ready to draw."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._nets = DisjointSets((name, end) for name, ends in scene.wires.items() for end in ends)
        self._wired = wired_terminals(scene)
        self._symbols = {s.name: (name, s) for name, part in scene.parts.items() for s in part.appearance.symbols}
        self.branches: dict[str, list[tuple[str, int]]] = defaultdict(list)
        """For a terminal, the traces of the currents that leave by it (1) or arrive (-1)."""
        for name, ends in scene.branches.items():
            # A wire with resistance has branches of its own, which would cancel the part's.
            if ends[0] in scene.wires:
                continue
            for end, sign in zip(ends, (1, -1), strict=True):
                self.branches[end].append((f"{name}.current", sign))
        self.layouts = {name: Layout(sheet, self) for name, sheet in all_sheets(scene).items()}

    def net(self, terminal: str) -> str:
        return self._nets.of(terminal)

    def wires_on(self, net: str) -> list[str]:
        return [name for name in self._scene.wires if self.net(name) == net]

    def place(self, name: str, spot: SheetSpot) -> Placed:
        part, symbol = self._symbols[name]
        back_only = False
        if len(symbol.states) == 2 and not self._wired.issuperset(symbol.pins[1:]):
            back_only = symbol.pins[2] in self._wired
            common, front, back = symbol.pins
            if back_only:
                symbol = replace(symbol, pins=[common, back], states=[symbol.states[1]])
            else:
                symbol = replace(symbol, pins=[common, front], states=[symbol.states[0]])
        own = self._scene.parts[part].label or part.rpartition(".")[2]
        label = spot.label or (own if name == part else _designation(own))
        return Placed(
            part,
            symbol,
            label=label,
            middle=(spot.x, spot.y),
            way=_WAYS.get(spot.direction, (1, 0)),
            back_contact=back_only,
        )
