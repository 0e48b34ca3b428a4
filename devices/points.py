from typing import Literal

from lineside.devices.part import Command, Part
from lineside.world.clock import Timer
from lineside.world.errors import InputError
from lineside.world.network import Lie
from lineside.world.settings import Settings, setting
from lineside.world.units import Time


class PointsSettings(Settings):
    lie: Literal["normal", "reverse"] = setting("normal", "normal leads straight on, reverse to the branch")
    throw_time: Time = setting("2 s", "From one side to the other", "assumed", ge=0)


class Points(Part[PointsSettings]):
    """Where a track that `leaves` or `joins` them branches off. They face the way in which a train is offered
    the choice. A wheel derails if it meets them in mid-throw, or from the side that they do not lie for. Their
    detection joins com to normal or to reverse. Blades and crossing are not bodies."""

    kind = "points"
    settings_model = PointsSettings
    mounted = "track"
    terminals = ("com", "normal", "reverse")
    events = ("moving", "normal", "reverse")
    commands = {
        "throw": Command("Moves them to the other side"),
        "normal": Command("Sets them straight on"),
        "reverse": Command("Sets them for the branch"),
    }
    faults = {
        "jammed": "They stay as they are",
        "open": "The detection conducts nothing",
        "short": "The detection shows both sides",
    }

    def build(self) -> None:
        if self.name not in self.site.network.junctions:
            raise InputError(self.settings.where(), "no track branches here", f"Give a track 'leaves: {self.name}'.")
        self._junction = self.site.network.junctions[self.name]
        self._detection = {side: self.contact(side, "com", side) for side in ("normal", "reverse")}
        self._wanted: Lie = self.settings.lie
        self._arrival = Timer()
        self._jammed = False
        self._trace = self.site.traces.new(f"{self.name}.reversed")
        self._lie(self._wanted)

    def obey(self, command: str, value: float) -> None:
        other: Lie = "normal" if self._wanted == "reverse" else "reverse"
        if command in ("throw", other) and not self._jammed:
            self._wanted = other
            self._arrival.cancel()
            self._lie("moving")
            self._arrival = self.site.clock.after(self.settings.throw_time, lambda: self._lie(other))

    def _lie(self, lie: Lie) -> None:
        self._junction.lie = lie
        self._trace.line_to(self.site.clock.now, (self._wanted == "reverse") != (lie == "moving"))
        for side, contact in self._detection.items():
            contact.set(side == lie)
        self.report(lie)

    def fail(self, mode: str) -> None:
        if mode == "jammed":
            self._jammed = True
            self._arrival.cancel()
        else:
            for contact in self._detection.values():
                contact.stick(mode == "short")
