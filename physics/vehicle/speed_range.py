"""The highest and lowest speeds of a train, whose speed is known only in the middle of each step."""

_STRAIGHT = 0.1
"""A corner follows slopes that differ by under this share of its own change of slope. On a parabola it is a half."""


class SpeedRange:
    """Speeds are sizes in m/s, and times are in s."""

    def __init__(self, speed: float) -> None:
        self.top = self.lowest = self._speed = speed
        self._interval = 0.0
        self._slopes = 0.0, 0.0, 0.0
        """Over the last three intervals, the earliest first."""

    def add(self, speed: float, interval: float) -> None:
        """Takes the speed an `interval` after the last.

        Where a force jumps between two samples, the peak is the corner at which the lines before and after them meet.
        """
        earlier, before, between = self._slopes
        after = (speed - self._speed) / interval
        if before * after < 0 and abs(before - earlier) < _STRAIGHT * abs(before - after):
            fraction_after = (before - between) / (before - after)
            if 0 < fraction_after < 1:
                self.include(max(self._speed - after * fraction_after * self._interval, 0.0))
        self.include(speed)
        self._speed, self._interval = speed, interval
        self._slopes = before, between, after

    def include(self, speed: float) -> None:
        """Widens the range to a speed that is known in some other way."""
        if speed > self.top:
            self.top = speed
        elif speed < self.lowest:
            self.lowest = speed
