"""Where the viewer's frames come from."""

import math
from collections.abc import Callable, Sequence

from lineside.world.core.errors import InputError, Where
from lineside.world.results.case_recording import CaseRecording

Progress = Callable[[str, float], object]
"""Is told what is being waited for, and the share of it that is done."""


def unwatched(doing: str, done: float) -> None:
    """The `Progress` for when nobody is looking."""


class PlaybackSource:
    """Plays recorded cases. A live source extends this with a simulation that keeps its recording growing."""

    live = False
    finished = True
    """Whether the recording will grow no more."""
    horizon = math.inf
    """The simulated time beyond which nothing is wanted."""
    commands: Sequence[tuple[float, str]] = ()
    """The commands and faults that the user has given, each with its time."""

    def __init__(self, recordings: Sequence[CaseRecording]) -> None:
        self._recordings = {recording.result.name: recording for recording in recordings}
        self.cases = list(self._recordings)
        self.recording = recordings[0]
        self.progress: Progress = unwatched
        self.changes: list[str] = []
        """What the user has changed, in the form of --set, --fault and actions."""

    @property
    def is_changed(self) -> bool:
        """Whether anything has been entered since it was opened."""
        return False

    def select(self, case: str) -> None:
        self.recording = self._recordings[case]

    def reach(self, time: float, seconds: float) -> None:
        """Makes the recording reach a time, or beyond, spending about so many seconds on it."""

    def enter(self, time: float, entry: str) -> bool:
        """Takes `ID.FIELD=VALUE`, `ID:MODE` or `ID COMMAND`. True if the case has started over."""
        raise InputError(Where("recording"), "a recording cannot be changed", "View the scenario itself to do that.")

    def forget(self) -> None:
        """Undoes all that was entered."""

    def close(self) -> None:
        pass
