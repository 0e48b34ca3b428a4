"""Tells a user's own work from Lineside's output, so that only the second is overwritten unasked."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from lineside.world.core.errors import InputError, Where

REMEDY = "Choose another path, or give the command --force to overwrite it."
_OUTPUTS = re.compile(rb"<!doctype html|<\?xml|\* |\x89PNG|GIF8|%PDF|PK\x03\x04|....ftyp", re.DOTALL)
"""How a report, JUnit or SVG, a netlist, a picture, a recording and a film begin."""
GLB_GENERATOR = "Lineside"
_OWN_GLB = re.compile(rb'glTF.{12}JSON\{"asset":\{"generator":"%b"' % GLB_GENERATOR.encode(), re.DOTALL)
"""A program that edits such a file puts its own name there."""
_KEYS = re.compile(
    rb"""(^[^\w\n]{0,40}|[{,] *["']?)(format|like|include|tracks|devices|vehicles|assemblies)["']?\s*:""", re.M
)
_MOST_BYTES_READ = 2_000_000
_forced: ContextVar[bool] = ContextVar("forced", default=False)


@contextmanager
def forcing(force: bool) -> Iterator[None]:
    """Within this block, `protect` refuses nothing if `force` is true."""
    token = _forced.set(force)
    try:
        yield
    finally:
        _forced.reset(token)


def protect(path: Path) -> None:
    """Refuses an output's path if it holds a scenario, a library, a baseline or a mesh."""
    if not _forced.get() and (kind := _users_work(path)):
        raise InputError(Where(str(path)), f"looks like {kind}, which would be lost", REMEDY)


def destination(path: Path) -> Path:
    """Where writing would go. `absent/../a.yaml` cannot be opened, but it leads to a file that may exist."""
    return path if path.exists() else Path(os.path.realpath(path))


def has_content(path: Path) -> bool:
    """Whether writing there would lose anything. It would not in a pipe or a device."""
    path = destination(path)
    return path.is_file() and path.stat().st_size > 0


def _users_work(path: Path) -> str | None:
    """Told without parsing YAML, since a scenario with a mistake in it is as dear as any."""
    if not has_content(path):
        return None
    with destination(path).open("rb") as file:
        data = file.read(_MOST_BYTES_READ)
    if _OUTPUTS.match(data) or _OWN_GLB.match(data) or _is_result(data):
        return None
    name = os.path.realpath(path).lower()
    if name.endswith((".stl", ".obj", ".glb")):
        return "a mesh"
    if name.endswith(".baseline.json"):
        return "a baseline"
    if name.endswith((".yaml", ".yml")) or _KEYS.search(data.replace(b"\0", b"")):
        return "a scenario or a library"
    return None


def _is_result(data: bytes) -> bool:
    """A run's JSON has a `format`, as a scenario has. It may be too long to have been read whole."""
    if re.match(rb'\{\s+"format": \d+,\s+"title": ".*",\s+"passed": ', data):
        return True
    with suppress(ValueError, RecursionError):
        document = json.loads(data)
        return isinstance(document, dict) and "passed" in document
    return False


def checksum(text: str) -> str:
    """Written into a file, it shows later whether the rest has been edited."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def stored_text(path: Path) -> str:
    """A file's text without what a checkout may change: its line endings, and a byte-order mark."""
    return destination(path).read_text(encoding="utf-8-sig", errors="replace")
