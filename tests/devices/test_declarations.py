"""Everything that a part declares has a test that shows it, and no test can claim that falsely."""

import runpy
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest
from effects import ACTORS, effects_of, shows
from rigs import trial

from helpers import simulate, times
from lineside.devices.base.part import Actor


@cache
def shown():
    """By kind of part. It is read from the files, so it does not depend on which tests are being run."""
    found = {}
    for path in Path(__file__).parent.glob("*/test_*.py"):
        for name, test in runpy.run_path(str(path)).items():
            if not name.startswith("test_") or not hasattr(test, "shown"):
                continue
            if any(mark.name in ("skip", "skipif", "xfail") for mark in getattr(test, "pytestmark", [])):
                continue
            for kind, effects in test.shown.items():
                found.setdefault(kind, set()).update(effects)
    return found


def fault_modes(kind):
    """Modes that depend on settings are those of the part with its defaults, or of a wire with three ends."""
    if ACTORS[kind].fault_modes is Actor.fault_modes or kind == "train":
        return ACTORS[kind].faults
    blocks = {"devices": {"part": {"type": kind}}}
    if kind == "wire":
        blocks = {"devices": {"key": {"type": "switch"}}, "wires": {"part": ["key.com", "key.no", "key.nc"]}}
    with simulate(**blocks) as simulation:
        return {**ACTORS[kind].faults, **simulation.actors["part"].fault_modes()}


def unshown(kind):
    actor = ACTORS[kind]
    declared = effects_of(kind, fault_modes(kind), actor.commands, actor.events, actor.measures)
    return [str(effect) for effect in declared if effect not in shown()[kind]]


@pytest.mark.parametrize("kind", ACTORS)
def test_all_that_a_part_declares_is_shown(kind):
    assert kind in shown(), f"write a test of {kind}, under @shows('{kind}', ...)"
    missing = unshown(kind)
    assert not missing, f"no test under @shows names {', '.join(missing)}"


@pytest.mark.parametrize("kind", [kind for kind, actor in ACTORS.items() if getattr(actor, "terminals", ())])
def test_a_part_with_terminals_can_fail_open_and_short(kind):
    assert {"open", "short"} <= set(ACTORS[kind].faults)


@pytest.mark.parametrize("table", ["faults", "commands", "events", "measures"])
def test_a_new_declaration_is_missed(table):
    with patch.object(ACTORS["lamp"], table, dict.fromkeys([*getattr(ACTORS["lamp"], table), "novel"])):
        assert unshown("lamp") == [f"the {table[:-1]} 'novel' of lamp"]


@pytest.mark.parametrize(
    ("kind", "claim"),
    [
        ("switch", {"faults": ["short"]}),
        ("switch", {"commands": ["close"]}),
        ("switch", {"events": ["closed"]}),
        ("lamp", {"measures": ["current"]}),
    ],
)
def test_a_claim_that_no_assertion_bears_out_is_refused(kind, claim):
    @shows(kind, **claim)
    def idle():
        result = trial({"part": {"type": "lamp"}}, fed=[0.1], faults=["key:short@0.2 s"])
        assert times(result, "key failed")
        assert result.measures["part.current"] > 0

    with pytest.raises(pytest.fail.Exception, match="still passes"):
        idle()


def test_a_claim_about_a_part_that_is_never_run_is_refused():
    @shows("casing")
    def elsewhere():
        assert trial({"part": {"type": "lamp"}}).passed

    with pytest.raises(AssertionError, match="runs no casing"):
        elsewhere()
