"""What fitted limits say of any design: how often it fails, how much room it has, and so which is best."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from lineside.studies.design.limits import Limit
from lineside.studies.design.space import Space
from lineside.world.core.arrays import Array

_EXACT = (1e-9, 0.002)
_NOISY = (1e-3, 0.1)
"""A failure rate too small to matter, and the share by which two may differ and count as equal."""
_SAME_ROOM = 0.01
"""Likewise, the share for room."""
_SIGMAS = 3.0
"""Room is measured from the ends of a uniform tolerance, and from this far out in a normal one."""
_LOGIT_PER_SIGMA = 1.7


class Bearing(NamedTuple):
    """Where a limit lies from a design."""

    cause: str
    room: float
    """Straight to it, in shares of the ranges."""
    axis: int
    """The one that leads to it soonest."""
    upwards: bool
    spare: float
    """The room along that axis, in SI."""


class Model:
    """The limits, with the tolerances to average them over."""

    def __init__(self, space: Space, limits: Sequence[Limit], quadrature: tuple[Array, Array]) -> None:
        self._space, self.limits = space, list(limits)
        self._never, self._same_rate = _NOISY if space.noisy else _EXACT
        self._draws, self._shares = quadrature
        self.weights = np.transpose([limit.weights for limit in limits])
        self.slopes = self.weights[1 : 1 + len(space.axes)]
        """A column for each limit: how its log odds rise along each axis."""
        self._steepness = np.linalg.norm(self.slopes, axis=0)
        self.movable = self._steepness > 0
        """Which limits depend on the design at all."""
        ends = np.diag(np.where(space.normal, _SIGMAS, 1.0))
        self._extremes = np.vstack((np.zeros((1, len(ends))), ends, -ends))

    def odds(self, designs: Array, draws: Array) -> Array:
        """A row for each sample, with its log odds of being within each limit."""
        return np.asarray(self._space.features(designs, draws) @ self.weights)

    def passes(self, design: Array) -> bool:
        """Whether it is within every limit, with no tolerance."""
        return bool(self.odds(design, self._extremes[:1]).min() > 0)

    def _reach_of_tolerances(self, design: Array) -> tuple[Array, Array]:
        """Each limit's log odds with no tolerance, and how much the worst of them takes from that."""
        odds, normal = self.odds(design, self._extremes), self._space.normal
        losses = np.maximum(odds[0] - odds[1:].reshape(2, len(normal), len(self.limits)).min(axis=0), 0)
        return odds[0], losses[~normal].sum(axis=0) + np.linalg.norm(losses[normal], axis=0)

    def rooms(self, design: Array) -> Array:
        """How far it is from each movable limit with the tolerances at their worst, in shares of the ranges."""
        odds, loss = self._reach_of_tolerances(design)
        return np.asarray((odds - loss)[self.movable] / self._steepness[self.movable])

    def bearings(self, design: Array) -> dict[int, Bearing]:
        """For each movable limit, by its number."""
        found = {}
        for number, room in zip(np.flatnonzero(self.movable).tolist(), self.rooms(design).tolist(), strict=True):
            slopes = self.slopes[:, number]
            n = int(np.abs(slopes).argmax())
            axis, way = self._space.axes[n], -np.sign(slopes[n])
            moved = design[n] + way * np.clip(room * self._steepness[number] / abs(slopes[n]), -10, 10)
            spare = float(way * (axis.value(moved) - axis.value(design[n])))
            found[number] = Bearing(self.limits[number].cause, room, axis=n, upwards=bool(way > 0), spare=spare)
        return found

    def limit_passed(self, cause: str, design: Array, draws: Array) -> int:
        """The number of the limit that best explains a sample's failure, or −1 if its cause has none."""
        odds = self.odds(design, draws[None])[0]
        own = [number for number, limit in enumerate(self.limits) if limit.cause == cause]
        return min(own, key=lambda number: odds[number], default=-1)

    def _blur(self, design: Array) -> Array:
        """With no noise a limit is sharp, however little is known of where it lies. It is blurred for the solver."""
        blur = 0.001 * np.linalg.norm(self.weights[1:], axis=0) + 0.015 * self._reach_of_tolerances(design)[1] + 1e-9
        return np.asarray(np.maximum(blur, _LOGIT_PER_SIGMA) if self._space.noisy else blur)

    def log_rate(self, design: Array) -> float:
        """The logarithm of how often it fails."""
        return self._log_rate(design, self._blur(design))

    def _log_rate(self, design: Array, blur: Array) -> float:
        from scipy.special import ndtr

        holds = ndtr(self.odds(design, self._draws) / blur).prod(axis=1)
        return float(np.log(self._shares @ (1 - holds) + self._never))

    def best(self, start: Array) -> Array:
        """The design that fails least, and among those has most room."""
        space = self._space
        lows, highs = np.zeros(len(start)), np.ones(len(start))
        blur = self._blur(start)
        design = self._best_within(start, lows, highs, blur)
        whole = [n for n, axis in enumerate(space.axes) if axis.whole]
        if not whole:
            return design

        def neighbours(n: int) -> list[float]:
            axis, value = space.axes[n], space.axes[n].value(design[n])
            return sorted({float(np.clip(axis.place(near), 0, 1)) for near in (np.floor(value), np.ceil(value))})

        options = []
        for places in product(*map(neighbours, whole)):
            lows[whole] = highs[whole] = places
            options.append(self._best_within(np.clip(design, lows, highs), lows, highs, blur))
        least = min(self._log_rate(option, blur) for option in options)
        safest = [option for option in options if self._log_rate(option, blur) <= least + self._same_rate]
        return max(safest, key=lambda option: (sorted(self.rooms(option).round(3)), -abs(option - space.home).sum()))

    def _best_within(self, start: Array, lows: Array, highs: Array, blur: Array) -> Array:
        idle = ~self.slopes.any(axis=1)
        home = np.clip(self._space.home, lows, highs)
        lows, highs = np.where(idle, home, lows), np.where(idle, home, highs)
        start = np.clip(start, lows, highs)
        if not self.movable.any() or np.array_equal(lows, highs):
            return start

        def log_rate(design: Array) -> float:
            return self._log_rate(design, blur)

        # Where all or nothing fails the rate has no slope, but the room has.
        roomiest = self._roomiest(start, lows, highs, lambda design: 1.0)
        safest = _least(log_rate, min(roomiest, start, key=log_rate), lows, highs)
        allowed = log_rate(safest) + self._same_rate

        def spare(design: Array) -> float:
            return allowed - log_rate(design)

        design = roomiest if spare(roomiest) >= 0 else self._roomiest(safest, lows, highs, spare)
        room = float(self.rooms(design).min())
        least_room = room - _SAME_ROOM * abs(room)

        # The nearest limits may leave it free to slide, as in a long rectangle. The farther ones then centre it.
        def crowding(design: Array) -> float:
            gaps = np.maximum(self.rooms(design) - room + max(room, 0.01), 1e-6)
            return float(0.01 * ((design - home) ** 2).sum() - np.log(gaps).sum())

        return _least(crowding, design, lows, highs, lambda x: np.append(self.rooms(x) - least_room, spare(x)))

    def _roomiest(self, start: Array, lows: Array, highs: Array, spare: Callable[[Array], float]) -> Array:
        """The last unknown is the room, which must be no more than the distance to any limit."""
        found = _least(
            lambda unknowns: -float(unknowns[-1]),
            np.append(start, self.rooms(start).min()),
            np.append(lows, -np.inf),
            np.append(highs, np.inf),
            lambda unknowns: np.append(self.rooms(unknowns[:-1]) - unknowns[-1], spare(unknowns[:-1])),
        )
        return found[:-1]


def _least(
    cost: Callable[[Array], float],
    start: Array,
    lows: Array,
    highs: Array,
    spares: Callable[[Array], Array] | None = None,
) -> Array:
    """Minimises the cost, keeping all `spares` from going below zero. If the solver gets lost, gives the start."""
    from scipy.optimize import Bounds, minimize

    # The solver's first step is as long as the slope is steep, so it works in hundredths of a range.
    found = minimize(
        lambda percent: cost(percent / 100),
        100 * start,
        method="SLSQP",
        bounds=Bounds(100 * lows, 100 * highs),
        constraints=[{"type": "ineq", "fun": lambda percent: spares(percent / 100)}] if spares else [],
        options={"maxiter": 60, "ftol": 1e-7, "eps": 1e-4},
    )
    end = np.clip(found.x / 100, lows, highs)
    allowed = spares is None or spares(end).min() > -1e-3
    return end if allowed and cost(end) <= cost(start) else start
