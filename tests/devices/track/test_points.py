"""Points that take 0.1 s to throw, seen by their detection."""

import pytest
from effects import shows
from rigs import BRANCH, FIRST_AXLE, LAST_AXLE, ON_TRACK, QUICK_COIL, about, closed, coasting, script, trial

from helpers import simulate, times

POINTS = {"type": "points", **ON_TRACK, "throw_time": "0.1 s"}
THERE_AND_BACK = {0.1: "points reverse", 0.3: "points normal"}
SOUND = (about([0, 0.1, 0.4, 0.5]), about([0.2, 0.3]))
ALWAYS = about([0, 0.5])


def worked(steps, *faults, others=None, **options):
    contacts = ["points.com points.normal", "points.com points.reverse"]
    devices = {"points": POINTS, **(others or {})}
    return trial(devices, tracks=BRANCH, contacts=contacts, actions=script(steps), faults=faults, **options)


def detection(result):
    return closed(result, "points.normal"), closed(result, "points.reverse")


@shows("points", commands=["normal", "reverse"], events=["moving", "normal", "reverse"])
def test_points_are_detected_on_neither_side_while_they_move():
    result = worked(THERE_AND_BACK)
    assert detection(result) == SOUND
    assert times(result, "points moving") == about([0.1, 0.3])
    assert times(result, "points reverse") == about([0.2])
    assert times(result, "points normal") == about([0.4])


@shows("points", commands=["throw"])
def test_throwing_moves_them_to_the_other_side():
    assert detection(worked({0.1: "points throw", 0.3: "points throw"})) == SOUND


@shows("points", commands=["reverse"])
def test_reversed_points_lead_a_train_onto_the_branch():
    trains = coasting(10, track="line", at="98 m")
    result = worked({0.01: "points reverse"}, trains=trains, duration="1 s")
    assert result.measures["train.position"] == about(8, 0.05)


@shows("points", faults=["jammed", "open", "short"])
def test_faulty_points_stay_put_or_lose_their_detection():
    assert detection(worked(THERE_AND_BACK, "points:jammed")) == (ALWAYS, [])
    assert detection(worked(THERE_AND_BACK, "points:open")) == ([], [])
    assert detection(worked(THERE_AND_BACK, "points:short")) == (ALWAYS, ALWAYS)


@shows("points", events=["refused"])
def test_locked_points_refuse_to_move_until_the_lock_is_fed():
    lock = {"part": {"type": "points-lock", "locks": "points", **QUICK_COIL}}
    result = worked({0.1: "points reverse", 0.3: "points reverse"}, others=lock, fed=[0.2])
    assert times(result, "points refused") == about([0.1])
    assert detection(result) == (about([0, 0.3]), about([0.4, 0.5]))


def derailments(*, wheel_from_toe, lie, heading, throws_at, speed=5, **settings):
    """A car's leading axle starts so far beyond the toe, and runs away from it (1) or towards it (-1)."""
    on_branch = lie == "reverse" and wheel_from_toe + heading * FIRST_AXLE > 0
    front = wheel_from_toe + heading * FIRST_AXLE + (0 if on_branch else 100)
    facing = "forward" if heading > 0 else "backward"
    trains = coasting(speed, track="branch" if on_branch else "line", at=f"{front} m", facing=facing)
    devices = {"points": {**POINTS, "lie": lie, **settings}}
    result = trial(devices, tracks=BRANCH, trains=trains, actions=script({throws_at: "points throw"}))
    return [(event.t, event.detail) for event in result.events if event.kind == "derailed"]


@pytest.mark.parametrize("lie", ["normal", "reverse"])
@pytest.mark.parametrize("throw_time", ["0 s", "0.1 s"])
@pytest.mark.parametrize(("wheel_from_toe", "heading", "speed"), [(3, 1, 5), (6.5, -1, 5), (3, 1, 0)])
def test_points_thrown_under_a_wheel_derail_it(lie, throw_time, wheel_from_toe, heading, speed):
    where = {"wheel_from_toe": wheel_from_toe, "heading": heading, "speed": speed}
    found = derailments(**where, lie=lie, throws_at=0.103, throw_time=throw_time)
    assert found == [(about(0.103), "had points thrown under it")]


@pytest.mark.parametrize("lie", ["normal", "reverse"])
def test_a_wheel_that_runs_onto_the_heel_of_moving_blades_derails(lie):
    trailing = {"wheel_from_toe": 7.02, "heading": -1, "lie": lie}
    assert derailments(**trailing, throws_at=0.15) == [(about(0.204, 1e-3), "met points in mid-throw")]
    assert derailments(**trailing, throws_at=0.1) == []
    assert derailments(**trailing, throws_at=0.15, blade_length="4 m") == []


@pytest.mark.parametrize("lie", ["normal", "reverse"])
def test_points_may_be_thrown_once_the_last_wheel_has_left_their_blades(lie):
    leaving = {"wheel_from_toe": 5 + LAST_AXLE - FIRST_AXLE, "heading": 1, "lie": lie}
    assert derailments(**leaving, throws_at=0.195)
    assert derailments(**leaving, throws_at=0.205) == []


@pytest.mark.parametrize(
    ("steps", "faults", "duration", "positions"),
    [
        ({0.1: "points throw"}, [], 0.16, {0.1: 0, 0.15: 0.5}),
        ({0.1: "points throw"}, ["points:jammed@0.13 s"], 0.5, {0.12: 0.2, 0.13: 0.3, 0.5: 0.3}),
        ({0.1: "points throw", 0.14: "points throw"}, [], 0.5, {0.14: 0.4, 0.19: 0.2, 0.24: 0, 0.5: 0}),
    ],
    ids=["the run ends", "they jam", "they are thrown back"],
)
def test_a_throw_that_is_cut_short_is_traced_as_far_as_it_got(steps, faults, duration, positions):
    blocks = {"tracks": BRANCH, "actions": script(steps), "faults": faults, "duration": f"{duration} s"}
    with simulate(recording=True, devices={"points": POINTS}, **blocks) as simulation:
        simulation.run()
        trace = simulation.site.traces["points.reversed"]
    assert {time: trace.at(time) for time in positions} == about(positions)
