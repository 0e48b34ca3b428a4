"""What a `Device` is handed for the pieces that it adds. Their public methods are part of the public surface."""

import math
from collections.abc import Callable

from lineside.physics.sensing.light import LightWatch
from lineside.physics.sensing.reflection import ReflectionWatch
from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import Branch


class Resistor:
    """A resistance between two of a device's terminals. Its currents are 0 until the wires have been joined."""

    def __init__(self, circuit: Circuit, branch: Branch, follow: Callable[[float, Callable[[], object]], None]) -> None:
        self._circuit = circuit
        self._branch = branch
        self._follow = follow

    def set(self, resistance: float) -> None:
        """Sets it, in ohms. At `math.inf` it conducts nothing."""
        if not resistance >= 0:
            raise ValueError(f"{self._branch.name} cannot have a resistance of {resistance} ohm")
        if resistance < math.inf:
            self._circuit.vary(self._branch, resistance)
        self._circuit.switch(self._branch, resistance < math.inf)

    def current(self) -> float:
        """The size of its current; on an alternating supply, the root mean square over the last cycle."""
        return self._circuit.island(self._branch).effective_current(self._branch) if self._circuit.islands else 0.0

    def least_current(self) -> float:
        """Its current from a to b, with its sign; on an alternating supply, the least in a cycle."""
        return self._circuit.island(self._branch).least_current(self._branch) if self._circuit.islands else 0.0

    def follow(self, usual: float, changed: Callable[[], object]) -> None:
        """Calls `changed` whenever its current may have jumped, or has slid by 0.2 % of `usual` or of itself."""
        self._follow(usual, changed)


class Hysteresis:
    """Turns the bands between some levels into on and off. In a band of None it stays as it is."""

    def __init__(self, bands: tuple[bool | None, ...], changed: Callable[[bool], object]) -> None:
        self._bands = bands
        self._changed = changed
        self._wanted: bool | None = None
        self._on = False

    def enter(self, band: int) -> None:
        """Takes the number of levels that the signal is now above."""
        self._wanted = self._bands[band]
        if self._wanted is not None:
            self._turn(self._wanted)

    def forget(self) -> None:
        """Turns off, unless the signal is past `on`."""
        self._turn(bool(self._wanted))

    def _turn(self, on: bool) -> None:
        if on != self._on:
            self._on = on
            self._changed(on)


class _Level:
    def __init__(self, hysteresis: Hysteresis) -> None:
        self._hysteresis = hysteresis

    def forget(self) -> None:
        """Loses its memory, as at power-up: it turns off, unless what it senses is past `on`."""
        self._hysteresis.forget()


class FieldLevel(_Level):
    """A watch on the magnetic field."""

    def __init__(self, hysteresis: Hysteresis, extremes: Callable[[], tuple[float, float]]) -> None:
        super().__init__(hysteresis)
        self._extremes = extremes

    def extremes(self) -> tuple[float, float]:
        """The furthest that the field has been below zero and above it, with their signs."""
        return self._extremes()


class Reflection(_Level):
    """A watch on a device's own light, as it is reflected."""

    def __init__(self, hysteresis: Hysteresis, watch: ReflectionWatch) -> None:
        super().__init__(hysteresis)
        self._watch = watch

    def peak(self) -> float:
        """The greatest signal so far."""
        return self._watch.peak

    def set_strength(self, share: float) -> None:
        """Scales its signal from this instant, as dirt or a dead emitter would."""
        self._watch.set_strength(share)


class Light:
    """A watch on the light that falls on a cell."""

    def __init__(self, watch: LightWatch) -> None:
        self._watch = watch

    def set_room_light(self, lux: float) -> None:
        """Sets what the room or the sky gives the cell while nothing shades it. It starts at 0."""
        if not 0 <= lux < math.inf:
            raise ValueError(f"a room cannot give {lux} lx")
        self._watch.set_room_light(lux)
