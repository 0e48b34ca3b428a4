import math
from collections.abc import Mapping
from dataclasses import replace

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.onboard.roof_bar import RoofBar
from lineside.physics.engine import Cylinder
from lineside.physics.mechanisms.linkage import Slider
from lineside.physics.mechanisms.plunger import Face, Plunger, Striker
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.units import GRAVITY, Drag, Force, Length, Mass, Stiffness, format_quantity
from lineside.world.results.appearance import Appearance, Movement, Shape, Status, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_HARDNESS = 2e6
_GRAZING = 2e-4
_ARC = 1e-3
"""Seconds for which an arc carries the current across a gap."""


class HangingContactSettings(BounceSettings):
    width: Length = setting("120 mm", "Of its shoe, across the track", "assumed", gt=0)
    radius: Length = setting("100 mm", "Of its shoe", "assumed", gt=0)
    stroke: Length = setting("90 mm", "Up to its stop", "assumed", gt=0)
    mass: Mass = setting("0.15 kg", "Of the shoe", "assumed", ge=0.01)
    preload: Force = setting("80 N", "Of the spring that presses it down", "assumed", ge=0)
    spring_rate: Stiffness = setting("1 kN/m", "Of that spring", "assumed", ge=0)
    damping: Drag = setting("60 N s/m", "Against its being thrown up", "assumed", ge=0)


class HangingContact(WiredPart[HangingContactSettings]):
    """A sprung shoe that hangs from a post, mounted by its lowest point. Terminal a leads down the post; b is the shoe,
    which conducts to a roof bar while that touches it. One that hangs below a bar's tip, or is driven against its
    stop, reports a `strike`."""

    kind = "hanging-contact"
    settings_model = HangingContactSettings
    mounted = "track"
    events = ("closed", "opened", "strike")
    faults = {**WiredPart.faults, "missing": "It has been torn off"}
    measures = {
        "pulses": Measure("", "How many times it closed"),
        "shortest_pulse": Measure("s", "The shortest time that it stayed closed"),
        "max_travel": Measure("m", "The furthest that it was lifted"),
    }

    def build(self) -> None:
        settings, site = self.settings, self.site
        self.wire(site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), CONTACT_RESISTANCE)))
        load, drag = -settings.preload - settings.mass * GRAVITY, (0.0, settings.damping)
        self._shoe = site.linkage.add(
            Slider(settings.mass, 0.0, settings.stroke, load, settings.spring_rate, drag=drag)
        )
        self._travel, self._closed = site.traces.new(self.node("travel"), "m"), site.traces.new(self.node("closed"))
        self._closed.jump_to(0.0, False)
        self._touching: Striker | None = None
        self._struck = False
        self._pulses, self._shortest = 0, math.inf
        self._max_travel = self._closed_at = self._touched_at = 0.0

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, site = self.settings, self.site
        self._bars = {bar.striker: bar for bar in actors.values() if isinstance(bar, RoofBar)}
        self._contacts = {
            striker: Contact(
                site.circuit,
                f"{self.name}:{bar.name}",
                self.node("b"),
                bar.node("b"),
                changed=self._changed,
                **settings.bounce(),
            )
            for striker, bar in self._bars.items()
        }
        shoe = Cylinder(settings.radius, settings.width, (0.0, 0.0, settings.radius))
        face = Face(shoe, (0.0, 0.0, 1.0), settings.radius, _HARDNESS)
        self._plunger = Plunger(
            site.linkage, site.impact_world, self._shoe, face, self.mount.pose, list(self._bars), self._pressed
        )

    def sensors(self) -> list[Sensor]:
        return [self._plunger]

    def after_wiring(self) -> None:
        self.site.linkage.mechanism(self._shoe).watchers.append(self._watch)

    def _pressed(self, bar: Striker | None, force: float, step: float) -> None:
        now = self.site.clock.now
        if bar:
            self._touched_at = now
            if not self._struck and (self._plunger.jammed or self._overlap(bar) > self._bars[bar].settings.rise):
                self._struck = True
                self.report("strike", f"by {bar.name}")
        if bar is not self._touching and (bar or now + step - self._touched_at > _ARC):
            self._touching, self._struck = bar, self._struck and bar is not None
            for striker, contact in self._contacts.items():
                contact.set(striker is bar)

    def _overlap(self, bar: Striker) -> float:
        """How far its lowest point hangs below a bar's top, with the car at rest."""
        ours, theirs = self.fitting, self._bars[bar].fitting
        assert ours and theirs  # noqa: PT018
        return theirs.height - bar.car.vehicle.lowering - ours.height

    def _changed(self, closed: bool) -> None:
        now = self.site.clock.now
        self._pulses += closed
        self._shortest = self._shortest if closed else min(self._shortest, now - self._closed_at)
        self._closed_at = now
        self._closed.jump_to(now, closed)
        self.report("closed" if closed else "opened")

    def _watch(self) -> None:
        self._max_travel = max(self._max_travel, self._shoe.position)
        self._travel.line_to(self.site.clock.now, round(self._shoe.position, 4))

    def fail(self, mode: str) -> None:
        if mode == "missing":
            self._plunger.present = False
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        shortest = self.reading("shortest_pulse", self._shortest) if self._shortest < math.inf else {}
        return self.reading("pulses", self._pulses) | self.reading("max_travel", self._max_travel) | shortest

    def remarks(self) -> list[str]:
        gap = -max(map(self._overlap, self._bars), default=math.inf)
        if self._pulses or gap < -_GRAZING:
            return []
        return [
            f"hangs {format_quantity(gap, 'm', 3)} above every roof bar"
            if gap > 0
            else "hangs level with the roof bars"
        ]

    def status(self) -> Status:
        return Status(self.node("closed"), "open", "TOUCHING")

    def shapes(self) -> list[Shape]:
        assert self.fitting
        settings, rising = self.settings, Movement(self.node("travel"), slide=(0, 0, 1))
        top, size = 2 * settings.radius + 0.45, 2 * settings.radius
        offset = self.fitting.offset * self.place.direction
        post = math.copysign(self.place.track.gauge / 2 + 1.7, offset) - offset
        return [
            Shape(
                "rod-y",
                (size, settings.width, size),
                (0, 0, size / 2),
                "#b9bec4",
                1,
                self.node("closed"),
                "#ffd24a",
                rising,
            ),
            replace(strut((0, 0, size / 2), (0, 0, top - 0.15), 0.025, "#d5d9de"), movement=rising),
            Shape("rod-z", (0.08, 0.08, 0.28), (0, 0, top - 0.14), "#f0eee6"),
            strut((0, 0, top), (0, post, top), 0.07, "#4d5158"),
            strut((0, post / 2, top), (0, post, top - 0.7), 0.04, "#4d5158"),
            strut((0, post, -self.fitting.height - 0.6), (0, post, top + 0.2), 0.16, "#6b4f35"),
        ]

    def appearance(self) -> Appearance:
        assert self.fitting
        side = abs(self.fitting.offset)
        bars = [bar for bar in self._bars.values() if bar.fitting and abs(abs(bar.fitting.offset) - side) < 0.2]
        meets = {bar.name: 0.6 * bar.settings.length for bar in bars}
        return replace(super().appearance(), meets=meets, pointed_at=(0.0, 0.0, self.settings.radius))
