"""Everything that a device can be attached to."""

from bisect import insort
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lineside.physics.engine import Engine, RayCaster
from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.mechanisms.impact_world import ImpactWorld
from lineside.physics.mechanisms.linkage import Linkage
from lineside.physics.sensing.clearance import Clearance
from lineside.physics.sensing.collisions import Obstacle
from lineside.physics.sensing.conduction import Conduction
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.solid import Solid
from lineside.physics.solids.vehicles import car_solids
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.driver import StopMarks
from lineside.physics.vehicle.train import Train
from lineside.signalling.circuits.circuit import Circuit
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.core.pose import Vector
from lineside.world.results.events import Event
from lineside.world.results.states import StateLog
from lineside.world.results.traces import Traces
from lineside.world.schema.vehicles import Cab
from lineside.world.track.network import Network, Place


class FieldSensor(NamedTuple):
    """A reed, as far as the picture of a magnet's envelope needs it."""

    fitting: "Fitting"
    axis: Vector
    pull_in: float


@dataclass
class Site:
    """What the parts of one case share: its clock, circuits, bodies, trains, fields and record of events."""

    clock: Clock
    traces: Traces
    circuit: Circuit
    engine: Engine
    network: Network
    linkage: Linkage
    trains: dict[str, Train] = field(default_factory=dict)
    sensors: Sensors = field(default_factory=Sensors)
    field_sources: list[FieldSource] = field(default_factory=list)
    field_sensors: list[FieldSensor] = field(default_factory=list)
    clearances: dict[str, Clearance] = field(default_factory=dict)
    """By the name of the measure."""
    stop_marks: StopMarks = field(default_factory=StopMarks)
    obstacles: list[Obstacle] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    states: StateLog = field(default_factory=StateLog)
    listeners: list[Callable[[Event], object]] = field(default_factory=list)
    _car_solids: dict[Car, list[Solid]] = field(default_factory=dict)

    @cached_property
    def ray_caster(self) -> RayCaster:
        """The Bullet world for light beams, opened when first asked for."""
        return RayCaster(self.network.scale)

    @cached_property
    def impact_world(self) -> ImpactWorld:
        """The Bullet world for pedals and shoes, opened when first asked for."""
        return ImpactWorld(self.network.scale)

    def car_solids(self, car: Car) -> list[Solid]:
        """A car's body, bogies, axles and wheels."""
        if car not in self._car_solids:
            self._car_solids[car] = car_solids(car)
        return self._car_solids[car]

    @cached_property
    def conduction(self) -> Conduction:
        """Tells rails, shoes and pickups what touches them."""
        return Conduction(self.trains, self.clock, self.network.scale)

    def close(self) -> None:
        """Closes every Bullet world that was opened."""
        self.engine.close()
        for name in {"ray_caster", "impact_world"}.intersection(vars(self)):
            getattr(self, name).close()

    def report(self, source: str, kind: str, detail: str = "", time: float | None = None) -> None:
        """Records an event, at the present time unless one is given, and tells the listeners."""
        time = self.clock.now if time is None else float(time)
        trains = {name: train.state_at(time) for name, train in self.trains.items()}
        event = Event(time, source, kind, detail, trains)
        insort(self.events, event, key=lambda entry: entry.t)
        self.states.enter(source, kind, time)
        for listener in self.listeners:
            listener(event)


@dataclass(frozen=True)
class Fitting:
    """Where a device is mounted. `offset` is to the left and `height` is up, both in metres."""

    mount: Mount
    square: Array
    """The axes of the track there, in the world's; on a car, the identity."""
    offset: float
    height: float
    place: Place | None = None
    """On a track, looking the way that the device faces."""
    positioned: bool = True
    """Whether its scenario gives it an offset or a height."""
    train: Train | None = None
    cab: Cab = "front"
    """On a train, the end that the device faces."""
