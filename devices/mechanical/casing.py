from dataclasses import replace

import numpy as np

from lineside.assets.along_track import along_track, rectangle
from lineside.devices.base.part import Part
from lineside.world.core.units import Length, Ratio
from lineside.world.results.appearance import Shape, cues
from lineside.world.schema.settings import REQUIRED, Colour, Settings, setting


class CasingSettings(Settings):
    """The settings of the `casing` part."""

    length: Length = setting(REQUIRED, "Along the track", gt=0)
    width: Length = setting(REQUIRED, "Across the track", gt=0)
    thickness: Length = setting(REQUIRED, "Down from its top face", gt=0)
    colour: Colour = setting("#b9bec4", "Of its sides")
    opacity: Ratio = setting("100 %", "Less shows what is inside", ge=0, le=1)
    pit: bool = setting(False, "Draws it as an open box sunk in the track, which nothing strikes")
    follow_track: bool = setting(False, "Bends it with the track, as a platform's edge or a tunnel's wall is bent")
    solid: bool = setting(True, "false makes it scenery, which nothing strikes and which shades no beam")
    hanger: bool = setting(
        False, "It hangs a part from its car, so on a bogie or an axlebox it ends level with the axles"
    )

    def check(self) -> None:
        if self.pit and self.follow_track:
            raise self.refuse_clash("follow_track", "pit", "a pit cannot be bent", "Remove one or the other.")


class Casing(Part[CasingSettings]):
    """A box, bracket or platform, mounted by the middle of its top face. A train can strike it, and if opaque it
    shades beams."""

    kind = "casing"
    event_driven = True
    settings_model = CasingSettings
    mounted = "anywhere"

    def build(self) -> None:
        assert self.fitting
        if not self.settings.follow_track:
            return
        if self.fitting.place is None:
            raise self.settings.refuse("follow_track", "is on a train, so it cannot follow a track", "Remove it.")
        if abs(self.fitting.square[:, 0] @ self.mount.pose.rotation[:, 0]) < 1 - 1e-9:
            raise self.settings.refuse("follow_track", "cannot go with a yaw or a pitch", "Remove one or the other.")

    def shapes(self) -> list[Shape]:
        box = self.settings
        if box.pit:
            return cues(self._pit())
        shapes = self._bent() if box.follow_track else self._straight()
        if not box.solid and not box.opacity:
            return []
        return [replace(shape, opacity=box.opacity, solid=box.solid) for shape in shapes]

    def _straight(self) -> list[Shape]:
        assert self.fitting
        box = self.settings
        top = min(self.fitting.headroom, 0.0) if box.hanger else 0.0
        thickness = box.thickness + top
        if thickness <= 0:
            return []
        size = box.length, box.width, thickness
        return [Shape("box", size=size, at=(0.0, 0.0, top - thickness / 2), colour=box.colour)]

    def _bent(self) -> list[Shape]:
        assert self.fitting
        box, own, footing = self.settings, self.mount.pose, self.fitting.footing
        section = [(0.0, *point) for point in rectangle(0.0, -box.thickness / 2, box.width, box.thickness)]
        outline = (footing.pose(self.place).inverse() @ own).apply(np.array(section))[:, 1:]
        span = -box.length / 2, box.length / 2
        return along_track(
            self.place, own, span, list(outline), box.colour, self.site.network.scale, footing=footing.lengthwise()
        )

    def _pit(self) -> list[Shape]:
        box = self.settings
        length, width, depth = box.length, box.width, box.thickness
        wall = depth / 30
        return [
            Shape("box", size=(length, width, wall / 10), at=(0, 0, 0), colour=box.colour, opacity=0.0),
            Shape("box", size=(length, width, wall), at=(0, 0, -depth), colour=box.colour),
            *(
                Shape("box", size=(length, wall, depth), at=(0, side * width / 2, -depth / 2), colour=box.colour)
                for side in (1, -1)
            ),
            *(
                Shape("box", size=(wall, width, depth), at=(side * length / 2, 0, -depth / 2), colour=box.colour)
                for side in (1, -1)
            ),
        ]
