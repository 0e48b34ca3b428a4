import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import require


@pytest.fixture
def display(opengl):
    tools = "Xvfb", "xdotool", "setxkbmap"
    require(all(map(shutil.which, tools)), "Xvfb, xdotool and setxkbmap are needed to work a real window")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def test_a_user_works_the_real_window(display):
    script = Path(__file__).with_name("window_user.py")
    done = subprocess.run(
        [sys.executable, script], env={**os.environ, "DISPLAY": display}, capture_output=True, text=True, timeout=240
    )
    assert done.stdout.strip() == "all done", done.stderr
