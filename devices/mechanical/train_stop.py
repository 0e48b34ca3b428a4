"""The base of knives and trip arms, which stand in a train's way unless a signal or a coil has lowered them."""

from collections.abc import Mapping
from typing import ClassVar, TypeVar

from lineside.devices.base.part import Actor, StateEvents
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.devices.mechanical.swinging import STROKE, SwingingPart
from lineside.devices.track.signal import Signal
from lineside.physics.mechanisms.head import Blow
from lineside.world.core.units import GRAVITY, Force, Ratio, Stiffness, Time
from lineside.world.results.appearance import Status
from lineside.world.results.events import Measure
from lineside.world.schema.settings import Words, setting

_AT_ONCE = 2e-5
"""Seconds, for a stroke that is given no time."""
_RUN_UP = 0.01
"""The share of a stroke's time in which the usual drive gets it up to speed."""
_WEIGHTS_LIFTED = 3
"""The usual drive can lift this many times the moving weight as well."""


class TrainStopSettings(SolenoidSettings):
    """The settings of a train stop's drive, and of what it bears."""

    worked_by: Words | None = setting(None, "A signal whose arm moves it, in place of its own coil")
    fall_time: Time = setting("0.1 s", "Once its own coil has pulled in", "assumed", ge=0)
    rise_time: Time = setting("0.5 s", "Once its own coil has let go", "assumed", ge=0)
    drive_force: Force | None = setting(
        None, "The most that its rod or coil can push it with; if left out, enough to keep its times", ge=0
    )
    hardness: Stiffness = setting("10 MN/m", "Of a contact with it", "assumed", ge=1e2, le=1e10)
    breaking_force: Force = setting("20 kN", "A harder blow shears its rod and its stop", "assumed", gt=0)
    obstruction_at: Ratio = setting("85 %", "How far down its stroke `obstructed` holds it", "assumed", gt=0, lt=1)
    obstruction_force: Force = setting("10 kN", "The push that gets it past the obstruction", "assumed", ge=0)


S = TypeVar("S", bound=TrainStopSettings)


class TrainStop(SwingingPart[S], Solenoid[S]):
    """A body that is driven up and down its stroke with a limited force, and falls once its rod is gone."""

    events: ClassVar[tuple[str, ...]] = ("falling", "rising", "strike", "broken")
    state_events: ClassVar[StateEvents] = (("rising", "falling"), ("broken",))
    faults: ClassVar[Mapping[str, str]] = {
        **Solenoid.faults,
        "stuck-open": "It stays raised",
        "stuck-closed": "It stays lowered",
        "obstructed": "Ice or a stone in its joints holds it part way",
        "rod-broken": "Nothing drives it, and it falls under its own weight",
    }
    measures: ClassVar[Mapping[str, Measure]] = {**Solenoid.measures, **SwingingPart.measures}

    def build(self) -> None:
        super().build()
        self._times = self.settings.fall_time, self.settings.rise_time
        self._jammed = False
        self._has_rod = True
        self._lowered = False

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        super().after_build(actors)
        if name := self.settings.worked_by:
            signal = self.neighbour(name, Signal, actors)
            self._times = signal.settings.arm_time, signal.settings.arm_time
            signal.rods.append(self._set_lowered)
            self._set_lowered(signal.armature.up)
        else:
            self._settle()

    def moved(self, up: bool) -> None:
        if not self.settings.worked_by:
            self._set_lowered(up)

    def _set_lowered(self, lowered: bool) -> None:
        if self._jammed or not self._has_rod or self.head.broken:
            return
        changed = lowered != self._lowered
        self._lowered = lowered
        if not self.site.circuit.running:
            self._settle()
        elif changed:
            self.swing.aim(*self._stroke())
        self._announce("falling" if lowered else "rising")

    def broke(self, blow: Blow) -> None:
        super().broke(blow)
        self._announce("falling")

    def _announce(self, movement: str) -> None:
        if not self.site.states.holds(self.name, movement):
            self.report(movement)

    def _stroke(self) -> tuple[float, float, float]:
        """The angle that it is being driven to, at what rate, and with what torque at most."""
        fall_time, rise_time = self._times
        duration = max(fall_time if self._lowered else rise_time, _AT_ONCE)
        pendulum = self.swing.pendulum
        rate = STROKE / duration
        force = self.settings.drive_force
        if force is None:
            force = pendulum.mass_at_tip * rate * pendulum.length / (_RUN_UP * duration)
            force += _WEIGHTS_LIFTED * (pendulum.load + pendulum.arm_mass / 2) * GRAVITY
        return self.swing.stroke if self._lowered else 0.0, rate, force * pendulum.length

    def _settle(self) -> None:
        """Puts it where it has come to rest before the run."""
        swing = self.swing
        if self._has_rod:
            swing.place(*self._stroke())
        else:
            swing.place(swing.stroke, rate=0.0, torque=0.0)

    def fail(self, mode: str) -> None:
        settings, swing = self.settings, self.swing
        running = self.site.circuit.running
        if mode.startswith("stuck"):
            self._set_lowered(mode == "stuck-closed")
            self._jammed = True
        elif mode == "obstructed":
            angle = settings.obstruction_at * swing.stroke
            swing.obstruction = angle, settings.obstruction_force * swing.pendulum.length
            if running:
                swing.replan()
            else:
                self._settle()
        elif mode == "rod-broken":
            self._has_rod = False
            self._announce("falling")
            if running:
                swing.let_go()
            else:
                self._settle()
        else:
            super().fail(mode)

    def remarks(self) -> list[str]:
        obstruction = self.swing.obstruction
        if obstruction and self.swing.state(self.site.clock.now).angle == obstruction[0]:
            return [
                *super().remarks(),
                f"was held {self.settings.obstruction_at:.0%} of the way down by an obstruction",
            ]
        return super().remarks()

    def status(self) -> Status:
        return Status(self.node("lowered"), off="raised", on="lowered", colour="#3ddc84")
