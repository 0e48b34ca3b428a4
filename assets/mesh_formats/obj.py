"""Reads the faces of a Wavefront OBJ file. Lines and points have no surface, and are passed over."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lineside.assets.mesh_formats.polygons import clip_ears, fan_fits, fans
from lineside.assets.mesh_formats.reading import MeshError, Surface, ascii_text, limit_triangles, point, quoted
from lineside.world.core.arrays import Array

_MOST_CONCAVE_CORNERS = 10_000
"""The time taken to cut up a concave face grows as the square of this."""
_TRIANGULATE = "Export it again, with its faces as triangles."


class _Face(NamedTuple):
    line: int
    corners: list[int]
    """Vertices, counted from 0."""


def read_obj(data: bytes) -> Surface:
    vertices = []
    faces = []
    count = 0
    has_lines = False
    unusable: dict[int, MeshError] = {}
    text = ascii_text(data)
    unfinished_line = 0 if text.endswith((b"\n", b"\r")) else len(text.splitlines())
    for line, (keyword, *words) in _statements(text):
        if keyword == b"v":
            try:
                vertices.append(point(words, line))
            except MeshError as error:
                if line == unfinished_line:
                    raise
                # A scanner writes nan for a point that it missed, and joins no face to it.
                unusable[len(vertices)] = error
                vertices.append((0.0, 0.0, 0.0))
        elif keyword == b"f" and len(words) == 2 and line != unfinished_line:
            # Some programs write a loose edge so.
            has_lines = True
        elif keyword in (b"f", b"fo"):
            if len(words) < 3:
                raise MeshError(f"has a face with fewer than 3 corners, on line {line}")
            count += len(words) - 2
            limit_triangles(count)
            faces.append(_Face(line, [_index(word, len(vertices), line) for word in words]))
        elif keyword == b"surf":
            raise MeshError(f"has a free-form surface, on line {line}", _TRIANGULATE)
        elif keyword in (b"l", b"p", b"curv"):
            has_lines = True
    if not faces and (has_lines or vertices):
        raise MeshError("has only lines or points, and no faces", "Export its surfaces, and see that it is whole.")
    for face in faces:
        if max(face.corners) >= len(vertices):
            raise MeshError(f"names vertex {max(face.corners) + 1} on line {face.line}, but has only {len(vertices)}")
        if used := unusable.keys() & face.corners:
            raise unusable[min(used)]
    return _surface(np.array(vertices), faces)


def _statements(text: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """The words of each statement, and the line on which it begins."""
    words: list[bytes] = []
    first = 0
    for number, line in enumerate(text.lower().rstrip(b"\0\x1a").splitlines(), 1):
        if not words:
            first = number
        line = line.partition(b"#")[0].rstrip()
        words += line.removesuffix(b"\\").split()
        # After a name, a backslash is more likely the end of a Windows path.
        if not words or (line.endswith(b"\\") and words[0] not in (b"o", b"g", b"mtllib", b"usemtl")):
            continue
        yield first, words
        words = []
    if words:
        raise MeshError(f"is cut short: the statement on line {first} is continued, but the file ends")


def _index(word: bytes, vertices_so_far: int, line: int) -> int:
    """Of v, v/vt, v//vn or v/vt/vn. A negative one counts back from the last vertex above it."""
    try:
        number = int(word.partition(b"/")[0])
    except ValueError:
        raise MeshError(f"has {quoted(word)} on line {line}, where a vertex's number belongs") from None
    if number == 0:
        raise MeshError(f"names vertex 0 on line {line}, but vertices are counted from 1")
    if number < -vertices_so_far:
        raise MeshError(f"names vertex {number} on line {line}, but has only {vertices_so_far} above it")
    return number - 1 if number > 0 else vertices_so_far + number


def _surface(vertices: Array, faces: list[_Face]) -> Surface:
    by_corners = defaultdict(list)
    for face in faces:
        by_corners[len(face.corners)].append(face)
    triangles = [np.empty((0, 3, 3))]
    crossed = []
    for corners, alike in by_corners.items():
        polygons = vertices[np.array([face.corners for face in alike])]
        cut = fans(polygons)
        for index in np.flatnonzero(np.logical_not(fan_fits(polygons))):
            line = alike[index].line
            if corners > _MOST_CONCAVE_CORNERS:
                problem = f"has a concave face with over {_MOST_CONCAVE_CORNERS:,} corners, on line {line}"
                raise MeshError(problem, _TRIANGULATE)
            ears = clip_ears(polygons[index])
            if ears is None:
                crossed.append(line)
            else:
                cut[index] = ears
        triangles.append(cut.reshape(-1, 3, 3))
    if crossed:
        doubt = f"has a face that crosses itself, on line {min(crossed)}, and was filled in from its first corner"
        return Surface(np.concatenate(triangles), (doubt,))
    return Surface(np.concatenate(triangles))
