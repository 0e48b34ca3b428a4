from typing import Literal

from lineside.devices.base.part import Part
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, LEAST_RESISTANCE, Branch, Indicator, PnJunction
from lineside.world.core.units import Current, Ratio
from lineside.world.results.appearance import Status, Symbol
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting

_DRIVEN = 2e-3
"""Amperes in the emitter, above which it is shown as conducting."""


class TransistorSettings(Settings):
    """The settings of the `transistor` part."""

    polarity: Literal["pnp", "npn"] = setting("pnp", "Its kind")
    gain: Ratio = setting("100", "Of current; 60 to 175 for germanium", "published", ge=1, le=1e5)
    reverse_gain: Ratio = setting("5", "With collector and emitter exchanged", "assumed", ge=0.01, le=1e3)
    saturation_current: Current = setting(
        "2 uA", "0.1 to 20 µA for germanium; about 10 fA for silicon", "published", gt=0, le=0.01
    )


class Transistor(Part[TransistorSettings]):
    """A bipolar transistor, by Ebers and Moll's equations. It has no ohmic resistance, stores no charge and does
    not heat up."""

    kind = "transistor"
    event_driven = True
    settings_model = TransistorSettings
    terminals = ("emitter", "collector", "base")
    faults = {"open": "It conducts nothing", "short": "Emitter and collector are bridged"}
    measures = {"current": Measure("A", "In the collector, as the run ends")}

    def build(self) -> None:
        settings, circuit = self.settings, self.site.circuit
        self._junctions = []
        for end, gain in (("emitter", settings.gain), ("collector", settings.reverse_gain)):
            if settings.polarity == "pnp":
                anode, cathode = self.node(end), self.node("base")
            else:
                anode, cathode = self.node("base"), self.node(end)
            alpha = gain / (1 + gain)
            junction = PnJunction(f"{self.name}:{end[0]}", anode, cathode, LEAST_RESISTANCE, alpha=alpha)
            junction.saturation_current = settings.saturation_current / alpha
            self._junctions.append(circuit.add(junction))
        emitter, collector = self._junctions
        emitter.partner, collector.partner = collector, emitter
        ends = self.node("emitter"), self.node("collector")
        self._bridge = circuit.add(Branch(f"{self.name}:short", *ends, CONTACT_RESISTANCE, closed=False))
        trace = self.site.traces.new(self.node("on"))
        trace.jump_to(0.0, False)
        emitter.indicators.append(Indicator(on=_DRIVEN, off=_DRIVEN / 2, trace=trace))

    def fail(self, mode: str) -> None:
        if mode == "short":
            self.site.circuit.switch(self._bridge, True)
        elif mode == "open":
            for junction in self._junctions:
                self.site.circuit.cut(junction)

    def readings(self) -> dict[str, Reading]:
        _, collector = self._junctions
        return self.reading("current", self.site.circuit.island(collector).current(collector, direction=-1))

    def status(self) -> Status:
        return Status(self.node("on"), off="off", on="conducting")

    def symbols(self) -> list[Symbol]:
        return [
            Symbol(
                self.name,
                self.settings.polarity,
                pins=[self.node(end) for end in self.terminals],
                states=[self.node("on")],
            )
        ]
