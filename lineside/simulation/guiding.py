"""Decides whether a study may guide a case's trains along their track, without Bullet."""

from collections.abc import Iterator, Sequence

from lineside.physics.sensing.axles import AxleSensor
from lineside.physics.sensing.clearance_watch import ClearanceWatch
from lineside.physics.sensing.collisions import CollisionWatch
from lineside.physics.sensing.occupancy import OccupancyDetector
from lineside.physics.sensing.passing import PassingDetector
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import TreadWatch
from lineside.physics.vehicle.car import Car
from lineside.simulation.site import Site

_NEED_ONLY_WHEELS = (TreadWatch, AxleSensor, OccupancyDetector, PassingDetector)
_GIVE_UP_WHEN_CLOSE = (CollisionWatch, ClearanceWatch)


def guide_trains(site: Site) -> None:
    """Guides all or none, from the start. Some must have a motor, and nothing may sense their springs or side play."""
    trains = site.trains.values()
    if not any(car.motors for train in trains for car in train.cars):
        return
    sensors = site.sensors.all
    if not all(isinstance(sensor, _NEED_ONLY_WHEELS + _GIVE_UP_WHEN_CLOSE) for sensor in sensors):
        return
    runs = {train: run for train in trains if (run := train.possible_guided_run())}
    if len(runs) < len(trains):
        return
    for train, run in runs.items():
        train.guide(run)
        run.company = list(runs.values())
        # A track circuit may follow each axle all along its rails.
        if not any(isinstance(sensor, AxleSensor) for sensor in sensors):
            run.stride_between(_marks(train.cars[0], sensors))


def _marks(car: Car, sensors: Sequence[Sensor]) -> Iterator[float]:
    """The places along a car's track at which one of its wheels may set off something that changes the run."""
    track = car.wheelsets[0].place.track
    for sensor in sensors:
        if isinstance(sensor, TreadWatch):
            yield from sensor.edges(track)
        elif isinstance(sensor, PassingDetector) and sensor.place.track is track:
            for at in (sensor.place.at - car.overhang, sensor.place.at + car.overhang):
                yield at % track.length
