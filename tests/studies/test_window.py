import json
import shlex

import pytest
from relay_scenario import RELAY

from helpers import cli, metro
from lineside import Scenario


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
