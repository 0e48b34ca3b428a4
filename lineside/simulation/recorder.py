"""Notes the cars' poses and the trains' speeds as a case runs."""

from collections.abc import Sequence

from lineside.physics.vehicle.train import Train
from lineside.world.results.motion import Motion
from lineside.world.results.traces import Traces

_FRAME_INTERVAL = 0.02 - 1e-9


def _rounded(force: float) -> float:
    return float(f"{force:.3g}")


class Recorder:
    def __init__(self, trains: Sequence[Train], traces: Traces) -> None:
        self._cars = [car for train in trains for car in train.cars]
        self.motion = Motion([car.name for car in self._cars])
        self._traces = [
            (
                t,
                traces.new(f"{t.name}.speed", "m/s"),
                traces.new(f"{t.name}.traction", "N"),
                traces.new(f"{t.name}.brake", "N"),
            )
            for t in trains
        ]
        self._recording = traces.recording

    def frame(self, time: float, wanted: bool) -> None:
        """Keeps every step that is wanted, such as those near a sensor, and 50 frames a second otherwise."""
        if not self._recording or (
            self.motion.times and time - self.motion.times[-1] < (1e-9 if wanted else _FRAME_INTERVAL)
        ):
            return
        values: list[float] = []
        for car in self._cars:
            (front, front_turn, _), (rear, rear_turn, _) = car.bogie_states
            values += (*car.position, *car.orientation, *front, *front_turn, *rear, *rear_turn, car.wheel_angle)
        self.motion.add(time, values)
        for train, speed, traction, brake in self._traces:
            speed.line_to(time, round(abs(train.speed_at(time)), 4))
            traction.line_to(
                time, _rounded(abs(train.controls.traction.at(time) + sum(car.motor_pull for car in train.cars)))
            )
            brake.line_to(time, _rounded(train.controls.brake.at(time)))
