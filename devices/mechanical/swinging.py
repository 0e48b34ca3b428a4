"""The base of parts that swing on a pivot and can be knocked aside: knives, trip arms and tripcocks."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from lineside.devices.base.part import Actor, Part
from lineside.devices.optical.beam import Beam
from lineside.physics.mechanisms.head import Blow, Head, Strength
from lineside.physics.mechanisms.hinge import Pendulum
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Movement
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings

STROKE = math.radians(80)
STEEL = 7850.0
"""Kilograms a cubic metre."""

S = TypeVar("S", bound=Settings)


class SwingingPart(Part[S]):
    """A part with a jointed body in Bullet. A subclass calls `hang` as it is built, and gives the shapes that take
    blows the `movement` that it hung."""

    measures: ClassVar[Mapping[str, Measure]] = {
        "impact_speed": Measure("m/s", "The fastest that anything met it, square to the surfaces"),
        "peak_force": Measure("N", "The hardest that anything pushed on it"),
    }

    def hang(self, pendulum: Pendulum, movement: Movement, strength: Strength, both_ways: bool = False) -> None:
        """Makes its body. `movement` is its whole stroke, which begins at a stop unless it swings `both_ways`."""
        site = self.site
        self.movement = movement
        self.swing = site.instruments.swing(
            self.mount, pendulum, movement=movement, both_ways=both_ways, trace=site.traces.new(movement.trace)
        )
        self.head = Head(
            self.swing,
            movement=movement,
            strength=strength,
            clock=site.clock,
            trace=site.traces.new(self.node("force"), "N"),
            hit=self.hit,
            broke=self.broke,
        )
        self.blows = site.instruments.blows(self.mount, self.head)
        self.swing.replanned = self._replanned
        self._struck_by: set[str] = set()

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._parts: list[Part[Any]] = [actor for actor in actors.values() if isinstance(actor, Part)]

    def sensors(self) -> list[Sensor]:
        self.site.instruments.expose(self.name, self.blows)
        return [self.blows]

    def steady_until(self, now: float) -> float:
        return math.inf if self.swing.at_rest(now) else now

    def _replanned(self, time: float) -> None:
        """The step in which a command comes has been sensed without it."""
        self.blows.look_again(time)
        for part in self._parts:
            if isinstance(part, Beam):
                part.look_again()
        self.site.instruments.senses.look_again()

    def hit(self, blow: Blow) -> None:
        """Called as a blow begins."""
        if not blow.meant:
            self.struck(blow.name)

    def broke(self, blow: Blow) -> None:
        """Called as a blow breaks it, which is an accident even if the two are meant to touch."""
        self.struck(blow.name)
        self.report("broken", f"by {blow.name}")

    def struck(self, other: str) -> bool:
        if other not in self._struck_by:
            self._struck_by.add(other)
            self.report("strike", f"on {other}")
        return True

    def readings(self) -> dict[str, Reading]:
        speed = self.reading("impact_speed", self.head.impact_speed)
        return super().readings() | speed | self.reading("peak_force", self.head.peak_force)

    def remarks(self) -> list[str]:
        if not self.head.broken:
            return super().remarks()
        force = format_quantity(self.head.peak_force, "N", 3)
        bears = format_quantity(self.head.strength.breaking_force, "N", 3)
        return [*super().remarks(), f"was broken by a blow of {force}, and bears {bears}"]

    def warnings(self) -> list[str]:
        inside = [f"was already inside {name}, so no blow between them was simulated" for name in self.head.tangled]
        return [*super().warnings(), *sorted(inside)]
