"""Gets an OpenGL 3.3 context, or says what is missing. Call one of these before importing any drawing module."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes.util import find_library
from typing import Any

import pyglet

from lineside.world.core.errors import InputError, Where

_PACKAGES = "On Debian or Ubuntu, install libegl1, libgl1, libgl1-mesa-dri and libglu1-mesa."
_LINUX = sys.platform.startswith("linux")


def has_display() -> bool:
    return not _LINUX or bool(os.environ.get("DISPLAY"))


@contextmanager
def _explaining(command: str, remedy: str) -> Iterator[None]:
    try:
        yield
    # pyglet raises a different type for each missing library, driver and server.
    except Exception as error:
        raise InputError(
            Where(command), f"OpenGL 3.3 is not available ({error or type(error).__name__})", remedy
        ) from None


def _window(width: int | None, height: int | None, **options: Any) -> Any:
    pyglet.options.debug_gl = False
    from pyglet import gl, window

    config = gl.Config(major_version=3, minor_version=3, forward_compatible=True, double_buffer=True)
    return window.Window(width, height, config=config, **options)


def open_window(width: int, height: int, title: str, full_screen: bool = False) -> Any:
    instead = "Or draw to a file, with no display: lineside render SCENARIO -o picture.png"
    if not has_display():
        raise InputError(Where("view"), "there is no display (DISPLAY is not set)", f"Run it on a desktop. {instead}")
    with _explaining("view", f"Check DISPLAY. {_PACKAGES} {instead}"):
        if full_screen:
            return _window(None, None, caption=title, fullscreen=True)
        window = _window(width, height, caption=title, resizable=True)
    window.set_minimum_size(640, 360)
    return window


def open_hidden() -> Any:
    """On Linux, EGL needs no display at all. Elsewhere the window is merely not shown."""
    if "pyglet.gl" not in sys.modules:
        pyglet.options.headless = _LINUX and bool(find_library("EGL") or not has_display())
    with _explaining("render", _PACKAGES):
        return _window(64, 64, visible=False)
