"""The public `Device`: what it refuses, what it offers, and that Lineside's own sensors use nothing else."""

import ast
import inspect
import math
import sys
from importlib import import_module
from unittest.mock import patch

import pytest
from rigs import about, coasting, script

import lineside
from helpers import line, run, times, wired
from lineside import Device, InputError, Setting
from lineside.devices import registry
from lineside.devices.registry import BUILT_IN, PARTS

ON_DEVICE = {kind: part.device_type for kind, part in BUILT_IN.items() if hasattr(part, "device_type")}


@pytest.fixture(autouse=True)
def _forget_registrations():
    with patch.dict(PARTS):
        yield


def register(kind="own", **members):
    return lineside.register_device(type("Own", (Device,), {"kind": kind, **members}))


def alone(kind="own", **settings):
    return run(tracks=line(), devices={"own": {"type": kind, **settings}}, duration="0.02 s")


def refusal(field, problem):
    return pytest.raises(InputError, match=rf"test\.yaml:\d+: devices\.own{field}: .*{problem}")


@pytest.mark.parametrize(
    ("bound", "allowed", "refused", "remedy"),
    [
        ({"above": "0 ohm"}, "1 mohm", "-10 ohm", "more than 0"),
        ({"at_least": "5 ohm"}, "5 ohm", "4 ohm", "at least 5 ohm"),
        ({"below": "1 kohm"}, "999 ohm", "1k", "less than 1 kohm"),
        ({"at_most": "1 kohm"}, "1k", "1k1", "at most 1 kohm"),
    ],
)
def test_a_value_out_of_bounds_is_refused(bound, allowed, refused, remedy):
    register(settings={"load": Setting("100 ohm", "Its load", **bound)})
    assert alone(load=allowed).passed
    with refusal(r"\.load", f"is out of range. Make it {remedy}"):
        alone(load=refused)


@pytest.mark.parametrize("factor", [1, 2])
def test_an_input_of_negative_resistance_is_refused_even_with_no_bounds(factor):
    def build(self):
        self.add_input("a", "b", factor * self.values["load"], 0.01, 0.005, print)

    settings = {"offset_volts": Setting("-1 V", "Another"), "load": Setting("100 ohm", "Its load")}
    register(settings=settings, terminals=("a", "b"), build=build)
    assert alone(load="0 ohm").passed
    with refusal(r"\.load", f"a resistance of {-10 * factor} ohm. Make it at least 0"):
        alone(load="-10 ohm")


def test_levels_in_the_wrong_order_are_bad_input_and_a_value_error():
    def build(self):
        self.watch_field("upright", self.values["level"], self.values["level"] / 2, print)

    register(settings={"level": Setting("3 mT", "Its level")}, build=build)
    with refusal(r"\.level", "Keep off below on") as caught:
        alone(at="5 m", level="-3 mT")
    assert isinstance(caught.value, ValueError)


def test_a_choice_is_given_as_its_word():
    seen = []
    register(
        settings={"mode": Setting("slow", "How it works", choices=("slow", "quick"))},
        build=lambda self: seen.append(self.values["mode"]),
    )
    alone()
    alone(mode="quick")
    assert seen == ["slow", "quick"]
    with refusal(r"\.mode", "Did you mean 'quick'"):
        alone(mode="quik")


@pytest.mark.parametrize(
    "setting",
    [
        Setting("1 ohm", "", above="1 ohm"),
        Setting("1 ohm", "", at_most="5 V"),
        Setting("slow", "", choices=("quick",)),
        Setting("slow", "", choices="slow"),
    ],
)
def test_a_setting_that_contradicts_itself_is_refused_as_it_is_registered(setting):
    with pytest.raises(TypeError, match="own's 'x'"):
        register(settings={"x": setting})


def test_commands_come_at_their_instant_with_their_value():
    heard = []
    register(
        commands={"reset": "Starts afresh", "hold": Setting("2 s", "Holds it")},
        obey=lambda self, command, value: heard.append((self.now, command, value)),
    )
    actions = script({0.0123: "own reset", 0.02: "own hold", 0.03: "own hold 5 ms"})
    run(devices={"own": {"type": "own"}}, actions=actions, duration="0.05 s")
    assert heard == [(0.0123, "reset", 0), (0.02, "hold", 2), (0.03, "hold", 0.005)]
    with pytest.raises(InputError, match="wrong unit"):
        run(devices={"own": {"type": "own"}}, actions=script({0: "own hold 5 V"}))


def test_a_device_may_use_any_newer_name_for_something_of_its_own():
    released = {"build", "fail", "steady_until", "now", "report", "after", "add_contact", "add_input", "watch_field"}
    released |= {"add_box", "settings", "terminals", "events", "state_events", "faults", "measures"}
    newer = {name for name in vars(Device) if not name.startswith("_")} - released
    assert {"commands", "obey", "mounted", "warn"} <= newer

    def build(self):
        for name in newer:
            setattr(self, name, None)
        self.add_box((1, 1, 1), (0, 0, 0), "#000000")
        self.add_input("a", "b", 100, 0.01, 0.005, print)
        self.watch_field("along", 0.01, 0.005, print)
        self.after(0.01, lambda: self.report("done"))

    register(**{name: ["mine"] for name in newer}, terminals=("a", "b"), events=("done",), build=build)
    assert times(alone(at="5 m"), "own done") == [0.01]


def feeler(self):
    self.watch_touch((0.02, 0.02, 0.02), (0, 0, 0), "#808080", lambda on: self.report("on" if on else "off"))


@pytest.mark.parametrize("speed", [2, 80])
@pytest.mark.parametrize("carried", ["own", "block"])
def test_a_feeler_is_touched_for_the_length_of_both_and_is_no_strike(speed, carried):
    register(events=("on", "off"), build=feeler)
    block = {"type": "casing", "length": "10 mm", "width": "0.1 m", "thickness": "0.1 m"}
    devices = {"own": {"type": "own", "height": "1 m"}, "block": block | {"height": "1.05 m"}}
    for name, device in devices.items():
        device |= {"offset": "2.5 m"} | ({"train": "train", "at": "1 m"} if name == carried else {"at": "49.3 m"})
    result = run(tracks=line(), trains=coasting(speed), devices=devices, duration=f"{max(0.5 / speed, 0.02)} s")
    assert [speed * time for time in times(result, "own on") + times(result, "own off")] == about([0.285, 0.315])
    assert result.passed


def test_a_feeler_under_a_standing_wheel_starts_touched():
    register(events=("on", "off"), state_events=(("off", "on"),), build=feeler)
    devices = {"own": {"type": "own", "at": "48.35 m", "offset": "0.75 m", "height": "15 mm"}}
    expect = [{"tag": "safety", "always": "own on"}]
    assert run(tracks=line(), trains=coasting(0), devices=devices, expect=expect, duration="0.05 s").passed


def test_a_device_that_senses_or_says_where_it_belongs_must_be_there():
    register(build=feeler)
    with refusal("", "senses touch, and so must be mounted"):
        alone()
    register(mounted="train")
    with refusal(r"\.at", "Add 'train'"):
        alone(at="5 m")


def test_a_resistor_can_be_changed_and_followed():
    seen = []

    def build(self):
        resistor = self.add_resistor("a", "b", 100)
        resistor.follow(0.1, lambda: seen.append((self.now, round(resistor.least_current(), 6))))
        self.after(0.011, lambda: resistor.set(48))
        self.after(0.012, lambda: resistor.set(math.inf))

    register(terminals=("a", "b"), build=build)
    devices = {"own": {"type": "own"}, "supply": {"type": "supply", "voltage": "24 V", "resistance": "0 ohm"}}
    run(devices=devices, wires=wired("supply.plus own.b", "own.a supply.minus"), duration="0.02 s")
    assert list(dict.fromkeys(seen)) == [(0, -0.24), (0.011, -0.5), (0.012, 0)]


@pytest.mark.parametrize("kind", ["hall-sensor", "tripcock", "hall-switch"])
def test_a_users_device_wins_over_a_newer_part(kind):
    register(kind, measures={"mine": ("", "")}, build=lambda self: self.readings.update(mine=7))
    assert alone(kind).measures["own.mine"] == 7


def test_so_does_an_installed_one(monkeypatch):
    class Entry:
        name = "hall"

        def load(self):
            return type("Own", (Device,), {"kind": "hall-sensor", "settings": {"gain": Setting("1", "Its gain")}})

    monkeypatch.setattr(registry, "entry_points", lambda group: [Entry()])
    registry.load_installed_devices.cache_clear()
    try:
        assert alone("hall-sensor", gain=2).passed
    finally:
        registry.load_installed_devices.cache_clear()


def test_a_shipped_demo_keeps_lineside_own_part():
    register("hall-sensor")
    assert lineside.run("model-hall", case="south-down").passed


def modules_of(device):
    """Those that define it, and any more of Lineside's that they import, short of the public `Device` itself."""
    waiting, found = [device.__module__], {}
    while waiting:
        name = waiting.pop()
        found[name] = tree = ast.parse(inspect.getsource(import_module(name)))
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("lineside"):
                module = import_module(node.module)
                public = all(getattr(module, each.name) is getattr(lineside, each.name, None) for each in node.names)
                if not public and node.module not in found:
                    waiting.append(node.module)
    return found


@pytest.mark.parametrize("kind", ["hall-sensor", "photoresistor", "reflective-sensor", "selenium-cell", "spotlight"])
def test_the_sensors_use_only_what_users_can(kind):
    modules = modules_of(ON_DEVICE[kind])
    shared = {"lineside.devices.base.aims", "lineside.devices.base.powered_switch"}
    assert set(modules) - shared == {ON_DEVICE[kind].__module__}
    nodes = [node for tree in modules.values() for node in ast.walk(tree)]
    imported = {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.partition(".")[0] for name in imported} <= {*sys.stdlib_module_names, "lineside"}
    private = [node for node in nodes if isinstance(node, ast.Attribute) and node.attr.startswith("_")]
    assert {ast.unparse(node.value) for node in private} == {"self"}
    assert "_host" not in {node.attr for node in private}


def keyed(amperes, events=("overloaded", "welded"), **limits):
    """A device's own contact closes on a load at 0.05 s, and is told to open at 0.1 s."""

    def build(self):
        switch = self.add_contact("a", "b", **limits)
        self.after(0.05, lambda: switch(True))
        self.after(0.1, lambda: switch(False))

    register(terminals=("a", "b"), events=events, state_events=(), build=build)
    supply = {"type": "supply", "voltage": f"{100 * amperes} V"}
    devices = {"own": {"type": "own"}, "supply": supply, "load": {"type": "resistor", "resistance": "100 ohm"}}
    wires = wired("supply.plus own.a", "own.b load.a", "load.b supply.minus")
    return run(devices=devices, wires=wires, duration="0.15 s")


@pytest.mark.parametrize(
    ("amperes", "welds_at", "overloads", "welds"),
    [(0.4, None, [], False), (0.6, None, [0.05, 0.1], False), (4, None, [0.05], True), (0.6, 0.55, [0.05], True)],
)
def test_a_contact_is_held_to_its_rating(amperes, welds_at, overloads, welds):
    result = keyed(amperes, rating=0.5, welds_at=welds_at)
    assert times(result, "own overloaded") == pytest.approx(overloads)
    assert result.passed == (not overloads)
    assert bool(times(result, "own welded")) == welds
    assert result.measures["load.current"] == pytest.approx(amperes if welds else 0, rel=1e-2, abs=1e-6)


@pytest.mark.parametrize(("amperes", "warned"), [(20, False), (40, True)])
def test_a_contact_with_no_rating_is_warned_of_an_implausible_current(amperes, warned):
    result = keyed(amperes, events=())
    assert result.passed
    assert any("few such contacts can bear" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ({"rating": 0}, "0 as its rating"),
        ({"rating": 1, "welds_at": 0.5}, "below its rating"),
        ({"welds_at": 1}, "needs a rating"),
        ({"rating": 1, "events": ()}, "must list overloaded and welded"),
    ],
)
def test_a_rating_that_cannot_be_is_refused(arguments, problem):
    with pytest.raises(ValueError, match=problem):
        keyed(0.1, **arguments)
