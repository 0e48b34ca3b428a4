"""How parts learn what touches their metal, without learning where any train is."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from lineside.physics.sensing.blades import Blades
from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.faces import Face, FaceWatch
from lineside.physics.sensing.mount_paths import car_of, support_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread, TreadWatch
from lineside.physics.vehicle.train import Train
from lineside.world.core.clock import Clock
from lineside.world.track.network import Turnout


class Conduction:
    """Makes the sensors. Each calls its `changed` at once with what is touching, and again at the time of a change."""

    def __init__(self, trains: Mapping[str, Train], clock: Clock, scale: float) -> None:
        self._trains = trains
        self._clock = clock
        self._scale = scale

    def all_wheels(
        self, rails: Sequence[Conductor], changed: Callable[[str, frozenset[Tread]], object]
    ) -> list[Sensor]:
        """Watches every wheel on some running rails. Changes come car by car, with the car's name."""
        cars = [car for train in self._trains.values() for car in train.cars]
        return [TreadWatch(car, rails, self._clock, partial(changed, car.name)) for car in cars]

    def own_wheels(
        self, mount: Mount, rails: Sequence[Conductor], changed: Callable[[frozenset[Tread]], object]
    ) -> Sensor:
        """Watches the wheels of the car that carries a mount."""
        car = car_of(mount)
        assert car
        return TreadWatch(car, rails, self._clock, changed)

    def face(
        self,
        mount: Mount,
        face: Face,
        conductors: Sequence[Conductor],
        changed: Callable[[frozenset[Conductor]], object],
    ) -> Sensor:
        """Watches a sprung face on the body, bogie or axlebox that carries a mount."""
        support = support_of(mount)
        assert support
        return FaceWatch(support, face, conductors, clock=self._clock, scale=self._scale, changed=changed)

    def blades(self, turnout: Turnout, length: float) -> Blades:
        """Gives a turnout blades of a length in m."""
        return Blades(turnout, length, self._trains.values(), self._clock)
