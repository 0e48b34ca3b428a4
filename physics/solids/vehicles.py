"""A car's solids: its body, its bogies' frames, its axles and its wheels."""

from dataclasses import replace
from functools import lru_cache

from lineside.assets.vehicle_meshes import body_shapes, bogie_shapes, wheelset_shapes
from lineside.physics.sensing.supports import axle_seats
from lineside.physics.solids.frames import Carried
from lineside.physics.solids.solid import Geometry, Solid
from lineside.physics.vehicle.car import Car
from lineside.world.schema.members import members
from lineside.world.schema.vehicles import Vehicle

RUNNING_GEAR = "bogie", "axle", "wheel"
"""The roles of a car's solids, besides its body."""


class _Design:
    """A vehicle on a gauge, as a key: a study builds the same few again and again."""

    def __init__(self, vehicle: Vehicle, gauge: float) -> None:
        self.vehicle = vehicle
        self.gauge = gauge
        self._key = gauge, *(value for _, value in vehicle if isinstance(value, float | int | str))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Design) and self._key == other._key


@lru_cache(maxsize=32)
def _geometries(design: _Design) -> dict[str, Geometry]:
    vehicle, gauge = design.vehicle, design.gauge
    wheelset = wheelset_shapes(vehicle, gauge)
    by_role = {
        "body": body_shapes(vehicle),
        "front bogie": bogie_shapes(vehicle, gauge, 0),
        "rear bogie": bogie_shapes(vehicle, gauge, 1),
        "axle": [shape for shape in wheelset if shape.role == "axle"],
        "wheel": [shape for shape in wheelset if shape.role == "wheel"],
    }
    return {role: Geometry([shape for shape in shapes if shape.solid]) for role, shapes in by_role.items()}


def car_solids(car: Car) -> list[Solid]:
    """Those with the role `wheel` are in the order of `car.wheelsets`, and each has both wheels of its axle.

    Wheels are round, so their turning is left out.
    """
    geometries = _geometries(_Design(car.vehicle, car.wheelsets[0].place.track.gauge))
    solids = [Solid(car.name, "body", geometries["body"], Carried(car))]
    for bogie, name in zip(members("bogie", car.vehicle), ("front bogie", "rear bogie"), strict=True):
        solids.append(Solid(f"a bogie of {car.name}", "bogie", geometries[name], Carried(car, bogie)))
    for member, pose in axle_seats(car):
        frame = Carried(car, member)
        solids.append(Solid(f"an axle of {car.name}", "axle", geometries["axle"], frame, pose))
        solids.append(Solid(f"a wheel of {car.name}", "wheel", geometries["wheel"], frame, pose))
    return solids


def without_axleboxes(solid: Solid) -> Solid:
    """A bogie's frame alone. Its axleboxes are among its shapes, though they belong with the axles."""
    shapes = solid.geometry.shapes
    return replace(solid, geometry=Geometry([shape for shape in shapes if shape.role != "axlebox"]))
