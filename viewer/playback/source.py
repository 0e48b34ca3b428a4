"""Where the viewer's frames come from."""

from collections.abc import Sequence

from lineside.world.core.errors import InputError, Where
from lineside.world.results.case_recording import CaseRecording


class PlaybackSource:
    """Plays recorded cases. A live source extends this with a simulation that keeps its recording growing."""

    live = False
    finished = True
    """Whether the recording will grow no more."""

    def __init__(self, recordings: Sequence[CaseRecording]) -> None:
        self._recordings = {recording.result.name: recording for recording in recordings}
        self.cases = list(self._recordings)
        self.recording = recordings[0]
        self.changes: list[str] = []
        """What the user has changed, in the form of --set, --fault and actions."""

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
