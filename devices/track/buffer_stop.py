from dataclasses import replace

from lineside.devices.base.part import Part
from lineside.physics.engine import Box
from lineside.world.results.appearance import Shape, shrunk
from lineside.world.schema.settings import Settings
from lineside.world.track.stop_marks import StopMark


class BufferStop(Part[Settings]):
    """A solid stop for trains going the way that it faces. Drivers who obey signals stand short of it."""

    kind = "buffer-stop"
    event_driven = True
    mounted = "track"

    def build(self) -> None:
        site = self.site
        gauge = self.place.track.gauge
        # Deep and tall, so that a fast train is neither let through nor lifted over.
        depth = 4 * gauge
        block = Box((depth, depth / 2, depth), (depth / 2, 0.0, depth / 4))
        site.instruments.add_barrier(self.name, self.place, block, radius=1.5 * depth)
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
