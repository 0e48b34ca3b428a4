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
_OPENING = 25.0
"""Simulated seconds, within which a key moment is looked for."""
_GLANCE = 0.4
"""Seconds spent simulating for a picture that is drawn while the gallery is open."""


class Posters:
    """Draws a picture of a case with no panels or labels."""

    def __init__(self) -> None:
        self._stage, self._picture, self._target = Stage(), Picture(), Target(*SIZE)

    def draw(self, source: PlaybackSource, shot: tuple[str, float] | None, seconds: float = math.inf) -> Image.Image:
        """By a shot's camera at its time, or else at the key moment of what can be simulated in so many seconds."""
        camera, time = shot or (None, _OPENING)
        source.horizon = time
        source.reach(math.inf, seconds)
        player = Player(PlaybackSource([source.recording]))
        player.choose_camera(camera)
        player.seek(time if shot else player.director.key_moment)
        projection = Projection(player.view, Rect(0, 0, *SIZE), 1 / player.frame.scene.scale)
        self._picture.begin(*SIZE, fast=False)
        self._stage.draw(player.frame, projection, player.camera.see_through, player.camera.cutaway)
        self._picture.finish(self._target, 0, 0)
        return Image.fromarray(self._target.pixels())

    def glance(self, demo: Demo) -> Image.Image:
        """A demo that cannot be run gets a plain tile, and says why once it is chosen."""
        with suppress(InputError), closing(demo.open(None)) as source:
            return self.draw(source, None, _GLANCE)
        return Image.new("RGB", SIZE)


def shipped(demo: Demo) -> Image.Image | None:
    if demo.picture:
        with suppress(OSError), Image.open(demo.picture) as image:
            return image.convert("RGB").resize(SIZE)
    return None
