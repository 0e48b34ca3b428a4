"""Descriptions of track, as a scenario writes them."""

import math
from typing import Annotated, Literal, NamedTuple

from lineside.world.core.units import Angle, Gauge, Length, Slope, Speed
from lineside.world.schema.document import flow_text
from lineside.world.schema.irregularities import DefectSettings, Quality, SurveySettings
from lineside.world.schema.settings import REQUIRED, Many, OrShort, Settings, Words, setting

MAX_LENGTH = 1e7


class Stretch(NamedTuple):
    """A length of track with one gradient, and a curvature that is constant or changes evenly."""

    length: float
    curvature: float
    """At its start; positive to the left."""
    gradient: float
    limit: float | None
    curvature_change: float = 0.0
    """Per metre."""
    roll: float = 0.0
    """Its cant as an angle, lifting the left side."""
    run_in: tuple[float, float] | None = None
    """The length over which it comes to that cant, and the cant at its start."""
    run_out: tuple[float, float] | None = None
    """The length over which it leaves that cant, and the cant at its end."""


class Segment(Settings):
    """One entry of a track's segments: a straight, a curve, a transition or a sideways shift."""

    straight: Length | None = setting(None, "A straight of this length", gt=0, le=MAX_LENGTH)
    arc: Length | None = setting(None, "A curve of this length", gt=0, le=MAX_LENGTH)
    angle: Angle | None = setting(None, "A curve through this angle", gt=0, le=100)
    radius: Length | None = setting(None, "The curve's radius", gt=0, le=MAX_LENGTH)
    cant: Length = setting("0 mm", "How far the outer rail stands above the inner one")
    transition: Length | None = setting(
        None, "A clothoid of this length, which ramps curvature and cant between its neighbours", gt=0, le=MAX_LENGTH
    )
    shift: Length | None = setting(None, "A reverse curve that moves the track this far sideways", gt=0)
    over: Length | None = setting(None, "How far ahead the shift ends", gt=0, le=MAX_LENGTH)
    turn: Literal["left", "right"] = setting("left", "The way a curve or shift goes")
    gradient: Slope = setting("0 %", "Positive climbs", ge=-0.15, le=0.15)
    limit: Speed | None = setting(None, "Its speed limit", gt=0)

    def check(self) -> None:
        kinds = self.straight, self.arc, self.angle, self.transition, self.shift
        if sum(value is not None for value in kinds) != 1:
            remedy = "Give one of straight, arc, angle, transition or shift."
            raise self.refuse("", "is not one kind of segment", remedy)
        for field in ("radius", "cant"):
            if self.transition and getattr(self, field):
                problem = f"a transition takes its {field} from the segments on each side"
                raise self.refuse(field, problem, f"Give '{field}' to the curve beside it.")
        if self.shift and self.cant:
            raise self.refuse("cant", "a shift has no room to ramp cant", "Lay it as two arcs and their transitions.")
        if (self.radius is None) != (self.arc is None and self.angle is None):
            raise self.refuse("radius", "radius goes with arc or angle", "Write {arc: 90 m, radius: 150 m}.")
        if (self.over is None) != (self.shift is None):
            raise self.refuse("over", "shift goes with over", "Write {shift: 4 m, over: 40 m}.")

    def stretches(self, rail_centres: float = math.inf) -> list[Stretch]:
        """With no regard to its neighbours, so that a transition is straight. Cant is measured over `rail_centres`."""
        roll = 0.0
        if self.cant:
            roll = math.asin(self.cant / rail_centres) * (-1 if self.turn == "left" else 1)
        side = 1 if self.turn == "left" else -1
        if self.shift and self.over:
            angle = 2 * math.atan(self.shift / self.over)
            radius = self.over / (2 * math.sin(angle))
            return [Stretch(angle * radius, way / radius, self.gradient, self.limit) for way in (side, -side)]
        if self.radius:
            length = self.arc or self.radius * (self.angle or 0.0)
            return [Stretch(length, side / self.radius, self.gradient, self.limit, roll=roll)]
        return [Stretch(self.straight or self.transition or 0.0, 0.0, self.gradient, self.limit, roll=roll)]


class TrackSettings(Settings):
    """A length of track, measured from its start along the centre line, in plan."""

    segments: Many[Segment] = setting(REQUIRED, "Straights and curves, end to end")
    gauge: Gauge = setting(
        "1435 mm", "Between the rails' inner faces, or a name such as H0", "published", ge=0.003, le=3
    )
    rail: Words = setting("54E1", "The rail section's name")
    x: Length = setting("0 m", "Where it starts: east")
    y: Length = setting("0 m", "Where it starts: north")
    z: Length = setting("0 m", "Where it starts: the rail head's height")
    heading: Angle = setting("0 deg", "Its direction at the start, from east towards north")
    leaves: Words | None = setting(None, "The points at which it starts, in place of x, y, z and heading")
    joins: Words | None = setting(None, "The points at which it ends")
    closed: bool = setting(False, "Whether its end meets its start")
    vertical_radius: Length | None = setting(
        None, "Eases each change of gradient; 1400 gauges if left out", "assumed", gt=0
    )
    quality: Quality = setting(
        "perfect", "Its roughness: perfect, erri-low, erri-high, fra-1 to fra-6, or standard deviations"
    )
    seed: int = setting(1, "Which stretch of track of that quality it is", ge=0)
    defects: Many[DefectSettings] = setting([], "Waves, dips, dipped joints, kinks and twists")
    survey: Annotated[SurveySettings, OrShort()] | None = setting(None, "Its measured geometry, from a CSV file")

    @property
    def perfect(self) -> bool:
        """Whether it is given no roughness, defect or survey."""
        return not (self.random or self.defects or self.survey)

    @property
    def random(self) -> bool:
        """Whether it has any roughness for its seed to choose."""
        return self.quality != "perfect" if isinstance(self.quality, str) else any(dict(self.quality).values())

    def written(self) -> dict[str, str]:
        """With all that makes it rough, though that is written as tables and lists."""
        rough = {name: flow_text(self._table[name]) for name in ("quality", "defects", "survey") if name in self._table}
        return super().written() | rough

    def check(self) -> None:
        if not self.segments:
            raise self.refuse("segments", "is empty", "Add one, such as {straight: 500 m}.")
        if self.closed and (self.leaves or self.joins):
            raise self.refuse("closed", "a closed loop has no ends", "Remove 'leaves' and 'joins'.")
        for segment in self.segments:
            if any(abs(stretch.curvature) * self.gauge > 0.2 for stretch in segment.stretches()):
                raise segment.refuse("radius", "curves too tightly", "Keep the radius above five gauges.")
