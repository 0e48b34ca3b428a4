import json

import pytest
from relay_scenario import RELAY

from helpers import cli, line, write
from lineside import InputError, Scenario
from lineside.scenario import loader

RANGED = {**RELAY, "tolerances": {"supply.voltage": "22 V..26 V"}}
LOW = {"supply.voltage": "12 V"}


def fates(result):
    return [(value.given, value.given_by, value.cases, value.effect) for value in result.own_values]


@pytest.mark.parametrize(
    ("scenario", "origin"),
    [
        (Scenario(RANGED).changed(LOW), "--set"),
        (Scenario({**RANGED, "set": LOW}), "file"),
        (Scenario({**RANGED, "cases": {"default": {"set": LOW}}}), "case"),
    ],
)
def test_a_value_that_is_set_wins_over_a_range(scenario, origin):
    result = scenario.tolerance(samples=4, workers=1)
    assert result.failures == 4
    assert {sample.values["supply.voltage"] for sample in result.samples} == {12}
    assert fates(result) == [("supply.voltage=12 V", origin, ["default"], "kept")]
    assert result.own_values[0].text in result.warnings
    assert result.influences[0].harmful == "not varied"
    assert result.nominal_failures


def test_a_range_that_is_asked_for_wins_over_the_file_alone():
    spread = {"supply.voltage": "22 V..26 V"}
    assert Scenario(RELAY).changed(LOW).tolerance(spread, samples=3, workers=1).failures == 3
    result = Scenario({**RELAY, "set": LOW}).tolerance(spread, samples=3, workers=1)
    assert (result.failures, fates(result)) == (0, [("supply.voltage=12 V", "file", ["default"], "replaced")])
    assert any("leaves out the nominal 12 V" in warning for warning in result.warnings)


def test_a_spread_is_about_the_value_that_is_set():
    result = Scenario(RELAY).changed(LOW).tolerance({"supply.voltage": "± 1 V"}, samples=5, workers=1)
    assert len({s.values["supply.voltage"] for s in result.samples if 11 <= s.values["supply.voltage"] <= 13}) == 5
    assert fates(result) == [("supply.voltage=12 V", "--set", ["default"], "centre")]


def test_samples_and_influences_go_by_case():
    cases = {"weak": {"set": LOW}, "usual": {}}
    spread = {"supply.voltage": "15 V..25 V"}
    result = Scenario({**RELAY, "cases": cases}).tolerance(spread, samples=40, workers=1)
    assert {sample.values_by_case["weak"]["supply.voltage"] for sample in result.samples} == {12}
    assert len({sample.values_by_case["usual"]["supply.voltage"] for sample in result.samples}) == 40
    (influence,) = result.influences
    assert (influence.cases, influence.harmful) == (["usual"], "lower")
    assert influence.correlation > 0.7


FAMILY = {
    "format": 1,
    "simulation": {"duration": "0.02 s"},
    "tracks": line({"straight": "100 m"}),
    "vehicles": {"mine": {"like": "metro-car"}, "laden": {"like": "metro-car", "load": "1 t"}},
    "trains": {"train": {"vehicles": ["mine"], "at": "50 m"}, "mixed": {"vehicles": ["mine", "laden"], "at": "95 m"}},
    "assemblies": {
        "inner": {
            "settings": {"ohms": "1 ohm"},
            "repeat": {
                "counter": "n",
                "first": 1,
                "last": 2,
                "devices": {"r_<$n>": {"type": "resistor", "resistance": "$ohms * $n"}},
            },
        },
        "outer": {
            "settings": {"size": "5 ohm", "twice": "$size * 2"},
            "devices": {"box": {"type": "inner", "ohms": "$twice"}},
        },
    },
    "devices": {"rack": {"type": "outer"}},
}


@pytest.mark.parametrize(
    ("sets", "key", "deciding", "shielding"),
    [
        (["rack.size=5 ohm"], "rack.box.r_2.resistance", ["rack.size"], []),
        (["rack.size=7 ohm", "rack.twice=3 ohm"], "rack.box.r_2.resistance", ["rack.twice"], []),
        (["rack.box.r_1.resistance=3 ohm"], "rack.size", [], ["rack.box.r_1.resistance"]),
        (["rack.box.r_1.resistance=3 ohm"], "rack.box.r_2.resistance", [], []),
        (["rack.height=1 m"], "rack.box.height", [], []),
        (["metro-car.load=8 t"], "train.load", ["metro-car.load"], []),
        (["metro-car.load=8 t"], "laden.load", [], []),
        (["train.load=8 t"], "metro-car.load", [], ["train.load"]),
        (["line.segments=[{straight: 200 m}]"], "line.segments.1.straight", ["line.segments"], []),
        (["line.segments.1={straight: 200 m}"], "line.segments.1.straight", ["line.segments.1"], []),
    ],
)
def test_one_key_is_traced_to_another(sets, key, deciding, shielding):
    lineage = loader.Scenario(FAMILY).plan(settings=sets).inputs.lineage
    assert [change.key for change in lineage.deciding(key)] == deciding
    assert [change.key for change in lineage.shielding(key)] == shielding


@pytest.mark.parametrize(
    ("given", "spread"),
    [
        ({"rack.size": "9 ohm"}, {"rack.box.r_1.resistance": "1 ohm..2 ohm"}),
        ({"laden.load": "8 t"}, {"mixed.load": "± 10 %"}),
        ({"line.segments": "[{straight: 200 m}]"}, {"line.segments.1.straight": "100 m..120 m"}),
    ],
)
def test_a_value_set_under_another_key_wins_too(given, spread):
    result = Scenario(FAMILY).changed(given).tolerance(spread, samples=1, workers=1)
    assert [value.effect for value in result.own_values] == ["kept"]
    assert next(iter(spread)) not in result.worst_command


def test_a_range_that_reaches_no_part_is_pointed_out():
    result = Scenario(FAMILY).changed({"rack.twice": "3 ohm"}).sweep({"rack.size": "1 ohm, 2 ohm"}, workers=1)
    assert fates(result) == [("rack.twice=3 ohm", "--set", ["default"], "kept")]
    assert "changes nothing" in result.warnings[1]


def test_vary_and_across_say_what_they_override():
    scenario = Scenario({**RELAY, "cases": {"a": {"set": {"feed.resistance": "9 ohm"}}, "b": {}}})
    scenario = scenario.changed({"supply.voltage": "25 V"})
    across = {"feed.resistance": "1 ohm, 2 ohm"}
    window = scenario.window("supply.voltage", "22 V..26 V", across=across, steps=2, workers=1)
    assert window.warnings == [
        "a, b: --vary supply.voltage=22 V..26 V overrides --set supply.voltage=25 V",
        "a: --across feed.resistance=1 ohm, 2 ohm overrides the case's own feed.resistance=9 ohm",
    ]
    assert fates(scenario.sweep(across, workers=1)) == [("feed.resistance=9 ohm", "case", ["a"], "replaced")]
    with pytest.raises(InputError, match="same setting again"):
        scenario.window("feed.resistance", "1 ohm..9 ohm", across=across)


def test_an_overloaded_metro_car_fails_its_tolerance_study(tmp_path):
    command = "tolerance", "metro-stop", "--case", "red", "--set", "train.load=8t", "-n", 4, "--workers", 1
    result = json.loads(cli(*command, "--json").stdout)
    assert result["failures"] > 0
    assert {sample["values"]["train.load"] for sample in result["samples"]} == {8000}
    assert "--set train.load=8t is kept" in result["own_values"][0]["text"]


def test_a_study_with_nothing_left_to_vary_says_so_and_can_be_drawn(tmp_path):
    path = write(tmp_path / "s.yaml", **RANGED, set=LOW)
    done = cli("tolerance", path, "-n", 2, "--workers", 1, "--plot", tmp_path / "p.png")
    assert done.returncode == 0
    assert "nothing is left to vary" in done.stdout
