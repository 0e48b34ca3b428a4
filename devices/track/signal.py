from collections.abc import Callable
from typing import Literal

from lineside.devices.base.part import Command
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.physics.mechanisms.lever import Lever
from lineside.world.core.units import Time
from lineside.world.results.appearance import Movement, Shape, Status, shrunk
from lineside.world.schema.settings import setting
from lineside.world.track.stop_marks import StopMark

_POST = 4
"""Where the post's shapes begin among a colour light's."""


class SignalSettings(SolenoidSettings):
    """The settings of the `signal` part."""

    aspect: Literal["wired", "danger", "clear"] = setting("wired", "Set by its coil, or held by hand")
    style: Literal["lights", "semaphore"] = setting("lights", "How it is drawn")
    arm_time: Time = setting("1 s", "For its arm, and any knife linked to it, to move", "assumed", ge=0)


class Signal(Solenoid[SignalSettings]):
    """A two-aspect signal for trains going the way that it faces: clear while its coil is fed."""

    kind = "signal"
    stands_aside = True
    event_driven = True
    settings_model = SignalSettings
    mounted = "track"
    events = ("danger", "clear")
    state_events = (("danger", "clear"),)
    commands = {"danger": Command("Holds it at danger"), "clear": Command("Holds it clear")}

    def build(self) -> None:
        super().build()
        self._stuck = False
        travel = self.settings.arm_time
        self._arm = Lever(self.site.clock, self.site.traces.new(self.node("arm")), pull_time=travel, return_time=travel)
        self.rods: list[Callable[[bool], object]] = []
        """What its arm works, told whether it is going to clear."""
        self._danger = self.site.traces.new(self.node("danger"))
        self.site.stop_marks.add(StopMark(self.place, lambda: not self.armature.up))
        if self.settings.aspect != "wired":
            self.obey(self.settings.aspect, 0.0)

    def at_start(self) -> None:
        self._show(self.armature.up)

    def moved(self, up: bool) -> None:
        self._show(up)
        self._arm.pull(up, at_once=not self.site.circuit.running)
        for rod in self.rods:
            rod(up)

    def _show(self, up: bool) -> None:
        self._danger.jump_to(self.site.clock.now, not up)
        self.report("clear" if up else "danger")

    def obey(self, command: str, value: float) -> None:
        if not self._stuck:
            self.armature.jam(command == "clear")

    def fail(self, mode: str) -> None:
        self._stuck |= mode.startswith("stuck")
        super().fail(mode)

    def status(self) -> Status:
        return Status(self.node("up"), off="red", on="green", colour="#3ddc84")

    def shapes(self) -> list[Shape]:
        shapes = colour_light(self.node("up"), self.node("danger"))
        if self.settings.style == "semaphore":
            swing = Movement(self.node("arm"), turn=(0, 0, -0.85), pivot=(0, 0, 4.2))
            shapes[_POST:] = [
                Shape("box", size=(0.17, 0.17, 4.7), at=(0.1, 0, 2.15), colour="#f0eee6"),
                Shape("box", size=(0.04, 1.5, 0.28), at=(-0.02, 0.55, 4.2), colour="#d42a1e", movement=swing),
                Shape("box", size=(0.06, 0.18, 0.29), at=(-0.02, 0.98, 4.2), colour="#f5f5f0", movement=swing),
            ]
        return shrunk(self.away_from_track(shapes), self.site.network.scale)


def colour_light(green: str, red: str) -> list[Shape]:
    """Returns a colour light's shapes: base and lamps, then post and plates. The named traces light the lamps."""
    dark = "#17181b"
    return [
        Shape("box", size=(0.5, 0.5, 0.7), at=(0.1, 0, -0.5), colour="#9d9a92"),
        Shape("box", size=(0.3, 0.42, 0.95), at=(0.1, 0, 2.95), colour=dark),
        Shape("ball", size=(0.2, 0.3, 0.3), at=(-0.07, 0, 3.18), colour="#10261a", glow=green, glow_colour="#35f08a"),
        Shape("ball", size=(0.2, 0.3, 0.3), at=(-0.07, 0, 2.72), colour="#2c1211", glow=red, glow_colour="#ff3524"),
        Shape("rod-z", size=(0.13, 0.13, 2.8), at=(0.1, 0, 1.2), colour="#c9ccd1"),
        Shape("box", size=(0.03, 0.7, 1.25), at=(-0.04, 0, 2.95), colour=dark),
        *(Shape("box", size=(0.25, 0.36, 0.03), at=(-0.17, 0, height + 0.18), colour=dark) for height in (2.72, 3.18)),
    ]
