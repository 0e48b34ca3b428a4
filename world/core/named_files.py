"""Reads the files that a scenario names, such as meshes and surveys: from the disk, or from what a job carries."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from lineside.world.core.errors import InputError, Where

_MAX_BYTES = 50_000_000
_CARRIED: ContextVar[Mapping[str, bytes] | None] = ContextVar("carried files", default=None)


def named_path(name: str, where: Where) -> Path:
    """From the folder of the file that names it. One named on the command line is found from the working folder."""
    folder = Path(where.file).parent if where.line else Path()
    return folder / name.replace("\\", "/")


@contextmanager
def files_from(files: Mapping[str, bytes]) -> Iterator[None]:
    """Within this block and thread, files come from these bytes and never from the disk. Keys are POSIX paths."""
    token = _CARRIED.set(files)
    try:
        yield
    finally:
        _CARRIED.reset(token)


def file_bytes(path: Path, where: Where, to_shrink: str) -> bytes:
    """What a file holds. `to_shrink` is the remedy for one that is too large."""
    if (carried := _CARRIED.get()) is not None:
        if path.as_posix() not in carried:
            raise FileNotFoundError(f"the file '{path}' was not sent with the job")
        return carried[path.as_posix()]
    try:
        if not path.is_file():
            raise InputError(where, f"there is no file '{path}'", "Give its path from the file that names it.")
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(where, f"'{path}' is too detailed, at over {_MAX_BYTES // 10**6} MB", to_shrink)
        return path.read_bytes()
    except OSError as error:
        raise InputError(where, f"'{path}' cannot be read: {error.strerror}", "Check its permissions.") from None
