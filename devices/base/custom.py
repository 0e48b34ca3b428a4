"""The public way to write a part. It offers a few lasting calls, and none of the inner classes.

A device of a user's may have any attribute, so whatever is added here is a call that Lineside itself never makes, or
a table that counts only if it has the right form.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from lineside.world.core.errors import InputError

if TYPE_CHECKING:
    from lineside.devices.base.handles import FieldLevel, Light, Reflection, Resistor
    from lineside.devices.base.host import Host

Aim = Literal["up", "down", "ahead", "behind", "left", "right"]
Point = tuple[float, float, float]


@dataclass(frozen=True)
class Setting:
    """What a scenario may set: a quantity, whose default's unit says what kind it is, or one of some `choices`.

    The bounds are written with their units, as the default is.
    """

    default: str
    about: str
    source: Literal["patent", "published", "fitted", "assumed"] = "assumed"
    _: KW_ONLY
    above: str | None = None
    at_least: str | None = None
    below: str | None = None
    at_most: str | None = None
    choices: tuple[str, ...] = ()


class Device:
    """Subclass it, fill in the tables, and add the device's pieces in `build`. The docstring is its entry in
    `lineside parts`. All values are SI, and its axes are ahead, to the left and up."""

    kind: ClassVar[str]
    """What a scenario writes as its `type`."""
    mounted: ClassVar[Literal["anywhere", "track", "train"] | None] = None
    """Where it has to be. One that senses or gives light has to be somewhere, whatever this says."""
    settings: ClassVar[Mapping[str, Setting]] = {}
    terminals: ClassVar[tuple[str, ...]] = ()
    events: ClassVar[tuple[str, ...]] = ()
    state_events: ClassVar[tuple[tuple[str, ...], ...] | None] = None
    """The events that begin a lasting state, in groups whose members end each other, such as `(("off", "on"),)`.
    The first of a group holds at rest, unless it is alone. If left out, its latest event is taken for its state."""
    commands: ClassVar[Mapping[str, str | Setting]] = {}
    """What `obey` can be told. Each has its meaning, or a `Setting` if it takes a quantity."""
    faults: ClassVar[Mapping[str, str]] = {}
    """Each mode, and what it means."""
    measures: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """Each one's SI unit, and what it means."""

    def __init__(self, host: "Host") -> None:
        self._host = host
        self.values: Mapping[str, Any] = dict(host.settings)
        """Its settings: a number for a quantity, and the word for a choice."""
        self.readings: dict[str, Any] = {}
        """Its measures: write them here. Each is a number, or a call that returns one when a result is asked for."""

    def build(self) -> None:
        """Called once, before the run."""

    def obey(self, command: str, value: float) -> None:
        """Called when it is given one of its `commands`. The value is 0 if the command takes none."""

    def fail(self, mode: str) -> None:
        """Called when one of its `faults` strikes."""

    def steady_until(self, now: float) -> float:
        """Lets idle time be skipped: return the time up to which it changes only when Lineside calls it.

        That may be `math.inf`. A device that says nothing is given every step.
        """
        return now

    @property
    def now(self) -> float:
        """The simulated time, in seconds."""
        return self._host.site.clock.now

    def has_started(self) -> bool:
        """False while things settle before the run. Until then, take a new state at once and with no delay."""
        return self._host.site.circuit.running

    def after(self, delay: float, action: Callable[[], object]) -> Callable[[], None]:
        """Calls `action` after `delay` seconds of simulated time. Returns a call that cancels it."""
        return self._host.site.clock.after(delay, action).cancel

    def report(self, kind: str, detail: str = "") -> None:
        """Records one of its `events`."""
        self._host.report(kind, detail)

    def warn(self, text: str) -> None:
        """Says beside the verdict that the run has gone outside its model. The text follows its id in a sentence."""
        self._host.warn(text)

    def forbid_overload(self) -> None:
        """Makes its event `overloaded` fail the case, as a rated contact's does. Call it from `build`."""
        self._host.forbids_overload = True

    def add_remarks(self, remarks: Callable[[], Sequence[str]]) -> None:
        """`remarks` is asked, with each result, why the device did not act. Each follows its id in a sentence."""
        self._host.remark_makers.append(remarks)

    def refuse(self, setting: str, problem: str, remedy: str) -> InputError:
        """The error to raise from `build` for a setting that cannot be used. It names the file, line and field."""
        return self._host.settings.refuse(setting, problem, remedy)

    def add_contact(
        self, a: str, b: str, closed: bool = False, *, rating: float | None = None, welds_at: float | None = None
    ) -> Callable[[bool], None]:
        """A contact between two terminals. Returns the call that closes or opens it.

        Switching more than a `rating` fails the case, and more than `welds_at`, or 5 times the rating, welds it shut.
        A device that gives a rating lists `overloaded` and `welded` among its `events`.
        """
        return self._host.add_contact(a, b, closed, rating=rating, welds_at=welds_at).set

    def add_input(
        self, a: str, b: str, resistance: float, on: float, off: float, changed: Callable[[bool], object]
    ) -> None:
        """A resistance between two terminals. `changed` is told as its current rises past `on` and falls past `off`.

        On an alternating supply, that is the root mean square over the last cycle.
        """
        self._host.add_input(a, b, resistance, on=on, off=off, changed=changed)

    def add_resistor(self, a: str, b: str, resistance: float) -> "Resistor":
        """A resistance between two terminals, which can be changed and whose current can be followed."""
        return self._host.add_resistor(a, b, resistance)

    def watch_field(
        self,
        axis: Literal["along", "across", "upright"] | Aim,
        on: float,
        off: float,
        changed: Callable[[bool], object],
        *,
        either_sign: bool = False,
    ) -> "FieldLevel":
        """`changed` is told as the field along that axis rises past `on` and falls past `off`.

        Both levels have signs, unless it is to go by the size of a field of `either_sign`.
        """
        return self._host.watch_field(axis, on=on, off=off, changed=changed, either_sign=either_sign)

    def add_light(self, aim: Aim, *, intensity: float, spread: float, diameter: float) -> Callable[[float], None]:
        """A lamp, which starts dark. Returns the call that sets its light, as a share of `intensity`.

        That is in candelas along its aim, and has halved at the angle `spread`. `diameter` is that of its lens.
        """
        return self._host.add_light(aim, intensity=intensity, spread=spread, diameter=diameter)

    def watch_light(
        self, aim: Aim, changed: Callable[[float], object], *, view: float, diameter: float, faintest: float
    ) -> "Light":
        """`changed` is told the lux on a round cell, from other parts' lamps and the room, whenever that changes.

        It takes in light up to the angle `view` from its aim. Less than `faintest` lux need not be followed.
        """
        return self._host.watch_light(aim, changed, view=view, diameter=diameter, faintest=faintest)

    def watch_reflection(
        self,
        aim: Aim,
        on: float,
        off: float,
        changed: Callable[[bool], object],
        *,
        response: Callable[[float], float],
        reach: float,
        spread: float,
        diameter: float,
        unit: str = "",
    ) -> "Reflection":
        """`changed` is told as the signal from its own reflected light rises past `on` and falls past `off`.

        `response` gives the signal, in `unit`, from a white card at any distance up to `reach`. Its rays leave a
        window of that `diameter`, up to the angle `spread` from its aim.
        """
        return self._host.watch_reflection(
            aim, (off, on), changed, response=response, reach=reach, spread=spread, diameter=diameter, unit=unit
        )

    def watch_touch(self, size: Point, at: Point, colour: str, changed: Callable[[bool], object]) -> None:
        """A box that gives way to whatever meets it, with no strike. `changed` is told whether anything is in it."""
        self._host.watch_touch(size, at, colour, changed)

    def add_box(self, size: Point, at: Point, colour: str) -> None:
        """A solid that is drawn, casts a shadow and can be struck."""
        self._host.add_shape("box", size, at, colour)

    def add_shape(
        self,
        form: Literal["box", "ball", "rod-x", "rod-y", "rod-z"],
        size: Point,
        at: Point,
        colour: str,
        *,
        glow: tuple[str, str] | None = None,
        solid: bool = True,
        opacity: float = 1.0,
    ) -> None:
        """Any shape that fills a box. `glow` is one of its traces, and the colour that it takes as that goes to 1.

        One that is not `solid` is only drawn.
        """
        self._host.add_shape(form, size, at, colour, glow=glow, solid=solid, opacity=opacity)

    def add_trace(self, name: str, unit: str = "", *, status: tuple[str, str] | None = None) -> Callable[[float], None]:
        """A value that is recorded, and starts at 0. Returns the call that sets it.

        With a `status`, pictures label the device with the first word while it is 0, and the second while it is 1.
        """
        return self._host.add_trace(name, unit, status)

    def add_symbol(self, glyph: str, terminals: Sequence[str], *, trace: str | None = None) -> None:
        """Draws two or three terminals in the schematic, lit by a trace, in place of its pieces' own symbols."""
        self._host.add_symbol(glyph, terminals, trace)
