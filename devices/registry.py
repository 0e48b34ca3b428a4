"""Every kind of part, by the name that a scenario's `type` gives."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any, TypeVar

from lineside.devices.base.custom import Device
from lineside.devices.base.declarations import as_part
from lineside.devices.base.part import Part
from lineside.devices.electrical.bimetal import Bimetal
from lineside.devices.electrical.button import Button
from lineside.devices.electrical.capacitor import Capacitor
from lineside.devices.electrical.coil import Coil
from lineside.devices.electrical.counter import Counter
from lineside.devices.electrical.diode import Diode
from lineside.devices.electrical.horn import Horn
from lineside.devices.electrical.impulse_relay import ImpulseRelay
from lineside.devices.electrical.lamp import Lamp
from lineside.devices.electrical.relay import Relay
from lineside.devices.electrical.resistor import Resistor
from lineside.devices.electrical.supply import Supply
from lineside.devices.electrical.switch import Switch
from lineside.devices.electrical.timed_relay import TimedRelay
from lineside.devices.electrical.transistor import Transistor
from lineside.devices.magnetic.electromagnet import Electromagnet
from lineside.devices.magnetic.hall_sensor import HallSensor
from lineside.devices.magnetic.magnet import Magnet
from lineside.devices.magnetic.polarised_receiver import PolarisedReceiver
from lineside.devices.magnetic.reed import Reed
from lineside.devices.mechanical.casing import Casing
from lineside.devices.mechanical.disc import DiscSignal
from lineside.devices.mechanical.elastic_coupling import ElasticCoupling
from lineside.devices.mechanical.hanging_contact import HangingContact
from lineside.devices.mechanical.hydraulic_link import HydraulicLink
from lineside.devices.mechanical.latch import Latch
from lineside.devices.mechanical.limit_switch import LimitSwitch
from lineside.devices.mechanical.mesh import MeshPart
from lineside.devices.mechanical.pedal import Pedal
from lineside.devices.mechanical.pull_wire import PullWire
from lineside.devices.mechanical.puller import Puller
from lineside.devices.mechanical.trip_arm import TripArm
from lineside.devices.onboard.brake_valve import BrakeValve
from lineside.devices.onboard.motor import Motor
from lineside.devices.onboard.roof_bar import RoofBar
from lineside.devices.onboard.shoe import Shoe
from lineside.devices.onboard.traction_control import TractionControl
from lineside.devices.onboard.tripcock import Tripcock
from lineside.devices.onboard.wheel_pickup import WheelPickup
from lineside.devices.optical.beam import Beam
from lineside.devices.optical.knife import Knife
from lineside.devices.optical.photocells import Photoresistor, SeleniumCell
from lineside.devices.optical.reflective_sensor import ReflectiveSensor
from lineside.devices.optical.spotlight import Spotlight
from lineside.devices.track.buffer_stop import BufferStop
from lineside.devices.track.conductor_rail import ConductorRail
from lineside.devices.track.fed_rail import FedRail
from lineside.devices.track.point_motor import PointMotor
from lineside.devices.track.point_solenoid import PointSolenoid
from lineside.devices.track.points import Points
from lineside.devices.track.points_lock import PointsLock
from lineside.devices.track.rail_section import RailSection
from lineside.devices.track.signal import Signal
from lineside.devices.track.signal_head import SignalHead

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
    DiscSignal,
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
    PointMotor,
    PointSolenoid,
    Points,
    PointsLock,
    PolarisedReceiver,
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
    TripArm,
    Tripcock,
    WheelPickup,
]
_ON_DEVICE = [HallSensor, Photoresistor, ReflectiveSensor, SeleniumCell, Spotlight]
"""Those that are written as a user's device is."""
_ALL += [as_part(device, device.__module__) for device in _ON_DEVICE]

BUILT_IN = {part.kind: part for part in sorted(_ALL, key=lambda part: part.kind.replace("-", ""))}
PARTS = dict(BUILT_IN)
"""With the devices that users have registered."""
_FIRST_KINDS = """
    beam bimetal brake-valve buffer-stop button capacitor casing coil conductor-rail counter diode disc
    elastic-coupling electromagnet fed-rail hanging-contact horn hydraulic-link impulse-relay knife lamp latch
    limit-switch magnet mesh motor pedal points points-lock pull-wire puller rail-section reed relay resistor roof-bar
    shoe signal signal-head supply switch timed-relay traction-control transistor wheel-pickup
"""
RESERVED = frozenset(_FIRST_KINDS.split())
"""The kinds of the first release. A user may have taken any later name first, so this list never grows."""
ENTRY_POINTS = "lineside.devices"
_Device = TypeVar("_Device", bound=type[Device])


def register_device(device: _Device) -> _Device:
    """Lets scenarios use a device of your own by its `kind`. It also serves as a decorator.

    It takes the place of any part of that kind that Lineside has gained since its first release.
    """
    part = as_part(device)
    if part.kind in RESERVED:
        raise ValueError(f"'{part.kind}' is one of Lineside's own parts: choose another kind")
    PARTS[part.kind] = part
    return device


@cache
def load_installed_devices() -> list[str]:
    """Registers the devices that packages offer as entry points. Returns why any could not be loaded."""
    problems = []
    for entry in entry_points(group=ENTRY_POINTS):
        # One broken package must not stop every scenario.
        try:
            register_device(entry.load())
        except Exception as error:
            problems.append(f"The installed device '{entry.name}' could not be loaded: {error!r}.")
    return problems
