import random

import pytest

from helpers import metro, times
from lineside import run
from lineside.scenario.library import demos

SHORT = {"simulation__duration": "1.7 s"}


def passage(case, speed, ahead=0.3, **settings):
    """Runs just long enough to cross the plate; `ahead` is from the reeds to the plate's middle."""
    return metro(
        case,
        train__speed=f"{speed} km/h",
        train__at=f"{5000.6 - ahead} m",
        simulation__duration=f"{(ahead + 0.3) / (speed / 3.6) + 0.1} s",
        **settings,
    )


def test_red_follows_the_patents_sequence():
    result = metro("red", **SHORT)
    names = ["pickup.reed_12 closed", "pickup.coil_14 picked-up", "cab.relay_29 picked-up", "cab.controller dead"]
    moments = [times(result, name)[0] for name in (*names, "cab.valve_31 vented")]
    assert moments == sorted(moments)
    assert times(result, "cab.lamp_33 lit")
    assert not times(result, "pickup.coil_14 dropped")
    assert not times(result, "pickup.reed_13 closed")


def test_the_fitted_figures_are_the_patents():
    assert metro("red", **SHORT).measures["pickup.reed_12.span"] == pytest.approx(0.140, abs=0.0005)
    green = metro("green", **SHORT)
    lead = times(green, "pickup.reed_12 closed")[0] - times(green, "pickup.reed_13 closed")[0]
    assert lead * 60 / 3.6 == pytest.approx(0.042, abs=0.0005)
    assert green.measures["pickup.lead"] == pytest.approx(lead * 60 / 3.6)
    assert green.measures["pickup.lag"] > 0


def test_the_magnets_span_falls_as_the_coils_current_rises():
    spans = [
        metro("green", plate__current=f"{amps} A", **SHORT).measures["pickup.reed_12.span"]
        for amps in (0, 1.2, 1.5, 1.8)
    ]
    assert spans == sorted(set(spans), reverse=True)


@pytest.mark.parametrize("speed", [1, 3, 10, 25, 45, 60])
def test_it_works_at_any_speed_wherever_the_plate_falls_in_a_step(speed):
    rng = random.Random(speed)
    for _ in range(3):
        ahead = 0.3 + rng.random() * speed / 3.6 * 0.01
        assert times(passage("red", speed, ahead), "train tripped")
        green = passage("green", speed, ahead)
        assert times(green, "pickup.reed_12 opened")
        assert not times(green, "train tripped")


def test_a_pickup_too_high_misses_and_says_why():
    result = metro("red", pickup__height="110 mm")
    assert not times(result, "pickup.reed_12 closed")
    assert [check.tag for check in result.checks if not check.passed] == ["safety"]
    assert any(remark.startswith("pickup.reed_12 felt at most") for remark in result.remarks)


def test_it_fails_at_the_speed_where_the_pulse_is_too_short_for_reed_and_coil():
    slow = metro("red", **SHORT).measures
    held_for = (slow["pickup.reed_12.shortest_pulse"] + 0.001 - 0.0001) * 60 / 3.6
    coil_rise = 1.01 * 0.25 / 720 * 0.916
    limit = 3.6 * held_for / (0.001 - 0.0001 + coil_rise + 0.001)
    assert times(passage("red", 0.98 * limit, 2), "train tripped")
    too_fast = passage("red", 1.02 * limit, 2)
    assert times(too_fast, "pickup.reed_12 closed")
    assert not times(too_fast, "train tripped")
    assert any(remark.startswith("pickup.coil_14 was pulled for only") for remark in too_fast.remarks)
    assert not times(passage("red", 520, 2), "pickup.reed_12 closed")


def test_a_weak_coil_trips_the_train_at_green():
    assert times(metro("green", plate__current="0.3 A", **SHORT), "train tripped")


def test_load_and_worn_wheels_bring_the_pickup_lower():
    lowered = metro("red", train__load="1.6 t", train__wheel_wear="5 mm", **SHORT)
    same = metro("red", pickup__height=f"{30 - 9.80665} mm", **SHORT)
    assert lowered.measures["pickup.reed_12.span"] == pytest.approx(same.measures["pickup.reed_12.span"], abs=1e-4)


def test_reeds_along_the_track_see_three_lobes():
    result = metro(
        "red",
        pickup__axis="along",
        plate__axis="along",
        pickup__height="20 mm",
        train__speed="30 km/h",
        simulation__duration="3.3 s",
    )
    assert result.measures["pickup.reed_12.closures"] == 3


@pytest.mark.parametrize(("case", "speed"), [("red", 60), ("green", 60), ("red", 20), ("red", 4)])
def test_event_times_do_not_depend_on_the_step(case, speed):
    settings = {"train__speed": f"{speed} km/h", "train__at": "4999.5 m"}
    coarse, fine = metro(case, **settings), metro(case, simulation__step="1 ms", **settings)
    assert [(e.source, e.kind) for e in coarse.events] == [(e.source, e.kind) for e in fine.events]
    assert [e.t for e in coarse.events] == pytest.approx([e.t for e in fine.events], abs=5e-5)


def test_two_runs_are_identical():
    first, second = metro("red"), metro("red")
    assert first.events == second.events
    assert first.measures == second.measures


@pytest.mark.parametrize(
    ("case", "fault", "tripped"),
    [
        ("green", "supply_37:open", True),
        ("green", "plate_feed:open", True),
        ("green", "plate.coil:short", True),
        ("green", "plate.coil:open@1.4 s", True),
        ("green", "plate.coil:open@1.6 s", False),
        ("green", "pickup.reed_13:stuck-open", True),
        ("green", "cab.battery:open", True),
        ("red", "pickup.reed_12:stuck-open", False),
        ("red", "pickup.reed_13:stuck-closed", False),
        ("red", "wire_22:open", False),
        ("red", "plate.magnet:missing", False),
        ("red", "cab.relay_29:nc3-stuck-closed", False),
        ("red", "feed.track_relay:no1-stuck-closed", False),
    ],
)
def test_faults_act_through_the_circuit(case, fault, tripped):
    assert bool(times(metro(case, fault, **SHORT), "train tripped")) == tripped


@pytest.mark.parametrize(
    ("faults", "settings"),
    [
        ([], {"cab__key_in": "false"}),
        ([], {"cab__switch_28__closed": "false"}),
        (["cab.relay_24:open"], {}),
        (["pickup.reed_13:stuck-closed"], {}),
        ([], {"plate__spacing": "-160 mm"}),
    ],
)
def test_reverse_fails_if_disarmed_or_not_mirrored(faults, settings):
    assert not metro("reverse", *faults, **settings).passed


def test_in_reverse_the_pickup_lacks_only_the_magnet():
    assert times(metro("reverse", "pickup.reed_12:stuck-closed@1.5 s", **SHORT), "train tripped")


def test_relay_29_cuts_traction_even_if_the_valve_sticks():
    result = metro("red", "cab.valve_31:stuck-closed")
    assert not times(result, "train tripped")
    assert result.measures["train.final_speed"] < 60 / 3.6 - 0.05


@pytest.mark.parametrize(("key_out", "tripped"), [("4 s", True), ("1 s", False)])
def test_the_hold_timer_is_what_defeats_the_cheat(key_out, tripped, tmp_path):
    text = (
        demos()["metro-terminus"].read_text().replace("at: 4 s, do: [train coast", f"at: {key_out}, do: [train coast")
    )
    (tmp_path / "cheat.yaml").write_text(text)
    result = run(
        tmp_path / "cheat.yaml", case="cheat", settings={"front_cab.hold": "5 s", "simulation.duration": "9 s"}
    )
    assert bool(times(result.cases[0], "train tripped")) == tripped
