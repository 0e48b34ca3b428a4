"""Notes the cars' poses and the trains' speeds as a case runs."""

from collections.abc import Iterable
from typing import NamedTuple

from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.supports import has_free_axles, support
from lineside.simulation.builder import fit
from lineside.simulation.site import Site
from lineside.world.results.motion import Motion
from lineside.world.results.traces import Trace
from lineside.world.schema.members import members
from lineside.world.schema.placement import Placement

_FRAME_INTERVAL = 0.02 - 1e-9


def _rounded(force: float) -> float:
    return float(f"{force:.3g}")


class _TrainTraces(NamedTuple):
    speed: Trace
    traction: Trace
    brake: Trace


class Recorder:
    """Collects the cars' poses in `motion`, and each train's speed, traction and brake force in traces."""

    def __init__(self, site: Site, placements: Iterable[Placement]) -> None:
        trains, traces = site.trains.values(), site.traces
        self._cars = [car for train in trains for car in train.cars]
        mounts = [fit(placement, site).mount for placement in placements if placement.fixing]
        with_boxes = {car_of(mount) for mount in mounts if mount.member.kind == "axlebox"}
        # Those of any other car follow from its bogies'.
        axles = {car: members("axlebox", car.vehicle) for car in self._cars if has_free_axles(car) or car in with_boxes}
        self._axles = [support(car, axle) for car, own in axles.items() for axle in own]
        self.motion = Motion([car.name for car in self._cars], axles={car.name: len(own) for car, own in axles.items()})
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
        self.motion.add(time, values, (value for axle in self._axles for value in (*axle.position, *axle.orientation)))
        for train, traces in self._traces.items():
            traction = train.controls.traction.at(time) + sum(car.motor_pull for car in train.cars)
            traces.speed.line_to(time, round(abs(train.speed_at(time)), 4))
            traces.traction.line_to(time, _rounded(abs(traction)))
            traces.brake.line_to(time, _rounded(train.controls.brake.at(time)))
