import math
import random

import pytest

from lineside.world.results.states import Period, gaps, overlaps


def random_periods(rng):
    edges = sorted(rng.sample([-math.inf, *range(20), math.inf], 2 * rng.randint(0, 5)))
    return [Period(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def instants(periods):
    return {n for n in range(-2, 22) if any(start < n + 0.5 < end for start, end in periods)}


@pytest.mark.parametrize("seed", range(5))
def test_periods_combine_as_sets_of_instants_do(seed):
    rng = random.Random(seed)
    for _ in range(200):
        ours, theirs = random_periods(rng), random_periods(rng)
        assert instants(overlaps(ours, theirs)) == instants(ours) & instants(theirs)
        assert instants(gaps(ours)) == set(range(-2, 22)) - instants(ours)
