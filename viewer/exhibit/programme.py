"""What an exhibit has to show, and the order in which a kiosk shows it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from lineside.viewer.playback.source import PlaybackSource


@dataclass(frozen=True)
class Demo:
    """One tile of the gallery."""

    name: str
    title: str
    about: str
    group: str
    """The heading that it stands under."""
    cases: Sequence[str]
    picture: Path | None
    """If it has none, the gallery draws one."""
    open: Callable[[str | None], PlaybackSource]
    """Starts a case, or the first."""


def in_turn(demos: Sequence[Demo], first: str | None, case: str | None) -> Iterator[tuple[Demo, str]]:
    """One case of each demo, for ever, from the demo and case named. Each lap takes every demo's next case."""
    start = next((index for index, demo in enumerate(demos) if demo.name == first), 0)
    skipped = demos[start].cases.index(case) if case else 0
    for lap in count():
        for place, demo in enumerate([*demos[start:], *demos[:start]]):
            number = lap if place else lap + skipped
            yield demo, demo.cases[number % len(demo.cases)]
