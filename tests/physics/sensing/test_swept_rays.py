"""The spells that are solved for, against the rays that Bullet casts for a `beam`."""

import random

import pytest

from helpers import car, line, run, times, wired


@pytest.mark.parametrize("seed", range(4))
def test_wheels_and_a_turned_box_shade_a_cell_when_they_cut_a_beam_in_the_same_place(seed):
    rng = random.Random(seed)
    speed, height, radius = rng.uniform(8, 22), rng.uniform(0.05, 0.3), rng.uniform(250, 900)
    turns = {angle: f"{rng.uniform(-40, 40)} deg" for angle in ("yaw", "pitch", "roll")}
    sizes = {"length": "0.3 m", "width": "0.2 m", "thickness": "0.1 m"}
    box = {"type": "casing", "train": "train", "at": "0.5 m", "height": f"{height + 0.05} m", **sizes, **turns}
    place = {"at": "50.2 m", "height": f"{height} m"}

    def passing(devices, feed):
        return run(
            duration=f"{3 / speed} s",
            tracks=line({"arc": "300 m", "radius": f"{radius} m"}),
            trains={"train": car(speed=f"{speed} m/s")},
            devices={"box": box, "supply": {"type": "supply"}, **devices},
            wires=wired(f"supply.plus {feed}a", f"{feed}b supply.minus"),
        )

    beam = passing({"beam": {"type": "beam", **place, "gap": "6 m", "aperture": "0.2 mm"}}, "beam.lamp_")
    pair = {
        "lamp": {"type": "spotlight", **place, "offset": "-3 m", "diameter": "0.2 mm", "intensity": "10800 cd"},
        "cell": {"type": "selenium-cell", **place, "offset": "3 m", "diameter": "0.2 mm"},
    }
    cell = passing(pair, "lamp.")
    for ours, theirs in (("cell dark", "beam blocked"), ("cell lit", "beam cleared")):
        assert len(times(beam, theirs)) >= 2
        assert times(cell, ours) == pytest.approx(times(beam, theirs), abs=1e-4 / speed)
