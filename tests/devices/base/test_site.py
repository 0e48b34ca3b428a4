"""No device knows where a train is, because nothing that a part is given leads to one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

import lineside.demos
from lineside.devices.base.part import Actor, Part
from lineside.physics.engine import Body, Engine
from lineside.physics.sensing.mount_paths import MountPath
from lineside.physics.solids.frames import Frame
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.train import Train
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.scenario.loader import Scenario
from lineside.simulation.driven_train import DrivenTrain
from lineside.simulation.loop import Simulation
from lineside.simulation.site import Site
from lineside.world.results.events import TrainState

KNOW_A_PLACE = (Train, Car, Wheelset, DrivenTrain, Site, Engine, Body, Frame, MountPath, TrainState)
DEMOS = sorted(path.stem for path in Path(lineside.demos.__file__).parent.glob("*.yaml"))


def public_members(thing):
    """What can be had from an object without calling it or using a private name."""
    if isinstance(thing, Mapping):
        yield from (("[key]", key) for key in thing)
        yield from ((f"[{key!r}]", value) for key, value in thing.items())
    elif isinstance(thing, list | tuple | set | frozenset):
        yield from (("[]", item) for item in thing)
    if type(thing).__module__.startswith(("lineside", __name__)):
        computed = [name for name in dir(type(thing)) if isinstance(getattr(type(thing), name, None), property)]
        computed += [name for name in dir(type(thing)) if isinstance(getattr(type(thing), name, None), cached_property)]
        for name in {*getattr(thing, "__dict__", ()), *computed}:
            if not name.startswith(("_", "model_")):
                try:
                    yield f".{name}", getattr(thing, name)
                except AssertionError:
                    # Such as the `train` of a part by the track.
                    continue


def leaks(roots):
    """The ways to anything that knows a train's place."""
    seen, found = {}, []
    waiting = list(roots.items())
    while waiting:
        way, thing = waiting.pop(0)
        if isinstance(thing, str | float | int) or id(thing) in seen:
            continue
        seen[id(thing)] = thing
        if isinstance(thing, KNOW_A_PLACE):
            found.append(way)
        else:
            waiting += [(way + step, member) for step, member in public_members(thing)]
    return found


@pytest.mark.parametrize("demo", DEMOS)
def test_no_train_can_be_reached_from_a_part(demo, monkeypatch):
    given = {}
    monkeypatch.setattr(Actor, "after_build", lambda self, actors: given.update(actors=actors))
    with Simulation(Scenario(demo).plan(), recording=True) as simulation:
        simulation.run(0.03)
        parts = {name: actor for name, actor in simulation.actors.items() if isinstance(actor, Part)}
        assert parts
        assert leaks({**parts, "actors": given["actors"]}) == []


def test_the_search_finds_a_train_behind_lists_and_properties():
    @dataclass
    class Nosy:
        _site: Site

        @property
        def things(self):
            return [{"it": self._site.trains["train"].cars[0]}]

    with Simulation(Scenario("metro-stop").plan()) as simulation:
        assert leaks({"part": Nosy(simulation.site)}) == ["part.things[]['it']"]
