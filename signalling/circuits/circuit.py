"""All of a scenario's wiring. Circuits that share no wire are solved apart."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, BackEmf, Branch, IdealWire, VoltageSource
from lineside.signalling.circuits.island import Island
from lineside.world.core.clock import Clock
from lineside.world.core.groups import DisjointSets
from lineside.world.results.traces import Traces

_Element = TypeVar("_Element", bound=Branch)
_MOST_POSITIONS = 2000


class Positions(NamedTuple):
    """How every branch stands at one moment. Each number has a bit for each of a circuit's `elements`."""

    closed: int
    broken: int


@lru_cache(maxsize=16)
def _connected(ends: tuple[tuple[str, str], ...]) -> list[list[int]]:
    """The numbers of the elements in each connected circuit. They are kept, since a study's samples are wired alike."""
    groups = DisjointSets(ends)
    members = defaultdict(list)
    for number, (node, _) in enumerate(ends):
        members[groups.of(node)].append(number)
    return list(members.values())


class Circuit:
    """Add elements, then `connect`, then `settle` until nothing changes, then `start`."""

    def __init__(self, clock: Clock, traces: Traces) -> None:
        self.clock = clock
        self.traces = traces
        self.elements: list[Branch] = []
        self.islands: list[Island] = []
        self.running = False
        self._island_of: dict[Branch, Island] = {}
        self._earth_faults: list[Branch] = []
        self.positions_met: set[Positions] = set()
        """All that its branches have stood in since `connect`. It is empty if they are too many to keep."""
        self._positions = Positions(0, 0)
        self._numbers: dict[Branch, int] = {}

    def add(self, element: _Element) -> _Element:
        """Adds an element, and returns it."""
        self.elements.append(element)
        return element

    def add_wire(self, name: str, terminals: Sequence[str], resistance: float = 0.0) -> list[Branch]:
        """A star of legs, one to each terminal, about a node that takes the wire's name."""
        kind = Branch if resistance else IdealWire
        return [self.add(kind(f"{name}:{n}", name, end, resistance / 2)) for n, end in enumerate(terminals, 1)]

    def add_earth_fault(self, node: str) -> Branch:
        """An open branch from a node to the negative pole of its circuit's first supply."""
        fault = self.add(Branch(f"{node}:short", node, node, CONTACT_RESISTANCE, closed=False))
        self._earth_faults.append(fault)
        return fault

    def connect(self) -> None:
        """Groups the elements into islands. None can be added afterwards."""
        self._numbers = {element: number for number, element in enumerate(self.elements)}
        self._positions = Positions(
            closed=sum([1 << number for element, number in self._numbers.items() if element.closed]),
            broken=sum([1 << number for element, number in self._numbers.items() if element.broken]),
        )
        self.positions_met.add(self._positions)
        earth_faults = set(self._earth_faults)
        for numbers in _connected(tuple([(element.a, element.b) for element in self.elements])):
            elements = [self.elements[number] for number in numbers]
            if supply := next((element for element in elements if isinstance(element, VoltageSource)), None):
                for fault in earth_faults.intersection(elements):
                    fault.b = supply.b
            island = Island(elements, self.clock, self.traces)
            self.islands.append(island)
            self._island_of.update(dict.fromkeys(elements, island))

    def settle(self) -> bool:
        """One round of the steady state. True if any threshold changed sides."""
        # A list, so that every island settles even after one has changed.
        changes = [island.settle() for island in self.islands]
        return any(changes)

    @property
    def unsettled(self) -> bool:
        """Whether any island has changed since it was last solved."""
        return any(island.unsolved for island in self.islands)

    def steady_until(self, now: float) -> float:
        """Returns the time up to which no current, voltage or reading changes, unless something is switched.

        That is infinity once every circuit has settled, and `now` while any is still changing. A circuit that repeats
        itself in every cycle of an alternating supply counts as settled, since its readings are taken over a whole
        cycle, unless a sensor follows its field from instant to instant. To jump, run the clock on to the new time.
        """
        return min([island.steady_until(now) for island in self.islands], default=math.inf)

    def start(self) -> None:
        """Ends the settling. From here on, changes take time."""
        self.running = True
        for island in self.islands:
            island.start()

    def island(self, branch: Branch) -> Island:
        """Returns the connected circuit that a branch is in."""
        return self._island_of[branch]

    def switch(self, branch: Branch, closed: bool) -> None:
        """Closes or opens a branch."""
        if branch.closed != closed:
            branch.closed = closed
            self._changed(branch)

    def vary(self, branch: Branch, resistance: float) -> None:
        """Sets a branch's resistance, in ohms."""
        if branch.resistance != resistance:
            branch.resistance = resistance
            self._changed(branch)

    def set_back_emf(self, motor: BackEmf, voltage: float, capacitance: float = math.inf, load: float = 0.0) -> None:
        """Sets a motor's back EMF in volts. It stays so, unless given its inertia in farads and its load in amperes."""
        motor.voltage = voltage
        motor.capacitance = capacitance
        motor.load = load
        self._island_of[motor].note_back_emf(motor)

    def cut(self, branch: Branch) -> None:
        """Breaks a branch for good."""
        branch.broken = True
        self._changed(branch)

    def _changed(self, branch: Branch) -> None:
        if branch in self._island_of:
            self._island_of[branch].note_change(branch)
            if self.positions_met:
                self._note_position(branch)

    def _note_position(self, branch: Branch) -> None:
        bit = 1 << self._numbers[branch]
        closed, broken = self._positions
        self._positions = Positions(
            closed=closed | bit if branch.closed else closed & ~bit, broken=broken | bit if branch.broken else broken
        )
        self.positions_met.add(self._positions)
        if len(self.positions_met) > _MOST_POSITIONS:
            self.positions_met.clear()
