import math
from collections.abc import Mapping

import numpy as np

from lineside.devices.base.part import Actor
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.devices.optical.beam import Beam
from lineside.devices.track.signal import Signal
from lineside.physics.engine import Box
from lineside.physics.mechanisms.lever import Lever
from lineside.physics.sensing.abreast import AbreastWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.units import Length, Time, format_quantity
from lineside.world.results.appearance import Movement, Shape, Status
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Words, setting

_SWING = math.radians(80)


class KnifeSettings(SolenoidSettings):
    """The settings of the `knife` part."""

    length: Length = setting("600 mm", "Along the track", "assumed", gt=0)
    depth: Length = setting("90 mm", "Down from its top edge", "assumed", gt=0)
    thickness: Length = setting("4 mm", "Across the track", "assumed", gt=0)
    link_length: Length = setting("150 mm", "Of the parallel links, which swing 80 degrees", "assumed", gt=0)
    worked_by: Words | None = setting(None, "A signal whose arm moves it, in place of its own coil")
    fall_time: Time = setting("0.1 s", "Once its own coil has pulled in", "assumed", ge=0)
    rise_time: Time = setting("0.5 s", "Once its own coil has let go", "assumed", ge=0)


class Knife(Solenoid[KnifeSettings]):
    """A blade on parallel links, mounted by the middle of its top edge when raised. It is up unless its coil is fed
    or its signal is clear, so one that is neither wired nor linked is a fixed knife. If it touches a beam's tubes it
    reports a `strike`, which fails the case; the blow itself is not simulated."""

    kind = "knife"
    settings_model = KnifeSettings
    mounted = "anywhere"
    keeps_clearance = True
    events = ("falling", "rising", "strike")
    state_events = (("rising", "falling"),)
    faults = {**Solenoid.faults, "stuck-open": "It stays raised", "stuck-closed": "It stays lowered"}
    measures = {
        **Solenoid.measures,
        "clearance": Measure("m", "The least distance to a beam's tubes, or to anything else that passed"),
        "reach": Measure("m", "How far its top edge stood above the last beam that passed"),
    }

    def build(self) -> None:
        super().build()
        settings = self.settings
        self._blade = Box((settings.length, settings.thickness, settings.depth), (0.0, 0.0, -settings.depth / 2))
        self._links = Lever(
            self.site.clock,
            self.site.traces.new(self.node("lowered")),
            pull_time=settings.fall_time,
            return_time=settings.rise_time,
        )
        self._jammed = False
        self._reach = math.nan

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._every_beam = [actor for actor in actors.values() if isinstance(actor, Beam)]
        self._beams = [beam for beam in self._every_beam if not beam.mount.rides_with(self.mount)]
        if name := self.settings.worked_by:
            signal = self.neighbour(name, Signal, actors)
            travel = signal.settings.arm_time
            self._links = Lever(
                self.site.clock, self.site.traces.new(self.node("lowered")), pull_time=travel, return_time=travel
            )
            signal.rods.append(self._set_lowered)
            self._set_lowered(signal.armature.up)

    def sensors(self) -> list[Sensor]:
        beams = [(beam.mount, self.settings.length / 2 + beam.settings.gap) for beam in self._beams]
        return [AbreastWatch(self.mount, beams, self._note_reach)]

    def steady_until(self, now: float) -> float:
        return math.inf if self._links.at_rest(now) else now

    def moved(self, up: bool) -> None:
        if not self.settings.worked_by:
            self._set_lowered(up)

    def _set_lowered(self, lowered: bool) -> None:
        if not self._jammed:
            self._links.pull(lowered, at_once=not self.site.circuit.running)
            if self.site.circuit.running:
                for beam in self._every_beam:
                    beam.look_again()
            movement = "falling" if lowered else "rising"
            if not self.site.states.holds(self.name, movement):
                self.report(movement)

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            self._set_lowered(mode == "stuck-closed")
            self._jammed = True
        else:
            super().fail(mode)

    def struck(self, other: str) -> bool:
        self.report("strike", f"on {other}")
        return True

    def cuts_beams_within(self) -> float:
        return math.hypot(self.settings.length / 2, self.settings.depth) + 2 * self.settings.link_length

    def _drop(self, time: float) -> float:
        """How far the top edge is below its raised height, in metres: link_length × (1 − cos(the links' angle))."""
        angle = _SWING * float(self._links.positions(np.array([time]))[0])
        return self.settings.link_length * (1 - math.cos(angle))

    def _note_reach(self, beam_height: float, time: float) -> None:
        """Notes how far its top edge stands above a beam that has come abreast."""
        self._reach = -beam_height - self._drop(time)

    def readings(self) -> dict[str, Reading]:
        readings = super().readings()
        if math.isfinite(self._reach):
            readings |= self.reading("reach", self._reach)
        return readings

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        margin = self.settings.depth / 50
        gap = self._reach - self.settings.depth
        if self._reach < margin:
            side = "below" if self._reach < 0 else "above"
            remarks.append(
                f"had its top edge {format_quantity(abs(self._reach), 'm', 3)} {side} the beam as that passed"
            )
        elif gap > -margin:
            side = "above" if gap > 0 else "below"
            remarks.append(f"had its lower edge {format_quantity(abs(gap), 'm', 3)} {side} the beam as that passed")
        return remarks

    def status(self) -> Status:
        return Status(self.node("lowered"), off="raised", on="lowered", colour="#3ddc84")

    def shapes(self) -> list[Shape]:
        settings = self.settings
        lowered = self.node("lowered")
        link = settings.link_length
        top = -0.8 * settings.depth
        swing = (0.0, -_SWING, 0.0)
        shapes = [
            Shape(
                "box",
                size=self._blade.size,
                at=self._blade.centre,
                colour="#e8442e",
                movement=Movement(lowered, turn=swing, pivot=(0, 0, -link), level=True),
            ),
            Shape(
                "box",
                size=(settings.length + link, link / 2, link),
                at=(link / 2, 0, top - 1.5 * link),
                colour="#4d5158",
            ),
        ]
        for x in (-0.35 * settings.length, 0.35 * settings.length):
            movement = Movement(lowered, turn=swing, pivot=(x, 0, top - link))
            shapes.append(
                Shape(
                    "box",
                    size=(link / 7, 0.8 * settings.thickness, link),
                    at=(x, 0, top - link / 2),
                    colour="#c9ccd1",
                    movement=movement,
                )
            )
        return shapes
