"""The 1929 light-beam system."""

from functools import partial

import pytest

from helpers import car, demo, details, first, line, run, runs, simulate, times, wired
from lineside import InputError
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

stop = partial(demo, "light-stop")
trap = partial(demo, "speed-trap")


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"knife__height": "70 mm"}, "knife had its top edge 20 mm below the beam"),
        ({"knife__length": "60 mm"}, "cab_beam was blocked for only 3.6 ms, and its cell lags by 10 ms"),
        ({"knife__offset": "400 mm"}, "cab_beam was never blocked"),
        ({"cab_beam__daylight": "80 %"}, "cab_beam kept 83% of its response"),
    ],
)
def test_a_train_that_gets_through_is_explained(settings, reason):
    result = stop("danger", **settings)
    assert not times(result, "train tripped")
    assert any(remark.startswith(reason) for remark in result.remarks), result.remarks


def test_a_knife_that_hits_a_tube_fails_the_case():
    near, hit = (stop("danger", knife__offset=offset) for offset in ("90 mm", "120 mm"))
    assert near.passed
    assert near.measures["knife.clearance"] == pytest.approx(0.1 - 0.09 - 0.002, abs=2e-4)
    assert details(hit, "strike") == ["on cab_beam"]
    assert hit.measures["knife.clearance"] < 0
    assert not hit.passed


@pytest.mark.parametrize("fault", ["cell_feed:open", "lamp_return:open", "cab_beam:open", "cab.box.battery:open"])
def test_a_break_anywhere_stops_the_train(fault):
    assert times(stop("clear", f"{fault}@0.2 s"), "train tripped")[0] < 0.3


def test_dirt_stops_the_train():
    assert times(stop("clear", cab_beam__dirt="60 %"), "train tripped")
    assert stop("clear", cab_beam__dirt="20 %").passed


def test_the_knife_takes_time_to_rise():
    def stopped(when):
        actions = [{"at": when, "do": "signal danger"}]
        devices = {
            "signal": {"type": "signal", "at": "90 m", "aspect": "clear"},
            "knife": {"type": "knife", "at": "90 m", "height": "130 mm", "worked_by": "signal"},
            "stop": {"type": "light-train-stop", "train": "train", "at": "0 m", "height": "90 mm"},
        }
        trains = {"train": car(speed="20 m/s")}
        result = run(
            duration="2.2 s", include=["light-1929"], tracks=line(), trains=trains, devices=devices, actions=actions
        )
        return bool(times(result, "train tripped"))

    # The top edge reaches the beam when the links are 42.8 of their 80 degrees from upright: after 0.465 s.
    assert stopped("1.5 s")
    assert not stopped("1.6 s")


def test_the_patents_sequence_for_x_and_y():
    result = demo("light-block", "three-trains", simulation__duration="45 s")
    assert not details(result, "collision")

    def state(time):
        """The signals at danger and the dead sections, once the relays have settled."""
        latest = {event.source: event.kind for event in result.events if event.t <= time + 0.2}
        dead = {n for n in range(3, 8) if latest.get(f"block.C{n}", "dropped" * (n == 4)) == "dropped"}
        return {n for n in range(3, 8) if latest[f"block.S{n}"] == "danger"}, dead

    # X, in section 5, has two signals at danger behind it, and section 4 dead.
    assert state(0) == ({3, 4, 5}, {4})
    # Y overruns S4, loses power, and stands short of beam B4.
    assert 350 < first(result, "Y stopped").trains["Y"].at < 440
    # X cuts B6: section 5 dies and post 5 is restored, which gives section 4 its power back.
    at_b6 = first(result, "block.post_6.detector.beam blocked").t
    assert state(at_b6) == ({3, 5, 6}, {5})
    assert first(result, "Y released").t == pytest.approx(at_b6, abs=0.2)
    # Y cuts B4: section 3 dies, and S3 and S4 are at danger. This is the state drawn in Fig. 4a.
    assert state(first(result, "block.post_4.detector.beam blocked").t) == ({3, 4, 5, 6}, {3, 5})
    # X cuts B7, which restores R6 through contacts P7.
    assert state(first(result, "block.post_7.detector.beam blocked").t) == ({3, 4, 6, 7}, {3, 6})


@pytest.mark.parametrize("protected", [1, 2, 3])
def test_the_number_of_protected_sections_is_a_setting(protected):
    block = {"type": "light-steam-block", "at": "60 m", "sections": 4, "length": "40 m", "overlap": "5 m"}
    result = run(
        duration="7 s",
        include=["light-1929"],
        tracks=line(),
        trains={"train": car(speed="30 m/s")},
        devices={"block": block | {"protected": protected}},
    )
    for time, section in ((1.2, 1), (2.5, 2), (3.8, 3), (5.2, 4)):
        latest = {event.source: event.kind for event in result.events if event.t <= time}
        at_danger = {n for n in range(1, 5) if latest[f"block.signal_{n}"] == "danger"}
        assert at_danger == set(range(max(section - protected, 0) + 1, section + 1))


def queue_of_three(sections, protected, **changes):
    """Each driver obeys. The first runs to a signal held at danger beyond the block, and the others close up behind."""
    end = 130 + 45 * sections
    block = {"type": "light-steam-block", "at": "130 m", "sections": sections, "length": "45 m", "overlap": "20 m"}
    engine = {"vehicles": ["steam-locomotive"], "speed": "0 m/s"}
    expect = [
        {
            "tag": "safety",
            "always": f"block.signal_{behind} danger",
            "while": f"{train} between block.post_{n} and " + (f"block.signal_{n + 1}" if n < sections else "end"),
            "delay": "1 s",
        }
        for train in "ABC"
        for n in range(1, sections + 1)
        for behind in range(max(n - protected + 1, 1), n + 1)
    ]
    scenario = {
        "format": 1,
        "include": ["light-1929"],
        "simulation": {"duration": "80 s"},
        "tracks": line(),
        "trains": {
            "A": engine | {"at": "145 m", "speed": "10 m/s"},
            "B": engine | {"at": "120 m"},
            "C": engine | {"at": "100 m"},
        },
        "devices": {
            "block": block | {"protected": protected},
            "end": {"type": "signal", "at": f"{end} m", "aspect": "danger"},
        },
        "actions": [
            {"when": "A passes block.post_1", "do": "B drive 10 m/s"},
            {"when": "B passes block.post_1", "do": "C drive 10 m/s"},
        ],
        "expect": expect,
    }
    return run_case(Scenario(scenario | changes).plan(), shortcuts=True)


@pytest.mark.slow
@pytest.mark.parametrize(("sections", "protected"), [(2, 1), (3, 1), (4, 2), (4, 3)])
def test_trains_queue_with_the_protected_sections_between_them(sections, protected):
    result = queue_of_three(sections, protected)
    assert [check for check in result.checks if not check.passed] == []
    for place, train in enumerate("ABC"):
        signals_passed = max(sections - place * protected, 0)
        assert 0 < 130 + 45 * signals_passed - result.events[-1].trains[train].at < 10


@pytest.mark.slow
def test_a_post_that_is_restored_for_too_long_forgets_its_train():
    assert times(queue_of_three(2, 1, faults=["block.restorer_2.capacitor:short"]), "C collision")


@pytest.mark.slow
def test_a_restorer_that_is_never_emptied_works_only_once():
    result = queue_of_three(3, 1, faults=["block.restorer_2.drain:open"])
    assert len(times(result, "block.post_2.D dropped")) == 2
    assert len(times(result, "block.post_1.D picked-up")) == 1


def test_a_post_remembers_a_train_while_the_next_section_is_occupied():
    result = run(
        duration="2 s",
        include=["light-1929"],
        tracks=line(),
        trains={"train": car(speed="20 m/s")},
        devices={"block": {"type": "light-steam-block", "at": "50 m", "sections": 2, "overlap": "5 m"}},
        set={"block.post_2.free": "false"},
    )
    assert [event.kind for event in result.events if event.source == "block.signal_1"] == ["clear", "danger"]


def test_a_train_that_stands_across_the_exit_frees_the_last_section_again():
    block = {"type": "light-steam-block", "at": "20 m", "sections": 1, "length": "100 m", "overlap": "20 m"}
    result = run(
        duration="8 s",
        include=["light-1929"],
        tracks=line(),
        trains={"ahead": car(at="148 m"), "behind": car(at="39 m", speed="10 m/s")},
        devices={"block": block},
        actions=[{"at": "2 s", "do": "ahead drive 10 m/s"}],
    )
    assert [event.kind for event in result.events if event.source == "block.signal_1"] == ["clear", "danger", "clear"]
    assert result.events[-1].trains["behind"].at < 120


def test_a_dead_lamp_on_the_electric_block_clears_the_second_signal_behind():
    # X is in section 5, so S4 and S5 are at danger.
    fault = "block.post_6.detector.beam:lamp-out@0.1 s"
    result = demo("light-block", "three-trains", fault, simulation__duration="0.3 s")
    latest = {event.source: event.kind for event in result.events}
    assert [latest[f"block.S{n}"] for n in (4, 5, 6)] == ["clear", "danger", "danger"]
    assert (latest["block.C4"], latest["block.C5"]) == ("picked-up", "dropped")


@pytest.mark.parametrize(
    ("name", "case", "knife"),
    [
        ("light-stop", "danger", "knife"),
        pytest.param("light-steam", "following", "block.knife_1", marks=pytest.mark.slow),
    ],
)
def test_a_knife_that_stays_down_fails_a_safety_expectation(name, case, knife):
    plan = Scenario(name).plan(case, faults=[f"{knife}:stuck-closed"])
    result = run_case(plan, shortcuts=True, gives_up_on=("safety",))
    assert "safety" in [check.tag for check in result.checks if not check.passed]


@pytest.mark.parametrize(("knife", "at", "others"), [("K", 105, {"L__at": "400 m"}), ("L", 140, {"K__at": "5 m"})])
def test_the_traps_threshold_is_distance_over_delay(knife, at, others):
    slow = trap("slow", simulation__duration="9 s", **others)
    delay = slow.measures[f"{knife}_timer.strip_11.delay"] + 0.1
    # The front is at 30 m, the beam 0.6 m behind it, and the knife begins 0.3 m before its middle.
    distance = at - 0.3 - 29.4 - runs(slow, "J.beam blocked")[0]
    for fraction, tripped in ((0.98, False), (1.02, True)):
        result = trap("slow", train__speed=f"{fraction * distance / delay} m/s", simulation__duration="9 s", **others)
        assert bool(times(result, "train tripped")) == tripped


def test_a_warm_strip_lets_the_next_train_through_too_fast():
    def second_is_tripped(ahead):
        trains = {"first": car(at=f"{ahead} m", speed="25 m/s"), "second": car(at="40 m", speed="25 m/s")}
        devices = {
            "J": {"type": "light-detector", "at": "560 m"},
            "K": {"type": "knife", "at": "615 m", "height": "130 mm"},
            "timer": {"type": "light-timer"},
            "stop": {"type": "light-train-stop", "train": "second", "at": "0.6 m", "height": "90 mm"},
        }
        wires = wired(
            "J.loop_a J.loop_b",
            "J.plus J.box.relay.com1 timer.plus",
            "J.minus timer.minus K.b",
            "J.box.relay.nc1 timer.start",
            "timer.knife K.a",
        )
        result = run(
            duration="24 s", include=["light-1929"], tracks=line(), trains=trains, devices=devices, wires=wires
        )
        assert times(result, "K rising") or ahead > 560
        return bool(times(result, "second tripped"))

    assert second_is_tripped(ahead=700)
    assert not second_is_tripped(ahead=550)


@pytest.mark.parametrize(
    ("repeat", "problem"),
    [
        ({"first": "1", "last": "1000000000", "devices": {"r_<$n>": {"type": "lamp"}}}, "repeats over"),
        ({"first": "1", "last": "2", "devices": {"r": {"type": "lamp"}}}, "not a new, plain id"),
        ({"first": "1", "last": "2.5"}, "whole number"),
    ],
)
def test_a_bad_repeat_is_refused(repeat, problem):
    with pytest.raises(InputError, match=problem):
        simulate(assemblies={"row": {"repeat": [{"counter": "n", **repeat}]}}, devices={"row": {"type": "row"}})
