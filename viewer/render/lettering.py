"""Text, set by Pillow and kept in a texture."""

from functools import lru_cache

import numpy as np
from PIL import Image

from lineside.assets.fonts import text_length, write
from lineside.viewer.render.gpu import GreyTexture

ATLAS_SIZE = 2048


@lru_cache(maxsize=4096)
def text_width(text: str, pixels: int, bold: bool) -> float:
    return text_length(text, pixels, bold)


class Atlas:
    """Each line of text is drawn once, into one texture, which is emptied when it runs short of room."""

    def __init__(self) -> None:
        self.texture = GreyTexture(np.zeros((ATLAS_SIZE, ATLAS_SIZE), np.uint8))
        self._places: dict[tuple[str, int, bool], tuple[int, int, int, int]] = {}
        self._x = self._y = self._row_height = 0

    def make_room(self) -> None:
        """Call between frames."""
        if self._y > ATLAS_SIZE * 0.6:
            self._places.clear()
            self._x = self._y = self._row_height = 0

    def place(self, text: str, pixels: int, bold: bool) -> tuple[int, int, int, int]:
        """x, y, width and height in the texture."""
        key = text, pixels, bold
        if key not in self._places:
            width, height = min(int(text_width(*key)) + 3, ATLAS_SIZE), int(pixels * 1.25) + 2
            image = Image.new("L", (width, height))
            write(image, 1, height / 2, text, pixels, bold)
            if self._x + width > ATLAS_SIZE:
                self._x, self._y, self._row_height = 0, self._y + self._row_height, 0
            self.texture.write(self._x, self._y, width, height, image.tobytes())
            self._places[key] = self._x, self._y, width, height
            self._x, self._row_height = self._x + width, max(self._row_height, height)
        return self._places[key]
