"""Finds a scene's sections from its devices and their wiring, with no hints."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from lineside.viewer.line.markers import Marker, plain_names
from lineside.viewer.line.sections import PowerSection, RelaySection, Section, SignalSection, TrackCircuit
from lineside.viewer.line.tracks import Span, Tracks, distance_to, legs_ahead, lineage, quantity, spans_ahead
from lineside.viewer.line.wiring import Connections, Link, ends_of
from lineside.world.core.units import LENGTH
from lineside.world.results.scene import Scene
from lineside.world.track.network import Lie, Place

_AT_THE_SIGNAL = 15
"""In gauges. A track circuit that starts this near beyond a signal stands for that signal's section."""
_LEAST_SECTION = 70
"""In gauges: how much is shown beyond a signal that has nothing after it."""


def find_sections(scene: Scene, tracks: Tracks, markers: Sequence[Marker], wiring: Connections) -> list[Section]:
    """Block sections first, and then conductors."""
    survey = _Survey(scene, tracks, markers, wiring)
    circuits = list(survey.measured(TrackCircuit, "rail-section"))
    conductors = list(survey.measured(PowerSection, "conductor-rail", "fed-rail"))
    return [*survey.behind_signals(circuits, conductors), *survey.remembered(), *circuits, *conductors]


def _shared_assembly(ids: Sequence[str]) -> str | None:
    return next((name for name in lineage(ids[0])[1:] if all(name in lineage(other) for other in ids)), None)


class _Survey:
    def __init__(self, scene: Scene, tracks: Tracks, markers: Sequence[Marker], wiring: Connections) -> None:
        self._scene, self._tracks, self._markers, self._wiring = scene, tracks, markers, wiring

    def _of_kind(self, *kinds: str) -> list[str]:
        return [name for name, part in self._scene.parts.items() if part.kind in kinds]

    def measured(self, kind: type[TrackCircuit] | type[PowerSection], *kinds: str) -> Iterator[Section]:
        """Those that are one part with a length."""
        scene = self._scene
        lengths = {name: quantity(scene, name, "length", LENGTH) for name in self._of_kind(*kinds)}
        for part, name in plain_names(scene, [name for name, length in lengths.items() if length]).items():
            track, at, direction = self._tracks.place_of(part)
            low, high = sorted((at, at + direction * lengths[part]))
            laps = (-track.length, 0.0, track.length) if track.closed else (0.0,)
            spans = [Span(track, max(low + lap, 0.0), min(high + lap, track.length)) for lap in laps]
            yield kind(name, part, scene, self._wiring, [span for span in spans if span.high > span.low])

    def behind_signals(self, circuits: Sequence[Section], conductors: Sequence[Section]) -> Iterator[Section]:
        """A signal protects the line up to the next. A disc shows the line between it and its pedal."""
        signals = [marker for marker in self._markers if marker.role in ("signal", "disc")]
        numbers = {marker: "".join(re.findall(r"\d+$", marker.name)) for marker in signals}
        uses = Counter(numbers.values())
        sensors = [marker.place for marker in self._markers if marker.role == "sensor"]
        # A model's isolated rail senses the motor that stands on it.
        rails = [rail for rail in conductors if self._scene.parts[rail.parts[0]].kind == "fed-rail"]
        sensors += [span.middle for rail in rails for span in rail.spans()]
        for marker in signals:
            place, number = marker.place, numbers[marker]
            first = spans_ahead(place, _AT_THE_SIGNAL * place.track.gauge)
            if any(ours.shared(theirs) for ours in first for circuit in circuits for theirs in circuit.spans()):
                continue
            pedals = [name for name in self._wiring.drivers(marker.part) if self._scene.parts[name].kind == "pedal"]
            ends = [self._tracks.place_of(pedal) for pedal in pedals]
            assembly = _shared_assembly([marker.part, *pedals]) if pedals else None
            if assembly:
                name = f"section {assembly.rpartition('.')[2].replace('_', ' ')}"
            elif pedals:
                name = marker.name
            else:
                name = f"section {number}" if number and uses[number] == 1 else f"{marker.name}'s section"
            ways = [(place, ends), (place.turned(), ends)]
            section = SignalSection(name, marker.part, marker.trace or "", marker.role == "signal", ways)
            section.limits = [other.place for other in self._markers if other.stops_trains and other is not marker]
            section.devices = [other.place for other in self._markers]
            section.sensors = ends or sensors
            section.reach, section.least = self._tracks.length, _LEAST_SECTION * place.track.gauge
            yield section

    def remembered(self) -> Iterator[Section]:
        """Impulse relays that the same sensors pulse keep one section.

        It lies between those sensors, unless points choose the relay: then it is the track that they lead to.
        """
        groups: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]] = defaultdict(list)
        for relay in self._of_kind("impulse-relay"):
            if paths := self._pulsed_by(relay):
                gates = {link.part for path in paths.values() for link in path if self._lies_for(link.part)}
                groups[tuple(sorted(paths)), tuple(sorted(gates))].append(relay)
        found: list[tuple[str, list[str], list[Link], list[Span]]] = []
        for (sensors, selectors), relays in groups.items():
            places = [self._tracks.place_of(sensor) for sensor in sensors]
            if selectors:
                lies = {points: lie for gate in selectors for points, lie in self._lies_for(gate).items()}
                if spans := self._beyond_points(places, lies):
                    longest = max(spans, key=lambda span: span.high - span.low)
                    by_hand = [link for gate in selectors for link in self._switches_behind(gate)]
                    found.append((longest.track.name, relays, by_hand, spans))
            elif spans := self._between(places):
                assembly = _shared_assembly(relays) if len(relays) > 1 else None
                found.append((assembly or relays[0], relays, [], spans))
        names = plain_names(self._scene, {entry[0] for entry in found})
        for name, relays, by_hand, spans in found:
            yield RelaySection(names[name], relays, by_hand, spans)

    def _pulsed_by(self, relay: str) -> dict[str, list[Link]]:
        """The sensors that can send current through a relay's winding, each with the way from there."""
        wiring, parts = self._wiring, self._scene.parts
        sensors = {marker.part for marker in self._markers if marker.role == "sensor"}
        found: dict[str, list[Link]] = {}
        coil = wiring.coil(relay)
        for end in coil.ends if coil else ():
            is_return = wiring.supply_nets & set(wiring.spread(end, lambda link: link.glyph == "resistor"))
            if is_return:
                continue
            paths = wiring.spread(end, lambda link: parts[link.part].kind != "impulse-relay" and link.glyph != "lamp")
            for net, path in paths.items():
                for link in wiring.links_on(net) if net not in wiring.supply_nets else ():
                    worker = wiring.named_by(link.part, "worked_by") or link.part
                    if worker in sensors:
                        found.setdefault(worker, path)
        return found

    def _lies_for(self, relay: str) -> dict[str, Lie]:
        """How points must lie for their detection to feed a relay. Empty if none is in its feed."""
        wiring, turnouts = self._wiring, self._tracks.network.turnouts
        coil = wiring.coil(relay)
        for end in coil.ends if coil else ():
            for net, path in wiring.spread(end, lambda link: link.part in turnouts).items():
                if path and net in wiring.supply_nets:
                    return {link.part: "reverse" if link.ends[1].endswith(".reverse") else "normal" for link in path}
        return {}

    def _switches_behind(self, gate: str) -> list[Link]:
        """Hand switches that join one of a selecting relay's contacts to the return."""
        wiring = self._wiring
        nets = {wiring.net(end) for end in ends_of(link for link in wiring.of_part[gate] if link.closed_by)}
        return [
            link
            for net in sorted(nets - wiring.supply_nets)
            for link in wiring.links_on(net)
            if self._scene.parts[link.part].kind == "switch" and wiring.supply_nets & set(map(wiring.net, link.ends))
        ]

    def _beyond_points(self, sensors: Sequence[Place], lies: dict[str, Lie]) -> list[Span]:
        """From the last of these points that a train meets face on, to the next points, buffer stop or sensor."""
        tracks, turnouts = self._tracks, self._tracks.network.turnouts
        tracks.set_points({name: lies.get(name, "normal") for name in turnouts})
        for start in (sensors[0], sensors[0].turned()):
            legs = legs_ahead(start, tracks.length)
            met = [(distance_to(legs, turnouts[name].toe, facing=True), name) for name in lies]
            if passed := [(way, name) for way, name in met if way is not None]:
                last = turnouts[max(passed)[1]]
                entry = last.branch if last.lie == "reverse" else last.toe
                legs = legs_ahead(entry, tracks.length)
                limits = [*sensors, *(marker.place for marker in self._markers if marker.role == "buffer-stop")]
                limits += [place for each in turnouts.values() if each is not last for place in (each.toe, each.branch)]
                ways = [way for limit in limits if (way := distance_to(legs, limit))]
                return spans_ahead(entry, min(ways, default=tracks.length))
        return []

    def _between(self, sensors: Sequence[Place]) -> list[Span]:
        """Between the two that are furthest apart."""
        self._tracks.set_points(dict.fromkeys(self._tracks.network.turnouts, "normal"))
        best: tuple[float, Place] | None = None
        for pair in combinations(sensors, 2):
            starts = [(start, to) for one, to in (pair, pair[::-1]) for start in (one, one.turned())]
            ways = [(distance_to(legs_ahead(start, self._tracks.length), to), start) for start, to in starts]
            if joined := [(way, start) for way, start in ways if way]:
                shortest = min(joined, key=lambda entry: entry[0])
                best = shortest if best is None or shortest[0] > best[0] else best
        return spans_ahead(best[1], best[0]) if best else []
