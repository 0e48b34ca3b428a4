import math

import numpy as np

from lineside.devices.track.point_drive import PointDrive, PointDriveSettings
from lineside.signalling.circuits.waveform import running_integral
from lineside.world.core.units import Current, Inductance, Resistance, Time
from lineside.world.results.appearance import Symbol
from lineside.world.schema.settings import setting


class PointMotorSettings(PointDriveSettings):
    """The settings of the `point-motor` part."""

    resistance: Resistance = setting("12 ohm", "Its volts over its amperes while it runs", "assumed", ge=1e-3)
    inductance: Inductance = setting("20 mH", "Of the winding", "assumed", ge=1e-9)
    current: Current = setting("2 A", "At which it takes throw_time", "assumed", gt=0)
    starting_current: Current = setting("0.8 A", "Just overcomes the blades' friction", "assumed", gt=0)
    throw_time: Time = setting("3 s", "From one side to the other, at that current", "assumed", ge=1e-4)


class PointMotor(PointDrive[PointMotorSettings]):
    """A geared motor that moves points: to reverse with current from a to b, and to normal the other way. Its speed is
    in proportion to its mean current above the starting current. Without that the blades stay where they are, even in
    mid-throw. It draws the same current at either end, as a stall motor does."""

    kind = "point-motor"
    event_driven = True
    settings_model = PointMotorSettings
    terminals = ("a", "b")

    def build(self) -> None:
        super().build()
        self._winding = self.wind(self.name, "a", "b")

    def speed(self) -> float:
        """speed = (|I| − starting current) / (current − starting current), with the sign of I."""
        settings, current = self.settings, self._mean_current()
        excess = max(abs(current) - settings.starting_current, 0.0)
        return math.copysign(excess, current) / (settings.current - settings.starting_current)

    def _mean_current(self) -> float:
        island, now = self.site.circuit.island(self._winding), self.site.clock.now
        cycle = island.supplies.cycle
        if not cycle:
            return island.instant_current(self._winding)
        times = np.concatenate(([now], island.times_between(now, now + cycle), [now + cycle]))
        return float(running_integral(times, island.currents(self._winding, times))[-1]) / cycle

    def symbols(self) -> list[Symbol]:
        return [Symbol(self.name, "motor", pins=[self.node("a"), self.node("b")], states=[self.node("pushing")])]
