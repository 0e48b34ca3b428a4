"""The font that matplotlib ships, so that text looks the same on every machine, and others for the letters it lacks."""

import logging
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

_PREFERRED = ("notosanscjk", "sourcehansans", "pingfang", "msyh", "wqy", "droidsansfallback", "hiragino", "sans")
"""Words in a font file's name, the best first."""
_STYLED = ("bold", "black", "italic", "oblique", "light", "thin", "mono")
_NO_LETTER = "\U0010ffff"
_fallbacks: dict[str, Path | None] = {}
"""For each letter that has been looked for, the installed font that has it."""


@cache
def _shipped(bold: bool) -> Path:
    package = find_spec("matplotlib")
    assert package
    assert package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    return folder / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


@cache
def _font(path: Path, pixels: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, max(pixels, 4), layout_engine=ImageFont.Layout.BASIC)


@cache
def _is_shipped(letter: str, bold: bool) -> bool:
    if letter.isascii() or letter.isspace():
        return True
    # Pillow does not say which letters a font has, but it draws the same box for all that it lacks.
    font = _font(_shipped(bold), 24)
    return bytes(font.getmask(letter)) != bytes(font.getmask(_NO_LETTER))


@cache
def _installed() -> list[Path]:
    # Imported here, since it is slow to load and most text has no need of it.
    from matplotlib.font_manager import findSystemFonts

    def rank(path: Path) -> tuple[object, ...]:
        name = path.name.lower()
        return [word not in name for word in _PREFERRED], any(word in name for word in _STYLED), path

    return sorted((Path(name) for name in findSystemFonts() if "lastresort" not in name.lower()), key=rank)


def _letters_in(path: Path, letters: Iterable[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):
        return set()
    return {letter for letter in letters if font.scalable and font.get_char_index(ord(letter))}


def fallbacks_for(text: str) -> list[Path]:
    """The installed fonts that a text needs besides the shipped one. The first time that none will do, it warns."""
    foreign = [letter for letter in dict.fromkeys(text) if not _is_shipped(letter, False)]
    missing = {letter for letter in foreign if letter not in _fallbacks}
    for path in _installed() if missing else ():
        found = _letters_in(path, missing)
        _fallbacks.update(dict.fromkeys(found, path))
        missing -= found
        if not missing:
            break
    if missing and None not in _fallbacks.values():
        logging.getLogger(__name__).warning(
            "Warning: no installed font has letters such as '%s', so pictures show boxes for them. "
            "Install one that has: for Chinese, Japanese or Korean on Debian or Ubuntu, fonts-noto-cjk.",
            "".join(letter for letter in foreign if letter in missing)[:8],
        )
    _fallbacks.update(dict.fromkeys(missing))
    return list(dict.fromkeys(filter(None, map(_fallbacks.get, foreign))))


def _runs(text: str, pixels: int, bold: bool) -> list[tuple[str, ImageFont.FreeTypeFont]]:
    """A text in pieces, each with its font."""
    if text.isascii():
        return [(text, _font(_shipped(bold), pixels))]
    fallbacks_for(text)

    def path_of(letter: str) -> Path:
        return _shipped(bold) if _is_shipped(letter, bold) else _fallbacks.get(letter) or _shipped(False)

    return [("".join(letters), _font(path, pixels)) for path, letters in groupby(text, path_of)]


def text_length(text: str, pixels: int, bold: bool) -> float:
    """In pixels, for letters so many pixels high."""
    return sum(font.getlength(run) for run, font in _runs(text, pixels, bold))


def write(image: Image.Image, left: float, middle: float, text: str, pixels: int, bold: bool) -> None:
    """Writes one line in white on a grey image. `middle` is level with the middle of the letters."""
    shipped, pen = _font(_shipped(bold), pixels), ImageDraw.Draw(image)
    for run, font in _runs(text, pixels, bold):
        if font is shipped:
            pen.text((left, middle), run, 255, font, anchor="lm")
        else:
            ascent, descent = shipped.getmetrics()
            pen.text((left, middle + (ascent - descent) // 2), run, 255, font, anchor="ls")
        left += font.getlength(run)
