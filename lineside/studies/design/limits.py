"""Fits the limits of the working region to samples that passed and failed.

Each limit is a plane in the samples' features, found by logistic regression of its own failures against the passes.
Its weights w give the log odds w · features that a sample is on the good side. One expectation may have several
limits, as a window has two edges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lineside.studies.design.space import Space
from lineside.world.core.arrays import Array

_SHARPNESS = 1000.0
_NOISY_SHARPNESS = 100.0
"""The prior's standard deviation of a weight, in log odds for a whole range."""
_MOST_PLANES = 12
"""For one expectation."""
_WORTH_A_PLANE = 4.0
_WORTH_A_WEIGHT = 1.5
"""The log likelihood that another plane, or a weight other than zero, has to gain."""
_WORTH_A_TILT = 4.5
"""Likewise for a second setting's weight, amid noise. A chance tilt of a near limit would drag that setting far."""


@dataclass(frozen=True)
class Limit:
    """A plane beyond which one expectation fails."""

    cause: str
    weights: Array


@dataclass(frozen=True)
class _Fit:
    weights: Array
    loss: float
    """The negative logarithm of the posterior."""
    curvature: Array


class _Group(NamedTuple):
    failures: Array
    fit: _Fit


def _loss(groups: Sequence[_Group]) -> float:
    return sum(group.fit.loss for group in groups)


def _regress(signed: Array, sharpness: float, start: Array | None = None) -> _Fit:
    """Newton's method. `signed` has the features of the passes, and minus those of the failures."""
    prior = np.full(signed.shape[1], sharpness**-2)
    prior[0] /= 100

    def loss_at(weights: Array) -> float:
        return float(np.logaddexp(0, -signed @ weights).sum() + prior @ weights**2 / 2)

    weights = np.zeros(len(prior))
    if start is not None and loss_at(start) < loss_at(weights):
        weights = start
    loss = loss_at(weights)
    for _ in range(60):
        wrong = (1 - np.tanh(signed @ weights / 2)) / 2
        curvature = (signed.T * (wrong * (1 - wrong))) @ signed + np.diag(prior)
        step = np.linalg.solve(curvature, signed.T @ wrong - prior * weights)
        for _ in range(30):
            if (tried := loss_at(weights + step)) <= loss:
                break
            step /= 2
        weights, gain, loss = weights + step, loss - tried, tried
        if gain < 1e-4:
            break
    return _Fit(weights, loss, curvature)


class _Fitter:
    def __init__(self, passes: Array, settings: int, noisy: bool) -> None:
        self._passes, self._sharpness = passes, _NOISY_SHARPNESS if noisy else _SHARPNESS
        self._doubted = settings if noisy else 0

    def plane(self, failures: Array, start: Array | None = None) -> _Fit:
        return _regress(np.vstack((self._passes, -failures)), self._sharpness, start)

    def planes(self, failures: Array) -> list[Array]:
        """As few as will part these failures from the passes. The group that fits worst is split first."""
        price = _WORTH_A_PLANE + failures.shape[1] / 2
        groups = [_Group(failures, self.plane(failures))]
        done: list[_Group] = []
        while groups and len(done) + len(groups) < _MOST_PLANES:
            groups.sort(key=lambda group: group.fit.loss)
            worst = groups.pop()
            halves = self._split(worst.failures) if worst.fit.loss > price else []
            if halves and _loss(halves) + price < worst.fit.loss:
                groups += halves
            else:
                done.append(worst)
        groups += done
        if len(groups) > 2:
            groups = self._thinned(self._regrouped(failures, groups), price)
        return [self._sparse(*group) for group in groups]

    def _thinned(self, groups: list[_Group], price: float) -> list[_Group]:
        """Drops each plane whose failures the others can take over. A split may have cut across a corner."""
        for spare in sorted(groups, key=lambda group: len(group.failures)):
            others = [group for group in groups if group is not spare]
            if len(others) in (0, len(groups)):
                continue
            distances = [spare.failures @ each.fit.weights / np.linalg.norm(each.fit.weights[1:]) for each in others]
            chosen = np.argmin(distances, axis=0)
            for n in np.unique(chosen):
                own = np.vstack((others[n].failures, spare.failures[chosen == n]))
                others[n] = _Group(own, self.plane(own, others[n].fit.weights))
            if _loss(others) < _loss(groups) + price:
                groups = others
        return groups

    def _regrouped(self, failures: Array, groups: list[_Group]) -> list[_Group]:
        """Gives each failure to the plane that it lies farthest beyond, until that gains nothing."""
        for _ in range(4):
            chosen = np.argmin([failures @ group.fit.weights for group in groups], axis=0)
            shares = [(failures[chosen == n], group.fit.weights) for n, group in enumerate(groups)]
            before, groups = groups, [_Group(own, self.plane(own, start)) for own, start in shares if len(own)]
            if _loss(groups) > _loss(before) - 0.1:
                break
        return groups

    def _split(self, failures: Array) -> list[_Group]:
        """The better of two cuts, both across the way in which the failures spread most and the passes least."""
        middle = self._passes[:, 1:].mean(axis=0)
        passes, offsets = self._passes[:, 1:] - middle, failures[:, 1:] - middle
        spread = passes.T @ passes / len(passes) + 1e-4 * np.eye(len(middle))
        directions = np.linalg.solve(np.linalg.cholesky(spread), offsets.T).T
        directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-12
        directions -= directions.mean(axis=0)
        slanting = directions @ np.linalg.svd(directions, full_matrices=False)[2][0] > 0
        # Along an axis that limits it on both sides, few failures lie level with the passes.
        level = (offsets**2 < np.diag(spread)).mean(axis=0) + np.abs(np.sign(offsets).mean(axis=0)) / 4
        square = offsets[:, level.argmin()] > 0
        cuts = [cut for cut in (slanting, square) if cut.any() and not cut.all()]
        options = [[_Group(own, self.plane(own)) for own in (failures[cut], failures[~cut])] for cut in cuts]
        return self._regrouped(failures, min(options, key=_loss)) if options else []

    def _sparse(self, failures: Array, fit: _Fit) -> Array:
        """Drops each weight that the samples do not call for, so that chance does not tilt the plane."""
        signed = np.vstack((self._passes, -failures))
        kept = np.arange(signed.shape[1])
        while len(kept) > 2:
            spreads = np.sqrt(np.diag(np.linalg.inv(fit.curvature)))
            weakest = 1 + int(np.argmin(np.abs(fit.weights / spreads)[1:]))
            fewer = np.delete(kept, weakest)
            tried = _regress(signed[:, fewer], self._sharpness, np.delete(fit.weights, weakest))
            if tried.loss > fit.loss + _WORTH_A_WEIGHT:
                break
            kept, fit = fewer, tried
        slopes = {n: abs(weight) for n, weight in zip(kept, fit.weights, strict=True) if 1 <= n <= self._doubted}
        for n in sorted(slopes, key=slopes.__getitem__)[:-1]:
            tried = _regress(signed[:, kept[kept != n]], self._sharpness, fit.weights[kept != n])
            if tried.loss < fit.loss + _WORTH_A_TILT:
                kept, fit = kept[kept != n], tried
        weights = np.zeros(signed.shape[1])
        weights[kept] = fit.weights
        return weights


def fit_limits(features: Array, causes: Sequence[str | None], centre: Array, space: Space) -> list[Limit]:
    """`causes` has what failed in each sample, or None. `centre` is the features of a sample inside the region."""
    origin = np.concatenate(([0.0], centre[1:]))
    about_centre = features - origin
    passes = about_centre[[cause is None for cause in causes]]
    fitter = _Fitter(passes, len(space.axes), space.noisy)
    limits = []
    for cause in sorted(set(filter(None, causes))):
        for weights in fitter.planes(about_centre[[each == cause for each in causes]]):
            weights[0] -= weights @ origin
            limits.append(Limit(cause, weights))
    return limits
