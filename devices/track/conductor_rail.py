from dataclasses import replace

from lineside.assets.along_track import along_track, rectangle
from lineside.devices.base.part import WiredPart
from lineside.physics.sensing.conductors import Conductor, spans_from
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.units import Length, Resistance
from lineside.world.results.appearance import Shape
from lineside.world.schema.settings import REQUIRED, Settings, setting

_WIDTH, _DEPTH = 0.09, 0.1
"""Metres, at full size."""


class ConductorRailSettings(Settings):
    """The settings of the `conductor-rail` part."""

    length: Length = setting(REQUIRED, "From its position on, the way that it faces", gt=0)
    resistance: Resistance = setting("0.02 ohm", "From its feed to any shoe", "assumed", gt=0)


class ConductorRail(WiredPart[ConductorRailSettings]):
    """A section of third rail, mounted by the middle of its top, which follows the track. It is fed at a. Terminal b
    is the rail itself, which any shoe that rides on it touches."""

    kind = "conductor-rail"
    event_driven = True
    settings_model = ConductorRailSettings
    mounted = "track"

    def build(self) -> None:
        assert self.fitting
        self.conductor = Conductor(
            self.place.track,
            spans_from(self.place, self.settings.length, self.settings.where("length")),
            offset=self.fitting.offset,
            height=self.fitting.height,
            width=_WIDTH / self.site.network.scale,
            footing=self.fitting.footing.lengthwise(),
        )
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), self.settings.resistance)))

    def shapes(self) -> list[Shape]:
        """It glows while live."""
        rail, scale = self.conductor, self.site.network.scale
        depth = _DEPTH / scale
        outline = rectangle(rail.offset * self.place.direction, rail.height - depth / 2, rail.width, depth)
        lengths = along_track(
            self.place, self.mount.pose, (0.0, self.settings.length), outline, "#34363b", scale, footing=rail.footing
        )
        return [replace(shape, glow=self.node("b.voltage"), glow_colour="#ffc233") for shape in lengths]
