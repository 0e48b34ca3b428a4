import math

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import WiredPart
from lineside.devices.base.site import FieldSensor
from lineside.physics.magnetics.field_watch import FieldWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Armature
from lineside.world.core.pose import AXES, Axis, Vector
from lineside.world.core.units import Length, PullIn, Ratio, Time, format_quantity, format_shortfall
from lineside.world.results.appearance import Appearance, Form, Movement, Shape, Status, cues
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_WEAK, _HOLDS, _PULLS = range(3)
"""The field's size: below drop-out, between drop-out and pull-in, or above pull-in."""
_MIDDLE_BAND = 2
"""Of the five bands that pull-in and drop-out, of either sign, divide the field into."""


class ReedSettings(BounceSettings):
    """The settings of the `reed` part."""

    axis: Axis = setting("across", "The way that its blades point")
    pull_in: PullIn = setting("2.8 mT", "The field that closes it; or ampere-turns, as 28 AT", "assumed", gt=0)
    drop_out: Ratio = setting("50 %", "Of pull-in: the field below which it opens", "published", gt=0.02, lt=1)
    operate_time: Time = setting("1 ms", "How long the field must stay above pull-in", "patent", ge=0)
    release_time: Time = setting("0.1 ms", "How long it must stay below drop-out", "assumed", ge=0)
    length: Length = setting("50 mm", "Of the glass, for clearance and drawing only", "assumed", gt=0)


class Reed(WiredPart[ReedSettings]):
    """A reed switch. It feels the field along its blades at its centre, of either sign. The blades' own iron,
    which gathers flux from along their length, is not modelled."""

    kind = "reed"
    event_driven = True
    glyph = "reed"
    settings_model = ReedSettings
    mounted = "anywhere"
    events = ("closed", "opened")
    state_events = (("opened", "closed"),)
    faults = {**WiredPart.faults, "stuck-open": "The blades never meet", "stuck-closed": "The blades are welded"}
    measures = {
        "span": Measure("m", "The longest unbroken run with the field above pull-in, counting no ground twice"),
        "peak_field": Measure("T", "The strongest field along the blades"),
        "closures": Measure("", "How many times it closed"),
        "shortest_pulse": Measure("s", "The shortest time that it stayed closed"),
    }

    def build(self) -> None:
        settings = self.settings
        self._contact = self.contact("", "a", "b", changed=self._switched, **settings.bounce())
        self.wire(self._contact.branch)
        self._blades = Armature(
            self.site.circuit,
            operate_time=settings.operate_time,
            release_time=settings.release_time,
            front=self._contact.set,
        )
        self._strength = _WEAK
        self._trace = self.site.traces.new(f"{self.name}.field", "T")
        self._span = 0.0
        self._closed_at = 0.0
        self._closures = 0
        self._shortest = math.inf
        assert self.fitting
        self.site.field_sensors.append(FieldSensor(self.fitting, AXES[settings.axis], settings.pull_in))

    def after_wiring(self) -> None:
        settings, site = self.settings, self.site
        levels = [settings.pull_in * fraction for fraction in (-1, -settings.drop_out, settings.drop_out, 1)]
        axis = AXES[settings.axis]
        self._watch = FieldWatch(
            clock=site.clock,
            trace=self._trace,
            mount=self.mount,
            axis=axis,
            sources=site.field_sources,
            levels=levels,
            entered=self._enter,
        )
        self._probe = self._watch.probe

    def sensors(self) -> list[Sensor]:
        return [self._watch]

    def while_settling(self) -> bool:
        was_up = self._blades.up
        self._watch.settle()
        return self._blades.up != was_up

    def _enter(self, band: int) -> None:
        self._span = self._longest_span()
        if self._strength != _PULLS:
            self._probe.begin_span(self.site.clock.now)
        self._strength = abs(band - _MIDDLE_BAND)
        held = self._strength == _HOLDS and self._blades.up
        self._blades.pull(self._strength == _PULLS or held)

    def _longest_span(self) -> float:
        if self._strength != _PULLS:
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
        readings |= self.reading("peak_field", self._watch.peak, needs=settings.pull_in)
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
        peak = self._watch.peak
        if peak < settings.pull_in:
            felt = format_shortfall(peak, settings.pull_in, "T")
            return [f"felt at most {felt}, and closes at {format_quantity(settings.pull_in, 'T', 3)}"]
        if pull := self._blades.longest_pull:
            lasted = format_quantity(pull, "s", 3)
            needed = format_quantity(settings.operate_time, "s")
            return [f"was above pull-in for only {lasted}, and takes {needed}"]
        return []

    def status(self) -> Status:
        return Status(self.node("closed"), off="open", on="CLOSED")

    def appearance(self) -> Appearance:
        pull_in = self.settings.pull_in
        meets: dict[str, float] = {}
        for source in self.site.field_sources:
            if not source.mount.rides_with(self.mount):
                meets[source.part] = max(source.reach(pull_in), meets.get(source.part, 0.0))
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
        length = self.settings.length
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
        return [
            glass,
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
