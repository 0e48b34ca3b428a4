"""Keeps what was worked out from objects that never change, since a study reads the same ones for every sample."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, TypeVarTuple

from lineside.world.core.doubts import gathering_doubts, note_doubts

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")
_MOST_KEPT = 6000


def by_identity(function: Callable[[*_Arguments], _Result]) -> Callable[[*_Arguments], _Result]:
    """Makes a function give its earlier result, and note its doubts again, when given the very same objects.

    Unlike `functools.cache` it takes tables and arrays, and tells apart equal texts from different lines. Neither the
    arguments nor the result may be changed afterwards.
    """
    kept: dict[tuple[int, ...], tuple[_Result, list[str], object]] = {}

    @wraps(function)
    def remembering(*arguments: *_Arguments) -> _Result:
        key = tuple(map(id, arguments))
        entry = kept.get(key)
        if entry is None:
            with gathering_doubts() as doubts:
                result = function(*arguments)
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            # The arguments are kept too, so that no other object can be given their ids.
            entry = kept[key] = result, doubts, arguments
        if entry[1]:
            note_doubts(entry[1])
        return entry[0]

    return remembering
