import random
from dataclasses import replace

import pytest

from helpers import car, line
from lineside.physics.vehicle.kinematic_run import SkippedDiveError
from lineside.scenario.loader import Scenario
from lineside.studies.study import Study
from lineside.studies.trials import ANY_FAILURE, Trial, run_case, run_trial


@pytest.mark.parametrize("seed", range(10))
def test_shortcuts_and_giving_up_agree_with_full_runs(seed):
    rng = random.Random(seed)
    demo = ("metro-stop", "light-stop")[seed % 2]
    study = Study(demo)
    height = (
        f"pickup.height={rng.uniform(5, 70)}mm" if demo == "metro-stop" else f"knife.height={rng.uniform(70, 200)}mm"
    )
    settings = height, f"train.speed={rng.uniform(20, 70)}km/h", f"train.load={rng.uniform(0, 1)}t"
    case = rng.choice(study.cases[:2])
    faults = (rng.choice(list(study.fault_modes[case])),) * (seed > 3)
    runs, wanted = ((case, settings),), study.measures(())
    full, quick, hasty = (
        run_trial(study.scenario, Trial(runs, faults, tags, shortcuts, wanted))
        for tags, shortcuts in (((), False), ((), True), (ANY_FAILURE, True))
    )
    assert [failure.name for failure in quick.failures] == [failure.name for failure in full.failures]
    assert quick.measures[case] == pytest.approx(full.measures[case], rel=2e-3, abs=2e-5)
    assert hasty.passed == full.passed
    assert {failure.name for failure in hasty.failures} <= {failure.name for failure in full.failures}


def braked_before(*plates):
    """A car whose brakes are on from the start, and which dives over a magnet at each of these places."""
    devices = {f"magnet_{at}": {"type": "magnet", "at": f"{at} m", "height": "0 mm"} for at in plates}
    devices["reed"] = {"type": "reed", "train": "train", "at": "0.5 m", "height": "60 mm", "blades": "0 mm"}
    return Scenario(
        {
            "format": 1,
            "simulation": {"duration": "1 min", "until": {"when": "train stopped"}},
            "tracks": line(),
            "trains": {"train": car(at="100 m", speed="60 km/h", driver="ignore")},
            "devices": devices,
            "actions": [{"at": "0 s", "do": "train emergency"}],
        }
    ).plan()


@pytest.mark.parametrize(
    ("plates", "skips"), [((), "after-grace"), ((125,), "once-sensed"), ((125, 190), "never")], ids=str
)
def test_a_dive_is_followed_as_far_as_the_last_sensor_that_feels_it(plates, skips):
    started = []
    quick = run_case(braked_before(*plates), shortcuts=True, prepare=started.append)
    full = run_case(braked_before(*plates), shortcuts=False)
    assert started[-1].shortcuts.skips_dive == skips
    assert quick.measures["reed.closures"] >= len(plates)
    for name in ("reed.peak_field", "reed.span", "train.stopping_distance", "train.stopping_time"):
        assert quick.measures[name] == pytest.approx(full.measures[name], rel=2e-3)


def test_a_long_stride_under_the_brake_ends_before_a_change_of_gradient():
    track = line({"straight": "170 m"}, {"straight": "500 m", "gradient": "-3 %"})
    plan = replace(braked_before(), tracks=Scenario({"format": 1, "tracks": track}).plan().tracks)
    quick, full = (run_case(plan, shortcuts).measures["train.stopping_distance"] for shortcuts in (True, False))
    assert quick == pytest.approx(full, rel=1e-3)
    assert full > 1.05 * run_case(braked_before(), shortcuts=True).measures["train.stopping_distance"]


@pytest.mark.parametrize("obstacle", ["buffer stop", "standing car"])
def test_a_car_that_comes_on_again_after_a_collision_does_not_pass_through(obstacle):
    document = {"format": 1, "simulation": {"duration": "6 s"}}
    if obstacle == "buffer stop":
        document["tracks"] = line({"straight": "300 m", "gradient": "-4 %"})
        document["trains"] = {"train": car(speed="3 m/s", driver="scripted")}
        document["devices"] = {"stop": {"type": "buffer-stop", "at": "52 m"}}
    else:
        document["tracks"] = line()
        document["trains"] = {"train": car(speed="2 m/s"), "other": car(at="69 m", speed="0 m/s", driver="scripted")}
    plan = Scenario(document).plan()
    quick, full = run_case(plan, shortcuts=True, accelerating=True), run_case(plan, shortcuts=False)
    assert "collision" in [event.kind for event in quick.events]
    for name in plan.trains:
        assert quick.measures[f"{name}.position"] == pytest.approx(full.measures[f"{name}.position"], abs=0.01)


def shoe(clearance, offset):
    """A thin plate under a car's nose, whose underside is so many metres above the rail head."""
    size = {"length": "10 mm", "width": "0.1 m", "thickness": "0.1 m"}
    return {
        "type": "casing",
        "train": "train",
        "at": "0.3 m",
        "offset": offset,
        "height": f"{clearance + 0.1} m",
        **size,
    }


def strikes_both_ways(**blocks):
    plan = Scenario({"format": 1, **blocks}).plan()
    results = run_case(plan, shortcuts=True, accelerating=True), run_case(plan, shortcuts=False)
    return [[event.t for event in result.events if event.kind == "strike"] for result in results]


@pytest.mark.parametrize(
    "driven",
    [
        {"speed": "0 m/s", "start_speed": "20 m/s", "service_brake": "1.5 m/s²"},
        {"speed": "20 m/s", "start_speed": "0 m/s", "service_brake": "0.1 m/s²", "cab": "rear"},
    ],
    ids=["service brake", "traction"],
)
def test_a_dive_on_to_the_rail_is_found_if_it_is_deeper_than_the_emergency_brakes(driven):
    soft = {"spring_rate": "150 kN/m", "centre_of_mass": "2 m", "emergency_brake": "0.1 m/s²"}
    quick, full = strikes_both_ways(
        simulation={"duration": "1.5 s"},
        tracks=line(),
        trains={"train": car(at="300 m", **soft, **driven)},
        devices={"shoe": shoe(0.033, offset="0.75 m")},
    )
    assert len(full) == 1
    assert quick == pytest.approx(full, abs=0.01)


@pytest.mark.parametrize("at", ["85 m", "85.2 m"])
def test_a_dive_is_followed_past_what_is_met_in_only_part_of_a_step_that_another_train_divides(at):
    bump = {"type": "casing", "track": "line", "at": at, "offset": "0.2 m", "height": "98 mm"}
    quick, full = strikes_both_ways(
        simulation={"duration": "1.3 s", "step": "20 ms"},
        tracks=line() | {"curve": {"segments": [{"angle": "180 deg", "radius": "60 m"}], "y": "100 m"}},
        trains={"train": car(track="line", speed="30 m/s"), "other": car(track="curve", speed="10 m/s")},
        devices={
            "shoe": shoe(0.1, "0.2 m"),
            "bump": bump | {"length": "10 mm", "width": "0.3 m", "thickness": "0.1 m"},
        },
        actions=[{"at": "0.1 s", "do": "train emergency"}],
    )
    assert len(full) == 1
    assert quick == pytest.approx(full, abs=0.01)


def test_lightly_damped_springs_are_not_held_still_while_they_ring():
    board = {"type": "casing", "at": "200 m", "length": "30 m", "offset": "0.2 m", "width": "0.2 m"}
    quick, full = strikes_both_ways(
        simulation={"duration": "6.5 s"},
        tracks=line(),
        trains={"train": car(speed="25 m/s", damping=0.05, brake_build_up="0.05 s")},
        devices={"shoe": shoe(0.1, "0.2 m"), "board": board | {"thickness": "50 mm", "height": "93.4 mm"}},
        actions=[{"at": "0.5 s", "do": "train emergency"}],
    )
    assert quick == full == []


def test_fresh_starts_end_in_a_full_run_whatever_they_ask_for():
    tried = []

    def object_to_any_shortcut(simulation):
        tried.append(simulation.shortcuts and simulation.shortcuts.skips_dive)
        if simulation.shortcuts:
            raise SkippedDiveError("once-sensed")

    assert run_case(Scenario("metro-stop").plan("green"), shortcuts=True, prepare=object_to_any_shortcut).passed
    assert tried == ["after-grace", "once-sensed", "never", None]


@pytest.mark.parametrize(("expects_collision", "runs"), [(True, [True, False]), (False, [True])])
def test_only_a_full_run_may_fail_a_case_for_what_follows_its_expected_collision(expects_collision, runs):
    document = {
        "format": 1,
        "simulation": {"duration": "1.5 s"},
        "tracks": line(),
        "trains": {"train": car(at="100 m", speed="5 m/s", driver="ignore")},
        "devices": {"stop": {"type": "buffer-stop", "at": "103 m"}},
        "expect": [{"tag": "service", "event": "train collision"}] if expects_collision else [],
    }
    with_shortcuts = []

    def derail_only_with_shortcuts(simulation):
        with_shortcuts.append(bool(simulation.shortcuts))
        if simulation.shortcuts:
            simulation.site.clock.at(1.2, lambda: simulation.site.report("train", "derailed"))

    result = run_case(Scenario(document).plan(), shortcuts=True, prepare=derail_only_with_shortcuts)
    assert (with_shortcuts, result.passed) == (runs, expects_collision)
