"""A study's values keep what their spelling means besides their size."""

import pytest

import lineside
from lineside.scenario.loader import Scenario
from lineside.studies.study import Study
from lineside.studies.variables import Range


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
