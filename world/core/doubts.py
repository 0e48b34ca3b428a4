"""Warnings about how input was read, gathered for whoever can show them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_gathered: ContextVar[list[str] | None] = ContextVar("doubts", default=None)


@contextmanager
def gathering_doubts() -> Iterator[list[str]]:
    """Yields a list that gains each doubt noted in the block, once. A block within it keeps its own."""
    doubts: list[str] = []
    token = _gathered.set(doubts)
    try:
        yield doubts
    finally:
        _gathered.reset(token)


def note_doubts(doubts: Iterable[str]) -> None:
    """Hands warnings to the innermost `gathering_doubts`. Whatever caches a reading notes them again on each use."""
    gathered = _gathered.get()
    if gathered is not None:
        for doubt in doubts:
            if doubt not in gathered:
                gathered.append(doubt)
