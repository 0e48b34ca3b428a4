from collections.abc import Mapping, Sequence

from lineside.devices.base.part import Actor
from lineside.devices.base.site import PartSite


class Wiring(Actor):
    """A wire joins two or more terminals. Where it has three or more, any one end can also come off: the
    fault modes are open-1, open-2 and so on, in the order that the terminals are listed."""

    kind = "wire"
    event_driven = True
    faults = {"open": "Every end is cut", "short": "It touches the negative pole of its circuit's first supply"}

    def __init__(self, name: str, site: PartSite, terminals: Sequence[str], resistance: float) -> None:
        super().__init__(name, site)
        self._legs = site.circuit.add_wire(name, terminals, resistance)
        self._earth_fault = site.circuit.add_earth_fault(name)

    def fault_modes(self) -> Mapping[str, str]:
        modes = dict(self.faults)
        if len(self._legs) > 2:
            modes |= {f"open-{number}": f"It comes off {leg.b}" for number, leg in enumerate(self._legs, 1)}
        return modes

    def fail(self, mode: str) -> None:
        if mode == "short":
            self.site.circuit.switch(self._earth_fault, True)
        elif mode == "open":
            for leg in self._legs:
                self.site.circuit.cut(leg)
        else:
            number = int(mode.removeprefix("open-"))
            self.site.circuit.cut(self._legs[number - 1])
