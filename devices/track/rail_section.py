import math
from collections.abc import Mapping
from itertools import combinations

from lineside.devices.base.part import Actor, WiredPart
from lineside.physics.sensing.axles import Axle, RailPair
from lineside.physics.sensing.conductors import spans_from
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.elements import Branch
from lineside.signalling.circuits.rail_line import ENDS, RailLine, Shunt
from lineside.world.core.units import BallastResistance, Length, Resistance, ResistancePerLength, format_quantity
from lineside.world.results.appearance import Shape, Status, Symbol
from lineside.world.schema.settings import REQUIRED, Settings, setting

_STAIR = 0.005
"""Of the resistance from an end of the rails through the nearest axle: how much it may change unnoticed."""
_MOST_STAIRS = 2000
_NEGLIGIBLE = 1e-13
"""Of the greatest conductance. Less is left open, since the circuit could not be solved with both."""
_INDUCTANCE = 1.3e-6
"""Henries for each metre of track, assumed. It only decides whether to warn."""


class RailSectionSettings(Settings):
    """The settings of the `rail-section` part."""

    length: Length = setting(REQUIRED, "From its position on, the way that it faces", gt=0)
    shunt: Resistance = setting(
        "0.1 ohm", "From rail to rail through a train, shared among its solid axles on the section", "assumed", gt=0
    )
    ballast: BallastResistance | None = setting(
        None, "From rail to rail, times the length, such as 2 ohm km when wet; no leakage if left out", gt=0
    )
    rail_resistance: ResistancePerLength = setting("0 ohm/km", "Of both rails together, out and back", ge=0)
    break_at: Length | None = setting(
        None, "Where the fault broken-rail parts rail a, from the section's start; its middle if left out", gt=0
    )

    def check(self) -> None:
        if self.break_at and self.break_at >= self.length:
            remedy = f"Measure it from the section's start, and keep it below {format_quantity(self.length, 'm')}."
            raise self.refuse("break_at", "is not within the section", remedy)


class RailSection(WiredPart[RailSectionSettings]):
    """The two insulated rails of a track circuit: a and b at its position, far_a and far_b at its other end. An axle
    with a wheel on each occupies it, and joins them where it stands: solidly, through a resistor, or not at all, as
    its vehicle's `resistor_axles` say."""

    kind = "rail-section"
    event_driven = True
    glyph = "contact"
    settings_model = RailSectionSettings
    mounted = "track"
    terminals = ENDS
    events = ("occupied", "vacated")
    state_events = (("vacated", "occupied"),)
    faults = {
        "open": "Rust keeps wheels from joining the rails",
        "short": "The rails are always joined",
        "broken-rail": "Rail a is parted at break_at",
    }

    def build(self) -> None:
        settings = self.settings
        # Refuses rails that run off their track.
        spans_from(self.place, settings.length, settings.where("length"))
        leakage = 1 / settings.ballast if settings.ballast else 0.0
        self._line = RailLine(settings.length, settings.rail_resistance, leakage)
        self._break_at = settings.break_at or settings.length / 2
        self._faults: set[str] = set()
        self._axles: list[Axle] = []
        self._trace = self.site.traces.new(self.node("closed"))
        self._trace.jump_to(0.0, False)
        self.wire(self._add_branch(self.name, "a", "b"))

    def _add_branch(self, name: str, one: str, other: str) -> Branch:
        return self.site.circuit.add(Branch(name, self.node(one), self.node(other), self.settings.shunt, closed=False))

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        """The line stands in the circuit as a branch between each pair of the ends that are in use."""
        wired = {element.b for element in self.site.circuit.elements}
        self._ends = ["a", "b", *(end for end in ("far_a", "far_b") if self.node(end) in wired)]
        _, *others = combinations(self._ends, 2)
        self._branches = [self.branch, *(self._add_branch(f"{self.name}:{a}-{b}", a, b) for a, b in others)]
        self._set_branches()

    def after_wiring(self) -> None:
        rails = RailPair(self.place, self.settings.length, joint=self._break_at, stair=self._stair)
        self._watch = self.site.conduction.axles(rails, lambda: self.site.instruments.step, self._touch)

    def sensors(self) -> list[Sensor]:
        return self._watch.watches

    def _stair(self, from_end: float) -> float:
        settings = self.settings
        if not settings.rail_resistance:
            return math.inf
        return max(_STAIR * (from_end + settings.shunt / settings.rail_resistance), settings.length / _MOST_STAIRS)

    def _touch(self, axles: list[Axle]) -> None:
        was_occupied, self._axles = bool(self._axles), axles
        self._set_branches()
        if bool(axles) != was_occupied:
            self._trace.jump_to(self.site.clock.now, bool(axles))
            self.report("occupied" if axles else "vacated")

    def _shunts(self) -> list[Shunt]:
        """The solid axles in parallel make `shunt`. A resistor wheelset has it in series with its own."""
        if "open" in self._faults:
            return []
        shunt = self.settings.shunt
        each_solid = shunt * sum(not axle.resistance for axle in self._axles)
        return [
            Shunt(self._effective_place(axle.at), axle.resistance + shunt if axle.resistance else each_solid)
            for axle in self._axles
            if axle.resistance < math.inf
        ]

    def _effective_place(self, at: float) -> float:
        """On rails without resistance, all that matters is the side of a break."""
        if self.settings.rail_resistance:
            return at
        return self.settings.length if "broken-rail" in self._faults and at > self._break_at else 0.0

    def _set_branches(self) -> None:
        circuit = self.site.circuit
        broken_at = self._break_at if "broken-rail" in self._faults else None
        conductances = self._line.conductances(self._shunts(), self._ends, broken_at)
        least = _NEGLIGIBLE * conductances.max()
        for branch, pair in zip(self._branches, combinations(range(len(self._ends)), 2), strict=True):
            conducts = bool(conductances[pair] > least)
            circuit.switch(branch, conducts)
            if conducts:
                # Rounded, so that a sum taken in another order does not have the circuit solved again.
                circuit.vary(branch, float(f"{1 / conductances[pair]:.12g}"))

    def fail(self, mode: str) -> None:
        if mode == "short":
            super().fail(mode)
        else:
            self._faults.add(mode)
            self._set_branches()

    def warnings(self) -> list[str]:
        settings = self.settings
        frequency = self.site.circuit.island(self.branch).supplies.frequencies.max(initial=0.0)
        reactance = math.tau * frequency * _INDUCTANCE * settings.length
        is_line = settings.rail_resistance or settings.ballast or len(self._ends) > 2
        if is_line and reactance > 0.1 * (settings.shunt + settings.rail_resistance * settings.length):
            size = format_quantity(reactance, "ohm", 2)
            return [f"is fed with alternating current, but its rails' reactance, about {size}, is not modelled"]
        return []

    def status(self) -> Status:
        return Status(self.node("closed"), off="clear", on="occupied")

    def symbols(self) -> list[Symbol]:
        """The axles as a contact, and each rail whose far end is wired as a resistor."""
        rails = [end.removeprefix("far_") for end in self._ends[2:]]
        return super().symbols() + [
            Symbol(self.node(f"rail_{rail}"), "resistor", pins=[self.node(rail), self.node(f"far_{rail}")])
            for rail in rails
        ]

    def shapes(self) -> list[Shape]:
        """The insulated joints at its start."""
        gauge = self.place.track.gauge
        unit = 1 / self.site.network.scale
        size = 0.5 * unit, 0.1 * unit, 0.07 * unit
        return [
            Shape(
                "box", size=size, at=(0, side * (gauge / 2 + 0.036 * unit), -0.09 * unit), colour="#e0b020", role="rail"
            )
            for side in (1, -1)
        ]
