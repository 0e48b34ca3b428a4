from lineside import Scenario


def test_the_1973_design_is_safe_against_the_faults_that_the_rejected_one_is_not():
    def verdicts(demo, *only):
        return {entry.fault: entry.verdict for entry in Scenario(demo).faults(only).faults}

    breaks = "supply_37:open", "plate_feed:open"
    assert verdicts("metro-stop", "plate.coil:open", "pickup.reed_12:stuck-open", "signal:open", *breaks) == {
        "plate.coil:open": "right-side",
        "pickup.reed_12:stuck-open": "wrong-side",
        "signal:open": "no-effect",
        **dict.fromkeys(breaks, "right-side"),
    }
    assert set(verdicts("metro-rejected", "plate:open", *breaks).values()) == {"wrong-side"}
