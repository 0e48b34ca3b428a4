"""The grades of permanent magnet that a scenario may give by name, with figures as makers publish them."""

import re
from typing import NamedTuple


class Grade(NamedTuple):
    """A magnet's material."""

    name: str
    remanence: float
    """Tesla at 20 °C: the middle of the published range."""
    temperature_coefficient: float
    """Of the remanence, for each kelvin."""
    hottest: float
    """°C, above which it loses strength for good."""


_NEODYMIUM = {
    **{27: 1.05, 28: 1.06, 30: 1.1, 33: 1.15, 35: 1.19, 38: 1.235, 40: 1.265, 42: 1.3, 44: 1.33, 45: 1.35},
    **{46: 1.36, 48: 1.4, 50: 1.425, 52: 1.45, 54: 1.47, 55: 1.485},
}
"""The remanence, by the energy product that names the grade."""
_SERIES = {
    "": (-0.12, 80, 55),
    "M": (-0.12, 100, 54),
    "H": (-0.11, 120, 52),
    "SH": (-0.1, 150, 52),
    "UH": (-0.09, 180, 48),
    "EH": (-0.085, 200, 45),
    "AH": (-0.08, 220, 40),
}
"""By the letters that follow: per cent for each kelvin, the hottest in °C, and the strongest grade that is made.

The coefficients are published up to SH. Beyond that they are assumed, within the published range of −0.12 to −0.08.
"""
GRADES = {
    "Y10": Grade("Y10", 0.21, -0.002, 250),
    "Y30": Grade("Y30", 0.38, -0.002, 250),
    **{
        f"N{number}{letters}": Grade(f"N{number}{letters}", remanence, per_cent / 100, hottest)
        for letters, (per_cent, hottest, strongest) in _SERIES.items()
        for number, remanence in _NEODYMIUM.items()
        if number <= strongest
    },
}
EXAMPLES = "a grade: Y10, Y30, or N27 to N55 with M, H, SH, UH, EH or AH if it has one"
_GRADED = re.compile(r"(-?)([NY]\d\d[A-Z]{0,2})(?: ?@ ?(.+))?", re.I)


def grade_in(text: str) -> Grade | None:
    """The grade that a remanence names: `N42`, `-N42` with its poles swapped, or `N42@1.28 T` for one specimen."""
    match = _GRADED.fullmatch(text.strip())
    return GRADES.get(match[2].upper()) if match else None


def remanence_in(text: str) -> str | None:
    """The same, as a quantity with its unit. None if it names no grade."""
    match, grade = _GRADED.fullmatch(text.strip()), grade_in(text)
    if not (match and grade):
        return None
    return match[1] + (match[3] or f"{grade.remanence} T")
