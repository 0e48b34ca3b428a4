from collections.abc import Mapping

from lineside.devices.base.part import Actor
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.devices.track.points import Points
from lineside.world.results.appearance import Status
from lineside.world.schema.settings import REQUIRED, Words, setting


class PointsLockSettings(SolenoidSettings):
    """The settings of the `points-lock` part."""

    locks: Words = setting(REQUIRED, "The points that it bolts")


class PointsLock(Solenoid[PointsLockSettings]):
    """A bolt that keeps points from being moved, unless its coil is fed and holds it back."""

    kind = "points-lock"
    event_driven = True
    settings_model = PointsLockSettings
    events = ("locked", "unlocked")
    state_events = (("locked", "unlocked"),)

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        self._points = self.neighbour(self.settings.locks, Points, actors)
        self._points.bolts.append(lambda: not self.armature.up)

    def moved(self, up: bool) -> None:
        self.report("unlocked" if up else "locked")
        if up:
            self._points.follow_drive()

    def status(self) -> Status:
        return Status(self.node("up"), off="locked", on="free")
