import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lineside.devices.base.part import Actor, WiredPart
from lineside.devices.base.rating import RATING_EVENTS, RatedPart, RatingSettings
from lineside.devices.track.conductor_rail import ConductorRail
from lineside.physics.sensing.conductors import Conductor
from lineside.physics.sensing.faces import Face
from lineside.physics.sensing.sensors import Sensor
from lineside.signalling.circuits.contacts import Contact
from lineside.signalling.circuits.elements import CONTACT_RESISTANCE, Branch
from lineside.world.core.pose import vector
from lineside.world.core.units import Length
from lineside.world.results.appearance import Shape, prism
from lineside.world.schema.settings import setting


class ShoeSettings(RatingSettings):
    """The settings of the `shoe` part."""

    width: Length = setting("160 mm", "Across the track", "assumed", gt=0)
    length: Length = setting("0 mm", "Of the flat between its rounded ends, which bridges any shorter gap", ge=0)
    travel: Length = setting("80 mm", "How far up or down its spring lets it follow the rail", "assumed", gt=0)


class Shoe(WiredPart[ShoeSettings], RatedPart[ShoeSettings]):
    """A collector shoe, mounted on a car by the middle of its face. Terminal a leads to the train; b is the
    face, which touches any conductor rail that it overlaps and that its spring can reach."""

    kind = "shoe"
    event_driven = True
    settings_model = ShoeSettings
    mounted = "train"
    events = RATING_EVENTS
    plausible_current = math.inf

    def build(self) -> None:
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), CONTACT_RESISTANCE)))

    def after_build(self, actors: Mapping[str, Actor]) -> None:
        settings, pose = self.settings, self.mount.pose
        self._contacts = {
            rail.conductor: Contact(self.site.circuit, f"{self.name}:{rail.name}", self.node("b"), rail.node("b"))
            for rail in actors.values()
            if isinstance(rail, ConductorRail)
        }
        for contact in self._contacts.values():
            self.rated(contact)
        length, width, _ = vector(np.abs(pose.rotation) @ (settings.length, settings.width, 0.0))
        face = Face(vector(pose.position), length=length, width=width, rise=settings.travel, fall=settings.travel)
        self._watch = self.site.conduction.face(self.mount, face, list(self._contacts), self._touch)

    def sensors(self) -> list[Sensor]:
        return [self._watch]

    def _touch(self, touched: frozenset[Conductor]) -> None:
        for conductor, contact in self._contacts.items():
            contact.set(conductor in touched)

    def shapes(self) -> list[Shape]:
        """Its face rises towards each end, and its spring lets it ride over the running rails at points."""
        width = self.settings.width
        # A flat of no length would leave triangles with no area.
        flat = max(self.settings.length, width / 100) / 2
        tip, top = flat + width, width / 5
        side = [(-flat, 0.0), (flat, 0.0), (tip, top / 2), (tip, top), (-tip, top), (-tip, top / 2)]
        slipper = prism([(x, width / 2, z) for x, z in side], [(x, -width / 2, z) for x, z in side], "#8a8f98")
        assert self.fitting
        stem = min(6 * width, 1 / self.site.network.scale, max(self.fitting.headroom - top, top))
        arm = Shape("box", size=(width / 3, width / 3, stem), at=(0, 0, top + stem / 2), colour="#3b3d42")
        return [replace(shape, touches=(ConductorRail.kind, "rail")) for shape in (slipper, arm)]
