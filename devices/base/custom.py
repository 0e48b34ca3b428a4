"""The base of users' own devices. It is public, so it offers a few lasting calls and none of the inner classes."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from pydantic import create_model

from lineside.devices.base.part import Part
from lineside.physics.magnetics.field_watch import FieldWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import Branch, Threshold
from lineside.world.core.pose import AXES
from lineside.world.core.units import Reads, dimension_for
from lineside.world.results.appearance import Appearance, Shape, Symbol
from lineside.world.results.events import Measure, Reading
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.schema.settings import Settings, setting

_BETWEEN_LEVELS = 1
"""The band of field between `off` and `on`, in which a sensor stays as it is."""


@dataclass(frozen=True)
class Setting:
    """A quantity that a scenario may set. The default's unit says what kind it is."""

    default: str
    about: str
    source: Literal["patent", "published", "fitted", "assumed"] = "assumed"


class Device:
    """Subclass it, fill in the tables, and add the device's pieces in `build`. The docstring is its entry in
    `lineside parts`. All values are SI."""

    kind: ClassVar[str]
    """What a scenario writes as its `type`."""
    settings: ClassVar[Mapping[str, Setting]] = {}
    terminals: ClassVar[tuple[str, ...]] = ()
    events: ClassVar[tuple[str, ...]] = ()
    state_events: ClassVar[tuple[tuple[str, ...], ...] | None] = None
    """The events that begin a lasting state, in groups whose members end each other, such as `(("off", "on"),)`.
    The first of a group holds at rest, unless it is alone. If left out, its latest event is taken for its state."""
    faults: ClassVar[Mapping[str, str]] = {}
    """Each mode, and what it means."""
    measures: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """Each one's SI unit, and what it means."""

    def __init__(self, host: "_Host") -> None:
        self._host = host
        self.values: Mapping[str, float] = dict(host.settings)
        """Its settings."""
        self.readings: dict[str, float] = {}
        """Its measures: write them here."""

    def build(self) -> None:
        """Called once, before the run."""

    def fail(self, mode: str) -> None:
        """Called when one of its `faults` strikes."""

    def steady_until(self, now: float) -> float:
        """Lets idle time be skipped: return the time up to which it changes only through `after` and `changed`.

        That may be `math.inf`. A device that says nothing is given every step.
        """
        return now

    @property
    def now(self) -> float:
        """The simulated time, in seconds."""
        return self._host.site.clock.now

    def report(self, kind: str, detail: str = "") -> None:
        """Records one of its `events`."""
        self._host.report(kind, detail)

    def after(self, delay: float, action: Callable[[], object]) -> Callable[[], None]:
        """Calls `action` after `delay` seconds of simulated time. Returns a call that cancels it."""
        return self._host.site.clock.after(delay, action).cancel

    def add_contact(self, a: str, b: str, closed: bool = False) -> Callable[[bool], None]:
        """A contact between two terminals. Returns the call that closes or opens it."""
        return self._host.add_contact(a, b, closed).set

    def add_input(
        self, a: str, b: str, resistance: float, on: float, off: float, changed: Callable[[bool], object]
    ) -> None:
        """A resistance between two terminals. `changed` is told as its current rises past `on` and falls past `off`.

        On an alternating supply, that is the root mean square over the last cycle.
        """
        self._host.add_input(a, b, resistance, Threshold(on=on, off=off, changed=changed))

    def watch_field(
        self, axis: Literal["along", "across", "upright"], on: float, off: float, changed: Callable[[bool], object]
    ) -> None:
        """`changed` is told as the field along that axis rises past `on` and falls past `off`. Both have signs."""
        if off >= on:
            raise ValueError("off must be below on")
        self._host.watch_field(axis, on, off, changed)

    def add_box(self, size: tuple[float, float, float], at: tuple[float, float, float], colour: str) -> None:
        """A solid that is drawn, shades beams and can be struck, in the device's axes: ahead, to the left and up."""
        self._host.drawn.append(Shape("box", size=size, at=at, colour=colour))


class _Host(Part[Settings]):
    """The part that stands in a scenario for a user's device, and passes the hooks on to it."""

    device_type: ClassVar[type[Device]]

    def build(self) -> None:
        self.drawn: list[Shape] = []
        self._symbols: list[Symbol] = []
        self._watch_makers: list[Callable[[], FieldWatch]] = []
        self._guesses_states = self.device_type.state_events is None
        self._last_report: float | None = None
        self._first_reports: dict[str, float] = {}
        if self._guesses_states:
            self.site.states.declare(self.name, [(kind,) for kind in self.events])
        self._device = self.device_type(self)
        self._device.build()

    def report(self, kind: str, detail: str = "") -> None:
        time = self.site.clock.now if self.site.circuit.running else BEFORE_THE_RUN
        # Two events are taken for opposites. Of more, those that come together may well all hold.
        if self._guesses_states and (len(self.events) == 2 or time != self._last_report):
            for other in self.events:
                self.site.states.leave(self.name, other, time)
        self._last_report = time
        if self.site.circuit.running:
            self._first_reports.setdefault(kind, time)
        super().report(kind, detail)
        if self._guesses_states and len(self.events) == 1 and self.site.circuit.running:
            self.site.states.leave(self.name, kind, time)

    def doubt_about(self, state: str, time: float) -> str | None:
        if not self._guesses_states or state not in self.events:
            return None
        earlier = {kind for kind, first in self._first_reports.items() if first <= time}
        for kind in self.events:
            if any(period.start <= time for period in self.site.states.periods(self.name, kind)):
                earlier.add(kind)
        earlier.discard("failed")
        silent = not earlier and len(self.events) > 1
        perhaps_not_ended = state in earlier and len(self.events) != 2
        if silent or perhaps_not_ended:
            return f"cannot tell just when '{self.name} {state}' was so. Give '{self.kind}' its state_events"
        return None

    def _name_element(self, a: str, b: str) -> str:
        if not {a, b} <= set(self.terminals):
            raise ValueError(f"'{self.kind}' does not list both '{a}' and '{b}' among its terminals")
        return str(len(self._symbols) + 1)

    def add_contact(self, a: str, b: str, closed: bool) -> Contact:
        name = self._name_element(a, b)
        self._symbols.append(
            Symbol(self.node(name), "contact", pins=[self.node(a), self.node(b)], states=[self.node(f"{name}.closed")])
        )
        return self.contact(name, a, b, closed=closed)

    def add_input(self, a: str, b: str, resistance: float, threshold: Threshold) -> None:
        name = self.node(self._name_element(a, b))
        branch = self.site.circuit.add(Branch(name, self.node(a), self.node(b), resistance))
        branch.thresholds.append(threshold)
        self._symbols.append(Symbol(name, "box", [self.node(a), self.node(b)]))

    def watch_field(
        self, axis: Literal["along", "across", "upright"], on: float, off: float, changed: Callable[[bool], object]
    ) -> None:
        if not self.fitting:
            raise self.settings.refuse(
                "", f"'{self.name}' senses a field, and so must be mounted", "Add 'at', or 'train'."
            )
        site = self.site
        name = f"field_{len(self._watch_makers) + 1}" if self._watch_makers else "field"
        trace = site.traces.new(self.node(name), "T")
        is_on = False

        def entered(band: int) -> None:
            nonlocal is_on
            if band == _BETWEEN_LEVELS:
                return
            above = band > _BETWEEN_LEVELS
            if above != is_on:
                is_on = above
                changed(is_on)

        # Made later, once every source of field has been built.
        self._watch_makers.append(
            lambda: FieldWatch(
                clock=site.clock,
                trace=trace,
                mount=self.mount,
                axis=AXES[axis],
                sources=site.field_sources,
                levels=(off, on),
                entered=entered,
            )
        )

    def after_wiring(self) -> None:
        self._watches = [make() for make in self._watch_makers]

    def sensors(self) -> list[Sensor]:
        return list(self._watches)

    def while_settling(self) -> bool:
        for watch in self._watches:
            watch.settle()
        return self.site.circuit.unsettled

    def steady_until(self, now: float) -> float:
        return self._device.steady_until(now)

    def fail(self, mode: str) -> None:
        self._device.fail(mode)

    def readings(self) -> dict[str, Reading]:
        return {name: self.reading(name, value)[name] for name, value in self._device.readings.items()}

    def shapes(self) -> list[Shape]:
        return self.drawn

    def appearance(self) -> Appearance:
        return Appearance(self.drawn_shapes(), self._symbols)


def as_part(device: type[Device]) -> type[Part[Any]]:
    """Makes a part class from a user's device class, with a settings model built from its `settings`."""
    if not (
        inspect.isclass(device)
        and issubclass(device, Device)
        and re.fullmatch(r"\w[\w-]*", getattr(device, "kind", ""))
    ):
        raise TypeError(f"{device!r} is not a subclass of lineside.Device with a plain word as its kind")
    fields: dict[str, Any] = {}
    for name, own in device.settings.items():
        if (dimension := dimension_for(own.default)) is None:
            raise TypeError(f"the default of {device.kind}'s '{name}' is not a number with a known unit")
        fields[name] = Annotated[float, Reads(dimension)], setting(own.default, own.about, own.source)
    state_events = device.state_events or ()
    if any(isinstance(group, str) or not set(group) <= set(device.events) for group in state_events):
        raise TypeError(f"the state_events of {device.kind} must be groups of its events, such as (('off', 'on'),)")
    tables = {name: getattr(device, name) for name in ("kind", "terminals", "events", "faults")}
    return type(
        device.__name__,
        (_Host,),
        {
            **tables,
            "state_events": state_events,
            "__doc__": device.__doc__ or device.kind,
            "device_type": device,
            "measures": {name: Measure(*entry) for name, entry in device.measures.items()},
            "settings_model": create_model(f"{device.__name__}Settings", __base__=Settings, **fields),
        },
    )
