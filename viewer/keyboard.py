"""Finds the Latin letter for a key of any layout, so that the keys work in Russian, Greek or Hebrew too."""

import sys

_ROWS = {10: "1234567890-=", 24: "qwertyuiop[]", 38: "asdfghjkl;'", 52: "zxcvbnm,./"}
"""Each row of a US keyboard, by the X11 code of its first key."""
_BY_CODE = {first + index: letter for first, row in _ROWS.items() for index, letter in enumerate(row)}
_BY_RUSSIAN = dict(zip("йцукенгшщзфывапролдячсмитьбю", "qwertyuiopasdfghjklzxcvbnm,.", strict=True))
_CODE_SHIFT = 32
"""For a key that it has no name for, pyglet gives the key's code, shifted by this many bits."""


def latin(text: str, symbol: int) -> str:
    """What was typed, in lower case, if that is ASCII. Otherwise what a US keyboard has in the same place.

    `symbol` is pyglet's for the key, or 0 if the text came with none, as it may from a keyboard on the screen.
    """
    if text.isascii():
        return text.lower()
    return _by_place(symbol) or _BY_RUSSIAN.get(text.lower(), text)


def is_key(symbol: int, letter: str) -> bool:
    """For a key that is pressed with Ctrl, and so types nothing."""
    return _by_place(symbol) == letter


def _by_place(symbol: int) -> str | None:
    # Windows and macOS name a key by its place already.
    if ord(" ") < symbol <= ord("z"):
        return chr(symbol)
    return _BY_CODE.get(symbol >> _CODE_SHIFT) if sys.platform == "linux" else None
