"""Resolves what actions and expectations name: ids, events, commands, faults and measures."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from lineside.devices.base.part import Actor
from lineside.physics.sensing.occupancy import OccupancyDetector
from lineside.physics.sensing.passing import PassingDetector
from lineside.physics.sensing.sensors import Sensor
from lineside.simulation.builder import fit
from lineside.simulation.site import Site
from lineside.world.core.errors import InputError, suggest
from lineside.world.core.spelling.numerals import plain
from lineside.world.core.units import TIME, Dimension
from lineside.world.results.events import EventPattern
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.schema.document import Text
from lineside.world.schema.placement import Placement
from lineside.world.track.network import Place

_PASSING_EVENTS = ("passes", "clears")


class Fault(NamedTuple):
    """A fault that a scenario asks for: the call that makes it strike, and when."""

    strike: Callable[[], None]
    time: float | None
    """None for a fault that was there before the run began."""


def amount(text: str, dimension: Dimension, source: Text) -> float:
    """Reads a quantity in SI, and refuses a negative one. An error points at `source`."""
    if (value := dimension.read(text, source.where)) < 0:
        raise InputError(source.where, f"'{text}' is negative", "Make it zero or more.")
    return value


class Resolver:
    """Turns the names in a scenario's text into actors, event patterns and calls, or says what is wrong with them."""

    def __init__(self, site: Site, actors: Mapping[str, Actor], placements: Mapping[str, Placement]) -> None:
        self._site = site
        self._actors = actors
        self._placements = placements
        self.detectors: dict[tuple[str, str], Sensor] = {}
        """By train and place, for each `passes`, `clears` or `between` that has been named."""

    def actor(self, name: str, source: Text) -> Actor:
        """Returns the actor with this id. An error points at `source`."""
        if name not in self._actors:
            inside = [other for other in self._actors if other.startswith(f"{name}.")]
            problem = f"'{name}' is an assembly, not one part" if inside else f"nothing has the id '{name}'"
            raise InputError(source.where, problem, suggest("" if inside else name, inside or self._actors))
        return self._actors[name]

    def pattern(self, text: Text) -> EventPattern:
        """`ID KIND`, or `TRAIN passes|clears DEVICE` for its leading or trailing end."""
        words = text.split()
        names_a_device = len(words) > 1 and words[1] in _PASSING_EVENTS
        if len(words) != (3 if names_a_device else 2):
            raise InputError(text.where, f"'{text}' is not an event", "Write 'train stopped' or 'train passes signal'.")
        actor = self.actor(words[0], text)
        kind = words[1]
        kinds = list(actor.events)
        if actor.name in self._site.trains:
            kinds += _PASSING_EVENTS
        kinds.append("failed")
        if kind not in kinds:
            raise InputError(text.where, f"'{actor.name}' has no event '{kind}'", suggest(kind, kinds))
        if kind in _PASSING_EVENTS:
            self._add_detector(actor.name, words[2], text)
        return EventPattern(*words)

    def event_or_state(self, text: Text) -> EventPattern:
        """An event, or `TRAIN between DEVICE and DEVICE`, which is a state that no event marks."""
        words = text.split()
        if words[1:2] != ["between"]:
            return self.pattern(text)
        if len(words) != 5 or words[3] != "and":
            raise InputError(text.where, f"'{text}' is not a state", "Write 'train between signal_1 and signal_2'.")
        pattern = EventPattern(self.train(Text(words[0], text.where)), "between", " ".join(words[2:]))
        if (pattern.source, pattern.state) not in self.detectors:
            self._add_occupancy(pattern, self._place(words[2], text), self._place(words[4], text), text)
        return pattern

    def state(self, text: Text) -> EventPattern:
        """As `event_or_state`, but refuses an event that begins no lasting state."""
        pattern = self.event_or_state(text)
        states = self._site.states
        if not states.is_state(pattern.source, pattern.state):
            choices = [kind for kind in self._actors[pattern.source].events if states.is_state(pattern.source, kind)]
            if pattern.source in self._site.trains:
                choices.append("between A and B")
            remedy = f"Its states are: {', '.join(choices)}." if choices else "Name a part that has states."
            raise InputError(text.where, f"'{text}' is an instant, not a state that lasts", remedy)
        return pattern

    def trackside_places(self) -> dict[str, Place]:
        """Returns where each device and assembly by the track stands."""
        located = {name: at for name, at in self._placements.items() if at.located and not at.train}
        return {name: place for name, at in located.items() if (place := fit(at, self._site).place)}

    def time_or_event(self, text: Text) -> float | EventPattern:
        """Reads a time in seconds if the text starts like a number that is no id, and otherwise an event."""
        timed = re.match(r"[-+\d.,]", plain(text)) and text.split()[0] not in self._actors
        return amount(text, TIME, text) if timed else self.pattern(text)

    def _place(self, device: str, source: Text) -> Place:
        placement = self._placements.get(device)
        place = fit(placement, self._site).place if placement and placement.located else None
        if place is None:
            remedy = suggest(device, self.trackside_places())
            raise InputError(source.where, f"there is no '{device}' on the track", remedy)
        return place

    def _add_occupancy(self, pattern: EventPattern, first: Place, second: Place, source: Text) -> None:
        if first.track is not second.track:
            raise InputError(source.where, f"'{pattern.detail}' are on different tracks", "Name two on one track.")
        train, state, states = pattern.source, pattern.state, self._site.states

        def changed(occupied: bool, time: float) -> None:
            if occupied:
                states.enter(train, state, time)
            else:
                states.leave(train, state, time)

        states.declare(train, [(state,)])
        detector = OccupancyDetector(self._site.trains[train], first, second, changed)
        changed(detector.occupied, BEFORE_THE_RUN)
        self.detectors[train, state] = detector

    def _add_detector(self, train: str, device: str, source: Text) -> None:
        place = self._place(device, source)
        if (train, device) not in self.detectors:

            def passed(time: float, leading: bool) -> None:
                kind = "passes" if leading else "clears"
                self._site.clock.at(time, partial(self._site.report, train, kind, device))

            self.detectors[train, device] = PassingDetector(self._site.trains[train], place, passed)

    def command(self, text: Text) -> Callable[[], None]:
        """`ID COMMAND [VALUE]`; every id takes `fail MODE`."""
        name, verb, value = [*text.split(maxsplit=2), "", "", ""][:3]
        actor = self.actor(name, text)
        if verb == "fail":
            return self._strike(actor, value, text)
        if verb not in actor.commands:
            raise InputError(text.where, f"'{name}' has no command '{verb}'", suggest(verb, [*actor.commands, "fail"]))
        command = actor.commands[verb]
        if command.takes and (value or command.default is None):
            return partial(actor.obey, verb, amount(value, command.takes, text))
        if value:
            raise InputError(text.where, f"'{verb}' takes no value", f"Write '{name} {verb}'.")
        return partial(actor.obey, verb, command.default or 0.0)

    def fault(self, text: Text) -> Fault:
        """`ID:MODE` or `ID:MODE@TIME`."""
        failure, timed, time = text.partition("@")
        name, _, mode = failure.partition(":")
        strike = self._strike(self.actor(name.strip(), text), mode.strip(), text)
        return Fault(strike, amount(time, TIME, text) if timed else None)

    def _strike(self, actor: Actor, mode: str, source: Text) -> Callable[[], None]:
        modes = actor.fault_modes()
        if mode not in modes:
            # A train lists its springs only once it is on coned wheels, which naming one brings about.
            choices = modes or actor.faults
            remedy = suggest(mode, choices) if choices else "It has none: change a setting instead."
            raise InputError(source.where, f"'{actor.name}' has no fault mode '{mode}'", remedy)

        def strike() -> None:
            self._site.report(actor.name, "failed", mode)
            actor.fail(mode)

        return strike

    def measure_units(self) -> dict[str, str]:
        """Returns the SI unit of every actor's measures, by `ID.MEASURE`."""
        return {
            f"{name}.{key}": measure.unit
            for name, actor in self._actors.items()
            for key, measure in actor.measures.items()
        }

    def train(self, name: Text) -> str:
        """Returns the name, having checked that a train has it."""
        if name not in self._site.trains:
            raise InputError(name.where, f"there is no train '{name}'", suggest(name, self._site.trains))
        return str(name)
