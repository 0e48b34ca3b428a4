"""The console, and progress that shows only when there is a wait."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

_PATIENCE = 1.5
_LIVE_INTERVAL = 0.1
_LOG_INTERVAL = 5.0
_PIPED_WIDTH = 120


def console() -> Console:
    """Standard output, as wide as the terminal, or of a fixed width in a pipe or a file."""
    width = None if sys.stdout.isatty() else _PIPED_WIDTH
    return Console(highlight=False, width=width)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Progress on standard error: one line that is rewritten on a terminal, a line now and then in a log."""
    live = sys.stderr.isatty()
    due = time.monotonic() + (_PATIENCE if live else _LOG_INTERVAL)
    width = 0

    def update(text: str) -> None:
        nonlocal due, width
        if time.monotonic() < due:
            return
        if live:
            due = time.monotonic() + _LIVE_INTERVAL
            print(f"\r{text:{width}}", end="", file=sys.stderr, flush=True)
            width = max(width, len(text))
        else:
            due = time.monotonic() + _LOG_INTERVAL
            print(text, file=sys.stderr, flush=True)

    try:
        yield update
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def run_progress() -> Iterator[Callable[[str, float, float], None]]:
    """A status line for a run. It is given the case, the simulated time and the longest that the case may last."""
    with status_line() as update:
        yield lambda case, now, limit: update(f"case {case}: {now:.0f} s simulated, of {limit:.0f} s at most")
