"""Every kind of part, by the name that a scenario's `type` gives."""

from typing import Any

from lineside.devices.beam import Beam
from lineside.devices.bimetal import Bimetal
from lineside.devices.brake_valve import BrakeValve
from lineside.devices.buffer_stop import BufferStop
from lineside.devices.button import Button
from lineside.devices.capacitor import Capacitor
from lineside.devices.casing import Casing
from lineside.devices.coil import Coil
from lineside.devices.conductor_rail import ConductorRail
from lineside.devices.counter import Counter
from lineside.devices.diode import Diode
from lineside.devices.electromagnet import Electromagnet
from lineside.devices.horn import Horn
from lineside.devices.knife import Knife
from lineside.devices.lamp import Lamp
from lineside.devices.magnet import Magnet
from lineside.devices.mesh import MeshPart
from lineside.devices.part import Part
from lineside.devices.points import Points
from lineside.devices.points_lock import PointsLock
from lineside.devices.rail_section import RailSection
from lineside.devices.reed import Reed
from lineside.devices.relay import Relay
from lineside.devices.resistor import Resistor
from lineside.devices.shoe import Shoe
from lineside.devices.signal import Signal
from lineside.devices.supply import Supply
from lineside.devices.switch import Switch
from lineside.devices.timed_relay import TimedRelay
from lineside.devices.traction_control import TractionControl

_ALL: list[type[Part[Any]]] = [
    Beam,
    Bimetal,
    BrakeValve,
    BufferStop,
    Button,
    Capacitor,
    Casing,
    Coil,
    ConductorRail,
    Counter,
    Diode,
    Electromagnet,
    Horn,
    Knife,
    Lamp,
    Magnet,
    MeshPart,
    Points,
    PointsLock,
    RailSection,
    Reed,
    Relay,
    Resistor,
    Shoe,
    Signal,
    Supply,
    Switch,
    TimedRelay,
    TractionControl,
]
PARTS = {part.kind: part for part in _ALL}
