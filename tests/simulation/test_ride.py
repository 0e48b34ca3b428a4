"""Rise and sway, against what can be worked out by hand for a metro car: bogies 11 m apart, with axles 2.2 m apart."""

import math
import random

import numpy as np
import pytest

import lineside
from helpers import NO_RESISTANCE, car, line, run, simulate, write
from lineside.devices.registry import PARTS
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.study import Study
from lineside.studies.trials import run_case
from lineside.world.track.footing import SLEEPERS
from lineside.world.track.network import Place

EXTREMES = "min_rise", "max_rise", "min_sway", "max_sway"
NAMED = [f"part.{key}" for key in EXTREMES]
CURVE = line({"arc": "400 m", "radius": "200 m", "turn": "left"})


def probe(at="0.6 m", **more):
    return {"type": "reed", "train": "train", "at": at, "height": "100 mm", **more}


def extremes(part, train, tracks=None, duration="0.05 s", **blocks):
    devices = {"part": part, **blocks.pop("devices", {})}
    result = run(
        duration=duration, tracks=tracks or line(), trains={"train": train}, devices=devices, report=NAMED, **blocks
    )
    return [result.measures[name] for name in NAMED]


def about(expected, within=5e-5):
    return pytest.approx(expected, abs=within)


@pytest.mark.parametrize(("member", "sags"), [("body", True), ("bogie", False), ("axlebox", False)])
def test_wear_lowers_every_part_and_load_only_those_on_the_body(member, sags):
    sag = 4000 * 9.80665 / (2 * 800e3) if sags else 0.0
    found = extremes(probe(mounted_on=member, offset="0.4 m"), car(load="4 t", wheel_wear="6 mm"))
    assert found == about([-0.006 - sag, -0.006 - sag, 0, 0])


@pytest.mark.parametrize("at", [0.0, 2.75, 8.25])
@pytest.mark.parametrize(("facing", "left"), [("forward", 1), ("backward", -1)])
def test_sway_on_a_curve_is_the_throw_and_is_positive_the_way_that_the_offset_is(at, facing, left):
    """A point x from mid-car is (a² + p² − x²) / 2R inside the curve, for half spacings a and p of bogies and axles."""
    throw = (5.5**2 + 1.1**2 - (8.25 - at) ** 2) / (2 * 200)
    found = extremes(probe(f"{at} m", facing=facing), car(), CURVE)
    assert found == about([0, 0, left * throw, left * throw], 1e-4)


@pytest.mark.parametrize("member", ["bogie", "axlebox"])
def test_a_part_on_a_bogie_is_thrown_only_by_its_own_overhang(member):
    throw = (1.1**2 - 2.15**2) / (2 * 200)
    assert extremes(probe(mounted_on=member), car(), CURVE)[2:] == about([throw, throw], 1e-4)


def test_a_part_that_is_turned_round_in_its_assembly_sways_the_other_way():
    inside = {"ahead": {"type": "reed"}, "astern": {"type": "reed", "facing": "backward"}}
    names = ["pair.max_sway", "pair.ahead.max_sway", "pair.astern.max_sway"]
    result = run(
        duration="0.02 s",
        tracks=CURVE,
        trains={"train": car()},
        assemblies={"two": {"devices": inside}},
        devices={"pair": {**probe("8.25 m"), "type": "two"}},
        report=names,
    )
    throw = (5.5**2 + 1.1**2) / 400
    assert [result.measures[name] for name in names] == about([throw, throw, -throw], 1e-4)


def test_rise_over_a_crest_is_the_throw_turned_upright():
    tracks = line({"straight": "100 m", "gradient": "2 %"}, {"straight": "100 m", "gradient": "-2 %"})
    blocks = {"tracks": tracks, "trains": {"train": car(at="108.25 m")}, "devices": {"part": probe("8.25 m")}}
    with simulate(duration="0.01 s", report=NAMED, **blocks) as simulation:
        change = simulation.site.network.tracks["line"].alignment.piece(100.0).gradient_change
        assert change < 0
        assert simulation.result().measures["part.min_rise"] == about(change * (5.5**2 + 1.1**2) / 2)


@pytest.mark.parametrize(
    ("defect", "rise", "sway"),
    [
        ({"shape": "dip"}, 0.004, 0.0),
        ({"shape": "bump", "of": "line"}, 0.0, -0.004),
        # 4 mm over rail centres 1.5 m apart, at 0.6 m to the left and 0.1 m up.
        ({"shape": "bump", "of": "cross_level"}, -0.004 * 0.6 / 1.5, 0.004 * 0.1 / 1.5),
    ],
)
def test_they_are_measured_from_the_real_rails_beneath_the_part_and_not_from_those_under_the_wheels(defect, rise, sway):
    tracks = line(defects=[{"at": "41.75 m", "size": "4 mm", **defect}])
    assert extremes(probe("8.25 m", offset="0.6 m"), car(), tracks) == about([rise, rise, sway, sway])


def test_the_quick_projection_agrees_with_the_tracks_own_pose():
    rng = random.Random(1)
    curve = {"arc": "100 m", "radius": "300 m", "turn": "right", "cant": "120 mm", "gradient": "3 %"}
    tracks = line({"straight": "30 m"}, {"transition": "60 m"}, curve, quality="fra-3")
    with simulate(tracks=tracks) as simulation:
        track = simulation.site.network.tracks["line"]
    for _ in range(100):
        place = Place(track, rng.uniform(0, 190), rng.choice((1, -1)))
        local = np.array([rng.uniform(-2, 2) for _ in range(3)])
        assert SLEEPERS.local(place, tuple(place.pose().apply(local))) == about(local, 1e-9)


def test_between_its_bogies_a_part_is_measured_from_the_way_that_they_took_through_sprung_points():
    branch = {"leaves": "points", "segments": [{"arc": "100 m", "radius": "150 m", "turn": "left"}]}
    points = {"type": "points", "track": "line", "at": "100 m", "sprung": True}
    train = car(track="branch", at="1 m", facing="backward", speed="3 m/s")
    found = extremes(probe("6 m"), train, {**line(), "branch": branch}, "4 s", devices={"points": points})
    # The curve is to its right. Measured from the through line, it would seem to swing further out.
    assert found[2] == about(-(5.5**2 + 1.1**2 - 2.25**2) / 300, 0.006)


def braking(tmp_path, **blocks):
    train = car(speed="10 m/s", driver="scripted", brake_build_up="2 s", **NO_RESISTANCE)
    actions = [{"at": "0.5 s", "do": "train emergency"}]
    blocks = {"tracks": line(), "trains": {"train": train}, "devices": {"part": probe()}, "actions": actions} | blocks
    return write(tmp_path / "test.yaml", **{"duration": "6 s", **blocks})


def test_the_trace_shows_the_dive_and_holds_while_the_train_stands(tmp_path):
    """The body's inertia pitches it by m a h / (k b² / 2), for its height h above the axles and bogies b apart."""
    actions = [{"at": f"{time} s", "do": f"train {step}"} for time, step in ((0, "emergency"), (20, "release"))]
    path = braking(tmp_path, duration="24 s", actions=[*actions, {"at": "22 s", "do": "train drive 5 m/s"}])
    with Simulation(Scenario(path).plan(), recording=True) as simulation:
        simulation.run()
        rise = simulation.site.traces["part.rise"]
    pitch = 32000 * 0.69 * 1.2 * (1.7 - 0.42) / (800e3 * 11**2 / 2)
    assert rise.at(7.0) == pytest.approx(-pitch * 7.65, rel=0.02)
    assert rise.at(17.0) == rise.at(19.9) == about(0, 1e-3)
    assert rise.at(24.0) > 0.003


def test_a_study_gives_them_as_a_full_run_does_and_only_if_they_are_named(tmp_path):
    plan = Scenario(braking(tmp_path)).plan()
    full = run_case(plan, shortcuts=False, wanted=NAMED).measures
    assert full["part.min_rise"] < -0.005
    quick = run_case(plan, shortcuts=True, wanted=NAMED).measures
    assert [quick[name] for name in NAMED] == [full[name] for name in NAMED]
    assert not set(NAMED) & set(run_case(plan, shortcuts=True).measures)
    with Study(tmp_path / "test.yaml", workers=1) as study:
        assert study.measures(["part.min_rise"]) == ("part.min_rise",)
        assert not set(NAMED) & set(study.measures(()))


@pytest.mark.parametrize("shortcuts", [False, True])
def test_an_expectation_on_them_fails_when_the_car_dives(tmp_path, shortcuts):
    def passes(least):
        path = braking(tmp_path, expect=[{"tag": "safety", "measure": "part.min_rise", "min": least}])
        return run_case(Scenario(path).plan(), shortcuts).passed

    assert passes("-7 mm")
    assert not passes("-5 mm")


def test_they_are_given_unasked_only_where_something_new_could_move_the_part():
    def given(part, tracks, recording=False):
        devices = {"part": part, "relay": {"type": "relay", "train": "train"}}
        with simulate(recording, tracks=tracks, trains={"train": car()}, devices=devices) as simulation:
            return [name for name in simulation.result().measures if name.endswith(EXTREMES)]

    assert given(probe(), line()) == given(probe(), line(), recording=True) == []
    assert given(probe(), line(quality="erri-high")) == given(probe(mounted_on="bogie"), line()) == NAMED


def test_a_peak_that_falls_between_two_steps_is_warned_of():
    """The wheels stay short of the joint. The part passes its cusp, 10 mm deep, between two steps."""
    tracks = line(defects=[{"shape": "dipped-joint", "at": "50.45 m", "size": "10 mm", "length": "1 m"}])
    result = run(
        duration="0.04 s",
        tracks=tracks,
        trains={"train": car(speed="30 m/s")},
        devices={"part": probe("0 m")},
        expect=[{"tag": "service", "measure": "part.max_rise", "max": "9.5 mm"}],
    )
    assert result.measures["part.max_rise"] < 0.0095
    assert result.measures["part.max_rise"] + result.uncertainties["part.max_rise"] > 0.01
    assert any("Shorten simulation.step" in warning for warning in result.warnings)


def test_a_users_device_has_them_and_keeps_a_measure_of_its_own_with_such_a_name(monkeypatch):
    class Gauge(lineside.Device):
        kind = "ride-gauge"
        measures = {"max_sway": ("A", "Its own")}

        def build(self):
            self.readings["max_sway"] = math.pi

    # Set first, so that the registration is undone afterwards.
    monkeypatch.setitem(PARTS, Gauge.kind, None)
    lineside.register_device(Gauge)
    found = extremes({"type": "ride-gauge", "train": "train"}, car(wheel_wear="3 mm"))
    assert found == about([-0.003, -0.003, 0, math.pi])
