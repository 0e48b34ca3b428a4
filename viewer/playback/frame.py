"""One instant of a recording: where everything is, and what each trace reads."""

from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Status
from lineside.world.results.case_recording import CaseRecording

_ON = 0.02


class Frame:
    """A recording, read at one simulated time."""

    def __init__(self, recording: CaseRecording, time: float) -> None:
        self.recording = recording
        self.scene = recording.scene
        self.time = time
        self.cars = recording.motion.at(time)
        self._values: dict[str, float] = {}

    def value(self, trace: str) -> float:
        if trace not in self._values:
            traces = self.recording.traces
            self._values[trace] = traces[trace].at(self.time) if trace in traces else 0.0
        return self._values[trace]

    def carrier(self, name: str) -> Pose:
        car = self.scene.anchors[name].car
        return self.cars[car].body if car else Pose()

    def pose(self, name: str) -> Pose:
        anchor = self.scene.anchors[name]
        return self.cars[anchor.car].body @ anchor.pose if anchor.car else anchor.pose

    def within(self, car: str, point: Array) -> bool:
        """Whether a point is under that car's roof."""
        body, vehicle = self.cars[car].body, self.scene.cars[car].vehicle
        ahead, aside, up = (point - body.position) @ body.rotation
        in_plan = abs(ahead) < vehicle["length"] / 2 and abs(aside) < vehicle["width"] / 2
        return bool(in_plan and up < vehicle["height"] - vehicle["centre_of_mass"])

    def is_on(self, trace: str) -> bool:
        return abs(self.value(trace)) > _ON

    def words(self, status: Status) -> str:
        if not self.is_on(status.trace):
            return status.off
        return status.on.replace(
            "{}", format_quantity(self.value(status.trace), self.recording.traces[status.trace].unit, 2)
        )

    def failures(self) -> dict[str, str]:
        return {e.source: e.detail for e in self.recording.result.events if e.kind == "failed" and e.t <= self.time}

    def direction(self, train: str) -> int:
        """1 while the driver is in the front cab, -1 in the rear."""
        events = self.recording.result.events
        changes = sum(e.source == train and e.kind == "changed-cab" and e.t <= self.time for e in events)
        at_start = 1 if self.scene.settings[train]["cab"] == "front" else -1
        return -at_start if changes % 2 else at_start
