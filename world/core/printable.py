"""Makes text safe to show on a terminal, and to paste into one."""

import re
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)")
"""All but tabs and line endings, and with them the marks that make text run backwards."""


def printable(text: str) -> str:
    """The text with each control character spelt out, as in Python, so that a terminal shows it and does not obey."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


class PrintableStream:
    """Stands in for a text stream, and passes on only what is `printable`."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        self.stream.write(printable(text))
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


def unfiltered(stream: TextIO | PrintableStream) -> TextIO:
    """For a writer that has control characters of its own, and makes the rest of its text printable itself."""
    return stream.stream if isinstance(stream, PrintableStream) else stream


def shell_word(path: Path) -> str:
    """A path as one argument of a command that is printed for the user to run."""
    return shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
