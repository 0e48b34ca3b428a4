import pytest

from helpers import run


def timed(limits, closings=(), **interval):
    """The first key is closed at 1 s and opened at once. The second, which starts the measure, is closed at 2 s."""
    presses = [{"at": time, "do": ["first close", "first open"]} for time in ("1 s", *closings)]
    return run(
        duration="4 s",
        devices={"first": {"type": "switch"}, "second": {"type": "switch"}},
        actions=[*presses, {"at": "2 s", "do": "second close"}],
        measures={"lag": {"start": "second closed", "end": "first closed", **interval}},
        expect=[{"tag": "safety", "measure": "lag", **limits}],
    )


def test_an_end_before_the_start_does_not_satisfy_a_bare_max():
    result = timed({"max": "1 s"})
    assert result.measures["lag"] == -1
    assert not result.passed
    assert "'first closed' at 1.0000 s, came before its start" in result.checks[0].detail


@pytest.mark.parametrize("limits", [{"min": "-2 s", "max": "1 s"}, {"max": "-0.5 s"}, {"max": "0 s"}])
def test_limits_that_allow_for_either_order_hold(limits):
    assert timed(limits).passed


def test_a_measure_can_end_on_the_first_event_after_its_start():
    result = timed({"max": "1 s"}, closings=["2.5 s", "3.5 s"], after_start=True)
    assert (result.measures["lag"], result.passed) == (0.5, True)
    never_back = timed({"max": "1 s"}, after_start=True)
    assert not never_back.passed
    assert "'first closed' did not follow 'second closed'" in never_back.checks[0].detail
