"""Lays out the shapes of a `Device` that can be aimed any of six ways."""

from typing import Literal

from lineside.devices.base.custom import Setting

_AXES = {"ahead": (0, 1), "behind": (0, -1), "left": (1, 1), "right": (1, -1), "up": (2, 1), "down": (2, -1)}
_RODS: tuple[Literal["rod-x", "rod-y", "rod-z"], ...] = ("rod-x", "rod-y", "rod-z")


def aim_setting(default: str, about: str) -> Setting:
    """The setting `aim`."""
    return Setting(default, about, choices=tuple(_AXES))


class Aimed:
    """Turns lengths about a face into the device's axes. `depth` is along the aim, and `across` is across the track,
    or upright for a face that looks sideways."""

    def __init__(self, aim: str) -> None:
        self._axis, self._sign = _AXES[aim]
        self.rod = _RODS[self._axis]
        """The form of a rod that lies along the aim."""

    def size(self, length: float, across: float, depth: float) -> tuple[float, float, float]:
        """Of a shape."""
        return ((depth, across, length), (length, depth, across), (length, across, depth))[self._axis]

    def at(self, ahead: float, across: float = 0.0) -> tuple[float, float, float]:
        """A point that is `ahead` of the face."""
        return self.size(0.0, across, self._sign * ahead)
