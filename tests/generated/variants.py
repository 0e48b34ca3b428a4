"""Runs a generated scenario in every way that must not matter, and says where the runs disagree."""

import math
import random
from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from generated.drafts import View, seconds
from generated.scenarios import generate

import lineside
from lineside.physics.mechanisms.side_view import SideView
from lineside.physics.solids.frames import Moved
from lineside.scenario.loader import Scenario
from lineside.studies.trials import ANY_FAILURE, run_case
from lineside.world.core.clock import Clock

STEP = View().step
_WRECKS = ("collision", "derailed")
_LINKED = ("pedal", "hanging-contact", "disc")
_RIDE = ".min_rise", ".max_rise", ".min_sway", ".max_sway"


class Tolerance(NamedTuple):
    """How far two runs may differ. A measure may be out by its share, and also by what it changes in `time`."""

    time: float
    place: float
    """Metres at full size. An event may also be out by the time that the train takes over this."""
    share: float


SAME_STEPS = Tolerance(time=1e-7, place=0.0, share=1e-6)
"""Recording, and stepping through the API, take the same steps. Only rounding may differ."""
NOTHING_MOVES = Tolerance(time=1e-4, place=0.0, share=1e-3)
"""Circuits and timers do not depend on the step. A beam's bisection and a coil's field are resolved to this."""
BODIES_MOVE = Tolerance(time=STEP, place=0.002, share=0.01)
"""A derailment, a strike, a train's waking and the end of a case are each noticed as a step ends. The place and the
share are those to which docs/methods.md holds sensing and motion against closed forms."""

_NUDGE_SIZES = {"ending": STEP, "later": STEP / 2, "along": 1e-3, "up": 1e-4}
NUDGES = [View(**{name: sign * size}) for name, size in _NUDGE_SIZES.items() for sign in (1, -1)]
"""None is larger than `BODIES_MOVE` allows, so a result that one of them overturns is on a knife edge."""

TRACED_STATES = {
    "beam": {"blocked": "blocked"},
    "bimetal": {"made": "make.closed", "restored": "break.closed"},
    "button": {"pressed": "no.closed"},
    "fed-rail": {"occupied": "occupied"},
    "hall-sensor": {"on": "on"},
    "hanging-contact": {"closed": "closed"},
    "horn": {"sounding": "up"},
    "impulse-relay": {"set": "set"},
    "lamp": {"lit": "lit"},
    "latch": {"latched": "holding"},
    "limit-switch": {"closed": "closed"},
    "pedal": {"pressed": "pressed"},
    "photoresistor": {"lit": "lit"},
    "polarised-receiver": {"closed": "closed"},
    "points": {"normal": "not reversed"},
    "points-lock": {"unlocked": "up"},
    "puller": {"pulling": "up"},
    "rail-section": {"occupied": "closed"},
    "reed": {"closed": "closed"},
    "reflective-sensor": {"on": "on"},
    "relay": {"picked-up": "up"},
    "selenium-cell": {"lit": "lit"},
    "signal": {"clear": "up"},
    "signal-head": {"clear": "clear"},
    "spotlight": {"lit": "lit"},
    "switch": {"closed": "no.closed"},
    "timed-relay": {"picked-up": "up"},
    "traction-control": {"live": "up"},
    "tripcock": {"vented": "venting"},
}
"""By kind of part, each state with the trace that is above nought exactly while it holds."""
STATES_TRACED_OTHERWISE = ("brake-valve", "disc", "knife", "trip-arm")
"""A valve's depends on a setting, a disc's on its angle, and a knife's or an arm's on the way that it is going."""


def plan(seed, view):
    return Scenario(generate(seed, view)).plan()


def run_plain(seed, view):
    return run_case(plan(seed, view), shortcuts=False)


def run_the_long_way(as_drawn):
    """The plain run, with Bullet in every step of a blow, a timer for each of a linkage's, and no leeway."""
    with (
        patch.object(SideView, "clear_for", lambda *_: 0.0),
        patch.object(SideView, "rides_for", lambda *_: 0.0),
        patch.object(Clock, "pass_to", lambda *_: False),
        patch.object(Moved, "gearing", lambda *_: math.inf),
    ):
        return run_case(as_drawn, shortcuts=False)


def run_plain_to(seed, end):
    """The plain run, ended at this time whenever its `until` comes."""
    document = generate(seed)
    timing = document["simulation"]
    timing["duration"] = seconds(end)
    timing["until"]["after"] = seconds(end + 1)
    return run_case(Scenario(document).plan(), shortcuts=False)


class Findings(NamedTuple):
    faults: list[str]
    knife_edges: list[str]


def examine(seed):
    """Compares every variant of one scenario with its plain run."""
    document = generate(seed)
    as_drawn = Scenario(document).plan()
    plain = run_case(as_drawn, shortcuts=False)
    moves = document["trains"] or any(device["type"] == "disc" for device in document["devices"].values())
    loose = BODIES_MOVE if moves or "until" in document["simulation"] else NOTHING_MOVES
    scale = 1 if document["tracks"]["line"]["gauge"] == "standard" else 87

    public = lineside.Scenario(document)
    with public.start(traces=True) as recorded:
        recorded.run()
        faults = _states_against_traces(recorded, document)
    with public.start(traces=False) as stepped:
        while not stepped.finished:
            stepped.step()
    for name, simulation in (("recorded", recorded), ("stepped", stepped)):
        found = differences(plain, simulation.result(), SAME_STEPS, scale)
        faults += [f"{name}: {key} {how}" for key, how in found.items()]

    # Naming a part's rise or sway takes away some of the shortcuts, so both ways are tried.
    of_parts = [name for name in plain.readings if name.endswith(_RIDE)] if seed % 2 else []
    view = elsewhere(seed, document)
    moved = run_plain(seed, view)
    variants = {
        "shortcuts": run_case(as_drawn, shortcuts=True, wanted=of_parts),
        "half step": run_plain(seed, View(step=STEP / 2)),
        "mirrored and moved": _with_sway_mirrored(moved) if view.mirrored else moved,
    }
    if document["trains"] and not of_parts:
        variants["fast"] = run_case(as_drawn, shortcuts=True, accelerating=True)
    if any(device["type"] in _LINKED for device in document["devices"].values()):
        variants["the long way"] = run_the_long_way(as_drawn)
    hasty = run_case(as_drawn, shortcuts=True, gives_up_on=ANY_FAILURE)
    if hasty.passed != variants["shortcuts"].passed or not _failed(hasty) <= _failed(variants["shortcuts"]):
        faults.append(f"giving up: {_failed(hasty)} fail, not {_failed(variants['shortcuts'])}")

    doubts = {name: differences(plain, result, loose, scale) for name, result in variants.items()}
    # A study leaves out the measures of a train's ride unless it is asked for them.
    for name in plain.readings.keys() - variants["shortcuts"].readings.keys():
        if name.endswith((".spring_travel", ".wheel_lift", "clearance", *_RIDE)) and name not in of_parts:
            doubts["shortcuts"].pop(name, None)
            doubts.get("fast", {}).pop(name, None)
    # With no body moving, no nudge is smaller than the tolerance, so there is no excuse.
    nudges = NUDGES if loose is BODIES_MOVE else []
    nudged = cache(partial(run_plain, seed))
    ended_at = cache(partial(run_plain_to, seed))
    knife_edges = []
    for name, found in doubts.items():
        end = variants[name].sim_time
        # An emergency stop can hold a case beyond its `until`, and then no nudge moves the step in which it ends.
        ends_apart = "until" in document["simulation"] and SAME_STEPS.time < abs(end - plain.sim_time) < STEP
        for key, how in found.items():
            if _is_within_stated_accuracy(key, plain, variants[name]):
                continue
            on_edge = any(_accounts_for(key, variants[name], plain, nudged(nudge), loose, scale) for nudge in nudges)
            if ends_apart and not on_edge:
                on_edge = key not in differences(ended_at(end), variants[name], loose, scale)
            (knife_edges if on_edge else faults).append(f"{name}: {key} {how}")
    return Findings(faults, knife_edges)


def _with_sway_mirrored(result):
    readings, uncertainties = dict(result.readings), dict(result.uncertainties)
    for name in result.readings:
        for own, other in (("min_sway", "max_sway"), ("max_sway", "min_sway")):
            if name.endswith(own):
                twin = name.removesuffix(own) + other
                readings[name] = result.readings[twin]._replace(value=-result.readings[twin].value)
                uncertainties[name] = result.uncertainties[twin]
    return replace(result, readings=readings, uncertainties=uncertainties)


def elsewhere(seed, document):
    """The same scenario, mirrored or turned round, at another place on its track."""
    if "quality" in document["tracks"]["line"]:
        # Anywhere else it would meet other rails.
        return View()
    rng = random.Random(seed)
    mirrored, other_way = rng.choice([(True, False), (False, True), (True, True)])
    moved = rng.uniform(1, 3000)
    if any(device["type"] == "points" for device in document["devices"].values()):
        # Points have their machine on the right whichever way they turn out, so they have no mirror image.
        mirrored, other_way = False, True
    obeys = any(train["driver"] in ("obey", "fastest") for train in document["trains"].values())
    told_to_obey = any(action["do"] == "train obey" for action in document["actions"])
    if other_way and (obeys or told_to_obey):
        # Such a driver brakes for the track's end, and the added track would lie ahead. Turning round moves it 200 m.
        moved = 0.0
    return View(mirrored=mirrored, other_way=other_way, moved=moved)


def _is_within_stated_accuracy(key, plain, variant):
    """Whether Lineside itself says that a measure may be so far out, or warns of the check that differs."""
    if key in plain.readings and key in variant.readings:
        stated = max(run.uncertainties.get(key, 0.0) for run in (plain, variant))
        return abs(variant.measures[key] - plain.measures[key]) <= stated
    pairs = enumerate(zip(plain.checks, variant.checks, strict=True))
    warned = [
        any(text.startswith(f"'{one.name}' holds by") for text in (plain if one.passed else variant).warnings)
        for number, (one, two) in pairs
        if one.passed != two.passed and key in (f"check {number}", "the verdict")
    ]
    return bool(warned) and all(warned)


def _failed(result):
    return {check.name for check in result.checks if not check.passed}


def _accounts_for(key, variant, plain, nudged, tolerance, scale):
    """Whether a nudge takes the plain run to where the variant is, or past it."""
    if all(key in run.readings for run in (variant, plain, nudged)):
        low, high = sorted((plain.measures[key], nudged.measures[key]))
        if low <= variant.measures[key] <= high:
            return True
    return key not in differences(nudged, variant, tolerance, scale)


def differences(plain, other, tolerance, scale):
    """By the check, event or measure that differs, how it does."""
    found = {}
    wreck = min((e.t for run in (plain, other) for e in run.events if e.kind in _WRECKS), default=None)
    if plain.passed != other.passed:
        found["the verdict"] = f"is {other.passed}, not {plain.passed}"
    # What follows a wreck is only plausible, and differs with the least change.
    whole = wreck is None or tolerance is SAME_STEPS
    ours, theirs = (_events_by_name(run, None if whole else wreck) for run in (plain, other))
    first_wrecks = _first_wrecks(plain) | _first_wrecks(other)
    for name in sorted({*ours, *theirs}):
        if not whole and name.endswith(_WRECKS) and name not in first_wrecks:
            continue
        pairs = list(zip(ours[name], theirs[name], strict=False))
        if len(ours[name]) != len(theirs[name]) or not all(_coincide(*pair, tolerance, scale) for pair in pairs):
            found[f"'{name}'"] = f"is at {_times(theirs[name])}, not {_times(ours[name])}"
    if not whole:
        return found
    for number, (one, two) in enumerate(zip(plain.checks, other.checks, strict=True)):
        if one.passed != two.passed:
            found[f"check {number}"] = f"'{one.name}' is {two.passed} ({two.detail}), not {one.passed} ({one.detail})"
    if abs(plain.sim_time - other.sim_time) > 2 * tolerance.time:
        found["the end"] = f"is at {other.sim_time}, not {plain.sim_time}"
    for name in sorted({*plain.readings, *other.readings}):
        one, two = plain.readings.get(name), other.readings.get(name)
        # Where a train is along the track is what moving and mirroring change.
        if name.endswith(".position"):
            continue
        if not (one and two) or abs(one.value - two.value) > _leeway(name, one, plain, tolerance, scale):
            found[name] = f"is {two and two.value}, not {one and one.value}"
    return found


def _first_wrecks(result):
    """The names of the collisions and derailments that follow no other."""
    wrecks = [event for event in result.events if event.kind in _WRECKS]
    first = min((event.t for event in wrecks), default=math.inf)
    return {f"{event.source} {event.kind}" for event in wrecks if event.t == first}


def _events_by_name(result, wreck):
    events = defaultdict(list)
    for event in result.events:
        name = f"{event.source} {event.kind}"
        # A stop or start that the blow itself causes is placed anywhere in its step.
        slack = {"collision": 2 * STEP, "derailed": 2 * STEP, "started": -STEP, "stopped": -STEP}.get(event.kind, 0.0)
        if wreck is None or event.t < wreck + slack:
            events[f"{name} {event.detail}" if event.kind in ("passes", "clears") else name].append(event)
    return events


def _times(events):
    return [round(event.t, 5) for event in events[:8]]


def _coincide(one, other, tolerance, scale):
    speed = one.trains["train"].speed if one.trains else 0.0
    creeping = 0.02 / scale**0.5
    travel = tolerance.place / scale / speed if speed > 2 * creeping else 0.0
    return abs(one.t - other.t) <= tolerance.time + travel


def _leeway(name, reading, plain, tolerance, scale):
    speed = plain.measures.get("train.top_speed", 0.0)
    hardest_braking = 1.5
    by_unit = {"s": 2 * tolerance.time, "m/s": hardest_braking * tolerance.time, "A": 1e-3 * tolerance.share}
    if name.endswith("distance"):
        floor = speed * tolerance.time + tolerance.place / scale
    elif reading.unit == "m":
        floor = tolerance.place / scale / 10
    else:
        floor = by_unit.get(reading.unit, 0.0)
    return tolerance.share * abs(reading.value) + floor + 1e-9


def _states_against_traces(simulation, document):
    site = simulation._inner.site
    faults = []
    for name, device in document["devices"].items():
        traced = TRACED_STATES.get(device["type"], {})
        if device["type"] == "brake-valve":
            traced = {"vented": "up" if device["vents_when"] == "fed" else "not up"}
        if device["type"] in ("knife", "trip-arm") and _follows_its_drive(site, name, document):
            faults += _knife_against_trace(site, name, simulation.time)
        if device["type"] == "disc":
            faults += _disc_against_trace(site, name, simulation.time)
        for state, words in traced.items():
            trace = site.traces[f"{name}.{words.removeprefix('not ')}"]
            periods = site.states.periods(name, state)
            edges = {0.0, simulation.time, *trace.times, *(time for period in periods for time in period)}
            edges = sorted(time for time in edges if 0 <= time <= simulation.time)
            for start, end in pairwise(edges):
                middle = (start + end) / 2
                shown = (trace.at(middle) > 0) != words.startswith("not ")
                if end - start > 1e-9 and shown != any(first <= middle < last for first, last in periods):
                    faults.append(f"'{name} {state}' and its trace disagree from {start} s to {end} s")
                    break
    return faults


def _follows_its_drive(site, name, document):
    """One that has been struck, or has lost its rod, goes where its momentum takes it."""
    has_rod = not any(fault.startswith(f"{name}:rod-broken") for fault in document["faults"])
    return has_rod and not any(site.traces[f"{name}.force"].values)


def _knife_against_trace(site, name, end):
    trace = site.traces[f"{name}.lowered"]
    faults = []
    for state, way in (("falling", 1), ("rising", -1)):
        for first, last in site.states.periods(name, state):
            _, lowered = trace.between(max(first, 0.0), min(last, end) - 1e-9)
            # Reversed in mid-stroke, it runs on for under 1 % of its stroke while its drive stops it.
            if (np.maximum.accumulate(way * lowered) - way * lowered).max() > 0.01:
                faults.append(f"'{name} {state}' and its trace disagree from {first} s")
    return faults


def _disc_against_trace(site, name, end):
    trace, rounding = site.traces[f"{name}.angle"], 1e-3
    faults = []
    for state, degrees, side in (("clear", 15, -1), ("danger", 55, 1)):
        periods = site.states.periods(name, state)
        for time, angle in zip(trace.times, trace.values, strict=True):
            beyond = side * (angle - math.radians(degrees))
            held = any(first <= time < last for first, last in periods)
            if 0 < time < end and abs(beyond) > rounding and held != (beyond > 0):
                faults.append(f"'{name} {state}' and its trace disagree at {time} s")
                break
    return faults
