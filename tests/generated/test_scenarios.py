"""Generated scenarios give one answer, however they are run.

LINESIDE_SCENARIOS and LINESIDE_FIRST_SEED set how many the slow test takes, and from which seed. It adds one on
real track for every twelve.
"""

import gc
import os
import warnings
from dataclasses import replace

import pytest
from generated import variants
from generated.real_track import FIRST_SEED
from generated.recipes import CONTACTS, EXTRAS, LOADS
from generated.scenarios import generate

from lineside.devices.registry import PARTS
from lineside.world.results.states import StateLog

BUILT_IN = {kind: part for kind, part in PARTS.items() if not part.__module__.startswith("lineside.devices.base.")}
QUICK = range(30)
_FIRST = int(os.environ.get("LINESIDE_FIRST_SEED", len(QUICK)))
LONG = range(_FIRST, _FIRST + int(os.environ.get("LINESIDE_SCENARIOS", 140)))
RARE = 358, 674, 865
"""A pedal that is thrown, and two trains that stand in a field and then set off."""
SLOW = sorted({*LONG, *RARE, *(FIRST_SEED + seed for seed in LONG[::12])})


class KnifeEdge(UserWarning):
    """A scenario whose variants differ, but no more than a nudge makes its plain run differ."""


@pytest.fixture(scope="module")
def knife_edges():
    """By seed, whether it was on one."""
    on_edge = {}
    # The collector would otherwise go through every imported module, again and again.
    gc.freeze()
    yield on_edge
    gc.unfreeze()
    seeds = [seed for seed, on in on_edge.items() if on]
    assert len(seeds) <= max(len(on_edge) / 10, 2), f"so many knife edges are a fault in themselves: {seeds}"


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)])
def test_variants_agree(seed, knife_edges):
    found = variants.examine(seed)
    knife_edges[seed] = bool(found.knife_edges)
    if found.knife_edges:
        warnings.warn(f"seed {seed}: {found.knife_edges[0]}", KnifeEdge, stacklevel=1)
    if found.faults:
        pytest.fail(f"seed {seed}: " + "\n".join(found.faults), pytrace=False)


def test_every_part_has_a_recipe_that_is_used():
    named = {kind for recipe in (*CONTACTS, *LOADS, *EXTRAS) for kind in recipe.kinds}
    assert set(BUILT_IN) - named == set(), "give each of these a place in recipes.py"
    drawn = {device["type"] for seed in range(1000) for device in generate(seed)["devices"].values()}
    assert named - drawn == set()


def test_every_part_with_changing_states_has_them_checked_against_a_trace():
    changing = {kind for kind, part in BUILT_IN.items() if any(len(group) > 1 for group in part.state_events)}
    assert changing - {*variants.TRACED_STATES, *variants.STATES_TRACED_OTHERWISE} == set()


def test_a_driver_who_brakes_for_the_end_of_the_track_finds_it_as_far_off_in_every_view():
    seed = 794
    view = variants.elsewhere(seed, generate(seed))
    plain, turned = (variants.run_plain(seed, each).measures for each in (variants.View(), view))
    assert view.other_way
    assert turned["train.final_speed"] == pytest.approx(plain["train.final_speed"], abs=1e-3)


def test_a_state_that_is_never_ended_is_found(monkeypatch):
    monkeypatch.setattr(StateLog, "leave", lambda *_: None)
    found = (fault for seed in QUICK if not generate(seed)["trains"] for fault in variants.examine(seed).faults)
    assert any("and its trace disagree" in fault for fault in found)


def test_a_late_event_is_found_and_is_no_knife_edge(monkeypatch):
    def delayed(plan, shortcuts, **options):
        result = run_case(plan, shortcuts, **options)
        return replace(
            result, events=[replace(event, t=event.t + (0.03 if shortcuts else 0)) for event in result.events]
        )

    run_case = variants.run_case
    monkeypatch.setattr(variants, "run_case", delayed)
    seed = next(seed for seed in QUICK if generate(seed)["trains"] and generate(seed)["faults"])
    assert any(fault.startswith("shortcuts") for fault in variants.examine(seed).faults)
