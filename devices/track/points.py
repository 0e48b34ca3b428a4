from collections.abc import Callable
from typing import Literal

import numpy as np

from lineside.devices.base.part import Command, Part
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.clock import Timer
from lineside.world.core.errors import InputError
from lineside.world.core.units import Length, Time
from lineside.world.results.appearance import Movement, Shape, Status, Symbol, shrunk
from lineside.world.schema.settings import Settings, setting
from lineside.world.track.network import Lie

_BLADE_LENGTH = 6.0
"""Metres, at full size."""


class PointsSettings(Settings):
    """The settings of the `points` part."""

    lie: Literal["normal", "reverse"] = setting("normal", "normal leads straight on, reverse to the branch")
    sprung: bool = setting(False, "Trailing wheels push the blades over, and they spring back")
    throw_time: Time = setting("2 s", "From one side to the other", "assumed", ge=0)
    blade_length: Length | None = setting(None, "From the toe; 6 m, to scale, if left out", "assumed", gt=0)


class Points(Part[PointsSettings]):
    """Where a track that `leaves` or `joins` them branches off. They face the way in which a train is offered
    the choice. A wheel derails if it is on their blades while they move, or meets them from the side that they do not
    lie for. Their detection joins com to normal or to reverse."""

    kind = "points"
    event_driven = True
    settings_model = PointsSettings
    mounted = "track"
    terminals = ("com", "normal", "reverse")
    events = ("moving", "normal", "reverse", "refused")
    state_events = (("normal", "reverse", "moving"),)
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
        if self.name not in self.site.network.turnouts:
            raise InputError(self.settings.where(), "no track branches here", f"Give a track 'leaves: {self.name}'.")
        self._turnout = self.site.network.turnouts[self.name]
        self._turnout.sprung = self.settings.sprung
        length = self.settings.blade_length or _BLADE_LENGTH / self.site.network.scale
        self._blades = self.site.conduction.blades(self._turnout, length)
        self._detection = {side: self.contact(side, "com", side) for side in ("normal", "reverse")}
        self._wanted: Lie = self.settings.lie
        self._arrival = Timer()
        self._jammed = False
        self.bolts: list[Callable[[], bool]] = []
        """Each says whether a lock is holding them."""
        self._trace = self.site.traces.new(f"{self.name}.reversed")
        position = float(self._wanted == "reverse")
        self._throw = (0.0, 0.0), (position, position)
        """The times at which their latest movement begins and ends, and their positions then; 1 is reverse."""
        self._trace.line_to(0.0, position)
        self._set_lie(self._wanted)

    def sensors(self) -> list[Sensor]:
        return self._blades.watches

    def obey(self, command: str, value: float) -> None:
        other: Lie = "normal" if self._wanted == "reverse" else "reverse"
        if command not in ("throw", other):
            return
        if any(bolt() for bolt in self.bolts):
            self.report("refused", "to move, being locked")
        elif not self._jammed:
            self._wanted = other
            self._arrival.cancel()
            self._move_blades(float(other == "reverse"), self.settings.throw_time)
            self._set_lie("moving")
            self._arrival = self.site.clock.after(self.settings.throw_time, lambda: self._set_lie(other))

    def _position(self) -> float:
        return float(np.interp(self.site.clock.now, *self._throw))

    def _move_blades(self, position: float, duration: float) -> None:
        """Writes the whole movement to the trace at once, since the run may end before it does."""
        now = self.site.clock.now
        self._throw = (now, now + duration), (self._position(), position)
        times, positions = self._throw
        self._trace.extend(np.array(times), np.array(positions))

    def _set_lie(self, lie: Lie) -> None:
        self._turnout.lie = lie
        for side, contact in self._detection.items():
            contact.set(side == lie)
        self.report(lie)
        if lie == "moving":
            self._blades.start_moving()

    def fail(self, mode: str) -> None:
        if mode == "jammed":
            self._jammed = True
            self._move_blades(self._position(), duration=0.0)
            self._arrival.cancel()
        else:
            for contact in self._detection.values():
                contact.stick(mode == "short")

    def status(self) -> Status:
        return Status(self.node("reverse.closed"), off="normal", on="reverse")

    def symbols(self) -> list[Symbol]:
        sides = "reverse", "normal"
        return [
            Symbol(
                self.name,
                "contact",
                pins=[self.node(end) for end in ("com", *sides)],
                states=[self.node(f"{side}.closed") for side in sides],
            )
        ]

    def shapes(self) -> list[Shape]:
        scale = self.site.network.scale
        moved = self.node("reversed")
        aside = self.place.track.gauge * scale / 2 + 1.3
        shapes = [
            Shape("box", size=(0.9, 0.45, 0.35), at=(0.5, -aside, -0.1), colour="#d8b52c"),
            Shape(
                "box",
                size=(0.07, 2 * aside - 1.3, 0.04),
                at=(0.5, -0.6, -0.13),
                colour="#3b3d42",
                role="rail",
                movement=Movement(moved, slide=(0, 0.12, 0)),
            ),
            Shape("rod-z", size=(0.05, 0.05, 0.6), at=(0.5, -aside, 0.35), colour="#3b3d42"),
            Shape(
                "box",
                size=(0.5, 0.04, 0.25),
                at=(0.5, -aside, 0.75),
                colour="#f2f2ee",
                movement=Movement(moved, turn=(1.57, 0, 0), pivot=(0.5, -aside, 0)),
            ),
        ]
        return shrunk(shapes, scale)
