"""Gives every wired symbol that no hint places a sheet: one for each circuit, or for each post of a large one."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from lineside.world.core.groups import DisjointSets
from lineside.world.results.scene import Scene, Sheet, SheetSpot

_MOST_ON_A_SHEET = 12
_REPEATED = 3
"""Ids that differ only in a number are a row of posts if there are so many, and not a patent's numerals."""
_NUMBERED = re.compile(r"(\D*)(\d+)(.*)")


def wired_terminals(scene: Scene) -> set[str]:
    wired = {end for ends in scene.wires.values() for end in ends}
    return wired | {terminal for sheet in scene.sheets.values() for terminal in sheet.ports}


def all_sheets(scene: Scene) -> dict[str, Sheet]:
    """The scenario's own, and then the rest with their symbols in rows."""
    sheets = dict(scene.sheets)
    for circuit in _circuits(scene):
        for names in _posts(circuit):
            for first in range(0, len(names), _MOST_ON_A_SHEET):
                group = names[first : first + _MOST_ON_A_SHEET]
                columns = min(math.ceil(math.sqrt(len(group))), 3)
                spots = {
                    name: SheetSpot(2 + 6 * (n % columns), 1 + 4 * (n // columns), "right", None)
                    for n, name in enumerate(group)
                }
                sheets[group[0]] = Sheet(f"Circuit of {group[0]}", spots, {})
    return sheets


def _circuits(scene: Scene) -> Iterator[dict[str, str]]:
    """For each, its unplaced symbols and their parts."""
    placed = {name for sheet in scene.sheets.values() for name in sheet.symbols}
    wired = wired_terminals(scene)
    joined = DisjointSets((name, end) for name, ends in scene.wires.items() for end in ends)
    for one, other in scene.branches.values():
        joined.join(one, other)
    circuits: dict[str, dict[str, str]] = defaultdict(dict)
    for name, part in scene.parts.items():
        for symbol in part.appearance.symbols:
            if symbol.name not in placed and wired.intersection(symbol.pins):
                circuits[joined.of(symbol.pins[0])][symbol.name] = name
    yield from circuits.values()


def _posts(circuit: dict[str, str]) -> list[list[str]]:
    """A circuit that is too large for a sheet is parted by the numbers in its repeated ids, or else by assemblies."""
    if len(circuit) <= _MOST_ON_A_SHEET:
        return [list(circuit)]
    numbered = {part: match for part in circuit.values() if (match := _NUMBERED.fullmatch(part))}
    uses = Counter(match.group(1, 3) for match in numbered.values())
    posts: dict[object, list[str]] = defaultdict(list)
    for symbol, part in circuit.items():
        match = numbered.get(part)
        if match and uses[match.group(1, 3)] >= _REPEATED:
            posts[match[1].rpartition(".")[0], match[2]].append(symbol)
        else:
            posts[part.rpartition(".")[0].partition(".")[0]].append(symbol)
    # A symbol or two say nothing by themselves.
    few = [symbol for symbols in posts.values() if len(symbols) < _REPEATED for symbol in symbols]
    return [*(symbols for symbols in posts.values() if len(symbols) >= _REPEATED), few]
