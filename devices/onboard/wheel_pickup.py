import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from lineside.devices.base.part import Actor
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.devices.track.fed_rail import FedRail, cut_to_fit
from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.faces import Face
from lineside.physics.sensing.sensors import Sensor
from lineside.physics.sensing.treads import Tread
from lineside.signalling.circuits.contacts import Contact
from lineside.world.core.pose import vector
from lineside.world.core.units import Length
from lineside.world.results.appearance import Shape, strut
from lineside.world.schema.settings import setting

_WIDTH, _TRAVEL = 1.95, 3.0
"""Of a pantograph, in metres at full size."""


class WheelPickupSettings(RatingSettings):
    """The settings of the `wheel-pickup` part."""

    collects_from: Literal["right", "overhead"] = setting("right", "What terminal a touches")
    width: Length | None = setting(None, "Of a pantograph's head; 1.95 m, to scale, if left out", "assumed", gt=0)
    travel: Length | None = setting(
        None, "How far up or down that head follows the wire; 3 m, to scale, if left out", "assumed", gt=0
    )


class WheelPickup(RatedPart[WheelPickupSettings]):
    """Wipers on all of a car's wheels: a takes the right-hand ones and b the left, so the car bridges any gap that it
    straddles. Collecting from overhead, a is a pantograph where this is mounted, and b takes both sides. The
    pantograph is never lower than the roof, so it needs no height."""

    kind = "wheel-pickup"
    event_driven = True
    settings_model = WheelPickupSettings
    mounted = "train"
    terminals = ("a", "b")
    events = RATING_EVENTS
    plausible_current = math.inf
    faults = {"open": "Dirt keeps it from collecting", "short": "Its two sides are bridged"}

    def build(self) -> None:
        self._bridge = self.contact("short", "a", "b")
        self._overhead = self.settings.collects_from == "overhead"
        self._entry_speed = 0.0
        self._overruns: list[str] = []
        self._by_wheels: set[tuple[str, FedRail]] = set()
        self._by_pantograph: set[tuple[str, FedRail]] = set()
        self._touched: set[tuple[str, FedRail]] = set()

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        fed = [rail for rail in actors.values() if isinstance(rail, FedRail)]
        self._rails = cut_to_fit(fed)
        self._contacts = {
            (end, rail): Contact(self.site.circuit, f"{self.name}:{end}:{rail.name}", self.node(end), rail.node("b"))
            for rail in fed
            for end in self.terminals
        }
        for (end, _), contact in self._contacts.items():
            self.rated(contact, end)
        conduction = self.site.conduction
        rails = [conductor for conductor in self._rails if conductor.rail]
        self._watches = [conduction.own_wheels(self.mount, rails, self._wheels_touch)]
        if self._overhead:
            wires = [conductor for conductor in self._rails if not conductor.rail]
            self._watches.append(conduction.face(self.mount, self._head(), wires, self._pantograph_touches))

    def _head(self) -> Face:
        """The pantograph's head, which cannot fold lower than the roof."""
        assert self.fitting
        settings, scale = self.settings, self.site.network.scale
        above_roof = self.fitting.height - self.train.vehicle.height
        travel = settings.travel or _TRAVEL / scale
        x, y, z = vector(self.mount.pose.position)
        return Face(
            middle=(x, y, z + max(-above_roof, 0.0)),
            length=0.0,
            width=settings.width or _WIDTH / scale,
            rise=travel,
            fall=min(travel, max(above_roof, 0.0)),
        )

    def sensors(self) -> list[Sensor]:
        return self._watches

    def _wheels_touch(self, treads: frozenset[Tread]) -> None:
        self._by_wheels = {
            ("b" if self._overhead or tread.side > 0 else "a", self._rails[tread.conductor]) for tread in treads
        }
        self._set_contacts()

    def _pantograph_touches(self, wires: frozenset[Conductor]) -> None:
        self._by_pantograph = {("a", self._rails[wire]) for wire in wires}
        self._set_contacts()

    def _set_contacts(self) -> None:
        touched = self._by_wheels | self._by_pantograph
        if touched == self._touched:
            return
        if self.site.circuit.running:
            self._note_overrun(touched)
        self._touched = touched
        for (end, rail), contact in self._contacts.items():
            contact.set((end, rail) in touched)
            rail.touch((self, end), (end, rail) in touched)

    def _note_overrun(self, touched: set[tuple[str, FedRail]]) -> None:
        """An overrun is a wheel that leaves an isolated length on which the car has been slowing."""
        speed = abs(self.train.speed)
        if self.train.slowing and speed < 0.95 * self._entry_speed:
            for end, _ in touched - self._touched:
                rails = [rail for terminal, rail in self._touched if terminal == end]
                if len(rails) == 1 and rails[0].settings.length:
                    self._overruns.append(f"had a wheel roll past the end of {rails[0].name}, onto the next rail")
        self._entry_speed = speed

    def remarks(self) -> list[str]:
        return self._overruns[:1]

    def fail(self, mode: str) -> None:
        if mode == "short":
            self._bridge.stick(True)
        elif mode == "open":
            for contact in self._contacts.values():
                contact.stick(False)

    def shapes(self) -> list[Shape]:
        """The pantograph, raised to the first wire that it can reach, or else as far as it goes."""
        if not self._overhead:
            return []
        assert self.fitting
        head, roof = self._head(), self.train.vehicle.height
        rest = max(self.fitting.height, roof)
        heights = [wire.height for wire in self._rails if not wire.rail]
        top = next((height for height in heights if -head.fall <= height - rest <= head.rise), rest + head.rise)
        low, high = roof - self.fitting.height, top - self.fitting.height
        bar = 0.06 / self.site.network.scale
        knee = (-(high - low) / 2, 0.0, (low + high) / 2)
        shapes = [
            strut((0.0, 0.0, low), knee, thickness=bar, colour="#b3261e"),
            strut(knee, (0.0, 0.0, high - bar), thickness=bar, colour="#b3261e"),
            Shape("rod-y", size=(bar, head.width, bar), at=(0.0, 0.0, high - bar / 2), colour="#3b3d42"),
        ]
        return [replace(shape, touches=(FedRail.kind,)) for shape in shapes]
