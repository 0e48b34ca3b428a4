from lineside.devices.base.part import WiredPart
from lineside.physics.sensing.conductors import Conductor, spans_from
from lineside.signalling.circuits.elements import Branch
from lineside.world.core.pose import vector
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
        )
        self.wire(self.site.circuit.add(Branch(self.name, self.node("a"), self.node("b"), self.settings.resistance)))

    def shapes(self) -> list[Shape]:
        """It glows while live. It follows the track in short straight lengths."""
        track, at, direction = self.place
        unit = 1 / self.site.network.scale
        own = self.mount.pose
        length = self.settings.length
        low, high = sorted((at, at + direction * length))
        bent = any(not piece.straight for piece in track.alignment.pieces_between(low, high))
        count = min(int(length / unit) + 1, 1000) if bent else 1
        beside = (own.position - self.place.station().pose().position) @ own.rotation
        shapes = []
        for index in range(count):
            frame = self.place._replace(at=at + direction * length * (index + 0.5) / count).station().pose()
            middle = (frame.position + frame.rotation @ beside - own.position) @ own.rotation - (0, 0, 0.05 * unit)
            size = (0.1 * unit if bent else length - 0.5 * unit, 0.09 * unit, 0.1 * unit)
            shapes.append(
                Shape(
                    "box",
                    size=size,
                    at=vector(middle),
                    colour="#34363b",
                    glow=self.node("b.voltage"),
                    glow_colour="#ffc233",
                )
            )
        return shapes
