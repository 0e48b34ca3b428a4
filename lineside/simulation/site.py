"""Everything that one case is made of. Parts are given only `Site.for_parts`."""

from bisect import insort
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from lineside.devices.base.site import PartSite
from lineside.physics.engine import Engine
from lineside.physics.instruments import Instruments
from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.mechanisms.linkage import Linkage
from lineside.physics.sensing.clearance import Clearance
from lineside.physics.sensing.collisions import Obstacle
from lineside.physics.sensing.conduction import Conduction
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.inventory import Inventory
from lineside.physics.vehicle.train import Train
from lineside.signalling.circuits.circuit import Circuit
from lineside.world.core.clock import Clock
from lineside.world.results.events import Event
from lineside.world.results.states import StateLog
from lineside.world.results.traces import Traces
from lineside.world.track.network import Network
from lineside.world.track.stop_marks import StopMarks


@dataclass
class Site:
    """One case's clock, circuits, bodies, trains, fields and record of events."""

    clock: Clock
    traces: Traces
    circuit: Circuit
    engine: Engine
    network: Network
    linkage: Linkage
    track_doubts: list[str] = field(default_factory=list)
    """Warnings from laying the track."""
    trains: dict[str, Train] = field(default_factory=dict)
    sensors: Sensors = field(default_factory=Sensors)
    field_sources: list[FieldSource] = field(default_factory=list)
    clearances: dict[str, Clearance] = field(default_factory=dict)
    """By the name of the measure."""
    stop_marks: StopMarks = field(default_factory=StopMarks)
    obstacles: list[Obstacle] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    states: StateLog = field(default_factory=StateLog)
    listeners: list[Callable[[Event], object]] = field(default_factory=list)

    @cached_property
    def solids(self) -> Inventory:
        return Inventory(self.trains, self.traces, self.sensors)

    @cached_property
    def for_parts(self) -> PartSite:
        """As much of it as a part may know."""
        instruments = Instruments(
            self.trains, self.engine, self.linkage, solids=self.solids, sensors=self.sensors, obstacles=self.obstacles
        )
        return PartSite(
            clock=self.clock,
            traces=self.traces,
            circuit=self.circuit,
            linkage=self.linkage,
            network=self.network,
            stop_marks=self.stop_marks,
            field_sources=self.field_sources,
            field_sensors=[],
            conduction=Conduction(self.trains, self.clock, self.network.scale),
            instruments=instruments,
            states=self.states,
            report=self.report,
        )

    def close(self) -> None:
        """Closes every Bullet world that was opened."""
        self.engine.close()
        self.for_parts.instruments.close()

    def report(self, source: str, kind: str, detail: str = "", time: float | None = None) -> None:
        """Records an event, at the present time unless one is given, and tells the listeners."""
        time = self.clock.now if time is None else float(time)
        trains = {name: train.state_at(time) for name, train in self.trains.items()}
        event = Event(time, source, kind, detail, trains)
        insort(self.events, event, key=lambda entry: entry.t)
        self.states.enter(source, kind, time)
        for listener in self.listeners:
            listener(event)
