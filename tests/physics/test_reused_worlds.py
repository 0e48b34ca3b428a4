"""A world that has been emptied and handed out again is as good as new, whatever it held."""

import pybullet
import pytest

from lineside.physics import engine
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

RUNS = [
    ("pedal-box", "release", ["simulation.duration=0.9 s"]),
    ("model-beam", None, ["simulation.duration=0.5 s"]),
    ("metro-service", "red", ["simulation.duration=0.3 s"]),
    ("light-stop", None, ["simulation.duration=2.2 s"]),
    ("metro-stop", "red", ["simulation.duration=2 s"]),
]


@pytest.fixture
def clients(monkeypatch):
    own = engine._Clients()
    monkeypatch.setattr(engine, "_CLIENTS", own)
    yield own
    for client in own._spare:
        pybullet.disconnect(client)


def answer(plan):
    result = run_case(plan, shortcuts=False)
    return result.events, result.measures


def test_runs_are_the_same_to_the_last_bit_in_any_order(clients, monkeypatch):
    plans = [Scenario(name).plan(case, settings) for name, case, settings in RUNS]
    fresh = [answer(plan) for plan in plans]
    opened, connect = [], engine._connect
    monkeypatch.setattr(engine, "_connect", lambda: opened.append(connect()) or opened[-1])
    engine.reuse_closed_worlds()
    for number in (0, 1, 2, 3, 4, 0, 2):
        assert answer(plans[number]) == fresh[number]
    assert len(opened) <= 3
