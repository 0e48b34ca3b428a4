"""Couples a motor's winding, which the circuit solves, to its wheels, which the vehicle steps.

The circuit carries the EMF forward by itself, taking the inertia as a capacitance and the load as steady. The wheels
get the impulse of the very charge that flowed, so momentum and energy are kept however quick the circuit is. After
each step the two are compared, and the circuit is corrected if the load has changed. A jump in the EMF would
put a spike through a capacitor, so beside one the correction is spread over the next step, as a change in the load.

Here a speed is given as its back EMF in volts, a force as its current in amperes, and a mass as farads.
"""

import math

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import BackEmf, Capacitance

_CURRENT_ERROR = 1e-3
"""Of the load: how far the circuit's EMF may put the current out before it is corrected."""
_EMF_ERROR, _LEAST_EMF_ERROR = 2e-5, 1e-5
"""It may always be out by this fraction of itself, or by so many volts."""
# An averaged circuit is solved afresh when the EMF has drifted by the coarse amount, or by the fine one once the
# solution is stale. In between, the current follows its tangent.
_COARSE_DRIFT = 0.96  # V
_FINE_DRIFT = 0.024  # V
_STALE_AFTER = 0.25  # s


class Rotor:
    """In each of the vehicle's steps, `mean_current` is called, and then `turned`."""

    def __init__(self, circuit: Circuit, winding: BackEmf, slow_below: float) -> None:
        """`slow_below` is the longest step, in seconds, that is short beside the motor's own time constant."""
        self.current = 0.0
        """As it was last read from the circuit."""
        self._circuit = circuit
        self._clock = circuit.clock
        self._island = circuit.island(winding)
        self._winding = winding
        self._slow_below = slow_below
        self._slope: float | None = None
        self._held = False
        """Whether the circuit holds its EMF still between solutions."""
        self._solved_emf = winding.voltage
        self._solved_at = 0.0
        self._driven_until = 0.0
        self._charge_given = 0.0
        self._charge_ahead = 0.0
        self._charge_slept: float | None = None
        """All the charge up to where its train last slept, until its train is next driven."""
        self._mean_current = 0.0
        self._step = 0.0
        self._impulse_time = 0.0
        self._emf = 0.0
        self._has_capacitor = any(isinstance(branch, Capacitance) for branch in self._island.branches)
        self._catching_up = self._stopping = False
        """Whether the circuit's load has been falsified for one step, to bring its EMF to the wheels' or to nought."""
        self._island.listeners.append(self._read_circuit)

    def _read_circuit(self) -> None:
        island = self._island
        self._slope = island.slope(self._winding)
        if not island.averaged and island.is_braking(self._winding):
            # A braked run is so short that half a step's error in the force would show.
            self._slope = None
        self._held = island.averaged and self._slope is not None
        if self._held:
            self.current = island.current(self._winding)
            self._solved_emf = island.state(self._winding)
            self._solved_at = self._clock.now

    def current_range(self) -> tuple[float, float]:
        """Returns the least and the most current that it will get if it stays as it is."""
        return (self.current, self.current) if self._held else self._island.current_range(self._winding)

    def sleep_until(self, time: float) -> None:
        """Takes note that what flows up to that time, which may lie a little ahead, moves nothing."""
        if not self._island.averaged:
            self._charge_slept = self._island.charge(self._winding, time)

    def mean_current(self, emf: float, step: float, impulse_time: float) -> float:
        """Returns it over the `impulse_time` that ends half a `step` from now. `emf` is that of the last step."""
        island, winding, now = self._island, self._winding, self._clock.now
        self._emf, self._step, self._impulse_time = emf, step, impulse_time
        if self._held and self._slope is not None:
            return self.current + self._slope * (emf - self._solved_emf)
        charge = island.charge(winding, now)
        self.current = island.instant_current(winding)
        if self._slope is not None and step <= self._slow_below:
            # With only resistance about it, the current is a known function of the speed.
            self._mean_current = self.current + self._slope * (emf - island.state(winding))
            self._charge_ahead = self._mean_current * step / 2
        else:
            if self._slope is None and self._charge_slept is not None:
                # A wave or a pulse may have changed altogether while its train woke.
                self._charge_given = self._charge_slept
            elif abs(self._driven_until - now) > step / 4:
                # What flowed while its train slept moved nothing.
                self._charge_given = charge - self.current * (impulse_time - step / 2)
            self._charge_ahead = island.charge(winding, now + step / 2) - charge
            self._mean_current = (charge + self._charge_ahead - self._charge_given) / impulse_time
        self._charge_given = charge + self._charge_ahead
        self._driven_until = now + step
        self._charge_slept = None
        return self._mean_current

    def turned(self, emf: float, capacitance: float) -> None:
        """Takes the EMF that the step gave, which is that of half a step from now, and the inertia that it moved."""
        winding = self._winding
        if self._held:
            self._hold(self._emf)
        elif not emf:
            self._stop(capacitance)
        else:
            load = self._mean_current - capacitance * (emf - self._emf) / self._impulse_time
            present = emf - (self._charge_ahead - load * self._step / 2) / capacitance
            allowed = max(_CURRENT_ERROR * abs(load) * winding.resistance, _EMF_ERROR * abs(emf), _LEAST_EMF_ERROR)
            state = self._island.state(winding)
            astray = capacitance != winding.capacitance or abs(state - present) > allowed
            if astray and not self._has_capacitor:
                self._circuit.set_back_emf(winding, present, capacitance, load)
            elif astray:
                extra_load = capacitance * (state - present) / self._step
                self._circuit.set_back_emf(winding, state, capacitance, load + extra_load)
            elif self._catching_up:
                self._circuit.set_back_emf(winding, state, capacitance, load)
            self._catching_up = astray and self._has_capacitor
            self._stopping = False

    def _stop(self, capacitance: float) -> None:
        island, winding, now = self._island, self._winding, self._clock.now
        if not self._has_capacitor or self._stopping or winding.capacitance == math.inf:
            self.stall()
            return
        state = island.state(winding)
        coming_charge = island.charge(winding, now + self._step) - island.charge(winding, now)
        self._circuit.set_back_emf(winding, state, capacitance, (coming_charge + capacitance * state) / self._step)
        self._catching_up = self._stopping = True

    def stall(self) -> None:
        """Tells the circuit that it stands still."""
        if self._winding.voltage or self._winding.capacitance < math.inf:
            self._circuit.set_back_emf(self._winding, 0.0)

    def _hold(self, emf: float) -> None:
        drift = abs(emf - self._solved_emf)
        allowed = _FINE_DRIFT if self._clock.now - self._solved_at > _STALE_AFTER else _COARSE_DRIFT
        if drift > allowed or (drift and not emf) or self._winding.capacitance < math.inf:
            self._circuit.set_back_emf(self._winding, emf)
