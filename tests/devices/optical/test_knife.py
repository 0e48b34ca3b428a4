"""A knife's fall and its blows, against closed forms. Its place in a beam is in test_beam_and_knife.py."""

import math
import random

import numpy as np
import pytest
from effects import shows
from rigs import about, coasting, script, trial
from scipy.integrate import quad

from helpers import NO_RESISTANCE, car, details, line, run, simulate, times

G, STROKE = 9.80665, math.radians(80)
KNIFE = {"type": "knife", "at": "50.5 m", "height": "130 mm"}
# It hangs from the car's front, to 60 mm above the rails, and meets the knife after 0.19 m.
BAR = {"type": "casing", "train": "train", "at": "0 m", "height": "500 mm", "length": "20 mm", "width": "100 mm",
       "thickness": "440 mm"}  # fmt: skip
SIGNAL = {"type": "signal", "at": "60 m", "offset": "3 m"}
UNBREAKABLE = {"breaking_force": "1e9 N"}

# A spring and damper that cannot pull, with a damping ratio of 1/4.
RATIO = 0.25
ROOT = math.sqrt(1 - RATIO**2)
RESTITUTION = math.exp(-RATIO / ROOT * (math.pi - math.atan2(2 * RATIO * ROOT, 1 - 2 * RATIO**2)))
PEAK = math.exp(-RATIO / ROOT * math.atan2((1 - 4 * RATIO**2) * ROOT, RATIO * (3 - 4 * RATIO**2)))
"""Times speed × √(stiffness × mass)."""


def links_mass(length, blade_thickness=0.004):
    return 2 * 7850 * length * length / 7 * 0.8 * blade_thickness


MOVING_MASS = 7850 * 0.6 * 0.09 * 0.004 + links_mass(0.15) / 3


def traced(devices, **blocks):
    """The result, and the traces of the knife's share of its stroke and of the force on it."""
    with simulate(recording=True, devices=devices, **{"tracks": line(), **blocks}) as simulation:
        simulation.run()
        traces = simulation.site.traces
        return simulation.result(), traces["knife.lowered"], traces["knife.force"]


def struck(speed, duration, faults=(), step="10 ms", **knife):
    blocks = {"trains": coasting(speed), "duration": f"{duration} s", "simulation": {"step": step}, "faults": faults}
    return traced({"knife": KNIFE | knife, "bar": BAR}, **blocks)


def worked(arm_time, steps, aspect="danger", faults=(), duration="1.5 s", **knife):
    """The trace of a knife whose signal is changed at these times."""
    signal = SIGNAL | {"arm_time": f"{arm_time} s", "aspect": aspect}
    devices = {"signal": signal, "knife": KNIFE | {"worked_by": "signal"} | knife}
    return traced(devices, actions=script(steps), faults=faults, duration=duration)[1]


def arrival(trace, value):
    return next(time for time, reached in zip(trace.times, trace.values, strict=True) if reached == about(value, 1e-9))


def falling_time(start, mass, length, speed=0.0):
    """Of a pendulum from an angle from upright to the knife's stop, by its energy: an elliptic integral."""
    links = links_mass(length)
    frequency_squared = G * (mass + links / 2) / ((mass + links / 3) * length)

    def slowness(angle):
        return 1 / math.sqrt(speed**2 + 2 * frequency_squared * (math.cos(start) - math.cos(angle)))

    return quad(slowness, start, STROKE)[0]


@shows("knife", faults=["rod-broken"])
def test_without_its_rod_it_topples_and_stays_down():
    lowered = worked(1, {}, faults=["knife:rod-broken@0.1 s"])
    assert lowered.at(1.5) == 1
    assert arrival(lowered, 1) - 0.1 == pytest.approx(falling_time(math.radians(0.5), 1.696, 0.15), rel=0.02)


@pytest.mark.parametrize("step", ["10 ms", "2.5 ms"])
@pytest.mark.parametrize(("mass", "length", "gauge"), [(0.1, 0.15, 1435), (20, 0.4, 1435), (3e-6, 0.002, 16.5)])
@pytest.mark.parametrize("share", [0.1, 0.6])
def test_released_part_way_it_falls_as_a_pendulum(share, mass, length, gauge, step):
    knife = KNIFE | {"worked_by": "signal", "mass": f"{mass} kg", "link_length": f"{length} m"}
    release = 2 * share
    _, lowered, _ = traced(
        {"signal": SIGNAL | {"arm_time": "2 s"}, "knife": knife},
        tracks=line(gauge=f"{gauge} mm"),
        actions=script({0: "signal clear"}),
        faults=[f"knife:rod-broken@{release} s"],
        duration=f"{release + 1} s",
        simulation={"step": step},
    )
    expected = falling_time(share * STROKE, mass, length, speed=STROKE / 2)
    assert arrival(lowered, 1) - release == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_unobstructed_it_moves_steadily_and_keeps_its_times(seed):
    rng = random.Random(seed)
    travel, mass, length = 10 ** rng.uniform(-2.5, 0), 10 ** rng.uniform(-2, 1.5), rng.uniform(0.02, 0.4)
    steps = {0.1: "signal clear", 1.2: "signal danger"}
    lowered = worked(travel, steps, duration="2.3 s", mass=f"{mass} kg", link_length=f"{length} m")
    for share in (0.1, 0.5, 0.9, 1):
        assert lowered.at(0.1 + share * travel) == about(share, 1e-6)
        assert lowered.at(1.2 + share * travel) == about(1 - share, 1e-6)


@pytest.mark.parametrize(("fall_time", "rise_time"), [(0.1, 0.5), (0.02, 1.0), (0.5, 0.1), (0.3, 0.3)])
def test_let_go_in_mid_fall_it_turns_back_there_and_rises_at_its_usual_rate(fall_time, rise_time):
    devices = {
        "knife": KNIFE | {"fall_time": f"{fall_time} s", "rise_time": f"{rise_time} s"},
        "supply": {"type": "supply", "voltage": "24 V"},
        "switch": {"type": "switch"},
    }
    wires = {
        "feed": ["supply.plus", "switch.com"],
        "coil": ["switch.no", "knife.a"],
        "back": ["knife.b", "supply.minus"],
    }
    steps = script({0.1: "switch toggle", 0.11 + fall_time / 2: "switch toggle"})
    result, lowered, _ = traced(devices, wires=wires, actions=steps, duration="1.5 s")
    [fell], [rose] = times(result, "knife falling"), times(result, "knife rising")
    reached = (rose - fell) / fall_time
    assert 0.1 < reached < 0.9
    assert max(lowered.values) == about(reached, 0.01)
    assert lowered.at(rose + rise_time * reached / 2) == about(reached / 2, 1e-6)


def test_a_drive_that_cannot_lift_its_weight_leaves_it_down():
    weight = (1.696 + links_mass(0.15) / 2) * G * math.sin(STROKE)
    for force, ends_at in ((0.98 * weight, 1), (1.2 * weight, 0)):
        assert worked(0.5, {0.1: "signal danger"}, "clear", drive_force=f"{force} N").at(1.5) == ends_at


@shows("knife", faults=["obstructed"])
def test_a_stone_holds_it_part_way_unless_its_drive_is_stronger():
    def ends_at(drive_force):
        knife = {"obstruction_at": "40 %", "obstruction_force": "500 N", "drive_force": drive_force}
        return worked(0.5, {0.1: "signal danger"}, "clear", ["knife:obstructed@0.05 s"], **knife).at(1.5)

    assert ends_at("480 N") == about(0.4)
    assert ends_at("540 N") == 0


def test_rays_meet_it_where_it_is_held():
    beam = {"type": "beam", "at": "50.5 m", "height": "90 mm", "aperture": "1 mm"}
    # Its top edge is 40 mm down when the links are 42.8 of their 80 degrees from upright.
    for share, light in (("52 %", 0), ("55 %", 1)):
        devices = {"beam": beam, "knife": KNIFE | {"obstruction_at": share}}
        assert trial(devices, faults=["knife:obstructed"], duration="0.02 s").measures["beam.least_light"] == light


@pytest.mark.parametrize("step", ["10 ms", "3 ms"])
@pytest.mark.parametrize(("speed", "mass"), [(0.5, 1), (3, 0.2), (3, 10), (15, 2), (40, 0.5)])
def test_a_blows_impulse_and_peak_are_those_of_a_mass_on_a_damped_spring(speed, mass, step):
    knife = UNBREAKABLE | {"mass": f"{mass} kg", "drive_force": "0 N"}
    result, _, force = struck(speed, 0.19 / speed + 0.012, step=step, **knife)
    moving = mass + links_mass(0.15) / 3
    assert np.trapezoid(force.values, force.times) == pytest.approx((1 + RESTITUTION) * moving * speed, rel=0.03)
    assert result.measures["knife.peak_force"] == pytest.approx(PEAK * speed * math.sqrt(1e7 * moving), rel=0.03)


@shows("knife", measures=["impact_speed", "peak_force"])
def test_a_gentle_blow_knocks_it_down_and_it_rises_again():
    result, lowered, _ = struck(4, 1.2)
    assert times(result, "knife strike") == about([0.19 / 4])
    assert result.measures["knife.impact_speed"] == pytest.approx(4, rel=0.01)
    assert result.measures["knife.peak_force"] == pytest.approx(PEAK * 4 * math.sqrt(1e7 * MOVING_MASS), rel=0.03)
    assert (max(lowered.values), lowered.at(1.2)) == (1, 0)
    assert not times(result, "knife broken")


def test_a_crawling_train_presses_it_down_only_as_far_as_it_must():
    result, lowered, _ = struck(0.3, 1.4, height="100 mm")
    # The bar rides on its top edge, 40 mm down.
    assert lowered.at(1.4) * STROKE == pytest.approx(math.acos(1 - 40 / 150), rel=0.01)
    assert not times(result, "knife broken")


def test_struck_from_behind_it_is_broken_on_its_stop():
    result, lowered, _ = struck(1, 1, yaw="180 deg")
    assert times(result, "knife broken") == about([0.19 + 20e3 / 1e7], 2e-3)
    assert lowered.at(1) == -1


@shows("knife", events=["broken"])
def test_past_its_breaking_force_it_stays_down_and_the_next_train_is_unprotected():
    def passed(share):
        force = share * PEAK * 15 * math.sqrt(1e7 * MOVING_MASS)
        devices = {
            "knife": KNIFE | {"breaking_force": f"{force} N"},
            "bar": BAR,
            "stop": {"type": "light-train-stop", "train": "next", "at": "0 m", "height": "90 mm"},
        }
        trains = coasting(15) | {"next": car(at="25 m", speed="15 m/s")}
        return run(duration="1.9 s", include=["light-1929"], tracks=line(), trains=trains, devices=devices)

    whole, broken = passed(1.05), passed(0.95)
    assert times(whole, "next tripped")
    assert details(whole, "broken") == []
    assert details(broken, "broken") == ["by bar"]
    assert times(broken, "knife falling") == times(broken, "knife broken")
    assert not times(broken, "next tripped")


def test_on_a_train_it_is_knocked_back_by_something_on_the_track():
    knife = {"type": "knife", "train": "train", "at": "0.3 m", "height": "300 mm", "depth": "40 mm", "yaw": "180 deg"}
    post = {"type": "casing", "at": "50.3 m", "height": "400 mm", "length": "20 mm", "thickness": "120 mm"}
    post["width"] = "100 mm"
    result, lowered, _ = traced(
        {"knife": knife | {"mass": "1 kg"}, "post": post}, trains=coasting(4), duration="0.15 s"
    )
    expected = PEAK * 4 * math.sqrt(1e7 * (1 + links_mass(0.15) / 3))
    assert result.measures["knife.peak_force"] == pytest.approx(expected, rel=0.03)
    # It goes at least far enough down to pass under the post, which it overlaps by 20 mm.
    assert max(lowered.values) * STROKE > math.acos(1 - 20 / 150)


def test_a_model_knife_is_struck_as_a_full_size_one_is():
    knife = {"type": "knife", "at": "1.02 m", "height": "2 mm", "length": "7 mm", "depth": "1 mm", "mass": "20 mg",
             "thickness": "0.2 mm", "link_length": "2 mm", "hardness": "10 kN/m", "drive_force": "0 N"}  # fmt: skip
    bar = BAR | {"height": "6 mm", "length": "0.5 mm", "width": "2 mm", "thickness": "5 mm"}
    train = car(vehicles=["h0-wagon"], at="1 m", speed="0.3 m/s", driver="scripted", **NO_RESISTANCE)
    tracks = line({"straight": "2 m"}, gauge="16.5 mm")
    _, _, force = traced({"knife": knife, "bar": bar}, tracks=tracks, trains={"train": train}, duration="0.1 s")
    moving = 20e-6 + links_mass(0.002, 0.0002) / 3
    assert np.trapezoid(force.values, force.times) == pytest.approx((1 + RESTITUTION) * moving * 0.3, rel=0.03)


def test_rising_under_a_standing_train_it_is_held_by_what_it_meets():
    knife = KNIFE | {"at": "50 m", "worked_by": "signal"}
    devices = {"signal": SIGNAL | {"aspect": "clear", "arm_time": "0.2 s"}, "knife": knife, "bar": BAR}
    result, lowered, _ = traced(devices, trains=coasting(0), actions=script({0.1: "signal danger"}), duration="0.5 s")
    assert lowered.at(0.5) * STROKE == pytest.approx(math.acos(1 - 70 / 150), rel=0.01)
    assert details(result, "strike") == ["on bar"]


def test_one_that_starts_inside_something_says_that_no_blow_was_simulated():
    result, _, _ = struck(1, 0.05, at="50 m")
    assert "knife was already inside bar, so no blow between them was simulated" in result.warnings
    assert not result.passed


@pytest.mark.parametrize(("devices", "opened"), [({}, False), ({"bar": BAR}, True)])
def test_it_is_put_in_bullet_only_once_it_moves(devices, opened):
    with simulate(tracks=line(), trains=coasting(20), devices={"knife": KNIFE} | devices) as simulation:
        simulation.run()
        assert ("_impact_world" in vars(simulation.site.for_parts.instruments)) == opened
