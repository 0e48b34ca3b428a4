"""The base of every part that a coil pulls in: relays, valves, counters, signals."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, TypeVar

from lineside.devices.base.winding import WindingSettings, WoundPart
from lineside.signalling.circuits.contacts import Armature
from lineside.signalling.circuits.elements import Threshold
from lineside.world.core.units import Current, Time, format_quantity
from lineside.world.results.appearance import Appearance, Status
from lineside.world.results.events import Measure, Reading
from lineside.world.schema.settings import Settings, setting

_TRANSIT_FRACTION = 0.2
"""Of the operate time: both sides of a changeover are open for this long."""
_LEAKAGE_FRACTION = 0.1
"""Of the pick-up current. Less is leakage, not an attempt to pull."""


class SolenoidSettings(WindingSettings):
    """The settings of a winding and the armature that it pulls."""

    pick_up: Current = setting("61 mA", "Pulls the armature in; 70 % of a 24 V coil's", "published", gt=0)
    drop_out: Current = setting("13 mA", "Lets it go; 15 % of a 24 V coil's", "published", gt=0)
    operate_time: Time = setting("8 ms", "The armature's travel, once past pick-up", "assumed", ge=1e-5)
    release_time: Time = setting("4 ms", "The armature's return, once past drop-out", "assumed", ge=1e-5)

    def check(self) -> None:
        if self.drop_out >= self.pick_up:
            raise self.refuse_clash("pick_up", "drop_out", "drop_out is not below pick_up", "Lower drop_out.")


S = TypeVar("S", bound=SolenoidSettings)


class Solenoid(WoundPart[S]):
    """A winding that pulls in an armature. A subclass says in `moved` what the armature works."""

    settings_model: ClassVar[type[Settings]] = SolenoidSettings
    faults: ClassVar[Mapping[str, str]] = {
        "open": "The winding is cut",
        "short": "The winding is bridged",
        "stuck-open": "The armature never pulls in",
        "stuck-closed": "The armature stays pulled in",
    }
    measures: ClassVar[Mapping[str, Measure]] = {
        **WoundPart.measures,
        "peak_current": Measure("A", "The most that the winding carried; on AC, as a root mean square"),
    }

    def build(self) -> None:
        super().build()
        settings = self.settings
        self._operate_time, release_time = self.travel_times()
        self.armature = Armature(
            self.site.circuit,
            operate_time=self._operate_time,
            release_time=release_time,
            front=self._front_closed,
            back=self.back_closed,
            transit_time=_TRANSIT_FRACTION * settings.operate_time,
        )
        self._threshold = Threshold(on=settings.pick_up, off=settings.drop_out, changed=self.armature.pull)
        self.branch.thresholds.append(self._threshold)
        self._ever_pulled_in = False
        self._trace = self.site.traces.new(f"{self.name}.up")
        self._trace.jump_to(0.0, False)

    def travel_times(self) -> tuple[float, float]:
        """Returns the seconds that the armature takes to operate, and to release."""
        return self.settings.operate_time, self.settings.release_time

    def moved(self, up: bool) -> None:
        """Called as the armature reaches its pulled-in position (`up`), or leaves it."""
        raise NotImplementedError

    def back_closed(self, closed: bool) -> None:
        """Called as the armature reaches its rest (`closed`), or leaves it."""

    def _front_closed(self, up: bool) -> None:
        self._ever_pulled_in |= up
        self._trace.jump_to(self.site.clock.now, up)
        self.moved(up)

    def fail(self, mode: str) -> None:
        if mode in ("stuck-open", "stuck-closed"):
            self.armature.jam(mode == "stuck-closed")
        else:
            super().fail(mode)

    def _peak_current(self) -> float:
        self.site.circuit.island(self.branch).account()
        return self._threshold.peak

    def readings(self) -> dict[str, Reading]:
        return super().readings() | self.reading("peak_current", self._peak_current(), needs=self.settings.pick_up)

    def remarks(self) -> list[str]:
        peak, needed = self._peak_current(), self.settings.pick_up
        if self._ever_pulled_in:
            return []
        if self.armature.longest_pull:
            pull = format_quantity(self.armature.longest_pull, "s", 3)
            travel = format_quantity(self._operate_time, "s", 3)
            return [f"was pulled for only {pull}, and takes {travel} to operate"]
        if _LEAKAGE_FRACTION * needed < peak < needed:
            return [f"got only {format_quantity(peak, 'A', 3)}, and picks up at {format_quantity(needed, 'A', 3)}"]
        return []

    def status(self) -> Status:
        return Status(self.node("up"), off="down", on="up")

    def appearance(self) -> Appearance:
        return replace(super().appearance(), levels={self.node("current"): self.settings.pick_up})
