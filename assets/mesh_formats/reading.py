"""What the readers share: their result, their error, and the reading of text."""

import codecs
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from lineside.world.core.arrays import Array

MAX_TRIANGLES = 200_000
EXPORT_AGAIN = "Export it again, as a binary STL."
SIMPLIFY = f"Simplify it to {MAX_TRIANGLES:,} triangles or fewer."


class Surface(NamedTuple):
    """A file's triangles, in its own unit, and any doubts about them. A doubt follows the file's name in a sentence."""

    triangles: Array
    doubts: tuple[str, ...] = ()


class MeshError(Exception):
    """Why a file cannot be read. The problem follows the file's name in a sentence."""

    def __init__(self, problem: str, remedy: str = EXPORT_AGAIN) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy


def limit_triangles(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise MeshError(f"is too detailed, with {count:,} triangles or more", SIMPLIFY)


def ascii_text(data: bytes) -> bytes:
    """Text whose keywords and numbers are in ASCII. Names and comments are never used, so any code page will do."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif re.match(rb"([^\0]\0){4}", data):
        encoding = "utf-16-le"
    elif re.match(rb"(\0[^\0]){4}", data):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    # Files that have been joined end to end have byte-order marks in the middle too.
    text = data.decode(encoding, "replace").replace("\ufeff", "").replace("\u2212", "-")
    return re.sub("[\u00a0\u2000-\u200a\u202f]", " ", text).encode()


def quoted(word: bytes) -> str:
    return f"'{word[:30].decode(errors='replace')}'"


def point(words: Sequence[bytes], line: int) -> tuple[float, float, float]:
    """The first three numbers after a vertex's keyword."""
    if len(words) < 3:
        raise MeshError(f"has a vertex with {len(words)} of its 3 coordinates, on line {line}")
    return _coordinate(words[0], line), _coordinate(words[1], line), _coordinate(words[2], line)


def _coordinate(word: bytes, line: int) -> float:
    if b"," in word and re.fullmatch(rb"[-+]?[1-9]\d{0,2},\d{3}", word):
        problem = f"has {quoted(word)} on line {line}, where the comma may mark decimals or thousands"
        raise MeshError(problem, "Export it with decimal points.")
    try:
        value = float(word.replace(b",", b"."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise MeshError(f"has {quoted(word)} on line {line}, where a finite number belongs")
    return value
