"""The diagram's states are held against the run's events, which the diagram never reads for them."""

import math

import pytest

from helpers import car, line, simulate, wired
from lineside.cli.view import open_source
from lineside.viewer.line.history import History
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.frame import Frame

SIGNAL = {"danger": "blocked", "clear": "free"}
RELAY = {"set": "blocked", "reset": "free"}
BREAKER = {"dropped": "dead", "picked-up": "live"}
TRACK_RELAY = {"dropped": "blocked", "picked-up": "free"}
SETTLED = 0.004
"""Seconds after an event, by when a relay's contacts have all made."""

# For each section, the part whose events say what it must show. These are read off the patents' figures.
BLOCKS = {
    ("light-block", "three-trains", "45 s"): {
        **{f"section {n}": (f"block.S{n}", SIGNAL) for n in range(3, 8)},
        **{f"rail {n}": (f"block.C{n}", BREAKER) for n in range(3, 7)},
    },
    ("light-steam", "following", "35 s"): {f"section {n}": (f"block.signal_{n}", SIGNAL) for n in (1, 2)},
    ("contact-block", "free", "72 s"): {f"sector {n}": (f"block.sector_{n}.far.relay", RELAY) for n in (1, 2)},
    ("contact-terminus", "free-track", "25 s"): {
        "sector": ("station.throat_1.sector.far.relay", RELAY),
        "track 32": ("station.relay_55", RELAY),
    },
    ("metro-terminus", "track-circuit", "25 s"): {"throat": ("starter_feed.track_relay", TRACK_RELAY)},
    ("pedal-line", "up-first", "13 s"): {f"section {run}": (f"{run}.disc", SIGNAL) for run in ("AB", "CB")},
    ("model-block-3", "alternating", "7 s"): {
        **{f"section {n}": (f"block.signal_{n}.head", SIGNAL) for n in (1, 2, 3)},
        **{f"B{n}": (f"block.signal_{n}.head", {"danger": "dead", "clear": "live"}) for n in (1, 2, 3)},
    },
}


def sections_of(recording):
    return {section.name: section for section in railway_of(recording.scene).sections}


def words(recording, time):
    return {name: section.words(Frame(recording, time)) for name, section in sections_of(recording).items()}


def extents(recording, time=0.0):
    return {
        section.name: [(span.track.name, round(span.low), round(span.high)) for span in spans]
        for section, spans in railway_of(recording.scene).extents(Frame(recording, time)).items()
    }


def broken(demo, case, duration, *faults, settings=()):
    source = open_source(demo, case, [f"simulation.duration={duration}", *settings], faults)
    while not source.finished:
        source.reach(math.inf, 1.0)
    source.close()
    return source.recording


@pytest.mark.slow
@pytest.mark.parametrize(("demo", "case", "duration"), BLOCKS)
def test_the_diagram_and_the_chart_agree_with_the_events(watch, screen, demo, case, duration):
    player = watch(demo, case, f"simulation.duration={duration}")
    recording = player.recording
    history, sections = History(recording), sections_of(recording)
    for name, (part, meanings) in BLOCKS[demo, case, duration].items():
        events = [event for event in recording.result.events if event.source == part and event.kind in meanings]
        changes = [event for event in events if event.t > 0]
        assert changes, f"nothing happens to {name}"
        spells = history.spells(sections[name])
        assert [spell.state for spell in spells[1:]] == [meanings[event.kind] for event in changes]
        # A model's signal takes a few milliseconds to follow its rail, since its lamps are fed with half-wave.
        slack = 0.06 if name.startswith("B") else SETTLED
        assert [spell.start for spell in spells[1:]] == pytest.approx([event.t for event in changes], abs=slack)
        for event in changes:
            state = meanings[event.kind]
            for time, shown in ((event.t - slack, False), (event.t + slack, True)):
                player.seek(time)
                screen.draw(player, 1280, 720)
                texts = {text for text, rect in screen.canvas.texts if rect.y < screen.picture.y}
                # A live rail has no label.
                says = f"{name} dead" not in texts if state == "live" else f"{name} {state}" in texts
                assert says == shown, (name, event, time)


def test_the_metro_terminus_follows_its_home_signal_and_the_feed_of_its_throat():
    settings = ["crossover.lie=reverse"]
    recording = broken(
        "metro-terminus", "reversal", "1 s", "platform_free:stuck-open@0.3 s", "supply_37:open@0.6 s", settings=settings
    )
    events = recording.result.events
    red = next(event.t for event in events if (event.source, event.kind) == ("home", "danger") and event.t > 0.3)
    cut = next(
        event.t
        for event in events
        if (event.source, event.kind) == ("starter_feed.track_relay", "dropped") and event.t > 0.6
    )
    assert words(recording, red - SETTLED) == {"home signal's section": "free", "throat": "free"}
    assert words(recording, red + SETTLED) == {"home signal's section": "blocked", "throat": "free"}
    assert words(recording, cut + 0.2) == {"home signal's section": "blocked", "throat": "dead"}


def ringed(recording):
    """The trains that are marked as missed at any time."""
    railway = railway_of(recording.scene)
    frames = [Frame(recording, recording.result.sim_time * step / 100) for step in range(101)]
    return {train for frame in frames for train in railway.cars if railway.is_unseen(train, frame)}


@pytest.mark.slow
@pytest.mark.parametrize(("demo", "case", "duration"), BLOCKS)
def test_no_train_is_ringed_in_normal_running(watch, demo, case, duration):
    assert not ringed(watch(demo, case, f"simulation.duration={duration}").recording)


@pytest.mark.parametrize(("at", "missed"), [("560 m", set()), ("630 m", {"X"})])
def test_a_train_on_a_free_section_is_ringed_only_beyond_its_beam(watch, at, missed):
    settings = f"X.at={at}", "block.post_5.free=true", "simulation.duration=10 ms"
    assert ringed(watch("light-block", None, *settings).recording) - {"Y", "Z"} == missed


@pytest.mark.slow
def test_a_train_whose_pedal_raises_no_disc_is_ringed(watch):
    assert ringed(watch("pedal-line", "broken-wire", "simulation.duration=22 s").recording) == {"down"}


def test_sections_lie_where_the_patents_put_them(watch):
    def found(demo):
        return extents(watch(demo, None, "simulation.duration=10 ms").recording)

    assert found("contact-block") == {
        "sector 1": [("line", 1000, 1850)],
        "sector 2": [("line", 1800, 2650)],
        "sector 3": [("line", 2600, 3450)],
    }
    assert found("contact-terminus") == {
        "sector": [("track_31", 500, 1030)],
        "track 31": [("track_31", 1170, 1338)],
        "track 32": [("track_32", 45, 168)],
        "track 33": [("track_33", 0, 123)],
    }
    # From the disc in loop B back to the box that raises it.
    assert found("pedal-line")["section AB"] == [("B", 95, 131), ("line", 165, 300)]
    assert found("pedal-remote")["electric"] == [("line", 106, 130)]


def test_a_relay_that_is_set_blocks_an_empty_track_and_one_that_is_not_frees_a_full_one(watch):
    settings = "station.relay_45.held=false", "station.relay_65.held=true", "station.switch_77.closed=true"
    recording = watch("contact-terminus", None, "simulation.duration=10 ms", *settings).recording
    assert railway_of(recording.scene).trains(Frame(recording, 0))["other"].nose[:2] == (
        sections_of(recording)["track 31"].spans()[0].track,
        pytest.approx(1330, abs=0.01),
    )
    assert words(recording, 0) == {
        "sector": "blocked",
        "track 31": "free",
        "track 32": "blocked by hand",
        "track 33": "blocked",
    }


def test_a_sector_whose_ends_disagree_says_so(watch):
    recording = watch(
        "contact-block", None, "simulation.duration=10 ms", "block.sector_2.far.relay.held=true"
    ).recording
    assert words(recording, 0)["sector 2"] == "blocked at one end"


def test_an_empty_rail_that_floats_up_to_full_voltage_is_still_dead():
    recording = broken("model-block-3", None, "0.2 s")
    assert Frame(recording, 0.1).value("block.B1.b.voltage") > 11
    assert [words(recording, 0.1)[rail] for rail in ("B1", "B2", "B3")] == ["dead", "dead", "live"]


@pytest.mark.parametrize(
    ("fault", "rail", "state"),
    [
        ("block.T1:short", "B1", "live"),
        ("block.T3:open", "B3", "dead"),
        ("block.rail_feed_3:open-1", "B3", "dead"),
        ("block.rail_feed_3:open-3", "B3", "live"),
        ("block.controller:open", "B3", "dead"),
    ],
)
def test_a_rails_state_follows_the_faults_in_its_feed(fault, rail, state):
    assert words(broken("model-block-3", None, "0.2 s", fault), 0.1)[rail] == state


def test_rails_that_transistors_feed_with_half_waves_do_not_flicker():
    recording = broken("model-block-variants", "half-wave", "0.2 s")
    for step in range(40):
        assert [words(recording, 0.1 + step / 1000)[rail] for rail in ("B1", "B2", "B3")] == ["dead", "dead", "live"]
    assert words(broken("model-block-variants", "half-wave", "0.2 s", "block.controller:open"), 0.1)["B3"] == "dead"


@pytest.mark.parametrize(("switched_on", "state"), [(True, "live"), (False, "dead")])
@pytest.mark.parametrize(("alternating", "pole"), [(False, "plus"), (False, "minus"), (True, "plus")])
def test_a_conductor_rail_is_live_on_either_pole_and_on_alternating_current(alternating, pole, switched_on, state):
    devices = {
        "supply": {"type": "supply", "voltage": "600 V", "alternating": alternating},
        "breaker": {"type": "switch", "closed": switched_on},
        "third": {"type": "conductor-rail", "at": "10 m", "length": "50 m", "offset": "1.3 m"},
    }
    wires = wired(f"supply.{pole} breaker.com", "breaker.no third.a")
    with simulate(recording=True, duration="0.1 s", tracks=line(), devices=devices, wires=wires) as simulation:
        simulation.run()
        assert {words(simulation.case_recording(), n / 400)["third"] for n in range(20, 29)} == {state}


@pytest.mark.parametrize(("fault", "state"), [(None, "blocked"), ("circuit:open", "free")])
def test_rails_with_no_relay_across_them_are_blocked_while_they_are_joined(fault, state):
    devices = {
        "battery": {"type": "supply"},
        "circuit": {"type": "rail-section", "at": "100 m", "length": "60 m"},
        "relay": {"type": "relay"},
    }
    wires = wired("battery.plus relay.a", "relay.b circuit.a", "battery.minus circuit.b")
    blocks = {"tracks": line(), "trains": {"train": car(at="130 m")}, "devices": devices, "wires": wires}
    with simulate(
        recording=True, duration="0.1 s", cases={"one": {"faults": [fault] if fault else []}}, **blocks
    ) as run:
        run.run()
        assert words(run.case_recording(), 0.1) == {"circuit": state}


@pytest.mark.parametrize(
    ("at", "fault", "state"),
    [
        ("20 m", None, "free"),
        ("130 m", None, "blocked"),
        ("130 m", "circuit:open", "free"),
        ("20 m", "circuit:short", "blocked"),
        ("20 m", "relay:stuck-open", "blocked"),
        ("130 m", "relay:stuck-closed", "free"),
        ("20 m", "battery:open", "dead"),
    ],
)
def test_a_track_circuit_shows_what_its_relay_says_wherever_the_train_is(at, fault, state):
    devices = {
        "battery": {"type": "supply"},
        "feed": {"type": "resistor", "resistance": "47 ohm"},
        "circuit": {"type": "rail-section", "at": "100 m", "length": "60 m"},
        "relay": {"type": "relay"},
    }
    wires = wired("battery.plus feed.a", "feed.b circuit.a relay.a", "battery.minus circuit.b relay.b")
    blocks = {"tracks": line(), "trains": {"train": car(at=at)}, "devices": devices, "wires": wires}
    with simulate(
        recording=True, duration="0.2 s", cases={"one": {"faults": [fault] if fault else []}}, **blocks
    ) as run:
        run.run()
        assert words(run.case_recording(), 0.2) == {"circuit": state}
