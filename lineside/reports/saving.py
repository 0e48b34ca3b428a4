"""Turns a figure into a picture, with fonts for whatever names a user has given."""

import warnings
from pathlib import Path
from typing import BinaryIO

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from lineside.assets.fonts import fallbacks_for


def _family(path: Path) -> str:
    """Entered under its own file name and for every weight, so that matplotlib finds just that file."""
    known = font_manager.fontManager.ttflist
    if not any(entry.name == path.name for entry in known):
        for weight in (400, 700):
            known.append(font_manager.FontEntry(fname=str(path), name=path.name, weight=weight, size="scalable"))
    return path.name


def save_figure(figure: Figure, to: Path | BinaryIO, kind: str, dpi: int) -> None:
    """`kind` is png, svg or pdf."""
    for text in figure.findobj(Text):
        if paths := fallbacks_for(text.get_text()):
            text.set_fontfamily([*text.get_fontfamily(), *map(_family, paths)])
    with warnings.catch_warnings():
        # It would warn of each letter, and `fallbacks_for` has warned of them all.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(to, format=kind, dpi=dpi)
