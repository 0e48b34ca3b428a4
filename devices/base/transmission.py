"""The base of wires and pipes that carry a pull from one part to another, as a chain of masses and springs."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor, Part, StateEvents
from lineside.physics.mechanisms.sliders import Attachment, Slider, Tie
from lineside.world.core.pose import Vector, vector
from lineside.world.core.units import Force, Length, format_quantity
from lineside.world.results.appearance import Shape, cues, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_PIECE_LENGTH = 50.0
_MOST_PIECES = 8
_FITTING_COMPLIANCE = 1 / 1e5
"""Metres a newton, that shackles and brackets give."""


class TransmissionSettings(Settings):
    """The settings that wires and pipes share."""

    pulled_by: Words = setting(REQUIRED, "The pedal or elastic-coupling that works it")
    pulls: Words = setting(REQUIRED, "The disc or latch that it works")
    length: Length | None = setting(None, "If not the distance between those two", gt=0, le=1e5)
    slack: Length = setting("5 mm", "The travel lost before it pulls, as adjusted", "assumed", ge=0)
    strength: Force = setting("12 kN", "It breaks at this pull", "assumed", gt=0)


class PerMetre(NamedTuple):
    """The properties of one metre of a wire or pipe, as felt at its ends."""

    mass: float
    """In kg/m."""
    compliance: float
    """Stretch for each newton, in m/N per metre."""
    friction: float = 0.0
    """In N/m."""
    drag: float = 0.0
    """Force for each unit of speed, in N s/m per metre."""
    thermal_strain: float = 0.0
    """How much it has lengthened since it was adjusted, in m/m."""


S = TypeVar("S", bound=TransmissionSettings)


class Transmission(Part[S]):
    """Carries a pull between two linked parts, as a chain of masses and springs. A subclass gives `per_metre`."""

    events: ClassVar[tuple[str, ...]] = ("snapped",)
    state_events: ClassVar[StateEvents] = (("snapped",),)
    faults: ClassVar[Mapping[str, str]] = {"open": "It is broken", "jammed": "It stays as it is"}
    measures: ClassVar[Mapping[str, Measure]] = {
        "peak_force": Measure("N", "The hardest pull anywhere along it"),
        "slack": Measure("m", "Its slack at this temperature; negative if it is taut"),
    }

    def per_metre(self) -> PerMetre:
        """Returns the properties of one metre of it, from its settings."""
        raise NotImplementedError

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, linkage = self.settings, self.site.linkage
        per_metre = self.per_metre()
        self._ends: list[LinkedPart[Any]] = [
            self.neighbour(name, LinkedPart, actors) for name in (settings.pulled_by, settings.pulls)
        ]
        first, last = self._ends
        can_pull = first.attachment.gain > 0
        can_be_pulled = last.attachment.gain < 0
        if not (can_pull and can_be_pulled):
            raise settings.refuse(
                "pulls" if can_pull else "pulled_by",
                f"'{first.name}' cannot pull '{last.name}'",
                "Go from a pedal or elastic-coupling to a disc or latch.",
            )
        route = self._route()
        length = settings.length or max(sum(math.dist(*leg) for leg in pairwise(route)), 1.0)
        self._length = length
        self._slack = settings.slack + per_metre.thermal_strain * length
        count = min(math.ceil(length / _PIECE_LENGTH), _MOST_PIECES)
        piece_length = length / count
        mass = per_metre.mass * piece_length + 0.2
        friction = per_metre.friction * piece_length
        drag = per_metre.drag * piece_length
        self._pieces = [linkage.add(Slider(mass=mass, friction=friction, drag=(drag, drag))) for _ in range(count)]
        # The count + 1 ties are in series, and divide the stretch and the slack equally.
        rate = (count + 1) / (per_metre.compliance * length + _FITTING_COMPLIANCE)
        slack = self._slack / (count + 1)
        pulling = [first.attachment, *(Attachment(piece, gain=1.0) for piece in self._pieces)]
        pulled = [*(Attachment(piece, gain=-1.0) for piece in self._pieces), last.attachment]
        self._ties = [
            linkage.tie(Tie(a, b, rate=rate, slack=slack, strength=settings.strength, overloaded=self._snap))
            for a, b in zip(pulling, pulled, strict=True)
        ]
        self._snapped = False
        self._tension = self.site.traces.new(self.node("tension"), "N")

    def after_wiring(self) -> None:
        if self.site.traces.recording:
            near = self._ties[0]
            self._ends[0].mechanism.watch(self._trace_tension, [near.a.slider, near.b.slider], changes_them=False)

    def _trace_tension(self) -> None:
        self._tension.line_to(self.site.clock.now, round(self._ties[0].tension))

    def _snap(self, tie: Tie) -> None:
        if not self._snapped:
            tie.whole = False
            self._snapped = True
            self._ends[0].wake_mechanism()
            self.report("snapped", f"at {format_quantity(tie.tension, 'N', 3)}")

    def fail(self, mode: str) -> None:
        if mode == "open":
            self._ties[0].whole = False
        else:
            self._pieces[-1].friction = math.inf
        self._ends[0].wake_mechanism()

    def readings(self) -> dict[str, Reading]:
        return self.reading("peak_force", max(tie.peak for tie in self._ties)) | self.reading("slack", self._slack)

    def uncertainties(self) -> dict[str, float]:
        return {"peak_force": self._ends[0].mechanism.peak_error(self._ties)}

    def remarks(self) -> list[str]:
        length = format_quantity(self._length, "m")
        per_metre = self.per_metre()
        if self._slack < 0:
            return [f"is {format_quantity(-self._slack, 'm', 3)} too short, from the cold over its {length}"]
        mean_tension = 100 + per_metre.friction * self._length / 2
        lost = self._slack + self._length * per_metre.compliance * mean_tension
        if lost > 0.03:
            return [f"loses {format_quantity(lost, 'm', 3)} of travel over its {length}, at a pull of 100 N"]
        return []

    def _route(self) -> list[Vector]:
        """Points in the world from one attachment to the other, beside the track where both ends are on one."""
        start, end = (
            part.mount.pose.position + part.mount.pose.rotation @ part.attachment_point for part in self._ends
        )
        here, there = (part.place for part in self._ends)
        distance = abs(there.at - here.at)
        if here.track is not there.track or not self.fitting or distance < 12:
            return [vector(start), vector(end)]
        lead_in = math.copysign(4, there.at - here.at)
        beside = (0.0, self.fitting.offset, self.fitting.height)
        count = min(math.ceil(distance / 20) + 1, 60)
        marks = np.linspace(here.at + lead_in, there.at - lead_in, count)
        frames = [self.fitting.footing.pose(here._replace(at=at, direction=1)) for at in marks.tolist()]
        return [vector(start), *(vector(frame.position + frame.rotation @ beside) for frame in frames), vector(end)]

    def shapes(self) -> list[Shape]:
        own = self.mount.pose
        points = [vector((point - own.position) @ own.rotation) for point in np.array(self._route())]
        legs = [strut(*leg, 0.012, "#30343a", glow=self.node("tension")) for leg in pairwise(points)]
        # Only the run beside the track is placed by the scenario. Nothing says how the ends find their way to it.
        return [*cues(legs[:1]), *legs[1:-1], *cues(legs[1:][-1:])]
