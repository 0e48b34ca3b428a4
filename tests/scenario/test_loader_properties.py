"""Seeded: whatever is done to a scenario file, it loads as the same thing or is refused in words."""

import random
import re

import pytest

from helpers import wired, write
from lineside import InputError
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation

ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "no",
    "~",
    "[]",
    "{}",
    "[[1]]",
    "{a: b}",
    "*x",
    "&x",
    "!!python/none x",
    "1,600 mm",
]
ODD += ["12", "-3 mm", "1e30 m", "1e-30 m", "5 kg", "$x", "é", '"', "a b c", "0 s", "100 %", "true"]


def build(path):
    Simulation(Scenario(path).plan()).close()


@pytest.mark.parametrize("seed", range(60))
def test_a_damaged_scenario_builds_or_is_refused_with_a_place_and_a_remedy(tmp_path, seed):
    rng = random.Random(seed)
    text = demos()[rng.choice(["light-stop", "model-reed", "pedal-box"])].read_text(encoding="utf-8")
    if seed % 3:
        value = rng.choice(list(re.finditer(r"(?<=\w: )[^,{}\[\]\n>]+", text)))
        text = text[: value.start()] + rng.choice(ODD) + text[value.end() :]
    else:
        cut = rng.randrange(len(text))
        text = text[:cut] + rng.choice(["", "\t", ":", "- ", "{", "\n"]) + text[cut + rng.randrange(9) :]
    (path := tmp_path / "damaged.yaml").write_text(text, encoding="utf-8")
    refusal = None
    try:
        build(path)
    except InputError as error:
        refusal = error
    assert refusal is None or (refusal.where.file.endswith(".yaml") and refusal.problem and refusal.remedy)


@pytest.mark.parametrize("seed", range(10))
def test_any_spelling_and_any_id_gives_the_same_circuit(tmp_path, seed):
    rng = random.Random(seed)
    name = rng.choice(["no", "12", "señal", "null", "On", "1e3", "0x10"])
    ohms = rng.choice(["4k7", "4.7 kΩ", "4,7 kohm", "4700ohm", "4.7k"])
    volts = rng.choice(["4,7 V", "4.7V", "4700 mV"])
    text = f"""format: 1
simulation: {{duration: 10ms}}
devices:
  {name}: {{type: resistor, resistance: "{ohms}"}}
  cell:
    type: supply
    voltage: {volts}
    resistance: 0
wires: {{a: [cell.plus, {name}.a], b: [{name}.b, cell.minus]}}
"""
    encoding = rng.choice(["utf-8-sig", "utf-16", "utf-8" if "Ω" in text else "cp1252"])
    (path := tmp_path / "s.yaml").write_bytes(text.replace("\n", rng.choice(["\n", "\r\n"])).encode(encoding))
    with Simulation(Scenario(path).plan()) as simulation:
        assert simulation.result().measures[f"{name}.current"] == pytest.approx(1e-3)


def test_a_scenario_that_is_like_itself_is_refused(tmp_path):
    write(tmp_path / "b.yaml", like="a.yaml")
    with pytest.raises(InputError, match="leads back to itself"):
        build(write(tmp_path / "a.yaml", like="b.yaml", wires=wired()))
