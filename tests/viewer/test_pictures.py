import io
import json
import os
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from helpers import assert_legible, car, cli, line, wired, write
from lineside.assets.mesh import rgb
from lineside.cli.view import Shot, open_source, render
from lineside.viewer import theme
from lineside.viewer.playback.player import Player
from lineside.viewer.render import context

NO_DISPLAY = {name: value for name, value in os.environ.items() if name != "DISPLAY"}


def count(pixels, rect, colour):
    patch = pixels[int(rect.y) : int(rect.bottom), int(rect.x) : int(rect.right)].astype(float)
    return int((np.abs(patch - np.multiply(rgb(colour), 255)).max(axis=2) < 12).sum())


@pytest.mark.parametrize(("case", "reed_13", "coil_fed"), [("red", "open", True), ("green", "CLOSED", False)])
def test_the_key_moment_shows_which_reed_closed(watch, screen, case, reed_13, coil_fed):
    pixels = screen.draw(watch("metro-stop", case), 1280, 720).pixels()
    words = [text for text, _ in screen.canvas.texts]
    assert words[words.index("12 stop reed") + 1] == "CLOSED"
    assert words[words.index("13 cancel reed") + 1] == reed_13
    assert "35 mm" in words
    symbols = {spot.name: spot.rect for spot in screen.canvas.hotspots}
    assert (count(pixels, symbols["pickup.coil_14"].inset(8), theme.FLOWING) > 20) == coil_fed
    assert (count(pixels, screen.picture, theme.SERIES[1]) > 650) == (case == "green")


@pytest.mark.parametrize("size", [(640, 360), (900, 1200), (2000, 700)])
def test_any_shape_of_window_and_any_selection_is_legible(watch, screen, size):
    player = watch("metro-stop", "red")
    for name in ("train", "cab.relay_29", "wire_22", "plate.box_3"):
        player.select(name)
        assert screen.draw(player, *size).pixels().shape == (size[1], size[0], 3)
        assert_legible(screen, size)


@pytest.mark.parametrize(
    "blocks",
    [
        {},
        {
            "devices": {"supply": {"type": "supply"}, "lamp": {"type": "lamp"}},
            "wires": wired("supply.plus lamp.a", "lamp.b supply.minus"),
        },
        {
            "tracks": line({"arc": "200 m", "radius": "150 m", "gradient": "3 %"}),
            "trains": {
                "train": car(
                    at="90 m", speed="5 m/s", vehicles=["steam-locomotive", "wagon", "coach", "electric-locomotive"]
                )
            },
        },
    ],
)
def test_a_scenario_with_no_hints_is_drawn(watch, screen, tmp_path, blocks):
    player = watch(write(tmp_path / "plain.yaml", **blocks))
    assert screen.draw(player, 1280, 720).pixels().std() > 8
    assert len(screen.sheets(player)) == ("wires" in blocks)
    assert_legible(screen)


def test_a_recording_draws_the_same_picture_with_no_physics(opengl, tmp_path):
    assert cli("run", "metro-stop", "--case", "green", "--out", tmp_path / "kept").returncode == 0
    live = cli("render", "metro-stop", "--case", "green", "-o", tmp_path / "live.png", "--json", env=NO_DISPLAY)
    assert json.loads(live.stdout)["at"] == pytest.approx(1.536)
    code = "import sys; sys.modules['pybullet'] = sys.modules['magpylib'] = None; import lineside.__main__"
    subprocess.run(
        [sys.executable, "-c", code, "render", "kept", "-o", "kept.png"], cwd=tmp_path, env=NO_DISPLAY, check=True
    )
    assert Image.open(tmp_path / "kept.png").tobytes() == Image.open(tmp_path / "live.png").tobytes()


def test_films(opengl, tmp_path):
    import av

    options = "--at", "1s", "--until", "2s", "--pace", "1", "--size", "641x361", "--fps", "5"
    for name in ("a.gif", "a.mp4"):
        assert cli("render", "metro-stop", "-o", tmp_path / name, *options, env=NO_DISPLAY).returncode == 0
    with Image.open(tmp_path / "a.gif") as gif, av.open(tmp_path / "a.mp4") as film:
        assert gif.n_frames in (6, 7)
        gif.seek(gif.n_frames - 1)
        assert gif.info["duration"] >= 2500
        assert len(list(film.decode())) in (18, 19)


def test_a_gifs_final_hold_counts_towards_its_size(opengl, tmp_path):
    options = "--until", "20ms", "--pace", "1", "--size", "4096x4096", "--fps", "60"
    done = cli("render", "metro-stop", "-o", tmp_path / "a.gif", *options, env=NO_DISPLAY)
    assert done.returncode == 2
    assert "2.5 s, with the last picture's hold, is too long" in done.stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["-o", "a.bmp"], ".png"),
        (["-o", "a.png", "--at", "1h"], "outside the run"),
        (["-o", "a.png", "--camera", "wid"], "'wide'"),
    ],
)
def test_bad_requests_write_nothing(opengl, tmp_path, options, said):
    done = cli("render", "metro-stop", "--case", "green", *options, cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert said in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can have no display")
def test_view_with_no_display_points_to_render():
    done = cli("view", "metro-stop", env=NO_DISPLAY)
    assert done.returncode == 2
    assert "lineside render" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="names Linux's packages")
def test_no_opengl_says_what_to_install(tmp_path):
    hidden = {**NO_DISPLAY, "__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    done = cli("render", "metro-stop", "-o", tmp_path / "a.png", env=hidden)
    assert done.returncode == 2
    assert "libegl1" in done.stderr


def test_run_never_imports_pyglet(tmp_path):
    code = "import sys; sys.modules['pyglet'] = sys.modules['trimesh'] = None; import lineside.__main__"
    command = [sys.executable, "-c", code, "run", "metro-stop", "--case", "green", "--out", tmp_path]
    assert subprocess.run(command, capture_output=True).returncode == 0


def test_a_wires_faults_stand_together_and_say_what_they_do(screen):
    with closing(open_source("metro-stop", "green", (), ())) as source:
        player = Player(source)
        player.select("positive")
        screen.draw(player, 1280, 720)
        words = [text for text, _ in screen.canvas.texts]
        assert words[words.index("Faults") + 3 :][:3] == [
            "open-1: cut at supply_37.plus",
            "open-2: cut at feed.track_relay.com1",
            "open-3: cut at line_clear.com",
        ]
        next(spot for spot in screen.canvas.hotspots if spot.name == "Fail open-3").press(0.5)
        assert source.changes == ["positive fail open-3"]


@pytest.mark.parametrize(("name", "at", "until"), [("a.png", "1 s", None), ("a.gif", "0.9 s", "1 s")])
def test_a_picture_at_a_given_time_simulates_little_beyond_it(opengl, tmp_path, monkeypatch, name, at, until):
    monkeypatch.setattr(context, "open_hidden", io.StringIO)
    source = open_source("metro-stop", "red", (), ())
    shot = Shot(tmp_path / name, at, until, camera=None, size="320x180", frame_rate=None, pace=1.0, panels=True)
    render(source, shot)
    assert source.recording.result.sim_time == pytest.approx(1 + 3)
    assert shot.path.stat().st_size > 1000


def test_long_names_of_cases_and_parts_are_not_cut_short(screen):
    with closing(open_source("contact-limits", None, ["simulation.duration=0.1 s"], ())) as source:
        player = Player(source)
        player.leave = print
        for name in sorted(player.recording.scene.parts, key=len)[-3:]:
            player.select(name)
            screen.draw(player, 1280, 720)
            assert {name, player.recording.scene.title, *source.cases} <= {text for text, _ in screen.canvas.texts}
