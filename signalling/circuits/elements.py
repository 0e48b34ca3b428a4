"""What circuits are made of. Every element is a branch between two named nodes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from lineside.world.core.clock import Timer
from lineside.world.results.traces import Trace

LEAST_RESISTANCE = 1e-5
"""Stands in for zero, which would make the nodal equations singular."""
CONTACT_RESISTANCE = 0.02
THERMAL_VOLTAGE = 0.025865
"""kT/q at 27 °C."""
JUNCTION_LEAKAGE = 1e-9
"""Siemens. Gives a node behind a blocking diode a definite voltage."""
CORE_LOSS = 100.0
"""A winding's loss resistance, in winding resistances. It bounds the spike when its current is cut."""


@dataclass(eq=False)
class Branch:
    """A resistance. Current is positive from a to b through the branch."""

    name: str
    a: str
    b: str
    resistance: float
    closed: bool = True
    broken: bool = False

    def __post_init__(self) -> None:
        self.thresholds: list[Threshold] = []
        self.indicators: list[Indicator] = []

    @property
    def conducts(self) -> bool:
        """Whether it is closed and not broken."""
        return self.closed and not self.broken

    def norton(self) -> tuple[float, float, float]:
        """Returns its Norton equivalent: g (S), j (A) and k in current = g × voltage + j + k × state."""
        return 1 / max(self.resistance, LEAST_RESISTANCE), 0.0, 0.0


@dataclass(eq=False)
class IdealWire(Branch):
    """One end of a wire with no resistance. While it conducts, its two nodes are one."""


@dataclass(eq=False)
class VoltageSource(Branch):
    """A voltage behind its internal resistance; a is the positive pole."""

    voltage: float = 0.0
    frequency: float = 0.0
    """Hertz. Unless it is 0, the source is a sine wave, of which the voltage is the root mean square."""

    def norton(self) -> tuple[float, float, float]:
        conductance = super().norton()[0]
        return conductance, -conductance * self.voltage, 0.0


@dataclass(eq=False)
class Store(Branch):
    """A branch that holds energy, and so has a state that cannot jump."""

    @property
    def inertia(self) -> float:
        """Its inductance or capacitance: twice its energy for a state of 1."""
        raise NotImplementedError

    def rate(self) -> tuple[float, float]:
        """Returns p and q in d(state)/dt = p × current + q × state, in SI units."""
        raise NotImplementedError

    def constant_rate(self) -> float:
        """Returns what d(state)/dt gains besides, whatever the current and the state."""
        return 0.0


@dataclass(eq=False)
class Winding(Store):
    """Resistance in series with a lossy inductance. Its state is the current that makes the field."""

    inductance: float = 1.0
    stated_loss: float | None = None
    """Its loss resistance, if that is not to be assumed."""

    @property
    def inertia(self) -> float:
        return self.inductance

    @property
    def loss_resistance(self) -> float:
        """Ohms across the inductance, which stand for the losses in its core."""
        return self.stated_loss or CORE_LOSS * self.resistance

    def norton(self) -> tuple[float, float, float]:
        conductance = 1 / (self.resistance + self.loss_resistance)
        return conductance, 0.0, conductance * self.loss_resistance

    def rate(self) -> tuple[float, float]:
        return self.loss_resistance / self.inductance, -self.loss_resistance / self.inductance


@dataclass(eq=False)
class Capacitance(Store):
    """Its state is the voltage across the plates."""

    capacitance: float = 1.0

    @property
    def inertia(self) -> float:
        return self.capacitance

    def norton(self) -> tuple[float, float, float]:
        conductance = super().norton()[0]
        return conductance, 0.0, -conductance

    def rate(self) -> tuple[float, float]:
        return 1 / self.capacitance, 0.0


@dataclass(eq=False)
class BackEmf(Store):
    """A motor's resistance and back EMF. The EMF is its state.

    To the circuit, a turning motor's inertia is a capacitance and its load a steady current:
    capacitance × d(EMF)/dt = current − load. With an infinite capacitance the EMF stays as its owner set it.
    """

    voltage: float = 0.0
    """The EMF as its owner last set it."""
    capacitance: float = math.inf
    load: float = 0.0

    @property
    def inertia(self) -> float:
        return self.capacitance

    def norton(self) -> tuple[float, float, float]:
        conductance = super().norton()[0]
        return conductance, 0.0, -conductance

    def rate(self) -> tuple[float, float]:
        return 1 / self.capacitance, 0.0

    def constant_rate(self) -> float:
        return -self.load / self.capacitance


@dataclass(eq=False)
class PnJunction(Branch):
    """A Shockley diode in series with its resistance; a is the anode."""

    saturation_current: float = 1e-9
    ideality: float = 1.0
    partner: "PnJunction | None" = None
    """A transistor is two junctions that meet at its base, emitter first, as in Ebers and Moll's model."""
    alpha: float = 0.0
    """The fraction of its own current that crosses the base and leaves by its partner."""


@dataclass(eq=False)
class Threshold:
    """Tells its owner when the size of a branch's current rises past `on` and falls past `off`."""

    on: float
    off: float
    changed: Callable[[bool], object]
    above: bool = False
    peak: float = 0.0
    """The most that the current has been."""
    timer: Timer = field(default_factory=Timer)


@dataclass(eq=False)
class Indicator:
    """Like a threshold, but it only writes a trace. It sets no timer, so recording cannot change a run."""

    on: float
    off: float
    trace: Trace
    above: bool = False


class CircuitError(Exception):
    """The circuit has no solution."""

    def __init__(self, problem: str, branches: list[Branch], remedy: str) -> None:
        self.parts = list(dict.fromkeys(branch.name.partition(":")[0] for branch in branches))
        self.remedy = remedy
        super().__init__(f"{problem}: {', '.join(self.parts)}")
