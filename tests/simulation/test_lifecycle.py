from itertools import groupby

import pytest

from helpers import car, line, run
from lineside.devices.base.part import Command, Part
from lineside.devices.registry import PARTS


@pytest.fixture
def calls(monkeypatch):
    """Registers the part `spy`, which notes each hook as (hook, id, time, whether events are being recorded)."""
    log = []

    def noting(hook, answer=None):
        def method(self, *_):
            log.append((hook, self.name, self.site.clock.now, self.site.circuit.running))
            return answer

        return method

    class Spy(Part):
        kind = "spy"
        commands = {"poke": Command("")}
        faults = {"broken": ""}
        build, after_build, after_wiring = noting("build"), noting("after_build"), noting("after_wiring")
        while_settling, at_start = noting("while_settling", False), noting("at_start")
        obey, fail, sense = noting("obey"), noting("fail"), noting("sense", 0.0)
        readings, remarks = noting("readings", {}), noting("remarks", [])
        initial_states, warnings = noting("initial_states", []), noting("warnings", [])

        def sensors(self):
            return noting("sensors", [self.sense])(self)

    monkeypatch.setitem(PARTS, "spy", Spy)
    return log


def test_each_stage_is_done_for_every_part_before_the_next(calls):
    run(
        duration="0.03 s",
        tracks=line(),
        trains={"train": car(speed="1 m/s")},
        devices={"one": {"type": "spy"}, "two": {"type": "spy"}},
        faults=["one:broken", "two:broken@0.025 s"],
        actions=[{"at": "0.015 s", "do": "two poke"}],
    )
    stages = [(hook, [call[1] for call in own]) for hook, own in groupby(calls, key=lambda call: call[0])]
    both = ["one", "two"]
    assert stages == [
        ("build", both),
        ("after_build", both),
        ("fail", ["one"]),
        ("after_wiring", both),
        ("while_settling", both),
        ("initial_states", both),
        ("sensors", both),
        ("at_start", both),
        ("sense", both * 2),
        ("obey", ["two"]),
        ("sense", both),
        ("fail", ["two"]),
        ("readings", both),
        ("remarks", both),
        ("warnings", both),
    ]


def test_events_are_recorded_from_at_start_on(calls):
    run(duration="0.01 s", devices={"spy": {"type": "spy"}})
    assert next((hook, time) for hook, _, time, recorded in calls if recorded) == ("at_start", 0.0)
