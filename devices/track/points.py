import math
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from lineside.devices.base.part import Command
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.clock import Timer
from lineside.world.core.errors import InputError
from lineside.world.core.units import Length, Time
from lineside.world.results.appearance import Movement, Shape, Status, Symbol, shrunk
from lineside.world.schema.settings import setting
from lineside.world.track.network import Lie

_BLADE_LENGTH = 6.0
"""Metres, at full size."""


class PointsSettings(RatingSettings):
    """The settings of the `points` part."""

    lie: Literal["normal", "reverse"] = setting("normal", "normal leads straight on, reverse to the branch")
    sprung: bool = setting(False, "Trailing wheels push the blades over, and they spring back")
    throw_time: Time = setting("2 s", "From one side to the other, when commanded", "assumed", ge=0)
    blade_length: Length | None = setting(None, "From the toe; 6 m, to scale, if left out", "assumed", gt=0)


class Points(RatedPart[PointsSettings]):
    """Where a track that `leaves` or `joins` them branches off. They face the way in which a train is offered
    the choice. A wheel derails if it is on their blades while they move, or meets them from the side that they do not
    lie for. Their detection joins com to normal or to reverse. Commands move them, or a `point-motor` or
    `point-solenoid` does."""

    kind = "points"
    event_driven = True
    settings_model = PointsSettings
    mounted = "track"
    terminals = ("com", "normal", "reverse")
    events = ("moving", "normal", "reverse", "refused", *RATING_EVENTS)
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
        self.driven_by: str | None = None
        """The id of their motor or solenoid."""
        self._push = self._spring = 0.0
        self._commanded = False
        """Whether they are on their way to where a command sent them."""
        self._refusing = False
        self._stranded = False
        """Whether they have been left in mid-throw, so that they are on their way to neither side."""
        position = float(self._wanted == "reverse")
        self._throw = (0.0, 0.0), (position, position)
        """The times at which their latest movement begins and ends, and their positions then; 1 is reverse."""
        self._trace.line_to(0.0, position)
        self._set_lie(self._wanted)

    def sensors(self) -> list[Sensor]:
        return self._blades.watches

    def obey(self, command: str, value: float) -> None:
        other: Lie = "normal" if self._wanted == "reverse" else "reverse"
        if self._stranded and command != "throw":
            other = "reverse" if command == "reverse" else "normal"
        if command not in ("throw", other):
            return
        if any(bolt() for bolt in self.bolts):
            self.report("refused", "to move, being locked")
        elif self._push and (self._push > 0) != (other == "reverse"):
            self.report("refused", f"to move against {self.driven_by}")
        elif not self._jammed:
            self._commanded = True
            self._head_for(other, self.settings.throw_time)
            self._set_lie("moving")

    def drive(self, push: float, spring: float = 0.0) -> None:
        """Takes the speed at which their drive pushes them towards reverse, in throws a second.

        While that is zero, blades in mid-throw go to the nearer side at the speed `spring`, or else stay.
        """
        self._push, self._spring = push, spring
        self.follow_drive()

    def follow_drive(self) -> None:
        """Moves as their drive has it, as far as they are free to. A lock calls this as it lets go."""
        if self._jammed or (self._commanded and not self._push):
            return
        self._commanded = False
        position, at_rest = self.position, self._turnout.lie != "moving"
        speed = self._push or math.copysign(self._spring, position - 0.5)
        side: Lie = "reverse" if speed > 0 else "normal"
        was_refusing, self._refusing = self._refusing, False
        if at_rest and (not self._push or side == self._turnout.lie):
            return
        # A bolt cannot enter blades that are in mid-throw.
        if at_rest and any(bolt() for bolt in self.bolts):
            self._refusing = True
            if not was_refusing:
                self.report("refused", "to move, being locked")
        elif speed:
            self._head_for(side, abs((float(speed > 0) - position) / speed))
            if at_rest:
                self._set_lie("moving")
        else:
            self._stranded = True
            self._halt()

    def _head_for(self, side: Lie, duration: float) -> None:
        self._wanted, self._stranded = side, False
        self._arrival.cancel()
        self._move_blades(float(side == "reverse"), duration)
        self._arrival = self.site.clock.after(duration, partial(self._arrive, side))

    def _arrive(self, side: Lie) -> None:
        self._commanded = False
        self._set_lie(side)

    def _halt(self) -> None:
        self._move_blades(self.position, duration=0.0)
        self._arrival.cancel()

    @property
    def position(self) -> float:
        """Of the blades at this instant, from 0 at normal to 1 at reverse."""
        return float(np.interp(self.site.clock.now, *self._throw))

    def _move_blades(self, position: float, duration: float) -> None:
        """Writes the whole movement to the trace at once, since the run may end before it does."""
        now = self.site.clock.now
        self._throw = (now, now + duration), (self.position, position)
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
            self._halt()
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
