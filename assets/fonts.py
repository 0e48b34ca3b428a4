"""The font that matplotlib ships, so that text looks the same on every machine."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont


@cache
def font(pixels: int, bold: bool) -> ImageFont.FreeTypeFont:
    package = find_spec("matplotlib")
    assert package
    assert package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(folder / name, max(pixels, 4), layout_engine=ImageFont.Layout.BASIC)
