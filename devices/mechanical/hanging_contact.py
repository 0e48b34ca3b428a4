import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.devices.onboard.roof_bar import RoofBar
from lineside.physics.engine import Cylinder
from lineside.physics.mechanisms.plunger import Face, Striker
from lineside.physics.mechanisms.sliders import Slider
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.pose import Vector
from lineside.world.core.units import GRAVITY, Drag, Force, Length, Mass, Stiffness, format_quantity
from lineside.world.results.appearance import Appearance, Movement, Shape, Status, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_HARDNESS = 2e6
_GRAZING = 2e-4
_ARC_TIME = 1e-3
"""Seconds for which an arc carries the current across a gap."""


class HangingContactSettings(BounceSettings, RatingSettings):
    """The settings of the `hanging-contact` part."""

    width: Length = setting("120 mm", "Of its shoe, across the track", "assumed", gt=0)
    radius: Length = setting("100 mm", "Of its shoe", "assumed", gt=0)
    stroke: Length = setting("90 mm", "Up to its stop", "assumed", gt=0)
    mass: Mass = setting("0.15 kg", "Of the shoe", "assumed", ge=0.01)
    preload: Force = setting("80 N", "Of the spring that presses it down", "assumed", ge=0)
    spring_rate: Stiffness = setting("1 kN/m", "Of that spring", "assumed", ge=0)
    damping: Drag = setting("60 N s/m", "Against its being thrown up", "assumed", ge=0)


class HangingContact(WiredPart[HangingContactSettings], RatedPart[HangingContactSettings]):
    """A sprung shoe that hangs from a post, mounted by its lowest point. Terminal a leads down the post; b is the shoe,
    which conducts to a roof bar while that touches it. One that hangs below a bar's tip, or is driven against its
    stop, reports a `strike`."""

    kind = "hanging-contact"
    event_driven = True
    settings_model = HangingContactSettings
    mounted = "track"
    events = ("closed", "opened", "strike", *RATING_EVENTS)
    state_events = (("opened", "closed"),)
    faults = {**WiredPart.faults, "missing": "It has been torn off"}
    measures = {
        "pulses": Measure("", "How many times it closed"),
        "shortest_pulse": Measure("s", "The shortest time that it stayed closed"),
        "max_travel": Measure("m", "The furthest that it was lifted"),
    }

    def build(self) -> None:
        settings, site = self.settings, self.site
        self.wire(site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), CONTACT_RESISTANCE)))
        load = -settings.preload - settings.mass * GRAVITY
        drag = (0.0, settings.damping)
        self._shoe = site.linkage.add(
            Slider(mass=settings.mass, low=0.0, high=settings.stroke, load=load, spring=settings.spring_rate, drag=drag)
        )
        self._travel_trace = site.traces.new(self.node("travel"), "m")
        self._closed_trace = site.traces.new(self.node("closed"))
        self._closed_trace.jump_to(0.0, False)
        self._touching: Striker | None = None
        self._struck = False
        self._pulses = 0
        self._shortest = math.inf
        self._max_travel = 0.0
        self._closed_at = 0.0
        self._touched_at = 0.0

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
        for contact in self._contacts.values():
            self.rated(contact)
        shoe = Cylinder(radius=settings.radius, width=settings.width, centre=(0.0, 0.0, settings.radius))
        face = Face(shoe, axis=(0.0, 0.0, 1.0), reach=settings.radius, hardness=_HARDNESS)
        self._plunger = site.instruments.plunger(
            slider=self._shoe,
            face=face,
            pose=self.mount.pose,
            strikers=list(self._bars),
            pressed=self._pressed,
        )

    def sensors(self) -> list[Sensor]:
        return [self._plunger]

    def after_wiring(self) -> None:
        mechanism = self.site.linkage.mechanism(self._shoe)
        mechanism.watch(self._watch, [self._shoe])
        mechanism.trace(self._trace_position, self._shoe, self.site.traces.recording)

    def _pressed(self, bar: Striker | None, force: float, step: float) -> None:
        now = self.site.clock.now
        if bar:
            self._touched_at = now
            if not self._struck and (self._plunger.jammed or self._meets_the_tip(bar)):
                self._struck = True
                self.report("strike", f"by {bar.name}")
        arc_is_out = now + step - self._touched_at > _ARC_TIME
        if bar is not self._touching and (bar or arc_is_out):
            self._touching = bar
            if bar is None:
                self._struck = False
            for striker, contact in self._contacts.items():
                contact.set(striker is bar)

    def _meets_the_tip(self, bar: Striker) -> bool:
        """Whether it hangs below the tip of a bar that touches it. On real track, that goes by how the bar arrives."""
        if self.place.track.plain:
            return bar in self._too_high
        return self._touching is None and self._plunger.striker_height > self._bars[bar].settings.rise

    @cached_property
    def _too_high(self) -> set[Striker]:
        """The bars whose tips it hangs below, with their cars at rest."""
        return {striker for striker, bar in self._bars.items() if self._overlap(striker) > bar.settings.rise}

    def _overlap(self, bar: Striker) -> float:
        """How far its lowest point hangs below a bar's top, with the car at rest."""
        ours, theirs = self.fitting, self._bars[bar].fitting
        assert ours and theirs  # noqa: PT018
        return theirs.height - self._bars[bar].train.vehicle.lowering - ours.height

    def _changed(self, closed: bool) -> None:
        now = self.site.clock.now
        if closed:
            self._pulses += 1
        else:
            self._shortest = min(self._shortest, now - self._closed_at)
        self._closed_at = now
        self._closed_trace.jump_to(now, closed)
        self.report("closed" if closed else "opened")

    def _watch(self) -> None:
        if self._shoe.position > self._max_travel:
            self._max_travel = self._shoe.position

    def _trace_position(self) -> None:
        self._travel_trace.line_to(self.site.clock.now, round(self._shoe.position, 4))

    def fail(self, mode: str) -> None:
        if mode == "missing":
            self._plunger.present = False
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        readings = self.reading("pulses", self._pulses) | self.reading("max_travel", self._max_travel)
        if self._shortest < math.inf:
            readings |= self.reading("shortest_pulse", self._shortest)
        return readings

    def remarks(self) -> list[str]:
        gap = -max(map(self._overlap, self._bars), default=math.inf)
        if self._pulses or gap < -_GRAZING:
            return []
        if gap > 0:
            return [f"hangs {format_quantity(gap, 'm', 3)} above every roof bar"]
        return ["hangs level with the roof bars"]

    def status(self) -> Status:
        return Status(self.node("closed"), off="open", on="TOUCHING")

    def shapes(self) -> list[Shape]:
        assert self.fitting
        settings = self.settings
        rising = Movement(self.node("travel"), slide=(0, 0, 1))
        size = 2 * settings.radius
        top = size + 0.45
        offset = self.fitting.offset * self.place.direction
        post = math.copysign(self.place.track.gauge / 2 + 1.7, offset) - offset
        # The shoe is set to the track and leans with it, but the post stands upright beneath the arm's end.
        _, aside, up = self.mount.pose.rotation[2].tolist() if not self.place.track.plain else (0.0, 0.0, 1.0)
        lean = aside / up

        def on_post(height: float) -> Vector:
            return 0, post + lean * (height - top), height

        return [
            Shape(
                "rod-y",
                size=(size, settings.width, size),
                at=(0, 0, size / 2),
                colour="#b9bec4",
                opacity=1,
                glow=self.node("closed"),
                glow_colour="#ffd24a",
                movement=rising,
                touches=(RoofBar.kind,),
            ),
            replace(
                strut((0, 0, size / 2), (0, 0, top - 0.15), thickness=0.025, colour="#d5d9de"),
                movement=rising,
                touches=(RoofBar.kind,),
            ),
            Shape("rod-z", size=(0.08, 0.08, 0.28), at=(0, 0, top - 0.14), colour="#f0eee6"),
            strut((0, 0, top), (0, post, top), thickness=0.07, colour="#4d5158"),
            strut((0, post / 2, top), on_post(top - 0.7), thickness=0.04, colour="#4d5158"),
            strut(on_post(-self.fitting.height - 0.6), on_post(top + 0.2), thickness=0.16, colour="#6b4f35"),
        ]

    def appearance(self) -> Appearance:
        assert self.fitting
        side = abs(self.fitting.offset)
        bars = [bar for bar in self._bars.values() if bar.fitting and abs(abs(bar.fitting.offset) - side) < 0.2]
        meets = {bar.name: 0.6 * bar.settings.length for bar in bars}
        return replace(super().appearance(), meets=meets, pointed_at=(0.0, 0.0, self.settings.radius))
