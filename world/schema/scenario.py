"""What a scenario file may hold."""

from typing import Literal

from lineside.world.core.errors import InputError
from lineside.world.core.units import Ratio, Resistance, Time
from lineside.world.schema.document import Items, Node, Table, Text, as_table
from lineside.world.schema.scenery import ScenerySettings
from lineside.world.schema.settings import (
    REQUIRED,
    ById,
    ByName,
    FigureSource,
    Id,
    Many,
    Raw,
    RawTable,
    Settings,
    Words,
    setting,
)
from lineside.world.schema.show import CameraSettings, CaptionSettings, ScopeSettings, SheetSettings, Show

FORMAT = 1
MAX_DURATION = 86_400.0


class Trigger(Settings):
    """A moment in a run: a time or an event, and a delay after it."""

    at: Time | None = setting(None, "A time from the start", ge=0)
    when: Many[Words] = setting([], "An event, such as 'train stopped', or several in order")
    after: Time = setting("0 s", "A delay after the time or event", ge=0)

    def check(self) -> None:
        if self.at is not None and self.when:
            raise self.refuse("at", "has both 'at' and 'when'", "Keep one; 'after' adds a delay.")


class Ending(Trigger):
    """A moment at which a case ends early."""

    def check(self) -> None:
        super().check()
        if self.at is None and not self.when:
            raise self.refuse("", "says neither 'at' nor 'when'", "Add one, such as 'when: train stopped'.")


class Action(Trigger):
    """Steps that someone takes at a time or on an event."""

    do: Many[Words] = setting(REQUIRED, "Steps in order: 'ID COMMAND [VALUE]', 'wait TIME', 'wait EVENT'")
    repeat: bool = setting(False, "Wait for the event again once the steps are done")

    def check(self) -> None:
        super().check()
        if self.repeat and not self.when:
            raise self.refuse("repeat", "repeats with nothing to wait for", "Add 'when: EVENT'.")


class Timing(Settings):
    """The step and the length of a run."""

    step: Time = setting(
        "10 ms", "The physics step; it is divided where curves or stiff springs need it", ge=1e-6, le=0.02
    )
    duration: Time = setting("60 s", "The longest that a case runs", gt=0, le=MAX_DURATION)
    until: Many[Ending] = setting([], "Ends a case early, once any emergency stop is complete")


class BaselineTolerance(Settings):
    """How far a run may be from its stored baseline."""

    times: Time = setting("1 ms", "For each event", ge=0)
    measures: Ratio = setting("0.5 %", "For each measure, as a share of its stored value", ge=0)


class Expectation(Settings):
    """Something that must hold for a case to pass."""

    tag: Literal["safety", "service"] = setting(REQUIRED, "safety: the train stops; service: no needless stop")
    name: str | None = setting(None, "What the verdict calls it")
    event: Words | None = setting(None, "An event that must happen, such as 'train tripped'")
    count: int | None = setting(None, "Exactly how many times the event happens", ge=0)
    never: Words | None = setting(None, "An event that must not happen, nor the state that it begins hold")
    always: Words | None = setting(None, "A state that must hold, such as 'signal danger'")
    conditions: Many[Words] = setting([], "never and always apply only while these states hold", alias="while")
    delay: Time = setting("0 s", "never and always apply only this long after watching, or 'while', begins", ge=0)
    order: Many[Words] = setting([], "Events that must happen in this order")
    since: Words | None = setting(None, "Look only from this time, or this event's first occurrence")
    before: Words | None = setting(None, "Look only up to this time, or this event's next occurrence")
    measure: Words | None = setting(None, "A measure that must lie between min and max")
    min: Words | None = setting(None, "The measure's least value")
    max: Words | None = setting(None, "The measure's greatest value")

    def check(self) -> None:
        if sum(map(bool, (self.event, self.never, self.always, self.order, self.measure))) != 1:
            raise self.refuse("", "must expect one thing", "Give one of event, never, always, order or measure.")
        if (self.conditions or self.delay) and not (self.never or self.always):
            key = "while" if self.conditions else "delay"
            raise self.refuse(key, f"{key} goes with never or always", "Use one of those, or 'since' and 'before'.")
        if bool(self.measure) != bool(self.min or self.max):
            raise self.refuse("measure", "measure goes with min or max", "Give both a measure and a limit.")
        if self.count is not None and not self.event:
            raise self.refuse("count", "count goes with event", "Remove it, or name an event.")
        if self.measure and (self.since or self.before):
            raise self.refuse("measure", "a measure covers the whole run", "Remove 'since' and 'before'.")


class Interval(Settings):
    """A measure of the user's own: the time, or a train's run, between two events."""

    start: Words = setting(REQUIRED, "The first event")
    end: Words = setting(REQUIRED, "The second event; the measure is negative if this one comes first")
    after_start: bool = setting(False, "End on the first such event after the start, not the first in the run")
    run_by: Words | None = setting(None, "Give the distance that this train runs, not the time")


class Wire(Settings):
    """A wire that joins two or more terminals."""

    joins: Many[Words] = setting(REQUIRED, "Terminals, as DEVICE.TERMINAL")
    resistance: Resistance = setting("0 ohm", "From any one end to another", ge=0)

    @classmethod
    def expand(cls, node: Node) -> Table:
        return node if isinstance(node, Table) else Table(node.where, [("joins", node)])

    def check(self) -> None:
        if len(set(self.joins)) < 2:
            raise self.refuse("joins", "leads nowhere", "List two or more terminals, such as [lamp.a, key.b].")


class Parameter(Settings):
    """One of an assembly's own settings."""

    default: Raw = setting(None, "Its value unless one is given; leave out to require one")
    about: str = setting("", "What it means")
    source: FigureSource | None = setting(None, "Where the figure is from")

    @classmethod
    def expand(cls, node: Node) -> Table:
        return Table(node.where, [("default", node)]) if isinstance(node, Text | Items) else as_table(node)


class Repeat(Settings):
    """Parts and wires made once for each whole number in a range. `<$n + 1>` puts a number into a name."""

    counter: Id = setting(REQUIRED, "The name by which its parts use the number")
    first: Many[Words] = setting(REQUIRED, "The first number; of several, the least")
    last: Many[Words] = setting(REQUIRED, "The last number; of several, the least")
    devices: ByName[RawTable] = setting({}, "Its parts")
    wires: ByName[Raw] = setting({}, "Its wiring")
    repeat: Many["Repeat"] = setting([], "Ranges within this one")


class Assembly(Settings):
    """Parts and wiring defined once, and used by name like a single part."""

    about: str = setting("", "What it is")
    settings: ById[Parameter] = setting({}, "Values that its parts use as $name")
    devices: ById[RawTable] = setting({}, "Its parts, placed relative to the assembly")
    wires: ById[Raw] = setting({}, "Its wiring")
    repeat: Many[Repeat] = setting([], "Parts and wiring that it has many of")
    terminals: ById[Words] = setting({}, "Names for inner terminals, to wire it from outside")
    sheet: SheetSettings | None = setting(None, "How its schematic is laid out")


class Variation(Settings):
    """Changed settings, faults, actions and expectations, for one case or for them all."""

    set: ByName[Raw] = setting({}, "Changed settings, as ID.FIELD: VALUE")
    faults: Many[Words] = setting([], "Faults, as ID:MODE or ID:MODE@TIME")
    actions: Many[Action] = setting([], "What people do, and when")
    expect: Many[Expectation] = setting([], "What must hold")


class Case(Variation):
    """A named variation of a scenario, with a run and a verdict of its own."""

    about: str = setting("", "What the case shows")
    captions: Many[CaptionSettings] = setting([], "Narration, besides that for every case")
    cameras: ById[CameraSettings] = setting({}, "Named views, besides or in place of those for every case")
    scopes: Many[ScopeSettings] = setting([], "Plots, in place of those for every case")


class Library(Settings):
    """A file of definitions for scenarios to include."""

    format: int = setting(REQUIRED, "The file format's number: 1")
    include: Many[Words] = setting([], "Shipped libraries by name, or .yaml files beside this one")
    vehicles: ById[RawTable] = setting({}, "Vehicles to build trains from")
    assemblies: ById[Assembly] = setting({}, "Groups of wired parts to use as devices")

    @classmethod
    def expand(cls, node: Node) -> Table:
        # Checked first: a newer file's other keys would only give misleading errors.
        table = as_table(node)
        if "format" not in table:
            raise InputError(table.where, "has no format number", f"Start the file with 'format: {FORMAT}'.")
        if table["format"] != str(FORMAT):
            problem = f"format '{table['format']}' is not one that this release reads"
            raise InputError(table["format"].where, problem, f"Upgrade Lineside, or write 'format: {FORMAT}'.")
        return table


class ScenarioFile(Library, Variation):
    """A Lineside scenario."""

    like: Words | None = setting(None, "A demo, or a file beside this one, for every top-level key left out here")
    title: str = setting("", "One line")
    about: str = setting("", "What the scenario shows")
    simulation: RawTable = setting(Text(""), "The step and the length of a run")
    tracks: ById[RawTable] = setting({}, "Lengths of track")
    trains: ById[RawTable] = setting({}, "Trains")
    devices: ById[RawTable] = setting({}, "Parts and assemblies; see 'lineside parts'")
    wires: ById[Raw] = setting({}, "Each wire joins two or more terminals")
    measures: ByName[Interval] = setting({}, "Measures between two events")
    tolerances: ByName[Words] = setting({}, "How settings vary: '± 5 mm', '± 10 %', 'sigma 2 mm' or '0 t..8 t'")
    report: Many[Words] = setting([], "The measures that the story shows; all of them if left out")
    baseline: BaselineTolerance = setting({}, "How far a run may be from its stored baseline")
    scenery: ById[ScenerySettings] = setting({}, "Tunnels, stations, platforms, buildings, roads and poles to draw")
    show: Show = setting({}, "Cameras, captions, plots and schematic sheets for the viewer")
    cases: ById[Case] = setting({}, "Named variations, each run in turn")
