"""The figures that docs/workbenches.md gives for the Hall, reflective and photoresistor workbenches."""

import pytest

from helpers import demo, line, run


def test_the_hall_switch_misses_a_magnet_that_is_too_high():
    result = demo("model-hall", "south-down", magnet__height="8.2 mm")
    assert not result.passed
    assert any("felt at most" in remark for remark in result.remarks)


def test_a_label_in_the_underframes_own_black_cures_nothing():
    result = demo("model-reflective", "label", sticker__colour="#26282c")
    assert not result.passed
    assert result.measures["eye.peak_signal"] == pytest.approx(0.04e-3, abs=0.005e-3)


def test_the_photoresistors_view_is_fitted_to_25_kohm_under_a_wagon():
    result = run(
        duration="0.02 s",
        tracks=line({"straight": "3 m"}, gauge="H0"),
        trains={"train": {"vehicles": ["h0-wagon"], "at": "1046 mm"}},
        devices={"cell": {"type": "photoresistor", "at": "1 m", "height": "-1.5 mm"}},
    )
    assert result.measures["cell.greatest_resistance"] == pytest.approx(25e3, rel=0.1)
