"""Parts that a coil pulls in. Each is fed from 0.1 s to 0.2 s."""

import math

import pytest
from effects import shows
from rigs import ON_TRACK, ON_TRAIN, about, later, trial_of

# Each kind's events as it pulls in and as it lets go, and its settings.
SOLENOIDS = {
    "brake-valve": (["shut", "vented"], ON_TRAIN),
    "counter": (["stepped"], {}),
    "horn": (["sounding", "silent"], {}),
    "impulse-relay": (["set"], {}),
    "knife": (["falling", "rising"], ON_TRACK),
    "points-lock": (["unlocked", "locked"], {"locks": "points"}),
    "puller": (["pulling", "slack"], {"pulls": "disc"}),
    "relay": (["picked-up", "dropped"], {}),
    "signal": (["clear", "danger"], ON_TRACK),
    "timed-relay": (["picked-up", "dropped"], {}),
    "traction-control": (["live", "dead"], ON_TRAIN),
    "trip-arm": (["falling", "rising"], ON_TRACK),
}
# 24 V over 25 + 275 ohm heads for 80 mA with L/R = 4 ms. Past 61 mA, the armature takes 8 ms.
PULLS_IN = 0.1 + 0.004 * math.log(80 / (80 - 61)) + 0.008
LETS_GO = 0.2 + 0.004


def pulsed(kind, *faults):
    part = {"type": kind, "release_time": "4 ms", **SOLENOIDS[kind][1]}
    return trial_of(part, fed=[0.1, 0.2], faults=faults, duration="0.22 s")


def moves(result, kind):
    """The times of its pulling in, and then those of its letting go."""
    return [time for event in SOLENOIDS[kind][0] for time in later(result, f"part {event}")]


@shows(SOLENOIDS, events={kind: events for kind, (events, _) in SOLENOIDS.items()}, measures=["peak_current"])
def test_it_pulls_in_once_the_current_has_risen_and_lets_go_when_that_ends(kind):
    result = pulsed(kind)
    assert moves(result, kind) == about([PULLS_IN, LETS_GO][: len(SOLENOIDS[kind][0])])
    assert result.measures["part.peak_current"] == pytest.approx(0.08, rel=1e-3)


@shows(SOLENOIDS, faults=["stuck-open"])
def test_stuck_open_it_takes_its_current_and_never_moves(kind):
    result = pulsed(kind, "part:stuck-open")
    assert moves(result, kind) == []
    assert result.measures["part.peak_current"] == pytest.approx(0.08, rel=1e-3)


@shows(SOLENOIDS, faults=["stuck-closed"])
def test_stuck_closed_it_pulls_in_unfed_and_never_lets_go(kind):
    assert moves(pulsed(kind, "part:stuck-closed@0.05 s"), kind) == about([0.05])
