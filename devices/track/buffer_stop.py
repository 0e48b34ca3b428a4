from dataclasses import replace

from lineside.devices.base.part import Part
from lineside.physics.engine import Box, Layer
from lineside.physics.sensing.collisions import Obstacle
from lineside.physics.vehicle.driver import StopMark
from lineside.world.core.pose import heading_quaternion
from lineside.world.results.appearance import Shape, shrunk
from lineside.world.schema.settings import Settings


class BufferStop(Part[Settings]):
    """A solid stop for trains going the way that it faces. Drivers who obey signals stand short of it."""

    kind = "buffer-stop"
    event_driven = True
    mounted = "track"

    def build(self) -> None:
        site = self.site
        gauge = self.place.track.gauge
        x, y, z, heading, _ = self.place.station()
        # Deep and tall, so that a fast train is neither let through nor lifted over.
        depth = 4 * gauge
        block = Box((depth, depth / 2, depth), (depth / 2, 0.0, depth / 4))
        body = site.engine.add_fixed((block,), Layer.OBSTACLE, Layer.BODY)
        body.move((x, y, z), heading_quaternion(heading, 0.0))
        site.obstacles.append(Obstacle(self.name, body=lambda: body, centre=(x, y, z), radius=1.5 * depth))
        site.stop_marks.add(StopMark(self.place, lambda: True))

    def shapes(self) -> list[Shape]:
        shapes = [
            Shape("box", size=(1.6, 2.3, 1.5), at=(1.25, 0, 0.45), colour="#8f8c85"),
            Shape("box", size=(0.25, 2.6, 0.4), at=(0.35, 0, 1.1), colour="#c8281e"),
            *(
                Shape("rod-x", size=(0.25, 0.36, 0.36), at=(0.125, side * 0.87, 1.1), colour="#2a2b2e")
                for side in (1, -1)
            ),
        ]
        # Running into it is a collision, which is reported as such.
        shapes = [replace(shape, touches=("body", "bogie", "axle", "wheel")) for shape in shapes]
        return shrunk(shapes, self.site.network.scale)
