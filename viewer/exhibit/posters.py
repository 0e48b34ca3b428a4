"""The gallery's pictures: read from the files that ship with the demos, or else drawn."""

import math
from contextlib import closing, suppress

from PIL import Image

from lineside.viewer.exhibit.programme import Demo
from lineside.viewer.playback.camera import Projection
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.render.gpu import Target
from lineside.viewer.render.picture import Picture
from lineside.viewer.render.stage import Stage
from lineside.viewer.theme import Rect
from lineside.world.core.errors import InputError

SIZE = 400, 225
_GLANCE = 0.4
"""Seconds spent simulating for a picture that is drawn while the gallery is open."""


class Posters:
    """Draws a picture of a case with no panels or labels."""

    def __init__(self) -> None:
        self._stage, self._picture, self._target = Stage(), Picture(), Target(*SIZE)

    def draw(self, source: PlaybackSource, seconds: float = math.inf) -> Image.Image:
        """At the key moment of as much as can be simulated in so many seconds."""
        source.reach(math.inf, seconds)
        player = Player(PlaybackSource([source.recording]))
        player.seek(player.director.key_moment)
        projection = Projection(player.view, Rect(0, 0, *SIZE), 1 / player.frame.scene.scale)
        self._picture.begin(*SIZE, fast=False)
        self._stage.draw(player.frame, projection, player.camera.see_through, player.camera.cutaway)
        self._picture.finish(self._target, 0, 0)
        return Image.fromarray(self._target.pixels())

    def glance(self, demo: Demo) -> Image.Image:
        """A demo that cannot be run gets a plain tile, and says why once it is chosen."""
        with suppress(InputError), closing(demo.open(None)) as source:
            return self.draw(source, _GLANCE)
        return Image.new("RGB", SIZE)


def shipped(demo: Demo) -> Image.Image | None:
    if demo.picture:
        with suppress(OSError), Image.open(demo.picture) as image:
            return image.convert("RGB").resize(SIZE)
    return None
