import math
from collections.abc import Mapping
from functools import partial

from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.track.conductor_rail import ConductorRail
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.units import Length
from lineside.world.results.appearance import Shape
from lineside.world.schema.settings import Settings, setting
from lineside.world.track.network import advance


class ShoeSettings(Settings):
    """The settings of the `shoe` part."""

    width: Length = setting("160 mm", "Across the track", "assumed", gt=0)
    travel: Length = setting("80 mm", "How far up or down its spring lets it follow the rail", "assumed", gt=0)


class Shoe(WiredPart[ShoeSettings]):
    """A collector shoe. Terminal a leads to the train; b is its face, which touches any conductor rail beneath."""

    kind = "shoe"
    settings_model = ShoeSettings
    mounted = "train"

    def build(self) -> None:
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), CONTACT_RESISTANCE)))

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._contacts = {
            rail: Contact(self.site.circuit, f"{self.name}:{rail.name}", self.node("b"), rail.node("b"))
            for rail in actors.values()
            if isinstance(rail, ConductorRail)
        }
        self._sense(0.0, 0.0)

    def sensors(self) -> list[Sensor]:
        return [self._sense]

    def _sense(self, start: float, end: float) -> float:
        car = self.mount.car
        assert car and self.fitting  # noqa: PT018
        vehicle = car.vehicle
        nearest = math.inf
        ahead = self.mount.pose.position[0] - vehicle.bogie_spacing / 2 - vehicle.axle_offsets[0]
        place = advance(car.wheelsets[0].place, ahead)[0]
        for rail, contact in self._contacts.items():
            assert rail.fitting
            touch = rail.span.touch(place)
            nearest = min(nearest, touch.from_edge)
            beside = abs(self.fitting.offset * place.direction - rail.fitting.offset) < self.settings.width / 2
            level = abs(self.fitting.height - vehicle.lowering - rail.fitting.height) < self.settings.travel
            on = touch.on and beside and level and car.on_rails
            if on != contact.closed:
                if self.site.circuit.running:
                    self.site.clock.at(touch.time(end, car.speed), partial(contact.set, on))
                else:
                    contact.set(on)
        return nearest

    def shapes(self) -> list[Shape]:
        width = self.settings.width
        return [
            Shape("box", size=(2 * width, width, width / 5), at=(0, 0, width / 10), colour="#8a8f98"),
            Shape("box", size=(width / 3, width / 3, 6 * width), at=(0, 0, 3 * width), colour="#3b3d42"),
        ]
