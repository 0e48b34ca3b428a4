import math
import random

import pytest

from helpers import car, details, line, run


def box(width, thickness, **mounting):
    return {"type": "casing", "length": "0.05 m", "width": f"{width} m", "thickness": f"{thickness} m", **mounting}


def passing(devices, *segments, speed=20, **train):
    return run(
        duration=f"{24 / speed} s",
        tracks=line(*segments),
        trains={"train": car(speed=f"{speed} m/s", **train)},
        devices=devices,
    )


@pytest.mark.parametrize("seed", range(6))
def test_two_boxes_pass_at_the_distance_between_their_sections(seed):
    rng = random.Random(seed)
    aside, up, load = rng.uniform(0, 0.2), rng.uniform(0.02, 0.1), rng.uniform(0, 1000)
    devices = {
        "hung": box(0.1, 0.05, train="train", at="1 m", height=f"{0.05 + up} m", offset=f"{aside} m"),
        "laid": box(0.1, 0.05, at="52 m"),
    }
    result = passing(devices, speed=rng.uniform(5, 60), load=f"{load} kg")
    expected = math.hypot(max(aside - 0.1, 0), up - load * 9.80665 / 1.6e6)
    assert result.measures["train.clearance"] == pytest.approx(expected, abs=1e-4)
    assert result.passed


def test_a_strike_fails_the_case_at_any_speed():
    devices = {"hung": box(0.1, 0.05, train="train", at="1 m", height="49 mm"), "laid": box(0.1, 0.05, at="52 m")}
    for speed in (2, 80):
        result = passing(devices, speed=speed)
        assert details(result, "strike") == ["of hung on laid"]
        assert result.events[0].t == pytest.approx(2.95 / speed, abs=1e-4)
        assert not result.passed


def test_flanges_and_bodies_strike_too():
    assert details(passing({"plank": box(1.4, 0.1, at="52 m", height="-20 mm")}), "strike") == [
        "of a wheel of train.car_1 on plank"
    ]
    post = {"post": box(0.2, 3, at="52 m", offset="1.7 m", height="3 m")}
    assert passing(post).measures["train.clearance"] == pytest.approx(1.6 - 1.45, abs=1e-4)


def test_a_body_leans_in_on_a_curve():
    post = {"post": box(0.2, 3, at="52 m", offset="1.7 m", height="3 m")}
    result = passing(post, {"arc": "200 m", "radius": "150 m"}, speed=4)
    assert result.measures["train.clearance"] == pytest.approx(0.15 - (11**2 + 2.2**2) / (8 * 150), abs=0.012)
