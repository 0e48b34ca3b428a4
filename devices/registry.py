"""Every kind of part, by the name that a scenario's `type` gives."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any, TypeVar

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
from lineside.devices.custom import Device, as_part
from lineside.devices.diode import Diode
from lineside.devices.disc import Disc
from lineside.devices.elastic_coupling import ElasticCoupling
from lineside.devices.electromagnet import Electromagnet
from lineside.devices.fed_rail import FedRail
from lineside.devices.hanging_contact import HangingContact
from lineside.devices.horn import Horn
from lineside.devices.hydraulic_link import HydraulicLink
from lineside.devices.impulse_relay import ImpulseRelay
from lineside.devices.knife import Knife
from lineside.devices.lamp import Lamp
from lineside.devices.latch import Latch
from lineside.devices.limit_switch import LimitSwitch
from lineside.devices.magnet import Magnet
from lineside.devices.mesh import MeshPart
from lineside.devices.motor import Motor
from lineside.devices.part import Part
from lineside.devices.pedal import Pedal
from lineside.devices.points import Points
from lineside.devices.points_lock import PointsLock
from lineside.devices.pull_wire import PullWire
from lineside.devices.puller import Puller
from lineside.devices.rail_section import RailSection
from lineside.devices.reed import Reed
from lineside.devices.relay import Relay
from lineside.devices.resistor import Resistor
from lineside.devices.roof_bar import RoofBar
from lineside.devices.shoe import Shoe
from lineside.devices.signal import Signal
from lineside.devices.signal_head import SignalHead
from lineside.devices.supply import Supply
from lineside.devices.switch import Switch
from lineside.devices.timed_relay import TimedRelay
from lineside.devices.traction_control import TractionControl
from lineside.devices.transistor import Transistor
from lineside.devices.wheel_pickup import WheelPickup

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
    Disc,
    ElasticCoupling,
    Electromagnet,
    FedRail,
    HangingContact,
    Horn,
    HydraulicLink,
    ImpulseRelay,
    Knife,
    Lamp,
    Latch,
    LimitSwitch,
    Magnet,
    MeshPart,
    Motor,
    Pedal,
    Points,
    PointsLock,
    Puller,
    PullWire,
    RailSection,
    Reed,
    Relay,
    Resistor,
    RoofBar,
    Shoe,
    Signal,
    SignalHead,
    Supply,
    Switch,
    TimedRelay,
    TractionControl,
    Transistor,
    WheelPickup,
]
PARTS = {part.kind: part for part in _ALL}
_OURS = frozenset(PARTS)
ENTRY_POINTS = "lineside.devices"
_Device = TypeVar("_Device", bound=type[Device])


def register_device(device: _Device) -> _Device:
    """Lets scenarios use a device of your own by its `kind`. It also serves as a decorator."""
    part = as_part(device)
    if part.kind in _OURS:
        raise ValueError(f"'{part.kind}' is one of Lineside's own parts: choose another kind")
    PARTS[part.kind] = part
    return device


@cache
def load_installed_devices() -> list[str]:
    """Those that packages offer as entry points. Returns why any could not be loaded."""
    problems = []
    for entry in entry_points(group=ENTRY_POINTS):
        # One broken package must not stop every scenario.
        try:
            register_device(entry.load())
        except Exception as error:
            problems.append(f"The installed device '{entry.name}' could not be loaded: {error!r}.")
    return problems
