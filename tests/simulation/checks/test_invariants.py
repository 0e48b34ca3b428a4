"""`never` and `always`. The key is closed from 1 s to 2 s, and its relay follows 15 ms and 4 ms later."""

import math

import pytest

import lineside
from helpers import car, line, run, simulate, wired
from lineside.devices.registry import PARTS


def judged(*faults, closed=False, **expectation):
    return run(
        duration="3 s",
        devices={"cell": {"type": "supply"}, "key": {"type": "switch", "closed": closed}, "relay": {"type": "relay"}},
        wires=wired("cell.plus key.com", "key.no relay.a", "relay.b cell.minus"),
        actions=[{"at": "1 s", "do": "key close"}, {"at": "2 s", "do": "key open"}],
        faults=list(faults),
        expect=[{"tag": "safety", **expectation}],
    )


@pytest.mark.parametrize(
    ("expectation", "holds"),
    [
        ({"never": "relay dropped", "before": "0.5 s"}, False),
        ({"event": "relay dropped", "count": 0, "before": "0.5 s"}, False),
        ({"never": "relay picked-up", "before": "0.5 s"}, True),
        ({"never": "relay picked-up", "since": "1.5 s", "before": "1.6 s"}, False),
        ({"never": "relay picked-up", "since": "key opened"}, False),
        ({"never": "relay picked-up", "since": "key opened", "delay": "10 ms"}, True),
        ({"never": "relay picked-up", "since": "relay dropped"}, True),
        ({"never": "relay picked-up", "since": "relay picked-up"}, True),
        ({"never": "relay picked-up", "since": "relay picked-up", "delay": "0.5 s"}, False),
        ({"never": "relay picked-up", "since": "relay picked-up", "delay": "1.5 s"}, True),
        ({"never": "relay picked-up", "since": "relay picked-up", "while": "key opened"}, False),
        ({"never": "relay dropped", "since": "3 s"}, False),
        ({"always": "relay picked-up", "since": "1.1 s", "before": "key opened"}, True),
        ({"always": "relay picked-up", "since": "1.1 s"}, False),
        ({"always": "relay picked-up", "while": "key closed"}, False),
        ({"always": "relay picked-up", "while": "key closed", "delay": "13 ms"}, False),
        ({"always": "relay picked-up", "while": "key closed", "delay": "14 ms"}, True),
        ({"never": "relay picked-up", "while": "key opened", "delay": "3 ms"}, False),
        ({"never": "relay picked-up", "while": "key opened", "delay": "5 ms"}, True),
        ({"never": "key closed", "while": ["relay picked-up", "key opened"]}, True),
        ({"event": "relay dropped", "before": "0.5 s"}, False),
        ({"never": "relay failed", "since": "5 min"}, False),
        ({"never": "relay failed", "since": "2 s", "before": "1 s"}, False),
    ],
    ids=str,
)
def test_states_count_from_the_moment_that_watching_begins(expectation, holds):
    """The relay picks up after L/R ln(1 / (1 - 61 mA / 87 mA)) + 8 ms, which is 13.3 ms."""
    assert judged(**expectation).passed == holds


def test_a_state_from_the_start_is_no_event_and_the_verdict_says_when_it_held():
    result = judged(closed=True, never="relay picked-up")
    assert result.checks[0].detail.startswith("'relay picked-up' was so from 0.0000 s to 2.004")
    assert [event.kind for event in result.events] == ["opened", "dropped"]


def test_a_watch_that_begins_after_the_end_says_so():
    assert (
        "ended at 3 s, before watching was to begin at 5 min"
        in judged(never="relay failed", since="5 min").checks[0].detail
    )


def test_a_fault_lasts():
    assert not judged("relay:open@1 s", never="relay failed", since="2 s").passed


@pytest.mark.parametrize(
    ("expectation", "warning"),
    [
        ({"never": "key closed", "while": "relay failed"}, "'relay failed' never held"),
        ({"never": "relay dropped", "while": "key closed", "delay": "2 s"}, "for longer than the delay"),
        ({"never": "relay failed", "before": "9 s"}, "until 9 s, but the case ended at 3 s"),
    ],
)
def test_an_expectation_that_showed_less_than_it_says_is_warned_of(expectation, warning):
    result = judged(**expectation)
    assert result.passed
    assert [warning in text for text in result.warnings] == [True]


@pytest.mark.parametrize(
    ("expectation", "problem"),
    [
        ({"event": "key closed", "while": "key opened"}, "while goes with never or always"),
        ({"order": ["key closed"], "delay": "1 s"}, "delay goes with never or always"),
        ({"never": "key closed", "whilst": "key opened"}, "Did you mean 'while'"),
        ({"never": "key closed", "while": "key between a and b"}, "there is no train 'key'"),
    ],
)
def test_a_misplaced_key_is_refused(expectation, problem):
    with pytest.raises(lineside.InputError, match=problem):
        judged(**expectation)


def with_train(expectation, duration="1 s", tracks=None, **train):
    posts = {name: {"type": "lamp", "at": f"{at} m", "offset": "3 m"} for name, at in (("A", 60), ("B", 62))}
    return run(
        duration=duration,
        tracks=tracks or line(),
        trains={"train": car(**train)},
        devices=posts,
        expect=[{"tag": "service", **expectation}],
    )


def test_an_instant_is_not_a_state():
    with pytest.raises(lineside.InputError, match=r"is an instant.*Its states are: alarm, tripped"):
        with_train({"always": "train passes A"})


def test_a_train_that_stands_throughout_is_stopped_but_one_that_sets_off_is_not():
    assert not with_train({"never": "train stopped"}).passed
    result = with_train({"never": "train stopped"}, speed="10 m/s", start_speed="0 m/s")
    assert result.passed
    assert "add 'since: train started'" in result.warnings[0]


def test_a_train_that_moves_throughout_has_started_but_one_that_rolls_to_a_stand_has_not():
    assert not with_train({"never": "train started"}, speed="10 m/s").passed
    result = with_train({"never": "train started"}, "2 s", start_speed="0.5 m/s")
    assert result.passed
    assert "add 'since: train stopped'" in result.warnings[0]


@pytest.mark.parametrize(("delay", "holds"), [("0.2 s", False), ("1.5 s", True)])
def test_a_delay_is_all_the_time_that_a_train_has_to_stop(delay, holds):
    assert with_train({"never": "train started", "delay": delay}, "2 s", start_speed="0.5 m/s").passed == holds


def test_a_brake_that_has_yet_to_be_tripped_is_released_for_always_and_while():
    result = run(
        tracks=line(),
        trains={"train": car()},
        devices={
            "cell": {"type": "supply"},
            "key": {"type": "switch", "closed": True},
            "valve": {"type": "brake-valve", "train": "train"},
        },
        wires=wired("cell.plus key.com", "key.no valve.a", "valve.b cell.minus"),
        actions=[{"at": "0.2 s", "do": ["key open", "wait 0.2 s", "key close"]}],
        expect=[
            {"tag": "safety", "never": "key closed", "while": "train released", "before": "0.3 s"},
            {"tag": "safety", "always": "train released", "before": "0.1 s"},
            {"tag": "safety", "always": "train released"},
            {"tag": "safety", "never": "train released", "before": "0.3 s"},
        ],
    )
    assert [check.passed for check in result.checks[:-1]] == [False, True, False, True]


@pytest.mark.parametrize(
    ("train", "start", "end"), [({}, 1.0, 2.85), ({"at": "70 m", "facing": "backward"}, 0.8, 2.65)]
)
def test_a_train_is_between_two_devices_from_its_nose_to_its_tail(train, start, end):
    """The car is 16.5 m long, and the stretch is shorter than the gap between its bogies."""
    detail = with_train({"never": "train between B and A"}, "4 s", speed="10 m/s", **train).checks[0].detail
    words = detail.split()
    assert (float(words[-5]), float(words[-2])) == pytest.approx((start, end), abs=2e-4)


@pytest.mark.parametrize(("stretch", "there"), [("A and B", False), ("B and A", True)])
def test_on_a_loop_a_stretch_runs_the_way_that_the_track_is_measured(stretch, there):
    loop = line({"angle": "360 deg", "radius": "200 m"}, closed=True)
    assert with_train({"always": f"train between {stretch}"}, "0.02 s", loop, at="10 m").passed == there


TRACK_CIRCUIT = {
    "format": 1,
    "simulation": {"duration": "1 s"},
    "tracks": line(),
    "trains": {"train": car()},
    "devices": {
        "rails": {"type": "rail-section", "at": "20 m", "length": "60 m"},
        "cell": {"type": "supply", "resistance": "20 ohm"},
        "relay": {"type": "relay"},
    },
    "wires": wired("cell.plus rails.a relay.a", "cell.minus rails.b relay.b"),
    "expect": [{"tag": "safety", "never": "relay picked-up"}],
}


def test_rust_under_a_standing_train_is_a_wrong_side_fault():
    verdicts = {entry.fault: entry.verdict for entry in lineside.Scenario(TRACK_CIRCUIT).faults(workers=1).faults}
    assert verdicts["rails:open"] == verdicts["relay:stuck-closed"] == "wrong-side"
    assert verdicts["rails:short"] == verdicts["relay:open"] == "no-effect"


@pytest.mark.parametrize(
    ("part", "wire_to", "state"),
    [
        ({"type": "lamp"}, "a b", "lit"),
        ({"type": "horn"}, "a b", "sounding"),
        ({"type": "relay"}, "a b", "picked-up"),
        ({"type": "impulse-relay", "held": True}, "", "set"),
        ({"type": "signal", "at": "90 m"}, "a b", "clear"),
        ({"type": "knife", "at": "90 m"}, "a b", "falling"),
        ({"type": "beam", "at": "90 m", "height": "1 m"}, "lamp_a lamp_b", "cleared"),
        ({"type": "beam", "at": "90 m", "height": "1 m"}, "", "blocked"),
        ({"type": "brake-valve", "train": "train"}, "a b", "shut"),
        ({"type": "brake-valve", "train": "train"}, "", "vented"),
        ({"type": "traction-control", "train": "train"}, "a b", "live"),
        ({"type": "switch", "closed": True}, "", "closed"),
        ({"type": "button"}, "", "released"),
        ({"type": "bimetal", "start_temperature": "70 °C"}, "", "made"),
        ({"type": "rail-section", "at": "20 m", "length": "60 m"}, "", "occupied"),
        ({"type": "reed", "at": "200 m", "height": "20 mm"}, "", "closed"),
        ({"type": "disc", "at": "90 m"}, "", "clear"),
    ],
    ids=str,
)
def test_a_part_starts_in_the_state_that_it_has_settled_in(part, wire_to, state):
    group = next(group for group in PARTS[part["type"]].state_events if state in group)
    ends = wire_to.split()
    result = run(
        duration="0.02 s",
        tracks=line(),
        trains={"train": car()},
        devices={"part": part, "cell": {"type": "supply"}, "magnet": {"type": "magnet", "at": "200 m"}},
        wires=wired(f"cell.plus part.{ends[0]}", f"cell.minus part.{ends[1]}") if ends else {},
        expect=[{"tag": "safety", "never": f"part {name}"} for name in group],
    )
    assert [check.passed for check in result.checks[:-1]] == [name != state for name in group]


def test_every_event_of_every_part_begins_a_state_or_is_known_to_be_an_instant():
    instants = {"strike", "bottomed", "stepped", "refused", "hit", "overloaded", "stalled"}
    for part in PARTS.values():
        if part.__module__.startswith("lineside.devices.") and not hasattr(part, "device_type"):
            states = {name for group in part.state_events for name in group}
            assert states == set(part.events) - instants - {"welded"}, part.kind


def test_a_contact_stays_welded():
    result = run(
        devices={
            "cell": {"type": "supply"},
            "key": {"type": "switch", "rating": "1 A", "welds_at": "2 A"},
            "load": {"type": "resistor", "resistance": "3 ohm"},
        },
        wires=wired("cell.plus key.com", "key.no load.a", "load.b cell.minus"),
        actions=[{"at": "0.1 s", "do": "key close"}],
        expect=[
            {"tag": "safety", "never": "key welded", **span} for span in ({"before": "0.05 s"}, {"since": "0.5 s"})
        ],
    )
    assert [check.passed for check in result.checks[:2]] == [True, False]


def test_an_alarm_lasts_while_its_horn_sounds():
    def quiet(since):
        return run(
            tracks=line(),
            trains={"train": car()},
            devices={"cell": {"type": "supply"}, "horn": {"type": "horn", "train": "train", "warns_driver": True}},
            wires=wired("cell.plus horn.a", "cell.minus horn.b"),
            faults=["horn:open@0.5 s"],
            expect=[{"tag": "service", "never": "train alarm", "since": since}],
        ).passed

    assert (quiet("0.4 s"), quiet("0.6 s")) == (False, True)


@pytest.fixture
def own_device(monkeypatch):
    """Runs a user's device that is fed from the start, and cut off at 0.5 s."""

    def run_with(expectation, events=("on", "off"), fed=True, **tables):
        def build(self):
            self.add_input("a", "b", 1000, 0.01, 0.005, lambda on: self.report("on" if on else "off"))

        device = type(
            "Own",
            (lineside.Device,),
            {"kind": "own", "terminals": ("a", "b"), "events": events, "build": build, **tables},
        )
        monkeypatch.setitem(PARTS, "own", None)
        lineside.register_device(device)
        return run(
            devices={"cell": {"type": "supply"}, "own": {"type": "own"}},
            wires=wired("cell.plus own.a", "cell.minus own.b"),
            faults=["cell:open@0.5 s" if fed else "cell:open"],
            expect=[{"tag": "safety", **expectation}],
        )

    return run_with


@pytest.mark.parametrize("tables", [{}, {"events": ("on", "off", "hot")}, {"state_events": (("off", "on"),)}], ids=str)
def test_a_users_device_has_states_too(own_device, tables):
    assert not own_device({"never": "own on"}, **tables).passed
    assert not own_device({"never": "own on", "since": "0.2 s"}, **tables).passed
    assert not own_device({"never": "own off", "since": "0.8 s"}, **tables).passed
    assert own_device({"never": "own on", "since": "0.8 s"}, **tables).passed
    assert own_device({"never": "own off", "before": "0.2 s"}, **tables).passed


def test_a_device_that_has_said_nothing_is_doubted_unless_it_declares_its_states(own_device):
    assert "Give 'own' its state_events" in own_device({"never": "own off"}, fed=False).warnings[0]
    assert not own_device({"never": "own off"}, fed=False, state_events=(("off", "on"),)).passed
    assert not own_device({"never": "own on"}, fed=False, state_events=(("off", "on"),)).warnings
    with pytest.raises(TypeError, match="groups of its events"):
        own_device({"never": "own on"}, state_events=("off", "on"))


def test_a_device_of_two_events_was_in_the_other_state_until_its_first_report(own_device):
    """Its first report is `off`, at 0.5 s."""

    def build(self):
        self.after(0.5, lambda: self.report("off"))

    assert not own_device({"always": "cell failed", "while": "own on"}, build=build).passed
    assert own_device({"always": "own on", "before": "0.4 s"}, build=build).passed
    assert own_device({"always": "cell failed", "while": "own off", "delay": "1 ms"}, build=build).warnings == []


def test_a_condition_that_another_event_may_not_have_ended_is_doubted(own_device):
    def build(self):
        self.report("on")
        self.after(0.2, lambda: self.report("hot"))

    result = own_device({"never": "cell failed", "while": "own on"}, events=("on", "off", "hot"), build=build)
    assert "Give 'own' its state_events" in result.warnings[0]


@pytest.mark.parametrize(("delay", "warned"), [("1.5 s", True), ("0.5 s", False)])
def test_a_case_that_ends_within_a_delay_with_the_rule_still_broken_is_warned_of(delay, warned):
    """The other switch keeps the rule while the key is first open, and breaks it from 2 s to the end at 3 s."""
    result = run(
        duration="3 s",
        devices={"key": {"type": "switch"}, "other": {"type": "switch"}},
        actions=[{"at": "1.8 s", "do": ["key close", "other close", "wait 0.2 s", "key open"]}],
        expect=[{"tag": "safety", "never": "other closed", "while": "key opened", "delay": delay}],
    )
    assert result.passed == warned
    assert any("yet to follow" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(("state", "since", "before"), [("clear", "0.5 s", "0.7 s"), ("danger", "7 s", "8 s")])
def test_a_disc_on_its_way_shows_neither_aspect(state, since, before):
    """It rises for a while from the start, or falls from 4 s, against its damper."""
    rising = state == "clear"
    disc = {
        "type": "disc",
        "at": "9 m",
        "damper": "slow-up" if rising else "slow-down",
        "damper_time": "3 s" if rising else "15 s",
    }
    with simulate(
        recording=True,
        duration=before,
        tracks=line(),
        devices={
            "disc": disc,
            "cell": {"type": "supply"},
            "key": {"type": "switch"},
            "drive": {"type": "puller", "pulls": "disc"},
        },
        wires=wired("cell.plus key.com", "key.no drive.a", "drive.b cell.minus"),
        actions=[{"do": ["key close", "wait 4 s", "key open"]}],
        expect=[{"tag": "safety", form: f"disc {state}", "since": since} for form in ("never", "always")],
    ) as simulation:
        simulation.run()
        angles = [math.degrees(simulation.site.traces["disc.angle"].at(float(t.split()[0]))) for t in (since, before)]
        assert all(15 < angle < 55 for angle in angles)
        assert [check.passed for check in simulation.result().checks] == [True, False]


def test_a_disc_that_is_already_rising_is_excused_only_by_a_plain_never_and_with_a_warning():
    def judged_from(since, **more):
        disc = {"type": "disc", "at": "9 m", "damper": "slow-up", "damper_time": "3 s"}
        drive = {"type": "puller", "pulls": "disc"}
        return run(
            tracks=line(),
            devices={"disc": disc, "cell": {"type": "supply"}, "key": {"type": "switch"}, "drive": drive},
            wires=wired("cell.plus key.com", "key.no drive.a", "drive.b cell.minus"),
            actions=[{"at": "0.1 s", "do": "key close"}],
            expect=[{"tag": "safety", "never": "disc clear", "since": since, **more}],
        )

    assert not judged_from("0.05 s").passed
    assert not judged_from("0.3 s", delay="1 ms").passed
    excused = judged_from("0.3 s")
    assert excused.passed
    assert "on its way" in excused.warnings[0]


def test_a_whole_fed_rail_is_occupied_though_it_marks_no_event():
    result = run(
        duration="0.02 s",
        tracks=line(),
        trains={"train": car()},
        devices={"rail": {"type": "fed-rail", "at": "0 m"}, "pickup": {"type": "wheel-pickup", "train": "train"}},
        expect=[{"tag": "safety", form: "rail occupied"} for form in ("never", "always")],
    )
    assert ([check.passed for check in result.checks[:2]], result.events) == ([False, True], [])
