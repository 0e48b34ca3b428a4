"""Clearances and strikes in whole runs, against closed forms and brute force."""

import math
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import trimesh

import lineside.demos
from helpers import car, demo, details, line, run, simulate
from lineside.assets.mesh import shape_triangles
from lineside.devices.base.part import Part
from lineside.devices.registry import PARTS
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.trials import run_case
from lineside.world.core.pose import Pose, matrices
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


DRAWN = [kind for kind, part in PARTS.items() if part.shapes is not Part.shapes]
PART_OF_THE_TRACK = {"points", "rail-section", "fed-rail", "wheel-pickup"}


@pytest.mark.parametrize("kind", sorted(set(DRAWN) - PART_OF_THE_TRACK))
def test_every_part_that_is_drawn_can_be_struck(kind, tmp_path):
    devices = in_the_way(kind, tmp_path)
    if kind == "buffer-stop":
        # A car's body collides with it instead.
        devices["probe"] = block(1, 1, 1, train="train", at="-1 m", height="3 m")
    result = passing(devices, duration="0.4 s")
    strikes = [event for event in result.events if event.kind == "strike"]
    assert any("part" in (event.source, *event.detail.split()) for event in strikes)


def distances(points, triangles):
    """The least distance from any of some points to any of some triangles, by trimesh."""
    pairs = np.repeat(points, len(triangles), axis=0)
    nearest = trimesh.triangles.closest_point(np.tile(triangles, (len(points), 1, 1)), pairs)
    return np.linalg.norm(nearest - pairs, axis=1).min()


def edge_distances(first, second):
    """The least distance between the edges of two sets of triangles, where it falls within both."""
    p, u = first.reshape(-1, 1, 3), (np.roll(first, 1, axis=1) - first).reshape(-1, 1, 3)
    q, v = second.reshape(1, -1, 3), (np.roll(second, 1, axis=1) - second).reshape(1, -1, 3)
    normal = np.cross(u, v)
    squared = (normal**2).sum(axis=2) + 1e-30
    s = np.clip((np.cross(q - p, v) * normal).sum(axis=2) / squared, 0, 1)[..., None]
    t = np.clip((np.cross(q - p, u) * normal).sum(axis=2) / squared, 0, 1)[..., None]
    return np.linalg.norm(p + s * u - q - t * v, axis=2).min()


def brute_force(first, second):
    corners = [np.unique(triangles.reshape(-1, 3), axis=0) for triangles in (first, second)]
    return min(distances(corners[0], second), distances(corners[1], first), edge_distances(first, second))


def random_pass(seed, growth=0.0):
    """A tilted box on an outrigger passes a tilted box by the track, at full size or in H0."""
    rng = random.Random(seed)
    unit = 1 / 87 if seed % 3 == 2 else 1.0

    def tilted(size, **more):
        angles = {name: f"{rng.uniform(-90, 90)} deg" for name in ("yaw", "pitch", "roll")}
        sides = [rng.uniform(0.05, 0.4) * unit + size for _ in range(3)]
        return block(*sides, **angles, **more, height=f"{rng.uniform(1.9, 2.1) * unit} m")

    devices = {
        "hung": tilted(0.0, train="train", at=f"{unit} m", offset=f"{3 * unit} m"),
        "post": tilted(growth * unit, at=f"{51 * unit} m", offset=f"{rng.uniform(3.9, 4.1) * unit} m"),
    }
    speed = rng.uniform(8, 14) * unit
    curve = {
        "arc": f"{150 * unit} m",
        "radius": f"{rng.uniform(150, 600) * unit} m",
        "turn": rng.choice(["left", "right"]),
    }
    vehicle = "metro-car" if unit == 1 else "h0-locomotive"
    return {
        "duration": f"{4 * unit / speed:.2f} s",
        "tracks": line(curve, gauge="1435 mm" if unit == 1 else "H0"),
        "trains": {"train": car(vehicles=[vehicle], at=f"{50 * unit} m", speed=f"{speed} m/s")},
        "devices": devices,
    }, unit


@pytest.mark.parametrize("seed", range(6))
def test_clearance_is_the_brute_force_distance_between_the_drawn_meshes(seed):
    scenario, unit = random_pass(seed)
    with simulate(**scenario) as simulation:
        hung, post = (simulation.actors[name] for name in ("hung", "post"))
        ours, theirs = (part.mount.pose.apply(shape_triangles(*part.appearance().shapes)) for part in (hung, post))
        (carrier,) = simulation.site.trains["train"].cars
        places = []
        while not simulation.finished:
            places.append(Pose(np.array(carrier.position), matrices(carrier.orientation)).apply(ours))
            simulation.step()
        measured = simulation.result().measures["train.clearance"]
    best = int(np.argmin([brute_force(place, theirs) for place in places]))
    shares = np.linspace(0, 1, 25)
    between = [a + share * (b - a) for a, b in pairwise(places[best - 1 : best + 2]) for share in shares]
    assert measured == pytest.approx(min(brute_force(place, theirs) for place in between), abs=2e-4 * unit)
    assert run(**random_pass(seed, growth=0.03)[0]).measures["train.clearance"] <= measured + 5e-5 * unit


@pytest.mark.parametrize("name", ["metro-stop", "light-stop"])
def test_shortcuts_and_recording_give_the_same_clearances(name):
    scenario = Scenario(Path(lineside.demos.__file__).with_name(f"{name}.yaml"))
    plan = scenario.plan(next(iter(scenario.cases)))
    with Simulation(plan, recording=True) as simulation:
        simulation.run()
        full = simulation.result().measures
    for wanted in ("train.clearance", "train.track_clearance"):
        assert run_case(plan, shortcuts=True, wanted=[wanted]).measures[wanted] == pytest.approx(full[wanted], abs=1e-4)
