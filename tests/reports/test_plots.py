from types import SimpleNamespace

import pytest

from lineside.reports.plots import run_figure, window_figure
from lineside.scenario.loader import Scenario
from lineside.studies.study import Study
from lineside.studies.window import WindowSearch
from lineside.world.results.events import Event
from lineside.world.results.verdicts import CaseResult


def drawn(nominal, between):
    scenario = {"format": 1, "simulation": {"duration": "10 ms"}, "devices": {"cell": {"type": "supply"}}}
    with Study(Scenario(scenario), settings=[f"cell.voltage={nominal}"], workers=1) as study:
        search = WindowSearch(study, f"cell.voltage={between}", (), 4, None)
        figure = window_figure(search.run(), search.variable, study.units)
    figure.draw_without_rendering()
    return figure.axes[0]


@pytest.mark.parametrize(("nominal", "between"), [(900, "0.1 V..100 V"), (0.01, "0.1 V..100 V"), (24, "1 V..10 V")])
def test_the_nominal_value_is_drawn_in_its_place_on_plainly_labelled_axes(nominal, between):
    axes = drawn(f"{nominal} V", between)
    (mark,) = (line for line in axes.lines if line.get_label() == "nominal")
    assert mark.get_xdata()[0] == pytest.approx(nominal)
    assert axes.get_xlim()[0] < nominal < axes.get_xlim()[1]
    labels = [label.get_text().replace("−", "-") for label in axes.get_xticklabels()]
    assert list(map(float, labels)) == pytest.approx(axes.get_xticks())


def test_a_nominal_value_that_a_logarithmic_axis_lacks_is_named():
    assert "nominal, 0, is off the scale" in drawn("0 V", "0.1 V..100 V").get_legend_handles_labels()[1]


def test_parts_that_only_report_how_they_start_do_not_crowd_out_one_that_acts():
    from_the_start = [Event(0.0, f"signal_{number}", "clear") for number in range(30)]
    case = CaseResult("long", "", 1.0, 1.0, [*from_the_start, Event(0.5, "train", "tripped")], {}, [], [], [])
    (axes,) = run_figure(SimpleNamespace(cases=[case])).axes
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert (len(names), names[-1]) == (16, "train")
