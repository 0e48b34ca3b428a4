import math
import random

import pytest

from helpers import NO_RESISTANCE, car, details, line, run, simulate, times
from lineside.world.core.units import GRAVITY

STRAIGHT = {"straight": "100 m"}
WINDING = [
    STRAIGHT,
    {"arc": "300 m", "radius": "150 m"},
    STRAIGHT,
    {"arc": "250 m", "radius": "200 m", "turn": "right"},
    {"arc": "200 m", "radius": "300 m"},
    {"straight": "500 m"},
]


def coasting(**settings):
    return {"train": car(driver="scripted", **NO_RESISTANCE, **settings)}


def emergency_stop(segment=None, **settings):
    return run(
        duration="200 s",
        simulation={"until": {"when": "train stopped"}},
        tracks=line({"straight": "3 km", **(segment or {})}),
        trains=coasting(**{"at": "100 m", **settings}),
        actions=[{"do": "train emergency"}],
    )


def ramped_stop(speed, brake, build_up, downhill=0.0):
    """The distance under a brake that rises linearly, with a steady pull downhill."""
    after_ramp = speed + (downhill - brake / 2) * build_up
    return speed * build_up + (downhill / 2 - brake / 6) * build_up**2 + after_ramp**2 / (2 * (brake - downhill))


@pytest.mark.parametrize("vehicles", [["metro-car"], ["metro-car", "wagon", "metro-trailer"]])
def test_a_coasting_train_keeps_its_speed_and_wheel_height_through_curves(vehicles):
    result = run(duration="62 s", tracks=line(*WINDING), trains=coasting(speed="60 km/h", vehicles=vehicles))
    assert result.measures["train.distance"] > 1000
    assert result.measures["train.lowest_speed"] == pytest.approx(60 / 3.6, rel=1e-3)
    assert result.measures["train.top_speed"] == pytest.approx(60 / 3.6, rel=1e-3)
    assert result.measures["train.wheel_lift"] < 0.5e-3
    assert result.passed


def test_a_train_at_walking_pace_does_not_stick():
    result = run(duration="20 s", tracks=line(), trains=coasting(speed="0.3 m/s"))
    assert result.measures["train.distance"] == pytest.approx(6, rel=1e-4)


def test_the_engine_does_not_clamp_speed():
    result = run(tracks=line(), trains=coasting(speed="150 m/s"))
    assert result.measures["train.distance"] == pytest.approx(150, rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_stopping_distance_matches_the_closed_form(seed):
    rng = random.Random(seed)
    speed, build_up, load = rng.uniform(5, 25), rng.uniform(0, 2), rng.uniform(0, 15e3)
    gradient = [0, 0.04, -0.04][seed % 3]
    result = emergency_stop(
        {"gradient": f"{gradient * 100} %"}, speed=f"{speed} m/s", brake_build_up=f"{build_up} s", load=f"{load} kg"
    )
    mass = 32e3 + load
    downhill = -GRAVITY * math.sin(math.atan(gradient)) * mass / (mass + 0.08 * 32e3)
    expected = ramped_stop(speed, 1.2, build_up, downhill)
    assert result.measures["train.stopping_distance"] == pytest.approx(expected, rel=1e-3)


def test_a_coupled_train_stops_like_one_car():
    result = emergency_stop(speed="60 km/h", vehicles=[{"vehicle": "metro-car", "count": 4}])
    assert result.measures["train.stopping_distance"] == pytest.approx(ramped_stop(60 / 3.6, 1.2, 1), rel=1e-3)


def test_slippery_rail_limits_the_brake_to_adhesion():
    result = emergency_stop(speed="30 km/h", adhesion=0.05, brake_build_up="0 s")
    assert result.measures["train.stopping_distance"] == pytest.approx((30 / 3.6) ** 2 / (0.1 * GRAVITY), rel=1e-3)


def test_air_resistance_alone_gives_the_closed_form():
    train = car(driver="scripted", speed="30 m/s", **{**NO_RESISTANCE, "davis_c": "50 N s²/m²"})
    result = run(duration="10 s", tracks=line(), trains={"train": train})
    assert result.measures["train.final_speed"] == pytest.approx(30 / (1 + 50 * 30 * 10 / 34560), rel=1e-5)


def test_energy_is_conserved_over_a_hill():
    hill = [STRAIGHT, {"straight": "150 m", "gradient": "3 %"}, {"straight": "500 m"}]
    result = run(duration="22 s", tracks=line(*hill), trains=coasting(speed="20 m/s"))
    assert result.measures["train.final_speed"] == pytest.approx(math.sqrt(400 - 2 * GRAVITY * 4.5 / 1.08), rel=1e-3)
    assert result.measures["train.wheel_lift"] < 0.5e-3


def test_full_effort_then_full_power():
    train = car(speed="200 km/h", start_speed="0 km/h", **NO_RESISTANCE)
    result = run(duration="15 s", tracks=line(), trains={"train": train})
    base_speed = 400e3 / 45e3
    remaining = 15 - base_speed * 34560 / 45e3
    assert result.measures["train.final_speed"] == pytest.approx(
        math.sqrt(base_speed**2 + 2 * 400e3 * remaining / 34560), rel=2e-3
    )


def test_adhesion_limits_traction():
    train = car(speed="60 km/h", start_speed="0 km/h", adhesion=0.02, **NO_RESISTANCE)
    result = run(duration="5 s", tracks=line(), trains={"train": train})
    assert result.measures["train.final_speed"] == pytest.approx(5 * 0.02 * GRAVITY / 1.08, rel=0.01)


def test_a_braked_train_stands_on_a_gradient_and_an_unbraked_one_rolls_back():
    hill = line({"straight": "500 m", "gradient": "4 %"})
    held = run(duration="5 s", tracks=hill, trains={"train": car(vehicles=["metro-car"] * 2)})
    assert held.measures["train.position"] == pytest.approx(50, abs=0.02)
    assert held.measures["train.distance"] < 1e-3
    loose = run(duration="5 s", tracks=hill, trains=coasting())
    assert loose.measures["train.distance"] == pytest.approx(0.04 * GRAVITY / 1.08 * 12.5, rel=2e-3)


def test_wheels_turn_in_the_engine_at_rolling_speed_and_lock_when_they_slide():
    for adhesion, rolling in ((0.3, True), (0.02, False)):
        trains = coasting(speed="15 m/s", adhesion=adhesion)
        with simulate(duration="3 s", tracks=line(), trains=trains, actions=[{"do": "train emergency"}]) as simulation:
            simulation.run()
            train = simulation.site.trains["train"]
            spin = train.cars[0].body.links(["rear axle 1"]).joints()[0][1]
        assert spin * 0.42 == pytest.approx(train.speed if rolling else 0, abs=0.01)


def test_load_and_wheel_wear_lower_the_body():
    def height(**settings):
        with simulate(tracks=line(), trains={"train": car(speed="10 km/h", **settings)}) as simulation:
            simulation.run()
            return simulation.site.trains["train"].cars[0].position[2]

    assert height() == pytest.approx(1.7, abs=2e-5)
    assert height(load="10 t") == pytest.approx(1.7 - 10e3 * GRAVITY / 1.6e6, abs=2e-5)
    assert height(wheel_wear="6 mm", wheel_turning="20 mm") == pytest.approx(1.7 - 0.026, abs=2e-5)


@pytest.mark.parametrize(("gauge", "start"), [("1000 mm", 5), ("1435 mm", 215), ("1674 mm", 215)])
def test_a_train_laps_a_closed_loop_on_any_gauge(gauge, start):
    loop = line({"angle": "360 deg", "radius": "40 m"}, closed=True, gauge=gauge)
    train = car(at=f"{start} m", speed="6 m/s", vehicles=["metro-car"] * 2)
    result = run(duration=f"{(275 - start) / 6} s", tracks=loop, trains={"train": train})
    assert result.passed
    assert result.measures["train.position"] == pytest.approx(275 - 80 * math.pi, abs=0.5)
    assert result.measures["train.wheel_lift"] < 0.5e-3


def test_a_model_runs_round_a_tight_curve():
    sizes = {"length": 12, "width": 2.9, "height": 3.9, "floor": 1.1, "centre_of_mass": 1.5, "bogie_spacing": 6.5}
    sizes |= {"axle_spacing": 2.4, "wheel_diameter": 1, "wheel_width": 0.24, "flange_height": 0.09}
    sizes |= {"flange_thickness": 0.065, "back_clearance": 0.095}
    model = {name: f"{size / 87} m" for name, size in sizes.items()}
    model |= {"mass": "300 g", "spring_rate": "400 N/m", "coupler_rate": "200 N/m", "tractive_effort": "0.5 N"}
    loop = line({"angle": "360 deg", "radius": "360 mm"}, closed=True, gauge="16.5 mm")
    result = run(duration="8 s", tracks=loop, trains=coasting(at="0.5 m", speed="0.4 m/s", **model))
    assert result.passed
    assert result.measures["train.final_speed"] == pytest.approx(0.4, rel=0.01)
    assert result.measures["train.wheel_lift"] < 0.02e-3


def test_a_car_overturns_near_the_speed_that_statics_gives():
    """The body leans out on its springs, so a real car goes a little before a rigid one would."""
    centre_of_mass = 0.69 * 1.7 + 0.31 * 0.42
    rigid_limit = math.sqrt(GRAVITY * 150 * (1.435 / 2) / centre_of_mass)
    easing = [{"arc": "25 m", "radius": f"{radius} m"} for radius in (900, 450, 300, 225, 180)]
    curve = line(STRAIGHT, *easing, {"arc": "600 m", "radius": "150 m"})

    def outcome(fraction):
        return run(duration="14 s", tracks=curve, trains=coasting(speed=f"{fraction * rigid_limit} m/s"))

    assert outcome(0.85).passed
    wreck = outcome(1.02)
    assert details(wreck, "derailed") == ["overturned"]
    assert not wreck.passed
    assert wreck.measures["train.top_speed"] < 1.05 * rigid_limit


def test_running_off_the_end_derails_and_the_wreck_comes_to_rest():
    result = run(
        duration="8 s", tracks=line(STRAIGHT), trains=coasting(at="90 m", speed="10 m/s", vehicles=["metro-car"] * 2)
    )
    assert details(result, "derailed") == ["ran off the end of line"]
    assert times(result, "train derailed")[0] == pytest.approx(1.165, abs=0.011)
    assert result.measures["train.final_speed"] < 0.1


@pytest.mark.parametrize("speed", [1, 15])
def test_a_collision_is_reported_and_conserves_momentum(speed):
    trains = {
        "moving": car(driver="scripted", speed=f"{speed} m/s", **NO_RESISTANCE),
        "standing": car(driver="scripted", at=f"{66.5 + speed} m", **NO_RESISTANCE),
    }
    result = run(duration="4 s", tracks=line(), trains=trains)
    assert times(result, "moving collision") == times(result, "standing collision") == [pytest.approx(1, abs=3e-3)]
    ours, theirs = (result.measures[f"{name}.final_speed"] for name in trains)
    assert ours + theirs == pytest.approx(speed, rel=0.01)
    assert ours**2 + theirs**2 < 0.6 * speed**2
    assert not result.passed


def test_trains_on_neighbouring_tracks_pass_each_other():
    tracks = {"up": {"segments": [{"straight": "200 m"}]}, "down": {"segments": [{"straight": "200 m"}], "y": "3.2 m"}}
    trains = {
        "a": car(track="up", speed="10 m/s"),
        "b": car(track="down", at="70 m", facing="backward", speed="10 m/s"),
    }
    assert run(duration="4 s", tracks=tracks, trains=trains).passed


def test_a_buffer_stop_is_solid():
    buffers = {"buffers": {"type": "buffer-stop", "at": "60 m"}}
    result = run(duration="4 s", tracks=line(), trains=coasting(speed="5 m/s"), devices=buffers)
    assert times(result, "train collision") == [pytest.approx(2, abs=3e-3)]
    assert result.measures["train.position"] < 60.01


@pytest.mark.parametrize("step", ["10 ms", "5 ms"])
def test_a_train_that_rebounds_does_not_start_before_it_has_stopped(step):
    train = {"vehicles": ["h0-locomotive"], "at": "1.149425 m", "driver": "scripted", "speed": "0.385534 m/s"}
    result = run(
        simulation={"duration": "0.6 s", "step": step},
        tracks=line({"straight": "4.6 m", "gradient": "-1 %"}, gauge="H0"),
        trains={"train": train},
        devices={"buffers": {"type": "buffer-stop", "at": "1.306285 m"}},
    )
    assert times(result, "train started")[0] >= times(result, "train stopped")[0] > 0.3


@pytest.mark.parametrize("brakes_at", [0.2, 0.2052, 0.2071])
def test_the_top_speed_is_found_between_two_steps(brakes_at):
    """It rolls down a slope from 0.1 m/s, and is then braked at once."""
    train = car(speed="0.1 m/s", driver="scripted", brake_build_up="0 s", **NO_RESISTANCE)
    blocks = {"tracks": line({"straight": "400 m", "gradient": "-4 %"}), "trains": {"train": train}}
    rolling = run(**blocks, duration=f"{brakes_at} s").measures
    braked = run(**blocks, duration="0.25 s", actions=[{"at": f"{brakes_at} s", "do": "train emergency"}]).measures
    assert rolling["train.top_speed"] == rolling["train.final_speed"] > 0.15
    assert braked["train.top_speed"] == pytest.approx(rolling["train.final_speed"], rel=0.002)
