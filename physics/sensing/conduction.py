"""How parts learn what touches their metal, without learning where any train is."""

from collections.abc import Callable, Mapping, Sequence

from lineside.physics.sensing.axles import Axle, AxleWatch, RailPair
from lineside.physics.sensing.blades import Blades
from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.faces import Face, FaceWatch
from lineside.physics.sensing.mount_paths import car_of, support_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.resistor_wheelsets import Bridge, resistors_of, watch_bridges
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread, TreadWatch
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.train import Train
from lineside.world.core.clock import Clock
from lineside.world.track.network import Turnout


class Conduction:
    """Makes the sensors. Each calls its `changed` at once with what is touching, and again at the time of a change."""

    def __init__(self, trains: Mapping[str, Train], clock: Clock, scale: float) -> None:
        self._trains = trains
        self._clock = clock
        self._scale = scale

    def axles(
        self, rails: RailPair, step: Callable[[], tuple[float, float]], changed: Callable[[list[Axle]], object]
    ) -> AxleWatch:
        """Watches where every axle touches a pair of running rails. `step` gives the step being sensed."""
        cars = [car for train in self._trains.values() for car in train.cars]
        return AxleWatch(rails, cars, self._clock, step, changed)

    def _cars_with_resistors(self) -> list[Car]:
        return [car for train in self._trains.values() for car in train.cars if resistors_of(car)]

    @property
    def has_resistor_wheelsets(self) -> bool:
        """Whether any vehicle has one."""
        return bool(self._cars_with_resistors())

    def resistor_wheelsets(self, rails: Sequence[Conductor], changed: Callable[[list[Bridge]], object]) -> list[Sensor]:
        """Watches which of some running rails are joined by resistor wheelsets."""
        return watch_bridges(self._cars_with_resistors(), rails, self._clock, changed)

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
