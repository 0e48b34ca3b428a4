"""Studies across stretches of rough track. A car stands over a block, so each seed leaves it another gap."""

import json
import random
import shlex
from itertools import product

import numpy as np
import pytest
from relay_scenario import RELAY

from helpers import car, cli, line, write
from lineside import InputError, Scenario
from lineside.scenario import loader
from lineside.studies.stretches import track_note
from lineside.studies.study import Study
from lineside.studies.trials import Failure, Outcome
from lineside.world.core.units import LENGTH

BOX = {"type": "casing", "length": "0.1 m", "width": "0.1 m", "thickness": "50 mm"}
STANDING = {
    "format": 1,
    "simulation": {"duration": "0.02 s"},
    "tracks": line({"straight": "100 m"}, quality="fra-3"),
    "trains": {"train": car()},
    "devices": {
        "probe": BOX | {"train": "train", "at": "9 m", "height": "150 mm"},
        "block": BOX | {"at": "41 m", "height": "40 mm"},
    },
    "expect": [{"tag": "safety", "measure": "train.clearance", "min": "55 mm"}],
}
PERFECT = STANDING | {"tracks": line({"straight": "100 m"})}
SEEDS = {"line.seed": "1..6"}


def gap(seed):
    return Scenario(STANDING).changed({"line.seed": seed}).run().cases[0].measures["train.clearance"]


@pytest.fixture(scope="module")
def gaps():
    found = {seed: gap(seed) for seed in range(1, 7)}
    assert min(found, key=found.get) not in (1, 6), "the ends alone must not decide"
    return found


@pytest.mark.slow
def test_a_window_holds_on_every_stretch_in_the_range(gaps):
    result = Scenario(STANDING).window(
        "block.height", "0 mm..80 mm", across=SEEDS, steps=3, resolution="1 mm", workers=1
    )
    [edge] = result.edges
    assert edge.inside <= 0.04 + min(gaps.values()) - 0.055 <= edge.outside <= edge.inside + 0.001
    assert gaps[int(edge.conditions[0].removeprefix("line.seed="))] < 0.055 + edge.outside - 0.04
    assert result.track == ""


def test_a_sweep_takes_every_seed_or_the_worst_of_them(gaps):
    each = Scenario(STANDING).sweep({"line.seed": "1..6"}, steps=2, workers=1, full=True)
    assert {p.values[0]: p.measures["default"]["train.clearance"] for p in each.points} == gaps
    worst = min(gaps, key=gaps.get)
    low, high = Scenario(STANDING).sweep({"block.height": "0 mm,90 mm"}, across=SEEDS, workers=1).points
    assert (low.passed, low.conditions) == (True, {"default": [f"line.seed={worst}"]})
    assert low.measures["default"]["train.clearance"] == pytest.approx(gaps[worst] + 0.04, abs=2e-4)
    assert (high.passed, high.failed_cases) == (False, ["default"])


def test_a_seed_of_perfect_track_is_warned_of_and_a_seed_has_no_window():
    result = Scenario(PERFECT).sweep({"line.seed": "1..2"}, workers=1)
    assert "changes nothing, since 'line' has no roughness" in result.warnings[0]
    assert len(result.warnings) == 1
    roughened = Scenario(PERFECT).sweep({"line.quality.level": "1 mm,2 mm"}, across={"line.seed": "1..2"}, workers=1)
    assert (roughened.warnings, roughened.track) == ([], "")
    with pytest.raises(InputError, match="a seed has no window"):
        Scenario(STANDING).window("line.seed", "1..9")
    with pytest.raises(InputError, match="a seed is a whole number"):
        Scenario(STANDING).sweep({"line.seed": "1.5..9"})


@pytest.mark.slow
def test_each_tolerance_sample_has_its_own_stretch_which_its_command_repeats(tmp_path):
    path = write(tmp_path / "s.yaml", **STANDING | {"tracks": line({"straight": "100 m"}, quality="fra-1", seed=5)})
    done = cli("tolerance", path, "-n", 8, "--workers", 1, "--json", "--report", tmp_path / "r.html")
    result = json.loads(done.stdout)
    seeds = [sample["values"]["line.seed"] for sample in result["samples"]]
    assert len(set(seeds)) == 8
    assert 0 < result["failures"] < 8
    assert "new stretch of track" in result["track"]
    assert result["track"] in (tmp_path / "r.html").read_text()
    again = cli(*shlex.split(result["worst_command"])[1:], "--json")
    assert again.returncode == 1
    assert json.loads(again.stdout)["cases"][0]["checks"][0]["detail"] in result["worst"]["reason"]
    assert [each.values["line.seed"] for each in Scenario(path).tolerance(samples=2, workers=1).samples] == seeds[:2]


def test_the_other_draws_are_those_of_perfect_track_and_a_fixed_seed_is_kept():
    def drawn(scenario):
        return scenario.tolerance({"block.height": "± 1 mm"}, samples=2, workers=1)

    perfect, rough = drawn(Scenario(PERFECT)), drawn(Scenario(STANDING | {"set": {"line.seed": 2}}))
    assert [list(sample.values) for sample in perfect.samples] == [["block.height"]] * 2
    for one, other in zip(perfect.samples, rough.samples, strict=True):
        assert one.values["block.height"] == other.values["block.height"]
        assert "line.seed" in other.values
    for fixed in (
        Scenario(STANDING).changed({"line.seed": 3}),
        Scenario(STANDING | {"cases": {"a": {"set": {"line.seed": 3}}}}),
    ):
        result = drawn(fixed)
        assert [sample.values for sample in result.samples] == [sample.values for sample in perfect.samples]
        assert any("line.seed=3 is kept" in warning for warning in result.warnings)


@pytest.mark.slow
def test_a_window_and_a_report_say_when_the_track_was_perfect(tmp_path):
    said = "The track was taken as perfect: for real track, add --set line.quality=erri-high."
    path, report = write(tmp_path / "s.yaml", **PERFECT), tmp_path / "r.html"
    window = "window", path, "--vary", "block.height=0mm..9mm", "--steps", 2, "--workers", 1
    assert said in cli(*window).stdout.splitlines()
    result = json.loads(cli(*window, "--json").stdout)
    assert (result["track"], result["warnings"]) == (said, [])
    cli("run", path, "--report", report)
    assert report.read_text().count(said) == 1
    rough = json.loads(cli(*window, "--json", "--set", "line.quality=erri-high").stdout)
    assert rough["track"] == "This is one stretch of rough track: for more, use --across line.seed=1..20."
    assert Scenario(RELAY).sweep({"supply.voltage": "24 V"}, workers=1).track == ""


def test_a_track_that_is_left_perfect_beside_a_rough_one_is_named():
    siding = {"siding": {"segments": [{"straight": "9 m"}], "y": "9 m"}}
    plan = loader.Scenario(STANDING | {"tracks": STANDING["tracks"] | siding}).plan()
    assert track_note({"default": plan}, ["line.seed"]) == (
        "The track of siding was taken as perfect: for real track, add --set siding.quality=erri-high."
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_tightest_stretch_and_case_and_any_hole_in_few_runs(seed, monkeypatch):
    """Each stretch and case is given limits of its own in place of a simulation, and sometimes one has a hole."""
    rng = random.Random(seed)
    pairs = list(product(range(1, 21), "abcd"))
    limits = {pair: (rng.gauss(0.012, 0.003), rng.gauss(0.058, 0.003)) for pair in pairs}
    holed = rng.choice(pairs) if seed % 3 == 0 else None
    runs = []

    def judge(trial):
        outcome = Outcome()
        for case, settings in trial.runs:
            given = dict(setting.split("=") for setting in settings)
            pair, height = (int(given.get("line.seed", 1)), case), LENGTH.parse(given.get("block.height", "40 mm"))
            runs.append((pair, height, trial.shortcuts))
            outcome.measures[case], outcome.remarks[case] = {}, []
            if not limits[pair][0] <= height <= limits[pair][1] or (pair == holed and 0.028 < height < 0.034):
                outcome.failures.append(Failure(case, "it works", "safety", ""))
                break
        return outcome

    monkeypatch.setattr(Study, "run", lambda self, trials, stage: [judge(trial) for trial in trials])
    scenario = Scenario(STANDING | {"cases": {case: {} for case in "abcd"}})
    result = scenario.window("block.height", "1 mm..120 mm", across={"line.seed": "1..20"})
    low, high = max(low for low, _ in limits.values()), min(high for _, high in limits.values())
    expected = [(low, 0.028), (0.034, high)] if holed else [(low, high)]
    assert np.array(result.windows) == pytest.approx(np.array(expected), abs=1e-4)
    assert low <= result.windows[0][0] < result.windows[-1][1] <= high
    for edge in result.edges:
        assert {pair for pair, height, quick in runs if height == edge.inside and not quick} == set(pairs)
    assert holed or len(runs) < 4 * 280
