import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from lineside.assets.along_track import along_track, rectangle
from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.track.wheelset_loads import WheelsetLoads
from lineside.physics.sensing.conductors import Conductor, Span, spans_from, without
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.pose import vector
from lineside.world.core.units import Length, Resistance
from lineside.world.results.appearance import Shape, Status, cues, strut
from lineside.world.results.states import BEFORE_THE_RUN
from lineside.world.schema.settings import Settings, setting
from lineside.world.track.network import Place

_WIRE_HEIGHT, _WIRE_THICKNESS = 5.6, 0.06
"""Metres, at full size."""


class FedRailSettings(Settings):
    """The settings of the `fed-rail` part."""

    conductor: Literal["left", "right", "overhead"] = setting("right", "Which rail, or the wire above")
    length: Length | None = setting(None, "From its position on; if left out, all the track that no other takes", gt=0)
    resistance: Resistance = setting("0.05 ohm", "From its feed to any wheel", "assumed", gt=0)


class FedRail(WiredPart[FedRailSettings]):
    """A running rail or overhead wire that carries current, whole or as an isolated length. It is fed at a;
    b is the metal itself, which a `wheel-pickup` touches. A vehicle's `resistor_axles` join it to the fed rail
    opposite; other axles are taken to be insulated. A wire follows the track at its `offset` and `height`, or at
    5.6 m, to scale, if it is given no height."""

    kind = "fed-rail"
    event_driven = True
    settings_model = FedRailSettings
    mounted = "track"
    events = ("occupied", "vacated")
    state_events = (("vacated", "occupied"),)

    def build(self) -> None:
        settings = self.settings
        track, _, direction = self.place
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), settings.resistance)))
        self.side = {"left": 1, "right": -1, "overhead": 0}[settings.conductor] * direction
        """As the track is measured: 1 is the left rail, and 0 the wire."""
        spans = [Span(0.0, track.length)]
        if settings.length:
            spans = spans_from(self.place, settings.length, settings.where("length"))
        self.conductor = Conductor(track, spans, rail=self.side)
        if not self.side:
            assert self.fitting
            scale = self.site.network.scale
            self.conductor.offset = self.fitting.offset
            self.conductor.height = self.fitting.height or _WIRE_HEIGHT / scale
            # It is strung over the canted track as that was designed, from masts that do not weave with the rails.
            self.conductor.footing = self.fitting.footing._replace(rides=False)
            self.conductor.width = _WIRE_THICKNESS / scale
        self._touching: set[object] = set()
        self._trace = self.site.traces.new(self.node("occupied"))
        self._trace.jump_to(0.0, False)
        self._sensors: list[Sensor] = []

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        """The first running rail follows the resistor wheelsets for them all."""
        running = [rail for rail in actors.values() if isinstance(rail, FedRail) and rail.side]
        if running[:1] != [self] or not self.site.conduction.has_resistor_wheelsets:
            return
        rails = cut_to_fit(running)

        def loaded(conductors: set[Conductor]) -> None:
            for conductor, rail in rails.items():
                rail.touch(WheelsetLoads, conductor in conductors)

        nodes = {conductor: rail.node("b") for conductor, rail in rails.items()}
        self._sensors = WheelsetLoads(self.site, nodes, loaded).sensors

    def sensors(self) -> list[Sensor]:
        return self._sensors

    def touch(self, pickup: object, on: bool) -> None:
        """Notes that a pickup or another load has come onto it, or has left it."""
        was_occupied = bool(self._touching)
        if on:
            self._touching.add(pickup)
        else:
            self._touching.discard(pickup)
        occupied = bool(self._touching)
        if occupied == was_occupied:
            return
        self._trace.jump_to(self.site.clock.now, occupied)
        if self.settings.length:
            self.report("occupied" if occupied else "vacated")
        else:
            # A whole rail marks no event, but expectations must still see its state.
            time = self.site.clock.now if self.site.circuit.running else BEFORE_THE_RUN
            self.site.states.enter(self.name, "occupied" if occupied else "vacated", time)

    def status(self) -> Status:
        return Status(self.node("occupied"), off="empty", on="occupied")

    def shapes(self) -> list[Shape]:
        return [*self._wire(), *self._paint()]

    def _wire(self) -> list[Shape]:
        """A running rail belongs to the track. A wire's height is that of its underside."""
        if self.side:
            return []
        wire, start, length = self.conductor, self.place, self.settings.length
        if length is None:
            start, length = start._replace(at=0.0, direction=1), start.track.length
        outline = rectangle(wire.offset * start.direction, wire.height + wire.width / 2, wire.width, wire.width)
        # Like a real wire, it is strung in straight lengths, but these stay within the metal that conducts.
        scale = self.site.network.scale
        return along_track(
            start,
            self.mount.pose,
            (0.0, length),
            outline,
            "#4d5158",
            scale,
            sag=_WIRE_THICKNESS / 4,
            footing=wire.footing,
        )

    def _paint(self) -> list[Shape]:
        """An isolated length is painted red, and glows yellow while it feeds a motor."""
        track, at, direction = self.place
        length = self.settings.length
        if length is None:
            return []
        unit = 1 / self.site.network.scale
        beside = (0.0, self.conductor.offset, self.conductor.height)
        if self.side:
            beside = (0.0, self.side * (track.gauge / 2 + 0.06 * unit), -0.07 * unit)
        pieces = min(math.ceil(length / (3 * unit)), 200)
        marks = min(at, at + direction * length) + np.linspace(0, length, pieces + 1)
        frames = [self.conductor.footing.pose(Place(track, mark % (track.length + 1e-9), 1)) for mark in marks.tolist()]
        own = self.mount.pose
        points = [vector((f.position + f.rotation @ beside - own.position) @ own.rotation) for f in frames]
        glow = self.node("current")
        return cues([strut(a, b, thickness=0.2 * unit, colour="#ff3524", glow=glow) for a, b in pairwise(points)])


def cut_to_fit(rails: Sequence[FedRail]) -> dict[Conductor, FedRail]:
    """Returns the metal that each really has: isolated lengths are cut out of whole ones, and the first comes first."""
    fitted: dict[Conductor, FedRail] = {}
    for rail in sorted(rails, key=lambda rail: rail.settings.length is None):
        own = rail.conductor
        taken = [span for other in fitted if (other.track, other.rail) == (own.track, own.rail) for span in other.spans]
        fitted[replace(own, spans=without(own.spans, taken))] = rail
    return fitted
