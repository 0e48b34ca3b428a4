import math
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from track_plans import LAYOUTS

from helpers import assert_legible, simulate
from lineside.formats.recording import load_recording
from lineside.viewer.line.history import History
from lineside.viewer.line.plan import Plan
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.theme import Rect
from lineside.world.track.network import Place

PANEL = Rect(0, 0, 800, 120)


@cache
def recorded(layout):
    actions = [{"at": "0 s", "do": "junction throw"}] if layout == "junction" else []
    duration = "2.1 s" if actions else "20 ms"
    with simulate(recording=True, duration=duration, actions=actions, **LAYOUTS[layout]) as simulation:
        simulation.run()
        return simulation.case_recording()


def metres(text):
    return float(text.split()[0])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_signals_points_and_trains_are_found_where_the_scenario_put_them(layout):
    recording = recorded(layout)
    railway = railway_of(recording.scene)
    for name, device in LAYOUTS[layout]["devices"].items():
        track, at, direction = railway.tracks.place_of(name)
        assert (track.name, at) == (device["track"], pytest.approx(metres(device["at"]), abs=0.05)), name
        assert direction == (-1 if device.get("facing") == "backward" else 1)
    for name, standing in railway.trains(Frame(recording, 0.0)).items():
        train = LAYOUTS[layout]["trains"][name]
        track, at, direction = standing.nose
        assert (track.name, at) == (train["track"], pytest.approx(metres(train["at"]), abs=0.05))
        assert direction == (-1 if train.get("facing") == "backward" else 1)
        length = (at - standing.tail.at) * direction % track.length
        assert length == pytest.approx(16.5 * len(train["vehicles"]), rel=0.03)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tracks_meet_at_their_points_and_lie_apart_elsewhere(layout):
    railway = railway_of(recorded(layout).scene)
    plan = Plan(railway.strip, PANEL)
    for turnout in railway.tracks.network.turnouts.values():
        assert plan.point(turnout.branch) == pytest.approx(plan.point(turnout.toe), abs=0.1)
        assert np.dot(plan.heading(turnout.branch), plan.heading(turnout.toe)) > 0.1
    for one, other in combinations(railway.tracks.all, 2):
        for ours, theirs in ((one, other), (other, one)):
            middle = Place(ours, 0.6 * ours.length, 1)
            along = [plan.point(Place(theirs, at, 1)) for at in np.linspace(0, theirs.length, 900)]
            assert min(math.dist(plan.point(middle), point) for point in along) > 7, (ours.name, theirs.name)


def test_tracks_keep_their_sides():
    def rows(layout):
        railway = railway_of(recorded(layout).scene)
        return {t.name: railway.strip.row(Place(t, t.length / 2, 1)) for t in railway.tracks.all}

    assert rows("double-track") == {"up": 0, "down": 1, "across": pytest.approx(0.5), "siding": -1}
    assert rows("two-ovals") == {"outer": 0, "inner": 1, "loop": -1}
    assert rows("junction") == {"main": 0, "branch": -2, "bay": -1}


@pytest.mark.parametrize(("layout", "sense"), [("two-ovals", 1), ("clockwise", -1)])
def test_a_closed_loop_is_an_oval_that_goes_round_the_same_way_to_one_scale(layout, sense):
    strip = railway_of(recorded(layout).scene).strip
    plan = Plan(strip, PANEL)
    points = np.array([plan.point(Place(strip.main, at, 1)) for at in np.linspace(0, strip.main.length, 500)])
    assert points[0] == pytest.approx(points[-1], abs=1e-3)
    assert np.hypot(*np.diff(points, axis=0).T) == pytest.approx(plan.scale * strip.main.length / 499, rel=0.01)
    # The panel's y is downwards.
    area = -(points[:-1, 0] * points[1:, 1] - points[1:, 0] * points[:-1, 1]).sum()
    assert np.sign(area) == sense


def test_a_signals_section_follows_the_points():
    recording = recorded("junction")
    railway = railway_of(recording.scene)

    def beyond_home(time):
        extents = railway.extents(Frame(recording, time))
        spans = next(spans for section, spans in extents.items() if section.parts == ["home"])
        return [(span.track.name, round(span.low), round(span.high)) for span in spans]

    assert railway.lies(Frame(recording, 1.0))["junction"] == "moving"
    assert beyond_home(0.0) == [("main", 300, 400), ("branch", 0, 800)]
    assert beyond_home(1.0) == [("main", 300, 400)]
    assert beyond_home(2.1) == [("main", 300, 900)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_is_legible_and_its_overview_marks_everything(screen, layout):
    player = Player(PlaybackSource([recorded(layout)]))
    assert player.camera_name == "overview"
    screen.draw(player, 1280, 720)
    assert_legible(screen)
    railway, spots = railway_of(player.recording.scene), {spot.name for spot in screen.canvas.hotspots}
    for name in [*railway.cars, *(signal.part for signal in railway.signals)]:
        assert {f"pin {name}", f"go to {name}"} <= spots
    projection = Projection(player.view, screen.picture, 1.0)
    corners = np.array(projection.screen(np.vstack(railway.outlines)))
    assert all(screen.picture.holds(*corner) for corner in corners)
    assert (np.ptp(corners, axis=0) / screen.picture[2:]).max() > 0.5


def test_the_chart_puts_trains_where_the_events_did(watch):
    recording = watch("model-block-3", None, "simulation.duration=7 s").recording
    history = History(recording)
    for event in recording.result.events[4:]:
        for train, state in event.trains.items():
            paths = [np.transpose(path) for path in history.paths(train) if path[0].time <= event.t <= path[-1].time]
            assert min(abs(np.interp(event.t, times, noses) - state.at) for times, noses, _ in paths) < 0.004


def test_a_released_recording_gets_a_diagram_and_a_chart(screen):
    for recording in load_recording(Path(__file__).parents[2] / "formats" / "1")[1]:
        player = Player(PlaybackSource([recording]))
        player.toggle("diagram")
        player.seek(player.end)
        screen.draw(player, 1280, 720)
        assert_legible(screen)
        assert {"Time and distance", "PASSED", "train 36 km/h"} <= {text for text, _ in screen.canvas.texts}
