"""A study's values keep what their spelling means besides their size."""

import math

import pytest

import lineside
from helpers import line, write
from lineside.scenario.loader import Scenario
from lineside.studies.study import Study
from lineside.studies.tolerance import Tolerance
from lineside.studies.variables import Range
from lineside.world.schema.document import Text

AMPERE_TURN = 1.97 * 4e-7 * math.pi / 0.02
"""Tesla, for the 20 mm blades of the workbench's 15 AT reed."""


def settings(argument):
    varied = Range.parse(Study(Scenario("model-reed")), argument)
    return [varied.variable.setting(value).partition("=")[2] for value in varied.points(3)]


def test_ampere_turns_stay_ampere_turns_and_a_field_a_field():
    assert settings("reed.pull_in=10..20 AT") == ["10AT", "15AT", "20AT"]
    assert settings("reed.pull_in=sensitive,stiff") == ["10AT", "35AT"]
    assert settings("reed.pull_in=1mT,2mT") == ["1mT", "2mT"]


def test_a_remanence_keeps_its_grade():
    assert settings("magnet.remanence=Y30,N42SH") == ["Y30@380mT", "N42SH@1.3T"]
    assert settings("magnet.remanence=N35..N45")[1].endswith("@1.27T")
    with pytest.raises(lineside.InputError, match="equally strong"):
        settings("magnet.remanence=N42,N42SH")


def closing_field(study, variable, value):
    devices = study.plan(study.cases[0], [variable.setting(value)]).devices
    return next(device.settings.closing_field for device in devices if device.name == "reed")


@pytest.mark.parametrize("values", ["10AT,2mT", "2mT,10AT", "10AT..2mT"])
def test_a_mixture_of_ampere_turns_and_tesla_is_run_as_written(values):
    study = Study(Scenario("model-reed"))
    varied = Range.parse(study, f"reed.pull_in={values}")
    fields = sorted(closing_field(study, varied.variable, value) for value in varied.values)
    assert fields == pytest.approx([10 * AMPERE_TURN, 2e-3], rel=1e-5)


def test_a_nominal_in_ampere_turns_keeps_its_field_beside_tesla():
    study = Study(Scenario("model-reed"))
    assert Range.parse(study, "reed.pull_in=1mT..3mT").variable.nominal(study) == pytest.approx(15 * AMPERE_TURN)
    tolerance = Tolerance(study, Text("reed.pull_in"), Text("± 0.5 mT"))
    top = closing_field(study, tolerance.variable, tolerance.value("across", 1))
    assert top == pytest.approx(15 * AMPERE_TURN + 0.5e-3, rel=1e-5)


def test_a_mixture_that_means_different_things_in_two_cases_is_refused(tmp_path):
    cases = {"bare": {}, "long": {"set": {"reed.blades": "70 mm"}}}
    path = write(tmp_path / "a.yaml", tracks=line(), devices={"reed": {"type": "reed", "at": "5 m"}}, cases=cases)
    with pytest.raises(lineside.InputError, match="mixes ampere-turns and tesla"):
        Range.parse(Study(Scenario(path)), "reed.pull_in=10AT,2mT")


def test_a_rounded_value_is_written_out():
    variable = Range.parse(Study(Scenario("track-circuit")), "feed.resistance=1ohm..8ohm").variable
    assert variable.text(0.3124, 2) == "310 mohm"
