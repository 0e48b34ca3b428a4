"""Clearances and strikes in whole runs, against closed forms and brute force."""

import math
from pathlib import Path

import pytest
import trimesh

import lineside.demos
from helpers import car, demo, details, line, run, simulate
from lineside.devices.base.part import Part
from lineside.devices.registry import PARTS
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.trials import run_case
from lineside.world.results.verdicts import CaseResult


def block(length, width, thickness, **more):
    return {"type": "casing", "length": f"{length} m", "width": f"{width} m", "thickness": f"{thickness} m", **more}


def passing(devices, *segments, duration="1.2 s", speed="20 m/s", **train):
    return run(duration=duration, tracks=line(*segments), trains={"train": car(speed=speed, **train)}, devices=devices)


def test_an_axle_strikes_a_block_between_the_rails():
    result = passing({"block": block(1, 1, 0.4, at="52 m", height="400 mm")})
    assert details(result, "strike") == ["of an axle of train.car_1 on block"]
    low = passing({"block": block(1, 1, 0.3, at="52 m", height="300 mm")})
    assert low.measures["train.clearance"] == pytest.approx(0.42 - 0.075 - 0.3, abs=1e-4)


def test_a_result_names_the_solids_the_time_and_the_place():
    hung = block(0.05, 0.1, 0.05, train="train", at="1 m", height="80 mm", offset="300 mm")
    result = passing({"hung": hung, "laid": block(0.05, 0.1, 0.05, at="52 m", offset="300 mm")})
    nearest = CaseResult.from_json(result.to_json()).nearest["train.clearance"]
    assert (nearest.solids, nearest.track) == (("hung", "laid"), "line")
    assert nearest.t == pytest.approx(3 / 20, abs=0.003)
    assert (nearest.at, nearest.offset, nearest.height) == pytest.approx((52, 0.3, 0.015), abs=0.051)


def test_a_box_inside_a_rail_strikes_it_and_one_beside_it_has_track_clearance():
    def hung(offset):
        return passing({"box": block(0.3, 0.2, 0.02, train="train", at="0.6 m", offset=offset, height="-15 mm")})

    assert details(hung("750 mm"), "strike") == ["of box on a rail"]
    beside = hung("600 mm")
    assert beside.measures["train.track_clearance"] == pytest.approx(1.435 / 2 - 0.7, abs=1e-4)
    assert "train.clearance" not in beside.measures


def test_a_box_that_clears_the_sleepers_strikes_the_rail_that_crosses_at_points():
    def through(**branch):
        devices = {"box": block(0.2, 0.2, 0.05, train="train", at="0.6 m")}
        if branch:
            devices["points"] = {"type": "points", "track": "line", "at": "55 m"}
        trains = {"train": car(track="line", speed="20 m/s")}
        return run(duration="1.5 s", tracks={**line(), **branch}, trains=trains, devices=devices)

    assert through().measures["train.track_clearance"] == pytest.approx(0.159 - 0.05, abs=1e-4)
    siding = {"leaves": "points", "segments": [{"arc": "40 m", "radius": "190 m"}]}
    assert "of box on a rail of siding" in details(through(siding=siding), "strike")


def test_a_pedal_may_touch_a_wheel_but_not_a_box():
    pedal = {"type": "pedal", "at": "52 m", "rail": "left", "offset": "-21 mm", "height": "-15 mm"}
    assert passing({"pedal": pedal}, speed="5 m/s").passed
    box = block(0.3, 0.4, 0.1, train="train", at="0.6 m", height="135 mm")
    result = passing({"box": box, "pedal": {"type": "pedal", "at": "52 m", "height": "100 mm"}})
    assert details(result, "strike") == ["of box on pedal"]


@pytest.mark.slow
def test_a_long_wall_is_struck_as_a_piece_of_it_is_and_a_bent_one_keeps_its_distance():
    def wall(length, offset, **more):
        devices = {"wall": block(length, 0.2, 2, at="54 m", offset=offset, height="2 m", **more)}
        return passing(devices, {"arc": "200 m", "radius": "150 m"}, speed="7 m/s", duration="1 s")

    assert details(wall(20, "-1.63 m"), "strike") == ["of train.car_1 on wall"]
    # The body is 16 m long, and its middle is thrown in by (11² + 2.2²) / 8 R.
    inside = wall(40, "1.8 m", follow_track=True).measures["train.clearance"]
    assert inside == pytest.approx(0.25 - (11**2 + 2.2**2) / (8 * 150), abs=0.012)
    assert not wall(40, "1.8 m").passed


def test_a_train_that_stops_short_is_as_far_off_as_it_stood():
    devices = {"wall": block(1, 3, 3, at="55.5 m", height="3 m")}
    result = passing(devices, speed="2 m/s", duration="1 s")
    assert result.measures["train.clearance"] == pytest.approx(55 - result.measures["train.position"], abs=2e-4)


def test_a_part_strikes_another_train():
    def reaching(offset):
        tracks = {**line(), "other": {"y": "3.5 m", "segments": [{"straight": "200 m"}]}}
        trains = {"train": car(track="line", speed="20 m/s"), "parked": car(track="other", at="70 m")}
        arm = block(0.1, 0.2, 0.1, train="train", at="1 m", offset=offset, height="2 m")
        return run(duration="0.6 s", tracks=tracks, trains=trains, devices={"arm": arm})

    clear = reaching("1.9 m")
    assert clear.measures["train.clearance"] == pytest.approx(3.5 - 1.45 - 2, abs=1e-4)
    assert clear.measures["parked.clearance"] == pytest.approx(clear.measures["train.clearance"], abs=1e-4)
    assert details(reaching("2 m"), "strike") == ["of arm on parked.car_1"]


def mesh(path, solid, **more):
    solid.export(path)
    return {"type": "mesh", "file": str(path), "unit": "1 m", **more}


@pytest.mark.slow
def test_a_concave_mesh_is_passed_through_its_hole_and_scenery_is_not_there(tmp_path):
    ring = trimesh.creation.annulus(3.0, 3.5, 1.0, sections=400)
    tunnel = mesh(tmp_path / "ring.stl", ring, at="52 m", height="1.5 m", pitch="90 deg")
    arm = block(0.1, 0.1, 0.1, train="train", at="1 m", offset="2.75 m", height="1.55 m")
    result = passing({"tunnel": tunnel, "arm": arm})
    assert result.measures["train.clearance"] == pytest.approx(3 - math.hypot(2.8, 0.05), abs=2e-4)
    assert not passing({"tunnel": {**tunnel, "offset": "2 m"}}).passed
    assert passing({"tunnel": {**tunnel, "offset": "2 m", "solid": False}}).passed


def test_what_starts_wholly_inside_a_concave_mesh_has_struck_it(tmp_path):
    ring = trimesh.creation.annulus(2.5, 3.5, 1.0, sections=24)
    tunnel = mesh(tmp_path / "ring.stl", ring, at="49 m", height="1.5 m", pitch="90 deg")
    arm = block(0.1, 0.1, 0.1, train="train", at="1 m", offset="3 m", height="1.55 m")
    result = passing({"tunnel": tunnel, "arm": arm}, speed="0 m/s", duration="0.1 s")
    assert details(result, "strike") == ["of arm on tunnel"]


def test_a_signal_with_no_place_across_the_track_is_a_marker_and_says_so():
    marker = passing({"home": {"type": "signal", "at": "55 m"}})
    assert marker.passed
    assert any("nothing can strike home" in warning for warning in marker.warnings)
    assert not passing({"home": {"type": "signal", "at": "55 m", "offset": "0 m"}}).passed


@pytest.mark.parametrize("facing", ["forward", "backward"])
@pytest.mark.parametrize("offset", ["2.3 m", "-2.3 m"])
def test_a_disc_reaches_away_from_the_track_on_either_side(facing, offset):
    result = passing({"disc": {"type": "disc", "at": "53 m", "offset": offset, "facing": facing}}, duration="0.4 s")
    assert result.measures["train.clearance"] > 0.4


def test_model_reed_allows_no_magnet_in_the_sleepers():
    assert "of magnet on a sleeper" in details(demo("model-reed", "across", magnet__height="2 mm"), "strike")


def in_the_way(kind, tmp_path):
    """The part where a car's body will pass or, on the train, where a wall stands; with whatever it needs."""
    place = {"at": "53 m", "offset": "0.3 m", "height": "1.5 m"}
    devices = {}
    if PARTS[kind].mounted == "train":
        place = {"train": "train", "at": "1 m", "offset": "2.5 m", "height": "2 m"}
        devices["wall"] = block(0.2, 1.6, 6, at="53 m", offset="2.5 m", height="6 m")
    pedal = {"type": "pedal", "at": "500 m", "height": "-100 mm"}
    disc = {"type": "disc", "at": "10 m", "offset": "3 m"}
    needs = {
        "casing": (block(0.3, 0.3, 0.3), {}),
        "conductor-rail": ({"length": "3 m"}, {}),
        "mesh": (mesh(tmp_path / "box.stl", trimesh.creation.box()), {}),
        "signal-head": ({"green": "green", "red": "red"}, {"green": {"type": "lamp"}, "red": {"type": "lamp"}}),
        "latch": ({"holds": "pedal"}, {"pedal": {**pedal, **place, "at": "53.3 m"}}),
        "elastic-coupling": ({"pulled_by": "pedal"}, {"pedal": pedal}),
        "pull-wire": ({"pulled_by": "pedal", "pulls": "disc"}, {"pedal": pedal, "disc": disc}),
        "hydraulic-link": ({"pulled_by": "pedal", "pulls": "disc"}, {"pedal": pedal, "disc": disc}),
    }
    settings, others = needs.get(kind, ({}, {}))
    return {**devices, **others, "part": {"type": kind, **settings, **place}}


def meeting(kind, tmp_path):
    """The devices and tracks with which a train meets the part. What belongs to the track stays where it belongs."""
    tracks = line()
    match kind:
        case "points":
            machine = block(0.2, 0.2, 0.2, train="train", at="1 m", offset="-2 m", height="0.3 m")
            devices = {"probe": machine, "part": {"type": kind, "track": "line", "at": "53 m"}}
            tracks["siding"] = {"leaves": "part", "segments": [{"arc": "40 m", "radius": "190 m"}]}
        case "point-motor" | "point-solenoid":
            points = {"type": "points", "track": "line", "at": "150 m"}
            devices = {**in_the_way(kind, tmp_path), "points": points}
            devices["part"] |= {"drives": "points", "track": "line"}
            tracks["siding"] = {"leaves": "points", "segments": [{"arc": "40 m", "radius": "190 m"}]}
        case "rail-section":
            # Between the rail's web and the outside of the joint's plate.
            joint = block(0.1, 0.02, 0.02, train="train", at="1 m", offset="0.805 m", height="-80 mm")
            devices = {"probe": joint, "part": {"type": kind, "at": "53 m", "length": "20 m"}}
        case "fed-rail":
            devices = {"part": {"type": kind, "conductor": "overhead", "at": "53 m", "length": "9 m", "height": "3 m"}}
        case "wheel-pickup":
            bridge = block(0.2, 4, 0.5, at="53 m", height="5 m")
            devices = {"bridge": bridge, "part": {"type": kind, "train": "train", "collects_from": "overhead"}}
        case "buffer-stop":
            # A car's body collides with it instead.
            devices = {**in_the_way(kind, tmp_path), "probe": block(1, 1, 1, train="train", at="-1 m", height="3 m")}
        case _:
            devices = in_the_way(kind, tmp_path)
    return {"devices": devices, "tracks": tracks}


DRAWN = sorted(kind for kind, part in PARTS.items() if part.shapes is not Part.shapes)


@pytest.mark.parametrize("kind", DRAWN)
def test_every_part_that_is_drawn_can_be_struck(kind, tmp_path):
    result = run(duration="0.4 s", trains={"train": car(track="line", speed="20 m/s")}, **meeting(kind, tmp_path))
    strikes = [event for event in result.events if event.kind == "strike"]
    assert any("part" in (event.source, *event.detail.split()) for event in strikes)
    assert not result.passed


def test_the_only_mounted_parts_that_are_not_drawn_are_inside_a_car():
    unseen = {kind: part.mounted for kind, part in PARTS.items() if part.mounted and kind not in DRAWN}
    assert unseen == {"brake-valve": "train", "motor": "train", "traction-control": "train"}


def test_a_running_rail_and_the_wheels_that_collect_from_it_add_no_solid():
    devices = {
        "rail": {"type": "fed-rail", "at": "40 m", "length": "30 m"},
        "pickup": {"type": "wheel-pickup", "train": "train"},
    }
    with simulate(tracks=line(), trains={"train": car()}, devices=devices) as simulation:
        assert [simulation.site.solids.of(name) for name in devices] == [[], []]


@pytest.mark.parametrize("name", ["metro-stop", "light-stop"])
def test_shortcuts_and_recording_give_the_same_clearances(name):
    scenario = Scenario(Path(lineside.demos.__file__).with_name(f"{name}.yaml"))
    plan = scenario.plan(next(iter(scenario.cases)))
    with Simulation(plan, recording=True) as simulation:
        simulation.run()
        full = simulation.result().measures
    for wanted in ("train.clearance", "train.track_clearance"):
        assert run_case(plan, shortcuts=True, wanted=[wanted]).measures[wanted] == pytest.approx(full[wanted], abs=1e-4)
