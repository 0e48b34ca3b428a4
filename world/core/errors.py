"""Errors in what the user wrote: where it is, what is wrong and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from lineside.world.core.printable import printable

_MOST_CHOICES_LISTED = 14


class Where(NamedTuple):
    """A place in a file, or a command-line argument (which has no line)."""

    file: str
    line: int | None = None
    field: str = ""

    def inside(self, key: str, line: int | None = None) -> "Where":
        return Where(self.file, line or self.line, f"{self.field}.{key}" if self.field else key)

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.field}" if self.field else place


class InputError(Exception):
    """Bad input. The message names the file, line, field and remedy."""

    def __init__(self, where: Where, problem: str, remedy: str = "") -> None:
        super().__init__(where, problem, remedy)
        self.where = where
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return printable(f"{self.where}: {self.problem}. {self.remedy}".rstrip())


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among the choices."""
    names = list(dict.fromkeys(choices))
    if ":" in word and (key := word.partition(":")[0]) in names:
        return f"If you mean '{key}', put a space after the colon."
    close = get_close_matches(word, names, n=1) or [name for name in names if name.endswith(f".{word}")]
    if close:
        return f"Did you mean '{close[0]}'?"
    if not names:
        return "There is none to choose from: define one first."
    more = ", …" if len(names) > _MOST_CHOICES_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_CHOICES_LISTED])}{more}"
