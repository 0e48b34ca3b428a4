import math
from types import SimpleNamespace

import numpy as np
import pytest

from helpers import assert_legible, car, line, times, write
from lineside.assets.mesh import rgb
from lineside.viewer import theme
from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.camera import Projection

SECTIONS, LENGTH = 24, 50
POST = {
    "devices": {
        "rail_<$n>": {"type": "rail-section", "at": f"($n - 1) * {LENGTH} m", "length": f"{LENGTH} m"},
        "limit_<$n>": {"type": "resistor", "resistance": "10 ohm"},
        "relay_<$n>": {"type": "relay", "held": True},
        "S<$n>": {"type": "signal", "at": f"($n - 1) * {LENGTH} m + 1 m", "offset": "2.6 m"},
    },
    "wires": {
        "feed_<$n>": ["supply.plus", "limit_<$n>.a", "relay_<$n>.com1"],
        "hot_<$n>": ["limit_<$n>.b", "rail_<$n>.a", "relay_<$n>.a"],
        "arm_<$n>": ["relay_<$n>.no1", "S<$n>.a"],
        "cold_<$n>": ["supply.minus", "rail_<$n>.b", "relay_<$n>.b", "S<$n>.b"],
    },
}


def scenario(path, duration, tracks, trains, sections=SECTIONS, **place):
    row = {"devices": {"supply": {"type": "supply"}}, "repeat": [{"counter": "n", "first": 1, "last": sections} | POST]}
    return write(
        path, duration, tracks=tracks, trains=trains, assemblies={"row": row}, devices={"row": {"type": "row", **place}}
    )


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    """One train runs from section 12 to 14. Another waits behind a third, which stands in section 22."""
    trains = {
        "slow": car(at="1046 m", driver="obey"),
        "stuck": car(at="1080 m"),
        "fast": car(at="590 m", speed="30 m/s"),
    }
    return scenario(tmp_path_factory.mktemp("long") / "line.yaml", "3 s", line(), trains)


def diagram(screen, player):
    screen.draw(player, 1280, 720)
    assert_legible(screen)
    return [text for text, rect in screen.canvas.texts if 60 < rect.y < screen.picture.y and rect.x < 830]


def named(words):
    return sorted(int(text.split()[1]) for text in words if text.startswith("rail ") and "dead" not in text)


def spot(screen, name):
    return next(each for each in screen.canvas.hotspots if each.name == name)


def test_the_stretch_round_what_acts_is_named_in_full_and_the_rest_is_summed_up(watch, screen, straight):
    player = watch(straight)
    player.seek(2.9)
    words = diagram(screen, player)
    shown = named(words)
    assert {"rail 13 free", "rail 14 blocked", "rail 15 free", "S14", "fast"} <= set(words)
    assert shown == list(range(shown[0], shown[-1] + 1))
    before, beyond = (next(text for text in words if arrow in text) for arrow in "←→")
    assert before.endswith("more sections")
    assert beyond.endswith("more sections, 2 blocked; slow HELD, stuck →")
    assert int(before.split()[1]) + int(beyond.split()[0]) == SECTIONS - 6
    projection = Projection(player.view, screen.picture, 1.0)
    (here,), (next_one,) = (projection.screen(player.frame.pose(f"row.S{n}").position) for n in (14, 15))
    assert screen.picture.holds(*here)
    assert math.dist(here, next_one) > 80


def test_a_user_moves_along_it_and_hands_it_back(watch, screen, straight):
    from lineside.viewer.window import Viewer

    player = watch(straight)
    player.seek(2.9)
    first = named(diagram(screen, player))
    spot(screen, "line ‹").press(0.5)
    assert first[0] - 5 <= named(diagram(screen, player))[0] <= first[0] - 4
    spot(screen, "whole line").press(1.0)
    assert {"slow HELD", "rail 22 blocked", "rail 24 free", "no more sections →"} <= set(diagram(screen, player))
    low, distance = player.stretch.low, player.camera.distance
    wheel = SimpleNamespace(player=player, screen=screen, _point=lambda x, y: (x, y))
    Viewer.on_mouse_scroll(wheel, 400, 70, 0, 1)
    assert (player.stretch.low, player.camera.distance) == pytest.approx((low - LENGTH, distance))
    player.hand_to_director()
    player.seek(2.9)
    assert named(diagram(screen, player)) == first
    player.choose_camera("row.S3")
    player.seek(2.9)
    assert "rail 3 free" in diagram(screen, player)


def test_the_sheets_and_plots_go_from_post_to_post(watch, screen, straight):
    player = watch(straight)
    for post in (13, 14):
        player.seek(times(player.recording.result, f"row.relay_{post} dropped")[0] + 0.01)
        screen.draw(player, 1280, 720)
        symbols = {each.name for each in screen.canvas.hotspots}
        assert {f"row.{name}{post}" for name in ("rail_", "limit_", "relay_", "S")} <= symbols
        assert f"row.S{post}.current" in [text for text, _ in screen.canvas.texts]
        assert player.train == "fast"


def test_of_two_like_sheets_one_goes_to_the_post_that_acts(watch, tmp_path):
    path = write(
        tmp_path / "posts.yaml",
        "0.6 s",
        include=["light-1929"],
        tracks=line(),
        trains={"train": car(at="99 m", speed="20 m/s")},
        devices={
            f"post_{n}": {"type": "light-post", "at": at} for n, at in enumerate(("10 m", "20 m", "100 m"), start=1)
        },
        show={"captions": [{"text": "Two posts.", "sheets": ["post_1", "post_2"]}]},
    )
    player = watch(path)
    assert player.director.sheets(player.end, []) == ["post_3", "post_1"]


def test_a_long_loop_is_unrolled_through_its_start(watch, screen, tmp_path):
    bend = {"arc": f"{SECTIONS * LENGTH} m", "radius": f"{SECTIONS * LENGTH / math.tau} m"}
    path = scenario(
        tmp_path / "loop.yaml", "0.4 s", line(bend, closed=True), {"train": car(at="1199 m", speed="20 m/s")}
    )
    player = watch(path)
    player.seek(0.39)
    assert named(diagram(screen, player)) == [1, 2, 3, 22, 23, 24]
    pixels, at = screen.target.pixels(), {text: rect for text, rect in screen.canvas.texts if rect.y < screen.picture.y}
    level = round(spot(screen, "track line").rect.centre[1])
    order = ["rail 22 free", "rail 23 free", "rail 24 blocked", "rail 1 blocked", "rail 2 free", "rail 3 free"]
    assert sorted(order, key=lambda text: at[text].x) == order
    for text in order:
        colour = np.multiply(rgb(theme.STATES[text.split()[-1]]), 255)
        assert np.abs(pixels[level, round(at[text].centre[0])] - colour).max() < 12, text


def test_the_eye_goes_to_the_train_on_the_rail_that_acts_and_ends_on_a_wreck(watch, tmp_path):
    """Where rail 5 begins, the nearest train is one on the next track."""
    tracks = line() | {"other": {"y": "4 m", "segments": [{"straight": "3 km"}]}}
    trains = {
        "beside": car(track="other", at="205 m"),
        "entering": car(track="line", at="250.5 m", facing="backward", speed="10 m/s"),
        "struck": car(track="other", at="1100 m"),
        "rogue": car(track="other", at="1083 m", speed="10 m/s"),
    }
    path = scenario(tmp_path / "double.yaml", "0.6 s", tracks, trains, track="line", at="0 m")
    player = watch(path)
    (entry,) = [event for event in player.recording.result.events if event.source == "row.rail_5" and event.t > 0]
    assert player.director.focus.train_behind(entry) == "entering"
    assert times(player.recording.result, "rogue collision")[0] < entry.t
    player.seek(player.end)
    assert player.stretch.low < 1084 < player.stretch.high
    assert player.train in ("struck", "rogue")


def test_a_line_of_ten_sections_is_shown_whole(watch, tmp_path):
    player = watch(scenario(tmp_path / "short.yaml", "10 ms", line(), {"train": car()}, sections=10))
    assert (len(railway_of(player.recording.scene).sections), player.stretch) == (10, None)
