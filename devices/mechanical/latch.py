from collections.abc import Mapping
from dataclasses import replace

from lineside.devices.base.linked import LinkedPart
from lineside.devices.base.part import Actor
from lineside.devices.mechanical.pedal import ARM, PIVOT, Pedal
from lineside.physics.mechanisms.sliders import Attachment, Slider, Tie
from lineside.world.core.units import Force, Length, Mass, Stiffness, format_quantity, format_shortfall
from lineside.world.results.appearance import Appearance, Movement, Shape, Status, strut
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import REQUIRED, Settings, Words, setting

_BEARING_RATE = 2e5
"""Newtons a metre, where a lever bears on the bolt."""
_TAIL_LENGTH = 0.2


class LatchSettings(Settings):
    """The settings of the `latch` part."""

    holds: Words = setting(REQUIRED, "The pedal whose crank it catches")
    withdrawn_by: Words | None = setting(None, "A pedal whose crank pushes it back")
    catch: Length = setting("10 mm", "The pedal's travel at which the crank's tail gets past it", "assumed", gt=0)
    engagement: Length = setting("6 mm", "How far it overlaps that tail", "assumed", gt=0)
    stroke: Length = setting("70 mm", "Back to its stop", "assumed", gt=0)
    mass: Mass = setting("0.15 kg", "Of the bolt", "assumed", ge=0.01)
    preload: Force = setting("150 N", "Of its spring, with the bolt home", "assumed", ge=0)
    spring_rate: Stiffness = setting("2 kN/m", "Of its spring", "assumed", ge=0)


class Latch(LinkedPart[LatchSettings]):
    """A sprung, bevelled bolt. A crank's tail pushes it aside on the way down, and is then held until the bolt is
    drawn back by another pedal, or by a wire on its eye."""

    kind = "latch"
    stands_aside = True
    event_driven = True
    settings_model = LatchSettings
    events = ("latched", "unlatched")
    state_events = (("unlatched", "latched"),)
    faults = {"stuck-open": "It stays drawn back", "stuck-closed": "It never lets go"}
    measures = {"max_travel": Measure("m", "The furthest that it was drawn back")}

    def build(self) -> None:
        settings = self.settings
        self._bolt = Slider(
            mass=settings.mass, low=0.0, high=settings.stroke, load=-settings.preload, spring=settings.spring_rate
        )
        self.attachment = Attachment(self.site.linkage.add(self._bolt), gain=-1.0)
        self.attachment_point = (-0.75, 0.0, PIVOT[2] - 0.01)
        self._past_catch = False
        self._holding = False
        self._ever_held = False
        self._seized = False
        self._max_travel = 0.0
        self._travel_trace = self.site.traces.new(self.node("travel"), "m")
        self._holding_trace = self.site.traces.new(self.node("holding"))
        self._holding_trace.jump_to(0.0, False)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, linkage = self.settings, self.site.linkage
        self._pedal = self.neighbour(settings.holds, Pedal, actors)
        # The bevel takes the last nine tenths of the way to the catch.
        slope = settings.engagement / (0.9 * settings.catch)
        self._bevel = linkage.tie(
            Tie(
                Attachment(self._pedal.slider, gain=slope),
                self.attachment,
                rate=_BEARING_RATE,
                slack=0.1 * settings.catch * slope,
            )
        )
        self._pusher: Pedal | None = None
        if settings.withdrawn_by:
            self._pusher = self.neighbour(settings.withdrawn_by, Pedal, actors)
            linkage.tie(Tie(self._pusher.attachment, self.attachment, rate=_BEARING_RATE))

    def after_wiring(self) -> None:
        super().after_wiring()
        self.mechanism.watch(self._watch, [self._bolt, self._pedal.slider])

    def trace_position(self) -> None:
        self._travel_trace.line_to(self.site.clock.now, round(self._bolt.position, 5))

    def _watch(self) -> None:
        settings = self.settings
        pedal = self._pedal.slider
        drawn = self._bolt.position
        home = drawn < settings.engagement or self._seized
        still_caught = self._past_catch and home and pedal.low > 0
        self._past_catch = pedal.position > settings.catch or still_caught
        holding = self._past_catch and home
        self._bevel.whole = not self._past_catch
        # The bolt holds the pedal down by becoming its upper stop.
        pedal.low = settings.catch if holding else 0.0
        if drawn > self._max_travel:
            self._max_travel = drawn
        if holding != self._holding:
            self._holding = holding
            self._ever_held = True
            self._holding_trace.jump_to(self.site.clock.now, holding)
            self.report("latched" if holding else "unlatched")

    def fail(self, mode: str) -> None:
        if mode == "stuck-open":
            self._bolt.low = self._bolt.high
        elif mode == "stuck-closed":
            self._seized = True
        self.wake_mechanism()

    def readings(self) -> dict[str, Reading]:
        return self.reading("max_travel", self._max_travel, needs=self.settings.engagement)

    def remarks(self) -> list[str]:
        settings = self.settings
        travel = self._pedal.max_travel
        catch = format_quantity(settings.catch, "m")
        if travel <= settings.catch:
            sank = format_shortfall(travel, settings.catch, "m")
            return [f"never caught: {self._pedal.name} sank {sank} of {catch}"]
        if travel < 1.03 * settings.catch and not self._holding:
            return [f"barely caught: {self._pedal.name} sank no further than its {catch} catch"]
        if not self._ever_held:
            return [f"never caught, and ended drawn back by {format_quantity(self._bolt.position, 'm', 3)}"]
        return ["is still holding"] if self._holding else []

    def status(self) -> Status:
        return Status(self.node("holding"), off="free", on="HOLDING")

    def shapes(self) -> list[Shape]:
        """The tail is drawn here, since only a crank with a latch has one."""
        settings = self.settings
        travel = self.node("travel")
        pivot = self._pedal.seen_by(self, PIVOT)
        x, y, z = pivot[0] - _TAIL_LENGTH, pivot[1], pivot[2]
        tail = strut(pivot, (x, y, z), thickness=0.014, colour="#3f8fe0")
        lift = settings.catch * _TAIL_LENGTH / ARM - 0.007
        nose = x + settings.engagement
        end = self.attachment_point[0]
        bolt = [
            strut((nose - 0.03, y, z + lift - 0.009), (end, y, z + lift - 0.009), thickness=0.018, colour="#e8442e"),
            strut(
                (nose, y, z + lift - 0.004),
                (nose - 0.04, y, z + lift - 0.004),
                thickness=0.008,
                colour="#e8442e",
                width=0.018,
            ),
            strut(
                (nose, y, z + lift - 0.004),
                (nose - 0.035, y, z + lift - 0.016),
                thickness=0.005,
                colour="#e8442e",
                width=0.018,
            ),
        ]
        if self._pusher:
            pin = self._pusher.seen_by(self, self._pusher.attachment_point)
            bolt.append(
                strut(
                    (pin[0] - 0.022, y + 0.02, z + lift),
                    (pin[0] - 0.022, y + 0.02, pin[2]),
                    thickness=0.018,
                    colour="#e8442e",
                )
            )
        coils = [
            Shape(
                "rod-x",
                size=(0.005, 0.045, 0.045),
                at=(end + 0.005 + 0.016 * n, y, z + lift - 0.009),
                colour="#f2f2ee",
                movement=Movement(travel, slide=(-n / 6, 0, 0)),
            )
            for n in range(7)
        ]
        return [
            replace(tail, movement=replace(self._pedal.crank(), pivot=pivot)),
            *(replace(shape, movement=Movement(travel, slide=(-1, 0, 0))) for shape in bolt),
            *coils,
        ]

    def appearance(self) -> Appearance:
        x, y, z = self._pedal.seen_by(self, PIVOT)
        return replace(super().appearance(), pointed_at=(x - _TAIL_LENGTH - 0.05, y, z + 0.02))
