"""Writes files whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lineside.world.core.errors import InputError, Where


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch path beside the file, which takes the file's place only if the block succeeds."""
    scratch = path.parent / f".{path.stem}.{os.getpid()}.partial{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def check_writable(path: Path) -> None:
    """So that a long job is refused before it starts."""
    if path.is_dir():
        raise InputError(Where(str(path)), "is a folder", "Name a file.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(Where(str(path)), "cannot be written", "Choose another path.")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(Where(str(path)), f"cannot be written ({error.strerror})", "Choose another path.")
