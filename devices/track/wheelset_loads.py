"""The current that resistor wheelsets draw from one fed rail to the other."""

from collections.abc import Callable, Mapping
from itertools import product

from lineside.devices.base.site import PartSite
from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.resistor_wheelsets import Bridge
from lineside.signalling.circuits.elements import Branch


class WheelsetLoads:
    """A branch from each left-hand rail to each right-hand one of its track, for the wheelsets that stand on both.

    `nodes` gives each running rail's node in the circuit. `loaded` is told the rails that have such a wheelset on them.
    """

    def __init__(
        self, site: PartSite, nodes: Mapping[Conductor, str], loaded: Callable[[set[Conductor]], object]
    ) -> None:
        self._circuit = site.circuit
        self._loaded = loaded
        self._branches = {
            (left, right): site.circuit.add(
                Branch(f"{nodes[left]}:wheelsets:{nodes[right]}", nodes[left], nodes[right], 1.0, closed=False)
            )
            for left, right in product(nodes, repeat=2)
            if left.rail > right.rail and left.track is right.track and _side_by_side(left, right)
        }
        self.sensors = site.conduction.resistor_wheelsets(list(nodes), self._bridged)

    def _bridged(self, bridges: list[Bridge]) -> None:
        for pair, branch in self._branches.items():
            conductance = sum(1 / bridge.resistance for bridge in bridges if (bridge.left, bridge.right) == pair)
            self._circuit.switch(branch, bool(conductance))
            if conductance:
                self._circuit.vary(branch, 1 / conductance)
        self._loaded({rail for bridge in bridges for rail in (bridge.left, bridge.right)})


def _side_by_side(one: Conductor, other: Conductor) -> bool:
    return any(a.low <= b.high and b.low <= a.high for a, b in product(one.spans, other.spans))
