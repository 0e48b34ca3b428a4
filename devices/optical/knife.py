import math
from collections.abc import Mapping
from dataclasses import replace

from lineside.devices.base.part import Actor
from lineside.devices.mechanical.swinging import STEEL, STROKE
from lineside.devices.mechanical.train_stop import TrainStop, TrainStopSettings
from lineside.devices.optical.beam import Beam
from lineside.physics.mechanisms.head import Strength
from lineside.physics.mechanisms.hinge import Pendulum
from lineside.physics.sensing.abreast import AbreastWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.units import Length, Mass, format_quantity
from lineside.world.results.appearance import Appearance, Movement, Shape
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_LINK_WIDTH = 1 / 7
"""As a share of a link's length."""
_LINK_THICKNESS = 0.8
"""As a share of the blade's."""


class KnifeSettings(TrainStopSettings):
    """The settings of the `knife` part."""

    length: Length = setting("600 mm", "Along the track", "assumed", gt=0)
    depth: Length = setting("90 mm", "Down from its top edge", "assumed", gt=0)
    thickness: Length = setting("4 mm", "Across the track", "assumed", gt=0)
    link_length: Length = setting("150 mm", "Of the parallel links, which swing 80 degrees", "assumed", gt=0)
    mass: Mass | None = setting(None, "Of the blade; if left out, that of steel", gt=0)


class Knife(TrainStop[KnifeSettings]):
    """A blade on parallel links, mounted by the middle of its top edge when raised. It is up unless its coil is fed
    or its signal is clear, so one that is neither wired nor linked is a fixed knife. Anything that meets it is a
    `strike`, which fails the case. The blow knocks it down the way that it faces, or presses it on its stop from the
    other side. It rises again unless it is `broken`."""

    kind = "knife"
    settings_model = KnifeSettings
    mounted = "anywhere"
    keeps_clearance = True
    measures = {
        **TrainStop.measures,
        "clearance": Measure("m", "The least distance to a beam's tubes, or to anything else that passed"),
        "reach": Measure("m", "How far its top edge stood above the last beam that passed"),
    }

    def build(self) -> None:
        super().build()
        settings = self.settings
        link = settings.link_length
        blade = settings.mass or STEEL * settings.length * settings.depth * settings.thickness
        links = 2 * STEEL * link * (_LINK_WIDTH * link) * (_LINK_THICKNESS * settings.thickness)
        self.hang(
            Pendulum(link, arm_mass=links, load=blade),
            Movement(self.node("lowered"), turn=(0.0, -STROKE, 0.0), pivot=(0.0, 0.0, -link), level=True),
            Strength(settings.hardness, settings.breaking_force),
        )
        self._reach = math.nan

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        super().after_build(actors)
        beams = [actor for actor in actors.values() if isinstance(actor, Beam)]
        self._beams = [beam for beam in beams if not beam.mount.rides_with(self.mount)]

    def sensors(self) -> list[Sensor]:
        beams = [(beam.mount, self.settings.length / 2 + beam.settings.gap) for beam in self._beams]
        return [*super().sensors(), AbreastWatch(self.mount, beams, self._note_reach)]

    def cuts_beams_within(self) -> float:
        return math.hypot(self.settings.length / 2, self.settings.depth) + 2 * self.settings.link_length

    def _drop(self, time: float) -> float:
        """How far the top edge is below its raised height, in metres: link_length × (1 − cos(the links' angle))."""
        angle = STROKE * self.blows.amount(time)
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

    def appearance(self) -> Appearance:
        """Its label points at the blade, clear of the middle, where a beam's does."""
        on_the_blade = self.settings.length / 3, 0.0, -self.settings.depth / 2
        return replace(super().appearance(), pointed_at=on_the_blade)

    def shapes(self) -> list[Shape]:
        settings = self.settings
        lowered = self.node("lowered")
        link = settings.link_length
        top = -0.8 * settings.depth
        swing = (0.0, -STROKE, 0.0)
        blade = settings.length, settings.thickness, settings.depth
        shapes = [
            Shape("box", size=blade, at=(0.0, 0.0, -settings.depth / 2), colour="#e8442e", movement=self.movement),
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
                    size=(_LINK_WIDTH * link, _LINK_THICKNESS * settings.thickness, link),
                    at=(x, 0, top - link / 2),
                    colour="#c9ccd1",
                    movement=movement,
                )
            )
        return shapes
