"""The console, and progress that shows only when there is a wait."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

_PATIENCE = 1.5
_LOG_INTERVAL = 5.0
_PIPED_WIDTH = 120


def console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _PIPED_WIDTH)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Progress on standard error: one line that is rewritten on a terminal, a line now and then in a log."""
    live = sys.stderr.isatty()
    due = time.monotonic() + (_PATIENCE if live else _LOG_INTERVAL)
    width = 0

    def update(text: str) -> None:
        nonlocal due, width
        if time.monotonic() >= due:
            due = time.monotonic() + (0.1 if live else _LOG_INTERVAL)
            print(f"\r{text:{width}}" if live else text, end="" if live else "\n", file=sys.stderr, flush=True)
            width = max(width, len(text))

    try:
        yield update
    finally:
        if live and width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def run_progress() -> Iterator[Callable[[str, float, float], None]]:
    with status_line() as update:
        yield lambda case, now, limit: update(f"case {case}: {now:.0f} s simulated, of {limit:.0f} s at most")
