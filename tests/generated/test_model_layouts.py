"""Generated model railways give the same answer whether their trains are guided or run in Bullet.

LINESIDE_LAYOUTS and LINESIDE_FIRST_SEED set how many the slow test takes, and from which seed.
"""

import os
import warnings

import pytest
from generated.model_layouts import generate
from generated.variants import BODIES_MOVE, STEP, differences

from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

QUICK = range(4)
_FIRST = int(os.environ.get("LINESIDE_FIRST_SEED", len(QUICK)))
SLOW = range(_FIRST, _FIRST + int(os.environ.get("LINESIDE_LAYOUTS", 24)))
_LEFT_OUT = ("spring_travel", "wheel_lift", "clearance")


def from_plain(quick, seed, later=0.0):
    document, scale = generate(seed, later)
    found = differences(run_case(Scenario(document).plan(), shortcuts=False), quick, BODIES_MOVE, scale)
    return {key: how for key, how in found.items() if not key.endswith(_LEFT_OUT)}


def compare(seed):
    """Whether its trains were guided to the end, and how that run differs from the plain one, knife edges aside."""
    started = []
    quick = run_case(Scenario(generate(seed)[0]).plan(), shortcuts=True, prepare=started.append)
    found = from_plain(quick, seed)
    if found and not all(from_plain(quick, seed, later) for later in (STEP / 2, -STEP / 2)):
        warnings.warn(f"seed {seed} is on a knife edge: {found}", stacklevel=1)
        found = {}
    return started[-1].site.trains["train"].guided_run is not None, found


@pytest.mark.parametrize("seeds", [QUICK, pytest.param(SLOW, marks=pytest.mark.slow)])
def test_guided_runs_agree_with_plain_ones(seeds):
    results = {seed: compare(seed) for seed in seeds}
    assert {seed: found for seed, (_, found) in results.items() if found} == {}
    assert sum(guided for guided, _ in results.values()) >= len(seeds) / 2
