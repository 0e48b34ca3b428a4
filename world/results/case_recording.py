"""One case as it was recorded: all that is needed to replay it with no physics."""

from dataclasses import dataclass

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
