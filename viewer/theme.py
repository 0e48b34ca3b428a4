"""Colours of the panels, and rectangles in their own units: those of a 1280 by 720 window, y downwards."""

from typing import NamedTuple

BACKGROUND, PANEL, RAISED, EDGE = "#0f1319", "#181e27", "#29323f", "#3a4556"
TEXT, DIM = "#eef2f7", "#9aa6b6"
ACCENT, GOOD, BAD = "#4db8ff", "#3ddc84", "#ff6252"
FLOWING, LIVE, DEAD = "#ffd83d", "#c0703f", "#586476"
TRACK, UNFED, AMISS = "#7d8a9c", "#8fb4ff", "#ff8cf0"
STATES = {"free": GOOD, "clear": GOOD, "blocked": BAD, "danger": BAD, "dark": DIM, "live": "#c9a227", "dead": UNFED}
"""Of sections and signals."""
SERIES = ("#ff8a5c", "#4dd2ff", "#b6e35a", "#e08cff")
SPARE_LIVERIES = ("#2f4f8b", "#8a6d1a", "#6b3f8f", "#1f7a80", "#5c6470", "#a0522d")
"""Tell apart trains that are painted alike."""

Point = tuple[float, float]


class Rect(NamedTuple):
    """A rectangle, by its top left corner and its size."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def inset(self, margin: float) -> "Rect":
        return Rect(self.x + margin, self.y + margin, self.width - 2 * margin, self.height - 2 * margin)

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x <= self.right and self.y <= y <= self.bottom

    def overlap(self, other: "Rect") -> float:
        """The area that they share."""
        (x, y, width, height), (other_x, other_y, other_width, other_height) = self, other
        if x >= other_x + other_width or other_x >= x + width or y >= other_y + other_height or other_y >= y + height:
            return 0.0
        across = min(x + width, other_x + other_width) - max(x, other_x)
        down = min(y + height, other_y + other_height) - max(y, other_y)
        return max(across, 0.0) * max(down, 0.0)
