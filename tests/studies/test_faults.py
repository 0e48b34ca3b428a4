from relay_scenario import RELAY
from stand_ins import crash, forked, lie

from lineside import Scenario


def test_the_1973_design_is_safe_against_the_faults_that_the_rejected_one_is_not():
    def verdicts(demo, *only):
        return {entry.fault: entry.verdict for entry in Scenario(demo).faults(only).faults}

    breaks = "supply_37:open", "plate_feed:open"
    assert verdicts("metro-stop", "plate.coil:open", "pickup.reed_12:stuck-open", "signal:open", *breaks) == {
        "plate.coil:open": "right-side",
        "pickup.reed_12:stuck-open": "wrong-side",
        "signal:open": "right-side",
        **dict.fromkeys(breaks, "right-side"),
    }
    assert set(verdicts("metro-rejected", "plate:open", *breaks).values()) == {"wrong-side"}


FED = RELAY["expect"][0]


def judged(*only, **changes):
    result = Scenario(RELAY | changes).faults(only, workers=1)
    return {entry.fault: entry.verdict for entry in result.faults}


def test_a_failing_check_of_the_same_name_hides_nothing():
    assert judged("feed:open", expect=[FED | {"tag": "service", "min": "1 A"}, FED]) == {"feed:open": "wrong-side"}


def test_a_fault_that_worsens_a_failing_measure_is_wrong_side():
    assert judged("feed", expect=[FED | {"min": "1 A"}]) == {"feed:open": "wrong-side", "feed:short": "no-effect"}


def test_a_fault_is_undecided_where_safety_fails_alike_without_it():
    expect = [{"tag": "safety", "event": "spare failed", "since": "0.09 s"}]
    devices = RELAY["devices"] | {"spare": {"type": "resistor", "resistance": "1 ohm"}}
    # The relay drops when its supply is cut, unless a fault has kept it from picking up.
    found = judged("feed:open", "spare:open", expect=expect, devices=devices, faults=["wire_1:open@0.01 s"])
    assert found == {"feed:open": "undecided", "spare:open": "no-effect"}


def test_a_fault_that_a_case_has_already_is_not_called_harmless():
    assert judged("feed:open", cases={"cut": {"faults": ["feed:open"]}}) == {"feed:open": "undecided"}
    assert judged("feed:short", faults=["feed:short"]) == {"feed:short": "undecided"}


def test_a_fault_that_keeps_a_rule_from_being_tested_is_undecided():
    expect = [{"tag": "safety", "never": "relay failed", "while": "relay picked-up"}]
    assert judged("feed", expect=expect) == {"feed:open": "undecided", "feed:short": "no-effect"}


def test_a_scenario_with_no_safety_expectation_is_warned_of():
    result = Scenario(RELAY | {"expect": [FED | {"tag": "service"}]}).faults(["feed:open"], workers=1)
    assert "no expectation is tagged safety" in result.warnings[0]


@forked
def test_a_case_that_crashes_does_not_hide_what_the_next_shows(monkeypatch):
    crash(monkeypatch, lambda plan, shortcuts: plan.name == "first" and plan.faults)
    assert judged("feed", cases={"first": {}, "second": {}}) == {"feed:open": "wrong-side", "feed:short": "error"}


@forked
def test_shortcuts_that_misjudge_the_sound_run_are_dropped(monkeypatch):
    lie(monkeypatch, lambda volts: False)
    assert judged("feed") == {"feed:open": "wrong-side", "feed:short": "no-effect"}
