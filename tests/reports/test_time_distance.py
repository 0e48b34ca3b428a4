import numpy as np
import pytest
from matplotlib.colors import same_color

from lineside.reports.plots import BAD
from lineside.reports.time_distance import Charts, time_distance_figure
from lineside.scenario.loader import Scenario
from lineside.simulation.runs import run_scenario


def test_the_chart_has_each_train_and_each_spell_at_danger():
    charts, scenario, settings = Charts(), Scenario("light-steam"), ["simulation.duration=5 s"]
    (case,) = run_scenario(scenario, settings=settings, reader=charts).cases
    axes = time_distance_figure(charts.cases).axes[0]
    (danger,) = [line.get_xydata() for line in axes.lines if same_color(line.get_color(), BAD)]
    assert danger == pytest.approx(np.array([(case.times("block.signal_1", "danger")[0], 200), (5, 200)]), abs=2e-3)
    paths = [line.get_xydata() for line in axes.lines[-2:]]
    for (times, places), start, speed in zip(map(np.transpose, paths), (270, 20), (30 / 3.6, 40 / 3.6), strict=True):
        assert places == pytest.approx(start + speed * times, abs=0.1)
    assert [text.get_text() for text in axes.texts] == ["first", "second"]
    assert case.events == run_scenario(scenario, settings=settings).cases[0].events
