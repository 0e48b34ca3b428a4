import math

import pytest
import trimesh

from helpers import car, line, run, runs, wired
from lineside import InputError

RADIUS, FLANGE = 0.42, 0.028


def lit(beam, speed=20.0, at=5000.0, train=None, seconds=None, **others):
    """A car that starts 3 m short of `at`, and a beam with its lamp fed."""
    return run(
        duration=f"{seconds or 7 / speed} s",
        tracks=line({"straight": "6 km"}),
        trains={"train": car(at=f"{at - 3} m", speed=f"{speed} m/s", **(train or {}))},
        devices={"beam": {"type": "beam", **beam}, "supply": {"type": "supply"}, **others},
        wires=wired("supply.plus beam.lamp_a", "supply.minus beam.lamp_b"),
    )


def shadow(result):
    return runs(result, "beam cleared")[0] - runs(result, "beam blocked")[0]


def over_rail(height, **more):
    return {"at": "5000 m", "offset": "-750 mm", "gap": "320 mm", "height": f"{height} m", **more}


UNDER_CAR = {"train": "train", "at": "1 m", "height": "90 mm"}


@pytest.mark.parametrize("speed", [5 / 3.6, 17, 200 / 3.6])
@pytest.mark.parametrize("length", [0.02, 0.6])
def test_a_knifes_shadow_is_its_length(speed, length):
    knife = {"type": "knife", "at": "5000 m", "height": "130 mm", "length": f"{length} m"}
    result = lit(UNDER_CAR, speed, knife=knife)
    assert shadow(result) == pytest.approx(length, abs=3e-4)
    assert runs(result, "beam blocked") == [pytest.approx(4 - length / 2, abs=3e-4)]


@pytest.mark.parametrize(("speed", "height", "wear"), [(5 / 3.6, 0.02, 0), (200 / 3.6, 0.02, 0), (30, 0.1, 0.006)])
def test_a_flanges_shadow_is_its_chord(speed, height, wear):
    result = lit(over_rail(height), speed, train={"wheel_wear": f"{wear} m"})
    chord = 2 * math.sqrt((RADIUS + FLANGE) ** 2 - (RADIUS - wear - height) ** 2)
    assert shadow(result) == pytest.approx(chord, abs=1e-3)


def test_a_slanted_beam_is_cut_for_longer():
    knife = {"type": "knife", "at": "5000 m", "height": "130 mm", "length": "100 mm", "thickness": "40 mm"}
    result = lit(UNDER_CAR | {"yaw": "30 deg"}, knife=knife)
    assert shadow(result) == pytest.approx(0.1 + 0.04 * math.tan(math.radians(30)), abs=3e-4)


def test_a_car_body_cuts_a_high_beam_and_a_rail_a_low_one():
    body = lit({"at": "5000 m", "gap": "5 m", "height": "1.5 m"}, seconds=1.2)
    assert shadow(body) == pytest.approx(16.5, rel=0.05)
    buried = lit(over_rail(-0.02))
    assert buried.measures["beam.least_light"] == 0
    assert buried.remarks == ["beam has a rail in its way"]


@pytest.mark.parametrize("suffix", ["stl", "obj", "glb"])
def test_a_users_mesh_casts_its_own_shadow(tmp_path, suffix):
    path = tmp_path / f"ring.{suffix}"
    trimesh.creation.annulus(40, 100, 5, sections=128).export(path)
    ring = {"type": "mesh", "file": str(path), "unit": "1 mm", "at": "5000 m", "height": "90 mm", "roll": "90 deg"}
    result = lit(UNDER_CAR, ring=ring)
    edges = sorted(runs(result, "beam blocked") + runs(result, "beam cleared"))
    assert edges == pytest.approx([3.9, 3.96, 4.04, 4.1], abs=5e-4)


@pytest.mark.parametrize("content", [b"", b"solid nothing\n", bytes(range(256)) * 9])
@pytest.mark.parametrize("suffix", ["stl", "obj", "glb", "ply"])
def test_a_damaged_mesh_is_refused(tmp_path, suffix, content):
    (path := tmp_path / f"bad.{suffix}").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.{suffix}"):
        lit(UNDER_CAR, ring={"type": "mesh", "file": str(path), "unit": "1 mm", "at": "5000 m"})


def test_the_cell_lags_exponentially():
    knife = {"type": "knife", "at": "5000 m", "height": "130 mm", "length": "200 mm"}
    result = lit(UNDER_CAR | {"daylight": "0 %", "aperture": "1 mm"}, 10, knife=knife)
    assert result.measures["beam.least_response"] == pytest.approx(math.exp(-20 / 10), rel=0.01)


def test_a_knife_on_a_train_cuts_a_beam_on_the_track():
    knife = {"type": "knife", "train": "train", "at": "1 m", "height": "130 mm", "length": "300 mm"}
    result = lit({"at": "5000 m", "height": "90 mm"}, knife=knife)
    assert shadow(result) == pytest.approx(0.3, abs=3e-4)
    assert result.measures["knife.clearance"] == pytest.approx(0.098, abs=2e-4)


def test_a_blade_much_narrower_than_the_beam_dims_it_alike_wherever_the_steps_fall():
    def least_light(speed):
        knife = {"type": "knife", "at": "5000 m", "height": "130 mm", "length": "5 mm"}
        return lit(UNDER_CAR | {"aperture": "20 mm"}, speed, knife=knife).measures["beam.least_light"]

    # A strip a quarter as wide as a disc covers 31.5 % of it, which 19 rays can give only to the nearest one or two.
    found = {round(least_light(speed), 9) for speed in (17.0, 21.3, 26.9, 33.1, 41.7)}
    assert len(found) == 1
    assert found.pop() == pytest.approx(1 - 0.315, abs=2 / 19)
