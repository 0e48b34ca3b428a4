"""Tells where a winding's assumed loss resistance, more than its own figures, decides an alternating current."""

import math

from lineside.signalling.circuits.elements import Capacitance, Winding
from lineside.signalling.circuits.nodal import Topology
from lineside.signalling.circuits.waveform import Waveform, running_integral

_NOTICEABLE = 0.05
"""Of the current."""


def swayed_by_core_loss(topology: Topology, waveform: Waveform) -> set[str]:
    """Returns the windings whose current in this cycle might differ noticeably if they had no core loss."""
    tuned = {topology.loops.get(row) for row, store in topology.stores if isinstance(store, Capacitance)}
    volts = max(abs(source.voltage) for source in topology.supplies.sources.values())
    hertz = float(topology.supplies.frequencies[-1])
    found = set()
    for row, store in topology.stores:
        if isinstance(store, Winding) and store.stated_loss is None and row in topology.loops:
            amperes = _alternating_part(waveform, row)
            if volts and amperes and _effect(store, hertz, volts / amperes, topology.loops[row] in tuned) > _NOTICEABLE:
                found.add(store.name)
    return found


def _alternating_part(waveform: Waveform, row: int) -> float:
    """The root mean square of a current less its mean and its drift, in amperes."""
    currents = waveform.current_samples[row]
    currents = currents - (currents[-1] - currents[0]) * waveform.offsets / waveform.cycle
    mean = running_integral(waveform.offsets, currents)[-1] / waveform.cycle
    return math.sqrt(running_integral(waveform.offsets, (currents - mean) ** 2)[-1] / waveform.cycle)


def _effect(winding: Winding, hertz: float, loop_ohms: float, tuned: bool) -> float:
    """Estimates the share by which the loss resistance P changes the current in a loop with that size of impedance.

    It turns the inductance's jX into jX × P / (P + jX). With a capacitor in the loop, all of that change may count.
    Without one, the rest of the loop is taken to be a resistance.
    """
    ideal = 1j * math.tau * hertz * winding.inductance
    lossy = ideal * winding.loss_resistance / (winding.loss_resistance + ideal)
    if tuned:
        return abs(lossy - ideal) / loop_ohms
    resistance = max(math.sqrt(max(loop_ohms**2 - lossy.imag**2, 0.0)) - lossy.real, winding.resistance)
    return abs(abs(resistance + ideal) / abs(resistance + lossy) - 1)
