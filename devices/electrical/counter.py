from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.world.results.appearance import Status, Symbol
from lineside.world.results.events import Measure, Reading


class Counter(Solenoid[SolenoidSettings]):
    """Steps once each time its coil pulls in."""

    kind = "counter"
    event_driven = True
    events = ("stepped",)
    measures = {**Solenoid.measures, "count": Measure("", "Steps since the start")}

    def build(self) -> None:
        super().build()
        self._count = 0
        self._dial = self.site.traces.new(f"{self.name}.count")
        self._dial.jump_to(0.0, 0)

    def moved(self, up: bool) -> None:
        if up and self.site.circuit.running:
            self._count += 1
            self._dial.jump_to(self.site.clock.now, self._count)
            self.report("stepped", f"to {self._count}")

    def readings(self) -> dict[str, Reading]:
        return super().readings() | self.reading("count", self._count)

    def status(self) -> Status:
        return Status(self.node("count"), off="0", on="{}", in_cab=True)

    def symbols(self) -> list[Symbol]:
        return [Symbol(self.name, self.glyph, pins=[self.branch.a, self.branch.b], states=[self.node("up")])]
