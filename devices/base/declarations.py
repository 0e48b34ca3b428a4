"""Turns the tables that a `Device` declares into those of a part, and refuses any that make no sense."""

import inspect
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import create_model

from lineside.devices.base.custom import Device, Setting
from lineside.devices.base.host import Host
from lineside.devices.base.part import Command, Part
from lineside.world.core.units import Dimension, Reads, dimension_for
from lineside.world.results.events import Measure
from lineside.world.schema.settings import Settings, setting


def _dimension(own: Setting, name: str) -> Dimension:
    if (dimension := dimension_for(own.default)) is None:
        raise TypeError(f"the default of {name} is not a number with a known unit")
    return dimension


def _bounds(own: Setting) -> dict[str, str]:
    """By pydantic's names for them."""
    bounds = {"gt": own.above, "ge": own.at_least, "lt": own.below, "le": own.at_most}
    return {limit: bound for limit, bound in bounds.items() if bound is not None}


def _field(own: Setting, name: str) -> tuple[Any, Any]:
    if own.choices:
        if isinstance(own.choices, str) or own.default not in own.choices or _bounds(own):
            raise TypeError(f"{name} must have no bounds, and a default that is one of its choices")
        return Literal[tuple(own.choices)], setting(own.default, own.about)
    dimension = _dimension(own, name)
    try:
        limits = {limit: dimension.parse(bound) for limit, bound in _bounds(own).items()}
    except ValueError as error:
        raise TypeError(f"a bound of {name} cannot be read: {error}") from None
    default = dimension.parse(own.default)
    too_low = default <= limits.get("gt", -float("inf")) or default < limits.get("ge", default)
    if too_low or default >= limits.get("lt", float("inf")) or default > limits.get("le", default):
        raise TypeError(f"the default of {name} is outside its own bounds")
    return Annotated[float, Reads(dimension)], setting(own.default, own.about, own.source, **limits)


def _command(own: str | Setting, name: str) -> Command:
    if isinstance(own, str):
        return Command(own)
    if own.choices or _bounds(own):
        raise TypeError(f"the command {name} takes any quantity from zero up, and can have no bounds or choices")
    dimension = _dimension(own, name)
    return Command(own.about, takes=dimension, default=dimension.parse(own.default))


def _commands(device: type[Device]) -> dict[str, Command]:
    """A device that does not `obey` may use the name `commands` for something of its own."""
    table = device.commands
    if device.obey is Device.obey or not isinstance(table, Mapping):
        return {}
    declared = {name: own for name, own in table.items() if isinstance(own, str | Setting)}
    return {name: _command(own, f"{device.kind}'s '{name}'") for name, own in declared.items()}


def as_part(device: type[Device], module: str = __name__) -> type[Part[Any]]:
    """Makes a part class from a device class. `module` says which family the reference files it under."""
    if not (
        inspect.isclass(device)
        and issubclass(device, Device)
        and re.fullmatch(r"\w[\w-]*", getattr(device, "kind", ""))
    ):
        raise TypeError(f"{device!r} is not a subclass of lineside.Device with a plain word as its kind")
    fields: dict[str, Any] = {name: _field(own, f"{device.kind}'s '{name}'") for name, own in device.settings.items()}
    state_events = device.state_events or ()
    if any(isinstance(group, str) or not set(group) <= set(device.events) for group in state_events):
        raise TypeError(f"the state_events of {device.kind} must be groups of its events, such as (('off', 'on'),)")
    tables = {name: getattr(device, name) for name in ("kind", "terminals", "events", "faults")}
    return type(
        device.__name__,
        (Host,),
        {
            **tables,
            "__module__": module,
            "__doc__": device.__doc__ or device.kind,
            "device_type": device,
            "mounted": device.mounted if device.mounted in ("anywhere", "track", "train") else None,
            "state_events": state_events,
            "commands": _commands(device),
            "measures": {name: Measure(*entry) for name, entry in device.measures.items()},
            "settings_model": create_model(f"{device.__name__}Settings", __base__=Settings, **fields),
        },
    )
