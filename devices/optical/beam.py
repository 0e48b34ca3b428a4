import math
from collections.abc import Mapping
from functools import partial

from lineside.devices.base.cell import Cell, CellSettings
from lineside.devices.base.part import Actor, Part, WiredPart
from lineside.physics.engine import Cylinder
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.elements import Branch
from lineside.signalling.circuits.follower import CurrentFollower
from lineside.world.core.clock import Timer
from lineside.world.core.units import Length, Power, Ratio, Voltage, format_quantity
from lineside.world.results.appearance import Appearance, Shape, Status, Symbol, cues
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import setting

_LIGHT_LAW = 3.4
"""A filament's light goes as this power of its voltage."""


class BeamSettings(CellSettings):
    """The settings of the `beam` part."""

    gap: Length = setting("200 mm", "Between the mouths of the two tubes", "assumed", gt=0, le=50)
    aperture: Length = setting("10 mm", "The beam's diameter", "assumed", ge=1e-4)
    tube_length: Length = setting("90 mm", "Of each shielding tube", "assumed", gt=0)
    tube_diameter: Length = setting("30 mm", "Outside", "assumed", gt=0)
    lamp_voltage: Voltage = setting("24 V", "Rated", "assumed", gt=0)
    lamp_power: Power = setting("6 W", "Rated", "assumed", gt=0)
    dirt: Ratio = setting("0 %", "The share of all light that it keeps from the cell", ge=0, le=1)
    daylight: Ratio = setting("2 %", "What gets past the tubes, as a share of the lamp's light", "assumed", ge=0, le=10)


class Beam(WiredPart[BeamSettings]):
    """A lamp (lamp_a, lamp_b) that shines across the track on a selenium cell (a, b), each in a tube; mounted by the
    beam's middle. 19 rays are cast against every opaque solid and the rails. It is `blocked` while the cell gets under
    half the lamp's light. Reflections are not modelled."""

    kind = "beam"
    event_driven = True
    glyph = "resistor"
    settings_model = BeamSettings
    mounted = "anywhere"
    terminals = ("a", "b", "lamp_a", "lamp_b")
    events = ("blocked", "cleared")
    state_events = (("cleared", "blocked"),)
    faults = {"lamp-out": "The filament is broken", "open": "The cell conducts nothing", "short": "The cell is bridged"}
    measures = {
        "blockings": Measure("", "How many times it was blocked"),
        "shortest_blocking": Measure("s", "The shortest time that it stayed blocked"),
        "least_light": Measure("", "The least share of its rays that got through"),
        "least_response": Measure("", "How near the cell came to dark: 0 is dark, 1 fully lit"),
    }

    def build(self) -> None:
        settings, circuit = self.settings, self.site.circuit
        self.wire(circuit.add(Branch(self.name, self.node("a"), self.node("b"), settings.dark_resistance)))
        self._cell = Cell(circuit, self.branch, settings)
        hot_resistance = settings.lamp_voltage**2 / settings.lamp_power
        self._lamp = circuit.add(Branch(self.node("lamp"), self.node("lamp_a"), self.node("lamp_b"), hot_resistance))
        reach = (settings.gap + settings.tube_length) / 2
        self.tubes = tuple(
            Cylinder(radius=settings.tube_diameter / 2, width=settings.tube_length, centre=(0.0, side * reach, 0.0))
            for side in (1, -1)
        )
        self._light_trace = self.site.traces.new(self.node("light"))
        self._blocked_trace = self.site.traces.new(self.node("blocked"))
        self._lamp_trace = self.site.traces.new(self.node("lamp.lit"))
        self._lamp_output = 0.0
        self._transmitted = 1.0
        self._least_transmitted = 1.0
        self._blocked = False
        self._blocked_at = 0.0
        self._blockings = 0
        self._changes: list[Timer] = []
        self._shortest = math.inf

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._others = [actor for actor in actors.values() if isinstance(actor, Part) and actor is not self]

    def _aim(self) -> None:
        """Casts its rays for the first time, now that every part has its shape."""
        assert self.fitting
        self._rays = self.site.instruments.rays(
            self.name, self.mount, self.fitting.place, length=self.settings.gap, aperture=self.settings.aperture
        )
        self._transmitted = self._rays.transmitted

    def sensors(self) -> list[Sensor]:
        if self._rays.mechanisms:
            self.site.instruments.senses.wake_when(self._sense, self._rays.stirred)
        return [self._sense]

    def after_wiring(self) -> None:
        self._aim()
        rated = self.settings.lamp_power / self.settings.lamp_voltage
        CurrentFollower(self.site.circuit, self._lamp, usual=rated, changed=self._read_lamp)
        # Lit before the relays first settle, or one that holds itself up would start dropped.
        self._read_lamp()
        self._shine(self._transmitted)

    def while_settling(self) -> bool:
        # A knife may have settled into its way, or out of it.
        transmitted = self._rays.look_at(1.0)
        moved = transmitted != self._transmitted
        if moved:
            self._shine(transmitted)
        return self._read_lamp() or moved

    def _read_lamp(self) -> bool:
        volts = self.site.circuit.island(self._lamp).effective_current(self._lamp) * self._lamp.resistance
        output = round(min(volts / self.settings.lamp_voltage, 2.0) ** _LIGHT_LAW, 3)
        changed = output != self._lamp_output
        self._lamp_output = output
        if changed:
            self._shine(self._transmitted)
        return bool(changed)

    def _sense(self, start: float, end: float) -> float:
        self._plan(start, end, since=0.0)
        return self._rays.gap

    def _plan(self, start: float, end: float, since: float) -> None:
        self._changes = [
            self.site.clock.at(start + fraction * (end - start), partial(self._shine, transmitted))
            for fraction, transmitted in self._rays.sweep(since)
        ]

    def look_again(self) -> None:
        """Senses the rest of the step afresh, because a knife has set off in the middle of it."""
        if self._rays.gap > 0 and not self._rays.mechanisms:
            return
        start, end = self.site.instruments.step
        for timer in self._changes:
            timer.cancel()
        since = (self.site.clock.now - start) / (end - start) if end > start else 1.0
        transmitted = self._rays.look_at(since)
        if transmitted != self._transmitted:
            self._shine(transmitted)
        self._plan(start, end, since)

    def _shine(self, transmitted: float) -> None:
        settings, now = self.settings, self.site.clock.now
        self._transmitted = transmitted
        self._least_transmitted = (
            min(self._least_transmitted, transmitted) if self.site.circuit.running else transmitted
        )
        light = (self._lamp_output * transmitted + settings.daylight) * (1 - settings.dirt)
        self._cell.shine(light)
        blocked = transmitted < 0.5 or self._lamp_output < 0.5
        self._light_trace.jump_to(now, self._lamp_output * transmitted)
        self._blocked_trace.jump_to(now, blocked)
        self._lamp_trace.jump_to(now, self._lamp_output)
        if blocked != self._blocked and self.site.circuit.running:
            if blocked:
                self._blockings += 1
            else:
                self._shortest = min(self._shortest, now - self._blocked_at)
            self._blocked_at = now
            self.report("blocked" if blocked else "cleared")
        self._blocked = blocked

    def initial_states(self) -> list[str]:
        return ["blocked" if self._blocked else "cleared"]

    def fail(self, mode: str) -> None:
        if mode == "lamp-out":
            self.site.circuit.cut(self._lamp)
        else:
            super().fail(mode)

    def readings(self) -> dict[str, Reading]:
        readings = self.reading("blockings", self._blockings)
        readings |= self.reading("least_light", self._least_transmitted)
        readings |= self.reading("least_response", self._cell.lowest)
        if self._shortest < math.inf:
            readings |= self.reading("shortest_blocking", self._shortest)
        return readings

    def remarks(self) -> list[str]:
        if self._rays.standing_in_the_way:
            return [f"has {self._rays.standing_in_the_way[0]} in its way"]
        if self._shortest < 3 * self.settings.lag:
            time = format_quantity(self._shortest, "s", 3)
            lag = format_quantity(self.settings.lag, "s")
            return [
                f"was blocked for only {time}, and its cell lags by {lag}: it fell to {self._cell.lowest:.0%} of lit"
            ]
        if 0 < self._least_transmitted < 1:
            return [f"was only partly covered: it kept {self._least_transmitted:.0%} of its light"]
        if self._blockings and self._cell.lowest > 0.4:
            return [f"kept {self._cell.lowest:.0%} of its response while blocked, from daylight"]
        if not self._blockings and not self._blocked:
            return [f"was never blocked: it kept {self._least_transmitted:.0%} of its light"]
        return []

    def status(self) -> Status:
        return Status(self.node("blocked"), off="clear", on="BLOCKED", colour="#ff6252")

    def symbols(self) -> list[Symbol]:
        return [
            Symbol(self.name, self.glyph, pins=[self.node("a"), self.node("b")], states=[self.node("light")]),
            Symbol(
                self.node("lamp"),
                "lamp",
                pins=[self.node("lamp_a"), self.node("lamp_b")],
                states=[self.node("lamp.lit")],
            ),
        ]

    def shapes(self) -> list[Shape]:
        gap, width = self.settings.gap, self.settings.aperture
        tubes = [
            Shape("rod-y", size=(2 * tube.radius, tube.width, 2 * tube.radius), at=tube.centre, colour="#2e7bc4")
            for tube in self.tubes
        ]
        # The lamp's half stays lit up to whatever cuts the beam, which is drawn as if in the middle.
        halves = [
            Shape(
                "rod-y",
                size=(size, gap / 2, size),
                at=(0, side * gap / 4, 0),
                colour="#30343a",
                opacity=opacity,
                glow=self.node(trace),
                glow_colour="#ffee55",
            )
            for side, trace in ((-1, "lamp.lit"), (1, "light"))
            for size, opacity in ((width, 0.85), (2.4 * width, 0.3))
        ]
        return tubes + cues(halves)

    def appearance(self) -> Appearance:
        cutters = {
            part.name: reach for part in self._others if (reach := part.cuts_beams_within()) and not part.mount.on_train
        }
        wheels = {axle: 3 * radius for axle, radius in self.site.instruments.leading_wheels().items()}
        meets = cutters if self.mount.on_train else wheels
        return Appearance(self.drawn_shapes(), self.symbols(), self.status(), meets=meets, trail=self.node("blocked"))
