"""Random roughness with a published spectrum, as a function of distance along a track.

Each block of track is a sum of sines with the spectrum's amplitudes and random phases, drawn from the seed and the
block's number, and fades into the next without changing the variance. So any place can be looked up without making
the track before it. Baselines and recordings hold only the seed: whatever changes these values changes them too.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.schema.irregularities import StandardDeviations

SHORTEST_WAVE, LONGEST_WAVE = 2.0, 100.0
"""Metres at full size: the band that is generated."""
_QUOTED_BAND = 3.0, 25.0
"""Metres at full size: the band over which standard deviations are quoted."""
_SPACING = 0.25
"""Metres at full size between the knots of the spline."""
_BLOCK, _FADE, _PAGE = 4096, 512, 256
"""In knots: a block of sines, its overlap with the next, and how much is tabulated at a time."""
_MOST_PAGES = 128

_ERRI = {"erri-low": (4.032e-7, 2.119e-7, 5.32e-8), "erri-high": (1.08e-6, 6.125e-7, 1.032e-7)}
"""Av, Aa and Ag in m² rad/m, published."""
_FRA = {
    "fra-1": (1.2107, 3.3634, 0.6046),
    "fra-2": (1.0181, 1.2107, 0.9308),
    "fra-3": (0.6816, 0.4128, 0.8520),
    "fra-4": (0.5376, 0.3027, 1.1312),
    "fra-5": (0.2095, 0.0762, 0.8209),
    "fra-6": (0.0339, 0.0339, 0.4380),
}
"""Av and Aa in cm² rad/m, and Ws in rad/m, published."""

Four = tuple[float, float, float, float]
"""Level, line, cross level and gauge. Cross level is an angle in rad, and the others are in m."""


@dataclass(frozen=True)
class Spectrum:
    """One-sided spectra in the wavenumber W, in rad/m at full size, of the form that ERRI's and the FRA's share.

    Level and line are A G, and cross level and gauge A G W² / (W² + Ws²), with G = Wc² / ((W² + Wr²)(W² + Wc²)).
    """

    strengths: Four
    """Each channel's A."""
    corners: tuple[float, float, float] = 0.8246, 0.0206, 0.438
    """Wc, Wr and Ws, which are ERRI's unless given."""

    def density(self, wavenumbers: Array) -> Array:
        """A row for each channel."""
        wc, wr, ws = self.corners
        square = wavenumbers**2
        both_rails = wc**2 / ((square + wr**2) * (square + wc**2))
        between_rails = both_rails * square / (square + ws**2)
        shapes = np.array([both_rails, both_rails, between_rails, between_rails])
        return np.asarray(shapes * np.array(self.strengths)[:, None])

    def deviations(self, shortest: float, longest: float) -> Array:
        """Each channel's standard deviation between two wavelengths, in m at full size."""
        wavenumbers = np.geomspace(math.tau / longest, math.tau / shortest, 1000)
        return np.asarray(np.sqrt(np.trapezoid(self.density(wavenumbers), wavenumbers)))


def spectrum_of(quality: str | StandardDeviations, rail_centres: float, scale: float) -> Spectrum | None:
    """None for perfect track. A preset shrinks with a model's scale, and standard deviations are as written."""
    if isinstance(quality, StandardDeviations):
        wanted = np.array([quality.level, quality.line, quality.cross_level / rail_centres, quality.gauge])
        unit = Spectrum((1.0, 1.0, 1.0, 1.0)).deviations(*_QUOTED_BAND)
        level, line, cross_level, gauge = ((wanted / unit) ** 2).tolist()
        return Spectrum((level, line, cross_level, gauge)) if wanted.any() else None
    shrink = scale**-2
    if quality in _ERRI:
        level, line, gauge = _ERRI[quality]
        return Spectrum((level * shrink, line * shrink, level / 0.75**2, gauge * shrink))
    if quality in _FRA:
        av, aa, ws = _FRA[quality]
        level, line = 0.25e-4 * av * shrink, 0.25e-4 * aa * shrink
        return Spectrum((level, line, 4 * level / rail_centres**2, 4 * level), (0.8245, 0.0, ws))
    return None


@lru_cache(maxsize=8)
def _amplitudes(spectrum: Spectrum) -> Array:
    """Of each sine in a block: √(2 S ΔW), raised by as much as the spline will smooth it."""
    step = math.tau / (_BLOCK * _SPACING)
    wavenumbers = step * np.arange(1, _BLOCK // 2 + 1)
    low = np.maximum(wavenumbers - step / 2, math.tau / LONGEST_WAVE)
    high = np.minimum(wavenumbers + step / 2, math.tau / SHORTEST_WAVE)
    amplitudes = np.sqrt(2 * spectrum.density((low + high) / 2) * np.maximum(high - low, 0.0))
    return np.asarray(amplitudes / np.sinc(wavenumbers * _SPACING / math.tau) ** 4)


@lru_cache(maxsize=16)
def _block(spectrum: Spectrum, seed: int, number: int) -> Array:
    """One period of a block's knots, with a row for each channel."""
    amplitudes = _amplitudes(spectrum)
    # Unlike a Generator's methods, the raw stream is promised to stay the same in every version of numpy.
    raw = np.random.PCG64([seed, abs(number), int(number < 0)]).random_raw(amplitudes.size)
    phases = (raw >> 11).reshape(amplitudes.shape) * (math.tau / 2**53)
    terms = np.pad(amplitudes * np.exp(1j * phases), ((0, 0), (1, 0)))
    return np.fft.irfft(terms, _BLOCK) * (_BLOCK / 2)


def fade_angle(fraction: float) -> float:
    """Runs from 0 to π/2 with no slope at either end. Its sine and cosine mix two stretches and keep their variance."""
    return math.pi / 2 * fraction * fraction * (3 - 2 * fraction)


_FADE_ANGLES = np.array([fade_angle(min(knot / _FADE, 1.0)) for knot in range(_BLOCK)])
_B_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
"""From four knots to the terms of the cubic between the middle two."""


class Roughness:
    """One endless stretch of rough track. On a model railway its wavelengths shrink with `scale`."""

    def __init__(self, spectrum: Spectrum, seed: int, scale: float) -> None:
        self.spectrum, self.seed, self.scale = spectrum, seed, scale
        self.shortest_wave = SHORTEST_WAVE / scale
        self._knots_per_metre = scale / _SPACING
        self._pages: dict[int, list[list[float]]] = {}

    @property
    def largest(self) -> Array:
        """Ten standard deviations of each channel, which no length of track that can be laid will reach."""
        return np.asarray(10 * np.sqrt((_amplitudes(self.spectrum) ** 2).sum(axis=1) / 2))

    def at(self, distance: float) -> Four:
        """So many metres along the track."""
        knots = distance * self._knots_per_metre
        cell = math.floor(knots)
        t = knots - cell
        page = self._pages.get(cell // _PAGE) or self._tabulate(cell // _PAGE)
        a0, a1, a2, a3, b0, b1, b2, b3, c0, c1, c2, c3, d0, d1, d2, d3 = page[cell % _PAGE]
        return (
            a0 + t * (a1 + t * (a2 + t * a3)),
            b0 + t * (b1 + t * (b2 + t * b3)),
            c0 + t * (c1 + t * (c2 + t * c3)),
            d0 + t * (d1 + t * (d2 + t * d3)),
        )

    def _tabulate(self, page: int) -> list[list[float]]:
        # The track starts where the first block has faded in.
        blocks, within = np.divmod(np.arange(page * _PAGE, (page + 1) * _PAGE + 3) + _FADE, _BLOCK)
        knots = np.zeros((4, len(blocks)))
        for number in np.unique(blocks).tolist():
            own = within[blocks == number]
            coming, going = (_block(self.spectrum, self.seed, number - back)[:, own] for back in (0, 1))
            knots[:, blocks == number] = coming * np.sin(_FADE_ANGLES[own]) + going * np.cos(_FADE_ANGLES[own])
        terms = np.lib.stride_tricks.sliding_window_view(knots, 4, axis=1) @ _B_SPLINE.T
        if len(self._pages) >= _MOST_PAGES:
            self._pages.clear()
        self._pages[page] = terms.transpose(1, 0, 2).reshape(_PAGE, 16).tolist()
        return self._pages[page]
