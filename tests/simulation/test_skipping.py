"""No way of saving work changes an answer."""

import math

import pytest

import lineside
from helpers import NO_RESISTANCE, car, line, run, simulate, times, wired
from lineside.devices.registry import PARTS
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.trials import ANY_FAILURE, run_case

KEYED_LAMP = {
    "devices": {"battery": {"type": "supply"}, "key": {"type": "switch"}, "lamp": {"type": "lamp"}},
    "wires": wired("battery.plus key.com", "key.no lamp.a", "lamp.b battery.minus"),
}
COASTING = car(driver="scripted", speed="10 m/s", **NO_RESISTANCE)


def plan_of(duration, until=(), **blocks):
    return Scenario({"format": 1, "simulation": {"duration": duration, "until": until or []}, **blocks}).plan()


@pytest.fixture
def steps(monkeypatch):
    """Lists the end of each step or stride."""
    ends, advance = [], Simulation._advance

    def noting(simulation, end, step):
        ends.append(end)
        advance(simulation, end, step)

    monkeypatch.setattr(Simulation, "_advance", noting)
    return ends


@pytest.mark.parametrize("recording", [False, True])
def test_a_capacitor_goes_on_charging_while_nothing_moves(recording):
    result = run(
        recording=recording,
        duration="40 s",
        devices={
            "battery": {"type": "supply", "voltage": "12 V"},
            "key": {"type": "switch"},
            "bleed": {"type": "resistor", "resistance": "20 kohm"},
            "store": {"type": "capacitor", "capacitance": "400 uF"},
        },
        wires=wired("battery.plus key.com", "key.no bleed.a", "bleed.b store.a", "store.b battery.minus key.nc"),
        actions=[{"at": "1 s", "do": "key close"}],
    )
    assert result.measures["bleed.current"] == pytest.approx(12 / 20e3 * math.exp(-39 / 8), rel=1e-3)


def knife_and_beam(rise_time, opens_at):
    return {
        "tracks": line(),
        "devices": {
            "battery": {"type": "supply"},
            "key": {"type": "switch", "closed": True},
            "knife": {"type": "knife", "at": "10 m", "height": "130 mm", "rise_time": rise_time},
            "beam": {"type": "beam", "at": "10 m", "height": "100 mm"},
        },
        "wires": wired("battery.plus key.com beam.lamp_a", "key.no knife.a", "knife.b beam.lamp_b battery.minus"),
        "actions": [{"at": opens_at, "do": "key open"}],
    }


@pytest.mark.parametrize(("rise_time", "opens_at"), [(5.0, 0.1), (0.002, 0.0503), (0.002, 0.0571), (0.0, 0.055)])
def test_a_knife_cuts_a_standing_beam_on_time(rise_time, opens_at):
    result = run(duration="1 min", **knife_and_beam(f"{rise_time} s", f"{opens_at} s"))
    # Its top edge is 30 mm down when its 150 mm links have this much of their 80 degrees to go.
    left = math.acos(1 - 30 / 150) / math.radians(80)
    (rising,) = times(result, "knife rising")
    assert times(result, "beam blocked") == pytest.approx(
        [rising + (1 - left) * rise_time], abs=1e-3 * rise_time + 2e-5
    )
    assert times(result, "beam cleared") == []


@pytest.mark.parametrize("recording", [False, True])
def test_an_idle_day_takes_few_steps_and_its_driver_still_sees_the_signal(steps, recording):
    result = run(
        recording=recording,
        duration="86000 s",
        tracks=line(),
        trains={"train": car(driver="obey", speed="5 m/s", start_speed="0 m/s")},
        devices={"signal": {"type": "signal", "at": "55 m", "offset": "3 m", "aspect": "danger"}},
        actions=[{"at": "85999.02 s", "do": "signal clear"}],
    )
    assert len(steps) < 500
    assert 85999.05 < times(result, "train started")[0] < 86000


@pytest.mark.parametrize(("opts_in", "stepped"), [(False, True), (True, False)])
def test_a_users_device_is_stepped_unless_it_opts_in(monkeypatch, steps, opts_in, stepped):
    class Silent(lineside.Device):
        kind = "own"

    class Willing(Silent):
        def steady_until(self, now):
            return math.inf

    monkeypatch.setitem(PARTS, "own", None)
    lineside.register_device(Willing if opts_in else Silent)
    run(duration="10 s", devices={"own": {"type": "own"}})
    assert (len(steps) == 1000) == stepped


@pytest.mark.parametrize("duration", [0.002, 0.0949, 0.1, 0.104, 0.1000001, 0.106])
@pytest.mark.parametrize("shortcuts", [False, True])
def test_a_case_ends_at_its_duration_whatever_the_step(duration, shortcuts):
    actions = [{"at": f"{duration + offset} s", "do": "key toggle"} for offset in (-1e-4, 1e-4)]
    plan = plan_of(f"{duration} s", tracks=line(), trains={"train": COASTING}, actions=actions, **KEYED_LAMP)
    result = run_case(plan, shortcuts)
    assert result.sim_time == duration
    assert [event.kind for event in result.events if event.source == "lamp"] == ["lit"]
    assert result.measures["train.distance"] == pytest.approx(10 * duration, abs=1e-4)


@pytest.mark.parametrize(
    ("event", "blocks"),
    [
        ("train collision", {"devices": {"end": {"type": "buffer-stop", "at": "53.03 m"}}}),
        ("train stopped", {"actions": [{"at": "0 s", "do": "train emergency"}], "set": {"train.speed": "0.151 m/s"}}),
        ("train started", {"actions": [{"at": "0 s", "do": "train drive 5 m/s"}], "set": {"train.speed": "0 m/s"}}),
    ],
)
def test_an_event_in_the_last_step_is_reported_and_one_beyond_it_is_not(event, blocks):
    blocks = {"tracks": line(), "trains": {"train": COASTING}, **blocks}
    time = times(run(duration="1 s", **blocks), event)[0]
    assert times(run(duration=f"{time + 1e-3} s", **blocks), event) == pytest.approx([time], abs=5e-4)
    assert times(run(duration=f"{time - 1e-3} s", **blocks), event) == []


PASSING = {"tracks": line(), "trains": {"train": COASTING}, "devices": {"post": {"type": "lamp", "at": "60.13 m"}}}


def test_a_passing_that_only_a_caption_names_is_an_event_in_a_study_too():
    plan = plan_of("2 s", show={"captions": [{"when": "train passes post", "text": "Now"}]}, **PASSING)
    assert times(run_case(plan, shortcuts=True), "train passes") == pytest.approx([1.013])


@pytest.mark.parametrize("after", ["0 s", "20 ms", "0.5 s"])
def test_shortcuts_end_a_case_in_the_same_step(after):
    plan = plan_of("9 s", until={"when": "train passes post", "after": after}, **PASSING)
    assert run_case(plan, shortcuts=True).sim_time == run_case(plan, shortcuts=False).sim_time


@pytest.mark.parametrize("case", ["danger", "clear"])
def test_ending_on_a_stop_costs_no_strides_at_speed(steps, case):
    # At the demo's own speed the ending falls exactly on a step's boundary, where rounding picks the step.
    plan = Scenario("light-stop").plan(case, ["train.speed=60.1 km/h"])
    quick = run_case(plan, shortcuts=True)
    assert sum(end < 3 for end in steps) < 120
    assert quick.sim_time == run_case(plan, shortcuts=False).sim_time


@pytest.mark.parametrize(("after", "warned"), [("0 s", True), ("5 ms", False)])
def test_a_pass_that_rests_on_the_rest_of_the_last_step_is_warned_of(after, warned):
    plan = plan_of(
        "1 s",
        until={"at": "0.101 s", "after": after},
        actions=[{"at": "0.104 s", "do": "key close"}],
        expect=[{"tag": "safety", "event": "lamp lit"}],
        **KEYED_LAMP,
    )
    result = run_case(plan, shortcuts=False)
    assert result.passed
    assert any("after 'until' had come" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(("lit_at", "warned"), [("0.204 s", True), ("0.194 s", False)])
def test_so_is_one_after_the_end_of_an_emergency_stop_that_held_the_case_back(lit_at, warned):
    plan = plan_of(
        "1 s",
        until={"at": "0.1 s"},
        tracks=line(),
        trains={"train": car(speed="10 m/s", driver="scripted")},
        actions=[
            {"at": "0.05 s", "do": "train emergency"},
            {"at": "0.201 s", "do": "train release"},
            {"at": lit_at, "do": "key close"},
        ],
        expect=[{"tag": "safety", "event": "lamp lit"}],
        **KEYED_LAMP,
    )
    result = run_case(plan, shortcuts=False)
    assert result.passed
    assert result.sim_time == pytest.approx(0.21)
    assert any("after 'until' had come" in warning for warning in result.warnings) == warned


def test_giving_up_waits_for_a_collision_that_is_reported_a_step_late():
    def lit_at(time):
        return plan_of(
            "1 s",
            tracks=line(),
            trains={"train": COASTING},
            devices={**KEYED_LAMP["devices"], "end": {"type": "buffer-stop", "at": "53.03 m"}},
            wires=KEYED_LAMP["wires"],
            actions=[{"at": f"{time} s", "do": "key close"}],
            expect=[
                {"tag": "safety", "event": "train collision"},
                {"tag": "safety", "never": "lamp lit", "before": "train collision"},
            ],
        )

    assert run_case(lit_at(0.307), shortcuts=True, gives_up_on=ANY_FAILURE).passed
    too_soon = run_case(lit_at(0.1), shortcuts=True, gives_up_on=ANY_FAILURE)
    assert not too_soon.passed
    assert too_soon.sim_time < 0.3


def test_running_to_a_time_does_not_stride_past_it():
    with simulate(duration="1 h", **KEYED_LAMP) as simulation:
        simulation.run(until=600.0)
        assert simulation.time == pytest.approx(600.0)
        assert not simulation.finished
