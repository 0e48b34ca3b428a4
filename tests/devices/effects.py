"""Declares what a test shows of a part, and holds the test to it.

    @shows("lamp", events=["lit", "dark"])
    def test_a_lamp_is_lit_while_it_is_fed():
        result = trial({"part": {"type": "lamp"}}, fed=[0.1, 0.3])
        assert times(result, "part lit") == about([0.1])
        assert times(result, "part dark") == about([0.3])

The test runs once as written, and then again with each thing that it names spoilt: a fault or command does nothing,
an event is left out, or a measure is wrong. Each time, one of its assertions must fail. `test_declarations.py` checks
that everything which a part declares is named by some test.
"""

from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from typing import NamedTuple
from unittest.mock import patch

import pytest

from lineside.devices.electrical.wire import Wiring
from lineside.devices.registry import PARTS
from lineside.simulation.driven_train import DrivenTrain
from lineside.simulation.loop import Simulation

# Devices that other tests register are no part of Lineside.
ACTORS = {
    actor.kind: actor
    for actor in (*PARTS.values(), DrivenTrain, Wiring)
    if actor.__module__.startswith("lineside.") and not actor.__module__.startswith("lineside.devices.base.")
}
WRONG_BY = 1.25
"""A spoilt measure is this many times its true value."""


class Effect(NamedTuple):
    kind: str
    sort: str
    name: str

    def __str__(self):
        return f"the {self.sort} '{self.name}' of {self.kind}"


def effects_of(kind, faults=(), commands=(), events=(), measures=()):
    names = {"fault": faults, "command": commands, "event": events, "measure": measures}
    return [Effect(kind, sort, name) for sort in names for name in names[sort]]


def shows(kinds, **names):
    """Names the `faults`, `commands`, `events` and `measures` whose effects a test shows.

    Given several kinds of part, the test runs for each and takes the argument `kind`. Names that differ
    between them are given as a dictionary by kind.
    """
    alone = isinstance(kinds, str)
    shown = {}
    for kind in [kinds] if alone else kinds:
        own = {sort: given[kind] if isinstance(given, dict) else given for sort, given in names.items()}
        shown[kind] = effects_of(kind, **own)

    def decorate(test):
        @wraps(test)
        def checked(**arguments):
            kind = kinds if alone else arguments["kind"]
            with _watching(kind):
                test(**arguments)
            for effect in shown[kind]:
                try:
                    with _spoiling(effect):
                        test(**arguments)
                except AssertionError:
                    continue
                pytest.fail(f"{test.__name__} still passes with {effect} spoilt, so it does not show it")

        checked.shown = shown
        return checked if alone else pytest.mark.parametrize("kind", list(kinds))(checked)

    return decorate


@contextmanager
def _editing_results(kind, edit):
    """Passes each run's result through `edit`, once for the id of each part of this kind."""
    original = Simulation.result

    def result(simulation):
        edited = original(simulation)
        for name, actor in simulation.actors.items():
            if actor.kind == kind:
                edited = edit(edited, name)
        return edited

    with patch.object(Simulation, "result", result):
        yield


@contextmanager
def _watching(kind):
    """Fails unless a part of this kind is run, and reports only events that it declares."""
    seen = []

    def watch(result, name):
        seen.append(name)
        undeclared = {event.kind for event in result.events if event.source == name} - {*ACTORS[kind].events, "failed"}
        assert undeclared <= {"passes", "clears"}, f"{kind} reports {undeclared}, which it does not declare"
        return result

    with _editing_results(kind, watch):
        yield
    assert seen, f"the test runs no {kind}"


def _spoiling(effect):
    def without_event(result, name):
        return replace(result, events=[e for e in result.events if (e.source, e.kind) != (name, effect.name)])

    def with_wrong_measure(result, name):
        readings, key = dict(result.readings), f"{name}.{effect.name}"
        if key in readings:
            readings[key] = readings[key]._replace(value=readings[key].value * WRONG_BY)
        return replace(result, readings=readings)

    if effect.sort == "event":
        return _editing_results(effect.kind, without_event)
    if effect.sort == "measure":
        return _editing_results(effect.kind, with_wrong_measure)
    return _ignoring(effect, "fail" if effect.sort == "fault" else "obey")


def _ignoring(effect, hook):
    original = getattr(ACTORS[effect.kind], hook)

    def ignore(actor, name, *value):
        if (actor.kind, name) != (effect.kind, effect.name):
            original(actor, name, *value)

    return patch.object(ACTORS[effect.kind], hook, ignore)
