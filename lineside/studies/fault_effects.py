"""What a fault does to one case's circuits, and so when one run must be the same as another.

It rests on two facts. No current passes between groups of branches that share no loop, so a group with no source of
energy carries none. And a part knows its circuit only by the currents in its own branches.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from lineside.devices.base.part import Actor, Part
from lineside.devices.registry import BUILT_IN
from lineside.scenario.loader import Plan
from lineside.signalling.circuits.circuit import Positions
from lineside.signalling.circuits.elements import Branch, IdealWire, Winding
from lineside.signalling.circuits.loops import loop_groups
from lineside.simulation.loop import Simulation
from lineside.world.core.groups import DisjointSets

_RELAYS = ("relay", "timed-relay")
_SOLENOIDS = (*_RELAYS, "counter", "horn", "brake-valve", "traction-control")
"""Their armatures move only when their windings pull them."""
_WORKED = ("switch", "button", "reed")
"""They report how their contacts stand."""
_KNOWN = (*_SOLENOIDS, *_WORKED, "wire", "supply", "signal", "lamp", "resistor", "coil", "electromagnet", "diode")
"""The kinds whose faults are understood here. Any other's are always run, and its branches may be sources."""


@dataclass(frozen=True)
class _Effect:
    """What a fault does. Each number is a set of branches, with a bit for each of the circuit's elements."""

    cuts: int = 0
    closes: int = 0
    opens: int = 0
    reported: bool = False
    """Its part would tell of a contact that stood otherwise, even with no current in it."""
    holds_back: int = 0
    """The winding whose armature it keeps from pulling in."""

    @property
    def only_rewires(self) -> bool:
        return not (self.reported or self.holds_back)

    def applied(self, closed: int, broken: int) -> Positions:
        return Positions((closed | self.closes) & ~self.opens, broken | self.cuts)


def actor_of(fault: str) -> str:
    return fault.partition(":")[0].strip()


def _members(branches: int) -> Iterator[int]:
    while branches:
        lowest = branches & -branches
        yield lowest.bit_length() - 1
        branches ^= lowest


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Iterable):
        for each in value:
            yield from _texts(each)


def _disturbed(plan: Plan) -> set[str]:
    """The ids that the case itself breaks, which may undo a fault, and those whose failing it watches for."""
    texts = _texts([plan.expectations, plan.actions, plan.timing.until, plan.file.measures.values()])
    named = {word for text in texts if re.search(r"\bfail(ed)?\b", text) for word in text.split()}
    return named | set(map(actor_of, plan.faults))


def _is_known(actor: Actor) -> bool:
    built_in = not isinstance(actor, Part) or type(actor) is BUILT_IN.get(actor.kind)
    return built_in and actor.kind in _KNOWN


def _effect(actor: Actor, mode: str, own: dict[str, int]) -> _Effect | None:
    """`own` has each of its branches, by what follows its id in the branch's name."""
    settings = getattr(actor, "settings", None)
    if mode == "short":
        return _Effect(closes=own[":short"])
    if actor.kind == "wire":
        return _Effect(cuts=own[f":{mode[5:]}"] if mode != "open" else sum(own.values()) - own[":short"])
    if actor.kind in _WORKED:
        back = sum(branch for name, branch in own.items() if name.startswith(".nc"))
        front = sum(own.values()) - back - own[":short"]
        return {
            "open": _Effect(cuts=front | back),
            "stuck-open": _Effect(closes=back, opens=front, reported=True),
            "stuck-closed": _Effect(closes=front, opens=back, reported=True),
        }.get(mode)
    if mode == "open":
        return _Effect(cuts=own[""])
    if mode == "stuck-open" and actor.kind in _SOLENOIDS and not getattr(settings, "held", False):
        return _Effect(holds_back=own[""])
    contact, _, state = mode.partition("-stuck-")
    if state and actor.kind in _RELAYS:
        # A rated contact is overloaded by a current that comes just after it closes.
        branch, rated = own[f".{contact}"], bool(getattr(settings, "rating", None))
        return _Effect(closes=branch, reported=rated) if state == "closed" else _Effect(opens=branch, reported=rated)
    return None


class FaultEffects:
    """Reasons about the faults of one case, each there from the start."""

    def __init__(self, plan: Plan) -> None:
        with Simulation(plan) as simulation:
            self._elements: list[Branch] = simulation.site.circuit.elements
            actors = {name: actor for name, actor in simulation.actors.items() if _is_known(actor)}
        owned: dict[str, dict[str, int]] = defaultdict(dict)
        for number, element in enumerate(self._elements):
            owner = re.sub(r"(:\w+|\.n[oc]\d*)$", "", element.name)
            owner = element.name if element.name in simulation.actors else owner
            if owner in actors:
                owned[owner][element.name.removeprefix(owner)] = 1 << number
        everything = (1 << len(self._elements)) - 1
        disturbed = _disturbed(plan)
        understood = {name: own for name, own in owned.items() if name not in disturbed}
        self._effects = {
            f"{name}:{mode}": effect
            for name, own in understood.items()
            for mode in actors[name].fault_modes()
            if (effect := _effect(actors[name], mode, own))
        }
        self._foreign = everything - sum(sum(own.values()) for own in owned.values())
        self._sources = self._foreign | sum(own[""] for name, own in owned.items() if actors[name].kind == "supply")
        self._windings = self._of_type(Winding)
        self._wires = self._of_type(IdealWire)
        self._sure_wires = self._wires & sum(sum(own.values()) for own in understood.values())
        self._may_close = everything - sum(own[":short"] for own in understood.values())
        islands = DisjointSets((element.a, element.b) for element in self._elements)
        members: dict[str, int] = defaultdict(int)
        for number, element in enumerate(self._elements):
            members[islands.of(element.a)] |= 1 << number
        self._islands = list(members.values())
        self._shapes: dict[Hashable, int] = {}
        self._live = cache(self._find_live)
        self._energised = cache(self._find_energised)

    def _of_type(self, kind: type[Branch]) -> int:
        return sum(1 << number for number, element in enumerate(self._elements) if isinstance(element, kind))

    def _find_live(self, conducting: int, joining: int, sources: int) -> tuple[int, int]:
        """The branches that can carry a current, and a number that stands for them and for how they are joined."""
        elements = self._elements
        nets = DisjointSets((elements[n].a, elements[n].b) for n in _members(conducting & joining))
        numbers: dict[str, int] = {}

        def net(node: str) -> int:
            return numbers.setdefault(nets.of(node), len(numbers))

        ends = {n: (net(elements[n].a), net(elements[n].b)) for n in _members(conducting & ~joining)}
        groups = loop_groups(ends)
        fed = {groups[n] for n in _members(sources) if n in groups}
        live = 0
        meetings: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for n in ends:
            if groups.get(n) in fed:
                live |= 1 << n
                for end in (0, 1):
                    meetings[groups[n], ends[n][end]].append((n, end))
        shape = frozenset(map(tuple, meetings.values())), conducting & self._foreign
        return live, self._shapes.setdefault(shape, len(self._shapes))

    def _find_energised(self, history: frozenset[Positions]) -> int:
        """The sources, and each winding that carried a current in a run, and so could go on driving one."""
        sources = self._sources
        while True:
            found = sources
            for island in self._islands:
                for conducting in {closed & ~broken & island for closed, broken in history}:
                    found |= self._live(conducting, self._wires, sources & island)[0] & self._windings
            if found == sources:
                return sources
            sources = found

    def structure(self, faults: Sequence[str]) -> Hashable:
        """Two lists of faults with the same structure give the same run, however the contacts move in it."""
        closed, broken, stuck, others = self._may_close, 0, 0, []
        for fault in faults:
            effect = self._effects.get(fault)
            if effect and effect.only_rewires:
                closed, broken = effect.applied(closed, broken)
                stuck = (stuck | effect.closes) & ~effect.opens
            else:
                others.append(fault)
        found = [self._live(closed & ~broken & each, self._sure_wires, self._sources & each) for each in self._islands]
        return tuple(others), tuple((shape, stuck & live) for live, shape in found)

    def changes_nothing(self, fault: str, present: str, history: frozenset[Positions]) -> bool:
        """Whether adding a fault leaves as it was the run with the `present` one, which met these positions.

        If in each of them the same branches are live and joined in the same way, then the same currents flow, so the
        same position comes next, and so on to the end.
        """
        effect = self._effects.get(fault)
        if effect is None or not history:
            return False
        if effect.reported:
            return all(effect.applied(*positions) == positions for positions in history)
        sources = self._energised(history)
        if effect.holds_back:
            other = self._effects.get(present)
            moved_otherwise = actor_of(fault) == actor_of(present) and not (other and other.only_rewires)
            return not effect.holds_back & sources and not moved_otherwise
        touched = effect.cuts | effect.closes | effect.opens
        for island in self._islands:
            if island & touched:
                for positions in history:
                    before, after = (c & ~b & island for c, b in (positions, effect.applied(*positions)))
                    live = (self._live(each, self._wires, sources & island) for each in (before, after))
                    if before != after and len(set(live)) > 1:
                        return False
        return True
