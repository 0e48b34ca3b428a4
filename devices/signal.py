from typing import Literal

from lineside.devices.part import Command
from lineside.devices.solenoid import Solenoid, SolenoidSettings
from lineside.physics.driver import StopMark
from lineside.world.settings import setting


class SignalSettings(SolenoidSettings):
    aspect: Literal["wired", "danger", "clear"] = setting("wired", "Set by its coil, or held by hand")


class Signal(Solenoid[SignalSettings]):
    """A two-aspect signal for trains going the way that it faces: clear while its coil is fed."""

    kind = "signal"
    settings_model = SignalSettings
    mounted = "track"
    events = ("danger", "clear")
    commands = {"danger": Command("Holds it at danger"), "clear": Command("Holds it clear")}

    def build(self) -> None:
        super().build()
        self.site.stop_marks.add(StopMark(self.place, lambda: not self.armature.up))
        if self.settings.aspect != "wired":
            self.obey(self.settings.aspect, 0.0)

    def start(self) -> None:
        self.moved(self.armature.up)

    def moved(self, up: bool) -> None:
        self.report("clear" if up else "danger")

    def obey(self, command: str, value: float) -> None:
        self.armature.jam(command == "clear")
