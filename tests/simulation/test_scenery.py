import random
import re

import numpy as np
import pytest

from helpers import car, line, run, simulate, write
from lineside import InputError
from lineside.assets.scenery.layout import USUAL
from lineside.formats.scene_json import read_scene, write_scene
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.simulation.scenery import _cut_a_box


def warnings(scenery, tracks=None, train=None, **blocks):
    trains = {"train": train or car(track="line")}
    return run(duration="10 ms", tracks=tracks or line(), trains=trains, scenery=scenery, **blocks).warnings


@pytest.mark.parametrize("kind", USUAL)
def test_each_kind_at_its_usual_size_is_out_of_reach_in_life_and_in_a_model(kind):
    assert warnings({"it": {"type": kind, "at": "100 m"}}) == []
    model = line({"straight": "3 m"}, gauge="16.5 mm")
    assert warnings({"it": {"type": kind, "at": "1 m"}}, model, car(vehicles=["h0-locomotive"], at="0.5 m")) == []


@pytest.mark.parametrize(
    "feature",
    [
        {"type": "tunnel", "height": "3.6 m"},
        {"type": "tunnel", "width": "3 m"},
        {"type": "station", "offset": "3.6 m"},
        {"type": "platform", "offset": "-1.5 m"},
        {"type": "building", "offset": "1.9 m", "height": "3 m"},
        {"type": "road", "offset": "1.5 m"},
        {"type": "poles", "offset": "1.6 m"},
    ],
)
def test_what_a_train_could_reach_is_warned_of_wherever_the_train_is(feature):
    (warning,) = warnings({"it": {"at": "2000 m", **feature}})
    place = re.match(r"scenery it is within reach of train at line ([\d.]+) m", warning)
    assert float(place[1]) == pytest.approx(2000, abs=8)


@pytest.mark.parametrize("side", [1, -1])
def test_a_car_reaches_further_on_a_curve_by_its_throw(side):
    # The ends of a 16.5 m body on bogies 11 m apart stand out by (16.5² - 11²) / (8 × 100) m; 0.1 m is for sway.
    reach = 2.9 / 2 + (16.5**2 - 11**2) / 800 + 0.1
    tracks = line({"straight": "100 m"}, {"arc": "100 m", "radius": "100 m"})
    for gap, count in ((-0.05, 1), (0.06, 0)):
        platform = {"type": "platform", "at": "120 m", "offset": f"{side * (reach + gap):.3f} m"}
        assert len(warnings({"it": platform}, tracks)) == count


def test_a_part_on_the_train_and_another_track_reach_it_too():
    tunnel = {"it": {"type": "tunnel", "track": "line"}}
    mast = {"type": "casing", "train": "train", "height": "5.7 m", "length": "1 m", "width": "1 m", "thickness": "1 m"}
    assert len(warnings(tunnel, devices={"mast": mast})) == 1
    assert warnings(tunnel, devices={"mast": mast | {"height": "5.2 m"}}) == []
    tracks = line() | {"siding": {"leaves": "points", "segments": [{"shift": "4 m", "over": "45 m"}]}}
    (warning,) = warnings(tunnel, tracks, devices={"points": {"type": "points", "track": "line", "at": "400 m"}})
    assert "at siding" in warning


def test_triangles_cut_a_box_if_any_of_their_points_is_in_it():
    rng = np.random.default_rng(3)
    triangles, half = rng.normal(0, 2, (300, 3, 3)), np.array([1.0, 0.5, 0.8])
    shares = np.array([(a, b, 120 - a - b) for a in range(121) for b in range(121 - a)]) / 120
    outside = (np.abs(shares @ triangles) - half).max(axis=2).min(axis=1)
    sure = (outside < 0) | (outside > 0.06)
    assert 50 < (outside < 0).sum() < 250
    assert (_cut_a_box(triangles, half) == (outside < 0))[sure].all()


def test_it_changes_no_event_or_measure_and_is_stored_with_a_recording():
    rng = random.Random(1)
    scenery = {kind: {"type": kind, "at": f"{rng.randint(40, 60)} m"} for kind in USUAL}
    blocks = {
        "tracks": line(),
        "trains": {"train": car(speed="20 m/s")},
        "devices": {"signal": {"type": "signal", "at": "60 m", "offset": "6 m"}},
    }
    plain = run(**blocks)
    with simulate(recording=True, scenery=scenery, **blocks) as simulation:
        simulation.run()
        recording = simulation.case_recording()
    assert (recording.result.events, recording.result.measures) == (plain.events, plain.measures)
    assert set(recording.scene.scenery) == set(USUAL)
    assert read_scene(write_scene(recording.scene)).scenery == recording.scene.scenery


def test_a_scenario_that_lays_its_own_tracks_inherits_no_scenery(tmp_path):
    base = write(tmp_path / "base.yaml", tracks=line(), scenery={"it": {"type": "tunnel", "track": "line"}})
    assert Scenario(write(tmp_path / "same.yaml", like=base.name)).file.scenery
    other = write(tmp_path / "other.yaml", like=base.name, tracks={"mine": {"segments": [{"straight": "9 m"}]}})
    with Simulation(Scenario(other).plan()) as simulation:
        assert simulation.result().warnings == []


def test_a_scenario_with_its_own_devices_inherits_no_road_that_follows_the_old_ones(tmp_path):
    scenery = {"road": {"type": "road", "closed_by": "lamp"}, "poles": {"type": "poles"}}
    base = write(tmp_path / "base.yaml", tracks=line(), devices={"lamp": {"type": "lamp"}}, scenery=scenery)
    assert list(Scenario(write(tmp_path / "heir.yaml", like=base.name, devices={})).file.scenery) == ["poles"]


def test_what_is_off_the_track_is_left_out_with_a_warning():
    assert warnings({"it": {"type": "building", "at": "4 km"}}) == [
        "scenery it starts beyond the end of its track, and is not drawn"
    ]


@pytest.mark.parametrize(
    ("feature", "said"),
    [
        ({"type": "tunel"}, "'tunnel'"),
        ({"type": "poles", "track": "lime"}, "'line'"),
        ({"type": "poles", "name": "A"}, "has a sign"),
        ({"type": "road", "closed_by": "disc"}, "no device 'disc'"),
        ({"type": "road", "height": "1 m"}, "level with the rails"),
    ],
)
def test_mistakes_are_explained(feature, said):
    with pytest.raises(InputError, match=said):
        warnings({"it": feature})
