"""The 1962 pedal indicator."""

import math
import random
from functools import partial

import pytest

from helpers import car, demo, details, first, line, run, simulate, times
from lineside import InputError

box = partial(demo, "pedal-box")


def aspects(result, disc="disc"):
    return [event.kind for event in result.events if event.source == disc]


@pytest.mark.parametrize(("depth", "flange", "wear"), [(13, 28, 0), (11, 30, 3), (16, 27.5, 0)])
def test_a_pedal_sinks_by_the_flange_less_its_depth(depth, flange, wear):
    settings = {"box__depth": f"{depth} mm", "train__flange_height": f"{flange} mm", "train__wheel_wear": f"{wear} mm"}
    result = box("forward", train__speed="5 km/h", train__at="1001 m", simulation__duration="2 s", **settings)
    for pedal in ("pedal_5", "pedal_6"):
        assert result.measures[f"box.{pedal}.max_travel"] == pytest.approx((flange + wear - depth) / 1000, abs=2e-4)


@pytest.mark.parametrize(
    ("speed", "vehicle", "axles"),
    [(1, "wagon", 2), (30, "metro-car", 4), pytest.param(100, "coach", 40, marks=pytest.mark.slow)],
)
@pytest.mark.parametrize("case", ["forward", "backward"])
def test_the_last_pedal_decides_and_no_axle_is_missed(case, speed, vehicle, axles):
    result = box(
        case,
        train__speed=f"{speed} km/h",
        train__at=f"{1000.9 if case == 'forward' else 999.1} m",
        train__vehicles=f"[{{vehicle: {vehicle}, count: {max(axles // 4, 1)}}}]",
        train__davis_a="0 N",
    )
    assert result.passed
    assert result.measures["box.pedal_6.strokes"] == axles
    assert aspects(result)[-1] == ("danger" if case == "forward" else "clear")


def test_a_pedal_that_cannot_return_in_time_misses_axles():
    assert box("forward", train__speed="320 km/h").measures["box.pedal_6.strokes"] < 4


@pytest.mark.parametrize("speed", [15, 55, 100])
def test_impacts_converge_and_match_the_closed_form(speed):
    full, half = (box("forward", train__speed=f"{speed} km/h", simulation__step=step) for step in ("10 ms", "5 ms"))
    for name, within in (("5.max_travel", 0.05), ("6.max_travel", 0.05), ("5.peak_force", 0.1)):
        assert full.measures[f"box.pedal_{name}"] == pytest.approx(half.measures[f"box.pedal_{name}"], rel=within)
    apart = 0.448 + 0.6**2 / (8 * 0.025) + 0.0125
    slope = math.tan(math.acos(1 - 0.015 / apart))
    assert half.measures["box.pedal_6.impact_speed"] == pytest.approx(speed / 3.6 * slope, rel=0.03)


def test_a_blow_is_the_same_wherever_the_step_falls():
    runs = [box("forward", train__speed="60 km/h", box__at=f"{1000 + shift} m") for shift in (0, 0.0014, 0.037)]
    forces = [result.measures["box.pedal_5.peak_force"] for result in runs]
    assert max(forces) < 1.002 * min(forces)


def test_a_deep_pedal_does_not_latch():
    result = box("forward", box__depth="19 mm")
    assert not result.passed
    assert "box.latch_20 never caught: box.pedal_5 sank 8.91 mm of 10 mm" in result.remarks


@pytest.mark.parametrize("speed", ["10 km/h", "100 km/h"])
def test_a_worn_flange_bottoms_the_pedal(speed):
    assert box("forward", train__speed=speed, train__wheel_wear="9 mm").passed
    worn = box("forward", train__speed=speed, train__wheel_wear="11 mm")
    assert details(worn, "bottomed")[0] == "under a flange of train.car_1"
    assert not worn.passed


def test_the_spring_and_the_damper_steady_the_disc_and_spare_the_wire():
    steady, bare = box("forward"), demo("pedal-limits", "undamped")
    assert aspects(steady) == ["clear", "danger"]
    assert steady.measures["disc.flap"] < math.radians(4)
    assert aspects(bare).count("danger") == 4
    assert bare.measures["wire_14.peak_force"] > 2 * steady.measures["wire_14.peak_force"]
    assert bare.measures["box.pedal_5.peak_force"] > 2 * steady.measures["box.pedal_5.peak_force"]


@pytest.mark.parametrize(("wire", "length", "works"), [("wire_14", 800, True), ("wire_14", 1000, False)])
def test_plain_wire_has_a_longest_length(wire, length, works):
    result = box("release", train__speed="15 km/h", release__at="1040 m", **{f"{wire}__length": f"{length} m"})
    assert result.passed == works


def test_a_cold_cable_holds_the_latch_back():
    result = box("forward", cable_23__temperature="5 °C")
    assert not result.passed
    assert any(remark.startswith("cable_23 is 35") and "too short" in remark for remark in result.remarks)


def test_a_weak_wire_snaps():
    result = demo("pedal-limits", "undamped", wire_14__strength="1 kN", simulation__duration="4 s")
    assert times(result, "wire_14 snapped")
    assert aspects(result)[-1] == "clear"


def hooked(wire):
    devices = {
        "pedal": {"type": "pedal", "at": "10 m"},
        "disc": {"type": "disc", "at": "20 m", "inertia": "0.1 kg", "damper": "none"},
        "wire": {"type": "pull-wire", "pulled_by": "pedal", "pulls": "disc", "friction": "0", **wire},
    }
    return {"tracks": line(), "devices": devices}


@pytest.mark.parametrize("seed", range(3))
def test_a_wire_obeys_hookes_law_and_grows_with_heat(seed):
    rng = random.Random(seed)
    length, warmer, diameter = rng.uniform(300, 600), rng.uniform(-40, -25), rng.uniform(0.003, 0.005)
    wire = {"length": f"{length} m", "temperature": f"{15 + warmer} °C", "diameter": f"{diameter} m"}
    with simulate(True, **hooked(wire)) as simulation:
        simulation.run()
        tension = simulation.site.traces["wire.tension"].values[-1]
    stretch = -0.04 - 0.005 - 12.5e-6 * warmer * length
    assert tension == pytest.approx(stretch / (length / (200e9 * math.pi * diameter**2 / 4) + 1e-5), rel=0.02)


def test_a_pull_travels_at_the_speed_of_sound():
    with simulate(**hooked({"length": "1 km", "slack": "0 mm"})) as simulation:
        simulation.run(until=0.1)
        pedal = simulation.actors["pedal"]
        pedal.slider.low = pedal.slider.high
        pedal.wake_mechanism()
        simulation.run()
        result = simulation.result()
    assert first(result, "disc danger").t - 0.1 == pytest.approx(1000 / math.sqrt(200e9 / 7850), rel=0.2)


def test_a_wire_cannot_push():
    with pytest.raises(InputError, match="'disc' cannot pull 'pedal'"):
        simulate(**hooked({"pulled_by": "disc", "pulls": "pedal"}))


def test_a_box_finds_its_rail_on_any_gauge_and_curve():
    result = run(
        duration="4 s",
        include=["pedal-1962"],
        tracks=line({"arc": "200 m", "radius": "300 m", "gradient": "2 %"}, gauge="1668 mm"),
        trains={"train": car(speed="8 m/s")},
        devices={"box": {"type": "pedal-box", "at": "55 m", "facing": "backward"}},
    )
    assert result.measures["box.pedal_6.strokes"] == 4


def test_a_lone_train_raises_and_lowers_the_discs_in_the_patents_order():
    result = demo(
        "pedal-line",
        "up-first",
        down__track="line",
        down__at="950 m",
        down__speed="0 km/h",
        simulation__duration="75 s",
    )
    ahead = [f"{e.source} {e.kind}" for e in result.events if e.t and e.source in ("AB.disc", "BC.disc")]
    assert [name for name in ahead if name.startswith("AB")] == ["AB.disc danger", "AB.disc clear"]
    assert [name for name in ahead if name.startswith("BC")] == ["BC.disc danger", "BC.disc clear"]
    freed = times(result, "AB.box.latch_20 unlatched")[-1]
    assert first(result, "AB.release.pedal_27 pressed").t < freed < first(result, "BC.disc danger").t
    assert not times(result, "up stopped")
