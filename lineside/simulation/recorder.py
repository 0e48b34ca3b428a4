"""Notes the cars' poses and the trains' speeds as a case runs."""

from collections.abc import Sequence
from typing import NamedTuple

from lineside.physics.vehicle.train import Train
from lineside.world.results.motion import Motion
from lineside.world.results.traces import Trace, Traces

_FRAME_INTERVAL = 0.02 - 1e-9


def _rounded(force: float) -> float:
    return float(f"{force:.3g}")


class _TrainTraces(NamedTuple):
    speed: Trace
    traction: Trace
    brake: Trace


class Recorder:
    """Collects the cars' poses in `motion`, and each train's speed, traction and brake force in traces."""

    def __init__(self, trains: Sequence[Train], traces: Traces) -> None:
        self._cars = [car for train in trains for car in train.cars]
        self.motion = Motion([car.name for car in self._cars])
        self._traces = {
            train: _TrainTraces(
                speed=traces.new(f"{train.name}.speed", "m/s"),
                traction=traces.new(f"{train.name}.traction", "N"),
                brake=traces.new(f"{train.name}.brake", "N"),
            )
            for train in trains
        }
        self._recording = traces.recording

    def frame(self, time: float, wanted: bool) -> None:
        """Keeps every step that is wanted, such as those near a sensor, and 50 frames a second otherwise."""
        if not self._recording:
            return
        least_interval = 1e-9 if wanted else _FRAME_INTERVAL
        if self.motion.times and time - self.motion.times[-1] < least_interval:
            return
        values: list[float] = []
        for car in self._cars:
            (front, front_turn, _), (rear, rear_turn, _) = car.bogie_states
            values += (*car.position, *car.orientation, *front, *front_turn, *rear, *rear_turn, car.wheel_angle)
        self.motion.add(time, values)
        for train, traces in self._traces.items():
            traction = train.controls.traction.at(time) + sum(car.motor_pull for car in train.cars)
            traces.speed.line_to(time, round(abs(train.speed_at(time)), 4))
            traces.traction.line_to(time, _rounded(abs(traction)))
            traces.brake.line_to(time, _rounded(train.controls.brake.at(time)))
