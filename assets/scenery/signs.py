"""Flat things for walls: panels, and boards with a name. Each lies in the x-z plane and is read from -y."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from lineside.assets.mesh import Mesh

_PIXELS = 32
"""To the size of the letters."""
_LETTERS = 0.62
"""Their size, as a share of the board's height."""


def panels(rectangles: ArrayLike, colour: str, proud: float = 0.0) -> Mesh:
    """Each is (left, bottom, right, top), and stands `proud` of the wall."""
    edges = np.reshape(np.asarray(rectangles, dtype=float), (-1, 4))
    x, z = edges[:, [0, 2, 2, 0, 2, 0]], edges[:, [1, 1, 3, 1, 3, 3]]
    return Mesh.of(np.stack((x, np.full(x.shape, -proud), z), axis=2).reshape(-1, 3, 3), colour)


@lru_cache(maxsize=16)
def name_board(name: str, height: float, longest: float, colour: str) -> Mesh:
    """White letters on a colour, about its middle. The letters are made of bars, a row of pixels each."""
    # Imported here, since a run with no pictures has no use for Pillow.
    from PIL import Image

    from lineside.assets.fonts import text_length, write

    text = " ".join(name.split())
    length = text_length(text, _PIXELS, bold=True)
    across, down = int(length) + 8, 2 * _PIXELS
    image = Image.new("L", (across, down))
    write(image, (across - length) / 2, down / 2, text, _PIXELS, bold=True)
    steps = np.diff(np.pad(np.array(image) > 127, ((0, 0), (1, 1))).astype(int), axis=1)
    (rows, starts), (_, ends) = np.nonzero(steps > 0), np.nonzero(steps < 0)
    bars = np.column_stack((starts - across / 2, down / 2 - rows - 1, ends - across / 2, down / 2 - rows))
    pixel = min(_LETTERS * height / _PIXELS, 0.85 * longest / across)
    half = min(pixel * across + 0.8 * height, longest) / 2
    board = panels([-half, -height / 2, half, height / 2], colour, 0.025)
    return Mesh.join([board, panels(bars * pixel, "#ffffff", 0.035)])
