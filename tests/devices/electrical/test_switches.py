"""Switches and buttons, each worked from 0.1 s to 0.3 s of 0.5 s."""

from effects import shows
from rigs import about, closed, script, trial

from helpers import times

WORKING = {"switch": {0.1: "part close", 0.3: "part open"}, "button": {0.1: "part press 0.2 s"}}
EVENTS = {"switch": ["closed", "opened"], "button": ["pressed", "released"]}
ALWAYS = about([0, 0.5])


def worked(kind, *faults, steps=None, **settings):
    contacts = ["part.com part.no", "part.com part.nc"]
    actions = script(steps or WORKING[kind])
    return trial({"part": {"type": kind, **settings}}, contacts=contacts, actions=actions, faults=faults)


def sides(result):
    return closed(result, "part.no"), closed(result, "part.nc")


@shows(WORKING, commands={"switch": ["close", "open"], "button": ["press"]}, events=EVENTS)
def test_it_changes_over_and_back(kind):
    result = worked(kind)
    assert sides(result) == (about([0.1, 0.3]), about([0, 0.1, 0.3, 0.5]))
    assert [times(result, f"part {event}") for event in EVENTS[kind]] == [about([0.1]), about([0.3])]


@shows("switch", commands=["toggle"])
def test_toggling_throws_it_the_other_way():
    result = worked("switch", steps={0.1: "part toggle", 0.3: "part toggle"}, closed=True)
    assert closed(result, "part.no") == about([0, 0.1, 0.3, 0.5])


@shows(WORKING, events=["unsealed"])
def test_a_seal_breaks_once(kind):
    assert times(worked(kind, sealed=True), "part unsealed") == about([0.1])
    assert not times(worked(kind), "part unsealed")


@shows(WORKING, faults=["open", "short"])
def test_open_cuts_both_sides_and_short_bridges_the_front(kind):
    assert sides(worked(kind, "part:open")) == ([], [])
    assert sides(worked(kind, "part:short")) == (ALWAYS, about([0, 0.1, 0.3, 0.5]))


@shows(WORKING, faults=["stuck-open", "stuck-closed"])
def test_a_stuck_one_stays_on_one_side(kind):
    assert sides(worked(kind, "part:stuck-open")) == ([], ALWAYS)
    assert sides(worked(kind, "part:stuck-closed")) == (ALWAYS, [])


def test_no_pole_of_an_open_switch_conducts():
    switch = {"type": "switch", "poles": 2, "closed": True}
    result = trial({"part": switch}, contacts=["part.com2 part.no2"], faults=["part:open"])
    assert closed(result, "part.no2") == []
