"""A force that moves towards its target at a set rate, and is handed out as exact impulses."""

import math


class Ramp:
    """A value, usually a force in N, that moves linearly towards a target. Times are in s.

    A command often comes in the middle of a step that has already been taken. The impulse missed is then handed out
    with the next one, so results do not depend on where the steps fall.
    """

    def __init__(self, value: float = 0.0) -> None:
        self._time = self._arrival = 0.0
        self._value = self.target = value
        self._impulse = self._handed_out = 0.0

    def aim(self, time: float, target: float, rate: float = math.inf) -> None:
        """From this time on, moves towards `target` at `rate` units a second."""
        if target != self.target:
            self._impulse, self._value = self._impulse_until(time), self.at(time)
            self._time, self.target = time, target
            self._arrival = time + abs(target - self._value) / rate

    def at(self, time: float) -> float:
        if time >= self._arrival:
            return self.target
        return self._value + (self.target - self._value) * (time - self._time) / (self._arrival - self._time)

    def steady(self, time: float) -> bool:
        return time >= self._arrival

    def take_impulse(self, until: float) -> float:
        """Hands out the impulse ∫ F dt, in N s, from the last call's `until` to this one's."""
        total = self._impulse_until(until)
        due, self._handed_out = total - self._handed_out, total
        return due

    def _impulse_until(self, time: float) -> float:
        if time >= self._arrival:
            rising = (self._value + self.target) / 2 * (self._arrival - self._time)
            return self._impulse + rising + self.target * (time - self._arrival)
        if time <= self._time:
            return self._impulse + self._value * (time - self._time)
        return self._impulse + (self._value + self.at(time)) / 2 * (time - self._time)
