"""The numbers that a search works in: places along the settings' ranges, and draws of the tolerances."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lineside.world.core.arrays import Array

_DRAW_SCALE = 0.1
"""A draw's share of a feature. Until the samples say otherwise, a tolerance counts for this much of a range."""
_WIDENINGS = (1.0, 1.5, 1.0, 2.5)
"""Normal draws are widened by each of these in turn, and weighted to suit, so that a few reach far into the tails."""


@dataclass(frozen=True)
class Spread:
    """A setting's own tolerance, which moves with it."""

    column: int
    """Among the draws."""
    size: float
    """What a draw of 1 adds: in SI, or as a share of the value if `relative`."""
    relative: bool


@dataclass(frozen=True)
class Axis:
    """One setting's range. A place is 0 at its low end and 1 at its high end."""

    low: float
    high: float
    geometric: bool = False
    whole: bool = False
    home: float = 0.5
    """The place at which it stays if it makes no difference."""
    reach: tuple[float, float] = (0.0, 1.0)
    """The places between which failures are looked for. One just outside the range takes room from designs inside."""
    spread: Spread | None = None

    def value(self, place: Array | float) -> Array:
        if self.geometric:
            return np.asarray(self.low * (self.high / self.low) ** place)
        return np.asarray(self.low + (self.high - self.low) * place)

    def place(self, value: Array | float) -> Array:
        if self.geometric:
            return np.asarray(np.log(np.maximum(value / self.low, 1e-6)) / np.log(self.high / self.low))
        return np.asarray((value - self.low) / (self.high - self.low))


class Space:
    """A design is a row of places, one for each axis. A sample is a design with a row of draws."""

    def __init__(self, axes: Sequence[Axis], normal: Sequence[bool] = (), noisy: bool = False) -> None:
        """`normal` says of each tolerance whether it is normal, or else uniform from −1 to 1.

        `noisy` means that samples also differ in a way that no number describes, as stretches of rough track do.
        """
        self.axes, self.noisy = list(axes), noisy
        self.normal = np.array(normal, dtype=bool)
        self.home = np.array([axis.home for axis in axes])
        self.lowest, self.highest = np.reshape([axis.reach for axis in axes], (-1, 2)).T
        own = {axis.spread.column for axis in axes if axis.spread}
        self._others = [column for column in range(len(normal)) if column not in own]

    def snapped(self, designs: Array) -> Array:
        """With whole-number settings at whole numbers."""
        designs = designs.copy()
        for n, axis in enumerate(self.axes):
            if axis.whole:
                designs[..., n] = axis.place(np.round(axis.value(designs[..., n])))
        return designs

    def features(self, designs: Array, draws: Array) -> Array:
        """What decides each sample: 1, where each setting really is, and the other tolerances' draws.

        So a sample tells of every design whose tolerances could have given those values.
        """
        count = len(self.axes)
        features = np.ones((len(draws), 1 + count + len(self._others)))
        features[:, 1 : 1 + count] = designs
        for n, axis in enumerate(self.axes):
            if spread := axis.spread:
                value = axis.value(designs[..., n])
                size = spread.size * np.abs(value) if spread.relative else spread.size
                features[:, 1 + n] = axis.place(value + size * draws[:, spread.column])
        features[:, 1 + count :] = _DRAW_SCALE * draws[:, self._others]
        return features

    def draws(self, rng: np.random.Generator, count: int) -> Array:
        shape = count, len(self.normal)
        return np.where(self.normal, rng.standard_normal(shape), rng.uniform(-1, 1, shape))

    def quadrature(self, count: int) -> tuple[Array, Array]:
        """Draws and their weights, for a mean over the tolerances. `count` is a power of two."""
        from scipy.special import ndtri
        from scipy.stats.qmc import Sobol

        if not len(self.normal):
            return np.zeros((1, 0)), np.ones(1)
        even = Sobol(len(self.normal), rng=np.random.default_rng(0)).random(count)
        widths = np.repeat(_WIDENINGS, count // len(_WIDENINGS))[:, None]
        draws = np.where(self.normal, widths * ndtri(even), 2 * even - 1)
        squares, normals = (draws[:, self.normal] ** 2).sum(axis=1), self.normal.sum()
        weights = 1 / np.mean([np.exp(squares * (1 - width**-2) / 2) / width**normals for width in _WIDENINGS], axis=0)
        return draws, weights / weights.sum()
