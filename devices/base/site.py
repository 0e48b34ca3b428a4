"""All that a part is given. No train, car or wheelset can be reached through it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lineside.physics.carrier import Carrier
from lineside.physics.instruments import Instruments
from lineside.physics.magnetics.fields import FieldSource
from lineside.physics.mechanisms.linkage import Linkage
from lineside.physics.sensing.conduction import Conduction
from lineside.physics.sensing.mounts import Mount
from lineside.signalling.circuits.circuit import Circuit
from lineside.world.core.arrays import Array
from lineside.world.core.clock import Clock
from lineside.world.core.pose import Vector
from lineside.world.results.states import StateLog
from lineside.world.results.traces import Traces
from lineside.world.schema.vehicles import Cab
from lineside.world.track.footing import SLEEPERS, Footing
from lineside.world.track.network import Network, Place
from lineside.world.track.stop_marks import StopMarks


class FieldSensor(NamedTuple):
    """A reed, as far as the picture of a magnet's envelope needs it."""

    fitting: "Fitting"
    axis: Vector
    pull_in: float
    blades: float = 0.0
    """The length in m of any iron that gathers the field."""


class Report(Protocol):
    def __call__(self, source: str, kind: str, detail: str = "", time: float | None = None) -> None:
        """Records an event, at the present time unless one is given."""


@dataclass
class PartSite:
    """What the parts of one case share: its clock, circuits, linkages, track and fields, and the means to sense."""

    clock: Clock
    traces: Traces
    circuit: Circuit
    linkage: Linkage
    network: Network
    stop_marks: StopMarks
    field_sources: list[FieldSource]
    field_sensors: list[FieldSensor]
    conduction: Conduction
    instruments: Instruments
    states: StateLog
    report: Report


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
    footing: Footing = SLEEPERS
    """On a track, what its offset and height are set out from."""
    positioned: bool = True
    """Whether its scenario gives it an offset or a height."""
    train: Carrier | None = None
    cab: Cab = "front"
    """On a train, the end that the device faces."""
    headroom: float = math.inf
    """How far above its mounting a hanger may reach, in m. On a bogie or an axlebox, it ends at axle height."""
