"""A measured survey as a function of distance: a smooth curve through each column, which runs out to true track."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.track.roughness import Four


def slopes_through(distances: Array, values: Array) -> Array:
    """Of a cubic spline where the points are evenly spaced. Beside a gap they are PCHIP's, which cannot overshoot."""
    from scipy.interpolate import CubicSpline, PchipInterpolator

    slopes = np.asarray(PchipInterpolator(distances, values)(distances, 1))
    steps = np.diff(distances)
    uneven = np.flatnonzero(np.abs(np.log(steps[1:] / steps[:-1])) > math.log(1.5)) + 1
    for first, last in zip([0, *uneven], [*uneven, len(steps)], strict=True):
        if last - first > 1:
            run = slice(first, last + 1)
            slopes[first + 1 : last] = CubicSpline(distances[run], values[run])(distances[first + 1 : last], 1)
    return slopes


class Measured:
    """Cubics between knots, in m along the track, each with four values and their slopes. Beyond them it is true."""

    def __init__(self, knots: Array, values: Array, slopes: Array) -> None:
        self.knots, self.values, self.slopes = knots, values, slopes
        self._knots: list[float] = knots.tolist()
        steps = np.diff(knots)[:, None]
        secants = np.diff(values, axis=0) / steps
        first, last = slopes[:-1], slopes[1:]
        terms = [values[:-1], first, (3 * secants - 2 * first - last) / steps, (first + last - 2 * secants) / steps**2]
        self._terms = np.stack(terms, axis=2).reshape(-1, 16)

    @classmethod
    def summing(cls, curves: Sequence[tuple[Array, Array, Array, Four]]) -> "Measured":
        """Each curve is its knots, values and slopes, and how much of it goes into each of the four channels."""
        from scipy.interpolate import CubicHermiteSpline

        knots = np.unique(np.concatenate([curve[0] for curve in curves]).round(9))
        values, slopes = np.zeros((2, len(knots), 4))
        for own_knots, own_values, own_slopes, shares in curves:
            spline = CubicHermiteSpline(own_knots, own_values, own_slopes)
            within = np.clip(knots, own_knots[0], own_knots[-1])
            values += np.outer(spline(within), shares)
            slopes += np.outer(spline(within, 1), shares)
        return cls(knots, values, slopes)

    def at(self, distance: float) -> Four:
        """So many metres along the track."""
        cell = bisect_right(self._knots, distance) - 1
        if not 0 <= cell < len(self._terms):
            return 0.0, 0.0, 0.0, 0.0
        t = distance - self._knots[cell]
        a0, a1, a2, a3, b0, b1, b2, b3, c0, c1, c2, c3, d0, d1, d2, d3 = self._terms[cell].tolist()
        return (
            a0 + t * (a1 + t * (a2 + t * a3)),
            b0 + t * (b1 + t * (b2 + t * b3)),
            c0 + t * (c1 + t * (c2 + t * c3)),
            d0 + t * (d1 + t * (d2 + t * d3)),
        )

    @property
    def largest(self) -> Array:
        """For each channel, a size that no cubic exceeds. One strays from its ends by under a third of slope × step."""
        steepest = np.maximum(np.abs(self.slopes[:-1]), np.abs(self.slopes[1:]))
        return np.asarray(np.abs(self.values).max(axis=0) + (steepest * np.diff(self.knots)[:, None]).max(axis=0) / 3)

    @cached_property
    def shortest_wave(self) -> float:
        """In m: that of a sine which is as large as a channel's largest value, and bends as sharply as its sharpest.

        A sine of amplitude A and length L has a curvature of A (2π / L)². No wave is shorter than two readings.
        """
        steps = np.diff(self.knots)[:, None]
        squares, cubes = self._terms[:, 2::4], self._terms[:, 3::4]
        sharpest = np.maximum(np.abs(2 * squares), np.abs(2 * squares + 6 * cubes * steps)).max(axis=0)
        largest = np.abs(self.values).max(axis=0)
        bent = sharpest > 0
        waves = math.tau * np.sqrt(largest[bent] / sharpest[bent])
        return max(float(waves.min(initial=self.knots[-1] - self.knots[0])), 2 * float(steps.min()))
