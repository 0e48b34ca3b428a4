"""Works the real window with xdotool, for the scripts that test_window.py runs on a display of their own."""

import atexit
import subprocess
import time
from contextlib import ExitStack

import numpy as np
from PIL import ImageGrab

from lineside.cli.view import Showing, hosting


def xdotool(*words):
    subprocess.run(["xdotool", *map(str, words)], check=True, timeout=20)


def grab():
    """What the X server has on its screen."""
    return np.array(ImageGrab.grab().convert("RGB")).astype(int)


class Visitor:
    """Opens the window as `lineside view` does, and runs its frames one by one."""

    def __init__(self, name=None, kiosk=False, idle=None):
        stack = ExitStack()
        atexit.register(stack.close)
        self.host = stack.enter_context(hosting(Showing(name, None, (), (), None, "1280x720", kiosk=kiosk, idle=idle)))
        if not kiosk:
            self.host.window.set_location(0, 0)
            xdotool("mousemove", 400, 300)
        self.host.window.activate()

    def until(self, condition, seconds=0.0):
        """Runs frames, each worth so many seconds of watching, until the input has had its effect."""
        deadline = time.monotonic() + 60
        while True:
            self.host.draw_frame(seconds)
            if condition():
                return
            assert time.monotonic() < deadline, "the window did not respond"

    def key(self, name, condition, seconds=0.0):
        xdotool("key", name)
        self.until(condition, seconds)

    def click(self, rect, condition):
        xdotool("mousemove", *map(round, rect.centre), "click", 1)
        self.until(condition)

    def button(self, name):
        return next(spot.rect for spot in self.host.viewer.screen.canvas.hotspots if spot.name == name)

    def shown(self):
        self.host.draw_frame(0)
        self.host.draw_frame(0)
        return grab()
