from lineside.devices.part import Part
from lineside.physics.collisions import Obstacle
from lineside.physics.driver import StopMark
from lineside.physics.engine import Box, Layer
from lineside.world.pose import heading_quaternion
from lineside.world.settings import Settings


class BufferStop(Part[Settings]):
    """A solid stop for trains going the way that it faces. Drivers who obey signals stand short of it."""

    kind = "buffer-stop"
    mounted = "track"

    def build(self) -> None:
        site, gauge = self.site, self.place.track.gauge
        x, y, z, heading, _ = self.place.station()
        # Deep and tall, so that a fast train is neither let through nor lifted over.
        depth = 4 * gauge
        block = Box((depth, depth / 2, depth), (depth / 2, 0.0, depth / 4))
        body = site.engine.add_fixed((block,), Layer.OBSTACLE, Layer.BODY)
        body.move((x, y, z), heading_quaternion(heading, 0.0))
        site.obstacles.append(Obstacle(self.name, body, (x, y, z), 1.5 * depth))
        site.stop_marks.add(StopMark(self.place, lambda: True))
