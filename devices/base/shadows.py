"""Gathers everything that could stand in a beam's way."""

import numpy as np

from lineside.assets.mesh import Mesh, shape_mesh, skin
from lineside.assets.rails import rail_section
from lineside.assets.track_meshes import rail_outline
from lineside.assets.vehicle_meshes import body_shapes, wheelset_shapes
from lineside.devices.base.site import Fitting, Site
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.optics import Occluder, axle_occluders
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Shape

_RAIL_REACH = 30.0


def surroundings(site: Site, fitting: Fitting) -> list[Occluder]:
    """Returns the parts, cars, wheels and rails that could shade a beam mounted here."""
    if not site.vehicle_occluders:
        for train in site.trains.values():
            for car in train.cars:
                gauge = car.wheelsets[0].place.track.gauge
                site.vehicle_occluders.append(
                    Occluder.on(car.name, _triangles(body_shapes(car.vehicle)), Mount(Pose(), car))
                )
                site.vehicle_occluders += axle_occluders(car, _triangles(wheelset_shapes(car.vehicle, gauge)))
    return [*site.occluders, *site.vehicle_occluders, _rails(site, fitting)]


def _rails(site: Site, fitting: Fitting) -> Occluder:
    """Straight rails through the device's own spot or, for one on a car, as they lie under that at the start."""
    car = fitting.mount.car
    if car:
        track = car.wheelsets[0].place.track
        pose = Pose(np.array([0.0, 0.0, -car.vehicle.centre_of_mass + car.vehicle.lowering]))
    else:
        assert fitting.place
        track = fitting.place.track
        pose = fitting.place.station().pose()
    rail = rail_section(track.rail, site.network.scale)
    reach = _RAIL_REACH / site.network.scale
    outline = rail_outline(rail)
    meshes = []
    for side in (1, -1):
        across = outline[:, 0] + side * (track.gauge + rail.head) / 2
        ends = [np.column_stack((np.full(len(outline), x), across, outline[:, 1])) for x in (-reach, reach)]
        meshes.append(skin(ends, "#000000"))
    return Occluder.on("a rail", Mesh.join(meshes).triangles, Mount(pose, car))


def _triangles(shapes: list[Shape]) -> Array:
    return Mesh.join(shape_mesh(shape) for shape in shapes if shape.solid).triangles
