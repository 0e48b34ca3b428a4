"""One case as it was recorded: all that is needed to replay it with no physics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lineside.world.results.events import Event
from lineside.world.results.motion import Motion
from lineside.world.results.scene import Scene
from lineside.world.results.traces import Traces
from lineside.world.results.verdicts import CaseResult


@dataclass
class CaseRecording:
    """A case's scene and result, with its cars' motion and its traces."""

    scene: Scene
    result: CaseResult
    motion: Motion
    traces: Traces

    def peak(self, trace: str) -> float:
        """The greatest size that a trace has reached."""
        if trace not in self._peaks:
            self._peaks[trace] = float(np.abs(self.traces[trace].values).max(initial=0))
        return self._peaks[trace]

    @cached_property
    def _peaks(self) -> dict[str, float]:
        return {}

    @cached_property
    def events_by_kind(self) -> dict[str, list[Event]]:
        found: dict[str, list[Event]] = {}
        for event in self.result.events:
            found.setdefault(event.kind, []).append(event)
        return found
