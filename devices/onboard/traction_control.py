from lineside.devices.base.solenoid import Solenoid, SolenoidSettings


class TractionControl(Solenoid[SolenoidSettings]):
    """The feed to the driver's controller in the cab that it faces. While it is dead, that cab has no power."""

    kind = "traction-control"
    event_driven = True
    mounted = "train"
    events = ("live", "dead")
    state_events = (("dead", "live"),)

    def after_wiring(self) -> None:
        self.moved(self.armature.up)

    def moved(self, up: bool) -> None:
        assert self.fitting
        self.report("live" if up else "dead")
        self.train.feed(self.fitting.cab, self.name, up)
