import math
from typing import ClassVar, TypeVar

import numpy as np

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.devices.base.site import FieldSensor
from lineside.physics.magnetics.field_watch import FieldWatch
from lineside.physics.magnetics.gathering import field_of_ampere_turns
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Armature
from lineside.world.core.arrays import Array
from lineside.world.core.pose import AXES, Axis, Vector
from lineside.world.core.spelling.readings import Worked
from lineside.world.core.units import (
    TESLA_PER_AMPERE_TURN,
    Length,
    PullIn,
    Ratio,
    Time,
    format_quantity,
    format_shortfall,
    is_in_ampere_turns,
)
from lineside.world.results.appearance import Appearance, Form, Movement, Shape, Status, cues
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting

WEAK, HOLDS, PULLS = range(3)
"""The field's size: below drop-out, between drop-out and pull-in, or above pull-in."""
_MIDDLE_BAND = 2
"""Of the five bands that pull-in and drop-out, of either sign, divide the field into."""
_GLASS_SHARE = 0.7
"""Of the length of the iron, as for a small reed with cropped leads."""
_MISLEADING = 0.05
"""By how much the field at the centre may differ from what blades would gather."""


class ReedSettings(BounceSettings, RatingSettings):
    """The settings of the `reed` part."""

    axis: Axis = setting("across", "The way that its blades point")
    pull_in: PullIn = setting("2.8 mT", "The even field that closes it; or ampere-turns, as 28 AT", "assumed", gt=0)
    drop_out: Ratio = setting("50 %", "Of pull-in: the field below which it opens", "published", gt=0.02, lt=1)
    operate_time: Time = setting("1 ms", "How long the field must stay above pull-in", "patent", ge=0)
    release_time: Time = setting("0.1 ms", "How long it must stay below drop-out", "assumed", ge=0)
    length: Length = setting("50 mm", "Of the glass; if only blades are given, 70 % of those", "assumed", gt=0)
    blades: Length | None = setting(
        None, "Of its iron from tip to tip, leads included; 0 feels the field at its centre, with no warning", ge=0
    )

    def check(self) -> None:
        super().check()
        if self.blades and self.blades < self.glass:
            remedy = "Give the whole length of the iron, from the tip of one lead to the tip of the other."
            raise self.refuse("blades", "is shorter than the glass", remedy)

    @property
    def glass(self) -> float:
        """The length of the glass, in m."""
        if self.blades and "length" not in self.model_fields_set:
            return _GLASS_SHARE * self.blades
        return self.length

    @property
    def closing_field(self) -> float:
        """The pull-in in tesla. Longer iron needs less field for the same ampere-turns."""
        if self.blades and is_in_ampere_turns(self.written().get("pull_in", "")):
            return field_of_ampere_turns(self.pull_in / TESLA_PER_AMPERE_TURN, self.blades)
        return self.pull_in


S = TypeVar("S", bound=ReedSettings)


class Reed(WiredPart[S], RatedPart[S]):
    """A reed switch, closed by a field of either sign along its blades. They gather it from all their length, and most
    near the contact. Ampere-turns become a field by that length and one fitted constant. Without `blades` it feels
    the field at its centre alone, takes 0.1 mT for an ampere-turn, and warns if a magnet is too near for that."""

    kind = "reed"
    event_driven = True
    glyph = "reed"
    settings_model: ClassVar[type[Settings]] = ReedSettings
    plausible_current = 1.0
    mounted = "anywhere"
    events = ("closed", "opened", *RATING_EVENTS)
    state_events = (("opened", "closed"),)
    faults = {**WiredPart.faults, "stuck-open": "The blades never meet", "stuck-closed": "The blades are welded"}
    measures = {
        "span": Measure("m", "The longest unbroken run with the field above pull-in, counting no ground twice"),
        "peak_field": Measure("T", "The strongest field that the blades gathered"),
        "closures": Measure("", "How many times it closed"),
        "shortest_pulse": Measure("s", "The shortest time that it stayed closed"),
    }

    def build(self) -> None:
        settings = self.settings
        self._contact = self.contact("", "a", "b", changed=self._switched, **settings.bounce())
        self.wire(self._contact.branch)
        self.armature = Armature(
            self.site.circuit,
            operate_time=settings.operate_time,
            release_time=settings.release_time,
            front=self._contact.set,
        )
        self._strength = WEAK
        self._trace = self.site.traces.new(f"{self.name}.field", "T")
        self._span = 0.0
        self._closed_at = 0.0
        self._closures = 0
        self._shortest = math.inf
        self._pull_in = settings.closing_field
        assert self.fitting
        sensor = FieldSensor(self.fitting, AXES[settings.axis], self._pull_in, blades=settings.blades or 0.0)
        self.site.field_sensors.append(sensor)

    def after_wiring(self) -> None:
        settings, site = self.settings, self.site
        levels = [self._pull_in * fraction for fraction in (-1, -settings.drop_out, settings.drop_out, 1)]
        axis = AXES[settings.axis]
        self._watch = FieldWatch(
            clock=site.clock,
            trace=self._trace,
            mount=self.mount,
            axis=axis,
            sources=site.field_sources,
            levels=levels,
            entered=self._enter,
            blades=settings.blades or 0.0,
            traced=self.felt,
        )
        self._probe = self._watch.probe

    def sensors(self) -> list[Sensor]:
        return [self._watch]

    def while_settling(self) -> bool:
        was_up = self.armature.up
        self._watch.settle()
        return self.armature.up != was_up

    def _enter(self, band: int) -> None:
        self._span = self._longest_span()
        if self._strength != PULLS:
            self._probe.begin_span(self.site.clock.now)
        self._strength = self.strength_in(band - _MIDDLE_BAND)
        held = self._strength == HOLDS and self.armature.up
        self.armature.pull(self._strength == PULLS or held)

    def strength_in(self, band: int) -> int:
        """Returns whether a field is WEAK, HOLDS it closed or PULLS it in.

        The field's `band` is counted likewise, and is negative if the field points against the axis.
        """
        return abs(band)

    def felt(self, field: Array) -> Array:
        """Returns as much of a field as works to close it, in tesla."""
        return field

    def _peak_field(self) -> float:
        return float(np.abs(self.felt(np.array(self._watch.extremes))).max())

    def _longest_span(self) -> float:
        if self._strength != PULLS:
            return self._span
        return max(self._span, self._probe.span(self.site.clock.now))

    def _switched(self, closed: bool) -> None:
        now = self.site.clock.now
        if closed:
            self._closures += 1
            self._closed_at = now
        else:
            self._shortest = min(self._shortest, now - self._closed_at)
        self.report("closed" if closed else "opened")

    def initial_states(self) -> list[str]:
        return ["closed" if self._contact.closed else "opened"]

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            self._contact.stick(mode == "stuck-closed")
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        settings = self.settings
        readings = self.reading("span", self._longest_span(), needs=self._probe.top_speed * settings.operate_time)
        readings |= self.reading("peak_field", self._peak_field(), needs=self._pull_in)
        readings |= self.reading("closures", self._closures)
        if self._shortest < math.inf:
            readings |= self.reading("shortest_pulse", self._shortest)
        return readings

    def remarks(self) -> list[str]:
        settings = self.settings
        if self._closures and self._contact.closed:
            return ["was still closed when the run ended"]
        if self._closures or self._contact.closed:
            return []
        peak = self._peak_field()
        if peak < self._pull_in:
            felt = format_shortfall(peak, self._pull_in, "T")
            return [f"felt at most {felt}, and closes at {format_quantity(self._pull_in, 'T', 3)}"]
        if pull := self.armature.longest_pull:
            lasted = format_quantity(pull, "s", 3)
            needed = format_quantity(settings.operate_time, "s")
            return [f"was above pull-in for only {lasted}, and takes {needed}"]
        return []

    def warnings(self) -> list[str]:
        return [*super().warnings(), *self._blade_warnings()]

    def _blade_warnings(self) -> list[str]:
        settings = self.settings
        if settings.blades and isinstance(settings.written().get("pull_in"), Worked):
            return ["has a pull_in that is worked out, and so is a field: ampere-turns in it do not convert by blades"]
        if settings.blades is not None:
            return []
        likely_blades = settings.length / _GLASS_SHARE
        at_centre, gathered = (abs(self._watch.at_strongest(blades)) for blades in (0.0, likely_blades))
        greater = max(at_centre, gathered)
        # A packet's pull-in can be out twofold, so a weaker field closes no reed either way.
        if greater < self._pull_in / 2 or abs(at_centre - gathered) < _MISLEADING * greater:
            return []
        centre, mean = (format_quantity(field, "T", 3) for field in (at_centre, gathered))
        return [
            f"has a magnet too near to be felt at one point: that gives {centre}, where "
            f"{format_quantity(likely_blades, 'm', 2)} of iron would gather {mean}. Give it 'blades', its length with "
            "the leads"
        ]

    def status(self) -> Status:
        return Status(self.node("closed"), off="open", on="CLOSED")

    def appearance(self) -> Appearance:
        pull_in, half_blades = self._pull_in, (self.settings.blades or 0.0) / 2
        meets: dict[str, float] = {}
        for source in self.site.field_sources:
            if not source.mount.rides_with(self.mount):
                meets[source.part] = max(source.reach(pull_in) + half_blades, meets.get(source.part, 0.0))
        return Appearance(
            shapes=self.shapes(),
            symbols=self.symbols(),
            status=self.status(),
            levels={self.node("field"): pull_in},
            meets=meets,
            trail=self.node("closed"),
        )

    def shapes(self) -> list[Shape]:
        """Its glass is a tenth as thick as it is long. Round it, the blades are shown enlarged, as a cue."""
        length = self.settings.glass
        closed = self.node("closed")
        order = {"along": (0, 1, 2), "across": (1, 0, 2), "upright": (2, 1, 0)}[self.settings.axis]

        def turned(*parts: float) -> Vector:
            return parts[order[0]] * length, parts[order[1]] * length, parts[order[2]] * length

        blades = [
            Shape(
                "box",
                size=turned(0.75, 0.12, 0.035),
                at=turned(side * 0.27, 0, side * 0.075),
                colour="#e9edf2",
                glow=closed,
                glow_colour="#ffe14d",
                movement=Movement(closed, slide=turned(0, 0, -side * 0.057)),
            )
            for side in (1, -1)
        ]
        form: Form = ("rod-x", "rod-y", "rod-z")[order[0]]
        glass = Shape(form, size=turned(1, 0.1, 0.1), at=(0, 0, 0), colour="#a9e2d0", opacity=0.6)
        leads = []
        if iron := self.settings.blades:
            leads.append(Shape(form, size=turned(iron / length, 0.035, 0.035), at=(0, 0, 0), colour="#c9ced6"))
        return [
            glass,
            *leads,
            *cues(blades),
            Shape(
                "ball",
                size=turned(1, 0.34, 0.34),
                at=(0, 0, 0),
                colour="#a9e2d0",
                opacity=0.25,
                glow=closed,
                glow_colour="#ffd21f",
                solid=False,
            ),
        ]
