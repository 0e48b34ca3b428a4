"""Relays and the counter. What they share with every solenoid is in base/."""

import math

import pytest
from effects import shows
from rigs import QUICK_COIL, about, closed, trial

from helpers import times

RELAYS = ["relay", "timed-relay", "impulse-relay"]
CONTACTS = ["no1", "nc1", "no2", "nc2"]


def changeovers(kind, *faults):
    """When each contact conducts, with the relay changed over from 0.1 s to the end, at 0.2 s."""
    pairs = [f"part.com{name[-1]} part.{name}" for name in CONTACTS]
    result = trial({"part": {"type": kind, **QUICK_COIL}}, fed=[0.1], contacts=pairs, faults=faults, duration="0.2 s")
    return {name: closed(result, f"part.{name}") for name in CONTACTS}


SOUND = {"no1": about([0.1, 0.2]), "nc1": about([0, 0.1]), "no2": about([0.1, 0.2]), "nc2": about([0, 0.1])}


@shows(RELAYS)
def test_every_pole_changes_over(kind):
    assert changeovers(kind) == SOUND


@shows(RELAYS, faults=[f"{contact}-stuck-open" for contact in CONTACTS])
def test_one_contact_alone_can_stick_open(kind):
    for contact in CONTACTS:
        assert changeovers(kind, f"part:{contact}-stuck-open") == SOUND | {contact: []}


@shows(RELAYS, faults=[f"{contact}-stuck-closed" for contact in CONTACTS])
def test_one_contact_alone_can_stick_closed(kind):
    for contact in CONTACTS:
        assert changeovers(kind, f"part:{contact}-stuck-closed") == SOUND | {contact: about([0, 0.2])}


@shows("timed-relay", events=["picked-up", "dropped"])
def test_a_timed_relay_waits_and_starts_afresh_if_interrupted():
    relay = {"type": "timed-relay", "on_delay": "0.1 s", "off_delay": "0.05 s", **QUICK_COIL}
    result = trial({"part": relay}, fed=[0.01, 0.09, 0.2, 0.4])
    assert times(result, "part picked-up") == about([0.3])
    assert times(result, "part dropped") == about([0.45])


@shows("impulse-relay", events=["set", "reset"])
def test_an_impulse_relay_changes_over_at_each_pulse():
    relay = {"type": "impulse-relay", **QUICK_COIL}
    result = trial({"part": relay}, fed=[0.1, 0.15, 0.3, 0.35], contacts=["part.com1 part.no1"])
    assert times(result, "part set") == about([0.1])
    assert times(result, "part reset") == about([0.3])
    assert closed(result, "part.no1") == about([0.1, 0.3])


@shows("impulse-relay", measures=["working_current"])
def test_the_working_current_is_that_at_the_end_of_the_armatures_travel():
    # At pick-up it is 19 mA short of 80 mA, and the travel takes twice L/R.
    result = trial({"part": {"type": "impulse-relay"}}, fed=[0.1])
    assert result.measures["part.working_current"] == pytest.approx(0.08 - 0.019 * math.exp(-2), rel=1e-3)


@shows("counter", measures=["count"])
def test_a_counter_counts_the_pulses_that_last_long_enough():
    result = trial({"part": {"type": "counter"}}, fed=[0.1, 0.15, 0.2, 0.21, 0.3, 0.35])
    assert result.measures["part.count"] == 2
