import math
from dataclasses import replace
from typing import Literal

from lineside.devices.base.linked import LinkedPart
from lineside.physics.mechanisms.sliders import Attachment, Slider
from lineside.world.core.units import Force, Length, Mass, Time, format_quantity
from lineside.world.results.appearance import Appearance, Movement, Shape, Status, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Colour, Settings, setting
from lineside.world.track.stop_marks import StopMark

_SWING = math.radians(70)
_CLEAR, _DANGER = math.radians(15), math.radians(55)
_LIFTED = math.radians(5)
_HANG = math.radians(15)
"""The counterweight's angle from plumb with the disc down. With the disc up it is near level, as the patent says."""
_HEIGHT = 1.9


class DiscSettings(Settings):
    """The settings of the `disc` part."""

    travel: Length = setting("40 mm", "Of lever 28's eye, to raise the disc", "assumed", gt=0)
    weight: Force = setting("100 N", "The counterweight's pull at that eye, when level", "assumed", gt=0)
    inertia: Mass = setting("40 kg", "Of all that swings, as felt at that eye", "assumed", ge=0.1)
    damper: Literal["slow-down", "slow-up", "none"] = setting("slow-down", "The way in which it resists")
    damper_time: Time = setting("15 s", "For a whole swing against the damper, by the counterweight", "assumed", gt=0)
    stops_trains: bool = setting(True, "Whether drivers going the way that it faces wait while it is not clear")
    colour: Colour = setting("#e02a1e", "Of its face")


class DiscSignal(LinkedPart[DiscSettings]):
    """A disc that a pull raises through 70 degrees, and a counterweight lowers behind a screen. It shows `danger`
    above 55 degrees and `clear` below 15; one that comes to rest between them is `drooping`."""

    kind = "disc"
    stands_aside = True
    event_driven = True
    settings_model = DiscSettings
    events = ("danger", "clear", "drooping")
    state_events = (("clear", "danger", "drooping"),)
    faults = {"jammed": "It stays as it is", "damper-empty": "The damper does not resist"}
    measures = {
        "angle": Measure("rad", "As the run ends"),
        "top_angle": Measure("rad", "The highest that it rose"),
        "flap": Measure("rad", "The most that it fell and then rose again"),
    }

    def build(self) -> None:
        settings = self.settings
        # drag × speed = weight × sin(angle from plumb), integrated over a swing that lasts damper_time.
        drag = settings.weight * settings.damper_time / settings.travel * _SWING
        drag /= math.log(math.tan((_HANG + _SWING) / 2) / math.tan(_HANG / 2))
        drags = {"slow-down": (drag, 0.0), "slow-up": (0.0, drag), "none": (0.0, 0.0)}[settings.damper]
        self._lever = self.site.linkage.add(Slider(mass=settings.inertia, low=0.0, high=settings.travel, drag=drags))
        self.attachment = Attachment(self._lever, gain=-1.0)
        self.attachment_point = (0.1, 0.0, -0.1)
        self._angle = 0.0
        self._top_angle = 0.0
        self._trough = 0.0
        self._fallen = 0.0
        self._flap = 0.0
        self._aspect = "clear"
        self._zone: str | None = "clear"
        """The aspect that its angle lies within, if any."""
        self._last_down = 0.0
        self._angle_trace = self.site.traces.new(self.node("angle"), "rad")
        self._raised_trace = self.site.traces.new(self.node("raised"))
        self._raised_trace.jump_to(0.0, False)
        if settings.stops_trains:
            self.site.stop_marks.add(StopMark(self.place, lambda: self._angle > _CLEAR))

    def after_wiring(self) -> None:
        super().after_wiring()
        self.mechanism.watch(self._watch, [self._lever])
        self.mechanism.resting.append(self._check_drooping)
        self._watch()

    def at_start(self) -> None:
        self.report(self._aspect)
        self._check_drooping()

    def trace_position(self) -> None:
        self._angle_trace.line_to(self.site.clock.now, round(_SWING * self._lever.position / self.settings.travel, 3))

    def _watch(self) -> None:
        lever, settings = self._lever, self.settings
        angle = self._angle = _SWING * lever.position / settings.travel
        lever.load = -settings.weight * math.sin(_HANG + angle)
        # The trough is the lowest point since it last stood at its top.
        if angle < self._trough:
            self._trough = angle
            self._fallen = self._top_angle - angle
        else:
            if self._fallen > self._flap:
                self._flap = max(self._flap, min(self._fallen, angle - self._trough))
            if angle >= self._top_angle:
                self._top_angle = self._trough = angle
                self._fallen = 0.0
        if angle < _LIFTED:
            self._last_down = self.site.clock.now
        if angle > _DANGER:
            zone = "danger"
        elif angle < _CLEAR:
            zone = "clear"
        else:
            zone = None
        if zone != self._zone:
            self._enter(zone)

    def _enter(self, zone: str | None) -> None:
        self._zone = zone
        if zone:
            self._show(zone)
        elif self._aspect != "drooping":
            # On its way from one aspect to the other, it shows neither.
            set_off = self._last_down if self._aspect == "clear" else None
            self.site.states.leave(self.name, self._aspect, self.site.clock.now, on_its_way_since=set_off)

    def _check_drooping(self) -> None:
        if _CLEAR <= self._angle <= _DANGER:
            self._show("drooping", f"at {format_quantity(self._angle, 'rad', 2)}")

    def _show(self, aspect: str, detail: str = "") -> None:
        if aspect != self._aspect:
            self._aspect = aspect
            self._raised_trace.jump_to(self.site.clock.now, aspect != "clear")
            self.report(aspect, detail)
        elif self.site.circuit.running:
            self.site.states.enter(self.name, aspect, self.site.clock.now)

    def fail(self, mode: str) -> None:
        if mode == "jammed":
            self._lever.friction = math.inf
        else:
            self._lever.drag = 0.0, 0.0
        self.wake_mechanism()

    def readings(self) -> dict[str, Reading]:
        return (
            self.reading("angle", self._angle)
            | self.reading("top_angle", self._top_angle, needs=_DANGER)
            | self.reading("flap", self._flap)
        )

    def uncertainties(self) -> dict[str, float]:
        """Its angle was read up to one of its mechanism's steps ago, and a swing is timed to about one more."""
        swing = 2 * self.mechanism.step * _SWING * abs(self._lever.speed) / self.settings.travel
        return {"angle": swing, "top_angle": swing if self._angle >= self._top_angle else 0.0}

    def remarks(self) -> list[str]:
        if 0 < self._top_angle < _DANGER:
            return [f"rose only {format_quantity(self._top_angle, 'rad', 2)}, and shows danger from 55 deg"]
        return []

    def status(self) -> Status:
        return Status(self.node("raised"), off="down: line free", on="UP: occupied", colour="#ff6252")

    def shapes(self) -> list[Shape]:
        hub = (0.0, 0.0, _HEIGHT)
        colour = self.settings.colour
        swing = Movement(self.node("angle"), turn=(0, 0, 1), pivot=hub)
        face = 0.0, 0.95 * math.sin(_SWING), _HEIGHT + 0.95 * math.cos(_SWING)
        weight = 0.06, 0.5 * math.sin(_HANG), _HEIGHT - 0.5 * math.cos(_HANG)
        moving = [
            strut(hub, face, thickness=0.04, colour="#f0eee6"),
            Shape("rod-x", size=(0.05, 0.7, 0.7), at=face, colour=colour, glow=self.node("raised"), glow_colour=colour),
            Shape("rod-x", size=(0.06, 0.16, 0.16), at=face, colour="#f5f5f0"),
            strut((0.06, 0.0, _HEIGHT), weight, thickness=0.03, colour="#3f8fe0"),
            Shape("rod-x", size=(0.08, 0.2, 0.2), at=weight, colour="#5c636d"),
        ]
        fixed = [
            Shape("box", size=(0.12, 0.12, _HEIGHT + 0.7), at=(0.17, 0, _HEIGHT / 2 - 0.25), colour="#f0eee6"),
            Shape("box", size=(0.02, 0.95, 0.86), at=(-0.06, face[1] - 0.03, face[2]), colour="#23262b"),
            strut((-0.06, 0, _HEIGHT), (-0.06, face[1], _HEIGHT), thickness=0.05, colour="#23262b"),
            Shape("rod-z", size=(0.1, 0.1, 0.45), at=(0.06, -0.1, 1.1), colour="#3ddc84"),
            strut(self.attachment_point, (0.06, -0.1, _HEIGHT), thickness=0.02, colour="#d5d9de"),
        ]
        return self.away_from_track([*fixed, *(replace(shape, movement=swing) for shape in moving)])

    def appearance(self) -> Appearance:
        return replace(super().appearance(), levels={self.node("angle"): _DANGER}, pointed_at=(0.0, 0.0, _HEIGHT))
