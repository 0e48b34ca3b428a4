"""Makes standard output and error safe to write to, so that the exit status is the verdict whoever is listening."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from lineside.world.core.printable import PrintableStream

_STDERR = 2
# Windows reports a pipe that has lost its reader as an invalid argument.
_NOBODY_READS = (errno.EPIPE, errno.EBADF, errno.EINVAL)


class _Outlet(io.FileIO):
    """Drops what nobody reads, as after `| head`. Any other failure, such as a full disk, is still an error."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _NOBODY_READS:
                raise
            return len(data)


def prepare_streams() -> None:
    """Replaces the process's own streams. One that a calling program has redirected is left alone."""
    _fill_closed_descriptors()
    if sys.stdout is sys.__stdout__:
        sys.stdout = _safe(sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _safe(sys.stderr)


@contextmanager
def printable_streams() -> Iterator[None]:
    """Within this block, control characters are spelt out, whoever prints them."""
    output, errors = (cast(TextIO, PrintableStream(stream)) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(output), redirect_stderr(errors):
        yield


def _fill_closed_descriptors() -> None:
    """Otherwise the next file to be opened would take a closed one's number, and receive what C libraries print."""
    descriptor = os.open(os.devnull, os.O_RDWR)
    while descriptor <= _STDERR:
        os.set_inheritable(descriptor, True)
        descriptor = os.open(os.devnull, os.O_RDWR)
    os.close(descriptor)


def _safe(stream: TextIO | None) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper) or stream.closed:
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), encoding="utf-8", errors="replace")
    # A legacy console cannot show every sign in a unit or in a user's names.
    stream.reconfigure(errors="replace")
    if stream.isatty():
        return stream
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, encoding=stream.encoding, errors="replace", line_buffering=True)
