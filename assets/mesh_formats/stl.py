"""Reads STL, binary or text."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from lineside.assets.mesh_formats.reading import MeshError, Surface, ascii_text, limit_triangles, point

_HEADER = 84
"""Bytes: 80 of free text, then the number of triangles."""
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_NAME = re.compile(rb"\b(end ?)?solid.*?(?=\bfacet\s+normal\s+[-+.\d]|\bendsolid|$)")
_OPENING = re.compile(rb"\s*solid|.*\bfacet\s+normal|\s*(facet|outer loop)\s*$|\s*vertex\s+[-+.\d]")


def read_stl(data: bytes) -> Surface:
    """A binary file may begin with "solid" as a text one does, so they are told apart by the count of triangles."""
    count = int.from_bytes(data[80:_HEADER], "little")
    if len(data) == _HEADER + count * _RECORD.itemsize:
        return _read_binary(data, count)
    # The top byte of a count is zero. Text has zeros only in UTF-16 and UTF-32.
    if b"\0" not in data[:_HEADER] or re.search(rb"(?i)facet\s+normal", ascii_text(data[:4096])):
        return _read_text(ascii_text(data))
    return _read_binary(data, count)


def _read_binary(data: bytes, count: int) -> Surface:
    if len(data) < _HEADER:
        raise MeshError(f"is cut short: it has {len(data)} bytes, and a binary STL's header alone has {_HEADER}")
    held, odd_bytes = divmod(len(data) - _HEADER, _RECORD.itemsize)
    if held < count:
        raise MeshError(f"is cut short: its header promises {count:,} triangles, and it holds {held:,}")
    if held and not count:
        raise MeshError(f"has a header that counts no triangles, though there is room for {held:,}")
    limit_triangles(count)
    corners = np.frombuffer(data, _RECORD, count, _HEADER)["corners"]
    finite = np.isfinite(corners).all(axis=(1, 2))
    if not finite.all():
        raise MeshError(f"has a coordinate that is not a finite number, in triangle {np.argmin(finite) + 1}")
    rest = data[_HEADER + count * _RECORD.itemsize :]
    # Padding is one byte repeated, and a signature is text.
    if not odd_bytes and len(set(rest)) > 1 and b"\0" in rest.rstrip(b"\0"):
        doubt = f"has room for {held:,} triangles, but only the {count:,} that its header counts were read"
        return Surface(corners.astype(float), (doubt,))
    return Surface(corners.astype(float))


def _words(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Each word with its line. A solid's name and any remark between solids are left out: they may hold keywords."""
    between_solids = True
    for number, line in enumerate(text.lower().splitlines(), 1):
        if between_solids and not _OPENING.match(line):
            continue
        if b"solid" in line:
            line = _NAME.sub(lambda found: b"endsolid " if found[1] else b"solid ", line)
        between_solids = line.endswith(b"endsolid ")
        for word in line.split():
            yield number, word


def _read_text(text: bytes) -> Surface:
    triangles = []
    corners = []
    closed = True
    line = 0
    words = _words(text)
    for line, word in words:
        if word == b"vertex":
            corners.append(point([number for _, number in islice(words, 3)], line))
            closed = False
        elif word == b"endloop" or (corners and word in (b"endfacet", b"facet", b"endsolid")):
            if len(corners) != 3:
                raise MeshError(f"has a facet with {len(corners)} corners, not 3, that ends on line {line}")
            triangles.append(corners)
            limit_triangles(len(triangles))
            corners = []
        if word in (b"solid", b"facet", b"endsolid"):
            closed = word == b"endsolid"
    if not closed:
        raise MeshError(f"is cut short: it ends on line {line}, with no 'endsolid'")
    return Surface(np.reshape(triangles, (-1, 3, 3)))
