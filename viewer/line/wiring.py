"""Follows a scene's wires and rods, to find what works what."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from lineside.viewer.line.tracks import lineage, quantity
from lineside.world.core.groups import DisjointSets
from lineside.world.core.units import FREQUENCY, RESISTANCE
from lineside.world.results.scene import Scene

_SWITCHES = ("contact", "reed", "button", "pnp", "npn")


class Link(NamedTuple):
    """A way for current through a trackside part, between two of its terminals."""

    part: str
    glyph: str
    ends: tuple[str, str]
    closed_by: str | None
    """The trace that says whether it conducts, if it is a contact or a transistor."""


class Connections:
    """The trackside circuits as nets, and the links between them."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._nets = DisjointSets((name, end) for name, ends in scene.wires.items() for end in ends)
        self._links: dict[str, list[Link]] = defaultdict(list)
        self.of_part: dict[str, list[Link]] = defaultdict(list)
        self.supplies: dict[str, str] = {}
        """For each pole of a supply, on a train or not, the other pole."""
        for name, part in scene.parts.items():
            aboard = name in scene.anchors and scene.anchors[name].car
            for symbol in part.appearance.symbols:
                first, second = symbol.pins[:2]
                if symbol.glyph == "supply":
                    self.supplies |= {first: second, second: first}
                elif not aboard and symbol.glyph in _SWITCHES:
                    for pin, state in zip(symbol.pins[1:], symbol.states, strict=False):
                        self._add(Link(name, symbol.glyph, (first, pin), state))
                elif not aboard:
                    self._add(Link(name, symbol.glyph, (first, second), None))
        self.supply_nets = {self.net(pole) for pole in self.supplies}

    def _add(self, link: Link) -> None:
        self.of_part[link.part].append(link)
        for end in link.ends:
            self._links[self.net(end)].append(link)

    def net(self, terminal: str) -> str:
        return self._nets.of(terminal)

    def cycle(self, poles: Iterable[str]) -> float:
        """The longest period, in seconds, of the supplies that have these poles; zero if all are direct."""
        supplies = {pole.rpartition(".")[0] for pole in poles}
        alternating = (name for name in supplies if self._scene.settings.get(name, {}).get("alternating") == "true")
        return max((1 / quantity(self._scene, name, "frequency", FREQUENCY) for name in alternating), default=0.0)

    def reaches_trains(self, terminal: str) -> bool:
        """Whether it is wired to a rail that carries current, or straight to something aboard."""
        scene = self._scene
        ends = (end for wire in self.wires_on([self.net(terminal)]) for end in scene.wires[wire])
        parts = [name for end in ends if (name := end.rpartition(".")[0]) in scene.anchors and name in scene.parts]
        return any(
            scene.anchors[name].car or scene.parts[name].kind in ("fed-rail", "conductor-rail") for name in parts
        )

    def links_on(self, net: str) -> list[Link]:
        return self._links.get(net, [])

    def coil(self, name: str) -> Link | None:
        return next((link for link in self.of_part[name] if link.glyph == "coil"), None)

    def resistance(self, link: Link) -> float:
        return quantity(self._scene, link.part, "resistance", RESISTANCE)

    def spread(self, terminal: str, passes: Callable[[Link], bool]) -> dict[str, list[Link]]:
        """Each net that can be reached from a terminal, with the links of the shortest way to it.

        A supply's pole ends the search, since everything is joined to everything through those.
        """
        paths: dict[str, list[Link]] = {self.net(terminal): []}
        waiting = list(paths)
        for net in waiting:
            if net in self.supply_nets:
                continue
            for link in filter(passes, self.links_on(net)):
                for other in map(self.net, link.ends):
                    if other not in paths:
                        paths[other] = [*paths[net], link]
                        waiting.append(other)
        return paths

    def wires_on(self, nets: Collection[str]) -> list[str]:
        return [name for name in self._scene.wires if self.net(name) in nets]

    def named_by(self, name: str, field: str) -> str | None:
        """The part that a setting names. Inside an assembly, the others there go by their short names."""
        short = self._scene.settings.get(name, {}).get(field)
        candidates = [f"{assembly}.{short}" for assembly in lineage(name)[1:2]] + [short or ""]
        return next((each for each in candidates if each in self._scene.parts), None)

    def drivers(self, name: str) -> list[str]:
        """All that pulls a part, nearest first: wires, couplings, pullers, their limit switches, and pedals."""
        found = [name]
        for each in found:
            found += [other for other in self._direct_drivers(each) if other not in found]
        return found[1:]

    def _direct_drivers(self, name: str) -> Iterator[str]:
        parts = self._scene.parts
        yield from filter(None, (self.named_by(name, "pulled_by"), self.named_by(name, "worked_by")))
        if parts[name].kind != "pedal":
            yield from (other for other in parts if self.named_by(other, "pulls") == name)
        if parts[name].kind == "puller":
            for end in ends_of(self.of_part[name]):
                paths = self.spread(end, lambda link: link.closed_by is not None).values()
                yield from (path[-1].part for path in paths if path)


def ends_of(links: Iterable[Link]) -> list[str]:
    return [end for link in links for end in link.ends]
