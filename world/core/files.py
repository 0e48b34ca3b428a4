"""Writes files whole or not at all, and through any link, pipe or device that stands at their path."""

import errno
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lineside.world.core.errors import InputError, Where
from lineside.world.core.overwriting import destination
from lineside.world.core.printable import printable

RECORDING_FILE, RESULT_FILE = "recording.npz", "result.json"
"""What is written in a recording's folder."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch path, whose contents become the file's only if the block succeeds."""
    try:
        target = Path(os.path.realpath(path))
        old = _status(path)
        if old is None or _can_swap(target, old):
            with _swapping(target, old, path.suffix) as scratch:
                yield scratch
        else:
            with tempfile.TemporaryDirectory() as folder:
                scratch = Path(folder) / f"partial{path.suffix}"
                scratch.touch()
                yield scratch
                _copy_into(destination(path), old, scratch)
    except OSError as error:
        raise _unwritable(path, error) from None


def _status(path: Path) -> os.stat_result | None:
    try:
        return destination(path).stat()
    except FileNotFoundError:
        return None


def _can_swap(target: Path, old: os.stat_result) -> bool:
    """Whether a new file can take the old one's place without cutting off a hard link, a reader or its owner."""
    if not stat.S_ISREG(old.st_mode) or old.st_nlink != 1 or _standard_stream(old) is not None:
        return False
    if sys.platform != "win32" and (old.st_uid, old.st_gid) != (os.geteuid(), os.getegid()):
        return False
    return os.access(target, os.W_OK) and os.access(target.parent, os.W_OK)


def _standard_stream(status: os.stat_result) -> int | None:
    """The descriptor of standard output or error, if that is what a file is."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


@contextmanager
def _swapping(target: Path, old: os.stat_result | None, suffix: str) -> Iterator[Path]:
    scratch = target.parent / f".{target.stem[:50]}.{os.getpid()}.partial{suffix[:10]}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch(0o666 if old is None else 0o600)
        yield scratch
        if old is not None:
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def _copy_into(path: Path, old: os.stat_result, scratch: Path) -> None:
    data = scratch.read_bytes()
    # Opening a standard stream afresh would write over what has been printed to it.
    descriptor = _standard_stream(old)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    file = path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")
    with suppress(BrokenPipeError), file:
        file.write(printable(data.decode(errors="replace")).encode() if file.isatty() else data)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")


def check_writable(path: Path) -> None:
    """So that a long job is refused before it starts."""
    try:
        if _status(path) is None:
            nearest = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
        elif destination(path).is_dir():
            raise InputError(Where(str(path)), "is a folder", "Name a file.")
        else:
            nearest = destination(path)
        if not os.access(nearest, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise _unwritable(path, error) from None


def make_folder(path: Path) -> None:
    try:
        Path(os.path.realpath(path)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def refusing_bad_paths() -> Iterator[None]:
    """A path that cannot even be looked at is bad input, wherever in the block it is first touched."""
    try:
        yield
    except OSError as error:
        if error.filename is None:
            raise
        problem = f"cannot be read ({error.strerror})"
        raise InputError(Where(str(error.filename)), problem, "Check the path and its permissions.") from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(Where(str(path)), f"cannot be written ({error.strerror})", "Choose another path.")
