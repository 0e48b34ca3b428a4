import math
from itertools import pairwise
from typing import Literal

import numpy as np

from lineside.devices.base.part import WiredPart
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.pose import vector
from lineside.world.core.units import Length, Resistance
from lineside.world.results.appearance import Shape, Status, strut
from lineside.world.schema.settings import Settings, setting
from lineside.world.track.survey import place_on

_WIRE_HEIGHT = 5.6


class FedRailSettings(Settings):
    conductor: Literal["left", "right", "overhead"] = setting("right", "Which rail, or the wire above")
    length: Length | None = setting(None, "From its position on; if left out, all the track that no other takes", gt=0)
    resistance: Resistance = setting("0.05 ohm", "From its feed to any wheel", "assumed", gt=0)


class FedRail(WiredPart[FedRailSettings]):
    """A running rail or overhead wire that carries current, whole or as an isolated length. It is fed at a;
    b is the metal itself, which a `wheel-pickup` touches."""

    kind = "fed-rail"
    settings_model = FedRailSettings
    mounted = "track"
    events = ("occupied", "vacated")

    def build(self) -> None:
        settings, (track, at, direction) = self.settings, self.place
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), settings.resistance)))
        self.side = {"left": 1, "right": -1, "overhead": 0}[settings.conductor] * direction
        """As the track is measured: 1 is the left rail, and 0 the wire."""
        self._low = min(at, at + direction * (settings.length or 0.0))
        if settings.length:
            reach = settings.length if track.closed else at + direction * settings.length
            place_on(track, reach, direction, settings.where("length"))
        self.edges = [(self._low + run) % track.length for run in (0, settings.length)] if settings.length else []
        self._touching: set[object] = set()
        self._trace = self.site.traces.new(self.node("occupied"))
        self._trace.jump_to(0.0, False)

    def holds(self, at: float) -> bool:
        return self.settings.length is None or (at - self._low) % self.place.track.length <= self.settings.length

    def touch(self, pickup: object, on: bool) -> None:
        previous = bool(self._touching)
        self._touching = self._touching | {pickup} if on else self._touching - {pickup}
        if self.settings.length and previous != bool(self._touching):
            self._trace.jump_to(self.site.clock.now, not previous)
            self.report("vacated" if previous else "occupied")

    def status(self) -> Status:
        return Status(self.node("occupied"), "empty", "occupied")

    def shapes(self) -> list[Shape]:
        """An isolated length is painted red, and glows yellow while it feeds a motor."""
        track, unit, own, length = self.place.track, 1 / self.site.network.scale, self.mount.pose, self.settings.length
        if self.side and not length:
            return []
        run = length or track.length
        marks = (self._low + np.linspace(0, run, min(math.ceil(run / (3 * unit)), 200) + 1)) % (track.length + 1e-9)
        beside = 0.0, self.side * (track.gauge / 2 + 0.06 * unit), -0.07 * unit if self.side else _WIRE_HEIGHT * unit
        frames = [track.alignment.station(at).pose() for at in marks.tolist()]
        points = [vector((f.position + f.rotation @ beside - own.position) @ own.rotation) for f in frames]
        if length:
            return [strut(a, b, 0.2 * unit, "#ff3524", glow=self.node("current")) for a, b in pairwise(points)]
        return [strut(a, b, 0.06 * unit, "#4d5158") for a, b in pairwise(points)]
