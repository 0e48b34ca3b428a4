"""The nonlinear part of a circuit: its diodes and transistors, at many instants at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineside.signalling.circuits.elements import JUNCTION_LEAKAGE, THERMAL_VOLTAGE, CircuitError, PnJunction
from lineside.world.core.arrays import Array

NOMINAL = 1e-3
"""Siemens. The linear part holds this across each junction, so that it can be solved by itself."""
_MOST_ROUNDS = 200
_LIMITED_ROUNDS = 20
"""For this many of Newton's rounds, a falling voltage is guessed from the tangent's current."""
_SETTLED = 2e-4
"""Volts. Newton's method leaves an error of about its square over the thermal voltage."""


class Tangents(NamedTuple):
    """For each instant: what the junctions carry beyond the nominal conductance, as slopes @ voltages + offsets."""

    slopes: Array
    offsets: Array


class Junctions:
    """An island's p-n junctions, linearised about a bias that Newton's method improves.

    Each obeys Shockley's law behind its resistance R: I = Is × (exp((V − I R) / (n Vt)) − 1), in amperes and volts.
    """

    def __init__(self, junctions: Sequence[PnJunction], instants: int = 1) -> None:
        self.all = junctions
        self.bias = np.zeros((instants, len(junctions)))
        self._scale = np.array([j.ideality * THERMAL_VOLTAGE for j in junctions])
        self._saturation = np.array([j.saturation_current for j in junctions])
        self._resistance = np.array([j.resistance for j in junctions])
        self._drop = self._saturation * self._resistance
        self._log_drop = np.log(self._drop / self._scale)
        self._knee = self._scale * np.log(np.maximum(NOMINAL * self._scale / self._saturation, 2.0))
        self._transport = np.eye(len(junctions))
        for row, junction in enumerate(junctions):
            if junction.partner:
                self._transport[row, junctions.index(junction.partner)] = -junction.partner.alpha
        self.rewire()

    def rewire(self) -> None:
        """Takes note that the circuit has been switched, or that a fault may have cut one of them."""
        self.across: Array | None = None
        """Their voltages at the present bias, as rows of a model, if a solver has kept them since."""
        self._conducting = np.array([j.conducts for j in self.all], dtype=float)
        self._mix = self._transport * np.outer(self._conducting, self._conducting)
        self._leakage_correction = np.diag(self._conducting * (JUNCTION_LEAKAGE - NOMINAL))

    def _forward(self, voltages: Array) -> Array:
        """Each one's own diode current plus its saturation current. The last axis runs over the junctions."""
        from scipy.special import wrightomega

        # The series resistance makes the law implicit. Wright's omega solves it with no overflow.
        omega: Array = wrightomega(self._log_drop + (voltages + self._drop) / self._scale)
        return np.asarray(omega * self._scale / self._resistance)

    def stale(self, voltages: Array, drift: float) -> Array:
        """Returns where, at these voltages, a tangent's current has strayed by over this fraction from the true one.

        Each junction's own current is judged: in a transistor's terminal currents, one's error can hide in the other's.
        """
        tangents = self._at_bias + self._slopes * (voltages - self.bias)
        errors = np.abs(self._forward(voltages) - tangents) * self._conducting
        return np.asarray(errors > drift * np.abs(tangents - self._saturation) + 1e-7)

    def tangents(self) -> Tangents:
        """Linearises them at the present bias."""
        forward = self._forward(self.bias)
        slopes = forward / (self._scale + forward * self._resistance)
        self._at_bias = forward
        self._slopes = slopes
        offsets = (forward - self._saturation - slopes * self.bias) @ self._mix.T
        mixed = self._mix * slopes[:, None, :]
        mixed += self._leakage_correction
        return Tangents(mixed, offsets)

    def strays(self, voltages: Array) -> Array:
        """Returns which of these voltages are too far from the bias for its tangent to hold."""
        blocking = np.maximum(voltages, self.bias) < -20 * self._scale
        return np.asarray((np.abs(voltages - self.bias) * self._conducting > _SETTLED) & ~blocking)

    def improve(self, voltages: Array, rounds: int, most_rounds: int = _MOST_ROUNDS) -> bool:
        """Moves the bias towards the voltages that its tangents gave. False once it is already there."""
        strays = self.strays(voltages)
        if not strays.any():
            return False
        if rounds >= most_rounds:
            unsettled = [self.all[index] for index in np.unique(np.nonzero(strays)[1])]
            raise CircuitError("no steady voltage is found across", [*unsettled], "Add some series resistance.")
        # Where a junction conducts, the current that its tangent gives is a far better guess than the voltage.
        wanted = self._at_bias + self._slopes * (voltages - self.bias)
        carrying = np.maximum(wanted, 1e-300)
        for_current = self._scale * np.log(carrying / self._saturation) + carrying * self._resistance - self._drop
        rising = np.minimum(voltages, np.maximum(for_current, self._knee))
        blocked = np.minimum(voltages, 0.0)
        falling = np.where(wanted > 0, np.maximum(for_current, blocked), blocked)
        if rounds >= _LIMITED_ROUNDS:
            falling = voltages
        self.bias = np.where(voltages > self.bias, rising, falling) * self._conducting
        return True
