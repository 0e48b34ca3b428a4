"""The console, which lets no control character in a user's text through, and progress for when there is a wait."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.segment import Segment

from lineside.world.core.printable import printable, unfiltered

_PATIENCE = 1.5
_LIVE_INTERVAL = 0.1
_LOG_INTERVAL = 5.0
_PIPED_WIDTH = 120


class _PrintableConsole(Console):
    """Spells out control characters before its own, for colours, are added."""

    def render(self, *arguments: Any, **options: Any) -> Iterable[Segment]:
        for segment in super().render(*arguments, **options):
            yield segment if segment.control else Segment(printable(segment.text), segment.style)


def console() -> Console:
    """Standard output, as wide as the terminal, or of a fixed width in a pipe or a file."""
    width = None if sys.stdout.isatty() else _PIPED_WIDTH
    return _PrintableConsole(file=unfiltered(sys.stdout), highlight=False, width=width)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Progress on standard error: one line that is rewritten on a terminal, a line now and then in a log."""
    stream = unfiltered(sys.stderr)
    live = stream.isatty()
    due = time.monotonic() + (_PATIENCE if live else _LOG_INTERVAL)
    width = 0

    def update(text: str) -> None:
        nonlocal due, width
        if time.monotonic() < due:
            return
        text = " ".join(printable(text).splitlines())
        if live:
            due = time.monotonic() + _LIVE_INTERVAL
            print(f"\r{text:{width}}", end="", file=stream, flush=True)
            width = max(width, len(text))
        else:
            due = time.monotonic() + _LOG_INTERVAL
            print(text, file=stream, flush=True)

    try:
        yield update
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=stream, flush=True)


@contextmanager
def run_progress() -> Iterator[Callable[[str, float, float], None]]:
    """A status line for a run. It is given the case, the simulated time and the longest that the case may last."""
    with status_line() as update:
        yield lambda case, now, limit: update(f"case {case}: {now:.0f} s simulated, of {limit:.0f} s at most")
