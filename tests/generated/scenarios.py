"""Makes a small scenario from a seed. Its parts come from `recipes`, and its faults and expectations from what the
registry says of them."""

import math

from generated.drafts import FRONT, H0, TRACK_LENGTH, Draft, View, seconds
from generated.real_track import FIRST_SEED, lay_real_track
from generated.recipes import CONTACTS, EXTRAS, LOADS, use

from lineside.devices.registry import PARTS

AS_DRAWN = View()
_TRAIN_EVENTS = ("stopped", "started", "tripped", "released")
_LIMITS = {"": (0.5, 2.5), "A": (0.001, 0.1), "s": (0.01, 0.5), "T": (0.001, 0.01), "m": (0.002, 0.1)}
"""By unit, the range from which a limit on a part's measure is drawn."""


def generate(seed, view=AS_DRAWN):
    """Returns what a scenario's file would hold."""
    draft = Draft(seed, view)
    _lay_out(draft, real=seed >= FIRST_SEED)
    for _ in range(draft.pick(1, 1, 1, 2)):
        draft.feed(use(draft, CONTACTS), use(draft, LOADS))
    if draft.chance(0.35):
        use(draft, EXTRAS)
    events, states = _vocabulary(draft)
    _interfere(draft, events)
    timing = {"duration": seconds(draft.duration + view.later), "step": seconds(view.step)}
    if draft.chance(0.2):
        timing["until"] = {"when": draft.pick(*events), "after": seconds(draft.pick(0.02, 0.1, 0.3) + view.ending)}
    interval = {"start": draft.pick(*events), "end": draft.pick(*events), "after_start": draft.chance(0.5)}
    return {
        "format": 1,
        "simulation": timing,
        "tracks": draft.tracks,
        "trains": draft.trains,
        "devices": draft.devices,
        "wires": {f"wire_{number}": net for number, net in enumerate(draft.nets)},
        "actions": draft.actions,
        "faults": draft.faults,
        "measures": {"interval": interval},
        "expect": [_expectation(draft, events, states) for _ in range(draft.pick(1, 2, 4))],
        "show": {"captions": [{"when": draft.pick(*events), "text": "A caption may name an event of its own."}]},
    }


def _lay_out(draft, real):
    draft.motion = draft.pick("none", "none", "none", "cruising", "cruising", "braking", "standing", "starting")
    draft.scale = H0 if draft.chance(0.14) else 1
    draft.shape = draft.pick("straight", "straight", "straight", "straight", "graded", "graded", "curved")
    if real:
        draft.motion = draft.pick("cruising", "cruising", "cruising", "braking", "standing", "starting")
        draft.shape = draft.pick("straight", "graded", "curved", "curved")
    # Curves and models are stepped more finely, and what stands still costs next to nothing.
    slow_to_run = draft.scale == H0 or draft.shape == "curved" or real
    longest = {"none": 4.0, "standing": 1.8}.get(draft.motion, 0.5 if slow_to_run else 1.1)
    draft.duration = round(draft.between(longest / 2, longest), draft.pick(1, 4))
    gradient = draft.between(-0.03, 0.03) if draft.shape == "graded" else 0.0
    draft.gradient = f"{100 * gradient:.4f} %"
    pieces = [(TRACK_LENGTH, gradient, 0)]
    if draft.shape == "curved":
        before = FRONT + draft.pick(-40, 0)
        pieces = [(before, 0, 0), (150, 0, draft.pick(-1, 1) * draft.between(200, 600)), (250 - before, 0, 0)]
    draft.lay_track(pieces)
    if real:
        lay_real_track(draft)
    if draft.motion != "none":
        _add_trains(draft)


def _add_trains(draft):
    def speed(full_size):
        """A model goes as many times slower as it is smaller, give or take."""
        return f"{full_size * faster / draft.scale:.6f} m/s"

    faster = 2 if draft.scale == H0 else 1
    engine, wagon = ("h0-locomotive", "h0-wagon") if draft.scale == H0 else ("metro-car", "wagon")
    pace = draft.between(3, 20)
    train = {"vehicles": [engine, wagon] if draft.chance(0.12) else [engine], **draft.place(0)}
    train |= {"driver": draft.pick("obey", "ignore", "ignore", "fastest", "scripted"), "speed": speed(pace)}
    draft.run = pace * faster * draft.duration
    if draft.motion == "braking":
        if draft.chance(0.6):
            train["speed"] = speed(draft.between(0.2, 0.7))
            train["brake_build_up"] = seconds(draft.pick(0, 0.3) / math.sqrt(draft.scale))
            draft.run = 0.3
        draft.do(draft.pick("train brake", "train emergency"), high=0.4)
        if draft.chance(0.3):
            draft.do("train release", low=0.5)
    elif draft.motion == "starting":
        train |= {"start_speed": "0 m/s", "driver": draft.pick("obey", "ignore")}
        draft.run = 0.4
    elif draft.motion == "standing":
        train |= {"speed": "0 m/s", "driver": draft.pick("obey", "ignore")}
        draft.run = 0.1
        if draft.chance(0.6):
            draft.do(f"train drive {speed(pace)}", low=0.7)
    draft.trains["train"] = train
    if draft.chance(0.12):
        # It stands ahead, or comes the other way.
        meeting = draft.place(draft.between(0.7, 4) * draft.run + draft.pick(1, 30), facing="backward")
        draft.trains["other"] = {"vehicles": [wagon], **meeting, "speed": speed(draft.pick(0, 3)), "driver": "ignore"}


def _vocabulary(draft):
    """The events, and the states, that actions and expectations can name."""
    events, states = [], []
    for name, device in draft.devices.items():
        part = PARTS[device["type"]]
        events += [f"{name} {kind}" for kind in part.events]
        states += [f"{name} {kind}" for group in part.state_events for kind in group]
    if draft.trains:
        events += [f"train {kind}" for kind in _TRAIN_EVENTS]
        states += [f"train {kind}" for kind in _TRAIN_EVENTS]
        # These only mark places. A resistor has no shape, and so costs no clearance checks.
        places = [draft.by_track(draft.somewhere() + beyond, 3) for beyond in (0.05, 5)]
        first, second = (draft.add("resistor", place, resistance="1 kohm") for place in places)
        events += [f"train passes {first}", f"train passes {second}"]
        states.append(f"train between {first} and {second}")
    return events, states


def _interfere(draft, events):
    if draft.chance(0.3):
        breakable = [name for name, device in draft.devices.items() if PARTS[device["type"]].faults]
        name = draft.pick(*breakable)
        mode = draft.pick(*PARTS[draft.devices[name]["type"]].faults)
        draft.faults.append(f"{name}:{mode}@{draft.time()}" if draft.chance(0.7) else f"{name}:{mode}")
    if draft.trains and draft.chance(0.3):
        step = draft.pick("train emergency", "train coast", "train obey", "train brake")
        draft.actions.append({"when": draft.pick(*events), "after": seconds(draft.pick(0, 0.13)), "do": step})


def _expectation(draft, events, states):
    form = draft.pick("event", "count", "order", "never", "always", "while", "measure", "measure")
    entry = {"tag": draft.pick("safety", "service")}
    if form == "measure":
        name, unit, low, high = draft.pick(*_measures(draft))
        return entry | {"measure": name, draft.pick("min", "max"): f"{draft.between(low, high):.6f} {unit}".strip()}
    if form in ("event", "count"):
        entry["event"] = draft.pick(*events)
        if form == "count":
            entry["count"] = draft.pick(0, 1, 2)
    elif form == "order":
        entry["order"] = [draft.pick(*events), draft.pick(*events)]
    elif form == "while":
        entry[draft.pick("never", "always")] = draft.pick(*states)
        entry |= {"while": draft.pick(*states), "delay": seconds(draft.pick(0, 0.07, 0.25))}
    else:
        entry[form] = draft.pick(*(events if form == "never" else states))
    for end, low, high in (("since", 0.0, 0.5), ("before", 0.5, 1.0)):
        if draft.chance(0.25):
            entry[end] = draft.pick(seconds(draft.between(low, high) * draft.duration), draft.pick(*events))
    return entry


def _measures(draft):
    found = [("interval", "s", 0.0, 0.5)]
    if draft.trains:
        found += [("train.distance", "m", 0.0, 2 * draft.run / draft.scale), ("train.final_speed", "m/s", 0.0, 5.0)]
        found.append((f"train.{draft.pick('spring_travel', 'clearance')}", "m", 0.0, 0.02 / draft.scale))
    for name, device in draft.devices.items():
        for key, measure in PARTS[device["type"]].measures.items():
            if measure.unit in _LIMITS:
                found.append((f"{name}.{key}", measure.unit, *_LIMITS[measure.unit]))
    return found
