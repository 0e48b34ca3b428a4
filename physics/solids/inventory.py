"""Every solid of a case, by the part or the car that it belongs to."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.frames import Frame, Moved
from lineside.physics.solids.solid import Solid, solids_of
from lineside.physics.solids.vehicles import car_solids
from lineside.physics.vehicle.train import Train
from lineside.world.results.appearance import Movement, Shape
from lineside.world.results.traces import Traces


class Inventory:
    """Solids are made when first asked for, so that parts can shape themselves to their neighbours."""

    def __init__(self, trains: Mapping[str, Train], traces: Traces, sensors: Sensors) -> None:
        self._trains = trains
        self._traces = traces
        self._sensors = sensors
        self._parts: dict[str, Callable[[], list[Solid]]] = {}
        self._made: dict[str, list[Solid]] = {}
        self.frames: dict[str, Callable[[Movement], Frame]] = {}
        """What carries the shapes that a trace moves, by its name, where they are not simply to follow it."""
        self.of_car = cache(car_solids)
        """Gives a car's body, bogies, axles and wheels."""

    def add(self, name: str, kind: str, mount: Mount, shapes: Callable[[], Sequence[Shape]]) -> None:
        """Enters a mounted part."""
        self._parts[name] = lambda: solids_of(name, kind, shapes(), mount, partial(self._frame, mount))

    def _frame(self, mount: Mount, movement: Movement) -> Frame:
        if movement.trace in self.frames:
            return self.frames[movement.trace](movement)
        return Moved(mount, movement, amount=self._traces.followed(movement.trace).at, sensors=self._sensors)

    def of(self, name: str) -> list[Solid]:
        """A part's solid shapes, gathered by how they move and what they are meant to touch."""
        if name not in self._made:
            if name not in self._parts:
                return []
            self._made[name] = self._parts[name]()
        return self._made[name]

    def besides(self, name: str) -> list[Solid]:
        """The solids of every other part, and of every car."""
        parts = [solid for other in self._parts if other != name for solid in self.of(other)]
        return parts + [solid for train in self._trains.values() for car in train.cars for solid in self.of_car(car)]
