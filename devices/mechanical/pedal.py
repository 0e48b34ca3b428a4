import math
from collections.abc import Mapping
from dataclasses import replace

from lineside.assets.bows import arc, plate_under
from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor
from lineside.physics.engine import Cylinder
from lineside.physics.mechanisms.plunger import Face, Striker
from lineside.physics.mechanisms.sliders import Attachment, Slider
from lineside.physics.sensing.sensors import Sensor
from lineside.world.core.units import GRAVITY, Force, Length, Mass, Ratio, Stiffness, Time, format_quantity
from lineside.world.results.appearance import Appearance, Movement, Shape, Status, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting

ARM = 0.06
"""From the crank's pivot to the rod, as drawn."""
PIVOT = (-ARM, 0.0, -0.17)
_PRESSED, _RELEASED = 0.003, 0.0015
_SMOOTHING_TIME = 1e-3
_BLUR = 1.25
"""A blow reads low by up to this share of itself, times the mechanism's step over the smoothing time. It is fitted
above the most that a thirtieth of the step added between 2 and 110 km/h, which was 1.0."""
_REBOUND = math.exp(-2)
"""Of a blow's speed: what a critically damped contact gives back, since it cannot pull."""
_COUNTERWEIGHT_ARM = 0.5
"""In rod arms."""


class PedalSettings(Settings):
    """The settings of the `pedal` part."""

    length: Length = setting("600 mm", "Of its bowed top, along the track", "assumed", gt=0)
    rise: Length = setting("25 mm", "From the ends of the bow to its crown", "assumed", gt=0)
    width: Length = setting("30 mm", "Across the track", "assumed", gt=0)
    stroke: Length = setting("25 mm", "Down to its end stop", "assumed", gt=0)
    mass: Mass = setting("1.5 kg", "Of the pedal and its rod", "assumed", ge=0.01)
    counterweight: Mass = setting("8 kg", "On the crank, at half the rod's arm", "assumed", ge=0)
    spring: Force = setting("0 N", "A further return force, which the patent's pedals do without", ge=0)
    dashpot: Time = setting("0 s", "For a dashpot to let it rise through its whole stroke; 0 for none", ge=0)
    ratio: Ratio = setting("4", "The crank's eye moves this many times as far as the pedal", "assumed", gt=0, le=30)
    hardness: Stiffness = setting("40 MN/m", "Of the contact with a flange", "assumed", ge=1e5)

    def check(self) -> None:
        if self.rise > self.length / 4:
            raise self.refuse_clash("rise", "length", "the bow is too steep", "Keep the rise under a quarter of it.")


class Pedal(LinkedPart[PedalSettings]):
    """A bowed treadle that flanges push down, with its rod, bell crank and counterweight; mounted by its crown. It
    counts as `pressed` from 3 mm. A flange that drives it against its stop reports `bottomed`, which fails the case.
    With a `dashpot` it is a treadle, which stays down between axles."""

    kind = "pedal"
    event_driven = True
    settings_model = PedalSettings
    events = ("pressed", "released", "bottomed")
    state_events = (("released", "pressed"),)
    faults = {"missing": "Its top has broken off", "stuck-down": "Once down, it stays down"}
    measures = {
        "max_travel": Measure("m", "Its deepest depression"),
        "strokes": Measure("", "How many times it was pressed"),
        "peak_force": Measure(
            "N",
            "The hardest that a flange pushed on it, smoothed over 1 ms as by a load cell. At the default step it "
            "reads low, by a tenth at 70 km/h and by half at a walk; a shorter step mends that in proportion",
        ),
        "impact_speed": Measure("m/s", "The fastest that a flange met it, along its travel"),
    }

    def build(self) -> None:
        settings = self.settings
        weight = settings.counterweight * _COUNTERWEIGHT_ARM
        load = (settings.mass - weight) * GRAVITY - settings.spring
        mass = settings.mass + weight * _COUNTERWEIGHT_ARM
        # A dashpot's valve lets it down freely. It rises at the speed at which the drag balances its return force.
        drag = abs(load) * settings.dashpot / settings.stroke, 0.0
        self.slider = self.site.linkage.add(Slider(mass=mass, low=0.0, high=settings.stroke, load=load, drag=drag))
        self.attachment = Attachment(self.slider, gain=settings.ratio)
        self.attachment_point = (-ARM, 0.0, PIVOT[2] - ARM * settings.ratio)
        self.max_travel = 0.0
        self._left_flange_at = math.inf
        self._throw = 0.0
        """The furthest that it flew on by itself, on its way to a new `max_travel`."""
        self._peak_force = 0.0
        self._peak_force_bound = 0.0
        self._strokes = 0
        self._down = False
        self._bottomed = False
        self._ever_bottomed = False
        self._sticks = False
        self._travel_trace = self.site.traces.new(self.node("travel"), "m")
        self._force_trace = self.site.traces.new(self.node("force"), "N")
        self._pressed_trace = self.site.traces.new(self.node("pressed"))
        self._pressed_trace.jump_to(0.0, False)
        self._smoothed_force = 0.0

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, site = self.settings, self.site
        radius = settings.length**2 / (8 * settings.rise) + settings.rise / 2
        bow = Cylinder(radius=radius, width=settings.width, centre=(0.0, 0.0, -radius))
        face = Face(bow, axis=(0.0, 0.0, -1.0), reach=0.35 * settings.length, hardness=settings.hardness)
        self._plunger = site.instruments.plunger(
            slider=self.slider,
            face=face,
            pose=self.mount.pose,
            strikers=site.instruments.flanges(),
            pressed=self._pushed,
        )

    def sensors(self) -> list[Sensor]:
        return [self._plunger]

    def _pushed(self, flange: Striker | None, force: float, step: float) -> None:
        self._smoothed_force += (force - self._smoothed_force) * -math.expm1(-step / _SMOOTHING_TIME)
        if flange is None:
            self._bottomed = False
            return
        self._left_flange_at = self.slider.position
        if self.slider.position <= self.settings.stroke:
            self._peak_force = max(self._peak_force, self._smoothed_force)
            bound = self._smoothed_force * (1 + _BLUR * step / _SMOOTHING_TIME)
            self._peak_force_bound = max(self._peak_force_bound, bound)
        elif self._plunger.jammed and not self._bottomed:
            self._bottomed = True
            self._ever_bottomed = True
            self.report("bottomed", f"under {flange.name}")

    def after_wiring(self) -> None:
        super().after_wiring()
        self.mechanism.watch(self._watch, [self.slider])
        if self.site.traces.recording:
            self.mechanism.watch(self._trace_force, [self.slider], changes_them=False)

    def trace_position(self) -> None:
        self._travel_trace.line_to(self.site.clock.now, round(self.slider.position, 5))

    def _trace_force(self) -> None:
        self._force_trace.line_to(self.site.clock.now, round(self._smoothed_force))

    def _watch(self) -> None:
        travel = self.slider.position
        if travel > self.max_travel:
            self.max_travel = travel
            self._throw = max(self._throw, travel - self._left_flange_at)
        if self._sticks:
            self.slider.drag = math.inf, 0.0
        down = travel >= _RELEASED if self._down else travel > _PRESSED
        if down != self._down:
            self._down = down
            if down:
                self._strokes += 1
            self._pressed_trace.jump_to(self.site.clock.now, self._down)
            self.report("pressed" if self._down else "released")

    def fail(self, mode: str) -> None:
        if mode == "stuck-down":
            self._sticks = True
        elif mode == "missing":
            self._plunger.present = False

    def readings(self) -> dict[str, Reading]:
        return (
            self.reading("max_travel", self.max_travel)
            | self.reading("strokes", self._strokes)
            | self.reading("peak_force", self._peak_force)
            | self.reading("impact_speed", self._plunger.impact_speed)
        )

    def _throw_error(self) -> float:
        """A throw grows with the square of its speed, and a step as long as the blow leaves out the rebound."""
        blow_time = math.sqrt(self.slider.mass / self.settings.hardness)
        rebound_missed = _REBOUND * min(self.mechanism.step / blow_time, 1.0)
        return self._throw * ((1 + self.mechanism.blow_error + rebound_missed) ** 2 - 1)

    def uncertainties(self) -> dict[str, float]:
        return {
            "max_travel": self._throw_error(),
            "peak_force": self._peak_force_bound - self._peak_force,
            "impact_speed": self._plunger.impact_speed_bound - self._plunger.impact_speed,
        }

    def remarks(self) -> list[str]:
        if self._ever_bottomed:
            return [f"was bottomed: a flange needs more than its {format_quantity(self.settings.stroke, 'm')} stroke"]
        return []

    def status(self) -> Status:
        return Status(self.node("pressed"), off="up", on="DOWN")

    def crank(self) -> Movement:
        """Returns how its bell crank is drawn turning as the pedal sinks."""
        return Movement(self.node("travel"), turn=(0.0, -1 / ARM, 0.0), pivot=PIVOT)

    def shapes(self) -> list[Shape]:
        settings = self.settings
        sinking = Movement(self.node("travel"), slide=(0, 0, -1))
        turning = self.crank()
        top = plate_under(arc(settings.length / 2, settings.rise), settings.width, thickness=0.016, colour="#f0b428")
        rod = strut((0, 0, -0.01), (0, 0, PIVOT[2]), thickness=0.022, colour="#d5d9de")
        weight = math.cbrt(settings.counterweight / 11000)
        crank = [
            strut((0.012, 0, PIVOT[2]), (-ARM - weight, 0, PIVOT[2]), thickness=0.026, colour="#3f8fe0"),
            strut(PIVOT, self.attachment_point, thickness=0.026, colour="#3f8fe0"),
            Shape(
                "rod-y",
                size=(weight, weight / 2, weight),
                at=(-1.5 * ARM - weight / 2, -0.035, PIVOT[2]),
                colour="#5c636d",
            ),
        ]
        return [
            *(replace(shape, movement=sinking, touches=("wheel",)) for shape in (*top, rod)),
            *(replace(shape, movement=turning) for shape in crank),
            Shape("rod-y", size=(0.018, 0.09, 0.018), at=PIVOT, colour="#f2f2ee"),
        ]

    def appearance(self) -> Appearance:
        axles = dict.fromkeys(self.site.instruments.leading_wheels(), 1.5 * self.settings.length)
        return replace(super().appearance(), meets=axles, pointed_at=(0.0, 0.0, -0.02))
