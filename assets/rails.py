"""Rail sections."""

from typing import NamedTuple


class Rail(NamedTuple):
    """A rail's height, and the widths of its head and foot, in metres."""

    height: float
    head: float
    foot: float


RAILS = {"54E1": Rail(0.159, 0.070, 0.140), "60E1": Rail(0.172, 0.072, 0.150)}


def rail_section(name: str, scale: float) -> Rail:
    """On a model railway, a full-size section is shrunk with the gauge."""
    return Rail(*(size / scale for size in RAILS[name]))
