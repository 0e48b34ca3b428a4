import csv
import math

import pytest
from relay_scenario import RELAY

from helpers import metro
from lineside import Scenario


def test_a_sweep_shows_the_patents_trend_with_current():
    vary = {"pickup.height": "25 mm, 45 mm", "plate.current": "1.2 A, 1.5 A, 1.8 A"}
    result = Scenario("metro-stop").sweep(vary, measures=["pickup.reed_12.span"], case="green")
    spans = [point.measures["green"]["pickup.reed_12.span"] for point in result.points]
    assert spans == sorted(spans, reverse=True)
    full = metro("green", pickup__height="45 mm", plate__current="1.5 A")
    assert spans[4] == pytest.approx(full.measures["pickup.reed_12.span"], abs=2e-5)


def test_a_csv_holds_si_values_and_no_formulas():
    result = Scenario({**RELAY, "cases": {"_1": {}}}).sweep({"feed.resistance": "1k, 2k"}, measures=["feed.current"])
    object.__setattr__(result, "cases", ["_1", "=1+1"])
    rows = list(csv.reader(result.to_csv().splitlines()))
    assert rows[0] == ["feed.resistance (ohm)", "case", "verdict", "feed.current (A)"]
    assert rows[1][:3] == ["1000.0", "_1", "fail"]
    assert math.isclose(float(rows[1][3]), 24 / 1275.05)
    assert rows[2][1:3] == ["'=1+1", "error"]
