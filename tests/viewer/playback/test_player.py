import math

import numpy as np
import pytest

from helpers import times
from lineside.cli.view import open_source
from lineside.viewer.playback.nudging import nudged
from lineside.viewer.playback.player import Player
from lineside.viewer.render.envelopes import Bubble
from lineside.viewer.schematic.sheets import Wiring


def film(player):
    """(time, camera, caption) for every tenth of a second of watching."""
    player.seek(0)
    while not player.at_end:
        yield player.time, player.camera_name, player.director.line(player.time).text
        player.tick(0.1)


@pytest.mark.parametrize("speed", ["60km/h", "15km/h"])
def test_the_demo_directs_itself(watch, speed):
    player = watch("metro-stop", "red", f"train.speed={speed}")
    frames = list(film(player))
    assert list(dict.fromkeys(camera for _, camera, _ in frames)) == ["wide", "plate", "follow"]
    closed, opened = (times(player.recording.result, f"pickup.reed_12 {kind}")[0] for kind in ("closed", "opened"))
    assert sum(closed <= time <= opened for time, _, _ in frames) > 15
    assert all(camera == "plate" for time, camera, _ in frames if closed <= time <= opened)
    captions = [text for _, _, text in frames]
    assert all(captions.count(text) > 25 for text in set(captions) - {captions[-1]})
    assert len(frames) < 600


def test_a_miss_gets_its_close_up_too(watch):
    player = watch("metro-stop", "red", "pickup.height=110mm")
    assert player.time == pytest.approx(25.6 / (60 / 3.6), abs=1e-4)
    assert player.camera_name == "plate"


def test_slow_motion_is_true_between_steps(watch):
    player = watch("metro-stop", "green")
    player.chosen_pace, positions = 0.001, []
    for _ in range(30):
        player.tick(1)
        positions.append(player.frame.pose("pickup").position[0])
    assert np.diff(positions) == pytest.approx(60 / 3.6 / 1000, rel=1e-4)


def test_jumps_visit_every_event_both_ways(watch):
    player = watch("metro-stop", "green")
    moments = sorted({event.t for event in player.recording.result.events})
    player.seek(0)
    for way, expected in ((1, moments[1:]), (-1, moments[-2::-1])):
        seen = []
        for _ in expected:
            player.jump(way)
            seen.append(player.time)
        assert seen == expected


@pytest.mark.parametrize(("case", "current"), [("red", "1.6A"), ("green", "1.2A"), ("green", "1.8A")])
def test_the_drawn_envelope_is_where_the_reed_pulled_in(watch, case, current):
    player = watch("metro-stop", case, f"plate.current={current}")
    bubble = Bubble(player.recording.scene.parts["plate.magnet"].appearance.envelope, "#ffffff")
    bubble.update(player.frame)
    (outline,) = bubble.outlines
    rising = outline[outline[:, 0] <= 0]
    half_span = -np.interp(0.038, rising[:, 2], rising[:, 0])
    assert 2 * half_span == pytest.approx(player.recording.result.measures["pickup.reed_12.span"], abs=1e-3)


def test_a_lengthwise_magnet_is_drawn_with_three_lobes(watch):
    player = watch("metro-stop", "red", "pickup.axis=along", "plate.axis=along")
    bubble = Bubble(player.recording.scene.parts["plate.magnet"].appearance.envelope, "#ffffff")
    bubble.update(player.frame)
    assert len(bubble.outlines) == 3


@pytest.mark.parametrize(("demo", "case"), [("metro-stop", "red"), ("metro-terminus", "isolated")])
def test_sheets_draw_all_the_wiring_and_join_nothing_else(watch, demo, case):
    scene = watch(demo, case).recording.scene
    layouts = Wiring(scene).layouts.values()
    drawn = {pin for layout in layouts for net in layout.nets for pin in net.pins}
    assert {end for ends in scene.wires.values() for end in ends} <= drawn
    for layout in layouts:
        corners = [
            {cell for run in net.runs for cell in run[:2]} | set().union(*net.pins.values()) for net in layout.nets
        ]
        for index, net in enumerate(layout.nets):
            assert set().union(*net.pins.values()) <= set(net.tree)
            assert all(parent is None or math.dist(cell, parent) == 1 for cell, parent in net.tree.items())
            assert not any(cells & set(net.tree) for other, cells in enumerate(corners) if other != index)


def play(player, until):
    player.chosen_pace = 50
    while player.time < until and not player.at_end:
        player.tick(0.01)


def test_acting_after_scrubbing_back_rewrites_what_follows():
    player = Player(open_source("metro-stop", "red", (), ()))
    play(player, 3)
    assert times(player.recording.result, "train tripped")
    player.seek(1.0)
    player.enter("line_clear close")
    play(player, 3)
    assert times(player.recording.result, "signal clear") == [pytest.approx(1.027, abs=0.002)]
    assert not times(player.recording.result, "train tripped")
    player.enter("cab.battery:open")
    play(player, 4)
    assert times(player.recording.result, "train tripped")


def test_a_bad_entry_is_explained_and_loses_nothing():
    player = Player(open_source("metro-stop", "green", (), ()))
    player.enter("pickup.height=50mm")
    recording = player.recording
    for entry, said in (
        ("pickup.height=3", "no unit"),
        ("plate.coil:cut", "open"),
        ("trian brake", "'train'"),
        ("", "no"),
    ):
        player.enter(entry)
        assert said in player.notice.lower()
    assert player.recording is recording
    assert player.source.changes == ["pickup.height=50mm"]


def test_a_recording_cannot_be_changed(watch):
    player = watch("metro-stop", "green")
    player.enter("train brake")
    assert "recording" in player.notice


def test_settings_are_nudged_by_round_steps():
    ups = [nudged(text, 1) for text in ("35 mm", "1.6 A", "60 km/h", "2", "5000 m", "0 m", "across", "4k7")]
    assert ups == ["40 mm", "1.7 A", "65 km/h", "3", "5005 m", "0.005 m", None, None]
    assert nudged("30 mm", -1) == "29 mm"


def test_with_no_close_up_the_key_moment_follows_the_first_caption(watch):
    player = watch("model-block-3", None, "simulation.duration=2 s")
    assert player.director.line(player.time).text.startswith("A locomotive coasts onto dead rail B1")
