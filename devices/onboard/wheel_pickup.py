import math
from collections.abc import Mapping
from functools import partial
from typing import Literal

from lineside.devices.base.part import Actor, Part
from lineside.devices.track.fed_rail import FedRail
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.world.schema.settings import Settings, setting
from lineside.world.track.network import Place, advance


class WheelPickupSettings(Settings):
    """The settings of the `wheel-pickup` part."""

    collects_from: Literal["right", "overhead"] = setting("right", "What terminal a touches")


class WheelPickup(Part[WheelPickupSettings]):
    """Wipers on all of a car's wheels: a takes the right-hand ones and b the left, so the car bridges any gap that it
    straddles. Collecting from overhead, a is a pantograph where this is mounted, and b takes both sides."""

    kind = "wheel-pickup"
    settings_model = WheelPickupSettings
    mounted = "train"
    terminals = ("a", "b")
    faults = {"open": "Dirt keeps it from collecting", "short": "Its two sides are bridged"}

    def build(self) -> None:
        self._bridge = self.contact("short", "a", "b")
        self._speed = 0.0
        self._entry_speed = 0.0
        self._overruns: list[str] = []

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        rails = [rail for rail in actors.values() if isinstance(rail, FedRail)]
        # An isolated length comes before the rail that it is cut from.
        self._rails = sorted(rails, key=lambda rail: rail.settings.length is None)
        self._contacts = {
            (end, rail): Contact(self.site.circuit, f"{self.name}:{end}:{rail.name}", self.node(end), rail.node("b"))
            for rail in rails
            for end in self.terminals
        }
        self._touched: set[tuple[str, FedRail]] = set()
        self._set_contacts(self._find_touched()[0])

    def sensors(self) -> list[Sensor]:
        return [self._sense]

    def _collectors(self) -> list[tuple[str, Place, int]]:
        """Each wheel or pantograph: its terminal, where it is, and its side of the car."""
        car = self.mount.car
        assert car
        if not car.on_rails:
            return []
        places = [wheelset.place for wheelset in car.wheelsets]
        if self.settings.collects_from == "right":
            return [(end, place, side) for place in places for end, side in (("a", -1), ("b", 1))]
        ahead = float(self.mount.pose.position[0]) - car.vehicle.bogie_spacing / 2 - car.vehicle.axle_offsets[0]
        pantograph = ("a", advance(places[0], ahead)[0], 0)
        wheels = [("b", place, side) for place in places for side in (1, -1)]
        return [pantograph, *wheels]

    def _find_touched(self) -> tuple[set[tuple[str, FedRail]], float]:
        """What it touches, and how far any collector is from a place where that could change."""
        touched = set()
        nearest = math.inf
        for end, (track, at, direction), side in self._collectors():
            rails = [rail for rail in self._rails if rail.side == side * direction and rail.place.track is track]
            for rail in rails:
                if rail.holds(at):
                    touched.add((end, rail))
                    break
            edges = [0.0, track.length]
            edges += [turnout.toe.at for turnout in track.turnouts]
            edges += [edge for rail in rails for edge in rail.edges]
            nearest = min(nearest, *(abs(at - edge) for edge in edges))
        return touched, nearest

    def _sense(self, start: float, end: float) -> float:
        assert self.mount.car
        touched, nearest = self._find_touched()
        speed = abs(self.mount.car.speed)
        if touched != self._touched:
            self.site.clock.at(end - nearest / max(speed, 1e-9), partial(self._set_contacts, touched))
            self._note_overrun(touched, speed)
        self._speed = speed
        return nearest

    def _note_overrun(self, touched: set[tuple[str, FedRail]], speed: float) -> None:
        """An overrun is a wheel that leaves an isolated length on which the car has been slowing."""
        slowing = speed < min(self._speed, 0.95 * self._entry_speed)
        if slowing:
            for end, _ in touched - self._touched:
                rails = [rail for terminal, rail in self._touched if terminal == end]
                if len(rails) == 1 and rails[0].settings.length:
                    self._overruns.append(f"had a wheel roll past the end of {rails[0].name}, onto the next rail")
        self._entry_speed = speed

    def remarks(self) -> list[str]:
        return self._overruns[:1]

    def _set_contacts(self, touched: set[tuple[str, FedRail]]) -> None:
        self._touched = touched
        for (end, rail), contact in self._contacts.items():
            contact.set((end, rail) in touched)
            rail.touch((self, end), (end, rail) in touched)

    def fail(self, mode: str) -> None:
        if mode == "short":
            self._bridge.stick(True)
        elif mode == "open":
            for contact in self._contacts.values():
                contact.stick(False)
