"""Gathers everything that could stand in a beam's way."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lineside.devices.base.part import Part
from lineside.devices.base.site import Fitting, Site
from lineside.physics.solids.frames import CarBody, Fixed
from lineside.physics.solids.solid import Geometry, Solid
from lineside.physics.solids.track import plain_track, rail_shapes
from lineside.world.core.pose import Pose

_RAIL_REACH = 3.0
"""Metres at full size, each way."""


def surroundings(site: Site, fitting: Fitting, parts: Iterable[Part[Any]]) -> list[Solid]:
    """Returns the solids of these parts, of every car, and of the rails, for a beam mounted here."""
    solids = [solid for part in parts for solid in part.solids]
    solids += [solid for train in site.trains.values() for car in train.cars for solid in site.car_solids(car)]
    return [*solids, _rails(site, fitting)]


def _rails(site: Site, fitting: Fitting) -> Solid:
    """The rails at the device's own spot or, for one on a car, straight rails as they lie under that at the start."""
    scale = site.network.scale
    reach = _RAIL_REACH / scale
    car = fitting.mount.car
    if car is None:
        assert fitting.place
        geometry = Geometry(rail_shapes(fitting.place, (-reach, reach), scale))
        return Solid("a rail", "rail", geometry, Fixed(fitting.place.station().pose()))
    track = car.wheelsets[0].place.track
    rails, _ = plain_track(track.gauge, track.rail, 0.0, reach, scale)
    pose = Pose(np.array([fitting.mount.pose.position[0], 0.0, car.vehicle.lowering - car.vehicle.centre_of_mass]))
    return Solid(rails.name, rails.role, rails.geometry, CarBody(car), pose)
