"""Keeps what was worked out from objects that never change, since a study reads the same ones for every sample."""

from collections.abc import Callable
from functools import wraps
from itertools import count
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

from lineside.world.core.doubts import gathering_doubts, note_doubts

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")
_MOST_KEPT = 6000
_ROUNDS_KEPT = 25
"""A result outlasts at least so many rounds without being asked for, which is more than most scenarios have cases."""


class _Entry(NamedTuple):
    result: Any
    doubts: list[str]
    arguments: object
    """They are kept too, so that no other object can be given their ids."""


class _Memory:
    """One function's results, by the ids of their arguments."""

    def __init__(self) -> None:
        self.recent: dict[tuple[int, ...], _Entry] = {}
        self.older: dict[tuple[int, ...], _Entry] = {}

    def age(self) -> None:
        """Forgets those that have not been asked for since the last time."""
        self.recent, self.older = {}, self.recent


_MEMORIES: list[_Memory] = []
_ROUNDS = count(1)


def begin_round() -> None:
    """Is told that a case is about to be read. What only one sample needed, which may be large, is soon let go."""
    if next(_ROUNDS) % _ROUNDS_KEPT == 0:
        for memory in _MEMORIES:
            memory.age()


def by_identity(function: Callable[[*_Arguments], _Result]) -> Callable[[*_Arguments], _Result]:
    """Makes a function give its earlier result, and note its doubts again, when given the very same objects.

    Unlike `functools.cache` it takes tables and arrays, and tells apart equal texts from different lines. Neither the
    arguments nor the result may be changed afterwards.
    """
    memory = _Memory()
    _MEMORIES.append(memory)

    @wraps(function)
    def remembering(*arguments: *_Arguments) -> _Result:
        key = tuple(map(id, arguments))
        entry = memory.recent.get(key)
        if entry is None:
            entry = memory.older.get(key)
            if entry is None:
                with gathering_doubts() as doubts:
                    entry = _Entry(function(*arguments), doubts, arguments)
            if len(memory.recent) >= _MOST_KEPT:
                memory.age()
            memory.recent[key] = entry
        if entry.doubts:
            note_doubts(entry.doubts)
        result: _Result = entry.result
        return result

    return remembering
