"""Warns of a case whose time ran out before a train had reached what its expectations are about."""

import math
from collections.abc import Collection, Iterable, Mapping

from lineside.physics.vehicle.train import Train
from lineside.scenario.assemblies import WirePlan
from lineside.world.core.groups import DisjointSets
from lineside.world.core.units import format_quantity
from lineside.world.track.network import Network, Place, route


def with_their_sensors(named: set[str], wires: Iterable[WirePlan], trackside: Collection[str]) -> set[str]:
    """Expectations that name nothing by the track, but only a relay or a lamp, are about what is wired to that."""
    if named.intersection(trackside):
        return named
    circuits = DisjointSets((wire.name, end.rpartition(".")[0]) for wire in wires for end in wire.terminals)
    watched = {circuits.of(name) for name in named}
    return named | {name for name in trackside if circuits.of(name) in watched}


def unfinished_approaches(
    trains: Collection[Train], network: Network, places: Mapping[str, Place], named: Collection[str], now: float
) -> list[str]:
    """`places` holds every device by the track, and `named` the ids that expectations speak of.

    Expectations on a train's own parts name nothing by the track. They are untested if it has reached no device at all.
    """
    found = []
    for train in trains:
        if not train.moving or train.derailed:
            continue
        ahead, reached_any = _devices_to_come(train, network, places, now)
        wanted = {name: distance for name, distance in ahead.items() if name in named}
        if not wanted and named and not reached_any:
            wanted = ahead
        if wanted:
            name = min(wanted, key=wanted.__getitem__)
            short = wanted[name] - train.length
            where = f"was still {format_quantity(short, 'm', 3)} short of" if short > 0 else "had not yet cleared"
            found.append(f"time ran out at {now:.6g} s, while {train.name} {where} {name}. Give the case more time")
    return found


def _devices_to_come(
    train: Train, network: Network, places: Mapping[str, Place], now: float
) -> tuple[dict[str, float], bool]:
    """The distance from its tail to each device that it has yet to go by, and whether it has gone by any."""
    tail = train.end(-1 if train.speed > 0 else 1, now)
    everywhere = sum(track.length for track in network.tracks.values())
    behind = _along_route(tail, min(train.distance, everywhere), places)
    ahead = _along_route(tail.turned(), everywhere, places)
    # On a loop, what it has gone by lies ahead again.
    return {name: distance for name, distance in ahead.items() if name not in behind}, bool(behind)


def _along_route(start: Place, length: float, places: Mapping[str, Place]) -> dict[str, float]:
    found: dict[str, float] = {}
    passed = 0.0
    for leg in route(start, length):
        for name, place in places.items():
            beyond = (place.at - leg.start.at) * leg.start.direction
            if place.track is leg.start.track and 0 <= beyond <= leg.length:
                found[name] = min(passed + beyond, found.get(name, math.inf))
        passed += leg.length
    return found
