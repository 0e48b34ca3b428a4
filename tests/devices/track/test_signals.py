import pytest
from effects import shows
from rigs import ON_TRACK, about, coasting, later, script, trial

from helpers import times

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


@shows("signal-head", events=["clear", "danger"])
def test_a_signal_head_is_clear_while_its_green_lamp_alone_is_lit():
    devices = {
        "head": {"type": "signal-head", "green": "part", "red": "lamp_red_no", **ON_TRACK},
        "part": {"type": "lamp"},
        "red": {"type": "button"},
    }
    result = trial(devices, fed=[0.1, 0.4], contacts=["red.com red.no"], actions=script({0.2: "red press 0.1 s"}))
    assert times(result, "head clear") == about([0.1, 0.3])
    assert times(result, "head danger") == about([0, 0.2, 0.4])


@shows("buffer-stop")
def test_a_buffer_stop_stops_a_train_where_it_stands():
    result = trial({"part": {"type": "buffer-stop", "at": "50.5 m"}}, trains=coasting(2))
    assert times(result, "train collision") == about([0.25], 0.003)
    assert result.measures["train.position"] < 50.51
