from lineside.devices.base.part import WiredPart
from lineside.physics.sensing.conductors import Conductor, spans_from
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread
from lineside.world.core.units import Length, Resistance
from lineside.world.results.appearance import Shape, Status
from lineside.world.schema.settings import REQUIRED, Settings, setting


class RailSectionSettings(Settings):
    """The settings of the `rail-section` part."""

    length: Length = setting(REQUIRED, "From its position on, the way that it faces", gt=0)
    shunt: Resistance = setting("0.1 ohm", "From rail to rail through a train", "assumed", gt=0)


class RailSection(WiredPart[RailSectionSettings]):
    """The two insulated rails of a track circuit, a and b. Any axle with a wheel on each joins them."""

    kind = "rail-section"
    event_driven = True
    glyph = "contact"
    settings_model = RailSectionSettings
    mounted = "track"
    events = ("occupied", "vacated")
    state_events = (("vacated", "occupied"),)
    faults = {"open": "Rust keeps wheels from joining the rails", "short": "The rails are always joined"}

    def build(self) -> None:
        spans = spans_from(self.place, self.settings.length, self.settings.where("length"))
        self._rails = [Conductor(self.place.track, spans, rail=side) for side in (1, -1)]
        self._axles = self.contact("", "a", "b", changed=lambda on: self.report("occupied" if on else "vacated"))
        self._axles.branch.resistance = self.settings.shunt
        self.wire(self._axles.branch)
        self._shunting: set[str] = set()

    def after_wiring(self) -> None:
        self._watches = self.site.conduction.all_wheels(self._rails, self._touch)

    def sensors(self) -> list[Sensor]:
        return self._watches

    def _touch(self, car: str, treads: frozenset[Tread]) -> None:
        left, right = ({tread.axle for tread in treads if tread.conductor is rail} for rail in self._rails)
        if left & right:
            self._shunting.add(car)
        else:
            self._shunting.discard(car)
        self._axles.set(bool(self._shunting))

    def initial_states(self) -> list[str]:
        return ["occupied" if self._axles.closed else "vacated"]

    def status(self) -> Status:
        return Status(self.node("closed"), off="clear", on="occupied")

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
