import math

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import WiredPart
from lineside.devices.base.site import FieldSensor
from lineside.physics.engine import Box
from lineside.physics.magnetics.field_watch import FieldWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Armature
from lineside.world.core.pose import AXES, Axis, Vector, vector
from lineside.world.core.units import Length, PullIn, Ratio, Time, format_quantity, format_shortfall
from lineside.world.results.appearance import Appearance, Movement, Shape, Status
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_WEAK, _HOLDS, _PULLS = range(3)


class ReedSettings(BounceSettings):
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
    glyph = "reed"
    settings_model = ReedSettings
    mounted = "anywhere"
    events = ("closed", "opened")
    faults = {**WiredPart.faults, "stuck-open": "The blades never meet", "stuck-closed": "The blades are welded"}
    measures = {
        "span": Measure("m", "The longest unbroken run with the field above pull-in"),
        "peak_field": Measure("T", "The strongest field along the blades"),
        "closures": Measure("", "How many times it closed"),
        "shortest_pulse": Measure("s", "The shortest time that it stayed closed"),
    }

    def build(self) -> None:
        settings = self.settings
        self._contact = self.contact("", "a", "b", changed=self._switched, **settings.bounce())
        self.wire(self._contact.branch)
        self._blades = Armature(self.site.circuit, settings.operate_time, settings.release_time, self._contact.set)
        self._band = 2
        """Which of the five bands between pull-in and drop-out, of either sign, the field is in."""
        self._trace = self.site.traces.new(f"{self.name}.field", "T")
        self._span = self._entered = self._closed_at = 0.0
        self._closures = 0
        self._shortest = math.inf
        assert self.fitting
        self.site.field_sensors.append(FieldSensor(self.fitting, AXES[settings.axis], settings.pull_in))

    def after_wiring(self) -> None:
        settings, site = self.settings, self.site
        levels = [settings.pull_in * fraction for fraction in (-1, -settings.drop_out, settings.drop_out, 1)]
        axis = AXES[settings.axis]
        self._watch = FieldWatch(site.clock, self._trace, self.mount, axis, site.field_sources, levels, self._enter)
        self._probe = self._watch.probe

    def sensors(self) -> list[Sensor]:
        return [self._watch]

    def while_settling(self) -> bool:
        previous = self._blades.up
        self._watch.settle()
        return self._blades.up != previous

    def _enter(self, band: int) -> None:
        self._span = self._longest_span()
        if abs(self._band - 2) != _PULLS:
            self._entered = self._probe.run_at(self.site.clock.now)
        self._band = band
        strength = abs(band - 2)
        self._blades.pull(strength == _PULLS or (strength == _HOLDS and self._blades.up))

    def _longest_span(self) -> float:
        pulling = abs(self._band - 2) == _PULLS
        return max(self._span, self._probe.run_at(self.site.clock.now) - self._entered if pulling else 0.0)

    def _switched(self, closed: bool) -> None:
        now = self.site.clock.now
        if closed:
            self._closures += 1
            self._closed_at = now
        else:
            self._shortest = min(self._shortest, now - self._closed_at)
        self.report("closed" if closed else "opened")

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            self._contact.stick(mode == "stuck-closed")
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        settings = self.settings
        return {
            **self.reading("span", self._longest_span(), self._probe.top_speed * settings.operate_time),
            **self.reading("peak_field", self._watch.peak, settings.pull_in),
            **self.reading("closures", self._closures),
            **(self.reading("shortest_pulse", self._shortest) if self._shortest < math.inf else {}),
        }

    def remarks(self) -> list[str]:
        settings = self.settings
        if self._closures or self._contact.closed:
            return ["was still closed when the run ended"] * bool(self._closures and self._contact.closed)
        if (peak := self._watch.peak) < settings.pull_in:
            felt = format_shortfall(peak, settings.pull_in, "T")
            return [f"felt at most {felt}, and closes at {format_quantity(settings.pull_in, 'T', 3)}"]
        if pull := self._blades.longest_pull:
            lasted, needed = format_quantity(pull, "s", 3), format_quantity(settings.operate_time, "s")
            return [f"was above pull-in for only {lasted}, and takes {needed}"]
        return []

    def status(self) -> Status:
        return Status(self.node("closed"), "open", "CLOSED")

    def appearance(self) -> Appearance:
        pull_in, meets = self.settings.pull_in, dict[str, float]()
        for source in self.site.field_sources:
            if source.mount.car is not self.mount.car:
                meets[source.part] = max(source.reach(pull_in), meets.get(source.part, 0.0))
        return Appearance(
            self.shapes(),
            self.symbols(),
            self.status(),
            {self.node("field"): pull_in},
            meets=meets,
            trail=self.node("closed"),
        )

    def boxes(self) -> list[Box]:
        length = self.settings.length
        return [Box(vector([length if along else length / 10 for along in AXES[self.settings.axis]]))]

    def shapes(self) -> list[Shape]:
        """The glass is drawn fatter, and the gap wider, than life, so that the blades can be seen."""
        length, closed = self.settings.length, self.node("closed")
        order = {"along": (0, 1, 2), "across": (1, 0, 2), "upright": (2, 1, 0)}[self.settings.axis]

        def turned(*parts: float) -> Vector:
            return parts[order[0]] * length, parts[order[1]] * length, parts[order[2]] * length

        blades = [
            Shape(
                "box",
                turned(0.75, 0.12, 0.035),
                turned(side * 0.27, 0, side * 0.075),
                "#e9edf2",
                glow=closed,
                glow_colour="#ffe14d",
                movement=Movement(closed, slide=turned(0, 0, -side * 0.057)),
            )
            for side in (1, -1)
        ]
        return [*blades, Shape("ball", turned(1, 0.34, 0.34), (0, 0, 0), "#a9e2d0", 0.4, closed, "#ffd21f")]
