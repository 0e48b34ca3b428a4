from collections.abc import Mapping
from typing import ClassVar, TypeVar

from lineside.devices.bounce import BounceSettings
from lineside.devices.part import Command, WiredPart
from lineside.world.looks import Status, Symbol
from lineside.world.settings import setting


class HandContactSettings(BounceSettings):
    sealed: bool = setting(False, "Reports `unsealed` when it is first worked")


class SwitchSettings(HandContactSettings):
    closed: bool = setting(False, "Whether com starts joined to no")


S = TypeVar("S", bound=HandContactSettings)


class HandContact(WiredPart[S]):
    """A changeover that a person works."""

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
        self._back = self.contact("nc", "com", "nc", True, **self.settings.bounce())
        self.wire(self.front.branch)

    def status(self) -> Status:
        return Status(self.node("no.closed"), "open", "closed")

    def symbols(self) -> list[Symbol]:
        states = [self.node("no.closed"), self.node("nc.closed")]
        return [Symbol(self.name, self.glyph, [self.node(end) for end in self.terminals], states)]

    def throw(self, closed: bool) -> None:
        if self._sealed and self.site.circuit.running:
            self._sealed = False
            self.report("unsealed")
        self._back.set(not closed)
        self.front.set(closed)

    def _changed(self, closed: bool) -> None:
        self.report(self.events[0 if closed else 1])

    def fail(self, mode: str) -> None:
        if mode.startswith("stuck"):
            self._back.stick(mode == "stuck-open")
            self.front.stick(mode == "stuck-closed")
            return
        super().fail(mode)
        if mode == "open":
            self.site.circuit.cut(self._back.branch)


class Switch(HandContact[SwitchSettings]):
    """A changeover switch or key that stays where it is put."""

    kind = "switch"
    glyph = "contact"
    settings_model = SwitchSettings
    events = ("closed", "opened", "unsealed")
    commands = {
        "toggle": Command("Throws it the other way"),
        "close": Command("Joins com to no"),
        "open": Command("Joins com to nc"),
    }

    def build(self) -> None:
        super().build()
        self.throw(self.settings.closed)

    def obey(self, command: str, value: float) -> None:
        self.throw(not self.front.closed if command == "toggle" else command == "close")
