from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from lineside.devices.base.bounce import BounceSettings
from lineside.devices.base.part import Command, WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.world.results.appearance import Status, Symbol, changeover
from lineside.world.schema.settings import setting


class HandContactSettings(BounceSettings, RatingSettings):
    """The settings that buttons and switches share."""

    sealed: bool = setting(False, "Reports `unsealed` when it is first worked")


class SwitchSettings(HandContactSettings):
    """The settings of the `switch` part."""

    closed: bool = setting(False, "Whether com starts joined to no")
    poles: int = setting(1, "Further changeovers are com2, no2, nc2 and so on", ge=1, le=48)


S = TypeVar("S", bound=HandContactSettings)


class HandContact(WiredPart[S], RatedPart[S]):
    """A changeover that a person works. A subclass's first two `events` are its closing and its opening."""

    terminals = ("com", "no", "nc")
    faults: ClassVar[Mapping[str, str]] = {
        "open": "Neither side conducts",
        "short": "com and no are bridged",
        "stuck-open": "It stays with com joined to nc",
        "stuck-closed": "It stays with com joined to no",
    }

    def build(self) -> None:
        self._sealed = self.settings.sealed
        self.front = self.contact("no", "com", "no", changed=self._changed, **self.settings.bounce())
        self._back = self.contact("nc", "com", "nc", closed=True, **self.settings.bounce())
        self.poles = [(self.front, self._back)]
        self.wire(self.front.branch)

    def status(self) -> Status:
        return Status(self.node("no.closed"), off="open", on="closed")

    def symbols(self) -> list[Symbol]:
        states = [self.node("no.closed"), self.node("nc.closed")]
        return [Symbol(self.name, self.glyph, pins=[self.node(end) for end in self.terminals], states=states)]

    def throw(self, closed: bool) -> None:
        """Joins each com to its no if `closed`, and otherwise to its nc."""
        if self._sealed and self.site.circuit.running:
            self._sealed = False
            self.report("unsealed")
        for front, back in self.poles:
            back.set(not closed)
            front.set(closed)

    def _changed(self, closed: bool) -> None:
        closing, opening = self.events[:2]
        self.report(closing if closed else opening)

    def initial_states(self) -> list[str]:
        closing, opening = self.events[:2]
        return [closing if self.front.closed else opening]

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            for front, back in self.poles:
                back.stick(mode == "stuck-open")
                front.stick(mode == "stuck-closed")
            return
        super().fail(mode)
        if mode == "open":
            for front, back in self.poles:
                self.site.circuit.cut(front.branch)
                self.site.circuit.cut(back.branch)


class Switch(HandContact[SwitchSettings]):
    """A changeover switch or key that stays where it is put."""

    kind = "switch"
    event_driven = True
    glyph = "contact"
    settings_model = SwitchSettings
    events = ("closed", "opened", "unsealed", *RATING_EVENTS)
    state_events = (("opened", "closed"), ("unsealed",))
    commands = {
        "toggle": Command("Throws it the other way"),
        "close": Command("Joins com to no"),
        "open": Command("Joins com to nc"),
    }

    @classmethod
    def terminal_names(cls, settings: Any) -> tuple[str, ...]:
        return *cls.terminals, *(f"{end}{pole}" for pole in range(2, settings.poles + 1) for end in cls.terminals)

    def build(self) -> None:
        super().build()
        for pole in range(2, self.settings.poles + 1):
            front = self.contact(f"no{pole}", f"com{pole}", f"no{pole}")
            back = self.contact(f"nc{pole}", f"com{pole}", f"nc{pole}")
            self.poles.append((front, back))
        self.throw(self.settings.closed)

    def symbols(self) -> list[Symbol]:
        return super().symbols() + [changeover(self.name, pole) for pole in range(2, self.settings.poles + 1)]

    def obey(self, command: str, value: float) -> None:
        if command == "toggle":
            self.throw(not self.front.closed)
        else:
            self.throw(command == "close")
