import math
from dataclasses import replace

from lineside.devices.base.part import Command
from lineside.devices.mechanical.swinging import STROKE, SwingingPart
from lineside.physics.mechanisms.head import Blow, Strength
from lineside.physics.mechanisms.hinge import Pendulum
from lineside.world.core.clock import Timer
from lineside.world.core.units import GRAVITY, Angle, Force, Length, Mass, Stiffness
from lineside.world.results.appearance import Appearance, Movement, Shape, Status
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting

_RESET_TIME = 0.5
"""Seconds for which the driver pulls the cord, assumed."""
_CORD = 3
"""The driver pulls with this many times the lever's friction and weight."""


class TripcockSettings(Settings):
    """The settings of the `tripcock` part."""

    length: Length = setting("300 mm", "Of its lever, which swings 80 degrees either way", "assumed", gt=0)
    width: Length = setting("40 mm", "Of its lever, across the track", "assumed", gt=0)
    mass: Mass = setting("1.5 kg", "Of its lever, spread along it", "assumed", gt=0)
    friction: Force = setting("100 N", "The push at the lever's tip that turns the cock", "assumed", ge=0)
    opens_at: Angle = setting("20 deg", "Turned further than this, it is open", "assumed", gt=0, lt=STROKE)
    hardness: Stiffness = setting("10 MN/m", "Of a contact with it", "assumed", ge=1e2, le=1e10)
    breaking_force: Force = setting("45 kN", "A harder blow shears the lever from the cock", "assumed", gt=0)

    def check(self) -> None:
        if self.friction < self.mass * GRAVITY / 2:
            problem = "the lever's weight would shut the cock again"
            raise self.refuse_clash("friction", "mass", problem, "Give it friction of at least half its weight.")


class Tripcock(SwingingPart[TripcockSettings]):
    """A cock in the brake pipe, with a hanging lever that a `trip-arm` knocks back; mounted by the lever's tip. It
    vents the pipe while it is turned, and friction keeps it so until it is reset. A lever that is `broken` swings on
    without the cock. That, and meeting anything but a trip arm, is a `strike`."""

    kind = "tripcock"
    settings_model = TripcockSettings
    mounted = "train"
    events = ("hit", "vented", "shut", "strike", "broken")
    state_events = (("shut", "vented"), ("broken",))
    commands = {"reset": Command("Pulls the lever back down, which takes up to 0.5 s")}
    faults = {"stuck-closed": "Its port is blocked, so it vents nothing", "stuck-open": "It vents for good"}
    measures = {**SwingingPart.measures, "max_turn": Measure("rad", "The furthest that the cock was turned")}

    def build(self) -> None:
        settings = self.settings
        self._friction = settings.friction * settings.length
        self.hang(
            Pendulum(-settings.length, arm_mass=settings.mass),
            Movement(self.node("turned"), turn=(0.0, -STROKE, 0.0), pivot=(0.0, 0.0, settings.length)),
            Strength(settings.hardness, settings.breaking_force, friction_when_broken=self._friction),
            both_ways=True,
        )
        self.swing.place(0.0, rate=0.0, torque=self._friction)
        self.swing.mark = settings.opens_at, self._turned
        self._open = False
        self._stuck = False
        self._sheared_at: float | None = None
        self._last_hit = -math.inf
        self._cord = Timer()
        self._venting = self.site.traces.new(self.node("venting"))
        self._venting.jump_to(0.0, False)

    def initial_states(self) -> list[str]:
        return ["vented" if self._open else "shut"]

    def at_start(self) -> None:
        if self._open:
            self._announce()

    def hit(self, blow: Blow) -> None:
        super().hit(blow)
        now = self.site.clock.now
        # A lever that chatters along an arm is hit once.
        if blow.role == "trip-arm" and now - self._last_hit > _RESET_TIME:
            self.report("hit", f"by {blow.name}")
        self._last_hit = now

    def broke(self, blow: Blow) -> None:
        self._sheared_at = self.swing.furthest(self.site.clock.now)
        super().broke(blow)

    def _turned(self, beyond: bool) -> None:
        if self._sheared_at is None and not self._stuck:
            self._set_open(beyond)

    def _set_open(self, is_open: bool) -> None:
        if is_open != self._open:
            self._open = is_open
            if self.site.circuit.running:
                self._announce()

    def _announce(self) -> None:
        self._venting.jump_to(self.site.clock.now, self._open)
        self.report("vented" if self._open else "shut")
        self.train.vent(self.name, self._open)

    def obey(self, command: str, value: float) -> None:
        if self.head.broken:
            return
        settings = self.settings
        torque = _CORD * (self._friction + settings.mass * GRAVITY * settings.length / 2)
        self.swing.aim(0.0, rate=STROKE / (0.9 * _RESET_TIME), torque=torque)
        self._cord.cancel()
        self._cord = self.site.clock.after(_RESET_TIME, lambda: self.swing.let_go(self._friction))

    def fail(self, mode: str) -> None:
        self._stuck = True
        self._set_open(mode == "stuck-open")

    def _max_turn(self) -> float:
        return self.swing.furthest(self.site.clock.now) if self._sheared_at is None else self._sheared_at

    def readings(self) -> dict[str, Reading]:
        return super().readings() | self.reading("max_turn", self._max_turn(), needs=self.settings.opens_at)

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        if not self.head.peak_force:
            remarks.append("was never touched")
        elif self._max_turn() <= self.settings.opens_at:
            turn, needed = (f"{math.degrees(angle):.3g}°" for angle in (self._max_turn(), self.settings.opens_at))
            remarks.append(f"was turned only {turn}, and opens at {needed}")
        return remarks

    def status(self) -> Status:
        return Status(self.node("venting"), off="shut", on="venting")

    def shapes(self) -> list[Shape]:
        length, width = self.settings.length, self.settings.width
        cock = length / 4
        assert self.fitting
        pipe = min(2.5 * length, max(self.fitting.headroom - length, cock))
        return [
            Shape(
                "box",
                size=(length / 14, width, length),
                at=(0.0, 0.0, length / 2),
                colour="#f0b428",
                movement=self.movement,
                touches=("trip-arm",),
            ),
            Shape(
                "rod-y",
                size=(cock, 2 * width, cock),
                at=(0.0, 0.0, length),
                colour="#5c636d",
                glow=self.node("venting"),
                glow_colour="#5fd0ff",
            ),
            Shape("rod-z", size=(cock / 2, cock / 2, pipe), at=(0.0, 0.0, length + pipe / 2), colour="#3f8fe0"),
        ]

    def appearance(self) -> Appearance:
        arms = {part.name: 3 * self.settings.length for part in self._parts if part.kind == "trip-arm"}
        return replace(super().appearance(), meets=arms)
