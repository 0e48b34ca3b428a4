"""The part that stands in a scenario for a `Device`, carries out its calls, and passes the hooks on to it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, cast, get_args

from lineside.assets.rails import rail_section
from lineside.assets.track_meshes import GROUND_DEPTH
from lineside.devices.base.custom import Device, Point
from lineside.devices.base.handles import FieldLevel, Hysteresis, Light, Reflection, Resistor
from lineside.devices.base.part import Part
from lineside.devices.base.rating import RATING_EVENTS, ContactDuties, Limits
from lineside.physics.magnetics.field_watch import FieldWatch
from lineside.physics.sensing.light import BRIGHTEST, LightSource
from lineside.physics.sensing.ray_patterns import Window
from lineside.physics.sensing.reflection import ReflectionWatch
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.swept_watch import SweptWatch
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import Branch, Threshold
from lineside.signalling.circuits.follower import CurrentFollower
from lineside.world.core.errors import InputError
from lineside.world.core.pose import AXES, Axis, Vector
from lineside.world.results.appearance import Appearance, Form, Glyph, Shape, Status, Symbol
from lineside.world.results.events import Reading
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.results.traces import Trace
from lineside.world.schema.settings import Settings

_AIMS: dict[str, Vector] = {
    "up": (0.0, 0.0, 1.0),
    "down": (0.0, 0.0, -1.0),
    "ahead": (1.0, 0.0, 0.0),
    "behind": (-1.0, 0.0, 0.0),
    "left": (0.0, 1.0, 0.0),
    "right": (0.0, -1.0, 0.0),
}
_NARROWEST = math.radians(0.1)
_CLOSE_UP = 3.0
"""Metres at full size, within which a lamp that passes a cell is worth a close-up."""


class _ImpossibleValueError(InputError, ValueError):
    """Bad input to whoever wrote the scenario, and a bad argument to whoever wrote the device."""


class Host(Part[Settings]):
    """`as_part` makes a subclass of it for each kind of device."""

    device_type: ClassVar[type[Device]]

    def build(self) -> None:
        self.remark_makers: list[Callable[[], Sequence[str]]] = []
        self.forbids_overload = False
        self._duties = ContactDuties(self)
        self._warnings: dict[str, None] = {}
        self._drawn: list[Shape] = []
        self._plain_symbols: list[Symbol] = []
        """One for each piece of its circuit."""
        self._own_symbols: list[Symbol] = []
        self._status: Status | None = None
        self._levels: dict[str, float] = {}
        self._traces: set[str] = set()
        self._followed: list[tuple[Branch, float, Callable[[], object]]] = []
        self._field_watch_makers: list[Callable[[], FieldWatch]] = []
        self._field_watches: list[FieldWatch] = []
        self._field_level = math.inf
        self._swept_watches: list[SweptWatch[Any]] = []
        self._sees_lamps = False
        self._guesses_states = self.device_type.state_events is None
        self._last_report: float | None = None
        self._first_reports: dict[str, float] = {}
        if self._guesses_states:
            self.site.states.declare(self.name, [(kind,) for kind in self.events])
        self._device = self.device_type(self)
        self._device.build()
        for trace in [shape.glow for shape in self._drawn] + [t for own in self._own_symbols for t in own.states]:
            if trace and trace not in self._traces:
                raise ValueError(f"'{self.kind}' shows the trace '{trace}', but has not added it")

    @property
    def has_rating(self) -> bool:
        """Whether its event `overloaded` fails the case."""
        return self.forbids_overload or self._duties.any_rated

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

    def warn(self, text: str) -> None:
        """Adds a warning, unless it has been given already."""
        self._warnings[text] = None

    def _impossible(self, values: Sequence[float], problem: str, remedy: str) -> InputError:
        """The error for numbers that no piece can have. It blames a setting with such a value, or one below zero."""
        given = {name: value for name, value in self.settings if isinstance(value, float)}
        suspects = [name for name, value in given.items() if value in values]
        suspects += [name for name, value in given.items() if value < 0]
        written = [name for name in suspects if name in self.settings.model_fields_set]
        where = self.settings.where(next(iter(written + suspects), ""))
        return _ImpossibleValueError(where, f"gives '{self.name}' {problem}", remedy)

    def _require_positive(self, **sizes: float) -> None:
        for name, size in sizes.items():
            if not 0 < size < math.inf:
                raise self._impossible([size], f"{size:g} as its {name}", "Make it more than 0.")

    def _window(self, does: str, aim: str, diameter: float, angle: float) -> Window:
        self._require_mounting(does)
        if aim not in _AIMS:
            raise ValueError(f"'{aim}' is no aim: choose from {', '.join(_AIMS)}")
        self._require_positive(diameter=diameter)
        if not _NARROWEST - 1e-12 <= angle <= math.pi / 2 + 1e-12:
            raise self._impossible([angle], f"an angle of {math.degrees(angle):g} deg", "Make it 0.1 to 90 deg.")
        if self._is_buried():
            self.warn("is below the ballast or the ground, which hide no light in this model. Raise it")
        return Window(self.mount, _AIMS[aim], diameter)

    def _is_buried(self) -> bool:
        assert self.fitting
        if self.fitting.place is None:
            return False
        track, scale = self.place.track, self.site.network.scale
        on_the_ballast = abs(self.fitting.offset) < track.gauge / 2 + 1 / scale
        # The sleepers' own depth is room for a cell between them.
        depth = rail_section(track.rail, scale).height + 0.1 / scale if on_the_ballast else GROUND_DEPTH / scale
        return self.fitting.height < -depth

    def _require_mounting(self, does: str) -> None:
        if not self.fitting:
            raise self.settings.refuse("", f"'{self.name}' {does}, and so must be mounted", "Add 'at', or 'train'.")

    def _pins(self, terminals: Sequence[str]) -> list[str]:
        if not set(terminals) <= set(self.terminals):
            listed = " and ".join(f"'{terminal}'" for terminal in terminals)
            raise ValueError(f"'{self.kind}' does not list both {listed} among its terminals")
        return [self.node(terminal) for terminal in terminals]

    def add_contact(self, a: str, b: str, closed: bool, rating: float | None, welds_at: float | None) -> Contact:
        """Carries out the `Device` call of this name, as do the other `add_` and `watch_` methods."""
        name = str(len(self._plain_symbols) + 1)
        states = [self.node(f"{name}.closed")]
        self._plain_symbols.append(Symbol(self.node(name), "contact", self._pins((a, b)), states))
        self._check_rating(rating, welds_at)
        contact = self.contact(name, a, b, closed=closed)
        self._duties.watch(contact, f"{a}-{b}", Limits(rating, welds_at))
        return contact

    def _check_rating(self, rating: float | None, welds_at: float | None) -> None:
        if rating is None:
            if welds_at is not None:
                raise ValueError(f"'{self.kind}' gives a contact welds_at, which needs a rating")
            return
        if not set(RATING_EVENTS) <= set(self.events):
            raise ValueError(f"'{self.kind}' rates a contact, and so must list overloaded and welded among its events")
        self._require_positive(rating=rating)
        if welds_at is not None and not welds_at >= rating:
            problem = f"a contact that welds at {welds_at:g} A, below its rating of {rating:g} A"
            raise self._impossible([welds_at, rating], problem, "Raise that, or lower the rating.")

    def _add_branch(self, a: str, b: str, resistance: float, glyph: Glyph) -> Branch:
        if not resistance >= 0:
            raise self._impossible([resistance], f"a resistance of {resistance:g} ohm", "Make it at least 0.")
        start, end = self._pins((a, b))
        name = self.node(str(len(self._plain_symbols) + 1))
        if glyph == "resistor" and not self._plain_symbols:
            # As with other parts, the current in its main branch is then the trace `current`.
            name = self.name
        self._plain_symbols.append(Symbol(name, glyph, [start, end]))
        conducts = resistance < math.inf
        return self.site.circuit.add(Branch(name, start, end, resistance if conducts else 1.0, closed=conducts))

    def add_input(
        self, a: str, b: str, resistance: float, on: float, off: float, changed: Callable[[bool], object]
    ) -> None:
        if not on >= 0:
            self.warn(f"has an input that turns on at {on:g} A, and so is always on: only a current's size counts")
        self._add_branch(a, b, resistance, "box").thresholds.append(Threshold(on=on, off=off, changed=changed))

    def add_resistor(self, a: str, b: str, resistance: float) -> Resistor:
        branch = self._add_branch(a, b, resistance, "resistor")
        if branch.name == self.name:
            self.branch = branch
        return Resistor(self.site.circuit, branch, partial(self._follow, branch))

    def _follow(self, branch: Branch, usual: float, changed: Callable[[], object]) -> None:
        self._require_positive(current=usual)
        self._followed.append((branch, usual, changed))

    def _new_trace(self, name: str, unit: str, numbered: bool = False) -> tuple[str, Trace]:
        """Returns its full name too. A second one that is `numbered` is called `name_2`, and so on."""
        full, number = self.node(name), 1
        while numbered and full in self._traces:
            number += 1
            full = self.node(f"{name}_{number}")
        if full in self._traces:
            raise ValueError(f"'{self.kind}' already has a trace '{name}'")
        self._traces.add(full)
        return full, self.site.traces.new(full, unit)

    def _check_levels(self, on: float, off: float, least: float = -math.inf) -> None:
        if not least < off < on:
            problem = f"a sensor that turns on at {on:g} and off at {off:g}"
            lowest = ", and above 0" if least == 0 else ""
            raise self._impossible([on, off], problem, f"Keep off below on{lowest}.")

    def watch_field(
        self, axis: str, on: float, off: float, changed: Callable[[bool], object], either_sign: bool
    ) -> FieldLevel:
        self._check_levels(on, off, least=0.0 if either_sign else -math.inf)
        self._require_mounting("senses a field")
        direction = _AIMS[axis] if axis in _AIMS else AXES[cast(Axis, axis)]
        name, trace = self._new_trace("field", "T", numbered=True)
        self._levels[name] = abs(on)
        self._field_level = min(self._field_level, max(abs(on), abs(off)))
        levels = (-on, -off, off, on) if either_sign else (off, on)
        hysteresis = Hysteresis((True, None, False, None, True) if either_sign else (False, None, True), changed)
        number = len(self._field_watch_makers)
        # Made later, once every source of field has been built.
        self._field_watch_makers.append(
            partial(
                FieldWatch,
                clock=self.site.clock,
                trace=trace,
                mount=self.mount,
                axis=direction,
                sources=self.site.field_sources,
                levels=levels,
                entered=hysteresis.enter,
            )
        )
        watches = self._field_watches
        return FieldLevel(hysteresis, lambda: watches[number].extremes if watches else (0.0, 0.0))

    def add_light(self, aim: str, intensity: float, spread: float, diameter: float) -> Callable[[float], None]:
        window = self._window("gives light", aim, diameter, spread)
        self._require_positive(intensity=intensity)
        lamp = LightSource(self.name, window, intensity=intensity, spread=spread)
        self.site.instruments.senses.add_lamp(lamp)

        def shine(output: float) -> None:
            if not 0 <= output <= BRIGHTEST:
                self.warn(f"was set to give less than no light, or over {BRIGHTEST:g} times its rated light")
            lamp.shine(min(output, BRIGHTEST) if output > 0 else 0.0)

        return shine

    def watch_light(
        self, aim: str, changed: Callable[[float], object], view: float, diameter: float, faintest: float
    ) -> Light:
        window = self._window("senses light", aim, diameter, view)
        self._require_positive(light=faintest)
        assert self.fitting
        _, trace = self._new_trace("light", "lx", numbered=True)
        watch = self.site.instruments.senses.light(
            self.name, self.fitting.place, window, trace, view=view, faintest=faintest, changed=changed
        )
        self._swept_watches.append(watch)
        self._sees_lamps = True
        return Light(watch)

    def watch_reflection(
        self,
        aim: str,
        levels: tuple[float, float],
        changed: Callable[[bool], object],
        response: Callable[[float], float],
        reach: float,
        spread: float,
        diameter: float,
        unit: str,
    ) -> Reflection:
        off, on = levels
        self._check_levels(on, off, least=0.0)
        window = self._window("senses light", aim, diameter, spread)
        self._require_positive(reach=reach)
        assert self.fitting
        name, trace = self._new_trace("signal", unit, numbered=True)
        self._levels[name] = on
        hysteresis = Hysteresis((False, None, True), changed)
        watch = self.site.instruments.senses.reflection(
            self.name,
            self.fitting.place,
            window,
            trace,
            spread=spread,
            reach=reach,
            response=response,
            levels=levels,
            entered=hysteresis.enter,
        )
        self._swept_watches.append(watch)
        return Reflection(hysteresis, watch)

    def watch_touch(self, size: Point, at: Point, colour: str, changed: Callable[[bool], object]) -> None:
        self._require_mounting("senses touch")
        self.add_shape("box", size, at, colour, solid=False)
        feeler = replace(self._drawn[-1], solid=True)
        self._swept_watches.append(self.site.instruments.senses.touch(self.name, self.mount, feeler, changed))

    def add_shape(
        self,
        form: Form,
        size: Point,
        at: Point,
        colour: str,
        glow: tuple[str, str] | None = None,
        solid: bool = True,
        opacity: float = 1.0,
    ) -> None:
        if form not in get_args(Form) or form == "mesh":
            raise ValueError(f"'{form}' is no form: choose from box, ball, rod-x, rod-y and rod-z")
        if not all(0 <= side < math.inf for side in size):
            self.warn(f"has a shape that is {min(size):g} m across")
        shape = Shape(form, size=size, at=at, colour=colour, solid=solid, opacity=opacity)
        self._drawn.append(replace(shape, glow=self.node(glow[0]), glow_colour=glow[1]) if glow else shape)

    def add_trace(self, name: str, unit: str, status: tuple[str, str] | None) -> Callable[[float], None]:
        full, trace = self._new_trace(name, unit)
        trace.jump_to(0.0, 0.0)
        if status:
            self._status = Status(full, off=status[0], on=status[1])
        return lambda value: trace.jump_to(self.site.clock.now, value)

    def add_symbol(self, glyph: str, terminals: Sequence[str], trace: str | None) -> None:
        if glyph not in get_args(Glyph):
            raise ValueError(f"'{glyph}' is no glyph: choose from {', '.join(get_args(Glyph))}")
        if len(terminals) not in (2, 3):
            raise ValueError("a symbol has two or three terminals")
        if glyph in ("contact", "reed", "button", "lamp") and not trace:
            raise ValueError(f"a {glyph} needs a trace, to say when it is on")
        name = self.node(str(len(self._own_symbols) + 1)) if self._own_symbols else self.name
        states = [self.node(trace)] if trace else []
        self._own_symbols.append(Symbol(name, cast(Glyph, glyph), self._pins(terminals), states))

    def after_wiring(self) -> None:
        self._field_watches += [make() for make in self._field_watch_makers]
        for branch, usual, changed in self._followed:
            CurrentFollower(self.site.circuit, branch, usual=usual, changed=changed)
        self.site.instruments.senses.introduce(self.name)
        # Before the relays first settle, or one that holds itself up through a lit cell would start dropped.
        self._settle_all_but_fields()

    def _settle_all_but_fields(self) -> None:
        for _, _, changed in self._followed:
            changed()
        for watch in self._swept_watches:
            watch.settle()

    def while_settling(self) -> bool:
        self._settle_all_but_fields()
        for watch in self._field_watches:
            watch.settle()
        return self.site.circuit.unsettled

    def sensors(self) -> list[Sensor]:
        return [*self._field_watches, *self._swept_watches]

    def steady_until(self, now: float) -> float:
        return self._device.steady_until(now)

    def obey(self, command: str, value: float) -> None:
        self._device.obey(command, value)

    def fail(self, mode: str) -> None:
        self._device.fail(mode)

    def readings(self) -> dict[str, Reading]:
        values = {name: value() if callable(value) else value for name, value in self._device.readings.items()}
        return {name: self.reading(name, value)[name] for name, value in values.items()}

    def remarks(self) -> list[str]:
        return [remark for make in self.remark_makers for remark in make()]

    def warnings(self) -> list[str]:
        if any(isinstance(watch, ReflectionWatch) and watch.sees_the_track for watch in self._swept_watches):
            self.warn(
                "is near enough to the track for that to switch it, but the sleepers are modelled as one plain strip "
                "that keeps its distance. Raise it, or make it less sensitive"
            )
        return [*self._warnings, *self._duties.warnings()]

    def shapes(self) -> list[Shape]:
        return self._drawn

    def appearance(self) -> Appearance:
        meets: dict[str, float] = {}
        if self._field_watches:
            for source in self.site.field_sources:
                if not source.mount.rides_with(self.mount):
                    meets[source.part] = max(source.reach(self._field_level), meets.get(source.part, 0.0))
        if self._sees_lamps:
            lamps = self.site.instruments.senses.lamps_passing(self.mount)
            meets |= dict.fromkeys(lamps, _CLOSE_UP / self.site.network.scale)
        symbols = self._own_symbols or self._plain_symbols
        return Appearance(self.drawn_shapes(), symbols, self._status, levels=self._levels, meets=meets)
