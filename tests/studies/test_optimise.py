import json
import math
import re
import shlex
from collections import defaultdict

import pytest
from relay_scenario import RELAY
from scipy.optimize import minimize_scalar
from scipy.stats import norm
from stand_ins import crash, forked, volts

from helpers import cli, wired
from lineside import InputError, Scenario
from lineside.studies.optimise import Optimisation
from lineside.studies.study import Study
from lineside.studies.trials import Failure, Outcome

OHMS = 325.05
LOW, HIGH = 0.061 * OHMS, 0.09 * OHMS
WINDOW = RELAY | {"expect": [RELAY["expect"][0] | {"max": "90 mA"}]}
VOLTS = {"supply.voltage": "5 V..40 V"}


def optimised(scenario=WINDOW, vary=VOLTS, given=None, **options):
    return Scenario(scenario).changed(given).optimise(vary, **{"workers": 1, "budget": 80, "samples": 30} | options)


def test_with_no_tolerances_it_finds_the_middle_of_the_window_from_a_design_that_fails():
    result = optimised(given={"supply.voltage": "12 V"})
    assert result.best["supply.voltage"] == pytest.approx((LOW + HIGH) / 2, abs=0.1)
    assert (result.before.failure_rate, result.failure_rate, result.interval) == (1, 0, (0, 0))
    assert (result.comparison, result.works, result.on_bounds) == ("fails-less", True, {})
    rooms = {limit.side: limit.room for limit in result.limits}
    assert rooms == pytest.approx(dict.fromkeys(("above", "below"), (HIGH - LOW) / 2), abs=0.15)
    for limit in result.limits:
        settings = dict(word.split("=") for word in shlex.split(limit.command) if "=" in word)
        assert not Scenario(WINDOW).changed(settings).run().passed


def test_a_relative_tolerance_follows_the_design_and_the_rates_are_those_of_a_tolerance_study():
    def rate(middle):
        return norm.cdf(LOW, middle, 0.12 * middle) + norm.sf(HIGH, middle, 0.12 * middle)

    spread, given = {"supply.voltage": "sigma 12 %"}, {"supply.voltage": "31 V"}
    result = optimised(given=given, tolerances=spread, samples=60, seed=3)
    assert result.best["supply.voltage"] == pytest.approx(minimize_scalar(rate, bounds=(LOW, HIGH)).x, abs=0.15)
    assert result.comparison == "fails-less"
    assert sum(limit.failures for limit in result.limits) == result.after.failures > 0
    for found, settings in ((result.before, given), (result.after, dict([result.settings[0].split("=")]))):
        plain = Scenario(WINDOW).changed(settings).tolerance(spread, samples=60, seed=3, workers=1)
        assert (found.failures, found.interval) == (plain.failures, plain.interval)


def test_a_tolerance_on_a_part_follows_the_assemblys_setting():
    unit = {
        "settings": {"volts": {"default": "8 V"}},
        "devices": {"cell": {"type": "supply", "voltage": "$volts"}},
        "terminals": {"plus": "cell.plus", "minus": "cell.minus"},
    }
    scenario = WINDOW | {"assemblies": {"unit": unit}, "devices": WINDOW["devices"] | {"supply": {"type": "unit"}}}
    result = optimised(scenario, {"supply.volts": "5 V..40 V"}, tolerances={"supply.cell.voltage": "± 2 V"}, budget=120)
    assert result.best["supply.volts"] == pytest.approx((LOW + HIGH) / 2, abs=0.7)
    assert (result.before.failures, result.after.failures) == (30, 0)


def test_a_geometric_range_is_centred_by_ratio():
    scenario = RELAY | {"expect": [RELAY["expect"][0] | {"min": "2 mA", "max": "20 mA"}]}
    middle = math.sqrt((24 / 0.002 - 275.05) * (24 / 0.02 - 275.05))
    assert optimised(scenario, {"feed.resistance": "1 ohm..1 Mohm"}).best["feed.resistance"] == pytest.approx(
        middle, rel=0.03
    )


def test_it_says_when_the_best_is_on_a_bound_or_no_better():
    result = optimised(RELAY, {"supply.voltage": "5 V..24 V"}, budget=40)
    assert (result.best, result.on_bounds) == ({"supply.voltage": 24}, {"supply.voltage": "high"})
    assert result.comparison == "no-better"


def test_more_room_is_claimed_only_over_a_design_in_the_same_window():
    assert optimised(RELAY, {"supply.voltage": "5 V..30 V"}, budget=30).comparison == "more-room"
    assert optimised(RELAY, {"supply.voltage": "-22 V..-5 V"}, budget=30).comparison == "no-better"


def test_more_room_is_claimed_over_a_design_in_a_narrower_window():
    # The relay works either way round, but the second expectation narrows the window of positive voltages.
    scenario = RELAY | {"expect": [*WINDOW["expect"], {"tag": "service", "measure": "supply.current", "max": "70 mA"}]}
    result = optimised(scenario, {"supply.voltage": "-40 V..40 V"}, given={"supply.voltage": "21.3 V"}, budget=150)
    assert result.best["supply.voltage"] == pytest.approx(-(LOW + HIGH) / 2, abs=0.4)
    assert result.comparison == "more-room"


def test_no_room_is_claimed_over_cases_that_give_the_setting_different_values():
    cases = {"low": {"set": {"supply.voltage": "21 V"}}, "high": {"set": {"supply.voltage": "28 V"}}}
    assert optimised(WINDOW | {"cases": cases}, budget=50).comparison == "no-better"


def test_events_alone_lead_to_the_middle_within_the_budget():
    scenario = RELAY | {
        "devices": RELAY["devices"] | {"key": {"type": "switch"}, "limit": {"type": "relay", "pick_up": "100 mA"}},
        "wires": wired(
            "supply.plus key.com", "key.no feed.a", "feed.b relay.a", "relay.b limit.a", "limit.b supply.minus"
        ),
        "actions": [{"at": "0.01 s", "do": "key toggle"}],
        "expect": [{"tag": "safety", "event": "relay picked-up"}, {"tag": "service", "never": "limit picked-up"}],
    }
    result = optimised(scenario, {"supply.voltage": "5 V..100 V"}, budget=60)
    assert result.best["supply.voltage"] == pytest.approx(600.1 * (0.061 + 0.1) / 2, abs=0.5)
    assert len(result.samples) == 60


def test_where_nothing_works_it_gives_the_nearest_and_says_so():
    result = optimised(vary={"supply.voltage": "1 V..10 V"}, budget=40)
    assert (result.works, result.comparison, result.failure_rate) == (False, "worse", 1)
    assert result.best["supply.voltage"] == pytest.approx(10, abs=0.3)


def test_a_range_tolerance_on_a_varied_setting_gives_way_with_a_warning():
    result = optimised(tolerances={"supply.voltage": "10 V..30 V"}, budget=40)
    assert result.before.failures > 0 == result.after.failures
    assert any("gives way" in warning for warning in result.warnings)


def test_the_result_does_not_depend_on_the_workers_or_the_spelling():
    options = {"tolerances": {"feed.resistance": "± 50 %"}, "budget": 40, "samples": 10}
    assert Scenario(WINDOW).optimise(VOLTS, workers=1, **options) == Scenario(WINDOW).optimize(
        VOLTS, workers=2, **options
    )


@forked
def test_a_crash_is_neither_a_pass_nor_a_failure(monkeypatch):
    crash(monkeypatch, lambda plan, shortcuts: 25 < volts(plan) < 28)
    result = optimised(tolerances={"supply.voltage": "± 2 V"})
    assert result.best["supply.voltage"] == pytest.approx((LOW + HIGH) / 2, abs=0.3)
    assert result.after.crashed > 0 == result.after.failures
    assert result.after.count == 30
    assert any(sample.error for sample in result.samples)
    assert result.errors


@forked
def test_if_everything_crashes_there_is_no_rate(monkeypatch):
    crash(monkeypatch, lambda plan, shortcuts: True)
    result = optimised(budget=20)
    assert (result.failure_rate, result.works, result.comparison) == (None, False, "no-better")


def test_it_resumes_to_the_same_result(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "a.yaml").write_text(json.dumps(WINDOW))

    def interrupt(text):
        if text.startswith("confirming"):
            raise KeyboardInterrupt

    def run(**options):
        with Study(tmp_path / "a.yaml", workers=1, **options) as study:
            job = Optimisation(study, ["supply.voltage=5V..40V"], ["supply.voltage=±2V"], 5, budget=30, seed=1)
            return job.run(), study.resumed

    whole, _ = run()
    with pytest.raises(KeyboardInterrupt):
        run(progress=interrupt)
    again, resumed = run()
    assert again == whole
    assert resumed > 25


@pytest.mark.parametrize(
    ("vary", "options", "problem"),
    [
        ({}, {}, "from 1 to 6"),
        ({f"part{n}.x": "1..2" for n in range(7)}, {}, "from 1 to 6"),
        ({"supply.voltage": "5 V, 9 V"}, {}, "not a plain range"),
        ({"relay.poles": "1.2..1.8"}, {}, "whole number"),
        (VOLTS, {"budget": 3}, "too small"),
        (VOLTS, {"samples": 0}, "too small"),
    ],
)
def test_bad_input_is_refused(vary, options, problem):
    with pytest.raises(InputError, match=problem):
        optimised(vary=vary, **options)


def test_with_nothing_to_draw_it_tells_of_runs_and_not_of_samples(tmp_path):
    (tmp_path / "a.yaml").write_text(json.dumps(WINDOW))
    words = "a.yaml", "--set", "supply.voltage=12V", "--vary", "supply.voltage=5V..40V", "--budget", "30"
    printed = " ".join(cli("optimise", *words, "--workers", "1", cwd=tmp_path).stdout.split())
    assert "In a full run design verdict yours fails best passes" in printed
    assert "It works, and your design does not." in printed
    assert "add --tolerance" in printed
    assert not re.search("fresh|sample|confidence", printed)


def test_the_command_gives_flags_json_and_a_report(tmp_path):
    (tmp_path / "a.yaml").write_text(json.dumps(WINDOW))
    words = "a.yaml", "--vary", "supply.voltage=5V..22V", "--budget", "30", "--workers", "1"
    printed = " ".join(cli("optimise", *words, "--report", "a.html", cwd=tmp_path).stdout.split())
    assert "add --set supply.voltage=22V" in printed
    assert "lies on the high bound" in printed
    assert "no better than your design" in (tmp_path / "a.html").read_text(encoding="utf-8")
    document = json.loads(cli("optimize", *words, "--json", cwd=tmp_path).stdout)
    assert (document["best"], document["failure_rate"]) == ({"supply.voltage": 22}, 0)


def test_each_sample_gets_a_new_stretch_and_the_fresh_ones_are_not_the_searchs(monkeypatch):
    seeds = defaultdict(list)

    def passing(self, trials, stage):
        for trial in trials:
            seeds[stage.partition(",")[0]] += [each for each in trial.runs[0][1] if each.startswith("line.seed=")]
        return [Outcome() for _ in trials]

    monkeypatch.setattr(Study, "run", passing)
    result = Scenario("metro-service").optimise({"pickup.height": "10 mm..80 mm"}, budget=20, samples=5, case="red")
    searched, fresh = seeds["searching"], seeds["confirming the best design"]
    assert len({*searched, *fresh}) == 25
    assert fresh == seeds["trying the design as given"]
    assert "new stretch" in result.track


@pytest.mark.parametrize(("between", "stands"), [("20 mm..70 mm", True), ("40 mm..70 mm", False)])
def test_on_rough_track_the_given_design_stands_if_it_is_in_range_and_fails_less(monkeypatch, between, stands):
    miss = Outcome(failures=[Failure("red", "it stops", tag="safety", detail="")])

    def run(self, trials, stage):
        """The search meets failures only above 60 mm, and its choice then fails the first fresh sample."""
        if stage.startswith("searching"):
            heights = [float(re.search(r"height=([\d.]+)mm", str(trial))[1]) for trial in trials]
            return [miss if height > 60 else Outcome() for height in heights]
        return [miss if stage.startswith("confirming") and not n else Outcome() for n in range(len(trials))]

    monkeypatch.setattr(Study, "run", run)
    result = Scenario("metro-service").optimise({"pickup.height": between}, budget=30, samples=5, case="red")
    assert (result.best == {"pickup.height": 0.035}) == stands
    assert result.after.failures == (0 if stands else 1)
    assert any("so yours stands" in warning for warning in result.warnings) == stands


@pytest.mark.slow
def test_a_cluster_gives_the_same_design_and_the_same_pairs():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "silence_logs": 50}

    def studies(**where):
        best = Scenario(WINDOW).optimise(VOLTS, tolerances={"supply.voltage": "± 9 %"}, budget=20, samples=3, **where)
        return best, Scenario(WINDOW).faults(["relay"], pairs=True, **where)

    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        assert studies(scheduler=cluster.scheduler_address) == studies(workers=1)
