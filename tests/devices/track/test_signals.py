import pytest
from effects import shows
from rigs import ON_TRACK, about, coasting, later, script, trial

from helpers import car, line, run, times, wired

SIGNAL = {"part": {"type": "signal", **ON_TRACK}}


@shows("signal", commands=["clear", "danger"])
def test_a_signal_held_by_hand_takes_no_notice_of_its_coil():
    result = trial(SIGNAL, fed=[0.2], actions=script({0.1: "part clear", 0.3: "part danger"}))
    assert times(result, "part clear") == about([0.1])
    assert times(result, "part danger") == about([0, 0.3])


@pytest.mark.parametrize(("mode", "aspect"), [("stuck-open", "clear"), ("stuck-closed", "danger")])
def test_a_stuck_signal_stays_stuck_when_it_is_worked_by_hand(mode, aspect):
    result = trial(SIGNAL, faults=[f"part:{mode}"], actions=script({0.1: f"part {aspect}"}))
    assert not later(result, f"part {aspect}")


@shows("signal-head", events=["clear", "danger", "dark"])
def test_a_signal_head_is_clear_while_its_green_lamp_alone_is_lit():
    devices = {
        "head": {"type": "signal-head", "green": "part", "red": "lamp_red_no", **ON_TRACK},
        "part": {"type": "lamp"},
        "red": {"type": "button"},
    }
    result = trial(devices, fed=[0.1, 0.4], contacts=["red.com red.no"], actions=script({0.2: "red press 0.1 s"}))
    assert times(result, "head clear") == about([0.1, 0.3])
    assert times(result, "head danger") == about([0.2])
    assert times(result, "head dark") == about([0.05, 0.45])


def relay_worked_head(**blocks):
    """Green from 0.1 s to 0.3 s. The relay's contact is between the lamps for 1.6 ms each way."""
    devices = {
        "head": {"type": "signal-head", "green": "green", "red": "red", "at": "80 m"},
        "green": {"type": "lamp"},
        "red": {"type": "lamp"},
        "supply": {"type": "supply"},
        "key": {"type": "button"},
        "relay": {"type": "relay"},
    }
    wires = wired(
        "supply.plus key.com relay.com1",
        "key.no relay.a",
        "relay.no1 green.a",
        "relay.nc1 red.a",
        "supply.minus relay.b green.b red.b",
    )
    return run(tracks=line(), devices=devices, wires=wires, actions=script({0.1: "key press 0.2 s"}), **blocks)


def test_a_changeover_between_its_lamps_is_one_event():
    result = relay_worked_head(expect=[{"tag": "service", "never": "head dark"}])
    assert result.passed
    assert [event.kind for event in result.events if event.source == "head"] == ["danger", "clear", "danger"]
    assert times(result, "head danger") == [0, times(result, "green dark")[0]]


@pytest.mark.parametrize("fault", ["red:open", "red:open@0.2 s", "supply:open@0.2 s"])
@pytest.mark.parametrize(
    "expectation",
    [{"always": "head danger", "since": "0.5 s"}, {"event": "head danger", "since": "0.15 s"}, {"never": "head dark"}],
)
def test_a_dark_head_is_not_at_danger(fault, expectation):
    expect = [{"tag": "safety", **expectation}]
    assert relay_worked_head(expect=expect).passed
    assert not relay_worked_head(expect=expect, faults=[fault]).passed


def test_a_driver_stops_at_a_dark_head():
    trains = {"train": car(speed="20 km/h", driver="obey")}
    result = relay_worked_head(duration="20 s", trains=trains, faults=["supply:open"])
    assert times(result, "train stopped")
    assert result.measures["train.position"] < 80


@shows("buffer-stop")
def test_a_buffer_stop_stops_a_train_where_it_stands():
    result = trial({"part": {"type": "buffer-stop", "at": "50.5 m"}}, trains=coasting(2))
    assert times(result, "train collision") == about([0.25], 0.003)
    assert result.measures["train.position"] < 50.51
