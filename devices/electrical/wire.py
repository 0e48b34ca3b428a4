from collections.abc import Mapping, Sequence

from lineside.devices.base.part import Actor
from lineside.devices.base.site import Site


class Wiring(Actor):
    """A wire joins two or more terminals. Where it has three or more, any one end can also come off: the
    fault modes are open-1, open-2 and so on, in the order that the terminals are listed."""

    kind = "wire"
    faults = {"open": "Every end is cut", "short": "It touches the negative pole of its circuit's first supply"}

    def __init__(self, name: str, site: Site, terminals: Sequence[str], resistance: float) -> None:
        super().__init__(name, site)
        self._legs = site.circuit.add_wire(name, terminals, resistance)
        self._earth_fault = site.circuit.add_earth_fault(name)

    def fault_modes(self) -> Mapping[str, str]:
        ends = {f"open-{n}": f"It comes off {leg.b}" for n, leg in enumerate(self._legs, 1)}
        return {**self.faults, **(ends if len(ends) > 2 else {})}

    def fail(self, mode: str) -> None:
        if mode == "short":
            self.site.circuit.switch(self._earth_fault, True)
            return
        for leg in self._legs if mode == "open" else [self._legs[int(mode.removeprefix("open-")) - 1]]:
            self.site.circuit.cut(leg)
