import math
from functools import partial

from lineside.devices.track.point_drive import PointDrive, PointDriveSettings
from lineside.signalling.circuits.elements import Threshold
from lineside.world.core.units import Current, Inductance, Resistance, Time, format_quantity
from lineside.world.results.appearance import Symbol
from lineside.world.schema.settings import setting

_SIDES = ("normal", "reverse")


class PointSolenoidSettings(PointDriveSettings):
    """The settings of the `point-solenoid` part."""

    resistance: Resistance = setting("4 ohm", "Of each winding", "assumed", ge=1e-3)
    inductance: Inductance = setting("5 mH", "Of each winding", "assumed", ge=1e-9)
    current: Current = setting("4 A", "At which it takes throw_time", "assumed", gt=0)
    starting_current: Current = setting("2 A", "Just overcomes the blades' spring and friction", "assumed", gt=0)
    throw_time: Time = setting("20 ms", "From one side to the other, at that current", "assumed", ge=1e-4)
    over_centre: bool = setting(True, "A spring takes blades that it lets go of to the nearer side, in that time")
    longest_feed: Time = setting("2 s", "A winding that is fed for longer gets a warning of heat", "assumed", gt=0)


class PointSolenoid(PointDrive[PointSolenoidSettings]):
    """Twin coils that snap points over: one from normal to com, and one from reverse to com. Each pulls with the
    square of its current, on either kind of supply, and the two pull against each other."""

    kind = "point-solenoid"
    event_driven = True
    settings_model = PointSolenoidSettings
    terminals = (*_SIDES, "com")

    def build(self) -> None:
        super().build()
        self._fed_since: dict[str, float] = {}
        self._longest_feed = 0.0
        # A quarter of the heat that just moves the blades.
        warm = self.settings.starting_current / 2
        for side in _SIDES:
            winding = self.wind(self.node(side), side, "com")
            winding.thresholds.append(Threshold(on=warm, off=0.9 * warm, changed=partial(self._fed, side)))

    def speed(self) -> float:
        """speed = √((I² − starting current²) / (current² − starting current²)), as for a mass under a steady force.

        I² is the difference between the squares of the two windings' currents.
        """
        settings = self.settings
        normal, reverse = (self.site.circuit.island(coil).effective_current(coil) for coil in self.windings)
        pull, friction = reverse**2 - normal**2, settings.starting_current**2
        return math.copysign(math.sqrt(max(abs(pull) - friction, 0.0) / (settings.current**2 - friction)), pull)

    def spring_speed(self) -> float:
        return 1.0 if self.settings.over_centre else 0.0

    def _fed(self, side: str, fed: bool) -> None:
        if fed:
            self._fed_since[side] = self.site.clock.now
        else:
            self._longest_feed = max(self._longest_feed, self.site.clock.now - self._fed_since.pop(side))

    def warnings(self) -> list[str]:
        longest = max([self._longest_feed, *(self.site.clock.now - since for since in self._fed_since.values())])
        if longest <= self.settings.longest_feed:
            return []
        return [f"was fed for {format_quantity(longest, 's', 3)} on end, and may burn out, which is not modelled"]

    def symbols(self) -> list[Symbol]:
        return [
            Symbol(name, "coil", pins=[self.node(side), self.node("com")])
            for name, side in zip((self.name, self.node("reverse")), _SIDES, strict=True)
        ]
