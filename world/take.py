"""One case as it was recorded: all that is needed to replay it with no physics."""

from dataclasses import dataclass

from lineside.world.motion import Motion
from lineside.world.results import CaseResult
from lineside.world.scene import Scene
from lineside.world.traces import Traces


@dataclass
class Take:
    scene: Scene
    result: CaseResult
    motion: Motion
    traces: Traces
