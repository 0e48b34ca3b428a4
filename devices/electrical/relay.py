from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.devices.base.solenoid import Solenoid, SolenoidSettings
from lineside.world.results.appearance import Symbol, changeover
from lineside.world.schema.settings import Settings, setting


class RelaySettings(BounceSettings, RatingSettings, SolenoidSettings):
    """The settings of the `relay` part."""

    poles: int = setting(2, "Changeover contacts: com1, no1, nc1, com2 and so on", ge=1, le=24)
    held: bool = setting(False, "Starts picked up, which matters only if it feeds its own coil")


S = TypeVar("S", bound=RelaySettings)


class Relay(Solenoid[S], RatedPart[S]):
    """A coil (a, b) and changeover contacts that break before they make. One contact can stick by itself:
    the fault modes are no1-stuck-open, nc2-stuck-closed and so on."""

    kind = "relay"
    event_driven = True
    settings_model: ClassVar[type[Settings]] = RelaySettings
    terminals = ("a", "b", "com1", "no1", "nc1", "…")
    events = ("picked-up", "dropped", *RATING_EVENTS)
    state_events = (("dropped", "picked-up"),)

    @classmethod
    def terminal_names(cls, settings: Any) -> tuple[str, ...]:
        return "a", "b", *(f"{side}{n + 1}" for n in range(settings.poles) for side in ("com", "no", "nc"))

    def build(self) -> None:
        super().build()
        self._contacts = {
            f"{side}{pole}": self.contact(
                f"{side}{pole}", f"com{pole}", f"{side}{pole}", closed=side == "nc", **self.settings.bounce()
            )
            for pole in range(1, self.settings.poles + 1)
            for side in ("no", "nc")
        }
        if self.settings.held:
            self.hold()

    def hold(self) -> None:
        """Puts it in the state that `held` asks for, before the circuits settle."""
        self.branch.thresholds[0].above = True
        self.armature.pull(True)

    def moved(self, up: bool) -> None:
        self.report("picked-up" if up else "dropped")
        self.set_side("no", up)

    def back_closed(self, closed: bool) -> None:
        self.set_side("nc", closed)

    def set_side(self, side: str, closed: bool) -> None:
        """Closes or opens one side, `no` or `nc`, of every pole."""
        for name, contact in self._contacts.items():
            if name.startswith(side):
                contact.set(closed)

    def fault_modes(self) -> Mapping[str, str]:
        modes = dict(self.faults)
        for name in self._contacts:
            for state in ("open", "closed"):
                modes[f"{name}-stuck-{state}"] = f"Contact {name} alone stays {state}"
        return modes

    def fail(self, mode: str) -> None:
        contact, _, state = mode.partition("-stuck-")
        if state:
            self._contacts[contact].stick(state == "closed")
        else:
            super().fail(mode)

    def symbols(self) -> list[Symbol]:
        return super().symbols() + [changeover(self.name, pole) for pole in range(1, self.settings.poles + 1)]
