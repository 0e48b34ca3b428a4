"""Random circuits against ngspice. LINESIDE_CIRCUITS sets how many; the long run takes 500."""

import os

import pytest
from circuit_checks import compare, disagreements, run_lineside
from circuits import MAKERS, RandomCircuit

from lineside.devices.registry import BUILT_IN
from lineside.signalling.circuits import island

COUNT = int(os.environ.get("LINESIDE_CIRCUITS", len(MAKERS)))


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_random_circuit_agrees_with_ngspice(seed):
    assert not disagreements(RandomCircuit(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(COUNT))
def test_so_does_one_of_which_only_the_live_part_is_solved(seed, monkeypatch):
    monkeypatch.setattr(island, "_SOLVED_WHOLE", 0)
    assert not disagreements(RandomCircuit(seed))


@pytest.mark.parametrize("seed", [396, 475])
def test_a_motor_gets_the_charge_that_flowed_while_its_train_woke(seed):
    assert not disagreements(RandomCircuit(seed))


def test_every_part_with_terminals_is_in_the_quick_share():
    used = set().union(*(RandomCircuit(seed).kinds() for seed in range(len(MAKERS))))
    missing = {kind for kind, part in BUILT_IN.items() if part.terminals} - used
    assert not missing, f"give {missing} a place in MAKERS"


def test_a_supply_that_is_three_percent_out_is_noticed():
    circuit = RandomCircuit(0)
    circuit.devices["p0"]["voltage"] *= 1.03
    assert compare(circuit, run_lineside(circuit), fine=False)
