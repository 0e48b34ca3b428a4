"""A metro car with no running resistance, whose brakes act at once: 1 m/s² in service and 1.2 m/s² in emergency."""

import math

import pytest
from effects import shows
from rigs import QUICK_COIL, about, coasting, script, trial

from helpers import car, line, run, times

STILL = 0.01
"""Below this speed a train has stopped, and above twice this it has started."""
FULL_EFFORT = 45e3 / (32e3 * 1.08)
"""In m/s², reached over 0.5 s."""


def driven(speed, steps=None, devices=None, duration=1, train=None, **options):
    trains = coasting(speed, brake_build_up="0 s", **(train or {}))
    return trial(devices or {}, trains=trains, actions=script(steps or {}), duration=f"{duration} s", **options)


@shows("train", measures=["distance", "position"])
def test_a_coasting_train_covers_speed_times_time():
    measures = driven(10, duration=0.3).measures
    assert measures["train.distance"] == about(3, 0.001)
    assert measures["train.position"] == about(53, 0.001)


@shows("train", commands=["brake", "coast"], measures=["top_speed", "lowest_speed", "final_speed"])
def test_the_service_brake_slows_it_until_it_coasts_again():
    measures = driven(2, {0.1: "train brake", 0.4: "train coast"}, duration=0.6).measures
    assert measures["train.top_speed"] == about(2, 0.002)
    assert measures["train.lowest_speed"] == about(1.7, 0.002)
    assert measures["train.final_speed"] == about(1.7, 0.002)


@shows("train", commands=["emergency"], events=["stopped"], measures=["stopping_time", "stopping_distance"])
def test_an_emergency_stop_takes_speed_over_rate():
    result = driven(0.6, {0.1: "train emergency"}, duration=0.7)
    assert times(result, "train stopped") == about([0.1 + (0.6 - STILL) / 1.2], 0.002)
    assert result.measures["train.stopping_time"] == about((0.6 - STILL) / 1.2, 0.002)
    assert result.measures["train.stopping_distance"] == about(0.6**2 / (2 * 1.2), 0.001)
    assert not times(result, "train tripped")


@shows("train", commands=["release"], events=["released"])
def test_releasing_ends_the_emergency_braking():
    result = driven(2, {0.1: "train emergency", 0.3: "train release"}, duration=0.5)
    assert times(result, "train released") == about([0.3])
    assert result.measures["train.final_speed"] == about(2 - 1.2 * 0.2, 0.002)


@shows("train", commands=["drive"], events=["started"], measures=["running_time"])
def test_it_starts_as_its_effort_rises_and_runs_until_it_is_stopped():
    result = driven(0, {0.1: "train drive 10 m/s", 0.6: "train emergency"}, duration=1.4)
    # Its effort rises evenly to 0.6 s, when it has reached half of 0.5 s at full effort.
    assert times(result, "train started") == about([0.1 + math.sqrt(2 * STILL / FULL_EFFORT)], 0.01)
    assert result.measures["train.top_speed"] == about(FULL_EFFORT / 4, 0.01)
    stops = 0.6 + (FULL_EFFORT / 4 - STILL) / 1.2
    assert times(result, "train stopped") == about([stops], 0.01)
    # The start is found by following the first speeds back to nothing, which halves the time to `started`.
    assert result.measures["train.running_time"] == about(stops - 0.1 - math.sqrt(2 * STILL / FULL_EFFORT) / 2, 0.02)


@shows("train", commands=["obey", "ignore"])
def test_a_driver_brakes_for_a_red_signal_only_while_obeying():
    signal = {"signal": {"type": "signal", "at": "55 m", "offset": "3 m"}}
    result = driven(2, {0.1: "train obey", 0.4: ["train ignore"]}, signal, 0.7, {"driver": "ignore"})
    assert result.measures["train.lowest_speed"] == about(2 - 0.3, 0.01)
    assert result.measures["train.final_speed"] > 1.72


@shows("train", commands=["change-cab"], events=["changed-cab"])
def test_changing_cab_puts_the_driver_at_the_other_end():
    result = driven(0, {0.1: "train change-cab"}, duration=0.2)
    assert times(result, "train changed-cab") == about([0.1])
    assert result.measures["train.position"] == about(50 - 16.5, 0.001)


@shows("train", events=["tripped"])
def test_a_brake_valve_trips_it_when_its_feed_ends():
    valve = {"part": {"type": "brake-valve", "train": "train", **QUICK_COIL}}
    result = driven(2, devices=valve, duration=0.4, fed=[0, 0.105])
    assert times(result, "train tripped") == about([0.105])
    assert result.measures["train.final_speed"] == about(2 - 1.2 * 0.295, 0.002)


@shows("train", events=["alarm"])
def test_a_driver_who_obeys_brakes_while_a_horn_warns():
    horn = {"part": {"type": "horn", "train": "train", "warns_driver": True, **QUICK_COIL}}
    result = driven(2, devices=horn, duration=0.4, train={"driver": "obey"}, fed=[0.099])
    assert times(result, "train alarm") == about([0.099])
    assert result.measures["train.final_speed"] == about(2 - 0.3, 0.002)


@shows("train", events=["collision"])
def test_it_collides_when_it_has_closed_the_gap():
    result = driven(2, devices={"buffers": {"type": "buffer-stop", "at": "50.2 m"}}, duration=0.2)
    assert times(result, "train collision") == about([0.1], 0.003)


@shows("train", events=["derailed"])
def test_it_derails_as_its_first_axle_leaves_the_rails():
    result = driven(10, duration=0.3, tracks=line({"straight": "50.5 m"}))
    assert times(result, "train derailed") == about([(0.5 + 1.65) / 10], 0.011)


def post(offset):
    sizes = {"length": "0.2 m", "width": "0.2 m", "thickness": "0.5 m"}
    return {"post": {"type": "casing", "at": "51.1 m", "offset": f"{offset} m", "height": "2.5 m", **sizes}}


@shows("train", events=["strike"], measures=["clearance"])
def test_its_body_clears_a_post_by_their_half_widths_or_strikes_it():
    assert driven(10, devices=post(1.6), duration=0.3).measures["train.clearance"] == about(1.6 - 0.1 - 1.45, 0.001)
    assert times(driven(10, devices=post(1.5), duration=0.3), "train strike") == about([0.1], 0.04)


@shows("train", measures=["spring_travel"])
def test_a_load_sinks_its_body_by_hookes_law():
    measures = driven(1, duration=0.2, train={"load": "10 t"}).measures
    assert measures["train.spring_travel"] == pytest.approx(10e3 * 9.81 / (2 * 800e3), rel=0.005)


@shows("train", measures=["wheel_lift"])
def test_a_fast_wheel_is_left_in_the_air_by_a_step_down():
    tracks = line({"straight": "49 m"}, {"straight": "0.1 m", "gradient": "-5 %"}, {"straight": "99 m"})
    result = driven(100, duration=0.015, tracks=tracks, simulation={"step": "0.5 ms"})
    assert result.measures["train.wheel_lift"] == about(0.1 * 0.05, 2e-4)


@shows("motor", measures=["current"])
def test_a_turning_motor_sets_its_back_emf_against_the_supply():
    result = driven(10, devices={"part": {"type": "motor", "train": "train"}}, duration=0.1, fed=[0], load=2)
    assert result.measures["part.current"] == pytest.approx((24 - 0.008 * 24 * 10 / 0.42) / (2 + 18), rel=1e-3)


def test_a_cab_has_power_only_through_its_own_controller():
    def moves(cab):
        trains = {"train": car(cab=cab, speed="10 m/s", start_speed="0 m/s")}
        return times(
            run(tracks=line(), trains=trains, devices={"feed": {"type": "traction-control", "train": "train"}}),
            "train started",
        )

    assert not moves("front")
    assert moves("rear")


@shows("train", measures=["track_clearance"])
def test_a_box_hung_between_the_rails_clears_the_sleepers_by_the_rails_height_less_its_depth():
    box = {"type": "casing", "train": "train", "at": "0.6 m", "length": "0.2 m", "width": "0.2 m", "thickness": "50 mm"}
    result = run(duration="0.1 s", tracks=line(), trains={"train": car(speed="10 m/s")}, devices={"box": box})
    assert result.measures["train.track_clearance"] == pytest.approx(0.159 - 0.05, abs=1e-4)


@shows("train", measures=["car_clearance"])
def test_a_box_on_a_bogie_clears_the_underframe_by_less_when_the_car_is_laden():
    box = {"type": "casing", "train": "train", "mounted_on": "bogie", "at": "0.6 m", "height": "0.8 m"}
    box |= {"offset": "0.4 m", "length": "0.1 m", "width": "0.1 m", "thickness": "0.1 m"}
    result = run(duration="0.02 s", tracks=line(), trains={"train": car(load="8 t")}, devices={"box": box})
    assert result.measures["train.car_clearance"] == pytest.approx(0.896 - 0.8 - 8000 * 9.81 / 1.6e6, abs=1e-4)


CORNERS = {"front-left": (1, 1), "front-right": (1, -1), "rear-left": (-1, 1), "rear-right": (-1, -1)}


def over_a_corner(corner, **options):
    """A standing car, with a box 200 mm above the rails under one corner's spring."""
    end, side = CORNERS[corner]
    box = {"type": "casing", "train": "train", "at": f"{8.25 - 5.5 * end} m", "offset": f"{side} m", "height": "0.2 m"}
    box |= dict.fromkeys(("length", "width", "thickness"), "50 mm")
    return driven(0, devices={"box": box}, report=["box.min_rise", "box.max_rise"], **options)


@shows("train", faults=[f"{corner}-spring" for corner in CORNERS])
def test_a_spring_that_fails_drops_its_corner():
    for corner in CORNERS:
        result = over_a_corner(corner, steps={0.02: f"train fail {corner}-spring"}, duration=0.3)
        assert result.measures["box.max_rise"] == pytest.approx(0, abs=1e-5)
        assert -0.045 < result.measures["box.min_rise"] < -0.015
