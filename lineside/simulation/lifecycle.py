"""Takes every actor of a built case through its hooks, stage by stage, up to time zero."""

from collections.abc import Iterable, Mapping

from lineside.devices.base.part import Actor
from lineside.physics.sensing.sensors import Sensor
from lineside.simulation.clearances import clearance_watches
from lineside.simulation.driven_train import DrivenTrain
from lineside.simulation.site import Site
from lineside.world.results.states import BEFORE_THE_RUN

_SETTLING_ROUNDS = 50
"""A buzzer never settles; it starts from wherever this leaves it."""


def introduce(actors: Mapping[str, Actor]) -> None:
    """Lets each actor find those that it touches or is linked to. No train is among them."""
    devices = {name: actor for name, actor in actors.items() if not isinstance(actor, DrivenTrain)}
    for actor in actors.values():
        actor.after_build(devices)


def wire_up(site: Site, actors: Mapping[str, Actor]) -> None:
    """Joins the elements into circuits, and the moving parts into mechanisms."""
    site.circuit.connect()
    site.linkage.connect()
    for actor in actors.values():
        actor.after_wiring()


def settle(site: Site, actors: Mapping[str, Actor]) -> None:
    """Finds the state of everything as if it had been switched on long ago."""
    for _ in range(_SETTLING_ROUNDS):
        for mechanism in site.linkage.mechanisms:
            mechanism.settle()
        changes = [site.circuit.settle(), *(actor.while_settling() for actor in actors.values())]
        if not any(changes):
            break
    for actor in actors.values():
        for state in actor.initial_states():
            site.states.enter(actor.name, state, BEFORE_THE_RUN)


def start(site: Site, actors: Mapping[str, Actor], collisions: Iterable[Sensor], detectors: Iterable[Sensor]) -> None:
    """Registers every sensor, the scenario's own `detectors` included, and sets the clock going."""
    physical = [*collisions, *(sensor for actor in actors.values() for sensor in actor.sensors())]
    site.sensors.register([*physical, *clearance_watches(site, actors.values()), *detectors], physical=len(physical))
    site.circuit.start()
    for actor in actors.values():
        actor.at_start()
    site.clock.run_until(0.0)
