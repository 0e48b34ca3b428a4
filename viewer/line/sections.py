"""Sections of line, each free, blocked, live or dead as its circuit has it. None looks at where a train is."""

from collections.abc import Iterator, Sequence
from typing import Literal

from lineside.viewer.line.tracks import Span, distance_to, legs_ahead, spans_ahead
from lineside.viewer.line.wiring import Connections, Link
from lineside.viewer.playback.frame import Frame
from lineside.world.core.groups import DisjointSets
from lineside.world.results.scene import Scene
from lineside.world.track.network import Place

State = Literal["free", "blocked", "live", "dead"]
_SAMPLES = 6
_LIVE = 1.0
"""Volts, from a rail to its supply's other pole."""
_UNFED = 1e-4
"""Volts across a track circuit. Even an axle leaves more than this."""
_FEEDER = 100.0
"""Ohms. More than this in a rail's feed is a way of sensing it, not of driving a motor."""


def _over_a_cycle(frame: Frame, cycle: float) -> Iterator[Frame]:
    """The instant and, on AC, others through the cycle before it: a trace passes through zero twice in each."""
    yield frame
    start = max(frame.time - cycle, 0.0)
    for step in range(_SAMPLES if cycle else 0):
        yield Frame(frame.recording, start + cycle * step / _SAMPLES)


def _volts(frame: Frame, one: str, other: str) -> float:
    return abs(frame.value(f"{one}.voltage") - frame.value(f"{other}.voltage"))


class Section:
    """A length of line with one state."""

    powers_trains = False
    """Whether it is a conductor, which is live or dead, and not a block section."""

    def __init__(self, name: str, parts: Sequence[str], switches: Sequence[str], spans: Sequence[Span] = ()) -> None:
        self.name = name
        self.parts = list(parts)
        """The ids that hold its state."""
        self.switches = list(switches)
        """The traces whose jumps may change it."""
        self._spans = list(spans)

    @property
    def phrase(self) -> str:
        """Its name as it stands in a sentence."""
        return f"the {self.name}" if self.name.isalpha() else self.name

    def spans(self) -> list[Span]:
        """Where it lies, as the network's points are set."""
        return self._spans

    def detectors(self) -> list[Place]:
        """Where it learns of a train, if that is somewhere inside it. None are given if it should know on entry."""
        return []

    def state(self, frame: Frame) -> State:
        raise NotImplementedError

    def words(self, frame: Frame) -> str:
        """Its state, with anything more that a signaller should know."""
        return self.state(frame)


class SignalSection(Section):
    """The line that a signal or disc protects, which is blocked unless that is clear."""

    def __init__(
        self, name: str, part: str, trace: str, clear_when_on: bool, ways: Sequence[tuple[Place, Sequence[Place]]]
    ) -> None:
        """Each of `ways` is a start and the places at which it may end; the first that has an end is taken."""
        super().__init__(name, [part], [trace])
        self._clear_when_on = clear_when_on
        self._ways = ways
        self.limits: list[Place] = []
        """Signals and buffer stops. The first that it meets face on ends it, if `ways` has given no end."""
        self.devices: list[Place] = []
        """With no such limit either, it reaches to the last of these."""
        self.reach = 0.0
        self.least = 0.0
        self.sensors: list[Place] = []
        """Of all that may work it. Those that lie inside it are its detectors."""

    def detectors(self) -> list[Place]:
        spans = self.spans()
        return [place for place in self.sensors if any(span.holds(place) for span in spans)]

    def spans(self) -> list[Span]:
        for start, ends in self._ways:
            legs = legs_ahead(start, self.reach)
            if found := [way for end in ends if (way := distance_to(legs, end))]:
                return spans_ahead(start, min(found))
        start = self._ways[0][0]
        legs = legs_ahead(start, self.reach)
        limits = [way for limit in self.limits if (way := distance_to(legs, limit, facing=True))]
        if limits:
            return spans_ahead(start, min(limits))
        if start.track.closed:
            return spans_ahead(start, start.track.length)
        return spans_ahead(start, max([self.least, *(distance_to(legs, place) or 0.0 for place in self.devices)]))

    def state(self, frame: Frame) -> State:
        return "free" if frame.is_on(self.switches[0]) == self._clear_when_on else "blocked"


class RelaySection(Section):
    """A sector or station track that impulse relays remember, and that a switch may block by hand."""

    def __init__(self, name: str, relays: Sequence[str], by_hand: Sequence[Link], spans: Sequence[Span]) -> None:
        self._relays = [f"{relay}.set" for relay in relays]
        self._by_hand = [link.closed_by for link in by_hand if link.closed_by]
        super().__init__(name, [*relays, *(link.part for link in by_hand)], self._relays + self._by_hand, spans)

    def state(self, frame: Frame) -> State:
        return "blocked" if any(map(frame.is_on, self.switches)) else "free"

    def words(self, frame: Frame) -> str:
        are_set = [frame.is_on(trace) for trace in self._relays]
        if any(are_set):
            return "blocked" if all(are_set) else "blocked at one end"
        return "blocked by hand" if any(map(frame.is_on, self._by_hand)) else "free"


class TrackCircuit(Section):
    """Insulated rails. Their track relay has the say, and rails with no feed at all are dead."""

    def __init__(self, name: str, part: str, scene: Scene, wiring: Connections, spans: Sequence[Span]) -> None:
        status = scene.parts[part].appearance.status
        self._cycle = wiring.cycle(wiring.supplies)
        self._relay = _track_relay(part, scene, wiring)
        trace = f"{self._relay}.up" if self._relay else status.trace if status else ""
        super().__init__(name, [part, self._relay] if self._relay else [part], [trace], spans)

    def state(self, frame: Frame) -> State:
        part, on = self.parts[0], frame.is_on(self.switches[0])
        if self._relay:
            if on:
                return "free"
            is_fed = any(_volts(at, f"{part}.a", f"{part}.b") > _UNFED for at in _over_a_cycle(frame, self._cycle))
            return "blocked" if is_fed else "dead"
        # With no relay to ask, it is blocked while the rails are joined: not by rusty or insulated wheels.
        fault = frame.failures().get(part)
        insulated = _volts(frame, f"{part}.a", f"{part}.b") > _LIVE and frame.value(f"{part}.current") == 0
        return "blocked" if fault == "short" or (on and fault != "open" and not insulated) else "free"


def _track_relay(part: str, scene: Scene, wiring: Connections) -> str | None:
    """A winding that lies across the rails, directly or through resistors, so that an axle shorts it."""

    def beside(terminal: str) -> set[str]:
        return set(wiring.spread(terminal, lambda link: link.glyph in ("resistor", "diode")))

    terminals = [end for ends in scene.wires.values() for end in ends if end.rpartition(".")[0] == part]
    sides = [beside(terminal) for terminal in terminals]
    for net in sorted(set().union(*sides) - wiring.supply_nets):
        for link in wiring.links_on(net):
            one, other = ({n for n, side in enumerate(sides) if wiring.net(end) in side} for end in link.ends)
            status = scene.parts[link.part].appearance.status
            across = one and other and one != other
            if link.glyph == "coil" and across and status and status.trace == f"{link.part}.up":
                return link.part
    return None


class PowerSection(Section):
    """A conductor rail, or an isolated running rail. It is live while it has a voltage and a closed way to a supply.

    The voltage alone would mislead: an empty rail that is switched off floats up through whatever senses it.
    """

    powers_trains = True

    def __init__(self, name: str, part: str, scene: Scene, wiring: Connections, spans: Sequence[Span]) -> None:
        def feeds(link: Link) -> bool:
            return link.closed_by is not None or link.glyph == "diode" or wiring.resistance(link) <= _FEEDER

        nets = wiring.spread(f"{part}.a", feeds)
        inner = set(nets) - wiring.supply_nets
        self._links = list(dict.fromkeys(link for net in sorted(inner) for link in wiring.links_on(net) if feeds(link)))
        self._wires = {wire: scene.wires[wire] for wire in wiring.wires_on(nets)}
        self._poles = {pole: other for pole, other in wiring.supplies.items() if wiring.net(pole) in nets}
        # Another supply may share the pole, but only one that the trains return their current to can drive them.
        self._poles = {
            pole: other for pole, other in self._poles.items() if wiring.reaches_trains(other)
        } or self._poles
        self._cycle = wiring.cycle(self._poles)
        self._returns: dict[object, list[str]] = {}
        super().__init__(name, [part], [link.closed_by for link in self._links if link.closed_by], spans)

    def state(self, frame: Frame) -> State:
        frames = list(_over_a_cycle(frame, self._cycle))
        for pole, other in self._poles.items():
            fed = [at for at in frames if other in self._returns_at(at)]
            if any(_volts(at, f"{self.parts[0]}.b", other) > _LIVE for at in fed):
                return "live"
            # Some circuits on AC are traced by their means, which are nil even at the supply: the path must tell.
            if fed and self._cycle and all(_volts(at, pole, other) < _LIVE for at in frames):
                failures = frame.failures()
                if pole.rpartition(".")[0] not in failures and failures.get(self.parts[0]) != "open":
                    return "live"
        return "dead"

    def _returns_at(self, frame: Frame) -> list[str]:
        failures = frame.failures()
        key = tuple(map(frame.is_on, self.switches)), tuple(failures.items())
        if key not in self._returns:
            self._returns[key] = self._find_returns(frame, failures)
        return self._returns[key]

    def _find_returns(self, frame: Frame, failures: dict[str, str]) -> list[str]:
        """The other pole of each supply that it is joined to."""
        joined: DisjointSets[str] = DisjointSets()
        for wire, ends in self._wires.items():
            for number, end in enumerate(ends, 1):
                if failures.get(wire) not in ("open", f"open-{number}"):
                    joined.join(wire, end)
        for link in self._links:
            closed = link.closed_by is None or frame.is_on(link.closed_by)
            # A contact's own trace shows its faults.
            fault = None if link.glyph in ("contact", "reed", "button") else failures.get(link.part)
            if fault == "short" or (closed and fault != "open"):
                joined.join(*link.ends)
        own = joined.of(f"{self.parts[0]}.a")
        return [other for pole, other in self._poles.items() if joined.of(pole) == own]
