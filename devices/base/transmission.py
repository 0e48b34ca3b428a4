"""The base of wires and pipes that carry a pull from one part to another, as a chain of masses and springs."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor, Part
from lineside.physics.mechanisms.linkage import Attachment, Slider, Tie
from lineside.world.core.pose import Vector, vector
from lineside.world.core.units import Force, Length, format_quantity
from lineside.world.results.appearance import Shape, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_PIECE = 50.0
_MOST_PIECES = 8
_FITTINGS = 1 / 1e5
"""Metres a newton, that shackles and brackets give."""


class TransmissionSettings(Settings):
    pulled_by: Words = setting(REQUIRED, "The pedal or elastic-coupling that works it")
    pulls: Words = setting(REQUIRED, "The disc or latch that it works")
    length: Length | None = setting(None, "If not the distance between those two", gt=0, le=1e5)
    slack: Length = setting("5 mm", "The travel lost before it pulls, as adjusted", "assumed", ge=0)
    strength: Force = setting("12 kN", "It breaks at this pull", "assumed", gt=0)


class PerMetre(NamedTuple):
    mass: float
    compliance: float
    friction: float = 0.0
    drag: float = 0.0
    growth: float = 0.0


S = TypeVar("S", bound=TransmissionSettings)


class Transmission(Part[S]):
    events: ClassVar[tuple[str, ...]] = ("snapped",)
    faults: ClassVar[Mapping[str, str]] = {"open": "It is broken", "jammed": "It stays as it is"}
    measures: ClassVar[Mapping[str, Measure]] = {
        "peak_force": Measure("N", "The hardest pull anywhere along it"),
        "slack": Measure("m", "Its slack at this temperature; negative if it is taut"),
    }

    def per_metre(self) -> PerMetre:
        raise NotImplementedError

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, linkage, each = self.settings, self.site.linkage, self.per_metre()
        self._ends: list[LinkedPart[Any]] = [
            self.neighbour(name, LinkedPart, actors) for name in (settings.pulled_by, settings.pulls)
        ]
        first, last = self._ends
        if not first.attachment.gain > 0 > last.attachment.gain:
            raise settings.refuse(
                "pulls" if first.attachment.gain > 0 else "pulled_by",
                f"'{first.name}' cannot pull '{last.name}'",
                "Go from a pedal or elastic-coupling to a disc or latch.",
            )
        route = self._route()
        self._length = length = settings.length or max(sum(math.dist(*leg) for leg in pairwise(route)), 1.0)
        self._slack = settings.slack + each.growth * length
        count = min(math.ceil(length / _PIECE), _MOST_PIECES)
        piece = length / count
        self._pieces = [
            linkage.add(Slider(each.mass * piece + 0.2, friction=each.friction * piece, drag=(each.drag * piece,) * 2))
            for _ in range(count)
        ]
        rate = (count + 1) / (each.compliance * length + _FITTINGS)
        pulling, pulled = (
            [first.attachment, *(Attachment(p, 1.0) for p in self._pieces)],
            [*(Attachment(p, -1.0) for p in self._pieces), last.attachment],
        )
        self._ties = [
            linkage.tie(Tie(a, b, rate, self._slack / (count + 1))) for a, b in zip(pulling, pulled, strict=True)
        ]
        self._tension = self.site.traces.new(self.node("tension"), "N")

    def after_wiring(self) -> None:
        self._ends[0].mechanism.watchers.append(self._watch)

    def _watch(self) -> None:
        near = self._ties[0]
        self._tension.line_to(self.site.clock.now, round(near.tension))
        for tie in self._ties:
            if tie.tension > self.settings.strength and tie.whole:
                tie.whole = False
                self.report("snapped", f"at {format_quantity(tie.tension, 'N', 3)}")

    def fail(self, mode: str) -> None:
        if mode == "open":
            self._ties[0].whole = False
        else:
            self._pieces[-1].friction = math.inf
        self._ends[0].wake_mechanism()

    def readings(self) -> dict[str, Reading]:
        return self.reading("peak_force", max(tie.peak for tie in self._ties)) | self.reading("slack", self._slack)

    def remarks(self) -> list[str]:
        length, each = format_quantity(self._length, "m"), self.per_metre()
        if self._slack < 0:
            return [f"is {format_quantity(-self._slack, 'm', 3)} too short, from the cold over its {length}"]
        lost = self._slack + self._length * each.compliance * (100 + each.friction * self._length / 2)
        return [f"loses {format_quantity(lost, 'm', 3)} of travel over its {length}, at a pull of 100 N"] * (
            lost > 0.03
        )

    def _route(self) -> list[Vector]:
        """In the world: from eye to eye, beside the track where both ends are on one."""
        (start, here), (end, there) = (
            (part.mount.pose.position + part.mount.pose.rotation @ part.attachment_point, part.place)
            for part in self._ends
        )
        if here.track is not there.track or not self.fitting or abs(there.at - here.at) < 12:
            return [vector(start), vector(end)]
        way, beside = math.copysign(4, there.at - here.at), (0.0, self.fitting.offset, self.fitting.height)
        marks = np.linspace(here.at + way, there.at - way, min(math.ceil(abs(there.at - here.at) / 20) + 1, 60))
        frames = [here.track.alignment.station(at).pose() for at in marks.tolist()]
        return [vector(start), *(vector(f.position + f.rotation @ beside) for f in frames), vector(end)]

    def shapes(self) -> list[Shape]:
        own = self.mount.pose
        points = [vector((point - own.position) @ own.rotation) for point in np.array(self._route())]
        return [strut(*leg, 0.012, "#30343a", glow=self.node("tension")) for leg in pairwise(points)]
