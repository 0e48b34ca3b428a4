"""What a solver hands to an island: its currents and voltages from one instant on."""

from typing import Protocol

from lineside.world.core.arrays import Array

Rows = int | list[int] | slice
"""Picks branches, or nets."""


class Solution(Protocol):
    """Holds from `start` until `expiry` unless something is switched. What it says of later times is a guess."""

    start: float
    expiry: float
    times: Array
    """From the start, close enough that no crossing hides between them. Nothing new happens after the last."""

    def times_between(self, start: float, end: float) -> Array:
        """Returns the times strictly between two at which it must be sampled to be drawn with straight lines."""

    def state(self, time: float) -> Array:
        """Returns the states from which to go on at this time, headed by 1."""

    def currents(self, rows: Rows, times: Array) -> Array:
        """Returns the currents through these branches, in amperes."""

    def working_currents(self, rows: Rows, times: Array) -> Array:
        """As `currents`, but for a winding the current that makes its field."""

    def potentials(self, nets: Rows, times: Array) -> Array:
        """Returns these nets' voltages."""

    def charge(self, row: int, time: float) -> float:
        """Returns the coulombs that have passed through a branch since the start."""
