import json
import random
import shlex

import pytest
from relay_scenario import RELAY
from stand_ins import crash, forked, lie, volts

from helpers import cli, metro, wired, write
from lineside import Scenario
from lineside.scenario import loader
from lineside.studies import trials
from lineside.studies.study import Study
from lineside.studies.window import WindowSearch


def test_a_window_matches_the_closed_form_and_finds_separate_ranges():
    result = Scenario(RELAY).window("supply.voltage", "-50 V..40 V")
    edge = 0.061 * 325.05
    assert result.windows == [(-50, pytest.approx(-edge, abs=0.045)), (pytest.approx(edge, abs=0.045), 40)]
    assert result.margin == pytest.approx(24 - edge, abs=0.045)
    assert [(e.expectation, e.tag) for e in result.edges] == [("it picks up", "safety")] * 2
    assert 0 < result.resolution <= 0.045 < result.scan_step


def test_a_window_holds_across_conditions_and_spans_decades():
    result = Scenario(RELAY).window("feed.resistance", "1 ohm..10k", across={"supply.voltage": "20 V, 30 V"})
    assert result.windows == [(1, pytest.approx(20 / 0.061 - 275.05, rel=0.003))]
    assert result.edges[0].conditions == ["supply.voltage=20V"]


def test_the_stricter_of_two_cases_sets_an_edge_that_both_have_within_one_step():
    cases = {"slack": {"set": {"feed.resistance": "50 ohm"}}, "strict": {"set": {"feed.resistance": "60 ohm"}}}
    result = Scenario({**RELAY, "cases": cases}).window("supply.voltage", "0 V..30 V", steps=3)
    assert result.windows == [(pytest.approx(0.061 * 335.05, abs=0.015), 30)]
    assert result.edges[0].case == "strict"


def test_a_window_of_a_whole_number_and_one_that_is_refused_in_part():
    assert Scenario(RELAY).window("relay.poles", "0..30").windows == [(1, 24)]


@pytest.mark.slow
def test_plain_runs_agree_with_the_metro_window():
    done = cli("window", "metro-stop", "--vary", "pickup.height=1mm..120mm", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["format"], result["parameter"]) == (0, 1, "pickup.height")
    ((low, high),) = result["windows"]
    for height, holds in ((low - 5e-4, False), (low + 5e-4, True), (high - 5e-4, True), (high + 5e-4, False)):
        assert metro("red", pickup__height=f"{height} m").passed == holds
    assert "strike" in result["edges"][0]["reason"]
    assert "pickup.reed_12" in result["edges"][1]["reason"]
    assert cli(*shlex.split(result["edges"][1]["command"])[1:]).returncode == 1


EDGE = 0.061 * 325.05


def window(between="10 V..30 V"):
    return Scenario(RELAY).window("supply.voltage", between, steps=9, resolution="0.05 V", workers=1)


def assert_edges_rest_on_full_runs(result):
    points = {point.value: point for point in result.scan}
    for edge in result.edges:
        inside, outside = points[edge.inside], points[edge.outside]
        assert (inside.full, inside.passed, outside.full, outside.passed) == (True, True, True, False)
        assert not outside.error


def test_honest_shortcuts_are_kept():
    result = window()
    assert_edges_rest_on_full_runs(result)
    assert (result.disagreements, result.warnings) == ([], [])
    assert not all(point.full for point in result.scan)


def test_a_full_run_goes_on_after_a_failure_only_beside_an_edge():
    stays_down = {"tag": "safety", "never": "relay picked-up"}
    blocks = {"simulation": {"duration": "5 s"}, "expect": [stays_down], "report": ["relay.peak_current"]}
    blocks["devices"] = RELAY["devices"] | {"key": {"type": "switch"}}
    blocks["wires"] = wired("supply.plus key.com", "key.no feed.a", "feed.b relay.a", "relay.b supply.minus")
    blocks["actions"] = [{"at": "0.1 s", "do": "key toggle"}]
    result = Scenario(RELAY | blocks).window("supply.voltage", "10 V..30 V", steps=3, resolution="1 V", workers=1)
    (edge,) = result.edges
    ran_to_the_end = {point.value: any(point.measures.values()) for point in result.scan if point.full}
    assert [ran_to_the_end[value] for value in (10, edge.inside, edge.outside, 30)] == [True, True, True, False]


@forked
@pytest.mark.parametrize(
    "says",
    [
        pytest.param(lambda v: True, id="all holds"),
        pytest.param(lambda v: False, id="nothing holds"),
        pytest.param(lambda v: v > 14, id="edge too low"),
        pytest.param(lambda v: v > 26, id="edge too high"),
        pytest.param(lambda v: v > EDGE + 0.1, id="edge out by a hair"),
        pytest.param(lambda v: v < EDGE, id="inside out"),
        pytest.param(lambda v: False if 27 < v < 28 else None, id="false hole"),
        pytest.param(lambda v: True if 12 < v < 13 else None, id="false island"),
    ],
)
def test_a_lying_shortcut_is_found_out_and_the_scan_redone(monkeypatch, says):
    lie(monkeypatch, says)
    result = window()
    assert result.windows == [(pytest.approx(EDGE, abs=0.05), 30)]
    assert all(point.full for point in result.scan)
    assert result.disagreements
    assert "redone in full" in result.warnings[0]


@forked
@pytest.mark.parametrize(("out_by", "redone"), [(0.06, False), (-0.06, False), (0.5, True), (-0.5, True)])
def test_full_runs_move_an_edge_found_with_guided_trains_by_a_hair_but_no_further(monkeypatch, out_by, redone):
    add = trials.Outcome.add

    def add_as_guided(outcome, *arguments):
        add(outcome, *arguments)
        outcome.guided = True

    monkeypatch.setattr(trials.Outcome, "add", add_as_guided)
    lie(monkeypatch, lambda v: v > EDGE + out_by)
    result = Scenario(RELAY).window("supply.voltage", "10 V..30 V", steps=9, workers=1)
    assert_edges_rest_on_full_runs(result)
    assert [edge.outside < EDGE < edge.inside for edge in result.edges] == [True]
    assert result.resolution <= 0.01
    assert (bool(result.disagreements), all(point.full for point in result.scan)) == (redone, redone)


@forked
@pytest.mark.parametrize("seed", range(6))
def test_no_edge_is_false_whatever_lies_and_crashes(monkeypatch, seed):
    lie(monkeypatch, lambda v: random.Random(f"{seed} {v}").choice([None, None, True, False]))
    crash(monkeypatch, lambda plan, shortcuts: random.Random(f"{seed} {volts(plan)} {shortcuts}").random() < 0.2)
    result = window()
    assert_edges_rest_on_full_runs(result)
    assert [edge.outside < EDGE < edge.inside for edge in result.edges] == [True]


@forked
def test_a_crash_sets_no_edge(monkeypatch, tmp_path):
    crash(monkeypatch, lambda plan, shortcuts: 26 < volts(plan) < 29)
    result = window("20 V..30 V")
    assert (result.edges, result.scan_step) == ([], 5)
    assert [point.value for point in result.scan if point.error] == [26.25, 27.5, 28.75]
    done = cli("window", write(tmp_path / "s.yaml", **RELAY), "--vary", "supply.voltage=20V..30V", "--workers", 1)
    assert done.returncode == 1
    assert "The study is incomplete" in done.stdout


def test_a_case_that_needs_its_dive_at_the_nominal_value_does_not_start_without_it_again(monkeypatch):
    starts = []
    run = trials._run
    monkeypatch.setattr(trials, "_run", lambda plan, given, *rest: starts.append(given) or run(plan, given, *rest))
    monkeypatch.setattr(Study, "run", lambda self, due, stage: [trials.run_trial(self.scenario, each) for each in due])
    # With its brake valve cut, the train is already diving as it reaches the plate.
    scenario = loader.Scenario({"format": 1, "like": "metro-stop", "report": ["train.distance"]})
    with Study(scenario, case="coil-open", faults=["cab.valve_31:open"]) as study:
        search = WindowSearch(study, "pickup.height=33mm..37mm", (), steps=25, resolution=None)
        search._scan([0.033, 0.034, 0.035, 0.036, 0.037], [0.035])
    assert [each.skips_dive for each in starts] == ["after-grace", "once-sensed"] * 3 + ["once-sensed"] * 2
