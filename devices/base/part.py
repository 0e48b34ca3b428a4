"""The base of every device."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from lineside.devices.base.site import Fitting, PartSite
from lineside.physics.carrier import Carrier
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.units import Dimension
from lineside.world.results.appearance import Appearance, Envelope, Glyph, Shape, Status, Symbol, cues, mirrored
from lineside.world.results.events import Measure, Reading
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.schema.document import Text
from lineside.world.schema.settings import Settings
from lineside.world.track.network import Place

S = TypeVar("S", bound=Settings)
_Other = TypeVar("_Other", bound="Actor")

StateEvents = tuple[tuple[str, ...], ...]


class Command(NamedTuple):
    """Something that an action can tell a device or a driver to do, and the kind of value that goes with it."""

    about: str
    takes: Dimension | None = None
    default: float | None = None


class Actor:
    """Anything with an id that actions, faults and expectations can name: a part, a wire or a train.

    Its hooks stand below in the order that they are called, after a part's `build`. Each stage is done for every
    actor before the next begins, by `simulation.lifecycle`.
    """

    kind: ClassVar[str]
    events: ClassVar[tuple[str, ...]] = ()
    state_events: ClassVar[StateEvents] = ()
    """The events that begin a lasting state, in groups whose members end each other. The first of a group holds at
    rest, unless it is alone."""
    commands: ClassVar[Mapping[str, Command]] = {}
    faults: ClassVar[Mapping[str, str]] = {}
    measures: ClassVar[Mapping[str, Measure]] = {}
    event_driven: ClassVar[bool] = False
    """True promises that it changes only when a timer, its circuit, its mechanism or a sensor that sweeps the whole
    of a step tells it to. It then needs no `steady_until`."""

    def __init__(self, name: str, site: PartSite) -> None:
        self.name = name
        self.site = site
        # Damage lasts, whatever the part.
        site.states.declare(name, [("welded",), *self.state_events, ("failed",)])
        for group in self.state_events:
            if len(group) > 1:
                site.states.enter(name, group[0], BEFORE_THE_RUN)

    def after_build(self, actors: Mapping[str, "Actor"]) -> None:
        """Finds the parts that it touches or is linked to. It may still add to circuits and linkages.

        Faults that are there from the start strike between this hook and the next.
        """

    def after_wiring(self) -> None:
        """Listens to its circuit or mechanism, now that those are joined up and can take no more elements."""

    def while_settling(self) -> bool:
        """Takes the state that its surroundings give it before time zero. Returns True if that changed a circuit.

        It is called again and again, until nothing changes.
        """
        return False

    def initial_states(self) -> list[str]:
        """Returns any states that it has settled in without calling `report`, as a contact does."""
        return []

    def sensors(self) -> list[Sensor]:
        """Returns the calls by which it senses trains. Each is made after any step in which it could notice one."""
        return []

    def at_start(self) -> None:
        """Acts at time zero, once the circuits have settled. From here on, what it reports is recorded."""

    def steady_until(self, now: float) -> float:
        """Returns the time up to which it is sure to stay as it is, unless a timer or its circuit changes it.

        Steps up to then may be taken as one. An actor that says nothing is given every step.
        """
        return math.inf if self.event_driven else now

    def obey(self, command: str, value: float) -> None:
        """Carries out one of its `commands` during the run. The value is in SI, or 0 if the command takes none."""
        raise NotImplementedError

    def fail(self, mode: str) -> None:
        """Breaks in one of its `fault_modes`, before the run or during it, and stays broken."""
        raise NotImplementedError

    def readings(self) -> dict[str, Reading]:
        """Returns its `measures` as they now stand, leaving out any that the run has not given."""
        return {}

    def remarks(self) -> list[str]:
        """Says why it did not act, where it can tell. Each remark follows its id in a sentence."""
        return []

    def warnings(self) -> list[str]:
        """Says where the run went outside what its model can compute. Each warning follows its id in a sentence."""
        return []

    def uncertainties(self) -> dict[str, float]:
        """For each measure that the step leaves out by more than 1 %, how far out it may be, in its SI unit."""
        return {}

    def doubt_about(self, state: str, time: float) -> str | None:
        """Says why it cannot be told whether it was in a state at a time. That is so only of some users' devices."""
        return None

    def fault_modes(self) -> Mapping[str, str]:
        """Returns its `faults`, and any more that depend on its settings, each with its meaning."""
        return self.faults

    def appearance(self) -> Appearance:
        """Returns what the viewer needs to draw it."""
        return Appearance()

    def envelope(self) -> Envelope | None:
        """Samples the field round a magnet for the viewer. It is slow, so it is asked for only when recording."""
        return None

    def neighbour(self, name: Text, kind: type[_Other], actors: Mapping[str, "Actor"]) -> _Other:
        """Finds the part that a setting names. Inside an assembly, the others there go by their short names."""
        candidates = {key: actor for key, actor in actors.items() if isinstance(actor, kind)}
        assembly = self.name.rpartition(".")[0]
        found = candidates.get(f"{assembly}.{name}") or candidates.get(name)
        if found is None:
            raise InputError(name.where, f"there is no {kind.kind} '{name}'", suggest(name, candidates))
        return found

    def report(self, kind: str, detail: str = "") -> None:
        """Records one of its `events`. States reached while the circuits settle are how the run starts, not events."""
        if self.site.circuit.running:
            self.site.report(self.name, kind, detail)
        else:
            self.site.states.enter(self.name, kind, BEFORE_THE_RUN)

    def reading(self, name: str, value: float, needs: float | None = None) -> dict[str, Reading]:
        """Returns one of its `measures` as an entry for `readings`. `needs` is the value at which it acts."""
        return {name: Reading(float(value), self.measures[name].unit, needs)}


class Part(Actor, Generic[S]):
    """A device. Its class docstring is its entry in `lineside parts`."""

    settings_model: ClassVar[type[Settings]] = Settings
    mounted: ClassVar[Literal["anywhere", "track", "train"] | None] = None
    """Where it has to be; None if it works without being anywhere."""
    terminals: ClassVar[tuple[str, ...]] = ()
    stands_aside: ClassVar[bool] = False
    """True if it works the same wherever it stands across the track. It then stands upright on the ground, and with no
    offset or height it is a marker."""
    keeps_clearance: ClassVar[bool] = False
    """True if its `measures` include `clearance`, its own least distance to what passes."""

    def __init__(self, name: str, site: PartSite, settings: S, fitting: Fitting | None) -> None:
        super().__init__(name, site)
        self.settings = settings
        self.fitting = fitting
        self.build()

    @classmethod
    def terminal_names(cls, settings: Any) -> tuple[str, ...]:
        """Returns its `terminals`, and any more that depend on its settings."""
        return cls.terminals

    def build(self) -> None:
        """Adds the part's branches, bodies and fields to the site."""

    def appearance(self) -> Appearance:
        """Gathers `shapes`, `symbols` and `status`. Override it to add levels or pointers."""
        return Appearance(self.drawn_shapes(), self.symbols(), self.status())

    def shapes(self) -> list[Shape]:
        """Returns its one geometry, in its own axes: what is drawn, what shades beams and what can be struck.

        Only a mounted part is asked, and not before every part's `after_build`.
        """
        return []

    def struck(self, other: str) -> bool:
        """Hears that it has met something that it is not meant to touch. Returns True if it reports that itself."""
        return False

    def cuts_beams_within(self) -> float:
        """Returns the distance from its mounting, in m, within which it is there to cut beams; zero if it is not."""
        return 0.0

    @cached_property
    def _shapes(self) -> list[Shape]:
        if not self.fitting:
            return []
        unplaced = self.stands_aside and not self.fitting.positioned
        return cues(self.shapes()) if unplaced else self.shapes()

    @property
    def is_marker(self) -> bool:
        """Whether it is drawn but cannot be struck, because it has only been given a distance along the track."""
        return bool(self.stands_aside and self._shapes and self.fitting and not self.fitting.positioned)

    def drawn_shapes(self) -> list[Shape]:
        """Returns its `shapes` without any invisible solid."""
        return [shape for shape in self._shapes if shape.opacity or not shape.solid]

    def away_from_track(self, shapes: list[Shape]) -> list[Shape]:
        """Returns shapes that reach out to its left, mirrored if the track is on that side."""
        assert self.fitting
        return mirrored(shapes) if self.fitting.offset * self.place.direction < 0 else shapes

    def placed_shapes(self) -> list[Shape]:
        """Returns its `shapes`, from which its solids are made. Those of a marker are all cues."""
        return self._shapes

    def symbols(self) -> list[Symbol]:
        """Returns what is drawn of it in a circuit diagram."""
        return []

    def status(self) -> Status | None:
        """Returns the trace and the words by which the viewer shows its state, if it has one."""
        return None

    @property
    def mount(self) -> Mount:
        """Its pose, in the world or on its car."""
        assert self.fitting, "only for parts that declare `mounted`"
        return self.fitting.mount

    @property
    def place(self) -> Place:
        """Its position on the track, and the way that it faces."""
        assert self.fitting and self.fitting.place, "only for parts mounted on a track"  # noqa: PT018
        return self.fitting.place

    @property
    def train(self) -> Carrier:
        """The brakes, cabs and wheels of the train that carries it."""
        assert self.fitting and self.fitting.train, "only for parts mounted on a train"  # noqa: PT018
        return self.fitting.train

    def node(self, terminal: str) -> str:
        """Returns the full name of one of its terminals or traces, such as `lamp.a`."""
        return f"{self.name}.{terminal}"

    def contact(self, name: str, a: str, b: str, closed: bool = False, **options: Any) -> Contact:
        """Adds a contact between two of its terminals. With an empty name, it goes by the part's own."""
        full_name = f"{self.name}.{name}" if name else self.name
        return Contact(self.site.circuit, full_name, self.node(a), self.node(b), closed, **options)


class WiredPart(Part[S]):
    """A part whose main branch can fail open or short."""

    terminals: ClassVar[tuple[str, ...]] = ("a", "b")
    faults: ClassVar[Mapping[str, str]] = {"open": "It conducts nothing", "short": "Its terminals are bridged"}

    glyph: ClassVar[Glyph] = "box"

    def symbols(self) -> list[Symbol]:
        status = self.status()
        return [
            Symbol(self.name, self.glyph, pins=[self.branch.a, self.branch.b], states=[status.trace] if status else [])
        ]

    def wire(self, branch: Branch) -> None:
        """Makes this the main branch."""
        self.branch = branch
        self._bridge = self.site.circuit.add(
            Branch(f"{self.name}:short", branch.a, branch.b, CONTACT_RESISTANCE, closed=False)
        )

    def fail(self, mode: str) -> None:
        if mode == "open":
            self.site.circuit.cut(self.branch)
        else:
            self.site.circuit.switch(self._bridge, True)

    @property
    def current(self) -> float:
        """Amperes in the main branch, positive from a to b: at this instant, or on AC over the last cycle."""
        return self.site.circuit.island(self.branch).current(self.branch)


class MeteredPart(WiredPart[S]):
    """A wired part that reports its current."""

    measures: ClassVar[Mapping[str, Measure]] = {
        "current": Measure("A", "From a to b, as the run ends; on AC the mean, or if it flows both ways the RMS")
    }

    def readings(self) -> dict[str, Reading]:
        return self.reading("current", self.current)
