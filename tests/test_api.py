import gc
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pybullet
import pytest

import lineside
from helpers import cli
from lineside import InputError, Scenario
from lineside.devices.registry import PARTS
from lineside.physics import engine
from lineside.studies.study import Study

DOCS = Path(__file__).parents[1] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_every_public_name_resolves():
    assert all(getattr(lineside, name).__name__ == name for name in lineside.__all__)
    assert not hasattr(lineside, "nothing")


def test_two_simulations_stepped_in_turn_match_lone_runs():
    scenarios = [Scenario(name).changed({"simulation.duration": "1.7 s"}) for name in ("metro-stop", "light-stop")]
    scenarios.append(Scenario("model-block-3").changed({"simulation.duration": "1.7 s"}))
    alone = [scenario.run(scenario.cases[0]).cases[0] for scenario in scenarios]
    simulations = [scenario.start() for scenario in scenarios]
    while not all(simulation.finished for simulation in simulations):
        for simulation in simulations:
            simulation.step()
    for simulation, expected in zip(simulations, alone, strict=True):
        assert (simulation.result().events, simulation.result().measures) == (expected.events, expected.measures)
        simulation.close()


def test_no_engine_client_is_left_behind():
    def connected():
        gc.collect()
        return sum(pybullet.isConnected(client) for client in range(64))

    before = connected()
    for name in ("light-stop", "pedal-box"):
        scenario = Scenario(name).changed({"simulation.duration": "2.2 s"})
        scenario.run(scenario.cases[0])
        scenario.start().run()
    with pytest.raises(InputError):
        Scenario("light-stop").changed(faults=["knife:melted"]).start()
    assert connected() == before


def test_a_command_acts_at_once_and_traces_are_arrays():
    with Scenario("metro-stop").start("green") as simulation:
        simulation.run(until=0.5)
        simulation.command("plate.coil fail open")
        simulation.run(until=3)
        times, speeds = simulation.trace("train.speed")
        assert simulation.result().times("plate.coil", "failed") == pytest.approx([0.5])
        assert times[-1] == pytest.approx(3)
        assert np.interp(1, times, speeds) == pytest.approx(60 / 3.6, abs=1e-3)
        assert speeds[-1] < 16
        with pytest.raises(InputError, match=r"Did you mean 'train\.speed'"):
            simulation.trace("train.sped")


@pytest.mark.parametrize("demo", ["metro-stop", "light-stop", "pedal-box"])
def test_a_closed_simulation_can_be_read_but_not_changed(demo, monkeypatch):
    with Scenario(demo).start() as simulation:
        simulation.run(until=2)
        result = simulation.result()
        trace = simulation.trace("train.speed")
    # By now its world's number may belong to another simulation.
    monkeypatch.delattr(engine, "bullet")
    for change in (simulation.step, simulation.run, lambda: simulation.command("train brake")):
        with pytest.raises(ValueError, match="closed"):
            change()
    simulation.close()
    assert simulation.result() == result
    assert np.array_equal(simulation.trace("train.speed"), trace)


RELAY = {
    "format": 1,
    "simulation": {"duration": "0.2 s"},
    "devices": {"supply": {"type": "supply", "voltage": "24 V"}, "relay": {"type": "relay"}},
    "wires": {"feed": ["supply.plus", "relay.a"], "back": ["relay.b", "supply.minus"]},
    "expect": [{"name": "it is fed", "tag": "safety", "measure": "relay.peak_current", "min": "61 mA"}],
}


def test_a_windows_edge_is_found_to_the_resolution_asked_for():
    def gap(resolution):
        (edge,) = Scenario(RELAY).window("supply.voltage", "4 V..24 V", steps=3, resolution=resolution, workers=1).edges
        return edge.inside - edge.outside

    assert 0.1 < gap("2 V") <= 2
    assert 0 < gap("1 mV") <= 0.001
    with pytest.raises(InputError, match="not above zero"):
        gap("0 V")


@pytest.mark.parametrize(
    ("study", "arguments"),
    [
        ("window", {"setting": "supply.voltage", "between": "4 V..24 V", "steps": 2, "resolution": "5 V"}),
        ("sweep", {"vary": {"supply.voltage": "4 V, 24 V"}}),
        ("tolerance", {"tolerances": {"supply.voltage": "± 1 V"}, "samples": 3}),
        ("faults", {"only": ["feed"]}),
    ],
)
def test_a_full_study_takes_no_shortcuts(study, arguments, monkeypatch):
    run = Study.run
    shortcuts = []

    def run_and_note(self, trials, stage):
        shortcuts.extend(trial.shortcuts for trial in trials)
        return run(self, trials, stage)

    monkeypatch.setattr(Study, "run", run_and_note)
    method = getattr(Scenario(RELAY), study)
    method(**arguments, workers=1, full=True)
    assert set(shortcuts) == {False}
    method(**arguments, workers=1)
    assert True in shortcuts


def test_a_built_scenario_names_the_field_at_fault():
    with pytest.raises(InputError, match=r"devices\.lamp\.power: '3' has no unit"):
        Scenario({"format": 1, "devices": {"lamp": {"type": "lamp", "power": 3}}}).run()


@pytest.mark.parametrize("code", blocks("python.md", "python"))
def test_the_examples_in_the_docs_run(code, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    ours = set(PARTS)
    try:
        exec(code, {"__name__": "__main__"})
    finally:
        for kind in set(PARTS) - ours:
            del PARTS[kind]
    assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", code)


def test_an_entry_point_adds_a_device_to_the_command_line(tmp_path):
    (tmp_path / "hall.py").write_text(next(code for code in blocks("python.md", "python") if "Device" in code))
    (info := tmp_path / "hall-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: hall\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[lineside.devices]\nhall = hall:HallSwitch\nbad = hall:Nothing\n")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    (part,) = json.loads(cli("parts", "hall-switch", "--json", env=environment).stdout)["parts"]
    assert part["settings"]["threshold"]["default"] == "3 mT"
    (tmp_path / "s.yaml").write_text("format: 1\ndevices: {x: {type: hall-swich}}\n")
    said = cli("run", tmp_path / "s.yaml", env=environment).stderr
    assert "Did you mean 'hall-switch'" in said
    assert "'bad' could not be loaded" in said


def test_a_device_cannot_replace_a_part():
    with pytest.raises(ValueError, match="own parts"):
        lineside.register_device(type("Mine", (lineside.Device,), {"kind": "reed"}))


def test_help_loads_no_physics():
    code = "import sys, lineside.cli.main; print([*{'numpy', 'pydantic', 'pybullet', 'pint'} & set(sys.modules)])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
