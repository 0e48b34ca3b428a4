"""A model belongs on the track of its own scale."""

import pytest

from helpers import line
from lineside.scenario.loader import Scenario


def warnings(vehicle, gauge):
    document = {"format": 1, "simulation": {"duration": "1 s"}, "tracks": line({"straight": "3 m"}, gauge=gauge)}
    document |= {"vehicles": {"mine": vehicle}, "trains": {"train": {"vehicles": ["mine"], "at": "1 m"}}}
    return Scenario(document).plan().warnings


@pytest.mark.parametrize(
    ("like", "gauge"), [("h0-locomotive", "N"), ("h0-wagon", "TT"), ("n-coach", "H0"), ("n-wagon", "Z")]
)
def test_a_model_on_another_scale_s_track_gets_a_warning(like, gauge):
    (warning,) = warnings({"like": like}, gauge)
    assert "Use one scale for both" in warning


@pytest.mark.parametrize(
    ("scale", "gauge"),
    [*((name, name) for name in ("Z", "N", "TT", "H0", "OO", "O", "G")), ("OO", "18.83 mm"), (148, "N")],
)
def test_its_own_track_gets_none(scale, gauge):
    assert warnings({"like": "pattern-wagon", "scale": scale}, gauge) == ()


def test_a_narrow_gauge_model_is_given_its_own_width():
    assert warnings({"like": "h0-wagon", "width": "22 mm"}, "N") == ()
