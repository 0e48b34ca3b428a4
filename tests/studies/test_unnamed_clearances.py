"""A trial measures only the clearances that are named, with shortcuts or without, and finds every strike."""

import pytest

from helpers import car, line, write
from lineside.physics.solids.sweeps import NearestSearch
from lineside.scenario.loader import Scenario
from lineside.studies.trials import Trial, run_trial

HALF_WIDTH = 1.45


@pytest.fixture(params=[False, True], ids=["full", "shortcuts"])
def past_post(request, tmp_path):
    def running(gap, wanted=()):
        post = {"type": "casing", "at": "52 m", "offset": f"{HALF_WIDTH + gap + 0.1} m", "height": "2 m"}
        devices = {"post": post | {"length": "0.2 m", "width": "0.2 m", "thickness": "0.2 m"}}
        path = write(tmp_path / "test.yaml", tracks=line(), trains={"train": car(speed="10 m/s")}, devices=devices)
        return run_trial(Scenario(path), Trial((("default", ()),), shortcuts=request.param, wanted=wanted))

    return running


def test_one_that_is_wanted_is_measured(past_post):
    (measures,) = past_post(0.02, wanted=("train.clearance",)).measures.values()
    assert measures["train.clearance"] == pytest.approx(0.02, abs=1e-4)


def test_one_that_is_not_is_never_searched_for_but_its_strike_is_found(past_post, monkeypatch):
    monkeypatch.delattr(NearestSearch, "over")
    assert past_post(0.002).passed
    assert past_post(-0.002).struck
