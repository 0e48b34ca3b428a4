"""What happened in a run, and what was measured."""

from dataclasses import dataclass, field
from typing import NamedTuple


class TrainState(NamedTuple):
    """Where a train is at one instant, in m, and its speed in m/s."""

    track: str
    at: float
    """Of the end that the driver is in, along that track."""
    speed: float
    distance: float
    """Run since the start."""


@dataclass(frozen=True)
class Event:
    """Something that a part or a train did, at `t` seconds."""

    t: float
    source: str
    kind: str
    detail: str = ""
    trains: dict[str, TrainState] = field(default_factory=dict)
    """Every train at that instant."""


class EventPattern(NamedTuple):
    """Picks out events."""

    source: str
    kind: str
    detail: str = ""

    @property
    def state(self) -> str:
        """Its name in the log of states."""
        return f"{self.kind} {self.detail}".strip()

    @property
    def ids(self) -> list[str]:
        """Of its source, and of any devices that place a train."""
        return [self.source, *self.detail.split(" and ")] if self.detail else [self.source]

    def matches(self, event: Event) -> bool:
        return (self.source, self.kind) == (event.source, event.kind) and self.detail in ("", event.detail)

    def __str__(self) -> str:
        return " ".join(self).strip()


class Measure(NamedTuple):
    """Declares a figure that a part reports."""

    unit: str
    about: str


class Reading(NamedTuple):
    """The value of a measure, in SI."""

    value: float
    unit: str
    needs: float | None = None
    """The value at which the part just works, if it has one."""


class Approach(NamedTuple):
    """Two solids at their nearest, at `t` seconds. Lengths are in m, and an overlap's distance is negative."""

    distance: float
    solids: tuple[str, str]
    """The train's, and then the other."""
    t: float
    track: str
    at: float
    offset: float
    """To the left of that track's centre line, looking the way that it is measured."""
    height: float
