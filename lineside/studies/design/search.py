"""Looks for the best design in few samples.

It scans for a design that works. Then it fits the limits of the region round that one, moves to the design that they
make best, and spends the next samples on the limits as seen from there, which is where a sample tells most. If the
scan shows several regions, each gets some samples and the best gets the rest.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from lineside.studies.design.limits import fit_limits
from lineside.studies.design.model import Model
from lineside.studies.design.space import Space
from lineside.world.core.arrays import Array

_NEAR = 0.02
"""The centre stays where it is while the best design is within this share of every range."""
_RAYS = 24
"""How many are cast on the model for each sample that is run."""
_UNLUCKY = 0.6
"""The share of the samples on a limit that are put where the least change of design reaches it."""
_FAR = 0.4
"""Amid noise, a limit that is this much of a range beyond the nearest gets one sample in a batch."""
_QUICK, _FINE = 512, 4096
"""Draws to average the model over: on the way, and for the answer."""
_MOST_REGIONS = 4
_NOISY_REGION = 3
"""Amid noise, fewer passes than this beyond a failure are taken for luck."""
_SAME_RATE, _SAME_ROOM = 0.05, 0.005
"""Two regions are as good as each other within this share of their failure rates, and this share of a range."""


@dataclass(frozen=True)
class Verdict:
    """How a sample did."""

    failed: tuple[str, ...] = ()
    """What failed, first things first."""
    margins: Mapping[str, float] = field(default_factory=dict)
    """How far each measure is within its limits, in any unit."""
    built: bool = True
    """If not, it says nothing of how near the design is to working."""


Judge = Callable[[Array, Array, bool], list[Verdict | None]]
"""Given designs, their draws, and whether to go on after a failure. None stands for a sample that could not be run."""


@dataclass(frozen=True)
class _Region:
    """A working region, as far as its own samples show it."""

    centre: Array
    design: Array
    model: Model
    samples: range


class Search:
    """The samples come in batches of a fixed size, so the result does not depend on who runs them."""

    def __init__(self, space: Space, judge: Judge, budget: int, seed: int) -> None:
        from scipy.stats.qmc import Halton

        self._space, self._judge = space, judge
        # With no noise, the last sample is kept for trying the answer.
        self._budget = budget if space.noisy else budget - 1
        self._count = len(space.axes)
        self._batch = min(8 + 6 * self._count, max(budget // 8, 6))
        self._rng = np.random.default_rng([seed, 0, 2])
        self._even = Halton(self._count, rng=np.random.default_rng([seed, 0, 3]))
        self.spent = 0
        self._scanned = 0
        self._first_thorough = 0
        self._regions: list[_Region] = []
        self._elsewhere: set[int] = set()
        """The samples that were spent on other regions than the one in hand."""
        self.designs = np.zeros((0, self._count))
        self._draws = np.zeros((0, len(space.normal)))
        self.verdicts: list[Verdict] = []
        self.model: Model | None = None
        """None if no limit was found, because nothing passed or nothing failed."""

    @property
    def passed(self) -> NDArray[np.bool_]:
        return np.array([not verdict.failed for verdict in self.verdicts], dtype=bool)

    def _try(self, designs: Array, draws: Array | None = None, thorough: bool = False) -> list[Verdict | None]:
        designs = self._space.snapped(designs)[: self._budget - self.spent]
        draws = np.zeros((len(designs), len(self._space.normal))) if draws is None else draws[: len(designs)]
        self.spent += len(designs)
        verdicts = self._judge(designs, draws, thorough)
        judged = [n for n, verdict in enumerate(verdicts) if verdict]
        self.designs = np.vstack((self.designs, designs[judged]))
        self._draws = np.vstack((self._draws, draws[judged]))
        self.verdicts += filter(None, verdicts)
        return verdicts

    def run(self) -> Array:
        """The best design. If none works, it is the one that comes nearest."""
        space = self._space
        self._try(np.vstack((space.home, self._even.random(2 * self._batch))))
        if not self.passed.any():
            self._find_a_pass()
        if not self.passed.any():
            return self._by_margins()
        centres = self._region_centres()
        self._scanned = len(self.verdicts)
        centre = self._refine(self._best_region(centres), self._budget)
        self._fit(centre, space.quadrature(_FINE))
        if not (self.model and self.model.movable.any()):
            return self._by_margins()
        design = self.model.best(centre)
        if space.noisy:
            return design
        (verdict,) = self._judge(design[None], np.zeros((1, len(space.normal))), False)
        return centre if verdict and verdict.failed else design

    def room(self, design: Array) -> float | None:
        """Its least room, in shares of the ranges. None if it lies in no region whose limits were fitted."""
        for model in (self.model, *(region.model for region in self._regions)):
            if model and model.movable.any() and model.passes(design):
                return float(model.rooms(design).min())
        return None

    def _refine(self, centre: Array, until: int) -> Array:
        """Spends samples on the region round a design that passes, and returns its new centre."""
        design, quick = centre, self._space.quadrature(_QUICK)
        while self.spent < until:
            if self.passed.all() and self.spent > self._budget / 2:
                self._breed_until(lambda: not self.passed.all())
                continue
            self._fit(centre, quick)
            if self.model:
                design = self.model.best(centre)
            centre = self._step(centre, design)
        return centre

    def _region_centres(self) -> list[Array]:
        """A pass in each region that the scan shows, from the widest: the one farthest from any failure."""
        passes = self.designs[self.passed]
        if self.passed.all():
            return [passes[0]]
        centres: list[Array] = []
        while len(passes) and len(centres) < _MOST_REGIONS:
            clearances = np.linalg.norm(passes[:, None] - self.designs[~self.passed], axis=2).min(axis=1)
            centre = passes[clearances.argmax()]
            centres.append(centre)
            gaps = _possible_gaps(passes - centre, self.designs[~self.passed] - centre)
            if len(gaps):
                self._try(centre + gaps[: self._batch])
            passes = passes[_screened(passes - centre, self.designs[~self.passed] - centre)]
            if self._space.noisy and len(passes) < _NOISY_REGION:
                break
        return centres

    def _best_region(self, centres: list[Array]) -> Array:
        """Shares half of the samples that are left among the regions, and returns the centre of the best."""
        if len(centres) == 1:
            return centres[0]
        share = (self._budget - self.spent) // (2 * len(centres))
        for start in centres:
            first = len(self.verdicts)
            centre = self._refine(start, min(self.spent + share, self._budget))
            self._fit(centre, self._space.quadrature(_FINE))
            assert self.model
            region = _Region(centre, self.model.best(centre), self.model, range(first, len(self.verdicts)))
            self._regions.append(region)
            self._elsewhere.update(region.samples)
        best = _best_of(self._regions, self._space.home)
        for region in self._regions:
            if region is best or best.model.passes(region.centre):
                self._elsewhere.difference_update(region.samples)
        return best.centre

    def _step(self, centre: Array, design: Array) -> Array:
        """Runs a batch, and returns the next centre: as far towards the model's best design as is seen to pass."""
        far = np.abs(design - centre).max() > _NEAR
        steps = self._space.snapped(
            np.array([design, (centre + design) / 2][: 2 if far else 0]).reshape(-1, self._count)
        )
        designs, draws = self._next_samples(centre, self._batch - len(steps))
        still = np.zeros((len(steps), draws.shape[1]))
        verdicts = self._try(np.vstack((steps, designs)), np.vstack((still, draws)))
        passing = (step for step, verdict in zip(steps, verdicts, strict=False) if verdict and not verdict.failed)
        return next(passing, centre)

    def _find_a_pass(self) -> None:
        """Samples that were given up at one failure cannot be ranked, so the scan starts afresh."""
        self._first_thorough = len(self.verdicts)
        self._try(np.vstack((self._space.home, self._even.random(self._batch - 1))), thorough=True)
        self._breed_until(lambda: bool(self.passed.any()), self._first_thorough)

    def _ranked(self, first: int = 0) -> list[int]:
        """The samples within the ranges and with no tolerance, from the best: by what fails, then by their margins."""
        inside = (np.abs(self.designs - 0.5) <= 0.5 + 1e-9).all(axis=1) & ~self._draws.any(axis=1)
        chosen = [n for n in np.flatnonzero(inside).tolist() if n >= first]
        sizes: dict[str, float] = {}
        for n in chosen:
            for name, margin in self.verdicts[n].margins.items():
                sizes[name] = max(sizes.get(name, 1e-300), abs(margin))

        def badness(n: int) -> tuple[float, float]:
            verdict = self.verdicts[n]
            shares = sorted(margin / sizes[name] for name, margin in verdict.margins.items())
            away = float(np.abs(self.designs[n] - self._space.home).sum())
            if not verdict.failed:
                return -1 - round(sum(share * 0.3**rank for rank, share in enumerate(shares)), 6), away
            if not verdict.built:
                return np.inf, away
            short = [-share for share in shares if share < 0]
            return sum(short) + max(len(verdict.failed) - 0.9 * len(short), 0), 0.0

        return sorted(chosen, key=badness)

    def _by_margins(self) -> Array:
        """Of designs that fail alike the first stands, which is the scenario's own."""
        ranked = self._ranked(0 if self.passed.any() else self._first_thorough) or self._ranked()
        return self.designs[ranked[0]] if ranked else self._space.snapped(self._space.home)

    def _breed_until(self, done: Callable[[], bool], first: int = 0) -> None:
        """Tries blends of the best designs, designs between two that fail for different reasons, and fresh ones."""
        while self.spent < self._budget and not done():
            ranked = self._ranked(first)
            share = max(self._batch // 4, 1)
            designs = [*self._even.random(share), *self._between_causes(ranked[:60])[:share]]
            parents = self.designs[ranked[: 2 + 2 * self._count]]
            while len(parents) and len(designs) < self._batch:
                one, other = parents[self._rng.integers(len(parents), size=2) // (2, 1)]
                blend = one + self._rng.uniform(-0.6, 1.2, self._count) * (other - one)
                designs.append(blend + self._rng.normal(0, 0.01, self._count))
            self._try(np.clip(designs, 0, 1), thorough=True)

    def _between_causes(self, samples: list[int]) -> list[Array]:
        """If one design fails only what another does not, a narrow window may lie between them. The nearest first."""
        failing = [n for n in samples if self.verdicts[n].failed]
        pairs = [
            (self.designs[one], self.designs[other])
            for one, other in combinations(failing, 2)
            if set(self.verdicts[one].failed).isdisjoint(self.verdicts[other].failed)
        ]
        pairs.sort(key=lambda pair: float(np.linalg.norm(pair[0] - pair[1])))
        return [one + self._rng.uniform(0.3, 0.7) * (other - one) for one, other in pairs[: self._batch]]

    def _fit(self, design: Array, quadrature: tuple[Array, Array]) -> None:
        space, passed = self._space, self.passed
        if passed.all():
            return
        features = space.features(self.designs, self._draws)
        centre = space.features(design, np.zeros((1, len(space.normal))))[0]
        # On rough track a failure among passes is chance, and no sign of a gap between two regions.
        elsewhere = np.zeros(len(passed), dtype=bool)
        walls = ~passed & (np.arange(len(passed)) < self._scanned) if space.noisy else ~passed
        elsewhere[passed] = _screened(features[passed] - centre, features[walls] - centre)
        elsewhere[list(self._elsewhere)] = True
        kept = np.flatnonzero(~elsewhere) if (passed & ~elsewhere).any() else np.arange(len(passed))
        causes = [next(iter(self.verdicts[n].failed), None) for n in kept]
        self.model = Model(space, fit_limits(features[kept], causes, centre, space), quadrature)

    def _aims(self, design: Array, size: int) -> NDArray[np.int_]:
        """The number of the limit that each sample of a batch is to lie on, or −1 for one that looks for others."""
        model = self.model
        if not model:
            return np.full(size, -1)
        order = self._rng.permutation(len(model.limits))
        if not self._space.noisy:
            aimed = np.resize(order, min(size - size // 4, 4 * len(order)))
        else:
            # Chance blurs a limit, so the near ones need every sample that can be spared.
            rooms = {number: bearing.room for number, bearing in model.bearings(design).items()}
            nearest = min(rooms.values(), default=0.0)
            near = [number for number in order if rooms.get(number, nearest) < nearest + _FAR]
            aimed = np.concatenate((order, np.resize(near, size)))[: size - size // 6]
        return np.concatenate((np.full(size - len(aimed), -1), aimed))

    def _next_samples(self, design: Array, size: int) -> tuple[Array, Array]:
        """Most lie on the known limits, each in turn. The rest look for others, as far out as the known ones allow."""
        space, rng, model = self._space, self._rng, self.model
        aims = self._aims(design, size)
        count = len(aims) * _RAYS
        aimed = np.repeat(aims, _RAYS).astype(int)
        directions = rng.standard_normal((count, self._count))
        # In several dimensions a random ray seldom goes far along any one axis.
        along_axis = (aimed < 0) & (rng.random(count) < 0.5)
        directions[along_axis] *= np.eye(self._count)[rng.integers(self._count, size=along_axis.sum())] + 0.05
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        if model:
            outwards = -(model.slopes / (np.linalg.norm(model.slopes, axis=0) + 1e-300)).T
            slant = rng.uniform(0.1, 1.2, (count, 1))
            directions = np.where(aimed[:, None] < 0, directions, outwards[aimed] + slant * directions)
        ends = design + 2 * directions / np.linalg.norm(directions, axis=1, keepdims=True)
        draws = space.draws(rng, count)
        if not model:
            designs = design + rng.uniform(0.1, 0.7, (count, 1)) * (ends - design)
            return np.clip(designs, space.lowest, space.highest)[::_RAYS], draws[::_RAYS]
        designs, draws, met = self._cast(model, design, ends, draws, aimed < 0)
        on_target = ((met == aimed) | (aimed < 0)).reshape(len(aims), _RAYS)
        chosen = on_target.argmax(axis=1)
        if len(space.normal):
            # A limit may curve, and it matters most where the design itself meets it, with unlucky draws.
            distances = np.linalg.norm(designs - design, axis=1).reshape(on_target.shape)
            nearest = np.where(on_target, distances, np.inf).argmin(axis=1)
            chosen = np.where((aims >= 0) & (rng.random(len(aims)) < _UNLUCKY), nearest, chosen)
        chosen += np.arange(len(aims)) * _RAYS
        return designs[chosen], draws[chosen]

    def _cast(
        self, model: Model, design: Array, ends: Array, draws: Array, looking: NDArray[np.bool_]
    ) -> tuple[Array, Array, Array]:
        """Follows each ray to the first limit. Returns the samples there, and which limit each has met.

        If the design itself would fail with a ray's draws, it is they that grow from nothing along the ray.
        """
        space, rng, count = self._space, self._rng, len(ends)
        wanted = rng.normal(0.3, 1.5, count)
        stays = (model.odds(design, draws).min(axis=1) < wanted)[:, None]
        ends = np.where(stays, design + 0.02 * (ends - design), ends)

        def along(share: Array) -> tuple[Array, Array]:
            designs = np.clip(design + share[:, None] * (ends - design), space.lowest, space.highest)
            return designs, np.where(stays, share[:, None] * draws, draws)

        inside, outside = np.zeros(count), np.ones(count)
        for _ in range(14):
            middle = (inside + outside) / 2
            holds = model.odds(*along(middle)).min(axis=1) > wanted
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        designs, draws = along(np.where(looking, inside * rng.uniform(0.3, 1, count), inside))
        odds = model.odds(designs, draws)
        return designs, draws, np.where(inside < 0.999, odds.argmin(axis=1), -1)


def _best_of(regions: list[_Region], home: Array) -> _Region:
    """The one that fails least, then has most room, then is nearest to the scenario's own design."""
    rates = np.array([region.model.log_rate(region.design) for region in regions])
    rooms = np.array([min(region.model.rooms(region.design), default=0.0) for region in regions])
    safest = rates <= rates.min() + _SAME_RATE
    roomiest = np.flatnonzero(safest & (rooms >= rooms[safest].max() - _SAME_ROOM))
    return min((regions[n] for n in roomiest), key=lambda region: float(np.abs(region.design - home).sum()))


def _offsets(passes: Array, failures: Array) -> tuple[Array, Array]:
    """How far each failure lies along the way from the origin to each pass, and aside from it, as shares of it."""
    lengths = (passes**2).sum(axis=1, keepdims=True) + 1e-300
    along = passes @ failures.T / lengths
    return along, np.sqrt(np.maximum((failures**2).sum(axis=1) / lengths - along**2, 0))


def _screened(passes: Array, failures: Array) -> NDArray[np.bool_]:
    """Which passes have a failure on the way to them from the origin, and so belong to another region."""
    along, aside = _offsets(passes, failures)
    return np.asarray(((along > 0) & (along < 0.9) & (aside < 0.07)).any(axis=1))


def _possible_gaps(passes: Array, failures: Array) -> Array:
    """Where the way from the origin to a pass runs close by a failure, and may itself fail. The closest first."""
    passes = passes[~_screened(passes, failures)]
    along, aside = _offsets(passes, failures)
    aside = np.where((along > 0.1) & (along < 0.9), aside, np.inf)
    rows, nearest = np.arange(len(passes)), aside.argmin(axis=1)
    places, misses = along[rows, nearest, None] * passes, aside[rows, nearest]
    return np.asarray(places[np.argsort(misses)[: (misses < 0.3).sum()]])
