from typing import Literal

from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.world.core.units import Time
from lineside.world.results.appearance import Status
from lineside.world.schema.settings import setting


class BrakeValveSettings(SolenoidSettings):
    """The settings of the `brake-valve` part."""

    release_time: Time = setting("30 ms", "The armature's return, once past drop-out", "assumed", ge=1e-5)
    vents_when: Literal["dead", "fed"] = setting("dead", "dead is the fail-safe way")


class BrakeValve(Solenoid[BrakeValveSettings]):
    """Empties the brake pipe, which applies the emergency brake and stops the motors. The train reports
    `tripped`. The brake is released when every valve on the train is shut again."""

    kind = "brake-valve"
    event_driven = True
    settings_model = BrakeValveSettings
    mounted = "train"
    events = ("vented", "shut")
    state_events = (("shut", "vented"),)

    def initial_states(self) -> list[str]:
        venting = self.armature.up == (self.settings.vents_when == "fed")
        return ["vented" if venting else "shut"]

    def at_start(self) -> None:
        if self.armature.up == (self.settings.vents_when == "fed"):
            self.moved(self.armature.up)

    def moved(self, up: bool) -> None:
        if self.site.circuit.running:
            venting = up == (self.settings.vents_when == "fed")
            self.report("vented" if venting else "shut")
            self.train.vent(self.name, venting)

    def status(self) -> Status:
        if self.settings.vents_when == "dead":
            return Status(self.node("up"), off="venting", on="shut")
        return Status(self.node("up"), off="shut", on="venting")
