"""Every kind of part, by the name that a scenario's `type` gives."""

from typing import Any

from lineside.devices.brake_valve import BrakeValve
from lineside.devices.buffer_stop import BufferStop
from lineside.devices.button import Button
from lineside.devices.capacitor import Capacitor
from lineside.devices.casing import Casing
from lineside.devices.coil import Coil
from lineside.devices.counter import Counter
from lineside.devices.diode import Diode
from lineside.devices.electromagnet import Electromagnet
from lineside.devices.lamp import Lamp
from lineside.devices.magnet import Magnet
from lineside.devices.part import Part
from lineside.devices.points import Points
from lineside.devices.rail_section import RailSection
from lineside.devices.reed import Reed
from lineside.devices.relay import Relay
from lineside.devices.resistor import Resistor
from lineside.devices.signal import Signal
from lineside.devices.supply import Supply
from lineside.devices.switch import Switch
from lineside.devices.timed_relay import TimedRelay
from lineside.devices.traction_control import TractionControl

_ALL: list[type[Part[Any]]] = [
    BrakeValve,
    BufferStop,
    Button,
    Capacitor,
    Casing,
    Coil,
    Counter,
    Diode,
    Electromagnet,
    Lamp,
    Magnet,
    Points,
    RailSection,
    Reed,
    Relay,
    Resistor,
    Signal,
    Supply,
    Switch,
    TimedRelay,
    TractionControl,
]
PARTS = {part.kind: part for part in _ALL}
