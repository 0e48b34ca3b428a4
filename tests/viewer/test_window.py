import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import cli, require


@pytest.fixture
def display(opengl):
    tools = "Xvfb", "xdotool", "setxkbmap"
    require(all(map(shutil.which, tools)), "Xvfb, xdotool and setxkbmap are needed to work a real window")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def work(script, display):
    command = [sys.executable, Path(__file__).with_name(script)]
    done = subprocess.run(command, env={**os.environ, "DISPLAY": display}, capture_output=True, text=True, timeout=600)
    assert done.stdout.strip().endswith("all done"), done.stderr


def test_a_user_works_the_real_window(display):
    work("window_user.py", display)


@pytest.mark.slow
def test_a_user_browses_the_gallery(display):
    work("gallery_user.py", display)


@pytest.mark.slow
def test_a_kiosk_plays_by_itself_hands_over_resumes_and_keeps_its_memory_level(display):
    work("kiosk_user.py", display)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--case", "red"], "needs a scenario"),
        (["--idle", "5s"], "Add --kiosk"),
        (["--kiosk", "--idle", "0s"], "at least 1 s"),
        (["--kiosk"], "no display"),
    ],
)
def test_what_cannot_be_shown_is_refused(options, said):
    done = cli("view", *options, env={name: value for name, value in os.environ.items() if name != "DISPLAY"})
    assert done.returncode == 2
    assert said in done.stderr
