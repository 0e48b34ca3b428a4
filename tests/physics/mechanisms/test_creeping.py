"""A study lengthens the steps of a mechanism that only creeps, and gets what a plain run does."""

import random

import pytest

from helpers import line, wired, write
from lineside.physics.mechanisms import linkage
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case


def sinking_disc(seed, folder):
    """A drive holds a disc up and lets go, so that it sinks and draws its wire back. Some are raised again."""
    draw = random.Random(seed)
    devices = {
        "pedal": {"type": "pedal", "at": "100 m", "rail": "left", "height": "-13 mm", "counterweight": "3.5 kg"},
        "disc": {
            "type": "disc",
            "at": f"{draw.uniform(200, 600)} m",
            "offset": "2.3 m",
            "damper_time": f"{draw.uniform(6, 8)} s",
        },
        "wire": {"type": "pull-wire", "pulled_by": "pedal", "pulls": "disc", "slack": "0 mm"},
        "lift": {"type": "puller", "pulls": "pedal", "force": "900 N"},
        "supply": {"type": "supply"},
        "key": {"type": "switch"},
    }
    actions = [{"at": "0.05 s", "do": "key close"}, {"at": "1 s", "do": "key open"}]
    if seed % 2:
        actions.append({"at": f"{draw.uniform(3, 4)} s", "do": "key close"})
    wires = wired("supply.plus key.com", "key.no lift.a", "lift.b supply.minus")
    path = write(folder / "test.yaml", duration="6.5 s", tracks=line(), devices=devices, wires=wires, actions=actions)
    return Scenario(path).plan()


@pytest.mark.parametrize("seed", range(4))
def test_a_disc_sinks_alike_in_longer_steps(seed, tmp_path, monkeypatch):
    plan, steps, real = sinking_disc(seed, tmp_path), [], linkage.move_sliders
    monkeypatch.setattr(linkage, "move_sliders", lambda *given: steps.append(given[1]) or real(*given))
    plain = run_case(plan, shortcuts=False)
    usual = max(steps)
    quick = run_case(plan, shortcuts=True)
    assert max(steps) > 2 * usual
    assert "danger" in [event.kind for event in plain.events]
    assert [event.kind for event in quick.events] == [event.kind for event in plain.events]
    assert [event.t for event in quick.events] == pytest.approx([event.t for event in plain.events], abs=0.005)
    for name in ("disc.angle", "disc.top_angle", "disc.flap"):
        assert quick.measures[name] == pytest.approx(plain.measures[name], abs=1e-3)
