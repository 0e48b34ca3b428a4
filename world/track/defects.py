"""Single faults in a track's geometry, each a shape of a given size at a given place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from lineside.world.core.units import format_quantity
from lineside.world.schema.irregularities import CHANNELS, DefectSettings
from lineside.world.track.roughness import Four

LARGEST = 0.2
"""Over the rails' centres: the furthest that track may be out of true."""
STEEPEST = 0.1
"""The greatest slope that it may have against the design. Wheels meet anything steeper as a step."""
_SHORTEST = 0.25
"""Metres at full size. A wheel bridges a shorter hollow, and its contact would have to be modelled."""
_USUAL_LENGTH = 3.0
"""Metres at full size, assumed. It is the base over which twist is commonly measured."""
_TWIST_REACH = 5
"""A twist's whole length in bases: it runs in over two, and out over two."""


def _twist(u: float) -> float:
    bases = abs(u) * _TWIST_REACH / 2
    height = math.sin(math.pi * bases) if bases < 0.5 else math.cos(math.pi * (bases - 0.5) / 4) ** 2
    return math.copysign(height / 2, u)


PROFILES: dict[str, Callable[[float], float]] = {
    "dip": lambda u: -(math.cos(math.pi * u / 2) ** 2),
    "bump": lambda u: math.cos(math.pi * u / 2) ** 2,
    "dipped-joint": lambda u: -((1 - abs(u)) ** 2),
    "kink": lambda u: 1 - abs(u),
    "twist": _twist,
}
"""Each shape but the wave, at a size of 1, from -1 at its start to 1 at its end."""
_SLOPES = {"wave": math.tau, "dip": math.pi, "bump": math.pi, "dipped-joint": 4.0, "kink": 2.0, "twist": math.pi / 2}
"""Each shape's steepest, over its size divided by the length or wavelength that it is given."""


@dataclass(frozen=True)
class Defect:
    """A defect, or a row of like ones. Distances are in m along the track."""

    shape: str
    start: float
    length: float
    """Of one, from end to end."""
    sizes: Four
    wavelength: float
    """A wave's own, and for any other shape that of a wave that is as sharp."""
    every: float
    count: int

    @cached_property
    def end(self) -> float:
        return self.start + (self.count - 1) * self.every + self.length

    def spans(self, distance: float) -> bool:
        """Whether one of its kind lies on both sides of a place."""
        run = distance - self.start
        if self.count > 1 and run > 0 and distance < self.end:
            run %= self.every
        return 1e-9 < run < self.length - 1e-9

    def height(self, distance: float) -> float:
        """The share of its sizes by which the track is out at a place."""
        run = distance - self.start
        if self.count > 1 and run > 0 and distance < self.end:
            run %= self.every
        if not 0 < run < self.length:
            return 0.0
        if self.shape != "wave":
            return PROFILES[self.shape](2 * run / self.length - 1)
        height = math.sin(math.tau * run / self.wavelength)
        # A wave eases in and out over a quarter of its wavelength, so that its ends are no kinks.
        eased = 4 * min(run, self.length - run) / self.wavelength
        return height if eased >= 1 else height * eased * eased * (3 - 2 * eased)


def _sizes(settings: DefectSettings, rail_centres: float) -> Four:
    sizes = dict.fromkeys(CHANNELS, 0.0)
    sizes[settings.channel] = settings.size / 2 if settings.rail else settings.size
    if settings.rail:
        between = settings.size if settings.rail == "left" else -settings.size
        sizes["cross_level" if settings.channel == "level" else "gauge"] = between
    return sizes["level"], sizes["line"], sizes["cross_level"] / rail_centres, sizes["gauge"]


def _check_shape(settings: DefectSettings, wavelength: float, rail_centres: float, scale: float) -> None:
    size = format_quantity(abs(settings.size), "m")
    if abs(settings.size) > LARGEST * rail_centres:
        most = format_quantity(LARGEST * rail_centres, "m", 3)
        raise settings.refuse(
            "size", f"no train could run over a defect of {size}", f"Check its unit. Keep it within {most}."
        )
    field = "wavelength" if settings.wavelength else "length"
    given = getattr(settings, field) or _USUAL_LENGTH / scale
    if wavelength < _SHORTEST / scale:
        least = format_quantity(given * _SHORTEST / scale / wavelength, "m", 3)
        raise settings.refuse(field, "is too short for a rigid wheel to follow", f"Make it at least {least}.")
    slope = _SLOPES[settings.shape] * abs(settings.size) / given
    if slope > STEEPEST:
        raise settings.refuse(
            "size",
            f"{size} in so short a length is a step in the rail, with a slope of 1 in {1 / slope:.2g}",
            f"Make it smaller, or make its {field} at least {format_quantity(given * slope / STEEPEST, 'm', 3)}.",
        )


def lay_defect(
    settings: DefectSettings, track_length: float, closed: bool, rail_centres: float, scale: float
) -> Defect:
    """Places a defect on a track. Raises InputError if it does not fit there."""
    whole = format_quantity(track_length, "m", 6)
    if settings.at > track_length or (settings.wavelength and settings.at == track_length and not closed):
        raise settings.refuse("at", "is off the end of the track", f"Keep it between 0 m and {whole}.")
    room = track_length if closed else track_length - settings.at
    if settings.wavelength:
        start, length, wavelength = settings.at, settings.length or room, settings.wavelength
    else:
        given = settings.length or _USUAL_LENGTH / scale
        length = given * _TWIST_REACH if settings.shape == "twist" else given
        wavelength = given * {"dipped-joint": 0.5, "kink": 0.5, "twist": 2.0}.get(settings.shape, 1.0)
        start = settings.at - length / 2
    _check_shape(settings, wavelength, rail_centres, scale)
    every, count = settings.every or 0.0, 1
    if every:
        if every < length:
            remedy = f"Make it at least {format_quantity(length, 'm')}, or shorten the defect."
            raise settings.refuse("every", "is so short that the defects overlap", remedy)
        most = max(math.floor((room - length if closed else room) / every + 1e-9), 0) + 1
        count = settings.count or most
        if count > most:
            raise settings.refuse("count", "is more than the track holds", f"Make it at most {most}.")
    if closed and length > track_length:
        raise settings.refuse("length", "runs more than once round the loop", f"The loop is {whole} long.")
    sizes = _sizes(settings, rail_centres)
    return Defect(settings.shape, start, length, sizes, wavelength=wavelength, every=every, count=count)
