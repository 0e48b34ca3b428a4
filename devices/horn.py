from lineside.devices.solenoid import Solenoid, SolenoidSettings
from lineside.world.looks import Shape, Status, shrunk


class Horn(Solenoid[SolenoidSettings]):
    """A horn, bell or fog signal, which sounds while its coil is fed."""

    kind = "horn"
    events = ("sounding", "silent")

    def moved(self, up: bool) -> None:
        self.report("sounding" if up else "silent")

    def status(self) -> Status:
        return Status(self.node("up"), "silent", "SOUNDING", in_cab=True)

    def shapes(self) -> list[Shape]:
        shapes = [
            Shape("rod-z", (0.1, 0.1, 2.4), (0, 0, 0.6), "#c9ccd1"),
            Shape("rod-x", (0.5, 0.4, 0.4), (-0.1, 0, 1.9), "#8a6a2e", glow=self.node("up"), glow_colour="#ffd24a"),
        ]
        return [] if self.mount.car else shrunk(shapes, self.site.network.scale)
