import json

import pytest
from relay_scenario import RELAY
from stand_ins import crash, forked, volts

from helpers import cli, write
from lineside import Scenario
from lineside.studies.results import warnings_of
from lineside.studies.trials import Outcome

every_study = pytest.mark.parametrize(
    "command",
    [
        ("window", "--vary", "supply.voltage=22V..30V", "--steps", 2),
        ("sweep", "--vary", "supply.voltage=22V,30V"),
        ("tolerance", "--tolerance", "supply.voltage=22V..30V", "-n", 2),
        ("faults", "--only", "feed"),
    ],
    ids=lambda command: command[0],
)


def study(command, folder, *more, **changes):
    return cli(command[0], write(folder / "s.yaml", **RELAY | changes), *command[1:], "--workers", 1, *more)


@every_study
def test_samples_warnings_are_given_once_in_every_form(command, tmp_path):
    late = {"faults": ["relay:open@5 s"]}
    (warning,) = json.loads(study(command, tmp_path, "--json", **late).stdout)["warnings"]
    assert "never came" in warning
    assert study(command, tmp_path, "--report", tmp_path / "r.html", **late).stdout.count(f"Warning: {warning}") == 1
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("never came") == 1


@every_study
def test_a_failing_nominal_run_is_said_plainly(command, tmp_path):
    weak = {"devices": RELAY["devices"] | {"supply": {"type": "supply", "voltage": "12 V"}}}
    assert "The nominal run itself fails." in study(command, tmp_path, **weak).stdout
    assert "'it picks up' fails" in json.loads(study(command, tmp_path, "--json", **weak).stdout)["nominal_failures"][0]


@forked
@every_study
@pytest.mark.parametrize("when", [lambda *_: True, lambda plan, shortcuts: not shortcuts], ids=["all", "full runs"])
def test_a_crash_is_an_error_in_every_study(command, when, tmp_path, monkeypatch):
    crash(monkeypatch, when)
    done = study(command, tmp_path, "--plot", tmp_path / "p.svg")
    assert done.returncode == 1
    assert "The study is incomplete" in done.stdout
    assert "nominal run itself fails" not in done.stdout


@forked
def test_a_crashed_sample_is_no_failure_and_not_in_the_rate(monkeypatch):
    crash(monkeypatch, lambda plan, shortcuts: volts(plan) > 25)
    result = Scenario(RELAY).tolerance({"supply.voltage": "10 V..30 V"}, samples=20, workers=1)
    drawn = [sample.values["supply.voltage"] for sample in result.samples]
    assert result.crashed == len(result.errors) == sum(value > 25 for value in drawn) > 0
    assert result.failures == sum(value < 0.061 * 325.05 for value in drawn)
    assert result.failure_rate == result.failures / (20 - result.crashed)


def test_warnings_that_differ_only_in_figures_are_one():
    first = ["train_1 was 3.5 m short", "'rule 1' was idle", "action 1 never came", "action 2 never came"]
    second = ["train_1 was 20 mm short", "train_2 was 3.5 m short", "'rule 2' was idle", *first[2:]]
    found = warnings_of([Outcome(warnings={"a": first}), Outcome(warnings={"a": second})])
    assert found == [f"a: {text}" for text in (*first, *second[1:3])]


def test_a_studys_own_figures_raise_no_warning():
    assert "thousands" in Scenario(RELAY).changed({"feed.resistance": "15.875 ohm"}).run().warnings[0]
    assert Scenario(RELAY).sweep({"feed.resistance": "15.75 ohm..16 ohm"}, steps=3, workers=1).warnings == []
