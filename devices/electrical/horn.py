from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.world.results.appearance import Shape, Status, shrunk
from lineside.world.schema.settings import setting


class HornSettings(SolenoidSettings):
    """The settings of the `horn` part."""

    warns_driver: bool = setting(False, "Its train reports `alarm`, and a driver who obeys brakes while it sounds")


class Horn(Solenoid[HornSettings]):
    """A horn, bell or fog signal, which sounds while its coil is fed."""

    kind = "horn"
    stands_aside = True
    event_driven = True
    settings_model = HornSettings
    events = ("sounding", "silent")
    state_events = (("silent", "sounding"),)

    def moved(self, up: bool) -> None:
        self.report("sounding" if up else "silent")
        if self.settings.warns_driver and self.fitting and self.fitting.train:
            self.train.warn(self.name, up)

    def status(self) -> Status:
        return Status(self.node("up"), off="silent", on="SOUNDING", in_cab=True)

    def shapes(self) -> list[Shape]:
        shapes = [
            Shape("rod-z", size=(0.1, 0.1, 2.4), at=(0, 0, 0.6), colour="#c9ccd1"),
            Shape(
                "rod-x",
                size=(0.5, 0.4, 0.4),
                at=(-0.1, 0, 1.9),
                colour="#8a6a2e",
                glow=self.node("up"),
                glow_colour="#ffd24a",
            ),
        ]
        return [] if self.mount.on_train else shrunk(shapes, self.site.network.scale)
