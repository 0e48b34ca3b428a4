import numpy as np
import pytest

import lineside
from helpers import car, line, run, simulate, times, wired, write
from lineside.physics.sensing.mount_paths import MountPath
from lineside.scenario.loader import Scenario

PAIR = {
    "settings": {"gap": "2 m", "half": "$gap / 2"},
    "devices": {
        "near": {"type": "magnet", "offset": "-$half + 10 cm"},
        "far": {"type": "magnet", "at": "(1 + 4) * $gap", "height": "$half"},
    },
}


def position(simulation, name):
    return MountPath(simulation.actors[name].mount).position()


def test_an_assembly_works_out_its_settings_and_mirrors_when_it_faces_backward():
    devices = {
        "up": {"type": "pair", "at": "50 m"},
        "down": {"type": "pair", "at": "50 m", "facing": "backward", "gap": "4 m"},
    }
    with simulate(tracks=line(), assemblies={"pair": PAIR}, devices=devices) as simulation:
        found = [position(simulation, name) for name in ("up.near", "up.far", "down.near", "down.far")]
    assert np.array(found) == pytest.approx(np.array([(50, -0.9, 0), (60, 0, 1), (50, 1.9, 0), (30, 0, 2)]))


def test_an_assembly_that_names_only_its_track_hands_that_to_its_parts():
    tracks = {
        "up": {"segments": [{"straight": "100 m"}]},
        "down": {"y": "5 m", "segments": [{"straight": "100 m"}]},
    }
    lone = {"devices": {"magnet": {"type": "magnet", "at": "30 m"}}}
    with simulate(tracks=tracks, assemblies={"lone": lone}, devices={"a": {"type": "lone", "track": "down"}}) as built:
        assert position(built, "a.magnet") == pytest.approx((30, 5, 0))


def test_an_assembly_follows_a_curve():
    tracks = line({"arc": "99 m", "radius": "20 m"})
    with simulate(
        tracks=tracks, assemblies={"pair": PAIR}, devices={"up": {"type": "pair", "at": "0 m"}}
    ) as simulation:
        assert position(simulation, "up.far") == pytest.approx((20 * np.sin(0.5), 20 - 20 * np.cos(0.5), 1))


def test_an_assembly_cannot_contain_itself():
    with pytest.raises(lineside.InputError, match="cannot contain itself"):
        run(assemblies={"knot": {"devices": {"inner": {"type": "knot"}}}}, devices={"knot": {"type": "knot"}})


def test_the_command_line_wins_over_the_case_and_the_case_over_the_file(tmp_path):
    path = write(
        tmp_path / "a.yaml",
        tracks=line(),
        trains={"train": car(speed="1 m/s")},
        set={"train.speed": "2 m/s", "metro-car.load": "1 t", "line.segments.1.gradient": "1 %"},
        cases={"plain": {}, "own": {"set": {"train.speed": "3 m/s"}}},
    )
    scenario = Scenario(path)
    plans = scenario.plan("plain"), scenario.plan("own"), scenario.plan("own", ["train.speed=4m/s"])
    assert [plan.trains["train"].settings.speed for plan in plans] == [2, 3, 4]
    assert plans[0].trains["train"].vehicles[0].load == 1000
    assert plans[0].tracks["line"].segments[0].gradient == 0.01


def test_includes_are_found_beside_the_file_and_may_include_each_other(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/a.yaml").write_text("format: 1\ninclude: b.yaml\nvehicles: {heavy: {like: light, load: 5 t}}")
    (tmp_path / "lib/b.yaml").write_text("format: 1\ninclude: a.yaml\nvehicles: {light: {mass: 20 t}}")
    path = write(tmp_path / "s.yaml", include=["lib/a.yaml"], tracks=line(), trains={"train": car(vehicles=["heavy"])})
    assert Scenario(path).plan().trains["train"].vehicles[0].laden_mass == 25e3


LAMP = {
    "devices": {"supply": {"type": "supply"}, "key": {"type": "switch"}, "lamp": {"type": "lamp"}},
    "wires": wired("supply.plus key.com", "key.no lamp.a", "lamp.b supply.minus"),
}
BLINK = [
    {"when": "lamp lit", "after": "0.1 s", "do": "key open", "repeat": True},
    {"at": "0.2 s", "do": ["key close", "wait lamp dark", "wait 0.3 s", "key toggle"]},
]


def test_actions_wait_for_times_and_events():
    result = run(**LAMP, actions=BLINK)
    assert times(result, "lamp lit") == pytest.approx([0.2, 0.6])
    assert times(result, "lamp dark") == pytest.approx([0.3, 0.7])


@pytest.mark.parametrize(
    ("expectation", "holds"),
    [
        ({"event": "lamp lit"}, True),
        ({"event": "lamp failed"}, False),
        ({"event": "lamp lit", "count": 2}, True),
        ({"event": "lamp lit", "count": 1}, False),
        ({"never": "lamp lit"}, False),
        ({"never": "lamp lit", "before": "0.15 s"}, True),
        ({"never": "lamp lit", "since": "0.65 s"}, False),
        ({"never": "lamp lit", "since": "0.75 s"}, True),
        ({"never": "lamp lit", "since": "lamp dark"}, False),
        ({"never": "lamp dark", "before": "lamp lit"}, False),
        ({"never": "key opened", "since": "key closed", "before": "lamp lit"}, True),
        ({"never": "lamp dark", "since": "lamp failed"}, False),
        ({"order": ["lamp dark", "lamp lit", "lamp dark"]}, True),
        ({"order": ["lamp dark", "lamp dark", "lamp lit"]}, False),
        ({"measure": "flash", "min": "90 ms", "max": "110 ms"}, True),
        ({"measure": "flash", "min": "110 ms"}, False),
        ({"measure": "flash", "max": "90 ms"}, False),
        ({"measure": "unseen", "max": "90 ms"}, False),
    ],
)
def test_expectations_hold_and_fail(expectation, holds):
    measures = {
        "flash": {"start": "lamp lit", "end": "lamp dark"},
        "unseen": {"start": "lamp lit", "end": "key failed"},
    }
    assert run(**LAMP, actions=BLINK, measures=measures, expect=[{"tag": "safety", **expectation}]).passed == holds


def test_an_accident_fails_a_case_unless_it_is_expected():
    crash = {
        "tracks": line(),
        "trains": {"train": car(speed="5 m/s")},
        "devices": {"end": {"type": "buffer-stop", "at": "52 m"}},
    }
    assert not run(**crash).passed
    assert run(**crash, expect=[{"tag": "safety", "event": "train collision"}]).passed
