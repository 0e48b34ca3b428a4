"""The base of the parts that move points by the current in a winding."""

import math
from collections.abc import Mapping
from typing import ClassVar, TypeVar

from lineside.devices.base.part import Actor, Part
from lineside.devices.track.points import Points
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch, Threshold, Winding
from lineside.signalling.circuits.follower import CurrentFollower
from lineside.world.core.units import Current, Inductance, Resistance, Time, format_quantity, format_shortfall
from lineside.world.results.appearance import Movement, Shape, Status, shrunk
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_LEAKAGE_FRACTION = 0.1
"""Of the starting current. Less is no attempt to move."""


class PointDriveSettings(Settings):
    """The settings that point motors and solenoids share. Each gives its own defaults."""

    drives: Words = setting(REQUIRED, "The points that it moves")
    resistance: Resistance
    inductance: Inductance
    current: Current
    starting_current: Current
    throw_time: Time

    def check(self) -> None:
        if self.starting_current >= self.current:
            problem = "starting_current is not below current"
            raise self.refuse_clash("starting_current", "current", problem, "Give both, and make current the greater.")


S = TypeVar("S", bound=PointDriveSettings)


class PointDrive(Part[S]):
    """A subclass adds its windings with `wind`, and says in `speed` how fast their currents move the blades."""

    event_driven = True
    stands_aside = True
    events = ("stalled",)
    faults: ClassVar[Mapping[str, str]] = {
        "open": "Every winding is cut",
        "short": "Every winding is bridged",
        "rod-broken": "It no longer moves the blades",
    }
    measures: ClassVar[Mapping[str, Measure]] = {
        "peak_current": Measure("A", "The most that a winding carried; on AC, as a root mean square")
    }

    def build(self) -> None:
        self.windings: list[Winding] = []
        self._bridges: list[Branch] = []
        self._rod_broken = False
        self._push = 0.0
        self._stalls: list[str] = []
        self._trace = self.site.traces.new(self.node("pushing"))
        self._trace.jump_to(0.0, False)

    def wind(self, name: str, a: str, b: str) -> Winding:
        """Adds a winding between two of its terminals."""
        settings, circuit = self.settings, self.site.circuit
        ends = self.node(a), self.node(b)
        winding = circuit.add(Winding(name, *ends, settings.resistance, inductance=settings.inductance))
        # It is there to keep the peak.
        winding.thresholds.append(Threshold(on=math.inf, off=0.0, changed=lambda above: None))
        self.windings.append(winding)
        self._bridges.append(circuit.add(Branch(f"{name}:short", *ends, CONTACT_RESISTANCE, closed=False)))
        return winding

    def speed(self) -> float:
        """Returns the blades' speed at this instant, where 1 takes `throw_time` to reverse them, and −1 to set them
        normal."""
        raise NotImplementedError

    def spring_speed(self) -> float:
        """Returns the speed, in the same terms, at which blades that it lets go of are taken to the nearer side."""
        return 0.0

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._points = self.neighbour(self.settings.drives, Points, actors)
        if other := self._points.driven_by:
            raise self.settings.refuse("drives", f"'{other}' already drives these points", "Give them one drive.")
        self._points.driven_by = self.name

    def after_wiring(self) -> None:
        for winding in self.windings:
            CurrentFollower(self.site.circuit, winding, usual=self.settings.starting_current, changed=self._follow)

    def _follow(self) -> None:
        push = 0.0 if self._rod_broken else self.speed()
        if push == self._push:
            return
        was_reversing, self._push = self._push > 0, push
        self._trace.jump_to(self.site.clock.now, bool(push))
        position, throw_time = self._points.position, self.settings.throw_time
        self._points.drive(push / throw_time, spring=self.spring_speed() / throw_time)
        spring_finishes = self.spring_speed() and (position > 0.5) == was_reversing
        if not push and 0 < position < 1 and not spring_finishes:
            self._stalls.append(f"with {self._points.name} {100 * position:.0f} % of the way from normal to reverse")
            self.report("stalled", self._stalls[-1])

    def fail(self, mode: str) -> None:
        for winding, bridge in zip(self.windings, self._bridges, strict=True):
            if mode == "open":
                self.site.circuit.cut(winding)
            elif mode == "short":
                self.site.circuit.switch(bridge, True)
        if mode == "rod-broken":
            self._rod_broken = True
            self._push = 0.0
            self._trace.jump_to(self.site.clock.now, False)
            self._points.drive(0.0)

    def _peak_current(self) -> float:
        for winding in self.windings:
            self.site.circuit.island(winding).account()
        return max(winding.thresholds[0].peak for winding in self.windings)

    def readings(self) -> dict[str, Reading]:
        return self.reading("peak_current", self._peak_current(), needs=self.settings.starting_current)

    def remarks(self) -> list[str]:
        peak, needed = self._peak_current(), self.settings.starting_current
        if _LEAKAGE_FRACTION * needed < peak < needed:
            return [f"got only {format_shortfall(peak, needed, 'A')}, and starts at {format_quantity(needed, 'A', 3)}"]
        return [f"stopped pushing {stall}" for stall in self._stalls[-1:]]

    def status(self) -> Status:
        return Status(self.node("pushing"), off="idle", on="pushing")

    def shapes(self) -> list[Shape]:
        """A case that glows while it pushes, and the end of its rod. With no offset it stands on the left."""
        assert self.fitting
        scale = self.site.network.scale
        aside = 0.0
        if self.fitting.place and not self.fitting.positioned:
            aside = self.place.track.gauge * scale / 2 + 1.3
        inward = -1 if aside or self.fitting.offset >= 0 else 1
        pushing = self.node("pushing")
        sliding = Movement(self._points.node("reversed"), slide=(0, 0.12, 0))
        shapes = [
            Shape("box", size=(0.7, 0.5, 0.2), at=(0, aside, -0.15), colour="#4d5158"),
            Shape(
                "rod-x",
                size=(0.55, 0.3, 0.3),
                at=(0, aside, -0.05),
                colour="#8a4a22",
                glow=pushing,
                glow_colour="#ffd24a",
            ),
            Shape(
                "rod-y",
                size=(0.05, 0.6, 0.05),
                at=(0, aside + 0.45 * inward, -0.13),
                colour="#b9bec4",
                movement=sliding,
            ),
        ]
        return shrunk(shapes, scale)
