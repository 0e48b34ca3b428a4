"""One instant of a recording: where everything is, and what each trace reads."""

from functools import cached_property

from lineside.viewer.playback.rocking import exaggerated
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.core.units import format_quantity
from lineside.world.results.appearance import Status
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event
from lineside.world.results.motion import CarPose

_ON = 0.02


class Frame:
    """A recording, read at one simulated time."""

    def __init__(self, recording: CaseRecording, time: float, exaggeration: float = 1.0) -> None:
        """`exaggeration` enlarges each body's movement on its springs, and so that of the parts on it."""
        self.exaggeration = exaggeration
        self.recording = recording
        self.scene = recording.scene
        self.time = time
        self._values: dict[str, float] = {}
        self._poses: dict[str, Pose] = {}

    @cached_property
    def cars(self) -> dict[str, CarPose]:
        cars = self.recording.motion.at(self.time)
        if self.exaggeration == 1:
            return cars
        return {name: exaggerated(car, self.scene.cars[name], self.exaggeration) for name, car in cars.items()}

    def value(self, trace: str) -> float:
        if trace not in self._values:
            traces = self.recording.traces
            self._values[trace] = traces[trace].at(self.time) if trace in traces else 0.0
        return self._values[trace]

    def carrier(self, name: str) -> Pose:
        anchor = self.scene.anchors[name]
        return self.cars[anchor.car].of(anchor.member) if anchor.car else Pose()

    def pose(self, name: str) -> Pose:
        anchor = self.scene.anchors[name]
        if not anchor.car:
            return anchor.pose
        if name not in self._poses:
            self._poses[name] = self.carrier(name) @ anchor.pose
        return self._poses[name]

    def train_of(self, name: str) -> str | None:
        """The train that has this id, or that carries what has."""
        anchor = self.scene.anchors.get(name)
        return self.scene.cars[anchor.car].train if anchor and anchor.car else None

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
        return {e.source: e.detail for e in self._so_far("failed")}

    def direction(self, train: str) -> int:
        """1 while the driver is in the front cab, -1 in the rear."""
        changes = sum(event.source == train for event in self._so_far("changed-cab"))
        at_start = 1 if self.scene.settings[train]["cab"] == "front" else -1
        return -at_start if changes % 2 else at_start

    def _so_far(self, kind: str) -> list[Event]:
        return [event for event in self.recording.events_by_kind.get(kind, ()) if event.t <= self.time]
