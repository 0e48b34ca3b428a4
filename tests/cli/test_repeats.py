import json

import pytest

from helpers import cli, write


@pytest.fixture
def scenario(tmp_path):
    cases = {"danger": {}, "clear": {}}
    return write(tmp_path / "s.yaml", "20 ms", devices={"cell": {"type": "supply"}}, cases=cases)


def test_a_second_case_is_run_alone_and_the_first_is_not_dropped_quietly(scenario):
    done = cli("run", scenario, "--case", "danger", "--case=clear", "--json")
    assert [case["name"] for case in json.loads(done.stdout)["cases"]] == ["clear"]
    assert done.returncode == 0
    assert "--case was given 2 times, and only the last, 'clear', counts" in done.stderr
    assert "Leave it out to run every case" in done.stderr


@pytest.mark.parametrize(
    ("words", "option"),
    [
        ("faults --workers 1 --case danger --case clear", "--case"),
        ("window --workers 1 --steps 2 --vary cell.voltage=1V..2V --vary cell.voltage=3V..4V", "--vary"),
        ("netlist -o a.cir --output b.cir", "--output"),
    ],
)
def test_any_option_of_one_value_warns_if_repeated(scenario, words, option):
    assert f"Warning: {option} was given 2 times" in cli(*words.split(), scenario, cwd=scenario.parent).stderr


def test_flags_and_options_of_many_values_may_be_repeated(scenario):
    sets = ["--set", "cell.voltage=1 V", "--set", "cell.resistance=1 ohm"]
    done = cli("run", scenario, *sets, "--json", "--json", "--case", "clear")
    assert (done.returncode, done.stderr) == (0, "")
