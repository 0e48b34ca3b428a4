import math
from collections.abc import Mapping
from dataclasses import replace

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor
from lineside.physics.mechanisms.sliders import Attachment, Slider, Tie
from lineside.world.core.units import Force, Mass, Stiffness
from lineside.world.results.appearance import Movement, Shape, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_ROD_RATE = 1e5
"""Newtons a metre, with the spring not yet giving."""


class ElasticCouplingSettings(Settings):
    """The settings of the `elastic-coupling` part."""

    pulled_by: Words = setting(REQUIRED, "The pedal on whose crank it hangs")
    preload: Force = setting("160 N", "The pull at which its spring begins to give", "assumed", ge=0)
    spring_rate: Stiffness = setting("1.5 kN/m", "From then on", "assumed", gt=0, le=_ROD_RATE)
    mass: Mass = setting("0.4 kg", "Of its cylinder", "assumed", ge=0.01)
    removed: bool = setting(False, "Puts a plain rod in its place")


class ElasticCoupling(LinkedPart[ElasticCouplingSettings]):
    """A compressed spring in a cylinder, between a crank and a wire. It stores the jerk of a wheel, and pays it out
    as fast as the wire can follow."""

    kind = "elastic-coupling"
    stands_aside = True
    event_driven = True
    settings_model = ElasticCouplingSettings
    faults = {"open": "Its rod is broken", "seized": "Its spring does not give"}
    measures = {"peak_force": Measure("N", "The hardest that it was pulled")}

    def build(self) -> None:
        cylinder = self.site.linkage.add(Slider(mass=self.settings.mass, low=0.0, friction=1.0))
        self.attachment = Attachment(cylinder, gain=1.0)
        self.attachment_point = 0.13, 0.0, 0.0
        self._travel = self.site.traces.new(self.node("travel"), "m")

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings = self.settings
        self._crank = self.neighbour(settings.pulled_by, LinkedPart, actors)
        preload = math.inf if settings.removed else settings.preload
        cylinder = Attachment(self.attachment.slider, gain=-1.0)
        self._spring = self.site.linkage.tie(
            Tie(
                self._crank.attachment,
                cylinder,
                rate=_ROD_RATE,
                slack=0.0,
                preload=preload,
                soft_rate=settings.spring_rate,
            )
        )

    def trace_position(self) -> None:
        self._travel.line_to(self.site.clock.now, round(self.attachment.slider.position, 4))

    def fail(self, mode: str) -> None:
        if mode == "open":
            self._spring.whole = False
        else:
            self._spring.preload = math.inf
        self.wake_mechanism()

    def readings(self) -> dict[str, Reading]:
        return self.reading("peak_force", self._spring.peak)

    def uncertainties(self) -> dict[str, float]:
        return {"peak_force": self.mechanism.peak_error([self._spring])}

    def shapes(self) -> list[Shape]:
        hook = self._crank.seen_by(self, self._crank.attachment_point)
        pulled = Movement(f"{self._crank.name}.travel", slide=(-self._crank.attachment.gain, 0, 0))
        following = Movement(self.node("travel"), slide=(-1, 0, 0))
        shapes = [replace(strut(hook, (0.11, 0, 0), thickness=0.012, colour="#d5d9de"), movement=pulled)]
        cylinder = [strut((0.13, 0, 0), (0.3, 0, 0), thickness=0.008, colour="#30343a")]
        if not self.settings.removed:
            cylinder += [
                strut((-0.13, 0, z), (0.13, 0, z), thickness=0.008, colour="#3ddc84", width=0.04)
                for z in (-0.036, 0.036)
            ]
            cylinder += [
                Shape("rod-x", size=(0.012, 0.08, 0.08), at=(x, 0, 0), colour="#3ddc84") for x in (-0.13, 0.13)
            ]
            shapes += [
                Shape(
                    "rod-x",
                    size=(0.006, 0.056, 0.056),
                    at=(x, 0, 0),
                    colour="#f2f2ee",
                    movement=pulled if x > 0 else following,
                )
                for x in (-0.11, -0.09, -0.07, -0.05, 0.05, 0.07, 0.09, 0.11)
            ]
        return shapes + [replace(shape, movement=following) for shape in cylinder]
