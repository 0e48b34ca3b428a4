"""The base of every device."""

from collections.abc import Mapping
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from lineside.devices.base.site import Fitting, Site
from lineside.physics.engine import Box
from lineside.physics.sensing.clearance import Solid
from lineside.physics.sensing.mounts import Mount
from lineside.physics.vehicle.train import Train
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.units import Dimension
from lineside.world.results.appearance import Appearance, Envelope, Glyph, Shape, Status, Symbol
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.document import Text
from lineside.world.schema.settings import Settings
from lineside.world.track.network import Place

S = TypeVar("S", bound=Settings)
_Other = TypeVar("_Other", bound="Actor")


class Command(NamedTuple):
    """Something that an action can tell a device or a driver to do."""

    about: str
    takes: Dimension | None = None
    default: float | None = None


class Actor:
    """Anything with an id that actions, faults and expectations can name."""

    kind: ClassVar[str]
    events: ClassVar[tuple[str, ...]] = ()
    commands: ClassVar[Mapping[str, Command]] = {}
    faults: ClassVar[Mapping[str, str]] = {}
    measures: ClassVar[Mapping[str, Measure]] = {}

    def __init__(self, name: str, site: Site) -> None:
        self.name = name
        self.site = site

    def attach(self, actors: Mapping[str, "Actor"]) -> None:
        """Called once everything is built, to find the parts that it touches or is linked to."""

    def neighbour(self, name: Text, kind: type[_Other], actors: Mapping[str, "Actor"]) -> _Other:
        """The part that a setting names. Inside an assembly, the others there go by their short names."""
        fitting = {key: actor for key, actor in actors.items() if isinstance(actor, kind)}
        found = fitting.get(f"{self.name.rpartition('.')[0]}.{name}") or fitting.get(name)
        if found is None:
            raise InputError(name.where, f"there is no {kind.kind} '{name}'", suggest(name, fitting))
        return found

    def connect(self) -> None:
        """Called once the circuits are joined up."""

    def settle(self) -> bool:
        """Takes the state that its surroundings give it at time zero. True if that changed a circuit."""
        return False

    def start(self) -> None:
        """Called at time zero, once the circuits have settled."""

    def obey(self, command: str, value: float) -> None:
        raise NotImplementedError

    def fault_modes(self) -> Mapping[str, str]:
        return self.faults

    def fail(self, mode: str) -> None:
        raise NotImplementedError

    def readings(self) -> dict[str, Reading]:
        return {}

    def remarks(self) -> list[str]:
        """Why it did not act, where it can tell."""
        return []

    def appearance(self) -> Appearance:
        """How the viewer draws it."""
        return Appearance()

    def envelope(self) -> Envelope | None:
        """For a source of field: the part of its look that is worth working out only for a recording."""
        return None

    def report(self, kind: str, detail: str = "") -> None:
        """States reached while the circuits settle are how the run starts, not events."""
        if self.site.circuit.running:
            self.site.report(self.name, kind, detail)

    def reading(self, name: str, value: float, needs: float | None = None) -> dict[str, Reading]:
        return {name: Reading(float(value), self.measures[name].unit, needs)}


class Part(Actor, Generic[S]):
    """A device. Its class docstring is its entry in `lineside parts`."""

    settings_model: ClassVar[type[Settings]] = Settings
    mounted: ClassVar[Literal["anywhere", "track", "train"] | None] = None
    """Where it has to be; None if it works without being anywhere."""
    terminals: ClassVar[tuple[str, ...]] = ()

    def __init__(self, name: str, site: Site, settings: S, fitting: Fitting | None) -> None:
        super().__init__(name, site)
        self.settings = settings
        self.fitting = fitting
        self.build()

    @classmethod
    def terminal_names(cls, settings: Any) -> tuple[str, ...]:
        return cls.terminals

    def build(self) -> None:
        """Adds the part's branches, bodies and fields to the site."""

    def appearance(self) -> Appearance:
        return Appearance(self.shapes() if self.fitting else [], self.symbols(), self.status())

    def boxes(self) -> list[Box]:
        """What of it a train could strike, in its own axes."""
        return []

    def solids(self) -> list[Solid]:
        fitting = self.fitting
        assert fitting
        lowering = fitting.mount.car.vehicle.lowering if fitting.mount.car else 0.0
        aside = float(fitting.mount.pose.position[1]) if fitting.train else fitting.offset
        section = aside, fitting.height - lowering
        return [Solid.of(self.name, box, fitting.mount, fitting.square, section) for box in self.boxes()]

    def shapes(self) -> list[Shape]:
        return []

    def symbols(self) -> list[Symbol]:
        return []

    def status(self) -> Status | None:
        return None

    @property
    def mount(self) -> Mount:
        assert self.fitting, "only for parts that declare `mounted`"
        return self.fitting.mount

    @property
    def place(self) -> Place:
        assert self.fitting and self.fitting.place, "only for parts mounted on a track"  # noqa: PT018
        return self.fitting.place

    @property
    def train(self) -> Train:
        assert self.fitting and self.fitting.train, "only for parts mounted on a train"  # noqa: PT018
        return self.fitting.train

    def node(self, terminal: str) -> str:
        return f"{self.name}.{terminal}"

    def contact(self, name: str, a: str, b: str, closed: bool = False, **options: Any) -> Contact:
        """A contact between two of its terminals. With no name, it goes by the part's own."""
        full_name = f"{self.name}.{name}" if name else self.name
        return Contact(self.site.circuit, full_name, self.node(a), self.node(b), closed, **options)


class WiredPart(Part[S]):
    """A part whose main branch can fail open or short."""

    terminals: ClassVar[tuple[str, ...]] = ("a", "b")
    faults: ClassVar[Mapping[str, str]] = {"open": "It conducts nothing", "short": "Its terminals are bridged"}

    glyph: ClassVar[Glyph] = "box"

    def symbols(self) -> list[Symbol]:
        status = self.status()
        return [Symbol(self.name, self.glyph, [self.branch.a, self.branch.b], [status.trace] if status else [])]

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
        return self.site.circuit.island(self.branch).current(self.branch)


class MeteredPart(WiredPart[S]):
    """A wired part that reports its current."""

    measures: ClassVar[Mapping[str, Measure]] = {"current": Measure("A", "From a to b, as the run ends")}

    def readings(self) -> dict[str, Reading]:
        return self.reading("current", self.current)
