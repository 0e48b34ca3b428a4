"""A watch that gives a moving mechanism leeway finds what one that looks at its every movement finds."""

import math
import random

import pytest

from helpers import car, line, wired, write
from lineside.physics.sensing.encounter import Encounter
from lineside.physics.solids.frames import Moved
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case


def disc_under_awning(seed, folder):
    """A disc rises slowly towards an awning on a car that creeps past it. With an even seed, the two meet."""
    draw = random.Random(seed)
    underside = draw.uniform(3.3, 3.5) if seed % 2 else draw.uniform(2.9, 3.1)
    devices = {
        "awning": {
            "type": "casing",
            "train": "train",
            "at": "6 m",
            "offset": "2.5 m",
            "height": f"{underside + 0.1} m",
            "length": "8 m",
            "width": "2 m",
            "thickness": "0.1 m",
        },
        "disc": {
            "type": "disc",
            "at": "45 m",
            "offset": "2.3 m",
            "damper": "slow-up",
            "damper_time": f"{draw.uniform(2, 3)} s",
            "stops_trains": False,
        },
        "drive": {"type": "puller", "pulls": "disc"},
        "supply": {"type": "supply"},
        "key": {"type": "switch"},
    }
    path = write(
        folder / "test.yaml",
        duration="1.6 s",
        tracks=line(),
        trains={"train": car(speed=f"{draw.choice([0, 1, 2])} m/s")},
        devices=devices,
        wires=wired("supply.plus key.com", "key.no drive.a", "drive.b supply.minus"),
        actions=[{"at": "0.05 s", "do": "key close"}],
    )
    return Scenario(path).plan()


@pytest.mark.parametrize("shortcuts", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_strikes_and_clearances_are_the_same_with_fewer_looks(seed, shortcuts, tmp_path, monkeypatch):
    plan, looks, real = disc_under_awning(seed, tmp_path), [], Encounter.sense

    def counted(*arguments):
        looks[-1] += 1
        return real(*arguments)

    def strikes_and_clearance():
        looks.append(0)
        result = run_case(plan, shortcuts)
        return [event.t for event in result.events if event.kind == "strike"], result.measures.get("train.clearance")

    monkeypatch.setattr(Encounter, "sense", counted)
    strikes, clearance = strikes_and_clearance()
    monkeypatch.setattr(Moved, "gearing", lambda *_: math.inf)
    every_strike, least = strikes_and_clearance()
    assert len(every_strike) == (0 if seed % 2 else 1)
    assert strikes == pytest.approx(every_strike, abs=1e-6)
    assert clearance == pytest.approx(least, abs=1e-4)
    assert looks[0] < looks[1]
