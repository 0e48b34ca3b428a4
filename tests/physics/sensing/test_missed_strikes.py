"""Passes in which a watch that slept, or a stride, could miss something. Each is run in full and with shortcuts."""

import math

import pytest
import trimesh

from helpers import car, details, line, write
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

HALF_WIDTH = 1.45


def block(length, width, thickness, **more):
    return {"type": "casing", "length": f"{length} m", "width": f"{width} m", "thickness": f"{thickness} m", **more}


@pytest.fixture(params=["full", "shortcuts"])
def run(request, tmp_path):
    def running(devices, duration, wanted=(), tracks=None, trains=None, actions=(), **train):
        path = write(
            tmp_path / "test.yaml",
            duration=duration,
            tracks=tracks or line(),
            trains=trains or {"train": car(**train)},
            devices=devices,
            actions=actions,
        )
        return run_case(Scenario(path).plan(), shortcuts=request.param == "shortcuts", wanted=wanted)

    return running


def strikes(result):
    return [(event.detail, event.t) for event in result.events if event.kind == "strike"]


def least(run, *arguments, measure="train.clearance", **more):
    return run(*arguments, wanted=[measure], **more).measures[measure]


def test_two_thin_plates_meet_at_250_km_an_hour(run):
    def plates(offset):
        return {
            "blade": block(0.001, 0.2, 0.2, train="train", at="1 m", offset="2 m", height="2 m"),
            "plate": block(0.001, 0.2, 0.2, at="99 m", offset=offset, height="2 m"),
        }

    assert strikes(run(plates("2.199 m"), "1.2 s", speed="250 km/h")) == [
        ("of blade on plate", pytest.approx(50 / (250 / 3.6), abs=2e-3))
    ]
    assert least(run, plates("2.201 m"), "1.2 s", speed="250 km/h") == pytest.approx(0.001, abs=1e-4)


def test_parts_of_two_trains_meet_between_their_tracks(run):
    def passing(offset, **more):
        tracks = {**line(), "other": {"y": "4 m", "segments": [{"straight": "3 km"}]}}
        trains = {
            "train": car(track="line", speed="40 m/s"),
            "down": car(track="other", at="100 m", facing="backward", speed="40 m/s"),
        }
        devices = {
            "ours": block(0.01, 0.2, 0.1, train="train", at="1 m", offset="1.9 m", height="2 m"),
            "theirs": block(0.01, 0.2, 0.1, train="down", at="1 m", offset=offset, height="2 m"),
        }
        return run(devices, "1.2 s", tracks=tracks, trains=trains, **more)

    assert strikes(passing("1.902 m")) == [("of ours on theirs", pytest.approx(52 / 80, abs=1e-3))]
    assert passing("1.898 m", wanted=["down.clearance"]).measures["down.clearance"] == pytest.approx(0.002, abs=1e-4)


def beside_a_semaphore(radius):
    """A millimetre cube on the train, half way round the swing of an arm that is pivoted 4.2 m up."""
    offset, height = 2.5 + radius * math.cos(0.45), 4.2 - radius * math.sin(0.45)
    return {
        "home": {"type": "signal", "style": "semaphore", "aspect": "danger", "at": "49.02 m", "offset": "2.5 m"},
        "cube": block(0.1, 0.001, 0.001, train="train", at="1 m", offset=f"{offset} m", height=f"{height + 0.0005} m"),
    }


@pytest.mark.parametrize("speed", ["0 m/s", "0.005 m/s"])
def test_a_semaphore_arm_sweeps_past_a_standing_train(run, speed):
    more = {"speed": speed, "actions": [{"at": "2 s", "do": "home clear"}]}
    ((detail, time),) = strikes(run(beside_a_semaphore(1.2), "4 s", **more))
    assert detail == "of cube on home"
    assert 2 < time < 3
    corner_to_corner = 1.32 - math.hypot(1.3, 0.14) - 0.0005 * (math.cos(0.45) + math.sin(0.45))
    assert least(run, beside_a_semaphore(1.32), "4 s", **more) == pytest.approx(corner_to_corner, abs=1e-4)


def test_a_knife_rises_into_a_train_that_has_stopped_over_it(run):
    devices = {
        "home": {"type": "signal", "aspect": "clear", "at": "500 m", "offset": "3 m"},
        "knife": {"type": "knife", "worked_by": "home", "at": "50 m", "height": "200 mm"},
        "box": block(1.8, 0.3, 0.1, train="train", at="0.9 m", height="280 mm"),
    }
    actions = [{"at": "0 s", "do": "train emergency"}, {"at": "2 s", "do": "home danger"}]
    result = run(devices, "3.1 s", speed="1 m/s", actions=actions)
    (time,) = [time for _, time in strikes(result)]
    assert 2 < time < 3
    assert not result.passed


def test_a_crest_rises_under_the_middle_of_a_car(run):
    """The bogies are 11 m apart and their axles 2.2 m, so the middle is (11² + 2.2²) / 8 R lower over the track."""
    tracks = line(
        {"straight": "70 m", "gradient": "3 %"}, {"straight": "500 m", "gradient": "-3 %"}, vertical_radius="400 m"
    )
    devices = {
        "hung": block(0.02, 0.1, 0.05, train="train", at="8 m", height="150 mm"),
        "laid": block(0.02, 0.1, 0.05, at="70 m", height="50 mm"),
    }
    more = {"tracks": tracks, "at": "55 m", "speed": "5 m/s"}
    lowered = (11**2 + 2.2**2) / (8 * 400)
    assert least(run, devices, "5.5 s", **more) == pytest.approx(0.05 - lowered, abs=0.003)
    devices["laid"]["height"] = "70 mm"
    assert details(run(devices, "5.5 s", **more), "strike") == ["of hung on laid"]


def post(at, offset):
    return {"post": block(0.2, 0.2, 0.2, at=at, offset=offset, height="2 m")}


def test_a_train_that_faces_down_the_track_strikes_what_is_there(run):
    train = {"speed": "20 m/s", "facing": "backward"}
    assert strikes(run(post("20 m", "1.3 m"), "1.8 s", **train))[0][1] == pytest.approx(29.9 / 20, abs=0.02)
    assert least(run, post("20 m", "1.56 m"), "1.8 s", **train) == pytest.approx(0.01, abs=1e-4)


def test_a_train_that_rolls_back_strikes_with_its_tail(run):
    """It climbs for 0.1 m, and then rolls back past where it began."""
    train = {"tracks": line({"straight": "200 m", "gradient": "6 %"}), "speed": "0.3 m/s", "driver": "scripted"}
    assert details(run(post("32.5 m", "1.3 m"), "4 s", **train), "strike") == ["of train.car_1 on post"]
    assert least(run, post("32.5 m", "1.56 m"), "4 s", **train) == pytest.approx(0.01, abs=1e-4)


@pytest.mark.parametrize("yaw", [90, 60, 20, 1])
def test_a_long_fence_at_an_angle_is_nearest_by_its_end(run, yaw):
    angle = math.radians(yaw)
    reach = 20 * math.sin(angle) + 0.05 * math.cos(angle)

    def fence(gap):
        offset = f"{HALF_WIDTH + gap + reach} m"
        return {"fence": block(40, 0.1, 1, at="100 m", offset=offset, height="2 m", yaw=f"{yaw} deg")}

    for gap in (0.3, 14):
        assert least(run, fence(gap), "2.5 s", speed="30 m/s") == pytest.approx(gap, abs=2e-4)
    assert details(run(fence(-0.01), "2.5 s", speed="30 m/s"), "strike") == ["of train.car_1 on fence"]


def test_a_portal_that_clears_on_the_straight_is_struck_on_a_curve(run, tmp_path):
    sides = [trimesh.creation.box((0.2, 0.4, 6)).apply_translation((0, side * 1.75, 3)) for side in (1, -1)]
    lintel = trimesh.creation.box((0.2, 3.9, 0.4)).apply_translation((0, 0, 6.2))
    trimesh.util.concatenate([*sides, lintel]).export(tmp_path / "portal.stl")
    portal = {"portal": {"type": "mesh", "file": "portal.stl", "unit": "1 m", "at": "52 m"}}

    def curve(radius):
        """Slowly, so that the body does not roll."""
        return {"tracks": line({"arc": "200 m", "radius": f"{radius} m"}), "at": "51.5 m", "speed": "0.5 m/s"}

    end_throw = (16**2 - 11**2 - 2.2**2) / (8 * 400)
    assert least(run, portal, "2 s", speed="6 m/s") == pytest.approx(0.1, abs=1e-4)
    assert least(run, portal, "1.5 s", **curve(400)) == pytest.approx(0.1 - end_throw, abs=0.002)
    assert details(run(portal, "1.5 s", **curve(120)), "strike") == ["of train.car_1 on portal"]


@pytest.mark.parametrize("speed", ["0 m/s", "20 m/s"])
def test_what_starts_inside_a_car_has_struck_it(run, speed):
    result = run({"cube": block(0.1, 0.1, 0.1, at="42 m", height="2 m")}, "0.5 s", speed=speed)
    assert strikes(result) == [("of train.car_1 on cube", 0)]
