"""How coned wheels steer, hunt, hold and come off."""

import math
import random

import numpy as np
import pytest

from helpers import NO_RESISTANCE, car, details, line, run, times
from linear_ride import Car, G
from lineside import InputError
from riding import Ride, defect, upward_crossings

KICK = [defect("bump", "line", at="60 m", length="8 m", size="0.5 mm")]
CANTED = {"arc": "600 m", "radius": "300 m", "cant": "140 mm"}


@pytest.mark.parametrize(
    ("conicity", "axle_spacing", "pivot"),
    [(0.1, 2.2, {}), (0.1, 2.2, {"yaw_stiffness": "0 N/m"}), (0.3, 1.6, {"yaw_stiffness": "0 N/m"})],
)
def test_a_slow_bogie_hunts_at_its_kinematic_wavelength(conicity, axle_spacing, pivot):
    """The closed form takes the two creep coefficients as equal, and leaves out the wheelsets' roll."""
    bogie = {"conicity": conicity, "axle_spacing": f"{axle_spacing} m", **pivot}
    ride = Ride(line(defects=KICK), 16, step="20 ms", at="56 m", speed="4 m/s", **bogie)
    past = ride.at > 68
    expected = math.tau * math.sqrt(0.42 * 0.75 / conicity * (1 + (axle_spacing / 2 / 0.75) ** 2))
    assert np.diff(upward_crossings(ride.at[past], ride.shift[past])).mean() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("share", [0.9, 1.1])
@pytest.mark.parametrize(
    ("conicity", "yaw_stiffness"), [(0.165, 1.2e6), pytest.param(0.3, 3e6, marks=pytest.mark.slow)]
)
def test_hunting_dies_below_the_critical_speed_and_grows_above_it(conicity, yaw_stiffness, share):
    theory = Car(conicity=conicity, yaw_stiffness=yaw_stiffness)
    speed = share * theory.critical_speed()
    # So small a kick that creep stays linear.
    kick = [defect("bump", "line", at="60 m", length="20 m", size="0.002 mm")]
    train = {"conicity": conicity, "yaw_stiffness": f"{yaw_stiffness} N/m", "driver": "scripted", **NO_RESISTANCE}
    ride = Ride(line(defects=kick), 9, speed=f"{speed} m/s", **train)
    early, late = (ride.shift[(start < ride.time) & (ride.time < start + 3)].std() for start in (3, 6))
    growth = math.log(late / early) / 3
    assert (growth > 0) == (share > 1)
    assert growth == pytest.approx(theory.growth(speed), abs=0.1)


@pytest.mark.parametrize(("train", "play"), [({}, 0.010), ({"side_play": "16 mm"}, 0.016)])
def test_flanges_bound_the_hunting(train, play):
    kick = [defect("bump", "line", at="60 m", length="12 m", size="6 mm")]
    ride = Ride(line(defects=kick), 4, speed="50 m/s", yaw_stiffness="0 N/m", **train)
    assert ride.result.passed
    late = ride.shift[ride.after(2)]
    assert (late.min(), late.max()) == pytest.approx((-play / 2, play / 2), rel=0.01)


def test_on_a_wide_curve_the_cones_steer_with_no_flange():
    wide = line({"straight": "60 m"}, {"transition": "100 m"}, {"arc": "900 m", "radius": "4 km"})
    ride = Ride(wide, 14, speed="15 m/s", yaw_stiffness="0 N/m", conicity=0.1)
    # A rigid bogie must run (1 + p² / b²) times as far out as a free wheelset, to turn its axles against their creep.
    expected = -0.42 * 0.75 / (0.1 * 4000) * (1 + 3.67 / 4.12 * (1.1 / 0.75) ** 2)
    shifts = [wheelset.shift for wheelset in ride.car.wheelsets]
    assert np.mean(shifts) == pytest.approx(expected, rel=0.1)
    assert not any(wheelset.flange_force for wheelset in ride.car.wheelsets)


@pytest.mark.parametrize("adhesion", [0.1, 0.3])
def test_on_a_sharp_curve_the_leading_wheels_slip_and_the_outer_flange_guides(adhesion):
    ride = Ride(line({"arc": "300 m", "radius": "60 m"}), 3, speed="2 m/s", conicity=0.165, adhesion=adhesion)
    leading = ride.car.wheelsets[0]
    assert leading.shift == pytest.approx(-0.005, rel=1e-3)
    assert leading.flange_force > 0.5 * adhesion * sum(leading.loads)
    assert 0.85 < -leading.side_force / (adhesion * sum(leading.loads)) <= 1.02


@pytest.mark.parametrize("seed", range(4))
def test_a_coasting_car_never_gains_speed_on_level_track(seed):
    rng = random.Random(seed)
    curve = {"arc": "60 m", "radius": f"{rng.uniform(80, 400)} m", "turn": rng.choice(["left", "right"])}
    tracks = line({"straight": "55 m"}, {"transition": "20 m"}, curve, {"transition": "20 m"}, {"straight": "300 m"})
    vehicle = ["metro-car", "wagon", "steam-locomotive", "manchester-coach"][seed]
    train = car(vehicles=[vehicle], speed="15 m/s", driver="scripted", **NO_RESISTANCE)
    result = run(duration="7 s", tracks=tracks, trains={"train": train})
    assert result.passed
    assert result.measures["train.top_speed"] < 15.002
    assert 14 < result.measures["train.final_speed"] < 14.995


@pytest.mark.parametrize("train", [{}, {"primary_rate": "1 MN/m", "load": "5 t", "load_offset": "0.5 m"}])
def test_a_car_stands_still_on_cant_and_rough_track(train):
    ride = Ride(line(CANTED, quality="erri-high"), 5, at="200 m", **train)
    assert np.ptp(ride.position, axis=0).max() < 3e-5
    assert not ride.result.events


def test_a_car_starts_stops_and_reverses_on_rough_canted_track_without_jitter():
    script = ["train drive 2 m/s", "wait 3 s", "train brake", "wait train stopped", "wait 6 s", "train change-cab"]
    script += ["train drive 2 m/s", "wait 3 s", "train brake"]
    ride = Ride(line(CANTED, quality="erri-high"), 26, at="200 m", actions=[{"at": "1 s", "do": script}])
    assert [event.kind for event in ride.result.events] == ["started", "stopped", "changed-cab", "started", "stopped"]
    even = np.isclose(np.diff(ride.time, 2), 0) & np.isclose(np.diff(ride.time)[1:], 0.01)
    assert abs(np.diff(ride.position[:, 2], 2)[even]).max() / 0.01**2 < 0.05
    assert abs(np.diff(ride.shift, 2)[even]).max() < 1e-4
    assert np.ptp(ride.position[ride.after(24)], axis=0).max() < 1e-4


@pytest.mark.parametrize(("adhesion", "rate"), [(0.3, 1.2), (0.05, 0.05 * G)])
def test_rough_track_leaves_the_stopping_distance_alone(adhesion, rate):
    train = car(speed="8 m/s", driver="scripted", brake_build_up="0 s", adhesion=adhesion, **NO_RESISTANCE)
    result = run(
        duration="30 s",
        simulation={"until": {"when": "train stopped"}},
        tracks=line(quality="erri-low"),
        trains={"train": train},
        actions=[{"do": "train emergency"}],
    )
    assert result.measures["train.stopping_distance"] == pytest.approx(8**2 / (2 * rate), rel=3e-3)


@pytest.mark.parametrize(("share", "derailments"), [(0.85, []), (1.02, ["overturned"])])
def test_a_car_overturns_near_the_speed_that_statics_gives(share, derailments):
    limit = math.sqrt(G * 150 * 0.75 / (0.69 * 1.7 + 0.31 * 0.42))
    tracks = line({"straight": "55 m"}, {"transition": "100 m"}, {"arc": "600 m", "radius": "150 m"})
    result = run(duration="7 s", tracks=tracks, trains={"train": car(speed=f"{share * limit} m/s")})
    assert details(result, "derailed") == derailments
    assert result.measures["train.top_speed"] < 1.01 * share * limit


@pytest.mark.parametrize(("speed", "derailments"), [(5, []), (35, ["left the rails, as a flange climbed"])])
def test_a_sharp_kink_makes_a_flange_climb_at_speed(speed, derailments):
    kink = defect("kink", "line", at="60 m", length="6 m", size="60 mm")
    result = run(duration=f"{30 / speed} s", tracks=line(defects=[kink]), trains={"train": car(speed=f"{speed} m/s")})
    assert details(result, "derailed") == derailments


def test_a_wheel_leaves_the_rail_only_where_the_rail_falls_faster_than_its_load_can_drive_it():
    """A bogie is pressed down at its axles' load over its mass. A bump falls at (size / 2) (2 π v / length)²."""

    def lift(share):
        size = 2 * share * 16000 * G / 4960 / (math.tau * 30 / 1.1) ** 2
        bump = defect("bump", "level", at="52 m", length="1.1 m", size=f"{size} m")
        trains = {"train": car(speed="30 m/s")}
        return run(duration="0.3 s", tracks=line(defects=[bump]), trains=trains).measures["train.wheel_lift"]

    assert lift(0.8) == 0
    assert lift(1.5) > 1e-4


@pytest.mark.parametrize(("play", "warned"), [("3 mm", True), ("25 mm", False)])
def test_rough_rails_that_pinch_the_flanges_are_warned_of(play, warned):
    result = run(duration="4 s", tracks=line(quality="fra-5"), trains={"train": car(speed="20 m/s", side_play=play)})
    assert any("too close together" in warning for warning in result.warnings) == warned


def test_coned_cars_collide_and_conserve_momentum():
    free = {"driver": "scripted", "conicity": 0.165, **NO_RESISTANCE}
    trains = {"moving": car(speed="2 m/s", **free), "standing": car(at="68.5 m", **free)}
    result = run(duration="3 s", tracks=line(), trains=trains)
    assert times(result, "moving collision") == [pytest.approx(1, abs=3e-3)]
    assert sum(result.measures[f"{name}.final_speed"] for name in trains) == pytest.approx(2, rel=0.01)
    assert not details(result, "derailed")


def test_a_coupled_train_takes_rough_points():
    tracks = {
        **line({"straight": "400 m"}, quality="erri-high"),
        "branch": {"leaves": "west", "segments": [{"shift": "4 m", "over": "45 m"}, {"straight": "99 m"}]},
    }
    devices = {"west": {"type": "points", "track": "line", "at": "60 m", "lie": "reverse"}}
    train = car(track="line", speed="10 m/s", vehicles=["metro-car", "wagon"])
    result = run(duration="8 s", tracks=tracks, devices=devices, trains={"train": train})
    assert result.passed
    assert result.measures["train.position"] == pytest.approx(70, abs=0.2)


@pytest.mark.parametrize(("scale", "least", "most"), [("H0", 0.3e-3, 0.7e-3), ("N", 0.3e-3, 0.6e-3)])
@pytest.mark.parametrize("kind", ["locomotive", "wagon"])
def test_a_model_wanders_over_its_nem_side_play(scale, least, most, kind):
    bends = [{"angle": "25 deg", "radius": "400 mm", "turn": turn} for turn in ("left", "right")]
    tracks = line({"straight": "0.2 m"}, *bends, {"straight": "1 m"}, gauge=scale)
    model = {"vehicles": [f"{scale.lower()}-{kind}"], "at": "0.19 m", "speed": "0.5 m/s", "conicity": 0.052}
    ride = Ride(tracks, 0.8, **model)
    assert ride.result.passed
    assert least < np.ptp(ride.shift) < most + 2e-6


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"side_play": "80 mm"}, "leaves no flange"),
        ({"primary_damping": "4 kN s/m"}, "Add primary_rate"),
        ({"wheelset_mass": "3 t"}, "too little for the bogie's frame"),
        ({"load": "1 t", "load_offset": "2 m"}, "outside the car"),
        ({"failed_spring": "front-left", "spring_drop": "2 m"}, "sinks the body"),
        ({"failed_spring": "left"}, "is not a choice"),
        ({"conicity": 0.6, "wheel_diameter": "2 m"}, "too steep"),
        ({"conicity": 0.1, "centre_of_mass": "9 m"}, "cannot stand upright"),
    ],
)
def test_impossible_running_gear_is_refused(settings, said):
    with pytest.raises(InputError, match=said):
        run(tracks=line(), trains={"train": car(**settings)})
