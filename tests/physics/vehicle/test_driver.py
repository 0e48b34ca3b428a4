import pytest

from helpers import car, details, line, run, simulate, times

SIDING = {
    "line": {"segments": [{"straight": "400 m"}]},
    "loop": {
        "leaves": "west",
        "joins": "east",
        "segments": [
            {"shift": "4 m", "over": "45 m"},
            {"straight": "30 m"},
            {"shift": "4 m", "over": "45 m", "turn": "right"},
        ],
    },
}


def through_loop(west, east, actions=(), throw_time="2 s", **train):
    devices = {
        "west": {"type": "points", "track": "line", "at": "60 m", "lie": west, "throw_time": throw_time},
        "east": {"type": "points", "track": "line", "at": "180 m", "facing": "backward", "lie": east},
    }
    trains = {"train": car(**{"track": "line", "speed": "10 m/s", **train})}
    return run(duration="17 s", tracks=SIDING, devices=devices, trains=trains, actions=list(actions))


@pytest.mark.parametrize(("lie", "detour"), [("normal", 0), ("reverse", 0.473)])
def test_points_choose_the_route(lie, detour):
    result = through_loop(lie, lie)
    assert result.passed
    assert result.measures["train.position"] == pytest.approx(220 - detour, abs=0.05)


def test_points_work_for_a_train_from_the_other_end():
    result = through_loop("reverse", "reverse", at="190 m", facing="backward")
    assert result.passed
    assert result.measures["train.position"] == pytest.approx(20.473, abs=0.05)


@pytest.mark.parametrize(("west", "east"), [("normal", "reverse"), ("reverse", "normal")])
def test_running_through_wrongly_set_points_derails(west, east):
    assert details(through_loop(west, east), "derailed") == ["ran through east, which lay against it"]


def test_points_in_mid_throw_derail():
    result = through_loop("normal", "normal", [{"at": "0.5 s", "do": "west throw"}])
    assert details(result, "derailed") == ["met west in mid-throw"]


def test_points_thrown_between_the_bogies_derail():
    throw = [{"at": "0.1 s", "do": "west throw"}]
    result = through_loop("normal", "normal", throw, throw_time="0.5 s", speed="3 m/s", at="70 m")
    assert times(result, "west reverse")[0] < times(result, "train derailed")[0]


def test_an_obedient_driver_stops_short_of_wrongly_set_points():
    assert through_loop("normal", "reverse", driver="obey").passed


@pytest.mark.parametrize(("speed", "gradient"), [("30 km/h", "0 %"), ("80 km/h", "-3 %"), ("60 km/h", "3 %")])
def test_an_obedient_driver_waits_at_a_red_signal(speed, gradient):
    result = run(
        duration="120 s",
        simulation={"until": {"when": "train passes signal"}},
        tracks=line({"straight": "2 km", "gradient": gradient}),
        trains={"train": car(driver="obey", speed=speed, at="100 m" if speed != "30 km/h" else "600 m")},
        devices={"signal": {"type": "signal", "at": "700 m", "aspect": "danger"}},
        actions=[{"when": "train stopped", "after": "2 s", "do": "signal clear"}],
    )
    assert [event.kind for event in result.events] == ["danger", "stopped", "clear", "started", "passes"]
    assert 690 < result.events[1].trains["train"].at < 697


def test_signals_for_the_other_direction_and_ignoring_drivers():
    for driver, facing in (("obey", "backward"), ("ignore", "forward")):
        signal = {"signal": {"type": "signal", "at": "100 m", "aspect": "danger", "facing": facing}}
        result = run(
            duration="8 s", tracks=line(), trains={"train": car(driver=driver, speed="10 m/s")}, devices=signal
        )
        assert result.measures["train.lowest_speed"] == pytest.approx(10)


def test_a_limit_holds_from_the_front_reaching_it_to_the_rear_leaving_it():
    tracks = line({"straight": "400 m"}, {"straight": "50 m", "limit": "30 km/h"}, {"straight": "1 km"})
    with simulate(duration="45 s", tracks=tracks, trains={"train": car(driver="obey", speed="70 km/h")}) as simulation:
        states = []
        while not simulation.finished:
            simulation.step()
            states.append(simulation.site.trains["train"].state_at(simulation.time))
    inside = [state.speed * 3.6 for state in states if 400 <= state.at <= 466.5]
    assert 29 < min(inside) <= max(inside) < 30.2
    assert states[-1].speed * 3.6 > 45


def test_either_cab_drives():
    script = [{"do": ["train brake", "wait train stopped", "train change-cab", "train drive 5 m/s"]}]
    result = run(
        duration="12 s", tracks=line(), trains={"train": car(cab="rear", at="100 m", speed="2 m/s")}, actions=script
    )
    stop = next(event for event in result.events if event.kind == "stopped")
    assert stop.trains["train"].at == pytest.approx(83.5 - stop.trains["train"].distance, abs=1e-3)
    assert result.measures["train.position"] > 120
    assert result.measures["train.final_speed"] == pytest.approx(5, rel=0.01)
