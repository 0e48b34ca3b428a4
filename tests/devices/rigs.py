"""Small scenarios round one part, whose answers can be worked out by hand."""

import math
from itertools import cycle

import pytest

from helpers import NO_RESISTANCE, car, line, run, times, wired

VOLTS = 24
CONTACT = 0.02
"""Ohms, of a closed contact or a short."""
FIRST_AXLE, LAST_AXLE = 1.65, 14.85
"""Metres behind a metro car's front."""
IDEAL_SUPPLY = {"type": "supply", "voltage": f"{VOLTS} V", "resistance": "0 ohm"}
QUICK_COIL = {"inductance": "1 uH", "operate_time": "0.01 ms", "release_time": "0.01 ms"}
"""For a part that is to follow its feed at once."""
ON_TRACK, ON_TRAIN = {"track": "line", "at": "100 m"}, {"train": "train"}
BRANCH = line() | {"branch": {"leaves": "points", "segments": [{"shift": "4 m", "over": "45 m"}]}}


def about(expected, within=1e-4):
    return pytest.approx(expected, abs=within)


def coasting(speed, **settings):
    """A metro car with its front at 50 m, which keeps its speed in m/s until something changes it."""
    return {"train": car(**{"driver": "scripted", "speed": f"{speed} m/s", **NO_RESISTANCE, **settings})}


def script(steps):
    """Actions, from a table of times in seconds and what is done then."""
    return [{"at": f"{time} s", "do": step} for time, step in steps.items()]


def trial(devices, *, fed=None, feeds="part.a part.b", load=25, contacts=(), nets=(), actions=(), **blocks):
    """Runs devices on a straight track, for 0.5 s unless given a `duration`.

    `fed` lists the times at which 24 V is switched on and off in turn, through the resistor `load`, to the two
    terminals that it `feeds`; 0 is on from before the start. Each of the `contacts`, a pair of terminals, gets a lamp
    that `closed` reads.
    """
    devices, nets, actions = dict(devices), list(nets), list(actions)
    if fed:
        plus, minus = feeds.split()
        devices["supply"] = IDEAL_SUPPLY
        devices["key"] = {"type": "switch", "closed": fed[0] == 0}
        # The key's contact makes up the rest of the load.
        devices["load"] = {"type": "resistor", "resistance": f"{load - CONTACT} ohm"}
        nets += ["supply.plus key.com", "key.no load.a", f"load.b {plus}", f"{minus} supply.minus"]
        actions += script({time: step for time, step in zip(fed, cycle(["key close", "key open"])) if time})
    if contacts:
        commons, ends = zip(*(pair.split() for pair in contacts), strict=True)
        devices["battery"] = IDEAL_SUPPLY
        devices |= {_lamp(end): {"type": "lamp"} for end in ends}
        nets += [f"{end} {_lamp(end)}.a" for end in ends]
        nets.append(" ".join(["battery.plus", *dict.fromkeys(commons)]))
        nets.append(" ".join(["battery.minus", *(f"{_lamp(end)}.b" for end in ends)]))
    blocks = {"duration": "0.5 s", "tracks": line(), **blocks}
    return run(devices=devices, wires=wired(*nets), actions=actions, **blocks)


def trial_of(part, **options):
    """A `trial` of one part, with the standing train, the points or the disc that its settings name."""
    devices = {"part": part}
    if "train" in part:
        options["trains"] = coasting(0)
    if "locks" in part:
        devices["points"] = {"type": "points", **ON_TRACK}
        options["tracks"] = BRANCH
    if "pulls" in part:
        devices["disc"] = {"type": "disc", **ON_TRACK}
    return trial(devices, **options)


def _lamp(terminal):
    return "lamp_" + terminal.replace(".", "_")


def closed(result, terminal):
    """When the contact that ends at this terminal began and ceased to conduct, in turn; the run's ends count."""
    lamp = _lamp(terminal)
    edges = sorted(times(result, f"{lamp} lit") + times(result, f"{lamp} dark"))
    if result.measures[f"{lamp}.current"] > 0.05:
        edges.append(result.sim_time)
    return [0, *edges] if len(edges) % 2 else edges


def later(result, name):
    """The times of an event, without the report of how a part starts."""
    return [time for time in times(result, name) if time > 0]


PEDAL = {"type": "pedal", "at": "48.65 m", "rail": "left", "offset": "-21 mm", "height": "-13 mm"}
PEDAL_TRAVEL = 0.028 - 0.013
"""The flange's height, less the pedal's depth."""
PEDAL_SPEED, OVER_CROWN = 0.5, 0.6
"""Of the wheel, in m/s; and when it is over the crown, having started 0.3 m short."""
BOW_AND_FLANGE = (0.6**2 / (8 * 0.025) + 0.025 / 2) + (0.42 + 0.028)
"""The sum of their radii."""


def trodden(devices, **blocks):
    """One wheel rolls slowly over `PEDAL`."""
    return trial(devices, **{"duration": "1.2 s", "trains": coasting(PEDAL_SPEED), **blocks})


def from_crown(travel):
    """The time before or after `OVER_CROWN` at which the pedal is this far down: two circles touch."""
    return math.sqrt(BOW_AND_FLANGE**2 - (BOW_AND_FLANGE - PEDAL_TRAVEL + travel) ** 2) / PEDAL_SPEED
