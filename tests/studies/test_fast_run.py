"""A train that changes speed out of Bullet keeps the times of one that stays in it."""

import json

import pytest
from typer.testing import CliRunner

from lineside.cli.main import app
from lineside.physics.engine import Engine
from lineside.scenario.loader import Scenario
from lineside.studies.fast_run import run_fast
from lineside.studies.trials import Trial, run_case, run_trial


def journey(devices=None, segments=None, **train):
    """Two cars start from rest, and stop at a signal 700 m on."""
    defaults = {"vehicles": [{"vehicle": "metro-car", "count": 2}], "speed": "70 km/h", "start_speed": "0 km/h"}
    return {
        "format": 1,
        "simulation": {"duration": "200 s", "until": {"when": "train stopped"}},
        "tracks": {"line": {"segments": segments or [{"straight": "60 m"}, {"straight": "1 km"}]}},
        "trains": {"train": {**defaults, "at": "50 m", "driver": "fastest", **train}},
        "devices": {"end": {"type": "signal", "at": "750 m", "offset": "2.6 m", "aspect": "danger"}, **(devices or {})},
    }


@pytest.fixture
def steps(monkeypatch):
    """Each step that Bullet takes."""
    taken = []
    step = Engine.step
    monkeypatch.setattr(Engine, "step", lambda self, time: (taken.append(time), step(self, time)))
    return taken


def compare(document, steps):
    """Returns the full run, and the share of its steps in Bullet that the fast one takes."""
    scenario = Scenario(document)
    fast = run_fast(scenario, None, (), ()).cases[0]
    fast_steps = len(steps)
    full = run_case(scenario.plan(), shortcuts=False)
    assert [(e.source, e.kind) for e in fast.events] == [(e.source, e.kind) for e in full.events]
    assert [e.t for e in fast.events] == pytest.approx([e.t for e in full.events], rel=1e-3, abs=0.01)
    for name in fast.measures.keys() - {"train.track_clearance"}:
        assert fast.measures[name] == pytest.approx(full.measures[name], rel=1e-3, abs=1e-4), name
    return full, fast_steps / (len(steps) - fast_steps)


def test_a_journey_over_a_joint_hardly_needs_bullet(steps):
    _, share = compare(journey(), steps)
    assert share < 0.02


@pytest.mark.parametrize(("cars", "leaves_bullet"), [(1, True), (2, False)])
def test_a_study_accelerates_only_a_lone_car_out_of_bullet(steps, cars, leaves_bullet):
    document = journey(vehicles=[{"vehicle": "metro-car", "count": cars}])
    document["simulation"]["duration"] = "3 s"
    scenario = Scenario(document)
    full = run_case(scenario.plan(), shortcuts=False)
    steps.clear()
    outcome = run_trial(scenario, Trial(((full.name, ()),), wanted=("train.distance",)))
    assert outcome.measures[full.name]["train.distance"] == pytest.approx(full.measures["train.distance"], rel=1e-3)
    assert (len(steps) < 30) == leaves_bullet


def test_bullet_takes_over_in_time_for_a_reed_to_pass_at_its_true_height(steps):
    devices = {
        "reed": {"type": "reed", "train": "train", "at": "0.6 m", "height": "35 mm"},
        "magnet": {"type": "magnet", "at": "680 m"},
    }
    full, share = compare(journey(devices), steps)
    assert full.measures["reed.peak_field"] > 1e-4
    assert 0.1 < share < 0.9


@pytest.mark.slow
def test_it_takes_over_for_a_curve_and_for_a_change_of_gradient(steps):
    segments = [
        {"straight": "350 m"},
        {"arc": "50 m", "turn": "left", "radius": "400 m"},
        {"straight": "1 km", "gradient": "1 %"},
    ]
    _, share = compare(journey(segments=segments), steps)
    assert 0.1 < share < 0.9


@pytest.mark.slow
def test_a_train_with_soft_couplers_accelerates_in_bullet(steps):
    hauled = journey(vehicles=["metro-car", "trailer"], coupler_rate="300 kN/m")
    hauled["vehicles"] = {"trailer": {"like": "metro-car", "tractive_effort": "0 N"}}
    _, share = compare(hauled, steps)
    assert share > 0.4


def test_the_flag_gives_the_same_verdict_and_refuses_to_record(tmp_path):
    result = CliRunner().invoke(app, ["run", "metro-stop", "--case", "green", "--fast", "--json"])
    assert json.loads(result.stdout)["passed"]
    refused = CliRunner().invoke(app, ["run", "metro-stop", "--fast", "--out", str(tmp_path / "out")])
    assert "--fast" in str(refused.exception)
